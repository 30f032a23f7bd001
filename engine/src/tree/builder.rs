//! Nests constructs by their spans, so that a reader may report them in any order.

use std::cmp::Reverse;
use std::ops::Range;

use compact_str::CompactString;

use super::{Flags, Node, Tree, infer};
use crate::checkset::{Field, Flag, Role};

/// Collects what a reader finds. Of two reports with the same span, the earlier is the outer.
#[derive(Default)]
pub(super) struct Builder {
    nodes: Vec<Node>,
    reports: Vec<Report>,
    /// Where the code that follows each doc comment starts.
    pub documented: Vec<usize>,
    /// Top-level names that are exported apart from their declarations.
    pub exported: Vec<CompactString>,
    pub unparsed: Vec<Range<usize>>,
    pub file_flags: Flags,
}

struct Report {
    span: Range<usize>,
    what: What,
}

#[derive(Clone, Copy)]
enum What {
    Node(u32),
    Place(Field),
    Mark(Flags),
    MarkParent(Flags),
}

/// A node or a place that later reports may fall within.
struct Open {
    end: usize,
    parent: u32,
    field: Option<Field>,
    is_node: bool,
}

impl Builder {
    pub fn add(&mut self, role: Role, span: Range<usize>) -> &mut Node {
        let index = self.nodes.len();
        self.report(span.clone(), What::Node(index as u32));
        self.nodes.push(Node::new(role, span));
        &mut self.nodes[index]
    }

    /// The index that the next node will have.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&mut self, index: usize) -> &mut Node {
        &mut self.nodes[index]
    }

    /// For a reader that reports each construct after its parts.
    pub fn turn_inside_out(&mut self) {
        self.reports.reverse();
    }

    /// Gives `field` to the outermost nodes within `span`.
    pub fn place(&mut self, field: Field, span: Range<usize>) {
        self.report(span, What::Place(field));
    }

    /// Flags the next node, if it has exactly this span.
    pub fn mark(&mut self, flags: impl Into<Flags>, span: Range<usize>) {
        self.report(span, What::Mark(flags.into()));
    }

    /// Flags the node that turns out to hold `span`.
    pub fn mark_parent(&mut self, flags: Flags, span: Range<usize>) {
        self.report(span, What::MarkParent(flags));
    }

    /// Adds the name by which a file knows something that it imports.
    pub fn local_name(&mut self, name: &str, span: Range<usize>) {
        self.add(Role::Identifier, span).named(name);
    }

    fn report(&mut self, span: Range<usize>, what: What) {
        if !span.is_empty() {
            self.reports.push(Report { span, what });
        }
    }

    /// Keeps what lies within `inner`, as if the text around it had never been there.
    pub fn crop(&mut self, inner: Range<usize>) {
        let moved = |offset: usize| offset.clamp(inner.start, inner.end) - inner.start;
        self.reports
            .retain(|report| inner.contains(&report.span.start));
        let reports = self.reports.iter_mut().map(|report| &mut report.span);
        let focuses = self.nodes.iter_mut().map(|node| &mut node.focus);
        for span in reports.chain(focuses).chain(&mut self.unparsed) {
            *span = moved(span.start)..moved(span.end);
        }
        for offset in &mut self.documented {
            *offset = moved(*offset);
        }
    }

    pub fn finish(mut self, text: &str) -> Tree {
        self.unparsed.sort_by_key(|span| span.start);
        let mut tree = Tree {
            nodes: self.nest(text.len()),
            unparsed: self.unparsed,
        };
        self.exported.sort_unstable();
        infer::documented(&mut tree, text, &self.documented);
        infer::not_empty_if_unparsed(&mut tree);
        infer::flags(&mut tree, &self.exported);
        tree
    }

    pub fn nest(&mut self, length: usize) -> Vec<Node> {
        self.reports
            .sort_by_key(|report| (report.span.start, Reverse(report.span.end)));
        let mut nodes = Vec::with_capacity(self.nodes.len() + 1);
        nodes.push(Node::new(Role::File, 0..length));
        nodes[0].flags = self.file_flags;
        let mut open: Vec<Open> = Vec::new();
        let mut marked = (0..0, Flags::default());
        for Report { span, what } in self.reports.drain(..) {
            let is_past =
                |top: &mut Open| top.end <= span.start || (!top.is_node && top.end < span.end);
            while open.pop_if(is_past).is_some() {}
            let (parent, field) = open.last().map_or((0, None), |top| (top.parent, top.field));
            let end = span.end.min(nodes[parent as usize].span.end);
            match what {
                _ if end <= span.start => {}
                What::MarkParent(flags) => nodes[parent as usize].flags.add(flags),
                What::Mark(flags) if marked.0 == span => marked.1.add(flags),
                What::Mark(flags) => marked = (span, flags),
                What::Place(field) => {
                    open.push(Open {
                        end,
                        parent,
                        field: Some(field),
                        is_node: false,
                    });
                }
                What::Node(index) => {
                    let blank = Node::new(Role::File, 0..0);
                    let mut node = std::mem::replace(&mut self.nodes[index as usize], blank);
                    if marked.0 == span {
                        node.flags.add(std::mem::take(&mut marked.1));
                    }
                    node.settle(span.start..end, parent, field);
                    let parent = nodes.len() as u32;
                    open.push(Open {
                        end,
                        parent,
                        field: None,
                        is_node: true,
                    });
                    nodes.push(node);
                }
            }
        }
        link_ends(&mut nodes);
        nodes
    }
}

