//! Where events are written.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use crate::settings::values;

#[derive(Args)]
#[command(next_help_heading = "Writing")]
pub struct Writing {
    /// Write to FILE, compressed if it ends in .gz or .zst; files replace it, a live input appends to it
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Rename the output to FILE.1 when it reaches this size
    #[arg(long, value_name = "SIZE", value_parser = values::size)]
    pub rotate_size: Option<u64>,

    /// How many rotated outputs to keep
    #[arg(long, value_name = "N", default_value = "5")]
    pub rotate_keep: u32,

    /// Convert each file to one of its own under DIR, skipping those that are done
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out_dir: Option<PathBuf>,

    /// With --out-dir, convert again what is done
    #[arg(long)]
    pub force: bool,
}
