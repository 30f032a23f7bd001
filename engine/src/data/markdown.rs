//! Markdown as a tree: the keys of its front matter, and beside them a key for each section.
//!
//! A section is `#` and its heading in lower case; `#` alone is the whole body. It holds `text`,
//! `items`, `rows` and `paths`, those of the sections below it included.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use super::{Malformed, Node, Value, toml, yaml};

const QUOTES: [char; 7] = ['`', '"', '\'', '“', '”', '‘', '’'];

pub fn parse(text: &str) -> Result<Node, Malformed> {
    let (front, body_start) = front_matter(text);
    let mut fields = front?.children().to_vec();
    fields.extend(sections(text, body_start));
    Ok(Node::new(0..0, Value::Table(fields.into())))
}

/// YAML between `---` lines or TOML between `+++` lines, and the byte at which the body starts.
pub fn front_matter(text: &str) -> (Result<Node, Malformed>, usize) {
    let mut lines = lines(text, 0..text.len()).skip_while(|(_, line)| line.trim().is_empty());
    let opening = lines
        .next()
        .map(|(at, line)| (at + line.len(), line.trim()));
    let Some((start, mark @ ("---" | "+++"))) = opening else {
        return (Ok(Node::default()), 0);
    };
    let closes = |line: &str| line == mark || (mark, line) == ("---", "...");
    let Some((end, closing)) = lines.find(|(_, line)| closes(line.trim_end())) else {
        return (Ok(Node::default()), 0);
    };
    let root = match mark {
        "+++" => toml::parse(&(" ".repeat(start) + &text[start..end])),
        _ => yaml::parse(&text[start..end], start).map(|mut it| it.pop().unwrap_or_default()),
    };
    match root {
        // Prose between two horizontal rules.
        Ok(root) if matches!(root.value, Value::Scalar(_) | Value::List(_)) => {
            (Ok(Node::default()), 0)
        }
        root => (root, end + closing.len()),
    }
}

/// The whole body, and then each section of it.
pub fn sections(text: &str, body_start: usize) -> Vec<Node> {
    let mut walk = Walk {
        text,
        ..Walk::default()
    };
    let body = text.get(body_start..).unwrap_or_default();
    for (event, range) in Parser::new_ext(body, Options::ENABLE_TABLES).into_offset_iter() {
        walk.event(event, body_start + range.start..body_start + range.end);
    }
    let mut all = vec![walk.section("", body_start..body_start, text.len())];
    for (index, (level, title, span)) in walk.headings.iter().enumerate() {
        let mut later = walk.headings[index + 1..].iter();
        let next = later.find(|(other, ..)| other <= level);
        let end = next.map_or(text.len(), |(.., span)| span.start);
        all.push(walk.section(title, span.clone(), end));
    }
    all
}

#[derive(Default)]
struct Walk<'a> {
    text: &'a str,
    headings: Vec<(u8, String, Range<usize>)>,
    items: Vec<Node>,
    rows: Vec<Node>,
    paths: Vec<Node>,
    /// The plain text of the heading or the cell that is open.
    words: String,
    columns: Vec<String>,
    cells: Vec<Node>,
    open_items: usize,
    open_links: usize,
    in_yaml: bool,
}

