//! The comments and strings that a pair of marks cannot describe.

use super::scan::Scanner;
use super::{Piece, PieceKind};
use crate::language::syntax::Quirk;
use crate::span::Span;

/// Words after which a value is expected, not an operator.
const BEFORE_VALUE: &[&str] = &[
    "return", "typeof", "case", "in", "of", "do", "else", "void", "throw", "yield", "await",
    "default", "when", "if", "unless", "and", "or", "not", "split", "match", "scan", "gsub", "sub",
];

/// No regex literal, raw string tag or character is longer, which bounds every look ahead.
const LONGEST_LOOKAHEAD: usize = 4096;

pub(super) struct Heredoc<'t> {
    tag: &'t [u8],
}

impl<'t> Scanner<'t> {
    /// Takes what would otherwise be mistaken for a plain comment or string.
    pub(super) fn oddity_before_marks(&mut self, byte: u8) -> bool {
        let syntax = self.syntax;
        match byte {
            b'\n' if !self.heredocs.is_empty() => self.heredoc_bodies(),
            b'\\' if syntax.has(Quirk::Backslash) => self.skip(2),
            b'\'' if syntax.has(Quirk::CharLiterals) => self.character(),
            b'"' if syntax.has(Quirk::HashStrings) => self.hash_string(),
            b'"' if syntax.has(Quirk::TaggedStrings) => self.tagged_string(),
            b'[' | b'-' if syntax.has(Quirk::LongBrackets) => self.long_bracket(),
            b'#' if syntax.has(Quirk::PhpTags) && self.rest().starts_with(b"#[") => self.skip(1),
            _ => false,
        }
    }

    pub(super) fn oddity_after_marks(&mut self, byte: u8) -> bool {
        let syntax = self.syntax;
        match byte {
            b'/' if syntax.has(Quirk::RegexLiterals) => self.regex_literal(),
            b'<' if syntax.has(Quirk::Jsx) => self.element(),
            b'<' if syntax.has(Quirk::ShellHeredocs) || syntax.has(Quirk::Heredocs) => {
                self.heredoc()
            }
            b'%' if syntax.has(Quirk::PercentStrings) => self.percent_string(),
            b'?' if syntax.has(Quirk::PhpTags) && self.rest().starts_with(b"?>") => {
                self.text_outside_php()
            }
            _ => false,
        }
    }

    fn skip(&mut self, bytes: usize) -> bool {
        self.at += bytes;
        true
    }

