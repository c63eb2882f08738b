//! The least that any tool must do: wrap each line as `{"message":…}`.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::AsFd;

use anyhow::Result;

pub fn run() -> Result<()> {
    let mut input = File::from(io::stdin().as_fd().try_clone_to_owned()?);
    let mut output = File::from(io::stdout().as_fd().try_clone_to_owned()?);
    let (mut buffer, mut filled, mut json) = (vec![0; 128 << 10], 0, Vec::new());
    loop {
        let length = input.read(&mut buffer[filled..])?;
        filled += length;
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', &buffer[..filled]).chain((length == 0).then_some(filled)) {
            let line = &buffer[start..end];
            json.extend_from_slice(b"{\"message\":");
            match str::from_utf8(line) {
                Ok(text) => serde_json::to_writer(&mut json, text)?,
                Err(_) => serde_json::to_writer(&mut json, &String::from_utf8_lossy(line))?,
            }
            json.extend_from_slice(b"}\n");
            start = end + 1;
        }
        output.write_all(&json)?;
        json.clear();
        if length == 0 {
            return Ok(());
        }
        buffer.copy_within(start..filled, 0);
        filled -= start;
        buffer.resize(buffer.len().max(filled * 2), 0);
    }
}
