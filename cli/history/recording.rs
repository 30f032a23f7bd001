//! Records a run: its new findings, and what became of the earlier ones in the files that it saw.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::io;

use anyhow::Result;
use holdto_engine::checkset::{Check, Checkset, Rule};
use holdto_engine::{Change, Engine, Outcome, Repository};

use super::entry::{BY_REVIEW, Entry, Event, Phase};
use super::fate::{self, Trace};
use super::index::Open;
use super::watchlist::{self, Watchlist};
use super::{History, squeezed};
use crate::repo::{Comparison, Repo, folders_above};
use crate::report::Report;
use crate::rules::Rules;
use crate::scan::{Scanner, has_no_extension, parses};

/// One run, as the history sees it.
pub struct Run<'a> {
    pub repo: &'a Repo,
    pub report: Report<'a>,
    /// `None` if its findings are not those of a change, and so are not recorded.
    pub phase: Option<Phase>,
    /// What was changed, if that is known.
    pub change: Option<&'a Comparison<'a>>,
    /// An agent is waiting, so findings that were made elsewhere are left for a later run.
    pub is_hurried: bool,
}

struct Recording<'a> {
    run: &'a Run<'a>,
    branch: String,
    /// The fingerprints of the run's findings.
    seen: HashSet<&'a str>,
    /// For each path that the change had before, its path now.
    changed: HashMap<&'a str, &'a str>,
    /// The run's findings that the history does not know.
    unknown: Vec<Trace>,
}

impl History {
    /// Records findings that no file holds yet: those of a command, a message or a denied edit.
    pub fn record_findings(&self, report: Report<'_>, phase: Phase) {
        let entries: Vec<_> = report.items().map(|it| Entry::found(&it, phase)).collect();
        self.record(entries);
    }

    pub fn record_run(&self, run: &Run<'_>) {
        let is_idle = || run.report.outcome.findings.is_empty() || run.phase.is_none();
        if self.is_enabled() && !(is_idle() && self.is_blank()) {
            self.tolerate(self.try_record(run));
        }
    }

    fn try_record(&self, run: &Run<'_>) -> Result<()> {
        let place = self.place()?;
        let mut watchlist = Watchlist::read(&place.watchlist);
        let mut recording = Recording::new(run, place.branch());
        let (due, unchanged) = watchlist.split(run.repo);
        let mut paths: BTreeSet<&str> = recording.changed.keys().copied().collect();
        paths.retain(|path| !unchanged.iter().any(|it| it == path));
        paths.extend(due.iter().map(String::as_str));
        let stamps: Vec<_> = (paths.iter().copied())
            .map(|path| (path, due.iter().any(|it| it == path)))
            .collect();

        let mut open: BTreeMap<String, Vec<Open>> = BTreeMap::new();
        let (all, mut fixed): (Vec<_>, Vec<_>) = (self.open_in(&Vec::from_iter(paths))?)
            .into_iter()
            .partition(|it| it.fixed_on.is_none());
        fixed.retain(|it| it.fixed_on.as_ref() == Some(&recording.branch));
        let mut fixed_in: HashMap<&str, Vec<&Open>> = HashMap::new();
        for one in &fixed {
            let file = one.file.as_deref().unwrap_or_default();
            fixed_in.entry(file).or_default().push(one);
        }
        let known = fingerprints(&all);
        recording
            .unknown
            .retain(|it| !known.contains(it.fingerprint.as_str()));
        for one in all {
            let file = one.file.clone().unwrap_or_default();
            open.entry(file).or_default().push(one);
        }
        let mut entries = Vec::new();
        for (path, is_watched) in stamps {
            let open = open.get(path).map_or(&[][..], Vec::as_slice);
            let fixed = fixed_in.remove(path).unwrap_or_default();
            if open.is_empty() && fixed.is_empty() {
                if is_watched {
                    watchlist.forget(path);
                }
                continue;
            }
            let stamp = watchlist::stamp(run.repo, path);
            let ended = recording.settle(path, open);
            let ends: HashSet<_> = ended.iter().map(|it| &it.fingerprint).collect();
            let is_left = |it: &&Open| !ends.contains(&it.fingerprint);
            let left: Vec<_> = open.iter().filter(is_left).collect();
            let has_fixes = !fixed.is_empty() || ended.iter().any(|it| it.event == Event::Fixed);
            if left.iter().any(|it| recording.is_own(it)) {
                let is_final = left.iter().all(|it| recording.is_settled_by_content(it));
                watchlist.watch(path, stamp.filter(|_| is_final));
            } else if has_fixes && recording.may_be_uncommitted(path) {
                watchlist.watch(path, stamp);
            } else {
                watchlist.forget(path);
            }
            for moved in ended.iter().filter(|it| it.event == Event::Moved) {
                watchlist.watch(moved.new_file.as_deref().unwrap_or(path), None);
            }
            entries.extend(ended);
            entries.extend(recording.returned(path, fixed).unwrap_or_default());
        }
        if let Some(phase) = run.phase {
            entries.extend(run.report.items().map(|it| Entry::found(&it, phase)));
        }
        self.write(entries, watchlist)
    }
}

