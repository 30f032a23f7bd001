//! The start of a session, the moment after an edit, and the end of a turn.

use anyhow::Result;
use holdto_engine::checkset::{Checkset, Severity};
use holdto_engine::{Engine, Moment, Outcome};

use super::baseline::Baseline;
use super::before::is_own_file;
use super::event::{Event, Verdict};
use super::in_force;
use super::proposal::Proposal;
use super::said::Said;
use super::session::{Locked, Session};
use crate::history::{History, Phase, Run};
use crate::repo::{Comparison, Repo, folders_above};
use crate::report::{Report, agent};
use crate::rules::{Rules, store};
use crate::terminal::count;

/// Stops that are refused in a row, however new their findings.
const MOST_ROUNDS: u32 = 3;

const UNFINISHED: &str = "Fix these, then finish the task that you were given. If one cannot be fixed, or is not your work, tell the user.";

/// A resumed or compacted session starts again under its old id, and keeps its baseline.
pub fn start(repo: &Repo, event: &Event, verdict: &mut Verdict) -> Result<()> {
    let session = Session::of(repo, event.session.as_deref());
    if let Some(session) = session.as_ref().filter(|_| event.session.is_none()) {
        session.forget();
    }
    // The baseline comes first, so that it is there even if the rules are mended later.
    let locked = session.as_ref().map(Session::lock).transpose()?;
    if let Some(session) = locked.as_ref().filter(|it| Baseline::stored(it).is_none()) {
        if in_force::are_remembered(session) {
            Baseline::reconstruct(repo, session, &[])?;
        } else {
            Baseline::take(repo, session)?;
        }
    }
    let rules = all_rules(repo)?;
    let unreadable = rules
        .notice
        .iter()
        .filter(|it| it.kind == "checkset-corrupt");
    verdict
        .to_user
        .extend(unreadable.map(|it| format!("holdto: {}", it.message)));
    let errors = rules.checkset.errors.len();
    if errors > 0 {
        let errors = count(errors, "error");
        verdict.to_user.push(format!(
            "holdto found {errors} in the rules; `holdto refresh` shows where"
        ));
    }
    match &locked {
        Some(session) => in_force::remember(session, &rules.checkset)?,
        None if rules.checkset.checks.is_empty() => {}
        None => verdict.to_user.push("holdto needs git to tell what a session changes; here it only judges each tool before it runs".to_owned()),
    }
    Ok(())
}

/// A stored checkset knows of every folder's rules. With none, they have to be looked for.
fn all_rules(repo: &Repo) -> Result<Rules> {
    if repo.git.is_none() || repo.tree.exists(store::PATH) {
        return Rules::load(repo, &folders_above([]));
    }
    Rules::everywhere(repo)
}

pub fn after_edit(repo: &Repo, event: &Event, verdict: &mut Verdict) -> Result<()> {
    let proposal = Proposal::new(repo, &event.action.touches);
    let edited: Vec<_> = proposal
        .changed_paths()
        .filter(|it| proposal.is_by_hand(it) && is_own_file(repo, it))
        .collect();
    let Some(session) = Session::of(repo, event.session.as_deref()).filter(|_| !edited.is_empty())
    else {
        return Ok(());
    };
    let checkset = in_force::checks(
        repo,
        Some(&session),
        &folders_above(edited.iter().copied()),
        verdict,
    )?;
    if checkset.checks.is_empty() {
        return Ok(());
    }
    let session = session.lock()?;
    in_force::remember(&session, &checkset)?;
    let baseline = Baseline::stored(&session)
        .map_or_else(|| Baseline::reconstruct(repo, &session, &edited), Ok)?;
    let mut said: Said = session.read(Said::FILE).unwrap_or_default();
    let engine = Engine::new(&checkset);
    let unsaid = |comparison: &mut Comparison<'_>| -> Result<Outcome> {
        comparison.moment = Moment::Edit;
        comparison
            .subjects
            .retain(|it| edited.contains(&it.path.as_str()));
        let mut outcome = comparison.judge(&engine)?;
        outcome
            .findings
            .retain(|it| !said.after_edits.contains(&it.fingerprint));
        Ok(outcome)
    };
    let mut comparison = baseline.compare_roughly(repo, &session, &edited)?;
    let mut outcome = unsaid(&mut comparison)?;
    if !outcome.findings.is_empty() {
        comparison = baseline.compare(repo, &session)?;
        outcome = unsaid(&mut comparison)?;
    }
    record(repo, event, &comparison, &checkset, &outcome, Phase::Edit);
    if !outcome.findings.is_empty() {
        said.after_edits.extend(fingerprints(&outcome));
        session.write(Said::FILE, &said)?;
        verdict.to_agent.push(agent::text(
            Report {
                checkset: &checkset,
                outcome: &outcome,
            },
            agent::CARRY_ON,
        ));
    }
    Ok(())
}

