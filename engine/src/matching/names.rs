//! The names by which an item is known: as written, and through the file's imports.

use super::{Item, Search};
use crate::checkset::Role;
use crate::language::syntax::Quirk;
use crate::tree::Tree;
use crate::wildcard;

impl Role {
    /// Whether its name is a path, whose first part an import may have brought in.
    pub(crate) fn is_named_by_path(self) -> bool {
        use Role::*;
        matches!(
            self,
            Call | Member | New | Macro | Type | Decorator | Reference | Index | Assignment
        )
    }
}

impl<'f> Search<'f> {
    pub(super) fn is_named(&self, item: &Item<'f>, patterns: &[String]) -> bool {
        let ignores_case = self.file.syntax.has(Quirk::CaseInsensitive);
        let fits = |pattern: &str, name: &str| match ignores_case {
            true => wildcard::matches(&pattern.to_ascii_lowercase(), &name.to_ascii_lowercase()),
            false => wildcard::matches(pattern, name),
        };
        if patterns.iter().any(|pattern| fits(pattern, &item.name)) {
            return true;
        }
        // `*.apply` asks for a receiver, and an imported `apply()` has none.
        let fits_otherwise = |name: &str| {
            patterns
                .iter()
                .any(|pattern| !pattern.starts_with("*.") && fits(pattern, name))
        };
        let in_tree = item.node.and_then(|node| Some((self.tree().ok()?, node)));
        match (item.role, in_tree) {
            (Some(role), _) if role.is_named_by_path() => {
                // A receiver with no name is spelled `_`, and is not what an import calls `_`.
                let is_unnamed = item.name.split(['.', '(']).next() == Some("_")
                    && !self.opens_with_underscore(item);
                let imported = in_tree
                    .filter(|_| !is_unnamed)
                    .map(|(tree, _)| self.file.aliases(tree).expansions(&item.name));
                let mut names = imported
                    .iter()
                    .flatten()
                    .map(String::as_str)
                    .chain([item.name.as_ref()]);
                names.any(|name| {
                    fits_otherwise(name) || self.unqualified(name, item).is_some_and(fits_otherwise)
                })
            }
            (Some(Role::Import | Role::ImportItem), Some((tree, node))) => self
                .imported_names(tree, node)
                .iter()
                .any(|name| fits_otherwise(name)),
            _ => false,
        }
    }

    fn opens_with_underscore(&self, item: &Item) -> bool {
        let first = self.file.lexed().token_after(item.span.start);
        first.is_some_and(|token| token.is("_"))
    }

    /// A name less a prefix that changes nothing, such as `window.`.
    fn unqualified<'n>(&self, name: &'n str, item: &Item) -> Option<&'n str> {
        let syntax = self.file.syntax;
        if syntax.has(Quirk::OptionalNamespaces) {
            let (namespace, _) = item.span.of(self.file.text).split_once("::")?;
            return name.strip_prefix(namespace)?.strip_prefix('.');
        }
        syntax
            .global_prefixes
            .iter()
            .find_map(|prefix| name.strip_prefix(prefix)?.strip_prefix('.'))
    }

    /// `module.item` for the items that a node imports, and the module less any `node:`.
    fn imported_names(&self, tree: &Tree, index: usize) -> Vec<String> {
        let is_item = tree.nodes[index].role == Role::ImportItem;
        let import = if is_item {
            tree.nodes[index].parent as usize
        } else {
            index
        };
        let module = tree.nodes[import].name.trim_start_matches("node:");
        let qualified = |item: usize| format!("{module}.{}", tree.nodes[item].name);
        if is_item {
            return vec![qualified(index)];
        }
        let items = tree
            .children(import)
            .filter(|&child| tree.nodes[child].role == Role::ImportItem);
        items.map(qualified).chain([module.to_owned()]).collect()
    }
}

pub(crate) fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The word that every name matching a pattern ends with, if there is one.
pub(crate) fn last_word(pattern: &str) -> Option<&str> {
    let head = pattern.trim_end_matches(is_word_character);
    Some(&pattern[head.len()..])
        .filter(|word| !word.is_empty() && *word != "_" && !head.ends_with('*'))
}
