//! What has happened to a work tree since some commit, and how HEAD has moved.

use anyhow::Result;
use holdto_engine::Skipped;

use super::names::readable;
use super::status::{self, Difference, Differences};
use super::{Comparison, Git, Repo, diff, git};

/// One line of the reflog of HEAD.
pub struct HeadMove {
    pub line: String,
    /// In seconds since 1970.
    pub time: u64,
    pub commit: String,
    pub parents: Vec<String>,
    /// Such as `commit: Fix the login` or `pull: Fast-forward`.
    subject: String,
}

impl HeadMove {
    /// More than any one sitting makes.
    pub const MOST: usize = 2000;

    fn parse(record: &[u8]) -> Option<Self> {
        let line = String::from_utf8_lossy(record).into_owned();
        let (time, rest) = line.strip_prefix("HEAD@{")?.split_once("} ")?;
        let (ids, subject) = rest.split_once('\t')?;
        let mut ids = ids.split_whitespace().map(str::to_owned);
        Some(Self {
            time: time.parse().ok()?,
            commit: ids.next()?,
            parents: ids.collect(),
            subject: subject.to_owned(),
            line,
        })
    }

    /// Whether the commit was made here, and not just moved to.
    pub fn made_the_commit(&self) -> bool {
        const MAKERS: [&str; 4] = ["commit", "cherry-pick", "revert", "am"];
        const REBASE_STEPS: [&str; 6] = [
            "(pick)",
            "(reword)",
            "(edit)",
            "(squash)",
            "(fixup)",
            "(continue)",
        ];
        let (action, detail) = self.subject.split_once(": ").unwrap_or((&self.subject, ""));
        let is_maker = action
            .split(' ')
            .next()
            .is_some_and(|it| MAKERS.contains(&it));
        is_maker
            || REBASE_STEPS.iter().any(|step| action.ends_with(step))
            || detail.starts_with("Merge made by")
    }
}

impl Git {
    /// The latest first. None if git keeps no reflog here.
    pub fn head_moves(&self, most: usize) -> Vec<HeadMove> {
        let most = format!("--max-count={most}");
        let format = "--format=%gd %H %P%x09%gs";
        let log = [
            "log",
            "-z",
            "--walk-reflogs",
            "--no-show-signature",
            "--date=unix",
            format,
            &most,
            "HEAD",
            "--",
        ];
        let output = self.output(&log).unwrap_or_default();
        git::records(&output).filter_map(HeadMove::parse).collect()
    }

    /// How the work tree differs from each of some commits. `None` is the time before the first.
    pub fn changes_since(&self, commits: &[Option<&str>]) -> Result<Vec<Differences>> {
        let uncommitted = status::uncommitted(self)?;
        let head = self.commit("HEAD");
        let from = |commit: &Option<&str>| match commit {
            _ if head.is_none() || *commit == head.as_deref() => Ok(uncommitted.clone()),
            Some(commit) => diff::since(self, commit, &uncommitted),
            None => diff::since(self, &self.empty_tree()?, &uncommitted),
        };
        commits.iter().map(from).collect()
    }

    /// What a commit has at some paths that may have changed.
    pub fn changes_to(&self, commit: Option<&str>, paths: &[&str]) -> Result<Differences> {
        let list = |commit| self.output(&[&["ls-tree", "-z", commit, "--"], paths].concat());
        let listed = commit.map(list).transpose()?.unwrap_or_default();
        let blob = |record| {
            let record = readable(record);
            let (columns, path) = record.split_once('\t')?;
            let id = columns
                .rsplit(' ')
                .next()
                .filter(|_| columns.starts_with("100"))?;
            Some((path.to_owned(), Some(id.to_owned())))
        };
        let absent = paths.iter().map(|path| ((*path).to_owned(), None));
        let difference = |(path, old_blob)| {
            (
                path,
                Difference {
                    old_blob,
                    may_be_unchanged: true,
                    ..Difference::default()
                },
            )
        };
        Ok(absent
            .chain(git::records(&listed).filter_map(blob))
            .map(difference)
            .collect())
    }
}

impl<'r> Comparison<'r> {
    /// The work tree against an old version, less what any of the `others` already had.
    pub fn of_work_tree(
        repo: &'r Repo,
        git: &Git,
        differences: Differences,
        others: Vec<Differences>,
        skipped: Vec<Skipped>,
    ) -> Self {
        Self::changes(git, repo, differences, skipped).beyond(git, others)
    }
}
