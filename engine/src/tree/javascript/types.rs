//! TypeScript's types, and the declarations that only TypeScript has.

use oxc_ast::AstKind;
use oxc_ast::ast::{Expression, TSType, TSTypeName};
use oxc_span::GetSpan;

use super::{Reader, range};
use crate::checkset::{Field, Flag, Role};
use crate::tree::{Node, names};

impl<'a> Reader<'a> {
    pub(super) fn type_mention(&mut self, kind: AstKind<'a>) -> bool {
        match kind {
            AstKind::TSTypeReference(it) if self.source(it) == "const" => self.claim(it),
            AstKind::TSTypeReference(it) => _ = self.named_type(it, &it.type_name),
            AstKind::TSClassImplements(it) => {
                _ = self.named_type(it, &it.expression).at(Field::Base)
            }
            AstKind::TSInterfaceHeritage(it) => {
                _ = self.named_type(it, &it.type_name).at(Field::Base)
            }
            AstKind::TSAnyKeyword(_)
            | AstKind::TSBigIntKeyword(_)
            | AstKind::TSBooleanKeyword(_)
            | AstKind::TSNeverKeyword(_)
            | AstKind::TSNullKeyword(_)
            | AstKind::TSNumberKeyword(_)
            | AstKind::TSObjectKeyword(_)
            | AstKind::TSStringKeyword(_)
            | AstKind::TSSymbolKeyword(_)
            | AstKind::TSThisType(_)
            | AstKind::TSUndefinedKeyword(_)
            | AstKind::TSUnknownKeyword(_)
            | AstKind::TSVoidKeyword(_) => {
                let keyword = self.source(&kind);
                self.add(Role::Type, &kind).named(keyword);
            }
            AstKind::TSTypeLiteral(it) => {
                self.add(Role::Type, it)
                    .named(if it.members.is_empty() { "{}" } else { "" });
            }
            AstKind::TSFunctionType(it) => {
                self.add(Role::Type, it);
                self.signature(&it.params, Some(&it.return_type));
            }
            AstKind::TSTupleType(it) if it.element_types.is_empty() => _ = self.add(Role::Type, it),
            AstKind::TSConstructorType(_)
            | AstKind::TSMappedType(_)
            | AstKind::TSTypePredicate(_)
            | AstKind::TSTemplateLiteralType(_) => _ = self.add(Role::Type, &kind),
            AstKind::TSAsExpression(it) => self.cast(it, &it.expression, &it.type_annotation),
            AstKind::TSTypeAssertion(it) => self.cast(it, &it.expression, &it.type_annotation),
            _ => return self.type_declaration(kind),
        }
        true
    }

    fn named_type(&mut self, whole: &impl GetSpan, name: &TSTypeName<'a>) -> &mut Node {
        let mut first = name;
        while let TSTypeName::QualifiedName(qualified) = first {
            first = &qualified.left;
        }
        if first.is_identifier() {
            self.claim(first);
        }
        let path = names::dotted(self.source(name));
        self.add(Role::Type, whole).named(path)
    }

    fn cast(&mut self, whole: &impl GetSpan, value: &Expression, target: &TSType) {
        let source = self.source(target);
        let name = match target {
            TSType::TSTypeReference(_) => names::dotted(source),
            _ => names::clipped(source).into(),
        };
        self.out
            .add(Role::Cast, range(whole))
            .named(name)
            .chained(range(target).start, self.text);
        self.place(Field::Value, value);
        self.place(Field::Annotation, target);
    }

    fn type_declaration(&mut self, kind: AstKind<'a>) -> bool {
        let span = range(&kind);
        match kind {
            AstKind::TSInterfaceDeclaration(it) => {
                self.declare(Role::Interface, span, &it.id)
                    .with_if(Flag::Empty, it.body.body.is_empty());
            }
            AstKind::TSTypeAliasDeclaration(it) => {
                self.declare(Role::TypeAlias, span, &it.id);
                self.place(Field::Value, &it.type_annotation);
            }
            AstKind::TSEnumDeclaration(it) => {
                self.declare(Role::Enum, span, &it.id)
                    .with_if(Flag::Constant, it.r#const);
            }
            AstKind::TSEnumMember(it) => {
                self.declare(Role::EnumMember, span, &it.id)
                    .with(Flag::Public);
                self.place_some(Field::Value, it.initializer.as_ref());
            }
            AstKind::TSNamespaceDeclaration(it) => {
                self.declare(Role::Module, span, &it.id)
                    .with(Flag::Namespace)
                    .with_if(Flag::TypeOnly, it.declare);
            }
            AstKind::TSExternalModuleDeclaration(it) => {
                _ = self
                    .declare(Role::Module, span, &it.id)
                    .with(Flag::TypeOnly)
            }
            AstKind::TSGlobalDeclaration(it) => {
                _ = self
                    .declare(Role::Module, span, &it.global_span)
                    .with(Flag::TypeOnly)
            }
            AstKind::TSTypeParameter(it) => {
                self.declare(Role::TypeParameter, span, &it.name);
                self.place_some(Field::Bound, it.constraint.as_ref());
                self.place_some(Field::Value, it.default.as_ref());
            }
            AstKind::TSPropertySignature(it) => {
                self.declare(Role::Property, span, &it.key)
                    .with_if(Flag::Optional, it.optional)
                    .with_if(Flag::Constant, it.readonly);
                self.place_some(Field::Annotation, it.type_annotation.as_deref());
            }
            AstKind::TSMethodSignature(it) => {
                self.declare(Role::Function, span, &it.key)
                    .with(Flag::Method)
                    .with_if(Flag::Optional, it.optional);
                self.signature(&it.params, it.return_type.as_deref());
            }
            AstKind::TSCallSignatureDeclaration(it) => {
                self.add(Role::Type, it);
                self.signature(&it.params, it.return_type.as_deref());
            }
            _ => return false,
        }
        true
    }
}
