//! Key paths: `class.*.summary|description`.

use std::ops::Range;

use super::{Node, Value};
use crate::{InvalidCheck, short_hash, wildcard};

/// Every node below a key has a copy of the way to it, so an endless key is cut.
const LONGEST_TRAIL: usize = 400;

/// A way from a node to nodes within it.
#[derive(Clone, Debug, Default)]
pub struct KeyPath {
    steps: Vec<Step>,
    /// It ends in `~`.
    wants_key: bool,
}

#[derive(Clone, Debug)]
enum Step {
    /// Any of these keys. One that was in quotes has no wildcard.
    Keys(Vec<(String, bool)>),
    Any,
    Items,
    AnyDepth,
}

/// A node that a key path has led to.
#[derive(Clone)]
pub(crate) struct Selected<'n> {
    pub node: &'n Node,
    /// The keys that lead to it. An item adds `[]`, so that moving it changes nothing.
    pub trail: String,
    /// The key is meant, and not the value.
    pub is_key: bool,
}

impl KeyPath {
    pub fn new(path: &str) -> Result<Self, InvalidCheck> {
        let invalid = |problem| InvalidCheck::new(format!("the key path `{path}` {problem}"));
        if path.matches('"').count() % 2 == 1 {
            return Err(invalid("opens a quote that it does not close"));
        }
        let body = path.strip_suffix('~');
        let wants_key = body.is_some();
        let body = body.unwrap_or(path);
        let mut steps = Vec::new();
        for step in outside_quotes(body, '.').filter(|_| !matches!(body, "" | ".")) {
            let key = |key: &str| (key.trim_matches('"').to_owned(), key.starts_with('"'));
            steps.push(match step {
                "" => return Err(invalid("has an empty key; put a key with a dot in quotes")),
                "*" => Step::Any,
                "[]" => Step::Items,
                "**" => Step::AnyDepth,
                _ => Step::Keys(outside_quotes(step, '|').map(key).collect()),
            });
        }
        if steps
            .iter()
            .filter(|it| matches!(it, Step::AnyDepth))
            .count()
            > 1
        {
            return Err(invalid("has more than one `**`"));
        }
        Ok(Self { steps, wants_key })
    }

    /// In the order of the text.
    pub(crate) fn select<'n>(&self, from: &Selected<'n>) -> Vec<Selected<'n>> {
        let mut found = vec![from.clone()];
        for (index, step) in self.steps.iter().enumerate() {
            let mut next = Vec::new();
            for parent in &found {
                let is_followed = index + 1 < self.steps.len();
                if matches!(step, Step::AnyDepth) && is_followed {
                    next.push(parent.clone());
                }
                step.descend(parent, &mut next);
            }
            found = next;
        }
        for one in &mut found {
            one.is_key |= self.wants_key;
        }
        found
    }
}

fn outside_quotes(text: &str, mark: char) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    text.split(move |letter| {
        is_quoted ^= letter == '"';
        letter == mark && !is_quoted
    })
}

impl Step {
    fn descend<'n>(&self, parent: &Selected<'n>, found: &mut Vec<Selected<'n>>) {
        for node in parent.node.children().iter().filter(|it| self.takes(it)) {
            let child = parent.child(node);
            found.push(child.clone());
            if matches!(self, Self::AnyDepth) {
                self.descend(&child, found);
            }
        }
    }

    fn takes(&self, node: &Node) -> bool {
        let is_section = matches!(node.value, Value::Section(_));
        match self {
            Self::Any | Self::AnyDepth => !is_section,
            Self::Items => node.key.is_none(),
            Self::Keys(keys) => node.name().is_some_and(|name| {
                keys.iter().any(|(key, is_exact)| match is_section {
                    true => key.starts_with('#') && wildcard::matches(&key.to_lowercase(), name),
                    false => key == name || !is_exact && wildcard::matches(key, name),
                })
            }),
        }
    }
}

impl<'n> Selected<'n> {
    pub fn root(node: &'n Node) -> Self {
        Self {
            node,
            trail: String::new(),
            is_key: false,
        }
    }

    fn child(&self, node: &'n Node) -> Self {
        let dot = if self.trail.is_empty() { "" } else { "." };
        let mut trail = match node.name() {
            Some(name) => format!("{}{dot}{name}", self.trail),
            None => format!("{}[]", self.trail),
        };
        if trail.len() > LONGEST_TRAIL {
            let start = &trail[..trail.floor_char_boundary(LONGEST_TRAIL / 2)];
            trail = format!("{start}…{}", short_hash(&trail, 6));
        }
        Self {
            node,
            trail,
            is_key: false,
        }
    }

    pub fn is_blank(&self) -> bool {
        !self.is_key && self.node.is_blank()
    }

    /// Itself, or the items of a list.
    pub fn flattened(self) -> Vec<Self> {
        match &self.node.value {
            Value::List(items) if !self.is_key => items.iter().map(|it| self.child(it)).collect(),
            _ => vec![self],
        }
    }

    /// A scalar's text, or the key if that is meant.
    pub fn text(&self) -> Option<&'n str> {
        match self.is_key {
            true => self.node.name(),
            false => self.node.text(),
        }
    }

    /// Where to point: at a scalar, else at the key.
    pub fn span(&self) -> Range<usize> {
        match &self.node.key {
            Some(key) if self.is_key || self.node.text().is_none() => key.span.clone(),
            _ => self.node.span.clone(),
        }
    }
}
