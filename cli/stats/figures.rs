//! The figures, which are also `--format json`: add fields, and never rename or remove one.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use holdto_engine::checkset::Check;
use jiff::Timestamp;
use serde::Serialize;

use super::weeks::{self, Trend, Week};
use crate::history::ledger::{self, Record};
use crate::history::{BY_REVIEW, Contents, Decision, Event, Phase};
use crate::replay::can_replay;

/// Deeper folders count for the one above them.
const FOLDER_DEPTH: usize = 2;

#[derive(Serialize)]
pub struct Figures {
    version: u32,
    pub since: Option<String>,
    /// Whether there is enough to conclude anything from.
    pub enough: bool,
    pub min_evidence: usize,
    pub unread_lines: usize,
    /// The most that one replay judged.
    pub commits_replayed: usize,
    pub total: Tally,
    /// Findings that are neither open nor fixed.
    #[serde(skip)]
    pub transient: usize,
    /// Findings from before `since`.
    #[serde(skip)]
    pub older: usize,
    pub by_check: Vec<CheckRow>,
    pub by_category: Vec<Row>,
    pub by_severity: Vec<Row>,
    pub by_folder: Vec<Row>,
    pub by_phase: Vec<Row>,
    /// Only those in which something happened.
    pub weeks: Vec<Week>,
    #[serde(skip)]
    pub last_week: i64,
    pub trend: Option<Trend>,
    pub likely_false_positives: Vec<CheckRow>,
    pub could_become_rules: Vec<CheckRow>,
    pub never_fired: Vec<Idle>,
}

#[derive(Clone, Default, Serialize)]
pub struct Tally {
    pub findings: usize,
    pub open: usize,
    pub fixed: usize,
    pub approved: usize,
    pub skipped: usize,
    pub suppressed: usize,
    /// Of those with a decision.
    pub approval_rate: Option<f64>,
    pub time_to_fix: Option<TimeToFix>,
}

#[derive(Clone, Copy, Serialize)]
pub struct TimeToFix {
    pub median_seconds: i64,
    pub p90_seconds: i64,
}

#[derive(Serialize)]
pub struct Row {
    pub name: String,
    #[serde(flatten)]
    pub tally: Tally,
}

#[derive(Clone, Serialize)]
pub struct CheckRow {
    pub name: String,
    pub title: String,
    pub origin: String,
    #[serde(flatten)]
    pub tally: Tally,
    /// Its findings in each of the last weeks.
    #[serde(skip)]
    pub recent: Vec<usize>,
}

#[derive(Serialize)]
pub struct Idle {
    pub name: String,
    pub title: String,
    /// False if only hooks can set it off.
    pub can_replay: bool,
}

#[derive(Clone, Copy)]
pub struct Period {
    pub since: Option<Timestamp>,
    pub last_commit: Option<Timestamp>,
}

