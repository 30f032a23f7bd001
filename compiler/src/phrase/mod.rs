//! Patterns over tokens, in which the rulesets are written. `rulesets/README.md` has the syntax.

mod book;
mod form;
mod parse;
mod run;
mod slot;

pub use book::{PhraseBook, candidates};
pub use form::{Phrase, Repeat, Sieve, Slot, SlotKind, sieve_of};
pub use parse::phrase as parse;
pub use run::Match;
pub use slot::Capture;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tokens::tokenize;

    fn matched(phrase: &str, sentence: &str) -> Option<Match> {
        parse::phrase(phrase).unwrap().parts[0].find(&tokenize(sentence))
    }

    #[test]
    fn inflections_articles_and_options_are_passed_over() {
        let found = matched(
            "(mock|stub out) [real] database",
            "Stubbing out the databases",
        )
        .unwrap();
        assert_eq!((found.start, found.end, found.literals), (0, 4, 3));
        assert!(matched("mock database", "mock a slow database").is_none());
    }

    #[test]
    fn code_matches_code_alone() {
        assert!(matched("`any`", "no `any` here").is_some());
        assert!(matched("`any`", "no any here").is_none());
        assert!(matched("`any`", "no `Any` here").is_none());
        assert!(matched("`.unwrap`", "no .unwrap() here").is_some());
    }

    #[test]
    fn a_set_of_prefixes_is_taken_only_if_it_is_whole() {
        let found = matched("type <prefix>*", "types `a|b`, `c(x): y` and d").unwrap();
        assert_eq!(found.captures[0].values, ["a", "b", "c", "d"]);
        assert!(matched("type <prefix>*", "types a, b, etc.").is_none());
    }

    #[test]
    fn a_capital_in_an_exact_word_counts() {
        assert!(matched("=Go", "in Go").is_some());
        assert!(matched("=Go", "imports go first").is_none());
    }

    #[test]
    fn a_slot_takes_a_list() {
        let found = matched("edit <path>+", "edit `a/`, `b.json` or `c/d` or `run()`").unwrap();
        assert_eq!(found.captures[0].values, ["a/", "b.json", "c/d"]);
    }
}
