//! Code patterns: runs of tokens, with wildcards.

use std::cmp::Reverse;

use crate::file::File;
use crate::language::syntax::{Quirk, Syntax};
use crate::lexer::{Lexed, Token, TokenKind};
use crate::span::Span;

const ANY_RUN: &str = "...";
const ANY_TOKEN: &str = "$_";

/// The tokens that one attempt may look at. It bounds what several `...` can cost.
const STEPS: usize = 4096;

/// The tokens and groups that a `...` outside brackets may pass over.
const LONGEST_STATEMENT: usize = 128;

pub(crate) struct Pattern<'p> {
    elements: Vec<Element<'p>>,
    /// The index of the element to search the text for. No `...` stands before it.
    anchor: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Element<'p> {
    /// A word or punctuation.
    Code(&'p str),
    /// A string with this content, in any quotes.
    Literal(&'p str),
    AnyString,
    AnyToken,
    /// Outside the pattern's own brackets, it stays within one statement.
    AnyRun {
        is_bracketed: bool,
    },
}

impl<'p> Pattern<'p> {
    pub fn new(source: &'p str, syntax: &'static Syntax) -> Result<Self, &'static str> {
        let mut elements = elements(&Lexed::new(source, syntax));
        let is_run = |element: &Element| matches!(element, Element::AnyRun { .. });
        elements.drain(
            ..elements
                .iter()
                .take_while(|element| is_run(element))
                .count(),
        );
        while elements.pop_if(|element| is_run(element)).is_some() {}
        let weight = |element: &Element| match element {
            // A search for `.` misses `?.`, so it is the last resort.
            Element::Code(".") => Some(0),
            Element::Code(code) => Some(code.len()),
            Element::Literal(_) | Element::AnyString => Some(0),
            _ => None,
        };
        // A comma may stand before a closing bracket, so what follows one is at no fixed distance.
        let is_fixed = |&(index, element): &(usize, &Element)| {
            !is_run(element) && (index == 0 || !matches!(element, Element::Code(")" | "]" | "}")))
        };
        let fixed = elements.iter().enumerate().take_while(is_fixed);
        let heaviest = fixed
            .filter_map(|(index, element)| Some((weight(element)?, Reverse(index))))
            .max();
        let (_, Reverse(anchor)) =
            heaviest.ok_or("has no code to look for before its first `...`")?;
        Ok(Self { elements, anchor })
    }

    /// Text that every match holds.
    pub fn literals(&self) -> impl Iterator<Item = &'p str> {
        self.elements.iter().filter_map(|element| match *element {
            Element::Code(text) | Element::Literal(text) if text.len() > 1 => Some(text),
            _ => None,
        })
    }

    pub fn find(&self, file: &File) -> Vec<Span> {
        let at_anchor = |anchor: Token| {
            let lexed = file.lexed();
            let first = (0..self.anchor).try_fold(anchor, |token, _| lexed.previous(token))?;
            let end = Attempt {
                lexed,
                steps: STEPS,
            }
            .rest(&self.elements, first.span.start)?;
            (!self.is_member(lexed, first)).then(|| Span::new(first.span.start, end))
        };
        let Element::Code(code) = self.elements[self.anchor] else {
            let lexed = file.lexed();
            let strings = lexed.pieces().iter().filter(|piece| !piece.is_comment());
            return strings
                .filter_map(|piece| at_anchor(lexed.token_after(piece.span.start)?))
                .collect();
        };
        let places = file
            .occurrences(code)
            .into_iter()
            .filter(|&start| self.may_go_on(file, start + code.len()));
        places
            .filter_map(|start| at_anchor(file.lexed().token_at(start)?))
            .collect()
    }

    /// Whether the bytes after the anchor leave room for the element after it.
    fn may_go_on(&self, file: &File, anchor_end: usize) -> bool {
        let Some(Element::Code(next)) = self.elements.get(self.anchor + 1) else {
            return true;
        };
        let first = next.as_bytes()[0];
        // `?.` may stand for `.`, and a comma before a closing bracket or a `...` may be there or not.
        first == b','
            || file.may_continue_with(anchor_end, |byte| {
                byte.eq_ignore_ascii_case(&first) || b"?,".contains(&byte)
            })
    }

    fn is_member(&self, lexed: &Lexed, first: Token) -> bool {
        let leads_with_name = first.is_word() && matches!(self.elements[0], Element::Code(_));
        let Some(operator) = lexed
            .member_operator_before(first)
            .filter(|_| leads_with_name)
        else {
            return false;
        };
        let is_global = lexed
            .previous(operator)
            .is_some_and(|owner| owner.is_any(lexed.syntax.global_prefixes));
        let is_path = lexed.syntax.has(Quirk::OptionalNamespaces)
            || matches!(self.elements.get(1), Some(Element::Code("::" | "!")));
        !(is_global || is_path && operator.text.starts_with("::"))
    }
}

