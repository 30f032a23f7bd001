//! Reads the items of a list one by one, so that an unknown item does not cost its neighbours.

use super::Setting;
use super::accounting::{Account, Rule};
use super::clause::tags_by_token;
use super::draft::Certainty;
use super::frame::with_borrowed_words;
use super::place::places_in;
use crate::frames::{Force, Frame};
use crate::rulesets::Tag;
use crate::tokens::{Token, quote};

/// In tokens. A longer item belongs to a sentence.
const LONGEST_ITEM: usize = 9;
const LONGEST_ATTRIBUTE: usize = 3;

/// Adds the rules of "tabs, explicit return types, small modules" that the whole did not give.
pub fn add_items(account: &mut Account, frame: &Frame, setting: Setting<'_>) {
    let Some(items) = items(frame, setting).filter(|_| !setting.context.gathered) else {
        return;
    };
    let read = |force: Force| -> Vec<(Rule, &[Token])> {
        let of_item = |words: &[Token]| {
            let item = Frame {
                force,
                inherited: true,
                is_label: false,
                pivot: 0,
                passive: false,
                tokens: words.to_vec(),
                examples: if items.len() == 1 {
                    frame.examples.clone()
                } else {
                    Vec::new()
                },
                ..frame.clone()
            };
            let rules = with_borrowed_words(&item, setting).rules;
            if !rules.is_empty() || words.len().max(frame.title.len()) > LONGEST_ATTRIBUTE {
                return rules;
            }
            // "Namespaces: file-scoped" has its noun first.
            let turned = Frame {
                tokens: [words, &frame.title].concat(),
                label: Vec::new(),
                ..item
            };
            let mut rules = with_borrowed_words(&turned, setting).rules;
            rules.retain(|rule| !frame.title.is_empty() && rule.length() > frame.title.len());
            rules
        };
        (items.iter())
            .flat_map(|words| of_item(words).into_iter().map(move |rule| (rule, *words)))
            .filter(|(rule, _)| is_sure(rule))
            .collect()
    };
    // Where one fragment is a rule, or the title says that they are, each is an order.
    let is_list_of_rules = frame.force == Force::Require
        || setting.context.normative
        || account.rules.iter().any(is_sure)
        || items.len() > 1 && !read(Force::Neutral).is_empty();
    if !is_list_of_rules {
        return;
    }
    for (rule, words) in read(Force::Require) {
        if account.adopt(rule) {
            account.unchecked.retain(|item| *item != quote(words));
        }
    }
}

/// One word, such as "documentation", may be a mere topic.
fn is_sure(rule: &Rule) -> bool {
    rule.bounds.stop.is_none()
        && rule.draft.certainty == Certainty::Known
        && (rule.length() > 1 || rule.draft.layout && rule.has_own_words())
}

/// The items, if the frame is a list in which no words hold for more than their own item.
fn items<'a>(frame: &'a Frame, setting: Setting<'_>) -> Option<Vec<&'a [Token]>> {
    let tags = tags_by_token(&frame.tokens);
    let has_bare_objects = match frame.force {
        Force::Neutral => !frame.is_label || frame.tokens.iter().any(|token| token.is(",")),
        Force::Require => {
            frame.nominal
                || frame.tokens.len() <= LONGEST_ATTRIBUTE && !frame.title.is_empty()
                || tags.first() == Some(&Some(Tag::Verb))
        }
        _ => false,
    };
    let items: Vec<_> = (frame.tokens.split(|token| token.is(",")))
        .filter(|item| !item.is_empty())
        .collect();
    let is_list = has_bare_objects
        && (frame.pivot == 0 || frame.passive && frame.pivot == frame.tokens.len())
        && frame.only.is_none()
        && (items.len() > 1 || frame.force == Force::Neutral || !frame.title.is_empty())
        && items.iter().all(|item| item.len() <= LONGEST_ITEM)
        && !tags.contains(&Some(Tag::Condition))
        && !tags_by_token(items.first()?).contains(&Some(Tag::Passive));
    // In "A, B and C in tests", the place may be that of them all.
    let last = items.last().filter(|_| is_list)?;
    let opens = tags_by_token(last)
        .iter()
        .position(|tag| *tag == Some(Tag::Preposition));
    let ends_in_place = items.len() > 1
        && opens.is_some_and(|at| {
            let located = places_in(&last[at..], setting.facts, &|_| false);
            frame.force == Force::Require || !located.places.is_empty()
        });
    (!ends_in_place).then_some(items)
}
