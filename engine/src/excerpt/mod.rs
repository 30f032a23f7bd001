//! Parses only the statements of a file that matter, where parsing is slow.
//!
//! Tokens give clues to where a check could match. The statements with a clue are copied into an
//! excerpt, with bare shells of those around them, and the excerpt's tree stands in for the file's.

mod bounds;
mod clues;
mod names;
mod python;
mod rust;

use std::cell::OnceCell;
use std::ops::Range;

use crate::checkset::Rule;
use crate::file::File;
use crate::span::Span;
use crate::tree::{self, Tree};

/// A statement that lies deeper is taken whole.
const DEEPEST: usize = 24;

/// A place at which a node that matters may stand.
#[derive(Clone, Copy)]
struct Clue {
    offset: usize,
    /// The node may reach into the bodies of its statement.
    needs_bodies: bool,
}

/// A statement or an item, with its decorators.
struct Statement {
    span: Span,
    /// The parts of it that hold statements, in order.
    bodies: Vec<Span>,
}

/// How tokens show the statements of a language.
trait Outline {
    /// The statements of a body, or of the whole file.
    fn statements(&self, body: Span) -> Vec<Statement>;
    /// Where the imports are, at any depth.
    fn imports(&self) -> Vec<Span>;
    /// What stands for a body with nothing left in it, as a part of it and some text.
    fn filler(&self, body: Span) -> (Span, &'static str);
    /// What a shell needs of a part outside its bodies.
    fn trimmed(&self, header: Span) -> Span {
        header
    }
    /// A place in the last line of the statement at an offset, where indentation shows that.
    fn last_line(&self, offset: usize) -> usize {
        offset
    }
    /// No function in a span nests deeper.
    fn nesting(&self, span: Span) -> usize;
    /// No function is written without one of these tokens.
    fn function_marks(&self) -> &'static [&'static str];
    /// No branch is written without one of these tokens.
    fn branch_marks(&self) -> &'static [&'static str];
}

/// One file, with what is known of it without a tree.
struct Survey<'f> {
    file: &'f File<'f>,
    outline: &'f dyn Outline,
    imports: OnceCell<Vec<Span>>,
}

/// A tree in which these rules find what they would in that of the whole file, if one can be had.
pub(crate) fn tree_for<'r>(file: &File, rules: impl Iterator<Item = &'r Rule>) -> Option<Tree> {
    let outline: &dyn Outline = match file.language_name() {
        "python" => &python::Python::new(file),
        "rust" => &rust::Rust(file),
        _ => return None,
    };
    let survey = Survey {
        file,
        outline,
        imports: OnceCell::new(),
    };
    let mut clues = Vec::new();
    for rule in rules {
        clues.extend(survey.clues(rule)?);
    }
    clues.sort_unstable_by_key(|clue| clue.offset);
    let mut excerpt = Excerpt::new(file.text);
    if !clues.is_empty() {
        excerpt.body(outline, file.whole(), &clues, 0);
    }
    excerpt.tree(file)
}

impl Statement {
    /// The parts of it outside its bodies.
    fn headers(&self) -> impl Iterator<Item = Span> {
        let starts = self.bodies.iter().map(|body| body.end);
        let ends = self.bodies.iter().map(|body| body.start);
        let starts = [self.span.start].into_iter().chain(starts);
        starts
            .zip(ends.chain([self.span.end]))
            .map(|(start, end)| Span::new(start, end))
    }
}

fn within(clues: &[Clue], span: Span) -> &[Clue] {
    let from = |offset| clues.partition_point(|clue| clue.offset < offset);
    &clues[from(span.start)..from(span.end)]
}

struct Excerpt<'t> {
    source: &'t str,
    text: String,
    /// Each copied span of the source, after its offset in `text`.
    copies: Vec<(usize, Span)>,
}

impl<'t> Excerpt<'t> {
    fn new(source: &'t str) -> Self {
        Self {
            source,
            text: String::new(),
            copies: Vec::new(),
        }
    }

    fn copy(&mut self, span: Span) {
        if span.start < span.end {
            self.copies.push((self.text.len(), span));
            self.text.push_str(span.of(self.source));
        }
    }

    fn body(&mut self, outline: &dyn Outline, body: Span, clues: &[Clue], depth: usize) {
        let before = self.text.len();
        if !within(clues, body).is_empty() {
            for statement in outline.statements(body) {
                self.statement(outline, &statement, within(clues, statement.span), depth);
            }
        }
        if self.text.len() == before {
            let (part, text) = outline.filler(body);
            self.copy(part);
            self.text.push_str(text);
        }
    }

    fn statement(&mut self, outline: &dyn Outline, it: &Statement, clues: &[Clue], depth: usize) {
        if clues.is_empty() {
            return;
        }
        let mut own = it.headers().flat_map(|header| within(clues, header));
        if depth == DEEPEST || own.any(|clue| clue.needs_bodies) {
            return self.copy(it.span);
        }
        let mut bodies = it.bodies.iter();
        for header in it.headers() {
            self.copy(outline.trimmed(header));
            if let Some(&body) = bodies.next() {
                self.body(outline, body, clues, depth + 1);
            }
        }
    }

    /// `None` if it has a fault: how much of a faulty file can be read is for its own tree to say.
    fn tree(&self, file: &File) -> Option<Tree> {
        if self.text.is_empty() {
            return Some(Tree::of_nothing(file.text.len()));
        }
        let mut tree = tree::parse(file.language_name(), file.path, &self.text).ok()?;
        for node in &mut tree.nodes {
            node.span = self.in_source(&node.span);
            node.focus = self.in_source(&node.focus);
        }
        tree.nodes[0].span = 0..file.text.len();
        tree.unparsed.is_empty().then_some(tree)
    }

    fn in_source(&self, range: &Range<usize>) -> Range<usize> {
        let moved = |offset: usize, of_byte: usize| {
            let copies = &self.copies[..self.copies.partition_point(|it| it.0 <= of_byte)];
            copies
                .last()
                .map_or(0, |&(at, span)| span.end.min(span.start + offset - at))
        };
        let last = range.end.saturating_sub(1).max(range.start);
        moved(range.start, range.start)..moved(range.end, last)
    }
}
