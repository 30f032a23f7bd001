//! A scratch repository, and what holdto says in it.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const RULE: &str = "Never use `console.log`.\n";
pub const BAD: &str = "console.log(1);\n";
pub const CHECKSET: &str = ".holdto/checks.json";
pub const CONFIG: &str = ".holdto/config.toml";
pub const NONE: [&str; 0] = [];

pub struct Project {
    /// Stands in for the home folder, and holds the root.
    pub outside: TempDir,
    pub root: PathBuf,
}

impl Project {
    pub fn without_git() -> Self {
        let outside = TempDir::new().unwrap();
        let root = outside.path().canonicalize().unwrap().join("repo");
        fs::create_dir(&root).unwrap();
        Self { outside, root }
    }

    /// A repository with no commit yet.
    pub fn new() -> Self {
        let project = Self::without_git();
        project.git(&["init", "-q", "-b", "main"]);
        project
    }

    /// A repository whose one commit has [`RULE`] in CLAUDE.md.
    pub fn with_rule() -> Self {
        let project = Self::new();
        project.write("CLAUDE.md", RULE).commit();
        project
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) -> &Self {
        let file = self.root.join(path);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, content).unwrap();
        self
    }

    /// Writes [`BAD`] to each path.
    pub fn spoil(&self, paths: &[&str]) -> &Self {
        paths
            .iter()
            .fold(self, |project, path| project.write(path, BAD))
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.root.join(path)).unwrap()
    }

    pub fn remove(&self, path: &str) -> &Self {
        fs::remove_file(self.root.join(path)).unwrap();
        self
    }

    #[cfg(unix)]
    pub fn link(&self, path: &str, target: &str) -> &Self {
        std::os::unix::fs::symlink(target, self.root.join(path)).unwrap();
        self
    }

    /// A program in the root, with none of the machine's git or CI settings.
    pub fn command(&self, program: &str, args: &[&str]) -> Command {
        let mut command = Command::new(program);
        let kept = ["PATH", "SYSTEMROOT"]
            .into_iter()
            .filter_map(|name| Some((name, std::env::var_os(name)?)));
        command
            .env_clear()
            .envs(kept)
            .env("HOME", self.outside.path())
            .env("GIT_CONFIG_NOSYSTEM", "1");
        for role in ["AUTHOR", "COMMITTER"] {
            command
                .env(format!("GIT_{role}_NAME"), "Test")
                .env(format!("GIT_{role}_EMAIL"), "test@example.com");
        }
        command
            .args(args)
            .current_dir(&self.root)
            .stdin(Stdio::null());
        command
    }

    #[track_caller]
    pub fn git(&self, args: &[&str]) -> &Self {
        Run::of(&mut self.command("git", args)).exits(0);
        self
    }

    pub fn commit(&self) -> &Self {
        self.git(&["add", "-A"])
            .git(&["commit", "-q", "--allow-empty", "-m", "Save"])
    }

    pub fn holdto(&self, args: &[&str]) -> Command {
        self.command(env!("CARGO_BIN_EXE_holdto"), args)
    }

    pub fn run(&self, args: &[&str]) -> Run {
        Run::of(&mut self.holdto(args))
    }

    #[track_caller]
    pub fn refresh(&self) -> Run {
        self.run(&["refresh"]).exits(0)
    }

    /// `holdto check --format json`.
    pub fn check(&self, args: &[&str]) -> Run {
        self.run(&[&["check", "--format", "json"], args].concat())
    }

    /// The file of each finding of `check --all`.
    #[track_caller]
    pub fn flagged(&self) -> Vec<String> {
        self.check(&["--all"]).files()
    }
}

pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let Output {
            status,
            stdout,
            stderr,
        } = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: status.code(),
            stdout: text(stdout),
            stderr: text(stderr),
        }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        self
    }

    /// On either stream.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        let all = format!("{}{}", self.stdout, self.stderr);
        assert!(all.contains(text), "no {text:?} in:\n{all}");
        self
    }

    #[track_caller]
    pub fn omits(self, text: &str) -> Self {
        let all = format!("{}{}", self.stdout, self.stderr);
        assert!(!all.contains(text), "{text:?} in:\n{all}");
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error}:\n{}{}", self.stdout, self.stderr))
    }

    /// One field of each item of a list in the JSON, as text.
    #[track_caller]
    pub fn column(&self, list: &str, field: &str) -> Vec<String> {
        let text = |item: &Value| {
            item[field]
                .as_str()
                .map_or_else(|| item[field].to_string(), str::to_owned)
        };
        self.json()[list]
            .as_array()
            .unwrap()
            .iter()
            .map(text)
            .collect()
    }

    /// The file of each finding.
    #[track_caller]
    pub fn files(&self) -> Vec<String> {
        self.column("findings", "file")
    }
}

/// `.ci/run` installs the programs that tests need. Without one, a test passes aloud, except in CI.
pub fn lacks(program: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap();
    if std::env::split_paths(&path).any(|folder| folder.join(program).exists()) {
        return false;
    }
    assert!(
        std::env::var_os("CI").is_none(),
        "{program} is not on the PATH"
    );
    let test = std::thread::current().name().unwrap_or_default().to_owned();
    let warning = format!("\nNOT RUN: {test} needs {program} on the PATH; .ci/run installs it\n");
    // The test harness would swallow `eprintln!`.
    std::io::stderr().write_all(warning.as_bytes()).unwrap();
    true
}

/// Compares with a file of this repository. `UPDATE_FIXTURES=1` rewrites the file instead.
#[track_caller]
pub fn assert_fixture(path: &str, actual: &str) {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    if std::env::var_os("UPDATE_FIXTURES").is_some() {
        fs::write(&file, actual).unwrap();
    }
    let expected = fs::read_to_string(file).unwrap().replace("\r\n", "\n");
    assert!(
        expected == actual,
        "{path} is stale. If the change is meant, run `UPDATE_FIXTURES=1 cargo test --test cli`. Now:\n{actual}"
    );
}
