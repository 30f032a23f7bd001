//! Messages to and from PostgreSQL, none of which can outlast the deadline or outgrow the cap.

use std::io::{self, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use bytes::BytesMut;
use fallible_iterator::FallibleIterator;
use postgres_protocol::message::backend::{ErrorResponseBody, Header, Message};
use postgres_protocol::message::frontend;
use rustls::{ClientConnection, Stream};

use super::address::{Address, SslMode};
use super::secure;
use crate::run::MOST_BYTES;

pub struct Wire {
    socket: Socket,
    tls: Option<ClientConnection>,
    received: BytesMut,
}

impl Wire {
    pub fn open(address: &Address, deadline: Instant) -> io::Result<Self> {
        let link = Link::connect(address, deadline)?;
        let asks_for_tls = address.ssl_mode != SslMode::Disable && matches!(link, Link::Tcp(_));
        let mut wire = Self {
            socket: Socket { link, deadline },
            tls: None,
            received: BytesMut::new(),
        };
        if !asks_for_tls {
            return Ok(wire);
        }
        wire.send(|out| {
            frontend::ssl_request(out);
            Ok(())
        })?;
        // One byte only: what else comes before the handshake must not pass for encrypted.
        let mut reply = [0];
        wire.socket.read_exact(&mut reply)?;
        match &reply {
            b"S" => wire.tls = Some(secure::session(address).map_err(refusal)?),
            b"N" if address.ssl_mode == SslMode::Prefer => {}
            b"N" => return Err(refusal("the server has no TLS, which `sslmode` demands")),
            _ => {
                return Err(refusal(
                    "the server does not speak PostgreSQL; check the port",
                ));
            }
        }
        Ok(wire)
    }

    pub fn extend_to(&mut self, deadline: Instant) {
        self.socket.deadline = deadline;
    }

    pub fn end_point(&self) -> Option<Vec<u8>> {
        secure::end_point(self.tls.as_ref()?.peer_certificates()?.first()?)
    }

    pub fn send(&mut self, write: impl FnOnce(&mut BytesMut) -> io::Result<()>) -> io::Result<()> {
        let mut out = BytesMut::new();
        write(&mut out)?;
        let Some(tls) = &mut self.tls else {
            return self.socket.write_all(&out);
        };
        let mut stream = Stream::new(tls, &mut self.socket);
        stream.write_all(&out).and_then(|()| stream.flush())
    }

    /// The next message, notices aside. An error from the server is an error here.
    pub fn receive(&mut self) -> io::Result<Message> {
        loop {
            if Header::parse(&self.received)?.is_some_and(|it| it.len() as usize > MOST_BYTES) {
                let most = MOST_BYTES >> 20;
                return Err(refusal(format!(
                    "the server sent a row of more than {most} MiB; select less"
                )));
            }
            match Message::parse(&mut self.received)? {
                Some(Message::ErrorResponse(body)) => return Err(server_error(&body)),
                Some(Message::NoticeResponse(_) | Message::ParameterStatus(_)) => {}
                Some(message) => return Ok(message),
                None => self.fill()?,
            }
        }
    }

    fn fill(&mut self) -> io::Result<()> {
        let mut chunk = [0; 16 << 10];
        let read = match &mut self.tls {
            Some(tls) => Stream::new(tls, &mut self.socket).read(&mut chunk),
            None => self.socket.read(&mut chunk),
        };
        match read {
            Ok(0) => Err(io::Error::other("the server closed the connection")),
            Ok(length) => {
                self.received.extend_from_slice(&chunk[..length]);
                Ok(())
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => Ok(()),
            Err(error) => Err(error),
        }
    }
}

/// An error that another attempt would meet too. Those of TLS are of this kind as well.
pub fn refusal(message: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message.into())
}

fn server_error(body: &ErrorResponseBody) -> io::Error {
    let field = |kind| {
        let found = body
            .fields()
            .find(|it| Ok(it.type_() == kind))
            .ok()
            .flatten();
        found.map_or_else(String::new, |it| {
            String::from_utf8_lossy(it.value_bytes()).into_owned()
        })
    };
    let (code, message) = (field(b'C'), field(b'M'));
    let hint = match code.as_str() {
        "25006" => "; a contract may only read",
        "42601" if field(b'R') == "exec_parse_message" => "; give each statement a step of its own",
        _ => "",
    };
    let text = format!("{message} (SQLSTATE {code}){hint}");
    // The server is starting, or full.
    if matches!(code.as_str(), "57P03" | "53300") {
        io::Error::other(text)
    } else {
        refusal(text)
    }
}

enum Link {
    Tcp(TcpStream),
    #[cfg(unix)]
    Unix(std::os::unix::net::UnixStream),
}

impl Link {
    fn connect(Address { host, port, .. }: &Address, deadline: Instant) -> io::Result<Self> {
        #[cfg(unix)]
        if host.starts_with('/') {
            return std::os::unix::net::UnixStream::connect(format!("{host}/.s.PGSQL.{port}"))
                .map(Self::Unix);
        }
        // The system's resolver takes no time-out.
        let (sender, receiver) = mpsc::channel();
        let server = (host.clone(), *port);
        thread::Builder::new().spawn(move || drop(sender.send(server.to_socket_addrs())))?;
        let found = receiver
            .recv_timeout(left_until(deadline)?)
            .map_err(|_| io::ErrorKind::TimedOut)??;
        let mut last = io::Error::other("the host has no address");
        for (index, address) in found.as_slice().iter().enumerate() {
            // An address that never answers must leave time for the others.
            let share = left_until(deadline)?.div_f32((found.len() - index) as f32);
            match TcpStream::connect_timeout(address, share) {
                Ok(stream) => return stream.set_nodelay(true).map(|()| Self::Tcp(stream)),
                Err(error) => last = error,
            }
        }
        Err(last)
    }
}

fn left_until(deadline: Instant) -> io::Result<Duration> {
    let left = deadline.checked_duration_since(Instant::now());
    left.filter(|it| !it.is_zero())
        .ok_or_else(|| io::ErrorKind::TimedOut.into())
}

struct Socket {
    link: Link,
    deadline: Instant,
}

/// Unix reports a time-out as "would block", which TLS takes for "try again".
fn timed(result: io::Result<usize>) -> io::Result<usize> {
    result.map_err(|error| match error.kind() {
        io::ErrorKind::WouldBlock => io::ErrorKind::TimedOut.into(),
        _ => error,
    })
}

impl Read for Socket {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = Some(left_until(self.deadline)?);
        timed(match &mut self.link {
            Link::Tcp(it) => it.set_read_timeout(left).and_then(|()| it.read(buffer)),
            #[cfg(unix)]
            Link::Unix(it) => it.set_read_timeout(left).and_then(|()| it.read(buffer)),
        })
    }
}

impl Write for Socket {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let left = Some(left_until(self.deadline)?);
        timed(match &mut self.link {
            Link::Tcp(it) => it.set_write_timeout(left).and_then(|()| it.write(bytes)),
            #[cfg(unix)]
            Link::Unix(it) => it.set_write_timeout(left).and_then(|()| it.write(bytes)),
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
