//! What an event looks like when it is written.

use std::env;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::builder::ArgPredicate::IsPresent;
use clap::builder::PossibleValuesParser;
use clap::{Args, ValueEnum};

use crate::output::pretty::Pretty;
use crate::output::schema::{self, SCHEMAS};
use crate::output::template::Template;
use crate::output::{Format, Shape};
use crate::settings::{file, values};

#[derive(Args)]
#[command(next_help_heading = "Writing")]
pub struct Shaping {
    /// The shape of each event
    #[arg(long, value_name = "NAME", default_value = "basic")]
    #[arg(value_parser = PossibleValuesParser::new(SCHEMAS.map(|schema| schema.name)))]
    pub schema: String,

    /// Your own shape: a JSON document whose strings refer to fields as ${name}
    #[arg(long, value_name = "FILE")]
    pub template: Option<PathBuf>,

    /// Write text for a person to read, in place of JSON
    #[arg(long)]
    pub pretty: bool,

    /// Whether --pretty has colours; the default is to have them on a terminal, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN")]
    #[arg(default_value_if("output", "-", None), default_value_if("output", IsPresent, "never"))]
    #[arg(default_value_if("out_dir", IsPresent, "never"))]
    pub color: Option<Colour>,

    /// The Google Cloud project that traces belong to
    #[arg(long, value_name = "ID")]
    pub gcp_project: Option<String>,

    /// Add each event's file and its first and last line
    #[arg(long)]
    pub origin: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Colour {
    Always,
    Never,
}

fn terminal_wants_colour() -> bool {
    let variable = |name| env::var_os(name).unwrap_or_default();
    io::stdout().is_terminal() && variable("NO_COLOR").is_empty() && variable("TERM") != "dumb"
}

impl Shaping {
    /// `added` is what `--add` sets.
    pub fn format(&self, added: &[(String, String)], max_event: usize) -> Result<Format> {
        let shape = match &self.template {
            Some(path) => {
                Shape::Template(Template::parse(&file::read_text(path)?).with_context(|| path.display().to_string())?)
            }
            None if self.pretty => Shape::Pretty(Pretty {
                zone: values::local_zone(),
                has_colour: self.color.map_or_else(terminal_wants_colour, |colour| colour == Colour::Always),
            }),
            None => Shape::Schema(SCHEMAS.iter().find(|schema| schema.name == self.schema).context("unknown schema")?),
        };
        let added = added.iter().map(|(key, _)| key.clone()).collect();
        Ok(Format { shape, context: schema::Context { gcp_project: self.gcp_project.clone(), added }, max_event })
    }
}
