//! Finds rules that cannot both be followed, and lets an invariant win.

mod clash;
mod data;
mod pool;
mod reach;
mod topic;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt;

use holdto_engine::checkset::{Check, Rule, Source};
use holdto_engine::language;

use crate::read::{self, Reading};
use crate::sources::Inputs;
use crate::{Compilation, Diagnostic, Statement, Verdict, merge, records};
pub use clash::Clash;
use pool::Pool;
use reach::Relation;
pub(crate) use reach::covers;
pub(crate) use topic::are_about_the_same;

/// A rule is compared with no more earlier ones on its subject and in its folders, invariants aside.
pub(crate) const MOST_RIVALS: usize = 200;

/// Two statements that cannot both be followed.
#[derive(Clone, Debug, PartialEq)]
pub struct Conflict {
    pub clash: Clash,
    /// The invariant, if one of the two is; else the earlier.
    pub first: Side,
    pub second: Side,
}

/// One of the two.
#[derive(Clone, Debug, PartialEq)]
pub struct Side {
    pub source: Source,
    pub check: Check,
}

/// What a statement holds on one subject.
#[derive(Clone, Copy)]
struct Claim<'a> {
    reading: &'a Reading,
    check: &'a Check,
    /// The statement asks for the opposite of `check`.
    denies: bool,
}

impl Claim<'_> {
    fn is_invariant(&self) -> bool {
        self.reading.source.is_invariant()
    }

    fn side(&self) -> Side {
        Side {
            source: self.reading.source.clone(),
            check: self.check.clone(),
        }
    }
}

impl Conflict {
    fn diagnostic(&self) -> Diagnostic {
        let Source { file, line, .. } = &self.second.source;
        Diagnostic::warning("contradiction", file, Some(*line), self.to_string())
    }
}

/// As said of the second statement.
impl fmt::Display for Conflict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Source { file, line, .. } = &self.first.source;
        let other = match &self.first.source.record {
            Some(record) => format!("{} ({file}:{line})", record.id),
            None => format!("{file}:{line}"),
        };
        match self.clash {
            Clash::Opposite => write!(out, "this and {other} cannot both be followed")?,
            Clash::Limits => write!(out, "{other} sets another limit")?,
            Clash::Styles => write!(out, "{other} names another style")?,
        }
        if self.first.source.is_invariant() && !self.second.source.is_invariant() {
            write!(out, "; that is an invariant, and wins")?;
        }
        Ok(())
    }
}

fn place(source: &Source) -> (&str, u32, &str) {
    (&source.file, source.line, &source.text)
}

/// The close reading of each statement that the team shares.
pub(crate) fn readings(inputs: &Inputs, compilation: &Compilation) -> Vec<Reading> {
    let mut by_line: HashMap<_, Vec<_>> = HashMap::new();
    for Statement { source, .. } in &compilation.statements {
        by_line
            .entry((source.file.clone(), source.line))
            .or_default()
            .push(source);
    }
    let mut all = Vec::new();
    for (document, except) in records::as_read(inputs, &compilation.records) {
        for mut reading in read::closely(&document) {
            let Source {
                file, line, text, ..
            } = &reading.source;
            let stated = by_line.get(&(file.clone(), *line)).into_iter().flatten();
            // A record's statement is kept in its author's words, and read in others.
            let same = stated.clone().find(|it| it.text == *text).or_else(|| {
                let reworded = stated.filter(|it| it.record.is_some());
                reworded.min_by_key(|it| strsim::levenshtein(&it.text, text))
            });
            let Some(&source) = same else {
                continue;
            };
            reading.source = source.clone();
            for check in &mut reading.denied {
                check.scope.except.extend_from_slice(except);
            }
            all.push(reading);
        }
    }
    all
}

/// The conflicts that are for the keepers of records to settle: those of two records, and those with an invariant.
pub fn record_conflicts(inputs: &Inputs, compilation: &Compilation) -> Vec<Diagnostic> {
    let statements = &compilation.statements;
    if statements.iter().all(|it| it.source.record.is_none()) {
        return Vec::new();
    }
    let mut found =
        distinct(between(statements, &readings(inputs, compilation), MOST_RIVALS).conflicts);
    found.retain(|Conflict { first, second, .. }| {
        first.source.is_invariant()
            || first.source.record.is_some() && second.source.record.is_some()
    });
    found.iter().map(Conflict::diagnostic).collect()
}

pub(crate) fn distinct(mut conflicts: Vec<Conflict>) -> Vec<Conflict> {
    conflicts
        .dedup_by(|a, b| a.first.source == b.first.source && a.second.source == b.second.source);
    conflicts
}

/// A statement that gave way to an invariant.
#[derive(Clone, Debug)]
pub(crate) struct Overruled {
    pub source: Source,
    /// The invariant's id.
    pub by: String,
    /// Whether nothing of it is left, anywhere.
    pub is_whole: bool,
}

/// Takes from `checks` what contradicts an invariant. Without one, it costs nothing.
pub(crate) fn overrule(
    checks: &mut Vec<Check>,
    inputs: &Inputs,
    compilation: &Compilation,
) -> Vec<Overruled> {
    let statements = &compilation.statements;
    if !statements.iter().any(|it| it.source.is_invariant()) {
        return Vec::new();
    }
    let readings = readings(inputs, compilation);
    let mut found = between(statements, &readings, 0).conflicts;
    found.retain(|it| it.first.source.is_invariant() && !it.second.source.is_invariant());
    let survives = |check: &mut Check| {
        let winners = found.iter().filter(|it| it.second.check == *check);
        let winners: Vec<_> = winners.collect();
        winners.iter().all(|it| give_way(check, &it.first.check))
    };
    checks.retain_mut(survives);
    let overruled = |conflict: &Conflict| {
        let source = &conflict.second.source;
        let all_lost = |own: &[Check]| own.iter().all(|it| !survives(&mut it.clone()));
        let statement = statements.iter().find(|it| it.source == *source)?;
        let is_whole = match &statement.verdict {
            Verdict::Compiled { checks, unchecked } => unchecked.is_empty() && all_lost(checks),
            _ => all_lost(&readings.iter().find(|it| it.source == *source)?.denied),
        };
        Some(Overruled {
            source: source.clone(),
            by: conflict.first.source.record.as_ref()?.id.clone(),
            is_whole,
        })
    };
    found.iter().filter_map(overruled).collect()
}

