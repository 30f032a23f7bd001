//! The checks that a limit becomes.

use std::ops::Range;

use holdto_engine::checkset::{
    Category, CodeRule, CommitPart, CommitRule, Flag, Limit, Matcher, Measure, Role, Rule, Severity,
};

use crate::resolve::clause::Clause;
use crate::resolve::draft::code_rule;
use crate::resolve::matchers::node;
use crate::resolve::{Draft, Variant};
use crate::rulesets::rulesets;
use crate::rulesets::{Subject, SubjectPhrase, Unit};

/// A "line length" outside this range is something else.
const WIDTHS: Range<u32> = 40..400;
/// Under a heading on commits, a width up to this one with no subject is the first line's.
const WIDEST_SUBJECT: u32 = 100;

/// A line that holds a link cannot be wrapped, nor can one that tells its linter so.
const UNWRAPPABLE: &str = "https?://|# (noqa|type: ignore)|// ?nolint|disable.*(max-len|line-too-long|line_length|LineLength)";
/// No formatter breaks a string, so one with a line to itself is as short as it gets.
const ONE_STRING: &str = r#"^\s*(\w*=)?[a-z]?("([^"\\]|\\.)*"|'([^'\\]|\\.)*'|`[^`]*`)[,;)\s+]*$"#;
/// Nor does it break a comment, a template, a long string or the title of a test.
const LEFT_LONG: &str =
    r#"(^|\s)(#|//|/\*)|^\s*(\*|"""|(it|test|describe)\()|`|"[^",]{40,}"|'[^',]{40,}'"#;
/// What tells a linter that a function is meant to be as large as it is.
const WAIVER: &str = r"noqa|nolint|(eslint|rubocop|swiftlint|pylint).{1,2}disable|biome-ignore|clippy::(too_many|cognitive)";
/// In Markdown: a heading, a table's row, a tag.
const ONE_ROW: &str = r"^\s*[#|<]";

/// A limit on lines, parameters, nesting or complexity.
pub fn size(unit: Unit, max: u32, phrase: Option<&SubjectPhrase<'_>>) -> Option<Draft> {
    const SPLIT: &str = "Split it into smaller parts.";
    let (measure, name, amount, action) = match unit {
        Unit::Lines => (Measure::Lines, "lines", "lines", SPLIT),
        Unit::CodeLines => (Measure::CodeLines, "lines", "lines of code", SPLIT),
        Unit::Parameters => (
            Measure::Parameters,
            "parameters",
            "parameters",
            "Group the parameters, or split the function.",
        ),
        Unit::Nesting => (
            Measure::Nesting,
            "nesting",
            "levels of nesting",
            "Return early, or move the inner part to a function.",
        ),
        Unit::Complexity => (
            Measure::Complexity,
            "complexity",
            "paths (cyclomatic complexity)",
            SPLIT,
        ),
        Unit::Width | Unit::Characters => return None,
    };
    let (owner, select) = measured(measure, phrase.map(|phrase| phrase.subject))?;
    let rule = CodeRule {
        select: phrase.map_or(select.clone(), |phrase| phrase.narrow(select)),
        limit: Some(Limit { measure, max }),
        ..CodeRule::default()
    };
    (max > 0).then(|| Draft {
        id: if name == "lines" {
            format!("max-{owner}-lines")
        } else {
            format!("max-{name}")
        },
        title: format!(
            "At most {max} {amount} in {}",
            phrase.map_or("functions".to_owned(), SubjectPhrase::title)
        ),
        action: action.to_owned(),
        category: Some(Category::Design),
        variants: vec![Variant::new(code_rule(rule), &["source"])],
        ..Draft::default()
    })
}

/// What is measured, by name and as a matcher. All but a length is a function's.
fn measured(measure: Measure, subject: Option<&Subject>) -> Option<(&str, Matcher)> {
    let is_length = matches!(measure, Measure::Lines | Measure::CodeLines);
    let (name, mut select) = match subject {
        Some(subject) if is_length && matches!(subject.id.as_str(), "file" | "module") => {
            ("file", node(&[Role::File], &[]))
        }
        Some(subject) => (
            if subject.id == "method" {
                "function"
            } else {
                &subject.id
            },
            subject.select.clone()?,
        ),
        None if is_length => return None,
        None => ("function", node(&[Role::Function], &[])),
    };
    if select.role == [Role::Function] {
        let waiver = Matcher {
            regex: Some(WAIVER.to_owned()),
            ..Matcher::default()
        };
        select.not.push(Matcher {
            preceded_by: Some(Box::new(waiver)),
            ..Matcher::default()
        });
    }
    // A callback's length and parameters, like an override's parameters, are not its author's choice.
    match measure {
        _ if select.role != [Role::Function] => return is_length.then_some((name, select)),
        Measure::Parameters => select.is_not = vec![Flag::Anonymous, Flag::Override],
        Measure::Lines | Measure::CodeLines => select.is_not = vec![Flag::Anonymous],
        _ => {}
    }
    Some((name, select))
}

/// A limit on the characters in a line of code or of a commit message.
pub fn width(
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
    let limited = |spared: &str, within: Vec<Matcher>| {
        let by_text = Matcher {
            matches: Some(format!("{UNWRAPPABLE}|{spared}")),
            ..Matcher::default()
        };
        code_rule(CodeRule {
            select: Matcher {
                not: [by_text].into_iter().chain(within).collect(),
                ..node(&[Role::Line], &[])
            },
            limit: Some(Limit {
                measure: Measure::Width,
                max,
            }),
            ..CodeRule::default()
        })
    };
    let in_long_string = Matcher {
        inside: vec![node(&[Role::String], &[])],
        ..Matcher::default()
    };
    let mut within = vec![in_long_string];
    let words = clause.setting.frames.iter().map(|frame| &frame.tokens);
    let formatters = &rulesets().lexicon.formatters;
    let is_formatters = words
        .chain([&clause.setting.context.topic])
        .any(|tokens| !formatters.scan(tokens).is_empty());
    if is_formatters {
        within.push(Matcher {
            inside: vec![node(&[Role::Comment], &[])],
            ..Matcher::default()
        });
        within.push(Matcher {
            matches: Some(LEFT_LONG.to_owned()),
            ..Matcher::default()
        });
    }
    let variants = vec![
        Variant::new(limited(ONE_STRING, within), &["source"]),
        Variant {
            explicit: true,
            ..Variant::new(limited(ONE_ROW, Vec::new()), &["markdown"])
        },
    ];
    (of_lines && subject.is_none()).then(|| Draft {
        id: "max-line-width".to_owned(),
        title: format!("At most {max} characters in a line"),
        action: "Wrap the line.".to_owned(),
        severity: is_formatters.then_some(Severity::Recommendation),
        layout: true,
        local: true,
        variants,
        ..Draft::default()
    })
}
