//! The repository as it was when a session began, and what has changed since.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::session::{Locked, Session, hashed};
use crate::repo::{Comparison, Difference, Differences, HeadMove, Repo};

const FILE: &str = "baseline.json";

/// Uncommitted files are copied up to these limits. Any other is known by its size and time.
const LARGEST_COPY: u64 = 8 << 20;
const MOST_BYTES_COPIED: u64 = 32 << 20;
const MOST_COPIES: usize = 2000;

#[derive(Serialize, Deserialize)]
pub struct Baseline {
    /// `None` before the first commit.
    commit: Option<String>,
    /// The last line that the reflog of HEAD had.
    last_move: Option<String>,
    /// The paths that differed from the commit; `None` for one that was deleted.
    dirty: BTreeMap<String, Option<Stamp>>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Stamp {
    size: u64,
    modified: SystemTime,
}

impl Stamp {
    fn of(repo: &Repo, path: &str) -> Option<Self> {
        let found = repo.tree.file(path).symlink_metadata().ok()?;
        Some(Self {
            size: found.len(),
            modified: found.modified().ok()?,
        })
    }
}

pub fn is_taken(session: &Session) -> bool {
    session.file(FILE).exists()
}

/// Copies files that are about to change, for a session whose start was not seen. Runs no git.
pub fn keep_originals<'a>(
    repo: &Repo,
    session: &Locked<'_>,
    paths: impl Iterator<Item = &'a str>,
) -> Result<()> {
    for path in paths {
        let is_original =
            |stamp: Stamp| stamp.modified <= session.began && stamp.size <= LARGEST_COPY;
        if Stamp::of(repo, path).is_some_and(is_original) {
            copy(repo, session, path)?;
        }
    }
    Ok(())
}

fn copy(repo: &Repo, session: &Locked<'_>, path: &str) -> Result<()> {
    let name = hashed(path);
    match repo.tree.read(path) {
        Ok(content) if !session.file(&name).exists() => session.write_bytes(&name, &content),
        _ => Ok(()),
    }
}

impl Baseline {
    pub fn stored(session: &Session) -> Option<Self> {
        session.read(FILE)
    }

    /// For a session that begins now.
    pub fn take(repo: &Repo, session: &Locked<'_>) -> Result<Self> {
        let last_move = repo.require_git()?.head_moves(1).pop();
        let commit = repo.require_git()?.commit("HEAD");
        Self::store(repo, session, commit, last_move, |_, _| true)
    }

    /// For one that began at its first event: the times of files and commits tell what came after.
    /// The agent is known to have written `edited`.
    pub fn reconstruct(repo: &Repo, session: &Locked<'_>, edited: &[&str]) -> Result<Self> {
        let git = repo.require_git()?;
        let began = session
            .began
            .duration_since(UNIX_EPOCH)
            .unwrap_or_default()
            .as_secs();
        let last_move = git
            .head_moves(HeadMove::MOST)
            .into_iter()
            .find(|it| it.time <= began);
        let commit = last_move
            .as_ref()
            .map(|it| it.commit.clone())
            .or_else(|| git.commit("HEAD"));
        Self::store(repo, session, commit, last_move, |path, stamp| {
            let is_older = stamp.is_none_or(|stamp| stamp.modified <= session.began);
            is_older && !edited.contains(&path)
        })
    }

    fn store(
        repo: &Repo,
        session: &Locked<'_>,
        commit: Option<String>,
        last_move: Option<HeadMove>,
        is_original: impl Fn(&str, Option<Stamp>) -> bool,
    ) -> Result<Self> {
        let git = repo.require_git()?;
        let differences = git.changes_since(&[commit.as_deref()])?;
        let mut dirty = BTreeMap::new();
        let mut originals = Vec::new();
        for (path, difference) in differences.into_iter().flatten() {
            let stamp = Stamp::of(repo, &path);
            if is_original(&path, stamp) {
                // A change to a tracked file is the likeliest to be built on, and then a small file.
                originals
                    .extend(stamp.map(|it| (difference.old_blob.is_none(), it.size, path.clone())));
                dirty.insert(path, stamp);
            } else if session.file(&hashed(&path)).exists() {
                dirty.insert(
                    path,
                    Some(Stamp {
                        size: 0,
                        modified: UNIX_EPOCH,
                    }),
                );
            }
        }
        originals.sort();
        let mut room = MOST_BYTES_COPIED;
        for (_, size, path) in originals.iter().take(MOST_COPIES) {
            if let Some(left) = room.checked_sub(*size).filter(|_| *size <= LARGEST_COPY) {
                room = left;
                copy(repo, session, path)?;
            }
        }
        let baseline = Self {
            commit,
            last_move: last_move.map(|it| it.line),
            dirty,
        };
        session.write(FILE, &baseline)?;
        Ok(baseline)
    }

