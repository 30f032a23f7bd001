//! Where imports lead, and what the names that they bring in stand for.

mod aliases;
mod modules;
mod scripts;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use crate::checkset::{Flag, Role};
use crate::file::File;
use crate::tree::Tree;
use crate::{PathSet, Repository, decode};
pub(crate) use aliases::Aliases;

/// Where an import leads.
#[derive(Debug, Default)]
pub(crate) enum Destination {
    /// Out of the repository.
    #[default]
    Outside,
    /// To these files or, if none is there, to where they would be.
    Inside(Vec<String>),
    /// Nothing in the repository has this package's name. It may be yet to come.
    Unknown { package: String, paths: Vec<String> },
}

impl Destination {
    pub fn is_internal(&self) -> bool {
        matches!(self, Self::Inside(_))
    }

    /// An unknown package counts only if a glob names it: `src/**` must not take in every library.
    pub fn is_in(&self, set: &PathSet, globs: &[String]) -> bool {
        let names = |package: &str| {
            globs
                .iter()
                .any(|glob| glob.split(['/', '{', ',', '}']).any(|part| part == package))
        };
        match self {
            Self::Outside => false,
            Self::Inside(paths) => paths.iter().any(|path| set.matches(path)),
            Self::Unknown { package, paths } => {
                names(package) && paths.iter().any(|path| set.matches(path))
            }
        }
    }
}

/// What one import asks for.
struct Import<'a> {
    /// The path of the importing file.
    from: &'a str,
    module: &'a str,
    items: Vec<&'a str>,
}

/// Resolves imports against a repository, and remembers its project files for the length of a run.
pub(crate) struct Resolver<'r> {
    pub repository: &'r dyn Repository,
    script_projects: Memo<scripts::Project>,
    go_modules: Memo<Option<String>>,
}

impl<'r> Resolver<'r> {
    pub fn new(repository: &'r dyn Repository) -> Self {
        Self {
            repository,
            script_projects: Memo::default(),
            go_modules: Memo::default(),
        }
    }

    /// Where an import, or one item of it, leads.
    pub fn destination(&self, file: &File, tree: &Tree, node: usize) -> Destination {
        let is_item = |index: &usize| tree.nodes[*index].role == Role::ImportItem;
        let (import, items) = match is_item(&node) {
            true => (&tree.nodes[tree.nodes[node].parent as usize], vec![node]),
            false => (
                &tree.nodes[node],
                tree.children(node).filter(is_item).collect(),
            ),
        };
        if import.role != Role::Import || import.flags.has(Flag::Stdlib) {
            return Destination::Outside;
        }
        let items = items
            .into_iter()
            .map(|item| tree.nodes[item].name.as_str())
            .collect();
        let asked = Import {
            from: file.path,
            module: &import.name,
            items,
        };
        match file.language_name() {
            "javascript" | "typescript" => self.script(&asked),
            "python" => self.python(&asked),
            "go" => self.go(&asked),
            "rust" => self.rust(&asked),
            "java" | "kotlin" | "csharp" | "swift" => self.package(&asked),
            "php" if !asked.module.ends_with(".php") => self.package(&asked),
            "ruby" if import.flags.has(Flag::Relative) => asked.beside(),
            _ => self.included(&asked, import.flags.has(Flag::Relative)),
        }
    }

    fn read(&self, path: &str) -> Option<String> {
        let bytes = self
            .repository
            .exists(path)
            .then(|| self.repository.read(path).ok())??;
        decode(&bytes).map(Into::into)
    }

    /// The first of some paths that is there, or else all of them.
    fn existing_or_all(&self, paths: Vec<String>) -> Vec<String> {
        match paths.iter().find(|path| self.repository.exists(path)) {
            Some(path) => vec![path.clone()],
            None => paths,
        }
    }
}

/// Values by folder, each worked out once.
struct Memo<T>(Mutex<HashMap<String, Arc<T>>>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Memo<T> {
    fn get(&self, folder: &str, work_out: impl FnOnce() -> T) -> Arc<T> {
        let mut values = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(
            values
                .entry(folder.to_owned())
                .or_insert_with(|| Arc::new(work_out())),
        )
    }
}
