//! `check --base`, and the base that CI implies.

use serde_json::{Value, json};

use crate::project::{CONFIG, NONE, Project, RULE, Run};

const ZEROS: &str = "0000000000000000000000000000000000000000";
const GONE: &str = "1234567890123456789012345678901234567890";
const MESSAGES: &str = "[[check]]\nid = 'no-wip'\nkind = 'commit'\nforbid = 'WIP'\n";

/// `topic` adds `one.ts` and then `two.ts`, while `main` gains `upstream.ts`. All break the rule.
fn upstream() -> Project {
    let project = Project::new();
    project
        .write("CLAUDE.md", RULE)
        .spoil(&["legacy.ts"])
        .commit();
    project.git(&["switch", "-qc", "topic"]);
    project
        .spoil(&["one.ts"])
        .commit()
        .spoil(&["two.ts"])
        .commit();
    project
        .git(&["switch", "-q", "main"])
        .spoil(&["upstream.ts"])
        .commit();
    project
}

impl Project {
    fn cloned(&self, branch: &str, options: &[&str]) -> Self {
        let clone = Self::without_git();
        let source = format!("file://{}", self.root.display());
        clone.git(&[&["clone", "-q", "-b", branch], options, &[&source, "."]].concat());
        clone.git(&["switch", "-q", "--detach"]);
        clone
    }

    fn id(&self, revision: &str) -> String {
        let run = Run::of(&mut self.command("git", &["rev-parse", revision]));
        run.exits(0).stdout.trim().to_owned()
    }

    fn in_ci(&self, args: &[&str], variables: &[(&str, &str)]) -> Run {
        let mut command = self.holdto(&[args, &["--format", "json"]].concat());
        Run::of(command.env("CI", "true").envs(variables.iter().copied()))
    }

    fn on_github(&self, event: &Value, variables: &[(&str, &str)]) -> Run {
        let file = self.outside.path().join("event.json");
        std::fs::write(&file, event.to_string()).unwrap();
        let usual = [
            ("GITHUB_ACTIONS", "true"),
            ("GITHUB_BASE_REF", ""),
            ("GITHUB_EVENT_PATH", file.to_str().unwrap()),
        ];
        self.in_ci(
            &["check", "--severity", "blocking"],
            &[&usual, variables].concat(),
        )
    }

    fn on_gitlab(&self, variables: &[(&str, &str)]) -> Run {
        let usual = [
            ("GITLAB_CI", "true"),
            ("CI_DEFAULT_BRANCH", "main"),
            ("CI_COMMIT_BEFORE_SHA", ZEROS),
        ];
        self.in_ci(
            &["check", "--severity", "blocking"],
            &[&usual, variables].concat(),
        )
    }

    /// Makes the branch `merge`, as a provider does to test a pull request.
    fn test_merge(&self) -> &Self {
        self.git(&["switch", "-qc", "merge", "main"])
            .git(&["merge", "-q", "--no-edit", "topic"])
    }
}

fn push(branch: &str, before: &str) -> Value {
    json!({
        "ref": format!("refs/heads/{branch}"),
        "before": before,
        "repository": { "default_branch": "main" },
    })
}

#[test]
fn a_base_means_from_the_merge_base_to_the_work_tree() {
    let project = upstream();
    project
        .git(&["switch", "-q", "topic"])
        .spoil(&["untracked.ts"])
        .write("two.ts", "");
    project.git(&["mv", "legacy.ts", "moved.ts"]);
    let run = project.check(&["--base", "main"]).exits(1);
    assert_eq!(run.files(), ["one.ts", "untracked.ts"]);
    assert_eq!(
        project.check(&["--base", "main", "one.ts"]).files(),
        ["one.ts"]
    );
}

#[test]
fn a_base_that_cannot_be_used_is_an_error() {
    let clone = upstream().cloned("topic", &[]);
    clone
        .check(&["--base", "main"])
        .exits(2)
        .says("Did you mean `origin/main`?");
    clone
        .check(&["--base=--all"])
        .exits(2)
        .says("names no commit");
    clone.git(&["switch", "-q", "--orphan", "lone"]).commit();
    clone
        .check(&["--base", "origin/main"])
        .exits(2)
        .says("no commit in common");
    let shallow = upstream().cloned("topic", &["--depth=1", "--no-single-branch"]);
    shallow
        .check(&["--base", "origin/main"])
        .exits(2)
        .says("git fetch --unshallow");
}

#[test]
fn files_that_change_together_block_only_over_a_branch() {
    let project = Project::new();
    project.write(
        CONFIG,
        "[[check]]\nid = 'log'\npaths = 'src/**'\ntogether_with = 'NEWS'\n",
    );
    project
        .commit()
        .git(&["switch", "-qc", "topic"])
        .write("src/a.ts", "")
        .git(&["add", "."]);
    project.run(&["gate"]).exits(0);
    project.commit().check(&["--base", "main"]).exits(1);
    project
        .write("NEWS", "a\n")
        .commit()
        .check(&["--base", "main", "src"])
        .exits(0);
}

