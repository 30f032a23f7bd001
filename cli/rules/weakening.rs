//! Tells where one checkset asks for less than another did.

use holdto_compiler::CONFIG_PATH;
use holdto_compiler::sources::{classify, is_within};
use holdto_engine::checkset::{Check, Checkset, Purpose, Rule, Scope, Source};
use holdto_engine::{Notice, PathSet, Repository, language};

use super::{Rules, store};
use crate::repo::{Comparison, OWN_FOLDER};
use crate::report::severity_name;

const WEAKENED: &str = "rule-weakened";

/// Whether a change touches any file that rules come from, or may have come from.
pub fn is_possible(comparison: &Comparison<'_>, rules: &Rules) -> bool {
    let may_be_prose = |path| language::of(path, b"").is_none_or(|it| !it.is_source());
    comparison.paths_changed().any(|path| {
        is_within(path, OWN_FOLDER)
            || path == ".claude/settings.json"
            || classify(path).is_some()
            || rules.checkset.inputs.contains_key(path)
            || (may_be_prose(path) && !comparison.exists(path))
    })
}

/// A notice for each check of `old` that `new` lacks or has in a weaker form.
pub fn notices(old: &Checkset, new: &Checkset) -> Vec<Notice> {
    let mut notices = Vec::new();
    for notice in old.checks.iter().filter_map(|it| fate(it, old, new)) {
        if !notices.contains(&notice) {
            notices.push(notice);
        }
    }
    let excluded = widening(&old.exclude, &new.exclude).filter(|_| !old.checks.is_empty());
    notices.extend(excluded.map(|globs| Notice {
        kind: WEAKENED,
        message: format!("no check looks at {globs} any more"),
        file: Some(CONFIG_PATH.to_owned()),
        line: None,
    }));
    notices
}

fn fate(check: &Check, old: &Checkset, new: &Checkset) -> Option<Notice> {
    let is_heir = |it: &&Check| it.id == check.id || it.rule == check.rule;
    let heirs: Vec<_> = new.checks.iter().filter(is_heir).collect();
    let is_kept = |it: &&Check| losses(check, it).is_empty() && same_subject(&check.rule, &it.rule);
    if heirs.iter().any(is_kept) {
        return None;
    }
    // An entry that was there before belongs to another rule.
    let was_there = |heir: &Check| old.checks.iter().any(|it| demands(it) == demands(heir));
    let nearest = heirs
        .into_iter()
        .filter(|it| !was_there(it))
        .min_by_key(|it| {
            (
                !same_subject(&check.rule, &it.rule),
                losses(check, it).len(),
            )
        });
    let (kind, what) = match nearest.map(|it| losses(check, it)) {
        None => (WEAKENED, "is removed or turned off".to_owned()),
        Some(losses) if losses.is_empty() => {
            ("rule-changed", "now looks for something else".into())
        }
        Some(losses) => (WEAKENED, format!("is weaker: {}", losses.join("; "))),
    };
    let was = check.sources.first().map_or(&check.title, |it| &it.text);
    let sources = nearest
        .into_iter()
        .chain([check])
        .flat_map(|it| &it.sources);
    let (file, line) = cause(sources, old, new);
    Some(Notice {
        kind,
        message: format!("`{}` {what}. The rule was: {was}", check.id),
        file: Some(file.to_owned()),
        line,
    })
}

/// Where a rule was weakened: where it is stated, else in the config, else in whatever changed.
fn cause<'a>(
    mut sources: impl Iterator<Item = &'a Source>,
    old: &'a Checkset,
    new: &'a Checkset,
) -> (&'a str, Option<u32>) {
    let is_touched = |file: &str| old.inputs.get(file) != new.inputs.get(file);
    if let Some(source) = sources.find(|it| is_touched(&it.file)) {
        return (&source.file, Some(source.line));
    }
    let inputs = old.inputs.keys().chain(new.inputs.keys());
    let mut files = [CONFIG_PATH].into_iter().chain(inputs.map(String::as_str));
    (files.find(|it| is_touched(it)).unwrap_or(store::PATH), None)
}

fn demands(check: &Check) -> impl PartialEq {
    let exceptions: Vec<_> = check.exceptions().collect();
    (
        &check.id,
        check.severity,
        &check.scope,
        &check.rule,
        exceptions,
    )
}

