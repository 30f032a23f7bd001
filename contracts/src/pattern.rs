//! Regular expressions as JavaScript reads them, which is how contracts are written.
//!
//! They are respelled for `fancy-regex`. An engine for JavaScript itself has tables that the loader
//! must relocate, which slows the start of every command.

use std::iter::Peekable;
use std::str::Chars;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use fancy_regex::{Regex, RegexBuilder};

/// A pattern that backtracks gets no less than this.
const LEAST_TIME: Duration = Duration::from_secs(2);

pub struct Pattern {
    pub source: String,
    regex: Regex,
}

impl Pattern {
    pub fn new(source: String) -> Result<Self, String> {
        let built = RegexBuilder::new(&respell(&source))
            .backtrack_limit(usize::MAX)
            .build();
        match built {
            Ok(regex) => Ok(Self { source, regex }),
            // Its position would be one in the respelled pattern.
            Err(fancy_regex::Error::ParseError(_, cause)) => Err(cause.to_string()),
            Err(error) => Err(error.to_string()),
        }
    }

    /// `None` if that cannot be told in time.
    pub fn is_in(&self, text: &str, time: Duration) -> Option<bool> {
        let (sender, receiver) = mpsc::channel();
        let (regex, text) = (self.regex.clone(), text.to_owned());
        let search = move || sender.send(regex.is_match(text.as_str()).ok());
        thread::Builder::new().spawn(search).ok()?;
        receiver.recv_timeout(time.max(LEAST_TIME)).ok()?
    }
}

type Letters<'a> = Peekable<Chars<'a>>;

fn respell(source: &str) -> String {
    let mut letters = source.chars().peekable();
    let mut out = String::new();
    while let Some(letter) = letters.next() {
        out += &match letter {
            '\\' if matches!(letters.peek(), None | Some('b' | 'B' | 'k' | '1'..='9')) => {
                ['\\'].into_iter().chain(letters.next()).collect()
            }
            '\\' => escape(&mut letters),
            '[' => class(&mut letters),
            '.' => r"[^\n\r\x{2028}\x{2029}]".to_owned(),
            '{' if !is_count(letters.clone()) => literal('{'),
            _ => letter.to_string(),
        };
    }
    out
}

/// Whether what follows a brace is `2}`, `2,}` or `2,5}`.
fn is_count(mut letters: Letters<'_>) -> bool {
    let has_least = letters.next_if(char::is_ascii_digit).is_some();
    while letters.next_if(char::is_ascii_digit).is_some() {}
    letters.next_if_eq(&',');
    has_least && letters.find(|it| !it.is_ascii_digit()) == Some('}')
}

fn literal(letter: char) -> String {
    format!("\\x{{{:x}}}", u32::from(letter))
}

/// What follows a backslash. One that means nothing stands for its letter.
fn escape(letters: &mut Letters<'_>) -> String {
    match letters.next().unwrap_or('\\') {
        'd' => "[0-9]".to_owned(),
        'D' => "[^0-9]".to_owned(),
        'w' => "[0-9A-Za-z_]".to_owned(),
        'W' => "[^0-9A-Za-z_]".to_owned(),
        's' => r"[\s]".to_owned(),
        'S' => r"[\S]".to_owned(),
        'b' => literal('\u{8}'),
        'v' => literal('\u{B}'),
        '0' => literal('\0'),
        letter @ ('f' | 'n' | 'r' | 't') => format!("\\{letter}"),
        letter @ ('x' | 'u') => {
            let width = if letter == 'x' { 2 } else { 4 };
            let digits: String = letters
                .clone()
                .take(width)
                .filter(char::is_ascii_hexdigit)
                .collect();
            if digits.len() < width {
                return literal(letter);
            }
            letters.nth(width - 1);
            format!("\\x{{{digits}}}")
        }
        'c' => match letters.next_if(char::is_ascii_alphabetic) {
            Some(letter) => literal(char::from(letter as u8 % 32)),
            None => r"\\c".to_owned(),
        },
        letter => literal(letter),
    }
}

/// What follows an opening bracket. JavaScript has no nested classes, and no `&&`.
fn class(letters: &mut Letters<'_>) -> String {
    let is_negated = letters.next_if_eq(&'^').is_some();
    if letters.next_if_eq(&']').is_some() {
        return if is_negated { r"[\s\S]" } else { r"[^\s\S]" }.to_owned();
    }
    let member = |letters: &mut Letters<'_>| {
        let letter = letters.next_if(|it| *it != ']')?;
        Some(if letter == '\\' {
            escape(letters)
        } else {
            literal(letter)
        })
    };
    let mut out = if is_negated { "[^" } else { "[" }.to_owned();
    while let Some(first) = member(letters) {
        out += &first;
        if letters.next_if_eq(&'-').is_some() {
            let last = member(letters).unwrap_or_default();
            let is_range = first.starts_with('\\') && last.starts_with('\\');
            out += if is_range { "-" } else { r"\-" };
            out += &last;
        }
    }
    out.extend(letters.next());
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A pattern, a text that it matches in JavaScript, and one that it does not.
    const CASES: [(&str, &str, &str); 18] = [
        (r"^v\d+\.", "v20.1", "v٢.1"),
        (r"^\w+$", "a_1", "é"),
        (r"^done$", "done", "done\n"),
        (r"a.b", "a-b", "a\rb"),
        (r"a[^]b", "a\nb", "ab"),
        (r"a[]|b", "b", "a"),
        (r#"{"n":\s*\d{1,2}}"#, r#"{"n": 12}"#, r#"{"n": 123}"#),
        (r"a{,2}", "a{,2}", "aa"),
        (r"^[\w-.]+$", "a-b.c", "a,b"),
        (r"^[a-c-]+$", "b-", "d"),
        (r"^[[a&&b]+$", "[&", "c"),
        (r"^[^\D0]$", "1", "0"),
        (r"\<a\>\/\A\z", "<a>/Az", "a/"),
        (r"\x41\u00e9\cJ\t", "Aé\n\t", "Aé"),
        (r"\bok\b", "is ok.", "token"),
        (r"^(?!.*error)(?=.*ok)", "all ok", "ok, error"),
        (r"(?<=v\d+\.)5", "v12.5", "12.5"),
        (r"(?<n>\d)-\k<n>-\1", "3-3-3", "3-3-4"),
    ];

    #[test]
    fn reads_as_javascript_does() {
        for (source, matched, unmatched) in CASES {
            let pattern = Pattern::new(source.to_owned()).unwrap();
            let verdicts =
                [matched, unmatched].map(|it| pattern.is_in(it, Duration::from_secs(60)));
            assert_eq!(verdicts, [Some(true), Some(false)], "{source}");
        }
        for source in ["(", "[a", "a\\", "[z-a]", "*a"] {
            assert!(Pattern::new(source.to_owned()).is_err(), "{source}");
        }
    }
}
