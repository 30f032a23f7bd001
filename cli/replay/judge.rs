//! What one past commit broke and mended.
//!
//! A version of a file is the new side of one commit and the old side of the next, so it is scanned
//! once and remembered. The engine compares the two only where their scans differ.

use std::collections::{HashMap, HashSet, VecDeque};
use std::rc::Rc;

use anyhow::Result;
use holdto_engine::checkset::{Check, Checkset, Matcher, Rule};
use holdto_engine::{Change, Engine, Finding, Outcome, Skipped, Subject};

use crate::history::fate::{self, Trace};
use crate::history::{Entry, Event, Phase};
use crate::repo::past::{Objects, PastCommit};
use crate::repo::{Comparison, Repo, Version, short};
use crate::report::Report;
use crate::scan::{Scanner, can_find, demands};

/// Branches that run side by side each go on from a version of their own.
const VERSIONS_KEPT: usize = 3;

/// A checkset, split by what its checks need to see.
pub struct Parts {
    /// Those that need nothing but one file's path and content.
    local: Checkset,
    others: Checkset,
    /// Those of the others whose findings stay until they are fixed.
    lasting: Checkset,
    /// The ids of checks that no commit can set off, or that cannot be judged afterwards.
    pub left_out: Vec<String>,
}

/// Commits hold no shell commands, and say nothing of how things stand today.
pub fn can_replay(check: &Check) -> bool {
    !matches!(check.rule, Rule::Command(_))
        && !check.rule.anywhere(&|it| it.older_than_days.is_some())
        && !demands(&check.rule, |it| it.compiled || it.unexpired)
}

impl Parts {
    pub fn of(checkset: &Checkset) -> Self {
        let part = |is_wanted: &dyn Fn(&Check) -> bool| Checkset {
            checks: (checkset.checks.iter())
                .filter(|it| can_replay(it) && is_wanted(it))
                .cloned()
                .collect(),
            exclude: checkset.exclude.clone(),
            ..Checkset::default()
        };
        let follows_imports = |it: &Matcher| !it.leads_to.is_empty();
        let wide = part(&|it| !it.rule.is_about_content() || it.rule.anywhere(&follows_imports));
        // Entries that share an id give one finding, so they must run together.
        let is_wide = |check: &Check| wide.checks.iter().any(|it| it.id == check.id);
        let left_out = checkset.checks.iter().filter(|it| !can_replay(it));
        let mut left_out: Vec<_> = left_out.map(|it| it.id.clone()).collect();
        left_out.dedup();
        Self {
            local: part(&|it| !is_wide(it)),
            others: part(&is_wide),
            lasting: part(&|it| is_wide(it) && can_find(&it.rule)),
            left_out,
        }
    }
}

/// Shared by all threads, so that each check is prepared once.
pub struct Engines<'a> {
    parts: &'a Parts,
    local: Scanner<'a>,
    others: Engine<'a>,
    lasting: Engine<'a>,
}

impl<'a> Engines<'a> {
    pub fn new(repo: &'a Repo, parts: &'a Parts) -> Self {
        Self {
            parts,
            local: Scanner::new(repo, &parts.local),
            others: Engine::new(&parts.others),
            lasting: Engine::new(&parts.lasting),
        }
    }
}

#[derive(Default)]
pub struct Verdict {
    pub found: Vec<Entry>,
    /// What became of findings that the parent had, whoever brought them.
    pub ended: Vec<Entry>,
    pub skipped: Vec<Skipped>,
}

/// All that the local checks find in one version of a file.
#[derive(Default)]
struct Scanned {
    findings: Vec<Finding>,
    skipped: Vec<Skipped>,
    /// Those that comments suppress.
    hidden: Vec<Trace>,
}

pub struct Judge<'a> {
    engines: &'a Engines<'a>,
    objects: Objects,
    /// For each path, by the id of the content, the latest last.
    scanned: HashMap<String, VecDeque<(String, Rc<Scanned>)>>,
}

impl<'a> Judge<'a> {
    pub fn new(engines: &'a Engines<'a>, objects: Objects) -> Self {
        Self {
            engines,
            objects,
            scanned: HashMap::new(),
        }
    }

    pub fn judge(&mut self, commit: &PastCommit) -> Result<Verdict> {
        let Engines {
            parts,
            others,
            lasting,
            ..
        } = self.engines;
        let mut verdict = Verdict::default();
        let (before, after) = (self.objects.before(commit), self.objects.after(commit));
        let comparison = after.comparison();
        let mut files = Files {
            engines: self.engines,
            scanned: &mut self.scanned,
            commit,
            versions: [&before, &after],
            comparison: &comparison,
        };
        for subject in &comparison.subjects {
            files.judge(subject, &mut verdict);
        }
        if !parts.others.checks.is_empty() {
            verdict.add(&parts.others, comparison.judge(others)?);
            let mut outcome = others.check_commit(&commit.message);
            for finding in &mut outcome.findings {
                finding.fingerprint += &format!("-{}", short(&commit.id));
            }
            verdict.add(&parts.others, outcome);
        }
        if !parts.lasting.checks.is_empty() && commit.parent.is_some() {
            // What undoing the commit would bring back is what it fixed.
            let undone = before.comparison().judge(lasting)?.findings;
            let fixed =
                |it: &Finding| Entry::new(Event::Fixed, &it.fingerprint, it.file.as_deref());
            verdict.ended.extend(undone.iter().map(fixed));
        }
        for entry in verdict.found.iter_mut().chain(&mut verdict.ended) {
            (entry.time, entry.commit) = (commit.time, Some(commit.id.clone()));
        }
        Ok(verdict)
    }
}

