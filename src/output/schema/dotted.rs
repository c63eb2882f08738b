//! The derived keys as dotted names with primitive values, for the schemas that do not nest.

use crate::event::Event;

pub enum Primitive<'a> {
    Text(&'a str),
    Number(u64),
    Flag(bool),
}

/// Calls `put` with the group, the key and the value of each fact about the query's timings, the
/// report, the origin and the part.
pub fn facts(event: &Event<'_>, mut put: impl FnMut(&'static str, &'static str, Primitive<'_>)) {
    use Primitive::{Flag, Number, Text};
    if let Some(query) = &event.query {
        put("query.", "ok", Flag(query.ok));
        let timings = [
            ("execution_time_us", query.execution_time_us),
            ("queue_time_us", query.queue_time_us),
            ("decode_time_us", query.decode_time_us),
            ("latency_us", query.latency_us()),
        ];
        timings
            .into_iter()
            .filter_map(|(key, time)| Some((key, time?)))
            .for_each(|(key, time)| put("query.", key, Number(time)));
    }
    if let Some(report) = &event.report {
        put("report.", "kind", Text(report.kind));
        report.parts.iter().for_each(|&(key, value)| put("report.", key, Text(&event.message.excerpt(value))));
    }
    if event.origin.is_known() {
        let label = event.origin.label;
        let file = event.origin.lines.and(event.origin.file);
        let names = [
            ("stream", label.stream.as_deref()),
            ("container", label.container.as_deref()),
            ("host", label.host.as_deref()),
            ("pid", label.pid.as_deref()),
            ("file", file),
        ];
        names
            .into_iter()
            .filter_map(|(key, name)| Some((key, name?)))
            .for_each(|(key, name)| put("origin.", key, Text(name)));
        if let Some((line, end)) = event.origin.lines {
            put("origin.", "line", Number(line));
            put("origin.", "end", Number(end));
        }
    }
    if let Some(part) = event.part {
        put("part.", "id", Text(&format!("{:016x}", part.id)));
        put("part.", "index", Number(part.index));
        put("part.", "last", Flag(part.last));
    }
}
