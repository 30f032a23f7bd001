//! A version of the repository that git holds: the index, or a revision.

use std::collections::BTreeMap;
use std::io;
use std::ops::Bound::{Included, Unbounded};

use anyhow::Result;
use holdto_compiler::sources::{Entry, is_within};
use holdto_engine::Skipped;

use super::blobs::Blobs;
use super::git::{self, Git};
use super::names::readable;
use super::work_tree::LEADS_OUT;
use super::{OWN_FOLDER, Repo, Version, WorkTree};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

enum Item {
    File(String),
    Link(String),
    Submodule,
    /// The work tree has a newer version than git.
    OnDisk,
}

pub struct Snapshot<'r> {
    pub tree: &'r WorkTree,
    git: &'r Git,
    items: BTreeMap<String, Item>,
    blobs: Blobs,
}

impl<'r> Snapshot<'r> {
    /// The index that git is about to commit: the one in `GIT_INDEX_FILE`, if that is set.
    pub fn index(repo: &'r Repo) -> Result<Self> {
        Self::listed(repo, &["ls-files", "-z", "--stage"], 1)
    }

    /// The files of a commit, given by its id.
    pub fn commit(repo: &'r Repo, id: &str) -> Result<Self> {
        Self::listed(repo, &["ls-tree", "-z", "-r", "--full-tree", id], 2)
    }

    fn listed(repo: &'r Repo, command: &[&str], id_column: usize) -> Result<Self> {
        let git = repo.require_git()?;
        let parse = |record: &[u8]| {
            let (columns, name) = record.split_at(record.iter().position(|it| *it == b'\t')?);
            let columns = str::from_utf8(columns).ok()?;
            let id = columns.split(' ').nth(id_column)?.to_owned();
            let item = match columns.get(..3)? {
                "120" => Item::Link(id),
                "160" => Item::Submodule,
                _ => Item::File(id),
            };
            Some((readable(name.get(1..)?), item))
        };
        Ok(Self {
            tree: &repo.tree,
            git,
            items: git::records(&git.output(command)?)
                .filter_map(parse)
                .collect(),
            blobs: Blobs::new(git),
        })
    }

    pub(super) fn forget(&mut self, path: &str) {
        self.items.remove(path);
    }

    /// Lets a path be as it is in the work tree.
    pub(super) fn take_from_disk(&mut self, path: &str) {
        match self.tree.file(path).symlink_metadata() {
            Ok(found) if !found.is_dir() => drop(self.items.insert(path.to_owned(), Item::OnDisk)),
            _ => self.forget(path),
        }
    }

    /// The names in a folder.
    pub fn list(&self, folder: &str) -> Vec<Entry> {
        let Ok(folder) = self.real_path(folder) else {
            return Vec::new();
        };
        let prefix = if folder.is_empty() {
            folder
        } else {
            folder + "/"
        };
        let (mut entries, mut next) = (Vec::new(), prefix.clone());
        while let Some(path) = self.first_from(&next)
            && let Some(rest) = path.strip_prefix(&prefix)
        {
            let (name, is_folder) = match rest.split_once('/') {
                Some((name, _)) => (name, true),
                None => (rest, self.leads_to_folder(path)),
            };
            // `0` follows `/`, so this passes over all that a folder holds.
            let successor = if name == rest { '\0' } else { '0' };
            next = format!("{prefix}{name}{successor}");
            entries.push(Entry {
                name: name.to_owned(),
                is_folder,
                leads_to: (is_folder && name == rest)
                    .then(|| self.real_path(path).ok())
                    .flatten(),
            });
        }
        entries
    }

    /// Where a path leads once links are followed. It need not exist.
    pub fn real_path(&self, path: &str) -> io::Result<String> {
        let parts = |path: &str| path.rsplit('/').map(str::to_owned).collect::<Vec<_>>();
        let (mut real, mut ahead, mut links) = (Vec::new(), parts(path), 0);
        while let Some(part) = ahead.pop() {
            match part.as_str() {
                "" | "." => continue,
                ".." => drop(real.pop().ok_or_else(|| io::Error::other(LEADS_OUT))?),
                _ => real.push(part),
            }
            let Some(Item::Link(id)) = self.items.get(&real.join("/")) else {
                continue;
            };
            links += 1;
            let target = readable(&self.blobs.read(id)?);
            if target.starts_with('/') {
                return Err(io::Error::other(LEADS_OUT));
            } else if links > MOST_LINKS {
                return Err(io::Error::other("it is a link that leads in a circle"));
            }
            real.pop();
            ahead.extend(parts(&target));
        }
        let real = real.join("/");
        match self.items.get(&real) {
            Some(Item::OnDisk) => self.tree.real_path(&real),
            _ => Ok(real),
        }
    }

    pub fn has(&self, path: &str) -> bool {
        self.items.contains_key(path)
    }

    /// Git holds only a commit id for a submodule, so what is in it is known from disk alone.
    pub fn is_in_submodule(&self, path: &str) -> bool {
        path.match_indices('/')
            .any(|(at, _)| matches!(self.items.get(&path[..at]), Some(Item::Submodule)))
    }

    fn first_from(&self, start: &str) -> Option<&str> {
        let mut items = self.items.range::<str, _>((Included(start), Unbounded));
        items.next().map(|(path, _)| path.as_str())
    }

    fn is_folder(&self, path: &str) -> bool {
        let prefix = format!("{path}/");
        path.is_empty()
            || matches!(self.items.get(path), Some(Item::Submodule))
            || self
                .first_from(&prefix)
                .is_some_and(|it| it.starts_with(&prefix))
    }

    fn leads_to_folder(&self, path: &str) -> bool {
        !matches!(self.items.get(path), Some(Item::File(_)))
            && self.real_path(path).is_ok_and(|real| self.is_folder(&real))
    }
}

impl Version for Snapshot<'_> {
    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        let real = self.real_path(path)?;
        match self.items.get(&real) {
            Some(Item::File(id)) => self.blobs.read(id),
            Some(Item::OnDisk) => self.tree.read(&real),
            _ if self.is_in_submodule(&real) => self.tree.read(&real),
            _ => Err(io::ErrorKind::NotFound.into()),
        }
    }

    fn exists(&self, path: &str) -> bool {
        self.real_path(path).is_ok_and(|real| {
            self.has(&real)
                || self.is_folder(&real)
                || (self.is_in_submodule(&real) && self.tree.exists(&real))
        })
    }

    fn is_subject(&self, path: &str) -> bool {
        match self.items.get(path) {
            Some(Item::File(_)) => true,
            Some(Item::OnDisk) => self.tree.is_subject(path),
            _ => false,
        }
    }

    fn files(&self, folders: &[&str]) -> Result<(Vec<String>, Vec<Skipped>)> {
        let is_wanted = |path: &&String| {
            (folders.is_empty() || folders.iter().any(|it| is_within(path, it)))
                && !is_within(path, OWN_FOLDER)
                && self.is_subject(path)
        };
        let files = self.items.keys().filter(is_wanted).cloned();
        Ok((files.collect(), Vec::new()))
    }

    fn line_ages(&self, path: &str) -> Option<Vec<u32>> {
        let content = self.read(path).ok()?;
        self.git.line_ages(path, Some(&content)).or_else(|| {
            let is_committed = self.git.object(&format!("HEAD:{path}")).is_some();
            (!is_committed).then(|| vec![0; content.split(|it| *it == b'\n').count()])
        })
    }
}
