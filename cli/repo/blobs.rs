//! Reads stored content through one `git cat-file`, started when it is first needed.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::sync::Mutex;

use super::Git;
use super::work_tree::ensure_small;

pub struct Blobs {
    git: Git,
    batch: Mutex<Option<Batch>>,
}

struct Batch {
    child: Child,
    replies: BufReader<ChildStdout>,
}

impl Blobs {
    pub fn new(git: &Git) -> Self {
        Self {
            git: git.clone(),
            batch: Mutex::default(),
        }
    }

    /// The content of the object with this id.
    pub fn read(&self, id: &str) -> io::Result<Vec<u8>> {
        let mut slot = self
            .batch
            .lock()
            .map_err(|_| io::Error::other("an earlier read from git failed"))?;
        match &mut *slot {
            Some(batch) => batch.read(id),
            None => slot.insert(Batch::start(&self.git)?).read(id),
        }
    }
}

impl Batch {
    fn start(git: &Git) -> io::Result<Self> {
        let mut command = git.command(&["cat-file", "--batch"]);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()?;
        let replies = BufReader::new(child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?);
        Ok(Self { child, replies })
    }

    fn read(&mut self, id: &str) -> io::Result<Vec<u8>> {
        let requests = self.child.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?;
        requests.write_all(format!("{id}\n").as_bytes())?;
        let mut header = String::new();
        self.replies.read_line(&mut header)?;
        let size = header
            .split_whitespace()
            .nth(2)
            .and_then(|size| size.parse().ok());
        let size: u64 =
            size.ok_or_else(|| io::Error::other(format!("git cannot read the object {id}")))?;
        if let Err(too_large) = ensure_small(size) {
            io::copy(&mut (&mut self.replies).take(size + 1), &mut io::sink())?;
            return Err(too_large);
        }
        let mut content = vec![0; size as usize];
        self.replies.read_exact(&mut content)?;
        self.replies.read_exact(&mut [0])?;
        Ok(content)
    }
}

impl Drop for Batch {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it. Every answer that mattered has been read.
        let _ = self.child.wait();
    }
}
