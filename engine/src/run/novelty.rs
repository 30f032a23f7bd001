//! Tells which breaches a change brought, by pairing each with one that the old content had.
//!
//! Line numbers play no part. Breaches are paired in rounds, from the most alike to the least, so
//! that of several equal ones it is the added one that is left over.

use std::collections::{HashMap, HashSet, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};

use super::report::Flagged;
use crate::checkset::{Checkset, Matcher, Rule};
use crate::file::File;
use crate::rules::{Breach, Place};
use crate::span::Span;

/// No more of a construct or of its line goes into what it is known by.
const IDENTIFYING_BYTES: usize = 400;

/// No more of a declaration's body is compared.
const COMPARED_BYTES: usize = 16 << 10;

/// Declarations are compared by likeness only if there are no more pairs of them than this.
const MOST_COMPARISONS: usize = 4096;

/// Code less what a formatter may change: spaces, the kind of quotes, trailing commas and semicolons.
fn normalised(code: &str) -> String {
    let mut text = String::with_capacity(code.len());
    for c in code.chars().filter(|&c| !c.is_whitespace() && c != ';') {
        if matches!(c, ')' | ']' | '}') && text.ends_with(',') {
            text.pop();
        }
        text.push(if c == '\'' { '"' } else { c });
    }
    text
}

fn clipped(text: &str, bytes: usize) -> &str {
    &text[..text.floor_char_boundary(bytes)]
}

/// What a breach is about, less any block within it: editing a callback does not renew its call.
pub(super) fn subject_text(breach: &Breach, file: &File) -> String {
    let code = clipped(
        breach.place.map_or("", |place| place.focus.of(file.text)),
        IDENTIFYING_BYTES,
    );
    let opens_block = |&(at, _): &(usize, &str)| {
        code[..at].trim_end().ends_with([')', '>']) || code[..at].trim_end().ends_with('|')
    };
    normalised(
        code.match_indices('{')
            .find(opens_block)
            .map_or(code, |(at, _)| &code[..at]),
    )
}

