//! Reads a limit from its parts, in any order: a number, a unit, a bound and a subject.

mod drafts;

use std::ops::Range;

use holdto_engine::checkset::Severity;

use super::clause::{Clause, Reading, tags_by_token};
use crate::frames::{Force, Frame};
use crate::rulesets::{Bound, SubjectPhrase, Tag, Unit, rulesets};
use crate::tokens::{Kind, Token};
use drafts::{size, width};

/// Where several units stand by one number, the first of these is meant: "100 characters a line".
const UNITS: [Unit; 7] = [
    Unit::Complexity,
    Unit::Nesting,
    Unit::Parameters,
    Unit::Width,
    Unit::Characters,
    Unit::CodeLines,
    Unit::Lines,
];

const USUAL_WIDTHS: [u32; 9] = [79, 80, 88, 90, 100, 110, 120, 140, 160];

pub fn read(clause: &Clause<'_>) -> Vec<Reading> {
    let numbers: Vec<_> = (clause.own..clause.tokens.len())
        .filter(|&at| clause.tokens[at].number().is_some())
        .collect();
    // Of a range such as "3-4" or "20 to 30", the upper end is the limit.
    let is_lower_end = |at: usize| {
        numbers.contains(&(at + 1))
            || (numbers.contains(&(at + 2))
                && ["to", "or", "—"].contains(&clause.tokens[at + 1].key.as_str()))
    };
    let stated = numbers
        .iter()
        .filter(|&&at| !is_lower_end(at))
        .flat_map(|&at| around(clause, at).unwrap_or_default());
    stated
        .chain((clause.own..clause.tokens.len()).filter_map(|at| setting(clause, at)))
        .collect()
}

/// "If a file passes 300 lines, split it" advises against what its condition says.
pub fn as_condition(frame: &Frame) -> Option<Frame> {
    let lexicon = &rulesets().lexicon;
    let condition = frame
        .adjuncts
        .iter()
        .find(|adjunct| adjunct.iter().any(|token| token.number().is_some()))?;
    let (Tag::Condition, start) = lexicon.tag_at(condition, 0)? else {
        return None;
    };
    let gives_remedy = lexicon
        .bounds
        .scan(&frame.tokens)
        .iter()
        .any(|(bound, _)| **bound == Bound::Remedy);
    gives_remedy.then(|| Frame {
        force: Force::Forbid,
        nominal: true,
        tokens: condition[start..].to_vec(),
        ..Frame::default()
    })
}

/// A formatter's setting, cited as code: `line-length = 100`.
fn setting(clause: &Clause<'_>, at: usize) -> Option<Reading> {
    let (key, value) = clause.tokens[at]
        .text
        .split_once([':', '='])
        .filter(|_| !clause.forbids())?;
    let key = [Token::new(Kind::Code, key.trim_matches([' ', '"']), 0..0)];
    let max = value.trim().parse().ok()?;
    let draft = match rulesets().lexicon.units.longest_at(&key, 0)?.0 {
        Unit::Width => width(max, None, clause, true),
        Unit::Complexity => size(Unit::Complexity, max, None),
        _ => None,
    };
    Some(Reading {
        rank: 20,
        ..Reading::new(draft?, [at])
    })
}

/// A number, with the words that belong to it.
struct Quantity<'a> {
    clause: &'a Clause<'a>,
    /// The number, or both ends of a range.
    number: Range<usize>,
    /// The part of the clause that is about it.
    reach: Range<usize>,
    units: Vec<(Unit, Range<usize>)>,
    bounds: Vec<(Bound, Range<usize>)>,
}

impl<'a> Quantity<'a> {
    fn new(clause: &'a Clause<'a>, at: usize) -> Self {
        let (lexicon, tokens) = (&rulesets().lexicon, &clause.tokens);
        let is_number = |at: &usize| tokens[*at].number().is_some();
        let start = (at.saturating_sub(2)..at).find(is_number).unwrap_or(at);
        // A sentence with several limits gives each the words up to the separator next to its neighbour.
        let from = (0..start)
            .rev()
            .find(is_number)
            .and_then(|other| (other..start).find(|&at| clause.is_separator(at)));
        let to = (at + 1..tokens.len())
            .find(is_number)
            .and_then(|other| (at..other).rev().find(|&at| clause.is_separator(at)));
        let reach = from.unwrap_or(0)..to.unwrap_or(tokens.len());
        let near = |span: &Range<usize>| span.start < clause.own || reach.contains(&span.start);
        let mut units: Vec<_> = lexicon
            .units
            .scan(tokens)
            .into_iter()
            .filter(|(_, span)| near(span))
            .map(|(unit, span)| (*unit, span))
            .collect();
        let is_apart = |span: &Range<usize>| {
            (span.end.min(at).max(clause.own)..span.start.max(at))
                .any(|between| tokens[between].is(","))
        };
        let close: Vec<_> = units
            .iter()
            .filter(|(_, span)| !is_apart(span))
            .map(|(unit, _)| *unit)
            .collect();
        units.retain(|(unit, span)| !is_apart(span) || !close.contains(unit));
        let bounds = lexicon
            .bounds
            .scan(tokens)
            .into_iter()
            .filter(|(_, span)| near(span))
            .map(|(bound, span)| (*bound, span))
            .collect();
        Self {
            clause,
            number: start..at + 1,
            reach,
            units,
            bounds,
        }
    }