fn link_ends(nodes: &mut [Node]) {
    for index in (0..nodes.len()).rev() {
        let end = nodes[index].end.max(index as u32 + 1);
        nodes[index].end = end;
        let parent = &mut nodes[nodes[index].parent as usize];
        parent.end = parent.end.max(end);
    }
}

/// Divides a statement that declares several names, so that each has the part that it starts.
pub(super) fn shares(
    whole: Range<usize>,
    names: &[Range<usize>],
    text: &str,
) -> impl Iterator<Item = Range<usize>> {
    names.iter().enumerate().map(move |(index, name)| {
        let start = if index == 0 { whole.start } else { name.start };
        let end = names.get(index + 1).map_or(whole.end, |next| {
            let between = text.get(name.end..next.start).unwrap_or_default();
            name.end + between.trim_end().trim_end_matches(',').len()
        });
        start..end
    })
}

impl From<Flag> for Flags {
    fn from(flag: Flag) -> Self {
        Flags::from_iter([flag])
    }
}

impl Node {
    fn new(role: Role, span: Range<usize>) -> Self {
        Node {
            role,
            focus: span.clone(),
            span,
            name: CompactString::default(),
            flags: Flags::default(),
            field: None,
            parent: 0,
            end: 0,
        }
    }

    fn settle(&mut self, span: Range<usize>, parent: u32, field: Option<Field>) {
        if self.focus.start < span.start || self.focus.end > span.end || self.focus.is_empty() {
            self.focus = span.clone();
        }
        self.span = span;
        self.parent = parent;
        self.field = self.field.or(field);
    }

    pub(super) fn named(&mut self, name: impl Into<CompactString>) -> &mut Self {
        self.name = name.into();
        self
    }

    pub(super) fn focused(&mut self, focus: Range<usize>) -> &mut Self {
        self.focus = focus;
        self
    }

    /// Points at the last link of a chain, which starts at `link`, if that is on a later line.
    pub(super) fn chained(&mut self, link: usize, text: &str) -> &mut Self {
        /// Keeps a chain on one endless line from being searched once for each link.
        const REACH: usize = 1024;
        let from = self.span.start.max(link.saturating_sub(REACH));
        let before = text.as_bytes().get(from..link).unwrap_or_default();
        if memchr::memrchr(b'\n', before).is_some() {
            self.focus.start = link;
        }
        self
    }

    pub(super) fn with(&mut self, flags: impl Into<Flags>) -> &mut Self {
        self.flags.add(flags.into());
        self
    }

    pub(super) fn with_if(&mut self, flag: Flag, holds: bool) -> &mut Self {
        self.flags.set_if(flag, holds);
        self
    }

    pub(super) fn at(&mut self, field: Field) -> &mut Self {
        self.field = Some(field);
        self
    }
}
