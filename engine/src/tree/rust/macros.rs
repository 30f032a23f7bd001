//! The arguments of macros, which syn leaves as tokens.

use std::ops::Range;

use compact_str::CompactString;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::visit::Visit;
use syn::{Attribute, Block, Expr, Lit, Macro, Token};

use super::Reader;
use crate::checkset::{Field, Flag, Role};
use crate::tree::Node;
use crate::tree::names::{self, UNNAMED};

/// Each try at parsing copies all the tokens within, so deeper ones are only scanned.
const DEEPEST_PARSED: usize = 16;

/// Words that a parenthesis or a `!` may follow without making a call.
const KEYWORDS: [&str; 17] = [
    "as", "break", "const", "dyn", "else", "fn", "for", "if", "impl", "in", "let", "match", "mut",
    "pub", "return", "where", "while",
];

/// A path in loose tokens, as far as it has been read.
struct Trail {
    name: CompactString,
    span: Range<usize>,
    last_link: usize,
    has_receiver: bool,
}

impl Reader<'_> {
    pub(super) fn macro_call(&mut self, call: &Macro, attributes: &[Attribute]) -> &mut Node {
        let name = self.dotted(&call.path);
        let (span, flags) = self.spanning(|this| {
            this.visit_path(&call.path);
            this.touch(call.delimiter.span().join());
            this.macro_arguments(&call.tokens);
            this.attributes(attributes)
        });
        let first = call.path.segments.first();
        let start = first.map_or(span.start, |it| it.ident.span().byte_range().start);
        let focus = start..span.end;
        let node = self.out.add(Role::Macro, span);
        node.named(name).with(flags).focused(focus)
    }

    /// Syntax that syn accepts but has no type for.
    pub(super) fn verbatim(&mut self, tokens: &TokenStream) {
        self.scan(tokens.clone());
    }

    fn macro_arguments(&mut self, tokens: &TokenStream) {
        self.macro_depth += 1;
        if self.macro_depth > DEEPEST_PARSED {
            self.scan(tokens.clone());
        } else if let Ok(arguments) =
            Punctuated::<Expr, Token![,]>::parse_terminated.parse2(tokens.clone())
        {
            self.arguments(&arguments);
        } else if let Ok(statements) = Block::parse_within.parse2(tokens.clone()) {
            statements
                .iter()
                .for_each(|statement| self.statement(statement));
        } else {
            self.scan(tokens.clone());
        }
        self.macro_depth -= 1;
    }

    /// Finds the calls, macros, literals and unsafe blocks in tokens that are not plain Rust.
    fn scan(&mut self, tokens: TokenStream) {
        let tokens: Vec<_> = tokens.into_iter().collect();
        let mut rest = &tokens[..];
        let mut trail = None;
        while !rest.is_empty() {
            (rest, trail) = self.scan_step(rest, trail);
        }
    }

    fn scan_step<'t>(
        &mut self,
        tokens: &'t [TokenTree],
        trail: Option<Trail>,
    ) -> (&'t [TokenTree], Option<Trail>) {
        use TokenTree::{Group, Ident, Literal, Punct};
        match (tokens, trail) {
            ([Ident(word), Ident(_), rest @ ..], _) if word == "fn" || word == "struct" => {
                (rest, None)
            }
            ([Punct(mark), Group(group), rest @ ..], _)
                if mark.as_char() == '#' && group.delimiter() == Delimiter::Bracket =>
            {
                (rest, None)
            }
            ([Ident(word), Group(body), rest @ ..], _) if word == "unsafe" => {
                self.keyed(Role::Block, word.span(), |this| this.group(body))
                    .with(Flag::Unsafe);
                (rest, None)
            }
            ([Punct(first), Punct(second), rest @ ..], _)
                if first.as_char() == '.' && second.as_char() == '.' =>
            {
                (rest, None)
            }
            ([Punct(dot), Ident(word), rest @ ..], trail) if dot.as_char() == '.' => {
                match word == "await" {
                    true => (rest, trail),
                    false => (rest, Some(self.link(trail, word, true))),
                }
            }
            ([Punct(first), Punct(second), rest @ ..], trail @ Some(_))
                if first.as_char() == ':' && second.as_char() == ':' =>
            {
                match rest {
                    [Ident(word), rest @ ..] => (rest, Some(self.link(trail, word, false))),
                    _ => (after_generics(rest), trail),
                }
            }
            ([Punct(mark), Ident(_), rest @ ..], _) if mark.as_char() == '$' => (rest, None),
            ([Punct(mark), rest @ ..], trail) if mark.as_char() == '?' => (rest, trail),
            ([Punct(mark), Group(group), rest @ ..], Some(trail)) if mark.as_char() == '!' => {
                self.loose_call(Role::Macro, &trail, group);
                (rest, None)
            }
            ([Group(group), rest @ ..], Some(mut trail))
                if group.delimiter() == Delimiter::Parenthesis =>
            {
                trail.span.end = self.loose_call(Role::Call, &trail, group);
                trail.name.push_str("()");
                (rest, Some(trail))
            }
            ([Group(group), rest @ ..], _) => {
                self.group(group);
                (rest, None)
            }
            ([Ident(word), rest @ ..], _) if !KEYWORDS.iter().any(|keyword| word == keyword) => {
                let span = self.touch(word.span());
                let name = self.source(span.clone());
                self.out.add(Role::Reference, span.clone()).named(name);
                (
                    rest,
                    Some(Trail {
                        name: name.into(),
                        last_link: span.start,
                        span,
                        has_receiver: false,
                    }),
                )
            }
            ([Literal(literal), rest @ ..], _) => {
                self.literal(&Lit::new(literal.clone()));
                (rest, None)
            }
            _ => (tokens.get(1..).unwrap_or_default(), None),
        }
    }

    fn link(&mut self, trail: Option<Trail>, word: &syn::Ident, has_receiver: bool) -> Trail {
        let link = self.touch(word.span());
        let (mut name, start) = match trail {
            Some(trail) if names::clipped(&trail.name) == trail.name => {
                (trail.name, trail.span.start)
            }
            _ => (UNNAMED.into(), link.start),
        };
        name.push('.');
        name.push_str(self.source(link.clone()));
        self.out
            .add(Role::Member, start..link.end)
            .named(name.clone())
            .chained(link.start, self.text);
        Trail {
            name,
            span: start..link.end,
            last_link: link.start,
            has_receiver,
        }
    }

    /// Returns where the call ends.
    fn loose_call(&mut self, role: Role, trail: &Trail, arguments: &Group) -> usize {
        self.touch(arguments.span());
        self.macro_arguments(&arguments.stream());
        let end = arguments.span().byte_range().end;
        self.out.place(Field::Callee, trail.span.clone());
        self.out
            .add(role, trail.span.start..end)
            .named(names::clipped(&trail.name))
            .with_if(Flag::Method, trail.has_receiver)
            .chained(trail.last_link, self.text);
        end
    }

    fn group(&mut self, group: &Group) {
        self.touch(group.span());
        match group.delimiter() {
            Delimiter::Brace if self.macro_depth < DEEPEST_PARSED => {
                match Block::parse_within.parse2(group.stream()) {
                    Ok(statements) => statements
                        .iter()
                        .for_each(|statement| self.statement(statement)),
                    Err(_) => self.scan_deeper(group),
                }
            }
            _ => self.scan_deeper(group),
        }
    }

    fn scan_deeper(&mut self, group: &Group) {
        self.macro_depth += 1;
        self.scan(group.stream());
        self.macro_depth -= 1;
    }
}

/// What follows `<…>`.
fn after_generics(tokens: &[TokenTree]) -> &[TokenTree] {
    let mut depth = 0usize;
    let end = tokens.iter().position(|token| {
        match token {
            TokenTree::Punct(mark) if mark.as_char() == '<' => depth += 1,
            TokenTree::Punct(mark) if mark.as_char() == '>' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0
    });
    match tokens.first() {
        Some(TokenTree::Punct(mark)) if mark.as_char() == '<' => {
            &tokens[end.map_or(tokens.len(), |end| end + 1)..]
        }
        _ => tokens,
    }
}
