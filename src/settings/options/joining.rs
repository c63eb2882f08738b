//! How lines become records.

use std::time::Duration;

use clap::Args;

use crate::layout::Given;
use crate::settings::values;

#[derive(Args)]
#[command(next_help_heading = "Joining")]
pub struct Joining {
    /// Start a record at each line that matches; the groups time, level and message are read as such, others as metadata
    #[arg(long, value_name = "REGEX", value_parser = values::regex, allow_hyphen_values = true)]
    pub start: Option<regex::Regex>,

    /// The application's own format string, as Elixir, logback, log4j, Python, loguru or Serilog take it, or as --explain prints it
    #[arg(long, value_name = "FORMAT", value_parser = values::pattern, allow_hyphen_values = true)]
    pub pattern: Option<Given>,

    /// Write a live stream's last record after this much silence
    #[arg(long, value_name = "TIME", default_value = "250ms", value_parser = values::duration)]
    pub flush_after: Duration,

    /// Split a longer record into parts
    #[arg(long, value_name = "SIZE", default_value = "256KiB", value_parser = values::event_size)]
    pub max_event_bytes: usize,
}

impl Joining {
    pub fn given(&self) -> Option<Given> {
        self.start.clone().map(Given::start).or_else(|| self.pattern.clone()).filter(|given| !given.is_empty())
    }
}
