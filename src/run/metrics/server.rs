//! An HTTP server of one thread, which gives one short answer to each connection.
//!
//! No client is ever waited for. Their number, their requests' size and their time are all limited,
//! and the oldest gives way to a new one, so those that hang on cannot keep a probe out.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::thread;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

const MOST_CLIENTS: usize = 16;
const LONGEST_REQUEST: usize = 8 << 10;
const PATIENCE: Duration = Duration::from_secs(10);

/// A status and a body.
pub type Answer = (&'static str, String);

/// `answer` is given the path of each GET.
pub fn start(listener: TcpListener, answer: impl Fn(&str) -> Answer + Send + 'static) -> io::Result<()> {
    listener.set_nonblocking(true)?;
    let serve = move || {
        let mut clients = VecDeque::<Client>::new();
        loop {
            wait(&listener, &clients);
            match listener.accept().and_then(|(stream, _)| stream.set_nonblocking(true).map(|()| stream)) {
                Ok(stream) => clients.push_back(Client { stream, request: Vec::new(), since: Instant::now() }),
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                // Descriptors have run out, and the connection is still waiting.
                Err(_) => thread::sleep(Duration::from_millis(50)),
            }
            clients.retain_mut(|client| client.since.elapsed() < PATIENCE && client.serve(&answer));
            clients.drain(..clients.len().saturating_sub(MOST_CLIENTS));
        }
    };
    thread::Builder::new().spawn(serve).map(drop)
}

fn wait(listener: &TcpListener, clients: &VecDeque<Client>) {
    let streams = clients.iter().map(|client| PollFd::new(&client.stream, PollFlags::IN));
    let mut polled: Vec<_> = streams.chain([PollFd::new(listener, PollFlags::IN)]).collect();
    let timeout =
        clients.front().and_then(|oldest| Timespec::try_from(PATIENCE.saturating_sub(oldest.since.elapsed())).ok());
    // After an interruption nothing is ready, and the caller comes back.
    let _ = poll(&mut polled, timeout.as_ref());
}

struct Client {
    stream: TcpStream,
    request: Vec<u8>,
    since: Instant,
}

impl Client {
    /// Reads what has come, and answers if that is all. True if more is to come.
    fn serve(&mut self, answer: impl Fn(&str) -> Answer) -> bool {
        let mut bytes = [0; LONGEST_REQUEST];
        match self.stream.read(&mut bytes[self.request.len()..]) {
            Ok(length @ 1..) => self.request.extend_from_slice(&bytes[..length]),
            Err(error) if error.kind() == ErrorKind::WouldBlock => return true,
            Ok(0) | Err(_) => return false,
        }
        let mut headers = [httparse::EMPTY_HEADER; 64];
        let mut request = httparse::Request::new(&mut headers);
        let (status, body) = match (request.parse(&self.request), request.method, request.path) {
            (Ok(httparse::Status::Partial), ..) if self.request.len() < LONGEST_REQUEST => return true,
            (Ok(httparse::Status::Complete(_)), Some("GET" | "HEAD"), Some(target)) => {
                answer(target.split_once('?').map_or(target, |(path, _)| path))
            }
            (Ok(httparse::Status::Complete(_)), ..) => ("405 Method Not Allowed", String::new()),
            _ => ("400 Bad Request", String::new()),
        };
        let (length, body) = (body.len(), if request.method == Some("HEAD") { "" } else { &body });
        let headers = "Content-Type: text/plain; version=0.0.4; charset=utf-8\r\nAllow: GET, HEAD\r\nConnection: close";
        // It fits in the socket's buffer, so only a client that has gone can make this fail.
        let _ = self
            .stream
            .write_all(format!("HTTP/1.1 {status}\r\n{headers}\r\nContent-Length: {length}\r\n\r\n{body}").as_bytes());
        false
    }
}
