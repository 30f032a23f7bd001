//! Runs the `data` checks. They look across files, so a change is judged by comparing the faults
//! of the repository after it with those before it.

mod demands;
mod history;
mod store;
mod values;

use std::collections::{BTreeMap, HashMap};

use super::Run;
use super::judge::Version;
use super::report::{self, Flagged};
use super::subject::Age;
use super::suppress::Suppressions;
use crate::checkset::{Access, DataRule, Rule};
use crate::data::Format;
use crate::file::File;
use crate::rules::{Breach, Place};
use crate::span::Span;
use crate::{Change, Moment, Notice, Outcome, PathSet, Subject, language};
use demands::{Fault, Judge};
use store::Store;
use values::Answer;

/// For each file, its faults, each with its check and whether it is new.
type Found = BTreeMap<String, Vec<(usize, Fault, bool)>>;

impl Run<'_> {
    pub(super) fn judge_data(&self, outcome: &mut Outcome) {
        let (now, before) = (Store::new(self, Age::New), Store::new(self, Age::Old));
        let mut found = Found::new();
        for (index, check) in self.checkset.checks.iter().enumerate() {
            let Rule::Data(rule) = &check.rule else {
                continue;
            };
            if !self.planner.is_valid(index) {
                continue;
            }
            let (new, old) = (
                Judge::new(&now, index, rule),
                Judge::new(&before, index, rule),
            );
            let judged = self.compare(&new, &old, &mut found).and_then(|()| {
                outcome.notices.extend(self.idle_selection(&new)?);
                let guard = rule.guards.as_ref();
                guard.map_or(Ok(()), |guard| new.guard(&old, guard, outcome))
            });
            outcome.skipped.extend(new.skipped.take());
            outcome
                .skipped
                .extend(judged.err().map(|it| it.skipped(check)));
        }
        for (path, faults) in found {
            self.report_data(&path, faults, [&now, &before], outcome);
        }
    }

    /// A glob for a folder takes in its data files. A file of another format counts only where the
    /// scope names it, and is then listed as skipped.
    fn covers_data(&self, check: usize, path: &str) -> bool {
        let paths = &self.checkset.checks[check].scope.paths;
        let name = crate::path::file_name(path);
        let ending = name.rfind('.').map_or(name, |dot| &name[dot..]);
        let is_named = || paths.iter().any(|glob| glob.ends_with(ending));
        self.planner.takes_in(check, path) && (Format::of(path).is_some() || is_named())
    }

    /// What is absent passes, so a misspelt key path would pass for ever. A change is not told of
    /// it, nor is a pack, which serves projects that have only some of its keys.
    fn idle_selection(&self, judge: &Judge<'_, '_>) -> Answer<Option<Notice>> {
        let (check, rule) = (&self.checkset.checks[judge.check], judge.rule);
        let is_whole = |it: &Subject| it.change == Change::Whole && judge.covers(&it.path);
        let Some(source) = check.sources.first().filter(|it| !it.is_of_pack()) else {
            return Ok(None);
        };
        if !self.changes.subjects.iter().any(is_whole) {
            return Ok(None);
        }
        let mut idle = "entries";
        for path in judge.files()? {
            let Ok(file) = judge.store.get(&path) else {
                return Ok(None);
            };
            for entry in values::select_all(&rule.entries, &file)? {
                if rule.value.is_none() || !rule.nodes_of(&entry)?.is_empty() {
                    return Ok(None);
                }
                idle = "value";
            }
        }
        Ok(Some(Notice {
            kind: "empty-scope",
            message: format!(
                "the `{idle}` of `{}` leads to nothing in any of its files",
                check.id
            ),
            file: Some(source.file.clone()),
            line: Some(source.line),
        }))
    }

    fn compare(&self, new: &Judge<'_, '_>, old: &Judge<'_, '_>, found: &mut Found) -> Answer<()> {
        let subjects = self.changes.subjects.iter();
        let mut judged: BTreeMap<String, Change> = subjects
            .filter(|it| it.change != Change::Read && new.covers(&it.path))
            .map(|it| (it.path.clone(), it.change.clone()))
            .collect();
        if new.rule.stable {
            self.find_losses(new, old, found)?;
        }
        let touched: Vec<_> = judged.keys().cloned().collect();
        if self.may_break_others(new.rule)? {
            for old_path in new.files()? {
                let entry = judged.entry(old_path.clone());
                entry.or_insert(Change::Modified { old_path });
            }
        }
        for (path, change) in judged.iter().filter(|it| *it.1 != Change::Deleted) {
            if let Change::Modified { old_path } = change
                && let Some(cause) = new.store.syntax_error(path)
                && old.covers(old_path)
                && old.store.get(old_path).is_ok()
            {
                // Or breaking a file would free it of its checks. The first of them tells it.
                let detail = format!("the change leaves it unreadable: {cause}");
                let fault = (new.check, Fault::new(0..0, "", detail), true);
                found.entry(path.clone()).or_insert_with(|| vec![fault]);
            }
            let faults = new.faults(path)?;
            let mut earlier: HashMap<String, usize> = HashMap::new();
            if let Change::Modified { old_path } = change
                && !faults.is_empty()
                && old.covers(old_path)
            {
                for fault in old.faults(old_path)? {
                    *earlier.entry(fault.identity).or_default() += 1;
                }
            }
            for fault in faults {
                let left = earlier.get_mut(&fault.identity).filter(|it| **it > 0);
                let is_new = left.map(|it| *it -= 1).is_none()
                    || fault.is_of_today && touched.binary_search(path).is_ok();
                let own = found.entry(path.clone()).or_default();
                own.push((new.check, fault, is_new));
            }
        }
        Ok(())
    }

    /// Whether the change may leave a reference in an unchanged file without its end.
    fn may_break_others(&self, rule: &DataRule) -> Answer<bool> {
        if self.options.moment == Moment::Edit {
            return Ok(false);
        }
        for part in rule.parts().filter(|it| it.looks_elsewhere()) {
            let targets = PathSet::new(part.refers_to.as_ref().map_or(&[], |it| &it.paths))?;
            let breaks = |(path, access): (&str, Access)| {
                let may_link = part.links_back.is_some() && Format::of(path).is_some();
                let is_read = targets.matches(path) || may_link;
                access == Access::Modify && is_read
                    || access == Access::Delete && (is_read || part.exists)
            };
            let mut accesses = self.changes.subjects.iter().flat_map(Subject::accesses);
            if accesses.any(breaks) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn find_losses(
        &self,
        new: &Judge<'_, '_>,
        old: &Judge<'_, '_>,
        found: &mut Found,
    ) -> Answer<()> {
        for Subject { path, change } in self.changes.subjects {
            let (old_path, is_kept) = match change {
                Change::Modified { old_path } => (old_path, new.covers(path)),
                Change::Deleted => (path, false),
                _ => continue,
            };
            if !old.covers(old_path) {
                continue;
            }
            let before = match old.store.get(old_path) {
                Ok(before) => before,
                Err(mut skipped) => {
                    skipped.reason.insert_str(0, "before the change, ");
                    new.skipped.borrow_mut().push(skipped);
                    continue;
                }
            };
            let after = is_kept.then(|| new.read(path));
            if !matches!(after, Some(None)) {
                let losses = new.losses(&before, after.flatten().as_deref())?.into_iter();
                let own = found.entry(path.clone()).or_default();
                own.extend(losses.map(|fault| (new.check, fault, true)));
            }
        }
        Ok(())
    }

    fn report_data(
        &self,
        path: &str,
        mut faults: Vec<(usize, Fault, bool)>,
        [now, before]: [&Store<'_, '_>; 2],
        outcome: &mut Outcome,
    ) {
        if faults.iter().all(|(.., is_new)| !is_new) {
            return;
        }
        let is_gone = !now.has(path) && before.has(path);
        let file = now.get(path).ok().filter(|_| !is_gone);
        let text = file.as_ref().map_or("", |it| it.text.as_str());
        let version = Version::new(File::new(path, text, language::of(path, b"")), None);
        // One place gives one finding, which tells all that is wrong there.
        faults.sort_by_key(|(check, fault, is_new)| (fault.span.start, *check, *is_new));
        let together =
            faults.chunk_by(|a, b| (a.1.span.start, a.0, a.2) == (b.1.span.start, b.0, b.2));
        let mut flagged: Vec<_> = together.map(|it| self.flag(it, &version.whole)).collect();
        let suppressions = Suppressions::of(&version, &self.options.today);
        let notices = suppressions.apply(&mut flagged, self.checkset, &version);
        outcome.notices.extend(notices);
        let secrets = self.secrets_in(path);
        let findings =
            report::findings(self.checkset, Some(path), &version.whole, flagged, secrets);
        outcome.findings.extend(findings);
    }

    /// `faults` are of one check and one place.
    fn flag(&self, faults: &[(usize, Fault, bool)], file: &File<'_>) -> Flagged {
        const MOST_TOLD: usize = 8;
        let (check, first, is_new) = &faults[0];
        let line = file.lines().span_at(first.span.start);
        let focus = Span::new(first.span.start, first.span.end.min(line.end));
        let mut details: Vec<_> = faults.iter().map(|it| it.1.detail.clone()).collect();
        details.dedup();
        if details.len() > MOST_TOLD {
            let more = details.split_off(MOST_TOLD).len();
            details.push(format!("and {more} more"));
        }
        let own = &self.checkset.checks[*check];
        let breach = Breach {
            place: (!first.span.is_empty()).then_some(Place { focus, span: focus }),
            symbol: first.identity.clone(),
            value: None,
            detail: Some(details.join("; ")),
        };
        Flagged {
            is_new: *is_new,
            ..Flagged::new(*check, own.severity, breach)
        }
    }

    /// What the checks for secrets match in a file, so that no excerpt shows it.
    fn secrets_in(&self, path: &str) -> Vec<Span> {
        let mut target = self.target(path, Age::New);
        let checks = &self.checkset.checks;
        target.entries.retain(|it| checks[it.check].secret);
        let mut secrets = Vec::new();
        self.with_verdict(target, |_, verdict| secrets = verdict.secrets);
        secrets
    }
}