    fn is_in(&self, unit: Unit) -> bool {
        self.units.iter().any(|(found, _)| *found == unit)
    }

    /// Only a line has columns, and under "Formatting" nothing else has characters.
    fn is_of_lines(&self) -> bool {
        let Clause {
            tokens,
            setting,
            frame,
            ..
        } = self.clause;
        let is_column = |token: &Token| ["col", "column"].contains(&token.key.as_str());
        let is_layout = |token: &Token| token.key == "format" || token.key == "formatt";
        let is_usual = tokens[self.number.start]
            .number()
            .is_some_and(|it| USUAL_WIDTHS.contains(&it));
        self.is_in(Unit::Lines)
            || is_usual
                && (tokens.get(self.number.end).is_some_and(is_column)
                    || frame
                        .label
                        .iter()
                        .chain(&setting.context.topic)
                        .any(is_layout))
    }

    fn is(&self, bound: Bound) -> bool {
        self.bounds.iter().any(|(found, _)| *found == bound)
    }

    fn has_remedy(&self) -> bool {
        self.is(Bound::Remedy) && !self.clause.forbids()
    }

    /// The largest value allowed, if the words set one.
    fn max(&self, unit: Unit) -> Option<u32> {
        let clause = self.clause;
        let number = clause.tokens[self.number.end - 1].number()?;
        let is_length = unit == Unit::Width
            || unit == Unit::Characters && self.is_of_lines()
            || clause.tokens[..clause.own]
                .iter()
                .any(|token| token.key == "length");
        match (clause.forbids() || self.has_remedy(), unit) {
            (true, _) if self.is(Bound::MoreThan) => Some(number),
            (true, _) if self.is(Bound::AtLeast) => number.checked_sub(1),
            _ if clause.forbids() || self.is(Bound::MoreThan) || self.is(Bound::AtLeast) => None,
            (_, Unit::Parameters | Unit::Nesting) if self.is(Bound::FewerThan) => {
                number.checked_sub(1)
            }
            _ => {
                (self.is(Bound::AtMost) || self.is(Bound::FewerThan) || is_length).then_some(number)
            }
        }
    }

    /// A stated limit blocks, unless it is a range, a target or advice.
    fn severity(&self) -> Severity {
        let Clause { frame, tags, .. } = self.clause;
        let is_rough = |pair: &[Token]| pair[0].key == "about" && pair[1].number().is_some();
        let is_softened = tags.contains(&Some(Tag::Soften))
            || frame.tokens.windows(2).any(is_rough)
            || frame
                .adjuncts
                .iter()
                .any(|adjunct| tags_by_token(adjunct).contains(&Some(Tag::Soften)));
        let advises = frame.advises || self.clause.forbids() && !frame.firm;
        if is_softened || advises || self.has_remedy() || self.number.len() > 1 {
            Severity::Recommendation
        } else {
            Severity::Blocking
        }
    }
}

fn around(clause: &Clause<'_>, at: usize) -> Option<Vec<Reading>> {
    let quantity = Quantity::new(clause, at);
    let unit = UNITS.into_iter().find(|&unit| quantity.is_in(unit))?;
    let max = quantity.max(unit)?;
    let mut used: Vec<_> = quantity
        .number
        .clone()
        .chain(quantity.bounds.iter().flat_map(|(_, span)| span.clone()))
        .collect();
    let mut subjects = rulesets().subjects.find(&clause.tokens, |at| {
        !used.contains(&at) && (at < clause.own || quantity.reach.contains(&at))
    });
    subjects.retain(|phrase| {
        !quantity
            .units
            .iter()
            .any(|(_, span)| span.start <= phrase.tokens.start && phrase.tokens.end <= span.end)
    });
    used.extend(quantity.units.iter().flat_map(|(_, span)| span.clone()));
    let reading = |subject: Option<&SubjectPhrase<'_>>| {
        let mut draft = match unit {
            Unit::Width | Unit::Characters => width(
                max,
                subject,
                clause,
                unit == Unit::Width || quantity.is_of_lines(),
            ),
            _ => size(unit, max, subject),
        }?;
        draft.severity.get_or_insert(quantity.severity());
        let words = used
            .iter()
            .copied()
            .chain(subject.into_iter().flat_map(|phrase| phrase.tokens.clone()));
        Some(Reading {
            rank: 20,
            family: Some("limit"),
            about: &rulesets().lexicon.limit_words,
            ..Reading::new(draft, words)
        })
    };
    let mut readings: Vec<_> = subjects
        .iter()
        .filter_map(|subject| reading(Some(subject)))
        .collect();
    if readings.is_empty()
        && subjects
            .iter()
            .all(|phrase| phrase.subject.commit.is_none())
    {
        readings.extend(reading(None));
    }
    Some(readings)
}
