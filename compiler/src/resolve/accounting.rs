//! Accounts for every word of a clause, once the readers have taken theirs.

use std::ops::Range;

use holdto_engine::checkset::Matcher;

use super::clause::{Clause, Reading};
use super::draft::Certainty;
use super::place::{place_at, places_in};
use super::{Cause, Draft, Stop};
use crate::context::narrow;
use crate::frames::Force;
use crate::rulesets::{Place, Tag, lists, rulesets};
use crate::tokens::{Kind, Token, quote};

/// Where a rule applies, or what stops it.
#[derive(Clone, Debug, Default)]
pub struct Bounds {
    pub places: Vec<Place>,
    pub exceptions: Vec<Place>,
    pub stop: Option<Stop>,
}

/// What a frame passes to those that lean on it.
#[derive(Debug, Default)]
pub struct Shared {
    pub bounds: Bounds,
    /// An unknown "for P". In "use X for P, not Y" it is mostly just what Y does.
    pub purpose: Option<Stop>,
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
        self.stop = self.stop.take().or(other.stop.clone());
    }

    pub fn include(&mut self, shared: &Shared, draft: &Draft) {
        self.add(&shared.bounds);
        self.stop = self.stop.take().or(shared
            .purpose
            .clone()
            .filter(|_| matches!(draft.certainty, Certainty::Plain | Certainty::Common)));
    }
}

impl Account {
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
                            && mine.words.len() >= rule.words.len()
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

/// A run of the clause between separators.
struct Item {
    span: Range<usize>,
    /// Its words before any adjunct that nothing explains.
    unknown: Vec<usize>,
}

/// A phrase that opens with a preposition or a conjunction, and the items that it qualifies.
struct Adjunct {
    span: Range<usize>,
    governs: Range<usize>,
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
            .or_else(|| ledger.unknown_head(reading, &items, verb));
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

fn tolerates(words: &str, token: &Token) -> bool {
    lists(words, &token.key) || (token.is_code() && words.contains("<code>"))
}

impl Ledger<'_> {
    fn is_read(&self, item: &Item) -> bool {
        item.span.clone().any(|at| self.used[at])
    }

    /// Whether a clause whose subject is in its label says anything for it: "Docstrings: required".
    fn confirms(&self, reading: &Reading) -> bool {
        let own = &self.clause.frame.tokens;
        let is_bare_order = self.clause.frame.force != Force::Neutral
            && (self.clause.frame.firm || !own.iter().any(Token::is_code));
        is_bare_order
            || (!self.clause.frame.label.is_empty()
                && own.iter().any(|token| tolerates(reading.about, token)))
    }

    fn is_harmless(&self, at: usize) -> bool {
        let token = &self.clause.tokens[at];
        let refers_back = token.key == "it" && at > self.clause.pivot;
        token.kind == Kind::Punctuation
            || refers_back
            || self.clause.tags[at].is_some_and(Tag::is_empty)
            || self
                .readings
                .iter()
                .any(|reading| tolerates(reading.about, token))
    }

    /// Where the objects start: a passive sentence has them before its force.
    fn objects(&self) -> usize {
        if self.clause.frame.passive {
            self.clause.own
        } else {
            self.clause.pivot
        }
    }

    fn adjuncts(&self) -> Vec<Adjunct> {
        let Self { clause, used, .. } = self;
        let length = clause.tokens.len();
        let elaborates = |at: usize| clause.tags[at] == Some(Tag::Elaboration) && !clause.forbids();
        let mut adjuncts: Vec<Adjunct> = Vec::new();
        let (mut at, mut group) = (self.objects(), self.objects());
        while at < length && (used[at] || !elaborates(at)) {
            if used[at]
                || !matches!(
                    clause.tags[at],
                    Some(Tag::Preposition | Tag::Link | Tag::Condition)
                )
            {
                at += 1;
                continue;
            }
            let mut end = (at + 1..length)
                .find(|&next| used[next] || elaborates(next) || next == clause.pivot)
                .unwrap_or(length);
            let leads_to_reading = used.get(end) == Some(&true) && end != clause.pivot;
            if let Some(separator) = (at..end)
                .rev()
                .find(|&at| clause.is_separator(at))
                .filter(|_| leads_to_reading)
            {
                end = separator;
            }
            let for_all = clause.tags[at] == Some(Tag::Condition)
                || (clause.frame.passive && at >= clause.pivot)
                || at == self.objects();
            adjuncts.push(Adjunct {
                span: at..end,
                governs: if for_all { 0..length } else { group..at },
            });
            if end < length && clause.is_separator(end) {
                group = end;
            }
            at = end;
        }
        adjuncts
    }

