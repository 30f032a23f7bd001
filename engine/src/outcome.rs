//! What a run gives back.

use crate::checkset::{Checkset, Severity};

/// The result of judging files, a command or a commit message.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outcome {
    /// Sorted by severity, category, file and position.
    pub findings: Vec<Finding>,
    pub skipped: Vec<Skipped>,
    pub notices: Vec<Notice>,
    /// How many files had a check in scope.
    pub files: usize,
    /// For each entry of the checkset, how many files were in its scope.
    pub in_scope: Vec<usize>,
}

impl Outcome {
    pub(crate) fn empty(checkset: &Checkset) -> Self {
        Self {
            in_scope: vec![0; checkset.checks.len()],
            ..Self::default()
        }
    }

    pub(crate) fn merged(mut self, mut other: Self) -> Self {
        self.findings.append(&mut other.findings);
        self.skipped.append(&mut other.skipped);
        self.notices.append(&mut other.notices);
        self.files += other.files;
        self.in_scope
            .iter_mut()
            .zip(other.in_scope)
            .for_each(|(own, more)| *own += more);
        self
    }

    /// In an order that does not depend on how the work was shared out, with nothing told twice.
    pub(crate) fn sorted(mut self, checkset: &Checkset) -> Self {
        let rank = |finding: &Finding| {
            (
                finding.severity,
                checkset.checks[finding.checks[0]].category,
            )
        };
        // Findings are large, and come in the order of their files: a stable sort by rank moves
        // each once, and leaves little for the full comparison to do.
        self.findings.sort_by_cached_key(rank);
        self.findings.sort_by(|a, b| {
            let own = (rank(a), &a.file, a.line, a.column, &a.checks);
            own.cmp(&(rank(b), &b.file, b.line, b.column, &b.checks))
        });
        self.skipped
            .sort_by(|a, b| (&a.file, &a.reason).cmp(&(&b.file, &b.reason)));
        self.skipped.dedup();
        self.notices
            .sort_by(|a, b| (&a.file, a.line, &a.message).cmp(&(&b.file, b.line, &b.message)));
        self.notices.dedup();
        self
    }
}

/// One place where a rule is broken.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    /// Indices into the checkset's checks. Entries that share an id and flag one place give one
    /// finding; the most severe comes first. Never empty.
    pub checks: Vec<usize>,
    /// The check's own, unless the moment lowers it.
    pub severity: Severity,
    /// `None` for a command or a commit message.
    pub file: Option<String>,
    /// From 1.
    pub line: u32,
    /// From 1, in characters.
    pub column: u32,
    pub end_line: u32,
    /// Just past the last character.
    pub end_column: u32,
    /// The offending text, cut to one short line. Secrets are masked.
    pub found: String,
    /// What the title cannot say: "42 lines, over the limit of 30".
    pub detail: Option<String>,
    /// The line to show. `None` when the finding is about a whole file.
    pub excerpt: Option<Excerpt>,
    pub fingerprint: String,
    /// Who answers for it. The engine leaves this to its caller.
    pub owner: Option<String>,
    pub fix: Option<Edit>,
}

/// A replacement in the text of a file.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Edit {
    /// In bytes of the decoded text.
    #[serde(skip)]
    pub start: usize,
    pub old_code: String,
    pub new_code: String,
}

/// A line of source, cut if it is very long. Secrets are masked, whichever check found them.
#[derive(Clone, Debug, PartialEq)]
pub struct Excerpt {
    pub text: String,
    /// The bytes of `text` to underline.
    pub highlight: std::ops::Range<usize>,
}

/// Something that was not checked, or not fully.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Skipped {
    pub file: Option<String>,
    pub reason: String,
}

/// Something worth knowing that never blocks.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Notice {
    /// A kebab-case word such as `suppression-expired`.
    pub kind: &'static str,
    pub message: String,
    pub file: Option<String>,
    pub line: Option<u32>,
}
