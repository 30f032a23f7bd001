//! Decision records, invariants and guidelines: which are in force, and what of each is a rule.

mod excerpt;
mod governance;
mod header;
mod ids;
mod orders;
mod rows;
mod ruling;
mod status;
mod tense;
mod title;
mod wording;

use std::collections::BTreeMap;

use holdto_engine::checkset::{Check, Record, RecordKind, Severity, Source};
use serde::Serialize;

pub use governance::Governance;
pub use status::Standing;

use crate::blocks::typography;
use crate::config::blocks;
use crate::sources::{self, Inputs};
use crate::{CONFIG_PATH, Compilation, Diagnostic, Document, Statement, Verdict, read};
use header::Header;

/// A record as it was found. It is read further only when the rules are compiled.
pub(crate) struct RecordFile {
    pub path: String,
    pub text: String,
    pub kind: RecordKind,
}

/// What became of a record.
#[derive(Clone, Debug, Serialize)]
pub struct RecordAccount {
    pub file: String,
    pub id: String,
    pub kind: RecordKind,
    pub status: Standing,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub superseded_by: Option<String>,
    /// The part of it that was compiled, if any was.
    #[serde(skip)]
    pub ruling: Option<Document>,
    #[serde(skip)]
    except: Vec<String>,
    #[serde(skip)]
    has_exceptions: bool,
}

impl Compilation {
    pub(crate) fn add_records(&mut self, inputs: &Inputs) {
        let plain = |it: &RecordFile| RecordFile {
            path: it.path.clone(),
            text: typography::plain(&it.text),
            kind: it.kind,
        };
        let files: Vec<_> = inputs.records.iter().map(plain).collect();
        let headers: Vec<_> = files.iter().map(header::read).collect();
        let assumes_accepted = inputs.config.records.assume_accepted;
        let account = |(file, header)| RecordAccount::new(file, header, assumes_accepted);
        let mut records: Vec<_> = files.iter().zip(&headers).map(account).collect();
        let index = ids::Index::of(&records);
        self.settle_successions(&mut records, &headers, &index);
        self.warn_of_statuses(&records, &headers);
        for ((file, header), account) in files.iter().zip(headers).zip(&mut records) {
            if account.status.is_in_force() {
                self.add_record(file, header, account);
            }
        }
        if records.iter().any(|it| it.status == Standing::Ended) {
            let shared = inputs.documents().filter(|it| !it.1).map(|it| it.0);
            for document in shared.chain(records.iter().filter_map(|it| it.ruling.as_ref())) {
                self.diagnostics
                    .extend(index.stale_references(document, &records));
            }
        }
        self.records = records;
    }

    /// Ends a record that another supersedes, even if nobody changed its own status.
    fn settle_successions(
        &mut self,
        records: &mut [RecordAccount],
        headers: &[Header],
        index: &ids::Index,
    ) {
        let were: Vec<_> = records.iter().map(|it| it.status).collect();
        for (at, header) in headers.iter().enumerate() {
            if were[at] == Standing::Ended {
                let mut cited = index.cited(&header.status).into_iter();
                let earlier = index.cited(&header.supersedes);
                let successor = cited.find(|it| *it != at && !earlier.contains(it));
                let id = successor.map(|it| records[it].id.clone());
                records[at].superseded_by = id.or(records[at].superseded_by.take());
            }
            if !were[at].is_in_force() {
                continue;
            }
            let id = &header.record.id;
            for old in index
                .cited(&header.supersedes)
                .into_iter()
                .filter(|it| *it != at)
            {
                let old = &mut records[old];
                if old.status.is_in_force() {
                    let message = format!(
                        "{} is not compiled, since {id} supersedes it; say so in its status",
                        old.id
                    );
                    self.warn(&old.file, message);
                }
                (old.status, old.superseded_by) = (Standing::Ended, Some(id.clone()));
            }
        }
    }

