//! The gate, as the hook of a real `git commit`.

#![cfg(unix)]

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;

use crate::project::{BAD, CONFIG, NONE, Project, RULE, Run};

const CLEAN: &str = "export {};\n";
const PROTECTED: &str =
    "[[check]]\nid = 'frozen'\nkind = 'change'\npaths = 'db/**'\nforbid = 'modify'\n";
const COMPANION: &str =
    "[[check]]\nid = 'tested'\npaths = 'src/*.py'\nany_of = 'tests/test_{stem}.py'\n";

impl Project {
    /// From now on the gate judges each commit, in every repository of this user.
    fn gated(&self) -> &Self {
        let hooks = self.outside.path().join("hooks");
        fs::create_dir_all(&hooks).unwrap();
        for (name, args) in [
            ("pre-commit", "gate --format json"),
            ("pre-merge-commit", "gate --format json"),
            ("commit-msg", "check --commit-msg \"$1\" >/dev/null"),
        ] {
            let binary = env!("CARGO_BIN_EXE_holdto");
            let script = format!("#!/bin/sh\n'{binary}' {args} 2>/dev/null\n");
            fs::write(hooks.join(name), script).unwrap();
            fs::set_permissions(hooks.join(name), fs::Permissions::from_mode(0o755)).unwrap();
        }
        self.git(&[
            "config",
            "--global",
            "core.hooksPath",
            hooks.to_str().unwrap(),
        ])
    }

    fn stage(&self) -> &Self {
        self.git(&["add", "-A"])
    }

    /// The files for which `git commit` is stopped. With none, the commit was made.
    #[track_caller]
    fn blocked(&self, args: &[&str]) -> Vec<String> {
        self.blocked_in(&[], args)
    }

    #[track_caller]
    fn blocked_in(&self, options: &[&str], args: &[&str]) -> Vec<String> {
        let args = [options, &["commit", "-q", "-m", "Try"], args].concat();
        let run = Run::of(&mut self.command("git", &args));
        // Git sends all that a hook prints to standard error.
        let hook = Run {
            stdout: run.stderr.clone(),
            ..run
        };
        let files = hook.files();
        hook.exits(i32::from(!files.is_empty()));
        files
    }

    /// `side` and `main` have each changed `clash.txt`, and `side` has done what is given.
    fn diverge(&self, side: impl Fn(&Self) -> &Self) -> &Self {
        self.git(&["switch", "-qc", "side"])
            .write("clash.txt", "theirs\n");
        side(self);
        self.commit().git(&["switch", "-q", "main"]);
        self.write("clash.txt", "ours\n")
    }

    fn merge_and_resolve(&self) -> &Self {
        Run::of(&mut self.command("git", &["merge", "side"])).exits(1);
        self.write("clash.txt", "both\n").stage()
    }
}

#[test]
fn the_index_is_judged_and_not_the_work_tree() {
    let project = Project::with_rule();
    project
        .gated()
        .spoil(&["a.ts"])
        .stage()
        .write("a.ts", CLEAN);
    assert_eq!(project.blocked(&[]), ["a.ts"]);
    project.remove("a.ts");
    assert_eq!(project.blocked(&[]), ["a.ts"]);
    project
        .write("a.ts", CLEAN)
        .stage()
        .spoil(&["a.ts", "untracked.ts"]);
    assert_eq!(project.blocked(&[]), NONE);
    assert_eq!(project.read("a.ts"), BAD);
}

#[test]
fn the_gate_writes_nothing_but_its_history() {
    let project = Project::with_rule();
    project
        .spoil(&["a.ts"])
        .stage()
        .write("a.ts", CLEAN)
        .write("CLAUDE.md", RULE);
    let state = || {
        let list = "find . -type f ! -path './.git/holdto/*' -exec cksum {} + | sort";
        Run::of(&mut project.command("sh", &["-c", list])).stdout
    };
    let before = state();
    project.run(&["gate"]).exits(1).says("a.ts:1:1");
    assert_eq!(state(), before);
}

