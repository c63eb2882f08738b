//! The password of a login that has no key: on a command line, in a tuple, in SQL.

use super::super::{harmless, value};
use super::{login_password, real_password};
use crate::text::{self, Cursor, Span, is_one_of};

/// The words after the program that starts at `at`, up to the next command.
fn arguments(text: &str, at: usize) -> impl Iterator<Item = &str> {
    let line = text::split_line(text::head(Cursor::at(text, at).rest(), 256)).0;
    line.split_ascii_whitespace().skip(1).take_while(|word| !matches!(*word, "&&" | "|" | ";" | "||"))
}

/// All of an argument, without its quotes. The stretch of `text` that it was found in may have cut it short.
fn whole<'a>(text: &'a str, argument: &str) -> &'a str {
    let mut cursor = Cursor::at(text, Span::within(text, argument).start());
    cursor.take_while(|byte| !byte.is_ascii_whitespace()).trim_matches(['"', '\'', '\\'])
}

/// `mysql -u ann -p…`
pub fn mysql(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    let mut program = Cursor::new(text::head(text.get(at..)?, 32));
    program.span_while(|byte| byte.is_ascii_alphabetic());
    (program.spaces() > 0 && program.peek() == b'-').then_some(())?;
    real_password(text, whole(text, arguments(text, at).find_map(|word| word.strip_prefix("-p"))?))
}

/// `redis-cli -a …`, `sshpass -p …`
pub fn option(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    let option = if Cursor::at(text, at).sees("redis") { "-a" } else { "-p" };
    // What follows `ssh` is its own, and its `-p` is a port.
    let mut words = arguments(text, at).take_while(|word| !matches!(*word, "ssh" | "scp" | "rsync"));
    words.find(|word| *word == option)?;
    real_password(text, whole(text, words.next()?))
}

/// `curl -u ann:…`
pub fn curl(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    let mut words = text::head(text.get(at..)?, 512).split_ascii_whitespace();
    words.find(|word| matches!(*word, "-u" | "--user"))?;
    login_password(text, whole(text, words.next()?))
}

/// Kafka's `{:plain, "ann", "…"}` on the BEAM.
pub fn sasl(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    let opener = text::head(text, at).trim_end_matches(':').strip_suffix('{')?.len();
    let near = text::head(text, opener + 512);
    let [_, user, password] = text::split_items(&mut Cursor::at(near, opener))[..] else { return None };
    let string = |item: Span| value::string(&mut Cursor::at(text, item.start()));
    string(user).and(string(password)).and_then(|password| real_password(text, password.of(text)))
}

/// `IDENTIFIED BY '…'`, `IDENTIFIED WITH plugin BY '…'`
pub fn identified_by(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    let line = text::head(text.get(at..)?, 64);
    let quote = line.find('\'')?;
    let words: Vec<_> = text::head(line, quote).split_ascii_whitespace().collect();
    let is_clause =
        matches!(words[..], [_, by] | [_, _, _, by] if is_one_of(by, &["BY"])) && line.starts_with("IDENTIFIED");
    let password = value::string(&mut Cursor::at(text, at + quote)).filter(|_| is_clause)?;
    (!harmless::is_placeholder(password.of(text))).then_some(password)
}
