//! Earlier claims on one subject, arranged so that a later one meets only those in its folders.

use std::collections::HashMap;

use holdto_engine::checkset::Scope;

/// Claims are known by numbers, which rise as they are added.
#[derive(Default)]
pub struct Pool<'a> {
    all: Vec<usize>,
    /// Those that are bound to no folder's name.
    unbound: Vec<usize>,
    by_needed_name: HashMap<&'a str, Vec<usize>>,
    by_any_name: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Pool<'a> {
    pub fn add(&mut self, claim: usize, scope: &'a Scope) {
        self.all.push(claim);
        let Some(needed) = needed_names(scope) else {
            return self.unbound.push(claim);
        };
        for name in needed {
            self.by_needed_name.entry(name).or_default().push(claim);
        }
        for name in names(scope) {
            let claims = self.by_any_name.entry(name).or_default();
            claims.extend((claims.last() != Some(&claim)).then_some(claim));
        }
    }

    /// The first that may share a file with a scope, in no order, and at least `count` of them if
    /// there are as many.
    ///
    /// Scopes are compared on folders that one of them spells out, so two can meet only if one has
    /// a name that the other needs.
    pub fn near(&self, scope: &Scope, count: usize) -> Vec<usize> {
        let lists = match needed_names(scope) {
            None => vec![&self.all],
            Some(needed) => {
                let inner = needed.into_iter().filter_map(|it| self.by_any_name.get(it));
                let outer = names(scope).filter_map(|it| self.by_needed_name.get(it));
                inner.chain(outer).chain([&self.unbound]).collect()
            }
        };
        let firsts = lists.into_iter().flat_map(|it| it.iter().take(count));
        firsts.copied().collect()
    }
}

fn globs(scope: &Scope) -> impl Iterator<Item = &String> {
    scope.within.iter().chain(&scope.paths)
}

fn names(scope: &Scope) -> impl Iterator<Item = &str> {
    globs(scope).flat_map(|glob| glob.split('/'))
}

/// Every file in the scope is in a folder with one of these names.
fn needed_names(scope: &Scope) -> Option<Vec<&str>> {
    fn of(globs: &[String]) -> Option<Vec<&str>> {
        let is_plain = |name: &&str| !matches!(*name, "" | ".") && !name.contains(['*', '?', '[']);
        let names = globs.iter().map(|it| it.rsplit('/').skip(1).find(is_plain));
        names
            .collect::<Option<Vec<_>>>()
            .filter(|it| !it.is_empty())
    }
    // `*.{js,ts}` can stand for no folder's name.
    let is_spelled_out = |glob: &String| {
        let (folders, last) = glob.rsplit_once('/').unwrap_or(("", glob));
        let named = if last.starts_with('*') { folders } else { glob };
        !named.contains(['{', '\\', '!']) && glob.trim() == glob
    };
    let needed = of(&scope.within).or_else(|| of(&scope.paths));
    needed.filter(|_| globs(scope).all(is_spelled_out))
}
