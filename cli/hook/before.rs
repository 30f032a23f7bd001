//! Before a tool runs. This comes ahead of every step of an agent, so it runs no git.

use std::collections::VecDeque;
use std::path::Path;

use anyhow::Result;
use holdto_compiler::sources::is_within;
use holdto_engine::checkset::{Checkset, Rule, Severity};
use holdto_engine::{Engine, Finding, Moment, NOT_SHELL, Outcome};

use super::event::{Effect, Event, Touch, Verdict};
use super::proposal::Proposal;
use super::session::Session;
use super::{baseline, in_force};
use crate::history::{History, Phase};
use crate::repo::{Repo, folders_above, join, options_at};
use crate::report::{Report, agent};

const DENIED: &str = "This step was not run. Find a way that keeps to the rules, and go back to the task that you were given.";

/// How much of a folder is looked at to tell what deleting it would take.
const MOST_FILES_SAMPLED: usize = 32;
const MOST_FOLDERS_SAMPLED: usize = 8;

pub fn tool(repo: &Repo, event: &Event, verdict: &mut Verdict) -> Result<()> {
    let mut proposal = Proposal::new(repo, &event.action.touches);
    let is_home = event.folder.starts_with(repo.tree.root());
    let here = repo
        .tree
        .relative(&event.folder)
        .into_iter()
        .chain(proposal.lost_folders.clone());
    let inside: Vec<_> = here.map(|folder| folder + "/").collect();
    let paths = proposal.changed_paths().chain(proposal.read_paths());
    let folders = folders_above(paths.chain(inside.iter().map(String::as_str)));
    let session = Session::of(repo, event.session.as_deref());
    let checkset = in_force::checks(repo, session.as_ref(), &folders, verdict)?;
    if checkset.checks.is_empty() {
        return Ok(());
    }
    for folder in std::mem::take(&mut proposal.lost_folders) {
        for path in sample(repo, &folder, &checkset) {
            proposal.apply(path, &Effect::Discard);
        }
    }

    let command = event.action.command.as_deref().filter(|_| is_home);
    let outcome = judge(repo, &checkset, &proposal, command);
    // Much that is harmless is not shell, so that alone is no news.
    let may_hide_a_breach =
        || outcome.findings.is_empty() && command.is_some_and(|it| names_a_ban(it, &checkset));
    // Files are judged again at stop, and commands are not.
    let unjudged = outcome.skipped.iter().filter(|it| it.file.is_none());
    for skipped in unjudged.filter(|it| it.reason != NOT_SHELL || may_hide_a_breach()) {
        verdict.to_user.push(format!("holdto: {}", skipped.reason));
    }
    if !outcome.findings.is_empty() {
        let report = Report {
            checkset: &checkset,
            outcome: &outcome,
        };
        verdict.to_agent.push(agent::text(report, DENIED));
        History::of(repo, &event.history).record_findings(report, Phase::Edit);
    }
    match session {
        Some(session) if !baseline::is_taken(&session) => {
            let session = session.lock()?;
            in_force::remember(&session, &checkset)?;
            baseline::keep_originals(repo, &session, proposal.changed_paths())
        }
        _ => Ok(()),
    }
}

/// Whether a line holds the program and subcommands of a blocking ban, as text and in any order.
fn names_a_ban(line: &str, checkset: &Checkset) -> bool {
    let holds = |spelling: &str| spelling.split('*').all(|piece| line.contains(piece));
    let is_named = |run: &str| run.split(' ').all(|word| word.split('|').any(holds));
    checkset.checks.iter().any(|check| match &check.rule {
        Rule::Command(rule) if check.severity == Severity::Blocking => {
            rule.forbid.iter().any(|it| is_named(&it.run))
        }
        _ => false,
    })
}

/// The blocking findings that a commit of these files, each with its text, would meet.
pub fn objections<'a>(
    repo: &Repo,
    checkset: &Checkset,
    files: impl Iterator<Item = (&'a Path, &'a str)>,
) -> Outcome {
    let touch = |(path, text): (&Path, &str)| Touch {
        path: path.to_owned(),
        effect: Effect::Write(text.to_owned()),
    };
    let proposal = Proposal::new(repo, &files.map(touch).collect::<Vec<_>>());
    let mut outcome = judge(repo, checkset, &proposal, None);
    let is_about_hands =
        |index: &usize| matches!(&checkset.checks[*index].rule, Rule::Change(rule) if rule.by_hand);
    outcome
        .findings
        .retain(|it| !it.checks.iter().all(is_about_hands));
    outcome
}

