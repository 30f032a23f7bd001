//! The syntax of each family of languages.

use super::Quirk::*;
use super::{Quote, Syntax, Words};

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

pub(crate) const JAVASCRIPT: Syntax = Syntax {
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

pub(crate) const PYTHON: Syntax = Syntax {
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

pub(crate) const GO: Syntax = Syntax {
    doc_comments: &[],
    quotes: &[quote(DOUBLE), quote(SINGLE), long("`").raw()],
    ..SLASHES
};

pub(crate) const RUST: Syntax = Syntax {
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

pub(crate) const JAVA: Syntax = Syntax {
    quotes: &[long(TRIPLE), quote(DOUBLE), quote(SINGLE)],
    name_bytes: b"$",
    global_prefixes: &["java.lang"],
    ..SLASHES
};

pub(crate) const KOTLIN: Syntax = Syntax {
    quotes: &[
        long(TRIPLE).raw().with_hole("${"),
        quote(DOUBLE).with_hole("${"),
        quote(SINGLE),
        quote("`"),
    ],
    quirks: &[NestedComments, CharLiterals],
    ..SLASHES
};

pub(crate) const CSHARP: Syntax = Syntax {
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

pub(crate) const RUBY: Syntax = Syntax {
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

pub(crate) const PHP: Syntax = Syntax {
    line_comments: &["//", "#"],
    quotes: &[long(DOUBLE), long(SINGLE)],
    name_bytes: b"$",
    member_operators: &["->", "?->", "::"],
    quirks: &[PhpTags, Heredocs],
    ..SLASHES
};

pub(crate) const SWIFT: Syntax = Syntax {
    quotes: &[
        long(TRIPLE).with_hole("\\("),
        quote(DOUBLE).with_hole("\\("),
    ],
    global_prefixes: &["Swift"],
    quirks: &[NestedComments, HashStrings],
    ..SLASHES
};

pub(crate) const C: Syntax = Syntax {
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

pub(crate) const SHELL: Syntax = Syntax {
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

pub(crate) const R: Syntax = Syntax {
    doc_comments: &["#'"],
    quotes: &[long(DOUBLE), long(SINGLE), quote("`")],
    name_bytes: b".",
    member_operators: &["$", "::", ":::"],
    quirks: &[TaggedStrings, OptionalNamespaces],
    ..HASH
};

pub(crate) const LATEX: Syntax = Syntax {
    line_comments: &["%"],
    member_operators: &[],
    quirks: &[Backslash, Commands],
    ..PLAIN
};

pub(crate) const SQL: Syntax = Syntax {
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

pub(crate) const LUA: Syntax = Syntax {
    line_comments: &["--"],
    doc_comments: &["---"],
    quotes: &[quote(DOUBLE), quote(SINGLE)],
    member_operators: &[".", ":"],
    quirks: &[LongBrackets],
    ..PLAIN
};

pub(crate) const DART: Syntax = Syntax {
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

pub(crate) const SCALA: Syntax = Syntax {
    quotes: &[
        long(TRIPLE).after(&["s", "f"]).raw().with_hole("${"),
        long(TRIPLE).raw(),
        quote(DOUBLE).after(&["s", "f"]).with_hole("${"),
        quote(DOUBLE),
        quote(SINGLE),
    ],
    ..KOTLIN
};

pub(crate) const GROOVY: Syntax = Syntax {
    quotes: &[
        long(TRIPLE).with_hole("${"),
        long(TRIPLE_SINGLE),
        quote(DOUBLE).with_hole("${"),
        quote(SINGLE),
    ],
    ..SLASHES
};

pub(crate) const ELIXIR: Syntax = Syntax {
    quotes: &[
        long(TRIPLE).with_hole("#{"),
        long(DOUBLE).with_hole("#{"),
        quote(SINGLE),
    ],
    quirks: &[BareCalls],
    ..HASH
};

pub(crate) const ERLANG: Syntax = Syntax {
    line_comments: &["%"],
    member_operators: &[":"],
    ..HASH
};

pub(crate) const HASKELL: Syntax = Syntax {
    line_comments: &["--"],
    block_comments: &[("{-", "-}")],
    doc_comments: &["-- |", "{- |", "{-|"],
    quirks: &[NestedComments, CharLiterals],
    ..SLASHES
};

pub(crate) const LISP: Syntax = Syntax {
    line_comments: &[";"],
    quotes: &[long(DOUBLE)],
    name_bytes: b"-?!*",
    quirks: &[Backslash],
    ..PLAIN
};

pub(crate) const JULIA: Syntax = Syntax {
    block_comments: &[("#=", "=#")],
    quotes: &[
        long(TRIPLE).with_hole("$("),
        long(DOUBLE).with_hole("$("),
        quote(SINGLE),
    ],
    quirks: &[NestedComments, CharLiterals],
    ..HASH
};

pub(crate) const PERL: Syntax = Syntax {
    name_bytes: b"$@",
    member_operators: &["->", "::"],
    quirks: &[CommentStartsWord, RegexLiterals, Heredocs, BareCalls],
    ..HASH
};

pub(crate) const POWERSHELL: Syntax = Syntax {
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

pub(crate) const TERRAFORM: Syntax = Syntax {
    line_comments: &["#", "//"],
    doc_comments: &[],
    quotes: &[quote(DOUBLE).with_hole("${")],
    name_bytes: b"-",
    quirks: &[Heredocs],
    ..SLASHES
};

pub(crate) const NIX: Syntax = Syntax {
    block_comments: &[("/*", "*/")],
    quotes: &[
        long("''").raw().with_hole("${"),
        long(DOUBLE).with_hole("${"),
    ],
    name_bytes: b"-",
    ..HASH
};

pub(crate) const CSS: Syntax = Syntax {
    doc_comments: &[],
    name_bytes: b"-",
    member_operators: &[],
    quirks: &[CommentStartsWord],
    ..SLASHES
};

pub(crate) const MARKDOWN: Syntax = Syntax {
    block_comments: &[("<!--", "-->")],
    ..PLAIN
};

pub(crate) const MARKUP: Syntax = Syntax {
    quotes: &[quote(DOUBLE).raw(), quote(SINGLE).raw()],
    name_bytes: b"-",
    quirks: &[QuoteStartsWord],
    ..MARKDOWN
};

pub(crate) const YAML: Syntax = Syntax {
    quotes: &[quote(DOUBLE), quote(SINGLE).escaped_by(b'\'')],
    name_bytes: b"-",
    quirks: &[CommentStartsWord, QuoteStartsWord],
    ..HASH
};

pub(crate) const TOML: Syntax = Syntax {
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
