//! The figures for a terminal, with bars and sparklines.

use console::{Alignment, measure_text_width, pad_str};

use super::figures::{Figures, Row, Tally};
use super::{weeks, words};
use crate::terminal::{BLUE, BOLD, DIM, GREEN, YELLOW, count, paint, safe};

const MOST_ROWS: usize = 15;
const WIDEST_NAME: usize = 34;
const BAR_WIDTH: usize = 16;
const MOST_WEEKS: usize = 52;

const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
const LEVELS: [char; 9] = ['·', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

pub fn render(figures: &Figures) -> String {
    let caveats = words::caveats(figures).into_iter();
    let mut parts: Vec<_> = caveats.map(|it| paint(YELLOW, it) + "\n").collect();
    if figures.total.findings > 0 {
        parts.extend([headline(figures), by_week(figures), by_check(figures)]);
        parts.extend([
            breakdown("By category", &figures.by_category),
            breakdown("By severity", &figures.by_severity),
            breakdown("By folder", &figures.by_folder),
            breakdown("By phase", &figures.by_phase),
            approval(figures),
        ]);
    } else if figures.enough {
        parts.push(format!("No findings ({})\n", words::extent(figures)));
    }
    for advice in words::advice(figures) {
        let rows = advice.items.iter();
        let rows = rows.map(|(name, why)| vec![safe(name).into_owned(), safe(why).into_owned()]);
        let action = paint(DIM, advice.action);
        parts.push(table(&[advice.heading], rows.collect(), 0) + &format!("  {action}\n"));
    }
    parts.join("\n")
}

fn headline(figures: &Figures) -> String {
    let Tally {
        findings,
        fixed,
        open,
        suppressed,
        time_to_fix,
        ..
    } = figures.total;
    let others = match figures.transient {
        0 => String::new(),
        some => format!(", {some} about a command, a message or a change"),
    };
    let mut out = format!(
        "{}: {fixed} fixed, {open} open, {suppressed} suppressed{others} ({})\n",
        paint(BOLD, count(findings, "finding")),
        words::extent(figures)
    );
    if let Some(time) = time_to_fix {
        let (median, most) = (
            words::duration(time.median_seconds),
            words::duration(time.p90_seconds),
        );
        out += &format!("Time to fix: half within {median}, nine in ten within {most}\n");
    }
    out
}

fn by_week(figures: &Figures) -> String {
    let last = figures.last_week;
    let first = figures.weeks.first().map_or(last, |it| it.number);
    let length = usize::try_from(last - first + 1)
        .unwrap_or(1)
        .clamp(1, MOST_WEEKS);
    let series = |count: fn(&weeks::Week) -> usize| {
        weeks::series(
            figures.weeks.iter().map(|it| (it.number, count(it))),
            last,
            length,
        )
    };
    let (found, fixed) = (series(|it| it.found), series(|it| it.fixed));
    let most = found.iter().chain(&fixed).copied().max().unwrap_or(0);
    let period = format!(
        "{} from {}, at most {most} a week",
        count(length, "week"),
        weeks::monday(last + 1 - length as i64)
    );
    let trend = figures
        .trend
        .iter()
        .map(|it| format!("  {}\n", words::trend(it)));
    format!(
        "{}  {}\n  found  {}\n  fixed  {}\n{}",
        paint(BOLD, "By week"),
        paint(DIM, period),
        paint(BLUE, sparkline(&found, most)),
        paint(GREEN, sparkline(&fixed, most)),
        trend.collect::<String>()
    )
}

fn by_check(figures: &Figures) -> String {
    let most = figures.by_check.first().map_or(0, |it| it.tally.findings);
    let rows = figures.by_check.iter().map(|row| {
        let peak = row.recent.iter().copied().max().unwrap_or(0);
        let more = [words::median(&row.tally), sparkline(&row.recent, peak)];
        [cells(&row.name, &row.tally, most), more.to_vec()].concat()
    });
    let recent = format!("{} weeks", weeks::RECENT);
    table(
        &["By check", "", "found", "open", "to fix", &recent],
        rows.collect(),
        3,
    )
}

fn breakdown(heading: &str, rows: &[Row]) -> String {
    let most = rows.iter().map(|it| it.tally.findings).max().unwrap_or(0);
    let rows = rows.iter().map(|it| {
        [
            cells(&it.name, &it.tally, most),
            vec![words::median(&it.tally)],
        ]
        .concat()
    });
    table(&[heading, "", "found", "open", "to fix"], rows.collect(), 3)
}

fn approval(figures: &Figures) -> String {
    let decided = figures
        .by_category
        .iter()
        .filter(|it| it.tally.decided() > 0);
    let row = |it: &Row| {
        vec![
            it.name.clone(),
            bar(it.tally.approved, it.tally.decided()),
            words::approval(&it.tally),
        ]
    };
    let mut rows: Vec<_> = decided.map(row).collect();
    if rows.is_empty() {
        rows.push(vec![
            "No decisions yet; `holdto review` takes them.".to_owned(),
        ]);
    }
    table(&["Approved, by category"], rows, 1)
}

fn cells(name: &str, tally: &Tally, most: usize) -> Vec<String> {
    let name = console::truncate_str(&safe(name).replace('\t', " "), WIDEST_NAME, "…").into_owned();
    vec![
        name,
        bar(tally.findings, most),
        tally.findings.to_string(),
        tally.open.to_string(),
    ]
}

/// The heading stands over the first column. From the third on, `numbers` columns are set right.
fn table(headings: &[&str], mut rows: Vec<Vec<String>>, numbers: usize) -> String {
    let more = rows.len().saturating_sub(MOST_ROWS);
    rows.truncate(MOST_ROWS);
    rows.iter_mut().for_each(|row| row[0].insert_str(0, "  "));
    let style = |at| if at == 0 { BOLD } else { DIM };
    let headings = headings
        .iter()
        .enumerate()
        .map(|(at, it)| paint(style(at), it));
    rows.insert(0, headings.collect());
    let width = |at: usize| {
        rows.iter()
            .filter_map(|row| row.get(at))
            .map(|it| measure_text_width(it))
            .max()
    };
    let mut out = String::new();
    for row in &rows {
        let cells = row.iter().enumerate().map(|(at, cell)| {
            let is_number = (2..2 + numbers).contains(&at);
            let side = if is_number {
                Alignment::Right
            } else {
                Alignment::Left
            };
            pad_str(cell, width(at).unwrap_or(0), side, None)
        });
        out += cells.collect::<Vec<_>>().join("  ").trim_end();
        out.push('\n');
    }
    if more > 0 {
        out += &paint(
            DIM,
            format!("  and {more} more, in `--format json` and `html`"),
        );
        out.push('\n');
    }
    out
}

fn bar(value: usize, most: usize) -> String {
    let eighths = (value * BAR_WIDTH * 8).div_ceil(most.max(1));
    paint(BLUE, "█".repeat(eighths / 8) + EIGHTHS[eighths % 8])
}

fn sparkline(values: &[usize], most: usize) -> String {
    let level = |value: &usize| LEVELS[(value * 8).div_ceil(most.max(1)).min(8)];
    values.iter().map(level).collect()
}
