//! One value for all the settings that shape the events, by which `--out-dir` knows that they have changed.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::settings::file::{self, Config};

/// The options that say what is read and where it goes, and leave each event as it is.
#[rustfmt::skip]
const NEUTRAL: [&str; 16] = [
    "shard", "follow", "state", "from", "exclude", "ignore-older", "flush-after", "output", "rotate-size", "rotate-keep",
    "out-dir", "force", "threads", "stats", "metrics", "quiet",
];

/// The options that name a file, whose content counts in place of its name.
const FILES: [&str; 2] = ["template", "hash-key-file"];

pub fn of(config: &Config) -> String {
    let mut layer = config.layer.clone();
    layer.retain(|name, _| !NEUTRAL.contains(&name.as_str()));
    let mut digest = Sha256::new();
    for name in FILES {
        // A pipe has been read already, and must not be opened again.
        if let Some(path) = layer.get(name).and_then(|paths| paths.last()).map(Path::new).filter(|path| path.is_file())
        {
            digest.update(Sha256::digest(fs::read(path).unwrap_or_default()));
            layer.remove(name);
        }
    }
    if !layer.contains_key("timezone") {
        digest.update(format!("{:?}", jiff::tz::TimeZone::system().iana_name()));
    }
    // Leaving the defaults out keeps the value when a later release adds an option.
    let command = crate::settings::command();
    let defaults = file::print(&command, &Config::default());
    let defaults: HashSet<_> = defaults.lines().collect();
    let text = file::print(&command, &Config { layer, types: config.types.clone() });
    text.split_inclusive('\n').filter(|line| !defaults.contains(line.trim_end())).for_each(|line| digest.update(line));
    digest.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}
