//! Rust's items and statements, from its braces and semicolons.

use super::{Outline, Statement};
use crate::file::File;
use crate::lexer::Token;
use crate::span::Span;

/// After a `}`, these open something new. Statements that are not told apart are kept together.
const OPENERS: &[&str] = &[
    "#",
    "pub",
    "fn",
    "impl",
    "struct",
    "enum",
    "trait",
    "mod",
    "use",
    "const",
    "static",
    "async",
    "unsafe",
    "let",
    "type",
    "extern",
    "macro_rules",
];

const NESTING: &[&str] = &["if", "match", "for", "while", "loop"];

pub(super) struct Rust<'f>(pub &'f File<'f>);

impl<'f> Rust<'f> {
    /// The tokens from an offset on, each with the end of the group that it opens.
    fn groups(&self, from: usize) -> impl Iterator<Item = (Token<'f>, usize)> {
        let lexed = self.0.lexed();
        let group = move |offset: usize| {
            let token = lexed.token_after(offset)?;
            Some((token, lexed.end_of_group(token).unwrap_or(lexed.text.len())))
        };
        std::iter::successors(group(from), move |&(_, end)| group(end))
    }
}

impl Outline for Rust<'_> {
    fn statements(&self, body: Span) -> Vec<Statement> {
        let mut statements = Vec::new();
        let (mut start, mut bodies) = (body.start, Vec::new());
        // How a macro's braces are read depends on all that they hold, and an import's hold paths.
        let mut is_opaque = false;
        let mut groups = self
            .groups(body.start)
            .take_while(|&(_, end)| end <= body.end)
            .peekable();
        while let Some((token, end)) = groups.next() {
            let next = groups.peek().map(|&(next, _)| next);
            is_opaque |= token.is_any(&["use", "macro_rules"])
                || token.is("!") && next.is_some_and(|next| next.is("{"));
            if token.is("{") && !is_opaque && token.span.end < end {
                bodies.push(Span::new(token.span.end, end - 1));
            }
            if token.is(";") || token.is("{") && next.is_some_and(|next| next.is_any(OPENERS)) {
                statements.push(Statement {
                    span: Span::new(start, end),
                    bodies: std::mem::take(&mut bodies),
                });
                (start, is_opaque) = (end, false);
            }
        }
        statements.push(Statement {
            span: Span::new(start, body.end),
            bodies,
        });
        statements
    }

    fn imports(&self) -> Vec<Span> {
        /// An import has fewer tokens and groups.
        const LONGEST: usize = 64;
        let keywords = ["use", "extern"].map(|keyword| self.0.words_in_code(keyword));
        let import = |keyword: Span| {
            let mut groups = self.groups(keyword.end).take(LONGEST);
            let (_, end) = groups.find(|(token, _)| token.is_any(&[";", "{", "fn"]))?;
            Some(Span::new(keyword.start, end))
        };
        keywords.into_iter().flatten().filter_map(import).collect()
    }

    fn filler(&self, body: Span) -> (Span, &'static str) {
        (Span::new(body.start, body.start), "")
    }

    /// Doc comments are slow to parse.
    fn trimmed(&self, header: Span) -> Span {
        let first = self.0.lexed().token_after(header.start);
        let start = first.map_or(header.end, |token| token.span.start);
        Span::new(start.min(header.end), header.end)
    }

    fn nesting(&self, span: Span) -> usize {
        // For each open bracket, how many constructs have begun before it and may not have ended.
        let mut outer: Vec<usize> = Vec::new();
        let (mut around, mut begun, mut deepest, mut last) = (0, 0_usize, 0, "");
        for token in self.0.lexed().code_tokens(span) {
            let is_past_a_body = token.is_any(&["#", ","])
                || token.is_word() && !token.is_any(&["else", "as", "in"]);
            if last == "}" && is_past_a_body {
                begun = begun.saturating_sub(1);
            }
            match token.text {
                "(" | "[" | "{" => {
                    around += begun;
                    outer.push(std::mem::take(&mut begun));
                }
                ")" | "]" | "}" => {
                    begun = outer.pop().unwrap_or(0);
                    around -= begun;
                }
                ";" => begun = 0,
                word => begun += usize::from(NESTING.contains(&word) && last != "else"),
            }
            (deepest, last) = (deepest.max(around + begun), token.text);
        }
        deepest
    }

    fn function_marks(&self) -> &'static [&'static str] {
        &["fn", "|", "||"]
    }

    fn branch_marks(&self) -> &'static [&'static str] {
        &["if", "for", "while", "loop", "=>", "&&", "||"]
    }
}
