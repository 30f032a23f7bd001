//! Runs the `git` program, in a way that writes nothing and starts none of a repository's tools.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};
use holdto_engine::Skipped;

use super::work_tree::badly_named;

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

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new("git");
        command.args([
            "--no-optional-locks",
            "--literal-pathspecs",
            "-c",
            "core.fsmonitor=false",
        ]);
        command
            .args(args)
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

    /// The files below `folders` that git tracks or does not ignore. Some may be gone from disk.
    pub fn files(&self, folders: &[&str]) -> Result<(Vec<String>, Vec<Skipped>)> {
        let list = [
            "ls-files",
            "-z",
            "--cached",
            "--others",
            "--exclude-standard",
            "--",
        ];
        let output = self.output(&[&list, folders].concat())?;
        let mut skipped = Vec::new();
        let files = records(&output)
            .filter_map(|name| path(name, &mut skipped))
            .collect();
        Ok((files, skipped))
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

    /// For each line of a file on disk, the days since it was committed.
    pub fn line_ages(&self, path: &str) -> Option<Vec<u32>> {
        let output = self
            .output(&[
                "blame",
                "--line-porcelain",
                "--no-textconv",
                "-w",
                "--",
                path,
            ])
            .ok()?;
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

/// A path that git printed, unless it is not text.
pub fn path(name: &[u8], skipped: &mut Vec<Skipped>) -> Option<String> {
    let path = str::from_utf8(name).map(str::to_owned).ok();
    skipped.extend(
        path.is_none()
            .then(|| badly_named(&String::from_utf8_lossy(name))),
    );
    path
}
