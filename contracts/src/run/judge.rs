//! An answer against its step's expectations. Every text is masked here, before it is cut short.

use std::time::Duration;

use serde_json::Value;

use super::{Answer, Captured, MOST_BYTES, Trouble};
use crate::environment::Environment;
use crate::model::{Action, Demand, Expectation, Step, Stream, TextDemand};
use crate::result::{Failure, Observed};
use crate::subset::differences;

const SHOWN_BODY_CHARS: usize = 2000;

/// Well short of [`MOST_BYTES`], where a value may have been cut in two and so go unmasked.
const MOST_SHOWN_CHARS: usize = 1 << 20;

const MOST_DIFFERENCES: usize = 10;

pub struct Judge<'a> {
    pub step: &'a Step,
    pub environment: &'a Environment,
    pub duration: Duration,
}

/// A path into a value, what was expected there, and what came.
type Mismatch = (String, String, String);

impl Judge<'_> {
    pub fn verdict(&self, outcome: &Result<Answer, Trouble>) -> (Vec<Failure>, Observed) {
        let wanted = match self.step.action {
            Action::Http(_) => "a response",
            Action::Exec(_) => "an exit",
            Action::Sql(_) => "a result",
        };
        let failure = |what: &str, expected, actual| {
            vec![Failure {
                what: what.to_owned(),
                line: self.step.line,
                expected,
                actual,
            }]
        };
        match outcome {
            Ok(answer) => {
                let expectations = self.step.expectations.iter();
                let failures: Vec<_> = expectations
                    .flat_map(|it| self.failures(it, answer))
                    .collect();
                let observed = self.observed(answer, !failures.is_empty());
                (failures, observed)
            }
            Err(Trouble::TimedOut(answer)) => {
                let expected = format!("{wanted} within {} ms", self.step.timeout.as_millis());
                let actual = match answer.exit {
                    Some(_) => {
                        "a time-out; the command had ended, but what it started kept its output open"
                    }
                    None => "a time-out",
                };
                (
                    failure("timeout_ms", expected, actual.to_owned()),
                    self.observed(answer, true),
                )
            }
            Err(Trouble::Unreachable(cause) | Trouble::Refused(cause)) => {
                let actual = format!("an error: {}", self.environment.brief(cause));
                (
                    failure(self.step.kind, wanted.to_owned(), actual),
                    Observed::default(),
                )
            }
        }
    }

    fn observed(&self, answer: &Answer, has_failed: bool) -> Observed {
        let shown_chars = match &self.step.action {
            Action::Exec(script) => script.shown_chars.min(MOST_SHOWN_CHARS),
            _ => SHOWN_BODY_CHARS,
        };
        let shown = |it: &Captured| {
            (!it.text.is_empty()).then(|| self.environment.excerpt(&it.text, shown_chars))
        };
        Observed {
            http_status: answer.http_status,
            body: shown(&answer.body).filter(|_| has_failed),
            exit_code: answer.exit.and_then(|it| it.code()),
            stdout: shown(&answer.stdout),
            stderr: shown(&answer.stderr),
            rows: answer.rows,
        }
    }

    fn failures(&self, expectation: &Expectation, answer: &Answer) -> Vec<Failure> {
        let mismatches = match &expectation.demand {
            Demand::Status(status) => unequal(*status, answer.http_status),
            Demand::Rows(rows) => unequal(*rows, answer.rows),
            Demand::ExitCode(code) => match answer.exit {
                Some(exit) if exit.code().is_none() => whole(code.to_string(), exit.to_string()),
                exit => unequal(*code, exit.and_then(|it| it.code()).map(i64::from)),
            },
            Demand::MaxDuration(most) if self.duration.as_millis() > most.as_millis() => whole(
                format!("at most {} ms", most.as_millis()),
                format!("{} ms", self.duration.as_millis()),
            ),
            Demand::MaxDuration(_) => Vec::new(),
            Demand::Json(expected) => self.subset(expected, self.json_of(answer)),
            Demand::FirstRow(expected) => {
                let row = answer.first_row.as_ref().map(|row| row.to_json(expected));
                self.subset(expected, row.ok_or_else(|| "no rows".to_owned()))
            }
            Demand::Text(Stream::Body, demand) => self.text(demand, &answer.body),
            Demand::Text(Stream::Stdout, demand) => self.text(demand, &answer.stdout),
            Demand::Text(Stream::Stderr, demand) => self.text(demand, &answer.stderr),
        };
        let failure = |(path, expected, actual): Mismatch| Failure {
            what: format!("{}{path}", expectation.key),
            line: expectation.line,
            expected,
            actual,
        };
        mismatches.into_iter().map(failure).collect()
    }

    fn json_of(&self, answer: &Answer) -> Result<Value, String> {
        let media_type = answer.content_type.split(';').next().unwrap_or_default();
        let media_type = media_type.trim().to_lowercase();
        if !media_type.contains("application/json") && !media_type.ends_with("+json") {
            let named = self.environment.quoted(&answer.content_type);
            return Err(format!(
                "a body whose content type is {named}, and not JSON"
            ));
        }
        if answer.body.is_cut {
            return Err(too_much());
        }
        serde_json::from_str(answer.body.text.trim_start_matches('\u{FEFF}'))
            .map_err(|error| format!("a body that is not JSON: {error}"))
    }

    fn subset(&self, expected: &Value, actual: Result<Value, String>) -> Vec<Mismatch> {
        let shown = |value: &Value| self.environment.brief(&value.to_string());
        let actual = match actual {
            Ok(actual) => actual,
            Err(instead) => return whole(shown(expected), instead),
        };
        let found = differences(expected, &actual)
            .into_iter()
            .take(MOST_DIFFERENCES);
        found
            .map(|it| {
                (
                    it.path,
                    shown(it.expected),
                    it.actual.map_or_else(|| "nothing".to_owned(), shown),
                )
            })
            .collect()
    }

    /// What cannot be known from the part that was kept does not pass.
    fn text(&self, demand: &TextDemand, captured: &Captured) -> Vec<Mismatch> {
        let Captured { text, is_cut } = captured;
        let quoted = |text: &str| self.environment.quoted(text);
        let (expected, holds) = match demand {
            TextDemand::Contains(part) if text.contains(part) => return Vec::new(),
            TextDemand::Contains(part) => (format!("text with {}", quoted(part)), Some(false)),
            TextDemand::Lacks(part) => (
                format!("text without {}", quoted(part)),
                Some(!text.contains(part)),
            ),
            TextDemand::Empty => ("no output".to_owned(), Some(text.trim().is_empty())),
            TextDemand::Matches(pattern) => (
                format!("a match for /{}/", self.environment.brief(&pattern.source)),
                if *is_cut {
                    None
                } else {
                    pattern.is_in(text, self.step.timeout)
                },
            ),
        };
        let actual = match (holds, &self.step.action) {
            _ if *is_cut => too_much(),
            (Some(true), _) => return Vec::new(),
            (None, _) => "no verdict in time; make the pattern simpler".to_owned(),
            (_, Action::Exec(script)) => self.environment.quoted_up_to(text, script.shown_chars),
            _ => quoted(text),
        };
        whole(expected, actual)
    }
}

fn whole(expected: String, actual: String) -> Vec<Mismatch> {
    vec![(String::new(), expected, actual)]
}

fn unequal<T: PartialEq + ToString>(expected: T, actual: Option<T>) -> Vec<Mismatch> {
    match actual {
        Some(actual) if actual == expected => Vec::new(),
        Some(actual) => whole(expected.to_string(), actual.to_string()),
        None => whole(expected.to_string(), "nothing".to_owned()),
    }
}

fn too_much() -> String {
    format!("more than the {} MiB that can be checked", MOST_BYTES >> 20)
}
