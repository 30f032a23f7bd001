//! From breaches to findings: places, excerpts, masking and fingerprints.

use std::collections::HashMap;

use sha2::{Digest, Sha256};

use super::novelty;
use crate::checkset::{Checkset, Severity};
use crate::file::File;
use crate::rules::Breach;
use crate::span::Span;
use crate::{Edit, Excerpt, Finding, Notice};

/// Raised whenever what goes into a fingerprint changes.
const FINGERPRINT_VERSION: &str = "1";
const FINGERPRINT_BYTES: usize = 10;

const MASK: &str = "********";
const CUT: &str = "…";

/// The most bytes shown of what is found, and of the line on each side of it.
const FOUND_BYTES: usize = 120;
const CONTEXT_BYTES: usize = 100;

/// A breach of a check.
pub(crate) struct Flagged {
    pub check: usize,
    pub severity: Severity,
    pub breach: Breach,
    pub is_new: bool,
    pub fix: Option<Edit>,
}

impl Flagged {
    pub fn new(check: usize, severity: Severity, breach: Breach) -> Self {
        Self {
            check,
            severity,
            breach,
            is_new: true,
            fix: None,
        }
    }

    fn start(&self) -> Option<usize> {
        self.breach.place.map(|place| place.focus.start)
    }
}

/// The findings for the new ones among all that is flagged in a text. `path` is `None` for a
/// command or a message.
pub(crate) fn findings(
    checkset: &Checkset,
    path: Option<&str>,
    file: &File,
    mut flagged: Vec<Flagged>,
    secrets: Vec<Span>,
) -> Vec<Finding> {
    let id = |flagged: &Flagged| checkset.checks[flagged.check].id.as_str();
    flagged.sort_by_key(|flagged| {
        (
            flagged.start(),
            id(flagged),
            !flagged.is_new,
            flagged.severity,
            flagged.check,
        )
    });
    let mut reporter = Reporter {
        path,
        file,
        secrets: apart(secrets),
        ordinals: HashMap::new(),
        last_place: (0, 1),
    };
    let mut findings = Vec::new();
    for same in flagged.chunk_by(|a, b| a.start() == b.start() && id(a) == id(b)) {
        // Old breaches are numbered too, so that a scan and a change agree on fingerprints.
        let fingerprint = reporter.fingerprint(id(&same[0]), &same[0].breach);
        let mut checks: Vec<usize> = same
            .iter()
            .filter(|flagged| flagged.is_new)
            .map(|flagged| flagged.check)
            .collect();
        checks.dedup();
        if !checks.is_empty() {
            findings.push(reporter.finding(checks, &same[0], fingerprint));
        }
    }
    findings
}

/// A notice may quote the line that it stands on. The notices are in the order of their lines.
pub(super) fn mask_notices(notices: &mut [Notice], file: &File, secrets: &[Span]) {
    for secret in secrets.iter().filter(|secret| secret.start < secret.end) {
        let line = u32::try_from(file.lines().index_at(secret.start) + 1).ok();
        let first = notices.partition_point(|notice| notice.line < line);
        for notice in notices[first..].iter_mut().take_while(|it| it.line == line) {
            notice.message = notice.message.replace(secret.of(file.text), MASK);
        }
    }
}

/// In order, with those that overlap joined.
fn apart(mut spans: Vec<Span>) -> Vec<Span> {
    spans.sort_by_key(|span| span.start);
    spans.dedup_by(|later, kept| {
        let overlaps = later.start <= kept.end;
        if overlaps {
            kept.end = kept.end.max(later.end);
        }
        overlaps
    });
    spans
}

struct Reporter<'r> {
    path: Option<&'r str>,
    file: &'r File<'r>,
    secrets: Vec<Span>,
    /// How often each fingerprint, less its ordinal, has been given.
    ordinals: HashMap<String, u32>,
    /// The last offset whose column was counted, with that column. Counting goes on from there, so
    /// that many findings on one endless line do not each count all of it.
    last_place: (usize, usize),
}

