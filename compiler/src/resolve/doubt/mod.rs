//! Decides whether a rule whose every word is accounted for is meant for all the code in its scope.
//!
//! "`isReady`, not `flag`" has the grammar of a ban on `flag`. What tells it from one is how
//! ordinary the name is, and how much of the sentence around it was understood.

mod sentence;
mod shape;

use super::accounting::{Account, Rule};
use super::draft::Certainty;
use super::{Cause, Stop};
use crate::context::Context;
use crate::frames::Frame;
use crate::tokens::{Token, quote};

pub enum Doubt {
    /// It compiles, as a recommendation.
    Slight,
    Stops(Stop),
}

/// A rule, in the sentence that it was read from.
pub struct Case<'a> {
    pub rule: &'a Rule,
    /// Of its frame.
    pub index: usize,
    pub frames: &'a [Frame],
    pub accounts: &'a [Account],
    pub context: &'a Context,
}

/// Finds the words which show that a rule is not meant as it was read.
type Guard = for<'a> fn(&Case<'a>) -> Option<&'a [Token]>;

impl<'a> Case<'a> {
    pub fn doubt(&self) -> Option<Doubt> {
        let is_by_shape = self.rule.draft.certainty != Certainty::Known;
        let of_shapes = shape::GUARDS.iter().filter(|_| is_by_shape);
        let mut guards = sentence::GUARDS.iter().chain(of_shapes);
        match guards.find_map(|(guard, cause)| Some((guard(self)?, *cause))) {
            Some((words, cause)) => Some(Doubt::stops(quote(words), cause)),
            None => shape::under_special_topic(self).filter(|_| is_by_shape),
        }
    }

    fn frame(&self) -> &'a Frame {
        &self.frames[self.index]
    }
}

impl Doubt {
    fn stops(words: String, cause: Cause) -> Self {
        Self::Stops(Stop {
            words,
            cause,
            span: None,
        })
    }
}
