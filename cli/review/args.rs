//! The flags of `holdto review`.

use std::path::PathBuf;

use clap::{ArgGroup, Args};

use super::desk::Ruling;
use crate::args::{CheckArgs, FailOn, Format, Level};
use crate::history::{Decision, HistoryArg};

pub const EXAMPLES: &str = "\
Examples:
  holdto review                               Step through the findings of your change
  holdto review --open                        Those on record that are still in the code
  holdto review --format json                 List them, each with its id
  holdto review --id 1-3f9a27c1 --approve
  holdto review --id no-eval --suppress 'the input is a constant'
  holdto review --diff                        See the fixes; --fix makes them
  holdto review --base main --with 'claude -p'";

const DECIDING: &str = "Deciding without a terminal";
const MODEL: &str = "Review by a model";

#[derive(Args)]
#[command(group = ArgGroup::new("subject").args(["all", "staged", "base", "open"]))]
#[command(group = ArgGroup::new("decision").args(["approve", "skip", "suppress"]))]
#[command(group = ArgGroup::new("ruling").multiple(true).requires("id").conflicts_with_all(["fix", "diff", "with"])
    .args(["approve", "skip", "suppress", "set_severity", "note"]))]
pub struct ReviewArgs {
    /// Files or folders to review in full, or to narrow --staged, --base or --open to
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Review every file's findings, old ones too
    #[arg(long, conflicts_with = "with")]
    pub all: bool,
    /// Review what is staged, and not the work tree
    #[arg(long)]
    pub staged: bool,
    /// Review all that is new since the merge base with this revision
    #[arg(long, value_name = "REF")]
    pub base: Option<String>,
    /// Review the findings on record that are still in the code
    #[arg(long, conflicts_with = "with")]
    pub open: bool,
    /// Show only findings of this severity and above
    #[arg(long, value_enum, default_value = "nit")]
    pub severity: Level,
    /// Make the suggested fixes that are mechanical
    #[arg(long)]
    pub fix: bool,
    /// Print those fixes as a patch, and change nothing
    #[arg(long, conflicts_with = "format")]
    pub diff: bool,
    /// Exit 1 on findings of this severity and above that are not skipped or suppressed
    #[arg(long, value_enum, value_name = "SEVERITY", default_value = "never")]
    pub fail_on: FailOn,
    /// List the findings in this format, and ask nothing
    #[arg(long, value_enum)]
    pub format: Option<Format>,
    #[command(flatten)]
    pub history: HistoryArg,

    /// Only the finding with this id, or those of this check; may be repeated
    #[arg(long, value_delimiter = ',', help_heading = DECIDING)]
    pub id: Vec<String>,
    /// The finding is right
    #[arg(long, help_heading = DECIDING)]
    approve: bool,
    /// The finding is wrong, or not worth a fix
    #[arg(long, help_heading = DECIDING)]
    skip: bool,
    /// Write a comment that suppresses it
    #[arg(long, value_name = "REASON", conflicts_with = "note", help_heading = DECIDING)]
    suppress: Option<String>,
    /// Record another severity for it
    #[arg(long, value_enum, value_name = "SEVERITY", help_heading = DECIDING)]
    set_severity: Option<Level>,
    /// Record a note on it
    #[arg(long, value_name = "TEXT", help_heading = DECIDING)]
    note: Option<String>,

    /// Send the change and the rules that need judgment to this shell command; with no CMD, to
    /// the one in HOLDTO_REVIEW_COMMAND
    #[arg(long, value_name = "CMD", help_heading = MODEL)]
    pub with: Option<Option<String>>,
    /// End the command, and all that it started, after so long on one prompt
    #[arg(long, value_name = "SECONDS", default_value_t = 300, requires = "with", help_heading = MODEL)]
    pub timeout: u32,
    /// Drop findings that the model is less sure of, from 0 to 1
    #[arg(long, value_name = "NUMBER", default_value_t = 0.0, value_parser = share, requires = "with", help_heading = MODEL)]
    pub min_confidence: f64,
}

impl ReviewArgs {
    pub fn as_check(&self) -> CheckArgs {
        CheckArgs {
            paths: self.paths.clone(),
            all: self.all,
            staged: self.staged,
            base: self.base.clone(),
            history: self.history.clone(),
            is_review: true,
            ..CheckArgs::default()
        }
    }

    pub fn ruling(&self) -> Option<Ruling> {
        let decisions = [
            (self.approve, Decision::Approve),
            (self.skip, Decision::Skip),
            (self.suppress.is_some(), Decision::Suppress),
        ];
        let ruling = Ruling {
            decision: decisions
                .into_iter()
                .find_map(|(is_given, it)| is_given.then_some(it)),
            severity: self.set_severity.map(Into::into),
            note: self.suppress.clone().or_else(|| self.note.clone()),
        };
        (ruling.decision.is_some() || ruling.severity.is_some() || ruling.note.is_some())
            .then_some(ruling)
    }
}

fn share(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|it| (0.0..=1.0).contains(it));
    number.ok_or("write a number from 0 to 1")
}
