//! What a heading, a lead-in or an earlier sentence passes on to the statements after it.

use holdto_engine::checkset;

use super::Reader;
use super::sentence::{Entry, MOST_TOKENS, Rule};
use crate::blocks::{self, Block, Kind};
use crate::context::{Context, Facts, is_general, narrow};
use crate::frames::{Force, Frame, Lead};
use crate::resolve::{Cause, Setting, Stop, lead_bounds};
use crate::rulesets::{Tag, lists, rulesets};
use crate::shape;
use crate::tokens::{self, Token, quote, tokenize};

/// A lead-in with no more tokens than this is a title.
const LONGEST_TITLE: usize = 7;
const LONGEST_LIST: usize = 24;

/// The context of the next sentence in the same block.
pub fn context_after(entry: &Entry, facts: &Facts) -> Context {
    let mut context = match label(entry) {
        Some(label) => entry.context.under_title(&label, facts),
        None => entry.context.after_sentence(&entry.tokens),
    };
    if entry.rules.is_empty() {
        context.narrowed_by = context.narrowed_by.or(situation(&entry.tokens));
    }
    // "When you work in `docs/`, do this. Prefer that" is all about `docs/`.
    let names_files = |frame: &&Frame| {
        let is_path = |token: &Token| token.is_code() && shape::is_surely_path(&token.text);
        frame.adjuncts.iter().any(|words| {
            words
                .first()
                .is_some_and(|first| first.key == "when" && first.span.start < frame.span.start)
                && words.iter().any(is_path)
        })
    };
    if let Some(frame) = entry
        .frames
        .first()
        .filter(names_files)
        .filter(|_| entry.rules.is_empty() && !entry.text.ends_with(':'))
    {
        restrict(&mut context, frame, entry, false, facts);
    }
    Context {
        lead: None,
        ..context
    }
}

/// The words that open the statement as its title: "**Errors**: …", "**Errors.** …".
fn label(entry: &Entry) -> Option<Vec<Token>> {
    let first = entry
        .frames
        .first()
        .filter(|first| first.force == Force::Neutral && first.tokens.len() <= LONGEST_TITLE)?;
    (first.is_label || entry.frames.len() == 1 && first.tokens.len() <= 3).then(|| first.as_title())
}

fn situation(tokens: &[Token]) -> Option<String> {
    rulesets()
        .lexicon
        .situations
        .scan(tokens)
        .first()
        .map(|(_, span)| quote(&tokens[span.clone()]))
}

/// The context of the blocks under `block`, whose statements are `entries`.
pub fn context_under(block: &Block, entries: &[Entry], outer: &Context, facts: &Facts) -> Context {
    let Some(last) = entries.last() else {
        return outer.clone();
    };
    let words: Vec<_> = last
        .tokens
        .iter()
        .filter(|token| !token.is(":"))
        .cloned()
        .collect();
    let is_heading = matches!(block.kind, Kind::Heading(_));
    let bans = last
        .frames
        .iter()
        .any(|frame| frame.force == Force::Forbid && !frame.inherited);
    let is_title = !bans
        && (is_heading
            || words.len() <= LONGEST_TITLE
                && last
                    .frames
                    .iter()
                    .all(|frame| frame.force == Force::Neutral));
    let mut context = if is_title {
        last.context.under_title(&words, facts)
    } else {
        Context {
            topic: words.iter().take(MOST_TOKENS).cloned().collect(),
            ..context_after(last, facts)
        }
    };
    if block.kind == Kind::Heading(1) {
        context.special_topic = None;
        // "# AGENTS.md" names this file, and no subject of its rules.
        context.topic.retain(|token| !token.text.ends_with(".md"));
    }
    if block.kind == Kind::Heading(1) && block.parent.is_none() && words.len() > 3 {
        // A file's title describes the project.
        context.narrowed_by = None;
    }
    context.descriptive |= is_title
        && block.kind != Kind::Heading(1)
        && rulesets().lexicon.no_rules.longest_at(&words, 0).is_some();
    let leading = entries
        .iter()
        .rev()
        .flat_map(|entry| entry.frames.iter().rev())
        .find(|frame| leads(frame, last));
    let only_places = is_title && context.places != outer.places && words.len() <= 2;
    // Right under "Forbidden commands", "These lose work:" introduces the same commands.
    let points_on = block.parent.is_some_and(|it| it + 1 == last.block)
        && outer.lead.is_some_and(|it| it.force == Force::Forbid)
        && entries.len() == 1
        && words.first().is_some_and(|first| first.key == "thes");
    context.lead = leading
        .and_then(Frame::as_lead)
        .or(verdict_lead(&words))
        .or(banning_title(&words).filter(|_| is_heading))
        .or(outer.lead.filter(|_| only_places || points_on));
    let is_mixed = last
        .frames
        .iter()
        .any(|frame| frame.tokens.iter().any(|token| token.key == "do"))
        && words
            .iter()
            .any(|token| token.key == "and" || token.is("&") || token.is("/") || token.key == "vs");
    context.lead = context.lead.filter(|_| !is_mixed);
    if let Some(frame) = leading
        .or(last.frames.last())
        .filter(|_| !is_heading || bans)
    {
        restrict(&mut context, frame, last, leading.is_some(), facts);
    }
    context
}

