//! Finds the instruction files that govern some folders, and works out where each applies.

pub(crate) mod budget;
pub(crate) mod catalog;
mod context;
mod excludes;
pub(crate) mod front_matter;
mod gather;
pub(crate) mod globs;
pub(crate) mod imports;
pub(crate) mod pattern;
mod records;

use std::collections::{BTreeMap, BTreeSet};

use holdto_engine::checkset::Checkset;

pub use catalog::{Convention, PACKS, classify, conventions};
pub use context::is_within;
pub(crate) use gather::scoped;
pub use gather::{gather, gather_beside};

use crate::config::Config;
use crate::records::RecordFile;
use crate::{Diagnostic, Document};

/// The compiler's only view of a repository. Paths are relative to its root.
pub trait Files: Sync {
    /// What a folder holds, in any order. Nothing if it is missing or outside the repository.
    fn list(&self, folder: &str) -> Vec<Entry>;

    /// `None` if no file is there. An error says why one that is there cannot be read, as when a
    /// symbolic link leads out of the repository.
    fn read(&self, path: &str) -> Result<Option<File>, String>;

    /// Whether git ignores a file, which makes it personal.
    fn is_ignored(&self, path: &str) -> bool;

    /// The path from the top of the file system, with `/` between folders.
    fn absolute(&self, path: &str) -> String;
}

/// A name in a folder.
#[derive(Clone, Debug)]
pub struct Entry {
    pub name: String,
    pub is_folder: bool,
    /// Where it really is, if it is a link to a folder.
    pub leads_to: Option<String>,
}

/// A text file.
#[derive(Clone, Debug)]
pub struct File {
    /// Where it really is, once symbolic links are followed.
    pub path: String,
    /// Decoded, with no byte-order mark. Line ends may be of any kind.
    pub text: String,
}

/// All that a checkset is compiled from.
#[derive(Default)]
pub struct Inputs {
    pub(crate) config: Config,
    pub(crate) instructions: Vec<Instructions>,
    pub(crate) records: Vec<RecordFile>,
    pub(crate) record_folders: BTreeSet<String>,
    /// The folders of records that were not read, since the stored checkset is from before records.
    pub waiting_records: BTreeSet<String>,
    /// Files that this machine's settings exclude, though the team's do not.
    pub(crate) muted: BTreeSet<String>,
    /// A hash of each shared file that was read.
    pub hashes: BTreeMap<String, String>,
    pub warnings: Vec<Diagnostic>,
}

/// An instruction file in one scope.
pub(crate) struct Instructions {
    pub document: Document,
    /// Globs that its front matter excepts.
    pub except: Vec<String>,
    pub personal: bool,
    /// Why its scope cannot be known. If set, it gives no check.
    pub fault: Option<Diagnostic>,
}

impl Inputs {
    /// Whether there is no instruction file and no config.
    pub fn is_empty(&self) -> bool {
        self.hashes.is_empty() && self.instructions.is_empty()
    }

    /// Whether this user has rules of their own, or mutes any of the team's.
    pub fn are_personalised(&self) -> bool {
        !self.muted.is_empty() || self.instructions.iter().any(|it| it.personal)
    }

    /// The instruction files, each with whether it is personal.
    pub fn documents(&self) -> impl Iterator<Item = (&Document, bool)> {
        self.instructions
            .iter()
            .map(|it| (&it.document, it.personal))
    }

    pub fn feedback(&self) -> &crate::Feedback {
        &self.config.feedback
    }

    /// What `[score]` in the config weighs.
    pub fn components(&self) -> &[crate::Component] {
        &self.config.components
    }

    pub fn digest(&self) -> String {
        hash(
            &self
                .hashes
                .iter()
                .flat_map(|(path, hash)| [path, "\0", hash, "\n"])
                .collect::<String>(),
        )
    }

    /// A file that has changed, come or gone since `stored` was compiled.
    ///
    /// These inputs may be those of a few folders only. Of the others it is enough to know that
    /// they still exist, since whatever would drop one changes a file that was read.
    pub fn changed_since<'a>(
        &'a self,
        stored: &'a Checkset,
        exists: impl Fn(&str) -> bool,
    ) -> Option<&'a str> {
        let changed = self
            .hashes
            .iter()
            .find(|(path, hash)| stored.inputs.get(*path) != Some(hash));
        let is_gone = |path: &String| {
            !self.hashes.contains_key(path) && (path == excludes::SHARED_SETTINGS || !exists(path))
        };
        let gone = || stored.inputs.keys().find(|path| is_gone(path));
        changed
            .map(|(path, _)| path)
            .or_else(gone)
            .map(String::as_str)
    }
}

fn hash(text: &str) -> String {
    holdto_engine::short_hash(text, 12)
}
