//! Reads the written form of a phrase.

use super::form::{Phrase, Run, Slot, Step};
use crate::tokens::{id, normal_code, stem_id, tokenize};

pub fn phrase(source: &str) -> Result<Phrase, String> {
    runs(source).map_err(|cause| format!("in the phrase \"{source}\": {cause}"))
}

fn runs(source: &str) -> Result<Phrase, String> {
    let mut rest = source;
    let mut parts = vec![run(&mut rest)?];
    while let Some(after) = rest.strip_prefix('&') {
        rest = after;
        parts.push(run(&mut rest)?);
    }
    let mut rejected = None;
    if let Some(after) = rest.strip_prefix('>') {
        rest = after;
        rejected = Some(run(&mut rest)?);
    }
    if !rest.is_empty() || parts.iter().any(|part| part.0.is_empty()) {
        return Err(format!("cannot read from \"{rest}\""));
    }
    Ok(Phrase { parts, rejected })
}

fn run(rest: &mut &str) -> Result<Run, String> {
    let mut steps = Vec::with_capacity(rest.len() / 4);
    sequence(rest, &mut steps)?;
    Ok(Run(steps))
}

fn sequence(rest: &mut &str, steps: &mut Vec<Step>) -> Result<(), String> {
    loop {
        *rest = rest.trim_ascii_start();
        match rest.as_bytes().first() {
            None | Some(b'|' | b')' | b']' | b'&' | b'>') => return Ok(()),
            Some(b'(') => choice(rest, ')', steps)?,
            Some(b'[') => choice(rest, ']', steps)?,
            Some(b'`') => steps.push(code(take_until(rest, '`')?)),
            Some(b'<') => {
                let name = take_until(rest, '>')?;
                let repeat = rest.chars().next().filter(|c| "+*".contains(*c));
                *rest = &rest[repeat.map_or(0, char::len_utf8)..];
                steps.push(Step::Slot(Box::new(Slot::new(name, repeat)?)));
            }
            Some(_) => word(rest, steps),
        }
    }
}

/// Each branch forks to the next, and jumps past the last. An optional choice has an empty last branch.
fn choice(rest: &mut &str, closing: char, steps: &mut Vec<Step>) -> Result<(), String> {
    const UNSET: Step = Step::Jump(usize::MAX);
    let first = steps.len();
    loop {
        *rest = &rest[1..];
        let fork = steps.len();
        steps.push(Step::Jump(fork + 1));
        sequence(rest, steps)?;
        let is_last = rest.starts_with(closing);
        if !is_last || closing == ']' {
            steps.push(UNSET);
            steps[fork] = Step::Fork(steps.len());
        }
        if is_last {
            *rest = &rest[1..];
            let end = steps.len();
            steps[first..]
                .iter_mut()
                .filter(|step| matches!(step, Step::Jump(usize::MAX)))
                .for_each(|step| *step = Step::Jump(end));
            return Ok(());
        }
        if !rest.starts_with('|') {
            return Err(format!("`{closing}` is missing"));
        }
    }
}

fn take_until<'a>(rest: &mut &'a str, closing: char) -> Result<&'a str, String> {
    let (inner, after) = rest[1..]
        .split_once(closing)
        .ok_or_else(|| format!("`{closing}` is missing"))?;
    *rest = after;
    Ok(inner)
}

fn code(text: &str) -> Step {
    match text.strip_suffix('…') {
        Some(start) => Step::CodePrefix(normal_code(start).into()),
        None => Step::Code(id(&normal_code(text))),
    }
}

fn word(rest: &mut &str, steps: &mut Vec<Step>) {
    let length = rest
        .bytes()
        .position(|byte| matches!(byte, b' ' | b'\n' | b'|' | b'(' | b')' | b'[' | b']'))
        .unwrap_or(rest.len());
    let (word, after) = rest.split_at(length);
    *rest = after;
    if word == "be" {
        steps.extend(forms_of_be(steps.len()));
    } else if let Some(key) = stem_id(word) {
        steps.push(Step::Word(key));
    } else if word == "$" {
        steps.push(Step::End);
    } else if let Some(exact) = word
        .strip_prefix('=')
        .filter(|exact| exact.starts_with(char::is_alphabetic))
    {
        steps.extend(
            tokenize(exact)
                .first()
                .map(|token| Step::Exact(token.id, exact.into())),
        );
    } else {
        steps.extend(
            tokenize(word.trim_start_matches('\\'))
                .into_iter()
                .map(|token| Step::Word(token.id)),
        );
    }
}

/// "Be", "is" or "are", as steps that start at index `at`.
fn forms_of_be(at: usize) -> [Step; 7] {
    let (form, end) = (|key| Step::Word(id(key)), Step::Jump(at + 7));
    [
        Step::Fork(at + 3),
        form("be"),
        end.clone(),
        Step::Fork(at + 6),
        form("is"),
        end,
        form("ar"),
    ]
}
