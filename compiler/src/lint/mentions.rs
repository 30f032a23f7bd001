//! Where an instruction file names a path or a command as something that is there.

use std::collections::HashSet;

use holdto_engine::Skipped;
use pulldown_cmark::{Event, LinkType, Parser, Tag};

use super::Fault;
use super::data::data;
use super::paths::Index;
use super::scripts::Scripts;
use crate::blocks::{self, Block, Kind};
use crate::diagnostic::LineIndex;
use crate::tokens::{self, Token, tokenize};
use crate::{Document, shape};

/// A longer piece of code is no path and no simple command.
const LONGEST: usize = 300;
/// In bytes. Each mention is searched for in all the lines of its sentence.
const LONGEST_PASSAGE: usize = 20_000;

/// Whether a name has a word that shows it to be made up: `my-feature`, `FooTest`.
pub(super) fn is_made_up(name: &str) -> bool {
    shape::words(name)
        .iter()
        .any(|word| data().mentions.made_up.has(word))
}

fn has_excuse(tokens: &[Token]) -> bool {
    let found = data().mentions.excuses.0.scan(tokens);
    found.iter().any(|(_, at)| !tokens[at.start].is_code())
}

pub(super) fn dead(
    document: &Document,
    index: &Index<'_>,
    scripts: &Scripts<'_>,
    skipped: &mut Vec<Skipped>,
) -> Vec<Fault> {
    let blocks = blocks::parse(&document.text, document.body_start);
    let reader = Reader {
        document,
        index,
        scripts,
        lines: document.text.lines().collect(),
    };
    // The title of the whole file says nothing of any one path.
    let mut is_excused = vec![false; blocks.len()];
    let (mut faults, mut excused) = (Vec::new(), HashSet::new());
    let mut too_long = None;
    for (at, block) in blocks.iter().enumerate() {
        let inherited = block.parent.is_some_and(|parent| is_excused[parent]);
        let before = at
            .checked_sub(1)
            .filter(|it| blocks[*it].kind == Kind::Paragraph);
        if let Kind::Code(info) = &block.kind {
            let is_shell = data().mentions.shells.contains(&info.to_lowercase());
            if is_shell && !inherited && !before.is_some_and(|it| is_excused[it]) {
                faults.extend(reader.fence(block));
            }
            continue;
        }
        is_excused[at] = inherited;
        for sentence in blocks::sentences(block) {
            let text = match &block.kind {
                Kind::Row(cells) => cells,
                _ => &sentence.text,
            };
            let tokens = tokenize(text);
            is_excused[at] |= block.kind != Kind::Heading(1) && has_excuse(&tokens);
            let lines = (sentence.line, sentence.end_line);
            if is_excused[at] {
                excused.extend(tokens.into_iter().filter(Token::is_code).map(|it| it.text));
            } else if reader.lines(lines).map(|it| it.1.len()).sum::<usize>() > LONGEST_PASSAGE {
                too_long = too_long.or(tokens.iter().any(Token::is_code).then_some(sentence.line));
            } else {
                faults.extend(tokens.iter().flat_map(|it| reader.token(it, lines)));
            }
        }
    }
    skipped.extend(too_long.map(|line| Skipped {
        file: Some(document.path.clone()),
        reason: format!(
            "line {line}: paths and commands are not looked up in a line or a sentence of over {LONGEST_PASSAGE} bytes"
        ),
    }));
    // A file that one sentence has the agent create is no less there for the next.
    faults.retain(|it| !excused.contains(&it.found));
    faults.sort_by(|a, b| (a.line, &a.found).cmp(&(b.line, &b.found)));
    faults.dedup_by(|a, b| (a.line, &a.found) == (b.line, &b.found));
    faults
}

struct Reader<'a> {
    document: &'a Document,
    index: &'a Index<'a>,
    scripts: &'a Scripts<'a>,
    lines: Vec<&'a str>,
}