impl Walk<'_> {
    fn event(&mut self, event: Event<'_>, span: Range<usize>) {
        match event {
            Event::Start(Tag::Heading { .. } | Tag::TableCell) => self.words.clear(),
            Event::Start(Tag::Item) => self.item(span),
            Event::Start(Tag::Link { dest_url, .. }) => {
                self.open_links += 1;
                self.path(&dest_url.replace("%20", " "), span);
            }
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
                self.in_yaml = matches!(&*info, "yaml" | "yml");
            }
            Event::Text(_) if self.in_yaml && self.open_items == 0 => self.in_fence(span),
            Event::Text(text) => self.words.push_str(&text),
            Event::Code(code) => {
                let code = code.split("::").next().unwrap_or_default();
                if self.open_links == 0 && looks_like_path(code) {
                    self.path(code, span.clone());
                }
                self.words.push_str(self.text[span].trim_matches('`'));
            }
            Event::InlineHtml(html) if html.starts_with("<br") => self.words.push(','),
            Event::End(tag) => self.end(tag, span),
            _ => {}
        }
    }

    fn end(&mut self, tag: TagEnd, span: Range<usize>) {
        match tag {
            TagEnd::Heading(level) => {
                let title = self
                    .words
                    .trim_matches(|it: char| !it.is_alphanumeric() && it != ')');
                self.headings
                    .push((level as u8, title.to_lowercase(), span));
            }
            TagEnd::Item => self.open_items -= 1,
            TagEnd::Link => self.open_links -= 1,
            TagEnd::CodeBlock => self.in_yaml = false,
            TagEnd::TableCell => {
                let written = &self.text[span.clone()];
                // Markdown takes the stars of `src/**/a/**` for emphasis.
                let has_glob = written.contains("/*") || written.contains("*/");
                let cell = match has_glob {
                    true => written.replace("<br>", ","),
                    false => self.words.clone(),
                };
                let start = span.end - written.trim_start().len();
                let span = start..start + written.trim().len();
                self.cells.push(listed(&cell, span));
            }
            TagEnd::TableHead => {
                let title = |it: Node| it.texts().collect::<Vec<_>>().join(", ").to_lowercase();
                self.columns = self.cells.drain(..).map(title).collect();
            }
            TagEnd::TableRow => {
                let named = |(cell, column): (Node, &String)| {
                    let span = cell.span.clone();
                    cell.under(column, span)
                };
                let cells = self.cells.drain(..).zip(&self.columns).map(named);
                let row = Node::new(span, Value::Table(cells.collect()));
                self.rows.push(row);
            }
            _ => {}
        }
    }

    fn item(&mut self, span: Range<usize>) {
        self.open_items += 1;
        let content = without_bullet(&self.text[span.clone()]);
        let start = span.end - content.len();
        let content = content.trim_end();
        let first = content.split([' ', '\t', '\r', '\n']).next();
        let first = first
            .and_then(|it| it.split("::").next())
            .unwrap_or_default();
        let first = first.trim_end_matches([',', ':', ';']);
        if looks_like_path(first) {
            self.path(first, start..start + first.len());
        }
        if self.open_items == 1 {
            let span = start..start + content.len();
            let fields = fields(self.text, span.clone());
            self.items.push(match fields.is_empty() {
                true => Node::scalar(span, content),
                false => Node::new(span, Value::Table(fields.into())),
            });
        }
    }

    /// A fenced YAML list counts as items. Other fenced YAML is an example of something.
    fn in_fence(&mut self, span: Range<usize>) {
        self.in_yaml = false;
        let is_content = |(_, line): &(usize, &str)| !line.trim_start().starts_with(['`', '~']);
        let content = lines(self.text, span.start..self.text.len()).take_while(is_content);
        let end = content.last().map_or(span.start, |(at, it)| at + it.len());
        let yaml = &self.text[span.start..end];
        // With no anchor, many fences cannot add up to what one file's aliases may not.
        let mut words = yaml.split([' ', '\t', '\n', '[', '{', ',']);
        let has_anchor = words.any(|it| it.starts_with('&') && it.len() > 1);
        if !has_anchor && let Ok(roots) = yaml::parse(yaml, span.start) {
            let lists = roots.iter().filter(|it| matches!(it.value, Value::List(_)));
            self.items.extend(lists.flat_map(Node::children).cloned());
        }
    }

    fn path(&mut self, target: &str, span: Range<usize>) {
        let path = target.split(['#', '?']).next().unwrap_or_default();
        let is_remote = path.contains(':') || path.starts_with("//");
        if !path.is_empty() && !is_remote {
            self.paths.push(Node::scalar(span, path));
        }
    }

    fn section(&self, title: &str, heading: Range<usize>, end: usize) -> Node {
        let span = heading.end.min(end)..end;
        let list = |name: &str, all: &[Node]| {
            let before = |offset: usize| all.partition_point(|it| it.span.start < offset);
            let own = all.get(before(span.start)..before(end)).unwrap_or_default();
            Node::new(span.clone(), Value::List(own.into())).under(name, heading.clone())
        };
        let text = Node::scalar(span.clone(), &self.text[span.clone()]);
        let parts = [
            text.under("text", heading.clone()),
            list("items", &self.items),
            list("rows", &self.rows),
            list("paths", &self.paths),
        ];
        Node::new(span, Value::Section(parts.into())).under(&format!("#{title}"), heading)
    }
}

