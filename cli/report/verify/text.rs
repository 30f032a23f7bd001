//! For a person: a line for each check as it ends, then the failures in full.

use annotate_snippets::{Group, Level, Origin, Renderer};
use holdto_contracts::{CheckResult, State};

use super::{Verification, facts, line_of, title};
use crate::report::place;
use crate::terminal::{self, BLUE, DIM, GREEN, RED, YELLOW, paint, safe};

/// In a dry run it lists the steps too, in full, so that they can be looked over.
pub fn progress(check: &CheckResult, lists_steps: bool) -> String {
    let (style, word) = match check.status {
        State::Passed => (GREEN, "passed "),
        State::Failed => (RED, "failed "),
        State::Skipped => (YELLOW, "skipped"),
        State::Planned => (BLUE, "valid  "),
    };
    let mut aside = place(&check.about.file, Some(check.about.line));
    if check.steps.iter().any(|it| it.attempts > 0) {
        aside += &format!(", {} ms", check.duration_ms);
    }
    let aside = paint(DIM, format!("({})", safe(&aside)));
    let mut out = format!(
        "{} {} {aside}\n",
        paint(style, word),
        safe(&check.about.name())
    );
    for step in check.steps.iter().filter(|_| lists_steps) {
        let lines: Vec<_> = step.title.lines().map(safe).collect();
        out += &format!(
            "          {} {}\n",
            step.kind,
            lines.join("\n             | ")
        );
    }
    out
}

pub fn render(verification: Verification<'_>) -> String {
    let renderer = if terminal::has_colour() {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    let mut out = String::from("\n");
    for check in verification.with(State::Failed) {
        out += &renderer.render(&[group(check)]);
        out += "\n\n";
    }
    out + &verification.summary() + "\n"
}

fn group(check: &CheckResult) -> Group<'static> {
    let owned = |text: &str| safe(text).into_owned();
    let heading = Level::ERROR
        .with_name("failed")
        .primary_title(owned(&title(check)));
    let notes = facts(check).into_iter().map(|(label, text)| {
        let lines: Vec<_> = text.lines().map(safe).collect();
        Level::NOTE.with_name(label).message(lines.join("\n| "))
    });
    Group::with_title(heading.id(owned(&check.about.name())))
        .element(Origin::path(owned(&check.about.file)).line(line_of(check) as usize))
        .elements(notes)
}
