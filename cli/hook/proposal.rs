//! The repository as it would be after a tool has run. Runs no git, and walks no tree.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::Path;

use holdto_compiler::sources::is_within;
use holdto_engine::{Change, Repository, Subject};

use super::event::{Effect, Replacement, Touch};
use super::patch;
use crate::repo::{OWN_FOLDER, Repo, folders_above, join};

pub struct Proposal<'r> {
    repo: &'r Repo,
    drafts: BTreeMap<String, Draft>,
    reads: BTreeSet<String>,
    /// Folders that would be deleted whole.
    pub lost_folders: Vec<String>,
    /// One entry in each folder above a draft that is there already.
    old_folders: Vec<String>,
}

#[derive(Default)]
struct Draft {
    /// The file on disk that it is a new version of.
    origin: Option<String>,
    /// `None` while it is as its origin, or cannot be told.
    text: Option<String>,
    is_deleted: bool,
    is_by_hand: bool,
}

impl<'r> Proposal<'r> {
    pub fn new(repo: &'r Repo, touches: &[Touch]) -> Self {
        let mut proposal = Self {
            repo,
            drafts: BTreeMap::new(),
            reads: BTreeSet::new(),
            lost_folders: Vec::new(),
            old_folders: Vec::new(),
        };
        touches.iter().for_each(|touch| proposal.add(touch));
        let folders = folders_above(proposal.drafts.keys().map(String::as_str));
        let existing = folders
            .into_iter()
            .filter(|it| !it.is_empty() && repo.tree.exists(it));
        proposal.old_folders = existing.map(|folder| format!("{folder}/.")).collect();
        proposal.old_folders.sort();
        proposal
    }

    fn add(&mut self, Touch { path, effect }: &Touch) {
        let (named, real) = (self.as_named(path), self.repo.relative(path).ok());
        let is_judged = |path: &String| ![OWN_FOLDER, ".git"].iter().any(|it| is_within(path, it));
        let (named, real) = (named.filter(is_judged), real.filter(is_judged));
        match effect {
            Effect::Read if path.is_dir() => {}
            Effect::Read => self.reads.extend(named.into_iter().chain(real)),
            // Deleting a link leaves its target alone.
            Effect::Delete | Effect::Discard if path.is_dir() && !path.is_symlink() => {
                self.lost_folders.extend(real)
            }
            Effect::Delete | Effect::Discard => {
                named.into_iter().for_each(|path| self.apply(path, effect))
            }
            _ if path.is_dir() => {}
            _ => real
                .or(named)
                .into_iter()
                .for_each(|path| self.apply(path, effect)),
        }
    }

    /// From the root, and still a link if it is one.
    fn as_named(&self, path: &Path) -> Option<String> {
        let folder = self.repo.relative(path.parent()?).ok()?;
        let name = path.file_name()?.to_str()?;
        Some(join(&folder, name))
    }

    pub fn apply(&mut self, path: String, effect: &Effect) {
        let mut draft = match effect {
            Effect::MoveFrom(old) => self
                .as_named(old)
                .map(|old| self.take(&old))
                .unwrap_or_default(),
            _ => self.take(&path),
        };
        let before = || match (&draft.text, &draft.origin) {
            (Some(text), _) => Some(text.clone()),
            (None, Some(origin)) => {
                Some(holdto_engine::decode(&self.repo.tree.read(origin).ok()?)?.into_owned())
            }
            (None, None) => Some(String::new()),
        };
        draft.text = match effect {
            Effect::Write(text) => Some(text.clone()),
            Effect::Append(text) => before().map(|old| old + text),
            Effect::Replace(edits) => before().and_then(|old| edits.iter().try_fold(old, replaced)),
            Effect::Patch(hunks) => before().and_then(|old| patch::apply(hunks, &old)),
            Effect::MoveFrom(_) | Effect::Read => draft.text.clone(),
            Effect::Edit | Effect::Output | Effect::Delete | Effect::Discard => None,
        };
        draft.is_deleted = matches!(effect, Effect::Delete | Effect::Discard);
        draft.is_by_hand |= !matches!(effect, Effect::Output | Effect::Discard);
        self.drafts.insert(path, draft);
    }

    fn take(&mut self, path: &str) -> Draft {
        self.drafts.remove(path).unwrap_or_else(|| Draft {
            origin: self.repo.tree.exists(path).then(|| path.to_owned()),
            ..Draft::default()
        })
    }

    pub fn subjects(&self) -> Vec<Subject> {
        let changed = self.drafts.iter().filter_map(|(path, draft)| {
            let change = match (draft.origin.clone(), draft.is_deleted) {
                (None, true) => return None,
                (None, false) => Change::Added,
                (Some(_), true) => Change::Deleted,
                (Some(old_path), false) => Change::Modified { old_path },
            };
            Some(Subject {
                path: path.clone(),
                change,
            })
        });
        let read = self.reads.iter().map(|path| Subject {
            path: path.clone(),
            change: Change::Read,
        });
        changed.chain(read).collect()
    }

    /// Every path that is written, deleted or moved.
    pub fn changed_paths(&self) -> impl Iterator<Item = &str> {
        let origins = self
            .drafts
            .values()
            .filter_map(|draft| draft.origin.as_ref());
        self.drafts.keys().chain(origins).map(String::as_str)
    }

    pub fn read_paths(&self) -> impl Iterator<Item = &str> {
        self.reads.iter().map(String::as_str)
    }

    pub fn is_by_hand(&self, path: &str) -> bool {
        self.drafts.get(path).is_none_or(|draft| draft.is_by_hand)
    }
}

/// `None` if the old text is not there as given.
fn replaced(
    text: String,
    Replacement {
        old,
        new,
        everywhere,
    }: &Replacement,
) -> Option<String> {
    if old.is_empty() {
        return text.trim().is_empty().then(|| new.clone());
    }
    // Agents write LF, whatever the file has.
    let text = if text.contains(old) {
        text
    } else {
        text.replace("\r\n", "\n")
    };
    let times = if *everywhere { usize::MAX } else { 1 };
    text.contains(old).then(|| text.replacen(old, new, times))
}

impl Repository for Proposal<'_> {
    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        match self.drafts.get(path) {
            Some(Draft {
                text: Some(text), ..
            }) => Ok(text.clone().into_bytes()),
            Some(Draft {
                origin: Some(origin),
                ..
            }) => self.repo.tree.read(origin),
            Some(_) => Ok(Vec::new()),
            None => self.repo.tree.read(path),
        }
    }

    fn read_old(&self, path: &str) -> io::Result<Vec<u8>> {
        self.repo.tree.read(path)
    }

    fn exists(&self, path: &str) -> bool {
        self.drafts
            .get(path)
            .map_or_else(|| self.repo.tree.exists(path), |draft| !draft.is_deleted)
    }

    /// For a single edit, the engine asks this only to tell an old folder from a new one.
    fn files(&self) -> &[String] {
        &self.old_folders
    }

    fn line_ages(&self, _: &str) -> Option<Vec<u32>> {
        None
    }
}
