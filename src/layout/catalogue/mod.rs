//! The default layouts of well-known programs. Each is a row in one of the files beside this one:
//!
//! ```toml
//! [tomcat]
//! about = "Tomcat"
//! patterns = ['<time:%d-%b-%Y %T.%3f> <level:upper> [<thread>] <logger:class> <message>']
//! samples = [
//!   '02-Mar-2026 09:14:07.120 INFO [main] org.apache.Catalina.start Up',
//!   '2026-03-02 09:14:07.120 | info | thread=main | logger=org.apache.Catalina.start | Up',
//! ]
//! ```

#[cfg(test)]
mod tests;

use std::sync::{Arc, LazyLock};

use anyhow::{Context, Result};
use serde::Deserialize;

use super::header::{Body, Header, Part};
use super::pattern::Pattern;
use super::sieve::Sieve;
use super::{Layout, Repeats, Source};

/// Each file, under its heading in the docs.
const FILES: [(&str, &str); 12] = [
    ("Elixir and Erlang", include_str!("beam.toml")),
    ("The JVM's loggers", include_str!("jvm.toml")),
    ("The JVM's servers and tools", include_str!("jvm-servers.toml")),
    ("Python", include_str!("python.toml")),
    ("Node, Ruby, PHP and .NET", include_str!("scripting.toml")),
    ("Go, Rust, C and C++", include_str!("compiled.toml")),
    ("Web servers and proxies", include_str!("web.toml")),
    ("Databases", include_str!("databases.toml")),
    ("Brokers, search engines and data processing", include_str!("data.toml")),
    ("Cluster and monitoring tools", include_str!("cluster.toml")),
    ("System and network services", include_str!("systems.toml")),
    ("Structured lines", include_str!("structured.toml")),
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Row {
    patterns: Vec<String>,
    #[serde(default)]
    also: Vec<String>,
    #[serde(default)]
    sequels: Vec<String>,
    #[serde(default)]
    common: bool,
    body: Option<Body>,
    #[serde(default)]
    repeats: Repeats,
    #[serde(default)]
    omits_time: bool,
    #[cfg_attr(not(test), expect(dead_code, reason = "only the docs have it"))]
    about: String,
    /// Each line, and after it what is read from it.
    #[cfg_attr(not(test), expect(dead_code, reason = "only the tests read them"))]
    samples: Vec<String>,
}

static LAYOUTS: LazyLock<Vec<Arc<Layout>>> = LazyLock::new(|| {
    let layouts =
        FILES.iter().flat_map(|(_, file)| rows(file)).map(|(name, row)| row.layout(&name).context(name).map(Arc::new));
    layouts.collect::<Result<_>>().expect("the catalogue is tested")
});

fn rows(file: &str) -> std::collections::BTreeMap<String, Row> {
    toml::from_str(file).expect("the catalogue is tested")
}

impl Row {
    fn layout(&self, name: &str) -> Result<Layout> {
        let parse = |patterns: &[String]| patterns.iter().map(|pattern| Pattern::parse(pattern)).collect::<Result<_>>();
        Ok(Layout {
            source: Source::Catalogue { name: name.to_owned(), is_common: self.common },
            patterns: parse(&self.patterns)?,
            also: parse(&self.also)?,
            sequels: parse(&self.sequels)?,
            body: self.body.unwrap_or(Body::Text),
            repeats: self.repeats,
            omits_time: self.omits_time,
        })
    }
}

/// The row that a line belongs to: a program's own if there is one, or else the common one that explains most of it.
pub fn find(line: &str, parts: &mut Vec<Part>) -> Option<(&'static Arc<Layout>, Header)> {
    static SIEVE: LazyLock<Sieve> = LazyLock::new(|| Sieve::new(LAYOUTS.iter().map(|layout| &**layout)));
    let admitted = SIEVE.admitted(line).map(|index| &LAYOUTS[index]);
    let matches = admitted.filter_map(|layout| Some((layout, layout.read(line, false, parts)?)));
    matches.max_by_key(|(layout, header)| (layout.is_specific(), header.end))
}

pub fn with_pattern(text: &str) -> Option<&'static Arc<Layout>> {
    LAYOUTS.iter().find(|layout| layout.patterns.iter().any(|pattern| pattern.text() == text))
}
