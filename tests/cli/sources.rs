//! Which files hold rules, and where each applies.

use crate::project::{BAD, CHECKSET, CONFIG, NONE, Project, RULE};

fn scoped(fields: &str) -> String {
    format!("---\n{fields}\n---\n\n{RULE}")
}

#[test]
fn every_agents_file_is_read() {
    let files = [
        ".amazonq/rules/a.md",
        ".augment-guidelines",
        ".augment/rules/a.md",
        ".claude/AGENTS.md",
        ".claude/CLAUDE.md",
        ".claude/rules/fixtures/a.md",
        ".clinerules/a.txt",
        ".continue/rules/a.md",
        ".continuerules",
        ".cursor/rules/a.md",
        ".cursor/rules/deep/a.mdc",
        ".cursorrules",
        ".devin/rules/a.md",
        ".github/copilot-instructions.md",
        ".github/instructions/a.instructions.md",
        ".junie/AGENTS.md",
        ".junie/guidelines.md",
        ".kiro/steering/a.md",
        ".roo/rules-code/a.md",
        ".roo/rules/a.txt",
        ".roorules",
        ".roorules-code",
        ".rules",
        ".windsurf/rules/a.md",
        ".windsurfrules",
        "AGENT.md",
        "AGENTS.override.md",
        "Agents.md",
        "CONVENTIONS.md",
        "GEMINI.md",
        "claude.md",
    ];
    let project = Project::new();
    files
        .iter()
        .fold(&project, |project, file| project.write(file, RULE))
        .spoil(&["src/a.ts"]);
    for args in [&["--all"], &["src/a.ts"]] {
        let run = project.check(args);
        assert_eq!(run.files(), ["src/a.ts"]);
        let sources = run.json()["findings"][0]["sources"]
            .as_array()
            .unwrap()
            .clone();
        assert_eq!(
            sources
                .iter()
                .map(|it| it["file"].as_str().unwrap())
                .collect::<Vec<_>>(),
            files
        );
    }
}

#[test]
fn a_nested_file_governs_its_own_folder() {
    for file in [
        "AGENTS.md",
        ".claude/CLAUDE.md",
        ".claude/rules/a.md",
        ".cursor/rules/a.mdc",
    ] {
        let project = Project::new();
        project.write(&format!("app/[id]/{file}"), RULE);
        project.spoil(&[
            "a.ts",
            "app/[id]/deep/a.ts",
            "app/i/a.ts",
            "lib/app/[id]/a.ts",
        ]);
        assert_eq!(project.flagged(), ["app/[id]/deep/a.ts"], "{file}");
    }
}

#[test]
fn the_globs_of_a_nested_file_count_from_its_folder() {
    let project = Project::new();
    project.write(
        "web/.cursor/rules/a.mdc",
        scoped("globs: src/**, *.jsx, !*.test.ts"),
    );
    project.spoil(&[
        "a.jsx",
        "src/a.ts",
        "web/a.ts",
        "web/deep/a.jsx",
        "web/src/a.ts",
        "web/src/a.test.ts",
    ]);
    assert_eq!(project.flagged(), ["web/deep/a.jsx", "web/src/a.ts"]);
}

#[test]
fn the_rules_of_dependencies_fixtures_and_excluded_folders_are_not_read() {
    let project = Project::new();
    project
        .write(CONFIG, "exclude = ['old/**', '*.md']\n")
        .write("AGENTS.md", "# Ours\n");
    for folder in ["node_modules/a", "vendor", "tests/fixtures/a", "old"] {
        project.write(&format!("{folder}/AGENTS.md"), RULE);
    }
    assert_eq!(
        project
            .run(&["refresh", "--format", "json"])
            .column("sources", "file"),
        ["AGENTS.md"]
    );
}

#[test]
fn every_spelling_of_a_scope_counts() {
    let (one, both) = (&["web/a.ts"][..], &["ui/b.ts", "web/a.ts"][..]);
    let project = Project::new();
    project.spoil(&["web/a.ts", "ui/b.ts", "tools/c.ts"]);
    for (fields, expected) in [
        ("paths: \"web/**\"", one),
        ("paths: [web/**, ui/**]", both),
        ("paths:\n  - web/**\n  - ui/**", both),
        ("globs: web/**", one),
        ("paths: []", &[]),
        (
            "globs: web/**\nalwaysApply: true",
            &["tools/c.ts", "ui/b.ts", "web/a.ts"],
        ),
        (
            "description: On request\nglobs:\nalwaysApply: false",
            &["tools/c.ts", "ui/b.ts", "web/a.ts"],
        ),
    ] {
        project.write(".claude/rules/web.md", scoped(fields));
        assert_eq!(project.flagged(), expected, "{fields}");
    }
}

#[test]
fn a_glob_that_matches_no_file_draws_a_notice() {
    let project = Project::new();
    project
        .write(".claude/rules/web.md", scoped("paths: [web/**, wbe/**]"))
        .write("web/a.ts", "\n");
    project
        .refresh()
        .says("within web/, wbe/")
        .says("the glob `wbe/**` matches no file")
        .omits("`web/**` matches");
    assert_eq!(
        project.check(&["--all"]).column("notices", "kind"),
        ["empty-scope"]
    );
}