impl<'a> Recording<'a> {
    fn new(run: &'a Run<'a>, branch: String) -> Self {
        let Report { checkset, outcome } = run.report;
        let subjects = run.change.iter().flat_map(|change| &change.subjects);
        let changed = subjects.map(|subject| match &subject.change {
            Change::Modified { old_path } => (old_path.as_str(), subject.path.as_str()),
            _ => (subject.path.as_str(), subject.path.as_str()),
        });
        let mut changed: HashMap<_, _> = changed.collect();
        for path in Vec::from_iter(changed.values().copied()) {
            changed.entry(path).or_insert(path);
        }
        let findings = outcome.findings.iter();
        let recorded = findings.clone().filter(|_| run.phase.is_some());
        Self {
            run,
            branch,
            seen: findings.map(|it| it.fingerprint.as_str()).collect(),
            changed,
            unknown: recorded.map(|it| Trace::of(it, checkset)).collect(),
        }
    }

    fn is_own(&self, open: &Open) -> bool {
        open.branches.contains(&self.branch)
    }

    fn may_be_uncommitted(&self, path: &str) -> bool {
        self.changed.contains_key(path) || self.run.change.is_none() || self.run.is_hurried
    }

    /// Those of a file's fixed findings that are there again. No phase caught them this time.
    fn returned(&self, path: &str, mut fixed: Vec<&Open>) -> Option<Vec<Entry>> {
        fixed.retain(|it| self.run.phase.is_none() || !self.seen.contains(it.fingerprint.as_str()));
        fixed.first()?;
        let content = self.run.repo.tree.read(path).ok()?;
        let checkset = &self.checks_for(path, &fixed)?;
        let wanted: HashSet<_> = fixed.iter().map(|it| &it.fingerprint).collect();
        let mut findings = Scanner::new(self.run.repo, checkset)
            .scan(path, &content)
            .findings;
        findings.retain(|it| wanted.contains(&it.fingerprint));
        let outcome = &Outcome {
            findings,
            ..Outcome::default()
        };
        let entries = Report { checkset, outcome }.items().map(|it| Entry {
            phase: None,
            ..Entry::found(&it, Phase::Other)
        });
        Some(entries.collect())
    }

    /// Half-typed code can hide what follows it. A dialect that never parsed is not held to this.
    fn is_newly_broken(&self, (path, new_path): (&str, &str), content: &[u8]) -> bool {
        let is_broken = |path, bytes: &[u8]| {
            holdto_engine::decode(bytes).is_some_and(|text| !parses(path, &text))
        };
        let old = || self.run.change.and_then(|it| it.read_old(path).ok());
        is_broken(new_path, content) && !old().is_some_and(|old| is_broken(path, &old))
    }

    /// Whether it was looked for, and can only go if its own file changes.
    fn is_settled_by_content(&self, open: &Open) -> bool {
        let checks = self.run.report.checkset.checks.iter();
        let mut same = checks.filter(|check| check.id == open.check);
        (self.is_own(open) || !self.run.is_hurried)
            && !same.any(|check| matches!(check.rule, Rule::FileExists(_) | Rule::Data(_)))
    }

    /// What became of a file's open findings. It is the work tree that counts, whatever the run
    /// judged: a finding that is only left out of a commit is not fixed.
    fn settle(&mut self, path: &str, open: &[Open]) -> Vec<Entry> {
        let is_changed = self.changed.contains_key(path);
        let is_due = |it: &&Open| {
            !self.seen.contains(it.fingerprint.as_str())
                && (self.is_own(it) || (is_changed && !self.run.is_hurried))
                && (!self.run.is_hurried || self.is_settled_by_content(it))
        };
        let (by_check, by_others): (Vec<_>, Vec<_>) =
            open.iter().filter(is_due).partition(|it| it.is_by_check());
        if by_check.is_empty() && by_others.is_empty() {
            return Vec::new();
        }
        let new_path = self.changed.get(path).copied().unwrap_or(path);
        let content = match self.run.repo.tree.read(new_path) {
            Ok(content) => Some(content),
            // Only a run that sees the whole change can tell a deletion from a move.
            Err(error) if error.kind() == io::ErrorKind::NotFound && !self.run.is_hurried => None,
            Err(_) => return Vec::new(),
        };
        let text = content.as_deref().and_then(holdto_engine::decode);
        let text = LazyCell::new(|| squeezed(&text.unwrap_or_default()));
        let lacks_evidence = |it: &&Open| {
            it.origin == BY_REVIEW && self.is_own(it) && !text.contains(&squeezed(&it.found))
        };
        let unfounded = by_others.into_iter().filter(lacks_evidence);
        let mut entries: Vec<_> = unfounded
            .map(|it| Entry::new(Event::Fixed, &it.fingerprint, Some(path)))
            .collect();
        if !by_check.is_empty() {
            let file = (path, new_path, content.as_deref());
            entries.extend(self.rescan(file, by_check, open).unwrap_or_default());
        }
        entries
    }

