//! What a record says of itself: its id, status, owner, failure message and exceptions.

use std::collections::HashMap;

use holdto_engine::checkset::{Exception, Record, RecordKind};
use holdto_engine::data::{self, Node};

use super::wording::{Patterns, WORDING};
use super::{RecordFile, ids};
use crate::Diagnostic;
use crate::diagnostic::LineIndex;
use crate::sources::globs;

/// Labelled lines further down are prose.
const HEADER_LINES: usize = 30;

pub struct Header {
    pub record: Record,
    pub status: String,
    /// The words that name the records which this one takes the place of.
    pub supersedes: String,
    /// Whether it lists an exception, even one that lifts nothing.
    pub has_exceptions: bool,
    /// The line and the opening of the first exception that is in plain words, with no fields.
    pub worded_exception: Option<(u32, String)>,
    pub body_start: usize,
    pub warnings: Vec<Diagnostic>,
}

pub fn read(file: &RecordFile) -> Header {
    let text = &file.text;
    let (front, body_start) = data::front_matter(text);
    let front = front.unwrap_or_default();
    let sections = data::sections(text, body_start);
    let section = |title: &Patterns| {
        let mut all = sections.iter();
        all.find(|it| it.name().is_some_and(|name| title.is(name)))
    };
    let own_text = |title: &Patterns| {
        let all = section(title)?.get("text")?.text()?;
        Some(without_comments(all.split("\n#").next()?))
    };
    let mut fields = labelled_lines(text, body_start);
    for node in front.children() {
        let value = node.texts().collect::<Vec<_>>().join(" ");
        fields.insert(key(node.name().unwrap_or_default()), value);
    }
    for value in fields.values_mut() {
        let quoted = value.strip_prefix(['“', '‘']);
        if let Some(inner) = quoted.and_then(|it| it.strip_suffix(['”', '’'])) {
            *value = inner.to_owned();
        }
    }
    fields.retain(|_, value| !value.is_empty());
    let field = |names: &[&str]| names.iter().find_map(|it| fields.get(*it)).cloned();

    let headings = &WORDING.headings;
    let successor = field(&["supersededby", "supercededby"]);
    let successor = successor.filter(|it| it.contains(|c: char| c.is_ascii_digit()));
    let stated = field(&["status"]).or_else(|| own_text(&headings.status));
    let status = successor.map(|it| format!("superseded by {it}")).or(stated);
    let status = status.unwrap_or_default();
    let message = field(&["failuremessage"]).or_else(|| own_text(&headings.message));
    let listed = section(&headings.exceptions).into_iter();
    let listed = listed.flat_map(|it| ["items", "rows"].map(|part| it.get(part)));
    let listed = listed.chain([front.get("exceptions")]).flatten();
    let listed: Vec<_> = listed.flat_map(Node::children).collect();
    let (exceptions, warnings) = exceptions(file, &listed);
    let title = text[body_start..].lines().find(|it| it.starts_with("# "));
    let worded = match listed[..] {
        [] => Vec::from_iter(own_text(&headings.exceptions)),
        _ => listed
            .iter()
            .filter_map(|it| it.text().map(str::to_owned))
            .collect(),
    };
    let worded_exception = worded.iter().find_map(|it| worded_exception(text, it));
    Header {
        record: Record {
            id: ids::of_record(file, field(&["id"]), title.unwrap_or_default()),
            kind: file.kind,
            owner: field(&["owner", "owners"]),
            message: message.map(|it| one_line(&it)).filter(|it| !it.is_empty()),
            deduction: field(&["deduction"]).and_then(|it| super::rows::numbers(&it).next()),
            max_deduction: None,
            exceptions,
        },
        supersedes: superseded_in(&status, field(&["supersedes", "supercedes"])),
        status,
        has_exceptions: worded_exception.is_some() || listed.iter().any(|it| it.text().is_none()),
        worded_exception,
        body_start,
        warnings,
    }
}

/// `None` if the words say that there is none.
fn worded_exception(text: &str, words: &str) -> Option<(u32, String)> {
    let opening = words.trim().lines().next()?.trim();
    let is_none = !opening.contains(char::is_alphabetic)
        || WORDING.prose.no_exception.find(opening).is_some();
    let line = LineIndex::new(text).line(text.rfind(opening).unwrap_or_default());
    (!is_none).then(|| (line, opening.to_owned()))
}

/// In lower case, with nothing but its letters.
fn key(label: &str) -> String {
    let letters = label.chars().filter(|it| it.is_alphabetic());
    letters.flat_map(char::to_lowercase).collect()
}

fn without_comments(text: &str) -> String {
    let mut parts = text.split("<!--");
    let first = parts.next().into_iter();
    let after = parts.map(|it| it.split_once("-->").map_or("", |(_, after)| after));
    first.chain(after).collect()
}

