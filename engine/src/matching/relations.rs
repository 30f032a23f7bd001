//! How items stand to each other: within, around, as parent or child.

use std::ops::Range;

use super::{Answer, Item, Search};
use crate::checkset::{Matcher, Role};
use crate::span::Span;
use crate::tree::Tree;

/// Items in source order, arranged so that each question takes one binary search.
pub(super) struct SpanIndex<'f> {
    items: Vec<Item<'f>>,
    /// For each index, the greatest end among the items before it.
    greatest_end_before: Vec<usize>,
    /// For each index, the least end among the items from it on.
    least_end_from: Vec<usize>,
}

impl<'f> SpanIndex<'f> {
    pub fn new(items: Vec<Item<'f>>) -> Self {
        let mut greatest_end_before = vec![0; items.len() + 1];
        let mut least_end_from = vec![usize::MAX; items.len() + 1];
        for (index, item) in items.iter().enumerate() {
            greatest_end_before[index + 1] = greatest_end_before[index].max(item.span.end);
        }
        for (index, item) in items.iter().enumerate().rev() {
            least_end_from[index] = least_end_from[index + 1].min(item.span.end);
        }
        Self {
            items,
            greatest_end_before,
            least_end_from,
        }
    }

    fn first_from(&self, offset: usize) -> usize {
        self.items.partition_point(|item| item.span.start < offset)
    }

    /// The indices of the items with exactly this span.
    fn equal_to(&self, span: Span) -> Range<usize> {
        let start = self
            .items
            .partition_point(|item| item.span.order() < span.order());
        start
            ..start
                + self.items[start..]
                    .iter()
                    .take_while(|item| item.span == span)
                    .count()
    }

    pub fn starting_in(&self, span: Span) -> &[Item<'f>] {
        &self.items[self.first_from(span.start)..self.first_from(span.end)]
    }

    pub fn overlaps(&self, span: Span) -> bool {
        let starts_with_it = self
            .items
            .get(self.first_from(span.start))
            .is_some_and(|item| item.span.start == span.start);
        starts_with_it || self.greatest_end_before[self.first_from(span.end)] > span.start
    }

    pub fn any_within(&self, outer: &Item) -> bool {
        let equal = self.equal_to(outer.span);
        self.least_end_from[equal.end] <= outer.span.end
            || self.items[equal].iter().any(|inner| nests(outer, inner))
    }

    pub fn any_around(&self, inner: &Item) -> bool {
        let equal = self.equal_to(inner.span);
        equal.start > 0 && self.greatest_end_before[equal.start] >= inner.span.end
            || self.items[equal].iter().any(|outer| nests(outer, inner))
    }

    /// How many start within an item.
    pub fn count_within(&self, outer: &Item) -> usize {
        let equal = self.equal_to(outer.span);
        let smaller = self.first_from(outer.span.end).saturating_sub(equal.end);
        smaller
            + self.items[equal]
                .iter()
                .filter(|inner| nests(outer, inner))
                .count()
    }
}

/// Of two items with one span, whether the first is around the second. Nothing is around itself.
fn nests(outer: &Item, inner: &Item) -> bool {
    match (outer.node, inner.node) {
        (Some(outer), Some(inner)) => outer < inner,
        _ => outer.role != inner.role && inner.role != Some(Role::File),
    }
}

impl Item<'_> {
    /// The node that it is, even if the lexer found it.
    pub fn node_in(&self, tree: &Tree) -> Option<usize> {
        if self.node.is_some() || self.role == Some(Role::File) {
            return self.node.or(Some(0));
        }
        let index = innermost_around(tree, self.span);
        let node = tree.nodes.get(index)?;
        (index > 0 && Span::from(&node.span) == self.span).then_some(index)
    }

    /// The nearest node around it.
    pub fn parent_in(&self, tree: &Tree) -> Option<usize> {
        match self.node_in(tree) {
            Some(0) => None,
            Some(index) => Some(tree.nodes[index].parent as usize),
            None => Some(innermost_around(tree, self.span)),
        }
    }
}

fn innermost_around(tree: &Tree, span: Span) -> usize {
    let mut index = tree
        .nodes
        .partition_point(|node| node.span.start <= span.start)
        .saturating_sub(1);
    while index > 0 && !Span::from(&tree.nodes[index].span).covers(span) {
        index = tree.nodes[index].parent as usize;
    }
    index
}

impl<'f> Search<'f> {
    pub(super) fn have_child(&self, matcher: &Matcher, items: &[&Item<'f>]) -> Answer<Vec<bool>> {
        let tree = self.tree()?;
        let children = |item: &Item| {
            item.node_in(tree)
                .into_iter()
                .flat_map(|node| tree.children(node))
        };
        let relatives = items
            .iter()
            .enumerate()
            .flat_map(|(at, item)| children(item).map(move |child| (at, child)));
        self.have_relative(matcher, items.len(), relatives.collect())
    }

    pub(super) fn have_parent(&self, matcher: &Matcher, items: &[&Item<'f>]) -> Answer<Vec<bool>> {
        let tree = self.tree()?;
        let relatives = items
            .iter()
            .enumerate()
            .filter_map(|(at, item)| Some((at, item.parent_in(tree)?)));
        self.have_relative(matcher, items.len(), relatives.collect())
    }

    /// For each of `count` items, whether a matcher holds of a node that is paired with its index.
    fn have_relative(
        &self,
        matcher: &Matcher,
        count: usize,
        pairs: Vec<(usize, usize)>,
    ) -> Answer<Vec<bool>> {
        let tree = self.tree()?;
        let mut nodes: Vec<usize> = pairs.iter().map(|&(_, node)| node).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let relatives: Vec<Item> = nodes
            .iter()
            .map(|&node| Item::of_node(tree, node))
            .collect();
        let holds = self.holds(matcher, &relatives.iter().collect::<Vec<_>>())?;
        let mut verdicts = vec![false; count];
        for (at, node) in pairs {
            verdicts[at] |= nodes.binary_search(&node).is_ok_and(|index| holds[index]);
        }
        Ok(verdicts)
    }
}
