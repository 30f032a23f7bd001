//! What a phrase is made of. The build script reads phrases too, so this needs only the tokens.

use crate::tokens::Id;

/// Runs that must all occur in a clause.
#[derive(Clone, Debug, PartialEq)]
pub struct Phrase {
    pub parts: Vec<Run>,
    /// What the clause must prefer this to.
    pub rejected: Option<Run>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Step {
    /// A token with this key.
    Word(Id),
    /// A token with this key, in this form.
    Exact(Id, Box<str>),
    /// Code that is this, once normalised.
    Code(Id),
    CodePrefix(Box<str>),
    Slot(Box<Slot>),
    /// The end of a clause or a list item.
    End,
    /// Carries on both from the next step and from this one.
    Fork(usize),
    Jump(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Run(pub(super) Vec<Step>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlotKind {
    Code,
    Name,
    Module,
    Path,
    Command,
    Flag,
    Number,
    Word,
    Prefix,
    Branch,
}

const KINDS: &[(&str, SlotKind)] = &[
    ("code", SlotKind::Code),
    ("name", SlotKind::Name),
    ("module", SlotKind::Module),
    ("path", SlotKind::Path),
    ("command", SlotKind::Command),
    ("flag", SlotKind::Flag),
    ("number", SlotKind::Number),
    ("word", SlotKind::Word),
    ("prefix", SlotKind::Prefix),
    ("branch", SlotKind::Branch),
];

/// What a list in a slot means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repeat {
    /// The slot takes no list.
    Once,
    /// A check for each item.
    Each,
    /// One check that holds them all.
    Together,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Slot {
    /// The kind, perhaps with a digit: `path2`.
    pub name: String,
    pub kind: SlotKind,
    pub repeat: Repeat,
}

impl Slot {
    pub(super) fn new(name: &str, repeat: Option<char>) -> Result<Self, String> {
        let base = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let (_, kind) = KINDS
            .iter()
            .find(|(known, _)| *known == base)
            .ok_or(format!("no slot is called <{name}>"))?;
        let repeat = match repeat {
            None => Repeat::Once,
            Some('+') => Repeat::Each,
            Some(_) => Repeat::Together,
        };
        Ok(Self {
            name: name.to_owned(),
            kind: *kind,
            repeat,
        })
    }
}

impl Run {
    /// Visits what the run can start with, from `step` on: a word or a piece of code, or `None` if it is open.
    pub(super) fn starts(&self, step: usize, visit: &mut impl FnMut(Option<Id>)) {
        match self.0.get(step) {
            Some(Step::Word(key) | Step::Exact(key, _) | Step::Code(key)) => visit(Some(*key)),
            Some(Step::CodePrefix(_) | Step::Slot(_)) => visit(None),
            Some(Step::Fork(other)) => {
                self.starts(step + 1, visit);
                self.starts(*other, visit);
            }
            Some(Step::Jump(next)) => self.starts(*next, visit),
            Some(Step::End) | None => {}
        }
    }
}

/// A set of ids, in which two may share a bit.
pub type Sieve = u128;

pub fn sieve_of(id: Id) -> Sieve {
    1 << ((id >> 24) % Id::from(Sieve::BITS))
}
