//! Reads each verb of "do not amend, rebase or push" as a ban of its own.

use super::Setting;
use super::accounting::{Account, Rule};
use super::clause::tags_by_token;
use super::draft::Certainty;
use super::frame::attempt;
use crate::frames::{Force, Frame};
use crate::rulesets::Tag;
use crate::tokens::{Token, quote};

/// More than these are no list that somebody wrote as one rule.
const MOST_ACTIONS: usize = 8;

/// Adds the well-known commands that the list forbids.
pub fn add(account: &mut Account, frame: &Frame, setting: Setting<'_>) {
    let (subject, predicate) = frame.tokens.split_at(frame.pivot);
    let joins = |token: &Token| token.is(",") || token.is("/") || token.text == "or";
    let items: Vec<_> = predicate.split(joins).filter(|it| !it.is_empty()).collect();
    let is_list = (2..=MOST_ACTIONS).contains(&items.len());
    if frame.force != Force::Forbid || frame.passive || frame.is_label || !is_list {
        return;
    }
    let read = |at: usize| -> Vec<Rule> {
        // In "create or switch branches", a lone verb has the object of the next that has one.
        let object = (items[at..].iter().find(|item| item.len() > 1))
            .filter(|_| items[at].len() == 1)
            .map_or(&[][..], |item| &item[1..]);
        let action = Frame {
            tokens: [subject, items[at], object].concat(),
            ..frame.clone()
        };
        let mut rules = attempt(&action, &[], setting).rules;
        rules.retain(|rule| {
            rule.bounds.stop.is_none()
                && rule.draft.certainty == Certainty::Known
                && rule.draft.is_about_commands()
                && !action.tokens.iter().any(Token::is_code)
        });
        rules
    };
    // What limits an item, and is not understood, may limit them all.
    let limits =
        |tag: &Option<Tag>| matches!(tag, Some(Tag::Preposition | Tag::Link | Tag::Condition));
    let is_limited = |at: usize| tags_by_token(items[at]).iter().any(limits) && read(at).is_empty();
    if (0..items.len()).any(is_limited) {
        return;
    }
    for (at, words) in items.iter().enumerate() {
        for rule in read(at) {
            account.adopt(rule);
            account.unchecked.retain(|item| *item != quote(words));
        }
    }
}
