//! `holdto verify`, against real servers on loopback.
#![cfg(unix)]

mod certificates;
mod exec;
mod faults;
mod http;
mod masking;
mod postgres;
mod reports;
mod running;
mod sql;
mod trust;
mod web;

use std::io::Write;
use std::process::Command;
use std::time::Duration;

use serde_json::Value;

use crate::project::{Project, Run};

pub const FILE: &str = "contracts/shop.yml";

const HEAD: &str = "version: 1\nfeature: shop\ncontracts:\n  - name: orders\n    checks:\n";

/// A contract with these checks, each on one line. The first is on line 6.
pub fn with_checks(checks: &[impl AsRef<str>]) -> Project {
    let lines = checks
        .iter()
        .map(|it| format!("      - {{{}}}\n", it.as_ref()));
    let project = Project::new();
    project.write(FILE, HEAD.to_owned() + &lines.collect::<String>());
    project
}

/// The same, with one step in each check.
pub fn with_steps(steps: &[impl AsRef<str>]) -> Project {
    let checks = steps.iter().enumerate();
    let checks = checks.map(|(n, step)| format!("id: c{n}, steps: [{{{}}}]", step.as_ref()));
    with_checks(&checks.collect::<Vec<_>>())
}

/// `holdto verify --format json`.
pub fn verify(project: &Project, args: &[&str]) -> Command {
    project.holdto(&[&["verify", "--format", "json"], args].concat())
}

/// A step and its verdict: `""` if it passes, else a part of what its finding says.
pub type Case<'a> = (&'a str, &'a str);

pub fn project_of(cases: &[Case<'_>]) -> Project {
    with_steps(&cases.iter().map(|it| it.0).collect::<Vec<_>>())
}

#[track_caller]
pub fn assert_verdicts(command: &mut Command, cases: &[Case<'_>]) -> Value {
    let fails = cases.iter().any(|it| !it.1.is_empty());
    let report = Run::of(command).exits(fails.into()).json();
    let mut findings = report["findings"].as_array().unwrap().iter();
    for (index, (step, verdict)) in cases.iter().enumerate() {
        let check = &report["checks"][index];
        let status = if verdict.is_empty() {
            "passed"
        } else {
            "failed"
        };
        assert_eq!(check["status"], status, "{step}\n{check:#}");
        if !verdict.is_empty() {
            let body = findings.next().unwrap()["body"].as_str().unwrap();
            assert!(body.contains(verdict), "{step}\nno {verdict:?} in:\n{body}");
        }
    }
    report
}

pub fn step_of(report: &Value, check: usize) -> &Value {
    &report["checks"][check]["steps"][0]
}

#[track_caller]
pub fn eventually(what: &str, holds: impl Fn() -> bool) {
    let held = (0..3000).any(|_| {
        std::thread::sleep(Duration::from_millis(20));
        holds()
    });
    assert!(held, "never happened: {what}");
}

/// What a test needs, or `None` once it has said that it did not run. In CI that is a failure.
#[track_caller]
pub fn needed<T>(found: &Result<T, String>) -> Option<&T> {
    if let Err(reason) = found {
        let thread = std::thread::current();
        let message = format!("NOT RUN: {}: {reason}", thread.name().unwrap_or_default());
        assert!(
            std::env::var_os("CI").is_none_or(|it| it.is_empty()),
            "{message}"
        );
        // The harness would swallow `eprintln!` in a test that passes.
        std::io::stderr()
            .write_all(format!("\n!!! {message}\n").as_bytes())
            .unwrap();
    }
    found.as_ref().ok()
}

/// The output of a program that a test's set-up runs.
pub fn output_of(command: &mut Command) -> Result<String, String> {
    let program = command.get_program().display().to_string();
    let output = command
        .output()
        .map_err(|it| format!("cannot run {program}: {it}"))?;
    if !output.status.success() {
        return Err(format!(
            "{program} failed: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        ));
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
