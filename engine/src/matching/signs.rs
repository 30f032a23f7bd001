//! What must stand in a file for it to hold a node, so that most files are never parsed.

use super::names::{is_word_character, last_word};
use super::{Pattern, Search};
use crate::checkset::{Field, Flag, Matcher, Role};
use crate::span::Span;

/// Code that a kind of node cannot be written without.
pub(super) struct Sign {
    languages: &'static [&'static str],
    /// `None` for any role.
    role: Option<Role>,
    condition: Condition,
    pub code: &'static str,
    /// A pattern that matches such nodes and nothing else, up to the end of their first line.
    pub exactly: Option<&'static str>,
}

#[derive(Clone, Copy)]
pub(super) enum Condition {
    Always,
    Is(Flag),
    /// It states no type.
    Untyped,
}

const fn sign(
    languages: &'static [&'static str],
    role: Role,
    condition: Condition,
    code: &'static str,
) -> Sign {
    Sign {
        languages,
        role: Some(role),
        condition,
        code,
        exactly: None,
    }
}

impl Sign {
    const fn exactly(self, pattern: &'static str) -> Self {
        Self {
            exactly: Some(pattern),
            ..self
        }
    }

    const fn of_any_role(self) -> Self {
        Self { role: None, ..self }
    }
}

const SCRIPTS: &[&str] = &["javascript", "typescript"];
const WITH_CATCH: &[&str] = &[
    "javascript",
    "typescript",
    "java",
    "kotlin",
    "csharp",
    "cpp",
    "swift",
];
const PYTHON: &[&str] = &["python"];
const RUST: &[&str] = &["rust"];

/// For one role, the more telling sign comes first.
const SIGNS: &[Sign] = {
    use Condition::*;
    &[
        sign(SCRIPTS, Role::Variable, Is(Flag::Hoisted), "var"),
        sign(SCRIPTS, Role::Export, Is(Flag::Default), "default"),
        sign(SCRIPTS, Role::Function, Is(Flag::Async), "async"),
        sign(SCRIPTS, Role::Await, Always, "await"),
        sign(SCRIPTS, Role::Class, Always, "class"),
        sign(SCRIPTS, Role::Enum, Always, "enum"),
        sign(SCRIPTS, Role::Interface, Always, "interface"),
        sign(SCRIPTS, Role::Switch, Always, "switch"),
        sign(SCRIPTS, Role::Throw, Always, "throw"),
        sign(SCRIPTS, Role::Try, Always, "try"),
        sign(WITH_CATCH, Role::Catch, Always, "catch"),
        sign(PYTHON, Role::Catch, Untyped, "except:").exactly("except:"),
        sign(PYTHON, Role::Catch, Always, "except"),
        sign(PYTHON, Role::Import, Is(Flag::Wildcard), "import *").exactly("from ... import *"),
        sign(PYTHON, Role::Function, Is(Flag::Async), "async"),
        sign(PYTHON, Role::Function, Is(Flag::Lambda), "lambda"),
        sign(PYTHON, Role::Assert, Always, "assert"),
        sign(PYTHON, Role::Class, Always, "class"),
        sign(PYTHON, Role::Throw, Always, "raise"),
        sign(PYTHON, Role::Try, Always, "try"),
        sign(RUST, Role::Block, Is(Flag::Unsafe), "unsafe").exactly("unsafe {...}"),
        sign(RUST, Role::Block, Is(Flag::Unsafe), "unsafe").of_any_role(),
        sign(RUST, Role::Function, Is(Flag::Async), "async"),
    ]
};

/// Where the lexer is known to agree with the parser on what is code.
const LEXED_EXACTLY: &[&str] = &["javascript", "typescript", "python", "rust", "go", "java"];

impl Sign {
    /// The sign that every node with a role shows, if it passes a matcher.
    pub fn of(language: &str, role: Role, matcher: &Matcher) -> Option<&'static Sign> {
        SIGNS.iter().find(|sign| {
            sign.role.is_none_or(|own| own == role)
                && sign.languages.contains(&language)
                && sign.without_condition(matcher).is_some()
        })
    }

    /// What is left of a matcher once the sign's condition is taken out, if it has that condition.
    pub fn without_condition(&self, matcher: &Matcher) -> Option<Matcher> {
        let mut rest = matcher.clone();
        match self.condition {
            Condition::Always => return Some(rest),
            Condition::Is(flag) => rest.is.retain(|&own| own != flag),
            Condition::Untyped => {
                let annotation = Matcher {
                    field: Some(Field::Annotation),
                    ..Matcher::default()
                };
                let annotated = Matcher {
                    child: vec![annotation],
                    ..Matcher::default()
                };
                rest.is_not.retain(|&flag| flag != Flag::Typed);
                rest.not.retain(|part| *part != annotated);
            }
        }
        (rest != *matcher).then_some(rest)
    }
}

impl Role {
    /// Whether every word of such a node's name stands in the file.
    pub(super) fn is_named_from_source(self) -> bool {
        use Role::*;
        let is_declared = matches!(
            self,
            Function | Class | Interface | Enum | Variable | Parameter | Property
        );
        let is_lexical = matches!(self, Line | Comment | Identifier | String);
        let is_labelled = matches!(
            self,
            Import | ImportItem | Argument | Pair | Element | Attribute | Cast
        );
        self.is_named_by_path() || is_declared || is_lexical || is_labelled
    }
}

impl Search<'_> {
    /// False only if no node with a role can pass a matcher.
    pub(super) fn shows_signs_of(&self, role: Role, matcher: &Matcher) -> bool {
        let file = self.file;
        if file.parsed().is_some() {
            return true;
        }
        let is_exact = LEXED_EXACTLY.contains(&file.language_name());
        let shows = |sign: &Sign| match Pattern::new(sign.code, file.syntax) {
            Ok(pattern) if is_exact => !pattern.find(file).is_empty(),
            _ => !file.occurrences(sign.code).is_empty(),
        };
        // A Python type may be written in quotes.
        let must_be_code = is_exact
            && role.is_named_by_path()
            && !(role == Role::Type && file.language_name() == "python");
        let may_stand = |word: &str| {
            file.words(word)
                .into_iter()
                .any(|place| !must_be_code || self.may_be_a_name(place))
        };
        let may_be_named = |pattern: &String| {
            let mut words = pattern
                .split(|c| !is_word_character(c))
                .filter(|word| word.len() > 1);
            words.all(|word| file.contains(word)) && last_word(pattern).is_none_or(may_stand)
        };
        Sign::of(file.language_name(), role, matcher).is_none_or(shows)
            && (matcher.name.is_empty()
                || !role.is_named_from_source()
                || matcher.name.iter().any(may_be_named))
    }

    /// A word in code may be, and so may the last word of a string: `a["b"]`, `import c from "a/b"`.
    fn may_be_a_name(&self, word: Span) -> bool {
        let piece = self.file.lexed().piece_at(word.start);
        piece.is_none_or(|piece| !piece.is_comment() && piece.content.end == word.end)
    }
}
