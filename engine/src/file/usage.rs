//! How a file uses the names that it declares and imports.
//!
//! Names are compared by their spelling, with no regard to which declaration each one means. A
//! doubt therefore counts as a use, and as a reassignment.

use std::collections::{HashMap, HashSet};

use compact_str::CompactString;

use crate::checkset::{Field, Role};
use crate::span::Span;
use crate::tree::{Node, Tree};

pub(crate) struct Usage {
    /// From the first mention of each word to its last, comments and strings included.
    mentions: HashMap<CompactString, Span>,
    /// For each name, the offsets at which it is assigned, in order.
    writes: HashMap<CompactString, Vec<usize>>,
    values: HashSet<CompactString>,
    types: HashSet<CompactString>,
}

impl Usage {
    pub fn new(text: &str, tree: &Tree) -> Self {
        let mut usage = Self {
            mentions: mentions(text),
            writes: HashMap::new(),
            values: HashSet::new(),
            types: HashSet::new(),
        };
        for node in &tree.nodes {
            let first = node.name.split('.').next().unwrap_or_default();
            let names = match node.role {
                Role::Type => &mut usage.types,
                Role::Reference | Role::Element => &mut usage.values,
                _ => continue,
            };
            if !names.contains(first) {
                names.insert(first.into());
            }
            if is_written(node, &tree.nodes[node.parent as usize]) {
                let writes = usage.writes.entry(first.into()).or_default();
                writes.push(node.span.start);
            }
        }
        usage
    }

    /// Whether a declared name stands nowhere else, or an imported one nowhere outside its import.
    pub fn is_unused(&self, tree: &Tree, index: usize) -> bool {
        let node = &tree.nodes[index];
        let own = import_around(tree, index).map_or(&node.focus, |import| &import.span);
        self.mentions
            .get(local_name(tree, index))
            .is_some_and(|all| Span::from(own).covers(*all))
    }

    /// Whether its name is assigned within the construct that declares it.
    pub fn is_reassigned(&self, tree: &Tree, index: usize) -> bool {
        let node = &tree.nodes[index];
        let scope = std::iter::successors(Some(node), |node| tree.nodes.get(node.parent as usize))
            .skip(1)
            .find(|outer| !matches!(outer.role, Role::Export | Role::Case))
            .map_or(&node.span, |outer| &outer.span);
        self.writes.get(node.name.as_str()).is_some_and(|writes| {
            let next = writes.get(writes.partition_point(|&at| at < scope.start));
            next.is_some_and(|at| scope.contains(at))
        })
    }

    pub fn is_used_as_type(&self, tree: &Tree, index: usize) -> bool {
        let name = local_name(tree, index);
        self.types.contains(name) && !self.values.contains(name)
    }
}

fn mentions(text: &str) -> HashMap<CompactString, Span> {
    let mut mentions = HashMap::new();
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    for word in words.filter(|word| !word.is_empty()) {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        let span = Span::new(start, start + word.len());
        mentions.entry(word.into()).or_insert(span).end = span.end;
    }
    mentions
}

fn is_written(node: &Node, parent: &Node) -> bool {
    node.role == Role::Reference
        && match parent.role {
            Role::Assignment | Role::Loop => node.field == Some(Field::Target),
            Role::Unary => parent.name == "++" || parent.name == "--",
            _ => false,
        }
}

/// The name by which the file knows a node: for an import's item, what follows any `as`.
fn local_name(tree: &Tree, index: usize) -> &str {
    let children = tree.children(index).map(|child| &tree.nodes[child]);
    let mut aliases = children.filter(|child| child.role == Role::Identifier);
    &aliases.next().unwrap_or(&tree.nodes[index]).name
}

fn import_around(tree: &Tree, index: usize) -> Option<&Node> {
    let node = &tree.nodes[index];
    [node, &tree.nodes[node.parent as usize]]
        .into_iter()
        .find(|node| node.role == Role::Import)
}