/// The line that a breach starts on.
pub(super) fn line_text(place: Place, file: &File) -> String {
    let (line, at) = (file.lines().span_at(place.focus.start), place.focus.start);
    let start = file
        .text
        .ceil_char_boundary(line.start.max(at.saturating_sub(IDENTIFYING_BYTES)));
    normalised(clipped(
        Span::new(start, line.end).of(file.text),
        2 * IDENTIFYING_BYTES,
    ))
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// What a breach is known by, as hashes.
#[derive(Default)]
struct Identity {
    text: u64,
    symbol: u64,
    line: u64,
    above: u64,
    below: u64,
    /// The lines of a declaration, from just after its name.
    body: Vec<u64>,
}

impl Identity {
    fn of(breach: &Breach, file: &File) -> Self {
        let Some(place) = breach.place else {
            return Self {
                text: hash(&breach.symbol),
                ..Self::default()
            };
        };
        let index = file.lines().index_at(place.focus.start);
        let neighbour = |index: usize| {
            hash(normalised(clipped(
                file.lines().span(index).of(file.text),
                IDENTIFYING_BYTES,
            )))
        };
        let body = if breach.symbol.is_empty() {
            ""
        } else {
            Span::new(place.focus.end, place.span.end).of(file.text)
        };
        Self {
            text: hash(subject_text(breach, file)),
            symbol: hash(&breach.symbol),
            line: hash(line_text(place, file)),
            above: index.checked_sub(1).map_or(0, neighbour),
            below: neighbour(index + 1),
            body: clipped(body, COMPARED_BYTES)
                .lines()
                .map(normalised)
                .filter(|line| !line.is_empty())
                .map(hash)
                .collect(),
        }
    }

    /// Whether most lines of the shorter body are in the other.
    fn is_like(&self, other: &Self) -> bool {
        let (own, others): (HashSet<_>, HashSet<_>) =
            (self.body.iter().collect(), other.body.iter().collect());
        2 * own.intersection(&others).count() > own.len().min(others.len())
    }
}

type Round = fn(&Identity) -> Option<u64>;

const ROUNDS: &[Round] = &[
    |it| {
        Some(hash((
            it.text, it.symbol, it.line, it.above, it.below, &it.body,
        )))
    },
    |it| Some(hash((it.text, it.symbol, it.line, it.above))),
    |it| Some(hash((it.text, it.symbol, it.line, it.below))),
    |it| Some(hash((it.text, it.symbol, it.line))),
    |it| Some(hash((it.text, it.symbol))),
    |it| Some(it.text),
];

const BY_BODY: Round = |it| (!it.body.is_empty()).then(|| hash(&it.body));

/// Clears `is_new` on each breach that the old content had too, unless what it measures has grown.
pub(super) fn mark_old(
    checkset: &Checkset,
    (file, new): (&File, &mut [Flagged]),
    (old_file, old): (&File, &[Flagged]),
) {
    for group in new.chunk_by_mut(|a, b| a.check == b.check) {
        let check = group[0].check;
        let earlier: Vec<&Flagged> = old
            .iter()
            .filter(|flagged| flagged.check == check)
            .collect();
        let mut pairing = Pairing {
            new: group
                .iter()
                .map(|flagged| Identity::of(&flagged.breach, file))
                .collect(),
            old: earlier
                .iter()
                .map(|flagged| Some(Identity::of(&flagged.breach, old_file)))
                .collect(),
            partners: vec![None; group.len()],
        };
        ROUNDS.iter().for_each(|&round| pairing.pair_by(round));
        if survives_renaming(&checkset.checks[check].rule) {
            pairing.pair_by(BY_BODY);
            pairing.pair_by_likeness();
        }
        for (flagged, partner) in group.iter_mut().zip(pairing.partners) {
            flagged.is_new =
                partner.is_none_or(|partner| flagged.breach.value > earlier[partner].breach.value);
        }
    }
}

/// Clears `is_new` on each breach whose line the old content had. It is for old content that did
/// not parse, so that mending a syntax error does not make all the rest new.
pub(super) fn mark_old_lines(file: &File, new: &mut [Flagged], old_file: &File) {
    let old_lines: HashSet<String> = old_file.text.lines().map(normalised).collect();
    for flagged in new {
        flagged.is_new &= !flagged
            .breach
            .place
            .is_some_and(|place| old_lines.contains(&line_text(place, file)));
    }
}

/// Whether a renamed declaration breaks a rule just as it did before. A new bad name is new.
fn survives_renaming(rule: &Rule) -> bool {
    let (Rule::Grep(rule) | Rule::Ast(rule)) = rule else {
        return false;
    };
    let is_about_names = |part: &Matcher| {
        !part.name.is_empty() || !part.case.is_empty() || part.name_regex.is_some()
    };
    rule.limit.is_some()
        || !rule
            .require
            .as_ref()
            .unwrap_or(&rule.select)
            .anywhere(&is_about_names)
}

struct Pairing {
    new: Vec<Identity>,
    /// `None` once it is taken.
    old: Vec<Option<Identity>>,
    /// For each new breach, the index of its old one.
    partners: Vec<Option<usize>>,
}

impl Pairing {
    fn pair_by(&mut self, round: Round) {
        let mut waiting: HashMap<u64, VecDeque<usize>> = HashMap::new();
        for (index, key) in self
            .old
            .iter()
            .enumerate()
            .filter_map(|(index, old)| Some((index, round(old.as_ref()?)?)))
        {
            waiting.entry(key).or_default().push_back(index);
        }
        for (new, partner) in self
            .new
            .iter()
            .zip(&mut self.partners)
            .filter(|(_, partner)| partner.is_none())
        {
            *partner = round(new).and_then(|key| waiting.get_mut(&key)?.pop_front());
            if let Some(index) = *partner {
                self.old[index] = None;
            }
        }
    }

    /// Follows a declaration that was both renamed and edited.
    fn pair_by_likeness(&mut self) {
        let mut left: Vec<usize> = (0..self.old.len())
            .filter(|&index| self.old[index].is_some())
            .collect();
        if left.len()
            * self
                .partners
                .iter()
                .filter(|partner| partner.is_none())
                .count()
            > MOST_COMPARISONS
        {
            return;
        }
        for (new, partner) in self
            .new
            .iter()
            .zip(&mut self.partners)
            .filter(|(_, partner)| partner.is_none())
        {
            let alike = left
                .iter()
                .position(|&index| self.old[index].as_ref().is_some_and(|old| new.is_like(old)));
            *partner = alike.map(|at| left.remove(at));
        }
    }
}
