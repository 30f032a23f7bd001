//! What happens past each limit of docs/limits.md.

use crate::project::{BAD, CONFIG, Project, RULE, Run};

const MIB: usize = 1 << 20;

fn each(count: usize, template: &str) -> String {
    let numbered = |it: usize| template.replace('§', &it.to_string());
    (0..count).map(numbered).collect()
}

#[test]
fn a_huge_instruction_file_import_or_record_is_skipped_and_the_rest_hold() {
    for path in ["AGENTS.md", "docs/adr/0001-a.md", "more.md"] {
        let project = Project::new();
        project.write("CLAUDE.md", format!("{RULE}\n@more.md\n"));
        project.write(path, " ".repeat(MIB + 1)).spoil(&["a.ts"]);
        let run = project.check(&["a.ts"]).says("larger than 1 MiB");
        assert_eq!(run.files(), ["a.ts"]);
        assert_eq!(run.column("skipped", "file"), [path]);
    }
}

#[test]
fn a_huge_config_is_refused() {
    let project = Project::with_rule();
    project.write(CONFIG, " ".repeat(MIB + 1));
    project.run(&["refresh"]).exits(2).says("larger than 1 MiB");
}

#[test]
fn imports_without_end_are_cut_short() {
    let project = Project::new();
    let imports = "@a.md\n".repeat(20_001);
    project.write("CLAUDE.md", format!("{RULE}\n@b.md\n"));
    project.write("a.md", "").write("b.md", imports);
    let run = project.spoil(&["a.ts"]).check(&["a.ts"]);
    assert_eq!(run.says("more than 20000 files").files(), ["a.ts"]);
}

#[test]
fn rules_count_in_a_folder_of_any_depth() {
    let project = Project::new();
    project.write(&format!(".claude/rules/{}a.md", "a/".repeat(40)), RULE);
    assert_eq!(project.spoil(&["a.ts"]).flagged(), ["a.ts"]);
}

#[test]
#[cfg(unix)]
fn folders_that_contain_themselves_are_searched_once() {
    let project = Project::new();
    project.write(".claude/rules/a.md", RULE);
    for (name, target) in [("b", "."), ("c", "."), ("d", ".."), ("e", "../..")] {
        project.link(&format!(".claude/rules/{name}"), target);
    }
    project.commit().spoil(&["a.ts"]).git(&["add", "a.ts"]);
    assert_eq!(project.flagged(), ["a.ts"]);
    assert_eq!(project.check(&["--staged"]).files(), ["a.ts"]);
}

#[test]
fn an_endless_glob_is_refused_wherever_it_stands() {
    for (glob, fault) in [
        ("{".repeat(9000) + &"}".repeat(9000), "longer than any path"),
        ("**/".repeat(9000), "longer than any path"),
        (
            "{a}".repeat(9) + &"{a,b}".repeat(13),
            "too many alternatives",
        ),
        (
            "{a,b}".repeat(11) + &"{a}".repeat(99),
            "too many alternatives",
        ),
    ] {
        for (path, text) in [
            ("AGENTS.md", format!("---\npaths: \"{glob}\"\n---\n{RULE}")),
            (CONFIG, format!("exclude = ['{glob}']")),
        ] {
            let run = Project::with_rule().write(path, text).run(&["refresh"]);
            assert_ne!(run.code, Some(0));
            run.says(fault);
        }
    }
}

#[test]
fn lint_compares_rules_of_many_folders_and_says_when_it_stops() {
    let limits = |template| {
        "- Files in `a7/` must not exceed 500 lines.\n".to_owned() + &each(210, template)
    };
    let lint = |text: String| {
        Project::new()
            .write("AGENTS.md", text)
            .run(&["lint", "--format=json"])
    };
    let run = lint(limits("- Files in `a§/` must not exceed 90 lines.\n"));
    let run = run.says("AGENTS.md:1 sets another limit");
    assert!(run.column("skipped", "reason").is_empty());
    lint(each(210, "- Never run `git old§`.\n") + "- Always run `cargo fmt`.\n")
        .says("compared with only 200 others");
}

#[test]
fn output_is_the_same_for_any_number_of_threads() {
    let project = Project::new();
    project.write(
        "AGENTS.md",
        each(100, "- Never call `old§()`.\n") + "\n" + RULE,
    );
    for part in 0..70 {
        let code = format!("{BAD}old{part}();\n");
        project.write(&format!("{part}/a.ts"), code);
        project.write(&format!("{part}/CLAUDE.md"), RULE);
    }
    project.write("b.ts", "\0").refresh();
    for command in [&["refresh"][..], &["lint"], &["check", "--all"]] {
        let [one, many] = ["1", "7"].map(|threads| {
            let mut holdto = project.holdto(&[command, &["--format=json"]].concat());
            Run::of(holdto.env("RAYON_NUM_THREADS", threads)).json()
        });
        assert_eq!(one, many, "{command:?}");
    }
}
