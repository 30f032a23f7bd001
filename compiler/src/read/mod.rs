//! Takes one instruction file through the stages, and accounts for each of its statements.

mod amend;
mod closely;
mod lead;
mod near_miss;
mod parallel;
mod proof;
mod sentence;

use std::collections::HashSet;

use holdto_engine::checkset::{Rule, Source};

use crate::blocks::{self, Block, Kind};
use crate::context::{Context, Facts};
use crate::lower::Origin;
use crate::tokens::{Token, tokenize};
use crate::{Document, Statement, Verdict};
pub use closely::{Reading, closely};
use sentence::Entry;

/// In bytes. Every statement has a copy of the titles above it.
const LONGEST_TITLE: usize = 1000;

/// What every statement of a file is read against.
struct Reader<'a> {
    document: &'a Document,
    blocks: Vec<Block>,
    facts: Facts,
}

pub fn statements(document: &Document) -> Vec<Statement> {
    let blocks = blocks::parse(&document.text, document.body_start);
    let reader = Reader {
        document,
        facts: Facts::of(document, &blocks),
        blocks,
    };
    let mut entries = reader.entries();
    amend::apply(&mut entries, &reader);
    reader.drop_caveats(&mut entries);
    proof::apply(&mut entries, &reader.blocks);
    entries
        .into_iter()
        .map(|entry| reader.statement(entry))
        .collect()
}

impl Reader<'_> {
    fn entries(&self) -> Vec<Entry> {
        let mut children = vec![Vec::new(); self.blocks.len()];
        for (index, block) in self.blocks.iter().enumerate() {
            block
                .parent
                .into_iter()
                .for_each(|parent| children[parent].push(index));
        }
        // Only the blocks with others under them have to be read in order.
        let mut inner = vec![Context::default(); self.blocks.len()];
        let read = |index: usize, inner: &[Context]| {
            let parent = self.blocks[index].parent;
            let context = parent.map(|it| inner[it].clone()).unwrap_or_default();
            let mut own = self.block_entries(index, &context);
            lead::gather(&mut own, index, &children[index], self);
            (own, context)
        };
        let (leaves, branches): (Vec<_>, Vec<_>) =
            (0..self.blocks.len()).partition(|&index| children[index].is_empty());
        let mut entries = Vec::new();
        for index in branches {
            let (mut own, context) = read(index, &inner);
            inner[index] = lead::context_under(&self.blocks[index], &own, &context, &self.facts);
            entries.append(&mut own);
        }
        entries.extend(parallel::flat_map(&leaves, |&index| read(index, &inner).0));
        entries.sort_by_key(|entry| entry.block);
        entries
    }

    fn block_entries(&self, index: usize, outer: &Context) -> Vec<Entry> {
        let block = &self.blocks[index];
        let mut context = Context {
            lead: outer.lead.filter(|_| block.kind != Kind::Paragraph),
            ..outer.clone()
        };
        let mut antecedent: Option<Token> = None;
        let mut entries: Vec<Entry> = Vec::new();
        let mut earlier_ids = HashSet::new();
        let heading = blocks::section_of(&self.blocks, index);
        let heading = heading.map_or("", |it| &self.blocks[it].text);
        let section = &heading[..heading.floor_char_boundary(LONGEST_TITLE)];
        for sentence in blocks::sentences(block) {
            let tokens = tokenize(&sentence.text);
            let text = if let Kind::Row(cells) = &block.kind {
                cells.clone()
            } else {
                sentence.text.clone()
            };
            let source = Source {
                file: self.document.path.clone(),
                line: sentence.line,
                end_line: sentence.end_line,
                section: section.to_owned(),
                text,
                record: None,
            };
            if entries.is_empty() {
                antecedent = opening_code(&tokens).cloned();
            }
            let mut entry = Entry::new(index, source, sentence.text, tokens, context.clone());
            entry.read(self, antecedent.as_ref());
            // "Never `env()` outside `config/`. Use `a`, not `env('A')`" shows the rule, and must not outreach it.
            let is_special_case = |id: &str| {
                let mut stems = id.match_indices('-').map(|(at, _)| &id[..at]);
                stems.any(|it| earlier_ids.contains(it))
            };
            entry.rules.retain(|rule| {
                !is_special_case(&rule.id)
                    || rule
                        .checks
                        .iter()
                        .all(|check| !matches!(check.rule, Rule::Grep(_)))
            });
            if matches!(block.kind, Kind::Heading(_))
                && entry.rules.is_empty()
                && !entry.gives_an_order()
                && self.has_code_below(index)
            {
                entry.read_as_order(self);
            }
            context = lead::context_after(&entry, &self.facts);
            earlier_ids.extend(entry.rules.iter().map(|rule| rule.id.clone()));
            entries.push(entry);
        }
        entries
    }

    /// A table row is one statement. Its caveats only amend it.
    fn drop_caveats(&self, entries: &mut Vec<Entry>) {
        entries.dedup_by(|later, kept| {
            later.block == kept.block && matches!(self.blocks[kept.block].kind, Kind::Row(_))
        });
    }

    fn has_code_below(&self, index: usize) -> bool {
        self.blocks[index..]
            .iter()
            .take(proof::REACH)
            .any(|block| matches!(block.kind, Kind::Code(_)))
    }

    fn origin<'a>(&'a self, source: &'a Source) -> Origin<'a> {
        Origin {
            document: self.document,
            facts: &self.facts,
            source,
        }
    }

    fn statement(&self, entry: Entry) -> Statement {
        let mut reading: Vec<_> = entry.frames.iter().map(|frame| frame.describe()).collect();
        reading.extend(
            entry
                .stopped
                .iter()
                .map(|stopped| format!("stopped by \"{}\": {}", stopped.stop.words, stopped.title)),
        );
        let verdict = if !entry.rules.is_empty() {
            let stopped = entry
                .stopped
                .iter()
                .filter(|stopped| entry.rules.iter().all(|rule| rule.id != stopped.id));
            let mut unchecked: Vec<_> = entry
                .unchecked
                .iter()
                .cloned()
                .chain(stopped.map(|stopped| stopped.title.clone()))
                .collect();
            unchecked.dedup();
            Verdict::Compiled {
                checks: entry
                    .rules
                    .iter()
                    .flat_map(|rule| rule.checks.iter().cloned())
                    .collect(),
                unchecked,
            }
        } else if let Some(near_miss) = near_miss::of(&entry, self) {
            Verdict::NearMiss(near_miss)
        } else if entry.gives_an_order()
            && !matches!(self.blocks[entry.block].kind, Kind::Heading(_))
        {
            Verdict::Convention
        } else {
            Verdict::NotARule
        };
        Statement {
            source: entry.source,
            verdict,
            reading,
        }
    }
}

/// The code that a sentence opens with, after one word or after "all files in" and the like.
fn opening_code(tokens: &[Token]) -> Option<&Token> {
    const OPENERS: &str = "the all any files everything anything code in under inside";
    let at = tokens.iter().position(Token::is_code)?;
    let opens = |token: &Token| crate::rulesets::lists(OPENERS, &token.key);
    // "Only `a` may…", "Use `a`" and "See `a`" name what is wanted.
    let is_wanted =
        at == 1 && ["only", "us", "prefer", "se", "see", "read"].contains(&tokens[0].key.as_str());
    (at < 2 && !is_wanted || tokens[..at].iter().all(opens)).then(|| &tokens[at])
}
