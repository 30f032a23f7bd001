//! The checks that bind a session: those of now, and those that it began with.

use std::collections::BTreeSet;

use anyhow::Result;
use holdto_engine::Notice;
use holdto_engine::checkset::{Check, Checkset};

use super::event::Verdict;
use super::session::{Locked, Session};
use crate::repo::Repo;
use crate::rules::{Rules, source_folders, weakening};

const FILE: &str = "rules.json";

const STILL_HOLDS: &str = " The rule holds as it stood when this session began; a change to it counts from the next session.";

/// Runs no git. Breaking the config is one more way to weaken a rule, so it lifts none.
pub fn checks(
    repo: &Repo,
    session: Option<&Session>,
    folders: &BTreeSet<&str>,
    verdict: &mut Verdict,
) -> Result<Checkset> {
    let first = session.and_then(|session| session.read::<Checkset>(FILE));
    match (Rules::load(repo, folders), first) {
        (Ok(now), Some(first)) => Ok(joined(now.checkset, first)),
        (Ok(now), None) => Ok(now.checkset),
        (Err(error), Some(first)) => {
            let warning =
                "holdto cannot read the rules, so it runs those that this session began with";
            verdict.to_user.push(format!("{warning}: {error:#}"));
            Ok(first)
        }
        (Err(error), None) => Err(error),
    }
}

/// What has been taken from the rules since the session began, given the checks in force.
pub fn weakenings(repo: &Repo, session: &Session, in_force: &Checkset) -> Vec<Notice> {
    let compare = || {
        in_force
            .checks
            .iter()
            .find(|check| check.action.ends_with(STILL_HOLDS))?;
        let first: Checkset = session.read(FILE)?;
        let now = Rules::load(repo, &source_folders(&first)).ok()?;
        Some(weakening::notices(&first, &now.checkset))
    };
    compare().unwrap_or_default()
}

pub fn are_remembered(session: &Session) -> bool {
    session.file(FILE).exists()
}

/// Only a session's first call counts.
pub fn remember(session: &Locked<'_>, checkset: &Checkset) -> Result<()> {
    if are_remembered(session) {
        return Ok(());
    }
    session.write(FILE, checkset)
}

fn joined(mut now: Checkset, mut first: Checkset) -> Checkset {
    if now.exclude != first.exclude {
        for checkset in [&mut now, &mut first] {
            let excluded = std::mem::take(&mut checkset.exclude);
            for check in &mut checkset.checks {
                check.scope.except.extend_from_slice(&excluded);
            }
        }
    }
    if now.checks == first.checks {
        return now;
    }
    first
        .checks
        .retain(|old| !now.checks.iter().any(|new| demands_the_same(old, new)));
    for check in &mut first.checks {
        check.action += STILL_HOLDS;
    }
    now.checks.append(&mut first.checks);
    now
}

/// An exception that is written during a session lifts nothing in it.
fn demands_the_same(a: &Check, b: &Check) -> bool {
    (&a.id, a.severity, a.secret, &a.scope, &a.rule)
        == (&b.id, b.severity, b.secret, &b.scope, &b.rule)
        && b.exceptions_since(a).next().is_none()
}