fn elements<'p>(lexed: &Lexed<'p>) -> Vec<Element<'p>> {
    let mut elements = Vec::new();
    let (mut offset, mut depth) = (0, 0_usize);
    while let Some(token) = lexed.token_after(offset) {
        offset = token.span.end;
        let rest = lexed.text.get(token.span.start..).unwrap_or_default();
        let stands_alone = |wildcard: &str| {
            let after = rest.strip_prefix(wildcard);
            after.is_some_and(|after| {
                !after.starts_with(|c: char| c.is_alphanumeric() || "_$".contains(c))
            })
        };
        elements.push(match token.kind {
            TokenKind::Literal { .. } if token.text == ANY_RUN => Element::AnyString,
            TokenKind::Literal { .. } => Element::Literal(token.text),
            _ if stands_alone(ANY_TOKEN) => {
                offset = token.span.start + ANY_TOKEN.len();
                Element::AnyToken
            }
            _ if stands_alone(ANY_RUN) => {
                offset = token.span.start + ANY_RUN.len();
                Element::AnyRun {
                    is_bracketed: depth > 0,
                }
            }
            _ => Element::Code(token.text),
        });
        depth = (depth + usize::from(token.opens())).saturating_sub(usize::from(token.closes()));
    }
    elements
}

/// One try at matching, from one place.
struct Attempt<'l> {
    lexed: &'l Lexed<'l>,
    steps: usize,
}

impl Attempt<'_> {
    /// Matches elements from an offset on, and gives where they end. It recurses once for each `...`.
    fn rest(&mut self, mut elements: &[Element], mut offset: usize) -> Option<usize> {
        while let [element, tail @ ..] = elements {
            self.steps = self.steps.checked_sub(1)?;
            let token = self.lexed.token_after(offset)?;
            offset = match (*element, tail) {
                (Element::AnyRun { is_bracketed }, _) => {
                    return self.run(is_bracketed, tail, offset);
                }
                (Element::Code(","), [Element::AnyRun { .. }, ..]) if token.closes() => offset,
                (Element::Code(close @ (")" | "]" | "}")), _) if token.is(",") => {
                    self.lexed
                        .next(token)
                        .filter(|next| next.is(close))?
                        .span
                        .end
                }
                _ => self.one(*element, token)?,
            };
            elements = tail;
        }
        Some(offset)
    }

    /// The end of a token, if an element matches it.
    fn one(&self, element: Element, token: Token) -> Option<usize> {
        let ignores_case = self.lexed.syntax.has(Quirk::CaseInsensitive);
        let fits = match element {
            Element::Code(".") => token.is_any(&[".", "?."]),
            Element::Code(code) => {
                token.is(code)
                    || ignores_case && token.is_word() && token.text.eq_ignore_ascii_case(code)
            }
            Element::Literal(content) => token.is_literal() && token.text == content,
            Element::AnyString if token.is_literal() => return self.lexed.end_of_group(token),
            Element::AnyToken if !token.opens() && !token.closes() => {
                return self.lexed.end_of_group(token);
            }
            _ => false,
        };
        fits.then_some(token.span.end)
    }

    /// Passes over as few tokens as lets `tail` match.
    fn run(&mut self, is_bracketed: bool, tail: &[Element], mut offset: usize) -> Option<usize> {
        match tail {
            [Element::Code(")" | "]" | "}"), ..] if is_bracketed => {
                let brackets = self.lexed.brackets();
                return self.rest(tail, brackets.close_of(brackets.around(offset)?)?);
            }
            [Element::Code(","), after_comma @ ..] => {
                if let Some(end) = self.rest(after_comma, offset) {
                    return Some(end);
                }
            }
            _ => {}
        }
        for _ in 0..if is_bracketed {
            STEPS
        } else {
            LONGEST_STATEMENT
        } {
            let token = self.lexed.token_after(offset)?;
            if !is_bracketed && self.starts_a_statement(token, offset) {
                return None;
            }
            if let Some(end) = self.rest(tail, offset) {
                return Some(end);
            }
            if self.steps == 0 || token.closes() || !is_bracketed && token.is(";") {
                return None;
            }
            offset = self.lexed.end_of_group(token)?;
        }
        None
    }

    /// Whether a word opens a line after one that could have ended, which is at `last_end`.
    fn starts_a_statement(&self, token: Token, last_end: usize) -> bool {
        let lexed = self.lexed;
        let gap = Span::new(last_end, token.span.start).of(lexed.text);
        let could_end = |last: Token| {
            last.kind != TokenKind::Punctuation || last.closes() || last.is_any(&[":", "*"])
        };
        token.is_word()
            && gap.contains('\n')
            && !gap.trim_start().starts_with('\\')
            && !lexed.syntax.has(Quirk::FreeLines)
            && lexed.token_before(last_end).is_some_and(could_end)
    }
}
