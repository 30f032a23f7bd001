//! Only what is new is reported, and `change` checks.

use holdto_engine::checkset::Severity;
use holdto_engine::{Change, Moment};

use crate::support::{Repo, finds_new};

const NO_LOG: &str = "select = { role = 'call', name = 'console.log' }";
const SHORT: &str = "select.role = 'function'\nlimit = { measure = 'lines', max = 3 }";

#[test]
fn moving_and_formatting_bring_nothing_new() {
    finds_new(
        NO_LOG,
        "a.js",
        "console.log('a', 1)",
        "if (b) {\n  console.log(\n    \"a\",\n    1,\n  );\n}",
    );
    finds_new(
        NO_LOG,
        "a.js",
        "console.log(() => {\n a\n})",
        "console.log(() => {\n b\n})",
    );
    finds_new(NO_LOG, "a.js", "console.log(1)", "»console.log(2)");
    finds_new(
        "select.role = 'catch'",
        "a.py",
        "try: a\nexcept:\n  b\n",
        "try: a\nexcept:\n  c\n",
    );
    let moved = Repo::default().rename("lib/a.js", "console.log(1)", "src/b.js", "console.log(1)");
    assert!(moved.flagged(NO_LOG).is_empty());
    assert_eq!(
        moved.flagged(&format!("{NO_LOG}\nscope.paths = ['src/']")),
        ["src/b.js"]
    );
}

#[test]
fn of_equal_findings_the_added_one_is_new() {
    finds_new(
        NO_LOG,
        "a.js",
        "a\nb\nconsole.log(1)\nc",
        "a\n»console.log(1)\nb\nconsole.log(1)\nc",
    );
    finds_new(
        "select = { role = 'type', name = 'any' }",
        "a.ts",
        "let b: any",
        "let a: »any\nlet b: any",
    );
}

#[test]
fn a_metric_is_new_when_it_crosses_its_limit_or_grows() {
    let long = "def f():\n  a\n  b\n  c\n  d\n";
    finds_new(
        SHORT,
        "a.py",
        "def f():\n  a\n  d\n",
        "def »f():\n  a\n  b\n  c\n  d\n",
    );
    finds_new(SHORT, "a.py", long, "def »f():\n  a\n  b\n  c\n  d\n  e\n");
    finds_new(SHORT, "a.py", long, "def f():\n  x\n  y\n  z\n");
    finds_new(
        SHORT,
        "a.py",
        long,
        "def renamed():\n  a\n  b\n  c\n  edited\n",
    );
    finds_new(SHORT, "a.py", long, "def »other():\n  w\n  x\n  y\n  z\n");
    let file = "select.role = 'file'\nlimit = { measure = 'lines', max = 1 }";
    finds_new(file, "a.py", "a\nb\n", "a\nc\n");
    finds_new(file, "a.py", "a\nb\n", "»a\nb\nc\n");
}

#[test]
fn a_rename_is_followed_unless_the_name_is_the_fault() {
    finds_new(
        "select.role = 'function'\nrequire.is = 'documented'",
        "a.py",
        "def a(): b\n",
        "def c(): b\n",
    );
    finds_new(
        "select.role = 'function'\nrequire.case = 'snake'",
        "a.py",
        "def aB(): b\n",
        "def »cD(): b\n",
    );
}

#[test]
fn mending_a_syntax_error_makes_nothing_new() {
    let check = "select = { role = 'variable', is = 'hoisted' }";
    finds_new(check, "a.js", "var a;\nf(((\n", "var a;\nf();\nvar »b;\n");
}

#[test]
fn age_is_checked_throughout_a_touched_file() {
    let check = "select = { text = 'TODO', older_than_days = 30 }";
    let mut repo = Repo::default().modify("a.py", "# TODO\n# TODO\n", "# TODO\n# TODO\na\n");
    assert_eq!(repo.run(&[check]).skipped.len(), 1);
    repo.ages = Some(vec![30, 31, 0]);
    assert_eq!(
        repo.run(&[check])
            .findings
            .iter()
            .map(|finding| finding.line)
            .collect::<Vec<_>>(),
        [2]
    );
}

#[test]
fn suppressions_that_come_and_go() {
    let (plain, suppressed) = (
        "console.log(1)",
        "console.log(1) // holdto-ignore rule: wanted",
    );
    let notices = |old, new| {
        Repo::default()
            .modify("a.js", old, new)
            .run(&[NO_LOG])
            .notices
    };
    assert_eq!(notices(plain, suppressed)[0].kind, "suppression-added");
    assert!(notices(suppressed, suppressed).is_empty());
    finds_new(NO_LOG, "a.js", suppressed, "»console.log(1)");
}

#[test]
fn protected_files() {
    let check = "kind = 'change'\nforbid = ['modify', 'delete']\nscope.paths = ['db/']";
    let repo = Repo::default()
        .add("db/added", "")
        .modify("db/modified", "a", "b # holdto-ignore-file rule: mine")
        .delete("db/deleted", "")
        .rename("db/moved", "", "elsewhere", "")
        .scan("db/scanned", "")
        .subject("db/read", Change::Read);
    assert_eq!(
        repo.flagged(check),
        ["db/deleted", "db/modified", "db/moved"]
    );
    assert_eq!(
        repo.flagged("kind = 'change'\nforbid = 'read'"),
        ["db/read"]
    );
    let marked =
        Repo::default()
            .modify("a.go", "// @generated", "b")
            .modify("b.go", "a", "// @generated");
    assert_eq!(
        marked.flagged("kind = 'change'\nforbid = 'modify'\nwhen.text = '@generated'"),
        ["a.go"]
    );
}

#[test]
fn the_moment_decides_the_severity() {
    let severities = |check: &str| {
        [Moment::Edit, Moment::Commit, Moment::Branch].map(|moment| {
            let outcome = Repo::default()
                .modify("a.lock", "", "a")
                .at(moment)
                .run(&[check]);
            outcome.findings.first().map(|finding| finding.severity)
        })
    };
    let (blocking, advice) = (Some(Severity::Blocking), Some(Severity::Recommendation));
    assert_eq!(
        severities("kind = 'change'\nforbid = 'modify'\nby_hand = true"),
        [blocking, advice, advice]
    );
    let together = "kind = 'change'\ntogether_with = 'NEWS.md'\nscope.paths = ['*.lock']";
    assert_eq!(severities(together), [None, advice, blocking]);
    assert!(
        Repo::default()
            .modify("a.lock", "", "a")
            .add("NEWS.md", "")
            .flagged(together)
            .is_empty()
    );
}
