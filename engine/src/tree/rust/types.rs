//! Types and patterns.

use std::ops::Range;

use syn::visit::{self, Visit};
use syn::{Pat, PatIdent, Path, ReturnType, Type, TypeParam};

use super::Reader;
use crate::checkset::{Field, Flag, Role};
use crate::tree::builder::shares;
use crate::tree::{Flags, Node};

impl Reader<'_> {
    pub(super) fn type_mention(&mut self, mention: &Type) {
        let token = match mention {
            Type::Path(it) => {
                let name = self.dotted(&it.path);
                self.node(Role::Type, |this| visit::visit_type_path(this, it))
                    .named(name);
                return;
            }
            Type::Never(it) => return self.token_type(it.bang_token.span),
            Type::Infer(it) => return self.token_type(it.underscore_token.span),
            Type::Tuple(it) if it.elems.is_empty() => {
                return self.token_type(it.paren_token.span.join());
            }
            Type::Tuple(it) => Some(it.paren_token.span.join()),
            Type::Paren(it) => Some(it.paren_token.span.join()),
            Type::FnPtr(it) => Some(it.paren_token.span.join()),
            Type::Array(it) => Some(it.bracket_token.span.join()),
            Type::Slice(it) => Some(it.bracket_token.span.join()),
            Type::Reference(it) => Some(it.and_token.span),
            Type::Ptr(it) => Some(it.star_token.span),
            _ => None,
        };
        if let Some(token) = token {
            self.touch(token);
        }
        visit::visit_type(self, mention);
    }

    fn token_type(&mut self, token: proc_macro2::Span) {
        let span = self.touch(token);
        let name = self.source(span.clone());
        self.out.add(Role::Type, span).named(name);
    }

    pub(super) fn type_path(&mut self, path: &Path) -> &mut Node {
        let name = self.dotted(path);
        self.node(Role::Type, |this| this.visit_path(path))
            .named(name)
    }

    pub(super) fn place_type(&mut self, field: Field, mention: &Type) {
        self.place(field, |this| this.visit_type(mention));
    }

    pub(super) fn return_type(&mut self, output: &ReturnType) {
        if let ReturnType::Type(_, mention) = output {
            self.place_type(Field::ReturnType, mention);
        }
    }

    pub(super) fn type_parameter(&mut self, it: &TypeParam) {
        self.declare(Role::TypeParameter, &it.attrs, None, &it.ident, |this| {
            this.place(Field::Bound, |this| {
                it.bounds
                    .iter()
                    .for_each(|bound| this.visit_type_param_bound(bound))
            });
            if let Some((_, default)) = &it.default {
                this.place_type(Field::Value, default);
            }
        });
    }

    pub(super) fn pattern(&mut self, pattern: &Pat) {
        match pattern {
            Pat::Type(it) => {
                self.visit_pat(&it.pat);
                return self.place_type(Field::Annotation, &it.ty);
            }
            Pat::Path(it) => return self.value_path(&it.path),
            Pat::TupleStruct(it) => {
                self.value_path(&it.path);
                self.touch(it.paren_token.span.join());
                return it.elems.iter().for_each(|element| self.visit_pat(element));
            }
            Pat::Tuple(it) => self.touch(it.paren_token.span.join()),
            Pat::Paren(it) => self.touch(it.paren_token.span.join()),
            Pat::Slice(it) => self.touch(it.bracket_token.span.join()),
            Pat::Struct(it) => self.touch(it.brace_token.span.join()),
            Pat::Reference(it) => self.touch(it.and_token.span),
            Pat::Wild(it) => self.touch(it.underscore_token.span),
            Pat::Ident(PatIdent {
                mutability: Some(keyword),
                ..
            }) => self.touch(keyword.span),
            _ => 0..0,
        };
        visit::visit_pat(self, pattern);
    }

    pub(super) fn parameter(&mut self, pattern: &Pat, read: impl FnOnce(&mut Self)) {
        let (span, ()) = self.spanning(read);
        match untyped(pattern) {
            Pat::Ident(it) => {
                let name = self.name(&it.ident);
                let node = self.out.add(Role::Parameter, span).named(name);
                node.focused(it.ident.span().byte_range())
                    .with_if(Flag::Mutable, it.mutability.is_some())
            }
            Pat::Wild(_) => self.out.add(Role::Parameter, span).named("_"),
            _ => self.out.add(Role::Parameter, span).with(Flag::Destructured),
        };
    }

    /// Adds a variable for each name that `pattern` binds, in a statement that spans `whole`.
    pub(super) fn variables(&mut self, whole: Range<usize>, pattern: &Pat, mut flags: Flags) {
        let mut bound = Bound::default();
        match untyped(pattern) {
            Pat::Wild(it) => bound.add(it.underscore_token.span, false),
            plain @ Pat::Ident(_) => bound.visit_pat(plain),
            other => {
                flags.set(Flag::Destructured);
                bound.visit_pat(other);
            }
        }
        flags.set_if(Flag::Typed, matches!(pattern, Pat::Type(_)));
        let parts = shares(whole, &bound.names, self.text);
        for ((part, name), is_mutable) in parts.zip(&bound.names).zip(bound.is_mutable) {
            let source = self.source(name.clone()).trim_start_matches("r#");
            let node = self
                .out
                .add(Role::Variable, part)
                .named(source)
                .focused(name.clone());
            node.with(flags).with_if(Flag::Mutable, is_mutable);
        }
    }
}

fn untyped(pattern: &Pat) -> &Pat {
    match pattern {
        Pat::Type(typed) => &typed.pat,
        other => other,
    }
}

#[derive(Default)]
struct Bound {
    names: Vec<Range<usize>>,
    is_mutable: Vec<bool>,
}

impl Bound {
    fn add(&mut self, name: proc_macro2::Span, is_mutable: bool) {
        self.names.push(name.byte_range());
        self.is_mutable.push(is_mutable);
    }
}

impl Visit<'_> for Bound {
    fn visit_pat_ident(&mut self, it: &PatIdent) {
        // The one unit variant that is commonly in scope under its own name.
        if it.ident != "None" {
            self.add(it.ident.span(), it.mutability.is_some());
        }
        visit::visit_pat_ident(self, it);
    }
}
