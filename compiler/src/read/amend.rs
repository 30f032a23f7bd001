//! Later words that narrow or take back an earlier rule: "Exception: …", "X is fine in tests".

use std::collections::{BTreeMap, BTreeSet};

use holdto_engine::checkset::{Check, Purpose, Rule as Kind, Severity};

use super::Reader;
use super::sentence::{Entry, Rule};
use crate::blocks::{Kind as BlockKind, section_of};
use crate::frames::{Force, Frame};
use crate::lower::exempt;
use crate::resolve::{Cause, Setting, Stop, places_in, resolve};
use crate::rulesets::{Place, Tag, rulesets};
use crate::tokens::{Token, quote, stem};

/// For each id, the entries that have a rule with it.
#[derive(Default)]
struct Stated {
    bans: BTreeMap<String, Vec<usize>>,
    others: BTreeMap<String, Vec<usize>>,
}

impl Stated {
    fn of(entries: &[Entry]) -> Self {
        let mut stated = Self::default();
        for (index, entry) in entries.iter().enumerate() {
            for rule in &entry.rules {
                let by_id = match is_ban(rule) {
                    true => &mut stated.bans,
                    false => &mut stated.others,
                };
                by_id.entry(rule.id.clone()).or_default().push(index);
            }
        }
        stated
    }

    /// The entries that a permission with this id might answer.
    fn near(&self, id: &str, subject: &str) -> BTreeSet<usize> {
        // `.` follows `-`.
        let bans = self.bans.range(id.to_owned()..format!("{id}."));
        let others = self.others.iter().filter(|it| it.0.ends_with(subject));
        bans.chain(others).flat_map(|it| it.1).copied().collect()
    }
}

pub fn apply(entries: &mut [Entry], reader: &Reader<'_>) {
    let stated = Stated::of(entries);
    for index in 0..entries.len() {
        for (id, places, conditional) in permissions(&entries[index], reader) {
            permit(entries, index, &id, &places, conditional, &stated, reader);
        }
        if let Some(words) = entries[index]
            .frames
            .iter()
            .find_map(|frame| frame.escape.clone())
        {
            let (block, stop) = (
                entries[index].block,
                Stop {
                    words,
                    cause: Cause::Exception,
                    span: None,
                },
            );
            entries[..=index]
                .iter_mut()
                .rev()
                .take_while(|entry| entry.block == block)
                .for_each(|entry| entry.withdraw(&stop, is_ban));
        }
        share_exception(entries, index, reader);
        allow_on_condition(entries, index);
        if let Some(words) = exception(&entries[index]) {
            except(entries, index, &words, reader);
        }
    }
}

/// "Prefer fakes to mocks" takes the exception of an "avoid mocks unless…" beside it.
fn share_exception(entries: &mut [Entry], index: usize, reader: &Reader<'_>) {
    let Some(stopped) = entries[index]
        .stopped
        .iter()
        .find(|stopped| stopped.stop.cause == Cause::Exception && stopped.ordered)
        .cloned()
    else {
        return;
    };
    let parent = reader.blocks[entries[index].block].parent;
    let is_loose = |check: &Check| {
        check.severity != Severity::Blocking
            && check.scope.paths.is_empty()
            && check.scope.only != Some(Purpose::Production)
    };
    let near = index.saturating_sub(2)..(index + 3).min(entries.len());
    for entry in entries[near]
        .iter_mut()
        .filter(|entry| reader.blocks[entry.block].parent == parent || Some(entry.block) == parent)
    {
        entry.withdraw(&stopped.stop, |rule| {
            rule.id == stopped.id && rule.checks.iter().all(is_loose)
        });
    }
}

/// "No comments. Only add a comment when…" names the banned thing in words that no concept reads.
fn allow_on_condition(entries: &mut [Entry], index: usize) {
    let Some(frame) = entries[index]
        .frames
        .iter()
        .find(|frame| allows_at_times(frame) || allows_some(frame))
        .cloned()
    else {
        return;
    };
    let stop = Stop {
        words: entries[index].text.clone(),
        cause: Cause::Exception,
        span: None,
    };
    let is_named = |rule: &Rule| {
        rule.id
            .strip_prefix("no-")
            .is_some_and(|thing| frame.tokens.iter().any(|token| token.key == stem(thing)))
    };
    let block = entries[index].block;
    entries[..index]
        .iter_mut()
        .rev()
        .take_while(|entry| entry.block == block)
        .for_each(|entry| entry.withdraw(&stop, is_named));
}

/// "Only mock the network" allows some mocks.
fn allows_some(frame: &Frame) -> bool {
    let opens_with_verb = frame
        .tokens
        .first()
        .is_some_and(|it| it.key != "us" && rulesets().lexicon.is_imperative(it));
    frame.force == Force::Require && frame.only == Some(0) && opens_with_verb
}