#[test]
fn the_messages_of_a_range_are_judged_but_not_those_of_merges() {
    let project = Project::new();
    let commit = |message| project.git(&["commit", "-q", "--allow-empty", "-m", message]);
    project
        .write(CONFIG, MESSAGES)
        .commit()
        .git(&["switch", "-qc", "topic"]);
    commit("WIP");
    commit("WIP").git(&["switch", "-q", "main"]);
    commit("WIP upstream").git(&["switch", "-q", "topic"]);
    project.git(&["merge", "-q", "-m", "WIP merge", "main"]);
    let run = project.check(&["--base", "main"]).exits(1);
    let prints = run.column("findings", "fingerprint");
    assert!(prints.len() == 2 && prints[0] != prints[1], "{prints:?}");
    run.says(&format!("in commit {}", &project.id("HEAD^")[..10]));
}

#[test]
fn a_pull_request_on_github() {
    let origin = upstream();
    let event = json!({ "pull_request": { "base": { "ref": "main", "sha": origin.id("main^") } } });
    let merge = origin.test_merge().id("HEAD");
    let variables = [
        ("GITHUB_BASE_REF", "main"),
        ("GITHUB_REF", "refs/pull/1/merge"),
        ("GITHUB_SHA", &merge),
    ];
    let run =
        |branch, options: &[&str]| origin.cloned(branch, options).on_github(&event, &variables);
    for run in [
        run("merge", &[]),
        run("merge", &["--depth=2"]),
        run("topic", &[]),
    ] {
        assert_eq!(run.exits(1).files(), ["one.ts", "two.ts"]);
    }
    run("merge", &["--depth=1"]).exits(2).says("fetch-depth: 0");
}

#[test]
fn a_pull_request_whose_head_or_target_is_missing_is_an_error() {
    let origin = upstream();
    let event = json!({ "pull_request": { "base": { "ref": "main", "sha": origin.id("main") } } });
    let run = |branch, options: &[&str]| origin.cloned(branch, options).on_github(&event, &[]);
    run("main", &[]).exits(2).says("pull_request_target");
    run("topic", &["--single-branch"])
        .exits(2)
        .says("git fetch origin main:");
}

#[test]
fn messages_that_a_shallow_clone_lacks_are_listed_as_skipped() {
    let origin = upstream();
    let merge = origin
        .write(CONFIG, MESSAGES)
        .commit()
        .test_merge()
        .id("HEAD");
    let variables = [
        ("GITHUB_BASE_REF", "main"),
        ("GITHUB_REF", "refs/pull/1/merge"),
        ("GITHUB_SHA", &merge),
    ];
    let run = origin
        .cloned("merge", &["--depth=2"])
        .on_github(&json!({}), &variables);
    assert!(run.column("skipped", "reason")[0].contains("fetch-depth: 0"));
}

#[test]
fn a_merge_queue_on_github() {
    let origin = upstream();
    let group = json!({ "base_sha": origin.id("main"), "base_ref": "refs/heads/main" });
    let clone = origin.test_merge().cloned("merge", &["--single-branch"]);
    let run = clone.on_github(&json!({ "merge_group": group }), &[]);
    assert_eq!(run.files(), ["one.ts", "two.ts"]);
}

#[test]
fn pushes_to_a_branch() {
    let origin = upstream();
    let clone = origin.cloned("topic", &[]);
    for (before, files) in [
        (origin.id("topic^").as_str(), &["two.ts"][..]),
        (ZEROS, &["one.ts", "two.ts"]),
        (GONE, &["one.ts", "two.ts"]),
    ] {
        assert_eq!(clone.on_github(&push("topic", before), &[]).files(), files);
        let variables = [
            ("CI_COMMIT_BRANCH", "topic"),
            ("CI_COMMIT_BEFORE_SHA", before),
        ];
        assert_eq!(clone.on_gitlab(&variables).files(), files);
    }
    let shallow = origin.cloned("topic", &["--depth=2"]);
    shallow
        .on_github(&push("topic", ZEROS), &[])
        .exits(2)
        .says("fetch-depth: 0");
    shallow
        .on_gitlab(&[("CI_COMMIT_BRANCH", "topic")])
        .exits(2)
        .says("GIT_DEPTH: 0");
}

#[test]
fn a_push_does_not_answer_for_what_it_took_from_the_default_branch() {
    for (update, files) in [
        ("merge", &["three.ts"][..]),
        ("rebase", &["one.ts", "three.ts", "two.ts"]),
    ] {
        let clone = upstream().cloned("topic", &[]);
        let before = clone.id("HEAD");
        clone
            .git(&[update, "-q", "origin/main"])
            .spoil(&["three.ts"])
            .commit();
        assert_eq!(clone.on_github(&push("topic", &before), &[]).files(), files);
    }
}

