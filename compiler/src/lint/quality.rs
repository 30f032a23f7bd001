//! How well a rule is put: out of 10, for naming code, firm wording, being checkable and being unambiguous.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

use serde::Serialize;

use super::Fault;
use super::data::data;
use crate::frames::Force;
use crate::read::Reading;
use crate::rulesets::{Tag, rulesets};
use crate::tokens::Token;
use crate::{Statement, Verdict};

const PASS_MARK: u8 = 5;

/// A statement that gives an order.
pub(super) struct Rule<'a> {
    pub reading: &'a Reading,
    pub verdict: &'a Verdict,
}

/// A rule's score, and its parts.
#[derive(Clone, Debug, Serialize)]
pub struct Rating {
    pub file: String,
    pub line: u32,
    pub end_line: u32,
    pub text: String,
    pub score: u8,
    /// Of 2.
    pub names_code: u8,
    /// Of 3.
    pub firm: u8,
    /// Of 2.
    pub checkable: u8,
    /// Of 3.
    pub unambiguous: u8,
    /// Below 5 only, like `rewrite`.
    pub problems: Vec<String>,
    /// What only the author can supply stands in `<angle brackets>`.
    pub rewrite: Option<String>,
}

/// Each once, although its file may apply in several scopes.
pub(super) fn rules<'a>(statements: &'a [Statement], readings: &'a [Reading]) -> Vec<Rule<'a>> {
    let key = |it: &'a holdto_engine::checkset::Source| (&it.file, it.line, &it.text);
    let verdicts = statements.iter().map(|it| (key(&it.source), &it.verdict));
    let verdicts: HashMap<_, _> = verdicts.collect();
    let mut seen = HashSet::new();
    let rule = |reading: &'a Reading| {
        let verdict = *verdicts.get(&key(&reading.source))?;
        let is_rule = match verdict {
            Verdict::NotARule => false,
            Verdict::Compiled { .. } => true,
            // The rule is in the list or the code that follows.
            _ => !reading.source.text.ends_with(':'),
        };
        (is_rule && seen.insert(key(&reading.source))).then_some(Rule { reading, verdict })
    };
    readings.iter().filter_map(rule).collect()
}

/// Some words of a sentence, by their tokens.
pub(super) struct Words {
    pub tokens: Range<usize>,
    pub text: String,
}

impl Words {
    fn at(reading: &Reading, tokens: Range<usize>) -> Self {
        let text = reading.text[bytes(&reading.tokens, &tokens)].to_owned();
        Self { tokens, text }
    }
}

fn bytes(tokens: &[Token], range: &Range<usize>) -> Range<usize> {
    tokens[range.start].span.start..tokens[range.end - 1].span.end
}

/// The tags of the order itself: what follows "because" may be as loose as it likes.
fn tags(reading: &Reading) -> (Vec<(Tag, Range<usize>)>, usize) {
    let mut tags = rulesets().lexicon.tags(&reading.tokens);
    let reason = tags
        .iter()
        .find(|(tag, at)| *tag == Tag::Reason && at.start > 1);
    let end = reason.map_or(reading.tokens.len(), |(_, at)| at.start);
    tags.retain(|(_, at)| at.start < end);
    (tags, end)
}

pub(super) fn hedges(reading: &Reading) -> Vec<Words> {
    let is_hedge = |(_, at): &(Tag, Range<usize>)| {
        let words = &reading.tokens[at.clone()];
        data().hedges.0.longest_at(words, 0).is_some()
    };
    let (mut tags, _) = tags(reading);
    tags.retain(|it| matches!(it.0, Tag::Hedge | Tag::Soften) && is_hedge(it));
    tags.into_iter()
        .map(|(_, at)| Words::at(reading, at))
        .collect()
}

/// Each with what to write in its place. A number settles what "short" means.
pub(super) fn subjective(reading: &Reading) -> Vec<(Words, &'static str)> {
    let (tags, end) = tags(reading);
    let has_number = reading.tokens.iter().any(|it| it.number().is_some());
    let is_in_hedge = |at: usize| {
        tags.iter()
            .any(|it| it.0 == Tag::Hedge && it.1.contains(&at))
    };
    let mut found = Vec::new();
    for list in data()
        .subjective
        .iter()
        .filter(|it| !(it.measured && has_number))
    {
        for (_, mut at) in list.phrases.0.scan(&reading.tokens) {
            let last = &reading.tokens[at.end - 1];
            at.end -= usize::from(last.is(",") || last.key == "and");
            if at.start < end && !is_in_hedge(at.start) && !reading.tokens[at.start].is_code() {
                found.push((Words::at(reading, at), list.instead.as_str()));
            }
        }
    }
    found.sort_by_key(|(words, _)| words.tokens.start);
    found.dedup_by(|(later, _), (kept, _)| later.tokens.start < kept.tokens.end);
    found
}

