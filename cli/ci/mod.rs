//! Finds where a change starts: at a base that the user names, or at the one that CI implies.

mod provider;

use anyhow::{Error, Result, anyhow, bail};
use holdto_engine::Moment;

use crate::repo::{Git, Range, short};
use crate::terminal;
pub use provider::Provider;
use provider::{Event, Push, remote};

/// The id of a commit that the user named.
pub fn named_commit(git: &Git, revision: &str) -> Result<String> {
    git.commit(revision).ok_or_else(|| {
        if git.commit(&remote(revision)).is_some() {
            anyhow!("this clone has no `{revision}`. Did you mean `origin/{revision}`?")
        } else if git.is_shallow() {
            too_shallow(&format!("`{revision}`"))
        } else {
            anyhow!("`{revision}` names no commit of this clone. Check its spelling, or fetch it")
        }
    })
}

/// All since HEAD left the history of a revision.
pub fn since_base(git: &Git, revision: &str) -> Result<Range> {
    match git.merge_base(&named_commit(git, revision)?) {
        Some(base) => Ok(branch(base)),
        None if git.is_shallow() => Err(too_shallow(&format!("the merge base with `{revision}`"))),
        None => bail!("HEAD and `{revision}` have no commit in common"),
    }
}

/// What this run of CI is about. `None` outside CI, and before the first commit.
pub fn detected(git: &Git) -> Result<Option<Range>> {
    let Some(provider) = Provider::detect() else {
        return Ok(None);
    };
    let Some(head) = git.commit("HEAD") else {
        return Ok(None);
    };
    let checkout = Checkout { git, head };
    let named = match provider.event()? {
        Event::Proposal { targets, branch } => Some(checkout.proposal(&targets, &branch)?),
        Event::Push(push) => checkout.push(&push)?,
        Event::Other => None,
    };
    named.map_or_else(|| last_commit(git), Ok).map(Some)
}

/// What CI judges where nothing names a base, so that it never passes by checking nothing.
pub fn last_commit(git: &Git) -> Result<Range> {
    let base = git.commit("HEAD^");
    if base.is_none() && git.has_parent("HEAD") {
        return Err(too_shallow("the commit before the last"));
    }
    terminal::note("no base is known to differ from HEAD, so the last commit is checked");
    Ok(commits(base))
}

struct Checkout<'a> {
    git: &'a Git,
    head: String,
}

impl Checkout<'_> {
    /// The merge base with a revision, if this clone has both.
    fn fork(&self, revision: &str) -> Option<String> {
        self.git.merge_base(&self.git.commit(revision)?)
    }

    fn proposal(&self, targets: &[String], name: &str) -> Result<Range> {
        let mut is_target_itself = false;
        for target in targets {
            match self.fork(target) {
                Some(base) if base == self.head => is_target_itself = true,
                Some(base) => return Ok(announced(branch(base), target)),
                None => {}
            }
        }
        if is_target_itself {
            bail!(
                "HEAD is already in the target branch, so there is no change to check. Check out \
                 the head of the pull request; `pull_request_target` does not by itself"
            );
        } else if self.git.is_shallow() {
            return Err(too_shallow("the merge base with the target branch"));
        }
        bail!(
            "this clone has no commit that HEAD shares with the target branch. Run this first:\n  \
             git fetch origin {name}:refs/remotes/origin/{name}"
        )
    }

    fn push(&self, push: &Push) -> Result<Option<Range>> {
        let is_news = |base: &String| *base != self.head;
        let trunk = push.trunk.as_deref().map(remote);
        let from_trunk = trunk.as_deref().and_then(|it| self.fork(it));
        let from_before = push.before.as_deref().and_then(|it| self.fork(it));
        if from_before == push.before
            && let Some(before) = from_before.clone().filter(is_news)
        {
            // What the push merged in from the default branch was judged there.
            let merged = Vec::from_iter(from_trunk.filter(is_news));
            let range = commits(Some(before));
            return Ok(Some(announced(Range { merged, ..range }, "the last push")));
        }
        // The branch is new, or its history was rewritten.
        if let (Some(base), Some(trunk)) = (from_trunk.clone().filter(is_news), &trunk) {
            return Ok(Some(announced(branch(base), trunk)));
        }
        let from_first = || self.fork(&format!("{}^", push.first.as_ref()?));
        if let Some(base) = from_before.clone().or_else(from_first).filter(is_news) {
            return Ok(Some(announced(commits(Some(base)), "the last push")));
        }
        let is_lost = |named: &Option<_>, found: &Option<_>| named.is_some() && found.is_none();
        if (is_lost(&push.before, &from_before) || is_lost(&trunk, &from_trunk))
            && self.git.is_shallow()
        {
            return Err(too_shallow("the start of this push"));
        }
        Ok(None)
    }
}

fn branch(base: String) -> Range {
    Range {
        moment: Moment::Branch,
        ..commits(Some(base))
    }
}

/// Part of a branch: a file that must change with another may have done so earlier.
fn commits(base: Option<String>) -> Range {
    Range {
        base,
        merged: Vec::new(),
        moment: Moment::Commit,
    }
}

fn announced(range: Range, source: &str) -> Range {
    let base = range.base.as_deref().map_or("", short);
    terminal::note(&format!(
        "checking all since {base}, the merge base with {source}"
    ));
    range
}

fn too_shallow(wanted: &str) -> Error {
    let fix = Provider::full_clone(Provider::detect());
    anyhow!("this clone is too shallow to hold {wanted}. {fix}")
}
