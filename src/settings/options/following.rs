//! Which files are read, and whether they are followed.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use glob::Pattern;

use crate::input::Shard;

#[derive(Args)]
#[command(next_help_heading = "Following")]
pub struct Following {
    /// Take only share I of N of the files; I counts from 0
    #[arg(long, help_heading = "Reading", value_name = "I/N")]
    pub shard: Option<Shard>,

    /// Follow the files that match each GLOB, through rotations
    #[arg(long)]
    pub follow: bool,

    /// With --follow, keep checkpoints in FILE and resume from them
    #[arg(long, value_name = "FILE")]
    pub state: Option<PathBuf>,

    /// Where to begin in the files that are there at the first start; later ones are read whole
    #[arg(long, value_name = "PLACE", default_value = "start", value_parser = ["start", "end"])]
    pub from: String,

    /// Leave out the files and folders whose name or path matches GLOB; may be repeated
    #[arg(long, value_name = "GLOB", value_parser = glob)]
    pub exclude: Vec<Pattern>,

    /// Begin at the end of a new file that has not been written for this long, such as 12h or 7d
    #[arg(long, value_name = "DURATION", value_parser = age)]
    pub ignore_older: Option<Duration>,
}

fn glob(text: &str) -> Result<Pattern, glob::PatternError> {
    Pattern::new(text.trim_start_matches("./").trim_end_matches('/'))
}

fn age(text: &str) -> Result<Duration, &'static str> {
    let span = text.parse::<jiff::Span>().and_then(|span| span.to_duration(jiff::SpanRelativeTo::days_are_24_hours()));
    let age = span.ok().filter(jiff::SignedDuration::is_positive).ok_or("expected a time such as 30m, 12h or 7d")?;
    Ok(age.unsigned_abs())
}
