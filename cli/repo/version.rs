//! A version of a repository, and the one that is on disk.

use std::io;

use anyhow::Result;
use holdto_compiler::sources::is_within;
use holdto_engine::Skipped;
use rayon::prelude::*;

use super::{Repo, ignores};

/// holdto's own folder is never judged.
pub const OWN_FOLDER: &str = ".holdto";

const FILES_WORTH_THREADS: usize = 256;

/// The version of a repository that is judged.
pub trait Version: Sync {
    fn read(&self, path: &str) -> io::Result<Vec<u8>>;
    /// Whether a file or a folder is there.
    fn exists(&self, path: &str) -> bool;
    /// Whether a file to judge is there.
    fn is_subject(&self, path: &str) -> bool;
    /// The files below these folders, or all if there are none, sorted; and what has to be left out.
    fn files(&self, folders: &[&str]) -> Result<(Vec<String>, Vec<Skipped>)>;
    fn line_ages(&self, path: &str) -> Option<Vec<u32>>;
}

impl Version for Repo {
    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        self.tree.read(path)
    }

    fn exists(&self, path: &str) -> bool {
        self.tree.exists(path)
    }

    fn is_subject(&self, path: &str) -> bool {
        self.tree.is_subject(path)
    }

    fn files(&self, folders: &[&str]) -> Result<(Vec<String>, Vec<Skipped>)> {
        let (mut files, skipped) = match &self.git {
            Some(git) => (git.files(folders)?, Vec::new()),
            None => ignores::walk(&self.tree),
        };
        let is_wanted =
            |path: &str| folders.is_empty() || folders.iter().any(|it| is_within(path, it));
        let is_kept = |path: &String| {
            is_wanted(path) && !is_within(path, OWN_FOLDER) && self.is_subject(path)
        };
        if files.len() < FILES_WORTH_THREADS {
            files.retain(is_kept);
        } else {
            files = files.into_par_iter().filter(is_kept).collect();
        }
        files.sort_unstable();
        files.dedup();
        Ok((files, skipped))
    }

    fn line_ages(&self, path: &str) -> Option<Vec<u32>> {
        let git = self.git.as_ref()?;
        let never_committed = || {
            self.read(path)
                .ok()
                .map(|text| vec![0; text.split(|it| *it == b'\n').count()])
        };
        git.line_ages(path, None).or_else(|| {
            if git.is_tracked(path) {
                None
            } else {
                never_committed()
            }
        })
    }
}
