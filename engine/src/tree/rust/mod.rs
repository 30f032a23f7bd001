//! Reads Rust through syn.
//!
//! syn finds the span of a construct by printing it, which is quadratic over a file. So the reader
//! works from the inside out: a construct spans its own tokens and all that was read within it.

mod attributes;
mod calls;
mod expressions;
mod items;
mod macros;
mod types;
mod uses;

use std::borrow::Cow;
use std::ops::Range;

use compact_str::CompactString;
use proc_macro2::{Span, TokenStream};
use syn::parse::{ParseStream, Parser};
use syn::visit::{self, Visit};

pub(crate) use attributes::TEST_ATTRIBUTES;
use syn::{Attribute, Block, Expr, Ident, Stmt};

use super::builder::Builder;
use super::depth::{self, Family};
use super::repair::{self, Attempt};
use super::{Node, Unparsable};
use crate::checkset::{Field, Role};

pub(super) fn read(text: &str) -> Result<Builder, Unparsable> {
    repair::read(&without_preamble(text), |text| {
        depth::with_stack_for(text, Family::Rust, || {
            let attempt = attempt(text);
            // Or the thread would keep a copy of every file that it has read.
            proc_macro2::extra::invalidate_current_thread_spans();
            attempt
        })
    })
}

/// Blanks a byte order mark and a shebang, so that offsets stay as they are.
fn without_preamble(text: &str) -> Cow<'_, str> {
    let code = text.trim_start_matches('\u{feff}');
    let code = match code.strip_prefix("#!") {
        Some(rest) if !rest.trim_start().starts_with('[') => {
            &code[code.find('\n').unwrap_or(code.len())..]
        }
        _ => code,
    };
    match text.len() - code.len() {
        0 => Cow::Borrowed(text),
        blanks => Cow::Owned(" ".repeat(blanks) + code),
    }
}

fn attempt(text: &str) -> Attempt {
    let tokens = text
        .parse::<TokenStream>()
        .map_err(|error| error.span().byte_range().start)?;
    let (attributes, statements) =
        file.parse2(tokens)
            .map_err(|error| match error.span().byte_range() {
                span if span.is_empty() => text.len(),
                span => span.start,
            })?;
    let mut reader = Reader {
        text,
        out: Builder::default(),
        extent: NOTHING,
        macro_depth: 0,
    };
    reader.out.file_flags = reader.attributes(&attributes);
    statements
        .iter()
        .for_each(|statement| reader.visit_stmt(statement));
    reader.out.turn_inside_out();
    Ok(reader.out)
}

/// Statements include items, so this reads an example as well as a file.
fn file(input: ParseStream) -> syn::Result<(Vec<Attribute>, Vec<Stmt>)> {
    Ok((Attribute::parse_inner(input)?, Block::parse_within(input)?))
}

/// An extent that any span replaces.
const NOTHING: Range<usize> = Range {
    start: usize::MAX,
    end: 0,
};

struct Reader<'a> {
    text: &'a str,
    out: Builder,
    /// What the construct that is being read covers so far.
    extent: Range<usize>,
    macro_depth: usize,
}

impl<'a> Reader<'a> {
    fn touch(&mut self, token: Span) -> Range<usize> {
        let span = token.byte_range();
        self.cover(&span);
        span
    }

    fn cover(&mut self, span: &Range<usize>) {
        self.extent = self.extent.start.min(span.start)..self.extent.end.max(span.end);
    }

    /// Runs `read`, and returns what it covered along with its result.
    fn spanning<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> (Range<usize>, T) {
        let outer = std::mem::replace(&mut self.extent, NOTHING);
        let result = read(self);
        let inner = self.extent.clone();
        self.cover(&outer);
        (inner, result)
    }

    fn node(&mut self, role: Role, read: impl FnOnce(&mut Self)) -> &mut Node {
        let (span, ()) = self.spanning(read);
        self.out.add(role, span)
    }

    fn place(&mut self, field: Field, read: impl FnOnce(&mut Self)) {
        let (span, ()) = self.spanning(read);
        self.out.place(field, span);
    }

    fn place_expr(&mut self, field: Field, expression: &Expr) {
        self.place(field, |this| this.visit_expr(expression));
    }

    fn source(&self, span: Range<usize>) -> &'a str {
        self.text.get(span).unwrap_or_default()
    }

    fn name(&self, ident: &Ident) -> &'a str {
        self.source(ident.span().byte_range())
            .trim_start_matches("r#")
    }

    fn dotted(&self, path: &syn::Path) -> CompactString {
        let mut name = CompactString::default();
        for segment in &path.segments {
            if !name.is_empty() {
                name.push('.');
            }
            name.push_str(self.name(&segment.ident));
        }
        name
    }
}

impl<'ast> Visit<'ast> for Reader<'_> {
    fn visit_ident(&mut self, ident: &'ast Ident) {
        self.touch(ident.span());
    }

    fn visit_attribute(&mut self, attribute: &'ast Attribute) {
        self.attribute(attribute);
    }

    fn visit_stmt(&mut self, statement: &'ast Stmt) {
        self.statement(statement);
    }

    fn visit_block(&mut self, block: &'ast Block) {
        self.block(block, None);
    }

    fn visit_expr(&mut self, expression: &'ast Expr) {
        self.expression(expression);
    }

    fn visit_lit(&mut self, literal: &'ast syn::Lit) {
        self.literal(literal);
    }

    fn visit_macro(&mut self, call: &'ast syn::Macro) {
        self.macro_call(call, &[]);
    }

    fn visit_pat(&mut self, pattern: &'ast syn::Pat) {
        self.pattern(pattern);
    }

    fn visit_type(&mut self, mention: &'ast syn::Type) {
        self.type_mention(mention);
    }

    fn visit_trait_bound(&mut self, bound: &'ast syn::TraitBound) {
        self.type_path(&bound.path);
    }

    fn visit_type_param(&mut self, parameter: &'ast syn::TypeParam) {
        self.type_parameter(parameter);
    }

    fn visit_angle_bracketed_generic_arguments(
        &mut self,
        arguments: &'ast syn::AngleBracketedGenericArguments,
    ) {
        visit::visit_angle_bracketed_generic_arguments(self, arguments);
        self.touch(arguments.gt_token.span);
    }

    fn visit_parenthesized_generic_arguments(
        &mut self,
        arguments: &'ast syn::ParenthesizedGenericArguments,
    ) {
        visit::visit_parenthesized_generic_arguments(self, arguments);
        self.touch(arguments.paren_token.span.join());
    }
}
