//! Stage 4: what the words of each frame stand for.
//!
//! Readers propose drafts for the words that they know. Then every word is accounted for: one that
//! is left over may narrow the rule, so it stops the drafts that it could belong to.

mod accounting;
mod actions;
mod clause;
mod code;
mod concept;
mod doubt;
mod draft;
mod frame;
mod habit;
mod items;
mod layer;
mod library;
mod limit;
mod list;
mod matchers;
mod naming;
mod place;
mod settle;
mod template;
mod wrapper;

pub use draft::{Draft, Variant};
pub use place::places_in;

use accounting::Bounds;
use clause::Clause;
use doubt::Case;
use frame::{read_frame, second_of_pair};

use crate::context::{Context, Facts};
use crate::frames::{Force, Frame};
use crate::rulesets::Place;
use crate::tokens::{Token, quote};

/// All that a sentence is read against.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub facts: &'a Facts,
    pub context: &'a Context,
    pub frames: &'a [Frame],
    /// The code that the block opened with, for a later "don't edit it".
    pub antecedent: Option<&'a Token>,
}

/// Words that keep a rule from compiling.
#[derive(Clone, Debug, PartialEq)]
pub struct Stop {
    pub words: String,
    pub cause: Cause,
    /// The bytes of the sentence whose removal may make it compile.
    pub span: Option<std::ops::Range<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Unknown,
    Condition,
    Hedge,
    Exception,
    Section,
    NoPlace,
    Illustration,
    Example,
}

impl Stop {
    fn at(tokens: &[Token], cause: Cause) -> Self {
        let span = tokens
            .first()
            .zip(tokens.last())
            .map(|(first, last)| first.span.start..last.span.end);
        Self {
            words: quote(tokens),
            cause,
            span,
        }
    }
}

/// A draft with where it applies, or with what stopped it.
#[derive(Clone, Debug)]
pub struct Resolved {
    pub draft: Draft,
    pub frame: usize,
    pub firm: bool,
    /// Alternatives that the sentence itself names.
    pub places: Vec<Place>,
    pub exceptions: Vec<Place>,
    /// The sentence's context, with its label.
    pub context: Context,
    pub stop: Option<Stop>,
}

#[derive(Debug, Default)]
pub struct Resolution {
    pub rules: Vec<Resolved>,
    /// Items of a list that no reader knew.
    pub unchecked: Vec<String>,
}

pub fn resolve(setting: Setting<'_>) -> Resolution {
    let contexts: Vec<_> = setting
        .frames
        .iter()
        .map(|frame| context_of(frame, setting))
        .collect();
    let mut accounts: Vec<_> = setting
        .frames
        .iter()
        .zip(&contexts)
        .map(|(frame, context)| read_frame(frame, Setting { context, ..setting }))
        .collect();
    for (index, frame) in setting.frames.iter().enumerate() {
        if let Some((pair, rejected)) = accounts[index].pair.take().zip(frame.rejected) {
            accounts[rejected] = second_of_pair(
                pair,
                &setting.frames[rejected],
                Setting {
                    context: &contexts[rejected],
                    ..setting
                },
            );
        }
    }
    let mut resolution = Resolution::default();
    for (index, (frame, account)) in setting.frames.iter().zip(&accounts).enumerate() {
        let case = |rule| Case {
            rule,
            index,
            frames: setting.frames,
            accounts: &accounts,
            context: &contexts[index],
        };
        let rules = account.rules.iter().map(|rule| settle::rule(&case(rule)));
        resolution.rules.extend(rules);
        if frame.force == Force::Forbid || !account.rules.is_empty() {
            resolution
                .unchecked
                .extend(account.unchecked.iter().cloned());
        }
    }
    settle::drop_aims(&mut resolution.rules);
    resolution
}

/// Where and when the rules under a lead-in apply.
pub fn lead_bounds(frame: &Frame, setting: Setting<'_>) -> (Vec<Place>, Option<Stop>) {
    let Bounds { places, stop, .. } =
        accounting::account(&Clause::new(frame, &[], setting), Vec::new())
            .shared
            .bounds;
    (places, stop)
}

fn context_of(frame: &Frame, setting: Setting<'_>) -> Context {
    let context = if frame.title.is_empty() {
        setting.context.after_sentence(&frame.label)
    } else {
        let context = setting.context.under_title(&frame.title, setting.facts);
        context.after_sentence(&frame.label)
    };
    setting.frames.iter().fold(context, |context, frame| {
        context.after_sentence(&frame.tokens)
    })
}
