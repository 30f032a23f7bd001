//! Evaluates matchers on one file.
//!
//! Whatever its depth (text, tokens or tree), a matcher gives a sorted list of [`Item`]s, and
//! matchers are combined by joining such lists. Nothing is lexed or parsed until a list needs it.

mod calls;
mod depth;
mod filter;
mod gate;
mod lexical;
mod names;
mod need;
mod pattern;
mod preceding;
mod relations;
mod select;
mod shortcuts;
mod signs;

use std::borrow::Cow;
use std::sync::Arc;

use regex_automata::meta::Regex;

use crate::checkset::Role;
use crate::file::File;
use crate::imports::Resolver;
use crate::regexes::{Alphabet, Anchors, Regexes};
use crate::span::Span;
use crate::tree::Tree;
use crate::{InvalidCheck, InvalidGlob};
pub(crate) use depth::Depth;
pub(crate) use names::{is_word_character, last_word};
pub(crate) use need::{Literal, Need};
pub(crate) use pattern::Pattern;
pub(crate) use signs::Sign;

/// One match.
#[derive(Clone, Debug)]
pub(crate) struct Item<'f> {
    pub span: Span,
    /// Where a finding on it points.
    pub focus: Span,
    /// `None` for a match of text or of tokens.
    pub role: Option<Role>,
    /// With no role, the source itself.
    pub name: Cow<'f, str>,
    /// Its index in the tree, if it comes from there.
    pub node: Option<usize>,
}

impl<'f> Item<'f> {
    fn new(span: Span, role: Option<Role>, name: impl Into<Cow<'f, str>>) -> Self {
        Self {
            span,
            focus: span,
            role,
            name: name.into(),
            node: None,
        }
    }

    fn of_text(span: Span, text: &'f str) -> Self {
        Self::new(span, None, span.of(text))
    }

    fn of_node(tree: &'f Tree, index: usize) -> Self {
        let node = &tree.nodes[index];
        let item = Self::new((&node.span).into(), Some(node.role), node.name.as_str());
        Self {
            focus: (&node.focus).into(),
            node: Some(index),
            ..item
        }
    }
}

/// Why a matcher has no answer.
#[derive(Debug)]
pub(crate) enum Unanswered {
    Invalid(InvalidCheck),
    /// The file could not be parsed.
    NoTree,
    /// It takes a tree, and the search may not parse.
    NotParsed,
    /// The history does not say how old the lines are.
    NoAges,
}

impl From<InvalidCheck> for Unanswered {
    fn from(invalid: InvalidCheck) -> Self {
        Self::Invalid(invalid)
    }
}

impl From<InvalidGlob> for Unanswered {
    fn from(invalid: InvalidGlob) -> Self {
        Self::Invalid(invalid.into())
    }
}

pub(crate) type Answer<T> = Result<T, Unanswered>;

/// What matchers share over a run.
pub(crate) struct Context<'r> {
    pub regexes: &'r Regexes,
    pub resolver: Resolver<'r>,
    /// No shortcut is taken.
    pub exhaustive: bool,
}

/// Matches in one file.
#[derive(Clone, Copy)]
pub(crate) struct Search<'f> {
    pub file: &'f File<'f>,
    pub context: &'f Context<'f>,
    /// Without one, tokens stand in for the roles that they can show.
    pub has_tree: bool,
    pub may_parse: bool,
}

impl<'f> Search<'f> {
    fn compiled(&self, pattern: &str, anchors: Anchors, alphabet: Alphabet) -> Answer<Arc<Regex>> {
        let alphabet = match self.context.exhaustive {
            true => Alphabet::Unicode,
            false => alphabet,
        };
        Ok(self.context.regexes.get(pattern, anchors, alphabet)?)
    }

    pub fn tree(&self) -> Answer<&'f Tree> {
        if self.has_tree && !self.may_parse {
            return Err(Unanswered::NotParsed);
        }
        self.has_tree
            .then(|| self.file.tree().ok())
            .flatten()
            .ok_or(Unanswered::NoTree)
    }
}
