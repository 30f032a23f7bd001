//! Undoes what word processors and chat windows do to Markdown. Every line keeps its number.

const ODD_SPACES: [char; 4] = ['\u{A0}', '\u{2007}', '\u{2009}', '\u{202F}'];
const INVISIBLE: [char; 4] = ['\u{AD}', '\u{200B}', '\u{2060}', '\u{FEFF}'];
const BULLETS: [char; 6] = ['•', '◦', '▪', '●', '‣', '·'];
/// These may also carry on a sentence that was wrapped.
const DASHES: [char; 2] = ['–', '—'];

/// The text with plain spaces and bullets. Fenced code stays as it is.
pub fn plain(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let (mut is_fenced, mut may_open_item) = (false, true);
    for written in text.split_inclusive('\n') {
        let content = written.trim();
        is_fenced ^= content.starts_with("```") || content.starts_with("~~~");
        if is_fenced || content.is_empty() {
            out += written;
            may_open_item = true;
            continue;
        }
        let (indent, rest) = written.split_at(written.len() - written.trim_start().len());
        let rest = with_single_spaces(&with_plain_spaces(rest));
        let dashed = rest
            .strip_prefix(DASHES)
            .filter(|it| may_open_item && it.starts_with(' '));
        let item = dashed.or(rest.strip_prefix(BULLETS));
        let line = match item {
            Some(item) => format!("- {}", item.trim_start_matches([' ', '\t'])),
            None => rest.clone(),
        };
        // Prose that is indented with no-break spaces is not meant as a block of code.
        match without_bullet(&line) {
            Some(_) => out += &indent.replace(ODD_SPACES, " "),
            None => out += indent,
        }
        out += &line;
        may_open_item = item.is_some() || content.starts_with('#') || content.ends_with(':');
    }
    out
}

/// What follows the `-`, `*`, `+`, `1.` or `1)` that opens a line.
pub(super) fn without_bullet(line: &str) -> Option<&str> {
    let (mark, item) = line.split_once([' ', '\t'])?;
    let number = mark
        .strip_suffix(['.', ')'])
        .filter(|it| it.parse::<u16>().is_ok());
    (matches!(mark, "-" | "*" | "+") || number.is_some()).then(|| item.trim_start())
}

/// A character that stands alone in backticks or quotes is what the rule is about.
fn with_plain_spaces(line: &str) -> String {
    if line.is_ascii() {
        return line.to_owned();
    }
    let (mut out, marks) = (String::with_capacity(line.len()), ['`', '"', '\'']);
    for (at, letter) in line.char_indices() {
        let is_cited =
            || line[..at].ends_with(marks) && line[at + letter.len_utf8()..].starts_with(marks);
        match letter {
            _ if letter.is_ascii() || is_cited() => out.push(letter),
            _ if ODD_SPACES.contains(&letter) => out.push(' '),
            _ if INVISIBLE.contains(&letter) => {}
            _ => out.push(letter),
        }
    }
    out
}

/// One space between two words, outside code spans.
fn with_single_spaces(line: &str) -> String {
    if !line.contains('\t') && !line.contains("  ") {
        return line.to_owned();
    }
    let (mut out, mut rest, mut is_code) = (String::new(), line, false);
    while let Some((word, _)) = rest.split_once([' ', '\t']) {
        let next = rest[word.len()..].trim_start_matches([' ', '\t']);
        is_code ^= word.matches('`').count() % 2 == 1;
        let joins_words =
            word.ends_with(char::is_alphabetic) && next.starts_with(char::is_alphabetic);
        let gap = &rest[word.len()..rest.len() - next.len()];
        out.extend([word, if joins_words && !is_code { " " } else { gap }]);
        rest = next;
    }
    out + rest
}
