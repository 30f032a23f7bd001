//! No shortcut changes a finding in real source.
//!
//! `HOLDTO_TEST_SOURCES=FOLDER` reads all of one folder, in place of a sample of several, and
//! adds the checks that are stored there.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use holdto_engine::checkset::{Check, Checkset};
use holdto_engine::{Finding, language};

use crate::shortcuts::CHECKS;
use crate::support::Repo;

/// An unoptimised build is slow: it reads about this many files of a folder, none longer than this.
const SAMPLE: usize = 40;
const LONGEST_SAMPLED: u64 = 24 << 10;

fn source_files(folder: &Path, files: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let (name, kind) = (entry.file_name(), entry.file_type().unwrap());
        let name = name.to_string_lossy();
        if kind.is_dir() && !name.starts_with('.') && name != "site-packages" {
            source_files(&entry.path(), files);
        } else if kind.is_file() && language::of(&name, b"").is_some_and(|it| it.is_source()) {
            files.push(entry.path());
        }
    }
}

fn sample(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    source_files(folder, &mut files);
    files.retain(|file| file.metadata().unwrap().len() <= LONGEST_SAMPLED);
    files.sort();
    let step = files.len().div_ceil(SAMPLE).max(1);
    files.into_iter().step_by(step).collect()
}

/// The engine's own source, and what this machine has of crates, Python and the benchmark's workload.
fn folders() -> Vec<PathBuf> {
    let set_or = |variable: &str, default: &str| {
        let at_home = || Some(env::home_dir()?.join(default));
        env::var_os(variable).map(PathBuf::from).or_else(at_home)
    };
    let python = Command::new("python3")
        .args([
            "-c",
            "import sysconfig; print(sysconfig.get_path('stdlib'))",
        ])
        .output();
    let others = [
        set_or("CARGO_HOME", ".cargo").map(|it| it.join("registry/src")),
        set_or("XDG_CACHE_HOME", ".cache").map(|it| it.join("holdto-bench/sources")),
        python
            .ok()
            .map(|it| String::from_utf8_lossy(&it.stdout).trim().into()),
    ];
    let own = PathBuf::from(env!("CARGO_MANIFEST_DIR"));
    others.into_iter().flatten().chain([own]).collect()
}

fn described(findings: Vec<Finding>, checks: &[Check]) -> BTreeSet<String> {
    let describe = |it: &Finding, check: usize| {
        let place = (&it.file, it.line, it.column, it.end_line, it.end_column);
        format!(
            "{} {place:?} {:?} {}",
            checks[check].id, it.detail, it.fingerprint
        )
    };
    findings
        .iter()
        .map(|it| describe(it, it.checks[0]))
        .collect()
}

#[track_caller]
fn assert_same(quick: &BTreeSet<String>, exhaustive: &BTreeSet<String>) {
    let lost: Vec<_> = exhaustive.difference(quick).collect();
    let gained: Vec<_> = quick.difference(exhaustive).collect();
    assert!(
        lost.is_empty() && gained.is_empty(),
        "lost {lost:#?}\ngained {gained:#?}"
    );
}

/// Gives the number of findings.
fn compare(repo: &Repo, checks: &[Check]) -> usize {
    let run = |checks: &[Check], exhaustive| {
        let checkset = Checkset {
            checks: checks.to_vec(),
            ..Checkset::default()
        };
        described(repo.run_once(&checkset, exhaustive).findings, checks)
    };
    let exhaustive = run(checks, true);
    // Alone, a check cannot lean on what is parsed for another.
    let rules = checks.chunk_by(|a, b| a.id == b.id);
    assert_same(&rules.flat_map(|it| run(it, false)).collect(), &exhaustive);
    assert_same(&run(checks, false), &exhaustive);
    exhaustive.len()
}

#[test]
fn shortcuts_change_no_finding_in_real_source() {
    let (mut files, mut checks) = (Vec::new(), CHECKS.checks.clone());
    let chosen = env::var_os("HOLDTO_TEST_SOURCES").map(PathBuf::from);
    if let Some(folder) = &chosen {
        source_files(folder, &mut files);
        if let Ok(json) = fs::read(folder.join(".holdto/checks.json")) {
            checks.extend(serde_json::from_slice::<Checkset>(&json).unwrap().checks);
        }
    } else {
        files.extend(folders().iter().flat_map(|folder| sample(folder)));
    }
    let repo = files.iter().fold(Repo::default(), |repo, file| {
        let root = chosen.as_deref().or(file.ancestors().last()).unwrap();
        let path = file.strip_prefix(root).unwrap().to_string_lossy();
        repo.scan(&path, fs::read(file).unwrap())
    });
    let findings = compare(&repo, &checks);
    println!(
        "{findings} findings of {} checks in {} files",
        checks.len(),
        files.len()
    );
    assert!(findings > 100);
}

#[test]
fn shortcuts_change_no_finding_in_awkward_python() {
    let text = r#"
import os as system, logging
from os import (
    environ as table,  # a comment \
    getenv,
)
class A:
\t@property
\t# between
\tdef close(self, k=[]):
\t\tif a: getenv("""
def not_code():
""")
\t\telif b:
\t\t\tsystem.path.join(
1)
# in the margin
\t\telse:
\t\t\tx = 1 + \
table["a"]
try:
    a
except: pass
finally:
    match a:
        case 1:
            b
        case 2:
            f"{
system.getenv('a')}"
key = lambda k: k if k and a or b else c
"#
    .replace("\\t", "\t");
    let repo = Repo::default()
        .scan("a.py", &text)
        .scan("b.py", text.replace('\n', "\r\n"));
    assert!(compare(&repo, &CHECKS.checks) > 20);
}

#[test]
fn shortcuts_change_no_finding_in_awkward_rust() {
    let text = r#"#![allow(dead_code)]
use std::{mem::{self, take as steal}, ptr};
use anyhow::Context as _;
macro_rules! m { ($len:ident) => { $len(a); $len::new(a).unwrap(); b.$c(|| *[d].e().unwrap()) } }
wrapped! { fn a(x: io::Error) { if a { if b { steal(c); } } } fn b() {} }
impl<const N: usize> A<{ N }> where B: C {
    /// A comment.
    fn fmt(&self) -> impl Sized + use<> {
        if let A { a } = match b { _ => if c { d } else { e } } { ptr::read(a) }
        let A { b } = c else { return ::std::mem::replace(a, b) };
        unsafe { a() }.map(|a| { b(a) });
    }
    fn b() {
        (|| a)().b();
        assert.a().unwrap();
        b(::a::c().unwrap());
        #[cfg(a)]
        todo!();
    }
    const F: fn() = || if a && b { loop {} };
}
"#;
    assert!(compare(&Repo::default().scan("a.rs", text), &CHECKS.checks) > 15);
}
