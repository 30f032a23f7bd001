//! `.holdto/config.toml`

use crate::project::{CHECKSET, CONFIG, NONE, Project, RULE};

#[test]
fn excluded_paths_are_not_checked() {
    let project = Project::with_rule();
    project
        .write(CONFIG, "exclude = ['dist/']\n")
        .spoil(&["a.ts", "web/dist/a.ts"]);
    assert_eq!(project.flagged(), ["a.ts"]);
    assert_eq!(project.check(&["web/dist/a.ts"]).files(), NONE);
}

#[test]
fn a_check_can_be_regraded_or_turned_off() {
    let project = Project::with_rule();
    let id = &project
        .spoil(&["a.ts"])
        .check(&[])
        .column("findings", "check")[0];
    project.write(CONFIG, format!("[severity]\n{id} = 'nit'\n"));
    assert_eq!(
        project.check(&[]).exits(0).column("findings", "severity"),
        ["nit"]
    );
    project
        .write(CONFIG, format!("[severity]\n{id} = 'off'\n"))
        .refresh()
        .says(&format!("off[{id}]"))
        .omits("warning");
    assert_eq!(project.flagged(), NONE);
    project.write(CONFIG, format!("[severity]\n{id}s = 'off'\n"));
    project.refresh().says(&format!(
        "config.toml:2: no check has the id `{id}s`; did you mean `{id}`?"
    ));
}

#[test]
fn sources_can_be_added_and_dropped() {
    let project = Project::new();
    project
        .write("docs/style/a.md", RULE)
        .write("CONVENTIONS.md", RULE)
        .spoil(&["a.ts"]);
    project.write(
        CONFIG,
        "sources = [\n'docs/**/*.md',\n'!CONVENTIONS.md',\n'gone.md',\n]\n",
    );
    let run = project
        .run(&["refresh", "--format", "json"])
        .says("the source `gone.md` matches no file");
    assert_eq!(run.column("sources", "file"), ["docs/style/a.md"]);
    assert_eq!(project.check(&["a.ts"]).files(), ["a.ts"]);
}

#[test]
fn a_pack_applies_only_when_it_is_asked_for() {
    let project = Project::with_rule();
    project.write("a.py", "eval(text)\n");
    assert_eq!(project.flagged(), NONE);
    project.write(CONFIG, "packs = ['security']\n");
    assert_eq!(
        project.check(&[]).json()["findings"][0]["sources"][0]["file"],
        "pack:security"
    );
}

#[test]
fn every_rule_of_every_pack_compiles() {
    let project = Project::new();
    project.write(
        CONFIG,
        "packs = ['constitution', 'go', 'invariants', 'python', 'research', 'rust', 'security', 'typescript']\n",
    );
    let run = project.run(&["refresh", "--format", "json"]).exits(0);
    let statements = run
        .column("statements", "verdict")
        .into_iter()
        .zip(run.column("statements", "text"));
    let failed: Vec<_> = statements
        .filter(|(verdict, _)| !["compiled", "not-a-rule"].contains(&&**verdict))
        .collect();
    assert_eq!(failed, []);
    assert_eq!(run.column("sources", "file").len(), 8);
}

#[test]
fn a_mistake_is_named_with_its_line_and_the_likely_fix() {
    let project = Project::with_rule();
    for (config, message) in [
        (
            "\nexclud = []",
            ":2: unknown key `exclud`; did you mean `exclude`?",
        ),
        (
            "packs = [\n'rust',\n'pyton']",
            ":3: unknown pack `pyton`; did you mean `python`?",
        ),
        (
            "[severity]\na = 'blokking'",
            ":2: unknown value `blokking`; did you mean `blocking`?",
        ),
        (
            "[severity]\na = 'error'",
            ":2: unknown value `error`; expected one of: blocking",
        ),
        (
            "[severity]\nexclude = ['a']",
            ":2: `exclude` must stand above `[severity]`",
        ),
        ("exclude = ['{a']", ":1: the glob `{a`"),
        ("exclude = [1]", ":1: invalid type: integer"),
        ("\nexclude = [", ":2: not valid TOML"),
        (
            "[[check]]\nid = 'a'\nselct.text = 'a'",
            ":3: unknown key `selct`; did you mean `select`?",
        ),
        (
            "[[check]]\nid = 'a'\nregex = 'a'",
            ":3: unknown key `regex`; did you mean `select.regex`?",
        ),
        (
            "[[check]]\nid = 'a'\nselect.regx = 'a'",
            ":3: unknown key `regx`; did you mean `regex`?",
        ),
        (
            "[[check]]\nid = 'a'\nselect.regex = \"\\d\"",
            "'single quotes'",
        ),
        (
            "[[check]]\nid = 'a'\nselect.role = 'cal'",
            ":3: unknown value `cal`; did you mean `call`?",
        ),
        (
            "[[check]]\nid = 'a'\nlanguages = 'Python'",
            ":3: unknown language `Python`; did you mean `python`?",
        ),
        (
            "\n[[check]]\nselect.text = 'a'",
            ":2: a check needs an `id`",
        ),
        ("[[check]]\nid = 'a'", ":1: the check demands nothing"),
        (
            "[[check]]\nid = 'a'\nforbid = 'wip'",
            ":1: the keys fit several kinds",
        ),
    ] {
        project
            .write(CONFIG, config)
            .run(&["refresh"])
            .exits(2)
            .says(CONFIG)
            .says(message);
    }
    project.run(&["check"]).exits(2).says(CONFIG);
    assert!(!project.root.join(CHECKSET).exists());
}
