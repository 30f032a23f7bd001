//! Imports and exports, of ECMAScript and of CommonJS.

use oxc_ast::AstKind;
use oxc_ast::ast::{
    Argument, AssignmentExpression, CallExpression, Declaration, ExportDefaultDeclaration,
    ExportDefaultDeclarationKind, ExportFromDeclaration, Expression, ImportDeclaration,
    ImportDeclarationSpecifier, ModuleExportName, ObjectPropertyKind, TSModuleReference,
};
use oxc_span::{GetSpan, Span};

use super::declarations::decorated;
use super::{Reader, range};
use crate::checkset::{Flag, Role};
use crate::tree::{Flags, Node, names};

const NODE_MODULES: &str = "assert async_hooks buffer child_process cluster console constants \
    crypto dgram diagnostics_channel dns domain events fs http http2 https inspector module net os \
    path perf_hooks process punycode querystring readline repl stream string_decoder sys timers tls \
    trace_events tty url util v8 vm wasi worker_threads zlib";

impl<'a> Reader<'a> {
    pub(super) fn module_item(&mut self, kind: AstKind<'a>) -> bool {
        match kind {
            AstKind::ImportDeclaration(it) => self.import_declaration(it),
            AstKind::ImportExpression(it) => match &it.source {
                Expression::StringLiteral(source) => {
                    _ = self.import(it, &**source).with(Flag::Dynamic)
                }
                _ => _ = self.add(Role::Import, it).with(Flag::Dynamic),
            },
            AstKind::TSImportType(it) => {
                self.add(Role::Type, it);
                self.import(it, &it.source).with(Flag::TypeOnly);
            }
            AstKind::TSImportEqualsDeclaration(it) => {
                if let TSModuleReference::ExternalModuleReference(module) = &it.module_reference {
                    self.import(it, &module.expression)
                        .with(Flag::Namespace)
                        .with_if(Flag::TypeOnly, it.import_kind.is_type());
                    self.local_name(&it.id);
                }
            }
            AstKind::ExportDeclaration(it) => {
                let span = match &it.declaration {
                    Declaration::ClassDeclaration(class) => decorated(it, &class.decorators),
                    _ => range(it),
                };
                self.out.add(Role::Export, span);
            }
            AstKind::ExportNamedDeclaration(it) => {
                self.add(Role::Export, it)
                    .with_if(Flag::TypeOnly, it.export_kind.is_type());
                self.out.exported.extend(
                    it.specifiers
                        .iter()
                        .map(|item| item.local.name().as_str().into()),
                );
            }
            AstKind::ExportDefaultDeclaration(it) => self.export_default(it),
            AstKind::ExportFromDeclaration(it) => self.export_from(it),
            AstKind::ExportAllDeclaration(it) => {
                let mut flags = Flags::from(Flag::Reexport);
                flags.set(if it.exported.is_some() {
                    Flag::Namespace
                } else {
                    Flag::Wildcard
                });
                flags.set_if(Flag::TypeOnly, it.export_kind.is_type());
                self.add(Role::Export, it).with(flags);
                self.import(it, &it.source).with(flags);
            }
            AstKind::TSExportAssignment(it) => {
                self.add(Role::Export, it);
                self.export_value(&it.expression);
            }
            _ => return false,
        }
        true
    }

    fn import(&mut self, whole: &impl GetSpan, source: &impl GetSpan) -> &mut Node {
        let module = names::unquoted(self.source(source));
        let is_stdlib = module.starts_with("node:")
            || NODE_MODULES
                .split(' ')
                .any(|name| Some(name) == module.split('/').next());
        self.claim(source);
        self.add(Role::Import, whole)
            .named(module)
            .with_if(
                Flag::Relative,
                matches!(module.split('/').next(), Some("." | "..")),
            )
            .with_if(Flag::Stdlib, is_stdlib)
    }

