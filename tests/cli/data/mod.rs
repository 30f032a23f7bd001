//! The `data` kind of check.

mod packs;

use crate::project::{CONFIG, NONE, Project, Run};

fn with_check(keys: &str) -> Project {
    let project = Project::new();
    project.write(CONFIG, format!("[[check]]\nid = 'data'\n{keys}\n"));
    project
}

/// `file:line detail` of each finding.
#[track_caller]
fn told(run: &Run) -> Vec<String> {
    let findings = run.json()["findings"].as_array().unwrap().clone();
    let tell = |it: serde_json::Value| {
        let detail = it["body"].as_str().unwrap().lines().next().unwrap();
        format!("{}:{} {detail}", it["file"].as_str().unwrap(), it["line"])
    };
    findings.into_iter().map(tell).collect()
}

#[test]
fn a_missing_key_is_shown_at_its_line_in_each_format() {
    let project =
        with_check("paths = 'conf/'\nentries = 'jobs.*'\nrequired = ['owner|team', 'cron']");
    project
        .write("conf/a.toml", "[jobs.x]\nteam = 'a'\ncron = 1\n\n[jobs.y]\nowner = ' '\n")
        .write("conf/b.yml", "# é\nbase: &b {cron: 1}\njobs:\n  x: {<<: *b, owner: a}\n  y:\n    owner:\n    <<: *b\n---\n")
        .write("conf/c.json", "\u{FEFF}{ // jobs\r\n\"jobs\": [\r\n{\"owner\": \"a\", \"cron\": null},\r\n]}")
        .write("conf/d.md", "---\njobs:\n  y: {owner: a}\n---\n# Jobs\n")
        .write("conf/e.png", "not data");
    let expected = [
        "conf/a.toml:5 `jobs.y` lacks `owner` or `team`; `jobs.y` lacks `cron`",
        "conf/b.yml:5 `jobs.y` lacks `owner` or `team`",
        "conf/c.json:3 this entry lacks `cron`",
        "conf/d.md:3 `jobs.y` lacks `cron`",
    ];
    let run = project.check(&["--all"]).exits(1);
    assert_eq!(told(&run), expected);
    assert_eq!(run.column("skipped", "file"), NONE);
}

#[test]
fn a_check_that_can_find_nothing_says_so() {
    for (keys, warning) in [
        (
            "entries = 'jbos.*'\nrequired = 'team'",
            "the `entries` of `data` leads to nothing",
        ),
        (
            "entries = 'jobs.*'\nvalue = 'taem'\nmatches = 'a'",
            "the `value` of `data` leads to nothing",
        ),
        (
            "except = '*.yml'\nrequired = 'team'",
            "the scope of `data` matches no file",
        ),
    ] {
        let project = with_check(&format!("paths = '*.yml'\n{keys}"));
        project.write("a.yml", "jobs: {x: {team: a}}\n");
        project.refresh().says(warning);
        project.check(&[]).omits("empty-scope");
    }
    let project = with_check("paths = '*.yml'\nentries = 'jobs.*'\nrequired = 'team'");
    project.write("a.yml", "other: 1\n");
    project.check(&["--all"]).exits(0).says("empty-scope");
    project.write("b.yml", "jobs: {x: {team: a}}\n");
    project.check(&["a.yml"]).omits("empty-scope");
    project.refresh().omits("warning");
}

#[test]
fn only_a_new_fault_counts_and_a_comment_suppresses_it() {
    let project = with_check("paths = '*.yml'\nentries = '[]'\nrequired = 'owner'");
    project.write("a.yml", "- name: old\n").commit();
    project.write(
        "a.yml",
        "- name: new\n- name: old\n# holdto-ignore data: a trial\n- name: trial\n",
    );
    assert_eq!(
        told(&project.check(&[])),
        ["a.yml:1 this entry lacks `owner`"]
    );
    project.check(&[]).says("suppression-added");
    project.commit().git(&["mv", "a.yml", "b.yml"]);
    project.check(&["--staged"]).exits(0);
}

#[test]
fn values_are_unique_in_a_file_or_across_files() {
    for (uniqueness, expected) in [
        ("in-file", &["b.yml:3 `81` is also in this file"][..]),
        (
            "across-files",
            &[
                "b.yml:1 `80` is also in a.yml",
                "b.yml:3 `81` is also in this file",
            ],
        ),
    ] {
        let project = with_check(&format!(
            "paths = '*.yml'\nvalue = '*.port'\nunique = '{uniqueness}'"
        ));
        project.write("a.yml", "- port: 80\n").commit();
        project.write("b.yml", "- port: '80'\n- port: 81\n- port: 81\n");
        assert_eq!(told(&project.check(&[])), expected);
    }
}

#[test]
fn a_reference_breaks_from_either_end() {
    let project = with_check(
        "paths = 'apps/*.json'\nvalue = 'teams'\nrefers_to = { paths = 'teams.toml', values = 'team.*~' }",
    );
    project.write("teams.toml", "[team.red]\n[team.blue]\n");
    project
        .write("apps/a.json", "{\"teams\": [\n\"red\",\n\"old\"]}")
        .commit();
    project.write("apps/b.json", "{\"teams\": \"green\"}");
    assert_eq!(
        told(&project.check(&[])),
        ["apps/b.json:1 `green` is not among the `team.*~` of teams.toml"]
    );

    project
        .remove("apps/b.json")
        .write("teams.toml", "[team.blue]\n");
    assert_eq!(project.check(&[]).column("findings", "found"), ["\"red\""]);
    project.remove("teams.toml");
    assert_eq!(project.check(&[]).column("findings", "line"), ["2"]);
    // What cannot be read is no proof that a value is missing.
    project.write("teams.toml", "[team.red\n");
    let run = project
        .check(&["--all"])
        .exits(0)
        .says("line 1: not valid TOML");
    assert_eq!(run.column("skipped", "file"), ["teams.toml"]);
}

