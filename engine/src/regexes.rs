//! Regular expressions, each compiled when it is first needed.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use regex_automata::meta::Regex;
use regex_automata::util::syntax;
use rustc_hash::FxHashMap;

use crate::InvalidCheck;

/// Where `^` and `$` match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Anchors {
    Text,
    Lines,
}

/// What the text to be searched may hold. Classes such as `\w` compile many times faster for ASCII.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Alphabet {
    Ascii,
    Unicode,
}

impl Alphabet {
    pub fn of(text: &str) -> Self {
        if text.is_ascii() {
            Self::Ascii
        } else {
            Self::Unicode
        }
    }
}

type Compiled = Result<Arc<Regex>, InvalidCheck>;
type Slots = Mutex<FxHashMap<String, Arc<OnceLock<Compiled>>>>;

#[derive(Default)]
pub(crate) struct Regexes {
    /// For each kind of anchors and each alphabet, by pattern.
    compiled: [[Slots; 2]; 2],
}

impl Regexes {
    pub fn get(&self, pattern: &str, anchors: Anchors, alphabet: Alphabet) -> Compiled {
        let slot = {
            let mut slots = self.compiled[anchors as usize][alphabet as usize]
                .lock()
                .unwrap_or_else(PoisonError::into_inner);
            match slots.get(pattern) {
                Some(slot) => Arc::clone(slot),
                None => Arc::clone(slots.entry(pattern.to_owned()).or_default()),
            }
        };
        let for_unicode = || self.get(pattern, anchors, Alphabet::Unicode);
        let compiled = slot.get_or_init(|| match alphabet {
            Alphabet::Ascii if !pattern.is_ascii() => for_unicode(),
            Alphabet::Ascii => compile(pattern, anchors, alphabet).or_else(|_| for_unicode()),
            Alphabet::Unicode => compile(pattern, anchors, alphabet),
        });
        compiled.clone()
    }

    pub fn is_match(&self, pattern: &str, text: &str) -> Result<bool, InvalidCheck> {
        let regex = self.get(pattern, Anchors::Text, Alphabet::of(text))?;
        Ok(regex.is_match(text))
    }
}

fn compile(pattern: &str, anchors: Anchors, alphabet: Alphabet) -> Compiled {
    let is_unicode = alphabet == Alphabet::Unicode;
    let syntax = syntax::Config::new()
        .multi_line(anchors == Anchors::Lines)
        .crlf(true)
        .unicode(is_unicode)
        .utf8(is_unicode);
    // These two engines take longer to build than most runs spend searching.
    let engines = Regex::config().dfa(false).onepass(false);
    Regex::builder()
        .syntax(syntax)
        .configure(engines)
        .build(pattern)
        .map(Arc::new)
        .map_err(|error| fault(pattern, error.syntax_error()))
}

fn fault(pattern: &str, error: Option<&regex_syntax::Error>) -> InvalidCheck {
    match error {
        Some(regex_syntax::Error::Parse(error)) => invalid(pattern, error.kind()),
        Some(regex_syntax::Error::Translate(error)) => invalid(pattern, error.kind()),
        _ => invalid(pattern, "it is too large"),
    }
}

/// Finds every fault that compiling would, but for being too large, at a fraction of the cost.
pub(crate) fn read(pattern: &str) -> Result<(), InvalidCheck> {
    // Beyond its syntax, a pattern can only fail by naming a property or by leaving Unicode.
    if pattern.contains("\\p") || pattern.contains("\\P") || leaves_unicode(pattern) {
        let parsed = regex_syntax::parse(pattern);
        return parsed.map(drop).map_err(|it| fault(pattern, Some(&it)));
    }
    let parsed = regex_syntax::ast::parse::Parser::new().parse(pattern);
    parsed
        .map(drop)
        .map_err(|error| invalid(pattern, error.kind()))
}

/// Whether a pattern has flags such as `(?i-u)`.
fn leaves_unicode(pattern: &str) -> bool {
    pattern.split("(?").skip(1).any(|group| {
        let flags = group
            .split(|c: char| !c.is_ascii_alphabetic() && c != '-')
            .next();
        flags.is_some_and(|flags| flags.contains('-') && flags.contains('u'))
    })
}

fn invalid(pattern: &str, cause: impl std::fmt::Display) -> InvalidCheck {
    let pattern = crate::validate::brief(pattern);
    InvalidCheck::new(format!(
        "the regular expression `{pattern}` is not valid: {cause}"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reading_finds_the_faults_that_compiling_does() {
        let patterns = [
            r"\w+",
            "(a",
            "[z-a]",
            r"\p{Nope}",
            r"\pL",
            r"(?i-u:\xFF)",
            "(?-u)a",
            r"\q",
        ];
        for pattern in patterns {
            let compiled = compile(pattern, Anchors::Text, Alphabet::Unicode);
            assert_eq!(read(pattern), compiled.map(drop), "{pattern}");
        }
    }

    #[test]
    fn ascii_text_is_matched_by_any_pattern() {
        let regexes = Regexes::default();
        for pattern in [r"^\p{Lu}\w$", "^[é A]b$", r"(?i)^a\S\b", r"^[^\x{100}]{2}$"] {
            assert_eq!(regexes.is_match(pattern, "Ab"), Ok(true), "{pattern}");
            assert_eq!(regexes.is_match(pattern, "Abc"), Ok(false), "{pattern}");
        }
    }
}