fn judge(
    repo: &Repo,
    checkset: &Checkset,
    proposal: &Proposal<'_>,
    command: Option<&str>,
) -> Outcome {
    let engine = Engine::new(checkset);
    let options = options_at(Moment::Edit);
    let mut outcome = command
        .map(|line| engine.check_command(line))
        .unwrap_or_default();
    let on_files = engine
        .check_files(&proposal.subjects(), proposal, &options)
        .findings;
    let counts = |finding: &Finding| {
        let path = finding.file.as_deref().unwrap_or_default();
        let check = finding
            .checks
            .first()
            .and_then(|index| checkset.checks.get(*index));
        match check.map(|check| &check.rule) {
            // A protected path is protected even where git does not look.
            Some(Rule::Change(rule)) => !rule.by_hand || proposal.is_by_hand(path),
            _ => proposal.is_by_hand(path) && is_own_file(repo, path),
        }
    };
    outcome.findings.extend(on_files.into_iter().filter(counts));
    outcome
        .findings
        .retain(|finding| finding.severity == Severity::Blocking);
    outcome
}

/// Whether a commit of this repository would take a file.
pub(super) fn is_own_file(repo: &Repo, path: &str) -> bool {
    let is_nested =
        |folder: &&str| !folder.is_empty() && repo.tree.exists(&format!("{folder}/.git"));
    !folders_above([path]).iter().any(is_nested) && !repo.tree.is_ignored(path)
}

/// Some files in a folder: from each protected place in it, and from its top.
fn sample(repo: &Repo, folder: &str, checkset: &Checkset) -> Vec<String> {
    let protecting = checkset
        .checks
        .iter()
        .filter(|it| matches!(it.rule, Rule::Change(_)));
    let globs = protecting.flat_map(|check| check.scope.paths.iter().chain(&check.scope.within));
    let places: Vec<_> = globs.flat_map(|glob| places(glob, folder)).collect();
    let mut starts: Vec<_> = places.iter().map(String::as_str).collect();
    // What a build left in an ignored folder is not what a glob such as `*.lock` is about.
    let is_protected = starts.iter().any(|start| is_within(folder, start));
    starts.retain(|start| folder.is_empty() || is_within(start, folder));
    if is_protected || !repo.tree.is_ignored(&format!("{folder}/-")) {
        starts.push(folder);
    }
    starts
        .into_iter()
        .flat_map(|start| first_files(repo, start))
        .collect()
}

/// Where a glob points, as far as it is spelled out. One for any depth is tried along `folder`.
fn places(glob: &str, folder: &str) -> Vec<String> {
    let inside = format!("{folder}/");
    let (fixed, bases) = match glob.strip_prefix("**/") {
        Some(rest) => (fixed_part(rest), folders_above([inside.as_str()])),
        None => (fixed_part(glob), folders_above([])),
    };
    let place = |base| join(base, fixed);
    bases
        .into_iter()
        .filter(|_| !fixed.is_empty())
        .map(place)
        .collect()
}

/// The whole parts of a glob that come before any wildcard.
fn fixed_part(glob: &str) -> &str {
    let fixed = match glob.find(['*', '?', '{', '\\']) {
        Some(wildcard) => glob[..wildcard]
            .rsplit_once('/')
            .map_or("", |(folder, _)| folder),
        None => glob,
    };
    fixed.trim_matches('/')
}

fn first_files(repo: &Repo, start: &str) -> Vec<String> {
    if repo.tree.file(start).is_file() {
        return vec![start.to_owned()];
    }
    let (mut files, mut folders) = (Vec::new(), VecDeque::from([start.to_owned()]));
    for _ in 0..MOST_FOLDERS_SAMPLED {
        let Some(folder) = folders.pop_front() else {
            break;
        };
        for entry in repo
            .tree
            .list(&folder)
            .into_iter()
            .filter(|it| it.name != ".git")
        {
            let path = join(&folder, &entry.name);
            if entry.is_folder {
                folders.push_back(path);
            } else if files.len() < MOST_FILES_SAMPLED {
                files.push(path);
            }
        }
    }
    files
}
