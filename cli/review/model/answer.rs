//! From what a command printed to findings. None of it is trusted.

use holdto_engine::checkset::{Category, Severity};
use holdto_engine::{Edit, short_hash};
use serde::Deserialize;
use serde_json::Value;

use super::conventions::Convention;
use super::prompt::Batch;
use crate::history::{BY_REVIEW, Entry, Event, squeezed};
use crate::review::case::Case;

/// Less could stand in any line.
const SHORTEST_EVIDENCE: usize = 3;
const LONGEST_TEXT: usize = 1000;
const WORDS_IN_ID: usize = 6;

/// Where tools that wrap a model's text in JSON put it.
const WRAPPERS: [&str; 2] = ["result", "response"];

/// The findings of the last answer in a text, which may have prose and code fences around it.
pub fn claims(text: &str) -> Option<Vec<Value>> {
    let bare = text
        .trim()
        .trim_start_matches("```json")
        .trim_matches('`')
        .trim();
    if bare == "[]" {
        return Some(Vec::new());
    }
    let (mut rest, mut last) = (text, None);
    while let Some(start) = rest.find(['{', '[']) {
        let mut values = serde_json::Deserializer::from_str(&rest[start..]).into_iter::<Value>();
        let value = values.next().and_then(Result::ok);
        rest = &rest[start + value.as_ref().map_or(1, |_| values.byte_offset())..];
        last = value.as_ref().and_then(listed).or(last);
    }
    last
}

fn listed(value: &Value) -> Option<Vec<Value>> {
    let is_claim = |it: &Value| it.get("file").is_some();
    let bare = value.as_array().filter(|all| all.iter().any(is_claim));
    let wrapped = || {
        WRAPPERS
            .iter()
            .find_map(|key| claims(value.get(key)?.as_str()?))
    };
    value["findings"]
        .as_array()
        .or(bare)
        .cloned()
        .or_else(wrapped)
}

/// An error says why the claim is dropped.
pub fn case(claim: &Value, batch: &Batch<'_>, min_confidence: f64) -> Result<Case, String> {
    let text = |key: &str| {
        claim[key]
            .as_str()
            .map(str::trim)
            .filter(|it| !it.is_empty())
    };
    let named = text("file").ok_or("it names no file")?;
    let spellings = [
        named,
        named.trim_start_matches("./"),
        named.strip_prefix("b/").unwrap_or(named),
    ];
    let path = spellings.into_iter().find(|it| batch.files().contains(it));
    let path = path.ok_or("its file is not among those that were sent")?;
    let line = number(&claim["line"]).ok_or("it names no line")? as u32;
    let mut hunks = batch
        .hunks
        .iter()
        .filter(|it| it.path == path && it.holds(line))
        .peekable();
    hunks
        .peek()
        .ok_or(format!("line {line} is not in the change"))?;
    let evidence = text("evidence").filter(|it| squeezed(it).len() >= SHORTEST_EVIDENCE);
    let evidence = evidence.ok_or("it gives no evidence")?;
    let quotes = [evidence.to_owned(), without_margins(evidence)];
    let sighted = hunks.find_map(|hunk| {
        quotes
            .iter()
            .find_map(|it| Some((it, hunk.sight(it, line)?)))
    });
    let (evidence, sighting) =
        sighted.ok_or(format!("its evidence is not in the change at line {line}"))?;
    let explanation = text("explanation").ok_or("it gives no explanation")?;
    let confidence =
        confidence(&claim["confidence"]).ok_or("it gives no confidence from 0 to 1")?;
    if confidence < min_confidence {
        return Err(format!("its confidence is only {confidence}"));
    }
    let rule = rule(&claim["rule"], batch, path)?.map(|it| &it.source);
    let title = rule
        .map(|it| it.text.as_str())
        .or(text("title"))
        .unwrap_or(explanation);
    let check = format!("review-{}", slug(title));
    let key = [&check, path, &squeezed(evidence)].join("\0");
    let mut case = Case::of_entry(&Entry {
        check,
        origin: BY_REVIEW.to_owned(),
        title: clipped(title),
        severity: Severity::deserialize(&claim["severity"]).ok(),
        category: Category::deserialize(&claim["category"]).ok(),
        line: Some(sighting.line),
        found: clipped(evidence),
        transient: sighting.is_removed,
        confidence: Some(confidence),
        explanation: Some(clipped(explanation)),
        ..Entry::new(
            Event::Found,
            &format!("r-{}", short_hash(key, 10)),
            Some(path),
        )
    });
    case.sources.extend(rule.cloned());
    case.suggested_fix = fix(&claim["suggested_fix"]).filter(|it| {
        let mut own = batch.hunks.iter().filter(|hunk| hunk.path == path);
        own.any(|hunk| {
            hunk.sight(&it.old_code, line)
                .is_some_and(|it| !it.is_removed)
        })
    });
    if let Some(opinion) = &mut case.opinion {
        opinion.domain.clone_from(&batch.domain.name);
    }
    Ok(case)
}

