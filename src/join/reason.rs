//! The decision on each line, in words that `--explain` can show.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Starts(Starts),
    Continues(Continues),
}

/// Why a line starts a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Starts {
    KnownShape,
    NewShape,
    /// It has no header that can be read, but starts as the record before it does.
    SameOutline,
    /// It matches `--start` or `--pattern`.
    Pattern,
    Json,
    /// A runtime prints its own crash, past the logger.
    Crash,
    /// So do some servers and libraries their own lines.
    OtherWriter,
    NoEvidence,
}

/// Why a line belongs to the record before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Continues {
    /// This stream's records start with a header, and the line has none.
    NoHeader,
    /// It has a header, but not one of this stream's.
    Quoted,
    /// Its header says that it adds to the entry before.
    Sequel,
    /// The program repeats its header on each line of a message.
    Repeated,
    SameEntry,
    Indented,
    /// A bracket, quote or PEM block opened earlier is still open.
    InsideDump,
    Trace,
    Sql,
    /// A message of Phoenix, Ecto, OTP, a compiler or a database that is known to have this line.
    KnownMessage,
    Announced,
    /// One more row of a table or list.
    Alike,
}

impl Reason {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Starts(reason) => match reason {
                Starts::KnownShape => "header of a known shape",
                Starts::NewShape => "header of a new shape",
                Starts::SameOutline => "starts as the last one does",
                Starts::Pattern => "matches the given pattern",
                Starts::Json => "JSON log object",
                Starts::Crash => "a runtime's crash",
                Starts::OtherWriter => "printed past the logger",
                Starts::NoEvidence => "nothing ties it to the last",
            },
            Self::Continues(reason) => match reason {
                Continues::NoHeader => "no header",
                Continues::Quoted => "only looks like a header",
                Continues::Sequel => "adds to the entry before",
                Continues::Repeated => "repeats the header",
                Continues::SameEntry => "same syslog entry",
                Continues::Indented => "indented",
                Continues::InsideDump => "inside a dump or a block",
                Continues::Trace => "stack trace",
                Continues::Sql => "SQL goes on",
                Continues::KnownMessage => "part of a known message",
                Continues::Announced => "announced by the line before",
                Continues::Alike => "row of a table or list",
            },
        }
    }
}
