//! A finding under review, whether a check or a model made it.

use holdto_engine::checkset::{Category, Severity, Source};
use holdto_engine::{Edit, Excerpt, Finding};
use serde::Serialize;

use crate::history::{BY_REVIEW, Decision, Entry, Event, Phase};
use crate::report::Item;

/// Enough of a fingerprint to name a finding by.
const ID_LENGTH: usize = 10;

/// In JSON it has the fields of a finding of `check`, and some more.
#[derive(Clone, Serialize)]
pub struct Case {
    pub id: String,
    pub check: String,
    pub origin: String,
    pub title: String,
    pub body: String,
    pub file: Option<String>,
    pub line: u32,
    pub column: u32,
    pub severity: Severity,
    pub category: Category,
    pub found: String,
    pub action: String,
    pub fingerprint: String,
    pub sources: Vec<Source>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub suggested_fix: Option<Edit>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub owner: Option<String>,
    #[serde(flatten)]
    pub opinion: Option<Opinion>,
    pub decision: Option<Decision>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    #[serde(skip)]
    pub excerpt: Option<Excerpt>,
    #[serde(skip)]
    pub is_transient: bool,
}

/// What a model adds to a finding.
#[derive(Clone, Serialize)]
pub struct Opinion {
    pub confidence: f64,
    pub explanation: String,
    pub evidence: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub domain: String,
}

impl Case {
    pub fn of_check(item: &Item<'_>) -> Self {
        let Item {
            finding,
            check,
            sources,
        } = item;
        Self {
            body: item.body(),
            column: finding.column,
            action: check.action.clone(),
            sources: sources.iter().copied().cloned().collect(),
            suggested_fix: finding.fix.clone(),
            owner: finding.owner.clone(),
            excerpt: finding.excerpt.clone(),
            ..Self::of_entry(&Entry::found(item, Phase::Review))
        }
    }

    pub fn of_entry(entry: &Entry) -> Self {
        let opinion = (entry.origin == BY_REVIEW).then(|| Opinion {
            confidence: entry.confidence.unwrap_or_default(),
            explanation: entry.explanation.clone().unwrap_or_default(),
            evidence: entry.found.clone(),
            domain: String::new(),
        });
        Self {
            id: id_of(&entry.fingerprint),
            check: entry.check.clone(),
            origin: entry.origin.clone(),
            title: entry.title.clone(),
            body: entry.explanation.clone().unwrap_or_default(),
            file: entry.file.clone(),
            line: entry.line.unwrap_or(1),
            column: 1,
            severity: entry.severity.unwrap_or(Severity::Recommendation),
            category: entry.category.unwrap_or_default(),
            found: entry.found.clone(),
            action: String::new(),
            fingerprint: entry.fingerprint.clone(),
            sources: Vec::new(),
            suggested_fix: None,
            owner: None,
            opinion,
            decision: None,
            notes: Vec::new(),
            excerpt: None,
            is_transient: entry.transient,
        }
    }

    pub fn entry(&self, event: Event) -> Entry {
        Entry {
            check: self.check.clone(),
            origin: self.origin.clone(),
            title: self.title.clone(),
            severity: Some(self.severity),
            category: Some(self.category),
            line: self.file.is_some().then_some(self.line),
            found: self.found.clone(),
            phase: Some(Phase::Review),
            transient: self.is_transient,
            confidence: self.opinion.as_ref().map(|it| it.confidence),
            explanation: self.opinion.as_ref().map(|it| it.explanation.clone()),
            ..Entry::new(event, &self.fingerprint, self.file.as_deref())
        }
    }

    /// By its id, any start of its fingerprint that is no shorter, or its check.
    pub fn is_named(&self, name: &str) -> bool {
        self.id == name
            || self.check == name
            || (name.len() >= ID_LENGTH && self.fingerprint.starts_with(name))
    }

    pub fn is_dismissed(&self) -> bool {
        matches!(self.decision, Some(Decision::Skip | Decision::Suppress))
    }

    /// This finding among those that its file has now. Its place counts first, since suppressing
    /// one of two equal lines gives the other its fingerprint.
    pub fn among<'f>(
        &self,
        findings: impl Iterator<Item = &'f Finding> + Clone,
    ) -> Option<&'f Finding> {
        let on_line = findings
            .clone()
            .filter(|it| it.line == self.line && it.found == self.found);
        let nearest = on_line.min_by_key(|it| it.column.abs_diff(self.column));
        nearest.or_else(|| {
            findings
                .clone()
                .find(|it| it.fingerprint == self.fingerprint)
        })
    }
}

/// Equal findings in the messages of two commits differ only at the end.
fn id_of(fingerprint: &str) -> String {
    let is_of_commit = fingerprint.matches('-').count() > 1;
    let start = fingerprint.get(..ID_LENGTH).filter(|_| !is_of_commit);
    start.unwrap_or(fingerprint).to_owned()
}
