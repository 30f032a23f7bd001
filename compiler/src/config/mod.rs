//! What users write for holdto itself: `.holdto/config.toml`, and fenced `holdto` blocks.

pub mod blocks;
mod examples;
pub mod feedback;
pub mod keys;
mod kind;
mod records;
pub mod score;
mod table;
mod written;

use holdto_engine::checkset::{Check, Severity};

use crate::diagnostic::{Diagnostic, nearest};
use crate::sources::{PACKS, globs};
use table::{Table, Toml, one_of, take_list};
use written::Written;

/// Where the config is, from the repository's root.
pub const CONFIG_PATH: &str = ".holdto/config.toml";

#[derive(Default)]
pub struct Config {
    pub exclude: Vec<String>,
    pub sources: Vec<AddedSource>,
    pub packs: Vec<String>,
    pub records: records::Records,
    pub feedback: feedback::Feedback,
    pub components: Vec<score::Component>,
    grades: Vec<Grade>,
    pub checks: Vec<Written>,
}

pub struct AddedSource {
    pub glob: String,
    pub line: u32,
}

struct Grade {
    id: String,
    /// `None` turns the check off.
    severity: Option<Severity>,
    line: u32,
}

impl Config {
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        let toml = Toml::new(CONFIG_PATH, text, 0);
        let mut root = toml.root()?;
        toml.deny_unknown_keys(&root, &keys::names(keys::TOP))?;
        let packs = PACKS.map(|(name, _)| name);
        Ok(Self {
            exclude: toml.take_texts(&mut root, "exclude", globs::validate)?,
            packs: toml.take_texts(&mut root, "packs", |name| one_of("pack", name, &packs))?,
            sources: take_sources(&toml, &mut root)?,
            records: records::Records::take(&toml, &mut root)?,
            feedback: feedback::Feedback::take(&toml, &mut root)?,
            components: score::take(&toml, &mut root)?,
            grades: take_grades(&toml, &mut root)?,
            checks: Written::take_all(&toml, &mut root)?,
        })
    }

    /// Gives a check the severity that the config sets. False if it is turned off.
    pub fn grade(&self, check: &mut Check) -> bool {
        let grade = self.grades.iter().find(|grade| grade.id == check.id);
        let severity = grade.map_or(Some(check.severity), |grade| grade.severity);
        check.severity = severity.unwrap_or(check.severity);
        severity.is_some()
    }

    /// A warning for each id under `[severity]` that none of these checks has.
    pub fn unused_grades(&self, checks: &[Check]) -> Vec<Diagnostic> {
        let ids = || checks.iter().map(|check| check.id.as_str());
        let unused = self
            .grades
            .iter()
            .filter(|grade| !ids().any(|id| id == grade.id) && !crate::lint::has_id(&grade.id));
        let warn = |grade: &Grade| {
            let hint = nearest(&grade.id, ids()).map(|id| format!("; did you mean `{id}`?"));
            let message = format!(
                "no check has the id `{}`{}",
                grade.id,
                hint.unwrap_or_default()
            );
            Diagnostic::warning("unknown-check", CONFIG_PATH, Some(grade.line), message)
        };
        unused.map(warn).collect()
    }
}

fn take_sources(toml: &Toml<'_>, root: &mut Table<'_>) -> Result<Vec<AddedSource>, Diagnostic> {
    let mut sources = Vec::new();
    for item in take_list(root, "sources") {
        let line = toml.line(item.span().start);
        let glob = toml.value::<String>(item)?.replace('\\', "/");
        let glob = glob
            .trim_start_matches("./")
            .trim_start_matches('/')
            .to_owned();
        sources.push(AddedSource { glob, line });
    }
    Ok(sources)
}

fn take_grades(toml: &Toml<'_>, root: &mut Table<'_>) -> Result<Vec<Grade>, Diagnostic> {
    #[derive(serde::Deserialize)]
    #[serde(rename_all = "kebab-case")]
    enum Setting {
        Blocking,
        Recommendation,
        Nit,
        Off,
    }

    let Some(value) = root.get_mut().remove("severity") else {
        return Ok(Vec::new());
    };
    let mut grades = Vec::new();
    for (id, value) in toml.expect_table(value, "severity")?.into_inner() {
        if keys::TOP.iter().any(|key| key.name == id.get_ref()) {
            let message = format!("`{}` must stand above `[severity]`", id.get_ref());
            return Err(toml.error(&id.span(), message));
        }
        let severity = match toml.value(value)? {
            Setting::Blocking => Some(Severity::Blocking),
            Setting::Recommendation => Some(Severity::Recommendation),
            Setting::Nit => Some(Severity::Nit),
            Setting::Off => None,
        };
        grades.push(Grade {
            line: toml.line(id.span().start),
            id: id.into_inner().into_owned(),
            severity,
        });
    }
    Ok(grades)
}
