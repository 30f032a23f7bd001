//! The figures as one page. It has no script and loads nothing, and its policy forbids both.

use super::figures::{CheckRow, Figures, Row, Tally};
use super::{chart, weeks, words};
use crate::terminal::safe;

const STYLE: &str = include_str!("page.css");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

/// The rows after these are folded away.
const ROWS_SHOWN: usize = 15;

pub fn render(figures: &Figures, name: &str) -> String {
    let title = format!("Findings in {}", escaped(name));
    let mut body = format!("<h1>{title}</h1>\n<p>{}</p>\n", words::extent(figures));
    for caveat in words::caveats(figures) {
        body += &format!("<p class=\"caveat\">{}</p>\n", with_code(&caveat));
    }
    body += &tiles(&figures.total);
    if figures.total.findings > 0 {
        let trend = figures
            .trend
            .iter()
            .map(|it| format!("<p>{}</p>", words::trend(it)));
        body += &section(
            "By week",
            &(trend.collect::<String>() + &chart::weeks(&figures.weeks, figures.last_week)),
        );
        body += &section("By check", &checks(&figures.by_check));
        body += &section("By folder", &breakdown("folder", &figures.by_folder));
        let breakdowns = [
            section("By category", &breakdown("category", &figures.by_category)),
            section("By severity", &breakdown("severity", &figures.by_severity)),
            section("By phase", &breakdown("phase", &figures.by_phase)),
        ];
        body += &format!("<div class=\"pair\">\n{}</div>\n", breakdowns.concat());
    }
    for advice in words::advice(figures) {
        let item = |(name, why): &(&str, String)| {
            format!(
                "<li><code>{}</code>: {}</li>\n",
                escaped(name),
                with_code(why)
            )
        };
        let items: String = advice.items.iter().map(item).collect();
        body += &section(
            advice.heading,
            &format!("<p>{}</p><ul>\n{items}</ul>", with_code(advice.action)),
        );
    }
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<main>\n{body}</main>\n</body>\n</html>\n"
    )
}

fn escaped(text: &str) -> String {
    let text = safe(text).replace('&', "&amp;").replace('"', "&quot;");
    text.replace('<', "&lt;").replace('>', "&gt;")
}

/// What stands between backticks is set as code, and all of it stays text.
fn with_code(text: &str) -> String {
    let text = escaped(text);
    if !text.matches('`').count().is_multiple_of(2) {
        return text;
    }
    let set = |(at, part): (usize, &str)| match at % 2 {
        0 => part.to_owned(),
        _ => format!("<code>{part}</code>"),
    };
    text.split('`').enumerate().map(set).collect()
}

fn section(heading: &str, content: &str) -> String {
    format!("<section>\n<h2>{heading}</h2>\n{content}\n</section>\n")
}

fn tiles(total: &Tally) -> String {
    let slowest = total.time_to_fix.map(|it| words::duration(it.p90_seconds));
    let tiles = [
        ("Findings", total.findings.to_string()),
        ("Fixed", total.fixed.to_string()),
        ("Open", total.open.to_string()),
        ("Half fixed within", words::median(total)),
        ("9 in 10 within", slowest.unwrap_or_else(|| "-".to_owned())),
        ("Approved", words::approval(total)),
    ];
    let tiles =
        tiles.map(|(label, value)| format!("<div><dt>{label}</dt><dd>{value}</dd></div>\n"));
    format!("<dl class=\"tiles\">\n{}</dl>\n", tiles.concat())
}

fn checks(rows: &[CheckRow]) -> String {
    let most = rows.first().map_or(0, |it| it.tally.findings);
    let row = |it: &CheckRow| {
        let name = format!(
            "<code>{}</code><small>{}</small>",
            escaped(&it.name),
            with_code(&it.title)
        );
        format!(
            "{}<td>{}</td>",
            cells(&name, &it.tally, most),
            chart::sparkline(&it.recent)
        )
    };
    let last = format!("<th>last {} weeks</th>", weeks::RECENT);
    table("check", &last, &rows.iter().map(row).collect::<Vec<_>>())
}

fn breakdown(label: &str, rows: &[Row]) -> String {
    let most = rows.iter().map(|it| it.tally.findings).max().unwrap_or(0);
    let rows = rows
        .iter()
        .map(|it| cells(&escaped(&it.name), &it.tally, most));
    table(label, "", &rows.collect::<Vec<_>>())
}

fn cells(name: &str, tally: &Tally, most: usize) -> String {
    format!(
        "<th scope=\"row\">{name}</th><td class=\"bar\">{}</td><td>{}</td><td>{}</td><td>{}</td><td>{}</td>",
        chart::bar(tally.findings, most),
        tally.findings,
        tally.open,
        words::median(tally),
        words::approval(tally)
    )
}

fn table(label: &str, last_heading: &str, rows: &[String]) -> String {
    let table = |rows: &[String]| {
        let rows: String = rows.iter().map(|row| format!("<tr>{row}</tr>\n")).collect();
        format!(
            "<table>\n<thead><tr><th>{label}</th><th colspan=\"2\">found</th><th>open</th><th>to fix</th>\
             <th>approved</th>{last_heading}</tr></thead>\n<tbody>\n{rows}</tbody>\n</table>"
        )
    };
    match rows.split_at_checked(ROWS_SHOWN) {
        Some((shown, rest)) if !rest.is_empty() => {
            format!(
                "{}\n<details><summary>{} more</summary>\n{}</details>",
                table(shown),
                rest.len(),
                table(rest)
            )
        }
        _ => table(rows),
    }
}
