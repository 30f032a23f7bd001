//! A check written by hand, in the config or in a fenced block.

use holdto_engine::checkset::{Check, Rule, Scope, Severity, Source};
use holdto_engine::language;

use super::examples::Examples;
use super::keys;
use super::kind::{DATA_KEYS, RULE_KEYS, read_rule, reads_code};
use super::table::{Table, Toml, one_of, take_list};
use crate::Diagnostic;
use crate::sources::globs;

/// Keys of a matcher that people put straight into the check.
const SELECT_KEYS: [&str; 4] = ["text", "regex", "code", "role"];

/// Stands for every programming language in a scope.
const ANY_SOURCE: &str = "source";

#[derive(Clone)]
pub struct Written {
    /// Its title is empty if the author gave none.
    pub check: Check,
    pub examples: Examples,
    /// Where the table stands.
    pub place: Source,
}

impl Written {
    /// Removes the `[[check]]` tables and reads them.
    pub fn take_all(toml: &Toml<'_>, root: &mut Table<'_>) -> Result<Vec<Self>, Diagnostic> {
        let tables = take_list(root, "check").into_iter();
        tables
            .map(|value| Self::read(toml, toml.expect_table(value, "check")?))
            .collect()
    }

    pub fn read(toml: &Toml<'_>, mut table: Table<'_>) -> Result<Self, Diagnostic> {
        deny_unknown_keys(toml, &table)?;
        let line = toml.line(table.span().start);
        let id = take_id(toml, &mut table)?;
        let examples = Examples::take(toml, &mut table)?;
        let mut check = Check {
            title: toml.take(&mut table, "title")?.unwrap_or_default(),
            action: toml.take(&mut table, "action")?.unwrap_or_default(),
            severity: toml
                .take(&mut table, "severity")?
                .unwrap_or(Severity::Blocking),
            category: toml.take(&mut table, "category")?.unwrap_or_default(),
            secret: toml.take(&mut table, "secret")?.unwrap_or_default(),
            fix: take_list(&mut table, "fix")
                .into_iter()
                .map(|it| toml.value(it))
                .collect::<Result<_, _>>()?,
            scope: take_scope(toml, &mut table)?,
            rule: read_rule(toml, table)?,
            sources: Vec::new(),
            id,
        };
        fill_defaults(&mut check);
        let text = if check.title.is_empty() {
            check.id.replace('-', " ")
        } else {
            check.title.clone()
        };
        let place = Source {
            file: toml.file.to_owned(),
            line,
            end_line: line,
            section: String::new(),
            text,
            record: None,
        };
        Ok(Self {
            check,
            examples,
            place,
        })
    }

    /// The check, citing `source`, if it is valid and its examples pass.
    pub fn accept(&self, source: &Source) -> Result<Check, Diagnostic> {
        let mut check = self.check.clone();
        let reject = |kind, line, reason| {
            let message = format!("the check `{}` is not accepted: {reason}", self.check.id);
            Diagnostic::error(kind, &self.place.file, Some(line), message)
        };
        holdto_engine::validate(&check)
            .map_err(|error| reject("invalid-check", self.place.line, error.to_string()))?;
        self.examples
            .prove(&check)
            .map_err(|(line, reason)| reject("example-failed", line, reason))?;
        if check.title.is_empty() {
            check.title.clone_from(&source.text);
        }
        check.sources = vec![source.clone()];
        Ok(check)
    }
}

fn deny_unknown_keys(toml: &Toml<'_>, table: &Table<'_>) -> Result<(), Diagnostic> {
    let mut written = table.get_ref().keys();
    if let Some(key) = written.find(|key| SELECT_KEYS.contains(&key.get_ref().as_ref())) {
        let message = format!(
            "unknown key `{0}`; did you mean `select.{0}`?",
            key.get_ref()
        );
        return Err(toml.error(&key.span(), message));
    }
    let common = keys::names(keys::CHECK);
    toml.deny_unknown_keys(table, &[&common[..], &RULE_KEYS, &DATA_KEYS].concat())
}

fn take_id(toml: &Toml<'_>, table: &mut Table<'_>) -> Result<String, Diagnostic> {
    let span = table
        .get_ref()
        .get("id")
        .map_or(table.span(), toml::Spanned::span);
    let is_slug = |id: &String| {
        !id.is_empty()
            && id
                .chars()
                .all(|it| it.is_ascii_alphanumeric() || "-_".contains(it))
    };
    toml.take(table, "id")?.filter(is_slug).ok_or_else(|| {
        let message = "a check needs an `id` of letters, digits and dashes, such as `no-raw-sql`";
        toml.error(&span, message.to_owned())
    })
}

fn take_scope(toml: &Toml<'_>, table: &mut Table<'_>) -> Result<Scope, Diagnostic> {
    let known = |name: &str| {
        let names: Vec<_> = language::all()
            .iter()
            .map(|it| it.name())
            .chain([ANY_SOURCE])
            .collect();
        one_of("language", name, &names)
    };
    Ok(Scope {
        within: Vec::new(),
        paths: toml.take_texts(table, "paths", globs::validate)?,
        except: toml.take_texts(table, "except", globs::validate)?,
        languages: toml.take_texts(table, "languages", known)?,
        only: toml.take(table, "only")?,
    })
}

fn fill_defaults(check: &mut Check) {
    if let Rule::Grep(rule) | Rule::Ast(rule) = &check.rule
        && check.scope.languages.is_empty()
        && reads_code(&rule.select)
    {
        check.scope.languages.push(ANY_SOURCE.to_owned());
    }
    if check.action.is_empty() {
        let action = match &check.rule {
            Rule::Grep(_) | Rule::Ast(_) => "Change this code so that it follows the rule.",
            Rule::FileExists(_) => "Add the missing file.",
            Rule::FileContains(_) => "Add what the rule asks for to this file.",
            Rule::FilePath(_) => "Rename or move this file.",
            Rule::Change(_) => "Undo this change, or add what must change with it.",
            Rule::Command(_) => "Use a command that the rule allows.",
            Rule::Commit(_) => "Reword the commit message.",
            Rule::Data(rule) if rule.stable => "Put it back: taking it away is a breaking change.",
            Rule::Data(_) => "Change this data so that it follows the rule.",
        };
        action.clone_into(&mut check.action);
    }
}
