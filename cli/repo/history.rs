//! Commits, and how they are related.

use anyhow::Result;

use super::git::{self, Git};
use super::names::readable;

/// A commit that is not a merge.
pub struct Commit {
    pub id: String,
    pub message: String,
    /// It is the first commit, or a shallow clone ends here.
    pub has_no_parent: bool,
}

/// Enough of an id to tell commits apart.
pub fn short(id: &str) -> &str {
    id.get(..10).unwrap_or(id)
}

impl Git {
    /// The id that a name stands for, if this clone has the object.
    pub fn object(&self, name: &str) -> Option<String> {
        self.line(&["rev-parse", "--quiet", "--verify", "--end-of-options", name])
    }

    /// The id of the commit that a branch, a tag or any other revision names.
    pub fn commit(&self, revision: &str) -> Option<String> {
        self.object(&format!("{revision}^{{commit}}"))
    }

    /// Where the history of HEAD leaves that of a commit.
    pub fn merge_base(&self, id: &str) -> Option<String> {
        self.line(&["merge-base", id, "HEAD"])
    }

    /// Whether a commit names a parent, be that in this clone or not.
    pub fn has_parent(&self, commit: &str) -> bool {
        let object = self.output(&["cat-file", "commit", commit]);
        object.is_ok_and(|it| {
            it.split(|it| *it == b'\n')
                .nth(1)
                .is_some_and(|it| it.starts_with(b"parent "))
        })
    }

    /// The files that the latest commits deleted or moved away. None if git cannot tell.
    pub fn lately_deleted(&self) -> Vec<String> {
        let log = [
            "log",
            "--max-count=2000",
            "--first-parent",
            "-m",
            "--no-show-signature",
            "--no-renames",
            "--name-status",
            "--format=",
            "-z",
        ];
        let output = self.output(&log).unwrap_or_default();
        let fields: Vec<_> = git::records(&output).collect();
        let deleted = fields
            .chunks_exact(2)
            .filter(|it| it[0].trim_ascii() == b"D");
        deleted.map(|it| readable(it[1])).collect()
    }

    pub fn is_shallow(&self) -> bool {
        self.line(&["rev-parse", "--is-shallow-repository"])
            .is_some_and(|answer| answer == "true")
    }

    pub fn empty_tree(&self) -> Result<String> {
        let id = self.output(&["hash-object", "-t", "tree", "--stdin"])?;
        Ok(String::from_utf8_lossy(&id).trim().to_owned())
    }

    /// What a merge in progress brings in: its other parents, and the tree that git made of them.
    pub fn merging(&self) -> Vec<String> {
        let listed = self
            .folder()
            .and_then(|folder| std::fs::read_to_string(folder.join("MERGE_HEAD")).ok());
        // A `pre-merge-commit` hook runs before that file is written, and is told in this way.
        let named = std::env::vars_os()
            .filter_map(|(name, _)| Some(name.to_str()?.strip_prefix("GITHEAD_")?.to_owned()));
        let names: Vec<_> = match listed {
            Some(listed) => listed.lines().map(str::to_owned).collect(),
            None => named.collect(),
        };
        let mut sides: Vec<_> = names.iter().filter_map(|it| self.commit(it)).collect();
        if !sides.is_empty() {
            sides.extend(self.object("AUTO_MERGE^{tree}"));
        }
        sides
    }

    /// The commits that HEAD has and none of `known` has, oldest first, merges left out.
    pub fn commits_since(&self, known: &[&str]) -> Result<Vec<Commit>> {
        let log = [
            "log",
            "-z",
            "--reverse",
            "--no-merges",
            "--no-show-signature",
            "--encoding=UTF-8",
            "--format=%H %P%n%B",
            "HEAD",
            "--not",
        ];
        let output = self.output(&[&log, known, &["--"]].concat())?;
        let parse = |record| {
            let text = String::from_utf8_lossy(record);
            let (ids, message) = text.split_once('\n')?;
            let (id, parents) = ids.split_once(' ')?;
            Some(Commit {
                id: id.to_owned(),
                message: message.to_owned(),
                has_no_parent: parents.is_empty(),
            })
        };
        Ok(git::records(&output).filter_map(parse).collect())
    }
}
