//! Stage 2: a sentence as words, numbers, code and punctuation.

mod id;
mod stem;

use std::ops::Range;

pub use id::{Id, id, normal_code, stem_id};
pub use stem::stem;

/// Folders so common that `src/api` is a path, where `try/catch` is two words.
const PATH_ROOTS: &[&str] = &[
    "scripts", "script", "src", "lib", "app", "apps", "pkg", "packages", "crates", "internal",
    "cmd", "bin",
];
const ABBREVIATIONS: &[&str] = &["e.g", "i.e", "etc", "vs", "eg", "ie"];
const NUMBERS: &[&str] = &[
    "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten",
];
const LONGEST_QUOTE: usize = 80;
/// With no limit, a row of backticks would be measured anew at each of them.
const LONGEST_FENCE: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    /// In backticks.
    Code,
    /// Not in backticks, but shaped like code or a path.
    BareCode,
    Quoted,
    Punctuation,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub kind: Kind,
    /// As written, less backticks and quotes.
    pub text: String,
    /// What phrases compare: lower case, and stemmed.
    pub key: String,
    /// Of the key.
    pub id: Id,
    /// Of the normalised text, if it is code.
    pub code_id: Option<Id>,
    /// In the sentence.
    pub span: Range<usize>,
    /// It is part of a hyphenated word, where "in" and "only" are no function words.
    pub hyphenated: bool,
    /// It has `'s` after it.
    pub possessive: bool,
}

impl Token {
    pub fn new(kind: Kind, text: &str, span: Range<usize>) -> Self {
        let key = stem(&text.to_lowercase());
        let code_id = matches!(kind, Kind::Code | Kind::BareCode | Kind::Quoted)
            .then(|| id(&normal_code(text)));
        Self {
            kind,
            text: text.to_owned(),
            id: id(&key),
            key,
            code_id,
            span,
            hyphenated: false,
            possessive: false,
        }
    }

    pub fn is_code(&self) -> bool {
        self.code_id.is_some()
    }

    /// Backticks and quotes take a word out of the grammar: `` `for` `` is no preposition.
    pub fn is_literal(&self) -> bool {
        matches!(self.kind, Kind::Code | Kind::Quoted)
    }

    pub fn is(&self, punctuation: &str) -> bool {
        self.kind == Kind::Punctuation && self.text == punctuation
    }

    /// `3.12`, `v2` or `18.x`.
    pub fn is_version(&self) -> bool {
        let digits = self.text.trim_start_matches('v');
        self.kind == Kind::Word
            && digits.starts_with(|c: char| c.is_ascii_digit())
            && digits
                .chars()
                .all(|c| c.is_ascii_digit() || ".x".contains(c))
    }

    pub fn number(&self) -> Option<u32> {
        matches!(self.kind, Kind::Number | Kind::Code)
            .then(|| self.key.parse().ok())
            .flatten()
    }
}

/// The tokens as their author wrote them, near enough for a message.
pub fn quote(tokens: &[Token]) -> String {
    let mut out = String::new();
    for token in tokens {
        if !out.is_empty() && !token.is(",") {
            out.push(' ');
        }
        match token.kind {
            Kind::Code => out.push_str(&format!("`{}`", token.text)),
            Kind::Quoted => out.push_str(&format!("\"{}\"", token.text)),
            _ => out.push_str(&token.text),
        }
    }
    out
}

pub fn tokenize(text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        at = if first.is_whitespace() {
            at + first.len_utf8()
        } else if let Some((kind, inner, end)) = delimited(text, at) {
            let suffix = plural_suffix(&text[end..]);
            tokens.push(Token {
                possessive: suffix > 0 && text[end..].starts_with(['\'', '’']),
                ..Token::new(kind, inner.trim(), at..end)
            });
            end + suffix
        } else {
            chunk(text, at, &mut tokens)
        };
    }
    tokens
}

/// A code span or a quotation that starts at `at`: its kind, content and end.
pub fn delimited(text: &str, at: usize) -> Option<(Kind, &str, usize)> {
    let rest = &text[at..];
    let first = rest.chars().next()?;
    if first == '`' {
        let ticks = rest
            .bytes()
            .take(LONGEST_FENCE)
            .take_while(|&byte| byte == b'`');
        let fence = &rest[..ticks.count()];
        let length = rest[fence.len()..].find(fence)?;
        return Some((
            Kind::Code,
            &rest[fence.len()..][..length],
            at + length + 2 * fence.len(),
        ));
    }
    let closing = match first {
        '"' | '\'' => first,
        '“' => '”',
        '‘' => '’',
        _ => return None,
    };
    if text[..at].ends_with(char::is_alphanumeric) {
        return None;
    }
    let inner = &rest[first.len_utf8()..];
    let (length, _) = inner
        .char_indices()
        .take(LONGEST_QUOTE)
        .find(|&(index, c)| {
            c == closing && !inner[index + c.len_utf8()..].starts_with(char::is_alphanumeric)
        })?;
    let end = at + first.len_utf8() + length + closing.len_utf8();
    Some((Kind::Quoted, inner[..length].trim_matches('`'), end))
}

