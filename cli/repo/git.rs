//! Runs the `git` program, in a way that writes nothing and starts none of a repository's tools.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};

use super::names;

const SECONDS_A_DAY: i64 = 24 * 60 * 60;

#[derive(Clone)]
pub struct Git {
    root: PathBuf,
}

impl Git {
    pub fn new(root: &Path) -> Self {
        Self {
            root: root.to_owned(),
        }
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Git's own folder for this work tree. Runs no git.
    pub fn folder(&self) -> Option<PathBuf> {
        let named = std::env::var_os("GIT_DIR").filter(|it| !it.is_empty());
        let mut folder = self.root.join(named.unwrap_or(".git".into()));
        if let Ok(pointer) = std::fs::read_to_string(&folder) {
            folder = self.root.join(pointer.strip_prefix("gitdir:")?.trim());
        }
        folder.join("HEAD").exists().then_some(folder)
    }

    /// The folder that a linked work tree shares with the main one. `None` in that one.
    pub fn common_folder(&self) -> Option<PathBuf> {
        let own = self.folder()?;
        let pointer = std::fs::read_to_string(own.join("commondir")).ok()?;
        own.join(pointer.trim_end()).canonicalize().ok()
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new("git");
        command.args([
            "--no-optional-locks",
            "--literal-pathspecs",
            "-c",
            "core.fsmonitor=false",
        ]);
        command
            .args(args.iter().map(|it| names::real(it)))
            .current_dir(&self.root)
            .stdin(Stdio::null());
        command
    }

    pub fn output(&self, args: &[&str]) -> Result<Vec<u8>> {
        let output = self
            .command(args)
            .output()
            .context("cannot run git; is it installed and on the PATH?")?;
        if !output.status.success() {
            let name = args.first().unwrap_or(&"");
            bail!(
                "`git {name}` failed: {}",
                String::from_utf8_lossy(&output.stderr).trim()
            );
        }
        Ok(output.stdout)
    }

    /// The one line that a command prints, if it succeeds.
    pub fn line(&self, args: &[&str]) -> Option<String> {
        let output = String::from_utf8(self.output(args).ok()?).ok()?;
        Some(output.trim_end_matches('\n').to_owned())
    }

    /// For a command that reads all of its input before it writes.
    fn output_given(&self, args: &[&str], input: &[u8]) -> Option<Vec<u8>> {
        let mut command = self.command(args);
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.stderr(Stdio::null()).spawn().ok()?;
        let sent = child.stdin.take()?.write_all(input);
        let output = child.wait_with_output().ok()?;
        (sent.is_ok() && output.status.success()).then_some(output.stdout)
    }

    /// The files below `folders` that git tracks or does not ignore. Some may be gone from disk.
    pub fn files(&self, folders: &[&str]) -> Result<Vec<String>> {
        let list = [
            "ls-files",
            "-z",
            "--cached",
            "--others",
            "--exclude-standard",
            "--",
        ];
        let output = self.output(&[&list, folders].concat())?;
        Ok(records(&output).map(names::readable).collect())
    }

    pub fn is_tracked(&self, path: &str) -> bool {
        self.output(&["ls-files", "-z", "--cached", "--", path])
            .is_ok_and(|listed| !listed.is_empty())
    }

    /// The settings whose names match a regular expression, the strongest last.
    pub fn settings(&self, names: &str) -> Vec<(String, String)> {
        let output = self
            .output(&["config", "-z", "--get-regexp", names])
            .unwrap_or_default();
        let pairs = records(&output).filter_map(|it| str::from_utf8(it).ok()?.split_once('\n'));
        pairs
            .map(|(name, value)| (name.to_owned(), value.to_owned()))
            .collect()
    }

    /// For each line of a file, the days since it was committed. With no content, as it is on disk.
    pub fn line_ages(&self, path: &str, content: Option<&[u8]>) -> Option<Vec<u32>> {
        let blame = ["blame", "--line-porcelain", "--no-textconv", "-w"];
        let output = match content {
            Some(content) => self.output_given(
                &[&blame[..], &["--contents=-", "--", path]].concat(),
                content,
            )?,
            None => self.output(&[&blame[..], &["--", path]].concat()).ok()?,
        };
        let now = jiff::Timestamp::now().as_second();
        let blame = String::from_utf8_lossy(&output);
        let times = blame
            .split('\n')
            .filter_map(|line| line.strip_prefix("author-time "));
        let age = |time: &str| {
            u32::try_from(now.saturating_sub(time.parse().ok()?).max(0) / SECONDS_A_DAY).ok()
        };
        times.map(age).collect()
    }
}

/// The records of output that `-z` separates.
pub fn records(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    output
        .split(|byte| *byte == 0)
        .filter(|record| !record.is_empty())
}
