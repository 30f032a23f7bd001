//! Where a clause applies: what its subject, its adjuncts and its exceptions say.

use std::ops::Range;

use holdto_engine::checkset::Matcher;

use super::items::{Adjunct, Item};
use super::{Bounds, Ledger, Shared};
use crate::frames::Force;
use crate::resolve::clause::Reading;
use crate::resolve::place::{place_at, places_in};
use crate::resolve::{Cause, Stop};
use crate::rulesets::{Place, Tag, lists, rulesets};
use crate::shape;
use crate::tokens::{Kind, Token, quote};

impl Ledger<'_> {
    /// What the subject, the label, the phrases set apart and the exceptions say.
    pub(super) fn frame_bounds(&self, reading: Option<&Reading>) -> Bounds {
        self.bounds_without(&[], reading)
    }

    fn bounds_without(&self, aims: &[Vec<Token>], reading: Option<&Reading>) -> Bounds {
        let Self { clause, used, .. } = self;
        let frame = clause.frame;
        let is_command = reading.is_some_and(|it| it.draft.is_about_commands());
        let hedge = frame.hedge.clone();
        let mut bounds = Bounds {
            unless_commented: frame.last_resort && reading.is_some() && !is_command,
            stop: hedge
                .filter(|_| !(frame.unprompted && is_command))
                .map(|words| Stop {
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
            .chain(frame.adjuncts.iter().filter(|words| !aims.contains(words)))
        {
            bounds.add(&self.locate(phrase, reading, &mut Vec::new()));
        }
        for exception in &frame.exceptions {
            let spared =
                |token: &Token| reading.is_some_and(|reading| lists(reading.spares, &token.key));
            let cites = |token: &Token| {
                token.is_code()
                    && !is_quoted_prose(token)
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

    pub(super) fn locate(
        &self,
        phrase: &[Token],
        reading: Option<&Reading>,
        unchecked: &mut Vec<String>,
    ) -> Bounds {
        let justifications = rulesets().lexicon.justifications.scan(phrase);
        match justifications.first().filter(|_| self.clause.forbids()) {
            Some((_, words)) => Bounds {
                unless_commented: true,
                ..self.locate_plainly(&phrase[..words.start], reading, unchecked)
            },
            None => self.locate_plainly(phrase, reading, unchecked),
        }
    }

    fn locate_plainly(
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
            reading.is_some_and(|reading| reading.tolerates(token))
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
        // After an order, "with a link" and "after the header" ask for more; they do not ask it of less.
        let only_adds = !self.clause.forbids()
            && reading.is_some_and(|reading| {
                self.clause.tokens[reading.last()].span.end
                    <= phrase.first().map_or(0, |first| first.span.start)
            })
            && rulesets().lexicon.adds.longest_at(phrase, 0).is_some()
            && !has_condition(phrase.get(1..).unwrap_or_default());
        if only_adds
            && (!located.unknown.is_empty()
                || opener == Some(Tag::Condition) && !located.places.is_empty())
        {
            unchecked.push(quote(phrase));
            return Bounds::default();
        }
        // "Take the versions from `stack.md`" names a source, not a place.
        let names_source = !self.clause.forbids()
            && phrase.first().is_some_and(|first| first.key == "from")
            && phrase.iter().any(|token| token.text.ends_with(".md"));
        let stops = names_source
            || !located.unknown.is_empty()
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
        // "Take the buttons from `ui/`" says where they live.
        if !self.clause.forbids() && phrase.first().is_some_and(|first| first.key == "from") {
            places.clear();
        }
        if everywhere && !places.is_empty() {
            places.retain(|place| place.inside.is_empty());
            places.push(Place {
                languages: vec!["source".to_owned()],
                ..Place::default()
            });
        }
        Bounds {
            places,
            stop: stops.then(|| Stop::at(phrase, cause)),
            ..Bounds::default()
        }
    }

    pub(super) fn shared(&self, adjuncts: &[Adjunct], items: &[Item]) -> Shared {
        let clause = self.clause;
        let aims = (clause.frame.rejected)
            .and_then(|rejected| clause.setting.frames.get(rejected))
            .map_or(&[][..], |rejected| &rejected.aims);
        let mut shared = Shared {
            bounds: self.bounds_without(aims, self.readings.first()),
            ..Shared::default()
        };
        for aim in aims {
            let mut bounds = self.locate(aim, self.readings.first(), &mut Vec::new());
            if rulesets().lexicon.situations.scan(aim).is_empty() {
                shared.aim = shared.aim.or(bounds.stop.take());
            }
            shared.bounds.add(&bounds);
        }
        for adjunct in adjuncts {
            let phrase = &clause.tokens[adjunct.span.clone()];
            let mut bounds = self.locate(phrase, self.readings.first(), &mut Vec::new());
            let gives_purpose =
                clause.tags[adjunct.span.start] == Some(Tag::Link) || phrase[0].key == "for";
            let narrows = clause.tags[adjunct.span.clone()].contains(&Some(Tag::Condition))
                || !rulesets().lexicon.situations.scan(phrase).is_empty();
            if gives_purpose && !clause.forbids() && !narrows {
                shared.purpose = shared.purpose.or(bounds.stop.take());
            }
            if !clause.forbids() && self.says_where_it_lives(adjunct) {
                bounds.places.clear();
            }
            shared.bounds.add(&bounds);
        }
        if let Some(item) = items.iter().find(|item| self.describes(item)) {
            shared
                .bounds
                .stop
                .get_or_insert(Stop::at(&clause.tokens[item.span.clone()], Cause::Unknown));
        }
        shared
    }

    /// In "use the helpers from `lib/`" and "use `icon` in `util.rb`", the path is no scope.
    fn says_where_it_lives(&self, adjunct: &Adjunct) -> bool {
        let clause = self.clause;
        let phrase = &clause.tokens[adjunct.span.clone()];
        let is_one_file = |token: &Token| token.is_code() && shape::is_one_file(&token.text);
        let names_its_object = (self.objects()..adjunct.span.start)
            .any(|at| self.used[at] || clause.tokens[at].is_code());
        let is_located = phrase.iter().any(is_one_file)
            || !names_its_object && phrase.iter().any(Token::is_code);
        clause.tags[adjunct.span.start] == Some(Tag::Link) || phrase[0].key != "for" && is_located
    }

    /// "`Grid` uses `a`, not `b`" describes one class, where "`a`, not `b`" is a rule.
    fn describes(&self, item: &Item) -> bool {
        let clause = self.clause;
        let has_verb = |&at: &usize| {
            clause.tags[at..]
                .iter()
                .any(|tag| matches!(tag, Some(Tag::Verb | Tag::Passive)))
        };
        clause.frame.force == Force::Neutral
            && item
                .unknown
                .iter()
                .any(|at| !clause.tokens[*at].is_code() || has_verb(at))
    }
}

/// The quotes in `comments only for "why"` stress a word, and cite no code.
fn is_quoted_prose(token: &Token) -> bool {
    token.kind == Kind::Quoted && token.text.chars().all(|c| c.is_alphabetic() || c == ' ')
}

fn has_condition(tokens: &[Token]) -> bool {
    let narrows = |(tag, span): &(Tag, Range<usize>)| {
        *tag == Tag::Condition
            && rulesets()
                .lexicon
                .adds
                .longest_at(tokens, span.start)
                .is_none()
            || tokens[span.start].key == "for"
    };
    rulesets().lexicon.tags(tokens).iter().any(narrows)
}

/// "Except `x`", as a place: wherever that text stands.
fn spared_code(token: &Token) -> Place {
    let text = shape::without_arguments(&token.text).0;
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
