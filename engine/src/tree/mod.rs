//! One small tree of roles, whatever parser read the file.

use std::ops::Range;

use crate::checkset::{Field, Flag, Role};

/// The nodes of a file in source order, each before its descendants. The first is the file itself.
#[derive(Debug, Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    /// Byte ranges that the parser could not read.
    pub unparsed: Vec<Range<usize>>,
}

/// One construct.
#[derive(Debug)]
pub struct Node {
    pub role: Role,
    /// In bytes. It covers the node's decorators, and every descendant.
    pub span: Range<usize>,
    /// Where a finding points: a declaration's name, else the whole node.
    pub focus: Range<usize>,
    /// Empty if the node has none.
    pub name: String,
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
}
