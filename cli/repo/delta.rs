//! A change that git knows both ends of: what is staged, or all that a branch has done.

use anyhow::Result;
use holdto_engine::{Moment, Skipped};

use super::status::{self, Differences};
use super::{Comparison, Git, Repo, Snapshot, diff};

/// Where a range of commits starts. It ends at the work tree.
pub struct Range {
    /// The id of a commit, or `None` to start before the first.
    pub base: Option<String>,
    /// The ids of commits that the range merged in, and does not answer for.
    pub merged: Vec<String>,
    pub moment: Moment,
}

pub struct Delta<'r> {
    /// The version that is judged.
    pub new: Snapshot<'r>,
    git: &'r Git,
    moment: Moment,
    differences: Differences,
    /// From each other side of a merge.
    merged: Vec<Differences>,
    skipped: Vec<Skipped>,
}

impl<'r> Delta<'r> {
    /// From the last commit to the index. Nothing of it is read from the work tree.
    pub fn staged(repo: &'r Repo) -> Result<Self> {
        let git = repo.require_git()?;
        let mut new = Snapshot::index(repo)?;
        let staged = diff::staged(git, None)?;
        staged.intended.iter().for_each(|path| new.forget(path));
        let from = |side: &String| Ok(diff::staged(git, Some(side))?.differences);
        let conflicts = staged.conflicts.into_iter().map(|path| Skipped {
            file: Some(path),
            reason: "it has a conflict that is not resolved yet".to_owned(),
        });
        Ok(Self {
            new,
            git,
            moment: Moment::Commit,
            differences: staged.differences,
            merged: git.merging().iter().map(from).collect::<Result<_>>()?,
            skipped: conflicts.collect(),
        })
    }

    /// Files that are as git has them are read from git, so a sparse checkout hides none.
    pub fn over(repo: &'r Repo, range: &Range) -> Result<Self> {
        let git = repo.require_git()?;
        let mut new = Snapshot::index(repo)?;
        let uncommitted = status::uncommitted(git)?;
        uncommitted.keys().for_each(|path| new.take_from_disk(path));
        let from = |old: &String| diff::since(git, old, &uncommitted);
        let base = range.base.clone().map_or_else(|| git.empty_tree(), Ok)?;
        let merged = [range.merged.clone(), git.merging()].concat();
        Ok(Self {
            new,
            git,
            moment: range.moment,
            differences: from(&base)?,
            merged: merged.iter().map(from).collect::<Result<_>>()?,
            skipped: Vec::new(),
        })
    }

    pub fn is_empty(&self) -> bool {
        self.differences.is_empty() && self.skipped.is_empty()
    }

    pub fn comparison(&self) -> Comparison<'_> {
        let differences = self.differences.clone();
        let mut comparison =
            Comparison::changes(self.git, &self.new, differences, self.skipped.clone());
        comparison.moment = self.moment;
        comparison.beyond(self.git, self.merged.clone())
    }
}
