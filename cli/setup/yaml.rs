//! Adds and removes whole lines of block-style YAML, so that comments and layout stay.

use std::ops::Range;

const STEP: usize = 2;

pub struct Document {
    /// Each with its line end.
    lines: Vec<String>,
    line_end: &'static str,
    /// The text has no line end after its last line.
    is_open: bool,
}

/// A key or an item of a list, as its first line and the lines below it.
pub type Node = Range<usize>;

impl Document {
    pub fn new(text: &str) -> Self {
        let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
        let is_open = !text.is_empty() && !text.ends_with('\n');
        let ended = [text, if is_open { line_end } else { "" }].concat();
        let lines = ended.split_inclusive('\n').map(str::to_owned).collect();
        Self {
            lines,
            line_end,
            is_open,
        }
    }

    pub fn text(&self) -> String {
        let text = self.lines.concat();
        let open = text.strip_suffix(self.line_end).filter(|_| self.is_open);
        open.unwrap_or(&text).to_owned()
    }

    pub fn find(&self, keys: &[&str]) -> Option<Node> {
        let mut node = None;
        for key in keys {
            let is_it = |child: &Node| {
                self.content(child.start)
                    .strip_prefix(key)
                    .is_some_and(|rest| rest.starts_with(':'))
            };
            node = Some(self.children(node.as_ref()).into_iter().find(is_it)?);
        }
        node
    }

    /// With no parent, those at the top.
    pub fn children(&self, parent: Option<&Node>) -> Vec<Node> {
        let below = parent.map_or(0..self.lines.len(), |it| it.start + 1..it.end);
        let is_item = |line| self.content(line).starts_with("- ");
        let mut children: Vec<Node> = Vec::new();
        for line in below.filter(|line| !self.content(*line).is_empty()) {
            // A list may stand as far left as its key.
            let rank = |line| (self.indent(line), is_item(line));
            match children.last_mut() {
                Some(last) if rank(line) > rank(last.start) => last.end = line + 1,
                _ => children.push(line..line + 1),
            }
        }
        children
    }

    /// Adds a last child below some keys, and any of them that is missing.
    pub fn append(&mut self, keys: &[&str], child: &[String]) {
        let parent = self.find(keys);
        if let (None, Some((key, above))) = (&parent, keys.split_last()) {
            let nested = child.iter().map(|line| " ".repeat(STEP) + line);
            return self.append(
                above,
                &[format!("{key}:")]
                    .into_iter()
                    .chain(nested)
                    .collect::<Vec<_>>(),
            );
        }
        let indent = match (self.children(parent.as_ref()).first(), &parent) {
            (Some(first), _) => self.indent(first.start),
            (None, Some(parent)) => self.indent(parent.start) + STEP,
            (None, None) => 0,
        };
        let at = parent.map_or(self.lines.len(), |it| it.end);
        let lines = child
            .iter()
            .map(|line| format!("{:indent$}{line}{}", "", self.line_end));
        self.lines.splice(at..at, lines.collect::<Vec<_>>());
    }

    /// Removes a key, and then each key above it that has nothing else.
    pub fn remove_key(&mut self, keys: &[&str]) {
        let Some((node, (_, above))) = self.find(keys).zip(keys.split_last()) else {
            return;
        };
        self.remove(node);
        if self.find(above).is_some_and(|parent| parent.len() == 1) {
            self.remove_key(above);
        }
    }

    pub fn remove(&mut self, node: Node) {
        self.lines.drain(node);
    }

    pub fn contents(&self, node: &Node) -> impl Iterator<Item = &str> {
        node.clone().map(|line| self.content(line))
    }

    /// Empty for a comment.
    fn content(&self, line: usize) -> &str {
        let text = self.lines[line].trim_start_matches('\u{FEFF}').trim();
        if text.starts_with('#') { "" } else { text }
    }

    fn indent(&self, line: usize) -> usize {
        self.lines[line]
            .bytes()
            .take_while(|byte| *byte == b' ')
            .count()
    }
}
