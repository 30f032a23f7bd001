//! The changes that `init` would make. Nothing is written until all of them are known.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Serialize;

use crate::disk::{self, is_executable};
use crate::repo::Repo;

pub struct Plan<'r> {
    pub repo: &'r Repo,
    pub steps: Vec<Step>,
    /// What is left for the user to do or to know.
    pub notes: Vec<String>,
}

#[derive(Serialize)]
pub struct Step {
    /// From the root, if it is below that.
    pub file: String,
    pub change: Change,
    #[serde(skip)]
    path: PathBuf,
    #[serde(skip)]
    work: Work,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Change {
    Create,
    Update,
    Delete,
    Keep,
}

enum Work {
    Nothing,
    Write { text: String, is_program: bool },
    MoveFrom(PathBuf),
    Delete,
}

/// `None` if there is no such file.
pub fn read_text(path: &Path) -> Result<Option<String>> {
    match disk::read_text(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        read => read
            .map(Some)
            .with_context(|| format!("cannot read {}", path.display())),
    }
}

/// From the root, if it is below that.
pub fn shown(repo: &Repo, path: &Path) -> String {
    repo.tree
        .relative(path)
        .unwrap_or_else(|| path.display().to_string())
}

impl<'r> Plan<'r> {
    pub fn new(repo: &'r Repo) -> Self {
        Self {
            repo,
            steps: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// Where to put a file that holdto writes whole. If that is a link, its target is left alone.
    pub fn locate_own(&self, file: &str) -> Result<PathBuf> {
        self.repo.locate(file)?;
        let (folder, name) = file.rsplit_once('/').unwrap_or(("", file));
        Ok(self.repo.locate(folder)?.join(name))
    }

    /// `None` is a file that is not there.
    pub fn set(&mut self, path: &Path, old: Option<&str>, new: Option<String>, is_program: bool) {
        let (change, work) = match (old, new) {
            (None, None) => return,
            (Some(_), None) => (Change::Delete, Work::Delete),
            (Some(old), Some(new)) if old == new && (!is_program || is_executable(path)) => {
                (Change::Keep, Work::Nothing)
            }
            (Some(_), Some(text)) => (Change::Update, Work::Write { text, is_program }),
            (None, Some(text)) => (Change::Create, Work::Write { text, is_program }),
        };
        self.add(path, change, work);
    }

    pub fn rename(&mut self, from: &Path, to: &Path) {
        let change = if to.exists() {
            Change::Update
        } else {
            Change::Create
        };
        self.add(to, change, Work::MoveFrom(from.to_owned()));
    }

    fn add(&mut self, path: &Path, change: Change, work: Work) {
        let (file, path) = (shown(self.repo, path), path.to_owned());
        self.steps.push(Step {
            file,
            change,
            path,
            work,
        });
    }

    /// Each file that would be written, with its text.
    pub fn writes(&self) -> impl Iterator<Item = (&Path, &str)> {
        self.steps.iter().filter_map(|step| match &step.work {
            Work::Write { text, .. } => Some((step.path.as_path(), text.as_str())),
            _ => None,
        })
    }

    /// Every new file is whole on disk before any old one is touched, so a full disk changes nothing.
    pub fn carry_out(&self) -> Result<()> {
        let draft = |step: &Step| match &step.work {
            Work::Write { text, is_program } => disk::draft(&step.path, text, *is_program)
                .map(Some)
                .with_context(|| format!("nothing was changed: cannot write {}", step.file)),
            _ => Ok(None),
        };
        let drafts: Vec<_> = self.steps.iter().map(draft).collect::<Result<_>>()?;
        for (step, draft) in self.steps.iter().zip(drafts) {
            let done = match (&step.work, draft) {
                (_, Some(draft)) => draft.persist(&step.path).map_err(io::Error::from),
                (Work::MoveFrom(from), _) => fs::rename(from, &step.path),
                (Work::Delete, _) => {
                    fs::remove_file(&step.path).map(|()| self.remove_empty_folders(&step.path))
                }
                (Work::Nothing | Work::Write { .. }, None) => Ok(()),
            };
            done.with_context(|| format!("cannot change {}", step.file))?;
        }
        Ok(())
    }

    fn remove_empty_folders(&self, file: &Path) {
        let is_shared = |folder: &&Path| {
            self.repo
                .tree
                .relative(folder)
                .is_some_and(|it| !it.is_empty() && !it.starts_with(".git/"))
        };
        // Removing a folder fails if it holds anything, which ends the climb.
        let _ = file
            .ancestors()
            .skip(1)
            .take_while(is_shared)
            .try_for_each(fs::remove_dir);
    }
}
