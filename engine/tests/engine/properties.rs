//! What holds of any input.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use holdto_engine::checkset::Checkset;
use holdto_engine::{Engine, Finding, PathSet, language};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::support::{Repo, checkset};

/// A folder of real source for the differential test, in place of holdto's own.
const SOURCES_VARIABLE: &str = "HOLDTO_TEST_SOURCES";

/// Between them, they take every shortcut.
const SELECTORS: &[&str] = &[
    "{ role = 'call', name = ['print', 'eval', 'len', 'drop'] }",
    "{ role = 'call', name = ['*.unwrap', '*.join'] }",
    "{ role = 'call', name = ['console.log', 'os.getenv', 'std.mem.take'] }",
    "{ role = 'call', name = ['os.path.join', 'fs.readFileSync', 'fmt.Errorf', 'datetime.now'] }",
    "{ role = 'macro', name = ['dbg', 'todo', 'matches'] }",
    "{ role = ['type', 'new', 'decorator'], name = ['any', 'Error', 'property'] }",
    "{ role = 'member', name = 'process.env' }",
    "{ role = 'import', name = ['os', 'fs', 'std.io'] }",
    "{ role = 'import', is = 'wildcard' }",
    "{ role = 'export', is = 'default' }",
    "{ role = 'variable', is = 'hoisted' }",
    "{ role = 'catch', is_not = 'typed' }",
    "{ role = 'block', is = 'unsafe' }",
    "{ role = ['function', 'impl'], is = 'unsafe' }",
    "{ role = 'function', any = [{ is = 'async' }, { is = 'lambda' }] }",
    "{ any = [{ role = 'function', is = 'async' }, { role = 'function', is = 'lambda' }] }",
    "{ role = ['await', 'class', 'enum', 'interface', 'switch', 'throw', 'try', 'catch', 'assert'] }",
    "{ role = 'identifier', name = 'self', not.preceded_by.role = 'comment', inside.code = 'print(...)' }",
    "{ role = 'string', name_regex = '^https?://' }",
    "{ regex = '(?i)todo|fixme', in = 'comments' }",
    "{ code = ['as any', '$_ == 1', 'f(..., \"a\")'] }",
];

static CHECKS: LazyLock<Checkset> = LazyLock::new(|| {
    let mut checks: Vec<String> = SELECTORS
        .iter()
        .enumerate()
        .map(|(id, select)| format!("id = '{id}'\nselect = {select}"))
        .collect();
    checks.push(
        "id = 'secret'\nsecret = true\nselect.regex = 'a = .'\nscope.only = 'production'".into(),
    );
    checks.push(
        "id = 'long'\nselect.role = 'file'\nlimit = { measure = 'code-lines', max = 2 }".into(),
    );
    checks.push("id = 'header'\nkind = 'file-contains'\nrequire.text = 'a'\nat = 'start'".into());
    checks.push(
        "id = 'command'\nkind = 'command'\nforbid = { run = 'git a', with = '-f' }\nbranch = 'a'"
            .into(),
    );
    checks.push("id = 'commit'\nkind = 'commit'\npart = 'description'\nmax_width = 3".into());
    checkset(&checks.iter().map(String::as_str).collect::<Vec<_>>())
});

#[rustfmt::skip]
const FRAGMENTS: &[&str] = &[
    "\"", "'", "`", "\"\"\"", "\\", "\n", "\r\n", " ", "(", ")", "{", "}", "[", "]", "${", "#{", "$(", "/", "//", "/*", "*/",
    "#", "--", "<", ">", "</", "<a>", "<<E\n", "E", "<?php", "?>", "<script>", "<!--", "r#", "f", "R", "%w", "[[", "é", "😀",
    ".", "::", ",", ";", ":", "!", "=", "a = ", "a", "$a", "print", "eval", "unwrap", "dbg", "unsafe", "except", "as any",
    "#[test]", "TODO", "holdto-ignore 0: ", "until ", "git ", "commit ", "-m", "-é", "bash -c ", "npx ", "python -m", "*",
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

fn source_files(folder: &Path, files: &mut Vec<PathBuf>) {
    for path in fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let name = path.file_name().unwrap().to_string_lossy();
        if path.is_dir() && !name.starts_with('.') {
            source_files(&path, files);
        } else if language::of(&name, b"").is_some_and(|language| language.is_source()) {
            files.push(path);
        }
    }
}

#[test]
fn shortcuts_change_no_finding_in_real_source() {
    let root =
        std::env::var_os(SOURCES_VARIABLE).map_or(env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    let mut files = Vec::new();
    source_files(&root, &mut files);
    let relative = |path: &Path| {
        path.strip_prefix(&root)
            .unwrap()
            .to_string_lossy()
            .into_owned()
    };
    let repo = files.iter().fold(Repo::default(), |repo, path| {
        repo.scan(&relative(path), fs::read(path).unwrap())
    });
    let exhaustive = repo.run_once(&CHECKS, true).findings;
    // Alone, no check finds a file already parsed for another, which would spare it its shortcuts.
    let alone = CHECKS.checks.iter().map(|check| Checkset {
        checks: vec![check.clone()],
        ..Checkset::default()
    });
    let quick: Vec<Finding> = alone
        .flat_map(|checkset| repo.run_once(&checkset, false).findings)
        .collect();
    assert!(quick.len() > 100);
    let describe = |findings: &[Finding]| -> std::collections::BTreeSet<String> {
        findings
            .iter()
            .map(|it| {
                format!(
                    "{:?} {}:{}-{}:{} {}",
                    it.file, it.line, it.column, it.end_line, it.end_column, it.fingerprint
                )
            })
            .collect()
    };
    let (quick, exhaustive) = (describe(&quick), describe(&exhaustive));
    let (lost, gained): (Vec<_>, Vec<_>) = (
        exhaustive.difference(&quick).collect(),
        quick.difference(&exhaustive).collect(),
    );
    assert!(
        lost.is_empty() && gained.is_empty(),
        "lost {lost:#?}\ngained {gained:#?}"
    );
}
