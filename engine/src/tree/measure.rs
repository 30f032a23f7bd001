//! Metrics of a function, counted over roles. `docs/languages.md` defines them.

use super::{Node, Tree};
use crate::checkset::{Field, Flag, Measure, Role};

/// Operators whose right side may not run.
const SHORT_CIRCUITS: [&str; 6] = ["&&", "||", "and", "or", "??", "?:"];

/// Measures the node at `index`, less the functions within it. Measures of text are 0 here.
pub fn measure(tree: &Tree, index: usize, measure: Measure, language: &str) -> u32 {
    if index >= tree.nodes.len() {
        return 0;
    }
    match measure {
        Measure::Parameters => parameters(tree, index),
        Measure::Nesting => nesting(tree, index),
        Measure::Complexity => {
            1 + own_nodes(tree, index)
                .filter(|(_, node)| is_branch(node))
                .filter(|(_, node)| language != "python" || !is_expression(node))
                .count() as u32
        }
        Measure::Lines | Measure::CodeLines | Measure::Width => 0,
    }
}

fn parameters(tree: &Tree, index: usize) -> u32 {
    tree.children(index)
        .map(|child| &tree.nodes[child])
        .filter(|node| node.role == Role::Parameter && !node.flags.has(Flag::Receiver))
        .count() as u32
}

fn nesting(tree: &Tree, index: usize) -> u32 {
    let mut open_until: Vec<u32> = Vec::new();
    let mut deepest = 0;
    for (at, node) in own_nodes(tree, index).filter(|(_, node)| nests(tree, node)) {
        while open_until.pop_if(|end| *end as usize <= at).is_some() {}
        open_until.push(node.end);
        deepest = deepest.max(open_until.len());
    }
    deepest as u32
}

fn nests(tree: &Tree, node: &Node) -> bool {
    match node.role {
        Role::If => {
            node.field != Some(Field::Else) || tree.nodes[node.parent as usize].role != Role::If
        }
        Role::Loop | Role::Switch | Role::Try => true,
        _ => false,
    }
}

/// Python's own tools (mccabe, Ruff) count statements alone, and its limits are set by them.
fn is_expression(node: &Node) -> bool {
    matches!(
        node.role,
        Role::Binary | Role::Ternary | Role::Comprehension
    )
}

fn is_branch(node: &Node) -> bool {
    match node.role {
        Role::If | Role::Ternary | Role::Loop | Role::Comprehension | Role::Catch => true,
        Role::Case => !node.flags.has(Flag::Default),
        Role::Binary => SHORT_CIRCUITS.contains(&node.name.as_str()),
        _ => false,
    }
}

/// The descendants of a node, less those of the functions within it.
fn own_nodes(tree: &Tree, index: usize) -> impl Iterator<Item = (usize, &Node)> {
    let nodes = &tree.nodes[..tree.nodes[index].end as usize];
    let entry = move |at: usize| nodes.get(at).map(|node| (at, node));
    std::iter::successors(entry(index + 1), move |&(at, node)| match node.role {
        Role::Function => entry(node.end as usize),
        _ => entry(at + 1),
    })
}
