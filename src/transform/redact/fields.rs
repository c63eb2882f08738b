//! Redacts all of an event that is not read from its message.
//!
//! The patterns below name every field and have no `..`, so a new field does not compile until it
//! is given its place here.

use std::borrow::Cow;

use super::words::Sense;
use super::{PATTERN_RULE, Redactor, Tally, harmless, shape};
use crate::event::{Event, Exception, Field, Fields, Ids, MASK, Message, Request, Value};
use crate::text::{self, Span};

pub fn redact(redactor: &Redactor, event: &mut Event<'_>, tally: &mut Tally) {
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

    let mut pass = Pass { redactor, tally, shown: None };
    pass.fields(metadata);
    if let Some(passed) = passed {
        pass.passed(passed, message);
    }
    for (key, id) in [("request_id", request_id), ("trace_id", trace), ("span_id", span)] {
        // A masked id would link events that have nothing in common.
        id.take_if(|id| pass.masked(id).is_some() || redactor.vocabulary.judge(key).is_some());
    }
    if let Some(Exception { kind, message: _, extent: _, stack: _, runtime: _, fingerprint: _ }) = error {
        pass.text(kind);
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
        let texts = [method, target, protocol, controller, action, ip, user_agent, referer];
        texts.into_iter().flatten().for_each(|text| pass.text(text));
    }
}

pub fn redact_value(redactor: &Redactor, value: &mut Value<'_>) {
    Pass { redactor, tally: &mut Tally::default(), shown: None }.value(value);
}

/// Each lookup reads the whole message, so an event gets only this many.
const MAX_LOOKUPS: usize = 256;

struct Pass<'r> {
    redactor: &'r Redactor,
    tally: &'r mut Tally,
    /// For what an earlier run derived: the redacted message, and how many lookups are left.
    shown: Option<(&'r str, usize)>,
}

impl Pass<'_> {
    fn text(&mut self, text: &mut Cow<'_, str>) {
        if self.redactor.may_hold_secret(text)
            && !self.shows(text)
            && let Some(masked) = self.masked(text)
        {
            *text = masked.into();
        }
    }

    /// `text` with its secrets masked, if it has any.
    fn masked(&mut self, text: &str) -> Option<String> {
        let mut message = Message::whole(text);
        self.redactor.redact_message(&mut message, self.tally);
        if let Cow::Owned(masked) = message.text() { Some(masked) } else { None }
    }

    /// Redacts what an earlier run derived from `message`.
    fn passed(&mut self, fields: &mut Fields<'_>, message: &Message<'_>) {
        let shown = message.text();
        Pass { redactor: self.redactor, tally: self.tally, shown: Some((&shown, MAX_LOOKUPS)) }.fields(fields);
    }

    fn fields(&mut self, fields: &mut Fields<'_>) {
        let mut named = None;
        for Field { key, value } in fields.iter_mut() {
            if !self.redactor.patterns.is_empty() {
                self.as_logged(key, value);
            }
            if !self.mask_if_secret(key, value) {
                self.keyed(key, value);
                self.text(key);
            }
            if matches!(&**key, "name" | "key" | "Name" | "Key") {
                named = value.as_scalar().map(str::to_owned);
            }
        }
        // `{"name": "DB_PASSWORD", "value": "…"}`
        if let Some(name) = named {
            for field in fields.iter_mut().filter(|field| field.key.eq_ignore_ascii_case("value")) {
                self.mask_if_secret(&name, &mut field.value);
            }
        }
    }

    /// A user's pattern may take in the key, so it is tried on each way of logging the field.
    fn as_logged(&mut self, key: &str, value: &mut Value<'_>) {
        for (quote, separator, closer) in [("", "=", ""), ("", "=\"", "\""), ("\"", "\":\"", "\""), ("\"", "\":", "")] {
            let Some(text) = value.as_scalar() else { return };
            let logged = [quote, key, separator, text, closer].concat();
            let window = Span::new(logged.len() - closer.len() - text.len(), logged.len() - closer.len());
            let secrets: Vec<_> =
                self.redactor.matches(&logged, 0).filter(|span| span.end() > window.start()).collect();
            if !secrets.is_empty() {
                *self.tally.entry(PATTERN_RULE).or_default() += secrets.len() as u64;
                let mut message = Message::new(&logged, window);
                message.replace(secrets, MASK);
                return *value = Value::text(message.text().into_owned());
            }
        }
    }

    /// Masks the fields inside `value` that the user has named by their paths.
    fn by_path(&mut self, path: &str, value: &mut Value<'_>) {
        let Value::Map(fields) = value else { return };
        for Field { key, value } in fields.iter_mut() {
            let path = format!("{}.{key}", text::tail(path, 256));
            if self.redactor.vocabulary.judge(&path) != Some(Sense::Custom) || !self.mask_if_secret(&path, value) {
                self.by_path(&path, value);
            }
        }
    }

    fn mask_if_secret(&mut self, key: &str, value: &mut Value<'_>) -> bool {
        let Some(sense) = self.redactor.vocabulary.judge(key) else { return false };
        let is_harmless = match &*value {
            Value::Text(text) | Value::Literal(text) => {
                harmless::is_placeholder(text) || !sense.admits(text, matches!(value, Value::Text(_)))
            }
            Value::List(items) => items.is_empty() || sense.is_weak(),
            Value::Map(fields) => fields.is_empty() || sense.is_weak(),
        };
        let is_harmless = is_harmless || self.is_shown(value);
        if !is_harmless {
            *value = Value::text(MASK);
            *self.tally.entry(sense.rule()).or_default() += 1;
        }
        !is_harmless
    }

    /// Whether the message shows all of the value anyway. As JSON, a dump has lost the syntax that
    /// proved it harmless there.
    fn is_shown(&mut self, value: &Value<'_>) -> bool {
        match value {
            _ if self.shown.is_none() => false,
            Value::List(items) => items.iter().all(|item| self.is_shown(item)),
            Value::Map(fields) => fields.iter().all(|field| self.is_shown(&field.value)),
            scalar => scalar.as_scalar().is_none_or(|text| self.shows(text)),
        }
    }

    fn shows(&mut self, text: &str) -> bool {
        let Some((message, lookups @ 1..)) = &mut self.shown else { return false };
        *lookups -= 1;
        message.contains(text)
    }

    fn keyed(&mut self, key: &str, value: &mut Value<'_>) {
        let is_id = |text: &str| {
            self.redactor.patterns.is_empty() && text.len() > 12 && text::is_number(text) && shape::names_id(key)
        };
        if self.redactor.vocabulary.has_paths() {
            self.by_path(key, value);
        }
        if !value.as_scalar().is_some_and(is_id) {
            self.value(value);
        }
    }

    fn value(&mut self, value: &mut Value<'_>) {
        match value {
            Value::Text(text) => self.text(text),
            Value::Literal(literal) => {
                if let Some(masked) = self.masked(literal) {
                    *value = Value::text(masked);
                }
            }
            Value::Map(fields) => self.fields(fields),
            Value::List(items) => self.list(items),
        }
    }

    /// A list may hold `["cookie", "…"]` pairs, or a command's `"--password", "…"`.
    fn list(&mut self, items: &mut [Value<'_>]) {
        for index in 0..items.len() {
            match &mut items[index..] {
                [Value::List(pair), ..] => match &mut pair[..] {
                    [Value::Text(key), value] => self.mask_if_secret(key, value),
                    _ => false,
                },
                [Value::Text(flag), value, ..] if flag.starts_with("--") => self.mask_if_secret(flag, value),
                _ => false,
            };
            self.value(&mut items[index]);
        }
    }
}
