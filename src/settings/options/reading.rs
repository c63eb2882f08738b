//! How bytes become lines.

use clap::Args;
use clap::builder::PossibleValuesParser;
use regex::Regex;

use crate::decode;
use crate::decode::envelope::{self, Choice, Given};
use crate::settings::values;

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// The outermost wrapper around each line; none leaves every line as it is
    #[arg(long, value_name = "NAME", default_value = "auto")]
    #[arg(value_parser = PossibleValuesParser::new(["auto", "none"].into_iter().chain(envelope::names())))]
    pub envelope: String,

    /// Take this off the start of each line; name its groups time, container, stream, or as metadata
    #[arg(long, value_name = "REGEX", value_parser = values::regex)]
    pub prefix: Option<Regex>,

    /// Each line is in this field of a JSON object, such as log or record.text
    #[arg(long, value_name = "FIELD", value_parser = field)]
    pub unwrap: Option<String>,

    /// Join unwrapped lines only where these fields of the JSON object are the same
    #[arg(long, value_name = "FIELD,...", value_delimiter = ',', value_parser = field_or_nothing)]
    pub stream_by: Vec<String>,

    /// The input's encoding, such as shift_jis; UTF-8 and UTF-16 are detected
    #[arg(long, value_name = "LABEL", value_parser = values::encoding)]
    pub encoding: Option<&'static encoding_rs::Encoding>,
}

impl Reading {
    pub fn decode(&self, max_line: usize) -> decode::Options {
        let envelope = match envelope::names().into_iter().find(|&name| name == self.envelope) {
            Some(name) => Choice::Forced(name),
            None if self.envelope == "none" => Choice::None,
            None => Choice::Auto,
        };
        let given = Given {
            prefix: self.prefix.clone(),
            unwrap: self.unwrap.clone(),
            stream_by: values::keys(&self.stream_by),
        };
        decode::Options { encoding: self.encoding, envelope, given: given.into(), max_line }
    }
}

fn field(path: &str) -> Result<String, &'static str> {
    let is_path = path.trim().split('.').all(|key| !key.is_empty());
    is_path.then(|| path.trim().to_owned()).ok_or("expected a field such as log, or a path such as kubernetes.pod_name")
}

/// An empty list in the config file comes as one empty value.
fn field_or_nothing(path: &str) -> Result<String, &'static str> {
    if path.trim().is_empty() { Ok(String::new()) } else { field(path) }
}
