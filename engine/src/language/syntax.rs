//! What the lexer must know of each language: its comments, its strings and its oddities.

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
            || self.name_bytes.contains(&byte)
    }
}

const fn quote(mark: &'static str) -> Quote {
    Quote {
        prefixes: &[""],
        mark,
        escape: Some(b'\\'),
        multiline: false,
        hole: None,
    }
}

const fn long(mark: &'static str) -> Quote {
    Quote {
        multiline: true,
        ..quote(mark)
    }
}

impl Quote {
    const fn after(self, prefixes: Words) -> Self {
        Self { prefixes, ..self }
    }

    const fn raw(self) -> Self {
        Self {
            escape: None,
            ..self
        }
    }

    const fn escaped_by(self, escape: u8) -> Self {
        Self {
            escape: Some(escape),
            ..self
        }
    }

    const fn with_hole(self, hole: &'static str) -> Self {
        Self {
            hole: Some(hole),
            ..self
        }
    }
}

use Quirk::*;

const DOUBLE: &str = "\"";
const SINGLE: &str = "'";
const TRIPLE: &str = "\"\"\"";
const TRIPLE_SINGLE: &str = "'''";

/// For files in no known language: all is code.
pub(crate) const PLAIN: Syntax = Syntax {
    line_comments: &[],
    block_comments: &[],
    doc_comments: &[],
    quotes: &[],
    name_bytes: b"",
    member_operators: &["."],
    global_prefixes: &[],
    quirks: &[],
};

const SLASHES: Syntax = Syntax {
    line_comments: &["//"],
    block_comments: &[("/*", "*/")],
    doc_comments: &["/**", "///"],
    quotes: &[quote(DOUBLE), quote(SINGLE)],
    member_operators: &[".", "?."],
    ..PLAIN
};

const HASH: Syntax = Syntax {
    line_comments: &["#"],
    quotes: &[long(DOUBLE), long(SINGLE)],
    ..PLAIN
};

pub(super) const JAVASCRIPT: Syntax = Syntax {
    doc_comments: &["/**"],
    quotes: &[quote(DOUBLE), quote(SINGLE), long("`").with_hole("${")],
    name_bytes: b"$",
    global_prefixes: &["window", "globalThis", "global"],
    quirks: &[RegexLiterals, Jsx],
    ..SLASHES
};

/// TypeScript outside `.tsx` files, where `<T>x` is a cast.
pub(crate) const WITHOUT_JSX: Syntax = Syntax {
    quirks: &[RegexLiterals],
    ..JAVASCRIPT
};

const FORMATTED: Words = &["rf", "fr", "rt", "tr", "f", "t"];
const UNFORMATTED: Words = &["rb", "br", "r", "b", "u", ""];

pub(super) const PYTHON: Syntax = Syntax {
    quotes: &[
        long(TRIPLE).after(FORMATTED).with_hole("{"),
        long(TRIPLE_SINGLE).after(FORMATTED).with_hole("{"),
        quote(DOUBLE).after(FORMATTED).with_hole("{"),
        quote(SINGLE).after(FORMATTED).with_hole("{"),
        long(TRIPLE).after(UNFORMATTED),
        long(TRIPLE_SINGLE).after(UNFORMATTED),
        quote(DOUBLE).after(UNFORMATTED),
        quote(SINGLE).after(UNFORMATTED),
    ],
    global_prefixes: &["builtins"],
    quirks: &[Docstrings],
    ..HASH
};

pub(super) const GO: Syntax = Syntax {
    doc_comments: &[],
    quotes: &[quote(DOUBLE), quote(SINGLE), long("`").raw()],
    ..SLASHES
};

pub(super) const RUST: Syntax = Syntax {
    doc_comments: &["///", "//!", "/**", "/*!"],
    quotes: &[
        long(DOUBLE).after(&["b", "c", ""]),
        quote(SINGLE).after(&["b", ""]),
    ],
    member_operators: &[".", "::"],
    global_prefixes: &["std", "core"],
    quirks: &[NestedComments, CharLiterals, HashStrings, Macros],
    ..SLASHES
};

pub(super) const JAVA: Syntax = Syntax {
    quotes: &[long(TRIPLE), quote(DOUBLE), quote(SINGLE)],
    name_bytes: b"$",
    global_prefixes: &["java.lang"],
    ..SLASHES
};

