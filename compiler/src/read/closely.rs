//! A second reading of a file, for `lint`: the words of each statement, and what it rules out.

use holdto_engine::ShellLine;
use holdto_engine::checkset::{Check, Rule, Source};

use super::sentence::Entry;
use super::{LONGEST_TITLE, Reader};
use crate::blocks::{self, Block, Kind};
use crate::context::Facts;
use crate::frames::{Force, Frame};
use crate::resolve::{Setting, resolve};
use crate::rulesets::{Rulesets, Tag, rulesets};
use crate::tokens::Token;
use crate::{Document, lower};

/// The most words that name one thing: "snake case functions".
const MOST_WORDS: usize = 3;

/// A statement, with more of how it was read than its account keeps.
pub struct Reading {
    pub source: Source,
    /// What the tokens are of. For a row of a table, the row said as a sentence.
    pub text: String,
    pub is_heading: bool,
    /// It is the first sentence of its paragraph or item.
    pub opens_block: bool,
    pub tokens: Vec<Token>,
    pub frames: Vec<Frame>,
    /// The headings and lead-ins above it, from the nearest.
    pub titles: Vec<String>,
    /// The last of them is the title of the whole file.
    pub is_under_sole_title: bool,
    /// The nearest title, if it is about something more special than "Style" or "Rules".
    pub special_topic: Option<String>,
    /// The languages that its file is about.
    pub languages: Vec<String>,
    /// The checks of the statement turned round: for "always call `a()`", the ban on `a()`.
    pub denied: Vec<Check>,
    /// The commands with arguments that it cites, if it asks for one to be run.
    pub shell_lines: Vec<ShellLine>,
}

pub fn closely(document: &Document) -> Vec<Reading> {
    let blocks = blocks::parse(&document.text, document.body_start);
    let reader = Reader {
        document,
        facts: Facts::of(document, &blocks),
        blocks,
    };
    let is_top = |block: &&Block| block.parent.is_none() && matches!(block.kind, Kind::Heading(_));
    let tops: Vec<_> = reader.blocks.iter().filter(is_top).collect();
    let has_sole_title = matches!(tops[..], [only] if only.kind == Kind::Heading(1));
    let mut last_block = None;
    let read = |entry: Entry| {
        let parent = |at: &usize| reader.blocks[*at].parent;
        let above = std::iter::successors(parent(&entry.block), parent);
        let denied = denied(&entry, &reader);
        let runs = denied.iter().any(|it| matches!(it.rule, Rule::Command(_)));
        let is_line = |it: &&Token| runs && it.is_code() && it.text.contains(' ');
        let lines = entry.tokens.iter().filter(is_line);
        Reading {
            denied,
            shell_lines: lines.map(|it| ShellLine::new(&it.text)).collect(),
            titles: above.map(|at| ending(&reader.blocks[at].text)).collect(),
            is_under_sole_title: has_sole_title,
            languages: reader.facts.languages(),
            special_topic: entry.context.special_topic,
            is_heading: matches!(reader.blocks[entry.block].kind, Kind::Heading(_)),
            opens_block: last_block.replace(entry.block) != Some(entry.block),
            text: entry.text,
            source: entry.source,
            tokens: entry.tokens,
            frames: entry.frames,
        }
    };
    let mut entries = reader.entries();
    reader.drop_caveats(&mut entries);
    entries.into_iter().map(read).collect()
}

/// A long paragraph introduces its list with its last words.
fn ending(title: &str) -> String {
    let start = title.len().saturating_sub(LONGEST_TITLE);
    title[title.ceil_char_boundary(start)..].to_owned()
}

/// The words that say what a clause is about: not its code, its places or its function words.
fn content_words(frame: &Frame) -> Vec<&Token> {
    let Rulesets {
        lexicon, places, ..
    } = rulesets();
    let tokens = &frame.tokens;
    let empty = lexicon.tags(tokens).into_iter().filter(|(tag, _)| {
        matches!(
            tag,
            Tag::Verb | Tag::Filler | Tag::Passive | Tag::Preposition
        )
    });
    let placed = places.phrases.scan(tokens).into_iter().map(|(_, at)| at);
    let hinted = lexicon.hints.scan(tokens).into_iter().map(|(_, at)| at);
    let empty = empty.map(|(_, at)| at);
    let known: Vec<_> = empty.chain(placed).chain(hinted).flatten().collect();
    let is_word = |(at, token): &(usize, &Token)| !known.contains(at) && !token.is_code();
    let words = tokens.iter().enumerate().filter(is_word);
    words.map(|it| it.1).collect()
}