    fn warn_of_statuses(&mut self, records: &[RecordAccount], headers: &[Header]) {
        let mut unmarked = BTreeMap::<_, Vec<_>>::new();
        for (record, header) in records.iter().zip(headers) {
            if record.status == Standing::Unknown {
                let status = header.status.trim().lines().next().unwrap_or_default();
                let message = format!(
                    "not compiled: the status `{status}` is not known; write `accepted` or `active` to put it in force"
                );
                self.warn(&record.file, message);
            } else if record.status == Standing::Unmarked {
                let folder = record.file.rsplit_once('/').unwrap_or_default().0;
                unmarked.entry(folder).or_default().push(&record.file);
            }
        }
        for (folder, files) in unmarked {
            let (place, what) = match files[..] {
                [file] => (file.as_str(), "it states no status, so it is".to_owned()),
                _ => (
                    folder,
                    format!("{} decisions state no status, so they are", files.len()),
                ),
            };
            let remedy = format!(
                "write `Status: accepted`, or set `records.assume_accepted = true` in {CONFIG_PATH}"
            );
            self.warn(place, format!("{what} not compiled; {remedy}"));
        }
    }

    fn add_record(&mut self, file: &RecordFile, header: Header, account: &mut RecordAccount) {
        let mut instructions = match sources::scoped(&file.path, &file.text) {
            Ok(Some(instructions)) => instructions,
            Ok(None) => return,
            Err(fault) => return self.diagnostics.push(fault),
        };
        let document = &mut instructions.document;
        document.body_start = document.body_start.max(header.body_start);
        let (mut title_line, mut chosen_lines) = (None, Vec::new());
        if let Some(headings) = file.ruling_headings() {
            let Some(ruling) = ruling::of(&file.text, document.body_start, headings) else {
                let heading = if file.kind == RecordKind::Decision {
                    "Decision"
                } else {
                    "Statement"
                };
                let message = format!("not compiled: it has no `## {heading}` section");
                return self.warn(&file.path, message);
            };
            (document.text, document.body_start, title_line) = (ruling.text, 0, ruling.title_line);
            chosen_lines = ruling.chosen_lines;
        }
        let read = |document: &Document| match file.kind {
            RecordKind::Decision => decided(document, &chosen_lines),
            _ => statements(document),
        };
        let (mut statements, narrowed) = title::read(file, document, title_line, read);
        self.diagnostics.extend(narrowed);
        let is_declared_binding =
            file.kind == RecordKind::Invariant && Standing::of(&header.status) == Standing::InForce;
        for statement in statements
            .iter_mut()
            .filter(|it| it.source.record.is_none())
        {
            for check in checks_of(statement)
                .iter_mut()
                .filter(|_| is_declared_binding)
            {
                check.severity = Severity::Blocking;
            }
        }
        self.diagnostics
            .extend(blocks::apply(document, &mut statements));
        for statement in &mut statements {
            amend_sources(statement, |source| inherit(source, &header.record));
            for check in checks_of(statement) {
                check.scope.except.extend_from_slice(&instructions.except);
                if account.status == Standing::WarnOnly {
                    check.severity = check.severity.max(Severity::Recommendation);
                }
            }
        }
        // Within the ruling, it was read with the rule.
        if let Some((line, opening)) = header.worded_exception
            && !document.text.contains(&opening)
            && statements.iter_mut().any(|it| !checks_of(it).is_empty())
        {
            let message = "this exception lifts nothing: put it beside the rule, or give it `paths` and `expires_at`";
            let warning =
                Diagnostic::warning("exception", &file.path, Some(line), message.to_owned());
            self.diagnostics.push(warning);
        }
        self.statements.extend(statements);
        self.diagnostics.extend(header.warnings);
        if let Some((_, text)) = rows::of(document) {
            document.text = text;
        }
        (account.ruling, account.except) = (Some(instructions.document), instructions.except);
    }

    fn warn(&mut self, file: &str, message: String) {
        self.diagnostics
            .push(Diagnostic::warning("record", file, None, message));
    }
}

