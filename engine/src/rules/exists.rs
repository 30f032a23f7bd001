//! `file-exists` checks.

use super::{Breach, one_of};
use crate::checkset::ExistsRule;
use crate::path::{file_name, folder};
use crate::regexes::{Alphabet, Anchors, Regexes};
use crate::{InvalidCheck, PathSet};

const PLACEHOLDERS: [&str; 4] = ["dir", "name", "stem", "ext"];

/// The files of which one must be there.
pub(crate) struct Wanted {
    pub set: PathSet,
    /// The globs, as they are shown.
    globs: Vec<String>,
}

impl Wanted {
    pub fn missing(&self) -> Breach {
        Breach::of_file("", format!("{} is missing", one_of(&self.globs)))
    }
}

impl ExistsRule {
    /// Whether it asks something of each file in scope, and not of the repository.
    pub fn is_about_companions(&self) -> bool {
        let has_placeholder = |glob: &String| {
            PLACEHOLDERS
                .iter()
                .any(|name| glob.contains(&format!("{{{name}}}")))
        };
        self.each.is_some() || self.when.is_some() || self.any_of.iter().any(has_placeholder)
    }

    /// What the file at a path needs, if anything.
    pub(crate) fn wanted_by(
        &self,
        path: &str,
        regexes: &Regexes,
    ) -> Result<Option<Wanted>, InvalidCheck> {
        let mut values: Vec<(String, &str)> = Vec::new();
        if let Some(each) = &self.each {
            let regex = regexes.get(each, Anchors::Text, Alphabet::of(path))?;
            let mut captures = regex.create_captures();
            regex.captures(path, &mut captures);
            if !captures.is_match() {
                return Ok(None);
            }
            let text_of = |name| {
                captures
                    .get_group_by_name(name)
                    .map_or("", |group| &path[group.range()])
            };
            let names = regex
                .group_info()
                .all_names()
                .filter_map(|(_, _, name)| name);
            values.extend(names.map(|name| (format!("{{{name}}}"), text_of(name))));
        }
        let name = file_name(path);
        let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
        values.extend(
            PLACEHOLDERS
                .map(|name| format!("{{{name}}}"))
                .into_iter()
                .zip([folder(path), name, stem, extension]),
        );
        let filled = |glob: &String, spell: fn(&str) -> String| {
            values
                .iter()
                .fold(glob.clone(), |glob, (placeholder, value)| {
                    glob.replace(placeholder, &spell(value))
                })
        };
        let set = PathSet::new(
            &self
                .any_of
                .iter()
                .map(|glob| filled(glob, PathSet::escape))
                .collect::<Vec<_>>(),
        )?;
        let shown = |glob| {
            filled(glob, str::to_owned)
                .replace("//", "/")
                .trim_start_matches('/')
                .to_owned()
        };
        Ok(Some(Wanted {
            set,
            globs: self.any_of.iter().map(shown).collect(),
        }))
    }
}
