//! Accounts for every word of a clause, once the readers have taken theirs.

mod bounds;
mod items;
mod neighbours;

use std::ops::Range;

use super::clause::{Clause, Reading};
use super::draft::Certainty;
use super::{Draft, Stop};
use crate::context::narrow;
use crate::frames::Force;
use crate::rulesets::{Place, lists};
use crate::tokens::{Kind, Token, quote};

/// Where a rule applies, or what stops it.
#[derive(Clone, Debug, Default)]
pub struct Bounds {
    pub places: Vec<Place>,
    pub exceptions: Vec<Place>,
    /// It holds "without a comment that says why".
    pub unless_commented: bool,
    pub stop: Option<Stop>,
}

/// What a frame passes to those that lean on it.
#[derive(Debug, Default)]
pub struct Shared {
    pub bounds: Bounds,
    /// An unknown "for P". In "use X for P, not Y" it is mostly just what Y does.
    pub purpose: Option<Stop>,
    /// An unknown "to do P, …". Only code with a name all its own does nothing else.
    pub aim: Option<Stop>,
}

#[derive(Debug)]
pub struct Rule {
    pub draft: Draft,
    pub bounds: Bounds,
    /// The sentence offsets of its words.
    words: Vec<usize>,
    /// It took its subject from the title above, which therefore does not narrow it.
    pub names_topic: bool,
    /// It was inferred, so it is never more than a recommendation.
    pub weak: bool,
}

#[derive(Debug, Default)]
pub struct Account {
    pub rules: Vec<Rule>,
    pub shared: Shared,
    pub unchecked: Vec<String>,
    pub has_unknown_verb: bool,
    /// A reading that also explains the clause that this one is preferred to.
    pub pair: Option<Reading>,
    /// It is a rule, or a simple "use X", rather than some statement that was not understood.
    pub is_plain: bool,
}

impl Bounds {
    fn add(&mut self, other: &Self) {
        if self.places != other.places {
            self.places = narrow(&self.places, &other.places);
        }
        self.exceptions.extend(other.exceptions.iter().cloned());
        self.unless_commented |= other.unless_commented;
        self.stop = self.stop.take().or(other.stop.clone());
    }

    pub fn include(&mut self, shared: &Shared, draft: &Draft) {
        self.add(&shared.bounds);
        self.stop = self.stop.take().or(shared
            .purpose
            .clone()
            .filter(|_| matches!(draft.certainty, Certainty::Plain | Certainty::Common)));
        let does_one_thing = draft.is_about_code() && draft.is_particular();
        self.stop = (self.stop.take()).or(shared.aim.clone().filter(|_| !does_one_thing));
    }
}

impl Rule {
    pub fn has_own_words(&self) -> bool {
        !self.words.is_empty()
    }

    pub fn has_words_in(&self, bytes: &Range<usize>) -> bool {
        self.words.iter().any(|offset| bytes.contains(offset))
    }

    /// How many of its clause's words it explains.
    pub fn length(&self) -> usize {
        self.words.len()
    }
}

impl Account {
    /// Takes a rule that compiles, unless it has that one already. One that was stopped yields.
    pub fn adopt(&mut self, rule: Rule) -> bool {
        let is_same = |known: &Rule| known.draft.id == rule.draft.id;
        let is_settled = |known: &Rule| is_same(known) && known.bounds.stop.is_none();
        let is_new = !self.rules.iter().any(is_settled);
        if is_new {
            self.rules.retain(|known| !is_same(known));
            self.rules.push(rule);
        }
        is_new
    }

    /// Takes the rules that borrowed words and compile, in place of the plain ones on the same words.
    pub fn prefer(&mut self, other: Self) {
        for rule in other
            .rules
            .into_iter()
            .filter(|rule| rule.bounds.stop.is_none())
        {
            let overlaps = |mine: &Rule| mine.words.iter().any(|word| rule.words.contains(word));
            let settled = |mine: &Rule| {
                mine.bounds.stop.is_none()
                    && (rule.words.is_empty()
                        || overlaps(mine)
                            && mine.words.len() > rule.words.len()
                            && mine.draft.certainty == Certainty::Known)
            };
            if !self
                .rules
                .iter()
                .any(|mine| settled(mine) && (!mine.names_topic || mine.draft.id == rule.draft.id))
            {
                self.rules
                    .retain(|mine| mine.names_topic || !overlaps(mine));
                self.rules.push(rule);
                self.unchecked.clone_from(&other.unchecked);
            }
        }
    }
}

