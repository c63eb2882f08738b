//! Runs several commands on several logs, and prints each one's CPU time as a ratio to the first's.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::Result;

use crate::measure::{self, Cost};

const ROUNDS: usize = 5;

pub struct Column {
    name: String,
    command: Command,
}

/// A command's cost on one log. The times are ratios to the first column's.
type Cell = Cost;

pub struct Table {
    /// Each log's name and its cells.
    rows: Vec<(String, Vec<Cell>)>,
}

impl Column {
    pub fn new(name: &str, program: impl AsRef<OsStr>, options: &[&str]) -> Self {
        let mut command = Command::new(program);
        command.args(options).stderr(Stdio::null());
        Self { name: name.into(), command }
    }
}

impl Table {
    /// Prints each row as it is measured.
    pub fn measure(columns: &mut [Column], logs: &[PathBuf]) -> Result<Self> {
        println!();
        print_row("CPU time", columns.iter().map(|column| column.name.clone()));
        let row = |log: &PathBuf| {
            let (seconds, cells) = cells(columns, log)?;
            let rate = format!("{:.0} MB/s", log.metadata()?.len() as f64 / 1e6 / seconds);
            print_row(&name(log), [rate].into_iter().chain(cells[1..].iter().map(|cell| format!("{:.2}×", cell.cpu))));
            Ok((name(log), cells))
        };
        Ok(Self { rows: logs.iter().map(row).collect::<Result<_>>()? })
    }

    pub fn print_summary(&self) {
        let columns = || 0..self.rows.first().map_or(0, |(_, cells)| cells.len());
        let of =
            |column: usize, figure: fn(&Cell) -> f64| self.rows.iter().map(move |(_, cells)| figure(&cells[column]));
        let mean = |column, figure| (of(column, figure).map(f64::ln).sum::<f64>() / self.rows.len() as f64).exp();
        let most = |column, figure| of(column, figure).fold(0.0, f64::max);
        print_row("Geometric mean", columns().map(|column| format!("{:.2}×", mean(column, |cell| cell.cpu))));
        print_row("Worst", columns().map(|column| format!("{:.2}×", most(column, |cell| cell.cpu))));
        print_row("Mean by the clock", columns().map(|column| format!("{:.2}×", mean(column, |cell| cell.clock))));
        print_row("Peak memory", columns().map(|column| format!("{:.1} MB", most(column, |cell| cell.peak_megabytes))));
    }
}

/// The first column's CPU seconds, and the cells. A shared machine has slow spells, and the runs of one round are
/// most often in the same one, so each figure is the median of the rounds' own ratios.
fn cells(columns: &mut [Column], log: &Path) -> Result<(f64, Vec<Cell>)> {
    let round = |_| columns.iter_mut().map(|column| measure::run(&mut column.command, log)).collect();
    let rounds: Vec<Vec<Cost>> = (0..ROUNDS).map(round).collect::<Result<_>>()?;
    let median = |figure: &dyn Fn(&[Cost]) -> f64| {
        let mut figures: Vec<_> = rounds.iter().map(|costs| figure(costs)).collect();
        figures.sort_by(f64::total_cmp);
        figures[ROUNDS / 2]
    };
    let cell = |column: usize| Cell {
        cpu: median(&|costs| costs[column].cpu / costs[0].cpu),
        clock: median(&|costs| costs[column].clock / costs[0].clock),
        peak_megabytes: median(&|costs| costs[column].peak_megabytes),
    };
    Ok((median(&|costs| costs[0].cpu), (0..columns.len()).map(cell).collect()))
}

pub fn name(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn print_row(title: &str, cells: impl Iterator<Item = String>) {
    println!("{title:20}{}", cells.map(|cell| format!("{cell:>11}")).collect::<String>());
}
