//! Redacts fields that have been parsed, by the rules that hold for their text:
//!
//! ```text
//! {"password": "…", "env": [{"name": "DB_PASSWORD", "value": "…"}], "argv": ["mysql", "-p…"]}
//! {"sql": "UPDATE users SET token = ?", "bindings": ["…"]}
//! ```

use std::borrow::Cow;

use super::sql::bound::{self, Slot};
use super::sql::{self, Bindings};
use super::value::Reach;
use super::verdict::{self, Place};
use super::words::Sense;
use super::{Earlier, Findings, PATTERN_RULE, Redactor, Secret, echo, shape};
use crate::event::{Field, Fields, Message, Value};
use crate::text::{self, Cursor, Span};

/// Each lookup reads the whole message, so an event gets only this many.
const MAX_LOOKUPS: usize = 256;

pub struct Pass<'p, 'f> {
    redactor: &'p Redactor,
    earlier: &'p Earlier,
    findings: &'p mut Findings<'f>,
    message: &'p Message<'p>,
    /// The secret parameters of the statement in the message, once they are asked for.
    bindings: Option<Bindings>,
    /// For what an earlier run derived: the redacted message, and how many lookups are left.
    shown: Option<(&'p str, usize)>,
}

impl<'p, 'f> Pass<'p, 'f> {
    pub fn new(
        redactor: &'p Redactor,
        earlier: &'p Earlier,
        findings: &'p mut Findings<'f>,
        message: &'p Message<'p>,
    ) -> Self {
        Self { redactor, earlier, findings, message, bindings: None, shown: None }
    }

    /// Redacts what an earlier run derived from the message, which now reads `shown`.
    pub fn derived(mut self, fields: &mut Fields<'_>, shown: &'p str) {
        self.shown = Some((shown, MAX_LOOKUPS));
        self.fields(fields);
    }

    /// Redacts a derived text, which may be the copy of a field that has been masked.
    pub fn copy(&mut self, text: &mut Cow<'_, str>) {
        if self.findings.known.has_other(text) {
            *text = self.redactor.masks.of(text);
        } else {
            self.text(text);
        }
    }

    fn text(&mut self, text: &mut Cow<'_, str>) {
        if let Some(masked) = self.masked(text) {
            *text = masked.into();
        }
    }

    /// Whether something would be masked in a field with this key and text.
    pub fn holds_secret(&mut self, key: &str, text: &str) -> bool {
        let mut value = Value::text(text);
        self.keyed(key, &mut value);
        value.as_scalar() != Some(text)
    }

    /// `text` with its secrets masked, if it has any.
    fn masked(&mut self, text: &str) -> Option<String> {
        // Short words are too like the last line of a key to be taken for one outside the message.
        let earlier = Earlier { bindings: None, is_in_key: self.earlier.is_in_key && text.len() >= 16 };
        let secrets = self.redactor.search(text, 0, &earlier);
        (!secrets.is_empty() && !self.shows(text)).then(|| masked(self.redactor, text, &secrets, self.findings))?
    }

    pub fn fields(&mut self, fields: &mut Fields<'_>) {
        self.bound_values(fields);
        self.named_value(fields);
        for Field { key, value } in fields.iter_mut() {
            if !self.redactor.patterns.is_empty() {
                self.as_logged(key, value);
            }
            if !self.mask_under(key, value) {
                self.keyed(key, value);
                self.text(key);
            }
        }
    }

    /// `{"name": "DB_PASSWORD", "value": "…"}`, `{"loc": ["body", "password"], "input": "…"}`
    fn named_value(&mut self, fields: &mut Fields<'_>) {
        let names =
            fields.iter().filter(|field| echo::is_name_label(&field.key)).filter_map(|field| match &field.value {
                Value::List(path) => path.last()?.as_scalar(),
                name => name.as_scalar().filter(|name| !name.contains(' ') && !name.starts_with("http")),
            });
        let Some(sense) = names.filter_map(|name| self.redactor.vocabulary.judge(name)).min() else { return };
        for Field { key, value } in fields.iter_mut() {
            if echo::is_value_label(key) && !matches!(value, Value::Map(_)) {
                self.mask_if_secret(sense, echo::RULE, value);
            }
        }
    }

