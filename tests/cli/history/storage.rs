//! The file itself: many writers, damage, its bound, and places that it must not be.

use std::collections::BTreeSet;
use std::process::Stdio;

use serde_json::json;

use super::{HISTORY, entries, events};
use crate::project::{BAD, CONFIG, Project};

fn bad_lines(count: usize) -> String {
    (0..count).map(|n| format!("console.log({n});\n")).collect()
}

/// A file-size limit makes the system kill a writer in the middle of its write, lock in hand.
#[cfg(unix)]
#[test]
fn sixteen_writers_lose_nothing_when_others_are_killed_mid_write() {
    use std::os::unix::process::ExitStatusExt;

    let project = Project::with_rule();
    project.refresh();
    project.commit();
    for writer in 0..16 {
        project.write(&format!("w{writer}.ts"), bad_lines(40));
    }
    let start = |writer: usize| {
        let limit = if writer.is_multiple_of(4) {
            "1"
        } else {
            "unlimited"
        };
        let script =
            format!("ulimit -c 0; ulimit -f {limit}; exec \"$0\" check --base HEAD w{writer}.ts");
        let mut command = project.command("sh", &["-c", &script, env!("CARGO_BIN_EXE_holdto")]);
        command.stdout(Stdio::null()).spawn().unwrap()
    };
    assert!(start(0).wait().unwrap().signal().is_some());
    assert!(!project.read(HISTORY).ends_with('\n'), "no line was torn");
    let writers: Vec<_> = (0..16).map(start).collect();
    for (writer, mut child) in writers.into_iter().enumerate() {
        let code = child.wait().unwrap().code();
        assert_eq!(code, (writer % 4 != 0).then_some(1));
    }
    let all = entries(&project);
    for writer in (0..16).filter(|writer| writer % 4 != 0) {
        let own = all
            .iter()
            .filter(|it| it["file"] == format!("w{writer}.ts"));
        assert_eq!(own.count(), 40);
    }
    project.check(&[]).exits(1);
    let all = entries(&project);
    let distinct: BTreeSet<_> = all.iter().map(|it| it["fingerprint"].as_str()).collect();
    assert_eq!((all.len(), distinct.len()), (640, 640));
}

#[test]
fn writers_lose_nothing_to_one_that_trims() {
    let project = Project::with_rule();
    project
        .write(CONFIG, "[feedback]\nmax_history = 200")
        .refresh();
    let old = |n| json!({ "version": 1, "event": "found", "time": "2020-01-01T00:00:00Z", "fingerprint": format!("old-{n}") });
    let full: String = (0..200).map(|n| format!("{}\n", old(n))).collect();
    project.commit().write(HISTORY, full);
    let files: Vec<_> = (0..16).map(|writer| format!("w{writer}.ts")).collect();
    for file in &files {
        project.write(file, bad_lines(10));
    }
    let start = |file: &String| {
        let mut command = project.holdto(&["check", "--base", "HEAD", file]);
        command.stdout(Stdio::null()).spawn().unwrap()
    };
    for mut child in files.iter().map(start).collect::<Vec<_>>() {
        assert_eq!(child.wait().unwrap().code(), Some(1));
    }
    let all = entries(&project);
    assert!(all.len() <= 200);
    assert_eq!(all.iter().filter(|it| it["file"].is_string()).count(), 160);
}

#[test]
fn trimming_keeps_decisions_and_what_a_later_release_wrote() {
    let project = Project::with_rule();
    let line = |event: &str, name: &str| {
        let entry = json!({ "version": 1, "event": event, "time": "2020-01-01T00:00:00Z",
            "fingerprint": name, "file": name, "decision": (event == "decided").then_some("skip"), "later": 1 });
        format!("{entry}\n")
    };
    let mut old = line("found", "judged") + &line("decided", "judged") + &line("starred", "newer");
    old.extend((0..7).map(|n| line("found", &format!("old{n}"))));
    project
        .write(CONFIG, "[feedback]\nmax_history = 10")
        .write(HISTORY, old);
    project.write("a.ts", bad_lines(5)).check(&[]).exits(1);
    let kept = events(&project);
    let expected = [
        "starred newer",
        "found judged",
        "decided judged skip",
        "found old6",
    ];
    assert_eq!(kept[..4], expected);
    assert_eq!(kept[4..], ["found a.ts edit"; 5]);
    assert_eq!(entries(&project)[1]["later"], 1);
}

