//! Statements and expressions.

use proc_macro2::Span;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{Arm, BinOp, Block, Expr, Lit, Local, Pat, Stmt};

use super::{NOTHING, Reader};
use crate::checkset::{Field, Flag, Role};
use crate::tree::Node;
use crate::tree::names;

impl Reader<'_> {
    pub(super) fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Local(it) => self.local(it),
            Stmt::Item(it) => self.item(it),
            Stmt::Macro(it) => {
                _ = self
                    .macro_call(&it.mac, &it.attrs)
                    .with_if(Flag::Discarded, it.semi_token.is_some())
            }
            Stmt::Expr(it, semicolon) => {
                let (span, ()) = self.spanning(|this| this.visit_expr(it));
                if semicolon.is_some() {
                    self.out.mark(Flag::Discarded, span);
                }
            }
        }
    }

    fn local(&mut self, it: &Local) {
        let (span, flags) = self.spanning(|this| {
            this.touch(it.let_token.span);
            this.visit_pat(&it.pat);
            if let Some(init) = &it.init {
                this.place_expr(Field::Value, &init.expr);
                if let Some((_, otherwise)) = &init.diverge {
                    this.place_expr(Field::Else, otherwise);
                }
            }
            this.attributes(&it.attrs)
        });
        self.variables(span, &it.pat, flags);
    }

    pub(super) fn block(&mut self, block: &Block, keyword: Option<Span>) -> &mut Node {
        let node = self.node(Role::Block, |this| {
            keyword.map(|keyword| this.touch(keyword));
            this.touch(block.brace_token.span.join());
            block
                .stmts
                .iter()
                .for_each(|statement| this.statement(statement));
        });
        node.with_if(Flag::Empty, block.stmts.is_empty())
    }

    pub(super) fn literal(&mut self, literal: &Lit) {
        let span = self.touch(literal.span());
        let role = match literal {
            Lit::Int(_) | Lit::Float(_) => Role::Number,
            Lit::Bool(_) => Role::Boolean,
            _ => Role::String,
        };
        let name = names::unquoted(self.source(span.clone()));
        self.out.add(role, span).named(name);
    }

    pub(super) fn expression(&mut self, expression: &Expr) {
        match expression {
            Expr::Path(it) if it.qself.is_none() => self.value_path(&it.path),
            Expr::Path(it) => {
                let name = self.path(expression);
                self.node(Role::Member, |this| {
                    it.qself
                        .as_ref()
                        .map(|owner| this.touch(owner.lt_token.span));
                    visit::visit_expr_path(this, it);
                })
                .named(name);
            }
            Expr::Field(it) => self.member(&it.base, it.member.span()),
            Expr::Index(it) => {
                let name = self.path(&it.expr);
                self.keyed(Role::Index, it.bracket_token.span.join(), |this| {
                    this.place_expr(Field::Target, &it.expr);
                    this.visit_expr(&it.index);
                })
                .named(name);
            }
            Expr::Call(it) => {
                let name = self.path(&it.func);
                self.keyed(Role::Call, it.paren_token.span.join(), |this| {
                    this.place_expr(Field::Callee, &it.func);
                    this.arguments(&it.args);
                })
                .named(name);
            }
            Expr::MethodCall(it) => self.method_call(it),
            Expr::Struct(it) => self.struct_literal(it),
            Expr::Closure(it) => self.closure(it),
            Expr::Array(it) => {
                _ = self.plain(Role::Array, it.bracket_token.span.join(), expression)
            }
            Expr::Repeat(it) => {
                _ = self.plain(Role::Array, it.bracket_token.span.join(), expression)
            }
            Expr::Block(it) => {
                let (span, flags) = self.spanning(|this| {
                    this.block(&it.block, None);
                    this.attributes(&it.attrs)
                });
                if !it.attrs.is_empty() {
                    self.out.add(Role::Block, span).with(flags);
                }
            }
            Expr::Unsafe(it) => {
                _ = self
                    .block(&it.block, Some(it.unsafe_token.span))
                    .with(Flag::Unsafe)
            }
            Expr::Async(it) => {
                _ = self
                    .block(&it.block, Some(it.async_token.span))
                    .with(Flag::Async)
            }
            Expr::Const(it) => _ = self.block(&it.block, Some(it.const_token.span)),
            _ => self.operation(expression),
        }
    }

    /// A node that holds the token `key`, and what `read` finds.
    pub(super) fn keyed(
        &mut self,
        role: Role,
        key: Span,
        read: impl FnOnce(&mut Self),
    ) -> &mut Node {
        self.node(role, |this| {
            this.touch(key);
            read(this);
        })
    }

    /// A node whose children have no fields.
    fn plain(&mut self, role: Role, key: Span, expression: &Expr) -> &mut Node {
        self.keyed(role, key, |this| visit::visit_expr(this, expression))
    }

    fn operation(&mut self, expression: &Expr) {
        match expression {
            Expr::Assign(it) => self.assignment(&it.left, &it.right),
            Expr::Binary(it) if is_assignment(it.op) => self.assignment(&it.left, &it.right),
            Expr::Binary(it) => {
                let operator = self.source(it.op.span().byte_range());
                self.node(Role::Binary, |this| this.sides(&it.left, &it.right))
                    .named(operator);
            }
            Expr::Unary(it) => self.unary(it.op.span(), expression),
            Expr::Reference(it) => self.unary(it.and_token.span, expression),
            Expr::Try(it) => self.unary(it.question_token.span, expression),
            Expr::Yield(it) => self.unary(it.yield_token.span, expression),
            Expr::Await(it) => {
                let (keyword, text) = (it.await_token.span, self.text);
                self.keyed(Role::Await, keyword, |this| {
                    this.place_expr(Field::Value, &it.base)
                })
                .chained(keyword.byte_range().start, text);
            }
            Expr::Cast(it) => {
                let (span, (target, ())) = self.spanning(|this| {
                    this.place_expr(Field::Value, &it.expr);
                    this.spanning(|this| this.place_type(Field::Annotation, &it.ty))
                });
                let name = names::dotted(self.source(target));
                self.out.add(Role::Cast, span).named(name);
            }
            _ if self.control_flow(expression).is_some() => {}
            _ => self.without_role(expression),
        }
    }

    fn unary(&mut self, operator: Span, expression: &Expr) {
        let (span, text) = (operator.byte_range(), self.text);
        let name = self.source(span.clone());
        self.plain(Role::Unary, operator, expression)
            .named(name)
            .chained(span.start, text);
    }

    fn assignment(&mut self, target: &Expr, value: &Expr) {
        let name = match target {
            Expr::Index(it) => self.path(&it.expr) + names::ELEMENT,
            Expr::Path(_) | Expr::Field(_) | Expr::Infer(_) => self.path(target),
            _ => Default::default(),
        };
        self.node(Role::Assignment, |this| this.sides(target, value))
            .named(name);
    }

    fn sides(&mut self, left: &Expr, right: &Expr) {
        self.place_expr(Field::Target, left);
        self.place_expr(Field::Value, right);
    }

    fn control_flow(&mut self, expression: &Expr) -> Option<&mut Node> {
        Some(match expression {
            Expr::If(it) => self.keyed(Role::If, it.if_token.span, |this| {
                this.place_expr(Field::Condition, &it.cond);
                this.block(&it.then_branch, None).at(Field::Body);
                if let Some((_, otherwise)) = &it.else_branch {
                    this.place_expr(Field::Else, otherwise);
                }
            }),
            Expr::Match(it) => self.keyed(Role::Switch, it.match_token.span, |this| {
                this.touch(it.brace_token.span.join());
                this.place_expr(Field::Condition, &it.expr);
                it.arms.iter().for_each(|arm| this.arm(arm));
            }),
            Expr::Loop(it) => self.any_loop("loop", it.loop_token.span, &it.body, |_| {}),
            Expr::While(it) => self.any_loop("while", it.while_token.span, &it.body, |this| {
                this.place_expr(Field::Condition, &it.cond);
            }),
            Expr::ForLoop(it) => self.any_loop("for-in", it.for_token.span, &it.body, |this| {
                this.place(Field::Target, |this| {
                    let (span, ()) = this.spanning(|this| this.visit_pat(&it.pat));
                    this.variables(span, &it.pat, Default::default());
                });
                this.place_expr(Field::Value, &it.expr);
            }),
            Expr::Return(it) => self.keyed(Role::Return, it.return_token.span, |this| {
                it.expr
                    .iter()
                    .for_each(|value| this.place_expr(Field::Value, value));
            }),
            Expr::Break(it) => self
                .plain(Role::Jump, it.break_token.span, expression)
                .named("break"),
            Expr::Continue(it) => self
                .plain(Role::Jump, it.continue_token.span, expression)
                .named("continue"),
            _ => return None,
        })
    }

    fn without_role(&mut self, expression: &Expr) {
        match expression {
            Expr::Paren(it) => self.touch(it.paren_token.span.join()),
            Expr::Tuple(it) => self.touch(it.paren_token.span.join()),
            Expr::Let(it) => self.touch(it.let_token.span),
            Expr::Range(it) => self.touch(it.limits.span()),
            Expr::Infer(it) => self.touch(it.underscore_token.span),
            Expr::RawAddr(it) => self.touch(it.and_token.span),
            _ => NOTHING,
        };
        visit::visit_expr(self, expression);
    }

    fn any_loop(
        &mut self,
        name: &str,
        keyword: Span,
        body: &Block,
        head: impl FnOnce(&mut Self),
    ) -> &mut Node {
        let node = self.keyed(Role::Loop, keyword, |this| {
            head(this);
            this.block(body, None).at(Field::Body);
        });
        node.named(name)
    }

    fn arm(&mut self, arm: &Arm) {
        let (span, flags) = self.spanning(|this| {
            this.place(Field::Condition, |this| this.visit_pat(&arm.pat));
            this.place_expr(Field::Body, &arm.body);
            this.attributes(&arm.attrs)
        });
        self.out
            .add(Role::Case, span)
            .with(flags)
            .with_if(Flag::Default, matches!(arm.pat, Pat::Wild(_)));
    }

    fn closure(&mut self, it: &syn::ExprClosure) {
        let bars = it.inputs_begin.span.byte_range().start..it.inputs_end.span.byte_range().end;
        self.keyed(Role::Function, it.inputs_begin.span, |this| {
            it.asyncness.map(|keyword| this.touch(keyword.span));
            it.capture.map(|keyword| this.touch(keyword.span));
            it.inputs
                .iter()
                .for_each(|input| this.parameter(input, |this| this.visit_pat(input)));
            this.return_type(&it.output);
            this.place_expr(Field::Body, &it.body);
        })
        .focused(bars)
        .with(Flag::Lambda)
        .with_if(Flag::Async, it.asyncness.is_some());
    }
}

fn is_assignment(operator: BinOp) -> bool {
    use BinOp::*;
    matches!(
        operator,
        AddAssign(_)
            | SubAssign(_)
            | MulAssign(_)
            | DivAssign(_)
            | RemAssign(_)
            | BitXorAssign(_)
            | BitAndAssign(_)
            | BitOrAssign(_)
            | ShlAssign(_)
            | ShrAssign(_)
    )
}
