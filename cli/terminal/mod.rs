//! Printing: colour where it is wanted, and users' text as nothing but text.

mod defuse;

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{self, Write};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use anyhow::{Context, Result};
use serde::Serialize;

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const RED: Style = AnsiColor::BrightRed.on_default().bold();
pub const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
pub const GREEN: Style = AnsiColor::BrightGreen.on_default().bold();
pub const BLUE: Style = AnsiColor::BrightBlue.on_default().bold();

pub fn has_colour() -> bool {
    AutoStream::choice(&io::stdout()) != ColorChoice::Never
}

/// Styles are dropped on the way out if the stream takes no colour.
pub fn paint(style: Style, text: impl Display) -> String {
    format!("{style}{text}{style:#}")
}

/// Text that stays on one line and cannot drive a terminal.
pub fn safe(text: &str) -> Cow<'_, str> {
    let is_unsafe = |letter: char| (letter.is_control() && letter != '\t') || reorders_text(letter);
    if !text.contains(is_unsafe) {
        return Cow::Borrowed(text);
    }
    let shown = text.chars().map(|letter| match letter {
        '\n' => ' ',
        _ if is_unsafe(letter) => char::REPLACEMENT_CHARACTER,
        _ => letter,
    });
    Cow::Owned(shown.collect())
}

fn reorders_text(letter: char) -> bool {
    matches!(letter, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// "1 file", "2 files".
pub fn count(number: usize, noun: &str) -> String {
    let ending = match number {
        1 => "",
        _ if noun.ends_with('s') => "es",
        _ => "s",
    };
    format!("{number} {noun}{ending}")
}

/// Prints text that may hold styles.
pub fn print(text: &str) -> Result<()> {
    if has_colour() {
        return write(anstream::stdout(), &defuse::text(text));
    }
    print_plain(&defuse::text(&unstyled(text)))
}

/// Prints lines that GitHub Actions is meant to obey.
pub fn print_workflow_commands(text: &str) -> Result<()> {
    print_plain(&defuse::workflow_commands(text))
}

pub fn unstyled(text: &str) -> String {
    anstream::adapter::strip_str(text).to_string()
}

/// A terminal gets it as harmless text, and anything else byte for byte.
pub fn print_patch(patch: &str) -> Result<()> {
    if !io::IsTerminal::is_terminal(&io::stdout()) {
        return write(io::stdout(), patch);
    }
    let style = |line: &str| match line.bytes().next() {
        Some(b'+') => GREEN,
        Some(b'-') => RED,
        _ => Style::new(),
    };
    let lines = patch
        .lines()
        .map(|line| paint(style(line), safe(line)) + "\n");
    print(&lines.collect::<String>())
}

pub fn print_json(value: &impl Serialize) -> Result<()> {
    let json = serde_json::to_string_pretty(value)? + "\n";
    print_plain(&harmless_json(json))
}

/// JSON lets some characters stand for themselves that a terminal or a CI runner obeys.
pub fn harmless_json(mut json: String) -> String {
    let is_raw = |letter: &char| ('\u{7F}'..='\u{9F}').contains(letter) || reorders_text(*letter);
    let first_bytes = memchr::memchr3_iter(0x7F, 0xC2, 0xE2, json.as_bytes());
    let letters = first_bytes.filter_map(|at| json[at..].chars().next());
    for letter in letters.filter(is_raw).collect::<BTreeSet<_>>() {
        json = json.replace(letter, &format!("\\u{:04x}", u32::from(letter)));
    }
    match defuse::json(&json) {
        Cow::Owned(defused) => defused,
        Cow::Borrowed(_) => json,
    }
}

/// Prints text that is known to be harmless.
pub fn print_plain(text: &str) -> Result<()> {
    write(io::stdout(), text)
}

/// A reader that has seen enough, such as `head`, is no error.
fn write(mut out: impl Write, text: &str) -> Result<()> {
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

pub fn note(message: &str) {
    tell(&paint(BLUE, "note"), message);
}

pub fn warning(message: &str) {
    tell(&paint(YELLOW, "warning"), message);
}

pub fn error(message: &str) {
    tell(&paint(RED, "error"), message);
}

fn tell(label: &str, message: &str) {
    let lines: Vec<_> = message.lines().map(safe).collect();
    let lines = lines.join("\n");
    // If standard error is closed too, there is nobody left to tell.
    let _ = writeln!(anstream::stderr(), "{label}: {}", defuse::text(&lines));
}