impl Tally {
    pub fn of(records: &[&Record<'_>]) -> Self {
        let (mut tally, mut waits) = (Self::default(), Vec::new());
        // In one pass, since a long history does not fit the processor's cache.
        for record in records {
            tally.findings += 1;
            tally.open += usize::from(record.is_open());
            match record.decision {
                Some(Decision::Approve) => tally.approved += 1,
                Some(Decision::Skip) => tally.skipped += 1,
                Some(Decision::Suppress) => tally.suppressed += 1,
                None => {}
            }
            let fixed = record.fixed_at();
            waits.extend(fixed.map(|it| it.as_second() - record.first.time.as_second()));
        }
        waits.sort_unstable();
        // By nearest rank.
        let within = |percent: usize| waits[(waits.len() * percent).div_ceil(100) - 1];
        tally.fixed = waits.len();
        tally.time_to_fix = (!waits.is_empty()).then(|| TimeToFix {
            median_seconds: within(50),
            p90_seconds: within(90),
        });
        let decided = tally.decided();
        tally.approval_rate = (decided > 0).then(|| tally.approved as f64 / decided as f64);
        tally
    }

    pub fn dismissed(&self) -> usize {
        self.skipped + self.suppressed
    }

    pub fn decided(&self) -> usize {
        self.approved + self.dismissed()
    }

    /// A finding that was fixed without a word counts for its check, like one that was approved.
    pub fn is_noise(records: &[&Record<'_>], min_evidence: usize) -> bool {
        let dismissed = records.iter().filter(|it| it.is_dismissed()).count();
        let is_heeded = |it: &&&Record<'_>| {
            let was_shown = it.phase != Phase::Replay;
            !it.is_dismissed() && (it.decision.is_some() || (was_shown && it.fixed_at().is_some()))
        };
        dismissed >= min_evidence && dismissed >= records.iter().filter(is_heeded).count()
    }
}

impl Figures {
    pub fn of(
        history: &Contents,
        checks: &[Check],
        Period { since, last_commit }: Period,
        min_evidence: usize,
    ) -> Self {
        let all = ledger::records(&history.entries);
        let records: Vec<_> = all
            .iter()
            .filter(|it| Some(it.first.time) >= since)
            .collect();
        let replays = history
            .entries
            .iter()
            .filter(|it| it.event == Event::Replayed);
        let commits_replayed = replays.filter_map(|it| it.commits).max().unwrap_or(0);
        let enough =
            records.len() >= min_evidence || (since.is_none() && commits_replayed >= min_evidence);
        let weeks = weeks::of(&records);
        let last_week = weeks::last(&weeks, last_commit);

        let (mut by_check, mut likely_false_positives) = (Vec::new(), Vec::new());
        for (name, own) in grouped(&records, |it| it.first.check.as_str()) {
            let latest = own.iter().rev().find(|it| !it.first.title.is_empty());
            let row = CheckRow {
                name: name.to_owned(),
                title: latest.map(|it| it.first.title.clone()).unwrap_or_default(),
                origin: latest.map(|it| it.first.origin.clone()).unwrap_or_default(),
                tally: Tally::of(&own),
                recent: weeks::recent(own.iter().map(|it| it.first.time), last_week),
            };
            likely_false_positives.extend(Tally::is_noise(&own, min_evidence).then(|| row.clone()));
            by_check.push(row);
        }
        let recurs = |it: &&CheckRow| {
            it.origin == BY_REVIEW
                && it.tally.approved >= min_evidence
                && it.tally.approved > it.tally.dismissed()
        };
        Self {
            version: 1,
            since: since.map(|it| it.to_string()),
            enough,
            min_evidence,
            unread_lines: history.unread,
            commits_replayed,
            total: Tally::of(&records),
            transient: records
                .iter()
                .filter(|it| it.first.transient && it.end.is_none())
                .count(),
            older: all.len() - records.len(),
            by_category: in_own_order(&records, |it| it.first.category.unwrap_or_default()),
            by_severity: in_own_order(&records, |it| it.severity),
            by_phase: in_own_order(&records, |it| it.phase),
            by_folder: grouped(&records, |it| folder(it.file))
                .into_iter()
                .map(row)
                .collect(),
            trend: weeks::trend(&weeks, last_week).filter(|_| enough),
            last_week,
            weeks,
            likely_false_positives,
            could_become_rules: by_check.iter().filter(recurs).cloned().collect(),
            never_fired: if enough {
                idle(checks, &by_check)
            } else {
                Vec::new()
            },
            by_check,
        }
    }
}

type Group<'r, 'e> = Vec<&'r Record<'e>>;

/// The largest group first.
pub fn grouped<'r, 'e>(
    records: &[&'r Record<'e>],
    name: impl Fn(&Record<'e>) -> &'e str,
) -> Vec<(&'e str, Group<'r, 'e>)> {
    let mut groups: HashMap<_, Vec<_>> = HashMap::new();
    for record in records {
        groups.entry(name(record)).or_default().push(*record);
    }
    let mut groups = Vec::from_iter(groups);
    groups.sort_unstable_by_key(|(name, own)| (Reverse(own.len()), *name));
    groups
}

fn row((name, own): (&str, Group<'_, '_>)) -> Row {
    Row {
        name: name.to_owned(),
        tally: Tally::of(&own),
    }
}

/// For values that have an order, each under its name in JSON.
fn in_own_order<K: Ord + Serialize>(
    records: &[&Record<'_>],
    key: impl Fn(&Record<'_>) -> K,
) -> Vec<Row> {
    let mut groups: BTreeMap<K, Vec<_>> = BTreeMap::new();
    for record in records {
        groups.entry(key(record)).or_default().push(*record);
    }
    let named = |(key, own)| {
        let name = serde_json::to_value(key).unwrap_or_default();
        row((name.as_str().unwrap_or("unknown"), own))
    };
    groups.into_iter().map(named).collect()
}

fn folder(file: Option<&str>) -> &str {
    let Some(file) = file else {
        return "(no file)";
    };
    let slashes = file.match_indices('/').take(FOLDER_DEPTH);
    slashes.last().map_or(".", |(at, _)| &file[..at])
}

fn idle(checks: &[Check], fired: &[CheckRow]) -> Vec<Idle> {
    let mut seen: BTreeSet<_> = fired.iter().map(|it| it.name.as_str()).collect();
    let idle = checks.iter().filter(|check| seen.insert(&check.id));
    idle.map(|check| Idle {
        name: check.id.clone(),
        title: check.title.clone(),
        can_replay: can_replay(check),
    })
    .collect()
}
