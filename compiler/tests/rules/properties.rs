//! What holds of any text.

use holdto_compiler::compile_sentence;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const PIECES: &str = "never|do not|no|use|always|prefer|only|may|must|be|is forbidden|allowed|instead of|over|not|except|unless|because|such as|e.g.|when|in|for|with|to|and|or|it|Exception|\
    tests|functions|files|lines|parameters|commit messages|Python|at most|more than|3|100|kebab-case|camelCase|default exports|import|call|run|edit|pnpm|\
    `a()`|`.b`|`src/`|`git x`|`@c`|`<d>`|`--e-f`|`*.ts`|`\\`|`(`|`é<`|``|`|\"|'|,|;|:|.|(|)|—|/|❌|✅|é|日本|**|[nit]|\n|\n\n|\n- |\n  - |\n## |\n```\n|\n<a_b>\n";

fn texts() -> impl Strategy<Value = String> {
    let pieces: Vec<_> = PIECES.split('|').chain(["|", "\n|---|---|\n"]).collect();
    let piece = (prop::sample::select(pieces), prop::bool::weighted(0.85))
        .prop_map(|(piece, spaced)| format!("{piece}{}", if spaced { " " } else { "" }));
    prop::collection::vec(piece, 0..24).prop_map(|pieces| pieces.concat())
}

/// Lines of each shape, with `§` where a word stands that no other line has.
const LINES: &[&str] = &[
    "## Never use §",
    "Never call `§()`.",
    "- Avoid `§` in hot paths.",
    "1. Keep § simple. Always run `git diff`.",
    "- Never:\n  - import `§`",
    "> The § is old.",
    "Exception: § in tests.",
    "`§()` is fine in tests.",
    "Is § needed?",
    "## Examples\n\n- §",
    "| Bad | Good |\n|---|---|\n| `§()` | `b()` |",
    "Good:\n\n```js\na()\n```\n\n**§**",
];

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_statement_is_accounted_for_once(lines in prop::collection::vec(prop::sample::select(LINES), 1..12)) {
        let word = |at: usize| format!("word{at}x");
        let lines: Vec<_> = (0..).zip(lines).map(|(at, it)| it.replace('§', &word(at))).collect();
        let compilation = compile_sentence(&lines.join("\n\n"));
        let sources: Vec<_> = compilation.statements.iter().map(|it| &it.source).collect();
        for word in (0..lines.len()).map(word) {
            prop_assert_eq!(sources.iter().filter(|it| it.text.contains(&word)).count(), 1, "{}", word);
        }
        for check in &compilation.checkset.checks {
            prop_assert!(!check.sources.is_empty() && check.sources.iter().all(|it| sources.contains(&it)));
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: Config::default().cases * 6, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_text_compiles_to_valid_checks_that_cite_its_lines(text in texts()) {
        let compilation = compile_sentence(&text);
        let lines = text.lines().count() as u32;
        for statement in &compilation.statements {
            let source = &statement.source;
            prop_assert!(1 <= source.line && source.line <= source.end_line && source.end_line <= lines, "{source:?}");
        }
        for check in &compilation.checkset.checks {
            prop_assert!(holdto_engine::validate(check).is_ok(), "{check:?}");
        }
    }
}
