//! Faults in the instruction files themselves, and how well each rule is put.

mod data;
mod duplicates;
mod findings;
mod front_matter;
mod globs;
mod loading;
mod mentions;
mod paths;
mod quality;
mod scripts;
pub(crate) mod secrets;
mod skills;
mod traps;

use std::collections::BTreeMap;

use holdto_engine::checkset::{Checkset, Severity, Source};
use holdto_engine::{Outcome, Skipped};

use crate::conflict::{Conflict, MOST_RIVALS};
use crate::records::RecordFile;
use crate::sources::{File, Files, Inputs};
use crate::{Compilation, Diagnostic, Document, Level, compile, conflict};
pub use loading::Load;
pub use quality::Rating;

const MOST_LINES: usize = 200;

const NEED_ALL_FILES: [&str; 4] = ["dead-path", "dead-script", "broken-import", "empty-glob"];

/// The repository that the instruction files speak of.
pub struct Project<'a> {
    pub files: &'a dyn Files,
    /// Every file that is not ignored, sorted.
    pub paths: &'a [String],
    /// Whether some files are not checked out, so that none can be said to be missing.
    pub is_partial: bool,
    /// Files that were deleted of late. It is asked once at most.
    pub deleted: &'a dyn Fn() -> Vec<String>,
    /// As `YYYY-MM-DD`, for suppressions that expire.
    pub today: &'a str,
}

/// What `lint` has to say.
pub struct Lint {
    /// The sorts of fault as checks, which are never run: the findings refer to them.
    pub checkset: Checkset,
    pub outcome: Outcome,
    pub ratings: Vec<Rating>,
    pub loads: Vec<Load>,
}

impl Lint {
    /// The mean of the rules' scores, to one decimal. `None` if there is no rule.
    pub fn score(&self) -> Option<f64> {
        let sum: f64 = self.ratings.iter().map(|it| f64::from(it.score)).sum();
        (!self.ratings.is_empty()).then(|| (sum * 10.0 / self.ratings.len() as f64).round() / 10.0)
    }
}

/// One thing that is wrong, before it is a finding.
#[derive(Clone, Debug, Default)]
struct Fault {
    /// A key of `[fault]` in `rulesets/lint.toml`.
    id: &'static str,
    file: String,
    line: u32,
    /// Of a statement that wraps.
    end_line: u32,
    /// The words at fault. Empty for the whole file.
    found: String,
    detail: String,
    /// In place of those of its sort.
    action: Option<String>,
    severity: Option<Severity>,
    /// The statements to cite.
    sources: Vec<Source>,
}

impl Fault {
    fn new(id: &'static str, file: &str, line: u32, found: &str, detail: String) -> Self {
        Self {
            id,
            file: file.to_owned(),
            line,
            found: found.to_owned(),
            detail,
            ..Self::default()
        }
    }

    fn of(id: &'static str, source: &Source, detail: String) -> Self {
        Self {
            end_line: source.end_line,
            ..Self::new(id, &source.file, source.line, &source.text, detail)
        }
    }

    /// A fault of `later`, which cites `earlier` too.
    fn of_pair(id: &'static str, earlier: &Source, later: &Source, detail: String) -> Self {
        Self {
            sources: vec![earlier.clone(), later.clone()],
            ..Self::of(id, later, detail)
        }
    }

    fn advising(self, action: Option<String>) -> Self {
        Self { action, ..self }
    }
}

/// Whether `[severity]` in the config may name this id for the sake of `lint`.
pub(crate) fn has_id(id: &str) -> bool {
    data::data().fault.contains_key(id)
}

