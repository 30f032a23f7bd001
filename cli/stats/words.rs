//! What the terminal and the page both say.

use super::figures::{CheckRow, Figures, Idle, Tally};
use super::weeks::{self, Trend};
use crate::history::BY_REVIEW;
use crate::terminal::count;

/// A list of checks that calls for something to be done.
pub struct Advice<'f> {
    pub heading: &'static str,
    pub action: &'static str,
    /// Each check, with what speaks for it.
    pub items: Vec<(&'f str, String)>,
}

pub fn caveats(figures: &Figures) -> Vec<String> {
    let mut caveats = Vec::new();
    if !figures.enough {
        let period = figures.since.as_ref().map_or("", |_| " in this period");
        let remedy = match figures.older {
            0 => "`holdto replay` runs today's checks over past commits.".to_owned(),
            older => format!("An earlier `--since` takes in up to {older} more."),
        };
        caveats.push(format!(
            "Too little history to conclude anything: {}{period}, and it takes {}. {remedy}",
            count(figures.total.findings, "finding"),
            figures.min_evidence
        ));
    }
    if figures.unread_lines > 0 {
        caveats.push(format!(
            "{} of the history could not be read: torn, or written by a later holdto.",
            count(figures.unread_lines, "line")
        ));
    }
    caveats
}

/// Such as "since 2026-01-05, 900 commits replayed".
pub fn extent(figures: &Figures) -> String {
    let first = figures.weeks.first().map(|it| weeks::monday(it.number));
    let since = figures.since.as_deref().and_then(|it| it.split('T').next());
    let since = since.map(|date| format!("since {date}"));
    let since = since.or(first.map(|date| format!("since the week of {date}")));
    let replayed = Some(figures.commits_replayed).filter(|it| *it > 0 && figures.since.is_none());
    let replayed = replayed.map(|it| format!("{} replayed", count(it, "commit")));
    Vec::from_iter(since.into_iter().chain(replayed)).join(", ")
}

pub fn trend(trend: &Trend) -> String {
    let Trend {
        recent, earlier, ..
    } = *trend;
    let direction = match recent.cmp(&earlier) {
        std::cmp::Ordering::Less => "down from",
        std::cmp::Ordering::Equal => "level with",
        std::cmp::Ordering::Greater => "up from",
    };
    let (findings, period) = (count(recent, "finding"), count(trend.weeks, "week"));
    let start = weeks::monday(trend.last_week + 1 - trend.weeks as i64);
    format!(
        "{findings} in the {period} from {start}, {direction} {earlier} in the {period} before."
    )
}

pub fn duration(seconds: i64) -> String {
    const UNITS: [(i64, &str); 4] = [
        (365 * 86_400, "years"),
        (86_400, "days"),
        (3600, "h"),
        (60, "min"),
    ];
    let unit = UNITS.iter().find(|(length, _)| seconds >= 2 * length);
    let (length, name) = unit.unwrap_or(&(1, "s"));
    format!("{} {name}", (seconds + length / 2) / length)
}

pub fn median(tally: &Tally) -> String {
    let time = tally.time_to_fix.map(|it| duration(it.median_seconds));
    time.unwrap_or_else(|| "-".to_owned())
}

/// Such as "75% of 8".
pub fn approval(tally: &Tally) -> String {
    let rate = tally
        .approval_rate
        .map(|it| format!("{:.0}% of {}", it * 100.0, tally.decided()));
    rate.unwrap_or_else(|| "-".to_owned())
}

pub fn advice(figures: &Figures) -> impl Iterator<Item = Advice<'_>> {
    fn noise(row: &CheckRow) -> (&str, String) {
        let (dismissed, decided) = (
            row.tally.dismissed(),
            count(row.tally.decided(), "decision"),
        );
        (
            &row.name,
            format!("skipped or suppressed in {dismissed} of {decided}"),
        )
    }
    fn recurring(row: &CheckRow) -> (&str, String) {
        (
            &row.name,
            format!(
                "approved {}: {}",
                count(row.tally.approved, "time"),
                row.title
            ),
        )
    }
    fn idle(check: &Idle) -> (&str, String) {
        let limit = if check.can_replay {
            ""
        } else {
            " (a replay cannot set it off)"
        };
        (&check.name, format!("{}{limit}", check.title))
    }
    let noisy = figures.likely_false_positives.iter();
    let (by_model, by_check): (Vec<_>, Vec<_>) = noisy.partition(|it| it.origin == BY_REVIEW);
    let all = [
        Advice {
            heading: "Likely false positives",
            action: "Reword the rule, or lower it under `[severity]` in the config.",
            items: by_check.into_iter().map(noise).collect(),
        },
        Advice {
            heading: "Likely false positives of a model",
            action: "`auto_calibrate = true` under `[feedback]` in the config tells the model of these.",
            items: by_model.into_iter().map(noise).collect(),
        },
        Advice {
            heading: "Could become rules",
            action: "A model keeps finding these. `holdto explain` shows whether a wording compiles.",
            items: figures.could_become_rules.iter().map(recurring).collect(),
        },
        Advice {
            heading: "Never fired",
            action: "Each is kept by everyone, or was misread: `holdto explain ID` shows how it was read.",
            items: figures.never_fired.iter().map(idle).collect(),
        },
    ];
    all.into_iter().filter(|it| !it.items.is_empty())
}
