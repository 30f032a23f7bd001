//! What the compiler says back: titles, near misses and rewrites.

use holdto_compiler::{NearMiss, Verdict, compile_sentence};

use crate::harness::{checks, reading};

fn near_miss(sentence: &str) -> NearMiss {
    match compile_sentence(sentence).statements.remove(0).verdict {
        Verdict::NearMiss(miss) => miss,
        _ => panic!("{sentence} {}", reading(sentence)),
    }
}

#[test]
fn a_title_names_its_place_once() {
    for (sentence, title) in [
        (
            "Rust files stay under 600 lines.",
            "At most 600 lines in Rust files",
        ),
        (
            "Files in `src/` stay under 90 lines.",
            "At most 90 lines in files (`src/`)",
        ),
        (
            "Never call `lookUp()` in `src/`.",
            "No call to `lookUp()` in `src/`",
        ),
        (
            "Never call `lookUp()` in source files.",
            "No call to `lookUp()`",
        ),
    ] {
        assert_eq!(checks(sentence)[0].title, title);
    }
}

#[test]
fn a_check_that_could_never_fire_is_a_near_miss() {
    let miss = near_miss("No default exports in `*.py` files.");
    assert!(miss.reason.contains("could never fire"), "{miss:?}");
    assert!(!checks("No default exports in `*.ts` files.").is_empty());
}

#[test]
fn a_rewrite_drops_a_whole_phrase_and_says_which() {
    let miss = near_miss("Never call `lookUp()` in latency-sensitive loops (redraws, ticks).");
    assert_eq!(miss.stopped_by, "in latency-sensitive loops");
    let rewrite = miss.rewrite.unwrap();
    assert_eq!(rewrite.text, "Never call `lookUp()`.");
    let change = rewrite.changes_meaning.unwrap();
    assert!(change.starts_with("\"in latency-sensitive loops\" no longer limits it"));
}

#[test]
fn no_rewrite_turns_a_rule_round() {
    for sentence in [
        "Call `lookUp()` only in hot paths.",
        "Names of test functions must drop the `test` prefix.",
    ] {
        assert_eq!(near_miss(sentence).rewrite, None, "{sentence}");
    }
}