#[test]
fn removing_or_renaming_a_stable_field_is_a_breaking_change() {
    let project = with_check("paths = 'api.yml'\nentries = 'fields.**'\nstable = true");
    let old = "title: a\nfields:\n  user:\n    name: text\n  state:\n    one_of: [on, off]\n";
    project
        .write("api.yml", old)
        .commit()
        .git(&["checkout", "-qb", "work"]);
    project.write(
        "api.yml",
        old.replace("on, off", "idle, off, on")
            .replace("text", "word")
            + "  age: 1\n",
    );
    project.check(&[]).exits(0);

    project
        .write("api.yml", old.replace("user", "person").replace("on, ", ""))
        .commit();
    let expected = [
        "api.yml:2 `fields.user` is removed or renamed",
        "api.yml:6 `on` is no longer in `fields.state.one_of`",
    ];
    assert_eq!(told(&project.check(&["--base", "main"])), expected);
    project.check(&["--all"]).exits(0);
    project
        .remove("api.yml")
        .check(&[])
        .exits(1)
        .says("`fields.person` is removed");
}

#[test]
fn a_change_that_breaks_a_file_is_one_finding() {
    let project = with_check(
        "paths = '*.json'\nentries = '**'\nstable = true\n[[check]]\nid = 'b'\npaths = '*.json'\nrequired = 'a'",
    );
    project
        .write("good.json", "{\"a\": 1}")
        .write("bad.json", "{")
        .commit();
    project.write("bad.json", "[").write("new.json", "{");
    project.check(&[]).exits(0);
    let run = project.write("good.json", "{").check(&[]).exits(1);
    assert_eq!(run.files(), ["good.json"]);
    run.says("the change leaves it unreadable: line 1: not valid JSON");
}

#[test]
fn data_that_cannot_be_read_is_skipped_with_the_cause() {
    let project = with_check("paths = ['in/', '*.ini']\nentries = '**'\nrequired = 'absent'");
    let level = |n: usize| format!("a{n}: &a{n} [{}]\n", format!("*a{}, ", n - 1).repeat(9));
    let bomb = "a0: &a0 [x]\n".to_owned() + &(1..40).map(level).collect::<String>();
    let chain = "a0: &a0 [x]\n".to_owned()
        + &(1..99)
            .map(|n| format!("a{n}: &a{n} [*a{}]\n", n - 1))
            .collect::<String>();
    let nested = "[".repeat(100_000) + &"]".repeat(100_000);
    let files = [
        ("a.ini", "a=1".to_owned(), "not named as TOML"),
        (
            "in/block.yml",
            "- ".repeat(50_000) + "a",
            "nested more than 64",
        ),
        (
            "in/bomb.md",
            format!("---\n{bomb}---\n"),
            "aliases stand for too much",
        ),
        ("in/bomb.yml", bomb, "aliases stand for too much"),
        ("in/chain.yml", chain, "nested more than 64"),
        (
            "in/cycle.yml",
            "a: &a [*a]".to_owned(),
            "an alias holds itself",
        ),
        ("in/deep.json", nested.clone(), "depth"),
        ("in/deep.toml", format!("a = {nested}"), "not valid TOML"),
        ("in/deep.yml", nested, "line 1"),
        (
            "in/slip.yml",
            "a: 1\nb: c: d\n".to_owned(),
            "line 2: not valid YAML",
        ),
    ];
    for (path, text, _) in &files {
        project.write(path, text);
    }
    let run = project.check(&["--all"]).exits(0);
    assert_eq!(
        run.column("skipped", "file"),
        files.each_ref().map(|it| it.0)
    );
    for (reason, (.., cause)) in run.column("skipped", "reason").iter().zip(&files) {
        assert!(reason.contains(cause), "{reason}");
    }
}

#[test]
fn a_secret_beside_a_finding_is_masked() {
    let project = with_check(
        "paths = '*.yml'\nentries = '*'\nrequired = 'owner'\n[[check]]\nid = 'key'\nselect.regex = 'sk-[0-9]+'\nsecret = true",
    );
    project.write("a.yml", "job: { key: sk-12345678 }\n");
    project
        .run(&["check", "--all"])
        .says("lacks `owner`")
        .omits("12345678");
}

#[test]
fn a_check_that_cannot_work_is_an_error() {
    for (keys, cause) in [
        ("entries = 'a'", "needs a demand"),
        ("required = 'a..b'", "has an empty key"),
        ("required = '**.a.**'", "more than one `**`"),
        ("stable = true", "`stable` needs `entries`"),
        ("matches = '('", "is not valid"),
        ("refers_to.paths = 'a.yml'", "needs `values`"),
        (
            "either = [{ unique = 'in-file' }]",
            "an alternative judges one entry",
        ),
        (
            "required = 'a'\nbad = 'a = 1'",
            "does not flag its bad example",
        ),
    ] {
        with_check(keys).run(&["refresh"]).exits(1).says(cause);
    }
}
