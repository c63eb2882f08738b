//! `--metrics`.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Child;

use super::{FOLLOW, stop};
use crate::harness::{Running, Scratch, finish, logstitch, records, wait_until};

const ANY_PORT: [&str; 2] = ["--metrics", "127.0.0.1:0"];

/// The first line on standard error says which port was chosen.
fn address(child: &mut Child) -> String {
    let mut line = String::new();
    BufReader::with_capacity(1, child.stderr.as_mut().unwrap()).read_line(&mut line).unwrap();
    line.split('/').nth(2).unwrap().to_owned()
}

fn ask(address: &str, request: &str) -> String {
    let (mut stream, mut answer) = (TcpStream::connect(address).unwrap(), String::new());
    stream.write_all(request.as_bytes()).unwrap();
    stream.read_to_string(&mut answer).unwrap();
    answer
}

fn get(address: &str, path: &str) -> String {
    ask(address, &format!("GET {path} HTTP/1.1\r\nHost: test\r\n\r\n"))
}

#[test]
fn a_pipe_is_counted_as_it_goes_and_no_log_text_is_served() {
    let mut running = Running::start(&mut logstitch(&ANY_PORT));
    let address = address(&mut running.child);
    running.write("09:14:07.120 [error] Marzipan password=opensesame\n  more\n09:14:07.121 [info] Done\n");
    wait_until("both are counted", || get(&address, "/metrics").contains("{severity=\"info\"} 1\n"));
    let metrics = get(&address, "/metrics?x=1");
    for sample in ["lines_total 3", "events_total{severity=\"error\"} 1", "redactions_total 1", "losses_total 0"] {
        assert!(metrics.contains(&format!("\nlogstitch_{sample}\n")), "{sample} in {metrics}");
    }
    assert!(!metrics.contains("Marzipan") && !metrics.contains("password"));
    assert!(get(&address, "/healthz").starts_with("HTTP/1.1 200 "));
    assert!(get(&address, "/other").starts_with("HTTP/1.1 404 "));
    assert!(ask(&address, "POST /metrics HTTP/1.1\r\n\r\n").starts_with("HTTP/1.1 405 "));
    assert!(ask(&address, "\0\0\0").starts_with("HTTP/1.1 400 "));
}

#[test]
fn clients_that_hang_on_keep_neither_events_nor_a_probe_waiting() {
    let scratch = Scratch::new();
    let mut running = Running::start(scratch.logstitch(&FOLLOW).args(ANY_PORT));
    let address = address(&mut running.child);
    let mut idle: Vec<_> = (0..100).map(|_| TcpStream::connect(&address).unwrap()).collect();
    let mut endless = idle.pop().unwrap();
    wait_until("an endless request is cut off", || endless.write_all(&[b'G'; 4096]).is_err());
    scratch.write("app.log", records(&["One"]));
    running.expect(&["One"]);
    assert!(get(&address, "/healthz").starts_with("HTTP/1.1 200 "));
    stop(running, &[]);
}

#[test]
fn a_stalled_reader_shows_as_bytes_behind_and_ill_health_and_a_truncation_as_a_loss() {
    let (scratch, text) = (Scratch::new(), records(&["Parcel sent"; 60_000]));
    let log = scratch.write("app.log", &text);
    let mut child = scratch.logstitch(&FOLLOW).args(ANY_PORT).spawn().unwrap();
    let address = address(&mut child);
    let value = |name: &str| {
        let metrics = get(&address, "/metrics");
        metrics
            .lines()
            .find_map(|line| line.strip_prefix(&format!("logstitch_{name} "))?.parse::<usize>().ok())
            .unwrap()
    };
    wait_until("it is unhealthy", || get(&address, "/healthz").starts_with("HTTP/1.1 503 "));
    let behind = value("behind_bytes");
    assert!((1..text.len()).contains(&behind) && value("files") == 1, "{behind}");
    fs::write(log, "").unwrap();
    let mut events = child.stdout.take().unwrap();
    std::thread::spawn(move || std::io::copy(&mut events, &mut std::io::sink()));
    wait_until("the loss is counted", || value("losses_total") == 1 && value("behind_bytes") == 0);
    assert_eq!(value("lost_bytes_total"), behind);
    assert!(get(&address, "/healthz").starts_with("HTTP/1.1 200 "));
    let mut said = String::new();
    BufReader::new(child.stderr.take().unwrap()).read_line(&mut said).unwrap();
    assert!(said.contains("app.log") && said.contains(&format!(" {behind} bytes")), "{said}");
    child.kill().and_then(|()| child.wait()).unwrap();
}

#[test]
fn a_port_in_use_or_a_bad_address_is_exit_2() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap().to_string();
    finish(&mut logstitch(&["--metrics", &address]), "").assert_says(2, &[&address, "in use"]);
    finish(&mut logstitch(&["--metrics", "nowhere"]), "").assert_says(2, &["--metrics", "HOST:PORT"]);
}