fn rule<'a>(
    label: &Value,
    batch: &Batch<'a>,
    path: &str,
) -> Result<Option<&'a Convention>, String> {
    let digits = label
        .as_str()
        .map(|it| it.trim_matches(['R', 'r', '.', ' ']));
    let Some(number) = label.as_u64().or_else(|| digits?.parse().ok()) else {
        return Ok(None);
    };
    let cited = (number as usize)
        .checked_sub(1)
        .and_then(|at| batch.rules.get(at));
    let cited = cited.filter(|it| it.governs(path));
    cited
        .map(|it| Some(*it))
        .ok_or(format!("it cites R{number}, which is no rule of that file"))
}

fn fix(value: &Value) -> Option<Edit> {
    let code = |key: &str| value[key].as_str().map(str::to_owned);
    let (old_code, new_code) = (code("old_code")?, code("new_code")?);
    (old_code != new_code && !old_code.trim().is_empty()).then_some(Edit {
        start: 0,
        old_code,
        new_code,
    })
}

fn number(value: &Value) -> Option<f64> {
    value
        .as_f64()
        .or_else(|| value.as_str()?.trim().trim_end_matches('%').parse().ok())
}

/// Models also answer in percent.
fn confidence(value: &Value) -> Option<f64> {
    let share = number(value).map(|it| if it > 10.0 { it / 100.0 } else { it });
    share.filter(|it| (0.0..=1.0).contains(it))
}

/// Evidence that was copied with the numbers and signs of the prompt, or set in backticks.
fn without_margins(evidence: &str) -> String {
    let lines = evidence.trim_matches('`').lines().map(|line| {
        let rest = line
            .trim_start()
            .trim_start_matches(|it: char| it.is_ascii_digit());
        let rest = rest.trim_start();
        rest.strip_prefix(['+', '-']).unwrap_or(rest).trim_start()
    });
    let bare = lines.collect::<Vec<_>>().join("\n");
    Some(bare)
        .filter(|it| squeezed(it).len() >= SHORTEST_EVIDENCE)
        .unwrap_or_else(|| evidence.to_owned())
}

/// Two rules that open alike are told apart by a hash.
fn slug(title: &str) -> String {
    let title = title.to_lowercase();
    let words: Vec<_> = title
        .split(|it: char| !it.is_alphanumeric())
        .filter(|it| !it.is_empty())
        .collect();
    let opening = words[..words.len().min(WORDS_IN_ID)].join("-");
    match words.len() {
        1..=WORDS_IN_ID if opening.len() <= 60 => opening,
        _ => format!(
            "{}-{}",
            &opening[..opening.floor_char_boundary(60)],
            short_hash(words.join(" "), 2)
        ),
    }
}

fn clipped(text: &str) -> String {
    text[..text.floor_char_boundary(LONGEST_TEXT)].to_owned()
}
