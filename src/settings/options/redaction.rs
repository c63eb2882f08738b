//! What is masked.

use anyhow::Result;
use clap::Args;

use crate::settings::values::{self, keys};
use crate::transform::redact::{self, Redactor};

#[derive(Args)]
#[command(next_help_heading = "Redaction")]
pub struct Redaction {
    /// Also redact the values of these keys
    #[arg(long, value_name = "KEY,...", value_delimiter = ',')]
    pub redact: Vec<String>,

    /// Also redact what matches, or only its groups if it has any; may be repeated
    #[arg(long, value_name = "REGEX", value_parser = values::regex, allow_hyphen_values = true)]
    pub redact_pattern: Vec<regex::Regex>,

    /// Do not redact the values of these keys
    #[arg(long, value_name = "KEY,...", value_delimiter = ',')]
    pub no_redact: Vec<String>,

    /// Drop the built-in redaction rules
    #[arg(long)]
    pub no_default_redact: bool,
}

impl Redaction {
    pub fn redactor(&self) -> Result<Redactor> {
        Ok(Redactor::new(redact::Options {
            defaults: !self.no_default_redact,
            keys: keys(&self.redact),
            exempt: keys(&self.no_redact),
            patterns: self.redact_pattern.clone(),
        }))
    }
}
