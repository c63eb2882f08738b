//! The variables in a pattern of Spring, logback or log4j: `${LOG_LEVEL_PATTERN:-%5p} ${PID:- } ${sys:app}`.

use anyhow::{Result, ensure};

use crate::text::Cursor;

/// Where log4j looks a name up.
const LOOKUPS: [&str; 11] =
    ["sys:", "env:", "ctx:", "map:", "main:", "spring:", "web:", "docker:", "k8s:", "java:", "bundle:"];
const MAX_DEPTH: usize = 8;

/// Puts its default in the place of each variable that holds a piece of pattern. Any other is a value that only the
/// application knows, and becomes a field.
pub fn expand(format: &str) -> Result<String> {
    expand_within(&format.replace("$${", "${"), 0)
}

fn expand_within(format: &str, depth: usize) -> Result<String> {
    ensure!(depth <= MAX_DEPTH, "variables lie too deep in one another");
    let (mut rest, mut expanded) = (format, String::new());
    while let Some(at) = rest.find("${") {
        let mut cursor = Cursor::at(rest, at + 1);
        let inside = super::logback::enclosed(&mut cursor, b'{', b'}')?;
        let inside = LOOKUPS.iter().find_map(|lookup| inside.strip_prefix(lookup)).unwrap_or(inside);
        let (name, default) = inside
            .split_once(':')
            .map_or((inside, None), |(name, default)| (name, Some(default.strip_prefix('-').unwrap_or(default))));
        let holds_pattern = ["PATTERN", "FORMAT", "CONVERSION"].iter().any(|word| name.to_uppercase().contains(word));
        expanded += &rest[..at];
        expanded += &match default {
            _ if name == "PID" => "%pid{}".to_owned(),
            _ if name == "LOGGED_APPLICATION_NAME" => "%applicationName{}".to_owned(),
            _ if name == "LOG_CORRELATION_PATTERN" && default.is_none_or(str::is_empty) => {
                "%correlationId{}".to_owned()
            }
            Some(default) if holds_pattern || default.contains('%') => expand_within(default, depth + 1)?,
            None if name == "LOG_EXCEPTION_CONVERSION_WORD" => String::new(),
            _ => {
                ensure!(!holds_pattern, "${{{name}}} has no default, so put its value in its place");
                format!("%property{{{name}}}")
            }
        };
        rest = cursor.rest();
    }
    Ok(expanded + rest)
}
