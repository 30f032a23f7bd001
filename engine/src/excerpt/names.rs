//! Where a node with some name could be written, under that name or one that an import gives it.

use super::Survey;
use crate::checkset::Role;
use crate::lexer::Token;
use crate::matching::{is_word_character, last_word};
use crate::span::Span;

/// The words of an import that it does not bind.
const KEYWORDS: &[&str] = &[
    "import", "from", "use", "as", "self", "crate", "extern", "_",
];

impl<'f> Survey<'f> {
    pub(super) fn imports(&self) -> &[Span] {
        self.imports.get_or_init(|| self.outline.imports())
    }

    /// The imports that could have a name, or bring in the start of it.
    pub(super) fn imports_of(&self, pattern: &str) -> impl Iterator<Item = Span> {
        let first = first_word(pattern);
        let second = first.and_then(|first| first_word(pattern[first.len()..].strip_prefix('.')?));
        self.imports().iter().copied().filter(move |import| {
            let has = |word: &str| has_word(import.of(self.file.text), word);
            let mut prefixes = self.file.syntax.global_prefixes.iter();
            match first.is_none_or(has) {
                true => second.is_none_or(has) || has("as"),
                false => prefixes.any(|prefix| has(prefix)) && has("as"),
            }
        })
    }

    pub(super) fn named(&self, role: Role, pattern: &str) -> Option<Vec<Span>> {
        let last = last_word(pattern);
        if !role.is_named_by_path() {
            let renamed = self.other_names(pattern, last?);
            let words = renamed.into_iter().chain([last?]);
            return Some(words.flat_map(|word| self.file.words(word)).collect());
        }
        if pattern.starts_with("*.") {
            return Some(self.file.words_in_code(last?).collect());
        }
        let first = first_word(pattern)?;
        let in_code = |word| self.file.words_in_code(word);
        let mut imported = self.imported_words(self.imports_of(pattern), |_| true);
        let Some(last) = last else {
            imported.push(first);
            let starts = imported.into_iter().flat_map(in_code);
            let goes_on = |word: &Span| {
                let is_link = |byte| b"(:.![)?".contains(&byte);
                !matches!(role, Role::Call | Role::Member | Role::Macro)
                    || self.file.may_continue_with(word.end, is_link)
            };
            return Some(starts.filter(goes_on).collect());
        };
        let renamed = self.other_names(pattern, last);
        let head = &pattern[..pattern.len() - last.len()];
        let ends = in_code(last).filter(|&word| self.may_follow(head, word, &imported));
        Some(ends.chain(renamed.into_iter().flat_map(in_code)).collect())
    }

    /// Whether what stands before a word could spell the head of a pattern, such as `os.path.`.
    fn may_follow(&self, head: &str, word: Span, imported: &[&str]) -> bool {
        let (lexed, syntax) = (self.file.lexed(), self.file.syntax);
        let before = lexed.token_before(word.start);
        let Some(operator) = before.filter(|it| it.is_any(syntax.member_operators)) else {
            return head.is_empty() || imported.contains(&word.of(lexed.text));
        };
        let Some(owner) = lexed.previous(operator).filter(Token::is_word) else {
            return true;
        };
        let is_expected = match head.strip_suffix('.').map(last_word) {
            Some(Some(expected)) => owner.is(expected),
            _ => !head.is_empty(),
        };
        // The word before a leading `::` is no owner.
        let is_apart = owner.span.end < operator.span.start;
        is_expected || is_apart || owner.is_any(imported) || owner.is_any(syntax.global_prefixes)
    }

    /// What imports may call the last word of a pattern instead.
    fn other_names(&self, pattern: &str, last: &str) -> Vec<&'f str> {
        let has_it = |import: &Span| has_word(import.of(self.file.text), last);
        let imports = self.imports_of(pattern).filter(has_it);
        self.imported_words(imports, |before| before.is("as"))
    }

    /// The words of some imports that follow a token which passes a test.
    fn imported_words(
        &self,
        imports: impl Iterator<Item = Span>,
        follows: impl Fn(Token) -> bool,
    ) -> Vec<&'f str> {
        let mut words = Vec::new();
        for import in imports {
            let tokens = || self.file.lexed().code_tokens(import);
            let fitting = tokens().zip(tokens().skip(1)).filter(|&(before, token)| {
                token.is_word() && !token.is_any(KEYWORDS) && follows(before)
            });
            words.extend(fitting.map(|(_, token)| token.text));
        }
        words.sort_unstable();
        words.dedup();
        words
    }
}

/// The word that every name matching a pattern starts with, if there is one.
fn first_word(pattern: &str) -> Option<&str> {
    let tail = pattern.trim_start_matches(is_word_character);
    Some(&pattern[..pattern.len() - tail.len()])
        .filter(|word| !word.is_empty() && *word != "_" && !tail.starts_with('*'))
}

fn has_word(text: &str, word: &str) -> bool {
    text.contains(word) && text.split(|c| !is_word_character(c)).any(|it| it == word)
}
