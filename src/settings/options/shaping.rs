//! What an event looks like when it is written.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use clap::builder::PossibleValuesParser;

use crate::output::schema::{self, SCHEMAS};
use crate::output::template::Template;
use crate::output::{Format, Shape};
use crate::settings::file;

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

    /// The Google Cloud project that traces belong to
    #[arg(long, value_name = "ID")]
    pub gcp_project: Option<String>,

    /// Add each event's file and its first and last line
    #[arg(long)]
    pub origin: bool,
}

impl Shaping {
    /// `added` is what `--add` sets.
    pub fn format(&self, added: &[(String, String)], max_event: usize) -> Result<Format> {
        let shape = match &self.template {
            Some(path) => {
                Shape::Template(Template::parse(&file::read_text(path)?).with_context(|| path.display().to_string())?)
            }
            None => Shape::Schema(SCHEMAS.iter().find(|schema| schema.name == self.schema).context("unknown schema")?),
        };
        let added = added.iter().map(|(key, _)| key.clone()).collect();
        Ok(Format { shape, context: schema::Context { gcp_project: self.gcp_project.clone(), added }, max_event })
    }
}
