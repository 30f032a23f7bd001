//! Finds the files of decision records, invariants and guidelines.

use std::collections::BTreeMap;

use holdto_engine::PathSet;
use holdto_engine::checkset::RecordKind;

use super::catalog::{self, RecordPlaces};
use super::pattern::{self, Search, join};
use super::{Entry, Files};
use crate::config::Config;
use crate::{CONFIG_PATH, Diagnostic};

/// A file that is named as a record is.
pub struct Candidate {
    pub kind: RecordKind,
    /// The folder of records that it is in.
    pub folder: String,
}

/// A project with no `docs` or `doc` folder costs no listing beyond `root`.
pub fn find(
    files: &dyn Files,
    root: &[Entry],
    config: &Config,
    warnings: &mut Vec<Diagnostic>,
) -> BTreeMap<String, Candidate> {
    let places = catalog::record_places();
    let mut folders = Vec::new();
    for parent in &places.parents {
        usual_folders(files, parent, root, &mut folders);
    }
    if !folders.is_empty() {
        let excluded = PathSet::new(&config.exclude).unwrap_or_default();
        folders.retain(|(folder, kind)| {
            !config.records.folders.contains_key(kind) && !excluded.matches(&join(folder, "\0"))
        });
    }
    for (kind, named) in &config.records.folders {
        for folder in named {
            if files.list(folder).is_empty() {
                let message = format!("the folder of records `{folder}` is missing or empty");
                warnings.push(Diagnostic::warning(
                    Diagnostic::SOURCE_SKIPPED,
                    CONFIG_PATH,
                    None,
                    message,
                ));
            }
            folders.push((folder.clone(), *kind));
        }
    }
    // So that a folder within another gives its own kind.
    folders.sort();
    let search = Search {
        files,
        any_case: false,
        shuns_foreign: true,
    };
    let dropped = config
        .sources
        .iter()
        .filter_map(|it| it.glob.strip_prefix('!'));
    let dropped: Vec<_> = dropped.collect();
    let mut found = BTreeMap::new();
    for (folder, kind) in folders {
        for path in search.expand("**", &folder, &files.list(&folder)) {
            let is_dropped = dropped.iter().any(|it| pattern::matches(it, &path, false));
            if places.takes(&path[folder.len()..])
                && !is_dropped
                && catalog::classify(&path).is_none()
            {
                let folder = folder.clone();
                found.insert(path, Candidate { kind, folder });
            }
        }
    }
    found
}

/// Adds the folders of records in each folder that `parent` leads through.
fn usual_folders(
    files: &dyn Files,
    parent: &str,
    root: &[Entry],
    found: &mut Vec<(String, RecordKind)>,
) {
    let (mut folder, mut entries) = (String::new(), root.to_vec());
    for name in parent.split('/') {
        let Some(entry) = entries
            .iter()
            .find(|it| it.is_folder && it.name.eq_ignore_ascii_case(name))
        else {
            return;
        };
        folder = join(&folder, &entry.name);
        entries = files.list(&folder);
        for entry in entries.iter().filter(|it| it.is_folder) {
            let kind = catalog::record_places()
                .folders
                .get(&entry.name.to_lowercase());
            found.extend(kind.map(|kind| (join(&folder, &entry.name), *kind)));
        }
    }
}

impl RecordPlaces {
    /// `path` is from the folder of records.
    fn takes(&self, path: &str) -> bool {
        let path = path.to_lowercase();
        let (folders, name) = path.rsplit_once('/').unwrap_or(("", &path));
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        let stem = stem.trim_start_matches(|it: char| !it.is_alphabetic());
        let is_listed =
            |names: &[String], name: &str| names.iter().any(|it| pattern::matches(it, name, false));
        catalog::is_prose(name) == Some(true)
            && !is_listed(&self.other_pages, stem)
            && !folders
                .split('/')
                .any(|it| is_listed(&self.other_folders, it))
    }
}
