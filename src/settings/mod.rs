//! Flags, environment and config file in, checked settings out. Every error here comes before any
//! input is read.

mod file;
mod layers;
mod options;
mod plan;
mod values;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, anyhow, bail};
use clap::error::ErrorKind;
use clap::{ArgMatches, Command, CommandFactory, FromArgMatches};
use file::Config;
use layers::Layer;
use options::Options;
pub use plan::{Job, Output, Plan};

use crate::notice::Warnings;
use crate::output::Format;
use crate::parse::{Parser, calendar};
use crate::transform::{Transform, types};
use crate::{decode, join};

/// The joiner holds at least this much of a record, however small its parts are to be.
const MIN_RECORD: usize = 256 << 10;

/// How logs are to be converted: everything but where they come from and where they go.
pub struct Settings {
    pub(crate) decode: decode::Options,
    pub(crate) join: join::Options,
    pub(crate) flush_after: Duration,
    pub(crate) calendar: calendar::Options,
    pub(crate) merges_requests: bool,
    pub(crate) parser: Parser,
    pub(crate) transform: Transform,
    pub(crate) format: Format,
    pub(crate) shows_origin: bool,
    pub(crate) explains: bool,
    pub(crate) threads: Option<usize>,
    pub(crate) warnings: Warnings,
}

/// What a command line asks for.
pub enum Request {
    /// Help, the version, completions or the config.
    Print(String),
    Run(Box<Settings>, Box<Plan>),
}

pub fn command() -> Command {
    Options::command()
}

impl Request {
    /// `arguments` starts with the program's name.
    pub fn read(arguments: impl IntoIterator<Item = OsString>) -> Result<Self> {
        let mut command = command();
        let arguments: Vec<_> = arguments.into_iter().collect();
        let matches = match command.try_get_matches_from_mut(&arguments) {
            Err(error) if matches!(error.kind(), ErrorKind::DisplayHelp | ErrorKind::DisplayVersion) => {
                return Ok(Self::Print(error.to_string()));
            }
            parsed => parsed.map_err(|error| anyhow!("{}; see --help", layers::one_line(&error)))?,
        };
        let given = Options::from_arg_matches(&matches)?;
        if let Some(shell) = given.completions {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut command, "logstitch", &mut script);
            return Ok(Self::Print(String::from_utf8_lossy(&script).into_owned()));
        }
        if given.command.is_empty() && arguments.last().is_some_and(|last| last == "--") {
            bail!("there is no command after --; name the one to run");
        }
        let path = given
            .config
            .or_else(|| std::env::var_os("LOGSTITCH_CONFIG").filter(|path| !path.is_empty()).map(PathBuf::from));
        let (config, options) = layered(&command, &matches, path, layers::from_environment(&command)?)?;
        let options = Options { files: given.files, command: given.command, ..options };
        let settings = Settings::new(&options, config.types.clone())?;
        if given.print_config {
            return Ok(Self::Print(file::print(&command, &config)));
        }
        let plan = Plan::new(options, &layers::from_flags(&command, &matches), &config)?;
        Ok(Self::Run(Box::new(settings), Box::new(plan)))
    }
}

fn layered(
    command: &Command,
    matches: &ArgMatches,
    path: Option<PathBuf>,
    environment: Layer,
) -> Result<(Config, Options)> {
    let Config { layer, types } = path.map(|path| file::read(&path, command)).transpose()?.unwrap_or_default();
    let layer = layers::merge([layer, environment, layers::from_flags(command, matches)])?;
    let flags = layers::to_flags(command, &layer);
    let merged = self::command()
        .no_binary_name(true)
        .try_get_matches_from(flags)
        .map_err(|error| anyhow!(layers::one_line(&error)))?;
    Ok((Config { layer, types }, Options::from_arg_matches(&merged)?))
}

impl Settings {
    /// Reads options as the command line takes them, without the program's name. `--config` is
    /// followed, and `LOGSTITCH_` variables are not. Options that name inputs or outputs are ignored.
    ///
    /// # Errors
    ///
    /// If an option, the config file or the template is wrong. The error's text says how.
    pub fn from_args(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> std::io::Result<Self> {
        let read = || {
            let matches = command()
                .no_binary_name(true)
                .try_get_matches_from(arguments)
                .map_err(|error| anyhow!(layers::one_line(&error)))?;
            let (config, options) = layered(&command(), &matches, matches.get_one("config").cloned(), Layer::new())?;
            Self::new(&options, config.types)
        };
        read().map_err(|error| std::io::Error::new(std::io::ErrorKind::InvalidInput, format!("{error:#}")))
    }

    fn new(options: &Options, types: Vec<types::Rule>) -> Result<Self> {
        let Options { reading, joining, parsing, mapping, redaction, shaping, .. } = options;
        let max_record = joining.max_event_bytes.max(MIN_RECORD);
        Ok(Self {
            // A line in an envelope, or one of JSON, is longer than its text and has to be read whole.
            decode: reading.decode(max_record * 8),
            join: join::Options { given: joining.given(), max_record },
            flush_after: joining.flush_after,
            calendar: parsing.calendar(),
            merges_requests: mapping.merge_requests && !options.explain,
            parser: Parser::new(parsing.parse_dumps),
            transform: mapping.transform(types, redaction.redactor()?),
            format: shaping.format(&mapping.add, joining.max_event_bytes)?,
            shows_origin: shaping.origin,
            explains: options.explain,
            threads: options.threads.map(usize::from),
            warnings: Warnings::new(options.quiet),
        })
    }

    /// How many threads to use for work that can keep `useful` of them busy.
    pub(crate) fn threads(&self, useful: usize) -> usize {
        // This follows a container's CPU limit.
        self.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from).min(useful))
    }
}
