//! Ways to run logstitch and read what it wrote.

use std::fs;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

/// Only a failing test waits this long.
const DEADLINE: Duration = Duration::from_secs(60);

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn fixture(path: &str) -> String {
    fs::read_to_string(project("fixtures").join(path)).unwrap()
}

/// Every labelled log.
pub fn logs() -> Vec<PathBuf> {
    let folders =
        ["corpus", "field", "layouts", "real"].map(|folder| fs::read_dir(project("fixtures").join(folder)).unwrap());
    let mut logs: Vec<_> = folders.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    logs.retain(|path| path.extension().is_some_and(|extension| extension == "log"));
    logs.sort();
    logs
}

/// The fixtures that have no envelope.
pub fn bare_logs() -> Vec<PathBuf> {
    // HAProxy wraps some of its lines for syslog.
    logs().into_iter().filter(|log| !log.ends_with("real/haproxy.log")).collect()
}

pub fn parse_lines(json: &[u8]) -> Vec<Value> {
    let lines = str::from_utf8(json).unwrap().split_terminator('\n');
    lines.map(|line| serde_json::from_str(line).unwrap_or_else(|error| panic!("{error}: {line}"))).collect()
}

pub fn messages(events: &[Value]) -> Vec<&str> {
    events.iter().map(|event| event["message"].as_str().unwrap()).collect()
}

/// Converts in this process, in UTC. A log without dates starts on 2026-03-02.
pub fn convert_from(options: &[&str], log: impl Read) -> String {
    let fixed = ["--quiet", "--timezone", "UTC", "--date", "2026-03-02"];
    let settings = logstitch::Settings::from_args(fixed.iter().chain(options)).unwrap();
    let mut json = Vec::new();
    logstitch::convert(log, &mut json, &settings).unwrap();
    String::from_utf8(json).unwrap()
}

pub fn convert(options: &[&str], log: impl AsRef<[u8]>) -> Vec<Value> {
    parse_lines(convert_from(options, log.as_ref()).as_bytes())
}

#[track_caller]
pub fn one_event(options: &[&str], log: &str) -> Value {
    let mut events = convert(options, log);
    assert_eq!(events.len(), 1, "{events:#?}");
    events.remove(0)
}

/// The event of a message under Elixir's default header.
#[track_caller]
pub fn logged(options: &[&str], message: &str) -> Value {
    one_event(options, &format!("09:14:07.120 [error] {message}\n"))
}

/// Takes out the times that the log did not give, since they differ from run to run.
pub fn without_arrival_times(mut events: Vec<Value>) -> Vec<Value> {
    let now = jiff::Timestamp::now();
    for time in events.iter_mut().map(|event| &mut event["time"]) {
        if now.duration_since(time.as_str().unwrap().parse().unwrap()).as_secs().abs() < 600 {
            *time = Value::Null;
        }
    }
    events
}

/// Names the first event that differs, where `assert_eq!` would print them all.
#[track_caller]
pub fn assert_same(got: &[Value], wanted: &[Value], case: impl std::fmt::Debug) {
    for (got, wanted) in got.iter().zip(wanted) {
        assert_eq!(got, wanted, "{case:?}");
    }
    assert_eq!(got.len(), wanted.len(), "{case:?}");
}

/// Gives its bytes in reads of random sizes.
pub struct Chopped<'a>(pub &'a [u8], pub fastrand::Rng);

impl Read for Chopped<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = 1 << self.1.usize(..14);
        let length = self.1.usize(1..=most).min(buffer.len());
        self.0.read(&mut buffer[..length])
    }
}

/// The real binary, in UTC and with no settings from the environment.
pub fn logstitch(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_logstitch"));
    command.env_clear().env("PATH", std::env::var_os("PATH").unwrap()).env("TZ", "UTC").args(arguments);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub struct Finished {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    pub fn events(&self) -> Vec<Value> {
        parse_lines(self.stdout.as_bytes())
    }

    /// Standard error must be one line of logstitch's, with each of `words` in it.
    #[track_caller]
    pub fn assert_says(&self, code: i32, words: &[&str]) {
        let Self { stderr, .. } = self;
        assert!(stderr.starts_with("logstitch: ") && stderr.lines().count() == 1, "{stderr}");
        assert!(words.iter().all(|word| stderr.contains(word)), "{words:?} in {stderr}");
        assert_eq!(self.code, code, "{stderr}");
    }
}

pub fn finish(command: &mut Command, input: impl AsRef<[u8]> + Send) -> Finished {
    let mut child = command.spawn().unwrap();
    let stdin = child.stdin.take();
    let output = thread::scope(|scope| {
        // The program may rightly exit without reading.
        scope.spawn(move || stdin.map(|mut stdin| stdin.write_all(input.as_ref())));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Finished { code: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < DEADLINE, "waited in vain until {what}");
        thread::sleep(Duration::from_millis(5));
    }
}

/// A logstitch whose events are read as they come. It is killed when dropped.
pub struct Running {
    pub child: Child,
    events: Receiver<Value>,
}

impl Running {
    pub fn start(command: &mut Command) -> Self {
        let mut child = command.spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines().map_while(Result::ok);
        let (sender, events) = mpsc::channel();
        thread::spawn(move || {
            lines.map(|line| serde_json::from_str(&line).unwrap()).try_for_each(|event| sender.send(event))
        });
        Self { child, events }
    }

    pub fn write(&mut self, text: &str) {
        self.child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    #[track_caller]
    pub fn next(&self) -> Value {
        self.events.recv_timeout(DEADLINE).unwrap()
    }

    #[track_caller]
    pub fn expect(&self, messages: &[&str]) {
        for message in messages {
            assert_eq!(self.next()["message"], *message);
        }
    }

    /// Waits for the exit, which must have this code and come after just these further messages.
    #[track_caller]
    pub fn expect_exit(&mut self, code: i32, last: &[&str]) {
        wait_until("it exits", || self.child.try_wait().unwrap().is_some());
        assert_eq!(messages(&self.events.iter().collect::<Vec<_>>()), last);
        assert_eq!(self.child.wait().unwrap().code(), Some(code));
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).unwrap();
    }
}

/// A directory that is removed when dropped.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    /// Appends to a file, which is made if need be, and gives its path.
    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> String {
        let path = self.path(name);
        fs::create_dir_all(Path::new(&path).parent().unwrap()).unwrap();
        fs::File::options().append(true).create(true).open(&path).unwrap().write_all(bytes.as_ref()).unwrap();
        path
    }

    pub fn rename(&self, old: &str, new: &str) {
        fs::rename(self.path(old), self.path(new)).unwrap();
    }

    pub fn events(&self, name: &str) -> Vec<Value> {
        parse_lines(&fs::read(self.path(name)).unwrap())
    }

    /// The files under a directory, at any depth and in order.
    pub fn files(&self, directory: &str) -> Vec<String> {
        let root = self.path(directory);
        let paths = glob::glob(&format!("{root}/**/*")).unwrap().flatten().filter(|path| path.is_file());
        paths.map(|path| path.strip_prefix(&root).unwrap().to_str().unwrap().to_owned()).collect()
    }

    /// The binary, with this as its working directory.
    pub fn logstitch(&self, arguments: &[&str]) -> Command {
        let mut command = logstitch(arguments);
        command.current_dir(&self.0);
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Finished {
        finish(&mut self.logstitch(arguments), "")
    }
}

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

/// One record with a full date for each message.
pub fn records(messages: &[&str]) -> String {
    messages.iter().map(|message| format!("2026-03-02 09:14:07.120 [info] {message}\n")).collect()
}
