//! What holds of any input.

use holdto_engine::{Engine, PathSet, language};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::differential::CHECKS;
use crate::support::Repo;

#[rustfmt::skip]
const FRAGMENTS: &[&str] = &[
    "\"", "'", "`", "\"\"\"", "\\", "\n", "\r\n", " ", "(", ")", "{", "}", "[", "]", "${", "#{", "$(", "/", "//", "/*", "*/",
    "#", "--", "<", ">", "</", "<a>", "<<E\n", "E", "<?php", "?>", "<script>", "<!--", "r#", "f", "R", "%w", "[[", "é", "😀",
    ".", "::", ",", ";", ":", "!", "=", "a = ", "a", "$a", "print", "eval", "unwrap", "dbg", "unsafe", "except", "as any",
    "#[test]", "def f", "fn f", "if ", "else", "\n    ", "@", "import ", "use ", " as ", "TODO", "holdto-ignore 0: ", "until ", "git ", "commit ", "-m", "-é", "bash -c ", "npx ", "python -m", "*",
];

fn soup() -> impl Strategy<Value = String> {
    prop::collection::vec(select(FRAGMENTS), 0..40).prop_map(|fragments| fragments.concat())
}

fn path() -> impl Strategy<Value = String> {
    let extensions: Vec<&str> = language::all()
        .iter()
        .map(|language| language.extensions()[0])
        .collect();
    prop_oneof![select(extensions), select(&["rs", "py", "tsx"][..])]
        .prop_map(|extension| format!("a.{extension}"))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn an_unchanged_file_has_nothing_new(path in path(), text in soup()) {
        prop_assert_eq!(Repo::default().modify(&path, &text, &text).run_once(&CHECKS, false).findings, []);
    }

    #[test]
    fn findings_lie_within_their_file(path in path(), text in soup()) {
        for finding in Repo::default().add(&path, &text).run_once(&CHECKS, false).findings {
            prop_assert!(finding.line <= finding.end_line && finding.end_line as usize <= text.split('\n').count());
            prop_assert!(finding.excerpt.is_none_or(|excerpt| excerpt.text.get(excerpt.highlight).is_some()));
        }
    }

    #[test]
    fn any_text_is_a_command_a_message_and_a_name(text in soup()) {
        let engine = Engine::new(&CHECKS);
        let findings = [engine.check_command(&text).findings, engine.check_commit(&text).findings].concat();
        prop_assert!(findings.iter().all(|finding| finding.file.is_none()));
        let name = format!("a{}a", text.replace('/', ""));
        prop_assert!(PathSet::new(&[PathSet::escape(&name)]).unwrap().matches(&name));
    }
}
