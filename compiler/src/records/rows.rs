//! Numbered rules in tables: `| INV-3 | Never … | -10 |`.

use std::ops::Range;

use holdto_engine::checkset::{Record, RecordKind, Severity};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::Standing;
use super::excerpt::Excerpt;
use super::wording::{Patterns, WORDING};
use crate::Document;
use crate::diagnostic::LineIndex;

pub struct Row {
    pub line: u32,
    pub record: Record,
    pub severity: Option<Severity>,
    pub standing: Standing,
}

/// The rows, and the text with nothing left in them but their rules. `None` if it has none.
pub fn of(document: &Document) -> Option<(Vec<Row>, String)> {
    let Document {
        text, body_start, ..
    } = document;
    let opens_with_id = |line: &str| {
        let row = line.trim_start().trim_start_matches('|').split_once('|');
        row.is_some_and(|(first, _)| is_id(plain(first)))
    };
    if !text.lines().any(opens_with_id) {
        return None;
    }
    let mut excerpt = Excerpt::none_of(text);
    excerpt.keep(0..text.len());
    let lines = LineIndex::new(text);
    let (mut header, mut cells, mut rows) = (Vec::new(), Vec::new(), Vec::new());
    let body = text.get(*body_start..)?;
    for (event, range) in Parser::new_ext(body, Options::ENABLE_TABLES).into_offset_iter() {
        let range = body_start + range.start..body_start + range.end;
        match event {
            Event::Start(Tag::TableCell) => cells.push(range),
            Event::End(TagEnd::TableHead) => {
                header = cells.drain(..).map(|it| plain(&text[it])).collect()
            }
            Event::End(TagEnd::TableRow) => {
                let cells: Vec<_> = header.iter().copied().zip(cells.drain(..)).collect();
                rows.extend(row(text, &cells, lines.line(range.start), &mut excerpt));
            }
            _ => {}
        }
    }
    (!rows.is_empty()).then(|| (rows, excerpt.text()))
}

fn row(
    text: &str,
    cells: &[(&str, Range<usize>)],
    line: u32,
    excerpt: &mut Excerpt<'_>,
) -> Option<Row> {
    let columns = &WORDING.columns;
    let ((title, first), rest) = cells.split_first()?;
    let id = plain(&text[first.clone()]);
    let has_deduction = rest.iter().any(|(title, _)| columns.deduction.is(title));
    if !is_id(id) || !(columns.id.is(title) || has_deduction) {
        return None;
    }
    // A cell that is emptied must leave a blank, or two bars would meet.
    let inside = |cell: &Range<usize>| {
        cell.start + usize::from(text[cell.clone()].starts_with(' '))..cell.end
    };
    excerpt.cut(inside(first));
    let mut take = |column: &Patterns| {
        let (_, cell) = rest.iter().find(|(title, _)| column.is(title))?;
        excerpt.cut(inside(cell));
        Some(plain(&text[cell.clone()])).filter(|it| it.contains(char::is_alphanumeric))
    };
    let mut points = numbers(take(&columns.deduction).unwrap_or_default());
    let is_invariant = id.starts_with("INV");
    Some(Row {
        line,
        record: Record {
            id: id.to_owned(),
            kind: if is_invariant {
                RecordKind::Invariant
            } else {
                RecordKind::Rule
            },
            owner: take(&columns.owner).map(str::to_owned),
            message: take(&columns.message).map(str::to_owned),
            deduction: points.next(),
            max_deduction: take(&columns.deduction).and_then(cap),
            exceptions: Vec::new(),
        },
        severity: take(&columns.severity).and_then(severity),
        standing: Standing::of(take(&columns.status).unwrap_or_default()),
    })
}

/// The 30 of "-10 each (max -30)".
fn cap(deduction: &str) -> Option<u32> {
    let lower = deduction.to_lowercase();
    let at = ["max", "cap", "up to", "at most"]
        .iter()
        .find_map(|it| lower.find(it))?;
    numbers(&lower[at..])
        .next()
        .or_else(|| numbers(&lower).nth(1))
}

fn severity(cell: &str) -> Option<Severity> {
    let words = &WORDING.severity;
    let all = [
        (&words.blocking, Severity::Blocking),
        (&words.recommendation, Severity::Recommendation),
        (&words.nit, Severity::Nit),
    ];
    all.iter().find(|(words, _)| words.is(cell)).map(|it| it.1)
}

pub fn numbers(text: &str) -> impl Iterator<Item = u32> {
    let runs = text.split(|it: char| !it.is_ascii_digit());
    runs.filter_map(|it| it.parse().ok())
}

fn plain(cell: &str) -> &str {
    let cell = cell.trim().trim_matches('*');
    let code = cell.strip_prefix('`').and_then(|it| it.strip_suffix('`'));
    code.filter(|it| !it.contains('`')).unwrap_or(cell)
}

/// Capitals, a dash and a number: `INV-3`, `SEC-PAY-02`.
fn is_id(text: &str) -> bool {
    let Some((letters, number)) = text.rsplit_once('-') else {
        return false;
    };
    letters.starts_with(|it: char| it.is_ascii_uppercase())
        && letters
            .bytes()
            .all(|it| it.is_ascii_uppercase() || it == b'-')
        && number.parse::<u32>().is_ok()
}
