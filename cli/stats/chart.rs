//! The page's charts, as SVG. They hold only numbers and dates.

use super::weeks::{self, Week};

const WIDTH: f64 = 1000.0;
const LEFT: f64 = 50.0;
const TOP: f64 = 28.0;
const PLOT_HEIGHT: f64 = 190.0;

/// A long history has several weeks to a bar.
const MOST_BARS: i64 = 80;
const MOST_DATES: usize = 7;

pub fn bar(value: usize, most: usize) -> String {
    let percent = 100.0 * value as f64 / most.max(1) as f64;
    format!(
        r#"<svg aria-hidden="true"><rect class="found" width="{:.1}%" height="100%" rx="2"/></svg>"#,
        percent.max(1.0)
    )
}

pub fn sparkline(values: &[usize]) -> String {
    let most = values.iter().copied().max().unwrap_or(0).max(1);
    let columns = values.iter().enumerate().filter(|(_, value)| **value > 0);
    let column = |(at, value): (usize, &usize)| {
        format!(
            r#"<rect class="found" x="{at}" y="{}" width="0.8" height="{value}"/>"#,
            most - value
        )
    };
    format!(
        r#"<svg class="spark" viewBox="0 0 {} {most}" preserveAspectRatio="none" role="img" aria-label="{values:?}">{}</svg>"#,
        values.len(),
        columns.map(column).collect::<String>()
    )
}

/// Findings and fixes, side by side.
pub fn weeks(all: &[Week], last: i64) -> String {
    let span = (last + 1 - all.first().map_or(last, |it| it.number)).max(weeks::RECENT as i64);
    let step = (span + MOST_BARS - 1) / MOST_BARS;
    let length = (span + step - 1) / step;
    let first = last + 1 - length * step;
    let series = |count: fn(&Week) -> usize| {
        let counts = all
            .iter()
            .map(|it| ((it.number - first).div_euclid(step), count(it)));
        weeks::series(counts, length - 1, length as usize)
    };
    let (found, fixed) = (series(|it| it.found), series(|it| it.fixed));
    let top = round_up(found.iter().chain(&fixed).copied().max().unwrap_or(0));
    let y = |value: usize| TOP + PLOT_HEIGHT * (1.0 - value as f64 / top as f64);
    let slot = (WIDTH - LEFT) / length as f64;
    let period = if step == 1 {
        "week".to_owned()
    } else {
        format!("{step} weeks")
    };

    let mut svg = String::new();
    for value in [0, top / 2, top] {
        let (y, x) = (y(value), LEFT - 8.0);
        svg += &format!(
            r#"<line x1="{LEFT}" x2="{WIDTH}" y1="{y}" y2="{y}"/><text x="{x}" y="{y}" dy="4" text-anchor="end">{value}</text>"#
        );
    }
    for (at, (found, fixed)) in found.into_iter().zip(fixed).enumerate() {
        let (x, date) = (
            LEFT + slot * at as f64,
            weeks::monday(first + at as i64 * step),
        );
        svg += &format!("\n<g><title>{period} from {date}: {found} found, {fixed} fixed</title>");
        for (class, value, offset) in [("found", found, 0.1), ("fixed", fixed, 0.5)] {
            let (x, width, y, height) = (x + slot * offset, slot * 0.4, y(value), y(0) - y(value));
            svg += &format!(
                r#"<rect class="{class}" x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}"/>"#
            );
        }
        svg += "</g>";
        if at % (length as usize).div_ceil(MOST_DATES) == 0 && x < WIDTH - 75.0 {
            svg += &format!(r#"<text x="{x:.1}" y="{}">{date}</text>"#, y(0) + 18.0);
        }
    }
    for (class, x) in [("found", LEFT), ("fixed", LEFT + 70.0)] {
        svg += &format!(
            r#"<rect class="{class}" x="{x}" y="4" width="10" height="10"/><text x="{x}" dx="15" y="13">{class}</text>"#
        );
    }
    format!(
        r#"<svg class="weeks" viewBox="0 0 {WIDTH} {}" role="img" aria-label="Findings and fixes for each {period}">{svg}<text x="{WIDTH}" y="13" text-anchor="end">each pair of bars: {period}</text></svg>"#,
        y(0) + 24.0
    )
}

/// An even, round number that is no smaller.
fn round_up(value: usize) -> usize {
    let unit = 10_usize.pow(value.max(1).ilog10());
    value.max(1).next_multiple_of(unit).next_multiple_of(2)
}
