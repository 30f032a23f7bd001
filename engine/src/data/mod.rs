//! TOML, YAML, JSON and Markdown as one tree of keys and values, each with its place.

mod json;
mod markdown;
mod select;
mod toml;
mod yaml;

use std::ops::Range;
use std::sync::Arc;

pub use markdown::{front_matter, sections};
pub use select::KeyPath;
pub(crate) use select::Selected;

/// Data that people write is not nested deeper.
const DEEPEST: usize = 64;

/// A value, under its key if it has one. Clones share their content, as YAML's aliases do.
#[derive(Clone, Debug, Default)]
pub struct Node {
    pub key: Option<Key>,
    pub span: Range<usize>,
    pub value: Value,
}

#[derive(Clone, Debug)]
pub struct Key {
    pub name: Arc<str>,
    pub span: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub enum Value {
    #[default]
    Null,
    /// Numbers, dates and truth values are kept as they are written.
    Scalar(Arc<str>),
    List(Arc<[Node]>),
    Table(Arc<[Node]>),
    /// A part of a Markdown file. No plain `*` takes it for a key of the front matter.
    Section(Arc<[Node]>),
}

/// Why a text is not data, and at which byte.
#[derive(Debug)]
pub struct Malformed {
    pub offset: usize,
    pub reason: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Toml,
    Yaml,
    Json,
    Markdown,
}

impl Format {
    pub fn of(path: &str) -> Option<Self> {
        let (_, extension) = path.rsplit_once('.')?;
        Some(match extension.to_ascii_lowercase().as_str() {
            "toml" => Self::Toml,
            "yaml" | "yml" | "cff" => Self::Yaml,
            "json" | "jsonc" => Self::Json,
            "md" | "mdc" | "mdx" | "markdown" | "qmd" | "rmd" => Self::Markdown,
            _ => return None,
        })
    }

    /// One root for each document of the text.
    pub fn parse(self, text: &str) -> Result<Vec<Node>, Malformed> {
        match self {
            Self::Toml => toml::parse(text).map(|root| vec![root]),
            Self::Yaml => yaml::parse(text, 0),
            Self::Json => json::parse(text).map(|root| vec![root]),
            Self::Markdown => markdown::parse(text).map(|root| vec![root]),
        }
    }
}

impl Node {
    fn new(span: Range<usize>, value: Value) -> Self {
        let key = None;
        Self { key, span, value }
    }

    fn scalar(span: Range<usize>, text: &str) -> Self {
        Self::new(span, Value::Scalar(text.into()))
    }

    fn under(mut self, name: &str, span: Range<usize>) -> Self {
        let name = name.into();
        self.key = Some(Key { name, span });
        self
    }

    pub fn name(&self) -> Option<&str> {
        self.key.as_ref().map(|key| &*key.name)
    }

    pub fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Scalar(text) => Some(text),
            _ => None,
        }
    }

    pub fn children(&self) -> &[Node] {
        match &self.value {
            Value::List(nodes) | Value::Table(nodes) | Value::Section(nodes) => nodes,
            Value::Null | Value::Scalar(_) => &[],
        }
    }

    pub fn get(&self, name: &str) -> Option<&Node> {
        self.children().iter().find(|it| it.name() == Some(name))
    }

    /// Its text, or those of its items.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        let items = match &self.value {
            Value::List(items) => &**items,
            _ => std::slice::from_ref(self),
        };
        items.iter().filter_map(Node::text)
    }

    fn is_blank(&self) -> bool {
        matches!(self.value, Value::Null) || self.text().is_some_and(|it| it.trim().is_empty())
    }
}

impl Malformed {
    fn invalid(format: &str, offset: usize, cause: impl std::fmt::Display) -> Self {
        let reason = format!("not valid {format}: {cause}");
        Self { offset, reason }
    }

    fn too_deep(offset: usize) -> Self {
        let reason = format!("nested more than {DEEPEST} levels deep");
        Self { offset, reason }
    }
}

/// The date that a text starts with, if it is one of the calendar and written `YYYY-MM-DD`.
pub fn date(text: &str) -> Option<&str> {
    let (date, rest) = text.trim().split_at_checked(10)?;
    let number = |part: Range<usize>| {
        let digits = date.get(part)?;
        let is_plain = digits.bytes().all(|it| it.is_ascii_digit());
        digits.parse::<u32>().ok().filter(|_| is_plain)
    };
    let (year, month, day) = (number(0..4)?, number(5..7)?, number(8..10)?);
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let days = match month {
        2 => 28 + u32::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => return None,
    };
    let has_dashes = date.as_bytes()[4] == b'-' && date.as_bytes()[7] == b'-';
    let ends = !rest.starts_with(|it: char| it.is_ascii_digit());
    (has_dashes && ends && (1..=days).contains(&day)).then_some(date)
}