/// `Status: x`, `* **Status**: x` and `| Status | x |` above the second section. Front matter that
/// is no YAML, as with `owner: @team`, is read this way too.
fn labelled_lines(text: &str, body_start: usize) -> HashMap<String, String> {
    let (front, body) = text.split_at(body_start);
    let body = without_comments(body);
    let headings = &WORDING.headings;
    let is_above = |line: &&str| {
        let opens_part = || {
            let parts = [&headings.aside, &headings.decision, &headings.statement];
            parts.iter().any(|it| it.is(line))
        };
        !(line.starts_with("```") || line.starts_with("##") && opens_part())
    };
    let mut lines: Vec<_> = front
        .lines()
        .filter(|it| !it.starts_with(['#', ' ']))
        .collect();
    lines.extend(body.lines().take(HEADER_LINES).take_while(is_above));
    let mut fields = HashMap::new();
    for line in lines.into_iter().flat_map(|it| it.split(" · ")) {
        let (line, mark) = line.strip_prefix('|').map_or((line, ':'), |row| (row, '|'));
        if let Some((label, value)) = line.split_once(mark) {
            let value = value.split(" # ").next().unwrap_or_default();
            let value = value.trim_matches([' ', '\t', '*', '|', '"', '\'', '`', '\\']);
            fields.entry(key(label)).or_insert(value.to_owned());
        }
    }
    fields
}

/// Its first paragraph, less the marks that quote it.
fn one_line(message: &str) -> String {
    let lines = message
        .lines()
        .map(|it| it.trim_start_matches(['>', ' ']).trim_end());
    let lines = lines
        .filter(|it| !it.starts_with("```"))
        .skip_while(|it| it.is_empty());
    let line = lines
        .take_while(|it| !it.is_empty())
        .collect::<Vec<_>>()
        .join(" ");
    let line = line.trim_start_matches("- ");
    let quoted = |mark| {
        line.strip_prefix(mark)?
            .strip_suffix(mark)
            .filter(|it| !it.contains(mark))
    };
    quoted('`').or(quoted('"')).unwrap_or(line).to_owned()
}

/// A record that is superseded in part is still in force.
fn superseded_in(status: &str, field: Option<String>) -> String {
    let words = &WORDING.status;
    let stated = status.lines().filter_map(|line| {
        let rest = &line[words.supersedes.word_in(line)?.end..];
        let end = words
            .aims_elsewhere
            .word_in(rest)
            .map_or(rest.len(), |it| it.start);
        Some((line, &rest[..end]))
    });
    let all = stated.chain(field.as_deref().map(|it| (it, it)));
    let whole =
        all.filter(|(line, named)| words.in_part.word_in(line).is_none() && ids::are_all(named));
    whole.map(|(_, named)| named).collect::<Vec<_>>().join("\n")
}

/// Those that name paths. The others are only tracked, by the `invariants` pack.
fn exceptions(file: &RecordFile, listed: &[&Node]) -> (Vec<Exception>, Vec<Diagnostic>) {
    let (mut exceptions, mut warnings) = (Vec::new(), Vec::new());
    let lines = LineIndex::new(&file.text);
    for node in listed {
        let field = |names: &[&str]| {
            let mut fields = node.children().iter();
            let named = fields.find(|it| names.contains(&&*key(it.name().unwrap_or_default())));
            named.map(|it| it.texts().collect::<Vec<_>>().join(","))
        };
        let Some(paths) = field(&["paths", "path"]).filter(|it| !it.is_empty()) else {
            continue;
        };
        let id = field(&["id"]).unwrap_or_else(|| "an exception".to_owned());
        let line = lines.line(node.span.start);
        let expiry = field(&["expiresat", "expires", "expiry", "until"]).unwrap_or_default();
        let problem = match (globs::split(&paths), data::date(&expiry)) {
            (Ok(paths), Some(date)) => {
                exceptions.push(Exception {
                    id,
                    line,
                    paths: paths.iter().map(|it| globs::rebase(it, "")).collect(),
                    expires_at: date.to_owned(),
                });
                continue;
            }
            (Err(problem), _) => problem,
            (_, None) => "it needs `expires_at` with a date as YYYY-MM-DD".to_owned(),
        };
        let message = format!("{id} lifts nothing: {problem}");
        warnings.push(Diagnostic::warning(
            "exception",
            &file.path,
            Some(line),
            message,
        ));
    }
    (exceptions, warnings)
}

impl RecordFile {
    /// The headings under which it says what must hold. All of a guideline does.
    pub(super) fn ruling_headings(&self) -> Option<&'static Patterns> {
        match self.kind {
            RecordKind::Decision => Some(&WORDING.headings.decision),
            RecordKind::Invariant => Some(&WORDING.headings.statement),
            RecordKind::Guideline | RecordKind::Rule => None,
        }
    }
}
