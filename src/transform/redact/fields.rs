//! Redacts all of an event that is not read from its message.
//!
//! The patterns below name every field and have no `..`, so a new field does not compile until it
//! is given its place here.

use std::borrow::Cow;

use super::metadata::{Pass, change_fields, masked};
use super::repeats::{self, Repeats};
use super::{Earlier, Findings, Redactor};
use crate::event::{Event, Exception, Fields, Ids, Message, Request};

/// The parts of an event that may hold the application's text.
struct Parts<'e, 'a> {
    message: &'e Message<'a>,
    metadata: &'e mut Fields<'a>,
    passed: &'e mut Option<Fields<'a>>,
    ids: [(&'static str, &'e mut Option<Cow<'a, str>>); 3],
    texts: Vec<&'e mut Cow<'a, str>>,
}

fn parts<'e, 'a>(event: &'e mut Event<'a>) -> Parts<'e, 'a> {
    let Event {
        message,
        metadata,
        passed,
        error,
        request,
        ids: Ids { request: request_id, trace, span, is_otel: _ },
        // Only places in the message.
        query: _,
        report: _,
        dumps: _,
        // No text of the application's.
        time: _,
        severity: _,
        origin: _,
        part: _,
    } = event;

    let mut texts = Vec::new();
    if let Some(Exception { kind, message: _, extent: _, stack: _, runtime: _, fingerprint: _ }) = error {
        texts.push(kind);
    }
    if let Some(request) = request {
        let Request {
            method,
            target,
            protocol,
            controller,
            action,
            ip,
            user_agent,
            referer,
            status: _,
            duration_us: _,
            response_bytes: _,
        } = request;
        texts.extend([method, target, protocol, controller, action, ip, user_agent, referer].into_iter().flatten());
    }
    let ids = [("request_id", request_id), ("trace_id", trace), ("span_id", span)];
    Parts { message, metadata, passed, ids, texts }
}

pub fn redact(redactor: &Redactor, event: &mut Event<'_>, earlier: &Earlier, findings: &mut Findings<'_>) {
    let Parts { message, metadata, passed, ids, texts } = parts(event);
    let mut pass = Pass::new(redactor, earlier, findings, message);
    pass.fields(metadata);
    for (key, id) in ids {
        // A masked id would link events that have nothing in common.
        id.take_if(|id| pass.holds_secret(key, id) || redactor.vocabulary.judge(key).is_some());
    }
    texts.into_iter().for_each(|text| pass.copy(text));
    if let Some(passed) = passed {
        let shown = message.text();
        pass.derived(passed, &shown);
    }
}

/// Masks the event's secrets wherever else its fields hold them.
pub fn redact_repeats(redactor: &Redactor, event: &mut Event<'_>, repeats: &Repeats, findings: &mut Findings<'_>) {
    let Parts { message: _, metadata, passed, ids, texts } = parts(event);
    let mut mask = |text: &mut Cow<'_, str>| {
        let secrets: Vec<_> = repeats.in_text(text).map(|span| (span, repeats::RULE)).collect();
        let masked = masked(redactor, text, &secrets, findings);
        masked.map(|masked| *text = masked.into()).is_some()
    };
    for fields in std::iter::once(metadata).chain(passed) {
        change_fields(fields, &mut mask);
    }
    for (_, id) in ids {
        id.take_if(&mut mask);
    }
    for text in texts {
        mask(text);
    }
}
