//! Calls, members and macros as tokens show them: for languages with no tree, and for speed.

use super::{Item, Search};
use crate::checkset::{Matcher, Role};
use crate::language::syntax::Quirk;
use crate::lexer::{Lexed, Token};
use crate::span::Span;
use crate::tree::UNNAMED;

/// A name after one of these is being declared.
const DECLARERS: &[&str] = &[
    "fn",
    "def",
    "defp",
    "defmacro",
    "func",
    "fun",
    "function",
    "sub",
    "class",
    "struct",
    "macro_rules",
];

/// Words that may stand before a bracket without being called or indexed.
const KEYWORDS: &[&str] = &[
    "if", "elif", "else", "for", "while", "in", "return", "and", "or", "not", "is", "assert",
    "yield", "await", "with", "switch", "catch", "function", "let", "mut", "as", "raise", "except",
    "lambda", "del", "break", "move", "throw",
];

/// A chain is followed back through this many links at most.
const MOST_LINKS: usize = 48;

impl<'f> Search<'f> {
    /// The candidates with a role, or none if tokens cannot show that role.
    pub(super) fn paths_from_tokens(&self, role: Role, matcher: &Matcher) -> Vec<Item<'f>> {
        if !matches!(role, Role::Call | Role::Member | Role::Macro) {
            return Vec::new();
        }
        let words = self.words_that_may_end(&matcher.name).into_iter();
        let items = words.filter_map(|word| path_item(self.file.lexed(), role, word));
        items
            .filter(|item| role != Role::Call || !self.has_a_body(item))
            .collect()
    }

    /// Whether what looks like a call is a declaration such as `void f(int a) {`.
    fn has_a_body(&self, call: &Item) -> bool {
        let lexed = self.file.lexed();
        let (before, after) = (
            lexed.token_before(call.span.start),
            lexed.token_after(call.span.end),
        );
        let is_type = |token: Token| {
            let is_on_its_line = !Span::new(token.span.end, call.span.start)
                .of(lexed.text)
                .contains('\n');
            is_on_its_line && (token.is(">") || token.is_word() && !token.is_any(KEYWORDS))
        };
        before.is_some_and(is_type)
            && after.is_some_and(|token| token.is_any(&["{", "=>", "async"]))
    }
}

/// The item with a role whose name ends with a word, if the tokens around the word make one.
pub(super) fn path_item<'f>(lexed: &Lexed<'f>, role: Role, word: Token<'f>) -> Option<Item<'f>> {
    if lexed.syntax.has(Quirk::Commands) {
        let name = word
            .text
            .strip_prefix('\\')
            .filter(|_| role != Role::Member)?;
        return Some(Item::new(word.span, Some(role), name));
    }
    let is_member = lexed.member_operator_before(word).is_some();
    let is_declared = || {
        lexed
            .previous(word)
            .is_some_and(|before| before.is_any(DECLARERS))
    };
    if word.text.starts_with(|c: char| c.is_ascii_digit())
        || !is_member && (word.is_any(KEYWORDS) || is_declared())
    {
        return None;
    }
    let end = match role {
        Role::Member => is_member.then_some(word.span.end),
        Role::Macro => macro_end(lexed, word),
        _ => arguments_end(lexed, word),
    };
    if end.is_none() && !(role == Role::Call && lexed.syntax.has(Quirk::BareCalls)) {
        return None;
    }
    let (start, name) = chain_ending_with(lexed, word);
    let end = end.or_else(|| is_bare_call(lexed, start, word).then_some(word.span.end))?;
    let mut item = Item::new(Span::new(start, end), Some(role), name);
    if memchr::memrchr(b'\n', &lexed.text.as_bytes()[start..word.span.start]).is_some() {
        item.focus.start = word.span.start;
    }
    Some(item)
}

fn macro_end(lexed: &Lexed, name: Token) -> Option<usize> {
    let bang = lexed
        .next(name)
        .filter(|next| next.is("!") && lexed.syntax.has(Quirk::Macros))?;
    Some(list_end(lexed, lexed.next(bang).filter(Token::opens)?))
}

/// A call whose bracket is never closed is a call all the same.
fn list_end(lexed: &Lexed, open: Token) -> usize {
    lexed.end_of_group(open).unwrap_or(open.span.end)
}

fn arguments_end(lexed: &Lexed, name: Token) -> Option<usize> {
    let mut next = lexed.next(name)?;
    if next.is("::") {
        let open = lexed.next(next).filter(|open| open.is("<"))?;
        next = lexed.next(other_angle_bracket(open, |token| {
            lexed.token_after(lexed.end_of_group(token)?)
        })?)?;
    }
    next.is("(").then(|| list_end(lexed, next))
}