struct Ledger<'a> {
    clause: &'a Clause<'a>,
    readings: &'a [Reading],
    used: Vec<bool>,
}

pub fn account(clause: &Clause<'_>, readings: Vec<Reading>) -> Account {
    let used = (0..clause.tokens.len())
        .map(|at| readings.iter().any(|reading| reading.used.contains(&at)))
        .collect();
    let ledger = Ledger {
        clause,
        readings: &readings,
        used,
    };
    let adjuncts = ledger.adjuncts();
    let (items, attributes) = ledger.items(&adjuncts);
    let verb = ledger.special_verb();
    let mut account = Account {
        shared: ledger.shared(&adjuncts, &items),
        has_unknown_verb: verb.is_some(),
        pair: readings
            .iter()
            .find(|reading| reading.rejects.is_some())
            .cloned(),
        ..Account::default()
    };
    let is_only_code =
        clause.frame.is_label && clause.frame.force == Force::Neutral && readings.is_empty();
    account.is_plain = account.shared.bounds.stop.is_none()
        && (verb.is_none() || !readings.is_empty())
        && !(readings.is_empty() && ledger.has_unknown_passive_subject(&items))
        && !is_only_code;
    for item in items
        .iter()
        .filter(|item| !item.unknown.is_empty() && !ledger.is_read(item))
    {
        account
            .unchecked
            .push(quote(&clause.tokens[item.span.clone()]));
    }
    for reading in &readings {
        let borrows = reading.first() < clause.own;
        let says_nothing_else = || {
            readings.iter().all(|other| other.last() < clause.own)
                && items.iter().all(|item| item.unknown.is_empty())
                && ledger.confirms(reading)
        };
        if (clause.own > 0 && !borrows) || (reading.last() < clause.own && !says_nothing_else()) {
            continue;
        }
        let mut bounds = ledger.frame_bounds(Some(reading));
        bounds.stop = bounds
            .stop
            .or_else(|| ledger.unknown_head(reading, &items, verb))
            .or_else(|| ledger.entangled(reading, &items));
        for (_, place) in attributes
            .iter()
            .filter(|(next, _)| next.is_none_or(|next| reading.used.contains(&next)))
        {
            bounds.places = narrow(&bounds.places, std::slice::from_ref(place));
        }
        for adjunct in adjuncts.iter().filter(|adjunct| {
            reading.last() < clause.own
                || reading.used.iter().any(|at| adjunct.governs.contains(at))
        }) {
            bounds.add(&ledger.locate(
                &clause.tokens[adjunct.span.clone()],
                Some(reading),
                &mut account.unchecked,
            ));
        }
        let words = reading
            .used
            .iter()
            .filter(|&&at| at >= clause.own)
            .map(|&at| clause.tokens[at].span.start)
            .collect();
        account.rules.push(Rule {
            draft: reading.draft.clone(),
            bounds,
            words,
            names_topic: borrows,
            weak: false,
        });
    }
    account.unchecked.dedup();
    account
}

impl Ledger<'_> {
    /// Whether a clause whose subject is in its label says anything for it: "Docstrings: required".
    fn confirms(&self, reading: &Reading) -> bool {
        let own = &self.clause.frame.tokens;
        // Under "Path aliases", "never use relative paths" forbids something else.
        let tags = &self.clause.tags[self.clause.own..];
        let names_its_own =
            (own.iter().zip(tags).skip(self.clause.frame.pivot + 1)).any(|(word, tag)| {
                tag.is_none() && word.kind == Kind::Word && word.text.ends_with('s')
            });
        if self.clause.forbids() && names_its_own {
            return false;
        }
        let is_bare_order = self.clause.frame.force != Force::Neutral
            && (self.clause.frame.firm || !own.iter().any(Token::is_code));
        is_bare_order
            || (!self.clause.frame.label.is_empty()
                && own.iter().any(|token| {
                    lists(reading.about, &token.key) || token.is_code() && reading.tolerates(token)
                }))
    }
}
