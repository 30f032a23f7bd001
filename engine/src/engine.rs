//! The entry points.

use crate::checkset::{Checkset, Rule};
use crate::file::File;
use crate::regexes::Regexes;
use crate::rules::{self, Breach};
use crate::run::{self, Flagged, Planner, Run};
use crate::{InvalidCheck, Options, Outcome, Repository, Skipped, Subject, command, validate};

/// A checkset, ready to run. Making one costs next to nothing: a check is prepared when a file
/// first needs it, and one that turns out to be invalid is listed in [`Outcome::skipped`].
pub struct Engine<'c> {
    checkset: &'c Checkset,
    planner: Planner<'c>,
    regexes: Regexes,
}

impl<'c> Engine<'c> {
    pub fn new(checkset: &'c Checkset) -> Self {
        Self {
            checkset,
            planner: Planner::new(checkset),
            regexes: Regexes::default(),
        }
    }

    pub fn check_files(
        &self,
        subjects: &[Subject],
        repository: &dyn Repository,
        options: &Options,
    ) -> Outcome {
        Run::new(&self.planner, &self.regexes, subjects, repository, options)
            .outcome()
            .sorted(self.checkset)
    }

    /// Judges a shell line, and the message of any `git commit -m` in it.
    pub fn check_command(&self, line: &str) -> Outcome {
        if !self
            .checkset
            .checks
            .iter()
            .any(|check| matches!(check.rule, Rule::Command(_) | Rule::Commit(_)))
        {
            return Outcome::empty(self.checkset);
        }
        let script = command::Script::parse(line);
        let mut outcome = self.judge_text(line, |rule| match rule {
            Rule::Command(rule) => Some(script.breaches(rule, &self.regexes)),
            _ => None,
        });
        outcome.skipped.extend(script.unread.map(|reason| Skipped {
            file: None,
            reason: reason.to_owned(),
        }));
        let messages = script
            .commit_messages()
            .map(|message| self.check_commit(&message));
        messages
            .fold(outcome, Outcome::merged)
            .sorted(self.checkset)
    }

    /// Judges a commit message, from which git's comments have been taken.
    pub fn check_commit(&self, message: &str) -> Outcome {
        let outcome = self.judge_text(message, |rule| match rule {
            Rule::Commit(rule) => {
                Some(rules::commit::breach(rule, message, &self.regexes).map(Vec::from_iter))
            }
            _ => None,
        });
        outcome.sorted(self.checkset)
    }

    /// The indices of the checks whose scopes take in a path.
    pub fn applies_to(&self, path: &str) -> Vec<usize> {
        self.planner.applying_to(path)
    }

    /// `breaches` gives `None` for a rule that is not about such a text.
    fn judge_text(
        &self,
        text: &str,
        breaches: impl Fn(&Rule) -> Option<Result<Vec<Breach>, InvalidCheck>>,
    ) -> Outcome {
        let mut outcome = Outcome::empty(self.checkset);
        let (mut flagged, mut secrets) = (Vec::new(), Vec::new());
        for (index, check) in self.checkset.checks.iter().enumerate() {
            let Some(result) = breaches(&check.rule) else {
                continue;
            };
            outcome.in_scope[index] += 1;
            match validate::shape(check).and(result) {
                Ok(breaches) => {
                    secrets.extend(
                        breaches
                            .iter()
                            .filter(|_| check.secret)
                            .filter_map(|breach| Some(breach.place?.span)),
                    );
                    flagged.extend(
                        breaches
                            .into_iter()
                            .map(|breach| Flagged::new(index, check.severity, breach)),
                    );
                }
                Err(invalid) => outcome.skipped.push(invalid.skipped(check)),
            }
        }
        outcome.findings = run::findings(
            self.checkset,
            None,
            &File::new("", text, None),
            flagged,
            secrets,
        );
        outcome
    }
}
