//! The table of OWNERSHIP.md, and the catalogue of domains.

use holdto_engine::{Notice, PathSet};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use serde_json::Value;

use super::not_read;
use super::risk::Risk;
use crate::sources::File;

/// A part of the project that somebody owns.
#[derive(Default)]
pub struct Domain {
    pub name: String,
    pub owners: Vec<String>,
    pub backups: Vec<String>,
    pub(super) risk: Option<u8>,
    /// Each with the number of letters that it spells out.
    paths: Vec<(usize, PathSet)>,
}

impl Domain {
    pub(super) fn closeness(&self, path: &str) -> Option<usize> {
        let fitting = self.paths.iter().filter(|it| it.1.matches(path));
        fitting.map(|it| it.0).max()
    }
}

pub fn of_table(file: &File, unread: &mut Vec<Notice>) -> Vec<Domain> {
    let mut domains = Vec::new();
    for table in tables(&file.text) {
        let Some((header, rows)) = table.split_first() else {
            continue;
        };
        let header: Vec<_> = header.iter().map(|it| it.to_lowercase()).collect();
        let column = |word: &str| {
            let is_it =
                |it: &String| it.contains(word) && (word == "backup" || !it.contains("backup"));
            header.iter().position(is_it)
        };
        let columns = ["owner", "backup", "path"].map(column);
        if columns[0].is_none() || columns[2].is_none() {
            continue;
        }
        for row in rows {
            let cell =
                |at: Option<usize>| at.and_then(|at| row.get(at)).copied().unwrap_or_default();
            let [owners, backups, paths] = columns.map(|at| items(cell(at)));
            let mut domain = Domain {
                name: items(cell(column("domain").or(Some(0)))).join(", "),
                owners,
                backups,
                ..Domain::default()
            };
            for glob in paths {
                match PathSet::new(std::slice::from_ref(&glob)) {
                    Ok(set) => domain.paths.push((glob.replace('*', "").len(), set)),
                    Err(error) => unread.push(not_read(&file.path, &error.to_string())),
                }
            }
            domains.push(domain);
        }
    }
    domains
}

/// Cells as they are written, since Markdown would take the stars of two globs for emphasis.
fn tables(text: &str) -> Vec<Vec<Vec<&str>>> {
    let (mut tables, mut rows, mut cells) = (Vec::new(), Vec::new(), Vec::new());
    for (event, range) in Parser::new_ext(text, Options::ENABLE_TABLES).into_offset_iter() {
        match event {
            Event::Start(Tag::TableCell) => cells.push(text[range].trim()),
            Event::End(TagEnd::TableHead | TagEnd::TableRow) => {
                rows.push(std::mem::take(&mut cells))
            }
            Event::End(TagEnd::Table) => tables.push(std::mem::take(&mut rows)),
            _ => {}
        }
    }
    tables
}

/// The names or globs of a cell. A name may have spaces, unless the cell is a row of handles or of globs.
fn items(cell: &str) -> Vec<String> {
    let cell = ["<br>", "<br/>", "<br />"]
        .iter()
        .fold(cell.to_owned(), |cell, it| cell.replace(it, ","));
    let mut depth = 0_usize;
    let is_joint = |letter: char| {
        depth = (depth + usize::from(letter == '{')).saturating_sub(usize::from(letter == '}'));
        depth == 0 && matches!(letter, ',' | ';' | '`')
    };
    let mut found = Vec::new();
    for item in cell.split(is_joint).map(str::trim) {
        let link = item.strip_prefix('[').and_then(|it| it.split_once("]("));
        let item = link.map_or(item, |it| it.0);
        let bold = item.strip_prefix("**").and_then(|it| it.strip_suffix("**"));
        let item = bold.filter(|it| !it.starts_with('/')).unwrap_or(item);
        match item
            .split_whitespace()
            .all(|it| it.contains(['@', '/', '*']))
        {
            true => found.extend(item.split_whitespace()),
            false => found.push(item),
        }
    }
    let is_blank =
        |it: &str| ["-", "–", "—", "none", "n/a", "tbd", "and"].contains(&&*it.to_lowercase());
    found
        .into_iter()
        .filter(|it| !is_blank(it))
        .map(|it| it.replace("\\*", "*"))
        .collect()
}

/// The catalogue has the risk levels, and the owners that the table leaves out.
pub fn add_catalogue(domains: &mut [Domain], file: &File) -> Result<(), Notice> {
    let root: Value = serde_saphyr::from_str(&file.text)
        .map_err(|_| not_read(&file.path, "it is not valid YAML"))?;
    let list = root.as_array().or(root["domains"].as_array());
    for domain in domains {
        let is_it = |it: &&Value| {
            it["domain"]
                .as_str()
                .is_some_and(|it| it.eq_ignore_ascii_case(&domain.name))
        };
        let entry = list
            .into_iter()
            .flatten()
            .find(is_it)
            .unwrap_or(&root["domains"][&domain.name]);
        domain.risk = Risk::level_named(entry["risk_level"].to_string().trim_matches('"'));
        for (names, key) in [
            (&mut domain.owners, "owner"),
            (&mut domain.backups, "backup_owner"),
        ] {
            if names.is_empty() {
                names.extend(entry[key].as_str().map(str::to_owned));
            }
        }
    }
    Ok(())
}
