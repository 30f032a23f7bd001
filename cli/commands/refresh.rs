//! `holdto refresh`

use anyhow::Result;
use holdto_compiler::sources::Inputs;
use holdto_compiler::{Compilation, Level, RecordAccount, compile, record_conflicts};
use holdto_engine::checkset::{Checkset, GOVERNANCE_PATH};
use holdto_engine::{Engine, Repository};
use serde::Serialize;

use crate::args::{Format, RefreshArgs};
use crate::repo::{Comparison, Repo};
use crate::report::account::{Account, Ledger};
use crate::report::account_text;
use crate::rules::store::{self, Stored};
use crate::rules::{Freshness, governance};
use crate::{Status, rules, terminal};

#[derive(Clone, Copy)]
struct States {
    checkset: Freshness,
    governance: Option<Freshness>,
    /// Those among the records that fail this run.
    conflicts: usize,
}

#[derive(Serialize)]
struct Json<'a> {
    version: u32,
    checkset: Freshness,
    #[serde(skip_serializing_if = "Option::is_none")]
    governance: Option<Freshness>,
    sources: Vec<SourceFile<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    records: &'a [RecordAccount],
    #[serde(flatten)]
    account: &'a Account<'a>,
}

#[derive(Serialize)]
struct SourceFile<'a> {
    file: &'a str,
    within: &'a [String],
    personal: bool,
}

pub fn run(args: &RefreshArgs) -> Result<Status> {
    let repo = Repo::here()?;
    let stored = Stored::read(&repo.tree)?;
    let everything = Comparison::everything(&repo)?;
    let judged = stored.checkset().filter(|_| args.check && !args.governance);
    let inputs = rules::gather_all_beside(&repo, everything.files(), judged)?;
    if let Some(notice) = rules::waiting_records(&inputs) {
        terminal::note(&notice.message);
    }
    if inputs.is_empty() && inputs.warnings.is_empty() && matches!(stored, Stored::Missing) {
        return Err(rules::none_found(&repo));
    }
    let shared = compile(&inputs);
    let governance = governance::settle(&repo, &shared, args.governance, args.check)?;
    let checkset = settle(&repo, &stored, &shared.checkset, args.check)?;
    let mut conflicts = record_conflicts(&inputs, &shared);
    if args.check {
        conflicts.iter_mut().for_each(|it| it.level = Level::Error);
    }
    let state = States {
        checkset,
        governance,
        conflicts: if args.check { conflicts.len() } else { 0 },
    };

    let mut compilation = shared.personalised(&inputs);
    compilation.diagnostics.extend(conflicts);
    compilation
        .diagnostics
        .extend(rules::idle_globs(&inputs, everything.files()));
    if args.check && args.format == Format::Text {
        // No hits are shown, so no file is scanned.
        terminal::print(
            &(account_text::diagnostics(&compilation.diagnostics) + &state.sentence()),
        )?;
    } else {
        let engine = Engine::new(&compilation.checkset);
        let outcome = everything.judge(&engine)?;
        let checks = &compilation.checkset.checks;
        let account =
            Ledger::new(checks, &outcome, &engine, everything.files()).account(&compilation);
        print(args.format, &account, &compilation, &inputs, state)?;
    }
    let has_errors = !compilation.checkset.errors.is_empty();
    Ok(Status::failed_if(has_errors || !state.are_good()))
}

fn print(
    format: Format,
    account: &Account<'_>,
    compilation: &Compilation,
    inputs: &Inputs,
    state: States,
) -> Result<()> {
    match format {
        Format::Text => terminal::print(
            &(account_text::overview(account, inputs, &compilation.records) + &state.sentence()),
        ),
        Format::Json => terminal::print_json(&Json {
            version: 1,
            checkset: state.checkset,
            governance: state.governance,
            sources: sources(inputs, &compilation.records),
            records: &compilation.records,
            account,
        }),
    }
}

fn settle(
    repo: &Repo,
    stored: &Stored,
    compiled: &Checkset,
    only_check: bool,
) -> Result<Freshness> {
    Ok(match stored {
        Stored::Found(stored) if stored == compiled => Freshness::Fresh,
        _ if !only_check => {
            store::write(&repo.tree, compiled)?;
            Freshness::Written
        }
        Stored::Found(stored) if stored.digest == compiled.digest => {
            if (&stored.checks, &stored.errors) != (&compiled.checks, &compiled.errors) {
                terminal::note(
                    "the stored checks differ from those that this holdto compiles from the same rules; they run until `holdto refresh`",
                );
            }
            Freshness::Fresh
        }
        Stored::Found(_) => Freshness::Stale,
        Stored::Missing => Freshness::Missing,
        Stored::Corrupt(_) => Freshness::Corrupt,
    })
}

fn sources<'a>(inputs: &'a Inputs, records: &'a [RecordAccount]) -> Vec<SourceFile<'a>> {
    let rulings = records
        .iter()
        .filter_map(|it| Some((it.ruling.as_ref()?, false)));
    let documents = inputs.documents().chain(rulings);
    documents
        .map(|(it, personal)| SourceFile {
            file: &it.path,
            within: &it.within,
            personal,
        })
        .collect()
}

impl States {
    fn are_good(self) -> bool {
        self.checkset.is_good()
            && self.governance.is_none_or(Freshness::is_good)
            && self.conflicts == 0
    }

    fn sentence(self) -> String {
        let governance = self
            .governance
            .map(|it| it.sentence(GOVERNANCE_PATH, "holdto refresh --governance"));
        let mut text =
            self.checkset.sentence(store::PATH, "holdto refresh") + &governance.unwrap_or_default();
        if self.conflicts > 0 {
            text += &format!(
                "The check fails on {} with a record. Change one side of each, or supersede it.\n",
                terminal::count(self.conflicts, "conflict")
            );
        }
        text
    }
}
