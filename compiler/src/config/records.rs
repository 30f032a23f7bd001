//! The `[records]` table of the config.

use std::collections::BTreeMap;

use holdto_engine::checkset::{Check, RecordKind, Rule};

use super::keys;
use super::table::{Table, Toml};
use crate::Diagnostic;

const KINDS: [(&str, RecordKind); 3] = [
    ("decisions", RecordKind::Decision),
    ("invariants", RecordKind::Invariant),
    ("guidelines", RecordKind::Guideline),
];

const PACK: &str = "pack:invariants";
/// How the globs of that pack name the usual folders.
const PACK_FOLDERS: &str = "{docs,doc,docs/architecture}/invariants/";

#[derive(Default)]
pub struct Records {
    /// They stand in place of the usual folders of their kind.
    pub folders: BTreeMap<RecordKind, Vec<String>>,
    /// A decision that states no status is in force.
    pub assume_accepted: bool,
}

impl Records {
    pub fn take(toml: &Toml<'_>, root: &mut Table<'_>) -> Result<Self, Diagnostic> {
        let Some(value) = root.get_mut().remove("records") else {
            return Ok(Self::default());
        };
        let mut table = toml.expect_table(value, "records")?;
        toml.deny_unknown_keys(&table, &keys::names(keys::RECORDS))?;
        let mut folders = BTreeMap::new();
        for (key, kind) in KINDS {
            if table.get_ref().contains_key(key) {
                let written = toml.take_texts(&mut table, key, |it| folder(it).map(drop))?;
                folders.insert(kind, written.iter().flat_map(|it| folder(it)).collect());
            }
        }
        Ok(Self {
            folders,
            assume_accepted: toml
                .take(&mut table, "assume_accepted")?
                .unwrap_or_default(),
        })
    }

    /// Points a check of the `invariants` pack at the folders that the config names.
    pub fn relocate(&self, check: &mut Check) {
        let folders = self.folders.get(&RecordKind::Invariant);
        let (Some(folders), Rule::Data(rule)) = (folders, &mut check.rule) else {
            return;
        };
        // A check with no globs would take in every file.
        if folders.is_empty() || check.sources.iter().all(|it| it.file != PACK) {
            return;
        }
        let moved = |glob: &String| match glob.strip_prefix(PACK_FOLDERS) {
            Some(rest) => folders.iter().map(|it| format!("{it}/{rest}")).collect(),
            None => vec![glob.clone()],
        };
        let lists = [
            Some(&mut check.scope.paths),
            rule.refers_to.as_mut().map(|it| &mut it.paths),
            rule.guards.as_mut().map(|it| &mut it.together_with),
        ];
        for globs in lists.into_iter().flatten() {
            *globs = globs.iter().flat_map(moved).collect();
        }
    }

    pub fn is_set(&self) -> bool {
        !self.folders.is_empty() || self.assume_accepted
    }
}

fn folder(written: &str) -> Result<String, String> {
    let names = written
        .split(['/', '\\'])
        .filter(|it| !matches!(*it, "" | "."));
    let names: Vec<_> = names.collect();
    if names.is_empty() || names.contains(&"..") || written.contains('*') {
        return Err(format!(
            "`{written}` is no folder within the repository; write one such as `docs/adr`"
        ));
    }
    Ok(names.join("/"))
}
