//! Patterns over tokens, in which the rulesets are written. `rulesets/README.md` has the syntax.

mod book;
mod parse;
mod run;
mod slot;

pub use book::PhraseBook;
pub use run::{Match, Run};
pub use slot::{Capture, Repeat, Slot, SlotKind};

/// Runs that must all occur in a clause.
#[derive(Clone, Debug, PartialEq)]
pub struct Phrase {
    pub parts: Vec<Run>,
    /// What the clause must prefer this to.
    pub rejected: Option<Run>,
}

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
    fn a_slot_takes_a_list() {
        let found = matched("edit <path>+", "edit `a/`, `b.json` or `c/d` or `run()`").unwrap();
        assert_eq!(found.captures[0].values, ["a/", "b.json", "c/d"]);
    }
}
