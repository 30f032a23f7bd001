//! One line of the history. Stored lines must open in every later release: add optional fields,
//! and never rename one or change what it means.

use std::borrow::Cow;

use holdto_engine::checkset::{Category, Severity};
use jiff::Timestamp;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::report::Item;

pub const VERSION: u32 = 1;

/// How every line that holdto writes begins.
pub const OPENING: &[u8] = b"{\"version\":";

pub const BY_CHECK: &str = "check";
pub const BY_REVIEW: &str = "review";

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Entry {
    pub version: u32,
    pub event: Event,
    #[serde(serialize_with = "write_time", deserialize_with = "read_time")]
    pub time: Timestamp,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub fingerprint: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub check: String,
    /// As in the report: `check`, `review` or `contract`.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub origin: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub title: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub severity: Option<Severity>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub category: Option<Category>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<u32>,
    /// With secrets masked. For a model's finding, its evidence.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub found: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub phase: Option<Phase>,
    /// It is about something done, such as a command, so no later scan can find it fixed.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub transient: bool,
    /// The replayed commit's parent had it too, but less of it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub worsened: bool,
    /// Where it was seen, or seen to be fixed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub branch: Option<String>,
    /// The commit that was replayed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub commit: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub confidence: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explanation: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decision: Option<Decision>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub new_severity: Option<Severity>,
    /// Or the reason for a suppression.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub new_fingerprint: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub new_file: Option<String>,
    /// How many commits a replay judged.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub commits: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Event {
    #[default]
    Found,
    Fixed,
    /// It is still there, under another fingerprint.
    Moved,
    Decided,
    Replayed,
    /// From a later release.
    #[serde(other)]
    Unknown,
}

/// When a finding was caught, from the earliest moment to the latest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Phase {
    Edit,
    Stop,
    Commit,
    Ci,
    Review,
    Verify,
    /// Nothing caught it at the time.
    Replay,
    #[serde(other)]
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Decision {
    Approve,
    Skip,
    Suppress,
}

impl Entry {
    /// Something that happens now to the finding with this fingerprint.
    pub fn new(event: Event, fingerprint: &str, file: Option<&str>) -> Self {
        Self {
            version: VERSION,
            event,
            time: Timestamp::from_second(Timestamp::now().as_second()).unwrap_or_default(),
            fingerprint: fingerprint.to_owned(),
            file: file.map(str::to_owned),
            ..Self::default()
        }
    }

    pub fn found(Item { finding, check, .. }: &Item<'_>, phase: Phase) -> Self {
        Self {
            check: check.id.clone(),
            origin: BY_CHECK.to_owned(),
            title: check.title.clone(),
            severity: Some(finding.severity),
            category: Some(check.category),
            line: finding.file.is_some().then_some(finding.line),
            found: finding.found.clone(),
            phase: Some(phase),
            transient: !crate::scan::can_find(&check.rule),
            ..Self::new(Event::Found, &finding.fingerprint, finding.file.as_deref())
        }
    }

    /// Whether the finding is no longer there to be fixed after this.
    pub fn ends(&self) -> bool {
        self.event == Event::Fixed || self.decision == Some(Decision::Suppress)
    }
}

fn write_time<S: Serializer>(time: &Timestamp, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(time)
}

fn read_time<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Timestamp, D::Error> {
    let text = Cow::<str>::deserialize(deserializer)?;
    text.parse().map_err(serde::de::Error::custom)
}
