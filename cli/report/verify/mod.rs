//! The results of `holdto verify`. Each failed check is one finding.

mod ci;
mod json;
mod text;

use std::collections::HashMap;

use anyhow::Result;
use clap::ValueEnum;
use holdto_contracts::{CheckResult, Failure, Problem, State, StepResult};
use holdto_engine::short_hash;

use super::Aside;
use crate::terminal::{self, GREEN, RED, YELLOW, count, paint};
pub use text::progress;

pub const ORIGIN: &str = "contract";

const ACTION: &str = "Fix the system, or change the contract if it no longer holds.";
const WHY_SKIPPED: &str = "not run, since --fail-fast stopped at an earlier failure";
const TITLE_CHARS: usize = 120;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum VerifyFormat {
    #[default]
    Text,
    Json,
    Github,
    Junit,
    Markdown,
}

#[derive(Clone, Copy)]
pub struct Verification<'a> {
    pub checks: &'a [CheckResult],
    pub warnings: &'a [Problem],
    pub files: usize,
}

/// A failure, with the step that it is of.
pub struct Breach<'a> {
    pub step: Option<&'a StepResult>,
    pub failure: &'a Failure,
}

impl<'a> Verification<'a> {
    pub fn print(self, format: VerifyFormat) -> Result<()> {
        match format {
            VerifyFormat::Text => terminal::print(&text::render(self)),
            VerifyFormat::Json => terminal::print_json(&json::render(self)),
            VerifyFormat::Github => terminal::print_workflow_commands(&ci::github(self)),
            VerifyFormat::Junit => terminal::print(&ci::junit(self)),
            VerifyFormat::Markdown => terminal::print(&ci::markdown(self)),
        }
    }

    pub fn tally(self, state: State) -> usize {
        self.with(state).count()
    }

    fn with(self, state: State) -> impl Iterator<Item = &'a CheckResult> {
        self.checks.iter().filter(move |it| it.status == state)
    }

    /// A fingerprint is stored, so its recipe must never change. It outlasts edits to the steps.
    pub fn fingerprinted(self) -> impl Iterator<Item = (&'a CheckResult, String)> {
        let mut uses = HashMap::new();
        self.checks.iter().map(move |check| {
            let about = &check.about;
            let key = [ORIGIN, &about.file, &about.contract, &about.id].join("\0");
            let ordinal = uses
                .entry(key.clone())
                .and_modify(|it| *it += 1)
                .or_insert(0);
            (check, short_hash(format!("{key}\0{ordinal}"), 12))
        })
    }

    fn notices(self) -> impl Iterator<Item = Aside<'a>> {
        self.warnings.iter().map(|it| Aside {
            kind: "contract-warning",
            file: it.place.as_ref().map(|(file, _)| file.as_str()),
            line: it.place.as_ref().map(|(_, line)| *line),
            message: &it.message,
        })
    }

    fn summary(self) -> String {
        let tallies = [
            (State::Failed, RED, "failed"),
            (State::Passed, GREEN, "passed"),
            (State::Skipped, YELLOW, "skipped"),
            (State::Planned, GREEN, "valid, not run"),
        ];
        let tallies = tallies
            .into_iter()
            .filter(|(state, ..)| self.tally(*state) > 0);
        let tallies = tallies
            .map(|(state, style, word)| paint(style, format!("{} {word}", self.tally(state))));
        let steps = self.checks.iter().map(|it| it.steps.len()).sum();
        format!(
            "{} ({}, {}, {})",
            tallies.collect::<Vec<_>>().join(", "),
            count(self.files, "file"),
            count(self.checks.len(), "check"),
            count(steps, "step"),
        )
    }

    fn plain_summary(self) -> String {
        anstream::adapter::strip_str(&self.summary()).to_string()
    }
}

impl Breach<'_> {
    pub fn summary(&self) -> String {
        let Failure {
            what,
            expected,
            actual,
            ..
        } = self.failure;
        format!("{what}: expected {expected}, got {actual}")
    }
}

/// Empty unless the check failed.
pub fn breaches(check: &CheckResult) -> Vec<Breach<'_>> {
    let mut all = Vec::from_iter(check.failures.iter().map(|failure| Breach {
        step: None,
        failure,
    }));
    for step in &check.steps {
        all.extend(step.failures.iter().map(|failure| Breach {
            step: Some(step),
            failure,
        }));
    }
    all
}

pub fn title(check: &CheckResult) -> String {
    let says = check.about.says.clone().filter(|it| !it.is_empty());
    says.unwrap_or_else(|| format!("The check `{}` failed", check.about.id))
}

/// Where a check's finding stands.
fn line_of(check: &CheckResult) -> u32 {
    breaches(check)
        .first()
        .map_or(check.about.line, |it| it.failure.line)
}

/// One line of a failure's account: a label, and a text that may have several lines.
type Fact = (&'static str, String);

/// On one short line.
fn step_name(step: &StepResult) -> String {
    let lines: Vec<_> = step.title.lines().map(str::trim).collect();
    let title = lines.join(if step.kind == "exec" { " ⏎ " } else { " " });
    match title.char_indices().nth(TITLE_CHARS) {
        Some((cut, _)) => format!("{} {}…", step.kind, &title[..cut]),
        None => format!("{} {title}", step.kind),
    }
}

/// What every format tells of a failed check, after its title.
fn facts(check: &CheckResult) -> Vec<Fact> {
    let mut facts = Vec::new();
    let all = breaches(check);
    for same_step in
        all.chunk_by(|a, b| a.step.map(std::ptr::from_ref) == b.step.map(std::ptr::from_ref))
    {
        let step = same_step.first().and_then(|it| it.step);
        facts.extend(step.map(|step| match step.attempts {
            0 | 1 => ("step", step_name(step)),
            attempts => ("step", format!("{} ({attempts} attempts)", step_name(step))),
        }));
        for breach in same_step {
            facts.push((
                "failed",
                format!("{} (line {})", breach.summary(), breach.failure.line),
            ));
        }
        if let Some(observed) = step.map(|it| &it.observed) {
            let outputs = [
                ("body", &observed.body),
                ("stdout", &observed.stdout),
                ("stderr", &observed.stderr),
            ];
            let outputs = outputs
                .into_iter()
                .filter_map(|(label, text)| Some((label, text.as_ref()?.trim_end())));
            facts.extend(
                outputs
                    .filter(|it| !it.1.is_empty())
                    .map(|(label, text)| (label, text.to_owned())),
            );
        }
    }
    facts.extend(check.about.work_item.clone().map(|it| ("work item", it)));
    facts.extend(check.about.links.iter().map(|it| ("link", it.clone())));
    facts
}

/// The facts as harmless lines.
fn lines(check: &CheckResult) -> Vec<String> {
    let mut lines = Vec::new();
    for (label, text) in facts(check) {
        for (index, line) in text.lines().map(terminal::safe).enumerate() {
            // The bar keeps a line of output from being read as a workflow command.
            lines.push(if index == 0 {
                format!("{label}: {line}")
            } else {
                format!("  | {line}")
            });
        }
    }
    lines
}
