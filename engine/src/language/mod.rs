//! Which language a file is written in.

pub(crate) mod syntax;
mod table;

use syntax::Syntax;
use table::LANGUAGES;

/// The word that stands for every programming language in a scope.
pub const SOURCE: &str = "source";

/// A language that holdto can tell code from comments and strings in.
#[derive(Debug)]
pub struct Language {
    name: &'static str,
    source: bool,
    extensions: &'static [&'static str],
    file_names: &'static [&'static str],
    interpreters: &'static [&'static str],
    pub(crate) syntax: &'static Syntax,
}

impl Language {
    /// The name that scopes use.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Whether it is a programming language, as opposed to markup, data or build files.
    pub fn is_source(&self) -> bool {
        self.source
    }

    /// Without their dots.
    pub fn extensions(&self) -> &'static [&'static str] {
        self.extensions
    }

    /// What opens and what closes a comment on one line, if it has comments.
    pub fn comment_marks(&self) -> Option<(&'static str, &'static str)> {
        let line = self.syntax.line_comments.first().map(|mark| (*mark, ""));
        line.or_else(|| self.syntax.block_comments.first().copied())
    }

    /// The language to parse a file of this language as: a `.h` file may be C++ or Objective-C.
    pub(crate) fn dialect_of(&'static self, path: &str, text: &str) -> &'static Language {
        let shows = |signs: &[&str]| signs.iter().any(|sign| text.contains(sign));
        let dialect = match path.ends_with(".h") {
            true if shows(&["@interface", "@protocol"]) => named("objc"),
            true if shows(&["\nclass ", "namespace ", "template<", "template <", "::"]) => {
                named("cpp")
            }
            _ => None,
        };
        dialect.unwrap_or(self)
    }

    /// Whether files hold JavaScript or TypeScript in `<script>` blocks.
    pub(crate) fn embeds_scripts(&self) -> bool {
        matches!(self.name, "vue" | "svelte")
    }
}

impl PartialEq for Language {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

/// Every language.
pub fn all() -> &'static [Language] {
    LANGUAGES
}

/// The language with this name.
pub fn named(name: &str) -> Option<&'static Language> {
    LANGUAGES.iter().find(|language| language.name == name)
}

/// The language of a file, by its extension, its name or its shebang. `first_bytes` may be empty.
pub fn of(path: &str, first_bytes: &[u8]) -> Option<&'static Language> {
    let name = crate::path::file_name(path);
    by_extension(name)
        .or_else(|| by_file_name(name))
        .or_else(|| by_shebang(first_bytes))
}

fn by_extension(name: &str) -> Option<&'static Language> {
    let (_, extension) = name.rsplit_once('.')?;
    LANGUAGES.iter().find(|language| {
        let mut known = language.extensions.iter();
        known.any(|known| known.eq_ignore_ascii_case(extension))
    })
}

/// `Dockerfile.dev` is named by what stands before its dot.
fn by_file_name(name: &str) -> Option<&'static Language> {
    let stem = name.split('.').next().unwrap_or(name);
    LANGUAGES
        .iter()
        .find(|language| language.file_names.contains(&name) || language.file_names.contains(&stem))
}

fn by_shebang(first_bytes: &[u8]) -> Option<&'static Language> {
    let rest = first_bytes.strip_prefix(b"#!")?;
    let line = rest.split(|&byte| byte == b'\n').next()?;
    let program = str::from_utf8(line)
        .ok()?
        .split_whitespace()
        .map(crate::path::file_name)
        .find(|word| *word != "env" && !word.starts_with('-') && !word.contains('='))?
        .trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
    LANGUAGES
        .iter()
        .find(|language| language.interpreters.contains(&program))
}
