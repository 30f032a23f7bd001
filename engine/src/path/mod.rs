//! Paths within a repository: relative to its root, with `/` between folders.

mod set;

pub use set::{InvalidGlob, PathSet};

pub(crate) fn file_name(path: &str) -> &str {
    path.rsplit_once('/').map_or(path, |(_, name)| name)
}
