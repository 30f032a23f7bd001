//! `holdto-ignore ID: reason` and `holdto-ignore-file ID: reason`, with an optional `until YYYY-MM-DD`.

use std::collections::HashMap;

use super::judge::Version;
use super::report::Flagged;
use crate::checkset::Checkset;
use crate::file::File;
use crate::span::Span;
use crate::{Notice, language};

pub(super) const MARK: &str = "holdto-ignore";
const WHOLE_FILE: &str = "-file";
const UNTIL: &str = "until ";
const DATE_SHAPE: &[u8] = b"0000-00-00";

/// No more of a comment is read.
const LONGEST: usize = 1024;

/// How far a mistyped id may be from the one that it is taken for.
const MOST_SLIPS: usize = 2;
const LETTERS_PER_SLIP: usize = 6;

/// In the order of their lines.
#[derive(Default)]
pub(super) struct Suppressions(Vec<Suppression>);

struct Suppression {
    id: String,
    /// Counted from 0.
    line: usize,
    is_for_file: bool,
    reason: String,
    /// Its date, if that has passed.
    expired: Option<String>,
}

impl Suppressions {
    pub fn of(version: &Version, today: &str) -> Self {
        let mut all = Vec::new();
        for start in version.whole.occurrences(MARK) {
            let file = version.file_at(start);
            let line = file.lines().index_at(start);
            let mut end = file
                .lines()
                .span(line)
                .end
                .min(file.text.floor_char_boundary(start + LONGEST));
            // In a file of no known language, anything may be a comment.
            if file.language.is_some() {
                let Some(comment) = file
                    .lexed()
                    .piece_at(start)
                    .filter(|piece| piece.is_comment())
                else {
                    continue;
                };
                end = end.min(comment.content.end);
            }
            all.extend(parse(
                Span::new(start + MARK.len(), end).of(file.text),
                line,
                today,
            ));
        }
        Self(all)
    }

    /// Takes out what is suppressed, and tells of each suppression that is wanted but has no force.
    pub fn apply(
        &self,
        flagged: &mut Vec<Flagged>,
        checkset: &Checkset,
        version: &Version,
    ) -> Vec<Notice> {
        let mut notices = Vec::new();
        if self.0.is_empty() {
            return notices;
        }
        // One for each id is enough, and one that is in force if there is any.
        let mut for_file: HashMap<&str, &Suppression> = HashMap::new();
        for one in self.0.iter().filter(|one| one.is_for_file) {
            let kept = for_file.entry(&one.id).or_insert(one);
            if one.fault("").is_none() {
                *kept = one;
            }
        }
        flagged.retain(|flagged| {
            let id = &checkset.checks[flagged.check].id;
            let span = flagged.breach.place.map_or(Span::default(), |place| {
                Span::new(place.span.start.min(place.focus.start), place.focus.start)
            });
            let near = [span.start, span.end]
                .into_iter()
                .flat_map(|offset| self.near(offset, version));
            let aimed: Vec<&Suppression> = near
                .chain(for_file.get(id.as_str()).copied())
                .filter(|one| one.id == *id)
                .collect();
            let faults: Option<Vec<Notice>> = aimed
                .iter()
                .map(|one| one.fault(version.whole.path))
                .collect();
            if aimed.is_empty() {
                let near = self.near(span.end, version).iter();
                let slips = near.chain(for_file.values().copied());
                notices.extend(slips.filter_map(|one| one.slip(id, checkset, version.whole.path)));
            }
            faults.map(|faults| notices.extend(faults)).is_some()
        });
        notices
    }

    /// Those on the line of an offset, or among the comments just above it.
    fn near(&self, offset: usize, version: &Version) -> &[Suppression] {
        let file = version.file_at(offset);
        let line = file.lines().index_at(offset);
        let first = if file.language.is_some() {
            file.top_of_remarks(line)
        } else {
            line.saturating_sub(1)
        };
        &self.0[self.0.partition_point(|one| one.line < first)
            ..self.0.partition_point(|one| one.line <= line)]
    }

    /// Tells of each that an earlier version lacked, if it is aimed at one of some checks.
    pub fn added_since(&self, earlier: &Self, ids: &[&str], path: &str) -> Vec<Notice> {
        let mut counts: HashMap<_, usize> = HashMap::new();
        for one in &earlier.0 {
            *counts.entry(one.key()).or_default() += 1;
        }
        let mut was_there = |one: &Suppression| {
            counts
                .get_mut(&one.key())
                .filter(|count| **count > 0)
                .map(|count| *count -= 1)
                .is_some()
        };
        let in_force = self
            .0
            .iter()
            .filter(|one| ids.contains(&one.id.as_str()) && one.fault(path).is_none());
        let added = in_force.filter(|one| !was_there(one));
        added
            .map(|one| {
                one.notice(
                    "suppression-added",
                    format!("`{}` is newly suppressed: {}", one.id, one.reason),
                    path,
                )
            })
            .collect()
    }
}

