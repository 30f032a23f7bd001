//! Reads what can be read of faulty code, with a parser that stops at its first error.

use std::ops::Range;

use super::Unparsable;
use super::builder::Builder;

/// Each repair parses the file again, so their number is bounded.
const MOST_REPAIRS: usize = 12;
const LONGEST_EXAMPLE: usize = 4096;

/// What a parser found, or the offset at which it gave up.
pub(super) type Attempt = Result<Builder, usize>;

/// Blanks what `attempt` stumbles on until it succeeds, and reports those parts as unparsed.
pub(super) fn read(
    text: &str,
    attempt: impl Fn(&str) -> Result<Attempt, Unparsable>,
) -> Result<Builder, Unparsable> {
    let mut error = match attempt(text)? {
        Ok(builder) => return Ok(builder),
        Err(error) => error,
    };
    let mut repaired = text.to_owned();
    let mut unparsed = Vec::new();
    for _ in 0..MOST_REPAIRS {
        let Some(fault) = fault(&repaired, error) else {
            break;
        };
        repaired.replace_range(fault.clone(), &" ".repeat(fault.len()));
        unparsed.push(fault);
        match attempt(&repaired)? {
            Ok(mut builder) => {
                builder.unparsed.append(&mut unparsed);
                return Ok(builder);
            }
            Err(next) => error = next,
        }
    }
    let mut nothing = Builder::default();
    nothing.unparsed.push(0..text.len());
    Ok(nothing)
}

/// Reads an example that is only a part of a file, within the first surroundings that suit it.
pub(super) fn surrounded(
    text: &str,
    surroundings: &[(impl AsRef<str>, impl AsRef<str>)],
    attempt: impl Fn(&str) -> Option<Builder>,
) -> Option<Builder> {
    if text.len() > LONGEST_EXAMPLE {
        return None;
    }
    surroundings.iter().find_map(|(before, after)| {
        let before = before.as_ref();
        let mut builder = attempt(&[before, text, after.as_ref()].concat())?;
        builder.crop(before.len()..before.len() + text.len());
        Some(builder)
    })
}

/// The least that is likely to hold the error: an elision, its line, or its top-level item.
fn fault(text: &str, error: usize) -> Option<Range<usize>> {
    let error = text.floor_char_boundary(error.min(text.trim_end().len().checked_sub(1)?));
    let start = text[..error].rfind('\n').map_or(0, |newline| newline + 1);
    let end = text[error..]
        .find('\n')
        .map_or(text.len(), |newline| error + newline);
    let line = &text[start..end];
    if let Some(at) = elision(line) {
        return Some(start + at..start + at + ELISION.len());
    }
    if is_balanced(line) && !line.trim().is_empty() {
        return Some(start..end);
    }
    let mut items = item_starts(text);
    let mut item = 0;
    let next = items.find(|&next| {
        item = if next <= start { next } else { item };
        next > start
    });
    Some(item..next.unwrap_or(text.len()))
}

const ELISION: &str = "...";

/// Where `...` stands for code that an example leaves out.
fn elision(line: &str) -> Option<usize> {
    line.match_indices(ELISION).map(|(at, _)| at).find(|at| {
        let after = line[at + ELISION.len()..].trim_start();
        after.is_empty() || after.starts_with([')', ']', '}', ';'])
    })
}

fn is_balanced(line: &str) -> bool {
    let depth = line.bytes().try_fold(0usize, |depth, byte| match byte {
        b'(' | b'[' | b'{' => Some(depth + 1),
        b')' | b']' | b'}' => depth.checked_sub(1),
        _ => Some(depth),
    });
    depth == Some(0)
}

/// The lines that start with a word or a decorator in the first column.
fn item_starts(text: &str) -> impl Iterator<Item = usize> {
    let starts = text.match_indices('\n').map(|(newline, _)| newline + 1);
    starts.filter(|&start| {
        let line = &text[start..];
        line.starts_with(|first: char| first.is_alphabetic() || "#@_$".contains(first))
            && !line.starts_with("where")
    })
}
