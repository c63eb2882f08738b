//! The envelopes that the user describes, with `--prefix`, `--unwrap` and `--stream-by`.

use regex::Regex;

use super::{Role, Start, Unwrapped, times, wrapper};
use crate::decode::fields;
use crate::text::Cursor;

const UNWRAP: &str = "--unwrap";
const PREFIX: &str = "--prefix";

#[derive(Clone, Debug, Default)]
pub struct Given {
    pub prefix: Option<Regex>,
    /// The path of the member that holds the line.
    pub unwrap: Option<String>,
    pub stream_by: Vec<String>,
}

impl Given {
    /// Takes off a given envelope, and names it. Each comes off a line once, at whichever depth it
    /// is: `outer` names the layers that are off already.
    pub fn read<'a>(&'a self, start: &'a Start<'_>, outer: &str) -> Option<(&'static str, Unwrapped<'a>)> {
        let line = self.unwrap.as_ref().filter(|_| !outer.contains(UNWRAP));
        let unwrapped = line.and_then(|line| Some((UNWRAP, wrapper::read_given(start, line, &self.stream_by)?)));
        let prefix = self.prefix.as_ref().filter(|_| !outer.contains(PREFIX));
        unwrapped.or_else(|| Some((PREFIX, read_prefix(prefix?, start)?)))
    }

    pub fn is_empty(&self) -> bool {
        self.prefix.is_none() && self.unwrap.is_none()
    }
}

fn read_prefix<'a>(regex: &'a Regex, start: &'a Start<'_>) -> Option<Unwrapped<'a>> {
    let captures = regex.captures(start.text())?;
    let prefix = captures.get(0).filter(|prefix| prefix.start() == 0 && !prefix.is_empty())?;
    // The user may have left out the space after the prefix.
    let padding = usize::from(!prefix.as_str().ends_with([' ', '\t']));
    let mut inner = Unwrapped { content: start.after(prefix.end()).into(), padding, ..Unwrapped::default() };
    for name in regex.capture_names().flatten() {
        let Some(value) = captures.name(name).map(|value| value.as_str().trim_ascii()) else { continue };
        if name == "time" {
            let mut cursor = Cursor::new(value);
            inner.info.stamp = times::any(&mut cursor).filter(|_| cursor.is_done());
            inner.info.fields = inner.info.stamp.is_none().then(|| fields::object([(name, value)]));
        } else {
            inner.add_name(Role::of_label(name), value);
        }
    }
    Some(inner)
}