    /// Masks the values of a statement's secret parameters. The statement is beside them, in the message, or earlier.
    fn bound_values(&mut self, fields: &mut Fields<'_>) {
        if !fields.iter().any(|field| bound::is_label(&field.key)) {
            return;
        }
        let redactor = self.redactor;
        let beside =
            fields.iter().filter_map(|field| field.value.as_scalar()).map(|text| redactor.statements(text).bindings);
        let in_message = self.bindings.get_or_insert_with(|| redactor.statements(self.message.raw()).bindings);
        let mut all = beside.chain([in_message.clone()]).chain(self.earlier.bindings.as_deref().cloned());
        let Some(bindings) = all.find(|bindings| !bindings.is_empty()) else { return };
        for Field { value, .. } in fields.iter_mut().filter(|field| bound::is_label(&field.key)) {
            match value {
                Value::List(items) => {
                    for (place, item) in items.iter_mut().enumerate() {
                        bindings.sense(Slot::Place(place)).map(|sense| self.mask_if_secret(sense, sql::RULE, item));
                    }
                }
                Value::Map(named) => {
                    for Field { key, value } in named.iter_mut() {
                        bindings.sense(Slot::Name(key)).map(|sense| self.mask_if_secret(sense, sql::RULE, value));
                    }
                }
                Value::Text(list) => {
                    let secrets: Vec<_> =
                        bindings.secrets_in_list(list).into_iter().map(|span| (span, sql::RULE)).collect();
                    if let Some(masked) = masked(redactor, list, &secrets, self.findings) {
                        *list = masked.into();
                    }
                }
                Value::Literal(_) => {}
            }
        }
    }

    /// A user's pattern may take in the key, so it is tried on each way of logging the field.
    fn as_logged(&mut self, key: &str, value: &mut Value<'_>) {
        for (quote, separator, closer) in [("", "=", ""), ("", "=\"", "\""), ("\"", "\":\"", "\""), ("\"", "\":", "")] {
            let Some(text) = value.as_scalar() else { return };
            let logged = [quote, key, separator, text, closer].concat();
            let start = logged.len() - closer.len() - text.len();
            let in_value = |span: Span| {
                Span::new(span.start().saturating_sub(start), span.end().saturating_sub(start).min(text.len()))
            };
            let secrets = self.redactor.matches(&logged, 0).map(|span| (in_value(span), PATTERN_RULE));
            let secrets =
                super::search::merged(secrets.filter(|(span, _)| !super::mask::is_in_mask(text, *span)).collect());
            if let Some(masked) = masked(self.redactor, text, &secrets, self.findings) {
                return *value = Value::text(masked);
            }
        }
    }

    /// Masks the fields inside `value` that the user has named by their paths.
    fn by_path(&mut self, path: &str, value: &mut Value<'_>) {
        let Value::Map(fields) = value else { return };
        for Field { key, value } in fields.iter_mut() {
            let path = format!("{}.{key}", text::tail(path, 256));
            if self.redactor.vocabulary.judge(&path) != Some(Sense::Custom) || !self.mask_under(&path, value) {
                self.by_path(&path, value);
            }
        }
    }

    fn mask_under(&mut self, key: &str, value: &mut Value<'_>) -> bool {
        self.redactor.vocabulary.judge(key).is_some_and(|sense| self.mask_if_secret(sense, sense.rule(), value))
    }

    fn mask_if_secret(&mut self, sense: Sense, rule: &'static str, value: &mut Value<'_>) -> bool {
        let dump = |limit| {
            let mut dump = String::new();
            write_dump(value, limit, &mut dump);
            dump
        };
        let is_secret = match &*value {
            Value::Text(text) => match self.place_of(text) {
                Place::Quoted => verdict::is_secret(sense, text, Place::Quoted),
                place => super::value::secret(Cursor::new(text), Reach::Line, sense, place).is_some(),
            },
            Value::Literal(literal) => verdict::is_secret(sense, literal, Place::Bare),
            Value::List(_) | Value::Map(_) => verdict::is_secret_dump(sense, &dump(verdict::SAMPLE)),
        };
        if !is_secret || self.is_shown(value) {
            return false;
        }
        let mask = self.redactor.masks.of(&value.as_scalar().map_or_else(|| dump(usize::MAX), str::to_owned));
        self.learn(value, rule);
        self.findings.count(rule);
        *value = Value::Text(mask);
        true
    }

    /// A value that was copied out of the message is judged as it stands there.
    fn place_of(&self, value: &str) -> Place {
        let raw = self.message.raw();
        match Span::of_slice(raw, value).filter(|span| span.before(raw).ends_with('=')) {
            Some(span) if super::code::is_source(raw, span.start()) => Place::Text,
            Some(_) => Place::Bare,
            None => Place::Quoted,
        }
    }

    fn learn(&mut self, value: &Value<'_>, rule: &'static str) {
        match value {
            Value::Text(secret) | Value::Literal(secret) => self.findings.learn(secret, rule),
            Value::List(items) => items.iter().for_each(|item| self.learn_part(item, rule)),
            Value::Map(fields) => fields.iter().for_each(|field| self.learn_part(&field.value, rule)),
        }
    }