pub(super) const KOTLIN: Syntax = Syntax {
    quotes: &[
        long(TRIPLE).raw().with_hole("${"),
        quote(DOUBLE).with_hole("${"),
        quote(SINGLE),
        quote("`"),
    ],
    quirks: &[NestedComments, CharLiterals],
    ..SLASHES
};

pub(super) const CSHARP: Syntax = Syntax {
    quotes: &[
        long(DOUBLE)
            .after(&["$@", "@$"])
            .escaped_by(b'"')
            .with_hole("{"),
        long(DOUBLE).after(&["@"]).escaped_by(b'"'),
        long(TRIPLE).after(&["$$", "$", ""]).raw(),
        quote(DOUBLE).after(&["$"]).with_hole("{"),
        quote(DOUBLE),
        quote(SINGLE),
    ],
    global_prefixes: &["System"],
    quirks: &[CharLiterals],
    ..SLASHES
};

pub(super) const RUBY: Syntax = Syntax {
    block_comments: &[("=begin", "\n=end")],
    quotes: &[
        long(DOUBLE).with_hole("#{"),
        long(SINGLE),
        quote("`").with_hole("#{"),
    ],
    name_bytes: b"@$",
    member_operators: &[".", "::", "&."],
    global_prefixes: &["Kernel"],
    quirks: &[RegexLiterals, Heredocs, PercentStrings, BareCalls],
    ..HASH
};

pub(super) const PHP: Syntax = Syntax {
    line_comments: &["//", "#"],
    quotes: &[long(DOUBLE), long(SINGLE)],
    name_bytes: b"$",
    member_operators: &["->", "?->", "::"],
    quirks: &[PhpTags, Heredocs],
    ..SLASHES
};

pub(super) const SWIFT: Syntax = Syntax {
    quotes: &[
        long(TRIPLE).with_hole("\\("),
        quote(DOUBLE).with_hole("\\("),
    ],
    global_prefixes: &["Swift"],
    quirks: &[NestedComments, HashStrings],
    ..SLASHES
};

pub(super) const C: Syntax = Syntax {
    doc_comments: &["///", "//!", "/**", "/*!"],
    quotes: &[
        quote(DOUBLE).after(&["u8", "u", "l", "@", ""]),
        quote(SINGLE),
    ],
    member_operators: &[".", "->", "::"],
    global_prefixes: &["std"],
    quirks: &[CharLiterals, TaggedStrings],
    ..SLASHES
};

pub(super) const SHELL: Syntax = Syntax {
    quotes: &[
        long(DOUBLE).with_hole("$("),
        long(SINGLE).after(&["$"]),
        long(SINGLE).raw(),
    ],
    name_bytes: b"-",
    member_operators: &[],
    quirks: &[
        CommentStartsWord,
        Backslash,
        ShellHeredocs,
        ShellVariables,
        BareCalls,
    ],
    ..HASH
};

pub(super) const R: Syntax = Syntax {
    doc_comments: &["#'"],
    quotes: &[long(DOUBLE), long(SINGLE), quote("`")],
    name_bytes: b".",
    member_operators: &["$", "::", ":::"],
    quirks: &[TaggedStrings, OptionalNamespaces],
    ..HASH
};

pub(super) const LATEX: Syntax = Syntax {
    line_comments: &["%"],
    member_operators: &[],
    quirks: &[Backslash, Commands],
    ..PLAIN
};

pub(super) const SQL: Syntax = Syntax {
    line_comments: &["--"],
    doc_comments: &[],
    quotes: &[
        long(SINGLE).after(&["e"]),
        long(SINGLE).escaped_by(b'\''),
        quote(DOUBLE).raw(),
    ],
    quirks: &[CaseInsensitive, FreeLines],
    ..SLASHES
};

pub(super) const LUA: Syntax = Syntax {
    line_comments: &["--"],
    doc_comments: &["---"],
    quotes: &[quote(DOUBLE), quote(SINGLE)],
    member_operators: &[".", ":"],
    quirks: &[LongBrackets],
    ..PLAIN
};

pub(super) const DART: Syntax = Syntax {
    quotes: &[
        long(TRIPLE).after(&["r"]).raw(),
        long(TRIPLE_SINGLE).after(&["r"]).raw(),
        quote(DOUBLE).after(&["r"]).raw(),
        quote(SINGLE).after(&["r"]).raw(),
        long(TRIPLE).with_hole("${"),
        long(TRIPLE_SINGLE).with_hole("${"),
        quote(DOUBLE).with_hole("${"),
        quote(SINGLE).with_hole("${"),
    ],
    name_bytes: b"$",
    quirks: &[NestedComments],
    ..SLASHES
};

