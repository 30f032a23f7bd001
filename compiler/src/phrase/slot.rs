//! The open places of a phrase, which take the author's own code, paths and numbers.

use super::form::{Repeat, Slot, SlotKind};
use crate::shape;
use crate::tokens::{Kind, Token};

/// After these, a list gives examples and is not the whole set.
const OPEN_ENDINGS: &[&str] = &["etc", "so", "other", "similar", "mor"];

#[derive(Clone, Debug, PartialEq)]
pub struct Capture {
    pub slot: Slot,
    pub values: Vec<String>,
}

impl Slot {
    /// What the slot takes at `start`, and where that ends.
    pub(super) fn capture(&self, tokens: &[Token], start: usize) -> Option<(Capture, usize)> {
        let mut values = self.values(tokens.get(start)?)?;
        let mut end = start + 1;
        let most = if self.repeat == Repeat::Once {
            1
        } else {
            usize::MAX
        };
        while values.len() < most {
            let next = end
                + tokens[end..]
                    .iter()
                    .take_while(|token| joins(token))
                    .count();
            let apart = next > end || tokens[end - 1].is_literal();
            let following = tokens.get(next);
            if self.repeat == Repeat::Together && following.is_some_and(leaves_open) {
                return None;
            }
            let Some(more) = following
                .filter(|_| apart)
                .and_then(|token| self.values(token))
            else {
                break;
            };
            values.extend(more);
            end = next + 1;
        }
        Some((
            Capture {
                slot: self.clone(),
                values,
            },
            end,
        ))
    }

    fn values(&self, token: &Token) -> Option<Vec<String>> {
        let text = token.text.as_str();
        let fits = match self.kind {
            SlotKind::Number => return token.number().map(|number| vec![number.to_string()]),
            SlotKind::Prefix if token.kind == Kind::Word => true,
            SlotKind::Word => {
                token.kind == Kind::Word
                    || (token.is_code() && text.chars().all(char::is_alphanumeric))
            }
            _ if !token.is_code() || text.is_empty() => false,
            SlotKind::Code => true,
            SlotKind::Prefix => return text.split('|').map(prefix).collect(),
            SlotKind::Branch => return Some(vec![prefix(text.split_once('/')?.0)?]),
            SlotKind::Name => shape::is_name(text),
            SlotKind::Module => shape::is_module(text),
            SlotKind::Path => shape::is_path(text),
            SlotKind::Command => shape::is_command(text),
            SlotKind::Flag => shape::is_flag(text),
        };
        fits.then(|| vec![text.to_owned()])
    }
}

/// The `feat` of `feat`, `feat:` and `feat(scope)!: text`.
fn prefix(code: &str) -> Option<String> {
    let word = code.split(['(', ':', '!']).next()?.trim();
    let is_word = word.starts_with(char::is_alphabetic)
        && word
            .chars()
            .all(|c| c.is_alphanumeric() || "-_".contains(c));
    is_word.then(|| word.to_owned())
}

fn leaves_open(token: &Token) -> bool {
    token.kind == Kind::Word && OPEN_ENDINGS.contains(&token.key.as_str())
}

fn joins(token: &Token) -> bool {
    token.is(",")
        || token.is("/")
        || token.is("|")
        || (token.kind == Kind::Word && ["and", "or", "nor"].contains(&token.key.as_str()))
}
