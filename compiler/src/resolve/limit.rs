//! Reads a limit from its parts, in any order: a number, a unit, a bound and a subject.

use std::ops::Range;

use holdto_engine::checkset::{
    Category, CodeRule, CommitPart, CommitRule, Flag, Limit, Matcher, Measure, Role, Rule, Severity,
};

use super::clause::{Clause, Reading};
use super::draft::code_rule;
use super::matchers::node;
use super::{Draft, Variant};
use crate::frames::{Force, Frame};
use crate::rulesets::{Bound, SubjectPhrase, Tag, Unit, rulesets};
use crate::tokens::{Kind, Token};

/// A "line length" outside this range is something else.
const WIDTHS: Range<u32> = 40..400;
/// Under a heading on commits, a width up to this one with no subject is the first line's.
const WIDEST_SUBJECT: u32 = 100;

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
    rulesets()
        .lexicon
        .units
        .longest_at(&key, 0)
        .filter(|(unit, _)| **unit == Unit::Width)?;
    Some(Reading {
        rank: 20,
        ..Reading::new(width(value.trim().parse().ok()?, None, clause, true)?, [at])
    })
}

fn around(clause: &Clause<'_>, at: usize) -> Option<Vec<Reading>> {
    let rulesets = rulesets();
    let tokens = &clause.tokens;
    let is_number = |at: &usize| tokens[*at].number().is_some();
    let start = (at.saturating_sub(2)..at).find(is_number).unwrap_or(at);
    // A sentence with several limits gives each the words up to the separator next to its neighbour.
    let from = (0..start)
        .rev()
        .find(is_number)
        .and_then(|other| (other..start).find(|&at| clause.is_separator(at)))
        .unwrap_or(0);
    let to = (at + 1..tokens.len())
        .find(is_number)
        .and_then(|other| (at..other).rev().find(|&at| clause.is_separator(at)))
        .unwrap_or(tokens.len());
    let near = |span: &Range<usize>| span.start < clause.own || (from..to).contains(&span.start);
    let mut units: Vec<_> = rulesets
        .lexicon
        .units
        .scan(tokens)
        .into_iter()
        .filter(|(_, span)| near(span))
        .collect();
    let is_apart = |span: &Range<usize>| {
        (span.end.min(at)..span.start.max(at))
            .any(|between| between >= clause.own && clause.tokens[between].is(","))
    };
    let close: Vec<_> = units
        .iter()
        .filter(|(_, span)| !is_apart(span))
        .map(|(unit, _)| **unit)
        .collect();
    units.retain(|(unit, span)| !is_apart(span) || !close.contains(unit));
    let bounds: Vec<_> = rulesets
        .lexicon
        .bounds
        .scan(tokens)
        .into_iter()
        .filter(|(_, span)| near(span))
        .collect();
    let has_unit = |unit: Unit| units.iter().any(|(found, _)| **found == unit);
    let unit = [
        Unit::Complexity,
        Unit::Nesting,
        Unit::Parameters,
        Unit::Width,
        Unit::Characters,
        Unit::CodeLines,
        Unit::Lines,
    ]
    .into_iter()
    .find(|&unit| has_unit(unit))?;
    let has_bound = |bound: Bound| bounds.iter().any(|(found, _)| **found == bound);
    let is_remedy = has_bound(Bound::Remedy) && !clause.forbids();
    let number = tokens[at].number()?;
    let max = match (clause.forbids() || is_remedy, unit) {
        (true, _) if has_bound(Bound::MoreThan) => number,
        (true, _) if has_bound(Bound::AtLeast) => number.checked_sub(1)?,
        _ if clause.forbids() || has_bound(Bound::MoreThan) || has_bound(Bound::AtLeast) => {
            return None;
        }
        (_, Unit::Parameters | Unit::Nesting) if has_bound(Bound::FewerThan) => {
            number.checked_sub(1)?
        }
        _ if has_bound(Bound::AtMost)
            || has_bound(Bound::FewerThan)
            || (unit == Unit::Width)
            || tokens[..clause.own]
                .iter()
                .any(|token| token.key == "length")
            || (unit == Unit::Characters && has_unit(Unit::Lines)) =>
        {
            number
        }
        _ => return None,
    };
    let mut used: Vec<_> = (start..=at)
        .chain(bounds.into_iter().flat_map(|(_, span)| span))
        .collect();
    let mut subjects = rulesets
        .subjects
        .find(tokens, |at| !used.contains(&at) && near(&(at..at)));
    subjects.retain(|phrase| {
        !units
            .iter()
            .any(|(_, span)| span.start <= phrase.tokens.start && phrase.tokens.end <= span.end)
    });
    used.extend(units.iter().flat_map(|(_, span)| span.clone()));
    let soft = is_remedy
        || clause.tags.contains(&Some(Tag::Soften))
        || start < at
        || clause
            .frame
            .adjuncts
            .iter()
            .any(|adjunct| super::clause::tags_by_token(adjunct).contains(&Some(Tag::Soften)));
    let reading = |subject: Option<&SubjectPhrase<'_>>| {
        let mut draft = draft(unit, max, subject, clause, has_unit(Unit::Lines))?;
        draft.severity = Some(
            if soft || (clause.forbids() && !clause.frame.firm) || clause.frame.advises {
                Severity::Recommendation
            } else {
                Severity::Blocking
            },
        );
        let words = used
            .iter()
            .copied()
            .chain(subject.into_iter().flat_map(|phrase| phrase.tokens.clone()));
        Some(Reading {
            rank: 20,
            family: Some("limit"),
            about: &rulesets.lexicon.limit_words,
            ..Reading::new(draft, words)
        })
    };
    let readings: Vec<_> = subjects
        .iter()
        .filter_map(|subject| reading(Some(subject)))
        .collect();
    Some(
        if readings.is_empty()
            && subjects
                .iter()
                .all(|phrase| phrase.subject.commit.is_none())
        {
            reading(None).into_iter().collect()
        } else {
            readings
        },
    )
}

