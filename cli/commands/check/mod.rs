//! `holdto check`

mod change;
mod fix;
pub mod owners;

use std::collections::BTreeSet;
use std::mem::ManuallyDrop;
use std::path::Path;

use anyhow::{Context, Result};
use holdto_engine::checkset::Severity;
use holdto_engine::{Engine, Notice, Outcome, Repository, Skipped};

use crate::args::CheckArgs;
use crate::history::{History, Phase, Run};
use crate::repo::{Comparison, Repo, Snapshot, folders_above, message};
use crate::report::Report;
use crate::rules::{self, Rules};
use crate::score::Score;
use crate::{Status, ci, terminal};

/// One run of the command.
struct Job<'a> {
    repo: &'a Repo,
    args: &'a CheckArgs,
}

struct Judged {
    rules: Rules,
    outcome: Outcome,
    /// Whether the rules have errors that this run answers for.
    has_errors: bool,
    /// The files that were looked at, if the report has a use for them.
    paths: Vec<String>,
    is_change: bool,
}

impl Judged {
    fn new(rules: Rules, outcome: Outcome) -> Self {
        Self {
            has_errors: !rules.checkset.errors.is_empty(),
            rules,
            outcome,
            paths: Vec::new(),
            is_change: false,
        }
    }

    fn report(&self) -> Report<'_> {
        Report {
            checkset: &self.rules.checkset,
            outcome: &self.outcome,
        }
    }
}

pub fn run(args: &CheckArgs) -> Result<Status> {
    let repo = Repo::holding(&args.paths)?;
    let job = Job { repo: &repo, args };
    let mut judged = job.judge()?;
    if args.diff {
        job.fixes(&judged).preview()?;
    } else if args.fix {
        judged = job.fixed(judged)?;
    }
    account_for_rules(&judged.rules, &mut judged.outcome);
    // Findings that are not shown count too.
    let components = judged.rules.inputs.components();
    let score = |minimum| Score::of(judged.report(), &judged.paths, components, minimum);
    let score = args.min_score.map(score).transpose()?;
    let shown = Severity::from(args.severity);
    judged
        .outcome
        .findings
        .retain(|finding| finding.severity <= shown);
    if !args.diff {
        job.print(&mut judged, score.as_ref())?;
    }
    // The process is about to end, and freeing many findings one by one takes a while.
    let judged = ManuallyDrop::new(judged);
    let Judged {
        outcome,
        has_errors,
        ..
    } = &*judged;

    let breaks_rules = args.fail_on.threshold().is_some_and(|threshold| {
        *has_errors || outcome.findings.iter().any(|it| it.severity <= threshold)
    });
    Ok(Status::failed_if(
        breaks_rules
            || score.is_some_and(|it| !it.passed)
            || (args.strict && !outcome.skipped.is_empty()),
    ))
}

/// What `check` would report.
pub fn findings(repo: &Repo, args: &CheckArgs) -> Result<(Rules, Outcome)> {
    let job = Job { repo, args };
    let mut judged = job.judge()?;
    account_for_rules(&judged.rules, &mut judged.outcome);
    owners::assign(&mut judged.outcome, &judged.rules.checkset, &job.owners()?);
    Ok((judged.rules, judged.outcome))
}

