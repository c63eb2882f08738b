//! Where events are written.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use crate::settings::values;

#[derive(Args)]
#[command(next_help_heading = "Writing")]
pub struct Writing {
    /// Write to FILE, compressed if it ends in .gz or .zst; files replace it, a live input appends to it
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Rename the output to FILE.1 when it reaches this size
    #[arg(long, value_name = "SIZE", value_parser = values::size)]
    pub rotate_size: Option<u64>,

    /// How many rotated outputs to keep
    #[arg(long, value_name = "N", default_value = "5")]
    pub rotate_keep: u32,

    /// Convert each file to one of its own under DIR, skipping those done with the same content and settings
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out_dir: Option<PathBuf>,

    /// With --out-dir, convert again what is done
    #[arg(long)]
    pub force: bool,

    /// Serve counts for Prometheus at /metrics, and /healthz, on an address such as 127.0.0.1:9464 or :9464
    #[arg(long, help_heading = "General", value_name = "ADDR", value_parser = address)]
    pub metrics: Option<String>,
}

/// With no host, it is every interface.
fn address(text: &str) -> Result<String, &'static str> {
    match text.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()) {
        Some(("", port)) => Ok(format!("0.0.0.0:{port}")),
        Some(_) => Ok(text.to_owned()),
        None => Err("expected HOST:PORT, such as 127.0.0.1:9464, or :PORT for every interface"),
    }
}