pub(super) const SCALA: Syntax = Syntax {
    quotes: &[
        long(TRIPLE).after(&["s", "f"]).raw().with_hole("${"),
        long(TRIPLE).raw(),
        quote(DOUBLE).after(&["s", "f"]).with_hole("${"),
        quote(DOUBLE),
        quote(SINGLE),
    ],
    ..KOTLIN
};

pub(super) const GROOVY: Syntax = Syntax {
    quotes: &[
        long(TRIPLE).with_hole("${"),
        long(TRIPLE_SINGLE),
        quote(DOUBLE).with_hole("${"),
        quote(SINGLE),
    ],
    ..SLASHES
};

pub(super) const ELIXIR: Syntax = Syntax {
    quotes: &[
        long(TRIPLE).with_hole("#{"),
        long(DOUBLE).with_hole("#{"),
        quote(SINGLE),
    ],
    quirks: &[BareCalls],
    ..HASH
};

pub(super) const ERLANG: Syntax = Syntax {
    line_comments: &["%"],
    member_operators: &[":"],
    ..HASH
};

pub(super) const HASKELL: Syntax = Syntax {
    line_comments: &["--"],
    block_comments: &[("{-", "-}")],
    doc_comments: &["-- |", "{- |", "{-|"],
    quirks: &[NestedComments, CharLiterals],
    ..SLASHES
};

pub(super) const LISP: Syntax = Syntax {
    line_comments: &[";"],
    quotes: &[long(DOUBLE)],
    name_bytes: b"-?!*",
    quirks: &[Backslash],
    ..PLAIN
};

pub(super) const JULIA: Syntax = Syntax {
    block_comments: &[("#=", "=#")],
    quotes: &[
        long(TRIPLE).with_hole("$("),
        long(DOUBLE).with_hole("$("),
        quote(SINGLE),
    ],
    quirks: &[NestedComments, CharLiterals],
    ..HASH
};

pub(super) const PERL: Syntax = Syntax {
    name_bytes: b"$@",
    member_operators: &["->", "::"],
    quirks: &[CommentStartsWord, RegexLiterals, Heredocs, BareCalls],
    ..HASH
};

pub(super) const POWERSHELL: Syntax = Syntax {
    block_comments: &[("<#", "#>")],
    quotes: &[
        long(DOUBLE).escaped_by(b'`').with_hole("$("),
        long(SINGLE).escaped_by(b'\''),
    ],
    name_bytes: b"-$",
    member_operators: &[".", "::"],
    quirks: &[CaseInsensitive, BareCalls],
    ..HASH
};

pub(super) const TERRAFORM: Syntax = Syntax {
    line_comments: &["#", "//"],
    doc_comments: &[],
    quotes: &[quote(DOUBLE).with_hole("${")],
    name_bytes: b"-",
    quirks: &[Heredocs],
    ..SLASHES
};

pub(super) const NIX: Syntax = Syntax {
    block_comments: &[("/*", "*/")],
    quotes: &[
        long("''").raw().with_hole("${"),
        long(DOUBLE).with_hole("${"),
    ],
    name_bytes: b"-",
    ..HASH
};

pub(super) const CSS: Syntax = Syntax {
    doc_comments: &[],
    name_bytes: b"-",
    member_operators: &[],
    quirks: &[CommentStartsWord],
    ..SLASHES
};

pub(super) const MARKDOWN: Syntax = Syntax {
    block_comments: &[("<!--", "-->")],
    ..PLAIN
};

pub(super) const MARKUP: Syntax = Syntax {
    quotes: &[quote(DOUBLE).raw(), quote(SINGLE).raw()],
    name_bytes: b"-",
    quirks: &[QuoteStartsWord],
    ..MARKDOWN
};

pub(super) const YAML: Syntax = Syntax {
    quotes: &[quote(DOUBLE), quote(SINGLE).escaped_by(b'\'')],
    name_bytes: b"-",
    quirks: &[CommentStartsWord, QuoteStartsWord],
    ..HASH
};

pub(super) const TOML: Syntax = Syntax {
    quotes: &[
        long(TRIPLE),
        long(TRIPLE_SINGLE).raw(),
        quote(DOUBLE),
        quote(SINGLE).raw(),
    ],
    name_bytes: b"-",
    ..HASH
};

pub(crate) const JSON: Syntax = Syntax {
    doc_comments: &[],
    ..SLASHES
};