    /// The items, and the places that stand as attributes ("Python `print`") with the word after each.
    fn items(&self, adjuncts: &[Adjunct]) -> (Vec<Item>, Vec<(Option<usize>, Place)>) {
        let Self { clause, used, .. } = self;
        let (mut items, mut attributes) = (Vec::new(), Vec::new());
        let mut item = Item {
            span: self.objects()..self.objects(),
            unknown: Vec::new(),
        };
        let mut at = self.objects();
        while at < clause.tokens.len() {
            let token = &clause.tokens[at];
            let free_run = &clause.tokens[..(at..clause.tokens.len())
                .find(|&next| used[next])
                .unwrap_or(clause.tokens.len())];
            let is_attribute = |(place, end): &(Place, usize)| {
                used.get(*end) == Some(&true) && place.inside.is_empty()
                    || place.paths.is_empty() && !place.languages.is_empty() && !place.prose
                    || clause.frame.passive && at < clause.pivot && !clause.forbids()
                    || place.commit
            };
            if used[at] || adjuncts.iter().any(|adjunct| adjunct.span.contains(&at)) {
            } else if clause.is_separator(at) {
                items.push(std::mem::replace(
                    &mut item,
                    Item {
                        span: at + 1..at + 1,
                        unknown: Vec::new(),
                    },
                ));
            } else if clause.tags[at] == Some(Tag::Elaboration) && !clause.forbids() {
                break;
            } else if self
                .readings
                .iter()
                .any(|reading| tolerates(reading.about, token))
                && place_at(free_run, at, clause.setting.facts)
                    .is_none_or(|(place, _)| !place.names_files())
            {
            } else if let Some((place, end)) =
                place_at(free_run, at, clause.setting.facts).filter(is_attribute)
            {
                attributes.push((
                    (used.get(end) == Some(&true) && end != clause.pivot).then_some(end),
                    place,
                ));
                at = end - 1;
            } else if !self.is_harmless(at) {
                item.unknown.push(at);
            }
            at += 1;
            item.span.end = at.max(item.span.start);
        }
        items.push(item);
        (items, attributes)
    }

    /// The verb that opens the predicate, unless it is as empty as "use".
    fn special_verb(&self) -> Option<usize> {
        let clause = self.clause;
        let first =
            (clause.pivot..clause.tokens.len()).find(|&at| clause.tags[at] != Some(Tag::Filler))?;
        let token = &clause.tokens[first];
        let takes_verb =
            !clause.frame.nominal && !clause.frame.passive && clause.frame.force != Force::Neutral;
        (clause.tags[first].is_none()
            && token.kind == Kind::Word
            && (takes_verb || token.text.ends_with("ing")))
        .then_some(first)
    }

