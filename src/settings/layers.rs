//! Puts flags over the environment over the config file.
//!
//! Each source is read as a [`Layer`] of option names and texts. Once merged they go through the
//! command line's own parser, so a setting means the same wherever it was made.

use std::collections::BTreeMap;
use std::ffi::OsString;

use anyhow::{Result, anyhow, bail};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command};

use super::values;

/// The values of each option that a source sets, by its long name. A switch's is `true` or `false`.
pub type Layer = BTreeMap<String, Vec<OsString>>;

/// Options that ask for something to be done, and so are no settings.
const ACTIONS: [&str; 5] = ["config", "print-config", "completions", "help", "version"];

/// Options whose values add up, so that no flag drops an organisation's rule.
const ADDITIVE: [&str; 7] = ["drop", "redact", "redact-pattern", "redact-personal", "no-redact", "add", "rename"];

/// Options of which only one can hold. A higher source's choice ends a lower one's.
const RIVALS: [&[&str]; 3] = [&["start", "pattern"], &["schema", "template", "pretty"], &["output", "out-dir"]];

/// The options that are settings, with their long names.
pub fn settings(command: &Command) -> impl Iterator<Item = (&str, &Arg)> {
    command.get_arguments().filter_map(|arg| Some((arg.get_long()?, arg))).filter(|(name, _)| !ACTIONS.contains(name))
}

pub fn is_switch(arg: &Arg) -> bool {
    matches!(arg.get_action(), ArgAction::SetTrue)
}

pub fn is_list(arg: &Arg) -> bool {
    matches!(arg.get_action(), ArgAction::Append)
}

/// Whether its values are `KEY=VALUE`, which the config file writes as a table.
pub fn is_table(name: &str) -> bool {
    matches!(name, "add" | "rename")
}

pub fn from_flags(command: &Command, matches: &ArgMatches) -> Layer {
    let given = settings(command)
        .filter(|(_, arg)| matches.value_source(arg.get_id().as_str()) == Some(ValueSource::CommandLine));
    given
        .map(|(name, arg)| {
            (
                name.to_owned(),
                matches.get_raw(arg.get_id().as_str()).into_iter().flatten().map(OsString::from).collect(),
            )
        })
        .collect()
}

/// Other `LOGSTITCH_` variables are let be: Kubernetes sets some for a service of that name.
pub fn from_environment(command: &Command) -> Result<Layer> {
    let mut layer = Layer::new();
    for (name, arg) in settings(command) {
        let variable = format!("LOGSTITCH_{}", name.to_uppercase().replace('-', "_"));
        let Some(value) = std::env::var_os(&variable).filter(|value| !value.is_empty()) else { continue };
        let values = match value.to_string_lossy().to_ascii_lowercase().as_str() {
            "1" | "true" | "yes" | "on" if is_switch(arg) => vec!["true".into()],
            "0" | "false" | "no" | "off" if is_switch(arg) => vec!["false".into()],
            _ if is_switch(arg) => bail!("{variable}: expected true or false"),
            _ if is_table(name) => split_pairs(&value.to_string_lossy()),
            // A regex may hold any other separator.
            _ if name == "drop" => {
                value.to_string_lossy().lines().filter(|rule| !rule.trim().is_empty()).map(OsString::from).collect()
            }
            _ => vec![value],
        };
        values.iter().try_for_each(|value| check(name, arg, value)).map_err(|error| anyhow!("{variable}: {error}"))?;
        layer.insert(name.to_owned(), values);
    }
    Ok(layer)
}

/// `a=1,b=2`. A comma that no `=` follows is part of a value.
fn split_pairs(text: &str) -> Vec<OsString> {
    let mut pairs: Vec<OsString> = Vec::new();
    for piece in text.split(',') {
        match pairs.last_mut().filter(|_| !piece.contains('=')) {
            Some(last) => last.push(format!(",{piece}")),
            None => pairs.push(piece.into()),
        }
    }
    pairs
}

