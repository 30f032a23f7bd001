//! Calls and members, and the dotted paths that name them.

use compact_str::CompactString;

use super::reader::{Mode, Reader};
use super::syntax::Id;
use super::table::Rule;
use crate::checkset::{Field, Flag, Role};
use crate::tree::Node;
use crate::tree::names::{self, Chain, UNNAMED};

const MOST_WRAPPERS: usize = 32;

impl Reader<'_> {
    /// Adds a call, a constructor call, a macro or a member.
    pub(super) fn access(&mut self, role: Role, rule: &Rule, id: Id) -> &mut Node {
        let syntax = self.syntax;
        let span = self.extent(rule, id);
        let callee = rule.callee.first(syntax, id);
        let link = match callee {
            Some(callee) => self.unwrapped(callee).and_then(|(rule, id)| {
                self.link(rule, id)
                    .filter(|_| rule.role == Some(Role::Member))
            }),
            None => self.link(rule, id),
        };
        let name = match callee {
            Some(callee) if role == Role::New => names::dotted(syntax.source(callee)),
            Some(callee) => self.path(callee),
            None if link.is_some() => self.follow(rule, id),
            None => rule.called.as_deref().unwrap_or(UNNAMED).into(),
        };
        let is_method = role == Role::Call && link.is_some_and(|link| self.has_receiver(link));
        let index = self.out.len();
        let node = self
            .out
            .add(role, span)
            .named(name.clone())
            .with_if(Flag::Method, is_method);
        if let Some((_, property)) = link {
            node.chained(syntax.span(property).start, syntax.text);
        }
        match (callee, link) {
            (Some(callee), _) => {
                self.out.place(Field::Callee, syntax.span(callee));
                self.modes[callee] = if role == Role::New {
                    Mode::Type
                } else {
                    Mode::Value
                };
            }
            (None, Some(link)) if role != Role::Member => self.add_callee(link, name),
            _ => {}
        }
        rule.property
            .each(syntax, id, |property| self.modes[property] = Mode::Skip);
        self.out.node(index)
    }

    /// Some grammars have no node for `a.b` in `a.b()`.
    fn add_callee(&mut self, (object, property): (Option<Id>, Id), name: CompactString) {
        let last = self.syntax.span(property);
        let start = object.map_or(last.start, |object| self.syntax.span(object).start);
        let role = if object.is_some() {
            Role::Member
        } else {
            Role::Reference
        };
        self.out
            .add(role, start..last.end)
            .named(name)
            .at(Field::Callee)
            .chained(last.start, self.syntax.text);
    }

    fn link(&self, rule: &Rule, id: Id) -> Option<(Option<Id>, Id)> {
        Some((
            rule.object.first(self.syntax, id),
            rule.property.first(self.syntax, id)?,
        ))
    }

    /// `a::b` and `a\b` name a scope, not a receiver.
    fn has_receiver(&self, (object, property): (Option<Id>, Id)) -> bool {
        object.is_some_and(|object| {
            let between = self.syntax.span(object).end..self.syntax.span(property).start;
            !matches!(
                self.syntax.text.get(between).map(str::trim),
                Some("::" | "\\")
            )
        })
    }

    /// What stands within parentheses and the like, with its rule.
    fn unwrapped(&self, id: Id) -> Option<(&Rule, Id)> {
        let id = self.innermost(id);
        Some((self.table.rule(self.syntax, id, false)?, id))
    }

    pub(super) fn innermost(&self, id: Id) -> Id {
        let inner = |&id: &Id| {
            self.table
                .rule(self.syntax, id, false)?
                .through
                .first(self.syntax, id)
        };
        std::iter::successors(Some(id), inner)
            .take(MOST_WRAPPERS)
            .last()
            .unwrap_or(id)
    }

    pub(super) fn path(&self, id: Id) -> CompactString {
        self.continued(Chain::new(), Some(id))
    }

    /// The name of an assignment to the item `id`.
    pub(super) fn target(&self, id: Id) -> CompactString {
        let Some((rule, inner)) = self.unwrapped(id) else {
            return CompactString::default();
        };
        match (rule.role, rule.name.first(self.syntax, inner)) {
            (Some(Role::Index), Some(collection)) => self.path(collection) + names::ELEMENT,
            (Some(Role::Reference | Role::Member | Role::Call), _) => self.path(id),
            _ => CompactString::default(),
        }
    }

    fn follow(&self, rule: &Rule, id: Id) -> CompactString {
        let mut chain = Chain::new();
        let object = self.step(&mut chain, rule, id);
        self.continued(chain, object)
    }

    fn continued<'t>(&'t self, mut chain: Chain<'t>, mut next: Option<Id>) -> CompactString {
        while let Some(id) = next {
            let Some((rule, id)) = self.unwrapped(id).filter(|_| !chain.is_full()) else {
                return chain.starting_at(UNNAMED);
            };
            match rule.role {
                Some(role @ (Role::Reference | Role::Type)) => {
                    let name = rule.name.first(self.syntax, id).unwrap_or(id);
                    return chain.starting_at(&self.spelled(role, name));
                }
                Some(Role::Call) if !rule.is_bare => chain.call(),
                Some(Role::Call | Role::Member) => {}
                _ => return chain.starting_at(UNNAMED),
            }
            next = self.step(&mut chain, rule, id);
        }
        chain.starting_at("")
    }

    /// Adds the last link of a member or a call, and returns what stands before it.
    fn step<'t>(&'t self, chain: &mut Chain<'t>, rule: &Rule, id: Id) -> Option<Id> {
        if let Some(callee) = rule.callee.first(self.syntax, id) {
            return Some(callee);
        }
        let Some((object, property)) = self.link(rule, id) else {
            chain.link(UNNAMED);
            return None;
        };
        let name = names::clipped(self.syntax.source(property));
        chain.link(name.trim_matches('`'));
        object
    }
}
