//! A CI runner obeys some of the text in a job's log. None of it may come from a repository.

use std::borrow::Cow;

/// Puts a space into all that a runner would take for a command.
pub fn text(text: &str) -> Cow<'_, str> {
    match tags(text, "# ") {
        text if text.lines().any(is_workflow_command) => {
            let defused = |line: &str| match is_workflow_command(line) {
                true => line.replacen("::", ": :", 1),
                false => line.to_owned(),
            };
            text.split_inclusive('\n').map(defused).collect()
        }
        text => text,
    }
}

/// The same for lines that are workflow commands of holdto's own.
pub fn workflow_commands(text: &str) -> Cow<'_, str> {
    tags(text, "# ")
}

/// The value stays as it is. No line of JSON starts within a string.
pub fn json(json: &str) -> Cow<'_, str> {
    tags(json, "\\u0023")
}

/// GitHub's `::error::`, after any amount of nothing to see.
fn is_workflow_command(line: &str) -> bool {
    let is_unseen = |it: char| !it.is_ascii_graphic() && !it.is_alphanumeric();
    line.contains("::")
        && super::unstyled(line)
            .trim_start_matches(is_unseen)
            .starts_with("::")
}

/// GitHub's `##[`, Azure's `##vso[` and TeamCity's `##teamcity[` count anywhere in a line. The
/// second `#` of each is replaced.
fn tags<'t>(text: &'t str, replacement: &str) -> Cow<'t, str> {
    let is_tag = |at: &usize| {
        let name = text[at + 1..].trim_start_matches(|it: char| it.is_ascii_alphabetic());
        text[..*at].ends_with('#') && name.starts_with('[')
    };
    let (mut defused, mut done) = (String::new(), 0);
    for at in memchr::memchr_iter(b'#', text.as_bytes()).filter(is_tag) {
        defused.extend([&text[done..at], replacement]);
        done = at + 1;
    }
    match done {
        0 => Cow::Borrowed(text),
        _ => Cow::Owned(defused + &text[done..]),
    }
}
