//! What a run gives back.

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

/// One place where a rule is broken.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    /// Indices into the checkset's checks. Entries that share an id and flag one place give one
    /// finding; the most severe comes first. Never empty.
    pub checks: Vec<usize>,
    /// The check's own, unless the moment lowers it.
    pub severity: crate::checkset::Severity,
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
