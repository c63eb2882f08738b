//! Converts one input of `--out-dir`: a log to one output, or a tar or zip archive to a folder of them.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use super::receipt::Made;
use crate::input::archive::{EXTENSION, RECEIPTS};
use crate::input::bundle::{self, Body, Member};
use crate::input::{Access, Excluded, Input};
use crate::output::sink::Draft;
use crate::pipeline;
use crate::run::destination::{keep_partial, keep_whole};
use crate::run::filter::{Ending, Reader};
use crate::run::monitor::Monitored;
use crate::run::progress::Progress;
use crate::settings::Settings;
use crate::text::with_suffix;

/// How many archives may be inside one another. A zip can be made to hold itself.
const DEEPEST: usize = 4;

/// A file to convert, which may be a member of an archive.
pub struct Item {
    pub file: File,
    /// What the user calls it.
    pub name: PathBuf,
    /// Its place in the tree that is mirrored.
    pub relative: PathBuf,
    pub access: Access,
    /// How many archives it is inside.
    pub depth: usize,
    /// A member of a damaged archive has only its start.
    pub is_cut_off: bool,
}

/// An output that could not be written.
pub struct Failure(pub PathBuf, pub io::Error);

pub struct Conversion<'a> {
    pub settings: &'a Settings,
    pub progress: &'a Progress<'a>,
    pub threads: usize,
    pub out_dir: &'a Path,
    pub excluded: &'a Excluded,
    /// The places of the run's own inputs, and of the members so far.
    pub listed: &'a HashSet<&'a Path>,
    pub members: HashSet<PathBuf>,
    pub made: Vec<Made>,
    /// Everything has been read so far.
    pub is_whole: bool,
}

impl Conversion<'_> {
    pub fn convert(&mut self, item: Item) -> Result<(), Failure> {
        let Some(kind) = bundle::kind_of(&item.file).filter(|_| item.depth < DEEPEST) else {
            let output = with_suffix(&item.relative, EXTENSION);
            return self.convert_log(item, &output).map_err(|error| Failure(self.out_dir.join(output), error));
        };
        // Where the outputs go beside the inputs, the archive itself has the folder's name.
        let is_taken = self.out_dir.join(&item.relative).is_file();
        let folder = with_suffix(&item.relative, if is_taken { ".d" } else { "" });
        let (Item { file, name, access, depth, .. }, mut written) = (item, Ok(()));
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        let walked = bundle::walk(file, kind, &self.settings.calendar.zone, |member| {
            let (name, relative) = (name.join(&member.path), folder.join(&member.path));
            written =
                self.convert_member(Member { access: access.and(member.access), ..member }, name, &relative, depth);
            written.is_ok()
        });
        if let Err(error) = walked {
            self.is_whole = false;
            self.progress.damaged(name.display(), &error);
        }
        self.progress.advance(if depth == 0 { size } else { 0 });
        written
    }

    fn convert_member(
        &mut self,
        member: Member<'_>,
        name: PathBuf,
        relative: &Path,
        depth: usize,
    ) -> Result<(), Failure> {
        match member.body {
            _ if self.excluded.has(&name) => {}
            Body::NoFile => self.progress.skipped(self.settings, &name, "it is not a regular file"),
            Body::Unreadable(error) => self.refuse(&name, &error),
            Body::Text(text) => {
                let unpacked = self.unpack(text, member.modified);
                let (file, damage) = unpacked.map_err(|error| Failure(self.out_dir.join(RECEIPTS), error))?;
                damage.iter().for_each(|error| self.progress.damaged(name.display(), error));
                let (relative, is_cut_off) = (self.free_place(relative), damage.is_some());
                self.is_whole &= !is_cut_off;
                self.convert(Item { file, name, relative, access: member.access, depth: depth + 1, is_cut_off })?;
            }
        }
        Ok(())
    }

    /// Copies a member to a file with no name, so that it can be read ahead and dated like any other. With the file
    /// comes the error that ended the member early, if one did.
    fn unpack(
        &self,
        text: &mut dyn io::Read,
        modified: Option<std::time::SystemTime>,
    ) -> io::Result<(File, Option<io::Error>)> {
        let (mut file, mut block) = (tempfile::tempfile_in(self.out_dir.join(RECEIPTS))?, vec![0; 64 << 10]);
        let damage = loop {
            match text.read(&mut block) {
                Ok(0) => break None,
                Ok(length) => file.write_all(&block[..length])?,
                Err(error) => break Some(error),
            }
        };
        modified.map(|modified| file.set_modified(modified));
        file.rewind().map(|()| (file, damage))
    }

    /// An archive may hold one name twice. The second is `NAME~2`.
    fn free_place(&mut self, wanted: &Path) -> PathBuf {
        let numbered = (2..).map(|number| with_suffix(wanted, &format!("~{number}")));
        let mut places = [wanted.to_owned()].into_iter().chain(numbered);
        places
            .find(|place| !self.listed.contains(place.as_path()) && self.members.insert(place.clone()))
            .unwrap_or_default()
    }

    pub fn refuse(&mut self, name: &Path, error: &io::Error) {
        self.is_whole = false;
        self.progress.unreadable(name.display(), error);
    }

    fn convert_log(&mut self, item: Item, relative: &Path) -> io::Result<()> {
        let Self { settings, progress, threads, .. } = *self;
        let opened = Input::of(item.file, settings.decode.encoding.is_none(), None);
        let Ok(input) = opened.inspect_err(|error| self.refuse(&item.name, error)) else { return Ok(()) };
        let output = self.out_dir.join(relative);
        output.parent().map(fs::create_dir_all).transpose()?;
        let (draft, mut encoder) = Draft::create(&output, item.access)?;
        // The bar counts the bytes of the archive, and not of its members.
        let mut reader = Reader::new(settings, progress, item.depth == 0);
        let name = Some(item.name.to_string_lossy().into_owned());
        let sink = &mut Monitored(&mut encoder, progress.monitor);
        let (ending, stats) =
            pipeline::convert(settings, threads, sink, |converter| reader.read(input, name, converter));
        progress.monitor.counts().stats += stats;
        if !matches!(ending?, Ending::Whole) || item.is_cut_off {
            self.is_whole = false;
            return progress.suspend(|| keep_partial(draft, encoder, &output));
        }
        keep_whole(draft, encoder, &output)?;
        self.made.push(Made { path: relative.to_owned(), size: output.metadata()?.len() });
        Ok(())
    }
}
