//! Makes one checkset of the checks of all files: equal ones merge, and the nearer one wins.

use std::collections::{BTreeMap, HashMap};
use std::ops::Bound::{Included, Unbounded};

use holdto_engine::checkset::{Case, Check, Purpose, Rule, Scope, Source};
use holdto_engine::language;

use crate::shape::glob;

pub fn checks(mut found: Vec<Check>) -> Vec<Check> {
    found.sort_by(|a, b| {
        (&a.id, &a.scope, a.severity, &a.sources).cmp(&(&b.id, &b.scope, b.severity, &b.sources))
    });
    let mut merged = Vec::new();
    for group in found.chunk_by(|a, b| a.id == b.id) {
        let scopes = group.chunk_by(|a, b| a.scope == b.scope);
        let distinct: Vec<_> = scopes.flat_map(without_repeats).collect();
        let rivals = Rivals::new(&distinct);
        let narrowed = |check| yield_to_nearer(check, &rivals);
        merged.extend(distinct.iter().map(narrowed));
    }
    merged
}

/// `group` is of one scope, and sorted, so the first of equal checks is the most severe.
fn without_repeats(group: &[Check]) -> Vec<Check> {
    if group.len() == 1 {
        return group.to_vec();
    }
    let mut distinct: Vec<Check> = Vec::new();
    let mut places = HashMap::new();
    for check in group {
        let at = *places.entry(gist(check)).or_insert(distinct.len());
        match distinct.get_mut(at) {
            Some(kept) => absorb(kept, check),
            None => distinct.push(check.clone()),
        }
    }
    for check in &mut distinct {
        check.sources.sort();
        check.sources.dedup();
    }
    distinct
}

/// What checks that merge have in common: their rule, but for its styles of names.
fn gist(check: &Check) -> (bool, Option<String>) {
    let mut rule = check.rule.clone();
    let has_styles = cases(&mut rule).map(std::mem::take).is_some();
    (has_styles, serde_json::to_string(&rule).ok())
}

/// Two styles for the same names must each be meant for some of them, so either is allowed.
fn absorb(kept: &mut Check, check: &Check) {
    kept.sources.extend_from_slice(&check.sources);
    if let (Some(own), Some(other)) = (cases(&mut kept.rule), cases(&mut check.rule.clone())) {
        other.retain(|case| !own.contains(case));
        if !other.is_empty() {
            own.append(other);
            let style = check.title.rsplit(" are ").next().unwrap_or_default();
            kept.title = format!("{}, or {style}", kept.title);
        }
    }
}

fn cases(rule: &mut Rule) -> Option<&mut Vec<Case>> {
    let cases = match rule {
        Rule::FilePath(path) => &mut path.case,
        Rule::Ast(code) => &mut code.require.as_mut()?.case,
        _ => return None,
    };
    (!cases.is_empty()).then_some(cases)
}

/// The checks of one id, arranged so that each meets only those that it may yield to.
struct Rivals<'a> {
    all: &'a [Check],
    /// Those of nested files, by the first glob of where their file applies.
    nested: BTreeMap<&'a str, Vec<usize>>,
    /// Those with paths of their own, and those for tests, by where their file applies.
    narrow: HashMap<&'a [String], [Vec<usize>; 2]>,
}

impl<'a> Rivals<'a> {
    fn new(all: &'a [Check]) -> Self {
        let mut nested = BTreeMap::<_, Vec<_>>::new();
        let mut narrow = HashMap::<_, [Vec<_>; 2]>::new();
        for (at, Check { scope, .. }) in all.iter().enumerate() {
            if let Some(glob) = scope.within.first() {
                nested.entry(glob.as_str()).or_default().push(at);
            }
            let [with_paths, for_tests] = narrow.entry(scope.within.as_slice()).or_default();
            with_paths.extend((!scope.paths.is_empty()).then_some(at));
            for_tests.extend((scope.only == Some(Purpose::Test)).then_some(at));
        }
        Self {
            all,
            nested,
            narrow,
        }
    }

    /// In their order.
    fn of(&self, scope: &Scope) -> impl Iterator<Item = &'a Check> + use<'a> {
        let mut found: Vec<usize> = Vec::new();
        let folders = scope.within.iter().filter_map(|it| it.strip_suffix("**"));
        for folder in folders.chain(scope.within.is_empty().then_some("")) {
            let below = self.nested.range::<str, _>((Included(folder), Unbounded));
            for (_, places) in below.take_while(|(glob, _)| glob.starts_with(folder)) {
                // They are sorted, so those that apply just where this one does come first.
                let beside = places.partition_point(|&at| {
                    self.all[at].scope.within == scope.within && scope.within.len() == 1
                });
                found.extend(&places[beside..]);
            }
        }
        if let Some([with_paths, for_tests]) = self.narrow.get(scope.within.as_slice()) {
            found.extend(with_paths.iter().take_while(|_| scope.paths.is_empty()));
            found.extend(for_tests.iter().take_while(|_| scope.only.is_none()));
        }
        found.sort_unstable();
        found.dedup();
        let all = self.all;
        found.into_iter().map(move |at| &all[at])
    }
}

/// The check, less the files for which a nested file or a narrower rule says otherwise.
fn yield_to_nearer(check: &Check, rivals: &Rivals<'_>) -> Check {
    let mut narrowed = check.clone();
    if matches!(
        check.rule,
        Rule::Command(_) | Rule::Commit(_) | Rule::Change(_) | Rule::FileExists(_) | Rule::Data(_)
    ) {
        return narrowed;
    }
    let scope = &check.scope;
    let rivals = rivals.of(scope).filter(|other| {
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
