//! Writes the comment that suppresses a finding.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use holdto_engine::{Edit, Finding, language};

use super::{Rewrite, Source};
use crate::scan::{SUPPRESSION, Scanner};
use crate::terminal::safe;

/// Tried after a language's own: for a script within markup, and among the children of JSX.
const OTHER_MARKS: [(&str, &str); 2] = [("//", ""), ("{/*", "*/}")];

/// Each could end the comment, and make the rest of the reason code.
const ENDINGS: [&str; 8] = ["*/", "/*", "-->", "?>", "</", "\\", "\u{2028}", "\u{2029}"];

/// In another tool's comment, each means that it is about the very next line.
const DIRECTIVES: [&str; 13] = [
    "next-line",
    "nextline",
    "disable-next",
    "disable:next",
    "ignore next",
    "-ignore",
    "@ts-expect-error",
    "$flow",
    "noinspection",
    "nolint",
    "nosemgrep",
    "lint:ignore",
    "ignore:",
];

fn is_directive(line: &str, open: &str) -> bool {
    let line = line.trim_start().to_lowercase();
    [open, "//", "/*", "{/*"]
        .iter()
        .any(|it| line.starts_with(it))
        && !line.contains(SUPPRESSION)
        && DIRECTIVES.iter().any(|it| line.contains(it))
}

/// The checks that have more findings after a rewrite than before.
pub fn newly_broken<'a>(scanner: &Scanner<'a>, rewrite: &Rewrite) -> Vec<&'a str> {
    let mut growth: BTreeMap<&str, isize> = BTreeMap::new();
    for (text, change) in [(&rewrite.old, -1), (&rewrite.new, 1)] {
        for finding in scanner.scan(&rewrite.path, text.as_bytes()).findings {
            *growth.entry(scanner.id(&finding)).or_default() += change;
        }
    }
    growth.retain(|_, growth| *growth > 0);
    growth.into_keys().collect()
}

pub fn ensure_fit(reason: &str) -> Result<()> {
    ensure!(
        reason.contains(char::is_alphanumeric),
        "a suppression needs a reason"
    );
    let has_ending = ENDINGS.iter().any(|it| reason.contains(it));
    ensure!(
        safe(reason) == reason && !has_ending,
        "a reason must be one line, with no backslash and nothing that opens or ends a comment"
    );
    Ok(())
}

/// The file with the comment in it, and the line that the comment is on.
pub fn comment(
    scanner: &Scanner<'_>,
    source: &Source,
    finding: &Finding,
    reason: &str,
) -> Result<(Rewrite, u32)> {
    let Source { path, text, .. } = source;
    let marks = language::of(path, text.as_bytes()).and_then(|it| it.comment_marks());
    let marks = marks.context("holdto knows no way to write a comment in such a file")?;
    let lines: Vec<_> = text.split_inclusive('\n').collect();
    let has_opening = ["#!", "<?"].iter().any(|it| text.starts_with(it));
    let is_for_file = finding.excerpt.is_none() || (finding.line == 1 && has_opening);
    let index = match is_for_file {
        true if text.starts_with("---") => lines.len(),
        true => usize::from(has_opening),
        false => {
            let own = (finding.line as usize - 1).min(lines.len());
            let above = lines[..own].iter().rev();
            own - above.take_while(|it| is_directive(it, marks.0)).count()
        }
    };
    let above = index.checked_sub(1).map_or("\n", |at| lines[at]);
    ensure!(
        !above.trim_end().ends_with('\\'),
        "its line continues the one above, so a comment there would cut the statement"
    );
    let own = lines.get(index).filter(|_| !is_for_file).unwrap_or(&"");
    let indent = &own[..own.len() - own.trim_start_matches([' ', '\t']).len()];
    let ending = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let lead = if above.ends_with('\n') { "" } else { ending };
    let (id, kind) = (scanner.id(finding), if is_for_file { "-file" } else { "" });
    let left = |text: &str| {
        let findings = scanner.scan(path, text.as_bytes()).findings;
        findings.iter().filter(|it| scanner.id(it) == id).count()
    };
    let before = left(text);
    let attempt = |(open, close): (&str, &str)| {
        let comment = format!("{open} {SUPPRESSION}{kind} {id}: {} {close}", reason.trim());
        let edit = Edit {
            start: lines[..index].iter().map(|it| it.len()).sum(),
            old_code: String::new(),
            new_code: format!("{lead}{indent}{}{ending}", comment.trim_end()),
        };
        let rewrite = source.edited([&edit].into_iter()).ok();
        rewrite.filter(|it| left(&it.new) < before)
    };
    let rewrite = [marks].into_iter().chain(OTHER_MARKS).find_map(attempt);
    let rewrite = rewrite.with_context(|| {
        format!("a comment above its line does not suppress it; write `{SUPPRESSION}-file {id}: reason` in a comment yourself")
    })?;
    Ok((rewrite, u32::try_from(index + 1)?))
}
