//! Reads one clause: its force, and what is set apart from its subject and object.

use std::ops::Range;

use super::{Force, Frame, Lead};
use crate::rulesets::{Bound, Tag, rulesets};
use crate::tokens::{Kind, Token, quote};

/// In tokens: how far after "unless" the word that speaks of consent may stand.
const LONGEST_CONSENT: usize = 8;
/// In tokens: the name of a part of the project.
const LONGEST_NAME: usize = 3;

pub fn read(tokens: Vec<Token>, asides: Vec<Vec<Token>>) -> Frame {
    let start = tokens
        .iter()
        .map(|token| token.span.start)
        .min()
        .unwrap_or(0);
    let end = tokens.iter().map(|token| token.span.end).max().unwrap_or(0);
    let mut frame = Frame {
        span: start..end,
        ..Frame::default()
    };
    // "For example, …" opens a sample that is a whole clause.
    let opens_sample = rulesets()
        .lexicon
        .tag_at(&tokens, 0)
        .is_some_and(|(tag, end)| {
            tag == Tag::Example && tokens.get(end).is_some_and(|next| next.is(","))
        });
    let tokens = if opens_sample {
        tokens
    } else {
        set_apart(tokens, &mut frame)
    };
    for aside in asides {
        if is_code_list(&aside) {
            frame.examples.extend(aside);
        } else {
            let rest = set_apart(aside, &mut frame);
            frame.adjuncts.extend((!rest.is_empty()).then_some(rest));
        }
    }
    take_force(tokens, &mut frame);
    spell_out_subject(&mut frame);
    frame.unprompted &= frame.force == Force::Forbid;
    if frame.unprompted && frame.needs_consent {
        frame.hedge = None;
    }
    frame.needs_consent |= frame.unprompted;
    // "No `a` (only in tests)" says where it may stand.
    let allows = |words: &mut Vec<Token>| frame.force == Force::Forbid && words[0].key == "only";
    let allowed: Vec<_> = frame.adjuncts.extract_if(.., allows).collect();
    frame.exceptions.extend(allowed);
    let softened = frame.adjuncts.iter().chain([&frame.tokens]).any(|tokens| {
        rulesets()
            .lexicon
            .tags(tokens)
            .iter()
            .any(|(tag, _)| *tag == Tag::Soften)
    });
    frame.firm &= !softened && !frame.needs_consent;
    if frame.force == Force::Forbid
        && let Some((_, span)) = rulesets().lexicon.insufficient.scan(&frame.tokens).first()
    {
        frame.hedge = Some(quote(&frame.tokens[span.clone()]));
    }
    frame
}

pub fn is_code_list(tokens: &[Token]) -> bool {
    tokens.iter().all(|token| {
        token.is_code()
            || token.kind == Kind::Punctuation
            || ["and", "or", "etc"].contains(&token.key.as_str())
    })
}

/// Moves hedges, exceptions and examples to their fields, and returns the rest.
fn set_apart(tokens: Vec<Token>, frame: &mut Frame) -> Vec<Token> {
    let lexicon = &rulesets().lexicon;
    let mut kept = Vec::new();
    let mut at = 0;
    while at < tokens.len() {
        let (tag, end) = lexicon
            .tag_at(&tokens, at)
            .map_or((None, at + 1), |(tag, end)| (Some(tag), end));
        let until = |stops: &dyn Fn(Tag, usize) -> bool| {
            lexicon
                .tags(&tokens[end..])
                .into_iter()
                .find(|(tag, span)| stops(*tag, end + span.start))
                .map_or(tokens.len(), |(_, span)| end + span.start)
        };
        let necessity = lexicon.necessities.longest_at(&tokens, at);
        at = match tag {
            _ if let Some((_, end)) = necessity => {
                (frame.last_resort, frame.needs_consent) = (true, true);
                end
            }
            Some(Tag::Hedge) => {
                let is_initiative = lexicon.initiatives.longest_at(&tokens, at).is_some();
                frame.unprompted = is_initiative && frame.hedge.is_none();
                frame.hedge = Some(quote(&tokens[at..end]));
                end
            }
            Some(Tag::Escape) => {
                frame.escape = Some(quote(&tokens[at..end]));
                frame.hedge.clone_from(&frame.escape);
                end
            }
            Some(Tag::Except | Tag::Condition) if let Some(length) = consent(&tokens[at..]) => {
                frame.needs_consent = true;
                at + length
            }
            Some(Tag::Except) => {
                let stop = until(&|tag, _| {
                    tag == Tag::Forbidden || tag == Tag::Required && kept.is_empty()
                });
                frame.exceptions.push(tokens[end..stop].to_vec());
                stop
            }
            Some(Tag::Example) if at > 0 || tokens.len() > end => {
                let stop = until(&|tag, at| {
                    tag.force().is_some()
                        || matches!(tag, Tag::Condition | Tag::Except | Tag::Hedge)
                        || tag == Tag::Preposition && tokens[at - 1].kind != Kind::Word
                });
                frame.examples.extend_from_slice(&tokens[end..stop]);
                stop
            }
            _ => {
                kept.extend_from_slice(&tokens[at..end]);
                end
            }
        };
    }
    while kept.last().is_some_and(|last| last.is(",")) {
        kept.pop();
    }
    kept
}

