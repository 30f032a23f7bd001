//! Regular expressions, each compiled when it is first needed.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use regex_automata::meta::Regex;
use regex_automata::util::syntax;

use crate::InvalidCheck;

/// Where `^` and `$` match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Anchors {
    Text,
    Lines,
}

type Slot = Arc<OnceLock<Result<Arc<Regex>, InvalidCheck>>>;

#[derive(Default)]
pub(crate) struct Regexes {
    /// For each kind of anchors, by pattern.
    compiled: [Mutex<HashMap<String, Slot>>; 2],
}

impl Regexes {
    pub fn get(&self, pattern: &str, anchors: Anchors) -> Result<Arc<Regex>, InvalidCheck> {
        let slot = {
            let mut slots = self.compiled[anchors as usize]
                .lock()
                .unwrap_or_else(PoisonError::into_inner);
            match slots.get(pattern) {
                Some(slot) => Arc::clone(slot),
                None => Arc::clone(slots.entry(pattern.to_owned()).or_default()),
            }
        };
        slot.get_or_init(|| compile(pattern, anchors)).clone()
    }

    pub fn is_match(&self, pattern: &str, text: &str) -> Result<bool, InvalidCheck> {
        Ok(self.get(pattern, Anchors::Text)?.is_match(text))
    }
}

fn compile(pattern: &str, anchors: Anchors) -> Result<Arc<Regex>, InvalidCheck> {
    let syntax = syntax::Config::new()
        .multi_line(anchors == Anchors::Lines)
        .crlf(true);
    Regex::builder()
        .syntax(syntax)
        .build(pattern)
        .map(Arc::new)
        .map_err(|error| {
            let cause = match error.syntax_error() {
                Some(regex_syntax::Error::Parse(error)) => error.kind().to_string(),
                Some(regex_syntax::Error::Translate(error)) => error.kind().to_string(),
                _ => "it is too large".to_owned(),
            };
            InvalidCheck::new(format!(
                "the regular expression `{pattern}` is not valid: {cause}"
            ))
        })
}
