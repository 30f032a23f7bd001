//! Imports that name a module, a package or an included file.

use super::{Destination, Import, Resolver};
use crate::path::{ancestors, file_name, folder, join};

/// Folders that hold packages without being part of their names.
const SOURCE_ROOTS: &[&str] = &["src", "lib", "include", "Sources"];

impl Import<'_> {
    fn extension(&self) -> &str {
        self.from
            .rsplit_once('.')
            .map_or("", |(_, extension)| extension)
    }

    /// The path that it names, with the importing file's extension if it has none.
    fn file(&self) -> String {
        if file_name(self.module).contains('.') {
            self.module.to_owned()
        } else {
            format!("{}.{}", self.module, self.extension())
        }
    }

    /// Where it leads if its path starts from the importing file's folder.
    pub(super) fn beside(&self) -> Destination {
        Destination::Inside(Vec::from_iter(join(folder(self.from), &self.file())))
    }

    /// The folders that a module's path may start from.
    fn roots(&self) -> impl Iterator<Item = &str> {
        ancestors(self.from).chain(SOURCE_ROOTS.iter().copied())
    }
}

impl Resolver<'_> {
    pub(super) fn python(&self, import: &Import) -> Destination {
        let module = import.module.trim_start_matches('.');
        let files = |root: &str| self.module_files(root, module, &import.items, ("py", "__init__"));
        if let Some(levels) = (import.module.len() - module.len()).checked_sub(1) {
            return Destination::Inside(
                ancestors(import.from)
                    .nth(levels)
                    .map(files)
                    .unwrap_or_default(),
            );
        }
        let package = module.split('.').next().unwrap_or_default();
        let has = |root: &str, name: &str| {
            join(root, name).is_some_and(|path| self.repository.exists(&path))
        };
        // Within a package, a sibling named like a library does not hide that library.
        let holds_it = |root: &&str| {
            (has(root, package) || has(root, &format!("{package}.py")))
                && (root.is_empty() || !has(root, "__init__.py"))
        };
        match import.roots().find(holds_it) {
            Some(root) => Destination::Inside(files(root)),
            None => Destination::Unknown {
                package: package.to_owned(),
                paths: import.roots().flat_map(files).collect(),
            },
        }
    }

    /// The files of the items that are modules themselves, and of the module for the other items.
    fn module_files(
        &self,
        root: &str,
        module: &str,
        items: &[&str],
        (extension, index): (&str, &str),
    ) -> Vec<String> {
        let spellings = |module: &str| {
            let base = module.replace('.', "/");
            let file = (!base.is_empty()).then(|| format!("{base}.{extension}"));
            let both = file
                .into_iter()
                .chain([format!("{base}/{index}.{extension}")]);
            both.filter_map(|path| join(root, &path))
                .collect::<Vec<_>>()
        };
        let own = self.existing_or_all(spellings(module));
        let is_there = |path: &String| self.repository.exists(path);
        let of_item = |item: &&str| {
            let submodule = self.existing_or_all(spellings(&format!("{module}.{item}")));
            let may_be_module = item.starts_with(char::is_lowercase)
                && own
                    .iter()
                    .all(|path| !is_there(path) || file_name(path).starts_with(index));
            match submodule.iter().any(is_there) {
                true => submodule,
                false if may_be_module => [own.clone(), submodule].concat(),
                false => own.clone(),
            }
        };
        if items.is_empty() {
            own.clone()
        } else {
            items.iter().flat_map(of_item).collect()
        }
    }

    pub(super) fn rust(&self, import: &Import) -> Destination {
        let mut parts = import.module.split('.').peekable();
        let own_module = match file_name(import.from) {
            "mod.rs" | "lib.rs" | "main.rs" => folder(import.from),
            _ => import.from.trim_end_matches(".rs"),
        };
        let mut root = match parts.next_if(|first| matches!(*first, "crate" | "self")) {
            Some("crate") => self.crate_root(import.from),
            _ => own_module,
        };
        while parts.next_if_eq(&"super").is_some() {
            root = folder(root);
        }
        let module = parts.collect::<Vec<_>>().join(".");
        let first = module.split('.').next().unwrap_or_default();
        let is_child = || {
            self.module_files(root, first, &[], ("rs", "mod"))
                .iter()
                .any(|path| self.repository.exists(path))
        };
        if module == import.module && !is_child() {
            return Destination::Outside;
        }
        // The last part of the path may be an item, which its module's file holds.
        let (module, items) = match module.rsplit_once('.') {
            Some((head, last)) if import.items.iter().all(|item| *item == last) => {
                (head, vec![last])
            }
            _ => (module.as_str(), import.items.clone()),
        };
        Destination::Inside(self.module_files(root, module, &items, ("rs", "mod")))
    }

    fn crate_root<'p>(&self, from: &'p str) -> &'p str {
        let has = |folder: &str, name: &str| {
            join(folder, name).is_some_and(|path| self.repository.exists(&path))
        };
        let is_root = |folder: &&str| {
            file_name(folder) == "src" || has(folder, "lib.rs") || has(folder, "main.rs")
        };
        ancestors(from).find(is_root).unwrap_or(folder(from))
    }

    pub(super) fn go(&self, import: &Import) -> Destination {
        let in_folder = |root: &str, package: &str| join(root, &format!("{package}/_.go"));
        for root in ancestors(import.from) {
            let declared = self.go_modules.get(root, || {
                let text = self.read(&join(root, "go.mod")?)?;
                let path = text
                    .lines()
                    .find_map(|line| line.strip_prefix("module "))?
                    .split_whitespace()
                    .next()?;
                Some(path.trim_matches('"').to_owned())
            });
            let Some(own) = declared.as_deref() else {
                continue;
            };
            return match import
                .module
                .strip_prefix(own)
                .filter(|rest| rest.is_empty() || rest.starts_with('/'))
            {
                Some(package) => {
                    Destination::Inside(in_folder(root, package).into_iter().collect())
                }
                None => Destination::Outside,
            };
        }
        // With no go.mod, the module's path ends where the importing file's own top folder appears.
        let top = import.from.split('/').next().unwrap_or_default();
        let start = [top, "internal"]
            .iter()
            .find_map(|name| import.module.find(&format!("/{name}/")));
        start
            .and_then(|start| in_folder("", &import.module[start..]))
            .map_or(Destination::Outside, |path| Destination::Inside(vec![path]))
    }

    /// A dotted name whose parts are folders, as in Java.
    pub(super) fn package(&self, import: &Import) -> Destination {
        let parts: Vec<&str> = import.module.split('.').collect();
        let Some((&first, rest)) = parts.split_first() else {
            return Destination::Outside;
        };
        // `com` is shared with libraries, where `com.acme` is not.
        let own = if first.len() <= 3 && first.starts_with(char::is_lowercase) {
            parts.len().min(2)
        } else {
            1
        };
        let mut tops = vec![
            (parts[..own].join("/"), &parts[own..]),
            (first.to_lowercase(), rest),
        ];
        tops.truncate(if own == 1 { 2 } else { 1 });
        tops.extend(
            (2..=parts.len().min(3)).map(|count| (parts[..count].join("."), &parts[count..])),
        );
        let files = |top: &str, rest: &[&str]| {
            let base = [&[top], rest].concat().join("/");
            vec![
                format!("{base}.{}", import.extension()),
                format!("{base}/_.{}", import.extension()),
            ]
        };
        let mut places = import.roots().flat_map(|root| {
            tops.iter()
                .filter_map(move |(top, rest)| Some((join(root, top)?, *rest)))
        });
        match places.find(|(top, _)| self.repository.exists(top)) {
            Some((top, rest)) => Destination::Inside(self.existing_or_all(files(&top, rest))),
            None => Destination::Unknown {
                package: first.to_owned(),
                paths: files(first, rest),
            },
        }
    }

    /// A path to a file, as in C, Ruby or a shell script.
    pub(super) fn included(&self, import: &Import, is_relative: bool) -> Destination {
        let file = import.file();
        let paths: Vec<String> = import
            .roots()
            .filter_map(|root| join(root, &file))
            .collect();
        match paths.iter().find(|path| self.repository.exists(path)) {
            Some(path) => Destination::Inside(vec![path.clone()]),
            None if file.starts_with('.') => import.beside(),
            None if is_relative => Destination::Inside(paths),
            None => Destination::Unknown {
                package: file.split('/').next().unwrap_or_default().to_owned(),
                paths,
            },
        }
    }
}