/// Each way in which `new` asks for less.
fn losses(old: &Check, new: &Check) -> Vec<String> {
    let mut losses = scope_losses(&old.scope, &new.scope);
    if new.severity > old.severity {
        let [was, is] = [old.severity, new.severity].map(severity_name);
        losses.push(format!("its severity is {is}, and was {was}"));
    }
    if let Some((was, is)) = limit(&old.rule).zip(limit(&new.rule))
        && is > was
    {
        losses.push(format!("its limit is {is}, and was {was}"));
    }
    losses.extend(new.exceptions_since(old).map(|it| {
        format!(
            "{} lifts it in {} until {}",
            it.id,
            listed(&it.paths),
            it.expires_at
        )
    }));
    if allows_more(&old.rule, &new.rule) {
        losses.push("it allows more".to_owned());
    }
    losses
}

fn scope_losses(old: &Scope, new: &Scope) -> Vec<String> {
    let narrowed = |old: &Vec<String>, new: &Vec<String>| {
        let is_narrower = !new.is_empty() && (old.is_empty() || widening(new, old).is_some());
        is_narrower.then(|| format!("it applies only to {}", listed(new)))
    };
    let takes_in_all = new.languages.iter().any(|it| it == "source") && !old.languages.is_empty();
    let only = new
        .only
        .filter(|_| new.only != old.only)
        .map(|it| match it {
            Purpose::Production => "it no longer applies to tests".to_owned(),
            Purpose::Test => "it applies only to tests".to_owned(),
        });
    let losses = [
        narrowed(&old.within, &new.within),
        narrowed(&old.paths, &new.paths),
        narrowed(&old.languages, &new.languages).filter(|_| !takes_in_all),
        widening(&old.except, &new.except).map(|it| format!("it no longer applies to {it}")),
        only,
    ];
    losses.into_iter().flatten().collect()
}

/// The globs of `new` that reach beyond `old`. A glob that another matches as a path lies within it.
fn widening(old: &[String], new: &[String]) -> Option<String> {
    let set = PathSet::new(old).ok().filter(|_| !old.is_empty());
    let is_within_old = |glob: &String| {
        let is_anchored = glob.trim_end_matches('/').contains('/');
        let sample = match is_anchored {
            true => glob.trim_matches('/').to_owned(),
            false => format!("**/{}", glob.trim_matches('/')),
        };
        old.contains(glob)
            || glob.starts_with('!')
            || set.as_ref().is_some_and(|it| it.matches(&sample))
    };
    let added: Vec<_> = new
        .iter()
        .filter(|it| !is_within_old(it))
        .cloned()
        .collect();
    (!added.is_empty()).then(|| listed(&added))
}

fn listed(names: &[String]) -> String {
    format!("`{}`", names.join("`, `"))
}

fn limit(rule: &Rule) -> Option<u32> {
    match rule {
        Rule::Grep(rule) | Rule::Ast(rule) => rule.limit.map(|it| it.max),
        Rule::Commit(rule) => rule.max_width,
        _ => None,
    }
}

fn allows_more(old: &Rule, new: &Rule) -> bool {
    fn grew<T: PartialEq>(old: &[T], new: &[T]) -> bool {
        new.iter().any(|it| !old.contains(it))
    }
    match (old, new) {
        (Rule::Command(old), Rule::Command(new)) => {
            grew(&new.forbid, &old.forbid) || grew(&old.allow, &new.allow)
        }
        (Rule::Change(old), Rule::Change(new)) => {
            grew(&new.forbid, &old.forbid)
                || grew(&old.together_with, &new.together_with)
                || (new.by_hand && !old.by_hand)
        }
        (Rule::FilePath(old), Rule::FilePath(new)) => {
            grew(&old.allow, &new.allow) || grew(&old.case, &new.case)
        }
        (Rule::FileExists(old), Rule::FileExists(new)) => grew(&old.any_of, &new.any_of),
        _ => false,
    }
}

/// Whether two rules differ in nothing but what [`limit`] and [`allows_more`] can rank.
fn same_subject(old: &Rule, new: &Rule) -> bool {
    let unranked = |rule: &Rule| {
        let mut rule = rule.clone();
        match &mut rule {
            Rule::Grep(it) | Rule::Ast(it) => it.limit.iter_mut().for_each(|it| it.max = 0),
            Rule::Commit(it) => it.max_width = it.max_width.map(|_| 0),
            Rule::Command(it) => (it.forbid, it.allow) = Default::default(),
            Rule::Change(it) => (it.forbid, it.by_hand) = Default::default(),
            Rule::FilePath(it) => {
                // Where a list is empty it asks for nothing, which is not less of the same.
                it.allow.truncate(1);
                it.allow.fill(String::new());
            }
            Rule::FileExists(it) => it.any_of.clear(),
            _ => {}
        }
        rule
    };
    unranked(old) == unranked(new)
}
