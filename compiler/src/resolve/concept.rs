//! Reads the concepts of the rulesets.

use holdto_engine::checkset::{Matcher, Role, Rule};
use regex_automata::meta::Regex;

use super::clause::{Clause, Reading};
use super::{Draft, template};
use crate::frames::Force;
use crate::phrase::{Capture, Match, Phrase, Repeat, Slot, SlotKind};
use crate::rulesets::{Concept, Need, Stance, SubjectPhrase, Tag, lists, rulesets};
use crate::shape;
use crate::tokens::Token;

pub fn read(clause: &Clause<'_>) -> Vec<Reading> {
    let concepts = &rulesets().concepts;
    let (mut open, mut fixed) = (Vec::new(), Vec::new());
    let stance = match clause.forbids() {
        true => Stance::Bans,
        false => Stance::Asks,
    };
    for (concept, phrase, first) in concepts.find(&clause.tokens, stance) {
        if let Some(parts) = other_parts(phrase, first, clause).filter(|_| applies(concept, clause))
        {
            let has_slots = parts.iter().any(|part| !part.captures.is_empty());
            let readings = if has_slots { &mut open } else { &mut fixed };
            readings.extend(instantiate(concept, phrase, &parts, clause));
        }
    }
    open.retain(|open| !fixed.iter().any(|fixed| knows_better(fixed, open, clause)));
    fixed.append(&mut open);
    fixed
}

/// A concept for the very code that a slot took is the more careful, if it knows the other words.
fn knows_better(fixed: &Reading, open: &Reading, clause: &Clause<'_>) -> bool {
    let is_code = |at: &usize| clause.tokens[*at].is_code();
    let is_known = |at: &usize| {
        fixed.used.contains(at) || !is_code(at) && is_harmless(fixed.about, *at, clause)
    };
    open.used.iter().any(is_code) && open.used.iter().all(is_known)
}

fn applies(concept: &Concept, clause: &Clause<'_>) -> bool {
    let (frame, context) = (clause.frame, clause.setting.context);
    let mentions = |key: &str| clause.tokens.iter().any(|token| token.key == key);
    let meets = |need: &Need| match need {
        Need::Commit => {
            context.commit
                || mentions("commit")
                || frame
                    .adjuncts
                    .iter()
                    .flatten()
                    .any(|it| it.text == "commits")
        }
        Need::Test => context.test || mentions("test"),
        Need::Force => frame.force != Force::Neutral,
        Need::Firm => frame.firm || frame.needs_consent && clause.forbids(),
        Need::ExamplePaths => !example_paths(clause).values.is_empty(),
        Need::Only => frame.only.is_some(),
        Need::Occasion => frame.adjuncts.iter().any(|words| {
            words
                .iter()
                .any(|word| word.is_code() && shape::is_path(&word.text))
                && words.iter().any(|word| lists(&concept.about, &word.key))
        }),
        Need::Place | Need::Subject | Need::Alone => true,
    };
    // "Docstrings on all functions:" is more than a topic.
    let is_universal = context.normative && frame.tokens.iter().skip(1).any(|it| it.text == "all");
    let only_a_title =
        frame.is_label && frame.force == Force::Neutral && !concept.stands_alone && !is_universal;
    !only_a_title
        && concept.needs.iter().all(meets)
        && !is_about_something_else(concept, clause)
        && !is_contradicted(concept, clause)
}

/// Whether the file has the text of the concept's `unless_cited`.
fn is_contradicted(concept: &Concept, clause: &Clause<'_>) -> bool {
    let text = &clause.setting.facts.text;
    concept.unless_cited.iter().any(|it| text.contains(it))
}

/// Whether the sentence or its title has a word of the concept's `unless`.
fn is_about_something_else(concept: &Concept, clause: &Clause<'_>) -> bool {
    let frames = clause.setting.frames.iter();
    !concept.unless.is_empty()
        && frames
            .flat_map(|frame| &frame.tokens)
            .chain(&clause.setting.context.topic)
            .any(|token| !token.is_code() && lists(&concept.unless, &token.key))
}

/// In "fix the warnings, and do not add any", the last word stands for the warnings.
fn is_pronoun(used: &[usize], clause: &Clause<'_>) -> bool {
    let &[at] = used else { return false };
    let follows_a_clause = (clause.setting.frames.first())
        .is_some_and(|first| first.span.end <= clause.frame.span.start);
    follows_a_clause
        && at > 0
        && clause.tags[at] == Some(Tag::Filler)
        && !clause.tokens[at].is_code()
        && clause.tags[at - 1] == Some(Tag::Verb)
        && clause.tokens[at - 1].key != "us"
}

fn rejected_words(phrase: &Phrase, clause: &Clause<'_>) -> Option<std::ops::Range<usize>> {
    let found = phrase
        .rejected
        .as_ref()?
        .find(&clause.setting.frames.get(clause.frame.rejected?)?.tokens)?;
    Some(found.start..found.end)
}

/// The matches of all the phrase's parts, each the nearest to the first that overlaps no other.
fn other_parts(phrase: &Phrase, first: Match, clause: &Clause<'_>) -> Option<Vec<Match>> {
    if phrase.rejected.is_some() {
        rejected_words(phrase, clause)?;
    }
    let anchor = first.start;
    let mut parts = vec![first];
    for run in &phrase.parts[1..] {
        let apart = |found: &Match| {
            parts
                .iter()
                .all(|part| found.end <= part.start || part.end <= found.start)
        };
        let found: Vec<_> = (0..clause.tokens.len())
            .filter_map(|start| run.match_at(&clause.tokens, start))
            .filter(apart)
            .collect();
        let is_whole = |one: &&Match| {
            !found
                .iter()
                .any(|other| other.start < one.start && one.end <= other.end)
        };
        parts.push(
            found
                .iter()
                .filter(is_whole)
                .min_by_key(|one| one.start.abs_diff(anchor))?
                .clone(),
        );
    }
    Some(parts)
}

