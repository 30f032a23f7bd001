//! A change as a model is shown it: hunks with line numbers, and no secrets.

use std::time::Duration;

use holdto_engine::checkset::{Access, Checkset, Rule};
use holdto_engine::{Change, Engine, PathSet, Repository, Skipped, Subject};
use similar::{ChangeTag, TextDiff};

use crate::history::squeezed;
use crate::repo::{Comparison, Repo, file_name};
use crate::review::secrets::masked_lines;

const CONTEXT_LINES: usize = 5;
/// A longer hunk is cut in several, so that each fits in a prompt.
const LONGEST_HUNK: usize = 300;
/// A file with a longer line, or more changed lines, was not written by hand.
const LONGEST_LINE: usize = 1000;
const MOST_LINES: usize = 5000;

/// How the names of files end that are made to hold credentials.
const PRIVATE_ENDINGS: [&str; 10] = [
    ".env",
    ".envrc",
    ".pem",
    ".key",
    ".netrc",
    ".npmrc",
    ".pypirc",
    "id_rsa",
    "id_ecdsa",
    "id_ed25519",
];
const SAMPLE_ENDINGS: [&str; 3] = [".example", ".sample", ".template"];

pub struct Hunk {
    pub path: String,
    lines: Vec<Line>,
}

#[derive(Clone)]
struct Line {
    /// In the new version. A removed line has that of the one that follows it.
    number: u32,
    tag: ChangeTag,
    text: String,
}

/// Where some evidence stands in a hunk.
pub struct Sighting {
    pub line: u32,
    pub is_removed: bool,
}

impl Hunk {
    pub fn text(&self) -> String {
        let line = |Line { number, tag, text }: &Line| match tag {
            ChangeTag::Delete => format!("      - {text}\n"),
            ChangeTag::Insert => format!("{number:>5} + {text}\n"),
            ChangeTag::Equal => format!("{number:>5}   {text}\n"),
        };
        self.lines.iter().map(line).collect()
    }

    pub fn holds(&self, line: u32) -> bool {
        self.lines.iter().any(|it| it.number == line)
    }

    /// The place nearest to `line` where the evidence takes in a changed line, spacing aside.
    pub fn sight(&self, evidence: &str, line: u32) -> Option<Sighting> {
        let evidence = squeezed(evidence);
        let on_side = |changed: ChangeTag| {
            let side = self
                .lines
                .iter()
                .filter(|it| it.tag == changed || it.tag == ChangeTag::Equal);
            let (mut text, mut spans) = (String::new(), Vec::new());
            for line in side {
                let start = text.len();
                text += &squeezed(&line.text);
                spans.push((start..text.len(), line));
            }
            let starts = text.match_indices(&evidence).filter_map(|(start, _)| {
                let touched = spans
                    .iter()
                    .filter(|(span, _)| span.start < start + evidence.len() && start < span.end);
                let mut lines = touched.map(|(_, line)| line);
                let first = lines.clone().next()?.number;
                lines.any(|it| it.tag == changed).then_some(first)
            });
            Some(Sighting {
                line: starts.min_by_key(|it| it.abs_diff(line))?,
                is_removed: changed == ChangeTag::Delete,
            })
        };
        on_side(ChangeTag::Insert).or_else(|| on_side(ChangeTag::Delete))
    }
}

/// The hunks of a change, and the files that are not sent.
pub fn hunks(
    repo: &Repo,
    checkset: &Checkset,
    comparison: &Comparison<'_>,
) -> (Vec<Hunk>, Vec<Skipped>) {
    let (engine, excluded) = (Engine::new(checkset), PathSet::new(&checkset.exclude).ok());
    let is_excluded = |path: &str| {
        excluded
            .as_ref()
            .is_some_and(|set| !set.is_empty() && set.matches(path))
    };
    let is_sent = |it: &&Subject| it.change != Change::Deleted && !is_excluded(&it.path);
    let (mut hunks, mut skipped) = (Vec::new(), Vec::new());
    for subject in comparison.subjects.iter().filter(is_sent) {
        let mut checks = engine
            .applies_to(&subject.path)
            .into_iter()
            .map(|at| &checkset.checks[at]);
        let guard = checks.find(|it| match &it.rule {
            Rule::Change(rule) => rule.forbid.contains(&Access::Read),
            _ => false,
        });
        let own = match guard {
            Some(check) => Err(format!("`{}` forbids reading it", check.id)),
            None if holds_credentials(&subject.path) => {
                Err("files of that name hold credentials".to_owned())
            }
            None => of_file(repo, checkset, comparison, subject),
        };
        match own {
            Ok(own) => hunks.extend(own),
            Err(cause) => skipped.push(Skipped {
                file: Some(subject.path.clone()),
                reason: format!("not sent to the model: {cause}"),
            }),
        }
    }
    (hunks, skipped)
}

fn holds_credentials(path: &str) -> bool {
    let name = file_name(path).to_lowercase();
    let ends_in = |endings: &[&str]| endings.iter().any(|it| name.ends_with(it));
    ends_in(&PRIVATE_ENDINGS) || (name.starts_with(".env.") && !ends_in(&SAMPLE_ENDINGS))
}

fn of_file(
    repo: &Repo,
    checkset: &Checkset,
    comparison: &Comparison<'_>,
    subject: &Subject,
) -> Result<Vec<Hunk>, String> {
    let lines = |path: &str, content: std::io::Result<Vec<u8>>| {
        let content = content.map_err(|error| error.to_string())?;
        masked_lines(repo, checkset, path, &content).ok_or_else(|| "it is not text".to_owned())
    };
    let new = lines(&subject.path, comparison.read(&subject.path))?;
    let old = match &subject.change {
        Change::Modified { old_path } => lines(old_path, comparison.read_old(old_path))?,
        _ => Vec::new(),
    };
    let [old, new] = [&old, &new].map(|all| Vec::from_iter(all.iter().map(String::as_str)));
    let diff = TextDiff::configure()
        .timeout(Duration::from_secs(2))
        .diff_slices(&old, &new);
    let mut hunks = Vec::new();
    for group in diff.grouped_ops(CONTEXT_LINES) {
        let mut next = group.first().map_or(0, |op| op.new_range().start) + 1;
        let changes = group
            .iter()
            .flat_map(|op| diff.iter_changes(op))
            .map(|change| {
                let number = u32::try_from(next.min(new.len().max(1))).unwrap_or(u32::MAX);
                next += usize::from(change.tag() != ChangeTag::Delete);
                Line {
                    number,
                    tag: change.tag(),
                    text: change.value().to_owned(),
                }
            });
        let lines: Vec<_> = changes.collect();
        hunks.extend(lines.chunks(LONGEST_HUNK).map(|lines| Hunk {
            path: subject.path.clone(),
            lines: lines.to_vec(),
        }));
    }
    let mut all = hunks.iter().flat_map(|it| &it.lines);
    if all.clone().count() > MOST_LINES {
        return Err(format!("its diff has more than {MOST_LINES} lines"));
    } else if all.any(|it| it.text.len() > LONGEST_LINE) {
        return Err(format!(
            "its diff has a line of more than {LONGEST_LINE} bytes"
        ));
    }
    Ok(hunks)
}
