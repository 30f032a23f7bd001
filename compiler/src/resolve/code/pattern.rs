//! Bans on code with a structure of its own: an import, an element, a constructor, or just tokens.

use holdto_engine::checkset::{Matcher, Region, Role};

use super::{Cited, SOURCE};
use crate::resolve::draft::Certainty;
use crate::resolve::matchers::{import, import_item, node, text, tokens};
use crate::resolve::{Draft, Variant};
use crate::rulesets::rulesets;
use crate::shape;

impl Cited<'_> {
    pub(super) fn pattern_ban(&self) -> Option<Draft> {
        let code = self.code().trim_end_matches(';');
        if let Some(tag) = element(code) {
            let in_templates = Variant::ban(
                text(&format!("<{tag}"), &[Region::Code]),
                &["vue", "svelte"],
            );
            return Some(self.named(
                "element ",
                Certainty::Plain,
                vec![
                    Variant::ban(
                        node(&[Role::Element], &[tag.to_owned()]),
                        &["javascript", "typescript"],
                    ),
                    in_templates,
                ],
            ));
        }
        let constructed = code
            .strip_prefix("new ")
            .filter(|name| shape::is_name(name))
            .map(|name| node(&[Role::New], &[shape::dotted(name)]));
        let select = self
            .import_statement(code)
            .or(constructed)
            .or_else(|| generalised(code, self.alternative()).map(|pattern| tokens(&pattern)))?;
        let is_operator = !code.contains(char::is_alphanumeric);
        // As a type, `{}` is not the `{}` that stands for a value.
        if is_operator && self.hint == Some(crate::rulesets::Hint::Type) {
            return None;
        }
        let certainty = if is_operator {
            Certainty::Common
        } else if code.contains(['(', '.', '@', '#'])
            || select.code.iter().all(|pattern| pattern.contains("$_"))
        {
            Certainty::Distinct
        } else {
            Certainty::Plain
        };
        let languages = if self.is_about_shell() {
            &["shell"]
        } else {
            SOURCE
        };
        Some(Draft {
            local: is_operator,
            ..self.named("", certainty, vec![Variant::ban(select, languages)])
        })
    }

    fn import_statement(&self, code: &str) -> Option<Matcher> {
        let words: Vec<_> = code
            .split([' ', ',', '{', '}', '\'', '"'])
            .filter(|word| !word.is_empty())
            .collect();
        let items = |names: &[&str]| {
            names.iter().all(|name| shape::is_name(name)).then(|| {
                names
                    .iter()
                    .map(|name| (*name).to_owned())
                    .collect::<Vec<_>>()
            })
        };
        let starting = |start: &str| Matcher {
            matches: Some(format!("^{start}")),
            ..Matcher::default()
        };
        let is_open = |names: &[&str]| matches!(names, ["..." | "…" | "X" | "x"]);
        let whole = |module: &str| node(&[Role::Import], &[module.to_owned()]);
        let select = match words.as_slice() {
            ["import", module]
                if self
                    .alternative()
                    .is_some_and(|other| other.starts_with(&format!("from {module} "))) =>
            {
                Matcher {
                    not: vec![starting("from")],
                    ..import(module)
                }
            }
            ["import" | "using" | "use" | "require", module] => import(module),
            ["from", module, "import", names @ ..] if is_open(names) => Matcher {
                all: vec![starting("from")],
                ..whole(module)
            },
            ["from", module, "import", names @ ..] => import_item(module, &items(names)?),
            ["import", names @ .., "from", module] if is_open(names) => Matcher {
                // A ban on `'path'` as it is spelled may well be a call for `'node:path'`.
                not: (!module.starts_with("node:"))
                    .then(|| Matcher {
                        matches: Some(r#"["']node:"#.to_owned()),
                        ..Matcher::default()
                    })
                    .into_iter()
                    .collect(),
                ..whole(module)
            },
            ["import", names @ .., "from", module] if code.contains('{') => {
                import_item(module, &items(names)?)
            }
            _ => return None,
        };
        words
            .iter()
            .all(|word| shape::is_module(word) || is_open(&[word]))
            .then_some(select)
    }
}

