//! What the targets share: a repository in memory, and the checks to run.

#[path = "../../engine/tests/engine/shortcuts.rs"]
mod shortcuts;
#[allow(dead_code)]
#[path = "../../engine/tests/engine/support.rs"]
mod support;

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use holdto_compiler::sources::{Entry, File, Files, Inputs, gather};
use holdto_compiler::{CONFIG_PATH, compile};
use holdto_engine::checkset::Checkset;
use holdto_engine::{Change, Engine, Moment, Options, Outcome, Repository, Subject};

pub use shortcuts::CHECKS as SHORTCUTS;

pub const TODAY: &str = "2026-06-15";

pub struct Memory {
    texts: BTreeMap<String, String>,
    paths: Vec<String>,
}

impl Memory {
    pub fn new<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let owned = |(path, text): (&str, &str)| (path.to_owned(), text.to_owned());
        let texts: BTreeMap<_, _> = files.into_iter().map(owned).collect();
        let paths = texts.keys().cloned().collect();
        Self { texts, paths }
    }

    /// Form feeds part the files of an input. The first line of each is its path.
    pub fn unpack(input: &str) -> Self {
        let is_name = |it: &str| !matches!(it, "" | "." | "..") && !it.contains('\0');
        let files = input.split('\x0c').filter_map(|it| it.split_once('\n'));
        // More would start threads.
        Self::new(files.filter(|it| it.0.split('/').all(is_name)).take(5))
    }

    pub fn texts(&self) -> impl Iterator<Item = (&String, &String)> {
        self.texts.iter()
    }

    pub fn inputs(&self) -> Option<Inputs> {
        let above = self.paths.iter().flat_map(|path| {
            let slashes = path.match_indices('/');
            slashes.map(|(at, _)| &path[..at])
        });
        gather(self, &above.chain([""]).collect()).ok()
    }

    /// A modified file is as it was before.
    pub fn check(&self, engine: &Engine, change: fn(&str) -> Change, exhaustive: bool) -> Outcome {
        let subject = |path: &String| Subject {
            path: path.clone(),
            change: change(path),
        };
        let options = Options {
            moment: Moment::Branch,
            today: TODAY.to_owned(),
            exhaustive,
        };
        let subjects: Vec<_> = self.paths.iter().map(subject).collect();
        engine.check_files(&subjects, self, &options)
    }
}

pub fn unchanged(path: &str) -> Change {
    let old_path = path.to_owned();
    Change::Modified { old_path }
}

/// The checks of some packs and some rules.
pub fn checks_of(packs: &[&str], rules: &str) -> Checkset {
    let config = format!("packs = {packs:?}");
    let files = Memory::new([(CONFIG_PATH, &*config), ("AGENTS.md", rules)]);
    let checkset = files.inputs().map(|it| compile(&it).checkset);
    let checkset = checkset.unwrap_or_default();
    assert!(checkset.errors.is_empty() && !checkset.checks.is_empty());
    checkset
}

impl Files for Memory {
    fn list(&self, folder: &str) -> Vec<Entry> {
        let below = self.paths.iter().filter_map(|path| match folder {
            "" => Some(path.as_str()),
            _ => path.strip_prefix(folder)?.strip_prefix('/'),
        });
        let names = below.map(|it| it.split_once('/').map_or((it, false), |it| (it.0, true)));
        let entry = |(name, is_folder): (&str, bool)| Entry {
            name: name.to_owned(),
            is_folder,
            leads_to: None,
        };
        BTreeSet::from_iter(names).into_iter().map(entry).collect()
    }

    fn read(&self, path: &str) -> Result<Option<File>, String> {
        Ok(self.texts.get(path).map(|text| File {
            path: path.to_owned(),
            text: text.clone(),
        }))
    }

    fn is_ignored(&self, _: &str) -> bool {
        false
    }

    fn absolute(&self, path: &str) -> String {
        format!("/{path}")
    }
}

impl Repository for Memory {
    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        let text = self.texts.get(path).ok_or(io::ErrorKind::NotFound)?;
        Ok(text.clone().into())
    }

    fn read_old(&self, path: &str) -> io::Result<Vec<u8>> {
        Repository::read(self, path)
    }

    fn exists(&self, path: &str) -> bool {
        self.texts.contains_key(path) || !self.list(path).is_empty()
    }

    fn files(&self) -> &[String] {
        &self.paths
    }

    fn line_ages(&self, _: &str) -> Option<Vec<u32>> {
        None
    }
}
