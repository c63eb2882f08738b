//! The members of a tar or zip archive.
//!
//! | Name in the archive | Path under the archive's folder |
//! |---|---|
//! | `./var/log/app.log` | `var/log/app.log` |
//! | `/etc/app.log`, `../../etc/app.log` | `etc/app.log` |

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, SystemTime};

use jiff::tz::TimeZone;

use super::binary::{self, Bundle};
use super::compression::{self, Sniffed};
use super::{Access, Content};

pub struct Member<'a> {
    /// It has only plain names, so it cannot lead out of a folder.
    pub path: PathBuf,
    pub modified: Option<SystemTime>,
    pub access: Access,
    pub body: Body<'a>,
}

pub enum Body<'a> {
    Text(&'a mut dyn Read),
    /// A link, a device or a pipe.
    NoFile,
    Unreadable(io::Error),
}

pub fn kind_of(file: &File) -> Option<Bundle> {
    file.metadata().ok().filter(std::fs::Metadata::is_file)?;
    binary::bundle_of(&mut Content::new(Rc::new(file.try_clone().ok()?)).ok()?)
}

/// Gives each member to `visit`, until that says to stop. A zip's times are local ones, and are taken to be in `zone`.
pub fn walk(file: File, kind: Bundle, zone: &TimeZone, visit: impl FnMut(Member<'_>) -> bool) -> io::Result<()> {
    match kind {
        Bundle::Tar => walk_tar(BufReader::new(file), visit),
        Bundle::Zip => walk_zip(BufReader::new(file), zone, visit),
    }
}

fn walk_tar(mut file: BufReader<File>, mut visit: impl FnMut(Member<'_>) -> bool) -> io::Result<()> {
    let unpacked: Box<dyn Read> = match compression::sniff(file.fill_buf()?) {
        Sniffed::Packed(codec) => codec.reader(file)?,
        Sniffed::Plain | Sniffed::TooShort => Box::new(file),
    };
    let mut archive = tar::Archive::new(unpacked);
    // `cat a.tar b.tar` has an end mark in its middle. Reading to the very end also checks the compression's sum.
    archive.set_ignore_zeros(true);
    for entry in archive.entries().map_err(unquoted)? {
        let entry = entry.map_err(unquoted)?;
        let (header, path) = (entry.header(), confined(&entry.path_bytes()));
        let (kind, access) = (header.entry_type(), Access::of_mode(header.mode().unwrap_or(0), None));
        let modified = header.mtime().ok().and_then(since_1970);
        let mut text = Exact { left: entry.size(), reader: entry };
        let body = match kind {
            tar::EntryType::Directory | tar::EntryType::XGlobalHeader => continue,
            tar::EntryType::Regular | tar::EntryType::Continuous | tar::EntryType::GNUSparse => Body::Text(&mut text),
            _ => Body::NoFile,
        };
        if !visit(Member { path, modified, access, body }) {
            break;
        }
    }
    Ok(())
}

/// The crate's own errors quote the damaged header, which may be a line of a log.
fn unquoted(error: io::Error) -> io::Error {
    if error.kind() == io::ErrorKind::Other { io::Error::other("a member's header makes no sense") } else { error }
}

/// A tar that is cut off just ends its member early, and this makes that an error.
struct Exact<R> {
    reader: R,
    left: u64,
}

impl<R: Read> Read for Exact<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.reader.read(buffer)?;
        self.left = self.left.saturating_sub(length as u64);
        if length == 0 && self.left > 0 { Err(io::ErrorKind::UnexpectedEof.into()) } else { Ok(length) }
    }
}

fn walk_zip(file: BufReader<File>, zone: &TimeZone, mut visit: impl FnMut(Member<'_>) -> bool) -> io::Result<()> {
    let mut archive = zip::ZipArchive::new(file)?;
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index)?;
        if entry.is_dir() {
            continue;
        }
        let name = entry.name().map_or_else(|_| entry.name_raw().to_owned(), |name| name.replace('\\', "/").into());
        let access = entry.unix_mode().map_or(Access::Everyone, |mode| Access::of_mode(mode, None));
        let exact = entry.extra_data_fields().find_map(|field| match field {
            zip::ExtraField::ExtendedTimestamp(times) => since_1970(times.mod_time()?.into()),
            _ => None,
        });
        let (modified, is_link) = (exact.or_else(|| local_time(entry.last_modified()?, zone)), entry.is_symlink());
        let is_supported = zip::SUPPORTED_COMPRESSION_METHODS.contains(&entry.compression());
        drop(entry);
        let mut opened = archive.by_index(index);
        let body = match &mut opened {
            _ if is_link => Body::NoFile,
            _ if !is_supported => Body::Unreadable(io::Error::other("its compression is a rare one; unpack it first")),
            Ok(text) => Body::Text(text),
            Err(error) => Body::Unreadable(io::Error::other(format!("{error}; unpack it first"))),
        };
        if !visit(Member { path: confined(&name), modified, access, body }) {
            break;
        }
    }
    Ok(())
}

fn since_1970(seconds: u64) -> Option<SystemTime> {
    SystemTime::UNIX_EPOCH.checked_add(Duration::from_secs(seconds))
}

fn local_time(time: zip::DateTime, zone: &TimeZone) -> Option<SystemTime> {
    let [month, day, hour, minute, second] =
        [time.month(), time.day(), time.hour(), time.minute(), time.second()].map(u8::cast_signed);
    let civil = jiff::civil::DateTime::new(time.year().cast_signed(), month, day, hour, minute, second, 0).ok()?;
    since_1970(zone.to_timestamp(civil).ok()?.as_second().try_into().ok()?)
}

fn confined(name: &[u8]) -> PathBuf {
    let parts = name.split(|&byte| byte == b'/' || byte == 0).filter(|part| !matches!(*part, b"" | b"." | b".."));
    let path: PathBuf = parts.map(OsStr::from_bytes).collect();
    if path.as_os_str().is_empty() { "unnamed".into() } else { path }
}
