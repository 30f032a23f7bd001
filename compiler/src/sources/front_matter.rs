//! The scope that front matter gives an instruction file.
//!
//! This is no YAML parser: `globs: *.ts, *.tsx`, as Cursor documents it, is not YAML.

use super::globs;

/// Spelled in lower case with no `-` or `_`.
const SCOPE_KEYS: [&str; 6] = [
    "paths",
    "path",
    "globs",
    "glob",
    "applyto",
    "filematchpattern",
];

/// Settings with which an agent loads a file whatever its globs say.
const ALWAYS: [(&str, &str); 4] = [
    ("alwaysapply", "true"),
    ("inclusion", "always"),
    ("trigger", "always_on"),
    ("type", "always_apply"),
];

#[derive(Debug, Default, PartialEq)]
pub struct FrontMatter {
    pub body_start: usize,
    pub applies: Applies,
}

#[derive(Debug, Default, PartialEq)]
pub enum Applies {
    #[default]
    Always,
    /// As written, `!` included.
    To(Vec<String>),
    Never,
    /// To files whose content matches the `regex` key on this line.
    ByContent(u32),
}

#[derive(Debug, PartialEq)]
pub struct Unreadable {
    pub line: u32,
    pub reason: String,
}

struct Field<'a> {
    key: String,
    line: u32,
    indent: usize,
    /// What follows the key, and then each line that continues it.
    values: Vec<&'a str>,
    has_colon: bool,
}

pub fn read(text: &str) -> Result<FrontMatter, Unreadable> {
    let mut end = 0;
    let mut lines = (1..).zip(text.split_inclusive('\n')).map(|(number, line)| {
        end += line.len();
        (number, line.trim_end(), end)
    });
    let opening = lines.find(|(_, line, _)| !line.is_empty());
    let Some((first_line, ..)) = opening.filter(|(_, line, _)| line.trim_start() == "---") else {
        return Ok(FrontMatter::default());
    };
    let (mut fields, mut follows_gap) = (Vec::new(), false);
    for (number, line, end) in lines {
        if matches!(line.trim_start(), "---" | "...") {
            return closed(&fields, end);
        }
        // A later `---` would be a horizontal rule, and must not swallow the text above it.
        if follows_gap && is_prose(line) {
            break;
        }
        follows_gap = line.is_empty() || (follows_gap && line.starts_with('#'));
        add_line(&mut fields, number, line);
    }
    if fields
        .iter()
        .take_while(|field| field.has_colon)
        .any(Field::is_scope)
    {
        let reason = "it has no closing `---`".to_owned();
        return Err(Unreadable {
            line: first_line,
            reason,
        });
    }
    Ok(FrontMatter::default())
}

fn is_prose(line: &str) -> bool {
    let mut words = line.split_whitespace();
    !line.starts_with([' ', '\t', '#'])
        && words.next().is_some_and(|first| !first.ends_with(':'))
        && words.count() > 1
}

fn add_line<'a>(fields: &mut Vec<Field<'a>>, number: u32, line: &'a str) {
    let content = line.trim_start();
    if content.is_empty() || content.starts_with('#') {
        return;
    }
    let key_end = content.find([':', '=', ' ', '\t']).unwrap_or(content.len());
    let (key, rest) = content.split_at(key_end);
    let value = rest.trim_start().strip_prefix(':');
    let key = key.replace(['-', '_', '"', '\''], "").to_lowercase();
    let indent = line.len() - content.len();
    let continues = indent > 0 || content.starts_with(['-', ']']);
    let is_setting = value.is_some() && (SCOPE_KEYS.contains(&&*key) || key == ALWAYS[0].0);
    match fields.last_mut() {
        // A setting that is indented by a slip still counts, but not one within another value.
        Some(field) if continues && (!is_setting || field.holds(indent)) => {
            field.values.push(content)
        }
        _ => fields.push(Field {
            key,
            line: number,
            indent,
            values: vec![value.unwrap_or(rest).trim()],
            has_colon: value.is_some(),
        }),
    }
}

