//! A decision mostly describes one design. Only what it words as an order is a rule for all code.

use std::collections::BTreeSet;

use super::wording::WORDING;
use crate::blocks::{self, Kind};
use crate::{NearMiss, Statement, Verdict};

const WORDS_QUOTED: usize = 4;

/// Turns each other statement that gave a check into a near miss. `text` is what they were read from.
pub fn keep(statements: &mut [Statement], text: &str, chosen_lines: &[u32]) {
    let led = lines_under_orders(text);
    for statement in statements {
        let source = &statement.source;
        let is_chosen = chosen_lines.contains(&source.line);
        let reason = match &statement.verdict {
            Verdict::Compiled { .. } if is_chosen => {
                let bans = WORDING.prose.rules_out.word_in(&source.text).is_some();
                (!bans).then_some("a chosen option answers the record's question, and rules nothing out elsewhere")
            }
            Verdict::Compiled { .. } => {
                let binds =
                    source.record.is_some() || led.contains(&source.line) || is_order(&source.text);
                (!binds).then_some("in a decision this may only describe; open it with \"Never\" or \"Always\", or say \"must\"")
            }
            _ => None,
        };
        if let Some(reason) = reason {
            let opening: Vec<_> = source.text.split(' ').take(WORDS_QUOTED).collect();
            statement.verdict = Verdict::NearMiss(NearMiss {
                stopped_by: opening.join(" "),
                reason: reason.to_owned(),
                rewrite: None,
            });
        }
    }
}

/// The sentence opens as an order, perhaps after a label or a place.
fn is_order(sentence: &str) -> bool {
    let prose = &WORDING.prose;
    let sentence = &sentence.split_whitespace().collect::<Vec<_>>().join(" ");
    let opens = |text: &str| prose.order.find(text).is_some();
    let after_opening = prose.opening.find(sentence).map(|it| &sentence[it.end..]);
    let is_conditional = |rest: &str| {
        let opening = &sentence[..sentence.len() - rest.len()];
        prose.condition.word_in(opening).is_some()
    };
    opens(sentence) || after_opening.is_some_and(|rest| opens(rest) && !is_conditional(rest))
}

/// Items under a lead-in such as "We never use:", and rows that the table's columns make orders of.
fn lines_under_orders(text: &str) -> BTreeSet<u32> {
    let blocks = blocks::parse(text, 0);
    let mut lines = BTreeSet::new();
    for block in &blocks {
        let lead = block.parent.map(|at| &blocks[at]);
        let lead = lead.filter(|it| it.kind != Kind::Heading(1));
        let lead = lead.and_then(|it| blocks::sentences(it).pop());
        let is_led = match block.kind {
            Kind::Item => lead.is_some_and(|it| is_order(&it.text)),
            Kind::Row(_) => is_order(&block.text),
            _ => false,
        };
        lines.extend(block.lines.first().filter(|_| is_led).map(|it| it.1));
    }
    lines
}
