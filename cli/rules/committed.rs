//! Shows the index or a revision to the compiler.

use std::io::{self, ErrorKind};

use holdto_compiler::sources::{Entry, File, Files, classify};

use super::files::{absolute, text_file};
use crate::repo::{Snapshot, Version, join};

pub struct InGit<'a> {
    pub snapshot: &'a Snapshot<'a>,
    /// Personal files are never committed, so they can only come from disk.
    pub with_personal: bool,
}

impl InGit<'_> {
    pub fn bytes(&self, path: &str) -> io::Result<(String, Vec<u8>)> {
        let Self { snapshot, .. } = self;
        let real = snapshot.real_path(path)?;
        match snapshot.read(&real) {
            Err(error) if error.kind() == ErrorKind::NotFound && self.is_personal(&real) => {
                let bytes = snapshot.tree.read(&real)?;
                Ok((snapshot.tree.real_path(&real)?, bytes))
            }
            read => Ok((real, read?)),
        }
    }

    fn is_personal(&self, path: &str) -> bool {
        let is_named_so = || classify(path).is_some_and(|(it, _)| it.personal);
        self.with_personal
            && !self.snapshot.has(path)
            && (is_named_so() || self.snapshot.tree.is_ignored(path))
    }
}

impl Files for InGit<'_> {
    fn list(&self, folder: &str) -> Vec<Entry> {
        let real = self.snapshot.real_path(folder).unwrap_or_default();
        let is_submodule = self.snapshot.is_in_submodule(&format!("{real}/"));
        let mut entries = self.snapshot.list(folder);
        if self.with_personal || is_submodule {
            let on_disk = self.snapshot.tree.list(folder).into_iter();
            entries.extend(on_disk.filter(|entry| {
                is_submodule || entry.is_folder || self.is_personal(&join(folder, &entry.name))
            }));
        }
        entries.sort_by(|a, b| a.name.cmp(&b.name));
        entries.dedup_by(|a, b| a.name == b.name);
        entries
    }

    fn read(&self, path: &str) -> Result<Option<File>, String> {
        text_file(self.bytes(path))
    }

    fn is_ignored(&self, path: &str) -> bool {
        self.is_personal(path)
    }

    fn absolute(&self, path: &str) -> String {
        absolute(self.snapshot.tree, path)
    }
}
