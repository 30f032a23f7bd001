//! Reads TOML tables a part at a time, with errors that name the line and the likely slip.

use std::ops::Range;

use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

use crate::diagnostic::{Diagnostic, LineIndex, nearest};

pub type Table<'a> = Spanned<DeTable<'a>>;
pub type Value<'a> = Spanned<DeValue<'a>>;

/// A piece of TOML: the config, or a fenced block of an instruction file.
pub struct Toml<'a> {
    pub file: &'a str,
    text: &'a str,
    lines_above: u32,
    lines: LineIndex,
}

impl<'a> Toml<'a> {
    pub fn new(file: &'a str, text: &'a str, lines_above: u32) -> Self {
        Self {
            file,
            text,
            lines_above,
            lines: LineIndex::new(text),
        }
    }

    pub fn root(&self) -> Result<Table<'a>, Diagnostic> {
        DeTable::parse(self.text).map_err(|error| {
            let escape = error.message().contains("escape");
            let hint = if escape {
                "; a text with a backslash goes in 'single quotes'"
            } else {
                ""
            };
            self.error(
                &error.span().unwrap_or(0..0),
                format!("not valid TOML: {}{hint}", error.message()),
            )
        })
    }

    pub fn line(&self, offset: usize) -> u32 {
        self.lines_above.saturating_add(self.lines.line(offset))
    }

    pub fn error(&self, span: &Range<usize>, message: String) -> Diagnostic {
        Diagnostic::error("config", self.file, Some(self.line(span.start)), message)
    }

    pub fn value<T: DeserializeOwned>(&self, value: Value<'_>) -> Result<T, Diagnostic> {
        let span = value.span();
        T::deserialize(ValueDeserializer::from(value))
            .map_err(|error| self.error(&error.span().unwrap_or(span), reworded(error.message())))
    }

    pub fn table<T: DeserializeOwned>(&self, table: Table<'_>) -> Result<T, Diagnostic> {
        self.value(Spanned::new(
            table.span(),
            DeValue::Table(table.into_inner()),
        ))
    }

    /// Removes a key from a table and reads its value.
    pub fn take<T: DeserializeOwned>(
        &self,
        table: &mut Table<'_>,
        key: &str,
    ) -> Result<Option<T>, Diagnostic> {
        table
            .get_mut()
            .remove(key)
            .map(|value| self.value(value))
            .transpose()
    }

    /// Removes a key that holds a text or a list of texts, and checks each.
    pub fn take_texts(
        &self,
        table: &mut Table<'_>,
        key: &str,
        validate: impl Fn(&str) -> Result<(), String>,
    ) -> Result<Vec<String>, Diagnostic> {
        let read = |item: Value<'_>| {
            let span = item.span();
            let text: String = self.value(item)?;
            validate(&text)
                .map(|()| text)
                .map_err(|message| self.error(&span, message))
        };
        take_list(table, key).into_iter().map(read).collect()
    }

    pub fn expect_table<'t>(&self, value: Value<'t>, name: &str) -> Result<Table<'t>, Diagnostic> {
        let span = value.span();
        match value.into_inner() {
            DeValue::Table(table) => Ok(Spanned::new(span, table)),
            other => Err(self.error(
                &span,
                format!("`{name}` must be a table; found: {}", other.type_str()),
            )),
        }
    }

    pub fn deny_unknown_keys(&self, table: &Table<'_>, known: &[&str]) -> Result<(), Diagnostic> {
        let unknown = table
            .get_ref()
            .keys()
            .filter(|key| !known.contains(&key.get_ref().as_ref()));
        match unknown.min_by_key(|key| key.span().start) {
            Some(key) => Err(self.error(&key.span(), unknown_word("key", key.get_ref(), known))),
            None => Ok(()),
        }
    }
}

/// Removes a key that holds one value or a list of them.
pub fn take_list<'a>(table: &mut Table<'a>, key: &str) -> Vec<Value<'a>> {
    let Some(value) = table.get_mut().remove(key) else {
        return Vec::new();
    };
    match value.get_ref() {
        DeValue::Array(items) => items.to_vec(),
        _ => vec![value],
    }
}

pub fn one_of(what: &str, word: &str, known: &[&str]) -> Result<(), String> {
    if known.contains(&word) {
        Ok(())
    } else {
        Err(unknown_word(what, word, known))
    }
}

pub fn unknown_word(what: &str, word: &str, known: &[&str]) -> String {
    match nearest(word, known.iter().copied()) {
        Some(meant) => format!("unknown {what} `{word}`; did you mean `{meant}`?"),
        None => format!(
            "unknown {what} `{word}`; expected one of: {}",
            known.join(", ")
        ),
    }
}

/// serde says "unknown field `a`, expected one of `b`, `c`", with no thought of which was meant.
fn reworded(message: &str) -> String {
    let what = match message.split(" `").next() {
        Some("unknown field") => "key",
        Some("unknown variant") => "value",
        _ => return message.to_owned(),
    };
    let quoted: Vec<_> = message.split('`').skip(1).step_by(2).collect();
    quoted.split_first().map_or_else(
        || message.to_owned(),
        |(word, known)| unknown_word(what, word, known),
    )
}
