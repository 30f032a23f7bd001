//! Whether a command names a script of package.json, a make target or a just recipe that no file defines.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use serde_json::Value;

use super::data::data;
use super::mentions::is_made_up;
use super::{Fault, Project};
use crate::sources::pattern;
use crate::{Document, nearest};

/// The names that all files of a kind define. `None` if there is no such file, or one cannot be read in full.
type Defined = Option<BTreeSet<String>>;

/// A script of any package counts, since a command does not say where it is run.
pub(super) struct Scripts<'a> {
    project: &'a Project<'a>,
    packages: OnceCell<Defined>,
    targets: OnceCell<Defined>,
    recipes: OnceCell<Defined>,
}

impl<'a> Scripts<'a> {
    pub fn new(project: &'a Project<'a>) -> Self {
        Self {
            project,
            packages: OnceCell::new(),
            targets: OnceCell::new(),
            recipes: OnceCell::new(),
        }
    }

    pub fn dead(&self, words: &[&str], document: &Document, line: u32) -> Option<Fault> {
        let is_script = |name: &str| name.contains(':') || data().mentions.script_names.has(name);
        let packages = || self.defined(&self.packages, &["package.json"], package_scripts);
        let (name, defined, lack) = match *words {
            ["npm", "run" | "run-script", name, ..] => (name, packages(), NO_SCRIPT),
            ["npm", name @ "test", ..] | ["pnpm", "run", name, ..] => (name, packages(), NO_SCRIPT),
            ["yarn" | "bun", "run", name, ..] if is_script(name) => (name, packages(), NO_SCRIPT),
            // Yarn has a `check` of its own, and `start` runs server.js by default.
            ["yarn" | "pnpm", name, ..]
                if is_script(name) && !["check", "start", "clean"].contains(&name) =>
            {
                (name, packages(), NO_SCRIPT)
            }
            ["make", name, ref rest @ ..] if rest.iter().all(|it| it.contains('=')) => {
                let files = ["Makefile", "GNUmakefile", "*.mk", "Makefile.*"];
                (
                    name,
                    self.defined(&self.targets, &files, make_targets),
                    "no makefile has the target",
                )
            }
            ["just", name, ..] => {
                let files = ["justfile", ".justfile", "*.just"];
                (
                    name,
                    self.defined(&self.recipes, &files, just_recipes),
                    "no justfile has the recipe",
                )
            }
            _ => return None,
        };
        let defined = defined?;
        let is_name = name.starts_with(char::is_alphabetic)
            && name.ends_with(char::is_alphanumeric)
            && name
                .chars()
                .all(|it| it.is_alphanumeric() || "-_:".contains(it))
            && !name.contains("::")
            && !name.chars().any(char::is_uppercase);
        let fits = |it: &String| pattern::matches(it, name, false);
        if !is_name || is_made_up(name) || defined.iter().any(fits) {
            return None;
        }
        let meant = nearest(name, defined.iter().map(String::as_str));
        let action = meant.map(|it| format!("Correct the command; the nearest name is `{it}`."));
        let detail = format!("{lack} `{name}`");
        Some(Fault::new("dead-script", &document.path, line, name, detail).advising(action))
    }

    fn defined<'s>(
        &self,
        cell: &'s OnceCell<Defined>,
        names: &[&str],
        read: fn(&str) -> Option<Vec<String>>,
    ) -> Option<&'s BTreeSet<String>> {
        let gather = || {
            let mut all = BTreeSet::new();
            for path in self.project.paths {
                let name = path.rsplit('/').next().unwrap_or(path);
                if names.iter().any(|it| pattern::matches(it, name, true)) {
                    let text = self.project.files.read(path).ok().flatten();
                    match text.and_then(|it| read(&it.text)) {
                        Some(defined) => all.extend(defined),
                        // Test data may be broken on purpose.
                        None if crate::sources::catalog::is_foreign(path) => {}
                        None => return None,
                    }
                }
            }
            (!all.is_empty()).then_some(all)
        };
        cell.get_or_init(gather).as_ref()
    }
}

const NO_SCRIPT: &str = "no package.json has the script";

/// A package manager also runs the programs of dependencies by name, so those count.
fn package_scripts(text: &str) -> Option<Vec<String>> {
    let package: Value = serde_json::from_str(text).ok()?;
    let keys = |key: &str| {
        package[key]
            .as_object()
            .into_iter()
            .flat_map(|it| it.keys())
    };
    let lists = ["scripts", "bin", "dependencies", "devDependencies"];
    Some(lists.into_iter().flat_map(keys).cloned().collect())
}

/// `%` and variables become `*`. What is included from outside, or made by a macro, may define anything.
fn make_targets(text: &str) -> Option<Vec<String>> {
    let mut targets = Vec::new();
    for line in text.lines().filter(|it| !it.starts_with(['\t', '#'])) {
        let words: Vec<_> = line.split_whitespace().collect();
        let is_followed =
            |file: &&str| !file.contains('$') && (file.ends_with(".mk") || file.contains(".env"));
        match words[..] {
            ["include" | "-include" | "sinclude", ref files @ ..]
                if !files.iter().all(is_followed) =>
            {
                return None;
            }
            [".DEFAULT:", ..] => return None,
            _ if line.contains("$(eval") => return None,
            _ => {}
        }
        if let Some((names, rest)) = line.split_once(':')
            && !names.contains('=')
            && !rest.starts_with(['=', ':'])
        {
            let names = if names.trim() == ".PHONY" {
                rest
            } else {
                names
            };
            targets.extend(
                names
                    .split_whitespace()
                    .map(|name| match name.split_once('$') {
                        Some((start, _)) if name.contains(['/', '.']) => format!("{start}*/*"),
                        Some((start, _)) => format!("{start}*"),
                        None => name.replace('%', "*"),
                    }),
            );
        }
    }
    Some(targets)
}

fn just_recipes(text: &str) -> Option<Vec<String>> {
    let mut names = Vec::new();
    for line in text
        .lines()
        .filter(|it| !it.starts_with([' ', '\t', '#', '[']))
    {
        let words = line.split([' ', ':', '\t']).filter(|it| !it.is_empty());
        match words.collect::<Vec<_>>()[..] {
            ["set", "fallback", ..] => return None,
            ["import" | "import?", file, ..] if !file.to_lowercase().contains("just") => {
                return None;
            }
            ["alias" | "mod" | "mod?", name, ..] | [name, ..] => {
                names.push(name.trim_start_matches('@').to_owned());
            }
            [] => {}
        }
    }
    Some(names)
}
