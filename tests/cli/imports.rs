//! `@path` imports.

use crate::project::{NONE, Project, RULE};

#[test]
fn an_import_is_relative_to_its_importer_and_inherits_its_scope() {
    let project = Project::new();
    project
        .write("web/CLAUDE.md", "See @../docs/a.md.\n")
        .write("docs/a.md", "@style/b.md\n");
    project
        .write("docs/style/b.md", format!("@../a.md\n\n{RULE}"))
        .spoil(&["a.ts", "docs/a.ts", "web/a.ts"]);
    let run = project.check(&["--all"]);
    assert_eq!(run.files(), ["web/a.ts"]);
    let source = &run.json()["findings"][0]["sources"][0];
    assert_eq!(
        (&source["file"], &source["line"]),
        (&"docs/style/b.md".into(), &3.into())
    );
}

#[test]
fn an_imported_instruction_file_is_read_once_and_keeps_its_folder() {
    let project = Project::new();
    project
        .write("CLAUDE.md", "@web/AGENTS.md\n")
        .write("web/CLAUDE.md", "@AGENTS.md\n");
    project
        .write("web/AGENTS.md", RULE)
        .spoil(&["a.ts", "web/a.ts"]);
    assert_eq!(project.flagged(), ["web/a.ts"]);
    let sources = project
        .run(&["refresh", "--format", "json"])
        .column("sources", "file");
    assert_eq!(sources, ["CLAUDE.md", "web/AGENTS.md", "web/CLAUDE.md"]);
}

#[test]
fn imports_go_four_hops_deep() {
    let project = Project::new();
    project
        .write("CLAUDE.md", "@1.md\n")
        .write("5.md", RULE)
        .spoil(&["a.ts"]);
    for hop in 1..5 {
        project.write(&format!("{hop}.md"), format!("@{}.md\n", hop + 1));
    }
    project.refresh().says("4.md:1: `5.md` is not imported");
    assert_eq!(project.flagged(), NONE);
    project.write("CLAUDE.md", "@2.md\n");
    assert_eq!(project.flagged(), ["a.ts"]);
}

#[cfg(unix)]
#[test]
fn nothing_outside_the_repository_is_read() {
    let project = Project::new();
    project
        .write("../outer.md", RULE)
        .link("link.md", "../outer.md")
        .link("up", "..");
    project.link("AGENTS.md", "../outer.md").spoil(&["a.ts"]);
    let absolute = project.outside.path().join("outer.md");
    project.write(
        "CLAUDE.md",
        format!(
            "@../outer.md @~/outer.md @link.md @up/outer.md @{}\n",
            absolute.display()
        ),
    );
    let run = project.run(&["refresh", "--format", "json"]);
    assert_eq!(run.column("sources", "file"), ["CLAUDE.md"]);
    assert_eq!(run.column("diagnostics", "level"), ["warning"; 6]);
    assert_eq!(project.flagged(), NONE);
}

#[test]
fn code_addresses_and_packages_are_not_imports() {
    let project = Project::new();
    let text =
        "`@a.md`, team@a.md, @scope/pkg, @src, @src/b.ts <!-- @a.md -->\n\n```\n@a.md\n```\n";
    project
        .write("CLAUDE.md", text)
        .write("a.md", RULE)
        .write("src/b.ts", RULE);
    let run = project.run(&["refresh", "--format", "json"]);
    assert_eq!(run.column("sources", "file"), ["CLAUDE.md"]);
    assert_eq!(run.column("diagnostics", "message"), NONE);
}

#[test]
fn an_import_that_comes_changes_or_goes_makes_the_checkset_stale() {
    let project = Project::new();
    project
        .write("CLAUDE.md", "@a.md\n")
        .spoil(&["a.ts"])
        .refresh()
        .says("there is no such file");
    project
        .write("a.md", "# Empty\n")
        .check(&["a.ts"])
        .says("a.md has changed");
    project.refresh();
    project
        .write("a.md", RULE)
        .check(&["a.ts"])
        .exits(1)
        .says("a.md has changed");
    project.refresh();
    project
        .remove("a.md")
        .check(&["a.ts"])
        .exits(0)
        .says("a.md has changed");
}
