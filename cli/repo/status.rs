//! What differs between the last commit and the work tree, from one `git status`.

use std::collections::BTreeMap;

use anyhow::Result;

use super::git::{self, Git};
use super::names::readable;

/// One path that differs between two versions of a repository.
#[derive(Clone, Debug, Default)]
pub struct Difference {
    /// The id of its old content. `None` if it was not a regular file then.
    pub old_blob: Option<String>,
    /// A file with its old content, where git never had that.
    pub old_copy: Option<std::path::PathBuf>,
    /// It was changed and changed again, so may be as it was.
    pub may_be_unchanged: bool,
}

pub type Differences = BTreeMap<String, Difference>;

pub fn uncommitted(git: &Git) -> Result<Differences> {
    let options = [
        "--porcelain=v2",
        "-z",
        "--untracked-files=all",
        "--no-renames",
        "--ignore-submodules=all",
    ];
    let output = git.output(&[&["status"], &options[..]].concat())?;
    let mut differences = Differences::new();
    for (name, difference) in git::records(&output).filter_map(parse) {
        // After `git rm --cached`, a file is listed as deleted and then as untracked.
        let known = differences
            .entry(readable(name))
            .and_modify(|it| it.may_be_unchanged = true);
        known.or_insert(difference);
    }
    Ok(differences)
}

/// git-status(1) gives the columns, under "Porcelain Format Version 2".
fn parse(record: &[u8]) -> Option<(&[u8], Difference)> {
    let (columns, mode, blob) = match record.first()? {
        b'?' => return Some((record.get(2..)?, Difference::default())),
        b'1' => (9, 3, 6),
        // In a conflict, our side is the old one.
        b'u' => (11, 4, 8),
        _ => return None,
    };
    let fields: Vec<_> = record.splitn(columns, |byte| *byte == b' ').collect();
    let was_file = fields.get(mode)?.starts_with(b"100");
    let old_blob = str::from_utf8(fields.get(blob)?)
        .ok()
        .filter(|_| was_file)
        .map(str::to_owned);
    let may_be_unchanged = !fields.get(1)?.contains(&b'.');
    Some((
        fields.last()?,
        Difference {
            old_blob,
            old_copy: None,
            may_be_unchanged,
        },
    ))
}
