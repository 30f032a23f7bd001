//! Where a rule could match. `None` stands for anywhere.

use super::{Clue, Survey};
use crate::checkset::{Field, Flag, Matcher, Role, Rule};
use crate::matching::{Pattern, Sign};
use crate::span::Span;

/// Flags that other statements have a say in.
const FROM_ELSEWHERE: &[Flag] = &[
    Flag::Unused,
    Flag::Reassigned,
    Flag::UsedAsType,
    Flag::Documented,
];

impl Survey<'_> {
    pub(super) fn clues(&self, rule: &Rule) -> Option<Vec<Clue>> {
        let (Rule::Grep(code) | Rule::Ast(code)) = rule else {
            return None;
        };
        if !code.order.is_empty() || rule.anywhere(&looks_elsewhere) {
            return None;
        }
        let mut clues = match code.limit {
            Some(limit) if code.select.role == [Role::Function] && code.require.is_none() => {
                self.over_limit(limit, self.file.whole(), 0)
            }
            None if self.is_python()
                && code.select.role == [Role::Class]
                && [&code.select]
                    .into_iter()
                    .chain(&code.require)
                    .all(reads_a_header) =>
            {
                self.class_outlines()
            }
            limit => {
                let looks_within = limit.is_some() || rule.anywhere(&looks_within);
                self.candidates(&code.select, looks_within)?
            }
        };
        if !clues.is_empty() {
            for matcher in [&code.select].into_iter().chain(&code.require) {
                self.add_imports(matcher, &mut clues);
            }
        }
        Some(clues)
    }

    /// The header of each class, and its last line, so that its node still ends where it does.
    fn class_outlines(&self) -> Vec<Clue> {
        let keywords = self.file.words_in_code("class");
        let ends = keywords.flat_map(|it| [it.start, self.outline.last_line(it.start)]);
        let clue = |offset| Clue {
            offset,
            needs_bodies: false,
        };
        ends.map(clue).collect()
    }

    /// Adds the imports through which any node could have one of a matcher's names.
    fn add_imports(&self, matcher: &Matcher, clues: &mut Vec<Clue>) {
        for name in matcher.name.iter().filter(|name| !name.starts_with("*.")) {
            clues.extend(self.imports_of(name).map(|import| Clue {
                offset: import.start,
                needs_bodies: false,
            }));
        }
        for part in matcher.parts() {
            self.add_imports(part, clues);
        }
    }

    fn candidates(&self, matcher: &Matcher, looks_within: bool) -> Option<Vec<Clue>> {
        let mut clues = Vec::new();
        let mut add = |places: Vec<Span>, needs_bodies: bool| {
            clues.extend(places.iter().map(|place| Clue {
                offset: place.start,
                needs_bodies,
            }));
        };
        if !matcher.role.is_empty() {
            for &role in &matcher.role {
                let needs_bodies = !self.keeps_to_a_header(role, looks_within);
                add(self.places(role, matcher)?, needs_bodies);
            }
        } else if !matcher.code.is_empty() && !looks_within {
            for code in &matcher.code {
                add(self.code(code)?, true);
            }
        } else if matcher.yields_by_any() {
            for alternative in &matcher.any {
                clues.extend(self.candidates(alternative, looks_within)?);
            }
        } else {
            return None;
        }
        Some(clues)
    }

    /// Whether the bodies of its statement are nothing to a node. Rust's expressions have some.
    fn keeps_to_a_header(&self, role: Role, looks_within: bool) -> bool {
        match role {
            Role::Decorator | Role::Parameter | Role::Import | Role::ImportItem => true,
            _ => role.is_named_by_path() && (self.is_python() || !looks_within),
        }
    }

    fn places(&self, role: Role, matcher: &Matcher) -> Option<Vec<Span>> {
        if matches!(role, Role::Import | Role::ImportItem) {
            return Some(self.matching_imports(matcher));
        }
        // Neither language has markup.
        if role == Role::Element {
            return Some(Vec::new());
        }
        let by_name = || {
            let is_named = !matcher.name.is_empty() && role.is_named_from_source();
            let places = matcher.name.iter().map(|name| self.named(role, name));
            Some(
                is_named
                    .then(|| places.collect::<Option<Vec<_>>>())??
                    .concat(),
            )
        };
        let by_sign = || self.code(Sign::of(self.file.language_name(), role, matcher)?.code);
        let by_signature =
            || (role == Role::Parameter && self.is_python()).then(|| self.signatures(matcher));
        by_name().or_else(by_sign).or_else(by_signature)
    }

    fn matching_imports(&self, matcher: &Matcher) -> Vec<Span> {
        let mut imports = match &matcher.name[..] {
            [] => self.imports().to_vec(),
            names => names.iter().flat_map(|it| self.imports_of(it)).collect(),
        };
        let has = |import: &Span, mark: char| import.of(self.file.text).contains(mark);
        if matcher.is.contains(&Flag::Wildcard) {
            imports.retain(|import| has(import, '*'));
        }
        if matcher.is.contains(&Flag::Relative) && self.is_python() {
            imports.retain(|&import| {
                let mut tokens = self.file.lexed().code_tokens(import);
                let module = tokens.find(|token| token.is("from")).and(tokens.next());
                module.is_some_and(|token| token.text.starts_with('.'))
            });
        }
        imports
    }

    /// Where Python has parameters, less the signatures that lack a default which a matcher asks for.
    fn signatures(&self, matcher: &Matcher) -> Vec<Span> {
        let lexed = self.file.lexed();
        let default = matcher
            .child
            .iter()
            .find(|it| it.field == Some(Field::Value));
        let may_do = |keyword: &Span| {
            let Some(default) = default else { return true };
            let Some(parameters) = self.parameters_after(*keyword) else {
                return true;
            };
            // The bytes rule out most signatures sooner than their tokens would.
            let defaults = parameters.of(lexed.text).split_once('=');
            let may_have = |rest: &str| !has_brackets(default) || rest.contains(['(', '[', '{']);
            if !defaults.is_some_and(|(_, rest)| may_have(rest)) {
                return false;
            }
            let mut is_in_default = false;
            lexed.code_tokens(parameters).any(|token| {
                is_in_default = token.is("=") || is_in_default && !token.is(",");
                is_in_default && (token.opens() || !has_brackets(default))
            })
        };
        let keywords = ["def", "lambda"].map(|keyword| self.file.words_in_code(keyword));
        keywords.into_iter().flatten().filter(may_do).collect()
    }

    /// Those of `def name(…)`, or of a `lambda` with no brackets or defaults before its colon.
    fn parameters_after(&self, keyword: Span) -> Option<Span> {
        let lexed = self.file.lexed();
        let first = lexed.token_after(keyword.end)?;
        let last = if keyword.of(lexed.text) == "def" {
            lexed.next(first).filter(|it| it.is("("))?
        } else {
            let mut tokens = std::iter::successors(Some(first), |&it| lexed.next(it));
            let other = tokens.find(|it| !it.is_word() && !it.is_any(&[",", "*", "**"]));
            other.filter(|it| it.is(":"))?
        };
        Some(Span::new(keyword.end, lexed.end_of_group(last)?))
    }

    fn code(&self, code: &str) -> Option<Vec<Span>> {
        Some(Pattern::new(code, self.file.syntax).ok()?.find(self.file))
    }

    pub(super) fn is_python(&self) -> bool {
        self.file.language_name() == "python"
    }
}

