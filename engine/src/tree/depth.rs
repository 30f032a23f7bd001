//! Keeps oxc and syn, which recurse without limit, from overflowing the stack.
//!
//! One pass over the bytes gives an upper estimate of the height of the syntax tree: each bracket
//! adds a level, and so does each operator or keyword of one unbroken expression or `else` chain.

use memchr::{memchr, memmem};

use super::{STACK_BYTES, Unparsable};

/// The most stack that one level takes, with room to spare. Unoptimised, syn needs far more.
const BYTES_PER_LEVEL: usize = if cfg!(debug_assertions) { 64 } else { 24 } << 10;
/// Half of the caller's stack is left to the caller.
const LEVELS_IN_PLACE: usize = STACK_BYTES / 2 / BYTES_PER_LEVEL;
const MOST_LEVELS: usize = 16_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Family {
    JavaScript,
    Rust,
}

/// Runs `read` on a stack that is large enough for `text`.
pub(super) fn with_stack_for<T: Send>(
    text: &str,
    family: Family,
    read: impl FnOnce() -> T + Send,
) -> Result<T, Unparsable> {
    let levels = Scan::new(text, family).height();
    if levels <= LEVELS_IN_PLACE {
        return Ok(read());
    }
    if levels > MOST_LEVELS {
        return Err(Unparsable::TooDeep);
    }
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES + levels * BYTES_PER_LEVEL);
        let running = thread
            .spawn_scoped(scope, read)
            .map_err(|_| Unparsable::TooDeep)?;
        running
            .join()
            .map_err(|_| Unparsable::Parser("it stopped unexpectedly".into()))
    })
}

/// What has been seen between one pair of brackets.
#[derive(Default)]
struct Group {
    closer: u8,
    /// It holds the condition of an `if` or a loop, so the statement goes on after it.
    is_condition: bool,
    /// Links of the current chain.
    links: usize,
    /// Open `<` and closure bars, whose chains go on past a comma.
    angles: usize,
    /// The height of the tallest group within the current chain.
    inner: usize,
    /// The height of the tallest finished chain.
    tallest: usize,
}

impl Group {
    fn end_chain(&mut self) {
        self.tallest = self.tallest.max(self.links + self.angles + self.inner);
        (self.links, self.inner) = (0, 0);
    }

    fn end_statement(&mut self) {
        self.end_chain();
        self.angles = 0;
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Last {
    Operator,
    /// `if`, `for`, `while` or `with`.
    ConditionKeyword,
    Name,
    Value,
    /// `;` or `}`, which ends a statement unless a word such as `else` follows.
    Terminator,
}

impl Last {
    fn is_operand(self) -> bool {
        matches!(self, Last::Name | Last::Value)
    }
}

struct Scan<'a> {
    bytes: &'a [u8],
    at: usize,
    family: Family,
    group: Group,
    outer: Vec<Group>,
    last: Last,
    is_new_line: bool,
}

impl<'a> Scan<'a> {
    fn new(text: &'a str, family: Family) -> Self {
        Scan {
            bytes: text.as_bytes(),
            at: 0,
            family,
            group: Group::default(),
            outer: Vec::new(),
            last: Last::Operator,
            is_new_line: true,
        }
    }

    fn height(mut self) -> usize {
        while let Some(&byte) = self.bytes.get(self.at) {
            self.at += 1;
            match byte {
                b'\n' => self.is_new_line = true,
                b' ' | b'\t' | b'\r' => {}
                b'/' if self.skip_comment() => {}
                _ => {
                    self.last = self.token(byte);
                    self.is_new_line = false;
                }
            }
            if self.outer.len() > MOST_LEVELS {
                return self.outer.len();
            }
        }
        while !self.outer.is_empty() {
            self.close();
        }
        self.group.end_chain();
        self.group.tallest
    }

    fn token(&mut self, byte: u8) -> Last {
        let is_script = self.family == Family::JavaScript;
        match byte {
            _ if is_word(byte) => return self.word(),
            b'(' => self.open(b')'),
            b'[' => self.open(b']'),
            b'{' => self.open(b'}'),
            b'}' if self.group.closer == b'`' => {
                self.close();
                return self.template();
            }
            b')' | b']' | b'}' if self.group.closer == byte => return self.close(),
            b'`' if is_script => return self.template(),
            b'"' | b'\'' if self.skip_quoted(byte) => return Last::Value,
            b'/' if is_script && !self.last.is_operand() && self.skip_regex() => {
                return Last::Value;
            }
            b';' => return Last::Terminator,
            b',' => self.group.end_chain(),
            b'<' => self.group.angles += 1,
            b'|' if !is_script => self.group.angles += 1,
            b'>' if self.group.angles > 0 && !matches!(self.bytes[self.at - 2], b'-' | b'=') => {
                self.group.angles -= 1;
                self.group.links += 1;
            }
            b'#' if !is_script && self.last == Last::Terminator => self.group.end_statement(),
            _ => self.group.links += 1,
        }
        Last::Operator
    }