#[test]
fn commit_all_and_commit_path_have_indexes_of_their_own() {
    let project = Project::with_rule();
    project
        .write("a.ts", CLEAN)
        .write("b.ts", CLEAN)
        .commit()
        .gated();
    project.spoil(&["a.ts"]);
    assert_eq!(project.blocked(&["-a"]), ["a.ts"]);
    assert_eq!(project.blocked(&["a.ts"]), ["a.ts"]);
    project.stage().write("b.ts", "export const b = 1;\n");
    assert_eq!(project.blocked(&["-i", "b.ts"]), ["a.ts"]);
    assert_eq!(project.blocked(&["b.ts"]), NONE);
    project.write("a.ts", "export const a = 1;\n");
    assert_eq!(project.blocked(&["-a"]), NONE);
}

#[test]
fn a_first_commit_and_an_amend() {
    let project = Project::new();
    project
        .gated()
        .write("CLAUDE.md", RULE)
        .spoil(&["a.ts"])
        .stage();
    assert_eq!(project.blocked(&[]), ["a.ts"]);
    project.write("a.ts", CLEAN).stage();
    assert_eq!(project.blocked(&[]), NONE);
    assert_eq!(project.blocked(&["--amend"]), NONE);
    project.spoil(&["b.ts"]).stage();
    assert_eq!(project.blocked(&["--amend"]), ["b.ts"]);
}

#[test]
fn adopting_a_rule_passes_and_then_only_what_is_new_blocks() {
    let project = Project::new();
    project.write("old.ts", BAD.repeat(200)).commit().gated();
    project.write("CLAUDE.md", RULE).refresh();
    assert_eq!(project.stage().blocked(&[]), NONE);
    project.git(&["mv", "old.ts", "new.ts"]);
    project
        .write("new.ts", format!("  {BAD}").repeat(200))
        .stage();
    assert_eq!(project.blocked(&[]), NONE);
    project.write("new.ts", BAD.repeat(201)).stage();
    assert_eq!(project.blocked(&[]), ["new.ts"]);
}

#[test]
fn a_function_that_grows_in_its_middle_is_stopped() {
    let function = |lines: usize| format!("function f() {{\n{}}}\n", "  g();\n".repeat(lines - 2));
    let project = Project::new();
    project.write("CLAUDE.md", "Functions must not exceed 20 lines.\n");
    project.write("a.ts", function(19)).commit().gated();
    assert_eq!(
        project.write("a.ts", function(25)).blocked(&["-a"]),
        ["a.ts"]
    );
}

