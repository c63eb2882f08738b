//! A JSON object that a shipper has put around each line. Its other members stay on the event.
//!
//! ```text
//! {"date":1772442847.120,"stream":"stdout","log":"Ready","kubernetes":{"pod_name":"shop-0","container_name":"web"}}
//! {"__REALTIME_TIMESTAMP":"1772442847120345","PRIORITY":"6","SYSLOG_IDENTIFIER":"shop","MESSAGE":"Ready"}
//! ```

use std::borrow::Cow;

use super::{Role, Start, Unwrapped};
use crate::decode::fields::{LEVEL_KEYS, MESSAGE_KEYS, Object, TIME_KEYS};
use crate::severity::Severity;
use crate::text::{Cursor, json};
use crate::time::Stamp;

/// Members are named by dotted paths. Where a list has several, the first that is there counts.
pub struct Wrapper {
    /// The member that holds the line.
    line: &'static str,
    /// An object must have one of these, unless the list is empty.
    marks: &'static [&'static str],
    sender: &'static [(Role<'static>, &'static [&'static str])],
}

const CONTAINER: &[(Role<'static>, &[&str])] = &[
    (Role::Stream, &["stream", "source"]),
    (Role::Container, &["kubernetes.pod_name", "pod_name", "podName"]),
    (Role::Container, &["kubernetes.container_name", "container_name", "containerName", "container.name", "container"]),
    (Role::Key, &["kubernetes.namespace_name"]),
    (Role::Key, &["container_id", "kubernetes.docker_id", "ecs_task_arn"]),
    (Role::Key, &["tag", "file", "filepath", "filename", "path", "tailed_path"]),
    (Role::Key, &["hostname", "host"]),
];

/// Fluent Bit, Fluentd, Docker's fluentd driver and FireLens.
pub static FLUENT: Wrapper = Wrapper { line: "log", marks: &[], sender: CONTAINER };

/// What their CRI parsers make.
pub static FLUENT_CRI: Wrapper = Wrapper { line: "message", marks: &["logtag"], sender: CONTAINER };

pub static JOURNAL: Wrapper = Wrapper {
    line: "MESSAGE",
    marks: &["__REALTIME_TIMESTAMP", "__CURSOR", "_SYSTEMD_UNIT", "SYSLOG_IDENTIFIER"],
    sender: &[
        (Role::Process, &["CONTAINER_NAME", "SYSLOG_IDENTIFIER", "_SYSTEMD_UNIT", "_COMM"]),
        (Role::Host, &["_HOSTNAME"]),
        (Role::Pid, &["_PID"]),
        (Role::Key, &["_SYSTEMD_UNIT"]),
    ],
};

/// Each of these members, with this value, marks a piece of a longer line.
const PARTIAL: [(&str, &str); 4] =
    [("_p", "P"), ("logtag", "P"), ("partial_last", "false"), ("CONTAINER_PARTIAL_MESSAGE", "true")];

impl Wrapper {
    pub fn read<'a>(&self, start: &Start<'_>, stream_by: &[String]) -> Option<Unwrapped<'a>> {
        let text = object_text(start)?;
        let object = Object::parse(&text)?;
        let is_marked = self.marks.is_empty() || self.marks.iter().any(|mark| object.get(mark).is_some());
        let has_any = |keys: &[&str]| keys.iter().any(|&key| key != self.line && object.get(key).is_some());
        let (has_message, has_level) = (has_any(&MESSAGE_KEYS), has_any(&LEVEL_KEYS));
        // A log object may happen to have such a member. A level alone may be a shipper's addition.
        let inner = (is_marked && !has_message).then(|| open(object, self.line, self.sender, stream_by))??;
        (!has_level || !inner.name(Role::Container).is_empty()).then_some(inner)
    }
}

/// Opens an object whose line is in the member that the user named.
pub fn read_given<'a>(start: &Start<'_>, line: &str, stream_by: &[String]) -> Option<Unwrapped<'a>> {
    open(Object::parse(&object_text(start)?)?, line, CONTAINER, stream_by)
}

/// The whole line, if it starts as an object does.
pub fn object_text<'a>(start: &Start<'a>) -> Option<Cow<'a, str>> {
    start.text().starts_with('{').then_some(())?;
    let bytes = start.line[memchr::memchr(b'{', start.line)?..].trim_ascii_end();
    Some(simdutf8::basic::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed))
}

fn open<'a>(
    mut object: Object<'_>,
    line: &str,
    sender: &[(Role<'static>, &[&str])],
    stream_by: &[String],
) -> Option<Unwrapped<'a>> {
    let value = object.get(line)?;
    let mut content = string_bytes(value).or_else(|| array_bytes(value).filter(|_| line == JOURNAL.line))?;
    content.pop_if(|byte| *byte == b'\n');
    let mut inner = Unwrapped { escaped: content.contains(&b'\n'), content: content.into(), ..Unwrapped::default() };
    inner.partial = PARTIAL.iter().any(|&(key, value)| object.text(key).is_some_and(|text| text == value));
    // The user's fields take the place of those that only tell streams apart.
    for &(role, paths) in sender.iter().filter(|(role, _)| *role != Role::Key || stream_by.is_empty()) {
        let name = paths.iter().filter(|&&path| path != line).find_map(|path| object.text(path)).unwrap_or_default();
        let role = if role == Role::Stream && !matches!(&*name, "stdout" | "stderr") { Role::Key } else { role };
        // Docker starts a container's name with a slash.
        inner.add_name(role, name.trim_start_matches('/').to_owned());
    }
    for path in stream_by {
        inner.add_name(Role::Key, format!("{path}={}", object.get(path).unwrap_or_default()));
    }
    object.remove(line);
    inner.info.stamp =
        object.take(&TIME_KEYS, Stamp::parse).or_else(|| Stamp::parse(&object.text("__REALTIME_TIMESTAMP")?));
    // The journal gives `info` to whatever a service prints without a priority.
    let priority = object.text("PRIORITY").and_then(|priority| Severity::from_field(&priority));
    inner.info.severity =
        object.take(&LEVEL_KEYS, Severity::from_field).or(priority.filter(|&level| level != Severity::Info));
    inner.info.fields = object.into_text();
    Some(inner)
}

fn string_bytes(value: &str) -> Option<Vec<u8>> {
    Some(json::unescape(json::inside_quotes(value)?).into_owned().into_bytes())
}

/// journalctl makes an array of numbers of a line that has colours in it.
fn array_bytes(value: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    json::elements(&mut Cursor::new(value), |number| bytes.push(number.parse().ok()))?;
    bytes.into_iter().collect()
}