/// The length of the "unless asked", "without approval" or the like that `tokens` open with.
fn consent(tokens: &[Token]) -> Option<usize> {
    let head = &tokens[..tokens.len().min(LONGEST_CONSENT)];
    let found = rulesets().lexicon.consents.scan(head);
    let opens = ["without", "unless", "until"].contains(&head[0].key.as_str());
    let end = found.last().filter(|_| opens)?.1.end;
    // In "never edit without approval: `a`, `b`", the objects come last.
    let objects_follow = tokens.get(end).is_some_and(Token::is_literal);
    Some(if objects_follow { end } else { tokens.len() })
}

/// In "the domain (`src/domain/`) must not…", the folder says what the subject is.
fn spell_out_subject(frame: &mut Frame) {
    let Some((subject, [verb, ..])) = frame.tokens.split_at_checked(frame.pivot) else {
        return;
    };
    // A member of the workspace lives in a folder of its name.
    if let [name] = subject
        && let Some((_, member)) = name
            .text
            .strip_prefix('@')
            .and_then(|it| it.split_once('/'))
        && frame.force == Force::Forbid
        && !frame.passive
        && !name.text.starts_with("@/")
        && member.chars().all(|c| c.is_ascii_lowercase() || c == '-')
    {
        let folder = format!("{{packages,apps,libs}}/{member}/");
        frame.tokens[0] = Token::new(Kind::Code, &folder, name.span.clone());
        return;
    }
    let is_its_folder = |token: &Token| {
        let is_folder = token.is_code() && token.text.ends_with('/');
        token.span.end <= verb.span.start && (is_folder || token.is(","))
    };
    if !frame.passive
        && (1..=LONGEST_NAME).contains(&subject.len())
        && !frame.examples.is_empty()
        && frame.examples.iter().all(is_its_folder)
        && frame.only.is_none()
    {
        let folders = std::mem::take(&mut frame.examples);
        let pivot = std::mem::replace(&mut frame.pivot, folders.len());
        frame.tokens.splice(..pivot, folders);
    }
}

fn take_force(tokens: Vec<Token>, frame: &mut Frame) {
    let lexicon = &rulesets().lexicon;
    let tags = lexicon.tags(&tokens);
    // A word of force inside a condition ("when it is required") is not the clause's.
    let subordinate = tags
        .iter()
        .find(|(tag, span)| *tag == Tag::Condition && span.start > 0)
        .map_or(tokens.len(), |(_, span)| span.start);
    let forceful: Vec<_> = tags
        .iter()
        .filter(|(tag, span)| tag.force().is_some() && span.start < subordinate)
        .cloned()
        .collect();
    let deciding = deciding(&forceful);
    let mut dropped: Vec<Range<usize>> = Vec::new();
    let mut pivot = 0;
    if let Some(word) = deciding {
        pivot = apply_word(word, &forceful, &tokens, &mut dropped, frame);
    } else if let Some(verb) =
        first_content(&tokens, &tags).filter(|&at| lexicon.is_imperative(&tokens[at]))
    {
        let replaces = ["replac", "skip"].contains(&tokens[verb].key.as_str());
        frame.force = if replaces {
            Force::Forbid
        } else {
            Force::Require
        };
        dropped.extend(replaces.then_some(verb..verb + 1));
        pivot = verb;
    }
    // "May have at most 3" is a limit, not a leave.
    let caps = |(bound, _): &(&Bound, _)| **bound == Bound::AtMost;
    if frame.force == Force::Permit
        && tokens.iter().any(|token| token.number().is_some())
        && lexicon.bounds.scan(&tokens).iter().any(caps)
    {
        (frame.force, frame.firm, frame.advises) = (Force::Require, true, false);
    }
    let only = tags
        .iter()
        .find(|(tag, span)| *tag == Tag::Only && span.start <= subordinate)
        .map(|(_, span)| span.clone());
    dropped.extend(only.clone());
    let position = |at: usize| {
        (0..at)
            .filter(|at| !dropped.iter().any(|span| span.contains(at)))
            .count()
    };
    frame.pivot = position(pivot);
    frame.only = only.map(|span| position(span.start));
    frame.tokens = tokens
        .into_iter()
        .enumerate()
        .filter(|(at, _)| !dropped.iter().any(|span| span.contains(at)))
        .map(|(_, token)| token)
        .collect();
    // "Never rely on `a` only" asks for more than `a`.
    let relies = frame
        .tokens
        .get(frame.pivot)
        .is_some_and(|verb| verb.text.eq_ignore_ascii_case("rely"));
    if frame.force == Force::Forbid && frame.only.is_some() && relies {
        frame.hedge = Some("only".to_owned());
    }
    if frame.only.is_some() && frame.force != Force::Forbid {
        frame.firm |= deciding.is_none_or(|(tag, _)| !matches!(tag, Tag::Should | Tag::Prefer));
        frame.force = Force::Require;
    }
}

