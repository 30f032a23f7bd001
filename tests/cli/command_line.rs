//! What every command has in common: help, completions, colour, and a reader that goes away.

use std::process::Command;

use crate::help::Help;
use crate::project::{Project, Run, lacks};
use crate::sample::sample;

const SHELLS: [&str; 5] = ["bash", "elvish", "fish", "powershell", "zsh"];

/// Each command in each of its formats, and whatever else prints in a way of its own.
fn every_output() -> Vec<Vec<String>> {
    let mut lines = [
        "--help",
        "--version",
        "check --help",
        "check --diff",
        "review --diff",
        "check --no-such-flag",
        "check --base nowhere",
    ]
    .map(str::to_owned)
    .to_vec();
    for (name, _) in Help::commands() {
        let operand = match name.as_str() {
            "explain" => "no-eval",
            "hook" => "claude",
            "completions" => "bash",
            "init" => "--dry-run",
            _ => "",
        };
        let formats = Help::of(Some(&name)).formats();
        if formats.is_empty() {
            lines.push(format!("{name} {operand}"));
        }
        let with_format = |format| format!("{name} {operand} --format {format}");
        lines.extend(formats.iter().map(with_format));
    }
    assert!(lines.len() > 50);
    let words = |line: &String| line.split_whitespace().map(str::to_owned).collect();
    lines.iter().map(words).collect()
}

fn holdto(project: &Project, args: &[String]) -> Command {
    let mut command = project.holdto(&[]);
    command.args(args);
    command
}

fn closed_pipe() -> std::io::PipeWriter {
    std::io::pipe().unwrap().1
}

#[test]
fn a_closed_pipe_ends_every_output_quietly_and_keeps_the_exit_code() {
    let project = sample();
    for args in every_output() {
        let closed = Run::of(holdto(&project, &args).stdout(closed_pipe()));
        let open = Run::of(&mut holdto(&project, &args));
        assert!(open.code == Some(2) || !open.stdout.is_empty(), "{args:?}");
        assert_eq!(
            (closed.code, closed.stderr),
            (open.code, open.stderr),
            "{args:?}"
        );
        let mut both = holdto(&project, &args);
        both.stdout(closed_pipe()).stderr(closed_pipe());
        assert_eq!(Run::of(&mut both).code, open.code, "{args:?}");
    }
}

#[test]
fn no_color_holds_for_every_output() {
    let project = sample();
    let mut coloured = Vec::new();
    for args in every_output() {
        let mut command = holdto(&project, &args);
        let forced = Run::of(command.env("CLICOLOR_FORCE", "1"));
        if forced.stdout.contains('\x1b') {
            coloured.push(args.join(" "));
        }
        Run::of(command.env("NO_COLOR", "1")).omits("\x1b");
    }
    assert!(coloured.contains(&"check --format text".to_owned()));
    // What a program reads is never coloured.
    let is_for_people = |it: &&String| it.ends_with("text") || it.ends_with("--help");
    assert_eq!(coloured.iter().find(|it| !is_for_people(it)), None);
}

#[test]
fn the_help_of_every_command_has_examples_and_describes_each_flag() {
    for (name, _) in Help::commands() {
        let help = Help::of(Some(&name));
        let own = format!("holdto {name}");
        let examples = help.rows("Examples");
        assert!(examples.iter().any(|it| it.0.contains(&own)), "{name}");
        for heading in help.headings().filter(|it| *it != "Examples") {
            for (flag, text) in help.rows(heading) {
                assert!(text.starts_with(char::is_uppercase), "{name} {flag}");
            }
        }
    }
}

#[test]
fn each_shell_gets_every_command_and_its_flags() {
    let project = Project::without_git();
    let commands = Help::commands();
    for shell in SHELLS {
        let run = project.run(&["completions", shell]).exits(0);
        let names = commands.iter().map(|it| it.0.as_str());
        for word in names.chain(["rules-from", "min-confidence", "no-agents"]) {
            assert!(run.stdout.contains(word), "{shell} lacks {word}");
        }
    }
    project.run(&["completions", "csh"]).exits(2).says("zsh");
}

#[test]
fn bash_completes_commands_flags_and_values() {
    if lacks("bash") {
        return;
    }
    let project = Project::without_git();
    project.write("script", project.run(&["completions", "bash"]).stdout);
    let press_tab = r#"source ./script; COMP_WORDS=(holdto "$@"); COMP_CWORD=$#
        _holdto holdto "${COMP_WORDS[$#]}" "${COMP_WORDS[$#-1]}"; echo "${COMPREPLY[*]}""#;
    for (typed, offered) in [
        (&["ref"][..], "refresh\n"),
        (&["check", "--sta"], "--staged\n"),
        (&["check", "--format", "git"], "github gitlab\n"),
    ] {
        let args = [&["-c", press_tab, "bash"], typed].concat();
        let run = Run::of(&mut project.command("bash", &args)).exits(0);
        assert_eq!(run.stdout, offered);
    }
}
