//! Shows the work tree to the compiler.

use std::io::{self, ErrorKind};

use holdto_compiler::sources::{Entry, File, Files};

use crate::repo::WorkTree;

pub struct OnDisk<'a> {
    pub tree: &'a WorkTree,
    /// Whether a file is personal. How much it may cost to find out differs between commands.
    pub is_ignored: &'a (dyn Fn(&str) -> bool + Sync),
}

impl Files for OnDisk<'_> {
    fn list(&self, folder: &str) -> Vec<Entry> {
        self.tree.list(folder)
    }

    fn read(&self, path: &str) -> Result<Option<File>, String> {
        let read = self
            .tree
            .read(path)
            .and_then(|bytes| Ok((self.tree.real_path(path)?, bytes)));
        text_file(read)
    }

    fn is_ignored(&self, path: &str) -> bool {
        (self.is_ignored)(path)
    }

    fn absolute(&self, path: &str) -> String {
        absolute(self.tree, path)
    }
}

/// From a file's real path and its bytes, the answer to [`Files::read`].
pub fn text_file(read: io::Result<(String, Vec<u8>)>) -> Result<Option<File>, String> {
    match read {
        Ok((path, bytes)) => {
            let text = holdto_engine::decode(&bytes).ok_or("it is not a text file")?;
            Ok(Some(File {
                path,
                text: text.into_owned(),
            }))
        }
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(None)
        }
        Err(error) => Err(error.to_string()),
    }
}

pub fn absolute(tree: &WorkTree, path: &str) -> String {
    let absolute = tree.root().join(path);
    absolute
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/")
}
