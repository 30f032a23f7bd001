//! Which entries of a replay the history does not have yet.

use std::collections::{HashMap, HashSet};

use jiff::Timestamp;

use super::Replay;
use crate::history::{Entry, Event, ledger};

pub fn entries(replay: &Replay, stored: &[Entry]) -> Vec<Entry> {
    let ids: HashSet<&str> = replay.commits.iter().map(|it| it.id.as_str()).collect();
    let is_replayed = |commit: Option<&str>| commit.is_some_and(|it| ids.contains(it));
    let mut all = story(replay, stored, is_replayed);

    let key = |it: &Entry| (it.event, it.fingerprint.clone(), it.commit.clone());
    let known: HashSet<_> = stored.iter().map(key).collect();
    // A commit that was rebased or amended has a new id, but its old time.
    let mut rewritten: HashMap<_, usize> = HashMap::new();
    let elsewhere = |it: &&Entry| it.commit.is_some() && !is_replayed(it.commit.as_deref());
    for entry in stored.iter().filter(elsewhere) {
        *rewritten.entry(timed(entry)).or_default() += 1;
    }
    all.retain(|entry| {
        let mut is_rewritten = || {
            let left = rewritten.get_mut(&timed(entry)).filter(|left| **left > 0);
            left.map(|left| *left -= 1).is_some()
        };
        !known.contains(&key(entry)) && !is_rewritten()
    });
    let count = replay.commits.len();
    let covers = |it: &Entry| it.event == Event::Replayed && it.commits >= Some(count);
    if count > 0 && !stored.iter().any(covers) {
        all.push(Entry {
            commits: Some(count),
            ..Entry::new(Event::Replayed, "", None)
        });
    }
    all
}

/// The fingerprint of a finding in a message ends in the commit's id.
fn timed(entry: &Entry) -> (Event, String, Timestamp) {
    let fingerprint = entry.fingerprint.rsplit_once('-');
    let fingerprint = fingerprint.filter(|_| entry.file.is_none());
    let fingerprint = fingerprint.map_or(entry.fingerprint.as_str(), |(own, _)| own);
    (entry.event, fingerprint.to_owned(), entry.time)
}

/// Every finding, and the end of those that the replay or the history saw begin.
fn story(
    replay: &Replay,
    stored: &[Entry],
    is_replayed: impl Fn(Option<&str>) -> bool,
) -> Vec<Entry> {
    let records = ledger::records(stored);
    let earlier = records
        .iter()
        .filter(|it| it.is_open() && !is_replayed(it.commit));
    let mut earlier: HashMap<&str, Timestamp> =
        earlier.map(|it| (it.fingerprint, it.first.time)).collect();
    let (mut open, mut all) = (HashMap::<&str, Timestamp>::new(), Vec::new());
    for verdict in &replay.verdicts {
        for entry in &verdict.ended {
            let fingerprint = entry.fingerprint.as_str();
            let is_older = earlier.get(fingerprint).is_some_and(|it| *it <= entry.time);
            let recorded = is_older.then(|| earlier.remove(fingerprint)).flatten();
            let Some(since) = open.remove(fingerprint).max(recorded) else {
                continue;
            };
            // Clocks and rebases can date a fix before its finding.
            let time = since.max(entry.time);
            open.extend(entry.new_fingerprint.as_deref().map(|it| (it, time)));
            all.push(Entry {
                time,
                ..entry.clone()
            });
        }
        for entry in &verdict.found {
            let since = open.entry(&entry.fingerprint).or_insert(entry.time);
            *since = entry.time.max(*since);
            all.push(entry.clone());
        }
    }
    all
}
