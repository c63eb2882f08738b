//! tar and zip archives under `--out-dir`.

use std::fs;
use std::io::{Cursor, Write};

use super::{many_records, mode, outputs};
use crate::harness::{Scratch, gzip, messages, records};

/// Each member was last changed on 2026-03-02 at noon. One with no text is a link.
fn tar(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, text) in members {
        let mut header = tar::Header::new_gnu();
        // The crate's own setter refuses a name that leads upwards.
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_entry_type(if text.is_empty() { tar::EntryType::Symlink } else { tar::EntryType::Regular });
        header.set_size(text.len() as u64);
        header.set_mode(if name.contains("private") { 0o600 } else { 0o644 });
        header.set_mtime(1_772_452_800);
        header.set_cksum();
        archive.append(&header, *text).unwrap();
    }
    archive.into_inner().unwrap()
}

fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in members {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn members_are_converted_like_files() {
    let (scratch, text) = (Scratch::new(), records(&["One"]).into_bytes());
    let inner = zip(&[("web/app.log.1.gz", &gzip(&text))]);
    let members: [(&str, &[u8]); 3] =
        [("./bare.log", b"09:14:07.120 [info] One\n"), ("private.log", &text), ("in.zip", &inner)];
    scratch.write("logs/old.tar.gz", gzip(tar(&members)));
    assert_eq!(scratch.run(&["--out-dir", "out", "logs"]).code, 0);
    let names = ["bare.log", "in.zip/web/app.log.1.gz", "private.log"].map(|name| format!("old.tar.gz/{name}.jsonl"));
    assert_eq!(outputs(&scratch), names);
    for name in &names {
        let events = scratch.events(&format!("out/{name}"));
        assert_eq!(
            (messages(&events), &events[0]["time"]),
            (vec!["One"], &"2026-03-02T09:14:07.120Z".into()),
            "{name}"
        );
    }
    assert_eq!(mode(&scratch, "out/old.tar.gz/private.log.jsonl") & 0o077, 0);
}

#[test]
fn no_member_leaves_the_output_directory_or_replaces_another() {
    for pack in [tar, zip] {
        let (scratch, texts) = (Scratch::new(), ["Up", "Absolute", "Plain"].map(|message| records(&[message])));
        let names = ["../../../a.log", "/a.log", "a.log"];
        scratch.write("logs/old", pack(&names.into_iter().zip(texts.iter().map(String::as_bytes)).collect::<Vec<_>>()));
        assert_eq!(scratch.run(&["--out-dir", "deep/er/out", "logs"]).code, 0);
        let made: Vec<_> = scratch.files("").into_iter().filter(|name| name.ends_with(".jsonl")).collect();
        assert_eq!(made, ["", "~2", "~3"].map(|number| format!("deep/er/out/old/a.log{number}.jsonl")));
        assert_eq!(
            made.iter().map(|name| messages(&scratch.events(name)).concat()).collect::<Vec<_>>(),
            ["Up", "Absolute", "Plain"]
        );
    }
}

#[test]
fn a_link_in_an_archive_is_named_and_not_made() {
    let scratch = Scratch::new();
    scratch.write("logs/old.tar", tar(&[("link", b""), ("link/a.log", records(&["One"]).as_bytes())]));
    scratch.run(&["--out-dir", "out", "logs"]).assert_says(0, &["logs/old.tar/link is skipped"]);
    assert!(fs::symlink_metadata(scratch.path("out/old.tar/link")).unwrap().is_dir());
}

#[test]
fn a_cut_off_tar_keeps_its_whole_members_and_marks_the_last_as_partial() {
    let scratch = Scratch::new();
    let whole = tar(&[("a.log", records(&["One"]).as_bytes()), ("b.log", many_records().as_bytes())]);
    scratch.write("logs/old.tar", &whole[..whole.len() / 2]);
    for _ in 0..2 {
        let run = scratch.run(&["--out-dir", "out", "logs"]);
        assert!(run.code == 1 && run.stderr.contains("logs/old.tar/b.log: damaged"), "{}", run.stderr);
    }
    assert_eq!(outputs(&scratch), ["old.tar/a.log.jsonl", "old.tar/b.log.jsonl.partial"]);
}

#[test]
fn outputs_can_go_beside_their_archive() {
    let scratch = Scratch::new();
    scratch.write("out/old.zip", zip(&[("a.log", records(&["One"]).as_bytes())]));
    for _ in 0..2 {
        assert_eq!(scratch.run(&["--out-dir", "out", "out"]).stderr, "");
    }
    assert_eq!(outputs(&scratch), ["old.zip", "old.zip.d/a.log.jsonl"]);
}