/// Whether nothing written without brackets can pass a matcher.
fn has_brackets(matcher: &Matcher) -> bool {
    use Role::{Array, Call, Comprehension, Object};
    let is_bracketed = |role: &Role| matches!(role, Array | Call | Comprehension | Object);
    match matcher.role.is_empty() {
        true => !matcher.any.is_empty() && matcher.any.iter().all(has_brackets),
        false => matcher.role.iter().all(is_bracketed),
    }
}

/// Whether a matcher asks for no more of a class than its name and the names of its bases.
fn reads_a_header(matcher: &Matcher) -> bool {
    let named = |it: &Matcher| Matcher {
        role: it.role.clone(),
        name: it.name.clone(),
        name_regex: it.name_regex.clone(),
        case: it.case.clone(),
        ..Matcher::default()
    };
    let bases = matcher.child.iter().map(|it| Matcher {
        field: Some(Field::Base),
        ..named(it)
    });
    let plain = Matcher {
        child: bases.collect(),
        ..named(matcher)
    };
    *matcher == plain
}

fn looks_within(matcher: &Matcher) -> bool {
    !matcher.has.is_empty() || !matcher.child.is_empty() || matcher.count.is_some()
}

/// Whether a matcher asks for more than a node, what it holds, and what kinds of node hold it.
fn looks_elsewhere(matcher: &Matcher) -> bool {
    let is_plain = |around: &Matcher| {
        let plain = Matcher {
            role: around.role.clone(),
            name: around.name.clone(),
            ..Matcher::default()
        };
        *around == plain
    };
    // Text is found without the tree, wherever it stands.
    let is_text = |above: &Matcher| {
        let text = Matcher {
            regex: above.regex.clone(),
            ..Matcher::default()
        };
        *above == text
    };
    let mut flags = matcher.is.iter().chain(&matcher.is_not);
    let mut around = matcher.inside.iter().chain(matcher.parent.as_deref());
    matcher.position.is_some()
        || matcher
            .preceded_by
            .as_deref()
            .is_some_and(|above| !is_text(above))
        || flags.any(|flag| FROM_ELSEWHERE.contains(flag))
        || !around.all(is_plain)
}
