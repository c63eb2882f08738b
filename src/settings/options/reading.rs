//! How bytes become lines.

use clap::Args;
use clap::builder::PossibleValuesParser;

use crate::decode;
use crate::decode::envelope::{Choice, ENVELOPES};
use crate::settings::values;

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// The wrapper around each line
    #[arg(long, value_name = "NAME", default_value = "auto")]
    #[arg(value_parser = PossibleValuesParser::new(["auto", "none"].into_iter().chain(ENVELOPES.map(|envelope| envelope.name))))]
    pub envelope: String,

    /// The input's encoding, such as shift_jis; UTF-8 and UTF-16 are detected
    #[arg(long, value_name = "LABEL", value_parser = values::encoding)]
    pub encoding: Option<&'static encoding_rs::Encoding>,
}

impl Reading {
    pub fn decode(&self, max_line: usize) -> decode::Options {
        let envelope = match ENVELOPES.iter().find(|envelope| envelope.name == self.envelope) {
            Some(envelope) => Choice::Forced(envelope),
            None if self.envelope == "none" => Choice::None,
            None => Choice::Auto,
        };
        decode::Options { encoding: self.encoding, envelope, max_line }
    }
}
