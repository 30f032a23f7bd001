//! An HTTP server on loopback, which keeps the requests that it gets.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::{ServerConfig, ServerConnection, StreamOwned};
use serde_json::{Value, json};

const HEALTH: &str =
    r#"{"ok":true,"db":{"up":true,"lag":0},"zones":[{"id":1,"name":"north"},{"id":2}]}"#;

/// `{"ok":true}`
const OK_IN_GZIP: &[u8] = b"\x1f\x8b\x08\x00\x00\x00\x00\x00\x02\x03\xab\x56\xca\xcf\x56\xb2\x2a\x29\x2a\x4d\xad\x05\x00\x90\x5f\xd4\xa7\x0b\x00\x00\x00";

type Log = Arc<Mutex<Vec<Value>>>;

pub struct Web {
    pub url: String,
    log: Log,
}

impl Web {
    pub fn start() -> Self {
        Self::listen(None)
    }

    /// With `server.crt` and `server.key` of this folder.
    pub fn start_with_tls(folder: &Path) -> Self {
        let chain = vec![CertificateDer::from_pem_file(folder.join("server.crt")).unwrap()];
        let key = PrivateKeyDer::from_pem_file(folder.join("server.key")).unwrap();
        #[allow(deprecated, reason = "ring is the provider that holdto is built with")]
        let config = ServerConfig::builder().with_no_client_auth();
        Self::listen(Some(Arc::new(config.with_single_cert(chain, key).unwrap())))
    }

    fn listen(tls: Option<Arc<ServerConfig>>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let scheme = if tls.is_some() { "https" } else { "http" };
        let url = format!("{scheme}://{}", listener.local_addr().unwrap());
        let log = Log::default();
        let shared = log.clone();
        thread::spawn(move || {
            for socket in listener.incoming().flatten() {
                let (log, tls) = (shared.clone(), tls.clone());
                thread::spawn(move || match tls {
                    Some(tls) => serve(
                        StreamOwned::new(ServerConnection::new(tls).unwrap(), socket),
                        &log,
                    ),
                    None => serve(socket, &log),
                });
            }
        });
        Self { url, log }
    }

    /// Each has `method`, `target`, `headers`, `body`, and `json` if the body is that.
    pub fn requests(&self) -> Vec<Value> {
        self.log.lock().unwrap().clone()
    }
}

fn read_request(stream: &mut impl BufRead) -> io::Result<Value> {
    let mut lines = stream.by_ref().lines();
    let first = lines.next().ok_or(io::ErrorKind::UnexpectedEof)??;
    let words: Vec<_> = first.split(' ').collect();
    let mut headers = json!({});
    for line in lines {
        let line = line?;
        let Some((name, value)) = line.split_once(": ") else {
            break;
        };
        headers[name.to_lowercase()] = value.into();
    }
    let length = headers["content-length"]
        .as_str()
        .map_or(0, |it| it.parse().unwrap());
    let mut body = String::new();
    stream.take(length).read_to_string(&mut body)?;
    let json: Option<Value> = serde_json::from_str(&body).ok();
    Ok(
        json!({ "method": words[0], "target": words[1], "headers": headers, "body": body, "json": json }),
    )
}

fn serve(stream: impl Read + Write, log: &Log) -> io::Result<()> {
    let mut reader = BufReader::new(stream);
    let request = read_request(&mut reader)?;
    let stream = reader.get_mut();
    let visits = {
        let mut log = log.lock().unwrap();
        log.push(request.clone());
        log.iter()
            .filter(|it| it["target"] == request["target"])
            .count()
    };
    let target = request["target"].as_str().unwrap();
    let route = target[1..].split(['/', '?']).next().unwrap();
    let rest = target.get(route.len() + 2..).unwrap_or_default();
    let json = "content-type: application/json; charset=utf-8".to_owned();
    let (status, header, body) = match route {
        "health" => ("200", json, HEALTH.to_owned()),
        "echo" => ("200", json, request.to_string()),
        "broken" => ("200", json, "{\"ok\":".to_owned()),
        "huge" => (
            "200",
            json,
            format!("[\"first\",\"{}\",\"last\"]", "x".repeat(17 << 20)),
        ),
        "problem" => (
            "404",
            "content-type: application/problem+json".to_owned(),
            "{\"code\":7}".to_owned(),
        ),
        "status" => (
            rest,
            "content-type: text/plain".to_owned(),
            "{\"plain\":true}".to_owned(),
        ),
        "loop" => ("302", "location: /loop".to_owned(), String::new()),
        // /redirect/307/LOCATION
        "redirect" => (
            &rest[..3],
            format!("location: {}", &rest[4..]),
            String::new(),
        ),
        // /drops/N hangs up on its first N visits.
        "drops" if visits <= rest.parse::<usize>().unwrap() => return Ok(()),
        "drops" => ("200", json, "{}".to_owned()),
        "slow" => {
            thread::sleep(Duration::from_millis(50));
            ("200", json, "{}".to_owned())
        }
        "gzip" => {
            let head = format!(
                "HTTP/1.1 200 OK\r\n{json}\r\ncontent-encoding: gzip\r\ncontent-length: {}\r\n\r\n",
                OK_IN_GZIP.len()
            );
            return stream.write_all(&[head.as_bytes(), OK_IN_GZIP].concat());
        }
        "hang" => return stream.read_exact(&mut [0]),
        "drip" => {
            stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n")?;
            loop {
                stream.write_all(b".")?;
                thread::sleep(Duration::from_millis(20));
            }
        }
        _ => ("404", json, "{}".to_owned()),
    };
    let length = body.len();
    let body = if request["method"] == "HEAD" {
        ""
    } else {
        &body
    };
    let head =
        format!("HTTP/1.1 {status} X\r\n{header}\r\ncontent-length: {length}\r\nconnection: close");
    stream.write_all(format!("{head}\r\n\r\n{body}").as_bytes())?;
    stream.flush()
}
