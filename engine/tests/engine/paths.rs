//! `file-exists`, `file-contains` and `file-path` checks.

use holdto_engine::Moment;

use crate::support::{Repo, finds};

const TESTED: &str = "kind = 'file-exists'\nany_of = ['{dir}/{stem}.test.{ext}', 'tests/**/{stem}.*']\nscope = { paths = ['*.ts'], only = 'production' }";

#[test]
fn companions() {
    let repo = Repo::default()
        .add("a.ts", "")
        .with("a.test.ts", "")
        .add("src/[b].ts", "")
        .with("tests/unit/[b].js", "")
        .add("src/a.ts", "")
        .modify("src/old.ts", "", "a");
    assert_eq!(
        repo.run(&[TESTED]).findings[0].detail.as_deref(),
        Some("src/a.test.ts or tests/**/a.* is missing")
    );
    assert_eq!(repo.flagged(TESTED), ["src/a.ts"]);
    assert!(repo.at(Moment::Edit).flagged(TESTED).is_empty());
    let undone =
        "kind = 'file-exists'\neach = '^(?<step>.*)\\.up\\.sql$'\nany_of = '{step}.down.sql'";
    assert_eq!(
        Repo::default()
            .add("m/1.up.sql", "")
            .add("m/1.down.sql", "")
            .add("m/2.up.sql", "")
            .flagged(undone),
        ["m/2.up.sql"]
    );
}

#[test]
fn deleting_a_companion_is_a_finding_on_the_file_that_needed_it() {
    let repo = Repo::default()
        .with("a.ts", "")
        .with("untested.ts", "")
        .modify("b.ts", "", "b")
        .delete("c.ts", "");
    let repo = ["a", "b", "c"].iter().fold(repo, |repo, stem| {
        repo.delete(&format!("{stem}.test.ts"), "")
    });
    assert_eq!(repo.flagged(TESTED), ["a.ts", "b.ts"]);
}

#[test]
fn a_file_that_the_repository_must_have() {
    let check = "kind = 'file-exists'\nany_of = '/LICENSE*'";
    let repo = || Repo::default().with("AGENTS.md", "");
    assert_eq!(repo().scan("AGENTS.md", "").flagged(check), ["AGENTS.md"]);
    assert_eq!(repo().delete("LICENSE", "").flagged(check), ["AGENTS.md"]);
    assert!(
        repo()
            .scan("AGENTS.md", "")
            .with("LICENSE-MIT", "")
            .flagged(check)
            .is_empty()
    );
    assert!(
        repo()
            .add("a.py", "")
            .scan("b.py", "")
            .flagged(check)
            .is_empty()
    );
}

#[test]
fn contains() {
    let strict = "kind = 'file-contains'\nrequire.code = '\"use strict\"'\nat = 'start'";
    finds(strict, "a.js", "#!/usr/bin/env node\n// a\n\n'use strict';");
    finds(strict, "a.js", "»a();\n'use strict';");
    finds(strict, "a.js", "\n");
    let ends = "kind = 'file-contains'\nrequire.code = 'done()'\nat = 'end'\nwhen.code = 'start()'";
    finds(ends, "a.js", "start(); done(); // a\n");
    finds(ends, "a.js", "»start(); done(); b()");
    finds(ends, "a.js", "b()");
    assert!(
        Repo::default()
            .modify("a.js", "a()", "b()")
            .flagged(strict)
            .is_empty()
    );
}

fn misfits(check: &str, paths: &str) -> String {
    let repo = paths
        .split(' ')
        .fold(Repo::default(), |repo, path| repo.add(path, "a"));
    repo.flagged(&format!("kind = 'file-path'\n{check}"))
        .join(" ")
}

#[test]
fn spelling_passes_over_what_is_dictated() {
    let dictated = "README.md Makefile .Rprofile __init__.py [userId].tsx +page.svelte $postId.tsx _app.tsx 001_add-user.sql .github/PULL_REQUEST.md";
    assert_eq!(
        misfits(
            "part = 'stem'\ncase = 'kebab'",
            &format!("{dictated} a-b.test.ts A/b.ts aB.ts a_b.ts")
        ),
        "aB.ts a_b.ts"
    );
    assert_eq!(
        misfits(
            "part = 'name'\ncase = 'pascal'",
            "Button.test.tsx index.ts app/page.tsx page.tsx"
        ),
        "page.tsx"
    );
    assert_eq!(
        misfits(
            "part = 'folders'\ncase = 'kebab'\nscope.paths = ['App/**']",
            "App/(Shop)/@Modal/__tests__/A.ts App/Cart/a.ts"
        ),
        "App/Cart/a.ts"
    );
}

#[test]
fn places_and_patterns() {
    assert_eq!(misfits("scope.paths = ['*.js']", "a.js a.ts"), "a.js");
    assert_eq!(
        misfits(
            "allow = 'tests/'\nscope.only = 'test'",
            "tests/a.py src/test_a.py src/a.py"
        ),
        "src/test_a.py"
    );
    assert_eq!(
        misfits(
            "part = 'name'\nrequire = '^\\d+_'\nforbid = 'tmp'",
            "1_a.sql a.sql 2_tmp.sql"
        ),
        "2_tmp.sql a.sql"
    );
    assert_eq!(misfits("when.text = 'b'", "a.js"), "");
}

#[test]
fn a_bad_name_is_new_only_once() {
    let check = "kind = 'file-path'\ncase = 'snake'";
    let repo = Repo::default()
        .modify("Kept.py", "", "a")
        .rename("a/Moved.py", "", "b/Moved.py", "")
        .rename("Old.py", "", "Renamed.py", "")
        .with("Legacy/a.py", "")
        .add("Legacy/b.py", "")
        .add("Fresh/a.py", "");
    assert_eq!(repo.flagged(check), ["Fresh/a.py", "Renamed.py"]);
}
