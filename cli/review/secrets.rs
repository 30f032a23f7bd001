//! Keeps what the checks take for secrets off the screen, and out of a model's prompt.

use holdto_engine::checkset::Checkset;

use crate::repo::Repo;
use crate::scan::Scanner;

const WITHHELD: &str = "********";

/// The lines of a file, with each that holds a secret masked. `None` if it is not text.
pub fn masked_lines(
    repo: &Repo,
    all: &Checkset,
    path: &str,
    content: &[u8],
) -> Option<Vec<String>> {
    let text = holdto_engine::decode(content)?;
    let mut lines: Vec<_> = text.lines().map(str::to_owned).collect();
    let checkset = Checkset {
        checks: all.checks.iter().filter(|it| it.secret).cloned().collect(),
        ..Checkset::default()
    };
    let scanner = Scanner::new(repo, &checkset);
    let shown = scanner.scan(path, content).findings;
    let hidden = scanner.suppressed(path, content, &shown);
    for finding in shown.iter().chain(&hidden) {
        let span = lines.iter_mut().take(finding.end_line as usize);
        let mut excerpt = finding.excerpt.as_ref().map(|it| it.text.clone());
        for line in span.skip(finding.line as usize - 1) {
            *line = excerpt.take().unwrap_or_else(|| WITHHELD.to_owned());
        }
    }
    Some(lines)
}
