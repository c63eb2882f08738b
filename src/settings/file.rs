//! The config file: TOML whose keys are the options' long names.
//!
//! ```toml
//! min_level = "info"
//! redact = ["iban"]
//!
//! [add]
//! service = "${APP_NAME}"
//! ```

use std::ffi::OsString;
use std::fmt::{Display, Write};
use std::fs;
use std::path::Path;

use anyhow::{Context, Error, Result, anyhow, bail};
use clap::{Arg, Command};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::layers::{self, Layer};
use crate::decode;
use crate::notice::nearest;
use crate::transform::types::Rule;

type Value<'a> = Spanned<DeValue<'a>>;

#[derive(Default)]
pub struct Config {
    pub layer: Layer,
    pub types: Vec<Rule>,
}

/// A small text file, as any editor may have saved it.
pub fn read_text(path: &Path) -> Result<String> {
    Ok(decode::whole_text(&fs::read(path).with_context(|| format!("{}: cannot be read", path.display()))?))
}

pub fn read(path: &Path, command: &Command) -> Result<Config> {
    let text = read_text(path)?;
    let file = File { path, text: &text };
    let table = DeTable::parse(&text)
        .map_err(|error| file.error(error.span().map_or(0, |span| span.start), error.message()))?;
    let mut config = Config::default();
    for (key, value) in table.get_ref() {
        let name = key.get_ref().replace('_', "-");
        match layers::settings(command).find(|(known, _)| *known == name) {
            Some(_) if config.layer.contains_key(&name) => {
                return Err(
                    file.error(key.span().start, format_args!("\"{key}\" is set twice, in two spellings; keep one"))
                );
            }
            Some((_, arg)) => {
                let values = file.values(&name, arg, value)?;
                for text in &values {
                    layers::check(&name, arg, text)
                        .map_err(|error| file.error(value.span().start, format_args!("{key}: {error}")))?;
                }
                config.layer.insert(name, values);
            }
            None if name == "types" => {
                config.types = file
                    .table("types", value)?
                    .iter()
                    .map(|(name, rule)| file.rule(name.get_ref(), rule))
                    .collect::<Result<_>>()?
            }
            None => {
                let known = nearest(&name, layers::settings(command).map(|(name, _)| name).chain(["types"]));
                let known = if key.get_ref().contains('-') { known.to_owned() } else { known.replace('-', "_") };
                return Err(
                    file.error(key.span().start, format_args!("unknown key \"{key}\"; the nearest is \"{known}\""))
                );
            }
        }
    }
    Ok(config)
}

struct File<'a> {
    path: &'a Path,
    text: &'a str,
}

impl File<'_> {
    fn error(&self, at: usize, message: impl Display) -> Error {
        let line = 1 + self.text.bytes().take(at).filter(|&byte| byte == b'\n').count();
        anyhow!("{}:{line}: {message}", self.path.display())
    }

    fn wrong_type(&self, name: &str, value: &Value<'_>, expected: &str) -> Error {
        self.error(
            value.span().start,
            format_args!("\"{}\" takes {expected}, not this {}", name.replace('-', "_"), value.get_ref().type_str()),
        )
    }

    fn values(&self, name: &str, arg: &Arg, value: &Value<'_>) -> Result<Vec<OsString>> {
        let is_number = matches!(arg.get_value_names(), Some([unit]) if unit == "N" || unit == "SIZE");
        let texts = match value.get_ref() {
            DeValue::Boolean(switch) if layers::is_switch(arg) => vec![switch.to_string()],
            _ if layers::is_switch(arg) => return Err(self.wrong_type(name, value, "true or false")),
            DeValue::Table(pairs) if layers::is_table(name) => self.pairs(name, pairs, "")?,
            _ if layers::is_list(arg) => self.strings(name, value)?,
            DeValue::Integer(number) if is_number => vec![
                u64::from_str_radix(number.as_str(), number.radix())
                    .map_or_else(|_| number.to_string(), |number| number.to_string()),
            ],
            DeValue::Datetime(date) if matches!(name, "date" | "since" | "until") => vec![date.to_string()],
            _ => vec![self.string(name, value)?],
        };
        Ok(texts.into_iter().map(OsString::from).collect())
    }

    /// TOML reads `service.name = "…"` as a table, and here it is one dotted key.
    fn pairs(&self, name: &str, table: &DeTable<'_>, prefix: &str) -> Result<Vec<String>> {
        let mut pairs = Vec::new();
        for (key, value) in table {
            match value.get_ref() {
                DeValue::Table(inner) => pairs.extend(self.pairs(name, inner, &format!("{prefix}{key}."))?),
                DeValue::Integer(_) | DeValue::Float(_) | DeValue::Boolean(_) if name == "add" => {
                    pairs.push(format!("{prefix}{key}={}", &self.text[value.span()]))
                }
                _ => pairs.push(format!("{prefix}{key}={}", self.string(key.get_ref(), value)?)),
            }
        }
        Ok(pairs)
    }

    fn string(&self, name: &str, value: &Value<'_>) -> Result<String> {
        let text = value.get_ref().as_str().ok_or_else(|| self.wrong_type(name, value, "a string"))?;
        expand(text).map_err(|error| self.error(value.span().start, error))
    }

    fn strings(&self, name: &str, value: &Value<'_>) -> Result<Vec<String>> {
        match value.get_ref() {
            DeValue::Array(items) => items.iter().map(|item| self.string(name, item)).collect(),
            DeValue::String(_) => Ok(vec![self.string(name, value)?]),
            _ => Err(self.wrong_type(name, value, "a list of strings")),
        }
    }

    fn table<'v, 't>(&self, name: &str, value: &'v Value<'t>) -> Result<&'v DeTable<'t>> {
        value.get_ref().as_table().ok_or_else(|| self.wrong_type(name, value, "a table"))
    }

    fn rule(&self, name: &str, table: &Value<'_>) -> Result<Rule> {
        let mut rule = Rule { name: name.trim_start_matches("Elixir.").to_owned(), ..Rule::default() };
        for (key, value) in self.table(name, table)? {
            match &**key.get_ref() {
                "as" => rule.prefix = Some(self.string("as", value)?),
                "keep" => rule.keep = self.strings("keep", value)?,
                "ignore" => {
                    rule.ignore =
                        value.get_ref().as_bool().ok_or_else(|| self.wrong_type("ignore", value, "true or false"))?
                }
                part if value.get_ref().is_table() => {
                    return Err(self.error(
                        key.span().start,
                        format_args!("a type's name needs quotes: [types.\"{name}.{part}\"]"),
                    ));
                }
                other => {
                    return Err(self.error(
                        key.span().start,
                        format_args!(
                            "unknown key \"{other}\"; the nearest is \"{}\"",
                            nearest(other, ["as", "keep", "ignore"].into_iter())
                        ),
                    ));
                }
            }
        }
        Ok(rule)
    }
}

