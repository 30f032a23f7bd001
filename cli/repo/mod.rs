//! The repository: where it is, what it holds, and what has changed in it.

mod blobs;
mod comparison;
mod delta;
mod diff;
mod git;
mod history;
mod ignores;
pub mod message;
mod names;
pub mod past;
mod renames;
mod since;
mod snapshot;
mod status;
mod version;
mod work_tree;

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, anyhow};

pub use comparison::{Comparison, options_at};
pub use delta::{Delta, Range};
pub use git::Git;
pub use history::short;
pub use since::HeadMove;
pub use snapshot::Snapshot;
pub use status::{Difference, Differences};
pub use version::{OWN_FOLDER, Version};
pub use work_tree::{WorkTree, ensure_not_gits, ensure_small};

/// The repository that a command works on.
pub struct Repo {
    pub tree: WorkTree,
    /// `None` outside git.
    pub git: Option<Git>,
}

impl Repo {
    /// The repository around the current folder. Runs no git, unless its `.git` is elsewhere.
    pub fn here() -> Result<Self> {
        let folder = current_folder()?;
        let around = Self::around(&folder);
        let is_set = |name| std::env::var_os(name).is_some();
        let is_detached = is_set("GIT_DIR") && (is_set("GIT_WORK_TREE") || around.git.is_none());
        let root = is_detached
            .then(|| Git::new(&folder).line(&["rev-parse", "--show-toplevel"]))
            .and_then(|root| std::fs::canonicalize(root?).ok());
        Ok(root.map_or(around, |root| Self {
            tree: WorkTree::new(&root),
            git: Some(Git::new(&root)),
        }))
    }

    pub fn require_git(&self) -> Result<&Git> {
        self.git.as_ref().with_context(|| {
            let root = self.tree.root().display();
            format!("{root} is not in a git repository; `holdto check --all` needs none")
        })
    }

    /// The git repository around the current folder if it holds the first of the paths, else the one
    /// around that.
    pub fn holding(paths: &[PathBuf]) -> Result<Self> {
        let here = Self::here()?;
        let Some(path) = paths.first() else {
            return Ok(here);
        };
        let goes_down = path
            .components()
            .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
        let real = resolved(path)?;
        let is_inside = real.starts_with(here.tree.root());
        // A link that leads out does not make another folder the repository.
        let is_link_out = !is_inside && goes_down;
        let there = Self::around(if real.is_dir() {
            &real
        } else {
            real.parent().unwrap_or(&real)
        });
        let stays = is_link_out || (is_inside && (here.git.is_some() || there.git.is_none()));
        Ok(if stays { here } else { there })
    }

    pub fn around(folder: &Path) -> Self {
        let holds = |marker: &str| folder.ancestors().find(|it| it.join(marker).exists());
        let git_root = holds(".git");
        let root = git_root.or_else(|| holds(OWN_FOLDER)).unwrap_or(folder);
        Self {
            tree: WorkTree::new(root),
            git: git_root.map(Git::new),
        }
    }

    /// Where a file of the repository is or would be. A link may not lead out, or into `.git`.
    pub fn locate(&self, path: &str) -> Result<PathBuf> {
        let real = self.relative(&self.tree.file(path))?;
        ensure_not_gits(&real).with_context(|| format!("cannot use {path}"))?;
        Ok(self.tree.file(&real))
    }

    /// A path as the user gave it, from the root. It need not exist.
    pub fn relative(&self, path: &Path) -> Result<String> {
        let root = self.tree.root();
        self.tree.relative(&resolved(path)?).ok_or_else(|| {
            anyhow!(
                "{} is outside the repository at {}",
                path.display(),
                root.display()
            )
        })
    }
}

/// The root, as `""`, and every folder above these files.
pub fn folders_above<'a>(paths: impl IntoIterator<Item = &'a str>) -> BTreeSet<&'a str> {
    let mut folders = BTreeSet::from([""]);
    for mut path in paths {
        while let Some((folder, _)) = path.rsplit_once('/')
            && folders.insert(folder)
        {
            path = folder;
        }
    }
    folders
}

pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// The path of a name in a folder. The root is `""`.
pub fn join(folder: &str, name: &str) -> String {
    match folder {
        "" => name.to_owned(),
        _ => format!("{folder}/{name}"),
    }
}

/// A folder with its links followed, or the nearest one above it that exists.
pub fn nearest_existing(folder: &Path) -> Option<PathBuf> {
    folder.ancestors().find_map(|it| it.canonicalize().ok())
}

fn current_folder() -> Result<PathBuf> {
    std::fs::canonicalize(".").context("cannot find the current folder")
}

/// Absolute, with links followed as far as the path exists.
fn resolved(path: &Path) -> Result<PathBuf> {
    let absolute = std::path::absolute(path)
        .with_context(|| format!("cannot resolve `{}`", path.display()))?;
    let mut splits = absolute.ancestors().filter_map(|existing| {
        Some((
            existing.canonicalize().ok()?,
            absolute.strip_prefix(existing).ok()?,
        ))
    });
    let (mut resolved, rest) = splits
        .next()
        .with_context(|| format!("cannot resolve `{}`", path.display()))?;
    for part in rest.components() {
        match part {
            Component::ParentDir => drop(resolved.pop()),
            _ => resolved.push(part),
        }
    }
    Ok(resolved)
}
