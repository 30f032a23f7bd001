//! Reads a ban on importing a part of the project that is named in words: "import from services".

use holdto_engine::checkset::{Category, Matcher, Role};

use super::clause::{Clause, Reading};
use super::matchers::node;
use super::place::place_at;
use super::{Draft, Variant};
use crate::rulesets::{Hint, rulesets};
use crate::shape;

pub fn read(clause: &Clause<'_>) -> Vec<Reading> {
    let hints = rulesets().lexicon.hints.scan(&clause.tokens);
    let is_verb = |span: &std::ops::Range<usize>| {
        ["import", "depend"].contains(&clause.tokens[span.start].key.as_str())
    };
    let Some((_, verb)) = hints
        .iter()
        .find(|(hint, span)| clause.forbids() && **hint == Hint::Import && is_verb(span))
    else {
        return Vec::new();
    };
    let mut readings = Vec::new();
    let mut at = verb.end;
    while let Some(token) = clause.tokens.get(at) {
        if clause.is_separator(at) || token.key == "th" {
            at += 1;
            continue;
        }
        let Some((place, end)) = place_at(&clause.tokens, at, clause.setting.facts)
            .filter(|(place, _)| !token.is_code() && !place.paths.is_empty())
        else {
            break;
        };
        let select = Matcher {
            leads_to: place.paths,
            ..node(&[Role::Import], &[])
        };
        let draft = Draft {
            id: format!("no-{}-import", shape::slug(&place.title)),
            title: format!("No import of {}", place.title),
            action: "Go through the layer that may use it.".to_owned(),
            category: Some(Category::Design),
            variants: vec![Variant::ban(select, &["source"])],
            needs_place: true,
            ..Draft::default()
        };
        readings.push(Reading {
            family: Some("layer"),
            ..Reading::new(draft, verb.clone().chain(at..end))
        });
        at = end;
    }
    readings
}
