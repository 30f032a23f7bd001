//! `exec` steps.

use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use serde_json::Value;

use super::{
    Case, assert_verdicts, eventually, output_of, project_of, step_of, verify, with_steps,
};
use crate::project::{Project, Run};

/// A grandchild that ignores the polite signal, and leaves its id in a file.
const STUBBORN: &str =
    r#"sh -c 'trap "" TERM; echo $$ > pid.new; mv pid.new pid; exec sleep 300' & wait"#;

#[track_caller]
fn judge(cases: &[Case<'_>]) -> Value {
    let project = project_of(cases);
    project.write("sub/note.txt", "here");
    assert_verdicts(
        verify(&project, &[]).env("COLOUR", "teal").env("BLANK", ""),
        cases,
    )
}

#[test]
#[rustfmt::skip]
fn each_expectation_passes_and_fails() {
    judge(&[
        ("exec: {run: 'true'}", ""),
        ("exec: {run: 'exit 3'}", "exit_code: expected 0, got 3"),
        ("exec: {run: 'echo a; exit 3'}, expect: {stdout_contains: a}", "exit_code: expected 0, got 3"),
        ("exec: {run: 'exit 3'}, expect: {exit_code: 3}", ""),
        ("exec: {run: 'true'}, expect: {exit_code: 3}", "expected 3, got 0"),
        ("exec: {run: 'kill -KILL $$'}", "got signal: 9"),
        ("exec: {run: 'true'}, expect: {max_duration_ms: 60000}", ""),
        ("exec: {run: 'sleep 0.1'}, expect: {max_duration_ms: 20}", "max_duration_ms: expected at most 20 ms"),
        (r#"exec: {run: 'printf "a\377b"'}, expect: {stdout_regex: '^a.b$'}"#, ""),
    ]);
    for (stream, other, to) in [("stdout", "stderr", 1), ("stderr", "stdout", 2)] {
        let cases = [
            ("S_contains: v12", ""),
            ("S_contains: v13", r#"S_contains: expected text with "v13", got "v12.4\n""#),
            ("O_contains: v12", r#"O_contains: expected text with "v12", got """#),
            ("S_not_contains: v13", ""),
            ("S_not_contains: v12", r#"S_not_contains: expected text without "v12""#),
            (r"S_regex: '^v(?!0)\d+\.'", ""),
            (r"S_regex: '^\d'", r"S_regex: expected a match for /^\d/"),
            ("O_empty: true", ""),
            ("S_empty: true", "S_empty: expected no output"),
            ("S_empty: false, O_empty: false", ""),
        ];
        let named = |text: &str| text.replace("S_", &format!("{stream}_")).replace("O_", &format!("{other}_"));
        let cases = cases.map(|(expect, verdict)| {
            (format!("exec: {{run: 'echo v12.4 >&{to}'}}, expect: {{{}}}", named(expect)), named(verdict))
        });
        judge(&cases.each_ref().map(|(step, verdict)| (step.as_str(), verdict.as_str())));
    }
}

#[test]
#[rustfmt::skip]
fn each_option_takes_effect() {
    judge(&[
        ("exec: {run: cat note.txt, cwd: sub}, expect: {stdout_contains: here}", ""),
        ("exec: {run: cat note.txt}", "got 1"),
        ("exec: {run: 'true', cwd: absent}", "`cwd` is not a folder: absent"),
        ("exec: {run: 'test $A-$COLOUR = xteal-teal', env: {A: 'x${COLOUR}'}}", ""),
        ("exec: {run: 'test $COLOUR = teal', env: {COLOUR: red}}", "got 1"),
        ("exec: {run: 'a=b; echo ${a}${UNSET:-c}${BLANK}'}, expect: {stdout_contains: bc}", ""),
        ("exec: {run: 'cat; echo'}, expect: {stdout_empty: true}", ""),
        ("exec: {run: 'sleep 0.05', timeout_ms: 60000}", ""),
        ("exec: {run: 'sleep 300', timeout_ms: 100}", "timeout_ms: expected an exit within 100 ms, got a time-out"),
        ("exec: {run: 'sleep 300 &', timeout_ms: 1500}", "kept its output open"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_time_out_is_retried_and_a_wrong_answer_is_not() {
    let report = judge(&[
        ("exec: {run: 'test -e once || { touch once; sleep 300; }', timeout_ms: 1500, retries: 2}", ""),
        ("exec: {run: 'sleep 300', timeout_ms: 50, retries: 1}", "(2 attempts)"),
        ("exec: {run: 'false', retries: 3}", "got 1"),
    ]);
    assert_eq!([0, 1, 2].map(|it| &step_of(&report, it)["attempts"]), [2, 2, 1]);
}

#[test]
#[rustfmt::skip]
fn output_is_cut_in_reports_and_what_is_unread_does_not_pass() {
    let report = judge(&[
        ("exec: {run: printf ééééé-tail, max_output_chars: 3}, expect: {stdout_contains: tail}", ""),
        ("exec: {run: printf ééééé-tail, max_output_chars: 3}, expect: {stdout_not_contains: tail}", r#"got "ééé… (7 more characters)""#),
        ("exec: {run: 'yes | head -c 18000000; yes | head -c 900000 >&2'}, expect: {stdout_contains: y}", ""),
        ("exec: {run: 'yes | head -c 18000000; echo bad'}, expect: {stdout_not_contains: bad}", "more than the 16 MiB"),
        (r"exec: {run: printf %060d 0, timeout_ms: 2000}, expect: {stdout_regex: '^(0+|0)+\1(?!0|$)'}", "no verdict in time"),
    ]);
    assert_eq!(step_of(&report, 0)["stdout"], "ééé… (7 more characters)");
    assert!(report.to_string().len() < 80_000);
}

fn assert_ends(project: &Project) {
    let id = project.read("pid");
    let state = || output_of(Command::new("ps").args(["-o", "stat=", "-p", id.trim()]));
    // With no parent to reap it, it may stay as a zombie.
    eventually("the grandchild ends", || match state() {
        Ok(state) => state.starts_with('Z'),
        Err(reason) => reason == "ps failed: ",
    });
}

#[test]
fn a_time_out_ends_the_whole_process_group() {
    let project = with_steps(&["exec: {run: 'echo so far; . ./stubborn', timeout_ms: 2000}"]);
    project.write("stubborn", STUBBORN);
    let report = Run::of(&mut verify(&project, &[])).exits(1).json();
    assert_eq!(step_of(&report, 0)["stdout"], "so far\n");
    assert_ends(&project);
}

#[test]
fn so_does_a_signal_to_holdto() {
    for (name, number) in [("INT", 2), ("TERM", 15)] {
        let project = with_steps(&[
            "exec: {run: . ./stubborn, timeout_ms: 300000}",
            "exec: {run: touch later}",
        ]);
        project.write("stubborn", STUBBORN);
        let mut holdto = verify(&project, &[]).stdout(Stdio::null()).spawn().unwrap();
        eventually("the step starts", || project.root.join("pid").exists());
        output_of(Command::new("sh").args(["-c", &format!("kill -{name} {}", holdto.id())]))
            .unwrap();
        assert_eq!(holdto.wait().unwrap().signal(), Some(number));
        assert_ends(&project);
        assert!(!project.root.join("later").exists());
    }
}