/// Fills in `${NAME}` and `${NAME:-default}`. `$${` stands for `${`.
fn expand(mut text: &str) -> Result<String> {
    let mut out = String::new();
    while let Some((before, after)) = text.split_once("${") {
        out += before;
        if before.ends_with('$') {
            out.push('{');
            text = after;
            continue;
        }
        let (reference, after) =
            after.split_once('}').context("a ${ has no closing brace; write $${ for the two characters")?;
        let (name, default) =
            reference.split_once(":-").map_or((reference, None), |(name, default)| (name, Some(default)));
        match (std::env::var(name).ok().filter(|value| !value.is_empty() || default.is_none()), default) {
            (Some(value), _) => out += &value,
            (None, Some(default)) => out += default,
            (None, None) => bail!("the variable {name} is not set; set it, or write ${{{name}:-default}}"),
        }
        text = after;
    }
    Ok(out + text)
}

/// The settings in force, as a file that gives the same ones.
pub fn print(command: &Command, config: &Config) -> String {
    let quoted = |text: &str| toml::Value::from(text.replace("${", "$${")).to_string();
    let key = |key: &str| {
        if key.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
            key.to_owned()
        } else {
            serde_json::Value::from(key).to_string()
        }
    };
    let list = |texts: &[String]| format!("[{}]", texts.iter().map(|text| quoted(text)).collect::<Vec<_>>().join(", "));
    let (mut out, mut tables) = (String::new(), String::new());
    for (name, arg) in layers::settings(command).filter(|(name, _)| !layers::is_ousted(&config.layer, name)) {
        let defaults = || arg.get_default_values().iter().map(|value| value.to_string_lossy().into_owned()).collect();
        let values: Vec<String> = config
            .layer
            .get(name)
            .map_or_else(defaults, |values| values.iter().map(|value| value.to_string_lossy().into_owned()).collect());
        let value = match values.last() {
            last if layers::is_switch(arg) => last.map_or("false", String::as_str).to_owned(),
            Some(_) if layers::is_table(name) => {
                tables += &format!("\n[{name}]\n");
                tables.extend(
                    values
                        .iter()
                        .filter_map(|pair| pair.split_once('='))
                        .map(|(name, value)| format!("{} = {}\n", key(name), quoted(value))),
                );
                continue;
            }
            _ if layers::is_list(arg) && !layers::is_table(name) => list(&values),
            Some(number) if matches!(arg.get_value_names(), Some([unit]) if unit == "N") => {
                number.parse().map_or(0, |number: u64| number).to_string()
            }
            Some(text) => quoted(text),
            None => continue,
        };
        let _ = writeln!(out, "{} = {value}", name.replace('-', "_"));
    }
    for Rule { name, prefix, keep, ignore } in &config.types {
        let prefix = prefix.as_ref().map(|prefix| format!("as = {}\n", quoted(prefix))).unwrap_or_default();
        tables += &format!("\n[types.{}]\n{prefix}keep = {}\nignore = {ignore}\n", key(name), list(keep));
    }
    out + &tables
}