/// "Use it only when …" allows it then.
fn allows_at_times(frame: &Frame) -> bool {
    let rest = frame.only.and_then(|only| frame.tokens.get(only..));
    let tags = rulesets().lexicon.tags(rest.unwrap_or_default());
    frame.force == Force::Require && tags.iter().any(|(tag, _)| *tag == Tag::Condition)
}

fn is_ban(rule: &Rule) -> bool {
    rule.id.starts_with("no-")
}

/// What the entry allows: the id of the ban that it answers, where, and whether on some condition.
fn permissions(entry: &Entry, reader: &Reader<'_>) -> Vec<(String, Vec<Place>, bool)> {
    let allows = |frame: &&Frame| {
        (frame.force == Force::Permit || entry.rules.is_empty() && allows_at_times(frame))
            && !frame.tokens.is_empty()
    };
    let as_ban = |frame: &Frame| Frame {
        force: Force::Forbid,
        passive: frame.passive
            || frame
                .tokens
                .get(frame.pivot)
                .is_some_and(|verb| verb.text == "be"),
        shares: Vec::new(),
        alternative: None,
        rejected: None,
        ..frame.clone()
    };
    let frames: Vec<_> = entry.frames.iter().filter(allows).map(as_ban).collect();
    let rules = resolve(Setting {
        facts: &reader.facts,
        context: &entry.context,
        frames: &frames,
        antecedent: None,
    })
    .rules;
    rules
        .into_iter()
        .map(|rule| {
            (
                rule.draft.id,
                if rule.places.is_empty() {
                    rule.context.places
                } else {
                    rule.places
                },
                rule.stop.is_some(),
            )
        })
        .collect()
}

fn permit(
    entries: &mut [Entry],
    index: usize,
    id: &str,
    places: &[Place],
    conditional: bool,
    stated: &Stated,
    reader: &Reader<'_>,
) {
    let section = section_of(&reader.blocks, entries[index].block);
    let stop = Stop {
        words: entries[index].text.clone(),
        cause: Cause::Exception,
        span: None,
    };
    let inherited = entries[index].context.places == places;
    // A place that may use `a` may use `a -b`, and one that needs no `a` need not end with it.
    let subject = id.trim_start_matches("no");
    let answers = |rule: &Rule| {
        rule.id == id
            || !inherited
                && !places.is_empty()
                && if is_ban(rule) {
                    rule.id.starts_with(&format!("{id}-"))
                } else {
                    rule.id.ends_with(subject)
                }
    };
    for at in stated.near(id, subject) {
        let entry = &mut entries[at];
        if !entry.rules.iter().any(&answers) {
            continue;
        }
        let is_near = section_of(&reader.blocks, entry.block) == section;
        let placed = !(places.is_empty() || is_near && inherited);
        let is_narrower = |rule: &Rule| {
            rule.checks
                .iter()
                .all(|check| !check.scope.paths.is_empty() || check.scope.only.is_some())
                && entry.context.places.is_empty()
        };
        if placed {
            entry
                .rules
                .iter_mut()
                .filter(|rule| answers(rule))
                .for_each(|rule| leave_out(rule, places));
            entry.rules.retain(|rule| !rule.checks.is_empty());
        } else if is_near && !entry.rules.iter().any(is_narrower) {
            entry.withdraw(&stop, |rule| answers(rule));
        } else if conditional && !is_near {
            let checks = entry
                .rules
                .iter_mut()
                .filter(|rule| answers(rule))
                .flat_map(|rule| &mut rule.checks);
            checks.for_each(|check| check.severity = check.severity.max(Severity::Recommendation));
        }
    }
}

/// The words of an exception that stands as its own sentence or clause.
fn exception(entry: &Entry) -> Option<Vec<Token>> {
    let lexicon = &rulesets().lexicon;
    let tokens = &entry.tokens;
    let named = tokens
        .iter()
        .take(3)
        .position(|token| token.key == "exception" && !token.is_literal());
    let announces = |at: &usize| {
        tokens[..*at]
            .iter()
            .all(|token| ["th", "only", "one", "sol"].contains(&token.key.as_str()))
            && tokens.get(at + 1).is_some_and(|next| {
                next.is(":")
                    || next.is("—")
                    || (*at > 0 && ["is", "ar"].contains(&next.key.as_str()))
            })
    };
    if let Some(end) = lexicon
        .exceptions
        .longest_at(tokens, usize::from(tokens.first()?.key == "th"))
        .map(|(_, end)| end)
    {
        return Some(tokens[end..].to_vec());
    }
    if let Some(at) = named.filter(announces) {
        return Some(tokens[at + 2..].to_vec()).filter(|rest| !rest.is_empty());
    }
    if entry
        .context
        .topic
        .first()
        .is_some_and(|first| first.text.eq_ignore_ascii_case("exceptions"))
        && entry.context.topic.len() == 1
        && entry
            .frames
            .first()
            .is_none_or(|first| matches!(first.force, Force::Neutral | Force::Permit))
    {
        return Some(tokens.clone());
    }
    if let Some((Tag::Except, end)) = lexicon
        .tag_at(tokens, 0)
        .filter(|_| !entry.gives_an_order())
    {
        return Some(tokens[end..].to_vec());
    }
    // "It is fine in tests", "tests are exempt": a permission with no object of its own.
    let refers_back = |frame: &&Frame| {
        frame.force == Force::Permit
            && !frame.tokens.is_empty()
            && tokens[0].key != "not"
            && (frame
                .tokens
                .iter()
                .any(|token| ["it", "them"].contains(&token.key.as_str()))
                && frame.tokens.len() <= 5
                || tokens.iter().any(|token| token.key == "exempt")
                || lexicon
                    .tag_at(&frame.tokens, 0)
                    .is_some_and(|(tag, _)| matches!(tag, Tag::Preposition | Tag::Condition)))
    };
    entry
        .frames
        .iter()
        .find(refers_back)
        .map(|frame| [frame.tokens.clone(), frame.adjuncts.concat()].concat())
}