/// The length of the `s` in `` `enum`s ``.
fn plural_suffix(rest: &str) -> usize {
    let ends_word = |suffix: &&str| {
        rest.strip_prefix(*suffix)
            .is_some_and(|after| !after.starts_with(char::is_alphanumeric))
    };
    ["s", "'s", "’s", "es"]
        .into_iter()
        .find(ends_word)
        .map_or(0, str::len)
}

/// Reads what stands at `at` up to the next space, and returns where it stopped.
fn chunk(text: &str, at: usize, tokens: &mut Vec<Token>) -> usize {
    let rest = &text[at..];
    if let Some((symbol, length)) = leading_symbol(rest) {
        if !symbol.is_empty() {
            let kind = if symbol.starts_with(['✅', '❌']) {
                Kind::Word
            } else {
                Kind::Punctuation
            };
            tokens.push(Token::new(kind, symbol, at..at + length));
        }
        return at + length;
    }
    let piece = &rest[..chunk_length(rest)];
    if ABBREVIATIONS
        .iter()
        .any(|it| it.eq_ignore_ascii_case(piece))
    {
        tokens.push(Token::new(
            Kind::Word,
            &piece.replace('.', ""),
            at..at + piece.len(),
        ));
        return at + piece.len() + usize::from(rest[piece.len()..].starts_with('.'));
    }
    if looks_like_code(piece) {
        tokens.push(Token::new(Kind::BareCode, piece, at..at + piece.len()));
    } else {
        words(piece, at, tokens);
    }
    at + piece.len()
}

/// Punctuation or an emoji, in its usual spelling (empty if it means nothing), and its length.
fn leading_symbol(rest: &str) -> Option<(&str, usize)> {
    const SPELLINGS: &[(&str, &[&str])] = &[
        ("→", &["->", "=>", "→", "⇒", "➡"]),
        ("—", &["—", "–", "-- ", "- "]),
        ("≤", &["<=", "≤"]),
        ("≥", &[">=", "≥"]),
        ("❌", &["❌", "🚫", "⛔", "✗", "✘", "✖", "❎", "🛑"]),
        ("✅", &["✅", "✓", "✔", "☑"]),
    ];
    if rest.starts_with(|c: char| c.is_ascii_alphanumeric()) {
        return None;
    }
    for (symbol, spellings) in SPELLINGS {
        if let Some(found) = spellings
            .iter()
            .find(|spelling| rest.starts_with(**spelling))
        {
            return Some((symbol, found.len()));
        }
    }
    let mut chars = rest.chars();
    let first = chars.next()?;
    let next = chars.next().unwrap_or(' ');
    let opens_code = match first {
        '.' | '@' | '$' | '\\' | '_' | '<' => next.is_alphabetic() || "/._".contains(next),
        '*' => "./*_".contains(next),
        '-' => {
            next == '-' || (next.is_alphabetic() && chars.next().is_none_or(|c| !c.is_alphabetic()))
        }
        '#' => next.is_alphabetic() || "[!".contains(next),
        '=' | '!' => next == '=',
        _ => first.is_alphanumeric(),
    };
    let length = first.len_utf8();
    let meaningful = ",;:()/+&<>~=?|%".contains(first);
    (!opens_code).then(|| (if meaningful { &rest[..length] } else { "" }, length))
}

/// Up to a space or a backtick, with a call's arguments and without closing punctuation.
fn chunk_length(rest: &str) -> usize {
    let mut end = 0;
    while let Some(c) = rest[end..].chars().next() {
        if c == '(' {
            match rest[end..]
                .char_indices()
                .take(LONGEST_QUOTE)
                .find(|&(_, c)| c == ')')
            {
                Some((close, _)) => end += close,
                None => break,
            }
        } else if end > 0
            && (c.is_whitespace()
                || "`)—–→;\"”".contains(c)
                || !(c.is_ascii() || c.is_alphanumeric() || c == '’'))
        {
            break;
        }
        end += rest[end..].chars().next().map_or(1, char::len_utf8);
    }
    let trimmed = rest[..end]
        .trim_end_matches(['.', ',', ':', '!', '?', '\'', '’'])
        .len();
    if trimmed == 0 { end } else { trimmed }
}

