//! Attributes, and what they say of their items.

use proc_macro2::{TokenStream, TokenTree};
use syn::{Attribute, Lit, Meta};

use super::Reader;
use crate::checkset::{Field, Flag, Role};
use crate::tree::{Flags, names};

/// The last segments of the attributes that make a function a test.
pub(crate) const TEST_ATTRIBUTES: [&str; 7] = [
    "test",
    "bench",
    "rstest",
    "test_case",
    "wasm_bindgen_test",
    "quickcheck",
    "proptest",
];

impl Reader<'_> {
    /// Adds the decorators, and returns what they say of their item.
    pub(super) fn attributes(&mut self, attributes: &[Attribute]) -> Flags {
        attributes
            .iter()
            .filter_map(|attribute| self.attribute(attribute))
            .collect()
    }

    pub(super) fn attribute(&mut self, it: &Attribute) -> Option<Flag> {
        if matches!(&it.meta, Meta::NameValue(meta) if meta.path.is_ident("doc")) {
            return Some(Flag::Documented);
        }
        let name = self.dotted(it.path());
        let is_test = match &it.meta {
            Meta::List(list) if name == "cfg" => needs_test(list.tokens.clone()),
            _ => TEST_ATTRIBUTES.contains(&name.rsplit('.').next().unwrap_or_default()),
        };
        self.keyed(Role::Decorator, it.pound_token.span, |this| {
            this.touch(it.bracket_token.span.join());
            match &it.meta {
                Meta::List(list) => this.attribute_arguments(list.tokens.clone()),
                Meta::NameValue(meta) => this.place_expr(Field::Value, &meta.value),
                Meta::Path(_) => {}
            }
        })
        .named(name);
        is_test.then_some(Flag::Test)
    }

    /// Each is named by the path that it starts with: `Debug`, `clippy.all`, `rename`.
    fn attribute_arguments(&mut self, tokens: TokenStream) {
        let tokens: Vec<_> = tokens.into_iter().collect();
        let is_mark =
            |token: &TokenTree, mark| matches!(token, TokenTree::Punct(it) if it.as_char() == mark);
        for argument in tokens.split(|token| is_mark(token, ',')) {
            let path = argument
                .iter()
                .take_while(|&token| matches!(token, TokenTree::Ident(_)) || is_mark(token, ':'));
            let (path, ()) =
                self.spanning(|this| path.for_each(|token| _ = this.touch(token.span())));
            let name = names::dotted(self.source(path));
            self.node(Role::Argument, |this| {
                for token in argument {
                    this.touch(token.span());
                    match token {
                        TokenTree::Group(group) => this.attribute_arguments(group.stream()),
                        TokenTree::Literal(literal) => this.literal(&Lit::new(literal.clone())),
                        _ => {}
                    }
                }
            })
            .named(name);
        }
    }
}

/// Whether the conditions of a `cfg`, all of which must hold, only do so in tests.
fn needs_test(conditions: TokenStream) -> bool {
    let mut follows_all = false;
    conditions.into_iter().any(|token| match token {
        TokenTree::Ident(word) => {
            follows_all = word == "all";
            word == "test"
        }
        TokenTree::Group(group) => follows_all && needs_test(group.stream()),
        _ => false,
    })
}