impl Verdict {
    fn add(&mut self, checkset: &Checkset, mut outcome: Outcome) {
        self.skipped.append(&mut outcome.skipped);
        let outcome = &outcome;
        let items = Report { checkset, outcome }.items();
        self.found
            .extend(items.map(|it| Entry::found(&it, Phase::Replay)));
    }
}

/// The local checks' work on one commit.
struct Files<'f> {
    engines: &'f Engines<'f>,
    scanned: &'f mut HashMap<String, VecDeque<(String, Rc<Scanned>)>>,
    commit: &'f PastCommit,
    /// Before and after.
    versions: [&'f dyn Version; 2],
    comparison: &'f Comparison<'f>,
}

impl Files<'_> {
    fn judge(&mut self, subject: &Subject, verdict: &mut Verdict) {
        let Engines { parts, local, .. } = self.engines;
        let old_path = match &subject.change {
            Change::Modified { old_path } => old_path,
            _ => &subject.path,
        };
        let (old, new) = (self.scan(old_path, false), self.scan(&subject.path, true));
        let (before, now) = (by_fingerprint(&old.findings), by_fingerprint(&new.findings));
        let is_unchanged = |it: &&Finding| {
            let earlier = before.get(it.fingerprint.as_str());
            earlier.is_some_and(|old| old.detail == it.detail && old.checks == it.checks)
        };
        let mut suspects: Vec<_> = new
            .findings
            .iter()
            .filter(|it| !is_unchanged(it))
            .cloned()
            .collect();
        let earlier: HashSet<_> = old.findings.iter().map(|it| local.id(it)).collect();
        if suspects
            .iter()
            .any(|it| earlier.contains(local.id(it)) || !old.skipped.is_empty())
        {
            let subjects = std::slice::from_ref(subject);
            suspects = local
                .engine
                .check_files(subjects, self.comparison, &local.options)
                .findings;
        }

        let trace = |it: &Finding| Trace::of(it, &parts.local);
        let brought = by_fingerprint(&suspects);
        let gone = old
            .findings
            .iter()
            .filter(|it| !now.contains_key(it.fingerprint.as_str()));
        // A function that was renamed and grew is a new finding, and ends the old one.
        let arrived = new.findings.iter().filter(|it| {
            !before.contains_key(it.fingerprint.as_str())
                && !brought.contains_key(it.fingerprint.as_str())
        });
        let (gone, mut arrived): (Vec<_>, Vec<_>) =
            (gone.map(trace).collect(), arrived.map(trace).collect());
        // A file that cannot be read in full says nothing of what it lacks.
        if new.skipped.is_empty() {
            let hidden = || new.hidden.clone();
            verdict
                .ended
                .extend(fate::entries(&gone, &mut arrived, hidden));
        }
        let outcome = Outcome {
            findings: suspects,
            skipped: new.skipped.clone(),
            ..Outcome::default()
        };
        let first = verdict.found.len();
        verdict.add(&parts.local, outcome);
        for entry in &mut verdict.found[first..] {
            entry.worsened = before.contains_key(entry.fingerprint.as_str());
        }
    }

    fn scan(&mut self, path: &str, is_after: bool) -> Rc<Scanned> {
        let Engines { parts, local, .. } = self.engines;
        let sides = self.commit.changes.get(path);
        let id = sides.and_then(|it| if is_after { &it.new } else { &it.old }.as_ref());
        let Some(id) = id.filter(|_| local.may_apply(path)) else {
            return Rc::default();
        };
        let known = self.scanned.entry(path.to_owned()).or_default();
        if let Some((_, scanned)) = known.iter().find(|(known, _)| known == id) {
            return Rc::clone(scanned);
        }
        let scanned = Rc::new(match self.versions[usize::from(is_after)].read(path) {
            Ok(content) => {
                let scan = local.scan(path, &content);
                let hidden = local.suppressed(path, &content, &scan.findings);
                Scanned {
                    hidden: hidden
                        .iter()
                        .map(|it| Trace::of(it, &parts.local))
                        .collect(),
                    findings: scan.findings,
                    skipped: scan.skipped,
                }
            }
            Err(error) => Scanned {
                skipped: vec![Skipped {
                    file: Some(path.to_owned()),
                    reason: format!("could not be read: {error}"),
                }],
                ..Scanned::default()
            },
        });
        if known.len() == VERSIONS_KEPT {
            known.pop_front();
        }
        known.push_back((id.clone(), Rc::clone(&scanned)));
        scanned
    }
}

fn by_fingerprint(findings: &[Finding]) -> HashMap<&str, &Finding> {
    findings
        .iter()
        .map(|it| (it.fingerprint.as_str(), it))
        .collect()
}