    /// Unknown words outside any adjunct that could qualify the reading.
    fn unknown_head(&self, reading: &Reading, items: &[Item], verb: Option<usize>) -> Option<Stop> {
        let clause = self.clause;
        let stop = |unknown: &[usize]| {
            Some(Stop::at(
                &clause.tokens[*unknown.first()?..=*unknown.last()?],
                Cause::Unknown,
            ))
        };
        let touches = |item: &Item| reading.used.iter().any(|at| item.span.contains(at));
        let vague = rulesets().lexicon.vague.scan(&clause.tokens);
        let spreads = |item: &Item| {
            let qualifies_a_neighbour = self.is_read(item) && reading.used.len() == 1;
            let is_predicate =
                clause.frame.passive && item.unknown.last().is_some_and(|&at| at >= clause.pivot);
            let is_vague = clause.forbids()
                && item.span.start < reading.first()
                && item
                    .unknown
                    .iter()
                    .any(|at| vague.iter().any(|(_, span)| span.contains(at)));
            // A long unknown item makes a fragment part of some description.
            let describes = clause.frame.force == Force::Neutral && item.unknown.len() > 3;
            qualifies_a_neighbour || is_predicate || is_vague || describes
        };
        if let Some(item) = items
            .iter()
            .find(|item| !item.unknown.is_empty() && (touches(item) || spreads(item)))
        {
            return stop(&item.unknown);
        }
        // In "never remove A or B", B is under the verb too.
        let verb = verb.filter(|verb| {
            !reading.used.contains(verb) && !tolerates(reading.about, &clause.tokens[*verb])
        })?;
        let item = items.iter().find(|item| touches(item))?;
        let has_own_verb = item.span.contains(&verb)
            || item
                .span
                .clone()
                .find(|&at| clause.tags[at] != Some(Tag::Filler))
                .is_some_and(|at| clause.is_verb(at));
        if has_own_verb { None } else { stop(&[verb]) }
    }

    /// What the subject, the label, the phrases set apart and the exceptions say.
    fn frame_bounds(&self, reading: Option<&Reading>) -> Bounds {
        let Self { clause, used, .. } = self;
        let frame = clause.frame;
        let mut bounds = Bounds {
            stop: frame.hedge.clone().map(|words| Stop {
                words,
                cause: Cause::Hedge,
                span: None,
            }),
            ..Bounds::default()
        };
        let unused = |span: Range<usize>| -> Vec<Token> {
            span.filter(|&at| !used[at])
                .map(|at| clause.tokens[at].clone())
                .collect()
        };
        let mut borrowed = unused(0..clause.own);
        borrowed.retain(|token| !lists(&rulesets().lexicon.title_words, &token.key));
        for phrase in [borrowed, unused(clause.own..self.objects())]
            .iter()
            .chain(&frame.adjuncts)
        {
            bounds.add(&self.locate(phrase, reading, &mut Vec::new()));
        }
        for exception in &frame.exceptions {
            let spared =
                |token: &Token| reading.is_some_and(|reading| lists(reading.spares, &token.key));
            let cites = |token: &Token| {
                token.is_code()
                    && reading.is_some_and(|reading| reading.spares.contains("<code>"))
                    && place_at(std::slice::from_ref(token), 0, clause.setting.facts).is_none()
            };
            let located = places_in(exception, clause.setting.facts, &|token| {
                spared(token) || cites(token)
            });
            let says_nothing = located.places.is_empty()
                && !exception.iter().any(|token| spared(token) || cites(token));
            if says_nothing || !located.unknown.is_empty() {
                bounds
                    .stop
                    .get_or_insert(Stop::at(exception, Cause::Exception));
            }
            bounds.exceptions.extend(located.places);
            bounds.exceptions.extend(
                exception
                    .iter()
                    .filter(|token| cites(token))
                    .map(spared_code),
            );
        }
        bounds
    }

