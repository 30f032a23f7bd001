//! The small path language in which tables point at parts of a syntax tree.
//!
//! A selector is paths joined by `,`; a path is steps joined by `/`. A step is any of these parts,
//! in this order:
//!
//! | part | means |
//! |---|---|
//! | `.` `^` `<` `>` `~` | itself, its parent, the named sibling before or after, any descendant. Without one: a child |
//! | `name:` | in this field. `:` alone means in none |
//! | `a\|b\|'c'` | of one of these kinds; a token is quoted. `_` is any named kind |
//! | `#1` `#-1` | at this position among its named siblings |
//! | `=(a\|b*\|*c)` | with one of these texts |
//! | `@doc` | directly below a doc comment |
//! | `[selector]` `[!selector]` | from which the selector finds something, or nothing |

use serde::Deserialize;
use tree_sitter::Language;

use super::syntax::{Id, Syntax};

/// Finds nothing unless a table gives it.
#[derive(Default, Deserialize)]
#[serde(from = "String")]
pub(super) struct Selector {
    source: String,
    pub paths: Vec<Vec<Step>>,
}

#[derive(Default)]
pub(super) struct Step {
    axis: Axis,
    field: Option<u16>,
    pub kinds: Vec<u16>,
    is_named: bool,
    position: Option<i32>,
    texts: Vec<String>,
    is_documented: bool,
    /// Each with whether it must find something.
    filters: Vec<(bool, Selector)>,
}

#[derive(Clone, Copy, Default)]
enum Axis {
    #[default]
    Child,
    Itself,
    Parent,
    Previous,
    Next,
    Descendant,
}

impl From<String> for Selector {
    fn from(source: String) -> Self {
        Selector {
            source,
            paths: Vec::new(),
        }
    }
}

impl Selector {
    /// Reads the source, and looks its kinds and fields up.
    pub fn compile(&mut self, grammar: &Language) -> Result<(), String> {
        if self.source.is_empty() {
            return Ok(());
        }
        let mut input = Input {
            rest: &self.source,
            grammar,
        };
        let paths = input.paths().and_then(|paths| match input.rest {
            "" => Ok(paths),
            rest => Err(format!("unexpected `{rest}`")),
        });
        self.paths = paths.map_err(|error| format!("{error} in `{}`", self.source))?;
        Ok(())
    }

    pub fn first(&self, syntax: &Syntax, from: Id) -> Option<Id> {
        let mut first = None;
        let mut take = |id| first.replace(id).is_none();
        self.paths
            .iter()
            .any(|path| walk(path, syntax, from, &mut take));
        first
    }

    pub fn each(&self, syntax: &Syntax, from: Id, mut visit: impl FnMut(Id)) {
        for path in &self.paths {
            walk(path, syntax, from, &mut |id| {
                visit(id);
                false
            });
        }
    }

    pub fn finds(&self, syntax: &Syntax, from: Id) -> bool {
        self.first(syntax, from).is_some()
    }
}

/// Whether `path`, as a line of parents and children, ends at `id`.
pub(super) fn ends_at(path: &[Step], syntax: &Syntax, id: Id) -> bool {
    let mut ancestors = std::iter::successors(Some(id), |&id| syntax.parent(id));
    path.iter()
        .rev()
        .all(|step| ancestors.next().is_some_and(|id| step.fits(syntax, id)))
}

/// Visits what `path` finds until `stop` says so, and returns whether it did.
fn walk(path: &[Step], syntax: &Syntax, from: Id, stop: &mut dyn FnMut(Id) -> bool) -> bool {
    let Some((step, rest)) = path.split_first() else {
        return stop(from);
    };
    let mut go_on = |id| step.fits(syntax, id) && walk(rest, syntax, id, stop);
    match step.axis {
        Axis::Child => syntax.children(from).any(go_on),
        Axis::Itself => go_on(from),
        Axis::Parent => syntax.parent(from).is_some_and(go_on),
        Axis::Previous => syntax.previous(from).is_some_and(go_on),
        Axis::Next => syntax.next(from).is_some_and(go_on),
        Axis::Descendant => (from + 1..syntax.after(from))
            .take(MOST_DESCENDANTS)
            .any(go_on),
    }
}

/// Keeps a search of descendants from being quadratic in constructs that nest.
const MOST_DESCENDANTS: usize = 1024;

