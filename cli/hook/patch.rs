//! The `*** Begin Patch` format of the `apply_patch` tool.

use std::path::Path;

use super::event::{Effect, Touch};

const BEGIN: &str = "*** Begin Patch";

#[derive(Clone, Default)]
pub struct Hunk {
    /// The line after `@@`, which stands somewhere above the change.
    anchor: String,
    old: Vec<String>,
    new: Vec<String>,
    is_at_end: bool,
}

pub fn is_one(text: &str) -> bool {
    text.contains(BEGIN)
}

pub fn touches(patch: &str, folder: &Path) -> Vec<Touch> {
    let mut touches: Vec<Touch> = Vec::new();
    for line in patch.lines().skip_while(|line| !line.contains(BEGIN)) {
        let header = line.strip_prefix("*** ").and_then(|it| it.split_once(": "));
        let Some((verb, path)) = header else {
            match touches.last_mut().map(|touch| &mut touch.effect) {
                _ if line.starts_with("*** End Patch") => break,
                Some(Effect::Write(content)) => {
                    content.extend(line.strip_prefix('+').into_iter().flat_map(|it| [it, "\n"]))
                }
                Some(Effect::Patch(hunks)) => add_line(hunks, line),
                _ => {}
            }
            continue;
        };
        let path = folder.join(path.trim());
        let effect = match verb {
            "Add File" => Effect::Write(String::new()),
            "Delete File" => Effect::Delete,
            "Update File" => Effect::Patch(Vec::new()),
            "Move to" => {
                let moved = touches.pop().map(|old| Effect::MoveFrom(old.path));
                touches.extend(moved.map(|effect| Touch {
                    path: path.clone(),
                    effect,
                }));
                Effect::Patch(Vec::new())
            }
            _ => continue,
        };
        touches.push(Touch { path, effect });
    }
    touches
}

fn add_line(hunks: &mut Vec<Hunk>, line: &str) {
    let anchor = line.strip_prefix("@@");
    if anchor.is_some() || hunks.is_empty() {
        let anchor = anchor.unwrap_or_default().trim().to_owned();
        hunks.push(Hunk {
            anchor,
            ..Hunk::default()
        });
    }
    let Some(hunk) = hunks.last_mut() else { return };
    match line.split_at_checked(1).unwrap_or((" ", "")) {
        ("+", text) => hunk.new.push(text.to_owned()),
        ("-", text) => hunk.old.push(text.to_owned()),
        (" ", text) => {
            hunk.old.push(text.to_owned());
            hunk.new.push(text.to_owned());
        }
        _ => hunk.is_at_end |= line.starts_with("*** End of File"),
    }
}

/// `None` if a hunk does not fit.
pub fn apply(hunks: &[Hunk], content: &str) -> Option<String> {
    let lines: Vec<_> = content.lines().collect();
    let (mut result, mut appended): (Vec<&str>, Vec<&str>) = Default::default();
    let (mut copied, mut from) = (0, 0);
    for hunk in hunks {
        if !hunk.anchor.is_empty() {
            from = find(&lines, from, std::slice::from_ref(&hunk.anchor))? + 1;
        }
        let new = hunk.new.iter().map(String::as_str);
        if hunk.old.is_empty() {
            appended.extend(new);
            continue;
        }
        if hunk.is_at_end {
            from = from.max(lines.len().saturating_sub(hunk.old.len()));
        }
        let start = find(&lines, from, &hunk.old)?;
        result.extend(lines[copied..start].iter().copied().chain(new));
        copied = start + hunk.old.len();
        from = copied;
    }
    let all = [&result, &lines[copied..], &appended].concat();
    Some(all.into_iter().flat_map(|line| [line, "\n"]).collect())
}

/// Where some lines stand: exactly, or else but for the space around them.
fn find(lines: &[&str], from: usize, wanted: &[String]) -> Option<usize> {
    let seek = |plain: fn(&str) -> &str| {
        let fits = |window: &[&str]| window.iter().zip(wanted).all(|(a, b)| plain(a) == plain(b));
        Some(from + lines.get(from..)?.windows(wanted.len()).position(fits)?)
    };
    seek(|line| line).or_else(|| seek(str::trim))
}
