//! Lets a thread that reads many versions of the same files build on its earlier parses.

use std::cell::RefCell;
use std::collections::VecDeque;

use tree_sitter::{InputEdit, Language, Point};

use crate::tree::{Tree, Unparsable};

/// A parse takes some tens of times the memory of its text.
const MOST_BYTES: usize = 1 << 20;
const MOST_TEXTS: usize = 512;

/// Texts with what was made of them, the latest first.
struct Recent<K, T> {
    items: VecDeque<(K, String, T)>,
    bytes: usize,
}

struct Recall {
    trees: Recent<&'static str, Tree>,
    parses: Recent<Language, tree_sitter::Tree>,
}

thread_local! {
    static RECALL: RefCell<Option<Recall>> = const { RefCell::new(None) };
}

/// From now on this thread keeps its latest parses. No tree differs for that.
pub fn recall_parses() {
    RECALL.set(Some(Recall {
        trees: Recent::new(),
        parses: Recent::new(),
    }));
}

fn with_recall<T>(work: impl FnOnce(&mut Recall) -> Option<T>) -> Option<T> {
    RECALL.with_borrow_mut(|recall| work(recall.as_mut()?))
}

/// An excerpt often stays the same while the rest of its file changes.
pub(in crate::tree) fn tree(
    language: &'static str,
    text: &str,
    read: impl FnOnce() -> Result<Tree, Unparsable>,
) -> Result<Tree, Unparsable> {
    let known = with_recall(|Recall { trees, .. }| {
        let at = (trees.items.iter()).position(|it| it.0 == language && it.1 == text)?;
        trees.take(at).map(|(_, tree)| tree)
    });
    let tree = known.map_or_else(read, Ok)?;
    with_recall(|recall| recall.trees.add(language, text, tree.clone()));
    Ok(tree)
}

/// `parse` is given the most similar parse on record, marked where this text differs.
pub(super) fn parse(
    grammar: &Language,
    text: &str,
    parse: impl Fn(Option<&tree_sitter::Tree>) -> Result<tree_sitter::Tree, Unparsable>,
) -> Result<tree_sitter::Tree, Unparsable> {
    let similar = with_recall(|Recall { parses, .. }| {
        let own = parses
            .items
            .iter()
            .enumerate()
            .filter(|(_, it)| it.0 == *grammar);
        let shared = own.map(|(at, it)| (shared_ends(it.1.as_bytes(), text.as_bytes()), at));
        let ((start, end), at) = shared.max_by_key(|((start, end), _)| start + end)?;
        let (old, mut tree) = (4 * (start + end) > text.len()).then(|| parses.take(at))??;
        tree.edit(&InputEdit {
            start_byte: start,
            old_end_byte: old.len() - end,
            new_end_byte: text.len() - end,
            start_position: point(text, start),
            old_end_position: point(&old, old.len() - end),
            new_end_position: point(text, text.len() - end),
        });
        Some(tree)
    });
    // How a parser recovers from errors may depend on what it was given.
    let is_sound = |tree: &tree_sitter::Tree| !tree.root_node().has_error();
    let reparsed = similar.and_then(|similar| parse(Some(&similar)).ok());
    let tree = reparsed.filter(is_sound).map_or_else(|| parse(None), Ok)?;
    if is_sound(&tree) {
        with_recall(|recall| recall.parses.add(grammar.clone(), text, tree.clone()));
    }
    Ok(tree)
}

/// How many bytes two texts share at their start, and then at their end, in whole lines.
fn shared_ends(old: &[u8], new: &[u8]) -> (usize, usize) {
    fn shared<'t>(pairs: impl Iterator<Item = (&'t [u8], &'t [u8])>) -> usize {
        pairs
            .take_while(|(a, b)| a == b)
            .map(|(a, _)| a.len())
            .sum()
    }
    const STEP: usize = 64;
    let start = shared(old.chunks(STEP).zip(new.chunks(STEP)));
    let start = memchr::memrchr(b'\n', &new[..start]).map_or(0, |at| at + 1);
    let end = shared(old[start..].rchunks(STEP).zip(new[start..].rchunks(STEP)));
    let cut = memchr::memchr(b'\n', &new[new.len() - end..]).unwrap_or(end);
    (start, end - cut)
}

fn point(text: &str, offset: usize) -> Point {
    let before = &text.as_bytes()[..offset];
    let line_start = memchr::memrchr(b'\n', before).map_or(0, |at| at + 1);
    Point::new(
        memchr::memchr_iter(b'\n', before).count(),
        offset - line_start,
    )
}

impl<K, T> Recent<K, T> {
    fn new() -> Self {
        Self {
            items: VecDeque::new(),
            bytes: 0,
        }
    }

    fn take(&mut self, at: usize) -> Option<(String, T)> {
        let (_, text, made) = self.items.remove(at)?;
        self.bytes -= text.len();
        Some((text, made))
    }

    fn add(&mut self, key: K, text: &str, made: T) -> Option<()> {
        self.items.push_front((key, text.to_owned(), made));
        self.bytes += text.len();
        while self.bytes > MOST_BYTES || self.items.len() > MOST_TEXTS {
            self.take(self.items.len() - 1)?;
        }
        Some(())
    }
}
