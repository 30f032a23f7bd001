//! Applies a table to a syntax tree, in one pass.

use std::collections::BTreeMap;
use std::ops::Range;

use compact_str::CompactString;

use super::syntax::{Id, Syntax};
use super::table::{Rule, Table, Visibility};
use crate::checkset::{Field, Flag, Role};
use crate::tree::builder::{Builder, shares};
use crate::tree::{Flags, infer, names};

/// How a part of the syntax is read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    /// As its parent reads its children.
    Inherit,
    Value,
    Type,
    Skip,
}

pub(super) struct Reader<'a> {
    pub syntax: &'a Syntax<'a>,
    pub table: &'a Table,
    pub out: Builder,
    /// For an item yet to be read, its own mode. For one that has been, that of its children.
    pub modes: Vec<Mode>,
    /// The flags of the section that is open among each item's children.
    sections: BTreeMap<Id, Flags>,
}

pub(super) fn read(syntax: &Syntax, table: &Table) -> Builder {
    let modes = vec![Mode::Inherit; syntax.items.len()];
    let mut reader = Reader {
        syntax,
        table,
        out: Builder::default(),
        sections: BTreeMap::new(),
        modes,
    };
    let mut id = 0;
    while id < syntax.items.len() {
        id = if reader.item(id) {
            id + 1
        } else {
            syntax.after(id)
        };
    }
    reader
        .out
        .file_flags
        .set_if(Flag::Documented, table.file_documented.finds(syntax, 0));
    reader.out
}