/// The paths in "generated files (`a/`, `b.json`)".
fn example_paths(clause: &Clause<'_>) -> Capture {
    let cited = clause
        .frame
        .examples
        .iter()
        .filter(|token| token.is_code() && shape::is_surely_path(&token.text));
    Capture {
        slot: Slot {
            name: "path".to_owned(),
            kind: SlotKind::Path,
            repeat: Repeat::Each,
        },
        values: cited.map(|token| token.text.clone()).collect(),
    }
}

fn is_harmless(about: &str, at: usize, clause: &Clause<'_>) -> bool {
    let token = &clause.tokens[at];
    clause.tags[at].is_some() || token.is(",") || lists(about, &token.key)
}

fn instantiate(
    concept: &'static Concept,
    phrase: &Phrase,
    parts: &[Match],
    clause: &Clause<'_>,
) -> Vec<Reading> {
    let used: Vec<_> = parts.iter().flat_map(|part| part.start..part.end).collect();
    let captures: Vec<Capture> = parts
        .iter()
        .flat_map(|part| part.captures.iter().cloned())
        .chain(
            concept
                .needs
                .contains(&Need::ExamplePaths)
                .then(|| example_paths(clause)),
        )
        .collect();
    let is_known = |at: usize| used.contains(&at) || is_harmless(&concept.about, at, clause);
    let is_alone = || (clause.own..clause.tokens.len()).all(is_known);
    if !fits_slots(concept, &captures)
        || is_pronoun(&used, clause)
        || concept.needs.contains(&Need::Alone) && !is_alone()
    {
        return Vec::new();
    }
    // A phrase of the concept's own outranks one with open slots, and any reading by shape.
    let rank = 10
        + parts.iter().map(|part| part.literals).sum::<usize>()
        + usize::from(phrase.rejected.is_some());
    let subjects = if concept.subjects {
        rulesets()
            .subjects
            .find(&clause.tokens, |at| !used.contains(&at))
    } else {
        Vec::new()
    };
    // "Call", "the … type" and the like say what a piece of code is, and narrow nothing.
    let hinted_by: Vec<_> = if clause.forbids() {
        parts
            .iter()
            .filter(|part| {
                clause.tokens[part.start..part.end]
                    .iter()
                    .all(Token::is_code)
            })
            .flat_map(|part| clause.hints_for(part.start))
            .flat_map(|(_, span)| span)
            .collect()
    } else {
        Vec::new()
    };
    let reading = |draft: Draft, used: Vec<usize>| Reading {
        rank,
        family: concept.family.as_deref(),
        rejects: rejected_words(phrase, clause),
        hinted_by: hinted_by.clone(),
        about: &concept.about,
        concept: Some(concept),
        spares: &concept.spares,
        ..Reading::new(draft, used)
    };
    let mut readings = Vec::new();
    for draft in template::drafts(concept, &captures, clause.setting.facts) {
        let narrowed: Vec<_> = subjects
            .iter()
            .filter_map(|subject| Some((subject, about_subject(&draft, subject, clause)?)))
            .collect();
        if narrowed.is_empty() && !concept.needs.contains(&Need::Subject) {
            readings.push(reading(draft, used.clone()));
        }
        for (subject, draft) in narrowed {
            readings.push(Reading {
                family: Some(&concept.id),
                ..reading(
                    draft,
                    used.iter().copied().chain(subject.tokens.clone()).collect(),
                )
            });
        }
    }
    readings
}

/// Whether what the slots took is what the concept's `listing` and `shaped` expect.
fn fits_slots(concept: &Concept, captures: &[Capture]) -> bool {
    let values = || captures.iter().flat_map(|capture| &capture.values);
    let is_expected = |value: &String| concept.listing.split(' ').any(|word| word == value);
    let is_listing =
        concept.listing.is_empty() || values().count() > 1 && values().any(is_expected);
    is_listing
        && concept.shaped.as_ref().is_none_or(|pattern| {
            Regex::new(pattern).is_ok_and(|shape| values().all(|value| shape.is_match(value)))
        })
}

/// The draft for one subject, if its checks can be about that.
fn about_subject(draft: &Draft, phrase: &SubjectPhrase<'_>, clause: &Clause<'_>) -> Option<Draft> {
    let mut subject = phrase.subject.select.clone()?;
    // A member is a property or a method.
    let is_member = clause.tokens[phrase.tokens.clone()].last()?.key == "member";
    if is_member && !phrase.modifiers.is_empty() && subject.role == [Role::Property] {
        subject.role.push(Role::Function);
    }
    let mut draft = draft.clone();
    draft.variants.retain_mut(|variant| {
        let (Rule::Ast(rule) | Rule::Grep(rule)) = &mut variant.rule else {
            return false;
        };
        rule.select.role.retain(|role| subject.role.contains(role));
        let filters = Matcher {
            role: Vec::new(),
            ..subject.clone()
        };
        rule.select
            .all
            .extend((filters != Matcher::default()).then_some(filters));
        rule.select = phrase.narrow(std::mem::take(&mut rule.select));
        !rule.select.role.is_empty()
    });
    if !draft.title.to_lowercase().starts_with(&phrase.title()) {
        draft.title = format!("{} ({})", draft.title, phrase.title());
    }
    (!draft.variants.is_empty()).then_some(draft)
}