impl Step {
    fn fits(&self, syntax: &Syntax, id: Id) -> bool {
        let item = &syntax.items[id];
        self.field.is_none_or(|field| field == item.field)
            && (self.kinds.is_empty() || self.kinds.contains(&item.kind))
            && (item.is_named || !self.is_named)
            && self
                .position
                .is_none_or(|position| is_at(syntax, id, position))
            && (self.texts.is_empty()
                || self
                    .texts
                    .iter()
                    .any(|text| is_like(text, syntax.source(id))))
            && (!self.is_documented
                || syntax
                    .documented
                    .binary_search(&syntax.span(id).start)
                    .is_ok())
            && self
                .filters
                .iter()
                .all(|(wanted, filter)| filter.finds(syntax, id) == *wanted)
    }
}

fn is_at(syntax: &Syntax, id: Id, position: i32) -> bool {
    let item = &syntax.items[id];
    let count = syntax
        .parent(id)
        .map_or(1, |parent| syntax.items[parent].named_children);
    let wanted = if position < 0 {
        count as i32 + position
    } else {
        position - 1
    };
    item.is_named && item.ordinal as i32 == wanted
}

/// A lone `*` is the operator.
fn is_like(pattern: &str, text: &str) -> bool {
    match pattern {
        "*" => text == pattern,
        _ => crate::wildcard::matches(pattern, text),
    }
}

struct Input<'a> {
    rest: &'a str,
    grammar: &'a Language,
}

impl<'a> Input<'a> {
    fn paths(&mut self) -> Result<Vec<Vec<Step>>, String> {
        self.list(",", |input| input.list("/", Input::step))
    }

    fn list<T>(
        &mut self,
        separator: &str,
        item: impl Fn(&mut Self) -> Result<T, String>,
    ) -> Result<Vec<T>, String> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn step(&mut self) -> Result<Step, String> {
        let axes = [
            (".", Axis::Itself),
            ("^", Axis::Parent),
            ("<", Axis::Previous),
            (">", Axis::Next),
            ("~", Axis::Descendant),
        ];
        let axis = axes
            .into_iter()
            .find(|(mark, _)| self.eat(mark))
            .map_or(Axis::Child, |(_, axis)| axis);
        let mut step = Step {
            axis,
            field: self.field()?,
            ..Step::default()
        };
        if self.peek_word() == "_" {
            step.is_named = self.eat("_");
        } else if !self.peek_word().is_empty() || self.rest.starts_with('\'') {
            step.kinds = self.list("|", Input::kind)?;
        }
        if self.eat("#") {
            let sign = if self.eat("-") { -1 } else { 1 };
            step.position = Some(
                sign * self
                    .word()
                    .parse::<i32>()
                    .map_err(|error| error.to_string())?,
            );
        }
        if self.eat("=(") {
            step.texts = self.until(')')?.split('|').map(str::to_owned).collect();
        }
        step.is_documented = self.eat("@doc");
        while self.eat("[") {
            let wanted = !self.eat("!");
            step.filters.push((
                wanted,
                Selector {
                    source: String::new(),
                    paths: self.paths()?,
                },
            ));
            if !self.eat("]") {
                return Err("unclosed `[`".into());
            }
        }
        Ok(step)
    }

    fn field(&mut self) -> Result<Option<u16>, String> {
        let name = self.peek_word();
        let Some(rest) = self.rest[name.len()..].strip_prefix(':') else {
            return Ok(None);
        };
        self.rest = rest;
        match self.grammar.field_id_for_name(name) {
            Some(id) => Ok(Some(id.get())),
            None if name.is_empty() => Ok(Some(0)),
            None => Err(format!("unknown field `{name}`")),
        }
    }

    fn kind(&mut self) -> Result<u16, String> {
        let is_token = self.eat("'");
        let name = if is_token {
            self.until('\'')?
        } else {
            self.word()
        };
        match self.grammar.id_for_node_kind(name, !is_token) {
            0 => Err(format!("unknown kind `{name}`")),
            id if !self.grammar.node_kind_is_visible(id) => Err(format!("hidden kind `{name}`")),
            id => Ok(id),
        }
    }

    fn peek_word(&self) -> &'a str {
        let is_part = |character: char| character.is_ascii_alphanumeric() || character == '_';
        &self.rest[..self.rest.len() - self.rest.trim_start_matches(is_part).len()]
    }

    fn word(&mut self) -> &'a str {
        let word = self.peek_word();
        self.rest = &self.rest[word.len()..];
        word
    }

    fn until(&mut self, closer: char) -> Result<&'a str, String> {
        let (inside, rest) = self
            .rest
            .split_once(closer)
            .ok_or_else(|| format!("missing `{closer}`"))?;
        self.rest = rest;
        Ok(inside)
    }

    fn eat(&mut self, mark: &str) -> bool {
        self.rest = self.rest.trim_start();
        let rest = self.rest.strip_prefix(mark);
        self.rest = rest.map_or(self.rest, str::trim_start);
        rest.is_some()
    }
}