/// Concepts pass over words that matter once the order is turned round: "store secrets in a vault".
fn is_named(id: &str, frame: &Frame) -> bool {
    let concept = rulesets().concepts.with_id(id).next();
    concept.is_none_or(|concept| {
        content_words(frame)
            .iter()
            .all(|it| concept.is_named_with(&it.key))
    })
}

/// A short order with nothing added.
fn is_bare(frame: &Frame) -> bool {
    let words = content_words(frame);
    let is_joint = |it: &&Token| it.is(",") || ["and", "or"].contains(&it.key.as_str());
    let is_one_thing =
        words.len() <= MOST_WORDS && !words.iter().any(|it| is_joint(it) || it.key == "to");
    matches!(frame.force, Force::Forbid | Force::Require)
        && frame.only.is_none()
        && frame.exceptions.is_empty()
        && frame.examples.is_empty()
        && frame.escape.is_none()
        && rulesets().lexicon.vague.scan(&frame.tokens).is_empty()
        && (is_one_thing || words.iter().all(is_joint))
}

/// Whatever "always use `a` for b" is for, a ban on `a` stands in its way. A place is no purpose.
fn without_purpose(frame: &Frame) -> Frame {
    let mut frame = frame.clone();
    if let Some(code) = frame.tokens.iter().position(Token::is_code)
        && let [joint, purpose @ ..] = &frame.tokens[code + 1..]
        && (frame.force == Force::Require && frame.firm && frame.pivot <= code)
        && ["for", "to"].contains(&joint.key.as_str())
        && purpose.len() <= MOST_WORDS
        && purpose
            .iter()
            .all(|it| it.kind == crate::tokens::Kind::Word)
        && rulesets().places.phrases.scan(purpose).is_empty()
    {
        frame.tokens.truncate(code + 1);
    }
    frame
}

fn denied(entry: &Entry, reader: &Reader<'_>) -> Vec<Check> {
    let stated: Vec<_> = entry.frames.iter().map(without_purpose).collect();
    let orders: Vec<_> = stated.iter().filter(|it| !it.is_label).collect();
    if matches!(reader.blocks[entry.block].kind, Kind::Heading(_))
        || entry.text.ends_with(':')
        || !orders.iter().all(|it| is_bare(it))
    {
        return Vec::new();
    }
    let turned = |frame: &Frame| Frame {
        force: match frame.force {
            Force::Forbid => Force::Require,
            Force::Require => Force::Forbid,
            other => other,
        },
        alternative: None,
        rejected: None,
        examples: Vec::new(),
        ..frame.clone()
    };
    let frames: Vec<_> = stated.iter().map(turned).collect();
    let resolution = resolve(Setting {
        facts: &reader.facts,
        context: &entry.context,
        frames: &frames,
        antecedent: None,
    });
    let origin = reader.origin(&entry.source);
    let rules = resolution.rules.iter().filter(|rule| {
        let (id, frame) = (&rule.draft.id, &frames[rule.frame]);
        // "Never use npm" does not deny the ban on yarn that "use npm" implies.
        id.starts_with("no-") == (frame.force == Force::Forbid)
            && (frame.force == Force::Forbid || orders.len() == 1)
            && is_named(id, frame)
            && rule.stop.is_none()
            && !frame.is_label
            && entry.rules.iter().all(|own| own.id != *id)
            && entry.stopped.iter().all(|own| own.id != *id)
    });
    rules
        .filter_map(|rule| lower::checks(rule, &rule.draft.variants, None, &origin).ok())
        .flatten()
        // To name a folder is not to demand files in it.
        .filter(|it| {
            !matches!(it.rule, Rule::FilePath(_) | Rule::Change(_)) || !it.id.starts_with("no-")
        })
        .collect()
}
