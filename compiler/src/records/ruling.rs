//! Cuts a record down to what it decides: no context, no consequences, no option that was not taken.

use std::ops::Range;
use std::sync::LazyLock;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag};

use super::excerpt::Excerpt;
use super::wording::{Patterns, WORDING};
use crate::diagnostic::LineIndex;

/// That of a bold line or a label, which stands below any real heading.
const LABEL_LEVEL: u8 = 7;

static CHOSEN: LazyLock<Patterns> = LazyLock::new(|| {
    Patterns::of(r"^[*_]*(chosen|selected) (option|solution|alternative)[*_]*:[*_]*\s*")
});
static BECAUSE: LazyLock<Patterns> = LazyLock::new(|| Patterns::of(r"[,.]?\s+because\b"));
static LABEL: LazyLock<Patterns> =
    LazyLock::new(|| Patterns::of(r"^\*\*[^*\n]{1,60}(:\*\*|\*\*:|\*\*$)[ \t]*|^[a-z ]{1,30}:$"));

pub struct Ruling {
    /// The record with all else taken out.
    pub text: String,
    /// The title stays, as it may say what the rules are about, but it is no rule.
    pub title_line: Option<u32>,
    /// Where it names a chosen option.
    pub chosen_lines: Vec<u32>,
}

