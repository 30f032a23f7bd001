//! What a replay found, for a person and for a program.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use holdto_engine::Skipped;
use holdto_engine::checkset::{Category, Severity};
use serde::Serialize;

use super::Replay;
use crate::history::Entry;
use crate::report::text;
use crate::terminal::{BOLD, DIM, YELLOW, count, paint, safe};

const MOST_SKIPPED_SHOWN: usize = 3;

#[derive(Serialize)]
pub struct Summary<'a> {
    /// How many commits were judged.
    replayed: usize,
    findings: usize,
    checks: Vec<Tally<'a>>,
    /// Those with findings, parents first.
    commits: Vec<Commit<'a>>,
    not_replayed: &'a [String],
    skipped: &'a [Skipped],
}

#[derive(Serialize)]
struct Tally<'a> {
    check: &'a str,
    findings: usize,
    commits: usize,
}

#[derive(Serialize)]
struct Commit<'a> {
    id: &'a str,
    time: String,
    findings: Vec<Found<'a>>,
}

#[derive(Serialize)]
struct Found<'a> {
    check: &'a str,
    file: Option<&'a str>,
    line: Option<u32>,
    severity: Option<Severity>,
    category: Option<Category>,
    found: &'a str,
    fingerprint: &'a str,
}

impl<'a> From<&'a Entry> for Found<'a> {
    fn from(entry: &'a Entry) -> Self {
        Self {
            check: &entry.check,
            file: entry.file.as_deref(),
            line: entry.line,
            severity: entry.severity,
            category: entry.category,
            found: &entry.found,
            fingerprint: &entry.fingerprint,
        }
    }
}

impl<'a> Summary<'a> {
    pub fn of(replay: &'a Replay) -> Self {
        let judged = replay.commits.iter().zip(&replay.verdicts);
        let commits: Vec<_> = judged
            .filter(|(_, verdict)| !verdict.found.is_empty())
            .map(|(commit, verdict)| Commit {
                id: &commit.id,
                time: commit.time.to_string(),
                findings: verdict.found.iter().map(Found::from).collect(),
            })
            .collect();
        let mut by_check: BTreeMap<&str, (usize, BTreeSet<&str>)> = BTreeMap::new();
        for commit in &commits {
            for found in &commit.findings {
                let (findings, ids) = by_check.entry(found.check).or_default();
                *findings += 1;
                ids.insert(commit.id);
            }
        }
        let tallies = by_check.into_iter().map(|(check, (findings, ids))| Tally {
            check,
            findings,
            commits: ids.len(),
        });
        let mut checks: Vec<_> = tallies.collect();
        checks.sort_by_key(|it| Reverse(it.findings));
        Self {
            replayed: replay.commits.len(),
            findings: checks.iter().map(|it| it.findings).sum(),
            checks,
            commits,
            not_replayed: &replay.left_out,
            skipped: &replay.skipped,
        }
    }

    pub fn text(&self) -> String {
        let replayed = count(self.replayed, "commit");
        let mut out = match self.commits.iter().map(|it| &it.time).max() {
            None => format!("No findings in {replayed}.\n"),
            Some(last) => format!(
                "{} of {replayed} would have had findings: {} in all, the last on {}.\n\n",
                paint(BOLD, self.commits.len()),
                paint(BOLD, self.findings),
                last.split('T').next().unwrap_or_default(),
            ),
        };
        if !self.checks.is_empty() {
            out += &paint(DIM, "  findings  commits  check\n");
        }
        for Tally {
            check,
            findings,
            commits,
        } in &self.checks
        {
            out += &format!("  {findings:>8}  {commits:>7}  {}\n", safe(check));
        }
        let label = paint(YELLOW, "skipped");
        if !self.not_replayed.is_empty() {
            let ids = self.not_replayed.join(", ");
            out += &format!(
                "{label}: past commits cannot show what these checks are about: {}\n",
                safe(&ids)
            );
        }
        out + &text::skipped("skipped", self.skipped, MOST_SKIPPED_SHOWN)
    }
}
