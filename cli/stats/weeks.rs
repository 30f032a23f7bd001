//! Findings by week. A week starts on Monday, in UTC.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde::{Serialize, Serializer};

use crate::history::ledger::Record;

const DAY: i64 = 24 * 60 * 60;
/// 1970 began on a Thursday.
const FIRST_MONDAY: i64 = -3 * DAY;

/// How many weeks a sparkline shows, and each half of the trend holds.
pub const RECENT: usize = 12;

#[derive(Clone, Copy, Default, Serialize)]
pub struct Week {
    /// Counted from 1970.
    #[serde(rename = "week", serialize_with = "as_monday")]
    pub number: i64,
    pub found: usize,
    pub fixed: usize,
}

/// The findings of the last weeks, and of as many before them.
#[derive(Clone, Copy, Serialize)]
pub struct Trend {
    pub weeks: usize,
    #[serde(serialize_with = "as_monday")]
    pub last_week: i64,
    pub recent: usize,
    pub earlier: usize,
}

fn number(time: Timestamp) -> i64 {
    (time.as_second() - FIRST_MONDAY).div_euclid(7 * DAY)
}

/// As `YYYY-MM-DD`.
pub fn monday(week: i64) -> String {
    let time = Timestamp::from_second(week * 7 * DAY + FIRST_MONDAY).unwrap_or_default();
    time.strftime("%Y-%m-%d").to_string()
}

fn as_monday<S: Serializer>(week: &i64, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&monday(*week))
}

pub fn of(records: &[&Record<'_>]) -> Vec<Week> {
    let mut weeks: BTreeMap<i64, Week> = BTreeMap::new();
    for record in records {
        weeks.entry(number(record.first.time)).or_default().found += 1;
        if let Some(time) = record.fixed_at() {
            weeks.entry(number(time)).or_default().fixed += 1;
        }
    }
    let numbered = weeks
        .into_iter()
        .map(|(number, week)| Week { number, ..week });
    numbered.collect()
}

/// The last week in which anything was found, fixed or committed, so that weeks of clean commits
/// count. A wrong clock does not put it in the future.
pub fn last(weeks: &[Week], last_commit: Option<Timestamp>) -> i64 {
    let now = number(Timestamp::now());
    let numbers = weeks
        .iter()
        .map(|it| it.number)
        .chain(last_commit.map(number));
    numbers.filter(|it| *it <= now).max().unwrap_or(now)
}

pub fn recent(times: impl Iterator<Item = Timestamp>, last: i64) -> Vec<usize> {
    series(times.map(|it| (number(it), 1)), last, RECENT)
}

/// The sums of the `length` weeks up to `last`.
pub fn series(counts: impl Iterator<Item = (i64, usize)>, last: i64, length: usize) -> Vec<usize> {
    let mut sums = vec![0; length];
    for (week, count) in counts {
        let age = usize::try_from(last - week).ok();
        if let Some(age) = age.filter(|age| *age < length) {
            sums[length - 1 - age] += count;
        }
    }
    sums
}

/// A short history is cut in two equal halves, so that its start does not look like a rise.
pub fn trend(weeks: &[Week], last_week: i64) -> Option<Trend> {
    let span = usize::try_from(last_week - weeks.first()?.number + 1).ok()?;
    let half = Some((span / 2).min(RECENT)).filter(|half| *half > 0)?;
    let sums = series(
        weeks.iter().map(|it| (it.number, it.found)),
        last_week,
        2 * half,
    );
    Some(Trend {
        weeks: half,
        last_week,
        recent: sums[half..].iter().sum(),
        earlier: sums[..half].iter().sum(),
    })
}
