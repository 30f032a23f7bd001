//! What a run is given: the files to judge, and a way to see the repository.

use std::io;

/// A file to judge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subject {
    /// Relative to the repository's root, with `/` between folders.
    pub path: String,
    pub change: Change,
}

/// What happened to a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    /// Nothing is compared: every finding counts, and `change` checks do not run.
    Whole,
    Added,
    /// Only findings that the old content lacks count. `old_path` differs after a rename.
    Modified {
        old_path: String,
    },
    Deleted,
    /// An agent is about to read the file.
    Read,
}

/// When a run happens, which decides what can be asked for yet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Moment {
    /// One edit by an agent: companions may still follow, and no tool wrote the change.
    Edit,
    /// A commit, the end of a turn, or the work tree as it stands.
    #[default]
    Commit,
    /// A whole branch: files that change together have had their chance.
    Branch,
}

/// The circumstances of a run.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub moment: Moment,
    /// As `YYYY-MM-DD`, for suppressions that expire.
    pub today: String,
    /// Take no shortcut. It is slower and finds the same, which is what tests use it to show.
    pub exhaustive: bool,
}

/// The engine's only view of the world. It asks for no more than the checks need.
pub trait Repository: Sync {
    /// The content being judged.
    fn read(&self, path: &str) -> io::Result<Vec<u8>>;

    /// The content before the change.
    fn read_old(&self, path: &str) -> io::Result<Vec<u8>>;

    /// Whether a file or a folder is there.
    fn exists(&self, path: &str) -> bool;

    /// Every file, sorted. May be slow the first time.
    fn files(&self) -> &[String];

    /// For each line of a file, the days since it was committed, if that can be known.
    fn line_ages(&self, path: &str) -> Option<Vec<u32>>;
}
