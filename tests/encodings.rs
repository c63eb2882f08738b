//! Encodings, line ends, compression and terminal codes.

use std::fs;
use std::io::Read;

use crate::harness::{Scratch, assert_same, convert, finish, gzip, logs, logstitch, messages, without_arrival_times};

#[test]
fn every_fixture_gives_the_same_events_in_every_encoding_and_line_end() {
    for log in logs() {
        let text = fs::read_to_string(&log).unwrap().replace('\r', "");
        let marked = format!("\u{feff}{text}");
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        let forms = [
            ("UTF-8 with a mark", marked.clone().into_bytes()),
            ("UTF-16LE", utf16(&text, u16::to_le_bytes)),
            ("UTF-16BE", utf16(&text, u16::to_be_bytes)),
            ("UTF-16LE with a mark", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
            ("UTF-16BE with a mark", utf16(&marked, u16::to_be_bytes)),
            ("CRLF", text.replace('\n', "\r\n").into_bytes()),
            ("CR", text.replace('\n', "\r").into_bytes()),
        ];
        let wanted = without_arrival_times(convert(&["--origin"], &text));
        for (name, bytes) in forms {
            assert_same(&without_arrival_times(convert(&["--origin"], bytes)), &wanted, (&log, name));
        }
    }
}

#[test]
fn every_fixture_gives_the_same_events_in_every_compression() {
    let all = |mut encoder: Box<dyn Read + '_>| {
        let mut packed = Vec::new();
        encoder.read_to_end(&mut packed).map(|_| packed).unwrap()
    };
    for log in logs() {
        let text = fs::read(&log).unwrap();
        let (start, end) = text.split_at(text.len() / 2);
        let forms = [
            [gzip(start), gzip(end)].concat(),
            zstd::encode_all(&text[..], 1).unwrap(),
            all(Box::new(bzip2::read::BzEncoder::new(&text[..], bzip2::Compression::fast()))),
            all(Box::new(liblzma::read::XzEncoder::new(&text[..], 0))),
        ];
        let wanted = without_arrival_times(convert(&[], &text));
        for (codec, bytes) in forms.iter().enumerate() {
            // A stall of this machine must not be taken for the log's silence.
            let run = finish(&mut logstitch(&["--date", "2026-03-02", "--flush-after", "1h"]), bytes);
            assert_same(&without_arrival_times(run.events()), &wanted, (&log, codec));
        }
    }
}

#[test]
fn a_line_that_is_not_utf8_is_windows_1252_unless_it_is_damaged_utf8() {
    assert_eq!(messages(&convert(&[], b"caf\xe9 \x80\nZo\xc3\xab \xff\n")), ["café €", "Zoë \u{fffd}"]);
}

#[test]
fn an_encoding_can_be_named() {
    let log = encoding_rs::SHIFT_JIS.encode("在庫なし\n").0;
    assert_eq!(messages(&convert(&["--encoding", "shift_jis"], log)), ["在庫なし"]);
}

#[test]
fn colours_and_redraws_do_not_corrupt_the_event() {
    let log = "\x1b[33m09:14:07.120 [warning] Fetching\x1b[0m\n\rprices 10%\r\x1b[Kprices 99%\n";
    assert_eq!(messages(&convert(&[], log)), ["Fetching\nprices 99%"]);
}

#[test]
fn a_file_that_is_not_text_is_refused_by_name() {
    let tar = [&[0; 257][..], b"ustar\0", &[0; 249]].concat();
    for bytes in [&b"\x89PNG\r\n\x1a\n"[..], b"PK\x03\x04", &gzip(&tar), &tar] {
        let scratch = Scratch::new();
        scratch.write("thing", bytes);
        scratch.run(&["thing"]).assert_says(1, &["thing", "not a log"]);
    }
}

#[test]
fn lines_that_are_alike_and_end_in_cr_are_no_redraws() {
    let log =
        "09:14:07.120 [info] job 1 at 5%\r09:14:07.121 [info] job 2 at 6%\r09:14:07.122 [info] ids\r1,ann\r2,bo\n";
    assert_eq!(messages(&convert(&[], log)), ["job 1 at 5%", "job 2 at 6%", "ids\n1,ann\n2,bo"]);
}

#[test]
fn legacy_text_that_forms_a_character_by_chance_is_not_taken_for_utf8() {
    let event = &convert(&[], b"\xbe\xb1\xba\xe7\xb2\xa4\xb5\xe5")[0];
    assert_eq!(event["message"], "¾±ºç²¤µå");
}
