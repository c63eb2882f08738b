//! The command line. Help, man page, completions, environment and config keys all come from here.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::PossibleValuesParser;
use clap::{Parser, ValueHint};
use clap_complete::Shell;

use super::values;
use crate::decode::envelope::ENVELOPES;
use crate::input::Shard;
use crate::output::schema::SCHEMAS;
use crate::severity::Severity;

const USAGE: &str = "\
logstitch [OPTIONS] [FILE]...
       logstitch [OPTIONS] -- COMMAND [ARG]...
       logstitch [OPTIONS] --follow [--state FILE] GLOB...
       logstitch [OPTIONS] --out-dir DIR FILE_OR_DIR...";

const AFTER_HELP: &str = "\
Each option can also be set as LOGSTITCH_NAME in the environment (LOGSTITCH_MIN_LEVEL=info) or in the config file. \
A flag beats the environment, which beats the file; the redaction lists of all three add up.

Exit status: 0 when all input was converted, 1 when an input could not be read or the output could not be written, \
2 for a bad option or config. With a COMMAND, its own.";

/// Turns plain-text logs into one JSON event a line
///
/// logstitch joins multi-line records (stack traces, SQL, struct dumps) into single events, parses
/// their time, level, metadata and exceptions, and redacts secrets. It needs no configuration.
#[derive(Parser)]
#[command(name = "logstitch", version, override_usage = USAGE, after_help = AFTER_HELP, args_override_self = true, max_term_width = 100)]
pub struct Options {
    /// Logs to convert, plain or compressed; standard input if there is none, or for -
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,

    /// A command to run, whose standard output and standard error are converted
    #[arg(last = true, value_name = "COMMAND", value_hint = ValueHint::CommandName)]
    pub command: Vec<OsString>,

    /// The wrapper around each line
    #[arg(long, help_heading = "Reading", value_name = "NAME", default_value = "auto")]
    #[arg(value_parser = PossibleValuesParser::new(["auto", "none"].into_iter().chain(ENVELOPES.map(|envelope| envelope.name))))]
    pub envelope: String,

    /// The input's encoding, such as shift_jis; UTF-8 and UTF-16 are detected
    #[arg(long, help_heading = "Reading", value_name = "LABEL", value_parser = values::encoding)]
    pub encoding: Option<&'static encoding_rs::Encoding>,

    /// Follow the files that match each GLOB, through rotations
    #[arg(long, help_heading = "Reading")]
    pub follow: bool,

    /// With --follow, keep checkpoints in FILE and resume from them
    #[arg(long, help_heading = "Reading", value_name = "FILE")]
    pub state: Option<PathBuf>,

    /// Take only share I of N of the files; I counts from 0
    #[arg(long, help_heading = "Reading", value_name = "I/N")]
    pub shard: Option<Shard>,

    /// Start a record at each line that matches; the groups time, level and message are read as such, others as metadata
    #[arg(long, help_heading = "Joining", value_name = "REGEX", value_parser = values::regex, allow_hyphen_values = true)]
    pub start: Option<regex::Regex>,

    /// The application's Elixir Logger format, such as '$time $metadata[$level] $message'
    #[arg(long, help_heading = "Joining", value_name = "FORMAT", value_parser = values::logger_format)]
    pub pattern: Option<String>,

    /// Write a live stream's last record after this much silence
    #[arg(long, help_heading = "Joining", value_name = "TIME", default_value = "250ms", value_parser = values::duration)]
    pub flush_after: Duration,

    /// Split a longer record into parts
    #[arg(long, help_heading = "Joining", value_name = "SIZE", default_value = "256KiB", value_parser = values::event_size)]
    pub max_event_bytes: usize,

    /// The zone of times that name none, such as Europe/Paris or +02:00; the default is the local zone
    #[arg(long, help_heading = "Parsing", value_name = "ZONE", value_parser = values::zone, allow_hyphen_values = true)]
    pub timezone: Option<jiff::tz::TimeZone>,

    /// The first event's date, for a log whose times have none or lack the year
    #[arg(long, help_heading = "Parsing", value_name = "YYYY-MM-DD", value_parser = values::day)]
    pub date: Option<i64>,

    /// Put each struct, map and JSON dump of the message in `data`
    #[arg(long, help_heading = "Parsing")]
    pub parse_dumps: bool,