fn closed(fields: &[Field<'_>], body_start: usize) -> Result<FrontMatter, Unreadable> {
    // Prose between two horizontal rules.
    if fields
        .first()
        .is_some_and(|first| !first.has_colon && !first.is_scope())
        && !fields
            .iter()
            .any(|field| field.has_colon && field.is_scope())
    {
        return Ok(FrontMatter::default());
    }
    Ok(FrontMatter {
        body_start,
        applies: applies(fields)?,
    })
}

fn applies(fields: &[Field<'_>]) -> Result<Applies, Unreadable> {
    if fields
        .iter()
        .any(|field| ALWAYS.contains(&(&field.key, &field.scalar())))
    {
        return Ok(Applies::Always);
    }
    if let Some(field) = fields
        .iter()
        .find(|it| it.key == "regex" && !it.scalar().is_empty())
    {
        return Ok(Applies::ByContent(field.line));
    }
    let mut globs = Vec::new();
    for field in fields.iter().filter(|field| field.is_scope()) {
        globs.extend(field.globs().map_err(|reason| Unreadable {
            line: field.line,
            reason,
        })?);
    }
    let never = |field: &Field<'_>| field.key == "paths" && field.scalar() == "[]";
    Ok(match globs.is_empty() {
        false => Applies::To(globs),
        true if fields.iter().any(never) => Applies::Never,
        true => Applies::Always,
    })
}

impl Field<'_> {
    fn is_scope(&self) -> bool {
        SCOPE_KEYS.contains(&self.key.as_str())
    }

    /// Whether a line with this indentation is part of a nested map or a block of text.
    fn holds(&self, indent: usize) -> bool {
        let opens_block = self
            .values
            .first()
            .is_some_and(|it| it.is_empty() || it.starts_with(['|', '>']));
        opens_block && indent > self.indent
    }

    fn lines(&self) -> impl Iterator<Item = &str> {
        self.values
            .iter()
            .map(|value| without_comment(value))
            .filter(|value| !value.is_empty())
    }

    fn scalar(&self) -> String {
        self.lines()
            .collect::<String>()
            .replace(['"', '\'', ' '], "")
            .to_lowercase()
    }

    fn globs(&self) -> Result<Vec<String>, String> {
        if !self.has_colon {
            return Err("the key needs a `:` after it".to_owned());
        }
        let is_marker = |line: &str| matches!(line, "|" | "|-" | ">" | ">-" | "null" | "~" | "-");
        let items = self.lines().filter(|line| !is_marker(line));
        let items: Vec<_> = items
            .map(|line| {
                line.strip_prefix('-')
                    .filter(|it| it.starts_with(char::is_whitespace))
                    .map_or(line, str::trim_start)
            })
            .collect();
        globs::split(&items.join(","))
    }
}

fn without_comment(value: &str) -> &str {
    let mut quote = None;
    let mut previous = ' ';
    for (at, letter) in value.char_indices() {
        match (quote, letter) {
            (None, '#') if previous.is_whitespace() => return value[..at].trim_end(),
            (None, '"' | '\'') => quote = Some(letter),
            (Some(open), _) if open == letter => quote = None,
            _ => {}
        }
        previous = letter;
    }
    value
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scope(fields: &str) -> Result<Applies, u32> {
        let read = read(&format!("---\n{fields}\n---\nBody\n"));
        read.map(|it| it.applies).map_err(|it| it.line)
    }

    #[test]
    fn every_spelling_gives_the_same_globs() {
        for fields in [
            "paths: web/**, *.{js,ts}",
            "paths: \"web/**,*.{js,ts}\"",
            "paths: [web/**, *.{js, ts}]",
            "globs: ['web/**', \"*.{js,ts}\"] # both",
            "globs: \"web/**\", \"*.{js,ts}\"\nalwaysApply: false",
            "globs: web/** *.{js,ts}",
            "globs: “web/**”, ‘*.{js,ts}’",
            "globs:web/**;*.{js,ts}",
            "Globs : `web/**`, `*.{js,ts}`",
            "paths:\n  - web/**\n  # scripts\n  - \"*.{js,ts}\"\ntags:\n  - a",
            "paths:\n- web/**\n- *.{js,ts}",
            "paths: [\n  \"web/**\",\n  \"*.{js,ts}\",\n]",
            "description: It's: a\nlong one\napplyTo: >-\n  web/**,\n  *.{js,ts}",
            "  inclusion: fileMatch\n  fileMatchPattern: [web/**, '*.{js,ts}']",
        ] {
            let globs = vec!["web/**".to_owned(), "*.{js,ts}".to_owned()];
            assert_eq!(scope(fields), Ok(Applies::To(globs)), "{fields}");
        }
    }

    #[test]
    fn some_files_always_apply_and_some_never() {
        for fields in [
            "",
            "globs:",
            "globs: []",
            "globs: \"\"",
            "globs: a/*\nalwaysApply: True",
        ] {
            assert_eq!(scope(fields), Ok(Applies::Always), "{fields}");
        }
        assert_eq!(scope("metadata:\n  path: a/b"), Ok(Applies::Always));
        assert_eq!(scope("paths: [ ]"), Ok(Applies::Never));
        assert_eq!(scope("regex: ^import"), Ok(Applies::ByContent(2)));
    }

    #[test]
    fn what_cannot_be_read_names_its_line() {
        for field in [
            "paths: [a, b",
            "paths: \"a",
            "paths: *.{a,b",
            "paths = a",
            "paths:\n  a: b",
        ] {
            assert_eq!(scope(&format!("name: a\n{field}")), Err(3), "{field}");
        }
        for body in ["Body\n", "# Rules\n- Never do this.\n\n---\n"] {
            let unclosed = read(&format!("---\npaths: a\n\n{body}"));
            assert_eq!(unclosed.map_err(|it| it.line), Err(1));
        }
    }

    #[test]
    fn a_horizontal_rule_opens_no_front_matter() {
        for text in [
            "---\nNever do this.\n---\n",
            "---\n# Rules\nNever do this.\n",
        ] {
            assert_eq!(read(text), Ok(FrontMatter::default()));
        }
    }

    proptest::proptest! {
        #![proptest_config(proptest::test_runner::Config {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn the_body_starts_within_the_text(fields in r#"(paths:|---|\n|[ "'“\[\]{},#*é\\!-]){0,24}"#) {
            let text = format!("---\n{fields}");
            if let Ok(found) = read(&text) {
                assert!(text.is_char_boundary(found.body_start));
            }
        }
    }
}
