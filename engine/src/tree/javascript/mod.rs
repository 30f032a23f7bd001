//! Reads JavaScript and TypeScript, with or without JSX, through oxc.

mod declarations;
mod expressions;
mod modules;
mod statements;
mod types;

use std::ops::Range;

use oxc_allocator::Allocator;
use oxc_ast::AstKind;
use oxc_ast::ast::Program;
use oxc_ast_visit::Visit;
use oxc_parser::{ParseOptions, Parser};
use oxc_span::{GetSpan, SourceType, Span};

use super::builder::Builder;
use super::depth::{self, Family};
use super::repair::{self, Attempt};
use super::{Node, Unparsable};
use crate::checkset::{Field, Flag, Role};

/// What may stand around an example that is not a program: a class body, or an object's entries.
const SURROUNDINGS: [(&str, &str); 2] = [("class _ {\n", "\n}"), ("({\n", "\n})")];

pub(super) fn read(is_typescript: bool, path: &str, text: &str) -> Result<Builder, Unparsable> {
    let typescript = SourceType::ts().with_module(true);
    // The second dialect reads Flow's annotations, and examples labelled with the wrong language.
    let dialects = match (is_typescript, path.ends_with(".tsx")) {
        (true, true) => [typescript.with_jsx(true), typescript],
        (true, false) => [typescript, typescript.with_jsx(true)],
        (false, _) => [SourceType::mjs().with_jsx(true), typescript.with_jsx(true)],
    };
    repair::read(text, |text| {
        depth::with_stack_for(text, Family::JavaScript, || {
            attempt(text, dialects[0])
                .or_else(|first| attempt(text, dialects[1]).map_err(|second| first.max(second)))
                .or_else(|error| fragment(text).ok_or(error))
        })
    })
}

fn fragment(text: &str) -> Option<Builder> {
    repair::surrounded(text, &SURROUNDINGS, |text| {
        attempt(text, SourceType::tsx()).ok()
    })
}

fn attempt(text: &str, dialect: SourceType) -> Attempt {
    let allocator = Allocator::default();
    let options = ParseOptions {
        allow_return_outside_function: true,
        preserve_parens: false,
        enable_ident_hashes: false,
        ..ParseOptions::default()
    };
    let parsed = Parser::new(&allocator, text, dialect)
        .with_options(options)
        .parse();
    if parsed.panicked {
        let labels = parsed
            .diagnostics
            .last()
            .into_iter()
            .flat_map(|error| &error.labels);
        return Err(labels
            .map(|label| label.offset() as usize)
            .max()
            .unwrap_or(text.len()));
    }
    let mut reader = Reader {
        text,
        out: Builder::default(),
        claimed: Vec::new(),
    };
    reader.comments(&parsed.program);
    reader.visit_program(&parsed.program);
    Ok(reader.out)
}

struct Reader<'a> {
    text: &'a str,
    out: Builder,
    /// Parts that their parent has already reported, or that are no construct of their own.
    claimed: Vec<Span>,
}

impl<'a> Visit<'a> for Reader<'a> {
    fn enter_node(&mut self, kind: AstKind<'a>) {
        let _ = self.expression(kind)
            || self.statement(kind)
            || self.declaration(kind)
            || self.type_mention(kind)
            || self.module_item(kind);
    }
}

impl<'a> Reader<'a> {
    fn add(&mut self, role: Role, node: &impl GetSpan) -> &mut Node {
        self.out.add(role, range(node))
    }

    fn place(&mut self, field: Field, node: &impl GetSpan) {
        self.out.place(field, range(node));
    }

    fn place_some(&mut self, field: Field, node: Option<&impl GetSpan>) {
        if let Some(node) = node {
            self.place(field, node);
        }
    }

    fn source(&self, node: &impl GetSpan) -> &'a str {
        self.text.get(range(node)).unwrap_or_default()
    }

    fn claim(&mut self, node: &impl GetSpan) {
        self.claimed.push(node.span());
    }

    fn is_claimed(&mut self, node: &impl GetSpan) -> bool {
        self.claimed.pop_if(|span| *span == node.span()).is_some()
    }

    /// A JSDoc comment describes the next code, past any other comments.
    fn comments(&mut self, program: &Program) {
        let first_code = program
            .directives
            .first()
            .map(range)
            .or(program.body.first().map(range));
        for comment in program.comments.iter().filter(|comment| comment.is_block()) {
            let source = self.source(&comment.span);
            if !source.starts_with("/**") || source == "/**/" {
                continue;
            }
            if comment.is_leading() {
                self.out.documented.push(comment.attached_to as usize);
            }
            let end = comment.span.end as usize;
            if first_code.as_ref().is_none_or(|code| end <= code.start) {
                self.out.file_flags.set(Flag::Documented);
            }
        }
    }
}

fn range(node: &impl GetSpan) -> Range<usize> {
    let span = node.span();
    span.start as usize..span.end as usize
}
