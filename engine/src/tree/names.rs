//! Spells names the same way for every language.

use compact_str::CompactString;

/// Stands for a receiver that is not a path, and for the start of an overlong one.
pub(crate) const UNNAMED: &str = "_";
/// Follows the path of a collection, to name an assignment to one of its elements.
pub(super) const ELEMENT: &str = "[]";
const CALL: &str = "()";
const MOST_LINKS: usize = 48;
/// Constructs that nest are named by at most this many bytes, or naming them would be quadratic.
const LONGEST_NAME: usize = 2048;

/// A path such as `a.b().c`, gathered from its last link to its first.
pub(super) struct Chain<'a> {
    links: [&'a str; MOST_LINKS],
    length: usize,
}

impl<'a> Chain<'a> {
    pub fn new() -> Self {
        Chain {
            links: [""; MOST_LINKS],
            length: 0,
        }
    }

    /// Whether only the first link still fits.
    pub fn is_full(&self) -> bool {
        self.length + 1 >= MOST_LINKS
    }

    pub fn link(&mut self, name: &'a str) {
        if !self.is_full() {
            self.links[self.length] = name;
            self.length += 1;
        }
    }

    pub fn call(&mut self) {
        self.link(CALL);
    }

    pub fn starting_at(&self, first: &str) -> CompactString {
        let mut path = CompactString::new(if self.is_full() { UNNAMED } else { first });
        for &link in self.links[..self.length].iter().rev() {
            if link != CALL && !path.is_empty() {
                path.push('.');
            }
            if link.contains([':', '<']) {
                path.push_str(&dotted(link));
            } else {
                path.push_str(link);
            }
        }
        path
    }
}

pub(super) fn clipped(text: &str) -> &str {
    &text[..text.floor_char_boundary(LONGEST_NAME)]
}

/// A written path or type with `.` between its parts, less its generic arguments.
pub(super) fn dotted(text: &str) -> CompactString {
    let mut path = CompactString::default();
    let mut depth = 0usize;
    let text = clipped(text).trim_start_matches([':', '\\']);
    for character in text.chars() {
        match character {
            '<' | '[' if !path.is_empty() => depth += 1,
            '>' | ']' if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            ':' if path.ends_with('.') => {}
            ':' | '\\' => path.push('.'),
            _ if character.is_whitespace() => {
                if !path.ends_with([' ', '.']) {
                    path.push(' ');
                }
            }
            _ => path.push(character),
        }
    }
    path.truncate(path.trim_end().len());
    path
}

/// The content of a string literal, as written. Other text is returned whole.
pub(super) fn unquoted(text: &str) -> &str {
    /// As in `rb"…"`, `u8"…"`, `$@"…"` and `r#"…"#`.
    const LONGEST_PREFIX: usize = 3;
    let prefix = text
        .bytes()
        .take(LONGEST_PREFIX)
        .take_while(|byte| byte.is_ascii_alphanumeric() || b"$@".contains(byte))
        .count();
    let literal = text[prefix..].trim_matches('#');
    ["\"\"\"", "'''", "\"", "'", "`"]
        .into_iter()
        .find_map(|quote| literal.strip_prefix(quote)?.strip_suffix(quote))
        .unwrap_or(text)
}

/// Whether `module` is one of the whitespace-separated `roots`, or lies under one.
pub(super) fn is_under(roots: &str, module: &str) -> bool {
    roots.split_ascii_whitespace().any(|root| {
        module
            .strip_prefix(root)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '/']))
    })
}
