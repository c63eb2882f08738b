//! What runtimes, daemons and viewers put around each line: a prefix, or a JSON object.
//!
//! ```text
//! Mar  2 09:14:07 web-1 docker-compose[912]: shop-1  | Sent 200 in 3ms
//! └───────────────── syslog ────────────────┘└compose┘
//! ```
//!
//! This module reads one layer. Its [`Detector`] picks the user's own envelope ([`given`]), a row
//! of the [`known`] table, or a prefix that it can [`infer`].

pub mod content;
mod detect;
mod docker;
mod given;
mod infer;
mod known;
mod names;
mod proof;
mod slots;
mod start;
mod syslog;
mod times;
mod wrapper;

use std::borrow::Cow;

pub use detect::{Detector, Reading};
pub use given::Given;
pub use start::Start;

use super::EnvelopeInfo;

/// What `--envelope` can force.
pub fn names() -> Vec<&'static str> {
    let mut names: Vec<_> = known::ENVELOPES.iter().map(|envelope| envelope.name).collect();
    names.sort_unstable();
    names.dedup();
    names
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    Auto,
    None,
    /// The name of the outermost envelope. Those inside it are still detected.
    Forced(&'static str),
}

/// A line with one envelope taken off.
#[derive(Default)]
pub struct Unwrapped<'a> {
    pub content: Cow<'a, [u8]>,
    /// The names that tell who wrote it.
    pub sender: Vec<(Role<'a>, Cow<'a, str>)>,
    pub info: EnvelopeInfo,
    /// The line goes on in this sender's next piece.
    pub partial: bool,
    /// The content holds line ends that the envelope had escaped.
    pub escaped: bool,
    /// Up to this many spaces are padding, if all of the sender's lines start with them.
    pub padding: usize,
    /// How far the further lines of this entry will be indented.
    pub width: usize,
}

/// What a name in an envelope stands for. Every name is part of the stream's key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role<'a> {
    Stream,
    /// Several in one envelope make a path, as `POD/CONTAINER` does.
    Container,
    /// A program, which stands for the container where no layer names one.
    Process,
    Host,
    Pid,
    /// Metadata under this key.
    Field(&'a str),
    /// Nothing more: the event has it already.
    Key,
}

impl<'a> Role<'a> {
    pub fn name(self) -> &'a str {
        match self {
            Self::Stream => "stream",
            Self::Container => "container",
            Self::Process => "process",
            Self::Host => "host",
            Self::Pid => "pid",
            Self::Field(key) => key,
            Self::Key => "",
        }
    }

    /// The role of a label or a regex group with this name.
    fn of_label(name: &'a str) -> Self {
        [Self::Stream, Self::Container].into_iter().find(|role| role.name() == name).unwrap_or(Self::Field(name))
    }
}

impl<'a> Unwrapped<'a> {
    fn add_name(&mut self, role: Role<'a>, name: impl Into<Cow<'a, str>>) {
        self.sender.extend(Some((role, name.into())).filter(|(_, name)| !name.is_empty()));
    }

    /// The sender's first name in this role, or the empty string.
    fn name(&self, wanted: Role<'_>) -> &str {
        self.sender.iter().find(|(role, _)| *role == wanted).map_or("", |(_, name)| name)
    }
}
