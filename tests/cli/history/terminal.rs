//! holdto at a real pseudo-terminal.

use std::io::{Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use super::{entries, events, review};
use crate::project::{BAD, CONFIG, Project, RULE};

/// Runs its arguments on a pseudo-terminal, and relays that to its own streams.
const RELAY: &str =
    "import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))";
const PATIENCE: Duration = Duration::from_secs(60);
const PROMPT: &str = "[q]uit >";

struct Terminal {
    child: Child,
    output: Receiver<Vec<u8>>,
    unread: Vec<u8>,
}

impl Terminal {
    fn run(project: &Project, args: &[&str]) -> Self {
        let words = [&["-c", RELAY, env!("CARGO_BIN_EXE_holdto")], args].concat();
        let mut command = project.command("python3", &words);
        command
            .env("TERM", "xterm")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (mut screen, (sender, output)) = (child.stdout.take().unwrap(), channel());
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = screen.read(&mut buffer) {
                let _ = sender.send(buffer[..count].to_vec());
            }
        });
        Self {
            child,
            output,
            unread: Vec::new(),
        }
    }

    /// All that is shown up to a text.
    #[track_caller]
    fn until(&mut self, text: &str) -> String {
        loop {
            if let Some(at) = self
                .unread
                .windows(text.len())
                .position(|it| it == text.as_bytes())
            {
                let shown: Vec<_> = self.unread.drain(..at + text.len()).collect();
                return String::from_utf8(shown).unwrap();
            }
            match self.output.recv_timeout(PATIENCE) {
                Ok(more) => self.unread.extend(more),
                Err(_) => panic!("no {text:?} in:\n{}", String::from_utf8_lossy(&self.unread)),
            }
        }
    }

    #[track_caller]
    fn answer(&mut self, prompt: &str, keys: &str) -> String {
        let shown = self.until(prompt);
        self.child
            .stdin
            .as_mut()
            .unwrap()
            .write_all(keys.as_bytes())
            .unwrap();
        shown
    }

    #[track_caller]
    fn ends_with(mut self, text: &str) {
        self.until(text);
        assert_eq!(self.child.wait().unwrap().code(), Some(0));
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}

#[test]
fn review_takes_a_key_for_each_finding() {
    let project = Project::new();
    project.write(
        "CLAUDE.md",
        format!("{RULE}Use `new` when throwing errors.\n"),
    );
    project.write(
        "a.ts",
        format!("const above = 1;\n{BAD}console.log(2);\nconsole.log(3);\nthrow Error(a);\n"),
    );
    let mut terminal = Terminal::run(&project, &["review"]);
    let first = terminal.answer(PROMPT, "xu");
    for shown in [
        "1 of 4",
        "a.ts:2",
        "const above = 1;",
        "Never use `console.log`.",
        "\u{1b}[",
    ] {
        assert!(first.contains(shown), "no {shown:?} in:\n{first}");
    }
    terminal.answer("Reason", "ends */ early\n");
    terminal.until("one line");
    terminal.answer(PROMPT, "u");
    terminal.answer("Reason", "it is the output\n");
    assert!(terminal.answer(PROMPT, "v").contains("a.ts:4"));
    terminal.answer("[n]it >", "n");
    terminal.answer(PROMPT, "n");
    terminal.answer("Note >", "only in a script\n");
    terminal.answer(PROMPT, "s");
    terminal.answer(PROMPT, "a");
    terminal.answer(PROMPT, "f");
    assert!(
        terminal
            .answer("[n]o >", "y")
            .contains("+throw new Error(a);")
    );
    terminal.ends_with("4 findings, all decided");

    let comment = "// holdto-ignore no-console-log: it is the output\n";
    let expected = format!(
        "const above = 1;\n{comment}{BAD}console.log(2);\nconsole.log(3);\nthrow new Error(a);\n"
    );
    assert_eq!(project.read("a.ts"), expected);
    let left = review(&project, &[]);
    assert_eq!(left.column("findings", "decision"), ["approve", "skip"]);
    assert_eq!(left.json()["findings"][1]["notes"][0], "only in a script");
    assert_eq!(left.json()["findings"][1]["severity"], "nit");
    assert_eq!(events(&project).last().unwrap(), "fixed a.ts");
}

#[test]
fn leaving_early_keeps_what_was_decided_and_the_next_run_goes_on() {
    let project = Project::with_rule();
    project.spoil(&["a.ts", "b.ts", "c.ts"]);
    let mut terminal = Terminal::run(&project, &["review"]);
    terminal.answer(PROMPT, "l");
    terminal.answer(PROMPT, "a");
    terminal.answer(PROMPT, "q");
    terminal.ends_with("2 undecided");
    assert_eq!(entries(&project).last().unwrap()["file"], "b.ts");
    let mut terminal = Terminal::run(&project, &["review"]);
    assert!(terminal.answer(PROMPT, "\u{1b}").contains("1 of 2"));
    terminal.ends_with("2 undecided");
}

#[test]
fn the_code_that_is_shown_holds_no_secret_and_no_escape() {
    let project = Project::with_rule();
    project.write(
        CONFIG,
        "[[check]]\nid = 'no-key'\nsecret = true\nselect.regex = 'key-\\d+'",
    );
    project
        .write("a.ts", "const key = 'key-12345'; // \u{1b}[2J\n")
        .commit();
    project.write("a.ts", project.read("a.ts") + BAD);
    let mut terminal = Terminal::run(&project, &["review"]);
    let shown = terminal.answer(PROMPT, "q");
    assert!(
        shown.contains("const key") && !shown.contains("12345") && !shown.contains("\u{1b}[2J"),
        "{shown}"
    );
    terminal.ends_with("1 undecided");
}

#[test]
fn replay_shows_its_progress_only_at_a_terminal() {
    let project = Project::with_rule();
    let mut terminal = Terminal::run(&project, &["replay"]);
    terminal.until("1/1 commits");
    terminal.ends_with("No findings in 1 commit");
    project.run(&["replay"]).omits("replaying");
}
