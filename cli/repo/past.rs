//! Past commits, each against its parent, read from git's objects with no process of their own.

use std::collections::{BTreeMap, HashMap};
use std::io;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Result;
use holdto_compiler::sources::is_within;
use holdto_engine::Skipped;
use jiff::Timestamp;

use super::blobs::Blobs;
use super::git::{self, Git};
use super::names::readable;
use super::{Comparison, Difference, OWN_FOLDER, Version, join};

/// Beyond this many, the folders that were read are forgotten.
const MOST_FOLDERS_KEPT: usize = 20_000;

/// A commit that is not a merge.
pub struct PastCommit {
    pub id: String,
    pub parent: Option<String>,
    /// When it was written, which a rebase keeps.
    pub time: Timestamp,
    pub message: String,
    pub changes: BTreeMap<String, Sides>,
}

/// The ids of a path's content before and after. `None` where it is not a regular file.
pub struct Sides {
    pub old: Option<String>,
    pub new: Option<String>,
}

impl Git {
    /// The commits of a range, parents first, merges left out.
    pub fn past_commits(&self, range: &str) -> Result<Vec<PastCommit>> {
        let output = self.output(&[
            "log",
            "-z",
            "--raw",
            "--root",
            "--reverse",
            "--topo-order",
            "--no-merges",
            "--no-abbrev",
            "--no-renames",
            "--no-relative",
            "--no-color",
            "--no-show-signature",
            "--encoding=UTF-8",
            "--format=%H %at %P%n%B",
            "--end-of-options",
            range,
            "--",
        ])?;
        let (mut commits, mut records) = (Vec::<PastCommit>::new(), git::records(&output));
        while let Some(record) = records.next() {
            let record = String::from_utf8_lossy(record.trim_ascii_start());
            match record.strip_prefix(':') {
                None => commits.extend(PastCommit::parse(&record)),
                Some(columns) => {
                    let change = records.next().map(readable).zip(Sides::parse(columns));
                    let last = commits.last_mut().into_iter();
                    last.zip(change)
                        .for_each(|(it, one)| it.changes.extend([one]));
                }
            }
        }
        Ok(commits)
    }
}

impl PastCommit {
    fn parse(record: &str) -> Option<Self> {
        let (header, message) = record.split_once('\n')?;
        let mut fields = header.split(' ');
        let id = fields.next()?.to_owned();
        let time = Timestamp::from_second(fields.next()?.parse().unwrap_or(0));
        Some(Self {
            id,
            time: time.unwrap_or_default(),
            parent: fields.next().filter(|it| !it.is_empty()).map(str::to_owned),
            message: message.to_owned(),
            changes: BTreeMap::new(),
        })
    }
}

impl Sides {
    fn parse(columns: &str) -> Option<Self> {
        let columns: Vec<_> = columns.split(' ').collect();
        let [old_mode, new_mode, old, new, _] = columns[..] else {
            return None;
        };
        let file = |mode: &str, id: &str| mode.starts_with("100").then(|| id.to_owned());
        Some(Self {
            old: file(old_mode, old),
            new: file(new_mode, new),
        })
    }
}

#[derive(Clone)]
enum Node {
    Folder(String),
    File(String),
    /// A link or a submodule.
    Other,
}

type Folder = Arc<BTreeMap<String, Node>>;

/// One reader of git's objects, for many commits.
pub struct Objects {
    blobs: Arc<Blobs>,
    folders: Mutex<HashMap<String, Folder>>,
}

/// The repository just after a commit, or just before it.
pub struct PastVersion<'p> {
    objects: &'p Objects,
    commit: &'p PastCommit,
    is_after: bool,
}

impl Objects {
    pub fn new(git: &Git) -> Self {
        Self {
            blobs: Arc::new(Blobs::new(git)),
            folders: Mutex::default(),
        }
    }

    pub fn after<'p>(&'p self, commit: &'p PastCommit) -> PastVersion<'p> {
        PastVersion {
            objects: self,
            commit,
            is_after: true,
        }
    }

    /// Its comparison undoes the commit.
    pub fn before<'p>(&'p self, commit: &'p PastCommit) -> PastVersion<'p> {
        PastVersion {
            is_after: false,
            ..self.after(commit)
        }
    }

