//! What the names that a file imports stand for.

use rustc_hash::FxHashMap;

use crate::checkset::{Flag, Role};
use crate::file::File;
use crate::lexer::{Lexed, Token};
use crate::tree::Tree;

/// For each name that imports bring into a file, its full paths.
pub(crate) struct Aliases(FxHashMap<String, Vec<String>>);

impl Aliases {
    pub fn new(file: &File, tree: &Tree) -> Self {
        let language = file.language_name();
        let mut aliases = Self(FxHashMap::default());
        for (index, node) in tree
            .nodes
            .iter()
            .enumerate()
            .filter(|(_, node)| node.role == Role::Import)
        {
            let module = node.name.trim_start_matches("node:");
            let package = module.rsplit('/').next().filter(|_| language == "go");
            // `import os.path` brings in `os`, which stands for itself.
            let is_alias = language != "python" || node.flags.has(Flag::Aliased);
            for local in local_names(tree, index).filter(|_| is_alias).chain(package) {
                aliases.add(local, [module].into_iter().chain(package));
            }
            if node.flags.has(Flag::Dynamic) {
                aliases.add_required(file.lexed(), node.span.start, module);
            }
            for item in tree
                .children(index)
                .filter(|&child| tree.nodes[child].role == Role::ImportItem)
            {
                let name = tree.nodes[item].name.as_str();
                let local = local_names(tree, item).next().unwrap_or(name);
                let is_the_module =
                    matches!(name, "default" | "self") || names_its_item(language, module, name);
                let path = if is_the_module {
                    module.to_owned()
                } else {
                    format!("{module}.{name}")
                };
                aliases.add(local, [path.as_str(), name]);
            }
        }
        aliases
    }

    /// Adds what `const a = require(…)` or `const { a, b: c } = await import(…)` binds.
    fn add_required(&mut self, lexed: &Lexed, start: usize, module: &str) -> Option<()> {
        let mut before =
            std::iter::successors(lexed.token_before(start), |&token| lexed.previous(token));
        before
            .find(|token| !token.is("await"))
            .filter(|token| token.is("="))?;
        let target = before.next()?;
        if target.is_word() {
            self.add(target.text, [module]);
            return Some(());
        }
        let is_binding = |token: &Token| token.is_word() || token.is_any(&[",", ":"]);
        let bindings: Vec<Token> = before.take_while(is_binding).collect();
        for binding in bindings.split(|token| token.is(",")) {
            if let (Some(local), Some(name)) = (binding.first(), binding.last()) {
                self.add(
                    local.text,
                    [format!("{module}.{}", name.text).as_str(), name.text],
                );
            }
        }
        Some(())
    }

    fn add<'p>(&mut self, local: &str, paths: impl IntoIterator<Item = &'p str>) {
        let known = self.0.entry(local.to_owned()).or_default();
        for path in paths {
            if path != local
                && known.len() < MOST_MEANINGS
                && !known.iter().any(|known| known == path)
            {
                known.push(path.to_owned());
            }
        }
    }

    /// A name with its first part spelled out in each way that the imports allow.
    pub fn expansions(&self, name: &str) -> Vec<String> {
        let (first, rest) = name.split_at(name.find(['.', '(']).unwrap_or(name.len()));
        self.0
            .get(first)
            .into_iter()
            .flatten()
            .map(|path| format!("{path}{rest}"))
            .collect()
    }
}

/// One name is imported from no more places, even under conditions.
const MOST_MEANINGS: usize = 8;

fn local_names(tree: &Tree, index: usize) -> impl Iterator<Item = &str> {
    let children = tree.children(index).map(|child| &tree.nodes[child]);
    children
        .filter(|node| node.role == Role::Identifier)
        .map(|node| node.name.as_str())
}

/// Whether an import is named by its whole path, as `import java.util.List` is.
fn names_its_item(language: &str, module: &str, item: &str) -> bool {
    !matches!(language, "python" | "javascript" | "typescript")
        && module.rsplit('.').next() == Some(item)
}
