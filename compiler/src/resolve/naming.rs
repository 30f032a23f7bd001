//! Reads which names are spelled in which style: "`snake_case` for functions", "Files: kebab-case".

use std::ops::Range;

use holdto_engine::checkset::{Case, CodeRule, Matcher, PathPart, PathRule, Rule};

use super::clause::{Clause, Reading};
use super::draft::code_rule;
use super::{Draft, Variant};
use crate::rulesets::{SubjectPhrase, rulesets};
use crate::shape;
use crate::tokens::{Kind, Token};

/// Styles that are named side by side, as in "camelCase or PascalCase".
struct Styles {
    cases: Vec<Case>,
    span: Range<usize>,
    /// From a style that is written as a file name: `snake_case.rs`.
    extensions: Vec<String>,
    /// A style that is written with its affixes, such as `_camelCase`, and a regular expression for it.
    affixed: Option<(String, String)>,
}

impl Styles {
    fn label(&self) -> String {
        let names: Vec<_> = self.cases.iter().map(|case| case.label()).collect();
        (self.affixed.as_ref()).map_or_else(|| names.join(" or "), |(written, _)| written.clone())
    }
}

pub fn read(clause: &Clause<'_>) -> Vec<Reading> {
    let styles = styles(clause);
    let Some(first) = styles
        .first()
        .filter(|_| !clause.forbids() && !clause.frame.is_label)
    else {
        return Vec::new();
    };
    let mut subjects = rulesets().subjects.find(&clause.tokens, |at| {
        styles.iter().all(|styles| !styles.span.contains(&at))
    });
    // In "component files", the first noun only says which files.
    let starts: Vec<_> = subjects.iter().map(|phrase| phrase.tokens.start).collect();
    subjects
        .retain(|phrase| !starts.contains(&phrase.tokens.end) || phrase.tokens.end == clause.own);
    // In "Enums: upper-case members", the members are not those of every class.
    let mut words = clause.frame.label.iter().chain(&clause.tokens);
    if words.any(|token| token.key == "enum") {
        subjects.retain(|phrase| {
            phrase.subject.id != "property" || clause.tokens[phrase.tokens.end - 1].key != "member"
        });
    }
    // The members of an enum are no properties.
    if clause.tokens[..first.span.start]
        .iter()
        .any(|token| token.key == "enum")
    {
        subjects.retain(|phrase| phrase.subject.id != "property");
    }
    let subject_leads = subjects
        .iter()
        .any(|phrase| (clause.own..first.span.start).contains(&phrase.tokens.start))
        || subjects
            .iter()
            .all(|phrase| phrase.tokens.start < clause.own);
    let about_pages = clause.tokens.iter().any(|token| {
        ["doc", "documentation", "markdown", "doc/", "docs/"].contains(&token.key.as_str())
    });
    let mut readings = Vec::new();
    for phrase in &subjects {
        let next = styles
            .iter()
            .find(|styles| styles.span.start >= phrase.tokens.end);
        let styles = if subject_leads || phrase.tokens.start < clause.own {
            next
        } else {
            styles
                .iter()
                .rev()
                .find(|styles| styles.span.end <= phrase.tokens.start)
        };
        // Code between the two is a style that is not known: `kConstant`.
        let gap = |styles: &&Styles| {
            phrase.tokens.end.min(styles.span.end)..phrase.tokens.start.max(styles.span.start)
        };
        let styles = styles.filter(|styles| {
            !clause.tokens[gap(styles)]
                .iter()
                .any(|token| token.is_code() && token.key.contains("cas"))
        });
        let Some(styles) = styles else { continue };
        for draft in drafts(phrase, styles, about_pages, clause) {
            let reading = Reading::new(draft, phrase.tokens.clone().chain(styles.span.clone()));
            readings.push(Reading {
                rank: 8,
                family: Some("naming"),
                about: &rulesets().lexicon.naming_words,
                ..reading
            });
        }
    }
    readings
}

fn styles(clause: &Clause<'_>) -> Vec<Styles> {
    let mut found: Vec<Styles> = Vec::new();
    let has_own =
        (clause.own..clause.tokens.len()).any(|at| style_at(&clause.tokens, at).is_some());
    let mut at = if has_own { clause.own } else { 0 };
    while at < clause.tokens.len() {
        let Some(next) = style_at(&clause.tokens, at) else {
            at += 1;
            continue;
        };
        at = next.span.end;
        let is_choice = |last: &Styles| {
            last.affixed.is_none()
                && next.affixed.is_none()
                && clause.tokens[last.span.end..next.span.start]
                    .iter()
                    .all(|token| token.key == "or" || token.is("/"))
        };
        match found.last_mut().filter(|last| is_choice(last)) {
            Some(last) => {
                last.cases.extend(next.cases);
                last.span.end = at;
            }
            None => found.push(next),
        }
    }
    found
}