#[test]
fn a_history_that_was_edited_or_lost_its_index_is_read_anew() {
    let project = Project::with_rule();
    project.spoil(&["a.ts"]).check(&[]);
    project.remove(HISTORY).check(&[]);
    assert_eq!(events(&project), ["found a.ts edit"]);
    let index = project.root.join(".git/holdto/index");
    let folder = index.read_dir().unwrap().next().unwrap().unwrap().path();
    for file in folder.read_dir().unwrap().flatten() {
        if file.file_name() != "seal" {
            std::fs::write(file.path(), "[{").unwrap();
        }
    }
    project.check(&[]);
    std::fs::remove_dir_all(index).unwrap();
    project.check(&[]);
    assert_eq!(events(&project), ["found a.ts edit"]);
}

#[test]
fn a_failure_to_record_fails_no_check() {
    let project = Project::new();
    project
        .write("CLAUDE.md", "Avoid `console.log`.\n")
        .commit();
    project
        .write(".git/holdto", "in the way")
        .write("a.ts", BAD);
    let run = project.check(&[]).exits(0).says("not on record");
    assert_eq!(run.files(), ["a.ts"]);
}

#[test]
fn another_file_is_never_taken_for_a_history() {
    let project = Project::with_rule();
    let data = "{\"version\":1,\"name\":\"survey\"}\n";
    project.write("data.jsonl", data).spoil(&["a.ts"]);
    project.write(
        CONFIG,
        "[feedback]\nhistory = 'data.jsonl'\nmax_history = 1",
    );
    project.check(&[]).exits(1).says("not a history");
    assert_eq!(project.read("data.jsonl"), data);
}

#[cfg(unix)]
#[test]
fn a_config_cannot_lead_the_history_out_through_a_link() {
    let project = Project::with_rule();
    project
        .link("out", "..")
        .link("h.jsonl", "../h.jsonl")
        .spoil(&["a.ts"]);
    for path in ["out/h.jsonl", "h.jsonl"] {
        project.write(CONFIG, format!("[feedback]\nhistory = '{path}'"));
        project.check(&[]).exits(1).says("a link is on the way");
        assert!(!project.outside.path().join("h.jsonl").exists());
    }
}

#[test]
fn a_history_in_a_newer_format_is_told_of_and_never_trimmed() {
    let project = Project::with_rule();
    let newer = "{\"version\":2,\"event\":\"found\",\"at\":[]}\n".repeat(20);
    let old = include_str!("../fixtures/history.jsonl").to_owned() + &newer;
    project
        .write(CONFIG, "[feedback]\nmax_history = 2")
        .write(HISTORY, &old);
    let run = project.write("a.ts", bad_lines(5)).check(&[]).exits(1);
    run.says("newer holdto: their format is version 2");
    project.write("b.ts", bad_lines(5)).commit();
    project.run(&["replay"]).exits(0);
    project
        .run(&["stats"])
        .exits(0)
        .says("20 lines of the history could not be read");
    assert!(project.read(HISTORY).starts_with(&old));
}

#[test]
fn trimming_keeps_every_event_that_it_does_not_know() {
    let project = Project::with_rule();
    let newer = "{\"version\":1,\"event\":\"starred\"}\n".repeat(20);
    project
        .write(CONFIG, "[feedback]\nmax_history = 4")
        .write(HISTORY, &newer);
    project.write("a.ts", bad_lines(9)).check(&[]).exits(1);
    let kept = project.read(HISTORY);
    assert!(
        kept.starts_with(&newer) && kept.lines().count() == 22,
        "{kept}"
    );
}
