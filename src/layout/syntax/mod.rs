//! Translates the format string of the user's own logger into a [`pattern`](super::pattern).

mod elixir;

use anyhow::{Result, bail};

use super::header::Body;

/// The pattern, and how the messages under it are read.
pub fn translate(format: &str) -> Result<(String, Body)> {
    if format.contains("<message>") {
        return Ok((format.to_owned(), Body::Text));
    }
    if format.contains("$message") {
        return Ok((elixir::translate(format)?, Body::Beam));
    }
    bail!("the format has no $message")
}