fn draft(
    unit: Unit,
    max: u32,
    phrase: Option<&SubjectPhrase<'_>>,
    clause: &Clause<'_>,
    of_lines: bool,
) -> Option<Draft> {
    let subject = phrase.map(|phrase| phrase.subject);
    let named_function = Matcher {
        is_not: vec![Flag::Anonymous],
        ..node(&[Role::Function], &[])
    };
    let select = subject.and_then(|subject| subject.select.clone());
    let is_function = select
        .as_ref()
        .is_none_or(|select| select.role == [Role::Function])
        && subject.is_none_or(|subject| subject.select.is_some());
    let (measure, select, id, amount) = match unit {
        Unit::Width | Unit::Characters => {
            return width(max, phrase, clause, unit == Unit::Width || of_lines);
        }
        Unit::Lines | Unit::CodeLines => {
            let measure = if unit == Unit::Lines {
                Measure::Lines
            } else {
                Measure::CodeLines
            };
            let subject = subject?;
            let (name, select) = if matches!(subject.id.as_str(), "file" | "module") {
                ("file", node(&[Role::File], &[]))
            } else {
                (subject.id.as_str(), select?)
            };
            let select = if is_function {
                Matcher {
                    is_not: vec![Flag::Anonymous],
                    ..select
                }
            } else {
                select
            };
            (
                measure,
                select,
                format!(
                    "max-{}-lines",
                    if name == "method" { "function" } else { name }
                ),
                if unit == Unit::Lines {
                    "lines"
                } else {
                    "lines of code"
                },
            )
        }
        _ if !is_function => return None,
        Unit::Parameters => (
            Measure::Parameters,
            Matcher {
                is_not: vec![Flag::Anonymous, Flag::Override],
                ..select.unwrap_or(named_function)
            },
            "max-parameters".to_owned(),
            "parameters",
        ),
        Unit::Nesting => (
            Measure::Nesting,
            node(&[Role::Function], &[]),
            "max-nesting".to_owned(),
            "levels of nesting",
        ),
        Unit::Complexity => (
            Measure::Complexity,
            node(&[Role::Function], &[]),
            "max-complexity".to_owned(),
            "paths (cyclomatic complexity)",
        ),
    };
    let rule = CodeRule {
        select: phrase.map_or(select.clone(), |phrase| phrase.narrow(select)),
        limit: Some(Limit { measure, max }),
        ..CodeRule::default()
    };
    let action = match measure {
        Measure::Parameters => "Group the parameters, or split the function.",
        Measure::Nesting => "Return early, or move the inner part to a function.",
        _ => "Split it into smaller parts.",
    };
    let title = format!(
        "At most {max} {amount} in {}",
        phrase.map_or("functions".to_owned(), SubjectPhrase::title)
    );
    (max > 0).then(|| Draft {
        id,
        title,
        action: action.to_owned(),
        category: Some(Category::Design),
        variants: vec![Variant::new(code_rule(rule), &["source"])],
        ..Draft::default()
    })
}

fn width(
    max: u32,
    phrase: Option<&SubjectPhrase<'_>>,
    clause: &Clause<'_>,
    of_lines: bool,
) -> Option<Draft> {
    let subject = phrase.map(|phrase| phrase.subject);
    if !WIDTHS.contains(&max) || subject.is_some_and(|subject| subject.commit.is_none()) {
        return None;
    }
    if clause.about_commits() {
        let part = subject
            .and_then(|subject| subject.commit)
            .or((max <= WIDEST_SUBJECT).then_some(if of_lines {
                CommitPart::Message
            } else {
                CommitPart::Subject
            }))?;
        let (name, title) = if matches!(part, CommitPart::Body | CommitPart::Message) {
            ("body", "each line of a commit message")
        } else {
            ("subject", "a commit's subject")
        };
        let rule = Rule::Commit(CommitRule {
            part,
            max_width: Some(max),
            ..CommitRule::default()
        });
        return Some(Draft {
            id: format!("max-commit-{name}-width"),
            title: format!("At most {max} characters in {title}"),
            action: "Shorten it.".to_owned(),
            variants: vec![Variant::anywhere(rule)],
            ..Draft::default()
        });
    }
    // A line that holds a link cannot be wrapped.
    let select = Matcher {
        not: vec![Matcher {
            matches: Some("https?://".to_owned()),
            ..Matcher::default()
        }],
        ..node(&[Role::Line], &[])
    };
    let rule = code_rule(CodeRule {
        select,
        limit: Some(Limit {
            measure: Measure::Width,
            max,
        }),
        ..CodeRule::default()
    });
    let variants = vec![
        Variant::new(rule.clone(), &["source"]),
        Variant {
            explicit: true,
            ..Variant::new(rule, &["markdown"])
        },
    ];
    (of_lines && subject.is_none()).then(|| Draft {
        id: "max-line-width".to_owned(),
        title: format!("At most {max} characters in a line"),
        action: "Wrap the line.".to_owned(),
        layout: true,
        local: true,
        variants,
        ..Draft::default()
    })
}
