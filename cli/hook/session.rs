//! What is remembered of an agent's session, in a folder under git's own. Runs no git.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::repo::Repo;

/// A session that has been idle this long is forgotten, and so are all but the latest.
const LONGEST_IDLE: Duration = Duration::from_secs(14 * 24 * 60 * 60);
const MOST_SESSIONS: usize = 64;

/// Made once and never written, so its time is that of the session's first event.
const LOCK: &str = "lock";

/// Within git's own folder.
pub const SESSIONS: &str = "holdto/sessions";

pub struct Session {
    folder: PathBuf,
}

/// The right to write, which one hook of a session has at a time.
pub struct Locked<'s> {
    session: &'s Session,
    /// By the clock that stamps files.
    pub began: SystemTime,
    _lock: File,
}

/// Where the sessions of a work tree are kept. `None` outside git.
pub fn state_folder(repo: &Repo) -> Option<PathBuf> {
    Some(repo.git.as_ref()?.folder()?.join(SESSIONS))
}

/// A name for a file, whatever the text holds.
pub fn hashed(text: &str) -> String {
    holdto_engine::short_hash(text, 16)
}

impl Session {
    pub fn of(repo: &Repo, id: Option<&str>) -> Option<Self> {
        let folder = state_folder(repo)?.join(hashed(id.unwrap_or_default()));
        Some(Self { folder })
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// What cannot be read is as good as never written.
    pub fn read<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        serde_json::from_slice(&fs::read(self.file(name)).ok()?).ok()
    }

    pub fn lock(&self) -> Result<Locked<'_>> {
        let acquire = || -> io::Result<_> {
            let is_new = !self.folder.exists();
            fs::create_dir_all(&self.folder)?;
            let lock = File::options()
                .create(true)
                .append(true)
                .open(self.file(LOCK))?;
            lock.lock()?;
            if is_new && let Some(sessions) = self.folder.parent() {
                prune(sessions);
            }
            Ok(Locked {
                session: self,
                began: lock.metadata()?.modified()?,
                _lock: lock,
            })
        };
        acquire().with_context(|| self.cannot_write())
    }

    pub fn forget(&self) {
        // If it stays, the session goes on from its older start.
        let _ = fs::remove_dir_all(&self.folder);
    }

    fn cannot_write(&self) -> String {
        format!(
            "cannot keep the session's state in {}",
            self.folder.display()
        )
    }
}

impl std::ops::Deref for Locked<'_> {
    type Target = Session;

    fn deref(&self) -> &Session {
        self.session
    }
}

impl Locked<'_> {
    pub fn write(&self, name: &str, value: &impl Serialize) -> Result<()> {
        self.write_bytes(name, &serde_json::to_vec(value)?)
    }

    /// In one step, and for this user's eyes alone.
    pub fn write_bytes(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let replace = || -> io::Result<()> {
            let mut file = tempfile::NamedTempFile::new_in(&self.folder)?;
            file.write_all(bytes)?;
            file.persist(self.file(name))?;
            Ok(())
        };
        replace().with_context(|| self.cannot_write())
    }
}

/// Every write replaces a file, so a folder's time is that of its session's last one.
fn prune(sessions: &Path) {
    let entries = sessions.read_dir().into_iter().flatten().flatten();
    let idle = |entry: fs::DirEntry| {
        let written = entry.metadata().ok()?.modified().ok()?;
        Some((written.elapsed().unwrap_or_default(), entry.path()))
    };
    let mut sessions: Vec<_> = entries.filter_map(idle).collect();
    sessions.sort();
    for (rank, (idle, folder)) in sessions.iter().enumerate() {
        if rank >= MOST_SESSIONS || *idle > LONGEST_IDLE {
            // Another hook may be pruning too.
            let _ = fs::remove_dir_all(folder);
        }
    }
}
