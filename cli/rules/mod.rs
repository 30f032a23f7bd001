//! The checks to run: the stored ones while they are fresh, else ones compiled on the spot.

mod committed;
mod files;
mod freshness;
pub mod governance;
mod notices;
pub mod store;
pub mod weakening;

use std::collections::BTreeSet;

use anyhow::Result;
use holdto_compiler::sources::{self, Files, Inputs};
use holdto_compiler::{Compilation, Diagnostic, compile};
use holdto_engine::checkset::{Checkset, Rule};
use holdto_engine::{Notice, Skipped};

use crate::repo::{Repo, Snapshot, Version, folders_above};
pub use committed::InGit;
pub use files::OnDisk;
pub use freshness::Freshness;
pub use notices::{idle_globs, none_found, waiting_records, where_holdto_looked};
use store::Stored;

/// The rules that govern some files.
pub struct Rules {
    /// With personal rules, so not for storing.
    pub checkset: Checkset,
    /// Without them, where that differs.
    shared: Option<Checkset>,
    pub inputs: Inputs,
    /// Why the stored checkset was not used, if it was not.
    pub notice: Option<Notice>,
}

impl Rules {
    /// Looks for instruction files in `folders` alone, and runs no git.
    pub fn load(repo: &Repo, folders: &BTreeSet<&str>) -> Result<Self> {
        let stored = Stored::read(&repo.tree)?;
        // With nothing stored, it makes no difference which files are personal.
        let shared = stored.checkset().map(|it| it.inputs.clone());
        let is_ignored = |path: &str| {
            let is_new = shared.as_ref().is_some_and(|it| !it.contains_key(path));
            is_new && repo.tree.is_ignored(path)
        };
        let files = OnDisk {
            tree: &repo.tree,
            is_ignored: &is_ignored,
        };
        Self::read(&files, repo, stored, folders)
    }

    /// Those of every folder.
    pub fn everywhere(repo: &Repo) -> Result<Self> {
        let (files, _) = repo.files(&[])?;
        Self::load(repo, &folders_above(files.iter().map(String::as_str)))
    }

    /// The rules that are about to be committed, with this user's personal ones.
    pub fn of_change(new: &Snapshot<'_>, folders: &BTreeSet<&str>) -> Result<Self> {
        Self::in_git(new, true, folders)
    }

    /// The rules as a revision has them, and no others.
    pub fn of_revision(revision: &Snapshot<'_>, folders: &BTreeSet<&str>) -> Result<Self> {
        Self::in_git(revision, false, folders)
    }

    fn in_git(
        snapshot: &Snapshot<'_>,
        with_personal: bool,
        folders: &BTreeSet<&str>,
    ) -> Result<Self> {
        let files = InGit {
            snapshot,
            with_personal,
        };
        let stored = Stored::of(files.bytes(store::PATH).map(|(_, bytes)| bytes))?;
        Self::read(&files, snapshot, stored, folders)
    }

    fn read(
        files: &dyn Files,
        version: &dyn Version,
        stored: Stored,
        folders: &BTreeSet<&str>,
    ) -> Result<Self> {
        let mut inputs = sources::gather_beside(files, folders, stored.checkset())?;
        let notice = staleness(&stored, &inputs, version);
        if let (Some(_), Some(stale)) = (&notice, stored.checkset()) {
            // Commands and messages are judged by the rules of every folder.
            let known = source_folders(stale);
            inputs = sources::gather_beside(files, &(folders | &known), Some(stale))?;
        }
        let shared = match (stored, &notice) {
            (Stored::Found(checkset), None) => Compilation::of_stored(checkset),
            _ => compile(&inputs),
        };
        Ok(Self {
            shared: inputs.are_personalised().then(|| shared.checkset.clone()),
            checkset: shared.personalised(&inputs).checkset,
            inputs,
            notice,
        })
    }

    /// Whether no instruction file and no config was found.
    pub fn is_empty(&self) -> bool {
        self.inputs.is_empty() && self.checkset.inputs.is_empty()
    }

    pub fn judge_commits(&self) -> bool {
        let mut checks = self.checkset.checks.iter();
        checks.any(|it| matches!(it.rule, Rule::Commit(_)))
    }

    pub fn folders(&self) -> BTreeSet<&str> {
        source_folders(&self.checkset)
    }

    /// The checks that the team has, whatever this user has added or muted.
    pub fn shared(&self) -> &Checkset {
        self.shared.as_ref().unwrap_or(&self.checkset)
    }

    pub fn errors(&self) -> Vec<Skipped> {
        let errors = self.checkset.errors.iter();
        errors
            .map(|it| not_enforced(&it.file, it.line, &it.message))
            .collect()
    }

    /// The rules that are not enforced although they are meant to be.
    pub fn skipped(&self) -> impl Iterator<Item = Skipped> {
        let warnings = self.inputs.warnings.iter();
        let unread = warnings.filter(|it| it.kind == Diagnostic::SOURCE_SKIPPED);
        let unread = unread.map(|it| not_enforced(&it.file, it.line, &it.message));
        self.errors().into_iter().chain(unread)
    }
}

/// The folders above the files that the checks come from.
pub fn source_folders(checkset: &Checkset) -> BTreeSet<&str> {
    folders_above(checkset.inputs.keys().map(String::as_str))
}

fn not_enforced(file: &str, line: Option<u32>, message: &str) -> Skipped {
    Skipped {
        file: Some(file.to_owned()),
        reason: line.map_or_else(
            || message.to_owned(),
            |line| format!("line {line}: {message}"),
        ),
    }
}

/// Reads every instruction file of a repository that has these files.
pub fn gather_all(repo: &Repo, files: &[String]) -> Result<Inputs> {
    gather_all_beside(repo, files, None)
}

/// Like [`gather_all`], but records that `stored` knows nothing of may wait.
pub fn gather_all_beside(
    repo: &Repo,
    files: &[String],
    stored: Option<&Checkset>,
) -> Result<Inputs> {
    // Git lists a tracked file even if an ignore file names it.
    let is_ignored = |path: &str| {
        let is_listed = files
            .binary_search_by(|file| file.as_str().cmp(path))
            .is_ok();
        !is_listed
            && repo.tree.is_ignored(path)
            && repo.git.as_ref().is_some_and(|git| !git.is_tracked(path))
    };
    let folders = folders_above(files.iter().map(String::as_str));
    Ok(sources::gather_beside(
        &OnDisk {
            tree: &repo.tree,
            is_ignored: &is_ignored,
        },
        &folders,
        stored,
    )?)
}

fn staleness(stored: &Stored, inputs: &Inputs, version: &dyn Version) -> Option<Notice> {
    let (kind, state) = match stored {
        Stored::Missing => ("checkset-missing", "does not exist".to_owned()),
        Stored::Corrupt(cause) => ("checkset-corrupt", format!("cannot be read ({cause})")),
        Stored::Found(checkset) => {
            let changed = inputs.changed_since(checkset, |path| version.exists(path))?;
            (
                "checkset-stale",
                format!("is stale ({changed} has changed)"),
            )
        }
    };
    let message = format!(
        "{} {state}, so the rules were compiled in memory; `holdto refresh` writes it anew",
        store::PATH
    );
    Some(Notice {
        kind,
        message,
        file: Some(store::PATH.to_owned()),
        line: None,
    })
}