/// The last frame may lead; an earlier one only if it points forward: "These are banned. See:".
fn leads(frame: &Frame, last: &Entry) -> bool {
    let is_last = last
        .frames
        .last()
        .is_some_and(|own| std::ptr::eq(own, frame));
    let points = frame.passive
        && frame
            .tokens
            .first()
            .is_some_and(|first| first.key == "thes");
    !frame.inherited && frame.as_lead().is_some() && (is_last || points)
}

/// "Forbidden git commands" lists what is forbidden, whatever sort of thing it is.
fn banning_title(title: &[Token]) -> Option<Lead> {
    let tags = rulesets().lexicon.tags(title);
    let only_bans = matches!(&tags[..], [(Tag::Forbidden, words)] if words.start == 0);
    (only_bans && title.len() <= 3).then_some(Lead {
        force: Force::Forbid,
        firm: true,
        completed: false,
    })
}

/// "Anti-patterns", "Bad", "✅ Good".
fn verdict_lead(title: &[Token]) -> Option<Lead> {
    let lexicon = &rulesets().lexicon;
    let found = lexicon.verdicts.scan(title);
    let (&good, span) = found
        .first()
        .filter(|(good, _)| found.iter().all(|(other, _)| other == good))?
        .clone();
    let tags = lexicon.tags(title);
    let is_plain = |(at, token): (usize, &Token)| {
        span.contains(&at)
            || token.kind == tokens::Kind::Punctuation
            || lists(&lexicon.title_words, &token.key)
            || tags.iter().any(|(_, words)| words.contains(&at))
    };
    // "Before" labels old code, but over a list it names occasions.
    let is_time = title[span.start].key == "befor";
    (!good && !is_time && title.iter().enumerate().all(is_plain)).then_some(Lead {
        force: Force::Forbid,
        firm: false,
        completed: false,
    })
}

/// A lead-in's own scope and conditions hold for its list.
fn restrict(context: &mut Context, frame: &Frame, entry: &Entry, leads: bool, facts: &Facts) {
    let setting = Setting {
        facts,
        context: &entry.context,
        frames: &entry.frames,
        antecedent: None,
    };
    let (places, stop) = lead_bounds(frame, setting);
    let opens = rulesets()
        .lexicon
        .tag_at(&entry.tokens, 0)
        .map(|(tag, _)| tag);
    let is_fronted = matches!(opens, Some(Tag::Preposition | Tag::Condition));
    if leads || is_fronted {
        let new: Vec<_> = places
            .into_iter()
            .filter(|place| {
                context
                    .places
                    .iter()
                    .all(|known| known.paths != place.paths || known.paths.is_empty())
            })
            .collect();
        context.commit |= new.iter().any(|place| place.commit);
        context.places = narrow(&context.places, &new);
    }
    let introduces = entry.text.ends_with(':');
    let narrows = |cause: Cause| {
        is_fronted
            || leads && !(frame.passive && cause == Cause::Unknown)
            || introduces && cause == Cause::Condition
    };
    // "Things to never do" names no things.
    let is_news = |stop: &Stop| !is_general(&tokenize(&stop.words)) || stop.cause != Cause::Unknown;
    if let Some(stop) = stop.filter(|stop| narrows(stop.cause) && is_news(stop)) {
        context.narrowed_by.get_or_insert(stop.words);
    }
    context.narrowed_by = context.narrowed_by.take().or(situation(&entry.tokens));
}

