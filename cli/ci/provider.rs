//! What a CI provider says about the change that it is building.

use anyhow::{Context, Result};
use serde_json::Value;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Provider {
    GitHub,
    GitLab,
    Other,
}

pub enum Event {
    /// A pull request or an entry of a merge queue.
    Proposal {
        /// Revisions that stand for what it would be merged into, the most exact first.
        targets: Vec<String>,
        /// The name of that branch.
        branch: String,
    },
    Push(Push),
    /// A schedule, a run by hand, or a provider that holdto does not know.
    Other,
}

pub struct Push {
    /// Where the branch stood before. `None` for a new branch or a tag.
    pub before: Option<String>,
    /// The oldest commit that was pushed.
    pub first: Option<String>,
    /// The default branch, if another was pushed.
    pub trunk: Option<String>,
}

impl Provider {
    /// `None` outside CI.
    pub fn detect() -> Option<Self> {
        let is_on = |name| variable(name).is_some_and(|it| !it.eq_ignore_ascii_case("false"));
        [
            ("GITHUB_ACTIONS", Self::GitHub),
            ("GITLAB_CI", Self::GitLab),
            ("CI", Self::Other),
        ]
        .into_iter()
        .find_map(|(name, provider)| is_on(name).then_some(provider))
    }

    pub fn event(self) -> Result<Event> {
        Ok(match self {
            Self::GitHub => github(&github_payload()?),
            Self::GitLab => gitlab(),
            Self::Other => Event::Other,
        })
    }

    /// How to get a clone with all of its history.
    pub fn full_clone(provider: Option<Self>) -> &'static str {
        match provider {
            Some(Self::GitHub) => "Give actions/checkout this input:\n  fetch-depth: 0",
            Some(Self::GitLab) => "Give the job this variable:\n  GIT_DEPTH: 0",
            _ => "Run this first:\n  git fetch --unshallow",
        }
    }
}

fn github_payload() -> Result<Value> {
    let Some(path) = variable("GITHUB_EVENT_PATH") else {
        return Ok(Value::Null);
    };
    let read = || -> Result<Value> {
        let bytes = std::fs::read(&path)?;
        Ok(serde_json::from_str(
            &holdto_engine::decode(&bytes).unwrap_or_default(),
        )?)
    };
    read().with_context(|| {
        format!("cannot read the event in {path} (GITHUB_EVENT_PATH); name the base with `--base`")
    })
}

fn github(payload: &Value) -> Event {
    let field = |pointer| payload.pointer(pointer)?.as_str().and_then(meaningful);
    if let Some(base) = field("/merge_group/base_sha") {
        let branch = field("/merge_group/base_ref").unwrap_or_default();
        let branch = branch.trim_start_matches("refs/heads/").to_owned();
        let targets = vec![base, remote(&branch)];
        return Event::Proposal { targets, branch };
    }
    if let Some(branch) = variable("GITHUB_BASE_REF").or_else(|| field("/pull_request/base/ref")) {
        // The first parent of the test merge is the target as it stood. The event's may be older.
        let is_test_merge = variable("GITHUB_REF")
            .is_some_and(|it| it.starts_with("refs/pull/") && it.ends_with("/merge"));
        let test_merge = variable("GITHUB_SHA").filter(|_| is_test_merge);
        let targets = [
            Some(remote(&branch)),
            test_merge.map(|id| format!("{id}^")),
            field("/pull_request/base/sha"),
            Some(format!("refs/heads/{branch}")),
        ];
        let targets = targets.into_iter().flatten().collect();
        return Event::Proposal { targets, branch };
    }
    if payload.get("before").is_none() {
        return Event::Other;
    }
    let pushed = field("/ref").or_else(|| variable("GITHUB_REF"));
    let is_pushed = |name: &String| pushed == Some(format!("refs/heads/{name}"));
    Event::Push(Push {
        before: field("/before"),
        first: field("/commits/0/id"),
        trunk: field("/repository/default_branch").filter(|it| !is_pushed(it)),
    })
}

fn gitlab() -> Event {
    let branch = variable("CI_MERGE_REQUEST_TARGET_BRANCH_NAME")
        .or_else(|| variable("CI_EXTERNAL_PULL_REQUEST_TARGET_BRANCH_NAME"));
    let targets = [
        // Set only where HEAD is a test merge with that commit, as in a merge train.
        variable("CI_MERGE_REQUEST_TARGET_BRANCH_SHA"),
        variable("CI_MERGE_REQUEST_DIFF_BASE_SHA"),
        branch.as_deref().map(remote),
    ];
    let targets: Vec<_> = targets.into_iter().flatten().collect();
    if !targets.is_empty() {
        let branch = branch.unwrap_or_default();
        return Event::Proposal { targets, branch };
    }
    let pushed = variable("CI_COMMIT_BRANCH");
    Event::Push(Push {
        before: variable("CI_COMMIT_BEFORE_SHA"),
        first: None,
        trunk: variable("CI_DEFAULT_BRANCH").filter(|it| Some(it) != pushed.as_ref()),
    })
}

pub fn remote(branch: &str) -> String {
    format!("origin/{branch}")
}

fn variable(name: &str) -> Option<String> {
    let value = std::env::var(name).ok()?;
    // `CI=0` is all zeros too, and means the same as no value.
    meaningful(&value)
}

/// Providers write an id that is not there as nothing, or as zeros.
fn meaningful(value: &str) -> Option<String> {
    value.contains(|it| it != '0').then(|| value.to_owned())
}