impl Reporter<'_> {
    fn fingerprint(&mut self, id: &str, breach: &Breach) -> String {
        let symbol = match breach.place {
            Some(place) if breach.symbol.is_empty() => &novelty::line_text(place, self.file),
            _ => &breach.symbol,
        };
        let key = [
            id,
            self.path.unwrap_or_default(),
            symbol,
            &novelty::subject_text(breach, self.file),
        ]
        .join("\0");
        let hasher = Sha256::new_with_prefix(&key);
        let ordinal = self.ordinals.entry(key).or_default();
        *ordinal += 1;
        let digest = hasher.chain_update(ordinal.to_le_bytes()).finalize();
        let digits = digest
            .iter()
            .take(FINGERPRINT_BYTES)
            .flat_map(|byte| [byte >> 4, byte & 15]);
        let mut fingerprint = [FINGERPRINT_VERSION, "-"].concat();
        fingerprint.extend(digits.filter_map(|digit| char::from_digit(digit.into(), 16)));
        fingerprint
    }

    fn finding(&mut self, checks: Vec<usize>, flagged: &Flagged, fingerprint: String) -> Finding {
        let mut finding = Finding {
            checks,
            severity: flagged.severity,
            file: self.path.map(str::to_owned),
            line: 1,
            column: 1,
            end_line: 1,
            end_column: 1,
            found: String::new(),
            detail: flagged.breach.detail.clone(),
            excerpt: None,
            owner: None,
            fingerprint,
            fix: flagged.fix.clone(),
        };
        match flagged.breach.place {
            Some(place) => self.place(place.focus, &mut finding),
            None => finding.found = self.path.unwrap_or_default().to_owned(),
        }
        finding
    }

    fn place(&mut self, focus: Span, finding: &mut Finding) {
        let (text, lines) = (self.file.text, self.file.lines());
        let characters = |start: usize, end: usize| Span::new(start, end).of(text).chars().count();
        let (first, last) = (lines.index_at(focus.start), lines.last_index_of(focus));
        let line = lines.span(first);
        let (from, column) = Some(self.last_place)
            .filter(|&(offset, _)| offset >= line.start)
            .unwrap_or((line.start, 1));
        let column = column + characters(from, focus.start);
        self.last_place = (focus.start, column);
        let (end_from, end_base) = if last == first {
            (focus.start, column)
        } else {
            (lines.span(last).start, 1)
        };
        let end_column = end_base + characters(end_from, focus.end.min(lines.span(last).end));
        let number = |value: usize| u32::try_from(value).unwrap_or(u32::MAX);
        (finding.line, finding.column) = (number(first + 1), number(column));
        (finding.end_line, finding.end_column) = (number(last + 1), number(end_column));
        let excerpt = self.excerpt(line, focus);
        finding.found = excerpt.text[excerpt.highlight.clone()].trim().to_owned();
        if last > first || focus.end.min(line.end) > focus.start + FOUND_BYTES {
            finding.found.push_str(CUT);
        }
        finding.excerpt = Some(excerpt);
    }

    fn excerpt(&self, line: Span, focus: Span) -> Excerpt {
        let source = self.file.text;
        let up_to = |offset: usize| source.floor_char_boundary(offset.min(line.end));
        let shown = Span::new(
            up_to(focus.start),
            up_to(focus.end.min(focus.start + FOUND_BYTES)),
        );
        let start =
            source.ceil_char_boundary(shown.start.saturating_sub(CONTEXT_BYTES).max(line.start));
        let end = up_to(shown.end + CONTEXT_BYTES);
        let mut text = String::with_capacity(end - start);
        text.push_str(if start > line.start { CUT } else { "" });
        self.push_masked(Span::new(start, shown.start), &mut text);
        let highlight_start = text.len();
        self.push_masked(shown, &mut text);
        let highlight = highlight_start..text.len();
        self.push_masked(Span::new(shown.end, end), &mut text);
        text.push_str(if end < line.end { CUT } else { "" });
        Excerpt { text, highlight }
    }

    fn push_masked(&self, span: Span, text: &mut String) {
        let mut at = span.start;
        let secrets = &self.secrets[self
            .secrets
            .partition_point(|secret| secret.end <= span.start)..];
        for secret in secrets
            .iter()
            .take_while(|secret| secret.start < span.end && span.start < span.end)
        {
            text.push_str(Span::new(at, secret.start).of(self.file.text));
            text.push_str(MASK);
            at = secret.end;
        }
        text.push_str(Span::new(at, span.end).of(self.file.text));
    }
}