#[test]
fn pushes_to_the_default_branch() {
    let origin = upstream();
    let clone = origin.spoil(&["z.ts"]).commit().cloned("main", &[]);
    let both = ["upstream.ts", "z.ts"];
    assert_eq!(
        clone
            .on_github(&push("main", &origin.id("main~2")), &[])
            .files(),
        both
    );
    assert_eq!(clone.on_github(&push("main", ZEROS), &[]).files(), ["z.ts"]);
    let mut forced = push("main", GONE);
    assert_eq!(clone.on_github(&forced, &[]).files(), ["z.ts"]);
    forced["commits"] = json!([{ "id": origin.id("main^") }]);
    assert_eq!(clone.on_github(&forced, &[]).files(), both);
    let shallow = origin.cloned("main", &["--depth=2"]);
    shallow
        .on_github(&push("main", &origin.id("main~2")), &[])
        .exits(2);
}

#[test]
fn a_merge_request_on_gitlab() {
    let origin = upstream();
    let (fork, tip) = (origin.id("main^"), origin.id("main"));
    let request = |target| {
        [
            ("CI_MERGE_REQUEST_TARGET_BRANCH_NAME", "main"),
            ("CI_MERGE_REQUEST_DIFF_BASE_SHA", fork.as_str()),
            ("CI_MERGE_REQUEST_TARGET_BRANCH_SHA", target),
        ]
    };
    let detached = origin
        .cloned("topic", &["--depth=20"])
        .on_gitlab(&request(""));
    let merged = origin
        .test_merge()
        .cloned("merge", &["--depth=20"])
        .on_gitlab(&request(&tip));
    for run in [detached, merged] {
        assert_eq!(run.exits(1).files(), ["one.ts", "two.ts"]);
    }
    origin
        .cloned("topic", &["--depth=1"])
        .on_gitlab(&request(""))
        .exits(2)
        .says("GIT_DEPTH: 0");
}

#[test]
fn ci_never_passes_by_checking_nothing() {
    let origin = upstream();
    for args in [&["check"][..], &["gate"], &["check", "--base", "main"]] {
        assert_eq!(origin.in_ci(args, &[]).exits(1).files(), ["upstream.ts"]);
        assert_eq!(
            origin.in_ci(args, &[("CI", "false")]).exits(0).files(),
            NONE
        );
    }
    assert_eq!(
        origin.on_github(&json!({ "schedule": "" }), &[]).files(),
        ["upstream.ts"]
    );
    origin
        .cloned("main", &["--depth=1"])
        .in_ci(&["check"], &[])
        .exits(2)
        .says("--unshallow");
    origin.git(&["switch", "-q", "--detach", "main^"]);
    assert_eq!(origin.in_ci(&["check"], &[]).files(), ["legacy.ts"]);
    let unreadable = [
        ("GITHUB_ACTIONS", "true"),
        ("GITHUB_EVENT_PATH", "CLAUDE.md"),
    ];
    origin
        .in_ci(&["check"], &unreadable)
        .exits(2)
        .says("--base");
}

#[test]
#[cfg(unix)]
fn the_action_annotates_summarises_and_fails() {
    let clone = upstream().cloned("topic", &[]);
    let temporary = clone.outside.path();
    std::fs::create_dir_all(temporary.join("holdto/bin")).unwrap();
    clone.link("../holdto/bin/holdto", env!("CARGO_BIN_EXE_holdto"));
    let step = |name, base| {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/action/run");
        let mut command = clone.command(script, &[name]);
        command.env("RUNNER_TEMP", temporary).envs([
            ("GITHUB_OUTPUT", temporary.join("output")),
            ("GITHUB_STEP_SUMMARY", temporary.join("summary")),
        ]);
        Run::of(command.envs([
            ("INPUT_BASE", base),
            ("INPUT_RULES_FROM", "origin/main"),
            ("INPUT_SEVERITY", "nit"),
            ("INPUT_FAIL_ON", "blocking"),
            ("INPUT_SARIF_FILE", "out/report.sarif"),
        ]))
    };
    step("key", "").exits(0);
    assert!(clone.read("../output").starts_with("key="));
    step("build", "").exits(0);
    step("check", "nowhere").exits(2).says("names no commit");
    step("check", "origin/main")
        .exits(1)
        .says("::error file=one.ts,");
    assert!(clone.read("../summary").contains("2 blocking findings"));
    assert!(clone.read("out/report.sarif").contains("two.ts"));
}

#[test]
#[cfg(unix)]
fn the_actions_cache_key_follows_every_crate() {
    let manifest: toml::Table = include_str!("../../Cargo.toml").parse().unwrap();
    let members = manifest["workspace"]["members"].as_array().unwrap();
    let members = members.iter().map(|it| it.as_str().unwrap());
    let folders = members.chain(["cli", "rulesets", "skills"]);
    let mut files: Vec<_> = folders.map(|it| format!("{it}/file")).collect();
    files.extend(["Cargo.toml", "Cargo.lock"].map(str::to_owned));
    let source = Project::without_git();
    source.write("action/run", include_str!("../../action/run"));
    for file in &files {
        source.write(file, "old");
    }
    for file in &files {
        let mut step = source
            .write(file, "new")
            .command("bash", &["action/run", "key"]);
        Run::of(step.env("RUNNER_TEMP", ".").env("GITHUB_OUTPUT", "keys")).exits(0);
    }
    let keys = source.read("keys");
    let distinct: std::collections::BTreeSet<_> = keys.lines().collect();
    assert_eq!(distinct.len(), files.len());
}
