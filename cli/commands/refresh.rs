//! `holdto refresh`

use anyhow::Result;
use holdto_compiler::compile;
use holdto_compiler::sources::Inputs;
use holdto_engine::checkset::Checkset;
use holdto_engine::{Engine, Repository};
use serde::Serialize;

use crate::args::{Format, RefreshArgs};
use crate::repo::{Comparison, Repo};
use crate::report::account::{Account, Ledger};
use crate::report::account_text;
use crate::rules::store::{self, Stored};
use crate::{Status, rules, terminal};

/// What became of the stored checkset.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum State {
    Written,
    Fresh,
    Stale,
    Missing,
    Corrupt,
}

#[derive(Serialize)]
struct Json<'a> {
    version: u32,
    checkset: State,
    sources: Vec<SourceFile<'a>>,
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
    let inputs = rules::gather_all(&repo, everything.files())?;
    if inputs.is_empty() && inputs.warnings.is_empty() && matches!(stored, Stored::Missing) {
        return Err(rules::none_found(&repo));
    }
    let shared = compile(&inputs);
    let state = settle(&repo, &stored, &shared.checkset, args.check)?;

    let mut compilation = shared.personalised(&inputs);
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
        print(args.format, &account, &inputs, state)?;
    }
    let has_errors = !compilation.checkset.errors.is_empty();
    Ok(Status::failed_if(
        has_errors || !matches!(state, State::Written | State::Fresh),
    ))
}

fn print(format: Format, account: &Account<'_>, inputs: &Inputs, state: State) -> Result<()> {
    match format {
        Format::Text => {
            terminal::print(&(account_text::overview(account, inputs) + &state.sentence()))
        }
        Format::Json => terminal::print_json(&Json {
            version: 1,
            checkset: state,
            sources: sources(inputs),
            account,
        }),
    }
}

fn settle(repo: &Repo, stored: &Stored, compiled: &Checkset, only_check: bool) -> Result<State> {
    Ok(match stored {
        Stored::Found(stored) if stored == compiled => State::Fresh,
        _ if !only_check => {
            store::write(&repo.tree, compiled)?;
            State::Written
        }
        Stored::Found(stored) if stored.digest == compiled.digest => {
            terminal::note(
                "the stored checks differ from those that this holdto compiles from the same rules; they run until `holdto refresh`",
            );
            State::Fresh
        }
        Stored::Found(_) => State::Stale,
        Stored::Missing => State::Missing,
        Stored::Corrupt(_) => State::Corrupt,
    })
}

fn sources(inputs: &Inputs) -> Vec<SourceFile<'_>> {
    let documents = inputs.documents();
    documents
        .map(|(it, personal)| SourceFile {
            file: &it.path,
            within: &it.within,
            personal,
        })
        .collect()
}

impl State {
    fn sentence(self) -> String {
        let path = store::PATH;
        match self {
            Self::Written => format!("Wrote {path}.\n"),
            Self::Fresh => format!("{path} is up to date.\n"),
            Self::Stale => format!("{path} is stale. Run `holdto refresh`, and commit it.\n"),
            Self::Missing => {
                format!("{path} does not exist. Run `holdto refresh`, and commit it.\n")
            }
            Self::Corrupt => {
                format!("{path} cannot be read. Run `holdto refresh` to write it anew.\n")
            }
        }
    }
}
