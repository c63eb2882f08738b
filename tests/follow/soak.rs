//! Kills a follower again and again while its logs are written and rotated in every way.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::time::Duration;

use super::rotation::{SCHEMES, Scheme};
use super::stop;
use crate::harness::{Running, Scratch, messages, records, wait_until};

const KILLS: usize = 200;

struct Log {
    path: String,
    scheme: Scheme,
    rotations: usize,
    /// Without `O_APPEND`, so that a truncation leaves a hole.
    writer: Option<File>,
    /// The rest of a record whose start has been written.
    pending: Vec<u8>,
}

impl Log {
    fn write(&mut self, scratch: &Scratch, bytes: &[u8]) {
        match &mut self.writer {
            Some(writer) => writer.write_all(bytes).unwrap(),
            None => drop(scratch.write(&self.path, bytes)),
        }
    }

    fn finish_record(&mut self, scratch: &Scratch) {
        let pending = std::mem::take(&mut self.pending);
        self.write(scratch, &pending);
    }
}

/// `SOAK_SEED` chooses another run.
#[test]
fn after_200_kills_and_rotations_of_every_kind_each_event_is_there_once() {
    let mut random = fastrand::Rng::with_seed(std::env::var("SOAK_SEED").map_or(18, |seed| seed.parse().unwrap()));
    let scratch = Scratch::new();
    let mut written = Vec::new();
    let mut next_record = || {
        written.push(format!("Record {0}\n  end of {0}", written.len()));
        records(&[written.last().unwrap()]).into_bytes()
    };
    // One glob matches the logs alone, and the other their rotated forms too.
    let places = ["alone", "all"].into_iter().flat_map(|folder| SCHEMES.iter().map(move |scheme| (folder, scheme)));
    let logs = places.map(|(folder, &(name, scheme))| {
        let path = scratch.write(&format!("{folder}/{name}/app.log"), "");
        let writer = name.contains("hole").then(|| File::create(&path).unwrap());
        let mut log = Log { path, scheme, rotations: 0, writer, pending: Vec::new() };
        log.write(&scratch, &next_record());
        log
    });
    let mut logs: Vec<_> = logs.collect();
    let start = || {
        let output = ["-o", "events", "--rotate-size", "100KB", "--rotate-keep", "1000", "--flush-after", "1h"];
        let mut command = scratch.logstitch(&["--follow", "--state", "state", "alone/*/app.log", "all/**/*"]);
        let errors = File::options().append(true).create(true).open(scratch.path("errors")).unwrap();
        Running::start(command.args(output).stderr(errors))
    };
    let mut running = start();
    wait_until("the logs are known", || fs::exists(scratch.path("state")).unwrap());
    for _ in 0..KILLS {
        let steps = random.usize(1..40);
        let kill_at = random.usize(..steps);
        let mut alive = Some(running);
        for step in 0..steps {
            alive.take_if(|_| step == kill_at);
            let log = random.choice(&mut logs).unwrap();
            log.finish_record(&scratch);
            if random.u8(..12) == 0 {
                log.rotations += 1;
                (log.scheme)(&log.path, log.rotations);
            } else {
                let mut bytes: Vec<_> = (0..random.usize(1..12)).flat_map(|_| next_record()).collect();
                log.pending = bytes.split_off(bytes.len() - if random.bool() { random.usize(..50) } else { 0 });
                log.write(&scratch, &bytes);
            }
            if alive.is_some() {
                std::thread::sleep(Duration::from_millis(random.u64(..30)));
            }
        }
        running = start();
    }
    logs.iter_mut().for_each(|log| log.finish_record(&scratch));
    scratch.write("alone/last/app.log", records(&["Ready", "Last"]));
    wait_until("it is up", || fs::read_to_string(scratch.path("state")).unwrap().contains("alone/last"));
    stop(running, &[]);

    let mut counts: BTreeMap<_, _> =
        written.into_iter().chain(["Ready".into(), "Last".into()]).map(|message| (message, 0)).collect();
    for output in scratch.files("").iter().filter(|name| name.starts_with("events")) {
        messages(&scratch.events(output))
            .into_iter()
            .for_each(|message| *counts.entry(message.into()).or_insert(100) += 1);
    }
    let total = counts.len();
    counts.retain(|_, count| *count != 1);
    let errors = fs::read_to_string(scratch.path("errors")).unwrap();
    assert!(
        counts.is_empty(),
        "{} of {total} are wrong: {:?}\n{errors}",
        counts.len(),
        counts.iter().take(20).collect::<Vec<_>>()
    );
    // A start in the middle of a rotation may leave it in doubt, but it must never claim a loss.
    assert!(errors.lines().all(|line| line.contains("may have been")), "{errors}");
    println!("{total} events, {} rotations", logs.iter().map(|log| log.rotations).sum::<usize>());
}
