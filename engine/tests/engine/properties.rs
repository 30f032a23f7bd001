//! What holds of any input.

use holdto_engine::{Engine, PathSet, language};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::shortcuts::CHECKS;
use crate::support::{Repo, checkset};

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
    fn a_long_list_of_globs_matches_as_its_parts_do(globs in prop::collection::vec("!?/?([ab*]/|\\*\\*/){0,2}[ab*]/?", 16..24), path in "([ab]/){0,3}[ab]") {
        let fits = |glob: &&String| PathSet::new(&[glob.replace('!', "")]).unwrap().matches(&path);
        let expected = globs.iter().rfind(fits).map_or(globs.iter().all(|it| it.starts_with('!')), |it| !it.starts_with('!'));
        prop_assert_eq!(PathSet::new(&globs).unwrap().matches(&path), expected);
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

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    /// Few files are searched for each literal, and many for all at once.
    #[test]
    fn the_prefilter_changes_no_finding(files in prop::collection::vec((path(), soup()), 1..64)) {
        let texts = FRAGMENTS.iter().map(|it| format!("select.text = {}", toml::Value::from(*it)));
        let others = ["regex = '(?i)todo|É'", "regex = '\\beval\\b.?'", "code = 'a = $_'", "code = ['as any', 'print(...)']"];
        let selects = texts.chain(others.map(|it| format!("select.{it}")));
        let checks: Vec<_> = (0..).zip(selects).map(|(id, it)| format!("id = '{id}'\n{it}")).collect();
        let checks = checkset(&checks.iter().map(String::as_str).collect::<Vec<_>>());
        let repo = (0..).zip(&files).fold(Repo::default(), |repo, (at, (path, text))| repo.scan(&format!("{at}/{path}"), text));
        prop_assert_eq!(repo.run_once(&checks, false).findings, repo.run_once(&checks, true).findings);
    }
}

/// What a parser makes of these depends on how much of them the checks ask for.
#[test]
fn an_edit_beside_broken_code_renews_no_finding() {
    for code in [
        "impo{t a, b as ]c\nfrom ..m\u{FFFD}port A as B, C\nfrom typing import *",
        "\"\"\"a\n#![a]rom b importc as d\nfrom ..m \u{FFFD}import A as B, C\nfrom typing import *",
    ] {
        for new in [code.to_owned(), format!("# a\n{code}")] {
            let repo = Repo::default().modify("a.py", code, &new);
            assert_eq!(repo.run_once(&CHECKS, false).findings, [], "{new}");
        }
    }
}
