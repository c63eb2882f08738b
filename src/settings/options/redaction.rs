//! What is masked.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser};

use crate::settings::values::{self, keys};
use crate::transform::redact::{self, MIN_KEY_BYTES, Masks, Personal, Redactor};

/// No more of the key's file is read, in case it is a device that has no end.
const MAX_KEY_BYTES: u64 = 64 << 10;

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

    /// Also redact these kinds of personal data, in every field
    #[arg(long, value_name = "KIND,...", value_delimiter = ',', value_parser = kinds())]
    pub redact_personal: Vec<String>,

    /// Put a hash, keyed with this file's content, in each mask, so that equal values can be correlated
    #[arg(long, value_name = "FILE")]
    pub hash_key_file: Option<PathBuf>,
}

impl Redaction {
    pub fn redactor(&self) -> Result<Redactor> {
        let is_wanted = |kind: &Personal| self.redact_personal.iter().any(|name| name == kind.rule());
        Ok(Redactor::new(redact::Options {
            defaults: !self.no_default_redact,
            keys: keys(&self.redact),
            exempt: keys(&self.no_redact),
            patterns: self.redact_pattern.clone(),
            personal: Personal::ALL.into_iter().filter(is_wanted).collect(),
            masks: self.hash_key_file.as_deref().map(keyed_masks).transpose()?.unwrap_or_default(),
        }))
    }
}

/// An empty list in the config file arrives as one empty name.
fn kinds() -> PossibleValuesParser {
    let names = Personal::ALL.map(|kind| PossibleValue::new(kind.rule()));
    PossibleValuesParser::new(names.into_iter().chain([PossibleValue::new("").hide(true)]))
}

fn keyed_masks(path: &Path) -> Result<Masks> {
    let mut key = Vec::new();
    let read = File::open(path).and_then(|file| file.take(MAX_KEY_BYTES).read_to_end(&mut key));
    read.with_context(|| format!("--hash-key-file {}: cannot be read", path.display()))?;
    // A line end that an editor or `echo` added must not change the hashes.
    let key = key.strip_suffix(b"\n").map_or(&key[..], |line| line.strip_suffix(b"\r").unwrap_or(line));
    Masks::keyed(key).with_context(|| {
        let advice = "make one with `openssl rand -hex 32`";
        format!("--hash-key-file {}: the key is shorter than {MIN_KEY_BYTES} bytes; {advice}", path.display())
    })
}