/// Applies an exception to the rules just before it: in its block, else in the block above.
fn except(entries: &mut [Entry], index: usize, words: &[Token], reader: &Reader<'_>) {
    let block = entries[index].block;
    let blocks = &reader.blocks;
    // A list of exceptions hangs from a bare "Exceptions:".
    let is_bare_title = |parent: &usize| {
        blocks[*parent]
            .text
            .trim_end_matches(':')
            .eq_ignore_ascii_case("exceptions")
    };
    let start = blocks[block].parent.filter(is_bare_title).unwrap_or(block);
    let above = (0..start)
        .rev()
        .find(|&above| !matches!(blocks[above].kind, BlockKind::Code(_)));
    let has_rules = |candidate: &usize| {
        entries[..=index]
            .iter()
            .rev()
            .take_while(|entry| entry.block >= *candidate)
            .any(|entry| entry.block == *candidate && !entry.rules.is_empty())
    };
    let opens_block = index == 0 || entries[index - 1].block != block;
    let outer = [blocks[start].parent, above].map(|other| other.filter(|_| opens_block));
    let Some(target) = [Some(block), outer[0], outer[1]]
        .into_iter()
        .flatten()
        .find(has_rules)
    else {
        return;
    };
    let lexicon = &rulesets().lexicon;
    let permits: Vec<_> = lexicon
        .tags(words)
        .into_iter()
        .filter(|(tag, _)| matches!(tag, Tag::May | Tag::Allowed))
        .flat_map(|(_, span)| words[span].to_vec())
        .collect();
    let located = places_in(words, &reader.facts, &|token| {
        permits.contains(token) || token.key == "it" || token.key == "them"
    });
    let stop = Stop {
        words: quote(words),
        cause: Cause::Exception,
        span: None,
    };
    for entry in entries[..=index]
        .iter_mut()
        .rev()
        .skip_while(|entry| entry.block != target)
        .take_while(|entry| entry.block == target)
    {
        if located.unknown.is_empty() && !located.places.is_empty() {
            entry
                .rules
                .iter_mut()
                .for_each(|rule| leave_out(rule, &located.places));
            entry.rules.retain(|rule| !rule.checks.is_empty());
        } else {
            // An exception to a rule on code says nothing of one on commands.
            let is_on_commits = |check: &Check| matches!(check.rule, Kind::Commit(_));
            entry.withdraw(&stop, |rule| {
                !rule.checks.iter().all(is_on_commits) && !spares_already(rule, words)
            });
        }
    }
}

/// Whether the exception is one that the rule's concept leaves alone in any case.
fn spares_already(rule: &Rule, words: &[Token]) -> bool {
    let says_something = |token: &&Token| {
        let tag = rulesets().lexicon.tag_at(std::slice::from_ref(token), 0);
        token.kind == crate::tokens::Kind::Word && tag.is_none()
    };
    rulesets().concepts.with_id(&rule.id).any(|concept| {
        let content = words.iter().filter(says_something);
        let (spared, other): (Vec<_>, Vec<_>) =
            content.partition(|it| crate::rulesets::lists(&concept.spares, &it.key));
        spared.len() > 1 && spared.len() >= other.len()
    })
}

fn leave_out(rule: &mut Rule, places: &[Place]) {
    rule.other_reading.clear();
    rule.checks.retain_mut(|check| {
        let before = check.clone();
        let mut select = if let Kind::Grep(code) | Kind::Ast(code) = &mut check.rule {
            Some(&mut code.select)
        } else {
            None
        };
        let possible = places
            .iter()
            .all(|place| exempt(place, &mut check.scope, select.as_deref_mut()).is_some());
        if *check != before {
            let titles: Vec<_> = places.iter().map(|place| place.title.as_str()).collect();
            check.title = format!("{}, except in {}", check.title, titles.join(" or "));
        }
        possible
    });
}
