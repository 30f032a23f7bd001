//! The formats for CI, with the escaping of those of `check`.

use std::collections::HashMap;

use holdto_contracts::{CheckResult, State};

use super::{Verification, WHY_SKIPPED, facts, line_of, lines, title};
use crate::report::junit::escaped;
use crate::report::markdown::{BYTES_FOR_ASIDES, BYTES_FOR_FINDINGS, code, prose, section};
use crate::report::{github, junit, markdown, place};
use crate::terminal::safe;

/// Of one fact, and of one check's facts, so that one loud command leaves room for the others.
const MARKDOWN_CHARS: usize = 600;
const MARKDOWN_FACTS: usize = 16;

pub fn github(verification: Verification<'_>) -> String {
    let mut out = String::new();
    for check in verification.checks {
        let (level, told) = match check.status {
            State::Failed => (
                "error",
                [vec![safe(&title(check)).into_owned()], lines(check)].concat(),
            ),
            State::Skipped => ("warning", vec![WHY_SKIPPED.to_owned()]),
            State::Passed | State::Planned => continue,
        };
        let (file, line) = (&check.about.file, line_of(check));
        let properties = [
            ("file", file.clone()),
            ("line", line.to_string()),
            ("title", format!("holdto: {}", check.about.name())),
        ];
        let message = format!("{}\n{}", safe(&place(file, Some(line))), told.join("\n"));
        out += &github::command(level, &properties, &message);
    }
    out.extend(verification.notices().map(|it| github::aside(&it)));
    out + &verification.plain_summary() + "\n"
}

/// Each check is a test.
pub fn junit(verification: Verification<'_>) -> String {
    let seconds = |ms: u128| format!("{}.{:03}", ms / 1000, ms % 1000);
    let mut cases = String::new();
    let mut uses = HashMap::new();
    for check in verification.checks {
        let about = &check.about;
        let body = match check.status {
            State::Passed => String::new(),
            State::Skipped => format!("<skipped message=\"{WHY_SKIPPED}\"/>"),
            State::Planned => "<skipped message=\"not run, since this is a dry run\"/>".to_owned(),
            State::Failed => format!(
                "<failure type=\"blocking\" message=\"{}\">{}</failure>",
                escaped(&title(check)),
                junit::lines(
                    &[vec![place(&about.file, Some(line_of(check)))], lines(check)].concat()
                ),
            ),
        };
        // GitLab drops a test whose name it has seen.
        let name = match *uses
            .entry(about.name())
            .and_modify(|it| *it += 1)
            .or_insert(1)
        {
            1 => about.name(),
            uses => format!("{} ({uses})", about.name()),
        };
        cases += &format!(
            "    <testcase classname=\"holdto.{}\" name=\"{}\" file=\"{}\" line=\"{}\" time=\"{}\">{body}</testcase>\n",
            escaped(&about.feature),
            escaped(&name),
            escaped(&about.file),
            about.line,
            seconds(check.duration_ms),
        );
    }
    let notices = verification
        .notices()
        .map(|it| format!("{}: {}", it.kind, it.placed()));
    let output: Vec<_> = notices.chain([verification.plain_summary()]).collect();
    let counts = junit::Counts {
        tests: verification.checks.len(),
        failures: verification.tally(State::Failed),
        skipped: verification.tally(State::Skipped) + verification.tally(State::Planned),
    };
    junit::document("holdto verify", &counts, &cases, &output)
}

pub fn markdown(verification: Verification<'_>) -> String {
    let entry = |check: &CheckResult| {
        let says = check
            .about
            .says
            .as_deref()
            .map(|it| format!(": {}", prose(it)));
        format!(
            "- {}{}\n",
            code(&check.about.name()),
            says.unwrap_or_default()
        )
    };
    let unrun = verification
        .with(State::Skipped)
        .chain(verification.with(State::Planned));
    [
        format!("## holdto verify\n\n{}\n", verification.plain_summary()),
        section(
            "Failed",
            verification.with(State::Failed).map(failure),
            BYTES_FOR_FINDINGS,
        ),
        section(
            "Notices",
            verification.notices().map(|it| markdown::aside(&it)),
            BYTES_FOR_ASIDES / 2,
        ),
        section("Not run", unrun.map(entry), BYTES_FOR_ASIDES / 2),
        section(
            "Passed",
            verification.with(State::Passed).map(entry),
            BYTES_FOR_ASIDES,
        ),
    ]
    .concat()
}

fn failure(check: &CheckResult) -> String {
    let at = code(&place(&check.about.file, Some(line_of(check))));
    let mut entry = format!(
        "- {} at {at}: {}\n",
        code(&check.about.name()),
        prose(&title(check))
    );
    let facts = facts(check);
    let is_kept = |(index, (label, _)): &(usize, &(&str, String))| {
        *index < MARKDOWN_FACTS || *label == "work item"
    };
    for (_, (label, text)) in facts.iter().enumerate().filter(is_kept) {
        let mut shown: String = text.chars().take(MARKDOWN_CHARS).collect();
        if shown.len() < text.len() {
            shown.push('…');
        }
        entry += &format!("  - {label}: {}\n", code(&shown));
    }
    if facts.len() > MARKDOWN_FACTS {
        entry += "  - … and more; `--format json` has it all\n";
    }
    entry
}