fn style_at(tokens: &[Token], at: usize) -> Option<Styles> {
    let cases = &rulesets().lexicon.cases;
    let token = &tokens[at];
    let (name, extension) = token.text.split_once('.').unwrap_or((&token.text, ""));
    if let Some(styles) = affixed(token, at) {
        return Some(styles);
    }
    let (case, end) = match cases.longest_at(tokens, at) {
        Some((case, end)) => (*case, end),
        None if token.is_code() => {
            let words: Vec<_> = name
                .split(['_', '-', ' '])
                .map(|word| Token::new(Kind::Word, word, 0..0))
                .collect();
            (
                *cases
                    .longest_at(&words, 0)
                    .filter(|&(_, end)| end == words.len())?
                    .0,
                at + 1,
            )
        }
        None => return None,
    };
    // A style's name is spelled in that style: `CamelCase`, `SNAKE_CASE`.
    let case = match case {
        // Beside "PascalCase", the capital only opens the sentence.
        Case::Camel
            if name.starts_with("CamelC") && tokens.iter().all(|it| it.text != "PascalCase") =>
        {
            Case::Pascal
        }
        Case::Snake if name == "SNAKE_CASE" => Case::ScreamingSnake,
        Case::Snake if name == "Snake_Case" => return None,
        other => other,
    };
    Some(Styles {
        cases: vec![case],
        span: at..end,
        affixed: None,
        extensions: (!extension.is_empty())
            .then(|| format!("*.{extension}"))
            .into_iter()
            .collect(),
    })
}

/// `_camelCase`, `m_camelCase`, `kPascalCase`, `snake_case_`.
fn affixed(token: &Token, at: usize) -> Option<Styles> {
    if !token.is_code() {
        return None;
    }
    let stem = token.text.strip_suffix('_').unwrap_or(&token.text);
    let prefix = ["_", "m_", "s_", "g_", "t_", "k", "I", ""]
        .into_iter()
        .find(|prefix| {
            stem.starts_with(prefix)
                && (prefix.len() != 1
                    || *prefix == "_"
                    || stem[1..].starts_with(char::is_uppercase))
        })?;
    let suffix = &token.text[stem.len()..];
    let word = [Token::new(Kind::Word, &stem[prefix.len()..], 0..0)];
    let (&case, _) = rulesets()
        .lexicon
        .cases
        .longest_at(&word, 0)
        .filter(|_| !(prefix.is_empty() && suffix.is_empty()))?;
    let body = match case {
        Case::Snake | Case::Lower => "[a-z][a-z0-9_]*",
        Case::Camel if word[0].text.starts_with('c') => "[a-z][A-Za-z0-9]*",
        Case::Camel | Case::Pascal => "[A-Z][A-Za-z0-9]*",
        Case::ScreamingSnake => "[A-Z][A-Z0-9_]*",
        Case::Kebab => return None,
    };
    Some(Styles {
        cases: vec![case],
        span: at..at + 1,
        extensions: Vec::new(),
        affixed: Some((token.text.clone(), format!("^{prefix}{body}{suffix}$"))),
    })
}

/// "Components: PascalCase (`UserCard.tsx`)" is about their files, as its example shows.
fn drafts(
    phrase: &SubjectPhrase<'_>,
    styles: &Styles,
    about_pages: bool,
    clause: &Clause<'_>,
) -> Vec<Draft> {
    let own = draft(phrase, styles, about_pages);
    let is_file = |token: &Token| token.is_code() && shape::is_one_file(&token.text);
    let mut examples = clause
        .frame
        .examples
        .iter()
        .filter(|token| token.is_code())
        .peekable();
    let shows_files = examples.peek().is_some() && examples.all(is_file);
    if !shows_files || phrase.subject.path.is_some() || phrase.subject.id == "module" {
        return own.into_iter().collect();
    }
    let places = &rulesets().places;
    let place = (places
        .phrases
        .longest_at(&clause.tokens, phrase.tokens.start))
    .map(|(&index, _)| &places.all[index])
    .filter(|place| !place.paths.is_empty());
    let of_files = place.map(|place| {
        let rule = Rule::FilePath(PathRule {
            part: PathPart::Stem,
            case: styles.cases.clone(),
            ..PathRule::default()
        });
        let style = styles.label();
        Draft {
            id: "file-names".to_owned(),
            title: format!("Names of files in {} are {style}", place.title),
            action: format!("Rename it in {style}."),
            layout: true,
            variants: vec![Variant {
                paths: place.paths.clone(),
                except: named_otherwise(&styles.cases),
                ..Variant::anywhere(rule)
            }],
            ..Draft::default()
        }
    });
    // A component is named as its file is.
    let own = own.filter(|_| of_files.is_some() && styles.cases == [Case::Pascal]);
    own.into_iter().chain(of_files).collect()
}

