//! `holdto review --with`, against scripted commands.

use serde_json::{Value, json};

use super::{events, review, stats};
use crate::hooks::merged;
use crate::project::{CONFIG, NONE, Project, Run};

const CONVENTION: &str = "Keep handlers thin and easy to follow.";
const QUERY: &str = "db.query(text)";

/// Keeps each prompt, and answers from a file.
const SCRIPT: &str = "cat > ../prompt-$HOLDTO_DOMAIN; cat ../answer";

/// Line 21 of `a.ts` is new, and so is a check's rule beside the convention.
fn project() -> Project {
    let project = Project::new();
    let old: String = (1..=20).map(|n| format!("step({n});\n")).collect();
    project.write(
        "CLAUDE.md",
        format!("# Rules\n\n- {CONVENTION}\n- Never call `eval()`.\n"),
    );
    project
        .write("a.ts", &old)
        .commit()
        .write("a.ts", format!("{old}const rows = {QUERY};\n"));
    project.write("../answer", r#"{"findings": []}"#);
    project
}

fn claim(changes: Value) -> Value {
    let sound = json!({ "file": "a.ts", "line": 21, "rule": "R1", "title": "Query in a handler", "severity": "blocking",
        "category": "design", "confidence": 0.8, "explanation": "It reaches the database itself.", "evidence": QUERY });
    merged(sound, changes)
}

fn ask(project: &Project, claims: &[Value], args: &[&str]) -> Run {
    project.write("../answer", json!({ "findings": claims }).to_string());
    review(project, &[&["--with", SCRIPT], args].concat())
}

#[test]
fn a_finding_comes_back_with_its_grounds_and_blocks_only_if_asked_to() {
    let project = project();
    let finding = ask(&project, &[claim(json!({}))], &[]).exits(0).json()["findings"][0].clone();
    let expected = json!({ "origin": "review", "title": CONVENTION, "line": 21, "confidence": 0.8, "evidence": QUERY,
        "explanation": "It reaches the database itself.", "domain": "general" });
    assert_eq!(merged(finding.clone(), expected), finding);
    assert_eq!(finding["sources"][0]["line"], 3);
    let prompt = project.read("../prompt-general");
    assert!(
        prompt.contains(&format!("R1. [Rules] {CONVENTION}"))
            && prompt.contains("   21 + const rows"),
        "{prompt}"
    );
    assert!(
        !prompt.contains("eval") && !prompt.contains("step(1)"),
        "{prompt}"
    );
    ask(&project, &[claim(json!({}))], &["--fail-on", "blocking"]).exits(1);
    project.check(&[]).exits(0);
    assert_eq!(events(&project), ["found a.ts review"]);
}

#[test]
fn what_is_not_in_the_change_is_dropped_with_the_reason() {
    let project = project();
    let cases = [
        (json!({ "file": "CLAUDE.md" }), "its file is not among"),
        (json!({ "file": "../answer" }), "its file is not among"),
        (
            json!({ "line": 2, "evidence": "step(2)" }),
            "line 2 is not in the change",
        ),
        (json!({ "line": 99 }), "line 99 is not in the change"),
        (json!({ "line": -1 }), "line 0 is not in the change"),
        (
            json!({ "line": 20, "evidence": "step(20)" }),
            "evidence is not in the change",
        ),
        (
            json!({ "evidence": "db.drop()" }),
            "evidence is not in the change",
        ),
        (json!({ "evidence": " ; " }), "no evidence"),
        (json!({ "explanation": null }), "no explanation"),
        (json!({ "confidence": 7 }), "no confidence"),
        (json!({ "confidence": 0.2 }), "only 0.2"),
        (json!({ "rule": "R9" }), "no rule of that file"),
    ];
    let claims: Vec<_> = cases
        .iter()
        .map(|(it, _)| claim(it.clone()))
        .chain([json!(3)])
        .collect();
    let run = ask(&project, &claims, &["--min-confidence", "0.5"]).exits(0);
    assert_eq!(run.files(), NONE);
    let reasons = run.column("dropped", "reason");
    assert_eq!(reasons.len(), claims.len());
    for ((_, expected), reason) in cases.iter().zip(reasons) {
        assert!(reason.contains(expected), "{reason} is not {expected}");
    }
}

#[test]
fn an_answer_is_read_however_it_is_wrapped() {
    let project = project();
    let loose = claim(
        json!({ "file": "./a.ts", "line": "20", "confidence": "80%", "severity": "high", "evidence": "21 + const rows=db.query" }),
    );
    let plain = json!({ "findings": [loose] }).to_string();
    let wrapped = json!({ "type": "result", "result": plain }).to_string();
    let fenced = format!("I looked at a[0] and {{b}}.\n```json\n{plain}\n```\nThat is all [].");
    for answer in [fenced, wrapped, json!([loose]).to_string()] {
        project.write("../answer", answer);
        let run = review(&project, &["--with", SCRIPT]).exits(0);
        assert_eq!(run.column("findings", "line"), ["21"]);
        assert_eq!(run.column("findings", "severity"), ["recommendation"]);
    }
}

#[test]
fn garbage_and_failure_are_never_a_pass() {
    let project = project();
    project.write("b.json", "{\"findings\": []}\n");
    for (command, cause) in [
        (
            "echo Looks good to me: a[]",
            "no JSON with a list of `findings`, but \"Looks good",
        ),
        ("true", "but nothing"),
        ("cat", "no JSON"),
        (r#"echo '{"findings": [{"file": "a.ts"},'"#, "no JSON"),
        ("printf '\\377\\033[2J[[[[[[['", "no JSON"),
        (
            "cat ../answer; echo out of credit >&2; exit 3",
            "out of credit",
        ),
        ("no-such-model", "not found"),
        ("no-such-model | cat", "not found"),
        ("yes", "printed too much"),
    ] {
        let run = review(&project, &["--with", command])
            .exits(2)
            .says(cause)
            .omits("\u{1b}");
        assert_eq!(run.column("skipped", "file"), ["a.ts", "b.json"]);
    }
}

#[test]
fn a_command_that_hangs_is_ended_with_all_that_it_started() {
    let project = project();
    Run::of(&mut project.command("mkfifo", &["../held"])).exits(0);
    // It ends only once no process holds the pipe's other end.
    let mut reader = project.command("cat", &["../held"]).spawn().unwrap();
    let command = "exec 3> ../held; trap '' TERM; sleep 600 & sleep 600";
    review(&project, &["--with", command, "--timeout", "2"])
        .exits(2)
        .says("no answer within 2 s");
    assert!(reader.wait().unwrap().success());
}

#[test]
fn each_domain_is_reviewed_with_its_focus_and_its_own_rules() {
    let project = project();
    project
        .write("db/CLAUDE.md", "Prefer small, reversible steps.\n")
        .commit();
    project.write(CONFIG, "[domains.billing]\npaths = 'pay/'\nfocus = 'rounding'\n[domains.api]\nfocus = 'paging'\n[domains.performance]\npaths = []");
    let files = [
        "db/1.sql",
        "Dockerfile",
        "src/auth.py",
        "api/a.go",
        "pay/auth.py",
        "cache.py",
        "authors.py",
    ];
    for file in files {
        project.write(file, "# changed\n");
    }
    ask(&project, &[], &[]).exits(0);
    let expected = [
        ("database", "transactions"),
        ("infrastructure", "pinned"),
        ("security", "cryptography"),
        ("api", "paging"),
        ("billing", "rounding"),
        ("general", CONVENTION),
        ("general", CONVENTION),
    ];
    for (file, (domain, focus)) in files.into_iter().zip(expected) {
        let prompt = project.read(&format!("../prompt-{domain}"));
        assert!(
            prompt.contains(&format!("File: {file}")) && prompt.contains(focus),
            "{prompt}"
        );
        assert_eq!(prompt.contains("reversible"), domain == "database");
    }
}

#[test]
fn one_group_that_fails_loses_no_other() {
    let project = project();
    project
        .write("db/1.sql", "select 1;\n")
        .write("../answer", json!([claim(json!({}))]).to_string());
    let run = review(
        &project,
        &["--with", "test $HOLDTO_DOMAIN = general && cat ../answer"],
    )
    .exits(2);
    assert_eq!(
        (run.files(), run.column("skipped", "file")),
        (vec!["a.ts".into()], vec!["db/1.sql".into()])
    );
}

#[test]
fn a_large_change_is_sent_in_parts_and_in_full() {
    let project = project();
    let lines: String = (0..3000)
        .map(|n| format!("const value{n} = compute({n}, 'padding');\n"))
        .collect();
    project.write("b.ts", lines);
    review(&project, &["--with", "cat >> ../all; cat ../answer"]).exits(0);
    let all = project.read("../all");
    assert_eq!(all.matches("+ const value").count(), 3000);
    assert!(all.matches("# Your answer").count() > 1);
}

#[test]
fn secrets_and_files_that_must_not_be_read_are_not_sent() {
    let project = project();
    let checks = "[[check]]\nid = 'no-key'\nsecret = true\nselect.regex = 'key-\\d+'\n[[check]]\nid = 'private'\npaths = '.env'\nforbid = 'read'";
    project
        .write(CONFIG, format!("exclude = 'dist/'\n{checks}"))
        .write("b.ts", "key-11111\n")
        .commit();
    project
        .write("b.ts", "key-22222 + a\n")
        .write(".env", "33333")
        .write("dist/a.js", "44444")
        .write("a.bin", b"\0");
    project
        .write("../outside.ts", "55555")
        .link("c.ts", "../outside.ts");
    let skipped = ask(&project, &[], &[]).exits(0).column("skipped", "file");
    assert!(
        [".env", "a.bin", "c.ts"]
            .iter()
            .all(|it| skipped.contains(&(*it).to_owned())),
        "{skipped:?}"
    );
    let prompt = project.read("../prompt-general");
    assert!(
        prompt.contains("******** + a")
            && !(1..=5).any(|n| prompt.contains(&n.to_string().repeat(5))),
        "{prompt}"
    );
}

#[test]
fn only_the_user_names_the_command() {
    let project = project();
    review(&project, &["--with"])
        .exits(2)
        .says("HOLDTO_REVIEW_COMMAND");
    let run =
        |args: &[&str]| Run::of(project.holdto(args).env("HOLDTO_REVIEW_COMMAND", SCRIPT)).exits(0);
    run(&["check"]);
    run(&["review"]);
    assert!(!project.root.join("../prompt-general").exists());
    run(&["review", "--with"]);
    assert!(project.root.join("../prompt-general").exists());
    project.write(CONFIG, "[feedback]\ncommand = 'touch ../ran'");
    review(&project, &["--with"]).exits(2);
    assert!(!project.root.join("../ran").exists());
}

#[test]
fn a_models_finding_waits_for_a_decision_and_is_fixed_when_its_evidence_goes() {
    let project = project();
    let fix = json!({ "suggested_fix": { "old_code": QUERY, "new_code": "load()" } });
    let id = ask(&project, &[claim(fix)], &["--fix"])
        .column("findings", "id")
        .remove(0);
    assert!(
        project.read("a.ts").contains(QUERY),
        "a model's fix is not mechanical"
    );
    assert_eq!(
        review(&project, &[]).column("findings", "id"),
        [id.as_str()]
    );
    review(&project, &["--id", &id, "--approve"]).exits(0);
    project.write("a.ts", "load();\n").check(&[]);
    assert_eq!(stats(&project, &[])["total"]["fixed"], 1);
}

#[test]
fn skipped_findings_stay_away_and_can_teach_the_model() {
    let project = project();
    let claims = [claim(json!({})), claim(json!({ "evidence": "const rows" }))];
    let check = ask(&project, &claims, &[])
        .column("findings", "check")
        .remove(0);
    review(
        &project,
        &["--id", &check, "--skip", "--note", "reads may stay"],
    )
    .exits(0);
    for (settings, is_taught) in [
        ("min_evidence = 2", false),
        ("auto_calibrate = true", false),
        ("auto_calibrate = true\nmin_evidence = 2", true),
    ] {
        project.write(CONFIG, format!("[feedback]\n{settings}"));
        assert_eq!(ask(&project, &claims, &[]).files(), NONE);
        let lesson = format!("{CONVENTION} (skipped 2 of 2 times; \"reads may stay\")");
        assert_eq!(
            project.read("../prompt-general").contains(&lesson),
            is_taught
        );
    }
    project
        .run(&["stats"])
        .says("auto_calibrate")
        .omits("[severity]");
}

#[test]
fn of_two_findings_on_the_same_code_the_graver_stands() {
    let nit = claim(json!({ "severity": "nit", "explanation": "It is long." }));
    let grave = claim(json!({}));
    for claims in [[nit.clone(), grave.clone()], [grave, nit]] {
        let project = project();
        let run = ask(&project, &claims, &["--fail-on", "blocking"]).exits(1);
        assert_eq!(run.column("findings", "severity"), ["blocking"]);
        assert!(run.column("dropped", "reason")[0].ends_with("It is long."));
        assert_eq!(stats(&project, &[])["by_severity"][0]["name"], "blocking");
    }
}

#[test]
fn files_of_credentials_are_not_sent_even_with_no_rule() {
    let project = project();
    let private = [".env", "tls/site.key", "web/.env.local"];
    for path in private {
        project.write(path, "A=12345\n");
    }
    project.write(".env.example", "A=fill-in\n");
    let run = review(&project, &["--with", "cat >> ../all; cat ../answer"]).exits(0);
    assert_eq!(run.column("skipped", "file"), private);
    let sent = project.read("../all");
    assert!(
        sent.contains("fill-in") && !sent.contains("12345"),
        "{sent}"
    );
}

#[test]
fn a_path_that_is_taken_for_the_command_gets_a_hint() {
    review(&project(), &["--with", "a.ts"])
        .exits(2)
        .says("paths to review go before it");
}
