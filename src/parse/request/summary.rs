//! Lines that sum up a request in a server's own layout:
//!
//! ```text
//! GET /cart 200 3.069 ms - 512
//! [GIN] 2026/03/02 - 09:14:07 | 200 |  3.069ms |  192.0.2.14 | GET  "/cart"
//! Request finished HTTP/1.1 GET http://shop/cart - 200 512 text/html 3.0690ms
//! ```

use std::sync::LazyLock;

use aho_corasick::AhoCorasick;

use super::line;
use super::slots::Slots;
use crate::parse::query::template::Table;
use crate::text::{self, Cursor, Span};

/// Templates of the line from some word on. The more a row spells out, the earlier it stands.
///
/// Only a server's own wording takes a `{url}`. Anywhere else, a whole URL is a call that the program made.
const FORMATS: &[&str] = &[
    // HAProxy, whose fifth timer is the total, and Amazon's load balancers
    "{ip} [{*}] {_} {_} {*}/{*}/{*}/{*}/{ms} {status} {bytes} {*}\"{method} {url}{?} {protocol}",
    "{ip} [{*}] {_} {_} {*}/{*}/{*}/{*}/+{ms} {status} +{bytes} {*}\"{method} {url}{?} {protocol}",
    "{_} {_} {_} {ip} {_} {_} {seconds} {_} {status} {_} {#} {bytes} \"{method} {url} {protocol}\"{?} {agent}",
    "{ip} {_} {_} {seconds} {_} {status} {_} {#} {bytes} \"{method} {url} {protocol}\"{?} {agent}",
    // Squid
    "{ms} {ip} {*}/{status} {bytes} {method} {url}",
    // IIS: every field, the default ones, and the default ones without a referer or with more after them
    "{method} {path} {_} {#} {_} {ip} {protocol} {bare_agent} {_} {bare_referer} {_} {status} {#} {#} {bytes} {#} {ms}$",
    "{method} {path} {_} {#} {_} {ip} {bare_agent} {bare_referer} {status} {#} {#} {ms}$",
    "{method} {path} {_} {#} {_} {ip} {bare_agent} {status} {#} {#} {ms}$",
    "{method} {path} {_} {#} {_} {ip} {bare_agent} {bare_referer} {status} {#} {#}",
    // ASP.NET Core, and Serilog's middleware for it
    "Request finished {protocol} {method} {url} - {status} {?}{last_duration}",
    "Request finished {protocol} {method} {url} {_} {_} - {status} {?}{last_duration}",
    "Request finished in {duration} {status}",
    "{method} {path} responded {status} in {duration}",
    // uWSGI, Tornado, Channels and Sanic
    "{ip} ({*}) {*} [{*}] {method} {path} => generated {bytes} bytes in {duration}{*}({protocol} {status})",
    "{status} {method} {path} ({*}@{ip}) {duration}",
    "{status} {method} {path} ({ip}) {duration}",
    "{method} {path} {status} [{seconds}, {ip}",
    "{ip} {method} {url} {status} {bytes} {duration}",
    // Gin, Fiber, Negroni and Gitea
    "{status} | {duration} | {ip} |~{method}~{path}",
    "{status} - {duration} {method} {path}",
    "{status} | {duration} | {_} | {method} {path}",
    "completed {method} {path} for {ip}, {status} in {duration}",
    // PHP's and Symfony's own servers, Ktor, CouchDB and Strapi
    "{ip} [{status}]: {method} {path}",
    "[{ip}]:{#} [{status}]: {method} {path}",
    "{method} ({status}) {path}",
    "{status}: {method} - {path}{?} in {duration}",
    "{ip} {_} {method} {path} {status} ok {ms}$",
    "{method} {path} ({duration}) {status}",
    // morgan's `short` and `tiny`
    "{ip} {_} {method} {path} {protocol} {status} {bytes} - {duration}",
    "{method} {path} {status} {bytes} - {duration}",
    // morgan's `dev`, Koa, Hono, Next.js, and the middleware that programs write for themselves
    "{method} {path}~{status}~{duration}{?} - {bytes}$",
    "xxx {method} {path} {status} {duration}",
    "{method} {path}~{status}~in {duration}",
    "{method} {path}~{status}~took {duration}",
    "{method} {path} {protocol}~{status}{?}~{duration}",
    "{method} {path}~{duration}~{status}~$",
    "{method} {path} {status} {bytes} - ",
    "{method} {path}~{status}~$",
    "{status} {method} {path}~{duration}",
];

/// A format may start at this many of a line's words.
const MAX_STARTS: usize = 20;

/// Reads the `message` that ends a record's first `line`.
///
/// A format may start in the header, which may have taken an address or a status for its own. In the
/// message it may follow tags, times and arrows, but no word of a sentence.
pub fn read<'a>(line: &'a str, message: &'a str) -> Option<Slots<'a>> {
    static CUES: LazyLock<AhoCorasick> =
        LazyLock::new(|| text::finder(line::METHODS.into_iter().chain(["Request finished "])));
    static TABLE: LazyLock<Table> = LazyLock::new(|| Table::new(FORMATS.iter().copied()));
    let start = Span::within(line, message).start();
    let last_cue = start + CUES.find_iter(message).last()?.start();
    let mut cursor = Cursor::new(line);
    for _ in 0..MAX_STARTS {
        cursor.span_while(|byte| text::is_space(byte) || byte == b'|');
        (cursor.position() <= last_cue).then_some(())?;
        if let Some(fit) = TABLE.fits(cursor, &Slots::default()).next() {
            return Some(fit.slots);
        }
        let at = cursor.position();
        if cursor.peek() != b'[' || cursor.attempt(|group| group.bracketed().then_some(())).is_none() {
            let word = cursor.token().of(line);
            (at < start || !is_plain(word)).then_some(())?;
        }
        // The header may end inside a word, as in `INFO:access:GET`.
        if at < start && start < cursor.position() {
            cursor = Cursor::at(line, start);
        }
    }
    None
}

fn is_plain(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_alphabetic()) && !word.bytes().all(|byte| byte.is_ascii_uppercase())
}
