//! The open findings of each file, so that a run need not read the history. It is only a cache:
//! it is built again whenever the history is not as its last writer left it.

use std::collections::HashMap;
use std::collections::hash_map::Entry::{Occupied, Vacant};
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};

use holdto_engine::short_hash;
use serde::{Deserialize, Serialize};

use super::entry::{BY_CHECK, Entry, Event};
use super::ledger;

const SEAL: &str = "seal";

/// A finding that is not known to be fixed, or whose fix could still be undone.
#[derive(Clone, Serialize, Deserialize)]
pub struct Open {
    pub file: Option<String>,
    pub fingerprint: String,
    pub check: String,
    pub origin: String,
    pub found: String,
    pub transient: bool,
    /// Those that it was seen on.
    pub branches: Vec<String>,
    /// The branch whose work tree lost it. If it is committed, its return is part of no change.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fixed_on: Option<String>,
}

impl Open {
    pub fn is_by_check(&self) -> bool {
        self.origin == BY_CHECK
    }
}

/// What tells that a file has changed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stamp {
    pub size: u64,
    pub modified: SystemTime,
}

impl Stamp {
    pub fn of(metadata: io::Result<fs::Metadata>) -> io::Result<Self> {
        let metadata = metadata?;
        Ok(Self {
            size: metadata.len(),
            modified: metadata.modified()?,
        })
    }
}

/// Written last, so that a writer that is killed leaves none that fits.
#[derive(Serialize, Deserialize)]
struct Seal {
    history: Stamp,
    lines: usize,
    /// The names of the buckets that exist, so that one that is lost is missed.
    buckets: String,
}

/// By fingerprint.
type Bucket = HashMap<String, Open>;

/// Only to be used under the history's lock.
pub struct Index {
    folder: PathBuf,
    /// How many lines the history has.
    pub lines: usize,
    stored: String,
    loaded: HashMap<String, Bucket>,
}

impl Index {
    /// `None` unless it was made from the history as that is now.
    pub fn stored(folder: &Path, history: Stamp) -> Option<Self> {
        let seal: Seal = serde_json::from_slice(&fs::read(folder.join(SEAL)).ok()?).ok()?;
        (seal.history == history).then(|| Self {
            folder: folder.to_owned(),
            lines: seal.lines,
            stored: seal.buckets,
            loaded: HashMap::new(),
        })
    }

    pub fn of(folder: &Path, entries: &[Entry], lines: usize) -> io::Result<Self> {
        let mut index = Self {
            folder: folder.to_owned(),
            lines,
            stored: String::new(),
            loaded: HashMap::new(),
        };
        for at in ledger::in_order(entries) {
            index.apply(&entries[at])?;
        }
        Ok(index)
    }

    pub fn open_in(&mut self, file: &str) -> io::Result<Vec<Open>> {
        let all = self.bucket(Some(file))?.values();
        let own = all.filter(|it| it.file.as_deref() == Some(file) && !it.transient);
        let mut open: Vec<_> = own.cloned().collect();
        open.sort_by(|a, b| a.fingerprint.cmp(&b.fingerprint));
        Ok(open)
    }

    /// False if the entry tells nothing new.
    pub fn apply(&mut self, entry: &Entry) -> io::Result<bool> {
        let bucket = self.bucket(entry.file.as_deref())?;
        Ok(match entry.event {
            _ if entry.ends() => end(bucket, entry) || entry.event == Event::Decided,
            Event::Found => sight(bucket, entry),
            Event::Decided => {
                if !bucket.contains_key(&entry.fingerprint) {
                    sight(bucket, entry);
                }
                true
            }
            Event::Moved => {
                let Some(mut open) = bucket.remove(&entry.fingerprint) else {
                    return Ok(false);
                };
                open.fingerprint = entry.new_fingerprint.clone().unwrap_or(open.fingerprint);
                open.file = entry.new_file.clone().or(open.file);
                let bucket = self.bucket(open.file.as_deref())?;
                bucket.insert(open.fingerprint.clone(), open);
                true
            }
            Event::Fixed | Event::Replayed | Event::Unknown => true,
        })
    }

    pub fn save(&mut self, history: Stamp) -> io::Result<()> {
        fs::create_dir_all(&self.folder)?;
        let mut names: Vec<_> = self.stored.split_whitespace().collect();
        names.retain(|name| !self.loaded.contains_key(*name));
        for (name, bucket) in self.loaded.iter().filter(|(_, it)| !it.is_empty()) {
            let open: Vec<_> = bucket.values().collect();
            fs::write(self.folder.join(name), serde_json::to_vec(&open)?)?;
            names.push(name);
        }
        self.stored = names.join(" ");
        let seal = Seal {
            history,
            lines: self.lines,
            buckets: self.stored.clone(),
        };
        fs::write(self.folder.join(SEAL), serde_json::to_vec(&seal)?)
    }

    fn bucket(&mut self, file: Option<&str>) -> io::Result<&mut Bucket> {
        Ok(match self.loaded.entry(short_hash(file.unwrap_or(""), 1)) {
            Occupied(loaded) => loaded.into_mut(),
            Vacant(slot) => {
                let mut open: Vec<Open> = Vec::new();
                if self.stored.contains(slot.key().as_str()) {
                    open = serde_json::from_slice(&fs::read(self.folder.join(slot.key()))?)?;
                }
                let by_fingerprint = open.into_iter().map(|it| (it.fingerprint.clone(), it));
                slot.insert(by_fingerprint.collect())
            }
        })
    }
}

/// True if the finding was open.
fn end(bucket: &mut Bucket, entry: &Entry) -> bool {
    let Some(mut open) = bucket.remove(&entry.fingerprint) else {
        return false;
    };
    let was_open = open.fixed_on.is_none();
    if entry.event == Event::Fixed && entry.branch.is_some() && open.is_by_check() {
        open.fixed_on = open.fixed_on.or_else(|| entry.branch.clone());
        bucket.insert(open.fingerprint.clone(), open);
    }
    was_open
}

/// True if the finding is new, back again, or new on its branch.
fn sight(bucket: &mut Bucket, entry: &Entry) -> bool {
    if bucket
        .get(&entry.fingerprint)
        .is_some_and(|it| it.fixed_on.is_some())
    {
        bucket.remove(&entry.fingerprint);
    }
    let is_new = !bucket.contains_key(&entry.fingerprint);
    let open = bucket.entry(entry.fingerprint.clone()).or_insert(Open {
        file: entry.file.clone(),
        fingerprint: entry.fingerprint.clone(),
        check: entry.check.clone(),
        origin: entry.origin.clone(),
        found: entry.found.clone(),
        transient: entry.transient,
        branches: Vec::new(),
        fixed_on: None,
    });
    let is_elsewhere = |branch: &String| !open.transient && !open.branches.contains(branch);
    let branch = entry.branch.clone().filter(is_elsewhere);
    let is_news = is_new || branch.is_some();
    open.branches.extend(branch);
    is_news
}