/// Reads a lead-in together with its list or its code, as in "Types:" and one type on each line.
pub fn gather(entries: &mut [Entry], index: usize, children: &[usize], reader: &Reader<'_>) {
    let Some(lead) = entries.last_mut() else {
        return;
    };
    let fence = reader
        .blocks
        .get(index + 1)
        .filter(|next| matches!(next.kind, Kind::Code(_)));
    let items: Vec<_> = children
        .iter()
        .map(|&child| &reader.blocks[child])
        .take_while(|child| matches!(child.kind, Kind::Item | Kind::Row(_)))
        .collect();
    let (parts, last): (Vec<String>, _) = match (fence, items.last()) {
        (Some(fence), _) => (
            fence_lines(fence, lead)
                .map(|line| format!("`` {line} ``"))
                .collect(),
            fence,
        ),
        (None, Some(last)) if (2..=LONGEST_LIST).contains(&items.len()) => {
            (items.iter().map(|item| opening(item)).collect(), *last)
        }
        _ => return,
    };
    let text = format!(
        "{} {}",
        lead.text.trim_end_matches([':', '.']),
        parts.join(", ")
    );
    let mut source = lead.source.clone();
    source.end_line = if fence.is_some() {
        last.lines.first()
    } else {
        last.lines.last()
    }
    .map_or(source.end_line, |&(_, line)| line);
    let mut joined = Entry::new(
        index,
        source,
        text.clone(),
        tokenize(&text),
        Context {
            gathered: true,
            ..lead.context.clone()
        },
    );
    joined.read(reader, None);
    let bans_commands = |rule: &Rule| {
        fence.is_some()
            && lists_commands(lead)
            && rule
                .checks
                .iter()
                .all(|check| matches!(check.rule, checkset::Rule::Command(_)))
    };
    // The items of a list of bans are statements of their own, unless they are paths under a verb.
    let protects = |rule: &Rule| {
        rule.checks
            .iter()
            .all(|check| matches!(check.rule, checkset::Rule::Change(_)))
    };
    let gathers = |rule: &Rule| {
        rule.gathers
            && (fence.is_some()
                || !rule.id.starts_with("no-")
                || protects(rule) && lead.gives_an_order())
    };
    let is_new = |rule: &Rule| lead.rules.iter().all(|own| own.id != rule.id);
    joined
        .rules
        .retain(|rule| is_new(rule) && (gathers(rule) || bans_commands(rule)));
    if !joined.rules.is_empty() {
        lead.rules.append(&mut joined.rules);
        lead.source = joined.source;
        let checks = lead
            .rules
            .iter_mut()
            .flat_map(|rule| rule.checks.iter_mut().chain(&mut rule.other_reading));
        checks.for_each(|check| check.sources = vec![lead.source.clone()]);
    }
}

fn lists_commands(lead: &Entry) -> bool {
    let about_commands = |token: &Token| token.key == "run" || token.key == "command";
    lead.frames.last().is_some_and(|frame| {
        frame
            .as_lead()
            .is_some_and(|lead| lead.force == Force::Forbid)
            && frame.tokens.iter().any(about_commands)
    })
}

/// Under "Never run:", each line is a command; any other fence is known by its first line.
fn fence_lines<'a>(fence: &'a Block, lead: &Entry) -> impl Iterator<Item = &'a str> {
    let bans_commands = lists_commands(lead);
    let lines = fence
        .text
        .lines()
        .take(if bans_commands { LONGEST_LIST } else { 1 });
    // A comment may turn to what to run instead.
    let lines =
        lines.take_while(move |line| !bans_commands || !line.starts_with('#') && !line.is_empty());
    lines.map(move |line| {
        if bans_commands {
            line.split(" #").next().unwrap_or(line)
        } else {
            line
        }
    })
}

/// An item up to where its explanation starts.
fn opening(item: &Block) -> String {
    let text = blocks::sentences(item)
        .into_iter()
        .next()
        .map(|sentence| sentence.text)
        .unwrap_or_default();
    let tokens = tokenize(&text);
    let explains = |token: &&Token| {
        token.kind == tokens::Kind::Punctuation
            && [":", "—", "(", "→", ";"].contains(&token.text.as_str())
    };
    // "Feature: `feat/…`" is known by its code.
    if let Some([_, code]) = tokens
        .array_windows()
        .find(|[mark, _]| explains(&mark))
        .filter(|[mark, code]| {
            code.is_literal()
                && mark.is(":")
                && !tokens[0].is_code()
                && tokens[0].text.starts_with(char::is_uppercase)
                && code.text.contains('/')
        })
    {
        return text[code.span.clone()].to_owned();
    }
    let end = tokens
        .iter()
        .find(explains)
        .map_or(text.len(), |token| token.span.start);
    text[..end].trim_end_matches(['.', ' ']).to_owned()
}
