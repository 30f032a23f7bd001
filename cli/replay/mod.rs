//! `holdto replay`: today's checks over past commits.

mod judge;
mod news;
mod summary;

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::thread;

use anyhow::{Context, Result, anyhow};
use clap::Args;
use holdto_compiler::CONFIG_PATH;
use holdto_engine::checkset::Checkset;
use holdto_engine::{Skipped, tree};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use crate::args::Format;
use crate::history::{History, HistoryArg};
use crate::repo::past::{Objects, PastCommit};
use crate::repo::{Git, Repo, short};
use crate::rules::{self, Rules};
use crate::{Status, terminal};
pub use judge::can_replay;
use judge::{Engines, Judge, Parts, Verdict};
pub use summary::Summary;

/// A thread takes this many commits in a row. Each such run starts by scanning old versions.
const SHORTEST_RUN: usize = 64;
const RUNS_A_THREAD: usize = 4;

pub const EXAMPLES: &str = "\
Examples:
  holdto replay                 What each commit of this branch would have broken
  holdto replay v1.0..HEAD      The same since a release
  holdto replay && holdto stats";

#[derive(Args)]
pub struct ReplayArgs {
    /// One revision, or one range such as `main..HEAD`
    #[arg(default_value = "HEAD")]
    range: String,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    history: HistoryArg,
}

pub struct Replay {
    commits: Vec<PastCommit>,
    /// For each commit.
    verdicts: Vec<Verdict>,
    left_out: Vec<String>,
    skipped: Vec<Skipped>,
}

#[derive(Serialize)]
struct Json<'a> {
    version: u32,
    #[serde(flatten)]
    summary: Summary<'a>,
    /// How many entries were new to the history.
    recorded: usize,
}

pub fn run(args: &ReplayArgs) -> Result<Status> {
    let repo = Repo::here()?;
    repo.require_git()?;
    let rules = Rules::everywhere(&repo)?;
    if rules.is_empty() {
        return Err(rules::none_found(&repo));
    }
    let history = History::of(&repo, &args.history);
    let mut replay = Replay::of(&repo, &rules.checkset, &args.range)?;
    replay.skipped.splice(0..0, rules.skipped());
    let (recorded, is_trimmed) = match history.settings.enabled {
        true => history.add_past(|stored| news::entries(&replay, stored))?,
        false => (0, false),
    };
    let summary = Summary::of(&replay);
    let record = match recorded {
        _ if !history.settings.enabled => {
            format!("Nothing was recorded: {CONFIG_PATH} turns the history off.")
        }
        _ if replay.commits.is_empty() => "The range has no commit to replay.".to_owned(),
        _ if is_trimmed => "Only a part is on record. `holdto stats` shows that.".to_owned(),
        0 => "The history had all of this. `holdto stats` shows it.".to_owned(),
        _ => "It is on record now. `holdto stats` shows it.".to_owned(),
    };
    match args.format {
        Format::Text => terminal::print(&format!("{}\n{record}\n", summary.text()))?,
        Format::Json => terminal::print_json(&Json {
            version: 1,
            summary,
            recorded,
        })?,
    }
    if is_trimmed {
        terminal::note(&format!(
            "the history is over its {} entries, so the oldest findings were dropped; raise `feedback.max_history` in {CONFIG_PATH} to keep them",
            history.settings.max_history
        ));
    }
    Ok(Status::Passed)
}

impl Replay {
    /// Reads nothing of the work tree, and writes nothing.
    pub fn of(repo: &Repo, checkset: &Checkset, range: &str) -> Result<Self> {
        let git = repo.require_git()?;
        let mut commits = match git.past_commits(range) {
            Err(_) if range == "HEAD" && git.commit("HEAD").is_none() => Vec::new(),
            listed => listed.with_context(|| {
                format!("cannot list the commits of `{range}`; name a revision, or a range such as `main..HEAD`")
            })?,
        };
        // It would seem to add every file.
        let cut_off = commits.extract_if(.., |it| it.parent.is_none() && git.has_parent(&it.id));
        let cut_off = cut_off.map(|it| {
            let id = short(&it.id);
            (None, format!("{id} and the commits before it, which this shallow clone lacks; `git fetch --unshallow` gets them"))
        });
        let mut skipped: BTreeSet<_> = cut_off.collect();
        let parts = Parts::of(checkset);
        let mut verdicts = verdicts(git, &Engines::new(repo, &parts), &commits)?;
        let all = verdicts.iter_mut().flat_map(|it| it.skipped.drain(..));
        skipped.extend(all.map(|it| (it.file, it.reason)));
        let skipped = skipped
            .into_iter()
            .map(|(file, reason)| Skipped { file, reason });
        Ok(Self {
            commits,
            verdicts,
            left_out: parts.left_out,
            skipped: skipped.collect(),
        })
    }
}

fn verdicts(git: &Git, engines: &Engines<'_>, commits: &[PastCommit]) -> Result<Vec<Verdict>> {
    let style =
        ProgressStyle::with_template("replaying {wide_bar} {pos}/{len} commits, {eta} left")?;
    let progress = ProgressBar::new(commits.len() as u64).with_style(style);
    let threads = thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let length = (commits.len() / (threads * RUNS_A_THREAD)).max(SHORTEST_RUN);
    let mut verdicts: Vec<_> = commits.iter().map(|_| Verdict::default()).collect();
    let runs = Mutex::new(commits.chunks(length).zip(verdicts.chunks_mut(length)));
    let work = || -> Result<()> {
        tree::recall_parses();
        let mut judge = Judge::new(engines, Objects::new(git));
        while let Some((commits, verdicts)) = runs.lock().ok().and_then(|mut runs| runs.next()) {
            for (commit, verdict) in commits.iter().zip(verdicts) {
                let judged = judge.judge(commit);
                *verdict =
                    judged.with_context(|| format!("cannot replay {}", short(&commit.id)))?;
                progress.inc(1);
            }
        }
        Ok(())
    };
    let result = thread::scope(|scope| {
        let start = |_| {
            thread::Builder::new()
                .stack_size(2 * tree::STACK_BYTES)
                .spawn_scoped(scope, work)
        };
        let workers = (0..threads.min(commits.len().div_ceil(length))).map(start);
        workers
            .collect::<Vec<_>>()
            .into_iter()
            .try_for_each(|worker| {
                let ended = worker?.join();
                ended.map_err(|_| anyhow!("holdto met a fault of its own; please report this"))?
            })
    });
    progress.finish_and_clear();
    result.map(|()| verdicts)
}