    fn import_declaration(&mut self, it: &ImportDeclaration<'a>) {
        let specifiers = it.specifiers.as_ref().map_or(&[][..], |all| all);
        let is_type = |specifier: &ImportDeclarationSpecifier| matches!(specifier, ImportDeclarationSpecifier::ImportSpecifier(item) if item.import_kind.is_type());
        let only_types = !specifiers.is_empty() && specifiers.iter().all(is_type);
        self.import(it, &it.source)
            .with_if(Flag::SideEffect, specifiers.is_empty())
            .with_if(Flag::TypeOnly, it.import_kind.is_type() || only_types);
        for specifier in specifiers {
            match specifier {
                ImportDeclarationSpecifier::ImportSpecifier(item) => {
                    let is_type = it.import_kind.is_type() || item.import_kind.is_type();
                    self.import_item(item.span, &item.imported, item.local.span)
                        .with_if(Flag::TypeOnly, is_type);
                }
                ImportDeclarationSpecifier::ImportDefaultSpecifier(item) => {
                    self.out.mark_parent(Flag::Default.into(), range(&**item));
                }
                ImportDeclarationSpecifier::ImportNamespaceSpecifier(item) => {
                    self.out.mark_parent(Flag::Namespace.into(), range(&**item));
                }
            }
            self.local_name(specifier.local());
        }
    }

    fn import_item(
        &mut self,
        whole: Span,
        original: &ModuleExportName<'a>,
        local: Span,
    ) -> &mut Node {
        let is_aliased = self.source(original) != self.source(&local);
        self.add(Role::ImportItem, &whole)
            .named(original.name().as_str())
            .with_if(Flag::Aliased, is_aliased)
    }

    fn local_name(&mut self, name: &impl GetSpan) {
        self.out.local_name(self.source(name), range(name));
    }

    pub(super) fn require(&mut self, call: &CallExpression<'a>) {
        if let [Argument::StringLiteral(source)] = &call.arguments[..]
            && call.callee.is_specific_id("require")
        {
            self.import(call, &**source).with(Flag::Dynamic);
            // Unlike the source of an `import`, this string is also an argument.
            self.claimed.pop();
        }
    }

    fn export_default(&mut self, it: &ExportDefaultDeclaration<'a>) {
        let span = match &it.declaration {
            ExportDefaultDeclarationKind::ClassDeclaration(class) => {
                decorated(it, &class.decorators)
            }
            _ => range(it),
        };
        self.out.add(Role::Export, span).with(Flag::Default);
        if let Some(value) = it.declaration.as_expression() {
            self.export_value(value);
        }
    }

    fn export_from(&mut self, it: &ExportFromDeclaration<'a>) {
        let mut flags = Flags::from(Flag::Reexport);
        flags.set_if(Flag::TypeOnly, it.export_kind.is_type());
        self.add(Role::Export, it).with(flags);
        self.import(it, &it.source).with(flags);
        for item in &it.specifiers {
            self.import_item(item.span, &item.local, item.exported.span());
        }
    }

    /// `module.exports = …` and `exports.a = …`.
    pub(super) fn export_by_assignment(&mut self, target: &str, it: &AssignmentExpression<'a>) {
        let rest = target
            .strip_prefix("module.")
            .unwrap_or(target)
            .strip_prefix("exports");
        if rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.')) {
            self.out.mark(Flag::Public, range(&it.right));
            self.export_value(&it.right);
        }
    }

    fn export_value(&mut self, value: &Expression<'a>) {
        match value.get_inner_expression() {
            Expression::Identifier(name) => self.out.exported.push(name.name.as_str().into()),
            Expression::ObjectExpression(object) => {
                for entry in &object.properties {
                    if let ObjectPropertyKind::ObjectProperty(entry) = entry
                        && let Expression::Identifier(name) = &entry.value
                    {
                        self.out.exported.push(name.name.as_str().into());
                    }
                }
            }
            _ => {}
        }
    }
}
