//! What became of each statement, and what its checks find today. Also the shape of the JSON of
//! `refresh` and `explain`: add fields, and never rename or remove one.

use std::collections::{BTreeMap, BTreeSet};

use holdto_compiler::{Compilation, Diagnostic, Statement, Verdict};
use holdto_engine::checkset::{Check, Rule, Scope, Severity, Source};
use holdto_engine::{Engine, Outcome, Skipped};
use serde::Serialize;

#[derive(Serialize)]
pub struct Account<'a> {
    pub statements: Vec<StatementAccount<'a>>,
    pub diagnostics: Vec<Diagnostic>,
    pub skipped: &'a [Skipped],
}

#[derive(Serialize)]
pub struct StatementAccount<'a> {
    #[serde(flatten)]
    pub source: &'a Source,
    #[serde(flatten)]
    pub fate: Fate<'a>,
    pub reading: &'a [String],
}

#[derive(Serialize)]
#[serde(tag = "verdict", rename_all = "kebab-case")]
pub enum Fate<'a> {
    Compiled {
        checks: Vec<CheckAccount<'a>>,
        unchecked: &'a [String],
    },
    NearMiss {
        stopped_by: &'a str,
        reason: &'a str,
        rewrite: Option<Rewrite<'a>>,
    },
    Convention,
    NotARule,
}

#[derive(Serialize)]
pub struct Rewrite<'a> {
    pub text: &'a str,
    pub changes_meaning: Option<&'a str>,
}

/// The entries of the checkset that one statement gives under one id.
#[derive(Serialize)]
pub struct CheckAccount<'a> {
    pub id: &'a str,
    /// Their titles, if they have several.
    pub title: String,
    pub kind: &'static str,
    /// `None` if the check is turned off or overridden.
    pub severity: Option<Severity>,
    pub scopes: Vec<&'a Scope>,
    /// `None` for the kinds that judge changes, commands or messages.
    pub files: Option<usize>,
    pub hits: Option<usize>,
}

/// Ties statements to the entries of a checkset, and those to their findings.
pub struct Ledger<'a> {
    checks: &'a [Check],
    outcome: &'a Outcome,
    entries_citing: BTreeMap<&'a Source, Vec<usize>>,
    findings_of: Vec<Vec<usize>>,
    /// For the entries that share an id, and so may overlap: the files in scope.
    files_of: Vec<Vec<usize>>,
}

impl<'a> Ledger<'a> {
    pub fn new(
        checks: &'a [Check],
        outcome: &'a Outcome,
        engine: &Engine<'_>,
        files: &[String],
    ) -> Self {
        let mut entries_citing = BTreeMap::<_, Vec<_>>::new();
        for (entry, check) in checks.iter().enumerate() {
            check
                .sources
                .iter()
                .for_each(|it| entries_citing.entry(it).or_default().push(entry));
        }
        let mut findings_of = vec![Vec::new(); checks.len()];
        for (index, finding) in outcome.findings.iter().enumerate() {
            finding
                .checks
                .iter()
                .for_each(|entry| findings_of[*entry].push(index));
        }
        Self {
            checks,
            outcome,
            entries_citing,
            findings_of,
            files_of: files_of_shared_ids(checks, engine, files),
        }
    }

