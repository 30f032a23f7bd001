//! Whether a file could hold a node, judged from its tokens so that most files are never parsed.

use super::names::{is_word_character, last_word};
use super::signs::Sign;
use super::{Pattern, Search};
use crate::checkset::{Matcher, Role};
use crate::file::File;
use crate::lexer::Token;
use crate::span::Span;

/// Where the lexer is known to agree with the parser on what is code.
const LEXED_EXACTLY: &[&str] = &["javascript", "typescript", "python", "rust", "go", "java"];

/// In those languages, the first or the last line of an import holds one of these.
const IMPORT_WORDS: &[&str] = &["import", "from", "require", "use", "crate"];

/// An import nests its brackets no deeper.
const DEEPEST_IMPORT: usize = 4;

/// A longer line is not searched: it may hold anything.
const LONGEST_LINE: usize = 1024;

impl Search<'_> {
    /// False only if no node with a role can pass a matcher.
    pub(super) fn shows_signs_of(&self, role: Role, matcher: &Matcher) -> bool {
        let file = self.file;
        let shows = |sign: &Sign| match Pattern::new(sign.code, file.syntax) {
            Ok(pattern) if file.is_lexed_exactly() => !pattern.find(file).is_empty(),
            _ => file.contains(sign.code),
        };
        let is_unnamed = matcher.name.is_empty() || !role.is_named_from_source();
        Sign::of(file.language_name(), role, matcher).is_none_or(shows)
            && (is_unnamed || matcher.name.iter().any(|name| file.may_name(role, name)))
    }
}

impl File<'_> {
    fn is_lexed_exactly(&self) -> bool {
        LEXED_EXACTLY.contains(&self.language_name())
    }

    fn may_name(&self, role: Role, pattern: &str) -> bool {
        let is_there = |word: &str| match word.contains('*') {
            true => word.split('*').all(|part| self.contains(part)),
            false => word.len() <= 1 || self.has_word(word),
        };
        if !pattern
            .split(|c| !is_word_character(c) && c != '*')
            .all(is_there)
        {
            return false;
        }
        let Some(last) = last_word(pattern) else {
            return true;
        };
        let places = self.words(last);
        if places.is_empty() || !self.is_lexed_exactly() {
            return !places.is_empty();
        }
        if matches!(role, Role::Import | Role::ImportItem) {
            return places.into_iter().any(|place| self.may_be_in_import(place));
        }
        let owner = pattern
            .strip_suffix(last)
            .and_then(|head| last_word(head.strip_suffix('.')?));
        // An import of the owner may give it, or its member, any other name.
        let owner = owner.filter(|owner| {
            !self
                .words(owner)
                .into_iter()
                .any(|place| self.may_be_in_import(place))
        });
        !role.is_named_by_path()
            || places
                .into_iter()
                .any(|place| self.may_end_a_path(place, owner))
    }

    /// A word in code may, and so may the last word of a string: `a["b"]`, `import c from "a/b"`.
    fn may_end_a_path(&self, word: Span, owner: Option<&str>) -> bool {
        let lexed = self.lexed();
        if let Some(piece) = lexed.piece_at(word.start) {
            return !piece.is_comment() && piece.content.end == word.end;
        }
        let Some(owner) = owner else { return true };
        let operator = lexed
            .token_before(word.start)
            .filter(|token| token.is_any(self.syntax.member_operators));
        let is_owner = |token: Token| token.text.ends_with(owner);
        match operator.and_then(|operator| lexed.previous(operator)) {
            None => false,
            Some(token) if token.is_word() => is_owner(token),
            // `(a as B).c`
            Some(token) if token.is(")") => {
                let open = lexed.brackets().open_of(token.span.start);
                let inner = Span::new(open.unwrap_or(0), token.span.start).of(self.text);
                inner.len() > LONGEST_LINE || inner.contains(owner)
            }
            Some(_) => true,
        }
    }

    fn may_be_in_import(&self, word: Span) -> bool {
        let (lexed, lines) = (self.lexed(), self.lines());
        if lexed.is_comment(word.start) {
            return false;
        }
        let speaks_of_imports = |offset: usize| {
            let line = lines.span_at(offset);
            let (before, source) = (Span::new(0, line.start).of(self.text), line.of(self.text));
            let is_continued = before.ends_with("\\\n") || before.ends_with("\\\r\n");
            let has_word = || {
                source
                    .split(|c: char| !c.is_alphabetic())
                    .any(|word| IMPORT_WORDS.contains(&word))
            };
            source.len() > LONGEST_LINE || is_continued || has_word()
        };
        // The module may stand on the line after its keyword.
        let start = lexed
            .piece_at(word.start)
            .map_or(word.start, |piece| piece.span.start);
        let previous = lexed.token_before(start).map(|token| token.span.start);
        let brackets = lexed.brackets();
        let opens =
            std::iter::successors(brackets.around(word.start), |&open| brackets.around(open));
        let ends = opens
            .take(DEEPEST_IMPORT)
            .flat_map(|open| [Some(open), brackets.close_of(open)]);
        [Some(word.start), previous]
            .into_iter()
            .chain(ends)
            .flatten()
            .any(speaks_of_imports)
    }
}
