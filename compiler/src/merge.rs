//! Makes one checkset of the checks of all files: equal ones merge, and the nearer one wins.

use holdto_engine::checkset::{Case, Check, Purpose, Rule, Scope, Source};
use holdto_engine::language;

use crate::shape::glob;

pub fn checks(mut found: Vec<Check>) -> Vec<Check> {
    found.sort_by(|a, b| {
        (&a.id, &a.scope, a.severity, &a.sources).cmp(&(&b.id, &b.scope, b.severity, &b.sources))
    });
    let mut merged = Vec::new();
    for group in found.chunk_by(|a, b| a.id == b.id) {
        let distinct = without_repeats(group);
        merged.extend(
            distinct
                .iter()
                .map(|check| yield_to_nearer(check, &distinct)),
        );
    }
    merged
}

/// `group` is sorted, so the first of equal checks is the most severe.
fn without_repeats(group: &[Check]) -> Vec<Check> {
    let mut distinct: Vec<Check> = Vec::new();
    for check in group {
        let same_scope = distinct
            .iter_mut()
            .rev()
            .take_while(|other| other.scope == check.scope);
        match same_scope
            .into_iter()
            .find_map(|other| absorb(other, check).then_some(other))
        {
            Some(other) => {
                other.sources.extend(check.sources.iter().cloned());
                other.sources.sort();
                other.sources.dedup();
            }
            None => distinct.push(check.clone()),
        }
    }
    distinct
}

/// Whether `check` says what `kept` says. Two styles for the same names must each be meant for some
/// of them, so either is allowed.
fn absorb(kept: &mut Check, check: &Check) -> bool {
    let mut widened = check.rule.clone();
    if let (Some(own), Some(other)) = (cases(&mut kept.rule).cloned(), cases(&mut widened)) {
        let added: Vec<_> = std::mem::replace(other, own.clone())
            .into_iter()
            .filter(|case| !own.contains(case))
            .collect();
        if widened == kept.rule && !added.is_empty() {
            cases(&mut kept.rule)
                .into_iter()
                .for_each(|cases| cases.extend(&added));
            kept.title = format!(
                "{}, or {}",
                kept.title,
                check.title.rsplit(" are ").next().unwrap_or_default()
            );
            return true;
        }
    }
    widened == kept.rule
}

fn cases(rule: &mut Rule) -> Option<&mut Vec<Case>> {
    let cases = match rule {
        Rule::FilePath(path) => &mut path.case,
        Rule::Ast(code) => &mut code.require.as_mut()?.case,
        _ => return None,
    };
    (!cases.is_empty()).then_some(cases)
}

/// The check, less the files for which a nested file or a narrower rule says otherwise.
fn yield_to_nearer(check: &Check, group: &[Check]) -> Check {
    let mut narrowed = check.clone();
    if matches!(
        check.rule,
        Rule::Command(_) | Rule::Commit(_) | Rule::Change(_) | Rule::FileExists(_) | Rule::Data(_)
    ) {
        return narrowed;
    }
    let scope = &check.scope;
    let rivals = group.iter().filter(|other| {
        std::mem::discriminant(&other.rule) == std::mem::discriminant(&check.rule)
            && other.sources != check.sources
            && (is_invariant(other) || !is_invariant(check))
            && share_a_language(scope, &other.scope)
    });
    for other in rivals {
        let sets_another_value = other.rule != check.rule && !check.id.starts_with("no-");
        let is_nested = is_nested(&other.scope.within, &scope.within);
        let is_beside = sets_another_value && other.scope.within == scope.within;
        let adds_exception = other.scope.except.len() > scope.except.len()
            && other.scope.paths.is_empty()
            || other.scope.only == Some(Purpose::Production) && scope.only.is_none();
        if (is_nested && (sets_another_value && other.scope.only.is_none() || adds_exception))
            || (is_beside && scope.paths.is_empty() && !other.scope.paths.is_empty())
        {
            narrowed.scope.except.extend(files_of(&other.scope, scope));
        } else if is_beside && scope.only.is_none() && other.scope.only == Some(Purpose::Test) {
            narrowed.scope.only = Some(Purpose::Production);
        }
    }
    narrowed.scope.except.dedup();
    narrowed
}

fn is_invariant(check: &Check) -> bool {
    check.sources.iter().any(Source::is_invariant)
}

fn is_nested(inner: &[String], outer: &[String]) -> bool {
    let is_under = |glob: &String| {
        outer
            .iter()
            .filter_map(|outer| outer.strip_suffix("**"))
            .any(|folder| glob.starts_with(folder))
    };
    !inner.is_empty() && inner != outer && (outer.is_empty() || inner.iter().all(is_under))
}

fn share_a_language(a: &Scope, b: &Scope) -> bool {
    let is_wide = |scope: &Scope| {
        scope.languages.is_empty() || scope.languages.iter().any(|name| name == "source")
    };
    is_wide(a) || is_wide(b) || a.languages.iter().any(|name| b.languages.contains(name))
}

/// Globs for the files of `nearer`, by extension where it has fewer languages than `wider`.
pub fn files_of(nearer: &Scope, wider: &Scope) -> Vec<String> {
    let globs = glob::intersect(&nearer.within, &nearer.paths);
    if nearer.languages == wider.languages {
        return globs;
    }
    let extensions = nearer
        .languages
        .iter()
        .filter_map(|name| language::named(name))
        .flat_map(|language| language.extensions());
    let by_extension: Vec<_> = extensions
        .map(|extension| format!("*.{extension}"))
        .collect();
    globs
        .into_iter()
        .flat_map(|glob| {
            if glob.ends_with("/**") {
                glob::intersect(&[glob], &by_extension)
            } else {
                vec![glob]
            }
        })
        .collect()
}