fn looks_like_code(piece: &str) -> bool {
    if piece.starts_with(|c: char| c.is_ascii_digit()) || piece.ends_with("(s)") {
        return false;
    }
    let bytes = piece.as_bytes();
    let has_hump = bytes
        .windows(2)
        .any(|pair| pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase());
    let is_path = piece.ends_with('/')
        || piece
            .split_once('/')
            .is_some_and(|(root, _)| PATH_ROOTS.contains(&root));
    let symbols = piece.contains(['(', '_', '.', '*', '=', '\\', '<', '[', '@', '$', ':'])
        || piece.starts_with(['-', '#']);
    is_path || symbols || (has_hump && !piece.contains(['-', '/', '\'', '’', ',']))
}

/// Splits `2-space`, `try/catch` and `don't` into their words.
fn words(piece: &str, at: usize, tokens: &mut Vec<Token>) {
    let piece = piece.trim_end_matches("(s)");
    let mut start = 0;
    for (index, c) in piece.char_indices().chain([(piece.len(), ' ')]) {
        let in_number = c == ',' && piece[..index].ends_with(|c: char| c.is_ascii_digit());
        let names_language = "+#".contains(c)
            && piece[start..index]
                .trim_end_matches('+')
                .eq_ignore_ascii_case("c");
        if c.is_alphanumeric() || "'’.".contains(c) || in_number || names_language {
            continue;
        }
        if start < index {
            let first = tokens.len();
            word(&piece[start..index], at + start..at + index, tokens);
            let hyphenated = c == '-' || piece[..start].ends_with('-');
            tokens[first..]
                .iter_mut()
                .for_each(|token| token.hyphenated = hyphenated);
        }
        if "/,+%".contains(c) {
            tokens.push(Token::new(
                Kind::Punctuation,
                &c.to_string(),
                at + index..at + index + 1,
            ));
        }
        start = index + c.len_utf8();
    }
}

fn word(text: &str, span: Range<usize>, tokens: &mut Vec<Token>) {
    let is_special = |special: &&str| special.eq_ignore_ascii_case(text);
    if text.bytes().all(|byte| byte.is_ascii_alphabetic())
        && !NUMBERS.iter().chain(&["cannot", "dont"]).any(is_special)
    {
        return tokens.push(Token::new(Kind::Word, text, span));
    }
    let lower = text.to_lowercase().replace('’', "'");
    let digits = lower.replace(',', "");
    let spelled = NUMBERS
        .iter()
        .position(|name| *name == lower)
        .map(|index| index as u32 + 2);
    if let Some(number) = spelled.or_else(|| digits.parse().ok()) {
        tokens.push(Token {
            text: text.to_owned(),
            ..Token::new(Kind::Number, &number.to_string(), span)
        });
        return;
    }
    let mut push = |word: &str| tokens.push(Token::new(Kind::Word, word, span.clone()));
    let negated = match lower.as_str() {
        "cannot" | "can't" => Some("can"),
        "won't" => Some("will"),
        "dont" => Some("do"),
        other => other.strip_suffix("n't"),
    };
    match (negated, lower.split_once('\'')) {
        (Some(verb), _) => [verb, "not"].into_iter().for_each(push),
        (_, Some((pronoun @ ("it" | "that" | "there"), "s") | (pronoun, "re"))) => {
            [pronoun, "is"].into_iter().for_each(push)
        }
        (_, Some((_, "s"))) => {
            let owner = text.split(['\'', '’']).next().unwrap_or(text);
            tokens.push(Token {
                possessive: true,
                ..Token::new(Kind::Word, owner, span.clone())
            });
        }
        (_, Some(_)) => push(&lower.replace('\'', "")),
        (_, None) => push(text),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(sentence: &str, kind: Kind) -> Vec<String> {
        tokenize(sentence)
            .into_iter()
            .filter(|token| token.kind == kind)
            .map(|token| token.text)
            .collect()
    }

    #[test]
    fn code_is_known_without_backticks() {
        let sentence =
            "Skip eval(a, b), console.log, src/api and *.spec.ts (e.g. innerHTML), try/catch.";
        assert_eq!(
            texts(sentence, Kind::BareCode),
            [
                "eval(a, b)",
                "console.log",
                "src/api",
                "*.spec.ts",
                "innerHTML"
            ]
        );
        assert_eq!(
            texts(sentence, Kind::Word),
            ["Skip", "and", "eg", "try", "catch"]
        );
    }

    #[test]
    fn contractions_and_numbers_are_split() {
        let keys: Vec<_> = tokenize("Don’t pass 1,000 two-space lines")
            .into_iter()
            .map(|token| token.key)
            .collect();
        assert_eq!(keys, ["do", "not", "pass", "1000", "2", "spac", "lin"]);
    }

    #[test]
    fn an_apostrophe_opens_no_quotation() {
        assert_eq!(texts("It's the team's 'any' rule", Kind::Quoted), ["any"]);
    }
}