/// The angle bracket that pairs with one, in the direction in which `step` goes.
fn other_angle_bracket<'t>(
    first: Token<'t>,
    step: impl Fn(Token<'t>) -> Option<Token<'t>>,
) -> Option<Token<'t>> {
    /// No list of type arguments has more tokens.
    const LONGEST: usize = 256;
    let mut depth = 0_isize;
    std::iter::successors(Some(first), |&token| step(token))
        .take(LONGEST)
        .find(|token| {
            depth += isize::from(token.is("<")) + 2 * isize::from(token.is("<<"))
                - isize::from(token.is(">"));
            depth == 0
        })
}

/// Whether a path opens a statement or follows a pipe, and is not assigned to.
fn is_bare_call(lexed: &Lexed, start: usize, last: Token) -> bool {
    let opens_statement = lexed.token_before(start).is_none_or(|before| {
        before.is_any(&["|", "|>", ";", "{", "&&", "||", "="])
            || Span::new(before.span.end, start)
                .of(lexed.text)
                .contains('\n')
    });
    let goes_on =
        |next: Token| next.is_any(&["=", ":", "=>"]) || next.is_any(lexed.syntax.member_operators);
    opens_statement
        && !lexed
            .next(last)
            .is_some_and(|next| next.span.start == last.span.end && goes_on(next) || next.is("="))
}

/// Where the chain of members and calls that ends with a word starts, and its name.
fn chain_ending_with(lexed: &Lexed, last: Token) -> (usize, String) {
    let mut parts = vec![last.text];
    let mut first = last;
    for _ in 0..MOST_LINKS {
        let Some(operator) = lexed
            .member_operator_before(first)
            .filter(|_| first.is_word())
        else {
            break;
        };
        let Some(receiver) = lexed
            .previous(operator)
            .and_then(|end| receiver_ending_with(lexed, end))
        else {
            if !operator.is("::") {
                parts.extend([".", UNNAMED]);
            }
            break;
        };
        parts.extend([".", if receiver.is_called { "()" } else { "" }]);
        parts.push(if receiver.first.is_word() {
            receiver.first.text
        } else {
            UNNAMED
        });
        first = receiver.first;
    }
    (first.span.start, parts.into_iter().rev().collect())
}

/// One link of a chain: a word, a literal or a group, with the brackets that follow it.
struct Receiver<'t> {
    first: Token<'t>,
    is_called: bool,
}

fn receiver_ending_with<'t>(lexed: &Lexed<'t>, mut token: Token<'t>) -> Option<Receiver<'t>> {
    let opener = |close: Token| lexed.token_at(lexed.brackets().open_of(close.span.start)?);
    let step_back = |token: Token<'t>| {
        lexed.previous(if token.closes() {
            opener(token)?
        } else {
            token
        })
    };
    let mut is_called = false;
    for _ in 0..MOST_LINKS {
        token = if token.is_word() || token.is_literal() {
            return Some(Receiver {
                first: as_value(lexed, token)?,
                is_called,
            });
        } else if token.is_any(&["?", "!", "::"]) {
            lexed.previous(token)?
        } else if token.is(">") {
            lexed.previous(other_angle_bracket(token, step_back)?)?
        } else {
            let open = opener(token)?;
            match lexed
                .previous(open)
                .filter(|&before| !open.is("{") && takes_brackets(lexed, before, open))
            {
                Some(before) => {
                    is_called |= open.is("(");
                    before
                }
                None => {
                    return Some(Receiver {
                        first: open,
                        is_called: false,
                    });
                }
            }
        };
    }
    None
}

/// A word or a literal with any `r#` before it, unless it is a keyword or a macro's `$variable`.
fn as_value<'t>(lexed: &Lexed<'t>, mut token: Token<'t>) -> Option<Token<'t>> {
    let before = lexed
        .text
        .get(..token.span.start)
        .filter(|_| lexed.syntax.has(Quirk::Macros))
        .unwrap_or_default();
    if before.ends_with("r#") {
        token.span.start -= "r#".len();
        return Some(token);
    }
    // One language's keyword is another's name.
    let is_keyword = token.is_any(KEYWORDS)
        && lexed.member_operator_before(token).is_none()
        && lexed.text.as_bytes().get(token.span.end) != Some(&b'.');
    (!is_keyword && !before.ends_with('$')).then_some(token)
}

/// Whether the brackets after a token call or index what ends with it.
fn takes_brackets(lexed: &Lexed, token: Token, open: Token) -> bool {
    let is_name = |word: Token| {
        word.is_word() && (!word.is_any(KEYWORDS) || lexed.member_operator_before(word).is_some())
    };
    let is_macro = token.is("!")
        && lexed
            .previous(token)
            .is_some_and(|name| name.span.end == token.span.start && is_name(name));
    let is_suffix =
        token.is_any(&[")", "]", "?"]) || token.is(">") && token.span.end == open.span.start;
    lexed.on_one_line(token, open) && (is_name(token) || is_macro || is_suffix)
}