    fn word(&mut self) -> Last {
        let start = self.at - 1;
        self.at += self
            .rest()
            .iter()
            .take_while(|&&byte| is_word(byte))
            .count();
        let word = &self.bytes[start..self.at];
        if self.family == Family::Rust && matches!(word, b"r" | b"br" | b"cr") {
            self.skip_raw_string();
        }
        let is_infix = matches!(
            word,
            b"else"
                | b"as"
                | b"in"
                | b"instanceof"
                | b"satisfies"
                | b"extends"
                | b"catch"
                | b"finally"
        );
        let follows_line =
            self.family == Family::JavaScript && self.is_new_line && self.last.is_operand();
        if !is_infix && (self.last == Last::Terminator || follows_line) {
            self.group.end_statement();
        }
        let last = match word {
            b"await" if self.last == Last::ConditionKeyword => Last::ConditionKeyword,
            b"if" | b"for" | b"while" | b"with" => Last::ConditionKeyword,
            b"return" | b"typeof" | b"void" | b"delete" | b"await" | b"yield" | b"new" | b"do"
            | b"keyof" | b"readonly" | b"break" | b"match" | b"let" | b"dyn" | b"impl"
            | b"class" | b"case" | b"unique" | b"infer" | b"become" => Last::Operator,
            _ if is_infix => Last::Operator,
            // Two names in a row: the first was a keyword of some kind.
            _ if self.last == Last::Name => Last::Name,
            _ => return Last::Name,
        };
        self.group.links += 1;
        last
    }

    fn open(&mut self, closer: u8) {
        self.group.links += 1;
        let is_condition = self.last == Last::ConditionKeyword && closer == b')';
        let inner = Group {
            closer,
            is_condition,
            ..Group::default()
        };
        self.outer.push(std::mem::replace(&mut self.group, inner));
    }

    fn close(&mut self) -> Last {
        let mut closed = std::mem::replace(&mut self.group, self.outer.pop().unwrap_or_default());
        closed.end_chain();
        self.group.inner = self.group.inner.max(closed.tallest);
        match closed.closer {
            b'}' => Last::Terminator,
            _ if closed.is_condition => Last::Operator,
            _ => Last::Value,
        }
    }

    fn rest(&self) -> &'a [u8] {
        self.bytes.get(self.at..).unwrap_or_default()
    }

    fn skip_comment(&mut self) -> bool {
        let rest = self.rest();
        self.at += match (rest.first(), self.family) {
            (Some(b'/'), _) => memchr(b'\n', rest).unwrap_or(rest.len()),
            (Some(b'*'), Family::JavaScript) => {
                memmem::find(&rest[1..], b"*/").map_or(rest.len(), |end| end + 3)
            }
            (Some(b'*'), Family::Rust) => nested_comment_length(rest),
            _ => return false,
        };
        true
    }

    /// Does not skip a lifetime, or an apostrophe in JSX text.
    fn skip_quoted(&mut self, quote: u8) -> bool {
        let rest = self.rest();
        let is_rust = self.family == Family::Rust;
        if is_rust && quote == b'\'' {
            let is_character = rest
                .first()
                .is_some_and(|&first| first == b'\\' || !first.is_ascii());
            let end = closing(&rest[..rest.len().min(LONGEST_CHARACTER)], quote, false);
            return self.skip(end.filter(|&end| end == 2 || is_character));
        }
        self.skip(closing(rest, quote, is_rust))
    }

    fn skip_raw_string(&mut self) {
        let rest = self.rest();
        let hashes = rest.iter().take_while(|&&byte| byte == b'#').count();
        if rest.get(hashes) == Some(&b'"') {
            let closer = [b"\"", &rest[..hashes]].concat();
            let body = &rest[hashes + 1..];
            self.at += hashes
                + 1
                + memmem::find(body, &closer).map_or(body.len(), |end| end + closer.len());
        }
    }

    fn skip_regex(&mut self) -> bool {
        // `</a>` and `<a {...b} />` are markup.
        if self.bytes[..self.at].ends_with(b"</") || self.rest().starts_with(b">") {
            return false;
        }
        let (mut in_class, mut is_escaped) = (false, false);
        let line = self.rest().iter().take(LONGEST_REGEX);
        let end = line.take_while(|&&byte| byte != b'\n').position(|&byte| {
            let was_escaped = std::mem::take(&mut is_escaped);
            match byte {
                _ if was_escaped => {}
                b'\\' => is_escaped = true,
                b'[' | b']' => in_class = byte == b'[',
                b'/' => return !in_class,
                _ => {}
            }
            false
        });
        self.skip(end.map(|end| end + 1))
    }

    /// Reads a template literal up to its end, or its next `${`.
    fn template(&mut self) -> Last {
        self.group.links += 1;
        while let Some(&byte) = self.bytes.get(self.at) {
            self.at += 1;
            match byte {
                b'\\' => self.at += 1,
                b'`' => break,
                b'$' if self.rest().starts_with(b"{") => {
                    self.at += 1;
                    self.open(b'`');
                    return Last::Operator;
                }
                _ => {}
            }
        }
        Last::Value
    }

    fn skip(&mut self, length: Option<usize>) -> bool {
        self.at += length.unwrap_or(0);
        length.is_some()
    }
}

/// `\u{10FFFF}'`
const LONGEST_CHARACTER: usize = 11;
const LONGEST_REGEX: usize = 1024;

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$' || !byte.is_ascii()
}

/// The length of `rest` up to and with the closing quote.
fn closing(rest: &[u8], quote: u8, may_span_lines: bool) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr::memchr3(quote, b'\\', b'\n', rest.get(at..)?)? + 1;
        match rest[at - 1] {
            b'\\' => at += 1,
            b'\n' if may_span_lines => {}
            b'\n' => return None,
            _ => return Some(at),
        }
    }
}

/// `rest` starts just after the first `/`.
fn nested_comment_length(rest: &[u8]) -> usize {
    let (mut at, mut depth) = (1, 1);
    while depth > 0 && at < rest.len() {
        match &rest[at..] {
            [b'/', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [b'*', b'/', ..] => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    at
}
