//! Walks the Markdown and flattens it to blocks.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use super::typography::{self, without_bullet};
use super::{Block, Kind, table};
use crate::rulesets::Column;

/// An XML tag such as `<commit_rules>` is a heading, and its closing tag a rule that ends it.
const TAG_LEVEL: u8 = 6;
const BOLD_LINE_LEVEL: u8 = 7;

/// The blocks of `text` from byte `start` on.
pub fn parse(text: &str, start: usize) -> Vec<Block> {
    let source = without_tags(text, start);
    let mut walk = Walk {
        source: &source,
        newlines: source.match_indices('\n').map(|(at, _)| at).collect(),
        ..Walk::default()
    };
    for (event, range) in Parser::new_ext(
        &source,
        Options::ENABLE_TABLES | Options::ENABLE_TASKLISTS | Options::ENABLE_STRIKETHROUGH,
    )
    .into_offset_iter()
    {
        walk.event(event, range);
    }
    walk.blocks
}

/// Empties the front matter, lines that are one XML tag (Markdown would take the list after them
/// for HTML), and the prose of `<example>` elements. Every line keeps its number.
fn without_tags(text: &str, start: usize) -> String {
    let (front, body) = text.split_at_checked(start).unwrap_or(("", text));
    let mut out = "\n".repeat(front.matches('\n').count());
    let (mut fenced, mut in_example) = (false, false);
    for line in typography::plain(body).split_inclusive('\n') {
        let unwrapped = without_wrapping_tag(line).filter(|_| !fenced);
        let line = unwrapped.as_deref().unwrap_or(line);
        let trimmed = line.trim();
        let is_fence = trimmed.starts_with("```") || trimmed.starts_with("~~~");
        fenced ^= is_fence;
        let tag = trimmed.strip_prefix('<').filter(|tag| {
            !fenced
                && tag
                    .split_once('>')
                    .is_some_and(|(_, after)| after.is_empty())
                && tag.starts_with(|c: char| c == '/' || c.is_alphabetic())
        });
        if let Some(tag) = tag.filter(|tag| tag.contains("example")) {
            in_example = !tag.contains('/');
        }
        let title = tag.map(|tag| tag.trim_end_matches('>')).filter(|name| {
            name.contains('_')
                && name
                    .chars()
                    .all(|c| c.is_ascii_lowercase() || "_/".contains(c))
        });
        if let Some(name) = title.filter(|name| !name.contains("example")) {
            out.push_str(&if name.starts_with('/') {
                "***\n".to_owned()
            } else {
                format!("###### {}\n", name.replace('_', " "))
            });
        } else if tag.is_some() || (in_example && !fenced && !is_fence) {
            out.push('\n');
        } else {
            out.push_str(line);
        }
    }
    out
}

/// The line less `<a>` and `</a>`, if it is one such element.
fn without_wrapping_tag(line: &str) -> Option<String> {
    let (name, rest) = line.trim().strip_prefix('<')?.split_once('>')?;
    let inner = rest
        .strip_suffix('>')?
        .strip_suffix(name)?
        .strip_suffix("</")?;
    Some(if name.contains("example") || name == "summary" {
        "\n".to_owned()
    } else {
        format!("{inner}\n")
    })
}

#[derive(Default)]
struct Walk<'a> {
    source: &'a str,
    newlines: Vec<usize>,
    blocks: Vec<Block>,
    text: String,
    lines: Vec<(usize, u32)>,
    headings: Vec<(u8, usize)>,
    /// For each open list item, its first block.
    items: Vec<Option<usize>>,
    /// Those of them that have one.
    filled_items: Vec<usize>,
    /// For each open list or table, what introduces it.
    leads: Vec<Option<usize>>,
    cells: Vec<String>,
    columns: Vec<Option<Column>>,
    /// Struck-out text is withdrawn, and an image's description is no rule.
    hidden: usize,
    code: Option<Kind>,
}

