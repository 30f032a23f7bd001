//! Literals, calls, operators and markup.

use compact_str::CompactString;
use oxc_ast::AstKind;
use oxc_ast::ast::{Argument, CallExpression, Expression, MemberExpression, PropertyKind};
use oxc_span::GetSpan;

use super::{Reader, range};
use crate::checkset::{Field, Flag, Role};
use crate::tree::names::{self, Chain, UNNAMED};

/// Functions whose callback is one test.
const TEST_FUNCTIONS: [&str; 5] = ["it", "test", "fit", "xit", "xtest"];
/// Members of those functions that declare something other than a test.
const NOT_TESTS: [&str; 6] = ["describe", "before", "after", "step", "extend", "use"];

impl<'a> Reader<'a> {
    pub(super) fn expression(&mut self, kind: AstKind<'a>) -> bool {
        self.literal(kind) || self.access(kind) || self.operation(kind) || self.markup(kind)
    }

    fn literal(&mut self, kind: AstKind<'a>) -> bool {
        let role = match kind {
            AstKind::StringLiteral(it) if self.is_claimed(it) => return true,
            AstKind::StringLiteral(_) | AstKind::TemplateLiteral(_) => Role::String,
            AstKind::NumericLiteral(_) | AstKind::BigIntLiteral(_) => Role::Number,
            AstKind::BooleanLiteral(_) => Role::Boolean,
            AstKind::NullLiteral(_) => Role::Null,
            AstKind::RegExpLiteral(_) => Role::Regex,
            AstKind::ObjectExpression(_) => Role::Object,
            AstKind::ArrayExpression(_) => Role::Array,
            AstKind::ObjectProperty(_) => Role::Pair,
            _ => return false,
        };
        let source = self.source(&kind);
        match kind {
            AstKind::TemplateLiteral(it) if !it.expressions.is_empty() => {
                self.add(role, it)
                    .named(names::clipped(names::unquoted(source)))
                    .with(Flag::Interpolated);
            }
            AstKind::RegExpLiteral(it) => {
                _ = self.add(role, it).named(it.regex.pattern.text.as_str())
            }
            AstKind::ObjectProperty(it) => {
                self.declare(role, range(it), &it.key);
                self.place(Field::Value, &it.value);
                if it.method {
                    self.out.mark(Flag::Method, range(&it.value));
                } else if it.kind != PropertyKind::Init {
                    self.out.mark(Flag::Method, range(&it.value));
                    self.out.mark(Flag::Accessor, range(&it.value));
                }
            }
            AstKind::ObjectExpression(_) | AstKind::ArrayExpression(_) => _ = self.add(role, &kind),
            _ => _ = self.add(role, &kind).named(names::unquoted(source)),
        }
        true
    }

    fn access(&mut self, kind: AstKind<'a>) -> bool {
        match kind {
            AstKind::IdentifierReference(it) if self.is_claimed(it) => {}
            AstKind::IdentifierReference(_) | AstKind::ThisExpression(_) | AstKind::Super(_) => {
                let name = self.source(&kind);
                self.add(Role::Reference, &kind).named(name);
            }
            AstKind::ImportMeta(it) => _ = self.add(Role::Member, it).named("import.meta"),
            AstKind::StaticMemberExpression(it) => self.member(it, &it.object, &it.property),
            AstKind::PrivateFieldExpression(it) => self.member(it, &it.object, &it.field),
            AstKind::ComputedMemberExpression(it) => {
                let name = self.path(&it.object);
                self.add(Role::Index, it).named(name);
                self.place(Field::Target, &it.object);
            }
            AstKind::CallExpression(it) => self.call(it),
            AstKind::TaggedTemplateExpression(it) => {
                self.invocation(Role::Call, it, &it.tag, &[]);
                self.add(Role::Argument, &it.quasi);
            }
            AstKind::NewExpression(it) => self.invocation(Role::New, it, &it.callee, &it.arguments),
            _ => return false,
        }
        true
    }

    fn member(&mut self, whole: &impl GetSpan, object: &Expression<'a>, property: &impl GetSpan) {
        let mut chain = Chain::new();
        chain.link(self.source(property));
        let name = self.follow(chain, object);
        self.out
            .add(Role::Member, range(whole))
            .named(name)
            .chained(range(property).start, self.text);
    }

    fn call(&mut self, call: &CallExpression<'a>) {
        self.require(call);
        self.invocation(Role::Call, call, &call.callee, &call.arguments);
        let callback = call.arguments.iter().skip(1).find(|argument| {
            matches!(
                argument,
                Argument::ArrowFunctionExpression(_) | Argument::FunctionExpression(_)
            )
        });
        if let Some(callback) = callback
            && is_test(&self.path(&call.callee))
        {
            self.out.mark(Flag::Test, range(callback));
        }
    }

