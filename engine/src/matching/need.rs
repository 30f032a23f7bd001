//! The text that a file must hold for a matcher to have a match in it.

use regex_syntax::hir::{Class, Hir, HirKind};

use super::Pattern;
use super::names::is_word_character;
use super::signs::Sign;
use crate::checkset::{Matcher, Role};
use crate::language::Language;
use crate::language::syntax::{self, Quirk, Syntax};

/// Shorter text stands in nearly every file.
const SHORTEST_LITERAL: usize = 3;

/// A condition on which pieces of text a file holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Need<L = Literal> {
    Literal(L),
    /// With no parts, it is always met.
    All(Vec<Need<L>>),
    Any(Vec<Need<L>>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Literal {
    /// In lower case, if case is ignored.
    pub text: String,
    pub ignores_case: bool,
    /// No letter, digit or underscore may touch it.
    pub is_word: bool,
}

impl<L> Need<L> {
    pub const NOTHING: Self = Self::All(Vec::new());

    pub fn is_met(&self, holds: &mut impl FnMut(&L) -> bool) -> bool {
        match self {
            Self::Literal(literal) => holds(literal),
            Self::All(parts) => parts.iter().all(|part| part.is_met(holds)),
            Self::Any(parts) => parts.iter().any(|part| part.is_met(holds)),
        }
    }

    pub fn map<M>(self, change: &mut impl FnMut(L) -> M) -> Need<M> {
        match self {
            Self::Literal(literal) => Need::Literal(change(literal)),
            Self::All(parts) => Need::All(parts.into_iter().map(|part| part.map(change)).collect()),
            Self::Any(parts) => Need::Any(parts.into_iter().map(|part| part.map(change)).collect()),
        }
    }
}

impl Need {
    pub fn of(matcher: &Matcher, language: Option<&Language>) -> Self {
        let syntax = language.map_or(&syntax::PLAIN, |language| language.syntax);
        let of_part = |part| Self::of(part, language);
        let around = matcher
            .inside
            .iter()
            .chain(matcher.parent.as_deref())
            .chain(matcher.preceded_by.as_deref());
        let parts = matcher
            .all
            .iter()
            .chain(&matcher.has)
            .chain(&matcher.child)
            .chain(around);
        let own = [
            Self::any(
                matcher
                    .role
                    .iter()
                    .map(|&role| Self::of_role(role, matcher, language, syntax)),
            ),
            Self::any(matcher.text.iter().map(|text| Self::literal(text, false))),
            Self::any(matcher.code.iter().map(|code| Self::of_code(code, syntax))),
            Self::any(matcher.any.iter().map(of_part)),
        ];
        let regexes = matcher
            .regex
            .iter()
            .chain(&matcher.matches)
            .map(|pattern| Self::of_regex(pattern));
        Self::all(own.into_iter().chain(regexes).chain(parts.map(of_part)))
    }

    fn literal(text: &str, ignores_case: bool) -> Self {
        if text.len() < SHORTEST_LITERAL {
            return Self::NOTHING;
        }
        let text = if ignores_case {
            text.to_ascii_lowercase()
        } else {
            text.to_owned()
        };
        Self::Literal(Literal {
            text,
            ignores_case,
            is_word: false,
        })
    }

    /// A part of a name, in which `*` stands for any run of characters.
    fn of_word(word: &str, is_whole: bool, ignores_case: bool) -> Self {
        match Self::literal(word, ignores_case) {
            _ if word.contains('*') => Self::all(
                word.split('*')
                    .map(|part| Self::literal(part, ignores_case)),
            ),
            Self::Literal(literal) => Self::Literal(Literal {
                is_word: is_whole,
                ..literal
            }),
            nothing => nothing,
        }
    }

    fn all(parts: impl Iterator<Item = Self>) -> Self {
        Self::joined(
            parts.filter(|part| *part != Self::NOTHING).collect(),
            Self::All,
        )
    }

    fn joined(parts: Vec<Self>, join: fn(Vec<Self>) -> Self) -> Self {
        <[Self; 1]>::try_from(parts).map_or_else(join, |[only]| only)
    }

    /// A field that is not set has no alternatives, and needs nothing.
    fn any(parts: impl Iterator<Item = Self>) -> Self {
        let parts: Vec<Self> = parts.collect();
        if parts.is_empty() || parts.contains(&Self::NOTHING) {
            Self::NOTHING
        } else {
            Self::joined(parts, Self::Any)
        }
    }

    fn of_role(
        role: Role,
        matcher: &Matcher,
        language: Option<&Language>,
        syntax: &'static Syntax,
    ) -> Self {
        let ignores_case = syntax.has(Quirk::CaseInsensitive);
        let is_verbatim = matches!(
            role,
            Role::Line | Role::Comment | Role::Identifier | Role::String
        );
        let of_name = |name: &String| {
            let words = name.rsplit(|c| !is_word_character(c) && c != '*');
            Self::all(words.map(|word| Self::of_word(word, !is_verbatim, ignores_case)))
        };
        let names = matcher.name.iter().filter(|_| role.is_named_from_source());
        let regex = matcher
            .name_regex
            .as_deref()
            .filter(|_| is_verbatim)
            .map(Self::of_regex);
        let sign = language.and_then(|language| Sign::of(language.name(), role, matcher));
        let code = sign.map(|sign| Self::of_code(sign.code, syntax));
        Self::all(
            [Self::any(names.map(of_name))]
                .into_iter()
                .chain(regex)
                .chain(code),
        )
    }

    fn of_code(code: &str, syntax: &'static Syntax) -> Self {
        let ignores_case = syntax.has(Quirk::CaseInsensitive);
        let Ok(pattern) = Pattern::new(code, syntax) else {
            return Self::NOTHING;
        };
        Self::all(
            pattern
                .literals()
                .map(|text| Self::literal(text, ignores_case)),
        )
    }

    /// One that cannot be read needs nothing, so that running it reports the fault.
    fn of_regex(pattern: &str) -> Self {
        regex_syntax::parse(pattern).map_or(Self::NOTHING, |hir| Self::of_hir(&hir))
    }

    fn of_hir(hir: &Hir) -> Self {
        match hir.kind() {
            HirKind::Literal(bytes) => {
                str::from_utf8(&bytes.0).map_or(Self::NOTHING, |text| Self::literal(text, false))
            }
            HirKind::Capture(group) => Self::of_hir(&group.sub),
            HirKind::Repetition(repeated) if repeated.min > 0 => Self::of_hir(&repeated.sub),
            HirKind::Alternation(choices) => Self::any(choices.iter().map(Self::of_hir)),
            HirKind::Concat(parts) => {
                let runs = parts.chunk_by(|a, b| {
                    letter_in_either_case(a).is_some() && letter_in_either_case(b).is_some()
                });
                Self::all(runs.map(|run| {
                    match run
                        .iter()
                        .map(letter_in_either_case)
                        .collect::<Option<String>>()
                    {
                        Some(word) => Self::literal(&word, true),
                        None => Self::of_hir(&run[0]),
                    }
                }))
            }
            _ => Self::NOTHING,
        }
    }
}

/// The letter of a class such as `[Aa]`, which is how `(?i)a` is parsed.
fn letter_in_either_case(hir: &Hir) -> Option<char> {
    let HirKind::Class(Class::Unicode(class)) = hir.kind() else {
        return None;
    };
    let [upper, lower] = class.ranges() else {
        return None;
    };
    let is_pair =
        upper.len() == 1 && lower.len() == 1 && upper.start().to_ascii_lowercase() == lower.start();
    is_pair.then(|| lower.start())
}