/// Each line of a part of a text, with its end and the byte at which it starts.
fn lines(text: &str, part: Range<usize>) -> impl Iterator<Item = (usize, &str)> {
    let lines = text[part.clone()].split_inclusive('\n');
    lines.scan(part.start, |at, line| {
        *at += line.len();
        Some((*at - line.len(), line))
    })
}

fn without_bullet(line: &str) -> &str {
    let line = line.trim_start();
    let is_number = |it: &str| it.trim_start_matches(|c: char| c.is_ascii_digit()).len() == 1;
    match line.split_once([' ', '\t']) {
        Some(("-" | "*" | "+", rest)) => rest.trim_start(),
        Some((mark, rest)) if mark.ends_with(['.', ')']) && is_number(mark) => rest.trim_start(),
        _ => line,
    }
}

/// An item of `key: value` lines. It is no YAML: `paths: *.ts` and `owner: @team` must work.
fn fields(text: &str, item: Range<usize>) -> Vec<Node> {
    let mut found: Vec<(Node, Vec<Node>)> = Vec::new();
    for (at, line) in lines(text, item) {
        let content = without_bullet(line);
        let has_bullet = content.len() < line.trim_start().len();
        let start = at + line.len() - content.len();
        let content = content.trim_end();
        let end = start + content.len();
        match (field(content), found.last_mut()) {
            (Some((name, value)), _) => {
                let span = end - value.len()..end;
                let node = match value.strip_prefix('[').and_then(|it| it.strip_suffix(']')) {
                    Some(items) => listed(items, span),
                    None => Node::scalar(span, unquoted(value)),
                };
                let key = start..start + name.len();
                let name = name.trim_matches('*').to_lowercase();
                found.push((node.under(&name, key), Vec::new()));
            }
            (None, Some((_, more))) if has_bullet => {
                more.push(Node::scalar(start..end, unquoted(content)));
            }
            (None, Some((node, _))) if node.is_blank() => {
                node.value = Value::Scalar(unquoted(content).into());
            }
            (None, Some(_)) => {}
            (None, None) => break,
        }
    }
    let whole = |(mut node, items): (Node, Vec<Node>)| {
        if node.is_blank() && !items.is_empty() {
            node.value = Value::List(items.into());
        }
        node
    };
    found.into_iter().map(whole).collect()
}

fn field(line: &str) -> Option<(&str, &str)> {
    let (name, rest) = line.split_once(':')?;
    let rest = rest.strip_prefix("**").unwrap_or(rest);
    let word = name.trim_matches('*');
    let is_key = word.starts_with(char::is_alphabetic)
        && word
            .chars()
            .all(|it| it.is_alphanumeric() || "_-".contains(it));
    (is_key && (rest.is_empty() || rest.starts_with([' ', '\t']))).then(|| (name, rest.trim()))
}

fn unquoted(value: &str) -> &str {
    let value = value.split(" # ").next().unwrap_or_default().trim();
    let inner = value
        .strip_prefix(QUOTES)
        .and_then(|it| it.strip_suffix(QUOTES));
    inner.filter(|it| !it.contains(QUOTES)).unwrap_or(value)
}

/// One value, or several with commas between them. A lone dash is how a cell is left empty.
fn listed(text: &str, span: Range<usize>) -> Node {
    let mut braces = 0_usize;
    let divides = |letter: char| {
        braces = (braces + usize::from(letter == '{')).saturating_sub(usize::from(letter == '}'));
        braces == 0 && matches!(letter, ',' | ';')
    };
    let parts = text.split(divides).map(unquoted);
    let parts = parts.filter(|it| !matches!(*it, "" | "-" | "–" | "—"));
    let mut items: Vec<_> = parts.map(|it| Node::scalar(span.clone(), it)).collect();
    match items.len() {
        0 | 1 => items.pop().unwrap_or(Node::new(span, Value::Null)),
        _ => Node::new(span, Value::List(items.into())),
    }
}

/// `a/b.md`, `a/b/`, `a/*` and `b.md`, but not `and/or`, `n/a` or `f.g()`.
fn looks_like_path(word: &str) -> bool {
    let is_plain = |it: char| it.is_alphanumeric() || "/.-_*{},#".contains(it);
    let name = word.rsplit('/').next().unwrap_or_default();
    let has_folder = word.contains('/') && word.contains(char::is_alphabetic);
    let is_file = name.trim_end_matches('.').contains('.') || name.contains('*') || name.is_empty();
    word.chars().all(is_plain) && (has_folder && is_file || name.ends_with(".md"))
}