    /// `None` if the file could not be scanned in full.
    fn rescan(
        &mut self,
        (path, new_path, content): (&str, &str, Option<&[u8]>),
        mut due: Vec<&Open>,
        open: &[Open],
    ) -> Option<Vec<Entry>> {
        let checkset = self.checks_for(new_path, &due)?;
        let scanner = Scanner::new(self.run.repo, &checkset);
        let applying = scanner.engine.applies_to(path);
        let is_bare = has_no_extension(path);
        let applies = |index: usize| is_bare || applying.contains(&index);
        // A check that was dropped, or no longer covers the file, says nothing of its findings.
        due.retain(|it| {
            let mut checks = checkset.checks.iter().enumerate();
            checks
                .any(|(index, check)| check.id == it.check && (applies(index) || is_global(check)))
        });
        let traces = |findings: &[_]| -> Vec<_> {
            findings.iter().map(|it| Trace::of(it, &checkset)).collect()
        };
        let now = match content.map(|content| scanner.scan(new_path, content)) {
            Some(scan) if !scan.skipped.is_empty() => return None,
            Some(scan) => scan.findings,
            None => Vec::new(),
        };
        let present: HashSet<_> = now.iter().map(|it| it.fingerprint.as_str()).collect();
        let change = self.run.change;
        let before = LazyCell::new(|| {
            let old = change.and_then(|change| change.read_old(path).ok());
            let findings = old.map(|old| scanner.scan(path, &old).findings);
            let fingerprints = findings.into_iter().flatten().map(|it| it.fingerprint);
            fingerprints.collect::<HashSet<_>>()
        });
        // One from another branch is fixed only by a change that took it away.
        due.retain(|it| {
            !present.contains(it.fingerprint.as_str())
                && (self.is_own(it) || before.contains(&it.fingerprint))
        });
        if !due.is_empty() && content.is_some_and(|it| self.is_newly_broken((path, new_path), it)) {
            return None;
        }
        let gone: Vec<Trace> = due.into_iter().map(Trace::from).collect();
        let checks: HashSet<_> = gone.iter().map(|it| &it.check).collect();
        let (known, mut arrived) = (fingerprints(open), traces(&now));
        arrived.retain(|it| {
            checks.contains(&it.check)
                && !known.contains(it.fingerprint.as_str())
                && !before.contains(&it.fingerprint)
        });
        // Git cannot tell where a file went that it never had.
        let arrived = match content {
            Some(_) => &mut arrived,
            None => &mut self.unknown,
        };
        let suppressed = || traces(&scanner.suppressed(new_path, content.unwrap_or(b""), &now));
        Some(fate::entries(&gone, arrived, suppressed))
    }

    /// Only the checks of these findings, and those that mask secrets in them.
    fn checks_for(&self, path: &str, due: &[&Open]) -> Option<Checkset> {
        let only = |all: &Checkset| {
            let is_wanted =
                |check: &&Check| check.secret || due.iter().any(|it| it.check == check.id);
            Checkset {
                checks: all.checks.iter().filter(is_wanted).cloned().collect(),
                exclude: all.exclude.clone(),
                ..Checkset::default()
            }
        };
        let own = only(self.run.report.checkset);
        let applying = Engine::new(&own).applies_to(path);
        let is_covered = |it: &&Open| applying.iter().any(|at| own.checks[*at].id == it.check);
        if self.changed.contains_key(path) || due.iter().all(is_covered) {
            return Some(own);
        }
        // The run read only the rules above the files that it judged.
        let rules = Rules::load(self.run.repo, &folders_above([path])).ok()?;
        Some(only(&rules.checkset))
    }
}

fn fingerprints(open: &[Open]) -> HashSet<&str> {
    open.iter().map(|it| it.fingerprint.as_str()).collect()
}

/// Its findings stand on the file that states the rule.
fn is_global(check: &Check) -> bool {
    matches!(&check.rule, Rule::FileExists(rule) if !rule.is_about_companions())
}