fn draft(phrase: &SubjectPhrase<'_>, styles: &Styles, about_pages: bool) -> Option<Draft> {
    let subject = phrase.subject;
    let variants = match subject.path {
        Some(_) if styles.affixed.is_some() => return None,
        Some(part) if phrase.modifiers.is_empty() => {
            let rule = Rule::FilePath(PathRule {
                part,
                case: styles.cases.clone(),
                ..PathRule::default()
            });
            let pages = Variant::new(rule.clone(), &["markdown"]);
            let code = Variant {
                paths: styles.extensions.clone(),
                except: named_otherwise(&styles.cases),
                ..Variant::new(rule, &["source"])
            };
            vec![if about_pages { pages } else { code }]
        }
        // No language spells its names with hyphens, and "lowercase" mostly means the first letter.
        _ if styles.cases.contains(&Case::Kebab)
            || !styles.extensions.is_empty()
            || styles.cases == [Case::ScreamingSnake] && subject.id == "enum"
            || styles.cases.contains(&Case::Lower) && subject.id != "module" =>
        {
            return None;
        }
        _ => identifier_variants(phrase, styles),
    };
    let (title, style) = (phrase.title(), styles.label());
    let id = format!(
        "{}-names",
        shape::slug(
            &phrase
                .modifiers
                .iter()
                .map(|modifier| modifier.title.as_str())
                .chain([subject.id.as_str()])
                .collect::<Vec<_>>()
                .join(" ")
        )
    );
    let draft = Draft {
        id,
        title: format!("Names of {title} are {style}"),
        action: format!("Rename it in {style}."),
        layout: true,
        local: !about_pages,
        variants,
        ..Draft::default()
    };
    (!draft.variants.is_empty()).then_some(draft)
}

/// Files whose names a tool chooses. Beside components, so are those of tests, hooks and copied kits.
fn named_otherwise(cases: &[Case]) -> Vec<String> {
    let beside_components = [
        "*.{test,spec,stories}.*",
        "**/hooks/**",
        "**/components/**/ui/**",
    ];
    let spared = beside_components.iter().filter(|_| cases == [Case::Pascal]);
    spared
        .chain(&["*.{gen,generated}.*", "**/{vendor,third_party}/**"])
        .map(|&glob| glob.to_owned())
        .collect()
}

fn identifier_variants(phrase: &SubjectPhrase<'_>, styles: &Styles) -> Vec<Variant> {
    let cases = &styles.cases;
    let follows_function_habit = ["function", "method", "variable", "parameter", "property"]
        .contains(&phrase.subject.id.as_str())
        && phrase.modifiers.is_empty();
    let goes_against_habit = |language: &String| {
        let family = rulesets()
            .places
            .families
            .iter()
            .find(|family| family.languages.contains(language));
        follows_function_habit
            && family
                .is_some_and(|family| !family.function_case.iter().any(|case| cases.contains(case)))
    };
    let mut variants = Vec::new();
    for naming in &phrase.subject.naming {
        let mut case = cases.to_vec();
        case.extend(
            naming
                .tolerate
                .iter()
                .filter(|other| !cases.contains(other)),
        );
        let require = match &styles.affixed {
            Some((_, regex)) => Matcher {
                name_regex: Some(regex.clone()),
                ..Matcher::default()
            },
            None => Matcher {
                case,
                ..Matcher::default()
            },
        };
        let rule = code_rule(CodeRule {
            select: phrase.narrow(naming.select.clone()),
            require: Some(require),
            ..CodeRule::default()
        });
        let (unusual, usual): (Vec<_>, Vec<_>) = naming
            .languages
            .iter()
            .cloned()
            .partition(goes_against_habit);
        for (languages, explicit) in [(usual, false), (unusual, true)]
            .into_iter()
            .filter(|(languages, _)| !languages.is_empty())
        {
            variants.push(Variant {
                explicit,
                ..Variant::new(rule.clone(), &languages)
            });
        }
    }
    variants
}
