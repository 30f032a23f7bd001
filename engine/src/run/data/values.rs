//! What a `data` check selects in a file: its entries, and their values.

use std::collections::BTreeMap;
use std::ops::Range;

use super::store::Parsed;
use crate::InvalidCheck;
use crate::checkset::DataRule;
use crate::data::{KeyPath, Selected};
use crate::regexes::{Alphabet, Anchors, Regexes};

pub type Answer<T> = Result<T, InvalidCheck>;

/// A text that is judged.
pub struct Datum {
    pub text: String,
    pub trail: String,
    pub span: Range<usize>,
}

/// All that some key paths lead to in a file.
pub fn select_all<'n>(paths: &[String], file: &'n Parsed) -> Answer<Vec<Selected<'n>>> {
    let roots = || file.roots.iter().map(Selected::root);
    if paths.is_empty() {
        return Ok(roots().collect());
    }
    let mut found = Vec::new();
    for path in paths {
        let path = KeyPath::new(path)?;
        found.extend(roots().flat_map(|root| path.select(&root)));
    }
    Ok(found)
}

pub fn select<'n>(path: &str, from: &Selected<'n>) -> Answer<Vec<Selected<'n>>> {
    Ok(KeyPath::new(path)?.select(from))
}

/// The texts of scalars, of keys, and of the items of lists.
pub fn texts<'n>(selected: Vec<Selected<'n>>) -> impl Iterator<Item = &'n str> {
    let all = selected.into_iter().flat_map(Selected::flattened);
    all.filter_map(|it| it.text())
}

impl DataRule {
    pub(super) fn entries_of<'n>(
        &self,
        file: &'n Parsed,
        regexes: &Regexes,
    ) -> Answer<Vec<Selected<'n>>> {
        let mut kept = Vec::new();
        for entry in select_all(&self.entries, file)? {
            let fitting = |tests: &BTreeMap<String, String>| -> Answer<usize> {
                let mut count = 0;
                for (path, regex) in tests {
                    let tried = texts(select(path, &entry)?).map(|it| regexes.is_match(regex, it));
                    count += usize::from(tried.collect::<Answer<Vec<_>>>()?.contains(&true));
                }
                Ok(count)
            };
            if fitting(&self.only_where)? == self.only_where.len() && fitting(&self.unless)? == 0 {
                kept.push(entry);
            }
        }
        Ok(kept)
    }

    pub(super) fn nodes_of<'n>(&self, entry: &Selected<'n>) -> Answer<Vec<Selected<'n>>> {
        select(self.value.as_deref().unwrap_or_default(), entry)
    }

    /// `source` is the text of the entry's file.
    pub(super) fn values_of(
        &self,
        entry: &Selected<'_>,
        source: &str,
        regexes: &Regexes,
    ) -> Answer<Vec<Datum>> {
        let mut values = Vec::new();
        for one in self
            .nodes_of(entry)?
            .into_iter()
            .flat_map(Selected::flattened)
        {
            let Some(text) = one.text().filter(|it| !it.trim().is_empty()) else {
                continue;
            };
            let span = one.span();
            let datum = |text: &str, span| Datum {
                text: text.to_owned(),
                trail: one.trail.clone(),
                span,
            };
            let Some(pattern) = &self.extract else {
                values.push(datum(text, span));
                continue;
            };
            let regex = regexes.get(pattern, Anchors::Lines, Alphabet::of(text))?;
            let is_as_written = source.get(span.clone()) == Some(text);
            for found in regex.find_iter(text).filter(|it| !it.is_empty()) {
                let within = span.start + found.start()..span.start + found.end();
                let span = if is_as_written { within } else { span.clone() };
                values.push(datum(&text[found.range()], span));
            }
        }
        Ok(values)
    }

    /// The values of all its entries.
    pub(super) fn values_in(&self, file: &Parsed, regexes: &Regexes) -> Answer<Vec<Datum>> {
        let mut values = Vec::new();
        for entry in self.entries_of(file, regexes)? {
            values.append(&mut self.values_of(&entry, &file.text, regexes)?);
        }
        Ok(values)
    }

    /// Itself and its alternatives.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(&self.either)
    }

    /// Whether it demands something of each value on its own.
    pub(crate) fn judges_values(&self) -> bool {
        let is_reference = self.refers_to.is_some() || self.looks_elsewhere();
        self.matches.is_some() || self.names_file || self.unexpired || is_reference
    }

    /// Whether what a value means depends on other files.
    pub(super) fn looks_elsewhere(&self) -> bool {
        let target = self.refers_to.as_ref();
        target.is_some_and(|it| !it.paths.is_empty()) || self.exists || self.links_back.is_some()
    }
}
