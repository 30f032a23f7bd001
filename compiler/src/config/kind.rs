//! The kind of a hand-written check: stated, or told from its keys.

use holdto_engine::checkset::{Access, CodeRule, CommitPart, Matcher, Rule};
use serde::Deserialize;

use super::table::{Table, Toml};
use crate::Diagnostic;

/// The keys that some kind has.
pub const RULE_KEYS: [&str; 16] = [
    "select",
    "require",
    "limit",
    "order",
    "any_of",
    "each",
    "when",
    "at",
    "allow",
    "part",
    "case",
    "forbid",
    "by_hand",
    "together_with",
    "branch",
    "max_width",
];

/// The keys that only the `data` kind has.
pub const DATA_KEYS: [&str; 19] = [
    "entries",
    "where",
    "unless",
    "required",
    "forbidden",
    "value",
    "extract",
    "type",
    "matches",
    "unique",
    "refers_to",
    "exists",
    "links_back",
    "names_file",
    "unexpired",
    "stable",
    "guards",
    "compiled",
    "either",
];

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    Grep,
    Ast,
    FileExists,
    FileContains,
    FilePath,
    Change,
    Command,
    Commit,
    Data,
}

/// Reads a table that has nothing left but the keys of a rule.
pub fn read_rule(toml: &Toml<'_>, mut table: Table<'_>) -> Result<Rule, Diagnostic> {
    let stated = toml.take(&mut table, "kind")?;
    let span = table.span();
    if table.get_ref().is_empty() && !matches!(stated, Some(Kind::FilePath)) {
        let message =
            "the check demands nothing; give it a key such as `select`, `require` or `forbid`";
        return Err(toml.error(&span, message.to_owned()));
    }
    let Some(kind) = stated.or_else(|| infer(toml, &table)) else {
        let message = "the keys fit several kinds of check; add one such as `kind = \"commit\"` or `kind = \"file-path\"`";
        return Err(toml.error(&span, message.to_owned()));
    };
    Ok(match kind {
        Kind::Grep | Kind::Ast => {
            let rule: Box<CodeRule> = toml.table(table)?;
            let is_ast =
                stated.map_or_else(|| selects_nodes(&rule.select), |it| matches!(it, Kind::Ast));
            if is_ast {
                Rule::Ast(rule)
            } else {
                Rule::Grep(rule)
            }
        }
        Kind::FileExists => Rule::FileExists(toml.table(table)?),
        Kind::FileContains => Rule::FileContains(toml.table(table)?),
        Kind::FilePath => Rule::FilePath(toml.table(table)?),
        Kind::Change => Rule::Change(toml.table(table)?),
        Kind::Command => Rule::Command(toml.table(table)?),
        Kind::Commit => Rule::Commit(toml.table(table)?),
        Kind::Data => Rule::Data(toml.table(table)?),
    })
}

fn infer(toml: &Toml<'_>, table: &Table<'_>) -> Option<Kind> {
    let has = |keys: &[&str]| keys.iter().any(|key| table.get_ref().contains_key(*key));
    let first = |key: &str| {
        let value = table.get_ref().get(key)?;
        value
            .get_ref()
            .as_array()
            .map_or(Some(value), |items| items.first())
            .cloned()
    };
    let is_table = |key| first(key).is_some_and(|value| value.get_ref().is_table());
    let forbids_access = first("forbid").is_some_and(|it| toml.value::<Access>(it).is_ok());
    let is_commit_part = first("part").is_some_and(|it| toml.value::<CommitPart>(it).is_ok());
    let signs = [
        (Kind::Grep, has(&["select", "limit", "order"])),
        (Kind::Data, has(&DATA_KEYS)),
        (Kind::FileExists, has(&["any_of", "each"])),
        (
            Kind::Change,
            has(&["together_with", "by_hand"]) || forbids_access,
        ),
        (Kind::Command, has(&["branch"]) || is_table("forbid")),
        (Kind::Commit, has(&["max_width"]) || is_commit_part),
        (Kind::FileContains, has(&["at"]) || is_table("require")),
        (Kind::FilePath, has(&["allow", "case", "part"])),
    ];
    signs
        .into_iter()
        .find_map(|(kind, fits)| fits.then_some(kind))
}

fn selects_nodes(matcher: &Matcher) -> bool {
    !matcher.role.is_empty() || matcher.any.iter().chain(&matcher.all).any(selects_nodes)
}

/// Whether a matcher makes sense only in a programming language.
pub fn reads_code(matcher: &Matcher) -> bool {
    use holdto_engine::checkset::Role::{File, Line};
    !matcher.code.is_empty()
        || matcher.role.iter().any(|role| !matches!(role, File | Line))
        || matcher.any.iter().chain(&matcher.all).any(reads_code)
}
