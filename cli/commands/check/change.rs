//! Judges a change: what is uncommitted, what is staged, or a range of commits.

use std::collections::BTreeSet;

use anyhow::{Error, Result, ensure};
use holdto_compiler::sources::is_within;
use holdto_engine::{Engine, Notice, Outcome, Skipped};

use super::{Job, Judged, is_in_commit};
use crate::ci::{self, Provider};
use crate::repo::{Comparison, Delta, Range, Snapshot, folders_above, short};
use crate::rules::{Rules, weakening};

impl Job<'_> {
    /// What `check` judges when it is told nothing.
    pub(super) fn latest(&self) -> Result<Judged> {
        match ci::detected(self.repo.require_git()?)? {
            Some(range) => self.range(&range, &Delta::over(self.repo, &range)?),
            None => self.change(&Comparison::uncommitted(self.repo)?, None, Some("HEAD")),
        }
    }

    pub(super) fn staged(&self) -> Result<Judged> {
        let delta = Delta::staged(self.repo)?;
        // A hook manager that CI runs has nothing staged, and must not pass for that.
        if delta.is_empty() && !is_in_commit() && Provider::detect().is_some() {
            return self.latest();
        }
        let comparison = delta.comparison();
        let mut judged = self.change(&comparison, Some(&delta.new), Some("HEAD"))?;
        // An old fault in a rule file is listed as skipped, and stops no unrelated commit.
        let mut errors = judged.rules.checkset.errors.iter();
        if self.args.rules_from.is_none() {
            judged.has_errors = errors.any(|it| comparison.changes_path(&it.file));
        }
        if judged.rules.is_empty() {
            judged.outcome.notices.extend(self.unstaged_rules());
        }
        Ok(judged)
    }

    pub(super) fn since(&self, revision: &str) -> Result<Judged> {
        let git = self.repo.require_git()?;
        let range = ci::since_base(git, revision)?;
        let delta = Delta::over(self.repo, &range)?;
        if delta.is_empty() && Provider::detect().is_some() && range.base == git.commit("HEAD") {
            let range = ci::last_commit(git)?;
            return self.range(&range, &Delta::over(self.repo, &range)?);
        }
        self.range(&range, &delta)
    }

    fn range(&self, range: &Range, delta: &Delta<'_>) -> Result<Judged> {
        let base = range.base.as_deref();
        let mut judged = self.change(&delta.comparison(), Some(&delta.new), base)?;
        if self.args.paths.is_empty() && judged.rules.judge_commits() {
            self.messages(range, &judged.rules, &mut judged.outcome)?;
            self.record_messages(&judged, self.phase());
        }
        Ok(judged)
    }

    /// `new` is `None` for the work tree, and `old` before the first commit.
    fn change(
        &self,
        comparison: &Comparison<'_>,
        new: Option<&Snapshot<'_>>,
        old: Option<&str>,
    ) -> Result<Judged> {
        let folders = folders_above(comparison.paths_touched());
        let rules = self.rules(new, &folders)?;
        let engine = Engine::new(&rules.checkset);
        let mut outcome = comparison.judge(&engine)?;
        let mut has_errors = !rules.checkset.errors.is_empty();
        if let Some(old) = old.filter(|_| weakening::is_possible(comparison, &rules)) {
            let weakened = self.weakened(old, new, &rules, &folders);
            // In a merge, a rule may have been changed by another side.
            let is_own = |it: &Notice| {
                !comparison.is_merge()
                    || it
                        .file
                        .as_ref()
                        .is_some_and(|it| comparison.changes_path(it))
            };
            match weakened {
                Ok(notices) => outcome.notices.extend(notices.into_iter().filter(is_own)),
                Err(error) => outcome.notices.push(Notice {
                    kind: "rule-changed",
                    message: format!("the old and the new rules cannot be compared: {error:#}"),
                    file: None,
                    line: None,
                }),
            }
        }
        if self.args.rules_from.is_some() {
            // The change answers for its own errors, so one that mends the revision's can pass.
            let own = self.own_rules(new, &folders);
            let faults: Vec<_> = own.as_ref().map_or_else(unreadable, Rules::errors);
            has_errors = !faults.is_empty();
            let known = rules.errors();
            let unknown = faults.into_iter().filter(|it| !known.contains(it));
            outcome.skipped.extend(unknown);
        }
        self.narrow(comparison, &engine, &mut outcome)?;
        let judged = Judged {
            rules,
            outcome,
            has_errors,
            paths: self.paths(comparison),
            is_change: true,
        };
        self.record(&judged, Some(comparison));
        Ok(judged)
    }

    fn weakened(
        &self,
        old: &str,
        new: Option<&Snapshot<'_>>,
        rules: &Rules,
        folders: &BTreeSet<&str>,
    ) -> Result<Vec<Notice>> {
        let Some(old) = self.repo.require_git()?.commit(old) else {
            return Ok(Vec::new());
        };
        let old = Snapshot::commit(self.repo, &old)?;
        // Each side must be read for the same folders, or one would seem to lack rules.
        let folders = folders | &rules.folders();
        let before = Rules::of_revision(&old, &folders)?;
        let after = self.own_rules(new, &(&folders | &before.folders()))?;
        Ok(weakening::notices(&before.checkset, after.shared()))
    }

    /// Paths narrow what is shown, not what is judged: a rename or a companion may lie outside them.
    fn narrow(
        &self,
        comparison: &Comparison<'_>,
        engine: &Engine<'_>,
        outcome: &mut Outcome,
    ) -> Result<()> {
        if self.args.paths.is_empty() {
            return Ok(());
        }
        let mut paths = Vec::new();
        for given in &self.args.paths {
            let path = self.repo.relative(given)?;
            let is_touched = || comparison.paths_touched().any(|it| is_within(it, &path));
            ensure!(
                given.exists() || is_touched(),
                "cannot check {}: there is no such file or folder",
                given.display()
            );
            paths.push(path);
        }
        let is_wanted =
            |file: Option<&str>| file.is_none_or(|file| paths.iter().any(|it| is_within(file, it)));
        outcome.findings.retain(|it| is_wanted(it.file.as_deref()));
        outcome.skipped.retain(|it| is_wanted(it.file.as_deref()));
        outcome.notices.retain(|it| is_wanted(it.file.as_deref()));
        let subjects = comparison.subjects.iter().map(|it| it.path.as_str());
        let judged = subjects.filter(|it| is_wanted(Some(it)) && !engine.applies_to(it).is_empty());
        outcome.files = outcome.files.min(judged.count());
        Ok(())
    }

    fn messages(&self, range: &Range, rules: &Rules, outcome: &mut Outcome) -> Result<()> {
        let git = self.repo.require_git()?;
        let known = range.base.iter().chain(&range.merged);
        let engine = Engine::new(&rules.checkset);
        for commit in git.commits_since(&known.map(String::as_str).collect::<Vec<_>>())? {
            let id = short(&commit.id);
            if commit.has_no_parent && git.has_parent(&commit.id) {
                let fix = Provider::full_clone(Provider::detect()).replace("\n ", "");
                let reason = format!(
                    "the messages of commits before {id}, which this shallow clone lacks. {fix}"
                );
                outcome.skipped.push(Skipped { file: None, reason });
            }
            let own = engine.check_commit(&commit.message);
            for mut finding in own.findings {
                let what = finding.detail.iter().map(|it| format!(": {it}"));
                finding.detail = Some(format!("in commit {id}{}", what.collect::<String>()));
                finding.fingerprint += &format!("-{id}");
                outcome.findings.push(finding);
            }
            for skipped in own.skipped {
                if !outcome.skipped.contains(&skipped) {
                    outcome.skipped.push(skipped);
                }
            }
        }
        let checks = &rules.checkset.checks;
        let findings = &mut outcome.findings;
        findings.sort_by_key(|it| (it.severity, checks[it.checks[0]].category));
        Ok(())
    }

    fn unstaged_rules(&self) -> Option<Notice> {
        let on_disk = Rules::load(self.repo, &BTreeSet::from([""])).ok()?;
        let file = on_disk.inputs.hashes.into_keys().next()?;
        self.args.rules_from.is_none().then(|| Notice {
            kind: "rules-not-staged",
            message: "its rules do not apply until it is staged".to_owned(),
            file: Some(file),
            line: None,
        })
    }
}

fn unreadable(error: &Error) -> Vec<Skipped> {
    let reason = format!("the change's own rules cannot be read: {error:#}");
    vec![Skipped { file: None, reason }]
}