/// "Should", "prefer" and the like, each with the firm words for it.
fn soft(reading: &Reading) -> Vec<(Range<usize>, String)> {
    let (tags, _) = tags(reading);
    // "To avoid leaks" advises nothing.
    let has_force = |at: &Range<usize>| {
        tags.iter()
            .any(|it| it.0.force().is_some() && at.contains(&(it.1.end - 1)))
    };
    let mut found = Vec::new();
    for (list, firm) in &data().firmer {
        let soft = list.0.scan(&reading.tokens).into_iter().map(|(_, at)| at);
        found.extend(soft.filter(has_force).map(|at| (at, firm.clone())));
    }
    found
}

pub(super) fn rate(Rule { reading, verdict }: &Rule<'_>) -> Rating {
    let is_compiled = matches!(verdict, Verdict::Compiled { .. });
    let orders = reading.frames.iter();
    let orders: Vec<_> = orders
        .filter(|it| matches!(it.force, Force::Forbid | Force::Require) && !it.is_label)
        .collect();
    let hedges = hedges(reading);
    // A check is the one meaning that such words have.
    let vague = if is_compiled {
        Vec::new()
    } else {
        subjective(reading)
    };
    let firm = match () {
        _ if !hedges.is_empty() => 0,
        _ if orders.iter().any(|it| it.firm) => 3,
        _ if !soft(reading).is_empty() => 1,
        _ => 2,
    };
    let checkable = match verdict {
        Verdict::Compiled { .. } => 2,
        Verdict::NearMiss(_) => 1,
        _ => 0,
    };
    let names_code = 2 * u8::from(checkable > 0 || reading.tokens.iter().any(Token::is_code));
    let unambiguous = [3, 1].get(vague.len()).copied().unwrap_or(0);
    let mut rating = Rating {
        file: reading.source.file.clone(),
        line: reading.source.line,
        end_line: reading.source.end_line,
        text: reading.source.text.clone(),
        score: names_code + firm + checkable + unambiguous,
        names_code,
        firm,
        checkable,
        unambiguous,
        problems: Vec::new(),
        rewrite: None,
    };
    if rating.score < PASS_MARK {
        rating.problems = problems(&rating, &hedges, &vague);
        rating.rewrite = Some(match verdict {
            Verdict::NearMiss(crate::NearMiss {
                rewrite: Some(tried),
                ..
            }) => tried.text.clone(),
            _ => rewrite(reading, &hedges, &vague, names_code > 0),
        });
    }
    rating
}

fn problems(rating: &Rating, hedges: &[Words], vague: &[(Words, &str)]) -> Vec<String> {
    let hedges = hedges
        .iter()
        .map(|it| format!("\"{}\" makes it optional", it.text));
    let vague = vague
        .iter()
        .map(|(it, _)| format!("\"{}\" is a matter of taste", it.text));
    let others = [
        (rating.firm == 1, "it advises, and does not order"),
        (rating.names_code == 0, "it names no code"),
        (rating.checkable < 2, "no check can tell whether it is kept"),
    ];
    let others = others
        .into_iter()
        .filter(|it| it.0)
        .map(|it| it.1.to_owned());
    hedges.chain(vague).chain(others).collect()
}

/// The author's sentence without its hedges, worded firmly, with gaps for what is left to taste.
fn rewrite(reading: &Reading, hedges: &[Words], vague: &[(Words, &str)], has_code: bool) -> String {
    let Reading { text, tokens, .. } = reading;
    let mut edits = soft(reading);
    if edits.iter().any(|(at, _)| tokens[at.start].key == "prefer") {
        let over = tokens.iter().position(|it| it.text == "over");
        edits.extend(over.map(|at| (at..at + 1, "instead of".to_owned())));
    }
    for Words { tokens: at, text } in hedges {
        let is_needed = tokens[..at.start].last().is_some_and(|it| it.key == "only");
        let gap = is_needed.then(|| format!("<{text}: the exact condition>"));
        edits.push((at.clone(), gap.unwrap_or_default()));
    }
    for (words, instead) in vague {
        edits.push((words.tokens.clone(), format!("<{}: {instead}>", words.text)));
    }
    edits.sort_by_key(|(at, _)| (at.start, Reverse(at.end)));
    let (mut out, mut done) = (String::new(), 0);
    for (at, new) in edits {
        let span = bytes(tokens, &at);
        let Some(before) = text.get(done..span.start) else {
            continue;
        };
        out += if new.is_empty() {
            before.trim_end_matches([' ', ','])
        } else {
            before
        };
        out += &new;
        done = span.end;
    }
    out += &text[done..];
    let out = out.replace(" ()", "");
    let mut letters = out.trim_matches([' ', ',', '.']).chars();
    let first: String = letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .collect();
    // Beside a real change, the same gap in every rewrite would be noise.
    let gap = if has_code || done > 0 {
        ""
    } else {
        " <name the code or the path>"
    };
    format!("{first}{}{gap}.", letters.as_str())
}

impl Rating {
    pub(super) fn fault(&self) -> Option<Fault> {
        let rewrite = self.rewrite.as_ref()?;
        let detail = format!("{} of 10: {}", self.score, self.problems.join("; "));
        Some(Fault {
            end_line: self.end_line,
            action: Some(format!("Rewrite it as: {rewrite}")),
            ..Fault::new("weak-rule", &self.file, self.line, &self.text, detail)
        })
    }
}
