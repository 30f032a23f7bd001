//! From entries to findings: each one once, with what became of it.

use std::collections::HashMap;

use holdto_engine::checkset::Severity;
use jiff::Timestamp;

use super::entry::{Decision, Entry, Event, Phase};

/// One finding, however often it was seen. Each replayed commit that worsened it counts as one more.
pub struct Record<'e> {
    /// The first entry about it.
    pub first: &'e Entry,
    /// As it is known now.
    pub fingerprint: &'e str,
    pub file: Option<&'e str>,
    pub phase: Phase,
    pub commit: Option<&'e str>,
    pub severity: Option<Severity>,
    pub decision: Option<Decision>,
    /// The entry that says it is fixed or suppressed.
    pub end: Option<&'e Entry>,
    /// Whether anyone has decided, graded or noted anything.
    pub is_reviewed: bool,
    /// The indices of the entries about it.
    pub entries: Vec<usize>,
}

impl Record<'_> {
    pub fn is_open(&self) -> bool {
        self.end.is_none() && !self.first.transient
    }

    pub fn is_dismissed(&self) -> bool {
        matches!(self.decision, Some(Decision::Skip | Decision::Suppress))
    }

    pub fn fixed_at(&self) -> Option<Timestamp> {
        let fixed = self.end.filter(|end| end.event == Event::Fixed);
        fixed.map(|end| end.time)
    }
}

/// The indices of entries by time. Those of one second stay as they were written.
pub fn in_order(entries: &[Entry]) -> Vec<usize> {
    let mut order: Vec<_> = (0..entries.len()).collect();
    order.sort_by_cached_key(|index| entries[*index].time);
    order
}

/// The oldest first. An entry that is there twice, as in merged files, changes nothing.
pub fn records(entries: &[Entry]) -> Vec<Record<'_>> {
    let mut ledger = Ledger::default();
    ledger.records.reserve(entries.len());
    for index in in_order(entries) {
        let entry = &entries[index];
        match entry.event {
            Event::Found => ledger.found(entry, index),
            Event::Decided => ledger.decided(entry, index),
            Event::Fixed => ledger.end(entry, index),
            Event::Moved => ledger.moved(entry, index),
            Event::Replayed | Event::Unknown => {}
        }
    }
    ledger.records
}

#[derive(Default)]
struct Ledger<'e> {
    records: Vec<Record<'e>>,
    known: HashMap<&'e str, Known>,
    replayed: HashMap<(&'e str, &'e str), usize>,
}

/// The records with one fingerprint.
#[derive(Default)]
struct Known {
    latest: usize,
    unended: Vec<usize>,
}

impl<'e> Ledger<'e> {
    fn found(&mut self, entry: &'e Entry, index: usize) {
        let (fingerprint, commit) = (entry.fingerprint.as_str(), entry.commit.as_deref());
        if let Some(&same) = commit.and_then(|it| self.replayed.get(&(fingerprint, it))) {
            return self.records[same].entries.push(index);
        }
        let latest = self.known.get(fingerprint).map(|known| known.latest);
        let is_same = |latest: &usize| {
            let record = &self.records[*latest];
            // A squash or a cherry-pick brings what is open already.
            let is_copy = !entry.worsened && !entry.transient;
            commit.is_none() || (record.end.is_none() && (record.commit.is_none() || is_copy))
        };
        let at = latest.filter(is_same).unwrap_or_else(|| self.add(entry));
        let record = &mut self.records[at];
        record.entries.push(index);
        record.commit = record.commit.or(commit);
        if record.phase == Phase::Replay {
            record.phase = entry.phase.unwrap_or(Phase::Replay);
        }
        if record.end.take().is_some() {
            let known = self.known.entry(fingerprint).or_default();
            known.unended.push(at);
        }
        self.replayed
            .extend(commit.map(|commit| ((fingerprint, commit), at)));
    }

    fn add(&mut self, entry: &'e Entry) -> usize {
        let at = self.records.len();
        self.records.push(Record {
            first: entry,
            fingerprint: &entry.fingerprint,
            file: entry.file.as_deref(),
            phase: entry.phase.unwrap_or(Phase::Other),
            commit: None,
            severity: entry.severity,
            decision: None,
            end: None,
            is_reviewed: false,
            entries: Vec::new(),
        });
        let known = self.known.entry(&entry.fingerprint).or_default();
        known.latest = at;
        known.unended.push(at);
        at
    }

    /// A decision describes its finding, so it stands even if nothing else of that is left.
    fn decided(&mut self, entry: &'e Entry, index: usize) {
        let latest = self.known.get(entry.fingerprint.as_str());
        let at = latest.map(|known| known.latest);
        let at = at.unwrap_or_else(|| self.add(entry));
        let record = &mut self.records[at];
        record.entries.push(index);
        record.is_reviewed = true;
        record.decision = entry.decision.or(record.decision);
        record.severity = entry.new_severity.or(record.severity);
        if entry.ends() {
            self.end(entry, index);
        }
    }

    fn end(&mut self, entry: &'e Entry, index: usize) {
        let known = self.known.get_mut(entry.fingerprint.as_str());
        for at in known.into_iter().flat_map(|it| it.unended.drain(..)) {
            let record = &mut self.records[at];
            record.end.get_or_insert(entry);
            record.entries.push(index);
        }
    }

    fn moved(&mut self, entry: &'e Entry, index: usize) {
        let known = self.known.get_mut(entry.fingerprint.as_str());
        let (Some(known), Some(fingerprint)) = (known, entry.new_fingerprint.as_deref()) else {
            return;
        };
        for at in std::mem::take(&mut known.unended) {
            let record = &mut self.records[at];
            record.fingerprint = fingerprint;
            record.file = entry.new_file.as_deref().or(record.file);
            record.entries.push(index);
            let known = self.known.entry(fingerprint).or_default();
            known.latest = at;
            known.unended.push(at);
        }
    }
}
