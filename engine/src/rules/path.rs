//! `file-path` checks.

use super::{Breach, one_of};
use crate::checkset::{Case, PathPart, PathRule, Scope};
use crate::path::{file_name, folder};
use crate::regexes::Regexes;
use crate::{InvalidCheck, PathSet};

/// Names, up to their first dot, that tools and frameworks look for.
const DICTATED: &[&str] = &[
    "README",
    "LICENSE",
    "LICENCE",
    "COPYING",
    "NOTICE",
    "AUTHORS",
    "CHANGELOG",
    "CHANGES",
    "CONTRIBUTING",
    "SECURITY",
    "CODE_OF_CONDUCT",
    "CODEOWNERS",
    "MANIFEST",
    "CLAUDE",
    "AGENTS",
    "GEMINI",
    "CONVENTIONS",
    "SKILL",
    "Makefile",
    "GNUmakefile",
    "Dockerfile",
    "Containerfile",
    "Gemfile",
    "Rakefile",
    "Podfile",
    "Procfile",
    "Pipfile",
    "Jenkinsfile",
    "Justfile",
    "Caddyfile",
    "Vagrantfile",
    "Brewfile",
    "Taskfile",
    "Cargo",
    "CMakeLists",
    "AndroidManifest",
    "DESCRIPTION",
    "NAMESPACE",
    "BUILD",
    "WORKSPACE",
    "package-lock",
    "pnpm-lock",
    "pnpm-workspace",
    "docker-compose",
    "package-info",
    "module-info",
    "next-env",
    "vite-env",
    "node_modules",
    "index",
    "main",
];

/// Files that a router finds by their names, in a folder such as `app` or `pages`.
const ROUTE_FILES: &[&str] = &[
    "page",
    "layout",
    "route",
    "loading",
    "error",
    "not-found",
    "global-error",
    "template",
    "default",
];
const ROUTE_FOLDERS: &[&str] = &["app", "pages", "routes"];

/// The breach has the part at fault for its symbol; for a folder, that folder's path and a slash.
pub(crate) fn breach(
    rule: &PathRule,
    scope: &Scope,
    path: &str,
    regexes: &Regexes,
) -> Result<Option<Breach>, InvalidCheck> {
    let has_demand = !rule.case.is_empty() || rule.require.is_some() || rule.forbid.is_some();
    if !has_demand && rule.allow.is_empty() {
        return Ok(Some(Breach {
            symbol: path.to_owned(),
            ..Breach::default()
        }));
    }
    if !rule.allow.is_empty() && !PathSet::new(&rule.allow)?.matches(path) {
        return Ok(Some(Breach::of_file(
            path,
            format!("it does not match {}", one_of(&rule.allow)),
        )));
    }
    let name = file_name(path);
    let parts = match rule.part {
        PathPart::Path => vec![(path, path)],
        PathPart::Name => vec![(name, name)],
        PathPart::Stem => vec![(stem(name), name)],
        PathPart::Folders => chosen_folders(path, scope).collect(),
    };
    for (part, symbol) in parts {
        let is_lacking = rule
            .require
            .as_ref()
            .map(|pattern| regexes.is_match(pattern, part))
            .transpose()?
            == Some(false);
        let is_forbidden = rule
            .forbid
            .as_ref()
            .map(|pattern| regexes.is_match(pattern, part))
            .transpose()?
            == Some(true);
        if is_lacking || is_forbidden {
            return Ok(Some(Breach::of_file(
                symbol,
                format!("`{part}` is not allowed"),
            )));
        }
    }
    Ok(misspelled(rule, scope, path))
}

fn stem(name: &str) -> &str {
    name.split('.').next().unwrap_or(name)
}

/// Each folder's name, with its path. One that the scope itself spells out was not chosen here.
fn chosen_folders<'p>(path: &'p str, scope: &Scope) -> impl Iterator<Item = (&'p str, &'p str)> {
    let is_spelled_out = |name: &str| {
        scope
            .within
            .iter()
            .chain(&scope.paths)
            .any(|glob| glob.split('/').any(|part| part == name))
    };
    let folders = path
        .match_indices('/')
        .map(|(end, _)| (file_name(&path[..end]), &path[..=end]));
    folders.filter(move |(name, _)| !is_spelled_out(name))
}

fn misspelled(rule: &PathRule, scope: &Scope, path: &str) -> Option<Breach> {
    // What is in a dot-folder is named by the tool that reads it, unless the rule is about it.
    let is_hidden = |(name, _): (&str, &str)| name.starts_with('.');
    if rule.case.is_empty() || chosen_folders(path, scope).any(is_hidden) {
        return None;
    }
    let name = file_name(path);
    let is_route = ROUTE_FILES.contains(&stem(name))
        && folder(path)
            .split('/')
            .any(|part| ROUTE_FOLDERS.contains(&part));
    let folders = chosen_folders(path, scope)
        .filter(|_| matches!(rule.part, PathPart::Path | PathPart::Folders));
    let file = (rule.part != PathPart::Folders && !is_route).then_some((stem(name), name));
    let (part, symbol) = folders
        .chain(file)
        .find(|(part, _)| !is_spelled_in(part, &rule.case))?;
    Some(Breach::of_file(
        symbol,
        format!(
            "`{part}` is not {}",
            one_of(rule.case.iter().map(|case| case.label()))
        ),
    ))
}

fn is_spelled_in(name: &str, cases: &[Case]) -> bool {
    let is_frameworks = name.starts_with(['(', '+', '$', '@', '%', '.']) || name.contains('[');
    let is_special = name.strip_prefix('_').is_some_and(|rest| {
        rest.trim_matches('_')
            .bytes()
            .all(|byte| byte.is_ascii_lowercase())
    });
    let is_dictated = DICTATED.contains(&name) || name.starts_with("LICENSE-");
    // A leading number or date, as a migration has, is no part of the name.
    let is_number = |c: char| {
        c.is_ascii_digit()
            || name.starts_with(|first: char| first.is_ascii_digit()) && "-_".contains(c)
    };
    let mut words = name.trim_start_matches(is_number).split('.');
    is_frameworks
        || is_special
        || is_dictated
        || words.all(|word| cases.iter().any(|case| case.fits(word)))
}
