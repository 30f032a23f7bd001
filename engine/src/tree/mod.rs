//! One small tree of roles, whatever parser read the file.
//!
//! A reader for each parser reports constructs with their spans. The builder nests them and works
//! out every flag that follows from the shape of the tree, so those mean the same in all languages.

mod builder;
mod depth;
mod display;
mod grammar;
mod infer;
mod javascript;
mod measure;
mod names;
mod repair;
mod rust;

use std::ops::Range;

use compact_str::CompactString;

use crate::checkset::{Field, Flag, Role};

pub use grammar::recall_parses;
pub use measure::measure;
pub(crate) use names::UNNAMED;
pub(crate) use rust::TEST_ATTRIBUTES;

/// The stack that a thread needs to call [`parse`]. A file that nests too deeply for it is read on
/// a thread of its own.
pub const STACK_BYTES: usize = 4 << 20;

/// Far within the 32 bits in which every parser counts bytes.
const LARGEST_FILE: usize = 64 << 20;

/// Why a file has no tree at all.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unparsable {
    #[error("holdto has no parser for {0}")]
    Unsupported(String),
    #[error("the code nests or chains too deeply to parse safely")]
    TooDeep,
    #[error("the file is too large to parse")]
    TooLarge,
    #[error("the parser could not run: {0}")]
    Parser(String),
}

/// Whether [`parse`] reads this language.
pub fn supports(language: &str) -> bool {
    matches!(language, "javascript" | "typescript" | "rust") || grammar::named(language).is_some()
}

/// Reads `text` as far as it can be read. `path` only chooses a dialect, such as TSX.
pub fn parse(language: &str, path: &str, text: &str) -> Result<Tree, Unparsable> {
    if text.len() > LARGEST_FILE {
        return Err(Unparsable::TooLarge);
    }
    let builder = match language {
        "javascript" | "typescript" => javascript::read(language == "typescript", path, text),
        "rust" => rust::read(text),
        _ => {
            let unsupported = || Unparsable::Unsupported(language.to_owned());
            return grammar::named(language).ok_or_else(unsupported)?.tree(text);
        }
    };
    Ok(builder?.finish(text))
}

/// The nodes of a file in source order, each before its descendants. The first is the file itself.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    /// Byte ranges that the parser could not read, in order.
    pub unparsed: Vec<Range<usize>>,
}

impl Tree {
    /// That of a file with this many bytes and no code.
    pub(crate) fn of_nothing(length: usize) -> Self {
        Tree {
            nodes: builder::Builder::default().nest(length),
            unparsed: Vec::new(),
        }
    }

    /// The indices of a node's direct children.
    pub fn children(&self, index: usize) -> impl Iterator<Item = usize> + '_ {
        let end = self.nodes[index].end as usize;
        let within = move |child: usize| (child < end).then_some(child);
        std::iter::successors(within(index + 1), move |&child| {
            within(self.nodes[child].end as usize)
        })
    }
}

/// One construct.
#[derive(Clone, Debug)]
pub struct Node {
    pub role: Role,
    /// In bytes. It covers the node's decorators, and every descendant. Siblings never overlap.
    pub span: Range<usize>,
    /// Where a finding points: a declaration's name, the last link of a chain that spans lines,
    /// else the whole node.
    pub focus: Range<usize>,
    /// Empty if the node has none.
    pub name: CompactString,
    pub flags: Flags,
    pub field: Option<Field>,
    /// The file is its own parent.
    pub parent: u32,
    /// The index just past the last descendant.
    pub end: u32,
}

/// A set of [`Flag`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags(u64);

impl Flags {
    pub fn has(self, flag: Flag) -> bool {
        self.0 & (1 << flag as u64) != 0
    }

    pub fn set(&mut self, flag: Flag) {
        self.0 |= 1 << flag as u64;
    }

    fn set_if(&mut self, flag: Flag, holds: bool) {
        self.0 |= u64::from(holds) << flag as u64;
    }

    fn clear(&mut self, flag: Flag) {
        self.0 &= !(1 << flag as u64);
    }

    fn add(&mut self, other: Flags) {
        self.0 |= other.0;
    }
}

impl FromIterator<Flag> for Flags {
    fn from_iter<I: IntoIterator<Item = Flag>>(flags: I) -> Self {
        let mut set = Flags::default();
        flags.into_iter().for_each(|flag| set.set(flag));
        set
    }
}
