//! The command lines in the manual and in `--help` work.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::Path;

use pulldown_cmark::Event;

use super::Page;
use crate::help::Help;
use crate::project::{Project, Run};
use crate::sample::sample;

/// A model, and the id of somebody's finding. Lines with these are only parsed.
const OUT_OF_REACH: [&str; 2] = ["--with", "--id 1-"];

const PLACEHOLDERS: [(&str, &str); 4] = [
    ("AGENT", "claude"),
    ("SHELL", "bash"),
    ("N", "50"),
    ("\"$1\"", "FILE"),
];

/// Runs a line in a shell that can find these programs and holdto, and no other.
fn run(project: &Project, programs: &[&str], line: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let path = std::env::var_os("PATH").unwrap();
    let find = |name| {
        let mut places = std::env::split_paths(&path).map(|it| it.join(name));
        places.find(|it| it.exists()).unwrap()
    };
    let holdto = Path::new(env!("CARGO_BIN_EXE_holdto")).to_owned();
    for program in programs.iter().map(find).chain([holdto]) {
        let link = folder.path().join(program.file_name().unwrap());
        std::os::unix::fs::symlink(program, link).unwrap();
    }
    // A redirection would write outside the project.
    let line = line.split(['<', '>']).next().unwrap();
    let mut shell = project.command("/bin/sh", &["-c", line]);
    // `hook` complains of its payload before it complains of its arguments.
    let payload = folder.path().join("payload.json");
    fs::write(&payload, r#"{"hook_event_name": "Stop"}"#).unwrap();
    let payload = File::open(payload).unwrap();
    Run::of(shell.env("PATH", folder.path()).stdin(payload))
}

fn was_understood(run: &Run) -> bool {
    let complaints = ["try '--help'", "the hook's command is wrong", "/bin/sh:"];
    complaints.iter().all(|it| !run.stderr.contains(it))
}

/// In an empty folder there is nothing for it to do.
fn parses(line: &str) -> bool {
    was_understood(&run(&Project::without_git(), &[], line))
}

#[test]
fn each_example_runs() {
    // The examples of each command's help are in docs/commands.md.
    let examples = Help::of(None).rows("Examples").into_iter();
    let mut lines: BTreeSet<_> = examples.map(|it| it.0).collect();
    for page in Page::all() {
        for block in [page.blocks("sh"), page.blocks("yaml")].concat() {
            let bare = block.lines().map(|it| it.trim_start_matches([' ', '-']));
            let ours = bare.filter(|it| it.starts_with("holdto "));
            lines.extend(ours.map(|it| it.split(" # ").next().unwrap().trim().to_owned()));
        }
    }
    assert!(lines.len() > 50);
    let mut failures = Vec::new();
    for line in lines {
        if OUT_OF_REACH.iter().any(|it| line.contains(it)) {
            assert!(parses(&line), "{line}");
            continue;
        }
        let run = run(&sample(), &["git", "sh"], &line);
        if !matches!(run.code, Some(0 | 1)) || !was_understood(&run) {
            failures.push(format!("{line}\n{}", run.stderr));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// `check --base REF [PATH…]` as one might type it.
fn filled_in(span: &str) -> String {
    let required: String = span.split(['[', ']']).step_by(2).collect();
    let fill = |word| {
        let known = PLACEHOLDERS.iter().find(|it| it.0 == word);
        known.map_or(word, |it| it.1)
    };
    let words: Vec<_> = required.split(' ').map(fill).collect();
    format!("holdto {}", words.join(" ").trim_start_matches("holdto "))
}

/// As in "`check --base` does the same".
fn names_a_flag_without_its_value(line: &str) -> bool {
    let last = line.rsplit(' ').next().unwrap();
    let complaint = format!("a value is required for '{last} ");
    run(&Project::without_git(), &[], line)
        .stderr
        .contains(&complaint)
}

#[test]
fn each_command_line_in_the_prose_parses() {
    let commands = Help::commands().into_iter();
    let mut openings: Vec<_> = commands.map(|it| it.0 + " --").collect();
    openings.push("holdto ".to_owned());
    let mut lines = BTreeSet::new();
    for page in Page::all() {
        lines.extend(page.events().filter_map(|event| match event {
            Event::Code(span) if openings.iter().any(|it| span.starts_with(it)) => {
                Some(filled_in(&span))
            }
            _ => None,
        }));
    }
    assert!(lines.len() > 20);
    lines.retain(|line| !parses(line) && !names_a_flag_without_its_value(line));
    assert!(lines.is_empty(), "{lines:#?}");

    assert!(!parses("holdto check --all --staged") && !parses("holdto hook nobody"));
}