    /// Drop events below this level
    #[arg(long, help_heading = "Mapping", value_name = "LEVEL", default_value = "debug", value_parser = values::level)]
    pub min_level: Severity,

    /// The metadata to keep: all, none, or these keys
    #[arg(long, help_heading = "Mapping", value_name = "KEY,...", default_value = "all", value_delimiter = ',')]
    pub metadata: Vec<String>,

    /// Drop these metadata keys
    #[arg(long, help_heading = "Mapping", value_name = "KEY,...", value_delimiter = ',')]
    pub metadata_except: Vec<String>,

    /// Write metadata numbers and booleans as strings
    #[arg(long, help_heading = "Mapping")]
    pub metadata_strings: bool,

    /// Rename a metadata key; may be repeated
    #[arg(long, help_heading = "Mapping", value_name = "OLD=NEW", value_parser = values::renaming)]
    pub rename: Vec<(String, String)>,

    /// Add a metadata field to every event; may be repeated
    #[arg(long, help_heading = "Mapping", value_name = "KEY=VALUE", value_parser = values::pair)]
    pub add: Vec<(String, String)>,

    /// Make one event of a request's start, dispatch and response lines
    #[arg(long, help_heading = "Mapping")]
    pub merge_requests: bool,

    /// Also redact the values of these keys
    #[arg(long, help_heading = "Redaction", value_name = "KEY,...", value_delimiter = ',')]
    pub redact: Vec<String>,

    /// Also redact what matches, or only its groups if it has any; may be repeated
    #[arg(long, help_heading = "Redaction", value_name = "REGEX", value_parser = values::regex, allow_hyphen_values = true)]
    pub redact_pattern: Vec<regex::Regex>,

    /// Do not redact the values of these keys
    #[arg(long, help_heading = "Redaction", value_name = "KEY,...", value_delimiter = ',')]
    pub no_redact: Vec<String>,

    /// Drop the built-in redaction rules
    #[arg(long, help_heading = "Redaction")]
    pub no_default_redact: bool,

    /// The shape of each event
    #[arg(long, help_heading = "Writing", value_name = "NAME", default_value = "basic")]
    #[arg(value_parser = PossibleValuesParser::new(SCHEMAS.map(|schema| schema.name)))]
    pub schema: String,

    /// Your own shape: a JSON document whose strings refer to fields as ${name}
    #[arg(long, help_heading = "Writing", value_name = "FILE")]
    pub template: Option<PathBuf>,

    /// The Google Cloud project that traces belong to
    #[arg(long, help_heading = "Writing", value_name = "ID")]
    pub gcp_project: Option<String>,

    /// Add each event's file and its first and last line
    #[arg(long, help_heading = "Writing")]
    pub origin: bool,

    /// Write to FILE, compressed if it ends in .gz or .zst; files replace it, a live input appends to it
    #[arg(short, long, help_heading = "Writing", value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Rename the output to FILE.1 when it reaches this size
    #[arg(long, help_heading = "Writing", value_name = "SIZE", value_parser = values::size)]
    pub rotate_size: Option<u64>,

    /// How many rotated outputs to keep
    #[arg(long, help_heading = "Writing", value_name = "N", default_value = "5")]
    pub rotate_keep: u32,

    /// Convert each file to one of its own under DIR, skipping those that are done
    #[arg(long, help_heading = "Writing", value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out_dir: Option<PathBuf>,

    /// With --out-dir, convert again what is done
    #[arg(long, help_heading = "Writing")]
    pub force: bool,

    /// Read settings from this TOML file
    #[arg(long, help_heading = "General", value_name = "FILE")]
    pub config: Option<PathBuf>,

    /// Print the settings in force as a config file, and exit
    #[arg(long, help_heading = "General")]
    pub print_config: bool,

    /// How many threads to use; the default follows the CPUs that the process may use
    #[arg(long, help_heading = "General", value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,

    /// Print each line with the decision on it, in place of events
    #[arg(long, help_heading = "General")]
    pub explain: bool,

    /// At the end, print counts of lines, events and redactions to standard error
    #[arg(long, help_heading = "General")]
    pub stats: bool,

    /// Print no warnings and no progress
    #[arg(short, long, help_heading = "General")]
    pub quiet: bool,

    /// Print a completion script, and exit
    #[arg(long, help_heading = "General", value_name = "SHELL")]
    pub completions: Option<Shell>,
}
