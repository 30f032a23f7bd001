//! What only the change as a whole can tell: what is done to files, and what went missing.

use std::collections::HashSet;
use std::sync::OnceLock;

use super::Run;
use super::plan::Entry;
use super::report::{self, Flagged};
use super::subject::Age;
use crate::checkset::{Access, Check, ExistsRule, Rule, Severity};
use crate::file::File;
use crate::rules::{self, Breach};
use crate::{Change, Moment, Outcome, PathSet, Subject};

pub(super) struct Changes<'r> {
    pub subjects: &'r [Subject],
    removed: Vec<&'r str>,
    added: HashSet<&'r str>,
    /// For each check, whether a file of its `together_with` changes.
    accompanied: Vec<OnceLock<bool>>,
}

impl<'r> Changes<'r> {
    pub fn new(subjects: &'r [Subject], checks: usize) -> Self {
        let paths = |wanted| {
            subjects
                .iter()
                .flat_map(Subject::accesses)
                .filter(move |&(_, access)| access == wanted)
                .map(|(path, _)| path)
        };
        let accompanied = (0..checks).map(|_| OnceLock::new()).collect();
        Self {
            subjects,
            removed: paths(Access::Delete).collect(),
            added: paths(Access::Add).collect(),
            accompanied,
        }
    }

    pub fn removes_any(&self, set: &PathSet) -> bool {
        self.removed.iter().any(|path| set.matches(path))
    }

    fn is_accompanied(&self, check: usize, globs: &[String]) -> bool {
        *self.accompanied[check].get_or_init(|| {
            let mut changes = self
                .subjects
                .iter()
                .flat_map(Subject::accesses)
                .filter(|&(_, access)| access != Access::Read);
            PathSet::new(globs).is_ok_and(|set| changes.any(|(path, _)| set.matches(path)))
        })
    }
}

impl Run<'_> {
    /// Runs the `change` checks. No comment suppresses them, or an edit could permit itself.
    pub(super) fn judge_change(&self, subject: &Subject, outcome: &mut Outcome) {
        if !self
            .checkset
            .checks
            .iter()
            .any(|check| matches!(check.rule, Rule::Change(_)))
        {
            return;
        }
        for (path, access) in subject.accesses() {
            let age = if matches!(access, Access::Modify | Access::Delete) {
                Age::Old
            } else {
                Age::New
            };
            let target = self.target(path, age);
            let (mut flagged, mut conditional) = (Vec::new(), Vec::new());
            for &entry in &target.entries {
                let check = &self.checkset.checks[entry.check];
                let Rule::Change(rule) = &check.rule else {
                    continue;
                };
                let is_accompanied = || {
                    self.changes
                        .is_accompanied(entry.check, &rule.together_with)
                };
                let Some((breach, at_most)) =
                    rules::change::breach(rule, access, self.options.moment, is_accompanied)
                else {
                    continue;
                };
                flagged.push(Flagged::new(
                    entry.check,
                    Severity::max(check.severity, at_most),
                    breach,
                ));
                conditional.extend(
                    rule.when
                        .is_some()
                        .then_some((entry, Some(Breach::default()))),
                );
            }
            let checks: Vec<usize> = conditional
                .iter()
                .map(|(entry, _): &(Entry, _)| entry.check)
                .collect();
            self.with_pending(target, conditional, |_, mut verdict| {
                let has_match = |check| verdict.flagged.iter().any(|met| met.check == check);
                flagged
                    .retain(|flagged| !checks.contains(&flagged.check) || has_match(flagged.check));
                outcome.skipped.append(&mut verdict.skipped);
            });
            self.report_on_path(path, flagged, outcome);
        }
    }

    pub(super) fn report_on_path(&self, path: &str, flagged: Vec<Flagged>, outcome: &mut Outcome) {
        outcome.findings.extend(report::findings(
            self.checkset,
            Some(path),
            &File::new(path, "", None),
            flagged,
            Vec::new(),
        ));
    }

    fn exists_rules(&self) -> impl Iterator<Item = (usize, &Check, &ExistsRule)> {
        self.checkset
            .checks
            .iter()
            .enumerate()
            .filter_map(|(index, check)| match &check.rule {
                Rule::FileExists(rule) if self.planner.is_valid(index) => {
                    Some((index, check, rule))
                }
                _ => None,
            })
    }

    /// Judges the unchanged files whose companions the change removes.
    pub(super) fn judge_lost_companions(&self, outcome: &mut Outcome) {
        let has_rules = self
            .exists_rules()
            .any(|(_, _, rule)| rule.is_about_companions());
        if self.changes.removed.is_empty() || !has_rules || self.options.moment == Moment::Edit {
            return;
        }
        let judged: HashSet<&str> = self
            .changes
            .subjects
            .iter()
            .map(|subject| subject.path.as_str())
            .collect();
        for path in self
            .repository
            .files()
            .iter()
            .filter(|path| !judged.contains(path.as_str()))
        {
            let mut target = self.target(path, Age::New);
            target.entries.retain(|entry| {
                let Rule::FileExists(rule) = &self.checkset.checks[entry.check].rule else { return false };
                matches!(rule.wanted_by(path, self.context.regexes), Ok(Some(wanted)) if self.changes.removes_any(&wanted.set))
            });
            self.report(target, None, false, outcome);
        }
    }

    /// Looks for the files that the repository must have: in a scan that takes in the rule's own
    /// file, or when the change removes one.
    pub(super) fn judge_repository(&self, outcome: &mut Outcome) {
        for (index, check, rule) in self
            .exists_rules()
            .filter(|(_, _, rule)| !rule.is_about_companions())
        {
            let Ok(Some(wanted)) = rule.wanted_by("", self.context.regexes) else {
                continue;
            };
            let source = check
                .sources
                .first()
                .map_or("", |source| source.file.as_str());
            let is_never_scanned = self.planner.is_excluded(source)
                || source.is_empty()
                || !self.repository.exists(source);
            let mut scanned = self
                .changes
                .subjects
                .iter()
                .filter(|subject| subject.change == Change::Whole);
            let is_asked = scanned.any(|subject| is_never_scanned || subject.path == source)
                || self.changes.removes_any(&wanted.set);
            outcome.in_scope[index] += usize::from(is_asked);
            if is_asked && !self.index.has_match(&wanted.set) {
                self.report_on_path(
                    source,
                    vec![Flagged::new(index, check.severity, wanted.missing())],
                    outcome,
                );
            }
        }
    }

    /// A badly named folder that was there before is not the fault of a file put into it.
    pub(super) fn mark_old_folders(&self, flagged: &mut [Flagged]) {
        for flagged in flagged.iter_mut().filter(|flagged| {
            flagged.breach.place.is_none() && flagged.breach.symbol.ends_with('/')
        }) {
            let folder = &flagged.breach.symbol;
            let kept_a_file = self
                .index
                .under(folder)
                .any(|path| !self.changes.added.contains(path));
            flagged.is_new &= !kept_a_file
                && !self
                    .changes
                    .removed
                    .iter()
                    .any(|path| path.starts_with(folder));
        }
    }
}
