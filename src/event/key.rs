//! A metadata key.

use std::borrow::Cow;
use std::fmt;
use std::ops::Deref;

/// The keys of a header's parts are in nearly every event, and every stage asks about them. So they are
/// told apart once, when the key is made, and are never [`Key::Other`].
#[derive(Clone, Debug, PartialEq)]
pub enum Key<'a> {
    Usual(Usual),
    Other(Cow<'a, str>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usual {
    Pid,
    Thread,
    Logger,
    File,
    Line,
    Tags,
    RequestId,
}

impl Usual {
    pub const NAMES: [&str; 7] = ["pid", "thread", "logger", "file", "line", "tags", "request_id"];
}

impl Key<'_> {
    pub fn is_usual(&self) -> bool {
        matches!(self, Self::Usual(_))
    }

    pub fn into_owned(self) -> Key<'static> {
        match self {
            Self::Usual(usual) => Key::Usual(usual),
            Self::Other(text) => Key::Other(text.into_owned().into()),
        }
    }
}

impl<'a> From<Cow<'a, str>> for Key<'a> {
    fn from(text: Cow<'a, str>) -> Self {
        usual(&text).map_or(Self::Other(text), Self::Usual)
    }
}

impl<'a> From<&'a str> for Key<'a> {
    fn from(text: &'a str) -> Self {
        usual(text).map_or(Self::Other(text.into()), Self::Usual)
    }
}

impl From<String> for Key<'_> {
    fn from(text: String) -> Self {
        Cow::<str>::Owned(text).into()
    }
}

/// For a constant, this is worked out while compiling.
fn usual(text: &str) -> Option<Usual> {
    Some(match text {
        "pid" => Usual::Pid,
        "thread" => Usual::Thread,
        "logger" => Usual::Logger,
        "file" => Usual::File,
        "line" => Usual::Line,
        "tags" => Usual::Tags,
        "request_id" => Usual::RequestId,
        _ => return None,
    })
}

impl Deref for Key<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        match self {
            Self::Usual(usual) => Usual::NAMES[*usual as usize],
            Self::Other(text) => text,
        }
    }
}

impl PartialEq<&str> for Key<'_> {
    fn eq(&self, text: &&str) -> bool {
        match (self, usual(text)) {
            (Self::Usual(ours), Some(theirs)) => *ours == theirs,
            (Self::Other(ours), None) => ours == text,
            _ => false,
        }
    }
}

impl fmt::Display for Key<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self)
    }
}
