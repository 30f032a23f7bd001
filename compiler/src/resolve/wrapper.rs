//! Spares the replacement itself: a wrapper has to call what it wraps.

use holdto_engine::checkset::{Matcher, Role, Rule};

use super::Draft;
use super::matchers::node;
use crate::frames::{Force, Frame};
use crate::rulesets::{Tag, rulesets};
use crate::shape::{self, glob};
use crate::tokens::Token;

/// Leaves out of a ban the files and the definitions that its sentence points to as the right way.
pub fn spare(draft: &mut Draft, ban: &Frame, frames: &[Frame]) {
    let (mut files, mut definitions) = (Vec::new(), Vec::new());
    for frame in frames
        .iter()
        .filter(|frame| matches!(frame.force, Force::Require | Force::Neutral))
    {
        let is_remedy = ban
            .alternative
            .is_some_and(|index| std::ptr::eq(frame, &frames[index]));
        for (at, token) in frame
            .tokens
            .iter()
            .enumerate()
            .filter(|(_, token)| token.is_code())
        {
            let before = at
                .checked_sub(1)
                .and_then(|before| rulesets().lexicon.tag_at(&frame.tokens, before))
                .map(|(tag, _)| tag);
            let is_scope = before == Some(Tag::Preposition)
                || (at < frame.pivot && !frame.passive)
                || (frame.is_label && shape::is_path(&token.text));
            if shape::is_one_file(&token.text) && !frame.is_label && at >= frame.pivot {
                // An import spells `lib/a.ts` as `../lib/a.js`.
                let path = token.text.trim_start_matches("../");
                let source = path.strip_suffix(".js").map(|stem| format!("{stem}.ts"));
                let paths = [path].into_iter().chain(source.as_deref());
                files.extend(paths.flat_map(|it| glob::from_path(it, "")));
            } else if !is_scope && (is_remedy || frame.is_label || before == Some(Tag::Link)) {
                files.extend(home_of(token));
                definitions.extend(defined_name(token));
            }
        }
    }
    files.dedup();
    for variant in &mut draft.variants {
        let (Rule::Ast(rule) | Rule::Grep(rule)) = &mut variant.rule else {
            continue;
        };
        variant.except.extend(files.iter().cloned());
        if !definitions.is_empty() && !rule.select.role.is_empty() {
            let inside = vec![node(&[Role::Function, Role::Class], &definitions)];
            rule.select.not.push(Matcher {
                inside,
                ..Matcher::default()
            });
        }
    }
}

/// Globs for where a module of this name would live.
fn home_of(token: &Token) -> Vec<String> {
    let code = token
        .text
        .trim_start_matches(['@', '~', '#'])
        .trim_start_matches('/');
    let is_call = code.contains('(');
    let path = if code.contains('/') {
        code.to_owned()
    } else {
        shape::dotted(code)
            .trim_start_matches("crate.")
            .replace('.', "/")
    };
    let path = path.trim_end_matches(['/', '*']);
    let is_project_name = path.contains(['/', '-', '_'])
        || path.contains(char::is_uppercase)
        || ["logger", "env", "config"].contains(&path);
    if !shape::is_module(path)
        || path.contains("test")
        || !is_project_name
        || path.starts_with(['/', '-'])
        || (is_call && path.contains('/'))
    {
        return Vec::new();
    }
    // In a workspace, `@shop/ui` lives in a folder such as `packages/ui`.
    let package = path
        .split_once('/')
        .filter(|_| token.text.starts_with('@') && !token.text.starts_with("@/"));
    let member = package.map(|(_, name)| format!("{{packages,libs}}/{name}/**"));
    [format!("**/{path}"), format!("**/{path}.*")]
        .into_iter()
        .chain(member)
        .collect()
}

/// The function or class that the code names, if the name is a project's own.
fn defined_name(token: &Token) -> Option<String> {
    let name = shape::dotted(token.text.split('(').next()?);
    let is_compound = name.contains('_') || name.chars().skip(1).any(char::is_uppercase);
    (shape::is_name(&name) && is_compound && !name.contains('.')).then_some(name)
}
