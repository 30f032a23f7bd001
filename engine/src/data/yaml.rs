//! YAML as a tree, built from events so that neither depth nor aliases can exhaust anything.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use granit_parser::{Event, Parser, ScalarStyle};

use super::{DEEPEST, Malformed, Node, Value};

/// What all aliases together may stand for, as [`Built::weight`] counts.
const HEAVIEST_ALIASES: usize = 4 << 20;
/// What a node weighs beside its text.
const NODE_WEIGHT: usize = 32;
const MERGE_KEY: &str = "<<";

/// A finished node, measured with its aliases written out.
#[derive(Clone, Default)]
struct Built {
    node: Node,
    weight: usize,
    height: usize,
}

struct Open {
    is_table: bool,
    anchor: usize,
    start: usize,
    /// In a table, keys and values by turns.
    parts: Vec<Built>,
}

#[derive(Default)]
struct Builder {
    open: Vec<Open>,
    anchors: HashMap<usize, Built>,
    aliased: usize,
    roots: Vec<Node>,
}

/// `text` stands at the byte `base` of its file.
pub fn parse(text: &str, base: usize) -> Result<Vec<Node>, Malformed> {
    let mut builder = Builder::default();
    for event in Parser::new_from_str(text) {
        let (event, span) = event.map_err(|error| {
            let offset = error.marker().byte_offset().unwrap_or_default();
            Malformed::invalid("YAML", base + offset, error.info())
        })?;
        let span = span.byte_range().unwrap_or_default();
        builder.take(event, base + span.start..base + span.end)?;
    }
    let mut roots = builder.roots;
    // A `---` at the end opens a document that nobody meant.
    roots.retain(|root| !matches!(root.value, Value::Null));
    if roots.is_empty() {
        roots.push(Node::default());
    }
    Ok(roots)
}

impl Builder {
    fn take(&mut self, event: Event<'_>, span: Range<usize>) -> Result<(), Malformed> {
        let start = span.start;
        let is_table = matches!(event, Event::MappingStart { .. });
        match event {
            Event::Scalar {
                value,
                style,
                anchor_id,
                ..
            } => {
                let is_null = matches!(style, ScalarStyle::Plain { .. })
                    && matches!(&*value, "" | "~" | "null" | "Null" | "NULL");
                let node = match is_null {
                    true => Node::new(span, Value::Null),
                    false => Node::scalar(span, &value),
                };
                let (weight, height) = (NODE_WEIGHT + value.len(), 0);
                let built = Built {
                    node,
                    weight,
                    height,
                };
                self.add(built, anchor_id);
            }
            Event::MappingStart { anchor_id, .. } | Event::SequenceStart { anchor_id, .. } => {
                if self.open.len() >= DEEPEST {
                    return Err(Malformed::too_deep(start));
                }
                self.open.push(Open {
                    is_table,
                    anchor: anchor_id,
                    start,
                    parts: Vec::new(),
                });
            }
            Event::MappingEnd { .. } | Event::SequenceEnd { .. } => {
                if let Some(open) = self.open.pop() {
                    let anchor = open.anchor;
                    self.add(open.close(span.end), anchor);
                }
            }
            Event::Alias { anchor_id, .. } => self.alias(anchor_id, span)?,
            _ => {}
        }
        Ok(())
    }

    fn alias(&mut self, anchor: usize, span: Range<usize>) -> Result<(), Malformed> {
        let offset = span.start;
        let Some(mut built) = self.anchors.get(&anchor).cloned() else {
            return Err(Malformed::invalid("YAML", offset, "an alias holds itself"));
        };
        self.aliased += built.weight;
        if self.aliased > HEAVIEST_ALIASES {
            let reason = "its aliases stand for too much data".to_owned();
            return Err(Malformed { offset, reason });
        }
        if self.open.len() + built.height > DEEPEST {
            return Err(Malformed::too_deep(offset));
        }
        built.node.span = span;
        self.add(built, 0);
        Ok(())
    }

    /// The anchor 0 is none.
    fn add(&mut self, built: Built, anchor: usize) {
        if anchor != 0 {
            self.anchors.insert(anchor, built.clone());
        }
        match self.open.last_mut() {
            Some(open) => open.parts.push(built),
            None => self.roots.push(built.node),
        }
    }
}

impl Open {
    fn close(self, end: usize) -> Built {
        let weight = NODE_WEIGHT + self.parts.iter().map(|it| it.weight).sum::<usize>();
        let height = 1 + self.parts.iter().map(|it| it.height).max().unwrap_or(0);
        let nodes = self.parts.into_iter().map(|it| it.node);
        let value = match self.is_table {
            true => Value::Table(fields(nodes).into()),
            false => Value::List(nodes.collect()),
        };
        Built {
            node: Node::new(self.start..end, value),
            weight,
            height,
        }
    }
}

/// A table's own keys win over those that `<<` merges in.
fn fields(mut parts: impl Iterator<Item = Node>) -> Vec<Node> {
    let (mut own, mut merged) = (Vec::new(), Vec::new());
    while let (Some(key), Some(value)) = (parts.next(), parts.next()) {
        match (key.text().unwrap_or_default(), &value.value) {
            (MERGE_KEY, Value::Table(fields)) => merged.extend_from_slice(fields),
            (MERGE_KEY, Value::List(tables)) => {
                merged.extend(tables.iter().flat_map(Node::children).cloned());
            }
            (name, _) => own.push(value.under(name, key.span.clone())),
        }
    }
    if !merged.is_empty() {
        let name = |node: &Node| node.key.as_ref().map(|key| key.name.clone());
        let mut names: HashSet<_> = own.iter().map(name).collect();
        own.extend(merged.into_iter().filter(|it| names.insert(name(it))));
    }
    own
}
