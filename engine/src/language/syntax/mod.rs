//! What the lexer must know of each language: its comments, its strings and its oddities.

mod table;

pub(crate) use table::*;

use Quirk::*;

type Words = &'static [&'static str];

#[derive(Debug)]
pub(crate) struct Syntax {
    pub line_comments: Words,
    pub block_comments: &'static [(&'static str, &'static str)],
    /// How comments that document something open.
    pub doc_comments: Words,
    /// The first that fits is taken.
    pub quotes: &'static [Quote],
    /// Part of a name, besides letters, digits and `_`.
    pub name_bytes: &'static [u8],
    /// What joins the parts of a path such as `a.b`.
    pub member_operators: Words,
    /// What may stand before a global name without changing what it means.
    pub global_prefixes: Words,
    pub quirks: &'static [Quirk],
}

/// One way to write a string.
#[derive(Debug)]
pub(crate) struct Quote {
    /// What may stand just before the opening mark, in either case. `""` allows nothing there.
    pub prefixes: Words,
    pub mark: &'static str,
    /// The byte that takes the meaning from the next. If it is the mark, it must be doubled.
    pub escape: Option<u8>,
    pub multiline: bool,
    /// What opens code within the string. Its last byte is a bracket.
    pub hole: Option<&'static str>,
}

/// What a table of marks cannot say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quirk {
    NestedComments,
    /// A line comment opens only at the start of a word: `a#b` has none.
    CommentStartsWord,
    /// A quote opens a string only at the start of a word: `don't` has none.
    QuoteStartsWord,
    /// In code, a backslash takes the meaning from the next byte.
    Backslash,
    /// `/a"b/` where a value is expected.
    RegexLiterals,
    Jsx,
    /// `'` opens a string only if that holds one character: not in `&'a str`, `1'000` or `x'`.
    CharLiterals,
    /// `r#"…"#` and `#"…"#`.
    HashStrings,
    /// `R"tag(…)tag"`.
    TaggedStrings,
    /// `[==[…]==]`, and the same after `--`.
    LongBrackets,
    /// `<<END`, with the tag in any case and perhaps after a space.
    ShellHeredocs,
    /// `<<~END` and `<<<END`, with the tag in capitals or quotes.
    Heredocs,
    /// `%w[…]`.
    PercentStrings,
    /// A string that is a statement of its own documents something.
    Docstrings,
    /// All outside `<?php … ?>` is text, and `#[` opens an attribute.
    PhpTags,
    /// `\name` is one name.
    Commands,
    /// `name!(…)` calls a macro.
    Macros,
    /// `"$NAME"` holds code.
    ShellVariables,
    /// A call needs no parentheses.
    BareCalls,
    /// `package::name` is the same function as `name`.
    OptionalNamespaces,
    /// The end of a line never ends a statement.
    FreeLines,
    CaseInsensitive,
}

impl Quirk {
    /// The byte at which the lexer must stop to see it, if no comment or quote opens with that.
    pub fn mark(self) -> Option<u8> {
        match self {
            Backslash => Some(b'\\'),
            RegexLiterals => Some(b'/'),
            Jsx | ShellHeredocs | Heredocs => Some(b'<'),
            LongBrackets => Some(b'['),
            PercentStrings => Some(b'%'),
            PhpTags => Some(b'?'),
            _ => None,
        }
    }
}

impl Syntax {
    pub fn has(&self, quirk: Quirk) -> bool {
        self.quirks.contains(&quirk)
    }

    pub fn is_name_byte(&self, byte: u8) -> bool {
        byte.is_ascii_alphanumeric()
            || byte == b'_'
            || byte >= 0x80
            || !self.name_bytes.is_empty() && self.name_bytes.contains(&byte)
    }
}