impl RecordAccount {
    fn new(file: &RecordFile, header: &Header, assumes_accepted: bool) -> Self {
        let needs_status = file.kind == RecordKind::Decision && !assumes_accepted;
        let status = match Standing::of(&header.status) {
            Standing::Unmarked if !needs_status => Standing::InForce,
            // A guideline is a page of prose, in which "Status" may head anything.
            Standing::WarnOnly if file.kind == RecordKind::Guideline => Standing::WarnOnly,
            _ if file.kind == RecordKind::Guideline => Standing::InForce,
            stated => stated,
        };
        Self {
            file: file.path.clone(),
            id: header.record.id.clone(),
            kind: file.kind,
            status,
            superseded_by: None,
            ruling: None,
            except: Vec::new(),
            has_exceptions: header.has_exceptions,
        }
    }
}

fn decided(document: &Document, chosen_lines: &[u32]) -> Vec<Statement> {
    let present = Document {
        text: tense::present(&document.text),
        ..document.clone()
    };
    let mut statements = statements(&present);
    orders::keep(&mut statements, &present.text, chosen_lines);
    tense::restore(&mut statements, &document.text);
    statements
}

/// Each shared file and each ruling as its statements were read, with the globs that it excepts.
pub(crate) fn as_read<'a>(
    inputs: &'a Inputs,
    records: &'a [RecordAccount],
) -> impl Iterator<Item = (Document, &'a [String])> {
    let shared = inputs.instructions.iter().filter(|it| !it.personal);
    let files = shared.map(|it| {
        let mut document = it.document.clone();
        document.text = rows::of(&it.document).map_or(document.text, |(_, text)| text);
        (document, it.except.as_slice())
    });
    files.chain(records.iter().filter_map(|it| {
        let mut document = it.ruling.clone()?;
        if it.kind == RecordKind::Decision {
            document.text = tense::present(&document.text);
        }
        Some((document, it.except.as_slice()))
    }))
}

/// The statements of any instruction file, in which each numbered row is a record of its own.
pub(crate) fn statements(document: &Document) -> Vec<Statement> {
    let Some((rows, text)) = rows::of(document) else {
        return read::statements(document);
    };
    let mut statements = read::statements(&Document {
        text,
        ..document.clone()
    });
    statements.retain_mut(|statement| {
        let Ok(at) = rows.binary_search_by_key(&statement.source.line, |it| it.line) else {
            return true;
        };
        let row = &rows[at];
        amend_sources(statement, |source| {
            let cells = source.text.split(" | ").map(str::trim);
            let filled: Vec<_> = cells.filter(|it| !matches!(*it, "" | "|")).collect();
            source.text = filled.join(" | ");
            source.record = Some(Box::new(row.record.clone()));
        });
        for check in checks_of(statement) {
            check.severity = row.severity.unwrap_or(check.severity);
            if row.standing == Standing::WarnOnly {
                check.severity = check.severity.max(Severity::Recommendation);
            }
        }
        !matches!(
            row.standing,
            Standing::Pending | Standing::Rejected | Standing::Ended
        )
    });
    statements
}

/// A record's own failure message says best what to do.
pub(crate) fn adopt_message(check: &mut Check) {
    let with_message = check
        .sources
        .iter()
        .filter(|it| it.record.as_ref().is_some_and(|it| it.message.is_some()));
    if let Some(message) = Record::foremost(with_message).and_then(|it| it.message.clone()) {
        check.action = message;
    }
}

/// A numbered row keeps what it says itself, and takes the rest from the record that it is in.
fn inherit(source: &mut Source, outer: &Record) {
    let row = source.record.take().map_or_else(|| outer.clone(), |it| *it);
    source.record = Some(Box::new(Record {
        id: row.id,
        kind: row.kind.min(outer.kind),
        owner: row.owner.or_else(|| outer.owner.clone()),
        message: row.message.or_else(|| outer.message.clone()),
        deduction: row.deduction.or(outer.deduction),
        max_deduction: row.max_deduction,
        exceptions: outer.exceptions.clone(),
    }));
}

pub(crate) fn checks_of(statement: &mut Statement) -> &mut [Check] {
    match &mut statement.verdict {
        Verdict::Compiled { checks, .. } => checks,
        _ => &mut [],
    }
}

fn amend_sources(statement: &mut Statement, amend: impl Fn(&mut Source)) {
    amend(&mut statement.source);
    let checks = checks_of(statement).iter_mut();
    checks.flat_map(|it| &mut it.sources).for_each(amend);
}
