//! What differs between versions that git holds, from its raw diff format.

use std::collections::HashSet;

use anyhow::Result;

use super::git::{self, Git};
use super::names::readable;
use super::status::{Difference, Differences};

/// These undo every setting that would change what `git diff` lists.
const RAW: [&str; 8] = [
    "--raw",
    "-z",
    "--no-abbrev",
    "--no-renames",
    "--no-relative",
    "--no-ext-diff",
    "--no-color",
    "--ignore-submodules=none",
];

/// How the id of an empty file starts, in SHA-1 and in SHA-256.
const EMPTY_BLOBS: [&str; 2] = ["e69de29bb2d1d6434b8b", "473a0f4c3be8a93681a2"];

struct Record {
    path: String,
    old_blob: Option<String>,
    new_id: String,
    status: String,
}

/// How the index differs from a commit.
#[derive(Default)]
pub struct Staged {
    pub differences: Differences,
    /// Paths that `git add -N` put in the index, and that a commit leaves out.
    pub intended: Vec<String>,
    pub conflicts: Vec<String>,
}

/// With no commit given, against the last one, if there is one.
pub fn staged(git: &Git, commit: Option<&str>) -> Result<Staged> {
    let list = |intent| {
        let sides: Vec<_> = ["--cached", intent].into_iter().chain(commit).collect();
        records(git, &sides)
    };
    let mut records = list("--ita-visible-in-index")?;
    let empty = records
        .iter()
        .filter(|it| EMPTY_BLOBS.iter().any(|id| it.new_id.starts_with(id)));
    let mut intended: Vec<_> = empty.map(|it| it.path.clone()).collect();
    if !intended.is_empty() {
        records = list("--ita-invisible-in-index")?;
        let kept = records.iter().filter(|it| it.status != "D");
        let kept: HashSet<_> = kept.map(|it| &it.path).collect();
        intended.retain(|path| !kept.contains(path));
    }
    let conflicts = records.extract_if(.., |it| it.status == "U");
    let conflicts = conflicts.map(|it| it.path).collect();
    Ok(Staged {
        differences: differences(records),
        intended,
        conflicts,
    })
}

/// From a commit or a tree to the work tree, given how that differs from the last commit.
pub fn since(git: &Git, old: &str, uncommitted: &Differences) -> Result<Differences> {
    let mut all = differences(records(git, &[old, "HEAD"])?);
    for (path, difference) in uncommitted {
        all.entry(path.clone())
            .and_modify(|it| it.may_be_unchanged = true)
            .or_insert_with(|| difference.clone());
    }
    Ok(all)
}

fn records(git: &Git, sides: &[&str]) -> Result<Vec<Record>> {
    let output = git.output(&[&["diff"], &RAW[..], sides, &["--"]].concat())?;
    let fields: Vec<_> = git::records(&output).collect();
    let (pairs, _) = fields.as_chunks();
    Ok(pairs.iter().filter_map(parse).collect())
}

/// git-diff(1) gives the columns, under "Raw output format".
fn parse([columns, name]: &[&[u8]; 2]) -> Option<Record> {
    let columns: Vec<_> = str::from_utf8(columns).ok()?.split(' ').collect();
    let [old_mode, _, old_id, new_id, status] = columns[..] else {
        return None;
    };
    Some(Record {
        path: readable(name),
        old_blob: old_mode.starts_with(":100").then(|| old_id.to_owned()),
        new_id: new_id.to_owned(),
        status: status.to_owned(),
    })
}

fn differences(records: Vec<Record>) -> Differences {
    let difference = |record: Record| {
        let difference = Difference {
            may_be_unchanged: record.old_blob.as_ref() == Some(&record.new_id),
            old_blob: record.old_blob,
            old_copy: None,
        };
        (record.path, difference)
    };
    records.into_iter().map(difference).collect()
}