impl Reader<'_> {
    /// Returns whether the item's children are to be read.
    fn item(&mut self, id: Id) -> bool {
        let (syntax, table) = (self.syntax, self.table);
        if self.modes[id] == Mode::Inherit {
            self.modes[id] = syntax
                .parent(id)
                .map_or(Mode::Value, |parent| self.modes[parent]);
        }
        let mode = self.modes[id];
        if mode == Mode::Skip {
            return false;
        }
        for rule in table.wrappers(syntax, id, mode == Mode::Type) {
            self.apply(rule, id);
        }
        if let Some(rule) = table.rule(syntax, id, self.modes[id] == Mode::Type) {
            match rule.role {
                Some(Role::Type) => self.modes[id] = Mode::Type,
                Some(_) => self.modes[id] = Mode::Value,
                None => {}
            }
            self.apply(rule, id);
        }
        self.modes[id] != Mode::Skip
    }

    fn apply(&mut self, rule: &Rule, id: Id) {
        let syntax = self.syntax;
        let flags = self.flags(rule, id);
        match rule.role {
            Some(role @ (Role::Call | Role::New | Role::Macro | Role::Member)) => {
                self.access(role, rule, id).with(flags).field = rule.field;
            }
            Some(role) if rule.names.finds(syntax, id) => self.each_name(role, rule, id, flags),
            Some(role) => self.construct(role, rule, id, flags),
            None if rule.starts_section => {
                _ = self.sections.insert(syntax.parent(id).unwrap_or(0), flags)
            }
            None if flags != Flags::default() => self.out.mark(flags, syntax.span(id)),
            None => {}
        }
        for (&field, parts) in &rule.fields {
            let holds_type = matches!(
                field,
                Field::Annotation | Field::ReturnType | Field::Base | Field::Bound
            );
            parts.each(syntax, id, |part| {
                self.out.place(field, syntax.span(part));
                if holds_type {
                    self.modes[part] = Mode::Type;
                }
            });
        }
        rule.types
            .each(syntax, id, |part| self.modes[part] = Mode::Type);
        rule.skip
            .each(syntax, id, |part| self.modes[part] = Mode::Skip);
    }

    fn flags(&self, rule: &Rule, id: Id) -> Flags {
        let is_declared = rule
            .role
            .is_some_and(|role| infer::is_declaration(role) || role == Role::Parameter);
        let modifiers = is_declared
            .then_some(&self.table.modifiers)
            .into_iter()
            .flatten();
        let found = modifiers
            .chain(&rule.flags)
            .filter(|(_, selector)| selector.finds(self.syntax, id));
        let mut flags: Flags = found
            .map(|(&flag, _)| flag)
            .chain(rule.is.iter().copied())
            .collect();
        if is_declared && rule.role != Some(Role::Parameter) {
            let outermost = rule.from.first(self.syntax, id).unwrap_or(id);
            let section = self
                .syntax
                .parent(outermost)
                .and_then(|parent| self.sections.get(&parent));
            flags.add(section.copied().unwrap_or_default());
        }
        flags
    }

    pub fn extent(&self, rule: &Rule, id: Id) -> Range<usize> {
        let syntax = self.syntax;
        let start = syntax.span(rule.from.first(syntax, id).unwrap_or(id)).start;
        let end = syntax.span(rule.to.first(syntax, id).unwrap_or(id)).end;
        start
            ..start
                + syntax
                    .text
                    .get(start..end)
                    .unwrap_or_default()
                    .trim_end()
                    .len()
    }

    fn construct(&mut self, role: Role, rule: &Rule, id: Id, flags: Flags) {
        use Role::{Boolean, Null, Number, Reference, Regex, String, Type};
        let names_itself = matches!(
            role,
            String | Number | Boolean | Null | Regex | Reference | Type
        );
        let name = rule
            .name
            .first(self.syntax, id)
            .or((names_itself && rule.called.is_none()).then_some(id));
        let name = name.map(|name| {
            if declares_name(role) {
                self.innermost(name)
            } else {
                name
            }
        });
        self.add(role, rule, id, self.extent(rule, id), name, flags);
    }

    fn each_name(&mut self, role: Role, rule: &Rule, id: Id, mut flags: Flags) {
        let syntax = self.syntax;
        let mut bound = Vec::new();
        rule.names
            .each(syntax, id, |name| bound.push(self.innermost(name)));
        bound.sort_unstable();
        bound.dedup();
        let annotation = rule.fields.get(&Field::Annotation);
        flags.set_if(
            Flag::Typed,
            annotation.is_some_and(|annotation| annotation.finds(syntax, id)),
        );
        let spans: Vec<_> = bound.iter().map(|&name| syntax.span(name)).collect();
        for (span, name) in shares(self.extent(rule, id), &spans, syntax.text).zip(bound) {
            self.add(role, rule, id, span, Some(name), flags);
        }
    }

    fn add(
        &mut self,
        role: Role,
        rule: &Rule,
        id: Id,
        span: Range<usize>,
        part: Option<Id>,
        mut flags: Flags,
    ) {
        let mut name = match part {
            Some(part) => self.spelled(role, part),
            None => rule.called.as_deref().unwrap_or_default().into(),
        };
        let is_declared = declares_name(role);
        if infer::is_declaration(role) && role != Role::Module {
            flags.add(self.table.visibility.of(&name, flags));
        }
        let mut item = None;
        if role == Role::Import {
            flags.set_if(
                Flag::Stdlib,
                !flags.has(Flag::Relative) && names::is_under(&self.table.stdlib, &name),
            );
            if let Some(dot) = name.rfind('.').filter(|_| rule.splits) {
                item = Some(name.split_off(dot));
            }
        }
        let node = self.out.add(role, span).named(name).with(flags);
        node.field = rule.field;
        if let Some(part) = part {
            if is_declared {
                node.focused(self.syntax.span(part));
            }
            let is_only_a_name = matches!(
                role,
                Role::Type | Role::Reference | Role::Import | Role::ImportItem
            ) || matches!(role, Role::Argument | Role::Pair) && part != id;
            let has_types = part == id && rule.types.finds(self.syntax, id);
            if (is_declared || is_only_a_name) && part >= id && !rule.wraps && !has_types {
                self.modes[part] = Mode::Skip;
            }
            self.bind(rule, id, part, item.as_deref().map(|item| &item[1..]));
        }
    }

    /// Adds the item that ends an import's name, if there is one, and the name that is bound.
    fn bind(&mut self, rule: &Rule, id: Id, name: Id, item: Option<&str>) {
        let syntax = self.syntax;
        let local = rule.local.first(syntax, id);
        if let Some(item) = item {
            let end = syntax.span(name).end;
            let original = syntax
                .text
                .floor_char_boundary(end.saturating_sub(item.len()))
                ..end;
            let bound = local.map_or(original.clone(), |local| syntax.span(local));
            let span = original.start.min(bound.start)..original.end.max(bound.end);
            self.out
                .add(Role::ImportItem, span)
                .named(item)
                .with_if(Flag::Aliased, local.is_some());
            if local.is_none() {
                self.out.local_name(item, original);
            }
        }
        if let Some(local) = local {
            self.out
                .local_name(syntax.source(local), syntax.span(local));
            self.modes[local] = Mode::Skip;
        }
    }

    /// The name that the item `id` gives to a node of this role.
    pub fn spelled(&self, role: Role, id: Id) -> CompactString {
        let source = self.syntax.source(id);
        match role {
            Role::Assignment => self.target(id),
            Role::Index => self.path(id),
            Role::Import if source.starts_with(['"', '\'', '`', '<']) => {
                names::unquoted(source.trim_start_matches('<').trim_end_matches('>')).into()
            }
            Role::Import
            | Role::ImportItem
            | Role::Module
            | Role::Type
            | Role::Cast
            | Role::Decorator
            | Role::Impl => names::dotted(source),
            Role::Reference if source.contains(['\\', '<']) => names::dotted(source),
            Role::Regex => names::clipped(source).trim_matches('/').into(),
            // A string that holds no code cannot nest, so its whole content is affordable.
            Role::String if self.syntax.after(id) - id <= MOST_PARTS_OF_A_STRING => {
                names::unquoted(source).into()
            }
            _ => names::clipped(names::unquoted(source)).into(),
        }
    }
}

const MOST_PARTS_OF_A_STRING: usize = 64;

fn declares_name(role: Role) -> bool {
    infer::is_declaration(role) || matches!(role, Role::Parameter | Role::TypeParameter)
}

impl Visibility {
    fn of(self, name: &str, stated: Flags) -> Flags {
        let is_public = match self {
            Visibility::Nothing => return Flags::default(),
            _ if name.is_empty() => return Flags::default(),
            Visibility::Open if stated.has(Flag::Private) || stated.has(Flag::Protected) => {
                return Flags::default();
            }
            Visibility::Open => true,
            Visibility::Capital => name.starts_with(char::is_uppercase),
            Visibility::Underscore if name.starts_with("__") && name.ends_with("__") => {
                return Flags::default();
            }
            Visibility::Underscore => !name.starts_with('_'),
        };
        Flags::from(if is_public {
            Flag::Public
        } else {
            Flag::Private
        })
    }
}