impl Suppression {
    fn key(&self) -> (String, bool, String) {
        (self.id.clone(), self.is_for_file, self.reason.clone())
    }

    fn notice(&self, kind: &'static str, message: String, path: &str) -> Notice {
        Notice {
            kind,
            message,
            file: Some(path.to_owned()),
            line: u32::try_from(self.line + 1).ok(),
        }
    }

    /// A notice if it names no check, and is a slip of the pen for the one that flags its line.
    fn slip(&self, meant: &str, checkset: &Checkset, path: &str) -> Option<Notice> {
        let written = self.id.trim_matches(['`', '"', '\'', '[', ']', '(', ')']);
        let written = written.to_lowercase().replace('_', "-");
        let slips = (meant.len() / LETTERS_PER_SLIP).min(MOST_SLIPS);
        let is_close = meant.strip_prefix("no-") == Some(&written)
            || written.len().abs_diff(meant.len()) <= slips
                && strsim::osa_distance(&written, meant) <= slips;
        (is_close && checkset.checks.iter().all(|check| check.id != self.id)).then(|| {
            let message = format!("no check has the id `{}`; did you mean `{meant}`?", self.id);
            self.notice("suppression-unknown-check", message, path)
        })
    }

    /// Why it does not suppress, if it does not.
    fn fault(&self, path: &str) -> Option<Notice> {
        let id = &self.id;
        if self.reason.is_empty() {
            let message = format!(
                "this does not suppress `{id}`, since it gives no reason: write `{MARK} {id}: why`"
            );
            return Some(self.notice("suppression-without-reason", message, path));
        }
        let date = self.expired.as_ref()?;
        Some(self.notice(
            "suppression-expired",
            format!("this suppressed `{id}` only until {date}"),
            path,
        ))
    }
}

/// For each id and line, counted from 1, whether a comment in a text suppresses it there.
pub fn suppressed_lines(path: &str, text: &str, today: &str, places: &[(&str, u32)]) -> Vec<bool> {
    let version = Version::new(File::new(path, text, language::of(path, b"")), None);
    let all = Suppressions::of(&version, today);
    let starts: Vec<_> = text.match_indices('\n').map(|(at, _)| at + 1).collect();
    let is_suppressed = |&(id, line): &(&str, u32)| {
        let start = (line as usize).checked_sub(2).and_then(|it| starts.get(it));
        let near = all.near(start.copied().unwrap_or(0), &version).iter();
        let mut aimed = near.chain(all.0.iter().filter(|one| one.is_for_file));
        aimed.any(|one| one.id == id && one.fault(path).is_none())
    };
    places.iter().map(is_suppressed).collect()
}

/// Reads what follows the mark: one suppression for each id.
fn parse(text: &str, line: usize, today: &str) -> Vec<Suppression> {
    let after_mark = text.strip_prefix(WHOLE_FILE).unwrap_or(text);
    if !after_mark.starts_with([' ', '\t']) {
        return Vec::new();
    }
    let date = after_mark.match_indices(UNTIL).find_map(|(at, _)| {
        after_mark[at + UNTIL.len()..]
            .get(..DATE_SHAPE.len())
            .filter(|date| is_date(date))
    });
    let undated = date.map_or(after_mark.to_owned(), |date| {
        after_mark.replacen(&format!("{UNTIL}{date}"), "", 1)
    });
    let (ids, reason) = undated.split_once(':').unwrap_or((&undated, ""));
    let reason = if reason.contains(char::is_alphanumeric) {
        reason.trim_matches([' ', '\t', ','])
    } else {
        ""
    };
    let suppression = |id: &str| Suppression {
        id: id.to_owned(),
        line,
        is_for_file: text.starts_with(WHOLE_FILE),
        reason: reason.to_owned(),
        expired: date.filter(|&date| date < today).map(str::to_owned),
    };
    ids.split([',', ' ', '\t'])
        .filter(|id| !id.is_empty())
        .map(suppression)
        .collect()
}

fn is_date(text: &str) -> bool {
    text.bytes().zip(DATE_SHAPE).all(|(byte, &shape)| {
        if shape == b'-' {
            byte == b'-'
        } else {
            byte.is_ascii_digit()
        }
    })
}
