//! The user's own shape: a JSON document whose strings refer to the basic schema's fields.
//!
//! ```json
//! {"at": "${time}", "text": "[${severity}] ${message}", "kind": "${error.type}", "...": "${metadata}"}
//! ```

use anyhow::{Context as _, Result, bail};

use super::json::Json;
use super::schema::basic;
use crate::event::{Event, Field, Fields, Value, clash};

/// The key whose value's members are put in its place.
const SPREAD: &str = "...";

pub struct Template(Node);

enum Node {
    /// A number, a boolean or null.
    Literal(String),
    /// A string that is one reference, and takes its field's type.
    Reference(String),
    Text(Vec<Piece>),
    Array(Vec<Node>),
    Object(Vec<(String, Node)>),
}

enum Piece {
    Fixed(String),
    Reference(String),
}

impl Template {
    pub fn parse(source: &str) -> Result<Self> {
        let document: serde_json::Value = serde_json::from_str(source).context("it is not JSON")?;
        if !document.is_object() {
            bail!("it must be one JSON object");
        }
        Node::new(document).map(Self)
    }

    pub(super) fn write(&self, event: &Event<'_>, out: &mut Vec<u8>) {
        self.0.fill(&super::as_basic(event)).write(out);
    }
}

impl Node {
    fn new(value: serde_json::Value) -> Result<Self> {
        use serde_json::Value as Json;
        Ok(match value {
            Json::String(text) => {
                let mut pieces = pieces(&text)?;
                match &mut pieces[..] {
                    [Piece::Reference(path)] => Self::Reference(std::mem::take(path)),
                    _ => Self::Text(pieces),
                }
            }
            Json::Array(items) => Self::Array(items.into_iter().map(Self::new).collect::<Result<_>>()?),
            Json::Object(members) => {
                let members: Vec<_> =
                    members.into_iter().map(|(key, value)| Ok((key, Self::new(value)?))).collect::<Result<_>>()?;
                let is_spreadable = |node: &Self| matches!(node, Self::Reference(path) if may_be_object(path));
                if members.iter().any(|(key, node)| key == SPREAD && !is_spreadable(node)) {
                    bail!("\"{SPREAD}\" takes one reference to an object, such as \"${{metadata}}\"");
                }
                Self::Object(members)
            }
            other => Self::Literal(other.to_string()),
        })
    }

    fn fill<'a>(&'a self, event: &Fields<'a>) -> Option<Value<'a>> {
        Some(match self {
            Self::Literal(literal) => Value::Literal(literal.into()),
            Self::Reference(path) => event.at(path)?.clone(),
            Self::Text(pieces) => {
                let mut text = Vec::new();
                for piece in pieces {
                    match piece {
                        Piece::Fixed(fixed) => text.extend(fixed.bytes()),
                        Piece::Reference(path) => match event.at(path) {
                            Some(Value::Text(value)) => text.extend(value.bytes()),
                            other => other.write(&mut text),
                        },
                    }
                }
                Value::text(String::from_utf8_lossy(&text).into_owned())
            }
            Self::Array(items) => Value::List(items.iter().filter_map(|item| item.fill(event)).collect()),
            Self::Object(members) => Value::Map(fill_object(members, event)),
        })
    }
}

fn may_be_object(path: &str) -> bool {
    path.starts_with("metadata") || basic::fields().any(|field| field.starts_with(&format!("{path}.")))
}

fn fill_object<'a>(members: &'a [(String, Node)], event: &Fields<'a>) -> Fields<'a> {
    let (mut fields, mut spread) = (Fields::default(), Fields::default());
    for (key, node) in members {
        match node.fill(event) {
            Some(Value::Map(members)) if key == SPREAD => spread = members,
            // An object whose every field is missing is missing too.
            Some(Value::Map(inner))
                if inner.is_empty() && matches!(node, Node::Object(members) if !members.is_empty()) => {}
            Some(value) if key != SPREAD => fields.add(key.as_str(), value),
            _ => {}
        }
    }
    let own = fields.len();
    // The template's keys are reserved, also in an event that leaves one out.
    let is_reserved = |key: &str| members.iter().any(|(own, _)| own.split('.').next() == key.split('.').next());
    let moved = |Field { key, value }| Field {
        key: if is_reserved(&key) { format!("metadata_{key}").into() } else { key },
        value,
    };
    fields.extend(spread.into_iter().map(moved));
    if fields.len() > own {
        clash::make_safe(&mut fields);
    }
    fields
}

fn pieces(mut text: &str) -> Result<Vec<Piece>> {
    let mut pieces = Vec::new();
    while let Some((before, after)) = text.split_once("${") {
        if let Some(before) = before.strip_suffix('$') {
            pieces.push(Piece::Fixed(format!("{before}${{")));
            text = after;
            continue;
        }
        let (path, after) = after.split_once('}').with_context(|| format!("\"${{{after}\" has no closing brace"))?;
        super::check_path(path)?;
        pieces.extend((!before.is_empty()).then(|| Piece::Fixed(before.to_owned())));
        pieces.push(Piece::Reference(path.to_owned()));
        text = after;
    }
    pieces.extend((!text.is_empty()).then(|| Piece::Fixed(text.to_owned())));
    Ok(pieces)
}