/// Personal files are left out, so that everyone gets the same answer.
pub fn lint(inputs: &Inputs, project: &Project<'_>) -> Lint {
    let compilation = compile(inputs);
    let statements = &compilation.statements;
    let shared = inputs.documents().filter(|(_, personal)| !personal);
    let mut documents: Vec<_> = shared.map(|(it, _)| it).collect();
    documents.retain(|it| !it.path.starts_with("pack:"));
    documents.dedup_by_key(|it| &it.path);
    let records = in_force(inputs, &compilation);
    let mut readings = conflict::readings(inputs, &compilation);
    let compared = conflict::between(statements, &readings, MOST_RIVALS);
    let conflicts = conflict::distinct(compared.conflicts);
    readings.retain(|it| !it.source.is_of_pack());
    readings.sort_by_key(|it| (it.source.file.clone(), it.source.line));

    let mut faults: Vec<_> = conflicts.iter().map(contradiction).collect();
    let mut skipped: Vec<_> = compared.unfinished.into_iter().map(unfinished).collect();
    for diagnostic in &compilation.diagnostics {
        match of_diagnostic(diagnostic, inputs, project) {
            Ok(fault) => faults.extend(fault),
            Err(unread) => skipped.push(unread),
        }
    }
    let rules = quality::rules(statements, &readings);
    let mut ratings: Vec<_> = rules.iter().map(quality::rate).collect();
    faults.extend(ratings.iter().filter_map(Rating::fault));
    faults.extend(readings.iter().flat_map(traps::of));
    faults.extend(duplicates::among(&rules, &documents));
    let index = paths::Index::new(project);
    let scripts = scripts::Scripts::new(project);
    let mut rules_by_file = BTreeMap::<_, Vec<_>>::new();
    for rule in &rules {
        let file = &rule.reading.source.file;
        rules_by_file.entry(file).or_default().push(rule);
    }
    for document in documents.iter().copied().chain(&records) {
        faults.extend(globs::of(document, project));
        faults.extend(mentions::dead_links(document, &index));
        let own = rules_by_file.get(&document.path).into_iter().flatten();
        faults.extend(own.filter_map(|rule| index.idle(rule, document)));
    }
    // A record tells of its own time, and no agent loads it whole.
    for document in &documents {
        faults.extend(too_long(document));
        faults.extend(mentions::dead(document, &index, &scripts, &mut skipped));
    }
    if project.is_partial {
        faults.retain(|it| !NEED_ALL_FILES.contains(&it.id));
        let reason =
            "paths, scripts, imports and globs, since this is a sparse checkout".to_owned();
        skipped.push(Skipped { file: None, reason });
    }
    let (helpers, unread) = skills::read(inputs, project);
    skipped.extend(unread);
    faults.extend(skills::faults(&helpers));

    let texts = texts(documents.iter().copied().chain(&records), &helpers);
    let secrets = secrets::Secrets::find(&texts);
    ratings.iter_mut().for_each(|it| secrets.hide_in_rating(it));
    faults.iter_mut().for_each(|it| secrets.hide_in_fault(it));
    let (checkset, mut outcome) = findings::of(faults, &secrets, &texts, inputs, project.today);
    outcome.skipped = skipped;
    Lint {
        checkset,
        outcome,
        ratings,
        loads: loading::always_loaded(inputs, &documents),
    }
}

/// The whole text of each record that is in force.
fn in_force(inputs: &Inputs, compilation: &Compilation) -> Vec<Document> {
    let records = inputs.records.iter().zip(&compilation.records);
    let records = records.filter(|(_, account)| account.status.is_in_force());
    let whole = |file: &RecordFile| Document {
        path: file.path.clone(),
        text: file.text.clone(),
        ..Document::default()
    };
    records.map(|(file, _)| whole(file)).collect()
}

/// The text of each file that is looked at, by its path.
type Texts<'a> = BTreeMap<&'a str, &'a str>;

fn texts<'a>(documents: impl Iterator<Item = &'a Document>, helpers: &'a [File]) -> Texts<'a> {
    let documents = documents.map(|it| (&*it.path, &*it.text));
    let helpers = helpers.iter().map(|it| (&*it.path, &*it.text));
    documents.chain(helpers).collect()
}

fn contradiction(conflict: &Conflict) -> Fault {
    let (first, second) = (&conflict.first.source, &conflict.second.source);
    Fault {
        severity: first.is_invariant().then_some(Severity::Blocking),
        ..Fault::of_pair("contradiction", first, second, conflict.to_string())
    }
}

fn unfinished(file: String) -> Skipped {
    Skipped {
        file: Some(file),
        reason: format!(
            "contradictions may be missed: a rule is compared with only {MOST_RIVALS} others on its subject"
        ),
    }
}

/// An error is a file that could not be looked at.
fn of_diagnostic(
    diagnostic: &Diagnostic,
    inputs: &Inputs,
    project: &Project<'_>,
) -> Result<Option<Fault>, Skipped> {
    let Diagnostic {
        file,
        line,
        message,
        ..
    } = diagnostic;
    let skipped = || Skipped {
        file: Some(file.clone()),
        reason: message.clone(),
    };
    let cited = message.split('`').nth(1).unwrap_or_default();
    let is_personal = |(it, personal): (&Document, bool)| personal && it.path == *file;
    let id = match (diagnostic.kind, diagnostic.level) {
        _ if inputs.documents().any(is_personal) => return Ok(None),
        (Diagnostic::SOURCE_SKIPPED, _) => return Err(skipped()),
        // Agents do follow these, to files that each user has or has not.
        ("import", _) if message.ends_with("outside the repository") => return Err(skipped()),
        ("import", _) if paths::is_personal(cited, file, project) => return Ok(None),
        ("import", _) => "broken-import",
        (Diagnostic::SUPERSEDED_REFERENCE, _) => "superseded-reference",
        (_, Level::Error) => "rule-error",
        (_, Level::Warning) => "rule-warning",
    };
    let line = line.unwrap_or(1);
    Ok(Some(Fault::new(id, file, line, cited, message.clone())))
}

fn too_long(document: &Document) -> Option<Fault> {
    let lines = document.text.lines().count();
    let tokens = loading::tokens(document);
    let detail = format!("{lines} lines, about {tokens} tokens");
    (lines > MOST_LINES).then(|| Fault::new("long-file", &document.path, 1, "", detail))
}