/// Leaves the invariant's files out of a check's scope. False if none is left.
fn give_way(check: &mut Check, invariant: &Check) -> bool {
    let (own, other) = (&mut check.scope, &invariant.scope);
    if matches!(check.rule, Rule::Command(_) | Rule::Commit(_)) {
        return false;
    }
    if other.within.is_empty() && other.paths.is_empty() {
        let rest = language::all().iter();
        let rest = rest.filter(|it| reach::takes(own, it) && !reach::takes(other, it));
        own.languages = rest.map(|it| it.name().to_owned()).collect();
        return !own.languages.is_empty();
    }
    own.except.extend(merge::files_of(other, own));
    true
}

/// What comparing rules gives.
#[derive(Default)]
pub(crate) struct Comparison {
    /// Each pair of checks that conflict, in the order of their statements.
    pub conflicts: Vec<Conflict>,
    /// The files with a rule that had too many rivals to be compared with all.
    pub unfinished: BTreeSet<String>,
}

impl Comparison {
    /// `claims` share a subject.
    fn add(&mut self, claims: &[Claim<'_>], most_rivals: usize) {
        let invariants = claims.partition_point(Claim::is_invariant);
        let may_differ = clash::may_differ(claims);
        let [mut stated, mut denied]: [Pool<'_>; 2] = Default::default();
        for (at, later) in claims.iter().enumerate() {
            let against = |earlier: &Claim<'_>| conflict(*earlier, *later);
            let with_invariants = claims[..invariants.min(at)].iter().filter_map(against);
            self.conflicts.extend(with_invariants);
            if at < invariants {
                continue;
            }
            let scope = &later.check.scope;
            let pools = [
                (&stated, later.denies || may_differ),
                (&denied, !later.denies),
            ];
            let pools = pools.into_iter().filter(|(_, may_clash)| *may_clash);
            let rivals = pools.flat_map(|(pool, _)| pool.near(scope, most_rivals + 1));
            let rivals = BTreeSet::from_iter(rivals);
            // One other rival shows the fault, and keeps the list from growing as a square.
            let mut compared = rivals.iter().take(most_rivals);
            match compared.find_map(|&it| against(&claims[it])) {
                Some(conflict) => self.conflicts.push(conflict),
                None if rivals.len() > most_rivals => {
                    self.unfinished.insert(later.reading.source.file.clone());
                }
                None => {}
            }
            match later.denies {
                true => denied.add(at, scope),
                false => stated.add(at, scope),
            }
        }
    }
}

pub(crate) fn between(
    statements: &[Statement],
    readings: &[Reading],
    most_rivals: usize,
) -> Comparison {
    let mut by_subject: BTreeMap<&str, Vec<Claim<'_>>> = BTreeMap::new();
    for claim in claims(statements, readings) {
        for subject in clash::subjects(claim.check) {
            by_subject.entry(subject).or_default().push(claim);
        }
    }
    let mut found = Comparison::default();
    for claims in by_subject.values() {
        found.add(claims, most_rivals);
    }
    found.conflicts.sort_by(|a, b| {
        (&a.second.source, &a.first.source, a.clash).cmp(&(
            &b.second.source,
            &b.first.source,
            b.clash,
        ))
    });
    found
}

/// Invariants first, then built-in packs, so that a fault stands on a line that can be changed.
fn claims<'a>(statements: &'a [Statement], readings: &'a [Reading]) -> Vec<Claim<'a>> {
    let by_place: HashMap<_, _> = readings.iter().map(|it| (place(&it.source), it)).collect();
    let mut claims = Vec::new();
    for statement in statements {
        if let Verdict::Compiled { checks, .. } = &statement.verdict
            && let Some(reading) = by_place.get(&place(&statement.source))
        {
            claims.extend(checks.iter().map(|check| Claim {
                reading,
                check,
                denies: false,
            }));
        }
    }
    for reading in readings {
        claims.extend(reading.denied.iter().map(|check| Claim {
            reading,
            check,
            denies: true,
        }));
    }
    claims.sort_by_key(|it| {
        let source = &it.reading.source;
        (
            !it.is_invariant(),
            !source.is_of_pack(),
            &source.file,
            source.line,
        )
    });
    claims
}

fn conflict(first: Claim<'_>, second: Claim<'_>) -> Option<Conflict> {
    if first.reading.source == second.reading.source {
        return None;
    }
    let clash = clash::between(first, second)?;
    let is_real = match (reach::relation(first, second), first.is_invariant()) {
        (Relation::Apart, _) => false,
        // Nothing refines an invariant, but for a stricter limit.
        (Relation::Wider, true) => !clash::is_stricter(second.check, first.check),
        (Relation::Narrower, true) => {
            second.is_invariant() && !clash::is_stricter(first.check, second.check)
        }
        (Relation::Wider | Relation::Narrower, false) => false,
        (Relation::Same | Relation::Crossing, true) => true,
        (Relation::Same | Relation::Crossing, false) => {
            are_about_the_same(first.reading, second.reading)
        }
    };
    is_real.then(|| Conflict {
        clash,
        first: first.side(),
        second: second.side(),
    })
}
