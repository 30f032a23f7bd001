//! Blocks and control flow.

use oxc_ast::AstKind;
use oxc_ast::ast::{Expression, Statement, TryStatement};
use oxc_span::GetSpan;

use super::{Reader, range};
use crate::checkset::{Field, Flag, Role};

impl<'a> Reader<'a> {
    pub(super) fn statement(&mut self, kind: AstKind<'a>) -> bool {
        match kind {
            AstKind::ExpressionStatement(it) => {
                self.out.mark(Flag::Discarded, range(&it.expression))
            }
            AstKind::BlockStatement(it) => self.block(it, &it.body),
            AstKind::FunctionBody(it) => self.block(it, &it.statements),
            AstKind::StaticBlock(it) => self.block(it, &it.body),
            AstKind::IfStatement(it) => {
                self.add(Role::If, it);
                self.place(Field::Condition, &it.test);
                self.place(Field::Body, &it.consequent);
                self.place_some(Field::Else, it.alternate.as_ref());
            }
            AstKind::SwitchStatement(it) => {
                self.add(Role::Switch, it);
                self.place(Field::Condition, &it.discriminant);
            }
            AstKind::SwitchCase(it) => {
                self.add(Role::Case, it)
                    .with_if(Flag::Default, it.test.is_none());
                self.place_some(Field::Condition, it.test.as_ref());
            }
            AstKind::TryStatement(it) => self.try_statement(it),
            AstKind::ThrowStatement(it) => {
                self.add(Role::Throw, it);
                self.place(Field::Value, &it.argument);
            }
            AstKind::ReturnStatement(it) => {
                self.add(Role::Return, it);
                self.place_some(Field::Value, it.argument.as_ref());
            }
            AstKind::WithStatement(it) => {
                self.add(Role::With, it);
                self.place(Field::Body, &it.body);
            }
            AstKind::BreakStatement(it) => _ = self.add(Role::Jump, it).named("break"),
            AstKind::ContinueStatement(it) => _ = self.add(Role::Jump, it).named("continue"),
            _ => return self.any_loop(kind),
        }
        true
    }

    fn block(&mut self, whole: &impl GetSpan, statements: &[Statement]) {
        self.add(Role::Block, whole)
            .with_if(Flag::Empty, statements.is_empty());
    }

    fn any_loop(&mut self, kind: AstKind<'a>) -> bool {
        let (keyword, body) = match kind {
            AstKind::ForStatement(it) => ("for", &it.body),
            AstKind::ForInStatement(it) => ("for-in", &it.body),
            AstKind::ForOfStatement(it) => ("for-of", &it.body),
            AstKind::WhileStatement(it) => ("while", &it.body),
            AstKind::DoWhileStatement(it) => ("do", &it.body),
            _ => return false,
        };
        let is_async = matches!(kind, AstKind::ForOfStatement(it) if it.r#await);
        self.add(Role::Loop, &kind)
            .named(keyword)
            .with_if(Flag::Async, is_async);
        self.place(Field::Body, body);
        match kind {
            AstKind::ForStatement(it) => {
                self.place_some(Field::Initializer, it.init.as_ref());
                self.place_some(Field::Condition, it.test.as_ref());
            }
            AstKind::ForInStatement(it) => self.iteration(&it.left, &it.right),
            AstKind::ForOfStatement(it) => self.iteration(&it.left, &it.right),
            AstKind::WhileStatement(it) => self.place(Field::Condition, &it.test),
            AstKind::DoWhileStatement(it) => self.place(Field::Condition, &it.test),
            _ => {}
        }
        true
    }

    fn iteration(&mut self, target: &impl GetSpan, value: &Expression) {
        self.place(Field::Target, target);
        self.place(Field::Value, value);
    }

    fn try_statement(&mut self, it: &TryStatement<'a>) {
        self.add(Role::Try, it);
        self.place(Field::Body, &*it.block);
        let mut end = range(&*it.block).end;
        if let Some(handler) = &it.handler {
            self.add(Role::Catch, &**handler);
            self.place(Field::Body, &*handler.body);
            if let Some(parameter) = &handler.param {
                self.bindings(
                    Role::Variable,
                    range(&parameter.pattern),
                    &parameter.pattern,
                    Default::default(),
                );
                self.place_some(Field::Annotation, parameter.type_annotation.as_deref());
            }
            end = range(&**handler).end;
        }
        if let Some(block) = it.finalizer.as_deref() {
            let before = self.text.get(end..range(block).start).unwrap_or_default();
            self.out.add(
                Role::Finally,
                end + before.rfind("finally").unwrap_or(0)..range(block).end,
            );
            self.place(Field::Body, block);
        }
    }
}