    fn locate(
        &self,
        phrase: &[Token],
        reading: Option<&Reading>,
        unchecked: &mut Vec<String>,
    ) -> Bounds {
        let opener = rulesets().lexicon.tag_at(phrase, 0).map(|(tag, _)| tag);
        // In "document it with `///`", the code is the means.
        let gives_means = opener == Some(Tag::Link)
            && !self.clause.forbids()
            && ["with", "us", "via"].contains(&phrase[0].key.as_str());
        let known = |token: &Token| {
            reading.is_some_and(|reading| tolerates(reading.about, token))
                || (gives_means && token.is_code())
        };
        let located = places_in(phrase, self.clause.setting.facts, &known);
        let cause = if opener == Some(Tag::Condition) {
            Cause::Condition
        } else {
            Cause::Unknown
        };
        let has_known_part = !located.places.is_empty()
            || (located.unknown.first().is_some_and(|first| first.start > 0)
                && phrase.iter().any(known));
        let stops = !located.unknown.is_empty()
            && (!has_known_part || located.qualified || cause == Cause::Condition);
        if !stops {
            unchecked.extend(
                located
                    .unknown
                    .iter()
                    .map(|span| quote(&phrase[span.clone()])),
            );
        }
        // "In code or comments": one alternative is everywhere that the rule can reach.
        let joins = |token: &Token| token.is(",") || token.key == "or" || token.key == "and";
        let everywhere = phrase
            .get(1..)
            .unwrap_or_default()
            .split(joins)
            .any(|part| matches!(part, [only] if only.text == "code"));
        let mut places = located.places;
        if everywhere && !places.is_empty() {
            places.retain(|place| place.inside.is_empty());
            places.push(Place {
                languages: vec!["source".to_owned()],
                ..Place::default()
            });
        }
        Bounds {
            places,
            exceptions: Vec::new(),
            stop: stops.then(|| Stop::at(phrase, cause)),
        }
    }

    fn shared(&self, adjuncts: &[Adjunct], items: &[Item]) -> Shared {
        let clause = self.clause;
        let mut shared = Shared {
            bounds: self.frame_bounds(self.readings.first()),
            purpose: None,
        };
        for adjunct in adjuncts {
            let phrase = &clause.tokens[adjunct.span.clone()];
            let mut bounds = self.locate(phrase, self.readings.first(), &mut Vec::new());
            let is_link = clause.tags[adjunct.span.start] == Some(Tag::Link);
            let has_condition = adjunct
                .span
                .clone()
                .any(|at| clause.tags[at] == Some(Tag::Condition));
            if (is_link || phrase[0].key == "for") && !clause.forbids() && !has_condition {
                let is_situation = !rulesets().lexicon.situations.scan(phrase).is_empty();
                shared.purpose = shared.purpose.or(bounds.stop.take_if(|_| !is_situation));
                // In "use the helpers from `lib/`", the path is no scope.
                bounds.places.retain(|_| {
                    !is_link && !phrase.iter().any(Token::is_code) || phrase[0].key == "for"
                });
            } else if !clause.forbids()
                && phrase.iter().any(|token| {
                    token.is_code()
                        && !token.text.contains('*')
                        && crate::shape::is_path(token.text.rsplit('/').next().unwrap_or_default())
                })
            {
                // Nor is it in "use the helper in `util.rb`".
                bounds.places.clear();
            } else if !clause.forbids()
                && phrase.iter().any(Token::is_code)
                && !items.iter().any(|item| {
                    item.span.clone().any(|at| {
                        self.used[at] || clause.tokens[at].is_code() && at < adjunct.span.start
                    })
                })
            {
                bounds.places.clear();
            }
            shared.bounds.add(&bounds);
        }
        // "`Grid` uses `a`, not `b`" describes one class; "`a`, not `b`" is a rule.
        let has_verb = |item: &Item| {
            item.unknown.first().is_some_and(|&at| {
                clause.tags[at..].contains(&Some(Tag::Verb))
                    || clause.tags[at..].contains(&Some(Tag::Passive))
            })
        };
        let words = |item: &Item| {
            has_verb(item) || item.unknown.iter().any(|&at| !clause.tokens[at].is_code())
        };
        if let Some(item) = items
            .iter()
            .find(|item| words(item))
            .filter(|_| clause.frame.force == Force::Neutral)
        {
            shared
                .bounds
                .stop
                .get_or_insert(Stop::at(&clause.tokens[item.span.clone()], Cause::Unknown));
        }
        shared
    }
}

/// "Except `x`", as a place: wherever that text stands.
fn spared_code(token: &Token) -> Place {
    let text = crate::shape::without_arguments(&token.text).0;
    let inside = vec![Matcher {
        matches: Some(regex_syntax::escape(text)),
        ..Matcher::default()
    }];
    Place {
        title: format!("`{}`", token.text),
        inside,
        ..Place::default()
    }
}