    /// Not all of a masked map is secret: its user's name may stand elsewhere.
    fn learn_part(&mut self, value: &Value<'_>, rule: &'static str) {
        match value.as_scalar() {
            Some(part) if !verdict::is_secret(Sense::Weak, part, Place::Bare) => self.findings.place(part, rule),
            _ => self.learn(value, rule),
        }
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
        let is_number =
            |value: &Value<'_>| value.as_scalar().is_some_and(|text| text.len() > 12 && text::is_number(text));
        let is_numbers = if let Value::List(items) = value { items.iter().all(is_number) } else { is_number(value) };
        if self.redactor.vocabulary.has_paths() {
            self.by_path(key, value);
        }
        if !(is_numbers && self.redactor.patterns.is_empty() && shape::names_other_number(key)) {
            self.value(value, key);
        }
    }

    fn value(&mut self, value: &mut Value<'_>, key: &str) {
        match value {
            Value::Text(text) => self.text(text),
            Value::Literal(literal) => {
                if let Some(masked) = self.masked(literal) {
                    *value = Value::text(masked);
                }
            }
            Value::Map(fields) => self.fields(fields),
            Value::List(items) => self.list(items, key),
        }
    }

    fn list(&mut self, items: &mut [Value<'_>], key: &str) {
        if items.len() > 1 && items.iter().all(|item| matches!(item, Value::Text(_))) {
            self.texts_together(items, key);
        }
        for item in items {
            // `["cookie", "…"]`
            if let Value::List(pair) = item
                && let [Value::Text(key), value] = &mut pair[..]
            {
                self.mask_under(key, value);
            }
            self.value(item, "");
        }
    }

    /// A list of texts may be a command's arguments or a request's headers, in which one item makes another secret.
    fn texts_together(&mut self, items: &mut [Value<'_>], key: &str) {
        let (mut list, mut places) =
            (format!("{}: [", text::tail(key, 32).replace("raw_headers", "rawHeaders")), Vec::new());
        let start = list.len();
        for text in items.iter().filter_map(Value::as_scalar) {
            places.push(Span::new(list.len() + 1, list.len() + 1 + text.len()));
            list.extend(["\"", &text.replace(['"', '\\'], "_"), "\", "]);
        }
        let secrets = self.redactor.search(&(list + "]"), start, &Earlier::default());
        for (item, place) in items.iter_mut().zip(places) {
            let from = secrets.partition_point(|(span, _)| span.start() < place.start());
            let own = secrets[from..].iter().take_while(|(span, _)| span.end() <= place.end());
            let own: Vec<_> = own
                .map(|(span, rule)| (Span::new(span.start() - place.start(), span.end() - place.start()), *rule))
                .collect();
            if let Some(text) = item.as_scalar().filter(|text| !own.is_empty() && !self.shows(text))
                && let Some(masked) = masked(self.redactor, text, &own, self.findings)
            {
                *item = Value::text(masked);
            }
        }
    }
}

/// Writes a value much as a program prints it, until there are `limit` bytes.
fn write_dump(value: &Value<'_>, limit: usize, out: &mut String) {
    let (brackets, items, fields): (_, &[_], &[_]) = match value {
        Value::Text(text) => return out.extend(["\"", text::head(text, limit), "\""]),
        Value::Literal(literal) => return out.push_str(literal),
        Value::List(items) => (['[', ']'], items, &[]),
        Value::Map(fields) => (['{', '}'], &[], fields),
    };
    let keyed = fields.iter().map(|field| (Some(&*field.key), &field.value));
    let entries = items.iter().map(|item| (None, item)).chain(keyed);
    out.push(brackets[0]);
    for (place, (key, value)) in entries.enumerate() {
        if out.len() >= limit {
            return;
        }
        out.push_str(if place > 0 { ", " } else { "" });
        out.extend(key.into_iter().flat_map(|key| ["\"", key, "\": "]));
        write_dump(value, limit, out);
    }
    out.push(brackets[1]);
}

/// Gives each key and each scalar to `change`, which says whether it has changed it.
pub fn change_fields(fields: &mut Fields<'_>, change: &mut impl FnMut(&mut Cow<'_, str>) -> bool) {
    for Field { key, value } in fields.iter_mut() {
        change(key);
        change_value(value, change);
    }
}

fn change_value(value: &mut Value<'_>, change: &mut impl FnMut(&mut Cow<'_, str>) -> bool) {
    match value {
        Value::Text(text) => drop(change(text)),
        Value::Literal(literal) => {
            if change(literal) {
                *value = Value::Text(std::mem::take(literal));
            }
        }
        Value::List(items) => items.iter_mut().for_each(|item| change_value(item, change)),
        Value::Map(fields) => change_fields(fields, change),
    }
}

/// `text` with its `secrets` masked, if it has any.
pub fn masked(redactor: &Redactor, text: &str, secrets: &[Secret], findings: &mut Findings<'_>) -> Option<String> {
    (!secrets.is_empty()).then(|| {
        let mut message = Message::whole(text);
        redactor.mask(&mut message, secrets, findings);
        message.text().into_owned()
    })
}