/// The tag of `<a>` or `<a>…</a>`.
fn element(code: &str) -> Option<&str> {
    let (tag, rest) = code.strip_prefix('<')?.split_once('>')?;
    let tag = tag.trim_end_matches(['/', ' ', '.']);
    (shape::is_name(tag) && (rest.is_empty() || rest.starts_with(['.', '…']))).then_some(tag)
}

/// The code as a token pattern, with wildcards for made-up names such as `foo`. `None` if it is
/// prose, cut off, or nothing but such names: a check on that could never fire.
fn generalised(code: &str, wanted: Option<&str>) -> Option<String> {
    let shapes = &rulesets().shapes;
    let is_word_part = |c: char| c.is_alphanumeric() || c == '_';
    let words: Vec<_> = code
        .split(|c| !is_word_part(c))
        .filter(|word| !word.is_empty())
        .collect();
    let is_balanced = [('(', ')'), ('[', ']'), ('{', '}')]
        .iter()
        .all(|&(open, close)| code.matches(open).count() == code.matches(close).count());
    let is_prose = code.contains(' ')
        && code.chars().all(|c| is_word_part(c) || " .,'".contains(c))
        && !words.first().is_some_and(|word| {
            shapes.keywords.has(word) || ["as", "new", "export"].contains(word)
        });
    let is_made_up = |word: &&str| shapes.placeholders.has(word);
    let says_nothing = !words.is_empty()
        && !code.contains(" || ")
        && !code.contains(" ?? ")
        && words
            .iter()
            .all(|word| is_made_up(word) || word.starts_with(|c: char| c.is_ascii_digit()));
    if !is_balanced
        || is_prose
        || says_nothing
        || !code.is_ascii()
        || code.len() < 2
        || code.starts_with([':', '/', '%']) && !words.is_empty()
    {
        return None;
    }
    // Only where it is the whole argument list: elsewhere a wildcard could cover what the author allows.
    let (callee, arguments) = code
        .strip_suffix(')')
        .and_then(|call| call.split_once('('))
        .unwrap_or((code, "?"));
    let all_made_up = arguments
        .split(',')
        .all(|argument| is_made_up(&argument.trim()));
    match () {
        () if all_made_up && shape::is_name(callee) => Some(format!(
            "{callee}({})",
            vec!["..."; arguments.split(',').count()].join(", ")
        )),
        () if words.iter().any(is_made_up) => with_wildcards(code).filter(|pattern| {
            wanted
                .and_then(with_wildcards)
                .is_none_or(|wanted| !wanted.contains(pattern))
        }),
        () if let Some((attribute, setting)) = code
            .strip_suffix(")]")
            .and_then(|open| open.split_once('('))
            .filter(|(_, setting)| shape::is_name(setting)) =>
        {
            Some(format!("{attribute}( ... {setting} ... )]"))
        }
        () if arguments.ends_with(['"', '\'']) => Some(format!("{callee}({arguments}, ...)")),
        () => Some(code.to_owned()),
    }
}

/// `x || ''` as `$_ || ''`, if enough is left to tell it from other code.
fn with_wildcards(code: &str) -> Option<String> {
    let is_word_part = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
    let mut pattern = String::new();
    let mut fixed = 0;
    for piece in code.split_inclusive(|c| !is_word_part(c)) {
        let word = piece.trim_end_matches(|c| !is_word_part(c));
        let is_made_up = rulesets().shapes.placeholders.has(word);
        pattern.extend([if is_made_up { "$_" } else { word }, &piece[word.len()..]]);
        fixed += piece.trim().len() - if is_made_up { word.len() } else { 0 };
    }
    (fixed >= 4 && pattern.matches("$_").count() == 1 && !code.contains(['"', '{']))
        .then_some(pattern)
}
