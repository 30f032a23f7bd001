//! `review --with`: the rules that need judgment, and the change, go to a command of the user's.

mod answer;
mod change;
mod command;
mod conventions;
mod prompt;

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use holdto_compiler::sources::is_within;
use holdto_engine::Skipped;

use super::args::ReviewArgs;
use super::case::Case;
use super::desk::Desk;
use crate::domains::Domains;
use crate::repo::{Comparison, Delta};
use crate::scan::Scanner;
use crate::terminal::count;
use crate::{ci, terminal};
use change::Hunk;
use prompt::Batch;

const VARIABLE: &str = "HOLDTO_REVIEW_COMMAND";

/// After so many in a row, the command is not tried on the other groups.
const MOST_FAILURES: usize = 2;

#[derive(Default)]
pub struct Heard {
    pub cases: Vec<Case>,
    pub dropped: Vec<Skipped>,
    /// The files that no model judged.
    pub skipped: Vec<Skipped>,
    pub failures: Vec<String>,
}

/// From the flag or the environment. No file of the repository can name it.
pub fn command(given: Option<&str>) -> Result<String> {
    let command = given
        .map(str::to_owned)
        .or_else(|| std::env::var(VARIABLE).ok());
    let command = command.filter(|it| !it.trim().is_empty());
    command
        .with_context(|| format!("name a command, as in `--with 'claude -p'`, or set {VARIABLE}"))
}

pub fn consult(desk: &Desk<'_>, args: &ReviewArgs, command: &str) -> Result<Heard> {
    let settings = &desk.history.settings;
    let (hunks, skipped) = hunks(&desk.scanner, args)?;
    let mut heard = Heard {
        skipped,
        ..Heard::default()
    };
    let (domains, conventions) = (Domains::of(settings)?, conventions::all(desk.scanner.repo)?);
    let lessons = match settings.auto_calibrate {
        true => prompt::lessons(&desk.history.read()?.entries, settings),
        false => Vec::new(),
    };
    let mut groups: BTreeMap<usize, Vec<&Hunk>> = BTreeMap::new();
    for hunk in &hunks {
        groups
            .entry(domains.find(&hunk.path))
            .or_default()
            .push(hunk);
    }
    if groups.is_empty() {
        terminal::note("there is no change to send; `--base REF` takes a branch's");
    }
    let mut failures = 0;
    for batch in groups
        .into_iter()
        .flat_map(|(at, own)| Batch::split(domains.get(at), own, &conventions))
    {
        let name = &batch.domain.name;
        if batch.rules.is_empty() && batch.domain.focus.is_empty() {
            heard.skip(
                &batch,
                "not sent to the model: no rule that needs judgment governs it",
            );
        } else if failures == MOST_FAILURES {
            heard.skip(&batch, "not sent to the model: the command keeps failing");
        } else if let Err(error) = heard.ask(&batch, &batch.prompt(&lessons), command, args) {
            failures += 1;
            heard.skip(&batch, "not reviewed: the command gave no usable answer");
            let hint = match Path::new(command).exists() {
                true => "\nwhat follows `--with` is the command; paths to review go before it",
                false => "",
            };
            heard.failures.push(format!(
                "the review command did not review the `{name}` files: {error:#}{hint}"
            ));
        } else {
            failures = 0;
        }
    }
    Ok(heard)
}

impl Heard {
    fn ask(
        &mut self,
        batch: &Batch<'_>,
        prompt: &str,
        command: &str,
        args: &ReviewArgs,
    ) -> Result<()> {
        let (files, rules) = (
            count(batch.files().len(), "file"),
            count(batch.rules.len(), "rule"),
        );
        terminal::note(&format!(
            "asking about {}: {files}, {rules}",
            batch.domain.name
        ));
        let output = command::ask(command, prompt, &batch.domain.name, args.timeout)?;
        // Some programs print their input first, and the change may hold what looks like an answer.
        let end = prompt.lines().next_back().unwrap_or(prompt);
        let answer = output
            .rsplit_once(end)
            .map_or(output.as_str(), |(_, after)| after);
        let claims = answer::claims(answer).with_context(|| {
            format!(
                "it printed no JSON with a list of `findings`, but {}",
                command::quoted(answer)
            )
        })?;
        for claim in claims {
            match answer::case(&claim, batch, args.min_confidence) {
                Ok(case) => self.add(case),
                Err(reason) => self.dropped.push(Skipped {
                    file: claim["file"].as_str().map(str::to_owned),
                    reason,
                }),
            }
        }
        Ok(())
    }

    /// Findings on one rule and the same code are one on record, so the gravest stands for all.
    fn add(&mut self, mut case: Case) {
        let is_twin = |it: &&mut Case| it.fingerprint == case.fingerprint;
        let Some(kept) = self.cases.iter_mut().find(is_twin) else {
            return self.cases.push(case);
        };
        if case.severity < kept.severity {
            std::mem::swap(kept, &mut case);
        }
        self.dropped.push(Skipped {
            file: case.file,
            reason: format!(
                "it has the same rule and evidence as {}, and says of line {}: {}",
                kept.id, case.line, case.body
            ),
        });
    }

    fn skip(&mut self, batch: &Batch<'_>, reason: &str) {
        self.skipped
            .extend(batch.files().into_iter().map(|file| Skipped {
                file: Some(file.to_owned()),
                reason: reason.to_owned(),
            }));
    }
}

/// Of the same change as `check` would judge.
fn hunks(scanner: &Scanner<'_>, args: &ReviewArgs) -> Result<(Vec<Hunk>, Vec<Skipped>)> {
    let Scanner { repo, checkset, .. } = scanner;
    let git = repo.require_git()?;
    let delta = match &args.base {
        _ if args.staged => Some(Delta::staged(repo)?),
        Some(base) => Some(Delta::over(repo, &ci::since_base(git, base)?)?),
        None if !args.paths.is_empty() => None,
        None => ci::detected(git)?
            .map(|range| Delta::over(repo, &range))
            .transpose()?,
    };
    let mut comparison = match &delta {
        Some(delta) => delta.comparison(),
        None if args.paths.is_empty() => Comparison::uncommitted(repo)?,
        None => Comparison::paths(repo, &args.paths)?,
    };
    let paths = args
        .paths
        .iter()
        .map(|it| repo.relative(it))
        .collect::<Result<Vec<_>>>()?;
    let subjects = &mut comparison.subjects;
    subjects.retain(|it| paths.is_empty() || paths.iter().any(|path| is_within(&it.path, path)));
    Ok(change::hunks(repo, checkset, &comparison))
}
