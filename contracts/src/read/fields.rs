//! One value of one type, or an error that says what is there instead.

use serde_json::Value;

use super::{Problem, Reader};
use crate::yaml::{Entry, Kind, Node};

impl Reader<'_> {
    pub(super) fn error<T>(&mut self, line: u32, message: String) -> Option<T> {
        self.report(true, line, message);
        None
    }

    pub(super) fn report(&mut self, is_error: bool, line: u32, message: String) {
        let place = Some((self.file.clone(), line));
        self.problems.push(Problem {
            is_error,
            place,
            message,
        });
    }

    fn mistyped<T>(&mut self, node: &Node, line: u32, name: &str, kind: &str) -> Option<T> {
        self.error(
            line,
            format!("{name} must be {kind}, but is {}", node.description()),
        )
    }

    pub(super) fn must_be<T>(&mut self, entry: &Entry, kind: &str) -> Option<T> {
        self.mistyped(&entry.value, entry.line, &format!("`{}`", entry.key), kind)
    }

    pub(super) fn map<'n>(&mut self, entry: &'n Entry) -> Option<&'n [Entry]> {
        match &entry.value.kind {
            Kind::Map(entries) => Some(entries),
            _ => self.must_be(entry, "a map"),
        }
    }

    /// Demands a map, and warns of the keys in it that are not known.
    pub(super) fn map_with(&mut self, node: &Node, name: &str, known: &[&str]) -> Option<()> {
        let Kind::Map(entries) = &node.kind else {
            let kind = format!("a map, with keys such as `{}`", known.first()?);
            return self.mistyped(node, node.line, name, &kind);
        };
        for Entry { key, line, .. } in entries.iter().filter(|it| !known.contains(&&*it.key)) {
            if key == "expect" {
                let message = format!(
                    "`expect` would pass unchecked in {name}; put it in a step, beside `http`, `exec` or `sql`"
                );
                self.report(true, *line, message);
            } else {
                let hint = hint(key, known);
                self.report(
                    false,
                    *line,
                    format!("`{key}` is unknown in {name}, and is ignored; {hint}"),
                );
            }
        }
        Some(())
    }

    pub(super) fn required<'n>(&mut self, node: &'n Node, key: &str) -> Option<&'n Entry> {
        node.get(key)
            .or_else(|| self.error(node.line, format!("`{key}` is missing here; add it")))
    }

    pub(super) fn list<'n>(&mut self, entry: &'n Entry) -> Option<&'n [Node]> {
        match &entry.value.kind {
            Kind::List(items) => Some(items),
            _ => self.must_be(entry, "a list"),
        }
    }

    pub(super) fn filled_list<'n>(&mut self, node: &'n Node, key: &str) -> Option<&'n [Node]> {
        let entry = self.required(node, key)?;
        match self.list(entry)? {
            [] => self.error(
                entry.line,
                format!("`{key}` is empty; give it at least one"),
            ),
            items => Some(items),
        }
    }

    pub(super) fn string(&mut self, node: &Node, line: u32, name: &str) -> Option<String> {
        match node.scalar() {
            Some(Value::String(text)) => Some(text.clone()),
            Some(Value::Number(_) | Value::Bool(_)) => {
                self.mistyped(node, line, name, "a string, in quotes")
            }
            _ => self.mistyped(node, line, name, "a string"),
        }
    }

    /// A string with its variables left in, as reports show it.
    pub(super) fn written(&mut self, entry: &Entry) -> Option<String> {
        self.string(&entry.value, entry.line, &format!("`{}`", entry.key))
    }

    /// A string with its variables expanded.
    pub(super) fn text(&mut self, entry: &Entry) -> Option<String> {
        let written = self.written(entry)?;
        self.expanded(&written, &entry.value)
    }

    /// The same, for what cannot be blank or hold a NUL: a command or a query.
    pub(super) fn code(&mut self, entry: &Entry) -> Option<String> {
        let (text, key) = (self.text(entry)?, &entry.key);
        if text.trim().is_empty() {
            return self.error(entry.line, format!("`{key}` is blank; fill it in"));
        }
        if text.contains('\0') {
            return self.error(
                entry.line,
                format!("`{key}` has a NUL character; remove it"),
            );
        }
        Some(text)
    }

    fn expanded(&mut self, text: &str, node: &Node) -> Option<String> {
        let unset = match self.environment.expand(text) {
            Ok(text) => return Some(text),
            Err(unset) => unset,
        };
        for name in unset
            .iter()
            .filter(|_| self.is_selected)
            .collect::<Vec<_>>()
        {
            let message = format!(
                "the variable {name} is not set; set it, or for one of the shell's own write `${name}`"
            );
            self.report(true, node.line, message);
        }
        None
    }

    pub(super) fn whole<T: TryFrom<i64>>(&mut self, entry: &Entry, kind: &str) -> Option<T> {
        let number = entry.value.scalar().and_then(Value::as_f64);
        let number = number.filter(|it| it.fract() == 0.0);
        let number = number.and_then(|it| T::try_from(it as i64).ok());
        number.or_else(|| self.must_be(entry, kind))
    }

    pub(super) fn count(&mut self, entry: &Entry) -> Option<u32> {
        self.whole(entry, "a whole number, from 0 to 4294967295")
    }

    /// Any value, with the variables in its strings expanded.
    pub(super) fn json(&mut self, node: &Node) -> Option<Value> {
        // Each is collected twice, so that one fault does not hide the next.
        match &node.kind {
            Kind::Scalar(Value::String(text)) => self.expanded(text, node).map(Value::String),
            Kind::Scalar(value) => Some(value.clone()),
            Kind::List(items) => {
                let items: Vec<_> = items.iter().map(|it| self.json(it)).collect();
                items.into_iter().collect()
            }
            Kind::Map(entries) => {
                let field = |it: &Entry| Some((it.key.clone(), self.json(&it.value)?));
                let fields: Vec<_> = entries.iter().map(field).collect();
                fields.into_iter().collect()
            }
        }
    }

    /// The entries of a map that may be absent, less those that `read` finds fault with.
    pub(super) fn pairs<T>(
        &mut self,
        entry: Option<&Entry>,
        read: impl Fn(&mut Self, &Entry) -> Option<T>,
    ) -> Vec<T> {
        let entries = entry.and_then(|it| self.map(it)).unwrap_or_default();
        entries.iter().filter_map(|it| read(self, it)).collect()
    }
}

pub fn nearest<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> Option<String> {
    let scored = known.map(|it| (strsim::damerau_levenshtein(word, it), it));
    let (distance, nearest) = scored.min()?;
    (distance <= 1 + word.len() / 4).then(|| format!("did you mean `{nearest}`?"))
}

pub fn hint(key: &str, known: &[&str]) -> String {
    nearest(key, known.iter().copied())
        .unwrap_or_else(|| format!("the keys are `{}`", known.join("`, `")))
}
