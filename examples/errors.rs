//! Uses logstitch as a library, to count a log's exceptions by their fingerprints:
//!
//! ```sh
//! cargo run --example errors < fixtures/corpus/phoenix-prod.log
//! ```

use std::collections::BTreeMap;
use std::error::Error;

use logstitch::Settings;
use serde_json::{Deserializer, Value};

fn main() -> Result<(), Box<dyn Error>> {
    // The settings are the command's own options.
    let settings = Settings::from_args(["--min-level", "error", "--quiet"])?;
    let mut json = Vec::new();
    logstitch::convert(std::io::stdin(), &mut json, &settings)?;

    let mut counts = BTreeMap::new();
    for event in Deserializer::from_slice(&json).into_iter::<Value>() {
        let error = &event?["error"];
        if let Some((kind, fingerprint)) = error["type"].as_str().zip(error["fingerprint"].as_str()) {
            *counts.entry(format!("{fingerprint} {kind}")).or_insert(0) += 1;
        }
    }
    for (exception, count) in counts {
        println!("{count:5} {exception}");
    }
    Ok(())
}