impl Reader<'_> {
    fn lines(&self, (first, last): (u32, u32)) -> impl Iterator<Item = (u32, &str)> {
        (first..=last).zip(self.lines.iter().skip(first as usize - 1).copied())
    }

    fn line_with(&self, text: &str, lines: (u32, u32)) -> Option<(u32, &str)> {
        self.lines(lines).find(|(_, line)| line.contains(text))
    }

    fn token(&self, token: &Token, lines: (u32, u32)) -> Vec<Fault> {
        let code = token.text.trim();
        if !matches!(token.kind, tokens::Kind::Code | tokens::Kind::BareCode)
            || code.len() > LONGEST
        {
            return Vec::new();
        }
        let Some((line, text)) = self.line_with(code, lines) else {
            return Vec::new();
        };
        // The text of a link may be any short form of its target.
        if [format!("{code}`]("), format!("{code}](")]
            .iter()
            .any(|it| text.contains(it))
        {
            Vec::new()
        } else if code.contains(' ') {
            self.command(code, line)
        } else if token.kind == tokens::Kind::BareCode && code.starts_with('@') {
            Vec::from_iter(self.index.broken_import(&code[1..], self.document, line))
        } else {
            Vec::from_iter(self.index.dead(code, self.document, line))
        }
    }

    fn fence(&self, block: &Block) -> Vec<Fault> {
        let first = block.lines.first().map_or(1, |it| it.1);
        let mut faults = Vec::new();
        let mut is_excused = false;
        for (offset, text) in (0..).zip(block.text.lines()) {
            let (code, comment) = text.split_once('#').unwrap_or((text, ""));
            let code = code.trim();
            let says_so = has_excuse(&tokenize(comment));
            // A comment on a line of its own speaks for the lines below it.
            if code.is_empty() {
                is_excused = says_so || is_excused && !comment.is_empty();
            } else if self.leaves_the_project(code) {
                break;
            } else if !is_excused && !says_so && code.len() <= LONGEST {
                let near = (first + offset, first + offset + 1);
                if let Some((line, _)) = self.line_with(code, near) {
                    faults.extend(self.command(code, line));
                }
            }
        }
        faults
    }

    fn leaves_the_project(&self, line: &str) -> bool {
        simple_commands(line).any(|words| match words[..] {
            ["cd", folder, ..] => !self.index.has_folder(folder),
            ["docker" | "ssh" | "mkdir", ..] => true,
            _ => false,
        })
    }

    fn command(&self, text: &str, line: u32) -> Vec<Fault> {
        if self.leaves_the_project(text) {
            return Vec::new();
        }
        let fault = |words: Vec<&str>| {
            let file = match words[..] {
                [program, file, ..] if data().mentions.interpreters.has(program) => Some(file),
                [file, ..] if file.starts_with("./") => Some(file),
                _ => None,
            };
            match file {
                Some(file) => self.index.dead(file, self.document, line),
                None => self.scripts.dead(&words, self.document, line),
            }
        };
        simple_commands(text).filter_map(fault).collect()
    }
}

/// The words of each command of a line, up to its first quotation, less the variables that it sets.
fn simple_commands(line: &str) -> impl Iterator<Item = Vec<&str>> {
    let line = line.trim_start_matches("$ ");
    let unquoted = line.split(['"', '\'']).next().unwrap_or_default();
    unquoted.split(['&', ';']).map(|command| {
        let words = command.split_whitespace();
        words.skip_while(|word| word.contains('=')).collect()
    })
}

pub(super) fn dead_links(document: &Document, index: &Index<'_>) -> Vec<Fault> {
    let body = document.text.get(document.body_start..).unwrap_or_default();
    let lines = LineIndex::new(&document.text);
    let fault = |(event, range): (Event<'_>, std::ops::Range<usize>)| match event {
        Event::Start(Tag::Link {
            link_type: LinkType::Inline | LinkType::Reference,
            dest_url,
            ..
        }) => index.dead_link(
            &dest_url,
            document,
            lines.line(document.body_start + range.start),
        ),
        _ => None,
    };
    Parser::new(body)
        .into_offset_iter()
        .filter_map(fault)
        .collect()
}