/// Gives the frame the force of the deciding word, and returns where the clause pivots.
fn apply_word(
    (tag, span): &(Tag, Range<usize>),
    forceful: &[(Tag, Range<usize>)],
    tokens: &[Token],
    dropped: &mut Vec<Range<usize>>,
    frame: &mut Frame,
) -> usize {
    let lexicon = &rulesets().lexicon;
    (frame.force, frame.firm) = tag.force().unwrap_or_default();
    frame.firm |= frame.force != Force::Permit && forceful.iter().any(|(tag, _)| *tag == Tag::Must);
    // "Default to no comments" leaves room for some.
    if let Some((_, words)) = forceful
        .iter()
        .find(|(other, at)| *other == Tag::Prefer && at.end <= span.start)
        .filter(|_| frame.force == Force::Forbid)
    {
        frame.firm = false;
        let by_default = tokens[words.start].key == "default";
        frame.hedge = (frame.hedge.take()).or(by_default.then(|| quote(&tokens[words.clone()])));
    }
    frame.advises = !frame.firm;
    let is_negative = |tag: Tag| matches!(tag.force(), Some((Force::Forbid, _)));
    // "❌ Never" says it twice.
    let is_marked = |at: &Range<usize>| tokens[span.start].text == "❌" && at.start == span.end;
    // A second negative stays among the words, where nothing accounts for it.
    dropped.extend(
        forceful
            .iter()
            .filter(|(other, at)| at == span || !is_negative(*other) || is_marked(at))
            .map(|(_, span)| span.clone()),
    );
    // In "no file may exceed", the subject follows the negative.
    let modal = forceful
        .iter()
        .find(|(other, at)| {
            at.start > span.end && matches!(other, Tag::May | Tag::Should | Tag::Must)
        })
        .filter(|_| span.start == 0 && tokens[0].key.starts_with("no"));
    let (_, last) = modal
        .or(forceful
            .iter()
            .take_while(|(other, _)| !other.is_predicate())
            .filter(|(_, at)| at.start <= span.end)
            .last())
        .unwrap_or(&(*tag, span.clone()))
        .clone();
    let pivot = last.start.max(span.start);
    frame.nominal = modal.is_none()
        && !matches!(
            tokens[last.end.max(span.end) - 1].key.as_str(),
            "not" | "never" | "must" | "should" | "always" | "to"
        );
    frame.passive = (tag.is_predicate() && span.start > 0)
        || lexicon
            .tag_at(tokens, last.end.max(span.end))
            .is_some_and(|(next, _)| next == Tag::Passive);
    if frame.force == Force::Forbid
        && forceful
            .iter()
            .any(|(other, at)| *other == Tag::Required && at.start > span.start)
    {
        frame.force = Force::Permit;
    }
    pivot
}

/// The first negative, if there is one ("make sure there is no X"); otherwise the first word of force.
fn deciding(forceful: &[(Tag, Range<usize>)]) -> Option<&(Tag, Range<usize>)> {
    let first = forceful.first()?;
    let negative = forceful
        .iter()
        .find(|(tag, _)| matches!(tag.force(), Some((Force::Forbid, _))));
    Some(
        negative
            .filter(|_| !matches!(first.0, Tag::May | Tag::Allowed))
            .unwrap_or(first),
    )
}

/// The first token that is not a courtesy such as "please" or "also".
fn first_content(tokens: &[Token], tags: &[(Tag, Range<usize>)]) -> Option<usize> {
    let lexicon = &rulesets().lexicon;
    let is_courtesy = |at: usize| {
        !lexicon.is_imperative(&tokens[at])
            && !["a", "an", "th", "all", "every", "each"].contains(&tokens[at].key.as_str())
            && tags.iter().any(|(tag, span)| {
                span.contains(&at)
                    && matches!(
                        tag,
                        Tag::Filler | Tag::Soften | Tag::Only | Tag::Conjunction
                    )
            })
    };
    (0..tokens.len()).find(|&at| !is_courtesy(at))
}

/// Gives a frame the force of its lead-in, unless its own wording says otherwise.
pub fn inherit(frame: &mut Frame, lead: Option<Lead>) {
    let Some(lead) = lead else { return };
    let lexicon = &rulesets().lexicon;
    let bare_order = frame.force == Force::Require
        && !frame.firm
        && frame.pivot == 0
        && frame.tokens.first().is_some_and(|first| {
            first.span.start == frame.span.start && lexicon.is_imperative(first)
        });
    frame.inherited = frame.force == Force::Neutral;
    match (lead.force, frame.force) {
        (_, Force::Neutral) => {
            (frame.force, frame.firm, frame.nominal) = (lead.force, lead.firm, !lead.completed)
        }
        (Force::Forbid | Force::Permit, _) if bare_order && lead.completed => {
            (frame.force, frame.firm) = (lead.force, lead.firm)
        }
        (Force::Require, Force::Require) | (Force::Forbid, Force::Forbid) => {
            frame.firm |= lead.firm && (bare_order || frame.force == Force::Forbid)
        }
        _ => {}
    }
}
