//! Functions, classes and variables.

use std::ops::Range;

use oxc_ast::AstKind;
use oxc_ast::ast::{
    BindingPattern, Class, Decorator, Expression, FormalParameters, Function, MethodDefinition,
    MethodDefinitionKind, PropertyKey, TSAccessibility, TSTypeAnnotation, VariableDeclaration,
    VariableDeclarationKind,
};
use oxc_span::GetSpan;

use super::{Reader, range};
use crate::checkset::{Field, Flag, Role};
use crate::tree::builder::shares;
use crate::tree::{Flags, Node, names};

impl<'a> Reader<'a> {
    pub(super) fn declaration(&mut self, kind: AstKind<'a>) -> bool {
        match kind {
            AstKind::Function(it) => self.function(it),
            AstKind::ArrowFunctionExpression(it) => {
                let keyword = range(it).start..range(&*it.params).end;
                self.add(Role::Function, it)
                    .focused(keyword)
                    .with(Flag::Lambda)
                    .with_if(Flag::Async, it.r#async);
                self.signature(&it.params, it.return_type.as_deref());
                self.place(Field::Body, &it.body);
            }
            AstKind::MethodDefinition(it) => self.method(it),
            AstKind::TSThisParameter(it) => {
                _ = self
                    .add(Role::Parameter, it)
                    .named("this")
                    .with(Flag::Receiver)
            }
            AstKind::Class(it) => self.class(it),
            AstKind::PropertyDefinition(it) => {
                self.declare(Role::Property, decorated(it, &it.decorators), &it.key)
                    .with(visibility(it.accessibility, &it.key))
                    .with_if(Flag::Static, it.r#static)
                    .with_if(Flag::Constant, it.readonly)
                    .with_if(Flag::Optional, it.optional)
                    .with_if(Flag::Abstract, it.r#type.is_abstract())
                    .with_if(Flag::Override, it.r#override);
                self.stated(it.type_annotation.as_deref(), it.value.as_ref());
            }
            AstKind::AccessorProperty(it) => {
                self.declare(Role::Property, decorated(it, &it.decorators), &it.key)
                    .with(visibility(it.accessibility, &it.key))
                    .with_if(Flag::Static, it.r#static);
                self.stated(it.type_annotation.as_deref(), it.value.as_ref());
            }
            AstKind::VariableDeclaration(it) => self.variables(it),
            AstKind::Decorator(it) => {
                let name = match &it.expression {
                    Expression::CallExpression(call) => self.path(&call.callee),
                    other => self.path(other),
                };
                self.add(Role::Decorator, it).named(name);
            }
            _ => return false,
        }
        true
    }

    /// Adds a node that is named by the source of `name`, and points at it.
    pub(super) fn declare(
        &mut self,
        role: Role,
        span: Range<usize>,
        name: &impl GetSpan,
    ) -> &mut Node {
        let source = names::clipped(names::unquoted(self.source(name)));
        if role != Role::Element && self.source(name).starts_with(['"', '\'']) {
            self.claim(name);
        }
        self.out.add(role, span).named(source).focused(range(name))
    }

    fn function(&mut self, it: &Function<'a>) {
        if !self.is_claimed(it) {
            let node = match &it.id {
                Some(id) => self.declare(Role::Function, range(it), id),
                None => self
                    .add(Role::Function, it)
                    .focused(range(it).start..range(&*it.params).end),
            };
            node.with_if(Flag::Async, it.r#async);
        }
        self.signature(&it.params, it.return_type.as_deref());
        self.place_some(Field::Body, it.body.as_deref());
    }

    fn method(&mut self, it: &MethodDefinition<'a>) {
        self.claim(&*it.value);
        self.declare(Role::Function, decorated(it, &it.decorators), &it.key)
            .with(Flag::Method)
            .with(visibility(it.accessibility, &it.key))
            .with_if(Flag::Async, it.value.r#async)
            .with_if(Flag::Static, it.r#static)
            .with_if(Flag::Override, it.r#override)
            .with_if(Flag::Abstract, it.r#type.is_abstract())
            .with_if(
                Flag::Constructor,
                it.kind == MethodDefinitionKind::Constructor,
            )
            .with_if(Flag::Accessor, it.kind.is_accessor());
    }

    pub(super) fn signature(
        &mut self,
        parameters: &FormalParameters<'a>,
        returns: Option<&TSTypeAnnotation>,
    ) {
        for it in &parameters.items {
            self.parameter(decorated(it, &it.decorators), &it.pattern)
                .with_if(Flag::Optional, it.optional)
                .with_if(Flag::Constant, it.readonly);
            self.stated(it.type_annotation.as_deref(), it.initializer.as_deref());
        }
        if let Some(it) = parameters.rest.as_deref() {
            self.parameter(decorated(it, &it.decorators), &it.rest.argument)
                .with(Flag::Variadic);
            self.stated(it.type_annotation.as_deref(), None);
        }
        self.place_some(Field::ReturnType, returns);
    }

    fn parameter(&mut self, span: Range<usize>, pattern: &BindingPattern<'a>) -> &mut Node {
        match pattern {
            BindingPattern::BindingIdentifier(name) => self.declare(Role::Parameter, span, &**name),
            _ => self.out.add(Role::Parameter, span).with(Flag::Destructured),
        }
    }

    fn stated(&mut self, annotation: Option<&TSTypeAnnotation>, value: Option<&Expression>) {
        self.place_some(Field::Annotation, annotation);
        self.place_some(Field::Value, value);
    }

    fn class(&mut self, it: &Class<'a>) {
        let span = decorated(it, &it.decorators);
        let node = match &it.id {
            Some(id) => self.declare(Role::Class, span, id),
            None => self.out.add(Role::Class, span),
        };
        node.with_if(Flag::Abstract, it.r#abstract);
        if let Some(heritage) = &it.heritage {
            let base = range(&heritage.expression);
            let end = heritage
                .type_arguments
                .as_deref()
                .map_or(base.end, |arguments| range(arguments).end);
            let name = self.path(&heritage.expression);
            self.out
                .add(Role::Type, base.start..end)
                .named(name)
                .at(Field::Base);
        }
    }

    fn variables(&mut self, it: &VariableDeclaration<'a>) {
        let kind = match it.kind {
            VariableDeclarationKind::Var => Flag::Hoisted,
            VariableDeclarationKind::Let => Flag::Mutable,
            _ => Flag::Constant,
        };
        for (index, declarator) in it.declarations.iter().enumerate() {
            let own = range(declarator);
            let start = if index == 0 {
                range(it).start
            } else {
                own.start
            };
            let mut flags = Flags::from(kind);
            flags.set_if(Flag::Typed, declarator.type_annotation.is_some());
            self.bindings(Role::Variable, start..own.end, &declarator.id, flags);
            self.stated(
                declarator.type_annotation.as_deref(),
                declarator.init.as_ref(),
            );
        }
    }

    pub(super) fn bindings(
        &mut self,
        role: Role,
        span: Range<usize>,
        pattern: &BindingPattern<'a>,
        flags: Flags,
    ) {
        if let BindingPattern::BindingIdentifier(name) = pattern {
            self.declare(role, span, &**name).with(flags);
            return;
        }
        let bound: Vec<_> = pattern
            .get_binding_identifiers()
            .into_iter()
            .map(range)
            .collect();
        for (share, name) in shares(span, &bound, self.text).zip(&bound) {
            let source = self.text.get(name.clone()).unwrap_or_default();
            self.out
                .add(role, share)
                .named(source)
                .focused(name.clone())
                .with(flags)
                .with(Flag::Destructured);
        }
    }
}

pub(super) fn decorated(node: &impl GetSpan, decorators: &[Decorator]) -> Range<usize> {
    let span = range(node);
    decorators
        .first()
        .map_or(span.start, |first| range(first).start.min(span.start))..span.end
}

fn visibility(stated: Option<TSAccessibility>, key: &PropertyKey) -> Flag {
    match stated {
        _ if key.is_private_identifier() => Flag::Private,
        Some(TSAccessibility::Private) => Flag::Private,
        Some(TSAccessibility::Protected) => Flag::Protected,
        Some(TSAccessibility::Public) | None => Flag::Public,
    }
}
