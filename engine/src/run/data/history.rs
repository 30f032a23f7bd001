//! The demands of a `data` check that only a change can break: `stable` and `guards`.

use std::collections::{HashMap, HashSet};

use super::demands::{Fault, Judge, clipped};
use super::store::Parsed;
use super::values::{Answer, select_all};
use crate::checkset::{Access, DataGuard, Severity};
use crate::data::Format;
use crate::rules::{Breach, one_of};
use crate::run::Run;
use crate::run::report::Flagged;
use crate::run::subject::Age;
use crate::{Change, Moment, Outcome, PathSet, Subject};

impl Judge<'_, '_> {
    /// What `old` has and `new` lacks. `new` is `None` once the file is gone.
    pub fn losses(&self, old: &Parsed, new: Option<&Parsed>) -> Answer<Vec<Fault>> {
        let (mut kept, mut places) = (HashSet::new(), HashMap::new());
        if let Some(new) = new {
            kept.extend(self.stable_parts(new)?);
            let all = select_all(&["**".to_owned()], new)?.into_iter().rev();
            places.extend(all.map(|it| (it.trail.clone(), it.span())));
        }
        let (mut faults, mut gone) = (Vec::new(), HashSet::new());
        for (trail, value) in self.stable_parts(old)? {
            if !kept.insert((trail.clone(), value.clone())) {
                continue;
            }
            let above = || trail.rmatch_indices(['.', '[']).map(|(at, _)| &trail[..at]);
            // What a lost entry held is lost with it, and is not told again.
            if above().any(|it| gone.contains(it)) {
                continue;
            }
            let own = Some(trail.as_str()).filter(|it| !it.ends_with("[]"));
            let mut around = own.into_iter().chain(above());
            let span = around.find_map(|it| places.get(it)).cloned();
            let detail = match &value {
                Some(value) => {
                    let holder = trail.trim_end_matches("[]");
                    format!("`{}` is no longer in `{holder}`", clipped(value))
                }
                None if places.contains_key(&trail) => format!("`{trail}` is no longer stable"),
                None => format!("`{trail}` is removed or renamed"),
            };
            faults.push(Fault::new(span.unwrap_or_default(), &trail, detail));
            gone.extend(value.is_none().then_some(trail));
        }
        Ok(faults)
    }

    /// An entry is known by its keys; a chosen value, or an item of a list, by its text too.
    fn stable_parts(&self, file: &Parsed) -> Answer<Vec<(String, Option<String>)>> {
        let mut parts = Vec::new();
        for entry in self.rule.entries_of(file, self.regexes())? {
            let is_item = entry.node.key.is_none() && entry.node.text().is_some();
            if self.rule.value.is_some() || is_item {
                let values = self.rule.values_of(&entry, &file.text, self.regexes())?;
                parts.extend(values.into_iter().map(|it| (it.trail, Some(it.text))));
            } else {
                parts.push((entry.trail, None));
            }
        }
        Ok(parts)
    }

    /// Each value as a glob, with the file that lists it.
    fn guarded(&self) -> Answer<Vec<(PathSet, String)>> {
        let mut guarded = Vec::new();
        for path in self.files()? {
            let Some(file) = self.read(&path) else {
                continue;
            };
            let values = self.rule.values_in(&file, self.regexes())?.into_iter();
            let globs = values.map(|it| it.text).filter(|it| !it.starts_with('!'));
            let sets = globs.filter_map(|glob| PathSet::new(&[glob]).ok());
            guarded.extend(sets.map(|set| (set, path.clone())));
        }
        Ok(guarded)
    }

    /// Flags the changed files that the check's values guard. `before` judges the old version, so
    /// that a change cannot free a file by taking it off the list.
    pub fn guard(
        &self,
        before: &Judge<'_, '_>,
        guard: &DataGuard,
        outcome: &mut Outcome,
    ) -> Answer<()> {
        let run = self.store.run;
        let changed = || {
            let all = run.changes.subjects.iter().flat_map(Subject::accesses);
            all.filter(|it| it.1 != Access::Read).map(|it| it.0)
        };
        let company = PathSet::new(&guard.together_with)?;
        if run.options.moment == Moment::Edit
            || changed().next().is_none()
            || changed().any(|it| company.matches(it))
        {
            return Ok(());
        }
        let guarded = [self.guarded()?, before.guarded()?].concat();
        let list_of = |path: &str| guarded.iter().find(|it| it.0.matches(path)).map(|it| &it.1);
        let touched = changed().filter(|it| !run.planner.is_excluded(it));
        let touched: Vec<_> = touched.filter_map(|it| Some((it, list_of(it)?))).collect();
        let may_state = |it: &&Subject| {
            Format::of(&it.path) == Some(Format::Markdown) || list_of(&it.path).is_some()
        };
        let mut speakers = run.changes.subjects.iter().filter(may_state);
        let is_stated = |text: &String| speakers.any(|it| run.newly_states(it, text));
        if touched.is_empty() || guard.or_stated.as_ref().is_some_and(is_stated) {
            return Ok(());
        }
        let severity = match run.options.moment {
            Moment::Branch => Severity::Blocking,
            _ => Severity::Recommendation,
        };
        let severity = severity.max(run.checkset.checks[self.check].severity);
        for (path, list) in touched {
            let company = one_of(&guard.together_with);
            let detail = format!("{list} guards it, and it changes, but {company} does not");
            let flagged = Flagged::new(self.check, severity, Breach::of_file("", detail));
            run.report_on_path(path, vec![flagged], outcome);
        }
        Ok(())
    }
}

impl Run<'_> {
    fn newly_states(&self, subject: &Subject, text: &str) -> bool {
        let old = match &subject.change {
            Change::Modified { old_path } => self.read(old_path, Age::Old).unwrap_or_default(),
            Change::Added => String::new(),
            _ => return false,
        };
        let new = self.read(&subject.path, Age::New).unwrap_or_default();
        let mut stating = new.lines().filter(|line| line.contains(text));
        stating.any(|line| !old.contains(line.trim()))
    }
}