    fn lookahead(&self) -> &'t [u8] {
        let rest = self.rest();
        &rest[..rest.len().min(LONGEST_LOOKAHEAD)]
    }

    fn push_text(&mut self, length: usize) -> bool {
        let span = Span::new(self.at, self.at + length);
        self.push(PieceKind::Text, span, span);
        true
    }

    /// The last code before an offset, comments and spaces aside. It is empty after a string, and
    /// `None` at the start of the text. `pieces` are those before the offset.
    fn last_code(&self, mut end: usize, pieces: &[Piece]) -> Option<&'t [u8]> {
        for piece in pieces.iter().rev() {
            let code = self.bytes[piece.span.end..end].trim_ascii_end();
            if !code.is_empty() || piece.kind != PieceKind::Comment {
                return Some(code);
            }
            end = piece.span.start;
        }
        Some(self.bytes[..end].trim_ascii_end()).filter(|code| !code.is_empty())
    }

    pub(super) fn expects_value(&self) -> bool {
        let Some(code) = self.last_code(self.at, &self.pieces) else {
            return true;
        };
        let word_length = code
            .iter()
            .rev()
            .take_while(|&&byte| self.syntax.is_name_byte(byte))
            .count();
        let (head, word) = code.split_at(code.len() - word_length);
        match code {
            [] => self
                .pieces
                .last()
                .is_some_and(|piece| self.bytes[piece.span.end - 1] == b'{'),
            [.., b')' | b']' | b'}' | b'<'] | [.., b'+', b'+'] | [.., b'-', b'-'] => false,
            [.., before, b'!'] => !self.syntax.is_name_byte(*before) && !b")]".contains(before),
            _ if word.is_empty() => true,
            _ => !head.ends_with(b".") && BEFORE_VALUE.iter().any(|known| known.as_bytes() == word),
        }
    }

    /// Whether the string just closed, whose first piece has this index, stands alone.
    pub(super) fn last_string_is_a_statement(&self, first: usize) -> bool {
        let Some((before, [piece])) = self.pieces.split_at_checked(first) else {
            return false;
        };
        let mut indent = self.bytes[..piece.span.start].iter().rev();
        if indent
            .find(|byte| !matches!(byte, b' ' | b'\t'))
            .is_some_and(|&byte| byte != b'\n')
        {
            return false;
        }
        let is_continued = self
            .rest()
            .trim_ascii_start()
            .first()
            .is_some_and(|next| b",)]}.%+:".contains(next));
        let is_long = piece.span.end - piece.content.end == 3;
        !is_continued
            && match self.last_code(piece.span.start, before) {
                None | Some([.., b':']) => true,
                Some([.., last]) => is_long && !b"([{,=+%\\".contains(last),
                Some([]) => is_long,
            }
    }

    fn character(&mut self) -> bool {
        let closes_at = match self.lookahead() {
            [_, b'\\', _, tail @ ..] => tail
                .iter()
                .take(10)
                .position(|&byte| byte == b'\'')
                .map(|at| at + 3),
            [_, first, ..] => Some(1 + (first.leading_ones() as usize).max(1)),
            _ => None,
        };
        match closes_at.filter(|&at| self.rest().get(at) == Some(&b'\'')) {
            Some(at) => self.push_text(at + 1),
            None => self.skip(1),
        }
    }

    fn hash_string(&mut self) -> bool {
        let before = self.code_before();
        let hashes = before
            .iter()
            .rev()
            .take_while(|&&byte| byte == b'#')
            .count();
        let head = &before[..before.len() - hashes];
        let letters = head
            .iter()
            .rev()
            .take_while(|&&byte| self.syntax.is_name_byte(byte))
            .count();
        let is_raw = matches!(&head[head.len() - letters..], b"r" | b"br" | b"cr");
        if !is_raw && hashes == 0 {
            return false;
        }
        let close = [&b"\""[..], &before[head.len()..]].concat();
        self.push_string(
            self.at - hashes - if is_raw { letters } else { 0 },
            self.at + 1,
            &close,
        );
        true
    }

    fn tagged_string(&mut self) -> bool {
        let before = self.code_before();
        let letters = before
            .iter()
            .rev()
            .take_while(|&&byte| self.syntax.is_name_byte(byte))
            .count();
        if !matches!(
            &before[before.len() - letters..],
            b"R" | b"r" | b"LR" | b"uR" | b"UR" | b"u8R"
        ) {
            return false;
        }
        let rest = &self.rest()[1..];
        let Some(length) = rest.iter().take(17).position(|&byte| byte == b'(') else {
            return false;
        };
        let close = [b")", &rest[..length], b"\""].concat();
        self.push_string(self.at - letters, self.at + length + 2, &close);
        true
    }

    fn long_bracket(&mut self) -> bool {
        let dashes = if self.rest().starts_with(b"--") { 2 } else { 0 };
        let [b'[', tail @ ..] = &self.lookahead()[dashes..] else {
            return false;
        };
        let level = tail.iter().take_while(|&&byte| byte == b'=').count();
        if tail.get(level) != Some(&b'[') {
            return false;
        }
        let close = [b"]", &tail[..level], b"]"].concat();
        let content_start = self.at + dashes + level + 2;
        if dashes == 0 {
            self.push_string(self.at, content_start, &close);
        } else {
            let (span, content) = self.delimited(self.at, content_start, &close);
            self.push(PieceKind::Comment, span, content);
        }
        true
    }

    fn regex_literal(&mut self) -> bool {
        if !self.expects_value() {
            return false;
        }
        let mut in_class = false;
        let mut bytes = self.lookahead().iter().enumerate().skip(1);
        while let Some((at, byte)) = bytes.next() {
            match byte {
                b'\n' => break,
                b'\\' => drop(bytes.next()),
                b'[' => in_class = true,
                b']' => in_class = false,
                b'/' if !in_class => return self.push_text(at + 1),
                _ => {}
            }
        }
        false
    }

    fn percent_string(&mut self) -> bool {
        let (opener_at, open) = match self.rest() {
            [_, letter, open, ..] if b"wWiIqQrx".contains(letter) => (2, *open),
            [_, open, ..] if self.expects_value() => (1, *open),
            _ => return false,
        };
        let close = match open {
            b'(' => b')',
            b'[' | b'{' | b'<' => open + 2,
            b'|' | b'!' | b'/' => open,
            _ => return false,
        };
        let content_start = self.at + opener_at + 1;
        let (mut at, mut depth) = (content_start, 0_usize);
        while let Some(&byte) = self
            .bytes
            .get(at)
            .filter(|&&byte| byte != close || depth > 0)
        {
            depth = depth + usize::from(byte == open) - usize::from(byte == close);
            at += if byte == b'\\' { 2 } else { 1 };
        }
        let (content_end, end) = (at.min(self.bytes.len()), (at + 1).min(self.bytes.len()));
        self.push(
            PieceKind::String { end, content_end },
            Span::new(self.at, end),
            Span::new(content_start, content_end),
        );
        true
    }

    fn heredoc(&mut self) -> bool {
        let in_shell = self.syntax.has(Quirk::ShellHeredocs);
        let tail = match self.rest() {
            [b'<', b'<', b'<', ..] if in_shell => return self.skip(3),
            [b'<', b'<', b'<' | b'-' | b'~', tail @ ..] | [b'<', b'<', tail @ ..] => tail,
            _ => return false,
        };
        let tail = if in_shell {
            tail.strip_prefix(b" ").unwrap_or(tail)
        } else {
            tail
        };
        let quote = tail.first().filter(|byte| b"'\"\\".contains(byte));
        let named = &tail[usize::from(quote.is_some())..];
        let length = named
            .iter()
            .take_while(|&&byte| self.syntax.is_name_byte(byte))
            .count();
        let tag = &named[..length];
        let is_tag = match tag.first() {
            Some(first) => {
                quote.is_some() || first.is_ascii_uppercase() || in_shell && !first.is_ascii_digit()
            }
            None => false,
        };
        let is_shift =
            named[length..].iter().find(|&&byte| byte != b' ') == Some(&b')') && in_shell;
        if !is_tag || is_shift {
            return self.skip(2);
        }
        self.heredocs.push(Heredoc { tag });
        let closing_quote = usize::from(quote.is_some() && named.get(length) == quote);
        self.at = self.bytes.len() - named.len() + length + closing_quote;
        true
    }

    fn heredoc_bodies(&mut self) -> bool {
        for Heredoc { tag } in std::mem::take(&mut self.heredocs) {
            let start = (self.line_end(self.at) + 1).min(self.bytes.len());
            let mut line = start;
            let end = loop {
                let line_end = self.line_end(line);
                let after_tag = self.bytes[line..line_end]
                    .trim_ascii_start()
                    .strip_prefix(tag);
                match after_tag
                    .filter(|after| after.first().is_none_or(|next| b";,)\r".contains(next)))
                {
                    Some(after) => break line_end - after.len(),
                    None if line_end == self.bytes.len() => break line_end,
                    None => line = line_end + 1,
                }
            };
            self.push(
                PieceKind::String {
                    end,
                    content_end: line,
                },
                Span::new(start, end),
                Span::new(start, line),
            );
        }
        true
    }

    pub(super) fn text_outside_php(&mut self) -> bool {
        let (span, _) = self.delimited(self.at, self.at, b"<?");
        let after = &self.bytes[span.end..];
        let name = [&b"php"[..], b"="]
            .into_iter()
            .find(|name| after.starts_with(name));
        let span = Span::new(span.start, span.end + name.map_or(0, <[u8]>::len));
        // A file that opens with the tag has no text before its code.
        let is_only_tag = span.start == 0 && self.bytes.trim_ascii_start().starts_with(b"<?");
        if is_only_tag {
            self.at = span.end;
            return true;
        }
        self.push_text(span.end - span.start)
    }

    /// The length of the `$NAME` or `${…}` that some text within double quotes opens with.
    pub(super) fn shell_variable(&self, text: &[u8]) -> Option<usize> {
        let name = text
            .strip_prefix(b"$")
            .filter(|_| self.syntax.has(Quirk::ShellVariables))?;
        let is_name = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
        let length = match name {
            [b'{', tail @ ..] => {
                let inner = tail.iter().take_while(is_name).count();
                if tail.get(inner) == Some(&b'}') {
                    inner + 2
                } else {
                    0
                }
            }
            _ => name.iter().take_while(is_name).count(),
        };
        (length > 0).then_some(length + 1)
    }
}
