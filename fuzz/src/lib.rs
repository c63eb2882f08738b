//! What the fuzz targets share. They drive logstitch through its public interface.

use std::io::{self, Read};

use logstitch::Settings;
use serde_json::Value;

pub fn settings(options: &[&str]) -> Settings {
    let fixed = ["--quiet", "--threads", "1", "--timezone", "UTC", "--date", "2020-03-02"];
    Settings::from_args(fixed.iter().chain(options)).unwrap()
}

pub fn json_lines(log: impl Read, settings: &Settings) -> String {
    let mut json = Vec::new();
    logstitch::convert(log, &mut json, settings).unwrap();
    String::from_utf8(json).unwrap()
}

/// Converts the log, and checks that each line is a JSON object.
pub fn events(log: impl Read, settings: &Settings) -> Vec<Value> {
    let parse =
        |line: &str| Value::Object(serde_json::from_str(line).unwrap_or_else(|error| panic!("{error}: {line}")));
    json_lines(log, settings).split_terminator('\n').map(parse).collect()
}

pub fn without(keys: &[&str], mut events: Vec<Value>) -> Vec<Value> {
    events.iter_mut().for_each(|event| event.as_object_mut().unwrap().retain(|key, _| !keys.contains(&key.as_str())));
    events
}

/// Checks that the size of the reads changes nothing but the time of arrival.
pub fn assert_any_reads_agree(bytes: &[u8], settings: &Settings) {
    let (whole, chopped) = (events(bytes, settings), events(Chopped(bytes), settings));
    assert_eq!(without(&["time"], whole), without(&["time"], chopped));
}

/// The bytes as a log in which nothing is meant for a terminal or marks an encoding.
pub fn plain_text(bytes: &[u8]) -> String {
    let is_kept =
        |&character: &char| matches!(character, '\n' | '\t') || !(character.is_control() || character == '\u{feff}');
    String::from_utf8_lossy(bytes).chars().filter(is_kept).collect()
}

/// A length from 1 to 32 that the bytes themselves choose.
pub fn cut(bytes: &[u8]) -> usize {
    bytes.first().map_or(0, |first| usize::from(first % 32) + 1).min(bytes.len())
}

struct Chopped<'a>(&'a [u8]);

impl Read for Chopped<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = cut(self.0).min(buffer.len());
        self.0.read(&mut buffer[..length])
    }
}