#[test]
fn any_file_name_will_do() {
    let project = Project::with_rule();
    let names = [
        "-x.ts",
        "web/[id].ts",
        "web/a\nb.ts",
        "web/a b.ts",
        "web/größe.ts",
    ];
    project.gated().spoil(&names);
    project
        .write("web/größe.ts", b"// \xE9\nconsole.log(1);\n")
        .stage();
    for quoted in ["true", "false"] {
        project.git(&["config", "core.quotepath", quoted]);
        assert_eq!(project.blocked(&[]), names);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_name_that_is_not_utf8_is_judged() {
    let project = Project::with_rule();
    for name in [b"a\xE8.ts", b"a\xE9.ts"] {
        fs::write(project.root.join(OsStr::from_bytes(name)), BAD).unwrap();
    }
    assert_eq!(
        project.gated().stage().blocked(&[]),
        [r"a\xE8.ts", r"a\xE9.ts"]
    );
}

#[test]
fn settings_for_diffs_change_nothing() {
    let project = Project::with_rule();
    project
        .write(".gitattributes", "*.ts -diff\n")
        .commit()
        .gated();
    for (name, value) in [
        ("diff.relative", "true"),
        ("diff.renames", "copies"),
        ("diff.external", "false"),
        ("color.ui", "always"),
        ("core.autocrlf", "true"),
        ("core.safecrlf", "false"),
    ] {
        project.git(&["config", name, value]);
    }
    project
        .write("web/a.ts", "\r\nconsole.log(1);\r\n")
        .spoil(&["b.ts"])
        .stage();
    assert_eq!(
        project.blocked_in(&["-C", "web"], &[]),
        ["b.ts", "web/a.ts"]
    );
}

#[test]
fn a_companion_must_be_staged() {
    let project = Project::new();
    project.write(CONFIG, COMPANION).commit().gated();
    project
        .write("src/a.py", "a = 1\n")
        .stage()
        .write("tests/test_a.py", "");
    assert_eq!(project.blocked(&[]), ["src/a.py"]);
    project.git(&["add", "-N", "tests"]);
    assert_eq!(project.blocked(&[]), ["src/a.py"]);
    project.stage().remove("tests/test_a.py");
    assert_eq!(project.blocked(&[]), NONE);
    project
        .write("tests/test_a.py", "")
        .git(&["rm", "-q", "--cached", "tests/test_a.py"]);
    assert_eq!(project.blocked(&[]), ["src/a.py"]);
}

#[test]
fn a_file_that_is_only_intended_counts_with_commit_all() {
    let project = Project::with_rule();
    project
        .gated()
        .write("b.ts", CLEAN)
        .stage()
        .spoil(&["a.ts"]);
    project.git(&["add", "-N", "a.ts"]);
    assert_eq!(project.blocked(&[]), NONE);
    assert_eq!(project.blocked(&["-a"]), ["a.ts"]);
}

#[test]
fn imports_lead_to_what_is_staged() {
    let project = Project::new();
    let check = "[[check]]\nid = 'layers'\nselect = { role = 'import', leads_to = 'db/**' }\n";
    project.write(CONFIG, check).commit().gated();
    project.write(
        "tsconfig.json",
        r#"{"compilerOptions":{"paths":{"store":["./db/index.ts"]}}}"#,
    );
    project
        .write("db/index.ts", CLEAN)
        .write("ui/a.ts", "import 'store';\n")
        .stage();
    project.remove("tsconfig.json").remove("db/index.ts");
    assert_eq!(project.blocked(&[]), ["ui/a.ts"]);
}

#[test]
fn the_rules_are_those_being_committed() {
    let project = Project::with_rule();
    project.refresh();
    project.commit().gated().spoil(&["a.ts"]).stage();
    project
        .write("CLAUDE.md", "Be kind.\n")
        .write(CONFIG, "exclude = ['*.ts']\n")
        .refresh();
    assert_eq!(project.blocked(&[]), ["a.ts"]);
    project.git(&["add", "CLAUDE.md"]);
    project
        .run(&["gate"])
        .exits(0)
        .says("`no-console-log` is removed");
}

#[test]
fn rules_that_are_not_staged_are_pointed_out() {
    let project = Project::new();
    project.spoil(&["a.ts"]).stage().write("CLAUDE.md", RULE);
    project
        .run(&["gate"])
        .exits(0)
        .says("CLAUDE.md: its rules do not apply until it is staged");
}

#[test]
fn a_message_is_judged_by_the_rules_being_committed() {
    let project = Project::new();
    project.write(
        CONFIG,
        "[[check]]\nid = 'no-wip'\nkind = 'commit'\nforbid = 'WIP'\n",
    );
    project.commit().gated().write(CONFIG, "");
    let commit =
        |message| Run::of(&mut project.command("git", &["commit", "--allow-empty", "-m", message]));
    commit("WIP").exits(1);
    commit("Done").exits(0);
}

#[test]
fn linked_nested_and_personal_rules_apply() {
    let project = Project::new();
    project
        .write("shared/rules/log.md", RULE)
        .write("web/notes.md", "Never call `eval()`.\n");
    project
        .write(".claude/keep", "")
        .link(".claude/rules", "../shared/rules");
    project
        .link("web/AGENTS.md", "notes.md")
        .write(".gitignore", "/AGENTS.md\n")
        .commit()
        .gated();
    project
        .write("AGENTS.md", "Never call `alert()`.\n")
        .write("CLAUDE.local.md", "Never call `nag()`.\n");
    project
        .write("web/a.ts", "eval(a);\n")
        .write("b.ts", "alert(1);\n")
        .write("c.ts", "nag(1);\n");
    project
        .spoil(&["d.ts"])
        .write("e.ts", "eval(a);\n")
        .git(&["add", "web", "*.ts"]);
    let mut blocked = project.blocked(&[]);
    blocked.sort();
    assert_eq!(blocked, ["b.ts", "c.ts", "d.ts", "web/a.ts"]);
}

#[test]
fn links_that_lead_nowhere_are_skipped() {
    let project = Project::new();
    project
        .link("CLAUDE.md", "AGENTS.md")
        .link("AGENTS.md", "CLAUDE.md")
        .link("GEMINI.md", "../x");
    let run = project.stage().check(&["--staged"]).exits(0);
    run.says("in a circle").says("leads out of the repository");
}

#[test]
fn a_broken_rule_stops_only_the_commit_that_touches_it() {
    let project = Project::new();
    project
        .write(CONFIG, "[[check]]\nid = 'x'\nselect.regex = '('\n")
        .stage();
    project.run(&["gate"]).exits(1);
    project.commit().write("a.ts", CLEAN).stage();
    project.run(&["gate"]).exits(0).says("skipped");
}

#[test]
fn only_blocking_findings_are_shown_and_paths_narrow() {
    let project = Project::new();
    project
        .write("CLAUDE.md", format!("{RULE}\nAvoid `alert()`.\n"))
        .commit();
    project
        .write("a.ts", "alert(1);\n")
        .spoil(&["web/b.ts"])
        .stage();
    assert_eq!(
        project.run(&["gate", "--format", "json"]).files(),
        ["web/b.ts"]
    );
    assert_eq!(project.check(&["--staged"]).files(), ["web/b.ts", "a.ts"]);
    assert_eq!(
        project.check(&["--staged", "a.ts"]).exits(0).files(),
        ["a.ts"]
    );
    project.check(&["--staged", "typo.ts"]).exits(2);
    Project::without_git()
        .run(&["gate"])
        .exits(2)
        .says("not in a git repository");
}

#[test]
fn a_merge_answers_only_for_what_it_adds() {
    let project = Project::with_rule();
    let table = |first: &str, last: &str| format!("{first}\n{}{last}\n", "-\n".repeat(9));
    project
        .write(CONFIG, PROTECTED)
        .write("db/a.sql", table("a", "z"))
        .commit();
    project.diverge(|side| {
        side.spoil(&["theirs.ts"])
            .write("db/a.sql", table("b", "z"))
    });
    project
        .spoil(&["ours.ts"])
        .write("db/a.sql", table("a", "y"))
        .commit()
        .gated();
    Run::of(&mut project.command("git", &["merge", "side"])).exits(1);
    assert_eq!(
        project.check(&["--staged"]).column("skipped", "file"),
        ["clash.txt"]
    );
    project
        .write("clash.txt", "both\n")
        .write("theirs.ts", format!("{BAD}console.log(2);\n"))
        .stage();
    assert_eq!(project.check(&[]).column("findings", "line"), ["2"]);
    assert_eq!(project.blocked(&[]), ["theirs.ts"]);
    assert_eq!(project.spoil(&["theirs.ts"]).stage().blocked(&[]), NONE);
}

#[test]
fn a_merge_is_not_blamed_for_a_rule_that_the_other_side_dropped() {
    let project = Project::with_rule();
    project
        .diverge(|side| side.write("CLAUDE.md", "Be kind.\n"))
        .commit();
    project
        .merge_and_resolve()
        .run(&["gate"])
        .exits(0)
        .omits("removed");
}

#[test]
fn a_clean_merge_of_several_branches_passes() {
    let project = Project::with_rule();
    for name in ["a", "b", "c"] {
        project
            .git(&["switch", "-qc", name, "main"])
            .spoil(&[&format!("{name}.ts")])
            .commit();
    }
    project
        .git(&["switch", "-q", "main"])
        .write("d.ts", CLEAN)
        .commit()
        .gated();
    project
        .git(&["merge", "-q", "--no-edit", "a"])
        .git(&["merge", "-q", "--no-edit", "b", "c"]);
}

#[test]
fn a_linked_work_tree_has_its_own_index_and_merge() {
    let mut project = Project::with_rule();
    project
        .diverge(|side| side.spoil(&["theirs.ts"]))
        .commit()
        .gated();
    project
        .git(&["worktree", "add", "-q", "../linked"])
        .spoil(&["elsewhere.ts"])
        .stage();
    project.root.set_file_name("linked");
    assert_eq!(project.spoil(&["a.ts"]).stage().blocked(&[]), ["a.ts"]);
    project.git(&["reset", "-q", "--hard"]);
    assert_eq!(project.merge_and_resolve().blocked(&[]), NONE);
}

#[test]
fn a_submodule_is_a_repository_of_its_own() {
    let library = Project::new();
    library
        .write("rules.md", "Never call `alert()`.\n")
        .write("CLAUDE.md", "Never call `eval()`.\n");
    library.spoil(&["lib.ts"]).commit();
    let project = Project::new();
    let source = library.root.to_str().unwrap();
    project.git(&[
        "-c",
        "protocol.file.allow=always",
        "submodule",
        "add",
        "-q",
        source,
        "lib",
    ]);
    project
        .gated()
        .write("CLAUDE.md", format!("{RULE}\n@lib/rules.md\n"))
        .stage();
    assert_eq!(project.blocked(&[]), NONE);
    assert_eq!(
        project.write("a.ts", "alert(1);\n").stage().blocked(&[]),
        ["a.ts"]
    );
    project.write("lib/lib.ts", "eval(a);\nconsole.log(2);\n");
    assert_eq!(project.blocked_in(&["-C", "lib"], &["-a"]), ["lib.ts"]);
}

#[test]
fn a_sparse_checkout_hides_neither_rules_nor_companions() {
    let project = Project::new();
    project
        .write(CONFIG, COMPANION)
        .write("CLAUDE.md", "@docs/rules.md\n")
        .write("docs/rules.md", RULE);
    project
        .write("tests/test_a.py", "")
        .commit()
        .git(&["branch", "start"]);
    project.spoil(&["far/a.ts"]).commit().gated();
    project.git(&["sparse-checkout", "set", "--sparse-index", "src"]);
    project
        .write("src/a.py", "a = 1\n")
        .spoil(&["src/b.ts"])
        .stage();
    assert_eq!(project.blocked(&[]), ["src/b.ts"]);
    assert_eq!(
        project.check(&["--base", "start"]).files(),
        ["far/a.ts", "src/b.ts"]
    );
}

#[test]
fn a_repository_may_lie_apart_from_its_work_tree() {
    let project = Project::with_rule();
    project.gated().spoil(&["a.ts"]).stage();
    fs::rename(project.root.join(".git"), project.root.join("../store")).unwrap();
    assert_eq!(
        project.blocked_in(&["--git-dir=../store", "--work-tree=."], &[]),
        ["a.ts"]
    );
}

#[test]
fn the_age_of_a_line_is_that_of_the_staged_line() {
    let project = Project::new();
    let check = "[[check]]\nid = 'old-todo'\nselect = { text = 'TODO', older_than_days = 30 }\n";
    project
        .write(CONFIG, check)
        .write("a.ts", "// TODO old\n")
        .stage();
    project.git(&["commit", "-qm", "Old", "--date=2001-01-01T00:00:00Z"]);
    project
        .write("a.ts", "// TODO new\n// TODO old\n")
        .write("b.ts", "// TODO\n")
        .stage()
        .remove("a.ts");
    let run = project.check(&["--staged", "--strict"]);
    assert_eq!(run.column("findings", "line"), ["2"]);
    assert_eq!(run.column("skipped", "file"), NONE);
}
