//! Which files are read, and whether they are followed.

use std::path::PathBuf;

use clap::Args;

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
}