/// `None` if it has no part under one of `headings`.
pub fn of(text: &str, body_start: usize, headings: &Patterns) -> Option<Ruling> {
    let mut walk = Walk {
        text,
        headings,
        excerpt: Excerpt::none_of(text),
        open: Vec::new(),
        title: None,
        chosen: Vec::new(),
        has_ruling: false,
        skips_list: false,
    };
    let mut depth = 0;
    let events = Parser::new_ext(&text[body_start..], Options::ENABLE_TABLES).into_offset_iter();
    for (event, range) in events {
        let range = body_start + range.start..body_start + range.end;
        match event {
            Event::Start(tag) => {
                match tag {
                    _ if depth == 0 => walk.block(&tag, range),
                    Tag::Item => walk.item(range),
                    _ => {}
                }
                depth += 1;
            }
            Event::End(_) => depth -= 1,
            _ => {}
        }
    }
    let lines = LineIndex::new(text);
    walk.has_ruling.then(|| Ruling {
        text: walk.excerpt.text(),
        title_line: walk.title.map(|at| lines.line(at)),
        chosen_lines: walk.chosen.iter().map(|at| lines.line(*at)).collect(),
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Other,
    Ruling,
    Aside,
    /// Only its hand-written checks count.
    Enforcement,
}

struct Walk<'a> {
    text: &'a str,
    headings: &'a Patterns,
    excerpt: Excerpt<'a>,
    /// The headings above, each with its level.
    open: Vec<(u8, Part)>,
    title: Option<usize>,
    chosen: Vec<usize>,
    has_ruling: bool,
    /// The last paragraph led up to reasons or to options.
    skips_list: bool,
}

impl Walk<'_> {
    fn part(&self) -> Part {
        self.open.last().map_or(Part::Other, |&(_, part)| part)
    }

    fn block(&mut self, tag: &Tag<'_>, range: Range<usize>) {
        let source = self.text[range.clone()].trim_end();
        let follows_aside = std::mem::take(&mut self.skips_list);
        match tag {
            Tag::Heading { level, .. } => {
                let title = source.lines().next().unwrap_or_default();
                let is_title = self.open.is_empty() && self.title.is_none() && *level as u8 == 1;
                if is_title && !self.headings.is(title) {
                    self.title = Some(range.start);
                    self.excerpt.keep(range);
                } else if self.enter(*level as u8, title) == Part::Ruling {
                    self.excerpt.keep(range);
                }
            }
            Tag::Paragraph => self.paragraph(source, range),
            Tag::CodeBlock(CodeBlockKind::Fenced(info))
                if self.part() == Part::Enforcement && info.contains("holdto") =>
            {
                self.excerpt.keep(range);
            }
            _ if self.part() != Part::Ruling => {}
            Tag::List(_) | Tag::Table(_) | Tag::BlockQuote(_) if follows_aside => {}
            Tag::Table(_) if compares_options(source) => {}
            Tag::BlockQuote(_) if WORDING.prose.not_taken.find(source).is_some() => {}
            _ => self.excerpt.keep(range),
        }
    }

    fn enter(&mut self, level: u8, title: &str) -> Part {
        self.open.retain(|&(above, _)| above < level);
        let words = &WORDING.headings;
        let is_aside = words.aside.is(title) && !words.chosen.is(title);
        let part = match self.part() {
            Part::Aside => Part::Aside,
            _ if self.headings.is(title) && !is_aside => Part::Ruling,
            _ if words.enforcement.is(title) => Part::Enforcement,
            _ if is_aside => Part::Aside,
            outer => outer,
        };
        self.has_ruling |= part == Part::Ruling;
        self.open.push((level, part));
        part
    }

    fn paragraph(&mut self, source: &str, range: Range<usize>) {
        if let Some(label) = CHOSEN.find(source).filter(|_| self.part() == Part::Ruling) {
            return self.chosen_option(range.start + label.end..range.start + source.len());
        }
        let mut start = range.start;
        if let Some(label) = LABEL.find(source) {
            let title = &source[label.clone()];
            let is_all = label.end == source.len();
            let was_ruling = self.part() == Part::Ruling;
            // "**Why:** …" is an aside of one paragraph, after which the decision goes on.
            if was_ruling && !is_all && WORDING.headings.aside.is(title) {
                self.skips_list = true;
                return;
            }
            self.enter(LABEL_LEVEL, title);
            if self.headings.is(title) {
                start += label.end;
            }
        }
        if self.part() == Part::Ruling {
            self.excerpt.keep(start..range.end);
            if let Some(from) = not_taken_from(source) {
                self.excerpt.cut(range.start + from..range.end);
                self.skips_list = true;
            }
        }
    }

    /// Of `Chosen option: "X", because …`, just X.
    fn chosen_option(&mut self, rest: Range<usize>) {
        let source = &self.text[rest.clone()];
        self.chosen.push(rest.start);
        let reason = BECAUSE.find(source);
        self.skips_list = reason.is_some();
        let option = &source[..reason.map_or(source.len(), |it| it.start)];
        let quotes = ['"', '“', '”'];
        let inner = option.trim_end_matches('.').strip_prefix(quotes);
        let inner = inner.and_then(|it| Some((option.find(it)?, it.strip_suffix(quotes)?)));
        let (offset, kept) = inner.unwrap_or((0, option));
        self.excerpt
            .keep(rest.start + offset..rest.start + offset + kept.len());
    }

    /// A verdict on an item is one on all of it, and on the items below it.
    fn item(&mut self, range: Range<usize>) {
        let source = &self.text[range.clone()];
        let is_bullet = |line: &&str| {
            let mark = line.split_whitespace().next().unwrap_or_default();
            let mark = mark.trim_start_matches(|it: char| it.is_ascii_digit());
            matches!(mark, "-" | "*" | "+" | "." | ")")
        };
        let mut lines = source.lines();
        let first = lines.next().unwrap_or_default().trim_start();
        let first = first.split_once(' ').map_or("", |(_, rest)| rest);
        let rest = lines.clone().take_while(|it| !is_bullet(it));
        let own = std::iter::once(first)
            .chain(rest)
            .collect::<Vec<_>>()
            .join(" ");
        let label = own.split_once(':').map_or(own.as_str(), |(label, _)| label);
        let is_aside = label.split(' ').count() <= 3 && WORDING.headings.aside.is(label);
        let is_verdict = |line: &str| not_taken_from(line) == Some(0) && looks_back(line);
        if is_aside || not_taken_from(&own).is_some() || lines.filter(is_bullet).any(is_verdict) {
            self.excerpt.cut(range);
        }
    }
}

fn looks_back(sentence: &str) -> bool {
    WORDING.prose.looks_back.find(sentence).is_some()
}

/// Where a paragraph turns to an option that was not taken.
fn not_taken_from(paragraph: &str) -> Option<usize> {
    let flat = paragraph.replace('\n', " ");
    let mut start = 0;
    for sentence in flat.split_inclusive(". ") {
        let words = sentence.split_whitespace().collect::<Vec<_>>().join(" ");
        let prose: String = words.split('`').step_by(2).collect();
        if WORDING.prose.not_taken.find(&prose).is_some() {
            return Some(if looks_back(&prose) { 0 } else { start });
        }
        start += sentence.len();
    }
    None
}

fn compares_options(table: &str) -> bool {
    let header = table.lines().next().unwrap_or_default();
    header.split('|').any(|it| WORDING.prose.comparison.is(it))
        || table.split('|').any(|it| not_taken_from(it).is_some())
}
