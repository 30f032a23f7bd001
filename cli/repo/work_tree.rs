//! Files on disk. Nothing outside the root or in `.git` is ever read, and nothing that could block.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{fs, io};

use holdto_compiler::sources::Entry;

use super::ignores::Ignores;
use super::{join, names};

/// A larger file is data, and would only fill memory.
const LARGEST_FILE_MB: u64 = 64;

pub const LEADS_OUT: &str = "it is a link that leads out of the repository";

pub struct WorkTree {
    root: PathBuf,
    /// Folders known not to lead out of the root.
    inner_folders: Mutex<HashSet<String>>,
    ignores: Ignores,
}

impl WorkTree {
    /// `root` is absolute, and has no link in it.
    pub fn new(root: &Path) -> Self {
        Self {
            root: root.to_owned(),
            inner_folders: Mutex::default(),
            ignores: Ignores::default(),
        }
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn relative(&self, absolute: &Path) -> Option<String> {
        let parts = absolute.strip_prefix(&self.root).ok()?.iter();
        let parts = parts.map(|it| names::readable(it.as_encoded_bytes()));
        Some(parts.collect::<Vec<_>>().join("/"))
    }

    /// The way back from [`Self::relative`]. A link may lead anywhere from there.
    pub fn file(&self, path: &str) -> PathBuf {
        self.root.join(names::real(path))
    }

    /// Nothing is there in a folder outside the root.
    pub fn exists(&self, path: &str) -> bool {
        self.ensure_within_inner(path).is_ok() && self.file(path).exists()
    }

    /// Where a path leads once links are followed. An error if that is outside the root, or git's.
    pub fn real_path(&self, path: &str) -> io::Result<String> {
        let real = self.file(path).canonicalize()?;
        let real = self
            .relative(&real)
            .ok_or_else(|| io::Error::other(LEADS_OUT))?;
        ensure_not_gits(&real)?;
        Ok(real)
    }

    pub fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        ensure_not_gits(path)?;
        self.ensure_within_inner(path)?;
        let mut file = self.file(path);
        let mut metadata = file.symlink_metadata()?;
        if metadata.is_symlink() {
            file = self.file(&self.real_path(path)?);
            metadata = file.metadata()?;
        }
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        ensure_small(metadata.len())?;
        fs::read(file)
    }

    /// Whether a path is a file to judge. Folders and submodules are not, nor is a link whose
    /// target is judged in its own right. What cannot be read is, so that it is listed as skipped.
    pub fn is_subject(&self, path: &str) -> bool {
        let file = self.file(path);
        match file.symlink_metadata() {
            Ok(found) if found.is_symlink() => file.is_file() && self.real_path(path).is_err(),
            Ok(found) => !found.is_dir(),
            Err(error) => error.kind() == io::ErrorKind::PermissionDenied,
        }
    }

    pub fn list(&self, folder: &str) -> Vec<Entry> {
        let entries = self
            .ensure_inner(folder)
            .and_then(|()| fs::read_dir(self.file(folder)));
        let describe = |entry: fs::DirEntry| {
            let kind = entry.file_type().ok()?;
            let is_folder = kind.is_dir() || (kind.is_symlink() && entry.path().is_dir());
            let name = names::readable(entry.file_name().as_encoded_bytes());
            let target = || self.real_path(&join(folder, &name)).ok();
            Some(Entry {
                leads_to: (is_folder && kind.is_symlink()).then(target).flatten(),
                name,
                is_folder,
            })
        };
        entries
            .into_iter()
            .flatten()
            .flatten()
            .filter_map(describe)
            .collect()
    }

    /// Whether the ignore files name a path, tracked or not. Runs no git.
    pub fn is_ignored(&self, path: &str) -> bool {
        self.ignores.names(self, path)
    }

    fn ensure_within_inner(&self, path: &str) -> io::Result<()> {
        if Path::new(path).has_root() {
            return Err(io::Error::other("it is outside the repository"));
        }
        self.ensure_inner(path.rsplit_once('/').map_or("", |(folder, _)| folder))
    }

    fn ensure_inner(&self, folder: &str) -> io::Result<()> {
        if folder.is_empty()
            || self
                .inner_folders
                .lock()
                .is_ok_and(|known| known.contains(folder))
        {
            return Ok(());
        }
        // Following links anew for each folder would look at its whole path each time.
        let (parent, name) = folder.rsplit_once('/').unwrap_or(("", folder));
        let is_plain = Path::new(name).file_name() == Some(name.as_ref())
            && !folder.starts_with('/')
            && self.file(folder).symlink_metadata()?.is_dir();
        if !(is_plain && self.ensure_inner(parent).is_ok()) {
            self.real_path(folder)?;
        }
        if let Ok(mut known) = self.inner_folders.lock() {
            known.insert(folder.to_owned());
        }
        Ok(())
    }
}

/// Git's folder holds credentials and hooks, and a link or an import in a clone may point there.
pub fn ensure_not_gits(path: &str) -> io::Result<()> {
    if path
        .split('/')
        .any(|part| part.eq_ignore_ascii_case(".git"))
    {
        return Err(io::Error::other("it leads into git's own folder"));
    }
    Ok(())
}

pub fn ensure_small(bytes: u64) -> io::Result<()> {
    if bytes > LARGEST_FILE_MB << 20 {
        let reason = format!("it is larger than {LARGEST_FILE_MB} MB");
        return Err(io::Error::other(reason));
    }
    Ok(())
}
