//! `holdto stats`

mod chart;
mod figures;
mod html;
mod text;
mod weeks;
mod words;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};
use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{Span, Timestamp};

use crate::history::{Contents, History, HistoryArg};
use crate::repo::{Git, Repo};
use crate::rules::Rules;
use crate::{Status, terminal};
use figures::{Figures, Period};
pub use figures::{Tally, grouped};

pub const EXAMPLES: &str = "\
Examples:
  holdto replay && holdto stats            Which rules get broken, on the first day
  holdto stats --since 12w                 Only the last twelve weeks
  holdto stats --format html > stats.html  One page with charts
  holdto stats --history ci.jsonl mine.jsonl";

#[derive(Args)]
pub struct StatsArgs {
    /// Count only findings from this date on, or from this long ago: 2026-03-01, 30d, 12w, 6mo
    #[arg(long, value_name = "WHEN", value_parser = start_of_period)]
    since: Option<Timestamp>,
    /// Read these histories, merged, and not this repository's own
    #[arg(long, value_name = "FILE", num_args = 1..)]
    history: Vec<PathBuf>,
    /// How to print the figures
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Html,
}

pub fn run(args: &StatsArgs) -> Result<Status> {
    let repo = Repo::here()?;
    let history = History::of(&repo, &HistoryArg::default());
    let contents = if args.history.is_empty() {
        repo.require_git()?;
        history.read()?
    } else {
        Contents::of(&args.history)?
    };
    if !history.settings.enabled {
        terminal::note("nothing is being recorded: the config sets `feedback.enabled = false`");
    }
    let rules = repo
        .git
        .as_ref()
        .map(|_| Rules::everywhere(&repo))
        .transpose()?;
    let checks = rules.map(|it| it.checkset.checks).unwrap_or_default();
    let own_git = repo.git.as_ref().filter(|_| args.history.is_empty());
    let period = Period {
        since: args.since,
        last_commit: own_git.and_then(last_commit),
    };
    let figures = Figures::of(&contents, &checks, period, history.settings.min_evidence);
    let name = repo
        .tree
        .root()
        .file_name()
        .unwrap_or_default()
        .to_string_lossy();
    match args.format {
        Format::Text => terminal::print(&text::render(&figures))?,
        Format::Json => terminal::print_json(&figures)?,
        Format::Html => terminal::print(&html::render(&figures, &name))?,
    }
    Ok(Status::Passed)
}

fn last_commit(git: &Git) -> Option<Timestamp> {
    let seconds = git.line(&["log", "-1", "--no-show-signature", "--format=%at"])?;
    Timestamp::from_second(seconds.parse().ok()?).ok()
}

/// Dates are in UTC, like the weeks.
fn start_of_period(text: &str) -> Result<Timestamp, &'static str> {
    let date = || {
        text.parse::<Date>()
            .ok()?
            .to_zoned_datetime(TimeZone::UTC)
            .ok()
    };
    let ago = || {
        let now = Timestamp::now().to_zoned_datetime(TimeZone::UTC);
        now.checked_sub(text.parse::<Span>().ok()?.abs()).ok()
    };
    let start = text
        .parse()
        .ok()
        .or_else(|| Some(date().or_else(ago)?.timestamp()));
    start.ok_or("write a date such as 2026-03-01, or a time span such as 30d, 12w or 6mo")
}