impl Walk<'_> {
    fn event(&mut self, event: Event<'_>, range: Range<usize>) {
        match event {
            Event::Start(tag) => self.start(tag, range),
            Event::End(tag) => self.end(tag, range),
            Event::Text(text) => self.push(&text, range.start),
            Event::Code(code) if code.contains('`') => {
                self.push(&format!("`` {code} ``"), range.start)
            }
            Event::Code(code) => self.push(&format!("`{code}`"), range.start),
            Event::InlineHtml(html) if html.starts_with("<br") => self.text.push(' '),
            Event::InlineHtml(html) if !html.starts_with("<!--") => self.push(&html, range.start),
            Event::Rule => self.headings.retain(|&(level, _)| level < TAG_LEVEL),
            Event::SoftBreak | Event::HardBreak => self.text.push('\n'),
            _ => {}
        }
    }

    fn start(&mut self, tag: Tag<'_>, range: Range<usize>) {
        match tag {
            Tag::Emphasis | Tag::Strong => self.literal_emphasis(matches!(tag, Tag::Strong), range),
            Tag::Strikethrough | Tag::Image { .. } => self.hidden += 1,
            Tag::List(_) | Tag::Table(_) => {
                self.flush_prose();
                self.leads.push(self.lead());
            }
            Tag::Item => self.items.push(None),
            Tag::CodeBlock(kind) => {
                self.flush_prose();
                self.code = match kind {
                    CodeBlockKind::Fenced(info) => Some(Kind::Code(info.to_string())),
                    CodeBlockKind::Indented => None,
                };
            }
            Tag::Heading { .. } | Tag::Paragraph => self.flush_prose(),
            _ => {}
        }
    }

    fn end(&mut self, tag: TagEnd, range: Range<usize>) {
        match tag {
            TagEnd::Emphasis | TagEnd::Strong => {
                self.literal_emphasis(tag == TagEnd::Strong, range)
            }
            TagEnd::Strikethrough | TagEnd::Image => self.hidden = self.hidden.saturating_sub(1),
            TagEnd::Heading(level) => self.heading(level as u8),
            TagEnd::Paragraph
                if self.items.is_empty() && is_bold_line(&self.source[range.clone()]) =>
            {
                self.heading(BOLD_LINE_LEVEL)
            }
            TagEnd::Paragraph => self.flush_prose(),
            TagEnd::Item => {
                self.flush_prose();
                if self.items.pop().flatten().is_some() {
                    self.filled_items.pop();
                }
            }
            TagEnd::List(_) | TagEnd::Table => drop(self.leads.pop()),
            TagEnd::CodeBlock => match self.code.take() {
                Some(kind) => drop(self.flush(kind, self.enclosing())),
                None => self.indented_list(),
            },
            TagEnd::TableCell => self.cells.push(std::mem::take(&mut self.text)),
            TagEnd::TableHead => {
                self.columns = self.cells.drain(..).map(|it| table::column(&it)).collect();
                self.lines.clear();
            }
            TagEnd::TableRow => {
                let cells = std::mem::take(&mut self.cells);
                let sentence = table::sentence(&self.columns, &cells);
                self.text = super::caveats::after(&sentence, &self.columns, &cells);
                self.lines.truncate(1);
                self.flush(
                    Kind::Row(cells.join(" | ")),
                    self.leads.last().copied().flatten(),
                );
            }
            _ => {}
        }
    }

    fn push(&mut self, text: &str, source_offset: usize) {
        if self.hidden == 0 {
            let line = self
                .newlines
                .partition_point(|&newline| newline < source_offset)
                + 1;
            self.lines.push((self.text.len(), line as u32));
            self.text.push_str(text);
        }
    }

    /// Keeps the marks of `__init__` and `src/**/a/**`, which Markdown takes for emphasis.
    fn literal_emphasis(&mut self, strong: bool, range: Range<usize>) {
        let (before, span, after) = (
            &self.source[..range.start],
            &self.source[range.clone()],
            &self.source[range.end..],
        );
        let dunder =
            span.starts_with("__") && span.chars().all(|c| c == '_' || c.is_ascii_lowercase());
        let extension = after
            .strip_prefix('.')
            .is_some_and(|rest| rest.starts_with(char::is_alphanumeric));
        if dunder || extension || span.trim_matches('*').starts_with('/') && before.ends_with('/') {
            let marks = span
                .get(..1 + usize::from(strong))
                .unwrap_or_default()
                .to_owned();
            self.push(&marks, range.start);
        }
    }

    fn heading(&mut self, level: u8) {
        self.headings.retain(|&(above, _)| above < level);
        let parent = self.headings.last().map(|&(_, index)| index);
        if let Some(index) = self.flush(Kind::Heading(level), parent) {
            self.headings.push((level, index));
        }
    }

    fn enclosing(&self) -> Option<usize> {
        (self.filled_items.last().copied()).or(self.headings.last().map(|&(_, index)| index))
    }

    /// A paragraph introduces the list after it if it ends in a colon, or is a bare title.
    fn lead(&self) -> Option<usize> {
        let introduces = |block: &Block| {
            let last_line = block.text.lines().last().unwrap_or_default();
            block.kind == Kind::Paragraph
                && (last_line.ends_with(':')
                    || !last_line.ends_with('.') && last_line.split(' ').count() <= 6)
        };
        match self.blocks.last() {
            Some(block) if introduces(block) && block.parent == self.enclosing() => {
                Some(self.blocks.len() - 1)
            }
            _ => self.enclosing(),
        }
    }

    fn flush_prose(&mut self) {
        if self.items.last() == Some(&None) {
            let index = self.flush(Kind::Item, self.leads.last().copied().flatten());
            if let Some(item) = self.items.last_mut() {
                *item = index;
                self.filled_items.extend(index);
            }
        } else {
            self.flush(Kind::Paragraph, self.enclosing());
        }
    }

    /// Plain-text rule files often indent their lists, which makes them code in Markdown.
    fn indented_list(&mut self) {
        let first_line = self.lines.first().map_or(1, |&(_, line)| line);
        let text = std::mem::take(&mut self.text);
        let lines: Vec<_> = text.lines().map(str::trim).collect();
        let parent = self.lead();
        for (index, line) in lines.iter().enumerate() {
            let wrapped = lines
                .get(index + 1)
                .is_some_and(|next| !next.is_empty() && without_bullet(next).is_none());
            if let Some(item) = without_bullet(line).filter(|_| !wrapped) {
                (self.text, self.lines) = (item.to_owned(), vec![(0, first_line + index as u32)]);
                self.flush(Kind::Item, parent);
            }
        }
        self.lines.clear();
    }

    fn flush(&mut self, kind: Kind, parent: Option<usize>) -> Option<usize> {
        let (mut text, lines) = (
            std::mem::take(&mut self.text),
            std::mem::take(&mut self.lines),
        );
        text.truncate(text.trim_end().len());
        if text.is_empty() {
            return None;
        }
        self.blocks.push(Block {
            kind,
            text,
            lines,
            parent,
        });
        Some(self.blocks.len() - 1)
    }
}

/// A title in bold, rather than a bold sentence.
fn is_bold_line(paragraph: &str) -> bool {
    let inner = paragraph
        .trim()
        .trim_end_matches(':')
        .strip_prefix("**")
        .and_then(|rest| rest.strip_suffix("**"));
    inner.is_some_and(|inner| {
        !inner.contains(['*', '\n'])
            && !inner.ends_with(['.', '!'])
            && inner.split(' ').count() <= 6
    })
}
