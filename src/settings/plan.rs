//! Where the logs come from and where the events go.

mod digest;

use std::ffi::OsString;
use std::path::{self, PathBuf};

use anyhow::{Context, Result, bail};
use glob::Pattern;

use super::file::Config;
use super::layers::Layer;
use super::options::Options;
use crate::input::archive::Archive;
use crate::input::follow::Selection;
use crate::input::{Excluded, Shard};
use crate::output::sink::{self, Rotation};

pub struct Plan {
    pub job: Job,
    /// `None` is standard output.
    pub output: Option<Output>,
    pub shard: Shard,
    pub excluded: Excluded,
    /// The address to serve the counts on.
    pub metrics: Option<String>,
    pub shows_stats: bool,
    pub is_quiet: bool,
}

pub enum Job {
    /// Files in turn. None, or `-`, is standard input.
    Filter(Vec<PathBuf>),
    Command(OsString, Vec<OsString>),
    Follow {
        selection: Box<Selection>,
        state: Option<PathBuf>,
    },
    Archive(Archive),
}

pub struct Output {
    pub path: PathBuf,
    pub rotation: Option<Rotation>,
}

impl Plan {
    /// `flags` are the options of the command line itself. One that has no effect is an error there,
    /// but not in a config file that many uses share.
    pub(super) fn new(mut options: Options, flags: &Layer, config: &Config) -> Result<Self> {
        options.writing.output.take_if(|path| path.as_os_str() == "-");
        let needs = [
            ("state", "--follow", options.following.follow),
            ("from", "--follow", options.following.follow),
            ("ignore-older", "--follow", options.following.follow),
            ("exclude", "files to choose from", !options.files.is_empty()),
            ("force", "--out-dir", options.writing.out_dir.is_some()),
            ("rotate-size", "--output", options.writing.output.is_some()),
            ("rotate-keep", "--rotate-size", options.writing.rotate_size.is_some()),
            ("shard", "files to share out", !options.files.is_empty()),
        ];
        if let Some((name, other, _)) = needs.iter().find(|(name, _, is_met)| flags.contains_key(*name) && !is_met) {
            bail!("--{name} needs {other}");
        }
        let rotation = options.writing.rotate_size.map(|size| Rotation { size, keep: options.writing.rotate_keep });
        let output = options.writing.output.take().map(|path| Output { path, rotation });
        if output.as_ref().is_some_and(|output| sink::compresses(&output.path))
            && (options.following.follow || rotation.is_some())
        {
            bail!(
                "a compressed output cannot be resumed or rotated; name a plain file with --follow and --rotate-size"
            );
        }
        let (shard, shows_stats, is_quiet) =
            (options.following.shard.unwrap_or(Shard::WHOLE), options.stats, options.quiet);
        let (excluded, metrics) =
            (Excluded::new(options.following.exclude.clone(), &options.files), options.writing.metrics.take());
        Ok(Self { job: job(options, &excluded, config)?, output, shard, excluded, metrics, shows_stats, is_quiet })
    }
}

fn job(
    Options { files, mut command, following, writing, .. }: Options,
    excluded: &Excluded,
    config: &Config,
) -> Result<Job> {
    Ok(match (command.is_empty(), following.follow, writing.out_dir) {
        (true, false, None) => Job::Filter(files),
        (false, false, None) if files.is_empty() => Job::Command(command.remove(0), command),
        (false, false, None) => {
            bail!("files and a command cannot be given together; put options before -- and the command after it")
        }
        (true, true, None) if files.is_empty() => {
            bail!("--follow needs a file or a glob, such as '/var/log/app/*.log'")
        }
        (true, true, None) => {
            let selection = Selection {
                globs: files.into_iter().map(pattern).collect::<Result<_>>()?,
                excluded: excluded.clone(),
                shard: following.shard.unwrap_or(Shard::WHOLE),
                from_end: following.from == "end",
                ignore_older: following.ignore_older,
            };
            Job::Follow { selection: Box::new(selection), state: following.state }
        }
        (true, false, Some(_)) if files.is_empty() => bail!("--out-dir needs files or directories to convert"),
        (true, false, Some(out_dir)) => {
            Job::Archive(Archive { inputs: files, out_dir, force: writing.force, settings: digest::of(config) })
        }
        _ => bail!("--follow, --out-dir and a command cannot be used together; choose one"),
    })
}

/// An absolute pattern, so that the state file holds from any working directory.
fn pattern(glob: PathBuf) -> Result<Pattern> {
    let literal = |path: &PathBuf| PathBuf::from(Pattern::escape(&path.to_string_lossy()));
    let pattern = if glob.is_dir() {
        literal(&path::absolute(&glob)?).join("*")
    } else if glob.exists() {
        literal(&path::absolute(&glob)?)
    } else {
        path::absolute(literal(&std::env::current_dir().unwrap_or_default()).join(&glob))?
    };
    Pattern::new(&pattern.to_string_lossy()).with_context(|| format!("{} is a bad glob", glob.display()))
}
