//! Files as people save them give the results of clean ones, lines and columns too.

use crate::project::{BAD, CONFIG, Project, RULE, Run};

const CODE: &str = "// café\nconst é = alert(1);\nconsole.log(2); legacy(3);\n";
const RULES: &str = "# Café rules\n\n- Don't use `console.log` in \"src/\".\n\nNever call:\n\n- `alert()`\n- `legacy()`\n";
const RECORD: &str = "---\nowner: \"@pay\"\n---\n## Formal Statement\nNever call `legacy()`.\n\
    ## Failure Message\nUse the new one.\n## Exceptions\n- paths: lib/**\n  expires_at: 2999-01-31\n";

/// Each finding, with its place, its rule's line and its owner.
fn results(file: &str, content: &[u8], others: &[(&str, &str)]) -> Vec<String> {
    let project = Project::new();
    for (path, text) in [("src/a.ts", CODE), ("lib/b.ts", CODE)]
        .iter()
        .chain(others)
    {
        project.write(path, text);
    }
    let report = project.write(file, content).check(&["--all"]).json();
    assert_eq!(report["skipped"].as_array().unwrap().len(), 0, "{report}");
    let findings = report["findings"].as_array().unwrap().iter();
    let fields = [
        "/check",
        "/file",
        "/line",
        "/column",
        "/action",
        "/owner",
        "/sources/0/line",
    ];
    findings
        .map(|it| format!("{:?}", fields.map(|at| it.pointer(at))))
        .collect()
}