    /// All that has changed since, less what came with commits that were made elsewhere.
    pub fn compare<'r>(&self, repo: &'r Repo, session: &Session) -> Result<Comparison<'r>> {
        let git = repo.require_git()?;
        let others = [self.arrivals(repo)?, git.merging()].concat();
        let olds: Vec<_> = [self.commit.as_deref()]
            .into_iter()
            .chain(others.iter().map(|it| Some(it.as_str())))
            .collect();
        let (mut sides, mut skipped) = (git.changes_since(&olds)?, Vec::new());
        let mut differences = sides.remove(0);
        // Putting a file back as it was committed, as `git stash` does, adds nothing.
        if self
            .dirty
            .iter()
            .any(|(path, stamp)| *stamp != Stamp::of(repo, path))
        {
            sides.push(differences.clone());
        }
        for path in self.dirty.keys() {
            if !self.restore(repo, session, path, &mut differences) {
                skipped.push(holdto_engine::Skipped {
                    file: Some(path.clone()),
                    reason:
                        "too much was uncommitted when the session began to tell what is new in it"
                            .to_owned(),
                });
            }
        }
        Ok(Comparison::of_work_tree(
            repo,
            git,
            differences,
            sides,
            skipped,
        ))
    }

    /// The same for a few files, at a cost that does not grow with the repository. It follows no
    /// rename and no checkout, so it may find too much.
    pub fn compare_roughly<'r>(
        &self,
        repo: &'r Repo,
        session: &Session,
        paths: &[&str],
    ) -> Result<Comparison<'r>> {
        let git = repo.require_git()?;
        let mut differences = git.changes_to(self.commit.as_deref(), paths)?;
        for path in paths {
            self.restore(repo, session, path, &mut differences);
        }
        Ok(Comparison::of_work_tree(
            repo,
            git,
            differences,
            Vec::new(),
            Vec::new(),
        ))
    }

    /// Makes the old side of a path what it was on disk. False if that is needed and not known.
    fn restore(
        &self,
        repo: &Repo,
        session: &Session,
        path: &str,
        differences: &mut Differences,
    ) -> bool {
        let Some(stamp) = self.dirty.get(path) else {
            return true;
        };
        differences.remove(path);
        if *stamp == Stamp::of(repo, path) {
            return true;
        }
        let old_copy = stamp.map(|_| session.file(&hashed(path)));
        let is_known = old_copy.as_ref().is_none_or(|copy| copy.exists());
        let difference = Difference {
            old_copy,
            may_be_unchanged: true,
            ..Difference::default()
        };
        differences.extend(is_known.then(|| (path.to_owned(), difference)));
        is_known
    }

    /// The commits that the session's own are built on, other than the one that it began at: what
    /// a pull, a merge or a checkout brought.
    fn arrivals(&self, repo: &Repo) -> Result<Vec<String>> {
        let git = repo.require_git()?;
        let Some(head) = git
            .commit("HEAD")
            .filter(|head| Some(head) != self.commit.as_ref())
        else {
            return Ok(Vec::new());
        };
        let moves = git.head_moves(HeadMove::MOST);
        if moves.is_empty() {
            return Ok(Vec::new());
        }
        let since = moves
            .iter()
            .take_while(|it| Some(&it.line) != self.last_move.as_ref());
        let own: HashMap<_, _> = since
            .filter(|it| it.made_the_commit())
            .map(|it| (&it.commit, &it.parents))
            .collect();
        let (mut pending, mut seen, mut arrivals) = (vec![&head], HashSet::new(), Vec::new());
        while let Some(commit) = pending.pop() {
            if Some(commit) != self.commit.as_ref() && seen.insert(commit) {
                match own.get(commit) {
                    Some(parents) => pending.extend(parents.iter()),
                    None => arrivals.push(commit.clone()),
                }
            }
        }
        Ok(arrivals)
    }
}
