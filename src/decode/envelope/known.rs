//! The table of known envelopes. A new one is a row: its name, its proof, what a line without it
//! means, and its form.

use self::BareLines::{Apart, Continue, Indented, Refute};
use self::Form::{Json, Prefix, Reader};
use super::Role::{Container, Field, Host, Key, Process, Stream};
use super::proof::{self, Sighting};
use super::slots::Slot::{self, *};
use super::wrapper::{self, Wrapper};
use super::{Given, Start, Unwrapped, docker, names, slots, syslog, times};

pub struct Envelope {
    /// Rows that share a name are one tool's forms, and may alternate in an input.
    pub name: &'static str,
    form: Form,
    /// Whether a line that has this form is proof of the envelope.
    pub proves: fn(&Sighting<'_>) -> bool,
    pub bare_lines: BareLines,
}

enum Form {
    Prefix(&'static [Slot]),
    Json(&'static Wrapper),
    /// A grammar that slots cannot describe.
    Reader(for<'a> fn(&'a Start<'_>) -> Option<Unwrapped<'a>>),
}

/// What a line without the envelope is, among lines that have it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BareLines {
    /// Another writer's, such as the tool's own.
    Apart,
    /// If it is indented, more of the entry before it.
    Indented,
    /// The latest sender's, since the tool marks only the first line of an entry.
    Continue,
    /// A sign that the prefix was the program's own header, since the tool marks every line.
    Refute,
}

impl Envelope {
    pub fn read<'a>(&self, start: &'a Start<'_>, given: &'a Given) -> Option<Unwrapped<'a>> {
        match self.form {
            Form::Prefix(slots) => slots::read(slots, start),
            Form::Json(wrapper) => wrapper.read(start, &given.stream_by),
            Form::Reader(read) => read(start),
        }
    }
}

const fn row(name: &'static str, proves: fn(&Sighting<'_>) -> bool, bare_lines: BareLines, form: Form) -> Envelope {
    Envelope { name, form, proves, bare_lines }
}