    fn folder(&self, name: &str, id_bytes: usize) -> io::Result<Folder> {
        let mut folders = self.folders.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = folders.get(name) {
            return Ok(Arc::clone(known));
        }
        if folders.len() >= MOST_FOLDERS_KEPT {
            folders.clear();
        }
        let tree = self.blobs.read(name)?;
        let mut rest = tree.as_slice();
        let nodes = std::iter::from_fn(|| next_node(&mut rest, id_bytes));
        let folder = folders.entry(name.to_owned());
        Ok(Arc::clone(folder.or_insert(Arc::new(nodes.collect()))))
    }
}

/// A tree is a run of `MODE NAME\0ID`, with the id in binary.
fn next_node(rest: &mut &[u8], id_bytes: usize) -> Option<(String, Node)> {
    let (label, after) = rest.split_at(rest.iter().position(|byte| *byte == 0)?);
    let (id, after) = after[1..].split_at_checked(id_bytes)?;
    *rest = after;
    let (mode, name) = label.split_at(label.iter().position(|byte| *byte == b' ')?);
    let digits = id.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    let id = digits.filter_map(|it| char::from_digit(it.into(), 16));
    let node = match mode {
        b"40000" | b"040000" => Node::Folder(id.collect()),
        _ if mode.starts_with(b"100") => Node::File(id.collect()),
        _ => Node::Other,
    };
    Some((readable(&name[1..]), node))
}

impl PastVersion<'_> {
    /// Against the commit's other side.
    pub fn comparison(&self) -> Comparison<'_> {
        let differences = self.commit.changes.iter().map(|(path, sides)| {
            let difference = Difference {
                old_blob: if self.is_after {
                    &sides.old
                } else {
                    &sides.new
                }
                .clone(),
                may_be_unchanged: sides.old == sides.new,
                old_copy: None,
            };
            (path.clone(), difference)
        });
        Comparison::with_blobs(Arc::clone(&self.objects.blobs), self, differences.collect())
    }

    fn root(&self) -> Option<Node> {
        let PastCommit { id, parent, .. } = self.commit;
        let commit = if self.is_after { id } else { parent.as_ref()? };
        Some(Node::Folder(format!("{commit}^{{tree}}")))
    }

    fn folder(&self, name: &str) -> io::Result<Folder> {
        self.objects.folder(name, self.commit.id.len() / 2)
    }

    fn node(&self, path: &str) -> Option<Node> {
        let mut parts = path.split('/').filter(|part| !matches!(*part, "" | "."));
        parts.try_fold(self.root()?, |node, part| match node {
            Node::Folder(id) => self.folder(&id).ok()?.get(part).cloned(),
            _ => None,
        })
    }

    fn blob(&self, path: &str) -> Option<String> {
        match self.commit.changes.get(path) {
            Some(sides) if self.is_after => sides.new.clone(),
            Some(sides) => sides.old.clone(),
            None => match self.node(path)? {
                Node::File(id) => Some(id),
                _ => None,
            },
        }
    }
}

impl Version for PastVersion<'_> {
    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        let id = self.blob(path).ok_or(io::ErrorKind::NotFound)?;
        self.objects.blobs.read(&id)
    }

    fn exists(&self, path: &str) -> bool {
        self.node(path).is_some()
    }

    fn is_subject(&self, path: &str) -> bool {
        self.blob(path).is_some()
    }

    fn files(&self, folders: &[&str]) -> Result<(Vec<String>, Vec<Skipped>)> {
        let mut pending = Vec::from_iter(self.root().map(|root| (String::new(), root)));
        let mut files = Vec::new();
        while let Some((path, node)) = pending.pop() {
            match node {
                Node::Folder(id) if path != OWN_FOLDER => {
                    let folder = self.folder(&id)?;
                    pending.extend(
                        folder
                            .iter()
                            .map(|(name, it)| (join(&path, name), it.clone())),
                    );
                }
                Node::File(_) => files.push(path),
                _ => {}
            }
        }
        files.retain(|path| folders.is_empty() || folders.iter().any(|it| is_within(path, it)));
        files.sort_unstable();
        Ok((files, Vec::new()))
    }

    fn line_ages(&self, _: &str) -> Option<Vec<u32>> {
        None
    }
}