fn encodings(text: &str) -> [Vec<u8>; 6] {
    let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let wide = || windows.encode_utf16();
    [
        wide().flat_map(u16::to_le_bytes).collect(),
        wide().flat_map(u16::to_be_bytes).collect(),
        windows.clone().into(),
        text.chars().map(|it| u8::try_from(it).unwrap()).collect(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
    ]
}

#[track_caller]
fn assert_same(
    file: &str,
    clean: &str,
    others: &[(&str, &str)],
    saved: impl IntoIterator<Item = Vec<u8>>,
) {
    let expected = results(file, clean.as_bytes(), others);
    assert!(!expected.is_empty(), "{file}");
    for bytes in saved {
        let shown = String::from_utf8_lossy(&bytes);
        assert_eq!(results(file, &bytes, others), expected, "{file}: {shown:?}");
    }
}

#[test]
fn each_format_in_each_encoding() {
    let rule = [("CLAUDE.md", RULE)];
    let data = [(
        CONFIG,
        "[[check]]\nid = 'a'\npaths = 'd.*'\nentries = 'jobs.*'\nrequired = 'team'",
    )];
    for (file, clean, others) in [
        ("CLAUDE.md", RULES, &[][..]),
        ("docs/invariants/INV-1.md", RECORD, &[]),
        (
            CONFIG,
            "# é\n[[check]]\nid = 'a'\nselect.text = 'é ='\n",
            &[],
        ),
        ("CODEOWNERS", "# é\n* @all\n/src/ @web\n", &rule),
        ("src/a.ts", CODE, &[("CLAUDE.md", RULES)]),
        (
            "a.py",
            "# é\ndef f():\n\té = 1; alert(é)\n",
            &[("CLAUDE.md", RULES)],
        ),
        (
            "d.json",
            "{\"jobs\": {\n\"é\": {\"team\": 1}, \"b\": {}\n}}\n",
            &data,
        ),
        ("d.yml", "# é\njobs:\n  b:\n    port: 1\n", &data),
        ("d.toml", "# é\n[jobs.b]\nport = 1\n", &data),
    ] {
        assert_same(file, clean, others, encodings(clean));
    }
}

#[test]
fn rules_however_they_are_typed() {
    let bullets = [
        "* ",
        "+ ",
        "1. ",
        "1) ",
        "• ",
        "– ",
        "-\t",
        "-\u{A0}",
        "\t* ",
        "\t1. ",
        "- 🔥 ",
        "- \u{200B}",
    ];
    let listed = bullets.map(|it| RULES.replace("\n- ", &format!("\n{it}")));
    let smart = RULES
        .replace('\'', "’")
        .replacen('"', "“", 1)
        .replace('"', "”");
    let typed = listed
        .into_iter()
        .chain([smart, RULES.replace(' ', "\u{A0}")]);
    assert_same("CLAUDE.md", RULES, &[], typed.map(String::into_bytes));
}

#[test]
fn records_and_owners_however_they_are_typed() {
    let typed = [
        RECORD
            .replace(' ', "\u{A0}")
            .replace("\n\u{A0}\u{A0}", "\n  "),
        RECORD
            .replace("l S", "l  S")
            .replace("e M", "e\tM")
            .replace("e n", "e  n"),
        RECORD.replace("\"@pay\"", "“@pay”"),
        RECORD.replace("\n- ", "\n• "),
    ];
    assert_same(
        "docs/invariants/INV-1.md",
        RECORD,
        &[],
        typed.map(String::into_bytes),
    );
    let spaced = ["*\u{A0}@all".into()];
    assert_same("CODEOWNERS", "* @all", &[("CLAUDE.md", RULE)], spaced);
}

#[test]
fn a_dash_that_carries_on_a_sentence_is_no_bullet() {
    let project = Project::new();
    let rules = "Never call `legacy()`\n– unless the queue is drained.\n";
    project.write("CLAUDE.md", rules).write("a.ts", CODE);
    project.check(&["--all"]).exits(0);
}

#[test]
fn a_history_is_added_to_in_any_encoding() {
    let clean = include_str!("fixtures/history.jsonl");
    let total = |bytes: &[u8]| {
        let project = Project::with_rule();
        project.write(".git/holdto/history.jsonl", bytes);
        project.spoil(&["new.ts"]).check(&[]).exits(1);
        let stats = project.run(&["stats", "--format", "json"]).json();
        (stats["total"].clone(), stats["unread_lines"].clone())
    };
    let expected = total(clean.as_bytes());
    for bytes in encodings(clean) {
        assert_eq!(total(&bytes), expected);
    }
}

#[test]
fn the_event_of_a_ci_run_in_any_encoding() {
    let project = Project::with_rule();
    project.spoil(&["a.ts"]).commit();
    for bytes in encodings("{\n\"ref\": \"é\"\n}\n") {
        let mut check = project.write("../event.json", bytes).holdto(&["check"]);
        check.env("GITHUB_ACTIONS", "true");
        Run::of(check.env("GITHUB_EVENT_PATH", "../event.json")).exits(1);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_that_is_not_text_is_judged_like_any_other() {
    use std::os::unix::ffi::OsStrExt;
    let project = Project::new();
    project.commit();
    let folder = project.root.join(std::ffi::OsStr::from_bytes(b"caf\xE9 b"));
    std::fs::create_dir(&folder).unwrap();
    std::fs::write(folder.join("AGENTS.md"), RULE).unwrap();
    std::fs::write(folder.join("a.ts"), BAD).unwrap();
    // It must not stand in for the file whose name is shown in this way.
    project.write("caf\\xE9 b/a.ts", "");
    let expected = ["caf\\xE9 b/a.ts"];
    for args in [&[][..], &["--all"], &["--base", "HEAD"]] {
        assert_eq!(project.check(args).files(), expected, "{args:?}");
    }
    let mut named = project.holdto(&["check", "--format", "json", "a.ts"]);
    assert_eq!(Run::of(named.current_dir(folder)).files(), expected);
    project.git(&["add", "-A"]);
    assert_eq!(project.check(&["--staged"]).files(), expected);
    std::fs::remove_dir_all(project.root.join(".git")).unwrap();
    assert_eq!(project.flagged(), expected);
}
