//! Which files are judged, in which version, and against which older one.
//!
//! A new way to compare needs a [`Version`] for the new side and the [`Differences`] from the old.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use anyhow::{Result, bail};
use holdto_compiler::sources::is_within;
use holdto_engine::{
    Change, Engine, Finding, Moment, Options, Outcome, Repository, Skipped, Subject,
};

use super::blobs::Blobs;
use super::renames::{self, Sketch};
use super::status::{self, Differences};
use super::work_tree::LEADS_OUT;
use super::{Git, OWN_FOLDER, Repo, Version, diff};

/// The files to judge, and the engine's view of the repository while it does.
pub struct Comparison<'r> {
    pub subjects: Vec<Subject>,
    pub moment: Moment,
    /// Whether the subjects are all the files that there are.
    pub is_everything: bool,
    skipped: Vec<Skipped>,
    new: &'r dyn Version,
    old: Option<(Arc<Blobs>, Differences)>,
    /// The same version against each other side of a merge.
    merged: Vec<Self>,
    files: OnceLock<Result<Vec<String>>>,
}

impl<'r> Comparison<'r> {
    /// Every file, in full.
    pub fn everything(repo: &'r Repo) -> Result<Self> {
        let (files, skipped) = repo.files(&[])?;
        let whole = Self::whole(repo, files.clone(), skipped);
        Ok(Self {
            is_everything: true,
            files: OnceLock::from(Ok(files)),
            ..whole
        })
    }

    /// These files and the files in these folders, in full. Runs git only for a folder.
    pub fn paths(repo: &'r Repo, paths: &[PathBuf]) -> Result<Self> {
        let (mut files, mut folders, mut skipped) = (Vec::new(), Vec::new(), Vec::new());
        for path in paths {
            let relative = match repo.relative(path) {
                Err(_) if path.is_symlink() => {
                    skipped.push(Skipped {
                        file: Some(path.display().to_string()),
                        reason: LEADS_OUT.to_owned(),
                    });
                    continue;
                }
                relative => relative?,
            };
            match path.metadata() {
                Ok(_) if relative.is_empty() => return Self::everything(repo),
                Ok(found) if found.is_dir() => folders.push(relative),
                Ok(_) => files.push(relative),
                Err(error) => bail!("cannot check {}: {error}", path.display()),
            }
        }
        if !folders.is_empty() {
            let listed;
            (listed, skipped) =
                repo.files(&folders.iter().map(String::as_str).collect::<Vec<_>>())?;
            let empty = folders
                .into_iter()
                .filter(|folder| !listed.iter().any(|it| is_within(it, folder)));
            let reason = "it holds no file that git tracks or does not ignore";
            skipped.extend(empty.map(|folder| Skipped {
                file: Some(folder),
                reason: reason.to_owned(),
            }));
            files.extend(listed);
        }
        files.retain(|path| !is_within(path, OWN_FOLDER));
        files.sort_unstable();
        files.dedup();
        Ok(Self::whole(repo, files, skipped))
    }

    /// The work tree against the last commit. Outside git, everything.
    pub fn uncommitted(repo: &'r Repo) -> Result<Self> {
        let Some(git) = &repo.git else {
            return Self::everything(repo);
        };
        let differences = status::uncommitted(git)?;
        let from = |side: &String| diff::since(git, side, &differences);
        let merged = git.merging().iter().map(from).collect::<Result<_>>()?;
        Ok(Self::changes(git, repo, differences, Vec::new()).beyond(git, merged))
    }

    /// Leaves out whatever one of these other old versions already had.
    pub(super) fn beyond(self, git: &Git, merged: Vec<Differences>) -> Self {
        let against = |differences| Self {
            moment: self.moment,
            ..Self::changes(git, self.new, differences, Vec::new())
        };
        let merged = merged.into_iter().map(against).collect();
        Self { merged, ..self }
    }

    fn whole(new: &'r dyn Version, files: Vec<String>, skipped: Vec<Skipped>) -> Self {
        let subjects = files
            .into_iter()
            .map(|path| Subject {
                path,
                change: Change::Whole,
            })
            .collect();
        let (moment, files) = (Moment::Commit, OnceLock::new());
        Self {
            subjects,
            moment,
            is_everything: false,
            skipped,
            new,
            old: None,
            merged: Vec::new(),
            files,
        }
    }

    pub(super) fn changes(
        git: &Git,
        new: &'r dyn Version,
        differences: Differences,
        skipped: Vec<Skipped>,
    ) -> Self {
        Self {
            skipped,
            ..Self::with_blobs(Arc::new(Blobs::new(git)), new, differences)
        }
    }

    /// Many comparisons can share one reader.
    pub(super) fn with_blobs(
        blobs: Arc<Blobs>,
        new: &'r dyn Version,
        differences: Differences,
    ) -> Self {
        let mut comparison = Self::whole(new, Vec::new(), Vec::new());
        comparison.old = Some((blobs, differences));
        comparison.subjects = comparison.with_renames(comparison.changed_files());
        comparison
    }

