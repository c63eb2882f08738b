//! Flags, environment and config file in, checked settings out. Every error here comes before any
//! input is read.

mod file;
mod layers;
mod options;
mod plan;
mod values;

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use clap::error::ErrorKind;
use clap::{ArgMatches, Command, CommandFactory, FromArgMatches};
use file::Config;
use layers::Layer;
use options::Options;
pub use plan::{Job, Output, Plan};

use crate::decode::envelope::{Choice, ENVELOPES};
use crate::join::header::Custom;
use crate::notice::Warnings;
use crate::output::schema::{self, SCHEMAS};
use crate::output::template::Template;
use crate::output::{Format, Shape};
use crate::parse::{Parser, calendar};
use crate::transform::redact::{self, Redactor};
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
    Run(Box<Settings>, Plan),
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
        Ok(Self::Run(Box::new(settings), Plan::new(options, &layers::from_flags(&command, &matches))?))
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
        let custom = match (&options.start, &options.pattern) {
            (Some(regex), _) => Some(Custom::from_regex(regex.clone())),
            (None, Some(format)) => Custom::from_format(format)?,
            (None, None) => None,
        };
        let custom = custom.map(Arc::new);
        let envelope = match ENVELOPES.iter().find(|envelope| envelope.name == options.envelope) {
            Some(envelope) => Choice::Forced(envelope),
            None if options.envelope == "none" => Choice::None,
            None => Choice::Auto,
        };
        let max_record = options.max_event_bytes.max(MIN_RECORD);
        Ok(Self {
            // A line in an envelope, or one of JSON, is longer than its text and has to be read whole.
            decode: decode::Options { encoding: options.encoding, envelope, max_line: max_record * 8 },
            join: join::Options { custom: custom.clone(), max_record },
            flush_after: options.flush_after,
            calendar: calendar::Options {
                zone: options.timezone.clone().unwrap_or_else(values::local_zone),
                first_day: options.date,
            },
            merges_requests: options.merge_requests && !options.explain,
            parser: Parser::new(custom, options.parse_dumps),
            transform: transform(options, types),
            format: format(options)?,
            shows_origin: options.origin,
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

fn transform(options: &Options, types: Vec<types::Rule>) -> Transform {
    let keys = |keys: &[String]| {
        keys.iter().map(|key| key.trim().to_owned()).filter(|key| !key.is_empty()).collect::<Vec<_>>()
    };
    let redaction = redact::Options {
        defaults: !options.no_default_redact,
        keys: keys(&options.redact),
        exempt: keys(&options.no_redact),
        patterns: options.redact_pattern.clone(),
    };
    Transform {
        min_level: options.min_level,
        only: match &options.metadata[..] {
            [all] if all == "all" => None,
            [none] if none == "none" => Some(Vec::new()),
            listed => Some(keys(listed)),
        },
        except: keys(&options.metadata_except),
        rename: options.rename.clone(),
        add: options.add.clone(),
        strings: options.metadata_strings,
        types: types::Rules::new(types),
        redactor: Redactor::new(redaction),
    }
}

fn format(options: &Options) -> Result<Format> {
    let shape = match &options.template {
        Some(path) => {
            Shape::Template(Template::parse(&file::read_text(path)?).with_context(|| path.display().to_string())?)
        }
        None => Shape::Schema(SCHEMAS.iter().find(|schema| schema.name == options.schema).context("unknown schema")?),
    };
    let context = schema::Context {
        gcp_project: options.gcp_project.clone(),
        added: options.add.iter().map(|(key, _)| key.clone()).collect(),
    };
    Ok(Format { shape, context, max_event: options.max_event_bytes })
}