impl Job<'_> {
    fn judge(&self) -> Result<Judged> {
        let Self { repo, args } = self;
        if let Some(command) = &args.command {
            self.text(None, |engine| engine.check_command(command))
        } else if let Some(file) = &args.commit_msg {
            let message = message::read(file, repo.git.as_ref())?;
            let index = is_in_commit().then(|| Snapshot::index(repo)).transpose()?;
            let judged = self.text(index.as_ref(), |engine| engine.check_commit(&message))?;
            if is_in_commit() {
                self.record_messages(&judged, Phase::Commit);
            }
            Ok(judged)
        } else if args.staged {
            self.staged()
        } else if let Some(base) = &args.base {
            self.since(base)
        } else if !args.paths.is_empty() {
            self.whole(&Comparison::paths(repo, &args.paths)?)
        } else if args.all || repo.git.is_none() {
            self.whole(&Comparison::everything(repo)?)
        } else {
            self.latest()
        }
    }

    fn whole(&self, comparison: &Comparison<'_>) -> Result<Judged> {
        let rules = self.rules(None, &folders_above(comparison.paths_touched()))?;
        if comparison.is_everything && rules.inputs.is_empty() {
            return Err(rules::none_found(self.repo));
        }
        let mut outcome = comparison.judge(&Engine::new(&rules.checkset))?;
        if comparison.is_everything {
            let idle = rules::idle_globs(&rules.inputs, comparison.files()).into_iter();
            outcome.notices.extend(idle.map(|it| Notice {
                kind: it.kind,
                message: it.message,
                file: Some(it.file),
                line: it.line,
            }));
        }
        let judged = Judged {
            paths: self.paths(comparison),
            ..Judged::new(rules, outcome)
        };
        self.record(&judged, None);
        Ok(judged)
    }

    /// Without a change, only fixes are recorded.
    fn record(&self, judged: &Judged, change: Option<&Comparison<'_>>) {
        History::of(self.repo, &self.args.history).record_run(&Run {
            repo: self.repo,
            report: judged.report(),
            phase: change.map(|_| self.phase()),
            change,
            is_hurried: false,
        });
    }

    fn record_messages(&self, judged: &Judged, phase: Phase) {
        History::of(self.repo, &self.args.history).record_findings(judged.report(), phase);
    }

    fn phase(&self) -> Phase {
        match self.args {
            CheckArgs {
                is_review: true, ..
            } => Phase::Review,
            _ if ci::Provider::detect().is_some() && !is_in_commit() => Phase::Ci,
            CheckArgs { staged: true, .. } => Phase::Commit,
            CheckArgs { base: Some(_), .. } => Phase::Review,
            _ => Phase::Edit,
        }
    }

    /// A command or a message has no path, so instruction files are looked for from where holdto runs.
    fn text(
        &self,
        version: Option<&Snapshot<'_>>,
        judge: impl Fn(&Engine<'_>) -> Outcome,
    ) -> Result<Judged> {
        let here = self.repo.relative(Path::new("."))? + "/";
        let rules = self.rules(version, &folders_above([here.as_str()]))?;
        let outcome = judge(&Engine::new(&rules.checkset));
        Ok(Judged::new(rules, outcome))
    }

    /// The rules to judge by: those of `--rules-from`, else those of what is judged.
    fn rules(&self, version: Option<&Snapshot<'_>>, folders: &BTreeSet<&str>) -> Result<Rules> {
        let Some(revision) = &self.args.rules_from else {
            return self.own_rules(version, folders);
        };
        let id = ci::named_commit(self.repo.require_git()?, revision)?;
        let mut rules = Rules::of_revision(&Snapshot::commit(self.repo, &id)?, folders)
            .with_context(|| format!("cannot read the rules of `{revision}`"))?;
        if let Some(notice) = &mut rules.notice {
            notice.message = format!("in `{revision}`, {}", notice.message);
        }
        Ok(rules)
    }

    /// With no version given, those of the work tree.
    fn own_rules(&self, version: Option<&Snapshot<'_>>, folders: &BTreeSet<&str>) -> Result<Rules> {
        match version {
            Some(snapshot) => Rules::of_change(snapshot, folders),
            None => Rules::load(self.repo, folders),
        }
    }
}

/// Git names the index to the hooks of a commit.
fn is_in_commit() -> bool {
    std::env::var_os("GIT_INDEX_FILE").is_some()
}

/// Says where the checks came from, and which rules gave none.
fn account_for_rules(rules: &Rules, outcome: &mut Outcome) {
    outcome.skipped.extend(rules.skipped());
    outcome
        .notices
        .extend(rules::waiting_records(&rules.inputs));
    if rules.is_empty() {
        let reason = "no instruction file governs what was checked".to_owned();
        terminal::note(&format!("{reason}. {}", rules::where_holdto_looked()));
        outcome.skipped.push(Skipped { file: None, reason });
    } else if let Some(notice) = &rules.notice {
        terminal::note(&notice.message);
        outcome.notices.push(notice.clone());
    }
}
