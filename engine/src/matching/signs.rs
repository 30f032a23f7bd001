//! The code that a kind of node cannot be written without.

use crate::checkset::{Field, Flag, Matcher, Role};

/// Code that a kind of node cannot be written without.
pub(crate) struct Sign {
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

impl Sign {
    /// The sign that every node with a role shows, if it passes a matcher.
    pub fn of(language: &str, role: Role, matcher: &Matcher) -> Option<&'static Sign> {
        SIGNS.iter().find(|sign| {
            sign.role.is_none_or(|own| own == role)
                && sign.languages.contains(&language)
                && sign.condition.is_in(matcher)
        })
    }

    /// Whether a matcher asks for its roles and the sign's condition, and for nothing else.
    pub(super) fn is_all_of(&self, matcher: &Matcher) -> bool {
        let mut rest = matcher.clone();
        rest.role.clear();
        match self.condition {
            Condition::Always => {}
            Condition::Is(flag) => rest.is.retain(|&own| own != flag),
            Condition::Untyped => {
                rest.is_not.retain(|&flag| flag != Flag::Typed);
                rest.not.retain(|part| *part != annotated());
            }
        }
        rest == Matcher::default()
    }
}

impl Condition {
    fn is_in(self, matcher: &Matcher) -> bool {
        match self {
            Self::Always => true,
            Self::Is(flag) => matcher.is.contains(&flag),
            Self::Untyped => {
                matcher.is_not.contains(&Flag::Typed) || matcher.not.contains(&annotated())
            }
        }
    }
}

fn annotated() -> Matcher {
    let annotation = Matcher {
        field: Some(Field::Annotation),
        ..Matcher::default()
    };
    Matcher {
        child: vec![annotation],
        ..Matcher::default()
    }
}

impl Role {
    /// Whether every word of such a node's name stands in the file.
    pub(crate) fn is_named_from_source(self) -> bool {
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
