//! Reads "every file starts with a licence header" as advice to keep it so.

use super::Setting;
use super::accounting::Account;
use super::draft::Certainty;
use super::frame::attempt;
use crate::frames::{Force, Frame};
use crate::rulesets::rulesets;

/// In tokens. A longer subject names some part of the project.
const LONGEST_SUBJECT: usize = 5;

/// Adds the concepts that a statement on how things are done would ask for as an order.
pub fn add(account: &mut Account, frame: &Frame, setting: Setting<'_>) {
    if frame.force != Force::Neutral || frame.is_label || setting.context.gathered {
        return;
    }
    let habits = &rulesets().lexicon.habits;
    let is_verb = |at: &usize| habits.longest_at(&frame.tokens, *at).is_some();
    let Some(verb) = (1..frame.tokens.len()).take(LONGEST_SUBJECT).find(is_verb) else {
        return;
    };
    // "`core/` uses…" explains one part, and is rarely all that there is to know of it.
    if frame.tokens[..verb]
        .iter()
        .any(crate::tokens::Token::is_code)
    {
        return;
    }
    let order = Frame {
        force: Force::Require,
        advises: true,
        reported: true,
        pivot: verb,
        passive: ["is", "are"].contains(&frame.tokens[verb].text.as_str()),
        ..frame.clone()
    };
    for rule in attempt(&order, &[], setting).rules {
        if rule.bounds.stop.is_none() && rule.draft.certainty == Certainty::Known {
            account.adopt(rule);
        }
    }
}
