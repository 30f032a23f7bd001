//! Reads the written form of a phrase.

use super::{Element, Phrase, Run, Slot, normal_code};
use crate::tokens::tokenize;

pub fn phrase(source: &str) -> Result<Phrase, String> {
    let mut rest = source;
    let mut parts = vec![Run(sequence(&mut rest)?)];
    while let Some(after) = rest.strip_prefix('&') {
        rest = after;
        parts.push(Run(sequence(&mut rest)?));
    }
    let mut rejected = None;
    if let Some(after) = rest.strip_prefix('>') {
        rest = after;
        rejected = Some(Run(sequence(&mut rest)?));
    }
    if !rest.is_empty() || parts.iter().any(|part| part.0.is_empty()) {
        return Err(format!("cannot read from \"{rest}\""));
    }
    Ok(Phrase { parts, rejected })
}

fn sequence(rest: &mut &str) -> Result<Vec<Element>, String> {
    let mut elements = Vec::new();
    loop {
        *rest = rest.trim_start();
        match rest.chars().next() {
            None | Some('|' | ')' | ']' | '&' | '>') => return Ok(elements),
            Some('(') => elements.push(choice(rest, ')')?),
            Some('[') => elements.push(choice(rest, ']')?),
            Some('`') => elements.push(code(take_until(rest, '`')?)),
            Some('<') => {
                let name = take_until(rest, '>')?;
                let repeat = rest.chars().next().filter(|c| "+*".contains(*c));
                *rest = &rest[repeat.map_or(0, char::len_utf8)..];
                elements.push(Element::Slot(Slot::new(name, repeat)?));
            }
            Some(_) => words(rest, &mut elements),
        }
    }
}

fn choice(rest: &mut &str, closing: char) -> Result<Element, String> {
    let mut branches = Vec::new();
    loop {
        *rest = &rest[1..];
        branches.push(sequence(rest)?);
        if let Some(after) = rest.strip_prefix(closing) {
            *rest = after;
            return Ok(Element::Choice {
                branches,
                optional: closing == ']',
            });
        }
        if !rest.starts_with('|') {
            return Err(format!("`{closing}` is missing"));
        }
    }
}

fn take_until<'a>(rest: &mut &'a str, closing: char) -> Result<&'a str, String> {
    let (inner, after) = rest[1..]
        .split_once(closing)
        .ok_or(format!("`{closing}` is missing"))?;
    *rest = after;
    Ok(inner)
}

fn code(text: &str) -> Element {
    let start = text.strip_suffix('…');
    Element::Code {
        text: normal_code(start.unwrap_or(text)),
        prefix: start.is_some(),
    }
}

fn words(rest: &mut &str, elements: &mut Vec<Element>) {
    let length = rest
        .find(|c: char| c.is_whitespace() || "|()[]".contains(c))
        .unwrap_or(rest.len());
    let (word, after) = rest.split_at(length);
    *rest = after;
    if word == "$" {
        elements.push(Element::End);
    } else if let Some(exact) = word
        .strip_prefix('=')
        .filter(|exact| exact.starts_with(char::is_alphabetic))
    {
        elements.push(Element::Exact(exact.to_lowercase()));
    } else {
        elements.extend(
            tokenize(word.trim_start_matches('\\'))
                .into_iter()
                .map(|token| Element::Word(token.key)),
        );
    }
}
