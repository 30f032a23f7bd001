//! `holdto stats`

use serde_json::{Value, json};

use super::{HISTORY, commit_on, stats};
use crate::project::{CONFIG, Project, Run, assert_fixture};

/// A history in the first stored format, with every event and field. It must never be rewritten.
const STORED: &str = include_str!("../fixtures/history.jsonl");

fn with_history() -> Project {
    let project = Project::new();
    project.write(
        "CLAUDE.md",
        "Never use `console.log`.\nNever call `eval()`.\nNever run `git stash`.\n",
    );
    project
        .write(CONFIG, "[feedback]\nmin_evidence = 2")
        .write(HISTORY, STORED);
    project
}

fn names(rows: &Value) -> Vec<&str> {
    rows.as_array()
        .unwrap()
        .iter()
        .flat_map(|it| it["name"].as_str())
        .collect()
}

#[test]
fn a_stored_history_gives_these_figures() {
    let project = with_history();
    let all = stats(&project, &[]);
    let total = json!({ "findings": 9, "open": 4, "fixed": 3, "approved": 2, "skipped": 1, "suppressed": 1,
        "approval_rate": 0.5, "time_to_fix": { "median_seconds": 86_400, "p90_seconds": 604_800 } });
    assert_eq!(all["total"], total);
    assert_eq!(
        names(&all["by_phase"]),
        ["edit", "stop", "commit", "ci", "review", "replay"]
    );
    assert_eq!(
        names(&all["by_folder"]),
        ["src/api", "web", "(no file)", "."]
    );
    assert_eq!(names(&all["likely_false_positives"]), ["no-magic-number"]);
    assert_eq!(
        names(&all["could_become_rules"]),
        ["review-keep-handlers-thin"]
    );
    assert_eq!(names(&all["never_fired"]), ["no-eval"]);
    let weeks = json!([{ "week": "2026-01-05", "found": 4, "fixed": 2 }, { "week": "2026-01-12", "found": 5, "fixed": 1 }]);
    assert_eq!(all["weeks"], weeks);
    assert_fixture("tests/cli/fixtures/stats.json", &format!("{all:#}\n"));
    assert_fixture(
        "tests/cli/fixtures/stats.txt",
        &project.run(&["stats"]).stdout,
    );
}

#[test]
fn weeks_of_clean_commits_count_in_the_trend() {
    let project = with_history();
    commit_on(&project, 28, "Save");
    let trend = json!({ "weeks": 2, "last_week": "2026-01-26", "recent": 0, "earlier": 9 });
    assert_eq!(stats(&project, &[])["trend"], trend);
}

#[test]
fn since_takes_a_date_or_a_span() {
    let project = with_history();
    let count = |since| stats(&project, &["--since", since])["total"]["findings"].clone();
    assert_eq!([count("2026-01-12"), count("1d"), count("900y")], [5, 0, 9]);
    project
        .run(&["stats", "--since", "lately"])
        .exits(2)
        .says("30d");
}

#[test]
fn too_little_history_points_to_replay() {
    let project = Project::with_rule();
    project
        .run(&["stats"])
        .exits(0)
        .says("Too little history")
        .says("holdto replay")
        .omits("Never fired");
    project.spoil(&["a.ts"]).check(&[]);
    project
        .run(&["stats"])
        .exits(0)
        .says("Too little history")
        .says("no-console-log");
    assert_eq!(stats(&project, &[])["enough"], false);
}

#[test]
fn merged_files_count_a_shared_finding_once() {
    let project = with_history();
    let (first, _) = STORED.split_at(STORED.len() / 2);
    let own = r#"{"version":1,"event":"found","time":"2026-01-13T00:00:00Z","fingerprint":"1-new","check":"no-eval"}"#;
    // Cut within a line, and joined to the next as `cat` would.
    project
        .write("a.jsonl", STORED.replace('\n', "\r\n"))
        .write("b.jsonl", format!("\u{FEFF}{first}{own}\n"));
    let merged = stats(&project, &["--history", "a.jsonl", "b.jsonl"]);
    assert_eq!(
        (&merged["total"]["findings"], &merged["total"]["fixed"]),
        (&json!(10), &json!(3))
    );
    assert_eq!(merged["unread_lines"], 1);
    project
        .run(&["stats", "--history", "c.jsonl"])
        .exits(2)
        .says("c.jsonl");
    project
        .run(&["stats", "--history", "CLAUDE.md"])
        .exits(2)
        .says("not a history");
}

#[test]
fn odd_entries_break_no_format() {
    let project = with_history();
    let at = |time| json!({ "version": 1, "event": "found", "time": time, "fingerprint": time, "phase": "deploy", "check": "\u{1b}[2J" });
    let odd = ["0001-01-01T00:00:00Z", "9999-01-01T00:00:00Z", "never"]
        .map(|time| format!("{}\n", at(time)));
    project.write(
        HISTORY,
        [STORED.as_bytes(), odd.concat().as_bytes(), b"\xFF\0\n"].concat(),
    );
    for format in ["text", "json", "html"] {
        project
            .run(&["stats", "--format", format])
            .exits(0)
            .omits("\u{1b}");
    }
    project
        .run(&["stats"])
        .says("2 lines of the history could not be read");
}

/// The page of a repository with markup in a rule, in a check's title and in a folder's name.
fn page_with_markup() -> (Project, String) {
    let project = Project::new();
    let title = "No <script>document.title='pwned'</script> & `<b>`";
    let config = format!(
        "[feedback]\nmin_evidence = 1\n[[check]]\nid = 'a'\nselect.text = 'bad'\ntitle = \"{title}\"\n[[check]]\nid = 'b'\nselect.text = 'nowhere'\ntitle = '</li><iframe src=x>'"
    );
    project.write(CONFIG, config).write(
        "<img src=x onerror=\"document.title='pwned'\">/a.txt",
        "bad",
    );
    project.commit().run(&["replay"]).exits(0);
    let page = project.run(&["stats", "--format", "html"]).exits(0).stdout;
    (project, page)
}

fn assert_markup_is_text(page: &str) {
    for text in [
        "&lt;script&gt;document.title",
        "&lt;img src=x onerror",
        "&lt;/li&gt;&lt;iframe",
        "<title>Findings in repo</title>",
    ] {
        assert!(page.contains(text), "no {text} in {page}");
    }
    for element in [
        "<script", "<img", "<iframe", "<b>", "<link", "http:", "https:", "url(",
    ] {
        assert!(!page.contains(element), "{element} in {page}");
    }
}

#[cfg(unix)]
#[test]
fn markup_stays_text_on_a_page_that_loads_nothing() {
    assert_markup_is_text(&page_with_markup().1);
}

#[cfg(unix)]
#[test]
fn a_browser_reads_the_page_so_too() {
    use std::os::unix::fs::MetadataExt;

    use crate::project::lacks;

    if lacks("chromium") {
        return;
    }
    let (project, page) = page_with_markup();
    project.write("page.html", page);
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                 --disable-component-update --disable-sync --user-data-dir=../browser --dump-dom";
    let mut browser = project.command("chromium", &Vec::from_iter(flags.split(' ')));
    // It does not start as root otherwise.
    browser.args((project.root.metadata().unwrap().uid() == 0).then_some("--no-sandbox"));
    let read = Run::of(browser.arg(project.root.join("page.html")))
        .exits(0)
        .stdout;
    assert_markup_is_text(&read);
    assert!(read.contains("<rect class=\"found\""));
}