    fn invocation(
        &mut self,
        role: Role,
        whole: &impl GetSpan,
        callee: &Expression<'a>,
        arguments: &[Argument],
    ) {
        let name = self.path(callee);
        let member = callee.get_inner_expression().as_member_expression();
        let node = self.out.add(role, range(whole)).named(name);
        node.with_if(Flag::Method, role == Role::Call && member.is_some());
        if let Some(MemberExpression::StaticMemberExpression(member)) = member {
            node.chained(range(&member.property).start, self.text);
        }
        self.place(Field::Callee, callee);
        for argument in arguments {
            self.add(Role::Argument, argument)
                .with_if(Flag::Variadic, argument.is_spread());
        }
    }

    pub(super) fn path(&self, expression: &Expression<'a>) -> CompactString {
        self.follow(Chain::new(), expression)
    }

    fn follow(&self, mut chain: Chain<'a>, mut expression: &Expression<'a>) -> CompactString {
        while !chain.is_full() {
            expression = match expression.get_inner_expression() {
                Expression::StaticMemberExpression(it) => {
                    chain.link(self.source(&it.property));
                    &it.object
                }
                Expression::PrivateFieldExpression(it) => {
                    chain.link(self.source(&it.field));
                    &it.object
                }
                Expression::CallExpression(it) => {
                    chain.call();
                    &it.callee
                }
                first @ (Expression::Identifier(_)
                | Expression::ThisExpression(_)
                | Expression::Super(_)
                | Expression::ImportMeta(_)) => return chain.starting_at(self.source(first)),
                _ => break,
            };
        }
        chain.starting_at(UNNAMED)
    }

    fn operation(&mut self, kind: AstKind<'a>) -> bool {
        match kind {
            AstKind::BinaryExpression(it) => {
                self.binary(it, it.operator.as_str(), &it.left, &it.right)
            }
            AstKind::LogicalExpression(it) => {
                self.binary(it, it.operator.as_str(), &it.left, &it.right)
            }
            AstKind::UnaryExpression(it) => {
                _ = self.add(Role::Unary, it).named(it.operator.as_str())
            }
            AstKind::UpdateExpression(it) => {
                _ = self.add(Role::Unary, it).named(it.operator.as_str())
            }
            AstKind::YieldExpression(it) => _ = self.add(Role::Unary, it).named("yield"),
            AstKind::SpreadElement(_) | AstKind::JSXSpreadAttribute(_) => {
                self.add(Role::Unary, &kind).named("...");
            }
            AstKind::AwaitExpression(it) => {
                self.add(Role::Await, it);
                self.place(Field::Value, &it.argument);
            }
            AstKind::TSNonNullExpression(it) => _ = self.add(Role::NonNullAssertion, it),
            AstKind::ConditionalExpression(it) => {
                self.add(Role::Ternary, it);
                self.place(Field::Condition, &it.test);
                self.place(Field::Body, &it.consequent);
                self.place(Field::Else, &it.alternate);
            }
            AstKind::AssignmentExpression(it) => {
                let name = match it.left.as_member_expression() {
                    Some(member) => self.target(member),
                    None => it.left.get_identifier_name().unwrap_or_default().into(),
                };
                self.add(Role::Assignment, it).named(name.as_str());
                self.export_by_assignment(&name, it);
                self.place(Field::Target, &it.left);
                self.place(Field::Value, &it.right);
            }
            _ => return false,
        }
        true
    }

    fn target(&self, member: &MemberExpression<'a>) -> CompactString {
        let mut chain = Chain::new();
        match member {
            MemberExpression::StaticMemberExpression(it) => chain.link(self.source(&it.property)),
            MemberExpression::PrivateFieldExpression(it) => chain.link(self.source(&it.field)),
            MemberExpression::ComputedMemberExpression(it) => {
                return self.path(&it.object) + names::ELEMENT;
            }
        }
        self.follow(chain, member.object())
    }

    fn binary(
        &mut self,
        whole: &impl GetSpan,
        operator: &str,
        left: &Expression,
        right: &Expression,
    ) {
        self.add(Role::Binary, whole).named(operator);
        self.place(Field::Target, left);
        self.place(Field::Value, right);
    }

    fn markup(&mut self, kind: AstKind<'a>) -> bool {
        match kind {
            AstKind::JSXElement(it) => {
                self.declare(Role::Element, range(it), &it.opening_element.name);
            }
            AstKind::JSXClosingElement(it) if it.name.get_identifier().is_some() => {
                self.claim(&it.name)
            }
            AstKind::JSXFragment(it) => _ = self.add(Role::Element, it),
            AstKind::JSXAttribute(it) => {
                let name = self.source(&it.name);
                self.add(Role::Attribute, it).named(name);
                self.place_some(Field::Value, it.value.as_ref());
            }
            _ => return false,
        }
        true
    }
}

fn is_test(callee: &str) -> bool {
    let mut links = callee.split('.');
    let first = links.next().unwrap_or_default();
    callee == "Deno.test"
        || TEST_FUNCTIONS.contains(&first)
            && !links.any(|link| NOT_TESTS.iter().any(|other| link.starts_with(other)))
}
