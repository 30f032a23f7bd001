//! Calls, and the paths that name them.

use std::ops::Range;

use compact_str::CompactString;
use proc_macro2::Span;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::visit::Visit;
use syn::{Expr, Member, Path, Token};

use super::Reader;
use crate::checkset::{Field, Flag, Role};
use crate::tree::Node;
use crate::tree::names::{self, Chain, UNNAMED};

impl<'a> Reader<'a> {
    pub(super) fn struct_literal(&mut self, it: &syn::ExprStruct) {
        let name = self.dotted(&it.path);
        self.keyed(Role::New, it.brace_token.span.join(), |this| {
            this.type_path(&it.path).at(Field::Callee);
            for field in &it.fields {
                let key = field.member.span();
                let name = this.source(key.byte_range());
                this.keyed(Role::Argument, key, |this| this.visit_expr(&field.expr))
                    .named(name);
            }
            it.rest.iter().for_each(|rest| this.visit_expr(rest));
        })
        .named(name);
    }

    pub(super) fn method_call(&mut self, it: &syn::ExprMethodCall) {
        let (method, text) = (it.method.span().byte_range(), self.text);
        let name = self.member_path(&it.receiver, method.clone());
        self.keyed(Role::Call, it.paren_token.span.join(), |this| {
            this.named_member(&it.receiver, method.clone(), name.clone())
                .at(Field::Callee);
            it.turbofish
                .iter()
                .for_each(|types| this.visit_angle_bracketed_generic_arguments(types));
            this.arguments(&it.args);
        })
        .named(name)
        .with(Flag::Method)
        .chained(method.start, text);
    }

    pub(super) fn arguments(&mut self, arguments: &Punctuated<Expr, Token![,]>) {
        for argument in arguments {
            // Only a macro takes `name = value`.
            if let Expr::Assign(it) = argument
                && let Expr::Path(key) = &*it.left
            {
                let name = self.dotted(&key.path);
                self.node(Role::Argument, |this| {
                    this.visit_path(&key.path);
                    this.visit_expr(&it.right);
                })
                .named(name);
            } else {
                self.node(Role::Argument, |this| this.visit_expr(argument));
            }
        }
    }

    pub(super) fn member(&mut self, base: &Expr, member: Span) {
        let name = self.member_path(base, member.byte_range());
        self.named_member(base, member.byte_range(), name);
    }

    fn named_member(
        &mut self,
        base: &Expr,
        member: Range<usize>,
        name: CompactString,
    ) -> &mut Node {
        let text = self.text;
        let node = self.node(Role::Member, |this| {
            this.visit_expr(base);
            this.cover(&member);
        });
        node.named(name).chained(member.start, text)
    }

    /// `a::b::c` is a member that holds the member `a::b`, which holds the reference `a`.
    pub(super) fn value_path(&mut self, path: &Path) {
        self.spanning(|this| {
            let mut name = CompactString::default();
            for segment in &path.segments {
                let role = if name.is_empty() {
                    Role::Reference
                } else {
                    Role::Member
                };
                if role == Role::Member {
                    name.push('.');
                }
                let ident = this.touch(segment.ident.span());
                name.push_str(this.source(ident).trim_start_matches("r#"));
                this.visit_path_arguments(&segment.arguments);
                this.out
                    .add(role, this.extent.clone())
                    .named(names::clipped(&name));
            }
        });
    }

    pub(super) fn path(&self, expression: &Expr) -> CompactString {
        self.follow(Chain::new(), expression)
    }

    fn member_path(&self, base: &Expr, member: Range<usize>) -> CompactString {
        let mut chain = Chain::new();
        chain.link(self.source(member));
        self.follow(chain, base)
    }

    fn follow(&self, mut chain: Chain<'a>, mut expression: &Expr) -> CompactString {
        while !chain.is_full() {
            expression = match expression {
                Expr::Field(it) => {
                    chain.link(match &it.member {
                        Member::Named(name) => self.name(name),
                        Member::Unnamed(index) => self.source(index.span.byte_range()),
                    });
                    &it.base
                }
                Expr::MethodCall(it) => {
                    chain.call();
                    chain.link(self.name(&it.method));
                    &it.receiver
                }
                Expr::Call(it) => {
                    chain.call();
                    &it.func
                }
                Expr::Paren(it) => &it.expr,
                Expr::Try(it) => &it.expr,
                Expr::Await(it) => &it.base,
                Expr::Path(it) if it.qself.as_ref().is_none_or(|owner| owner.position > 0) => {
                    return chain.starting_at(&self.dotted(&it.path));
                }
                Expr::Path(it) => {
                    it.path
                        .segments
                        .iter()
                        .rev()
                        .for_each(|segment| chain.link(self.name(&segment.ident)));
                    break;
                }
                _ => break,
            };
        }
        chain.starting_at(UNNAMED)
    }
}