/// In the order in which they are tried.
#[rustfmt::skip]
pub static ENVELOPES: [Envelope; 26] = [
    // {"log":"Ready\n","stream":"stdout","time":"2026-03-02T09:14:07.120345678Z"}
    row("docker", proof::near_the_start, Apart, Reader(docker::read)),
    // {"container_name":"/web","source":"stdout","log":"Ready"}
    row("fluent", proof::fluent, Apart, Json(&wrapper::FLUENT)),
    // {"stream":"stdout","logtag":"F","message":"Ready"}
    row("fluent", proof::fluent, Apart, Json(&wrapper::FLUENT_CRI)),
    // {"__REALTIME_TIMESTAMP":"1772442847120345","_SYSTEMD_UNIT":"shop.service","MESSAGE":"Ready"}
    row("journal-json", proof::near_the_start, Apart, Json(&wrapper::JOURNAL)),
    // 2026-03-02T09:14:07.120345678Z stdout F Ready
    row("cri", proof::near_the_start, Apart, Prefix(&[
        Time(times::rfc3339), Text(" "), Name(Stream, names::stream), Text(" "), Tags, End,
    ])),
    // [pod/shop-7d4b9/web] Ready
    row("kubectl", proof::near_the_start, Apart, Prefix(&[
        Text("[pod/"), Name(Container, names::pod_and_container), Text("]"), End,
    ])),
    // 2026-03-02T09:14:07.120345+00:00 app[web.1]: Ready
    row("heroku", proof::near_the_start, Apart, Prefix(&[
        Time(times::rfc3339), Text(" "), Name(Host, names::heroku_writer),
        Text("["), Name(Container, names::dyno), Text("]:"), End,
    ])),
    // 2026-03-02T09:14:07Z app[148e21ea7e2089] ams [info]Ready
    row("fly", proof::near_the_start, Apart, Prefix(&[
        Time(times::rfc3339), Text(" "), Name(Host, names::fly_writer), Text("["), Name(Container, names::fly_machine),
        Text("] "), Skip(names::fly_region), Text(" ["), Level, Text("]"),
    ])),
    // 2026-03-02T09:14:07.120 app[148e21ea7e2089] ams [info] Ready
    row("fly", proof::near_the_start, Apart, Prefix(&[
        Time(times::unmarked_utc), Text(" "), Name(Host, names::fly_writer), Text("["), Name(Container, names::fly_machine),
        Text("] "), Skip(names::fly_region), Text(" ["), Level, Text("]"), Maybe(&[End]),
    ])),
    // 0|api      | 2026-03-02 09:14 +01:00: Ready
    row("pm2", proof::pm2_process, Apart, Prefix(&[
        Maybe(&[Time(times::any), Text(" ")]), Name(Process, names::pm2_process), Spaces, Text("|"),
        Maybe(&[Text(" "), Time(times::any), Text(":")]), End,
    ])),
    // 2026-03-02T09:14:07: Ready
    row("pm2", proof::pm2_time, Apart, Prefix(&[Time(times::any), Text(":"), End])),
    // 2026-03-02T09:14:07+00:00⇥docker.web⇥{"log":"Ready"}
    row("fluentd", proof::fluentd, Apart, Prefix(&[Time(times::any), Spaces, Name(Key, names::token), End])),
    // Mar  2 09:14:07 web-1 shop[412]: Ready
    row("syslog", syslog::proves, Indented, Reader(syslog::read)),
    // 2026-03-02T09:14:07Z {pod="shop-0"}   Ready
    row("logcli", proof::logcli, Continue, Prefix(&[Time(times::rfc3339), Text(" "), Labels, End, Padding(usize::MAX)])),
    // 2026-03-02T09:14:07.120000+00:00 ecs/web/49e01322f8956a57 Ready
    row("aws-logs-tail", proof::aws_logs_tail, Continue, Prefix(&[
        Time(times::rfc3339), Text(" "), Name(Container, names::token), End,
    ])),
    // 2026-03-02T09:14:07.1203456Z Current runner version: '2.321.0'
    row("github-actions", proof::job_log, Continue, Prefix(&[Time(times::rfc3339), End])),
    // 2026-03-02T09:14:07.120Z 09:14:07.118 [info] Ready
    row("cloudwatch", proof::cloudwatch, Continue, Prefix(&[Time(times::rfc3339), End])),
    // 2026-03-02T09:14:07.120345678Z Ready
    row("timestamps", proof::timestamps, Refute, Reader(slots::timestamped)),
    // 2026-03-02 09:14:07 09:14:07.118 [info] Ready
    row("docker-desktop", proof::docker_desktop, Apart, Prefix(&[Time(times::whole_seconds), End])),
    // 09:14:07 web.1  | Ready
    row("foreman", proof::foreman, Apart, Prefix(&[
        Time(times::clock), Spaces, Name(Process, names::container), Spaces, Text("|"), End, Padding(1),
    ])),
    // Mar 02 09:14:07 192.0.2.40 shop-web Ready
    row("papertrail", proof::papertrail, Continue, Prefix(&[
        Time(times::month_first), Text(" "), Name(Host, names::path), Text(" "), Name(Process, names::path), End,
    ])),
    // shop_web.1.k3v9xq1mzt7p@node-1    | Ready
    row("swarm", proof::swarm, Apart, Prefix(&[
        Name(Container, names::container), Text("@"), Name(Host, names::container), Spaces, Text("|"), End,
    ])),
    // web-1  | Ready
    row("compose", proof::compose, Apart, Prefix(&[Name(Container, names::container), Spaces, Text("|"), End])),
    // shop-7d4b9c6f5-x7k2p web Ready
    row("stern", proof::stern, Apart, Prefix(&[
        Name(Container, names::kubernetes), Text(" "), Name(Container, names::kubernetes), End,
    ])),
    // retail shop-7d4b9c6f5-x7k2p web Ready
    row("stern", proof::stern, Apart, Prefix(&[
        Name(Field("namespace"), names::kubernetes), Text(" "),
        Name(Container, names::kubernetes), Text(" "), Name(Container, names::kubernetes), End,
    ])),
    // A job's name may be any text, even another prefix, so this row is last.
    // test (27)⇥Run mix test⇥2026-03-02T09:14:07.1203456Z Ready
    row("github-actions", proof::near_the_start_with_seven_digits, Continue, Prefix(&[
        Name(Container, names::column), Text("\t"), Name(Field("step"), names::column), Text("\t"),
        Maybe(&[Time(times::rfc3339), End]),
    ])),
];
