//! Judges one file: its new version, and then as much of its old one as it takes to tell what is new.

use std::io;

use rustc_hash::FxHashSet;

use super::judge::{Verdict, Version};
use super::plan::{Entry, Plan};
use super::suppress::{self, Suppressions};
use super::{Run, mend, novelty, report};
use crate::checkset::{Check, Rule};
use crate::file::{File, Script};
use crate::language::{self, Language};
use crate::rules::{self, Breach};
use crate::{Change, InvalidCheck, Moment, Outcome, Skipped, Subject, decode, path};

/// The content of a larger file is not checked.
const LARGEST_FILE: usize = 8 << 20;

/// Why a file's content is not checked.
pub(super) enum Unread {
    Binary,
    TooLarge,
    Failed(io::Error),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Age {
    Old,
    New,
}

/// One version of a file, and the checks in whose scope it is.
pub(super) struct Target<'t> {
    pub path: &'t str,
    age: Age,
    language: Option<&'static Language>,
    plan: &'t Plan,
    pub entries: Vec<Entry>,
    /// Read early only where the language depends on it.
    content: Option<Result<String, Unread>>,
}

impl Run<'_> {
    pub(super) fn judge_subject(&self, subject: &Subject, outcome: &mut Outcome) {
        self.judge_change(subject, outcome);
        let old_path = match &subject.change {
            Change::Deleted | Change::Read => return,
            Change::Modified { old_path } => Some(old_path.as_str()),
            Change::Whole | Change::Added => None,
        };
        let mut target = self.target(&subject.path, Age::New);
        outcome.files += usize::from(!target.entries.is_empty());
        for entry in &target.entries {
            outcome.in_scope[entry.check] += 1;
        }
        target
            .entries
            .retain(|entry| !matches!(self.checkset.checks[entry.check].rule, Rule::Change(_)));
        // `data` checks run apart, but a new suppression of one is told here.
        let is_data =
            |entry: &Entry| matches!(self.checkset.checks[entry.check].rule, Rule::Data(_));
        if subject.change != Change::Whole && target.entries.iter().any(is_data) {
            target
                .content
                .get_or_insert_with(|| self.read(&subject.path, Age::New));
        }
        self.report(target, old_path, subject.change != Change::Whole, outcome);
    }

    pub(super) fn target<'t>(&'t self, path: &'t str, age: Age) -> Target<'t> {
        let mut language = language::of(path, b"");
        let mut content = None;
        let may_have_shebang = language.is_none() && !path::file_name(path).contains('.');
        if may_have_shebang
            && self
                .checkset
                .checks
                .iter()
                .any(|check| check.rule.is_about_content())
            && !self.planner.is_excluded(path)
        {
            let read = content.insert(self.read(path, age));
            language = read
                .as_ref()
                .ok()
                .and_then(|text| language::of(path, text.as_bytes()));
        }
        let plan = self.planner.plan(path, language);
        Target {
            path,
            age,
            language,
            plan,
            entries: self.planner.in_scope(plan, path, language),
            content,
        }
    }

    pub(super) fn read(&self, path: &str, age: Age) -> Result<String, Unread> {
        let bytes = if age == Age::Old {
            self.repository.read_old(path)
        } else {
            self.repository.read(path)
        };
        let text = decode::owned(bytes.map_err(Unread::Failed)?).ok_or(Unread::Binary)?;
        if text.len() > LARGEST_FILE {
            Err(Unread::TooLarge)
        } else {
            Ok(text)
        }
    }

    /// Adds a target's findings, less those that the file had at `old_path`.
    pub(super) fn report(
        &self,
        target: Target,
        old_path: Option<&str>,
        is_change: bool,
        outcome: &mut Outcome,
    ) {
        let entries = target.entries.clone();
        self.with_verdict(target, |version, mut verdict| {
            outcome.skipped.append(&mut verdict.skipped);
            let has_marks = || version.whole.contains(suppress::MARK);
            if verdict.flagged.is_empty() && !(is_change && has_marks()) {
                return;
            }
            let suppressions = Suppressions::of(version, &self.options.today);
            outcome.notices.extend(suppressions.apply(
                &mut verdict.flagged,
                self.checkset,
                version,
            ));
            let mut earlier = Suppressions::default();
            if let Some(old_path) = old_path {
                let mut old = self.target(old_path, Age::Old);
                // Fewer checks would have less of it parsed, and broken code then reads otherwise.
                if !version.code().is_parsed_in_part() {
                    let flagged: FxHashSet<_> = verdict.flagged.iter().map(|it| it.check).collect();
                    old.entries.retain(|entry| flagged.contains(&entry.check));
                }
                old.entries.retain(|entry| {
                    !self.checkset.checks[entry.check]
                        .rule
                        .anywhere(&|part| part.older_than_days.is_some())
                });
                if has_marks() {
                    old.content
                        .get_or_insert_with(|| self.read(old_path, Age::Old));
                }
                self.with_verdict(old, |old_version, mut old_verdict| {
                    earlier = Suppressions::of(old_version, &self.options.today);
                    earlier.apply(&mut old_verdict.flagged, self.checkset, old_version);
                    novelty::mark_old(
                        self.checkset,
                        (&version.whole, &mut verdict.flagged),
                        (&old_version.whole, &old_verdict.flagged),
                    );
                    if old_version.code().is_parsed_in_part() {
                        novelty::mark_old_lines(
                            &version.whole,
                            &mut verdict.flagged,
                            &old_version.whole,
                        );
                    }
                });
            }
            if is_change {
                let ids = entries
                    .iter()
                    .map(|entry| self.checkset.checks[entry.check].id.as_str());
                let mut added = suppressions.added_since(
                    &earlier,
                    &ids.collect::<Vec<_>>(),
                    version.whole.path,
                );
                report::mask_notices(&mut added, &version.whole, &verdict.secrets);
                outcome.notices.append(&mut added);
                self.mark_old_folders(&mut verdict.flagged);
            }
            let (flagged, regexes) = (&mut verdict.flagged, self.context.regexes);
            mend::suggest(self.checkset, regexes, version, flagged, &verdict.secrets);
            let file = Some(version.whole.path);
            outcome.findings.extend(report::findings(
                self.checkset,
                file,
                &version.whole,
                verdict.flagged,
                verdict.secrets,
            ));
        });
    }

    /// Runs a target's checks, reading it only if one of them needs that.
    pub(super) fn with_verdict(&self, target: Target, then: impl FnOnce(&Version, Verdict)) {
        let mut skipped = Vec::new();
        let mut pending = Vec::new();
        for &entry in &target.entries {
            let check = &self.checkset.checks[entry.check];
            match self.breach_by_path(check, &target) {
                Ok(None) if !check.rule.is_about_content() => {}
                Ok(by_path) => pending.push((entry, by_path)),
                Err(invalid) => skipped.push(invalid.skipped(check)),
            }
        }
        self.with_pending(target, pending, |version, mut verdict| {
            verdict.skipped.append(&mut skipped);
            then(version, verdict);
        });
    }

    pub(super) fn with_pending(
        &self,
        target: Target,
        mut pending: Vec<(Entry, Option<Breach>)>,
        then: impl FnOnce(&Version, Verdict),
    ) {
        let Target {
            path,
            age,
            language,
            plan,
            content,
            ..
        } = target;
        let content = content.unwrap_or_else(|| {
            if pending.is_empty() {
                Ok(String::new())
            } else {
                self.read(path, age)
            }
        });
        let check_of = |entry: &Entry| &self.checkset.checks[entry.check];
        let needs_content =
            |check: &Check| check.rule.is_about_content() || check.rule.trigger().is_some();
        let mut unread = None;
        if let Err(why) = &content {
            let mut hindered = pending
                .iter()
                .map(|(entry, _)| check_of(entry))
                .filter(|check| needs_content(check));
            let is_worth_telling = hindered.any(|check| {
                !matches!(why, Unread::Binary) || language.is_some() || names_extension(check, path)
            });
            unread = is_worth_telling.then(|| Skipped {
                file: Some(path.to_owned()),
                reason: why.reason(),
            });
            pending.retain(|(entry, _)| !needs_content(check_of(entry)));
        }
        let text = content.as_deref().unwrap_or_default();
        let script = language
            .filter(|language| language.embeds_scripts())
            .and_then(|_| Script::of(text));
        let version = Version::new(
            File::new(
                path,
                text,
                language.map(|language| language.dialect_of(path, text)),
            ),
            script.as_ref(),
        );
        let mut verdict = self.judge(&version, plan, pending);
        verdict.skipped.extend(unread);
        then(&version, verdict);
    }

    fn breach_by_path(
        &self,
        check: &Check,
        target: &Target,
    ) -> Result<Option<Breach>, InvalidCheck> {
        let regexes = self.context.regexes;
        Ok(match &check.rule {
            Rule::FilePath(rule) => rules::path::breach(rule, &check.scope, target.path, regexes)?,
            Rule::FileExists(rule) if self.options.moment != Moment::Edit => {
                let wanted = rule.wanted_by(target.path, regexes)?;
                let was_there = |set| target.age == Age::Old && self.changes.removes_any(set);
                // The old version is judged only if the companion is missing now.
                let is_there = |set| target.age == Age::New && self.index.has_match(set);
                wanted
                    .as_ref()
                    .filter(|wanted| !was_there(&wanted.set) && !is_there(&wanted.set))
                    .map(|wanted| wanted.missing())
            }
            _ => None,
        })
    }
}

/// Whether a check's own globs ask for files like this one, and not just for all in a folder.
fn names_extension(check: &Check, path: &str) -> bool {
    let extension = path::file_name(path).rsplit('.').next().unwrap_or_default();
    check
        .scope
        .paths
        .iter()
        .any(|glob| path::file_name(glob).contains(extension))
}

impl Unread {
    pub(super) fn reason(&self) -> String {
        match self {
            Self::Binary => "not text".to_owned(),
            Self::TooLarge => format!("larger than {} MiB", LARGEST_FILE >> 20),
            Self::Failed(error) => format!("could not be read: {error}"),
        }
    }
}