pub fn stop(repo: &Repo, event: &Event, verdict: &mut Verdict) -> Result<()> {
    let Some(session) = Session::of(repo, event.session.as_deref()) else {
        return Ok(());
    };
    let session = session.lock()?;
    let mut said: Said = session.read(Said::FILE).unwrap_or_default();
    let stored = Baseline::stored(&session);
    let is_unseen = stored.is_none() && !in_force::are_remembered(&session);
    let baseline = stored.map_or_else(|| Baseline::reconstruct(repo, &session, &[]), Ok)?;
    let comparison = if is_unseen {
        Comparison::uncommitted(repo)?
    } else {
        baseline.compare(repo, &session)?
    };
    let (checkset, outcome) = blocking(repo, event, &session, &comparison, verdict)?;
    let report = Report {
        checkset: &checkset,
        outcome: &outcome,
    };

    let mut new = outcome.clone();
    new.findings
        .retain(|it| !said.at_stop.contains(&it.fingerprint));
    let blocks = !is_unseen && !new.findings.is_empty() && said.rounds < MOST_ROUNDS;
    said.rounds = if blocks { said.rounds + 1 } else { 0 };
    said.at_stop.extend(fingerprints(&outcome));
    if is_unseen {
        let lead = "holdto saw nothing of this session until now, so it cannot tell whose these blocking findings are";
        said.tell_findings(verdict, lead, report);
    } else if !blocks {
        said.tell_findings(
            verdict,
            "holdto lets the agent stop with blocking findings left",
            report,
        );
    }
    if !blocks {
        said.tell_gaps(verdict, &outcome);
    }
    // A block that is not on record could come back for ever.
    session.write(Said::FILE, &said)?;
    verdict.to_agent.extend(blocks.then(|| {
        agent::text(
            Report {
                checkset: &checkset,
                outcome: &new,
            },
            UNFINISHED,
        )
    }));
    Ok(())
}

fn blocking(
    repo: &Repo,
    event: &Event,
    session: &Locked<'_>,
    comparison: &Comparison<'_>,
    verdict: &mut Verdict,
) -> Result<(Checkset, Outcome)> {
    let folders = folders_above(comparison.paths_touched());
    let checkset = in_force::checks(repo, Some(session), &folders, verdict)?;
    in_force::remember(session, &checkset)?;
    let mut outcome = comparison.judge(&Engine::new(&checkset))?;
    record(repo, event, comparison, &checkset, &outcome, Phase::Stop);
    outcome
        .findings
        .retain(|it| it.severity == Severity::Blocking);
    outcome
        .notices
        .extend(in_force::weakenings(repo, session, &checkset));
    Ok((checkset, outcome))
}

fn record(
    repo: &Repo,
    event: &Event,
    change: &Comparison<'_>,
    checkset: &Checkset,
    outcome: &Outcome,
    phase: Phase,
) {
    History::of(repo, &event.history).record_run(&Run {
        repo,
        report: Report { checkset, outcome },
        phase: Some(phase),
        change: Some(change),
        is_hurried: phase == Phase::Edit,
    });
}

fn fingerprints(outcome: &Outcome) -> impl Iterator<Item = String> {
    outcome.findings.iter().map(|it| it.fingerprint.clone())
}
