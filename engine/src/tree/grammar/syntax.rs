//! A tree-sitter tree, copied once into an array in which every step is cheap.

use std::ops::{ControlFlow, Range};

use tree_sitter::{Language, ParseOptions, ParseState, Parser};

use super::recall;
use crate::tree::Unparsable;

/// An index into [`Syntax::items`].
pub(super) type Id = usize;

/// A node of the grammar, or a token.
pub(super) struct Item {
    pub kind: u16,
    /// 0 if it has none.
    pub field: u16,
    pub is_named: bool,
    start: u32,
    end: u32,
    parent: u32,
    /// The index just past the last descendant.
    after: u32,
    /// The previous named sibling, or 0.
    previous: u32,
    /// How many named siblings stand before it.
    pub ordinal: u32,
    pub named_children: u32,
    last_named_child: u32,
}

/// The items in source order, less comments.
pub(super) struct Syntax<'a> {
    pub text: &'a str,
    pub items: Vec<Item>,
    pub comments: Vec<Range<usize>>,
    pub errors: Vec<Range<usize>>,
    /// Where the code that follows each doc comment starts, in order.
    pub documented: Vec<usize>,
}

impl<'a> Syntax<'a> {
    pub fn parse(
        grammar: &Language,
        comment_kinds: &[u16],
        text: &'a str,
    ) -> Result<Self, Unparsable> {
        let tree = recall::parse(grammar, text, |old| parse_within_budget(grammar, text, old))?;
        let root = tree.root_node();
        let mut syntax = Syntax {
            text,
            items: Vec::with_capacity(root.descendant_count()),
            comments: Vec::new(),
            errors: Vec::new(),
            documented: Vec::new(),
        };
        let (mut cursor, mut parent, has_error) = (root.walk(), 0, root.has_error());
        loop {
            let node = cursor.node();
            if has_error && (node.is_error() || node.is_missing()) {
                syntax.add_error(node.byte_range());
            }
            if comment_kinds.contains(&node.kind_id()) {
                syntax.comments.push(node.byte_range());
            } else {
                let id = syntax.push(
                    node,
                    cursor.field_id().map_or(0, |field| field.get()),
                    parent,
                );
                if cursor.goto_first_child() {
                    parent = id;
                    continue;
                }
            }
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return Ok(syntax);
                }
                syntax.items[parent].after = syntax.items.len() as u32;
                parent = syntax.items[parent].parent as usize;
            }
        }
    }

    fn push(&mut self, node: tree_sitter::Node, field: u16, parent: Id) -> Id {
        let id = self.items.len();
        let is_named = node.is_named();
        let (mut ordinal, mut previous) = (0, 0);
        if let Some(parent) = self.items.get_mut(parent) {
            (ordinal, previous) = (parent.named_children, parent.last_named_child);
            if is_named {
                parent.named_children += 1;
                parent.last_named_child = id as u32;
            }
        }
        self.items.push(Item {
            kind: node.kind_id(),
            field,
            is_named,
            start: node.start_byte() as u32,
            end: node.end_byte() as u32,
            parent: parent as u32,
            after: id as u32 + 1,
            previous,
            ordinal,
            named_children: 0,
            last_named_child: 0,
        });
        id
    }

    fn add_error(&mut self, mut span: Range<usize>) {
        if span.is_empty() {
            span.start = self.text.floor_char_boundary(span.start.saturating_sub(1));
        }
        if self.errors.last().is_none_or(|last| last.end < span.end) {
            self.errors.push(span);
        }
    }

    /// Finds the code that stands directly below a comment with one of these openings.
    pub fn find_documented(&mut self, openings: &[String]) {
        let mut is_in_doc = false;
        for (index, comment) in self.comments.iter().enumerate() {
            let source = self.text.get(comment.clone()).unwrap_or_default();
            let before = self
                .text
                .get(..comment.start)
                .unwrap_or_default()
                .trim_end_matches([' ', '\t']);
            let is_doc = openings.iter().any(|opening| source.starts_with(opening))
                && !source.starts_with("#!");
            is_in_doc |= is_doc && (before.is_empty() || before.ends_with('\n'));
            let after = self
                .text
                .get(comment.start + source.trim_end().len()..)
                .unwrap_or_default();
            let next = self.text.len() - after.trim_start().len();
            let gap = &after[..after.len() - after.trim_start().len()];
            is_in_doc &= source.starts_with("/**") || gap.matches('\n').count() < 2;
            if self
                .comments
                .get(index + 1)
                .is_none_or(|comment| comment.start != next)
                && std::mem::take(&mut is_in_doc)
            {
                self.documented.push(next);
            }
        }
    }

    pub fn span(&self, id: Id) -> Range<usize> {
        self.items[id].start as usize..self.items[id].end as usize
    }

    pub fn source(&self, id: Id) -> &'a str {
        self.text.get(self.span(id)).unwrap_or_default()
    }

    pub fn parent(&self, id: Id) -> Option<Id> {
        (id > 0).then(|| self.items[id].parent as Id)
    }

    pub fn after(&self, id: Id) -> Id {
        self.items[id].after as Id
    }

    pub fn previous(&self, id: Id) -> Option<Id> {
        Some(self.items[id].previous as Id).filter(|&previous| previous > 0)
    }

    pub fn next(&self, id: Id) -> Option<Id> {
        let end = self.after(self.parent(id)?);
        self.siblings(self.after(id)..end)
            .find(|&next| self.items[next].is_named)
    }

    pub fn children(&self, id: Id) -> impl Iterator<Item = Id> {
        self.siblings(id + 1..self.after(id))
    }

    fn siblings(&self, within: Range<Id>) -> impl Iterator<Item = Id> {
        let inside = move |id: Id| (id < within.end).then_some(id);
        std::iter::successors(inside(within.start), move |&id| inside(self.after(id)))
    }
}

/// Recovering from errors can take tree-sitter quadratic time, so its steps are counted.
fn parse_within_budget(
    grammar: &Language,
    text: &str,
    old: Option<&tree_sitter::Tree>,
) -> Result<tree_sitter::Tree, Unparsable> {
    let mut parser = Parser::new();
    parser
        .set_language(grammar)
        .map_err(|error| Unparsable::Parser(error.to_string()))?;
    // It reports once in a hundred steps; real code takes a few steps a byte.
    let mut reports_left = 1000 + text.len() / 2;
    let mut count = |_: &ParseState| {
        reports_left = reports_left.saturating_sub(1);
        if reports_left == 0 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let mut read = |offset: usize, _| text.as_bytes().get(offset..).unwrap_or_default();
    parser
        .parse_with_options(
            &mut read,
            old,
            Some(ParseOptions::new().progress_callback(&mut count)),
        )
        .ok_or_else(|| Unparsable::Parser("the code has too many errors".into()))
}
