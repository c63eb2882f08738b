//! The command line, with one file for each group of options. Help, man page, completions, environment and config
//! keys all come from here.

mod following;
mod joining;
mod mapping;
mod parsing;
mod reading;
mod redaction;
mod shaping;
mod writing;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Parser, ValueHint};
use clap_complete::Shell;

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

    #[command(flatten)]
    pub reading: reading::Reading,

    #[command(flatten)]
    pub following: following::Following,

    #[command(flatten)]
    pub joining: joining::Joining,

    #[command(flatten)]
    pub parsing: parsing::Parsing,

    #[command(flatten)]
    pub mapping: mapping::Mapping,

    #[command(flatten)]
    pub redaction: redaction::Redaction,

    #[command(flatten)]
    pub shaping: shaping::Shaping,

    #[command(flatten)]
    pub writing: writing::Writing,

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
