//! Works out the edit that a check's `fix` makes of a breach.

use regex_automata::{Anchored, Input};

use super::judge::Version;
use super::report::Flagged;
use crate::Edit;
use crate::checkset::{Checkset, Fix};
use crate::file::File;
use crate::regexes::{Anchors, Regexes};
use crate::span::Span;

/// How far `find` sees ahead, and `after` back.
const REACH_BYTES: usize = 2048;
const LINES_BEHIND: usize = 2;

/// Gives each new breach its edit. None may spell out a secret.
pub(super) fn suggest(
    checkset: &Checkset,
    regexes: &Regexes,
    version: &Version,
    flagged: &mut [Flagged],
    secrets: &[Span],
) {
    for flagged in flagged.iter_mut().filter(|it| it.is_new) {
        let Some(start) = flagged.breach.place.map(|place| place.focus.start) else {
            continue;
        };
        let mut fixes = checkset.checks[flagged.check].fix.iter();
        let edit = fixes.find_map(|fix| edit(fix, regexes, version, start));
        flagged.fix = edit.filter(|edit| {
            let end = edit.start + edit.old_code.len();
            let holds = |secret: &Span| secret.start < end && start.min(edit.start) < secret.end;
            !secrets.iter().any(holds)
        });
    }
}

fn edit(fix: &Fix, regexes: &Regexes, version: &Version, start: usize) -> Option<Edit> {
    let (file, code) = (&version.whole, version.file_at(start));
    let is_named = |name: &String| name == code.language_name();
    let is_in_region = || fix.region.contains(&code.lexed().region_at(start).0);
    if !(fix.languages.is_empty() || fix.languages.iter().any(is_named))
        || !(fix.region.is_empty() || is_in_region())
    {
        return None;
    }
    let regex = |pattern: &str| regexes.get(pattern, Anchors::Lines, file.alphabet()).ok();
    if let Some(after) = &fix.after {
        let line = file.lines().index_at(start).saturating_sub(LINES_BEHIND);
        let before = Span::new(file.lines().span(line).start, start).of(file.text);
        if before.len() > REACH_BYTES || !regex(&format!(r"(?:{after})\z"))?.is_match(before) {
            return None;
        }
    }
    let find = regex(&fix.find)?;
    let reach = file.text.floor_char_boundary(start + REACH_BYTES);
    let input = Input::new(file.text).range(start..reach);
    let mut groups = find.create_captures();
    find.search_captures(&input.anchored(Anchored::Yes), &mut groups);
    let whole = groups.get_match()?.span();
    if whole.end == reach && reach < file.text.len() {
        return None;
    }
    let old = groups.get_group_by_name("found").unwrap_or(whole);
    let has_returns = file.text[file.lines().span(0).end..].starts_with('\r');
    let with = (fix.with).replace('\n', if has_returns { "\r\n" } else { "\n" });
    let new_code = groups.interpolate_string(file.text, &with);
    let mut old = Span::new(old.start, old.end);
    if new_code.is_empty() {
        old = with_emptied_line(old, file);
    }
    let old_code = old.of(file.text).to_owned();
    (old_code != new_code).then_some(Edit {
        start: old.start,
        old_code,
        new_code,
    })
}

/// A statement that is taken from a line of its own takes the line with it.
fn with_emptied_line(old: Span, file: &File) -> Span {
    let index = file.lines().index_at(old.start);
    let (line, code) = (file.lines().span(index), old.of(file.text).trim());
    if code.is_empty() || line.of(file.text).trim() != code {
        return old;
    }
    Span::new(line.start, file.lines().span(index + 1).start.max(old.end))
}
