//! What happens past each limit of docs/limits.md.

use crate::project::{BAD, CHECKSET, CONFIG, NONE, Project, RULE, Run};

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

#[test]
fn a_huge_commit_message_is_refused_but_a_huge_diff_below_it_is_not() {
    let project = Project::new();
    project.write("AGENTS.md", "Use Conventional Commits.\n");
    let scissors = "# ------------------------ >8 ------------------------";
    let judge = |start: &str| {
        project.write("message", format!("{start}\n{}", "é".repeat(4 * MIB)));
        project.run(&["check", "--commit-msg=message"])
    };
    judge("fix: a").exits(2).says("larger than 8 MiB");
    judge(&format!("fix: a\n{scissors}"))
        .exits(0)
        .omits("commit");
    judge(&format!("Mend\n{scissors}")).says("Conventional");
}

#[test]
fn lint_says_when_a_line_is_too_long_to_look_up_its_paths() {
    let project = Project::new();
    project.write("AGENTS.md", "See `src/a.ts`. ".repeat(1300));
    let run = project.run(&["lint", "--format=json"]);
    let run = run.says("over 20000 bytes");
    assert_eq!(run.column("skipped", "file"), ["AGENTS.md"]);
}

#[test]
fn a_checkset_too_large_to_be_read_is_not_written() {
    let project = Project::with_rule();
    project.refresh();
    let before = project.read(CHECKSET);
    // Each check has a copy of the sentence, and JSON takes six bytes for each of these.
    let check = "[[check]]\nid = 'a§'\nselect.text = 'a'\nbad = 'a'\ngood = 'b'\n";
    let rule = "a\u{1}".repeat(100_000);
    project.write(
        "AGENTS.md",
        format!("{rule}\n\n```holdto\n{}```\n", each(100, check)),
    );
    project.run(&["refresh"]).exits(2).says("larger than 64");
    assert_eq!(project.read(CHECKSET), before);
}

#[test]
fn brackets_of_any_depth_hide_no_call_unless_the_file_is_listed() {
    const DEPTH: usize = 20_000;
    let project = Project::new();
    project.write("AGENTS.md", "Never call `eval()`.\n");
    let mut paths = Vec::new();
    for (extension, frame) in [
        ("ts", "§"),
        ("py", "§"),
        ("lua", "§"),
        ("rb", "§"),
        ("sh", "§"),
        ("php", "<?php §;"),
        ("rs", "fn f() { §; }"),
        ("go", "package a\nfunc f() { § }"),
        ("kt", "fun f() { § }"),
        ("swift", "func f() { § }"),
        ("c", "void f() { §; }"),
        ("cpp", "void f() { §; }"),
        ("cs", "class A { void f() { §; } }"),
        ("java", "class A { void f() { §; } }"),
    ] {
        for closed in [0, DEPTH] {
            let call = format!("eval{}1{}", "(".repeat(DEPTH), ")".repeat(closed));
            let path = format!("a{closed}.{extension}");
            project.write(&path, frame.replace('§', &call));
            paths.push(path);
        }
    }
    let run = project.check(&["--all"]);
    let told = [run.files(), run.column("skipped", "file")].concat();
    paths.retain(|it| !told.contains(it));
    assert_eq!(paths, NONE);
}

#[test]
#[cfg(unix)]
fn what_is_huge_a_pipe_or_a_loop_is_skipped() {
    let project = Project::with_rule();
    project.write("line.ts", " ".repeat(8 * MIB + 1));
    let huge = std::fs::File::create(project.root.join("huge.ts")).unwrap();
    huge.set_len(200 << 20).unwrap();
    Run::of(&mut project.command("mkfifo", &["pipe.ts"])).exits(0);
    project.link("GEMINI.md", "GEMINI.md").spoil(&["a.ts"]);
    let run = project.check(&["a.ts", "huge.ts", "line.ts", "pipe.ts"]);
    let mut skipped = run.column("skipped", "file");
    skipped.sort();
    assert_eq!(skipped, ["GEMINI.md", "huge.ts", "line.ts", "pipe.ts"]);
    assert_eq!(run.files(), ["a.ts"]);
}

#[test]
fn an_alias_bomb_is_never_expanded() {
    let level = |at: usize| format!("a{at}: &a{at} [{}]\n", format!("*a{},", at - 1).repeat(9));
    let bomb = "a0: &a0 x\n".to_owned() + &(1..30).map(level).collect::<String>();
    let project = Project::new();
    project.write(
        CONFIG,
        "[[check]]\nid = 'a'\npaths = '*.yml'\nentries = '**'\nmatches = 'x'",
    );
    project.write("a.yml", &bomb).spoil(&["a.ts"]);
    project.write(".claude/rules/a.md", format!("---\n{bomb}---\n{RULE}"));
    let run = project.check(&["--all"]).says("aliases stand for too much");
    assert_eq!(run.files(), ["a.ts"]);
}