/// Tries one value, so that an error can name the place that it came from.
pub fn check(name: &str, arg: &Arg, value: &OsString) -> Result<()> {
    if !is_switch(arg) {
        let only = Command::new("logstitch").no_binary_name(true).arg(arg.clone());
        only.try_get_matches_from([flag(name, value)]).map_err(|error| anyhow!(one_line(&error)))?;
    }
    Ok(())
}

fn flag(name: &str, value: &OsString) -> OsString {
    let mut flag = OsString::from(format!("--{name}="));
    flag.push(value);
    flag
}

/// Whether the layer sets the option. To turn a switch off is to choose nothing.
fn chooses(layer: &Layer, name: &str) -> bool {
    layer.get(name).is_some_and(|values| !(name == "pretty" && values[..] == ["false"]))
}

/// Whether the layer has chosen a rival of the option, so that its default does not hold.
pub fn is_ousted(layer: &Layer, name: &str) -> bool {
    let rivals = RIVALS.into_iter().filter(|rivals| rivals.contains(&name)).flatten();
    rivals.filter(|&&rival| rival != name).any(|rival| chooses(layer, rival))
}

/// Takes the layers from the lowest.
pub fn merge(layers: [Layer; 3]) -> Result<Layer> {
    let mut merged = Layer::new();
    for layer in layers {
        for rivals in RIVALS {
            match rivals.iter().filter(|name| chooses(&layer, name)).collect::<Vec<_>>()[..] {
                [] => {}
                [_] => merged.retain(|name, _| !rivals.contains(&name.as_str())),
                [one, other, ..] => bail!("--{one} and --{other} cannot be used together; choose one"),
            }
        }
        for (name, values) in layer {
            let (is_additive, is_table) = (ADDITIVE.contains(&name.as_str()), is_table(&name));
            let kept = merged.entry(name).or_default();
            kept.retain(|_| is_additive);
            for value in values {
                let key = |value: &OsString| {
                    value.as_encoded_bytes().split(|&byte| is_table && byte == b'=').next().map(<[u8]>::to_vec)
                };
                kept.retain(|old| key(old) != key(&value));
                kept.push(value);
            }
        }
    }
    check_period(&merged)?;
    Ok(merged)
}

/// Two ages are easily given the wrong way round, and would then drop everything in silence.
fn check_period(layer: &Layer) -> Result<()> {
    let text = |name| layer.get(name)?.last()?.to_str();
    let nanos = |name| {
        let moment = values::moment(text(name)?).ok()?;
        Some(moment.unix_nanos(&values::zone(text("timezone").unwrap_or("local")).ok()?))
    };
    if nanos("since").zip(nanos("until")).is_some_and(|(since, until)| since > until) {
        bail!("--since is later than --until, so no event would be kept; swap them");
    }
    Ok(())
}

pub fn to_flags(command: &Command, layer: &Layer) -> Vec<OsString> {
    let set = settings(command).filter_map(|(name, arg)| Some((name, arg, layer.get(name)?)));
    set.flat_map(|(name, arg, values)| match is_switch(arg) {
        true => values.iter().filter(|&value| value == "true").map(|_| format!("--{name}").into()).collect::<Vec<_>>(),
        // An empty list in the file keeps nothing, where no flag at all keeps everything.
        false if values.is_empty() && is_list(arg) && arg.get_value_delimiter().is_some() => {
            vec![flag(name, &OsString::new())]
        }
        false => values.iter().map(|value| flag(name, value)).collect(),
    })
    .collect()
}

/// clap's error, with its tips and without its usage text.
pub fn one_line(error: &clap::Error) -> String {
    let text = error.render().to_string();
    let lines =
        text.lines().map(str::trim).take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
    let lines: Vec<_> = lines.filter(|line| !line.is_empty() && !line.contains("as a value, use")).collect();
    lines.join("; ").trim_start_matches("error: ").replace(":; ", ": ").replace("; [", " [")
}
