//! Refuses a run that would write over one of its own inputs, or write two things to one file.

use std::fs::{File, Metadata};
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::path::{self, Path, PathBuf};

use anyhow::{Result, bail};

use super::destination::partial_name;
use crate::input::follow::{Selection, state};
use crate::input::stamp::Stamp;
use crate::output::sink::Draft;
use crate::settings::Output;

/// A file by its name, which need not exist yet, and by its inode, which links share.
pub struct Target {
    real: Option<PathBuf>,
    stamp: Option<Stamp>,
}

impl Target {
    pub fn at(path: &Path) -> Self {
        let is_special = path.metadata().is_ok_and(|metadata| !metadata.is_file());
        Self { real: (!is_special).then(|| real(path)), stamp: Stamp::at(path) }
    }

    pub fn of(stream: impl AsFd) -> Self {
        Self { real: None, stamp: described(stream).filter(Metadata::is_file).as_ref().map(Stamp::of) }
    }

    fn is(&self, other: &Self) -> bool {
        let identity = |target: &Self| target.stamp.map(|stamp| (stamp.device, stamp.inode));
        self.real.is_some() && self.real == other.real || self.stamp.is_some() && identity(self) == identity(other)
    }

    /// Whether writing `output` would change or remove this file.
    fn is_written_by(&self, output: Option<&Output>) -> bool {
        let Some(Output { path, rotation }) = output else { return self.is(&Self::of(io::stdout())) };
        let number =
            self.real.as_ref().filter(|own| own.with_extension("") == real(path)).and_then(|own| own.extension());
        let number = number.and_then(|number| number.to_str()?.parse::<u32>().ok());
        rotation.zip(number).is_some_and(|(rotation, number)| (1..=rotation.keep).contains(&number))
            || [path, &partial_name(path), &Draft::name(path)].iter().any(|written| self.is(&Self::at(written)))
    }
}

/// The path with its links resolved, as far as it exists.
pub fn real(path: &Path) -> PathBuf {
    let absolute = path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let in_folder = || Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or(absolute)
}

pub fn described(stream: impl AsFd) -> Option<Metadata> {
    File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok()
}

pub fn check_input(name: &Path, input: &Target, output: Option<&Output>) -> Result<()> {
    if input.is_written_by(output) {
        bail!("{} is both an input and the output; write to another file", name.display());
    }
    Ok(())
}

/// A glob may match the output and the state file, which are then not followed. A file that is named outright, or
/// that holds something other than events, is an input.
pub fn check_follow(selection: &Selection, state: Option<&Path>, output: Option<&Output>) -> Result<()> {
    let state_files: Vec<_> = state.into_iter().flat_map(state::paths).map(|path| Target::at(&path)).collect();
    if let Some(state) = state.filter(|_| state_files.iter().any(|file| file.is_written_by(output))) {
        bail!("{} is both the state file and the output; give each a file of its own", state.display());
    }
    for (path, is_outright) in selection.paths() {
        let input = Target::at(&path);
        if is_outright && state_files.iter().any(|file| file.is(&input)) {
            bail!("{} is both an input and the state file; give --state a file of its own", path.display());
        }
        if output.is_some() && input.is_written_by(output) && (is_outright || holds_text(&path)) {
            check_input(&path, &input, output)?;
        }
    }
    Ok(())
}

fn holds_text(path: &Path) -> bool {
    let mut first = [0];
    File::open(path).and_then(|mut file| file.read_exact(&mut first)).is_ok() && first != *b"{"
}