    pub fn account(&self, compilation: &'a Compilation) -> Account<'a> {
        let statements: Vec<_> = compilation
            .statements
            .iter()
            .map(|it| self.statement(it))
            .collect();
        let mut diagnostics = compilation.diagnostics.clone();
        // An idle glob of front matter has its own warning, which says enough.
        let warned = |file: &str| {
            compilation
                .diagnostics
                .iter()
                .any(|it| it.kind == "empty-scope" && it.file == file)
        };
        diagnostics.extend(
            statements
                .iter()
                .filter(|it| !warned(&it.source.file))
                .filter_map(empty_scope),
        );
        let idle = self.outcome.notices.iter();
        diagnostics.extend(idle.filter(|it| it.kind == "empty-scope").map(|it| {
            let file = it.file.as_deref().unwrap_or_default();
            Diagnostic::warning(it.kind, file, it.line, it.message.clone())
        }));
        diagnostics.sort_by(|a, b| (&a.file, a.line).cmp(&(&b.file, b.line)));
        diagnostics.dedup();
        Account {
            statements,
            diagnostics,
            skipped: &self.outcome.skipped,
        }
    }

    fn statement(&self, statement: &'a Statement) -> StatementAccount<'a> {
        let fate = match &statement.verdict {
            Verdict::Compiled { checks, unchecked } => {
                let mut ids = BTreeSet::new();
                let distinct = checks.iter().filter(|check| ids.insert(&check.id));
                let checks = distinct
                    .map(|check| self.check(check, checks, &statement.source))
                    .collect();
                Fate::Compiled { checks, unchecked }
            }
            Verdict::NearMiss(miss) => Fate::NearMiss {
                stopped_by: &miss.stopped_by,
                reason: &miss.reason,
                rewrite: miss.rewrite.as_ref().map(|it| Rewrite {
                    text: &it.text,
                    changes_meaning: it.changes_meaning.as_deref(),
                }),
            },
            Verdict::Convention => Fate::Convention,
            Verdict::NotARule => Fate::NotARule,
        };
        StatementAccount {
            source: &statement.source,
            fate,
            reading: &statement.reading,
        }
    }

    fn check(&self, stated: &'a Check, siblings: &[Check], source: &Source) -> CheckAccount<'a> {
        let citing = self
            .entries_citing
            .get(source)
            .into_iter()
            .flatten()
            .copied();
        let entries: Vec<_> = citing
            .filter(|entry| self.checks[*entry].id == stated.id)
            .collect();
        let counts = !entries.is_empty()
            && !matches!(
                stated.rule,
                Rule::Change(_) | Rule::Command(_) | Rule::Commit(_)
            );
        let hits: BTreeSet<_> = entries
            .iter()
            .flat_map(|entry| &self.findings_of[*entry])
            .collect();
        let scopes: BTreeSet<_> = entries.iter().map(|it| &self.checks[*it].scope).collect();
        CheckAccount {
            id: &stated.id,
            title: titles(siblings, &stated.id),
            kind: kind(&stated.rule),
            severity: entries
                .iter()
                .map(|entry| self.checks[*entry].severity)
                .min(),
            files: counts.then(|| self.files_in_scope(&entries)),
            hits: counts.then_some(hits.len()),
            scopes: scopes.into_iter().collect(),
        }
    }

    /// Each file counts once. The run's own count also has the scripts that only a shebang tells.
    fn files_in_scope(&self, entries: &[usize]) -> usize {
        let by_path: BTreeSet<_> = entries.iter().flat_map(|it| &self.files_of[*it]).collect();
        let counted = entries
            .iter()
            .filter_map(|it| self.outcome.in_scope.get(*it));
        counted.copied().fold(by_path.len(), usize::max)
    }
}

fn files_of_shared_ids(checks: &[Check], engine: &Engine<'_>, files: &[String]) -> Vec<Vec<usize>> {
    let mut uses = BTreeMap::<_, usize>::new();
    for check in checks {
        *uses.entry(&check.id).or_default() += 1;
    }
    let is_shared: Vec<_> = checks.iter().map(|check| uses[&check.id] > 1).collect();
    let mut files_of = vec![Vec::new(); checks.len()];
    if is_shared.contains(&true) {
        for (index, file) in files.iter().enumerate() {
            let applying = engine.applies_to(file).into_iter();
            for entry in applying.filter(|entry| is_shared[*entry]) {
                files_of[entry].push(index);
            }
        }
    }
    files_of
}

fn titles(checks: &[Check], id: &str) -> String {
    let mut seen = BTreeSet::new();
    let titles = checks.iter().filter(|it| it.id == id).map(|it| &*it.title);
    let distinct: Vec<_> = titles.filter(|title| seen.insert(*title)).collect();
    distinct.join("; ")
}

/// A rule on paths may be there to keep its scope empty; one on content is idle without files.
fn empty_scope(statement: &StatementAccount<'_>) -> Option<Diagnostic> {
    let Fate::Compiled { checks, .. } = &statement.fate else {
        return None;
    };
    let is_idle = |check: &CheckAccount<'_>| {
        let is_own_data = check.kind == "data" && !statement.source.is_of_pack();
        check.files == Some(0)
            && (is_own_data || matches!(check.kind, "grep" | "ast" | "file-contains"))
    };
    let check = checks.first().filter(|_| checks.iter().all(is_idle))?;
    let message = format!("the scope of `{}` matches no file", check.id);
    Some(Diagnostic::warning(
        "empty-scope",
        &statement.source.file,
        Some(statement.source.line),
        message,
    ))
}

fn kind(rule: &Rule) -> &'static str {
    match rule {
        Rule::Grep(_) => "grep",
        Rule::Ast(_) => "ast",
        Rule::FileExists(_) => "file-exists",
        Rule::FileContains(_) => "file-contains",
        Rule::FilePath(_) => "file-path",
        Rule::Change(_) => "change",
        Rule::Command(_) => "command",
        Rule::Commit(_) => "commit",
        Rule::Data(_) => "data",
    }
}
