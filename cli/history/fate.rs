//! What became of findings that a new scan of their file no longer has.

use std::cell::LazyCell;

use holdto_engine::Finding;
use holdto_engine::checkset::Checkset;

use super::entry::{Decision, Entry, Event};
use super::index::Open;

/// No more of a finding than it takes to know it again.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    pub file: String,
    pub fingerprint: String,
    pub check: String,
    pub found: String,
}

impl Trace {
    pub fn of(finding: &Finding, checkset: &Checkset) -> Self {
        Self {
            file: finding.file.clone().unwrap_or_default(),
            fingerprint: finding.fingerprint.clone(),
            check: checkset.checks[finding.checks[0]].id.clone(),
            found: finding.found.clone(),
        }
    }

    /// Removes the first of some others that could be this one in another place.
    fn take_twin(&self, others: &mut Vec<Self>) -> Option<Self> {
        // What is found about a whole file is its path.
        let is_twin = |it: &Self| {
            it.check == self.check
                && (it.found == self.found || (it.found == it.file && self.found == self.file))
        };
        Some(others.remove(others.iter().position(is_twin)?))
    }
}

impl From<&Open> for Trace {
    fn from(open: &Open) -> Self {
        Self {
            file: open.file.clone().unwrap_or_default(),
            fingerprint: open.fingerprint.clone(),
            check: open.check.clone(),
            found: open.found.clone(),
        }
    }
}

/// An entry for each finding that is gone.
///
/// A fingerprint changes with its file's name and its line's text, so one that is gone has only
/// moved if its twin is among the `arrived`: those whose fingerprints are new.
pub fn entries(
    gone: &[Trace],
    arrived: &mut Vec<Trace>,
    suppressed: impl FnOnce() -> Vec<Trace>,
) -> Vec<Entry> {
    let mut suppressed = LazyCell::new(suppressed);
    let fate = |old: &Trace| {
        let entry = |event| Entry {
            check: old.check.clone(),
            ..Entry::new(event, &old.fingerprint, Some(&old.file))
        };
        if let Some(twin) = old.take_twin(arrived) {
            Entry {
                new_fingerprint: Some(twin.fingerprint),
                new_file: Some(twin.file).filter(|file| *file != old.file),
                ..entry(Event::Moved)
            }
        } else if old.take_twin(&mut suppressed).is_some() {
            Entry {
                decision: Some(Decision::Suppress),
                ..entry(Event::Decided)
            }
        } else {
            entry(Event::Fixed)
        }
    };
    gone.iter().map(fate).collect()
}