#[test]
fn front_matter_need_not_be_yaml() {
    let project = Project::new();
    project.write(".cursor/rules/a.mdc", scoped("globs: *.tsx"));
    project.write(".claude/rules/b.md", scoped("paths: {web,ui}/**/*.ts"));
    project.spoil(&["web/deep/a.tsx", "ui/b.ts", "tools/c.js"]);
    assert_eq!(project.flagged(), ["ui/b.ts", "web/deep/a.tsx"]);
}

#[test]
fn unreadable_front_matter_is_an_error_until_it_is_mended() {
    let project = Project::new();
    project
        .write(
            ".claude/rules/a.md",
            scoped("description: Web\npaths: [web/**"),
        )
        .spoil(&["a.ts"]);
    project
        .run(&["refresh"])
        .exits(1)
        .says(".claude/rules/a.md:3: the front matter cannot be read");
    let run = project.check(&[]).exits(1).says("line 3");
    assert_eq!(run.files(), NONE);
    assert_eq!(run.column("skipped", "file"), [".claude/rules/a.md"]);
}

#[test]
fn apply_to_splits_at_commas_outside_braces() {
    let project = Project::new();
    project.write(
        ".github/instructions/a.instructions.md",
        scoped("applyTo: \"web/**/*.{js,jsx}, ui/*.ts\""),
    );
    project.spoil(&["web/a.jsx", "ui/b.ts", "tools/c.ts"]);
    assert_eq!(project.flagged(), ["ui/b.ts", "web/a.jsx"]);
}

#[test]
fn encoding_and_line_ends_make_no_difference() {
    let (project, text) = (Project::new(), scoped("paths: \"web/**\""));
    project.write(".claude/rules/web.md", &text).refresh();
    let plain = project.read(CHECKSET);
    let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [
        windows.into_bytes(),
        utf16,
        text.replace('\n', "\r").into_bytes(),
    ] {
        project
            .write(".claude/rules/web.md", saved)
            .remove(CHECKSET)
            .refresh();
        assert_eq!(project.read(CHECKSET), plain);
    }
}

#[cfg(unix)]
#[test]
fn links_and_copies_give_one_check() {
    let project = Project::new();
    project
        .write("AGENTS.md", RULE)
        .link("CLAUDE.md", "AGENTS.md")
        .write("GEMINI.md", RULE);
    project.spoil(&["a.ts"]).refresh().says("1 rule compiled");
    let run = project
        .check(&["--strict"])
        .omits("stale")
        .omits("CLAUDE.md");
    assert_eq!(run.files(), ["a.ts"]);
}

#[test]
fn personal_files_apply_here_and_stay_out_of_the_checkset() {
    for personal in ["CLAUDE.local.md", ".claude/rules/mine.md", "notes/mine.md"] {
        let project = Project::new();
        project
            .write("CLAUDE.md", "@notes/mine.md\n")
            .write(".gitignore", "mine.md\n")
            .refresh();
        let shared = project.read(CHECKSET);
        project.write(personal, RULE).write("a.ts", BAD);
        assert_eq!(
            project.check(&["a.ts"]).omits("stale").files(),
            ["a.ts"],
            "{personal}"
        );
        project.refresh().says("personal");
        assert_eq!(project.read(CHECKSET), shared, "{personal}");
    }
}

#[test]
fn a_tracked_file_is_shared_even_if_an_ignore_file_names_it() {
    let project = Project::with_rule();
    project.write(".gitignore", "CLAUDE.md\n").refresh();
    assert!(project.read(CHECKSET).contains("console.log"));
    project.check(&[]).omits("stale");
}

#[test]
fn claude_md_excludes_are_honoured() {
    let project = Project::new();
    project
        .write("api/CLAUDE.md", RULE)
        .write("web/CLAUDE.md", RULE)
        .spoil(&["api/a.ts", "web/a.ts"]);
    project
        .write(
            ".claude/settings.json",
            "\u{FEFF}{\"claudeMdExcludes\": [\"**/api/CLAUDE.md\"]}",
        )
        .refresh();
    assert_eq!(project.flagged(), ["web/a.ts"]);

    let shared = project.read(CHECKSET);
    project
        .write(
            ".claude/settings.local.json",
            r#"{"claudeMdExcludes": ["**/repo/web/**"]}"#,
        )
        .refresh();
    assert_eq!(project.flagged(), NONE);
    assert_eq!(project.read(CHECKSET), shared);

    project.write(".claude/settings.json", "{}");
    assert_eq!(
        project.check(&["api/a.ts"]).says("stale").files(),
        ["api/a.ts"]
    );
}

#[test]
fn with_no_instruction_file_holdto_says_where_it_looked() {
    let project = Project::new();
    project.spoil(&["a.ts"]);
    project
        .run(&["refresh"])
        .exits(2)
        .says("no instruction file")
        .says(".cursor/rules/**/*.mdc");
    project.run(&["check", "--all"]).exits(2).says("AGENTS.md");
    project.run(&["check"]).exits(0).says("AGENTS.md");
    project.run(&["check", "--strict"]).exits(1);
    assert!(!project.root.join(".holdto").exists());
}

#[test]
fn an_instruction_file_that_is_not_text_is_skipped() {
    let project = Project::with_rule();
    project
        .write("AGENTS.md", b"\0\x01")
        .refresh()
        .says("AGENTS.md: not read: it is not a text file");
    assert!(
        project
            .check(&[])
            .column("skipped", "file")
            .contains(&"AGENTS.md".to_owned())
    );
}