    fn changed_files(&self) -> Vec<Subject> {
        let differences = self.old.iter().flat_map(|(_, differences)| differences);
        let subject = |(path, difference): (&String, &status::Difference)| {
            let is_same = || {
                self.read(path)
                    .ok()
                    .is_some_and(|new| self.read_old(path).ok() == Some(new))
            };
            let was_file = difference.old_blob.is_some() || difference.old_copy.is_some();
            let change = match (was_file, self.new.is_subject(path)) {
                (false, false) => return None,
                (false, true) => Change::Added,
                (true, false) => Change::Deleted,
                (true, true) if difference.may_be_unchanged && is_same() => return None,
                (true, true) => Change::Modified {
                    old_path: path.clone(),
                },
            };
            Some(Subject {
                path: path.clone(),
                change,
            })
        };
        differences
            .filter(|(path, _)| !is_within(path, OWN_FOLDER))
            .filter_map(subject)
            .collect()
    }

    fn with_renames(&self, subjects: Vec<Subject>) -> Vec<Subject> {
        let those = |change: Change| {
            subjects
                .iter()
                .filter(move |it| it.change == change)
                .map(|it| it.path.as_str())
        };
        if those(Change::Deleted).next().is_none() || those(Change::Added).next().is_none() {
            return subjects;
        }
        let deleted =
            those(Change::Deleted).filter_map(|it| Some(Sketch::new(it, &self.read_old(it).ok()?)));
        let added =
            those(Change::Added).filter_map(|it| Some(Sketch::new(it, &self.read(it).ok()?)));
        let old_paths: HashMap<_, _> = renames::pair(&deleted.collect::<Vec<_>>(), added);
        let moved: HashSet<_> = old_paths.values().copied().collect();
        let renamed = |subject: &Subject| match old_paths.get(subject.path.as_str()) {
            Some(old) => Subject {
                path: subject.path.clone(),
                change: Change::Modified {
                    old_path: (*old).to_owned(),
                },
            },
            None => subject.clone(),
        };
        subjects
            .iter()
            .filter(|it| !moved.contains(it.path.as_str()))
            .map(renamed)
            .collect()
    }

    /// Every path that the run touches, those that files were moved from too.
    pub fn paths_touched(&self) -> impl Iterator<Item = &str> {
        let old_paths = self
            .subjects
            .iter()
            .filter_map(|subject| match &subject.change {
                Change::Modified { old_path } => Some(old_path.as_str()),
                _ => None,
            });
        self.subjects
            .iter()
            .map(|subject| subject.path.as_str())
            .chain(old_paths)
    }

    /// Every path that differs from all old versions, those in holdto's own folder too.
    pub fn paths_changed(&self) -> impl Iterator<Item = &str> {
        let differences = self.old.iter().flat_map(|(_, differences)| differences);
        differences
            .map(|(path, _)| path.as_str())
            .filter(|path| self.changes_path(path))
    }

    pub fn is_merge(&self) -> bool {
        !self.merged.is_empty()
    }

    pub fn changes_path(&self, path: &str) -> bool {
        self.old
            .as_ref()
            .is_some_and(|(_, it)| it.contains_key(path))
            && self.merged.iter().all(|side| side.changes_path(path))
    }

    pub fn judge(&self, engine: &Engine<'_>) -> Result<Outcome> {
        let mut outcome = engine.check_files(&self.subjects, self, &options_at(self.moment));
        if let Some(Err(error)) = self.files.get() {
            bail!("cannot list the repository's files: {error:#}");
        }
        for side in &self.merged {
            keep_shared(&mut outcome, &side.judge(engine)?);
        }
        outcome.skipped.extend(self.skipped.iter().cloned());
        Ok(outcome)
    }
}

/// How the engine is to run today.
pub fn options_at(moment: Moment) -> Options {
    Options {
        moment,
        today: jiff::Timestamp::now().strftime("%Y-%m-%d").to_string(),
        ..Options::default()
    }
}

/// Keeps what is new against another old version too.
fn keep_shared(outcome: &mut Outcome, other: &Outcome) {
    fn place(it: &Finding) -> (usize, Option<&str>, u32, u32) {
        (it.checks[0], it.file.as_deref(), it.line, it.column)
    }
    let findings: HashSet<_> = other.findings.iter().map(place).collect();
    outcome.findings.retain(|it| findings.contains(&place(it)));
    let notices: HashSet<_> = other.notices.iter().map(|it| (&it.file, it.line)).collect();
    outcome
        .notices
        .retain(|it| notices.contains(&(&it.file, it.line)));
}

impl Repository for Comparison<'_> {
    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        self.new.read(path)
    }

    fn read_old(&self, path: &str) -> io::Result<Vec<u8>> {
        let (blobs, differences) = self.old.as_ref().ok_or(io::ErrorKind::NotFound)?;
        match differences.get(path) {
            Some(status::Difference {
                old_copy: Some(copy),
                ..
            }) => std::fs::read(copy),
            Some(difference) => blobs.read(
                difference
                    .old_blob
                    .as_ref()
                    .ok_or(io::ErrorKind::NotFound)?,
            ),
            None => self.read(path),
        }
    }

    fn exists(&self, path: &str) -> bool {
        self.new.exists(path)
    }

    fn files(&self) -> &[String] {
        let listed = self
            .files
            .get_or_init(|| self.new.files(&[]).map(|(files, _)| files));
        listed.as_deref().unwrap_or_default()
    }

    fn line_ages(&self, path: &str) -> Option<Vec<u32>> {
        self.new.line_ages(path)
    }
}
