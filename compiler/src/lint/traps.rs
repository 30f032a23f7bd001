//! The ways in which a statement fails to be an invariant.

use holdto_engine::language::{self, Language};

use super::data::data;
use super::{Fault, quality};
use crate::frames::Force;
use crate::read::Reading;
use crate::rulesets::rulesets;
use crate::shape;
use crate::tokens::{Token, quote};

/// One fault for each trap.
pub(super) fn of(reading: &Reading) -> Vec<Fault> {
    if !reading.source.is_invariant() || reading.is_heading {
        return Vec::new();
    }
    let (traps, tokens) = (&data().traps, reading.tokens.as_slice());
    let wish = traps.wish.first_in(tokens);
    let decision = traps.decision.first_in(tokens);
    let hedge = quality::hedges(reading)
        .into_iter()
        .next()
        .map(|it| it.text);
    let hedge = hedge.or_else(|| traps.hedge.first_in(tokens));
    let subjective = quality::subjective(reading).into_iter().next();
    // A wish is hedged, and a decision names a product, by their nature.
    let hedge = hedge.filter(|_| wish.is_none());
    let product = product(reading).filter(|_| decision.is_none());
    let found = [
        ("a wish", wish, "Say what must hold, not what is hoped for."),
        (
            "a hedge",
            hedge,
            "Say \"must\" or \"never\", or make it a guideline.",
        ),
        (
            "subjective",
            subjective.map(|(it, _)| it.text),
            "Give a measure that two readers would apply alike.",
        ),
        (
            "tied to an implementation",
            product,
            "State the property that it provides, which would outlive it.",
        ),
        (
            "a decision in disguise",
            decision,
            "Move it to a decision record, and state here what must hold.",
        ),
        (
            "too narrow",
            one_thing(tokens),
            "State it of all code of that kind, or make it a test.",
        ),
    ];
    let fault = |(trap, words, action): (&str, Option<String>, &str)| {
        let detail = format!("{trap}: \"{}\"", words?);
        Some(Fault::of("invariant-trap", &reading.source, detail).advising(Some(action.to_owned())))
    };
    found.into_iter().filter_map(fault).collect()
}

/// A product that the statement demands. To ban one, or to keep it within bounds, is sound.
fn product(reading: &Reading) -> Option<String> {
    let frames = reading.frames.iter();
    let mut demands = frames.filter(|it| it.force == Force::Require && it.only.is_none());
    demands.find_map(|frame| {
        let object = &frame.tokens[frame.pivot..];
        let library = rulesets().libraries.phrases.scan(object).into_iter().next();
        let listed = data().traps.implementation.first_in(object);
        listed.or_else(|| library.map(|(_, at)| quote(&object[at])))
    })
}

/// One page, or one source file that is all of the statement's scope.
fn one_thing(tokens: &[Token]) -> Option<String> {
    let traps = &data().traps;
    if traps.universal.first_in(tokens).is_some() {
        return None;
    }
    let is_one_file = |pair: &&[Token]| {
        let path = &pair[1].text;
        pair[0].key == "in"
            && shape::is_path(path)
            && !path.contains(['*', '<', '{'])
            && language::of(path, b"").is_some_and(Language::is_source)
    };
    let file = tokens.windows(2).find(is_one_file).map(quote);
    traps.narrow.first_in(tokens).or(file)
}
