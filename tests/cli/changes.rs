//! `holdto check` on uncommitted changes: only what is new.

use crate::project::{BAD, CONFIG, NONE, Project, RULE, Run};

const LEGACY: &str = "export function greet(name) {\n  console.log(1);\n  return name.trim();\n}\n";

fn legacy() -> Project {
    let project = Project::with_rule();
    project.write("old.ts", LEGACY).commit();
    project
}

#[test]
fn staged_unstaged_and_untracked_findings_count_and_old_ones_do_not() {
    let project = legacy();
    project.check(&[]).exits(0);
    project.write(".gitignore", "ignored.ts\n").spoil(&[
        "ignored.ts",
        "staged.ts",
        ".dot/new.ts",
        "meant.ts",
    ]);
    project
        .git(&["add", "staged.ts"])
        .git(&["add", "-N", "meant.ts"]);
    project.write("old.ts", format!("console.log(2);\n{LEGACY}"));
    let run = project.check(&[]).exits(1);
    assert_eq!(
        run.files(),
        [".dot/new.ts", "meant.ts", "old.ts", "staged.ts"]
    );
    assert_eq!(run.column("findings", "line"), ["1"; 4]);
    assert_eq!(project.flagged().len(), 5);
}

#[test]
fn before_the_first_commit_everything_is_new() {
    let project = Project::new();
    project
        .write("CLAUDE.md", RULE)
        .spoil(&["a.ts", "b.ts"])
        .git(&["add", "a.ts"]);
    assert_eq!(project.check(&[]).files(), ["a.ts", "b.ts"]);
}

#[test]
fn reindenting_or_changing_line_ends_revives_nothing() {
    let project = legacy();
    project
        .write("old.ts", LEGACY.replace("  ", "\t").replace('\n', "\r\n"))
        .check(&[])
        .exits(0);
}

#[test]
fn a_moved_file_is_followed_with_or_without_git_mv() {
    let project = legacy();
    project
        .git(&["mv", "old.ts", "moved.ts"])
        .check(&[])
        .exits(0);
    project
        .commit()
        .remove("moved.ts")
        .write("lib/again.ts", format!("{LEGACY}console.log(2);\n"));
    assert_eq!(project.check(&[]).column("findings", "line"), ["5"]);
}

#[test]
fn a_copy_or_an_unrelated_file_is_new() {
    let project = legacy();
    project
        .remove("old.ts")
        .write("a/old.ts", LEGACY)
        .write("copy.ts", LEGACY)
        .spoil(&["other.ts"]);
    assert_eq!(project.check(&[]).files(), ["copy.ts", "other.ts"]);
}

#[test]
fn a_function_that_grows_past_its_limit_is_reported_though_its_first_line_is_untouched() {
    let function =
        |lines: usize| format!("function f() {{\n{}}}\n", "  step();\n".repeat(lines - 2));
    let project = Project::new();
    project
        .write("CLAUDE.md", "Functions must not exceed 20 lines.\n")
        .write("a.ts", function(19))
        .commit();
    assert_eq!(
        project
            .write("a.ts", function(25))
            .check(&[])
            .column("findings", "line"),
        ["1"]
    );
}

#[test]
fn any_file_name_and_a_stray_byte_are_handled() {
    let project = Project::with_rule();
    project.git(&["config", "core.quotepath", "true"]).spoil(&[
        "web/a b.ts",
        "web/[id].ts",
        "-x.ts",
    ]);
    project
        .write("web/größe.ts", [b"// gr\xF6\n", BAD.as_bytes()].concat())
        .git(&["add", "-A"]);
    let expected = ["-x.ts", "web/[id].ts", "web/a b.ts", "web/größe.ts"];
    assert_eq!(project.check(&[]).files(), expected);
    assert_eq!(project.flagged(), expected);
    assert_eq!(
        project.check(&[&["--"], &expected[..]].concat()).files(),
        expected
    );
}

#[test]
fn a_protected_file_counts_as_changed_only_if_it_is() {
    let project = Project::new();
    project.write(
        CONFIG,
        "[[check]]\nid = 'a'\npaths = 'raw/'\nforbid = ['modify', 'delete']\n",
    );
    project
        .write("raw/a.csv", "1\n")
        .write("raw/b.csv", "2\n")
        .commit();
    project
        .write("raw/a.csv", "3\n")
        .git(&["add", "-A"])
        .write("raw/a.csv", "1\n");
    assert_eq!(
        project
            .git(&["rm", "-q", "--cached", "raw/b.csv"])
            .check(&[])
            .files(),
        NONE
    );
    assert_eq!(
        project
            .write("raw/a.csv", "4\n")
            .remove("raw/b.csv")
            .check(&[])
            .files(),
        ["raw/a.csv", "raw/b.csv"]
    );
    assert_eq!(project.flagged(), NONE);
}

#[test]
fn a_conflicted_file_is_compared_with_our_side() {
    let project = legacy();
    project
        .git(&["switch", "-qc", "side"])
        .write("old.ts", format!("{LEGACY}a();\n"))
        .commit();
    project
        .git(&["switch", "-q", "main"])
        .write("old.ts", format!("{LEGACY}b();\n"))
        .commit();
    Run::of(&mut project.command("git", &["merge", "side"])).exits(1);
    project.write("old.ts", format!("{LEGACY}console.log(2);\n"));
    assert_eq!(project.check(&[]).column("findings", "line"), ["5"]);
}

#[test]
fn a_linked_work_tree_is_its_own_root() {
    let project = legacy();
    project
        .git(&["worktree", "add", "-q", "linked"])
        .spoil(&["linked/a.ts"]);
    let mut check = project.holdto(&["check", "--format", "json"]);
    assert_eq!(
        Run::of(check.current_dir(project.root.join("linked"))).files(),
        ["a.ts"]
    );
    assert_eq!(project.check(&[]).files(), NONE);
}

#[test]
fn the_age_of_a_line_comes_from_git() {
    let project = Project::new();
    project.write(
        CONFIG,
        "[[check]]\nid = 'a'\nselect = { text = 'TODO', older_than_days = 30 }\n",
    );
    project.write("a.py", "# TODO old\n").git(&["add", "-A"]);
    project.git(&["commit", "-qm", "Old", "--date", "2001-01-01T00:00:00Z"]);
    project
        .write("a.py", "# TODO new\n# TODO old\n")
        .write("b.py", "# TODO new\n");
    let run = project.check(&["--all"]);
    assert_eq!(run.column("findings", "line"), ["2"]);
    assert_eq!(run.column("skipped", "reason"), NONE);
}

#[cfg(unix)]
#[test]
fn git_leaves_the_index_alone_and_starts_no_monitor() {
    let project = legacy();
    project
        .git(&["config", "core.fsmonitor", "touch ../monitored #"])
        .write("old.ts", LEGACY);
    let index = || std::fs::read(project.root.join(".git/index")).unwrap();
    let before = index();
    project.check(&[]).exits(0);
    assert_eq!(index(), before);
    assert!(!project.outside.path().join("monitored").exists());
}
