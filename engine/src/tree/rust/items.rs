//! Items.

use syn::visit::{self, Visit};
use syn::{
    Attribute, Block, Expr, Fields, FnArg, ForeignItem, Ident, ImplItem, Item, ItemImpl,
    ReceiverKind, Safety, Signature, StaticMutability, TraitItem, Type, Visibility,
};

use super::Reader;
use crate::checkset::{Field, Flag, Role};
use crate::tree::{Flags, Node, names};

impl Reader<'_> {
    /// Reads a declaration that starts no later than its name.
    pub(super) fn declare(
        &mut self,
        role: Role,
        attributes: &[Attribute],
        visibility: Option<&Visibility>,
        ident: &Ident,
        read: impl FnOnce(&mut Self),
    ) -> &mut Node {
        let (span, (name, flags)) = self.spanning(|this| {
            read(this);
            let mut flags = this.attributes(attributes);
            flags.add(visibility.map(|it| this.visibility(it)).unwrap_or_default());
            (this.touch(ident.span()), flags)
        });
        let source = self.source(name.clone()).trim_start_matches("r#");
        self.out
            .add(role, span)
            .named(source)
            .focused(name)
            .with(flags)
    }

    pub(super) fn visibility(&mut self, visibility: &Visibility) -> Flags {
        let (keyword, flags) = match visibility {
            Visibility::Public(keyword) => (keyword, Flag::Public.into()),
            Visibility::Restricted(it) => (&it.pub_token, Flags::default()),
            Visibility::Inherited => return Flag::Private.into(),
        };
        self.touch(keyword.span);
        flags
    }

    pub(super) fn item(&mut self, item: &Item) {
        match item {
            Item::Use(it) => self.use_declaration(it),
            Item::ExternCrate(it) => self.extern_crate(it),
            Item::ForeignMod(it) => it.items.iter().for_each(|item| self.foreign_item(item)),
            Item::Verbatim(tokens) => self.verbatim(tokens),
            _ if self.declaration(item).is_some() => {}
            _ => visit::visit_item(self, item),
        }
    }

    fn declaration(&mut self, item: &Item) -> Option<&mut Node> {
        Some(match item {
            Item::Fn(it) => self.function(&it.attrs, Some(&it.vis), &it.sig, Some(&it.block)),
            Item::Struct(it) => {
                self.declare(Role::Class, &it.attrs, Some(&it.vis), &it.ident, |this| {
                    this.touch(it.struct_token.span);
                    this.visit_generics(&it.generics);
                    this.fields(&it.fields, true);
                })
            }
            Item::Union(it) => {
                self.declare(Role::Class, &it.attrs, Some(&it.vis), &it.ident, |this| {
                    this.touch(it.union_token.span);
                    this.touch(it.fields.brace_token.span.join());
                    it.fields
                        .named
                        .iter()
                        .for_each(|field| this.field(field, true));
                })
            }
            Item::Enum(it) => self.enumeration(it),
            Item::Trait(it) => self.trait_declaration(it),
            Item::Impl(it) => self.implementation(it),
            Item::Type(it) => self.declare(
                Role::TypeAlias,
                &it.attrs,
                Some(&it.vis),
                &it.ident,
                |this| {
                    this.touch(it.type_token.span);
                    this.visit_generics(&it.generics);
                    this.place_type(Field::Value, &it.ty);
                },
            ),
            Item::Const(it) => self
                .global(
                    &it.attrs,
                    Some(&it.vis),
                    (it.const_token.span, &it.ident),
                    &it.ty,
                    Some(&it.expr),
                )
                .with(Flag::Constant),
            Item::Static(it) => self
                .global(
                    &it.attrs,
                    Some(&it.vis),
                    (it.static_token.span, &it.ident),
                    &it.ty,
                    Some(&it.expr),
                )
                .with(static_flags(&it.mutability)),
            Item::Mod(it) => {
                self.declare(Role::Module, &it.attrs, Some(&it.vis), &it.ident, |this| {
                    this.touch(it.mod_token.span);
                    if let Some((braces, items)) = &it.content {
                        let body = this.node(Role::Block, |this| {
                            this.touch(braces.span.join());
                            items.iter().for_each(|item| this.item(item));
                        });
                        body.at(Field::Body).with_if(Flag::Empty, items.is_empty());
                    }
                })
            }
            Item::Macro(it) => self.macro_call(&it.mac, &it.attrs),
            _ => return None,
        })
    }

    fn function(
        &mut self,
        attributes: &[Attribute],
        visibility: Option<&Visibility>,
        signature: &Signature,
        body: Option<&Block>,
    ) -> &mut Node {
        self.declare(
            Role::Function,
            attributes,
            visibility,
            &signature.ident,
            |this| {
                signature.constness.map(|keyword| this.touch(keyword.span));
                signature.asyncness.map(|keyword| this.touch(keyword.span));
                if let Safety::Unsafe(keyword) = signature.safety {
                    this.touch(keyword.span);
                }
                this.touch(signature.fn_token.span);
                this.touch(signature.paren_token.span.join());
                this.visit_generics(&signature.generics);
                signature.inputs.iter().for_each(|input| this.input(input));
                this.return_type(&signature.output);
                body.map(|body| this.block(body, None).at(Field::Body));
            },
        )
        .with_if(Flag::Async, signature.asyncness.is_some())
        .with_if(Flag::Unsafe, matches!(signature.safety, Safety::Unsafe(_)))
    }

    fn method(
        &mut self,
        attributes: &[Attribute],
        visibility: Option<&Visibility>,
        signature: &Signature,
        body: Option<&Block>,
    ) -> &mut Node {
        let is_static = signature.receiver().is_none();
        self.function(attributes, visibility, signature, body)
            .with_if(Flag::Static, is_static)
    }

    fn input(&mut self, input: &FnArg) {
        match input {
            FnArg::Typed(it) => self.parameter(&it.pat, |this| {
                this.attributes(&it.attrs);
                this.visit_pat(&it.pat);
                this.place_type(Field::Annotation, &it.ty);
            }),
            FnArg::Receiver(it) => {
                self.keyed(Role::Parameter, it.self_token.span, |this| match &it.kind {
                    ReceiverKind::Reference(ampersand, ..) => _ = this.touch(ampersand.span),
                    ReceiverKind::Typed(_, stated) => this.place_type(Field::Annotation, stated),
                    _ => {}
                })
                .named("self")
                .with(Flag::Receiver);
            }
        }
    }

    /// A `const` or a `static`.
    fn global(
        &mut self,
        attributes: &[Attribute],
        visibility: Option<&Visibility>,
        (keyword, ident): (proc_macro2::Span, &Ident),
        annotation: &Type,
        value: Option<&Expr>,
    ) -> &mut Node {
        self.declare(Role::Variable, attributes, visibility, ident, |this| {
            this.touch(keyword);
            this.place_type(Field::Annotation, annotation);
            if let Some(value) = value {
                this.place_expr(Field::Value, value);
            }
        })
    }

    fn fields(&mut self, fields: &Fields, have_visibility: bool) {
        match fields {
            Fields::Named(it) => self.touch(it.brace_token.span.join()),
            Fields::Unnamed(it) => self.touch(it.paren_token.span.join()),
            Fields::Unit => return,
        };
        fields
            .iter()
            .for_each(|field| self.field(field, have_visibility));
    }

    fn field(&mut self, field: &syn::Field, has_visibility: bool) {
        let Some(ident) = &field.ident else {
            self.attributes(&field.attrs);
            return self.visit_type(&field.ty);
        };
        let visibility = has_visibility.then_some(&field.vis);
        self.declare(Role::Property, &field.attrs, visibility, ident, |this| {
            this.place_type(Field::Annotation, &field.ty);
        });
    }

    fn enumeration(&mut self, it: &syn::ItemEnum) -> &mut Node {
        self.declare(Role::Enum, &it.attrs, Some(&it.vis), &it.ident, |this| {
            this.touch(it.enum_token.span);
            this.touch(it.brace_token.span.join());
            this.visit_generics(&it.generics);
            for variant in &it.variants {
                this.declare(
                    Role::EnumMember,
                    &variant.attrs,
                    None,
                    &variant.ident,
                    |this| {
                        this.fields(&variant.fields, false);
                        variant
                            .discriminant
                            .iter()
                            .for_each(|(_, value)| this.place_expr(Field::Value, value));
                    },
                )
                .with(Flag::Public);
            }
        })
    }

    fn trait_declaration(&mut self, it: &syn::ItemTrait) -> &mut Node {
        self.declare(
            Role::Interface,
            &it.attrs,
            Some(&it.vis),
            &it.ident,
            |this| {
                this.touch(
                    it.unsafety
                        .map_or(it.trait_token.span, |keyword| keyword.span),
                );
                this.touch(it.brace_token.span.join());
                this.visit_generics(&it.generics);
                this.place(Field::Base, |this| {
                    it.supertraits
                        .iter()
                        .for_each(|bound| this.visit_type_param_bound(bound))
                });
                it.items.iter().for_each(|item| this.trait_item(item));
            },
        )
        .with_if(Flag::Unsafe, it.unsafety.is_some())
        .with_if(Flag::Empty, it.items.is_empty())
    }

    fn trait_item(&mut self, item: &TraitItem) {
        let node = match item {
            TraitItem::Fn(it) => self.method(&it.attrs, None, &it.sig, it.default.as_ref()),
            TraitItem::Const(it) => self
                .global(
                    &it.attrs,
                    None,
                    (it.const_token.span, &it.ident),
                    &it.ty,
                    it.default.as_ref().map(|(_, value)| value),
                )
                .with(Flag::Constant),
            TraitItem::Type(it) => {
                self.declare(Role::TypeAlias, &it.attrs, None, &it.ident, |this| {
                    this.touch(it.type_token.span);
                    this.place(Field::Bound, |this| {
                        it.bounds
                            .iter()
                            .for_each(|bound| this.visit_type_param_bound(bound))
                    });
                })
            }
            TraitItem::Verbatim(tokens) => return self.verbatim(tokens),
            _ => return visit::visit_trait_item(self, item),
        };
        node.with(Flag::Public);
    }

    fn implementation(&mut self, it: &ItemImpl) -> &mut Node {
        let (span, ((subject, ()), flags)) = self.spanning(|this| {
            this.touch(
                it.unsafety
                    .map_or(it.impl_token.span, |keyword| keyword.span),
            );
            this.touch(it.brace_token.span.join());
            this.visit_generics(&it.generics);
            it.trait_
                .as_ref()
                .map(|(path, _)| this.type_path(path).at(Field::Base));
            it.items
                .iter()
                .for_each(|item| this.impl_item(item, it.trait_.is_some()));
            (
                this.spanning(|this| this.place_type(Field::Target, &it.self_ty)),
                this.attributes(&it.attrs),
            )
        });
        let name = names::dotted(self.source(subject.clone()));
        let node = self.out.add(Role::Impl, span).named(name).focused(subject);
        node.with(flags)
            .with_if(Flag::Unsafe, it.unsafety.is_some())
    }

    fn impl_item(&mut self, item: &ImplItem, is_of_trait: bool) {
        let own = |visibility| (!is_of_trait).then_some(visibility);
        let node = match item {
            ImplItem::Fn(it) => self.method(&it.attrs, own(&it.vis), &it.sig, Some(&it.block)),
            ImplItem::Const(it) => self
                .global(
                    &it.attrs,
                    own(&it.vis),
                    (it.const_token.span, &it.ident),
                    &it.ty,
                    Some(&it.expr),
                )
                .with(Flag::Constant),
            ImplItem::Type(it) => self.declare(
                Role::TypeAlias,
                &it.attrs,
                own(&it.vis),
                &it.ident,
                |this| {
                    this.touch(it.type_token.span);
                    this.place_type(Field::Value, &it.ty);
                },
            ),
            ImplItem::Verbatim(tokens) => return self.verbatim(tokens),
            _ => return visit::visit_impl_item(self, item),
        };
        node.with_if(Flag::Override, is_of_trait);
    }

    /// What an `extern` block declares is named and shaped elsewhere.
    fn foreign_item(&mut self, item: &ForeignItem) {
        let node = match item {
            ForeignItem::Fn(it) => self.function(&it.attrs, Some(&it.vis), &it.sig, None),
            ForeignItem::Static(it) => self
                .global(
                    &it.attrs,
                    Some(&it.vis),
                    (it.static_token.span, &it.ident),
                    &it.ty,
                    None,
                )
                .with(static_flags(&it.mutability)),
            _ => return visit::visit_foreign_item(self, item),
        };
        node.with(Flag::Override);
    }
}

fn static_flags(mutability: &StaticMutability) -> Flags {
    let is_mutable = matches!(mutability, StaticMutability::Mut(_));
    Flags::from_iter([
        Flag::Static,
        if is_mutable {
            Flag::Mutable
        } else {
            Flag::Constant
        },
    ])
}
