//! What breaks each kind of rule.

pub(crate) mod change;
pub(crate) mod code;
pub(crate) mod commit;
pub(crate) mod contains;
mod data;
pub(crate) mod exists;
pub(crate) mod path;

use crate::checkset::{Matcher, Measure, Rule};
use crate::matching::Depth;
use crate::span::Span;

/// One way in which a file breaks a rule, before it is known to be new or unsuppressed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Breach {
    /// `None` if it is about the whole file.
    pub place: Option<Place>,
    /// The declaration that it is about, with those around it. For a whole file, the part of its
    /// path that is at fault.
    pub symbol: String,
    /// What was measured, if it is over a limit.
    pub value: Option<u32>,
    pub detail: Option<String>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    /// What is shown.
    pub focus: Span,
    /// All of the construct.
    pub span: Span,
}

impl Breach {
    pub fn of_file(symbol: impl Into<String>, detail: impl Into<String>) -> Self {
        Self {
            symbol: symbol.into(),
            detail: Some(detail.into()),
            ..Self::default()
        }
    }
}

impl Rule {
    /// The matcher that must have a match in a file for the file to break the rule.
    pub(crate) fn trigger(&self) -> Option<&Matcher> {
        match self {
            Rule::Grep(rule) | Rule::Ast(rule) => Some(&rule.select),
            Rule::FileContains(rule) => rule.when.as_ref(),
            Rule::FileExists(rule) => rule.when.as_deref(),
            Rule::FilePath(rule) => rule.when.as_deref(),
            Rule::Change(rule) => rule.when.as_deref(),
            Rule::Command(_) | Rule::Commit(_) | Rule::Data(_) => None,
        }
    }

    /// The matchers that say what must hold.
    pub(crate) fn demands(&self) -> Vec<&Matcher> {
        match self {
            Rule::Grep(rule) | Rule::Ast(rule) => rule.require.iter().chain(&rule.order).collect(),
            Rule::FileContains(rule) => vec![&rule.require],
            _ => Vec::new(),
        }
    }

    /// Whether something holds of any of its matchers, at any depth.
    pub fn anywhere(&self, holds: &dyn Fn(&Matcher) -> bool) -> bool {
        self.trigger()
            .into_iter()
            .chain(self.demands())
            .any(|matcher| matcher.anywhere(holds))
    }

    /// The least depth at which it gives no false alarm.
    pub(crate) fn depth(&self) -> Depth {
        let measured = match self {
            Rule::Grep(rule) | Rule::Ast(rule) => rule.limit.map(|limit| match limit.measure {
                Measure::Lines | Measure::CodeLines | Measure::Width => Depth::Text,
                Measure::Parameters | Measure::Nesting | Measure::Complexity => Depth::Tree,
            }),
            _ => None,
        };
        let demanded = self.demands().into_iter().map(Matcher::depth);
        demanded
            .chain(self.trigger().map(Matcher::least_depth))
            .chain(measured)
            .max()
            .unwrap_or(Depth::Text)
    }

    /// Whether it is about what files say, as opposed to where they are or what is done to them.
    pub fn is_about_content(&self) -> bool {
        self.is_about_code() || matches!(self, Rule::FileContains(_))
    }

    /// Whether its findings stand on matches within files.
    pub(crate) fn is_about_code(&self) -> bool {
        matches!(self, Rule::Grep(_) | Rule::Ast(_))
    }
}

/// `a`, `a or b`, `a, b or c`.
pub(crate) fn one_of<S: AsRef<str>>(choices: impl IntoIterator<Item = S>) -> String {
    let choices: Vec<String> = choices
        .into_iter()
        .map(|choice| choice.as_ref().to_owned())
        .collect();
    match choices.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => choices.concat(),
    }
}
