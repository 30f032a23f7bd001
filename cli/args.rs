//! The command line. Every name here is public, and is kept once released.

use std::path::PathBuf;

use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum};
use holdto_engine::checkset::Severity;

const EXAMPLES: &str = "\
Examples:
  holdto init             Hold commits and agents to the rules
  holdto refresh          See which rules become checks, and store them
  holdto check            Check what you have changed
  holdto check --all      Check every file
  holdto explain no-eval  See how a rule was read

Exit codes:
  0  Nothing blocking
  1  Blocking findings, a failed contract, or errors in the rules
  2  holdto could not do its job, as with a bad flag, an unreadable config or a failure of git";

const REFRESH_EXAMPLES: &str = "\
Examples:
  holdto refresh                Compile, and write .holdto/checks.json
  holdto refresh --check        Fail if that file is stale
  holdto refresh --format json  Every statement, with its verdict";

const CHECK_EXAMPLES: &str = "\
Examples:
  holdto check                             New findings in uncommitted changes
  holdto check --base origin/main          New findings on this branch
  holdto check --all --severity blocking   All blocking findings, old ones too
  holdto check src/api lib/db.py           All findings in these paths
  holdto check --command='git push -f'     Judge a shell command; it is not run
  holdto check --commit-msg .git/COMMIT_EDITMSG";

const EXPLAIN_EXAMPLES: &str = "\
Examples:
  holdto explain no-eval                   A check, its rules and its hits
  holdto explain CLAUDE.md:12              How that line was read
  holdto explain 'Never call `eval()`.'    How a sentence is read, written down yet or not
  holdto explain --replay 'No `any`.'      How often that rule would have fired
  holdto explain src/app.ts                The rules that apply there";

/// Turns the rules in CLAUDE.md, AGENTS.md and the like into checks, and runs them.
#[derive(Parser)]
#[command(name = "holdto", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

// Only the flags of the command that runs are set up, so a new command slows no other.
#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Compile the instruction files, and show what became of each rule
    #[command(after_help = REFRESH_EXAMPLES)]
    Refresh(RefreshArgs),
    /// Check changes, files, a shell command or a commit message
    #[command(after_help = CHECK_EXAMPLES)]
    Check(CheckArgs),
    /// Stop a commit that adds a blocking finding
    #[command(after_help = crate::commands::gate::EXAMPLES)]
    Gate(crate::commands::gate::GateArgs),
    /// Show how a rule was read, or which rules apply to a path
    #[command(after_help = EXPLAIN_EXAMPLES)]
    Explain(ExplainArgs),
    /// Run the contracts that no scan can check: HTTP, shell and SQL
    #[command(after_help = crate::commands::verify::EXAMPLES)]
    Verify(crate::commands::verify::VerifyArgs),
    /// Find faults in the instruction files themselves, and score their rules
    #[command(after_help = crate::commands::lint::EXAMPLES)]
    Lint(crate::commands::lint::LintArgs),
    /// Decide on findings, fix them, or have a model review a change
    #[command(after_help = crate::review::EXAMPLES)]
    Review(crate::review::ReviewArgs),
    /// Run today's checks over past commits, and record what they find
    #[command(after_help = crate::replay::EXAMPLES)]
    Replay(crate::replay::ReplayArgs),
    /// Show which rules get broken, which checks are noise, and the trend
    #[command(after_help = crate::stats::EXAMPLES)]
    Stats(crate::stats::StatsArgs),
    /// Set up the hooks of git and of coding agents
    #[command(after_help = crate::setup::init::EXAMPLES)]
    Init(crate::setup::init::InitArgs),
    /// Prove that each hook fires, or say why not
    #[command(after_help = crate::setup::doctor::EXAMPLES)]
    Doctor(crate::setup::doctor::DoctorArgs),
    /// Answer a coding agent's hook
    #[command(after_help = crate::hook::EXAMPLES)]
    Hook(crate::hook::HookArgs),
    /// Print a script that completes commands and flags in a shell
    #[command(after_help = crate::commands::completions::EXAMPLES)]
    Completions(crate::commands::completions::CompletionsArgs),
}

#[derive(Args)]
pub struct RefreshArgs {
    /// Write nothing, and exit 1 if .holdto/checks.json is missing, corrupt or stale
    #[arg(long)]
    pub check: bool,
    /// Also write .claude/rules/governance.md: the directives of the records in force, for agents
    #[arg(long)]
    pub governance: bool,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Args, Default)]
#[command(group = ArgGroup::new("subject").args(["all", "staged", "base", "command", "commit_msg"]))]
pub struct CheckArgs {
    /// Files or folders to check in full, or to narrow --staged or --base to
    #[arg(value_name = "PATH", conflicts_with_all = ["command", "commit_msg"])]
    pub paths: Vec<PathBuf>,
    /// Check every file that git tracks or does not ignore, and report old findings too
    #[arg(long)]
    pub all: bool,
    /// Check what is staged, and not the work tree
    #[arg(long)]
    pub staged: bool,
    /// Check all that is new since the merge base with this revision, commit messages too
    #[arg(long, value_name = "REF")]
    pub base: Option<String>,
    /// Judge by the rules and the config of this revision
    #[arg(long, value_name = "REF")]
    pub rules_from: Option<String>,
    /// Judge this shell command, without running it
    #[arg(long, value_name = "CMD", allow_hyphen_values = true)]
    pub command: Option<String>,
    /// Judge the commit message in this file, or on standard input if it is `-`
    #[arg(long, value_name = "FILE")]
    pub commit_msg: Option<PathBuf>,
    /// Show only findings of this severity and above
    #[arg(long, value_enum, default_value = "nit")]
    pub severity: Level,
    /// Exit 1 on shown findings of this severity and above; `never` also lets errors in the rules pass
    #[arg(long, value_enum, value_name = "SEVERITY", default_value = "blocking")]
    pub fail_on: FailOn,
    /// The same as `--fail-on blocking`
    #[arg(long, conflicts_with = "fail_on")]
    pub fail_on_blocking: bool,
    /// Also exit 1 if anything was skipped
    #[arg(long)]
    pub strict: bool,
    /// Also exit 1 if the score, 100 less a deduction for each finding, is below this
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(..=100))]
    pub min_score: Option<u8>,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t)]
    pub format: ReportFormat,
    #[command(flatten)]
    pub history: crate::history::HistoryArg,
    /// Make the suggested fixes that are mechanical, and report what is left
    #[arg(long, conflicts_with_all = ["command", "commit_msg"])]
    pub fix: bool,
    /// Print those fixes as a patch, and change nothing
    #[arg(long, conflicts_with_all = ["command", "commit_msg", "format"])]
    pub diff: bool,
    #[arg(skip)]
    pub is_review: bool,
}

#[derive(Args)]
pub struct ExplainArgs {
    /// A check's id, FILE:LINE of a rule, a quoted sentence, or a path
    pub target: String,
    /// Also count how often it would have fired: in all commits, or in `--replay=RANGE`
    #[arg(long, value_name = "RANGE", num_args = 0..=1, require_equals = true, default_missing_value = "HEAD")]
    pub replay: Option<String>,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

/// Formats for findings.
#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum ReportFormat {
    #[default]
    Text,
    Json,
    Github,
    Gitlab,
    Junit,
    Markdown,
    Sarif,
    Agent,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Level {
    Blocking,
    Recommendation,
    #[default]
    Nit,
}

impl From<Level> for Severity {
    fn from(level: Level) -> Self {
        match level {
            Level::Blocking => Self::Blocking,
            Level::Recommendation => Self::Recommendation,
            Level::Nit => Self::Nit,
        }
    }
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum FailOn {
    #[default]
    Blocking,
    Recommendation,
    Nit,
    Never,
}

impl FailOn {
    /// The mildest severity that fails a run.
    pub fn threshold(self) -> Option<Severity> {
        match self {
            Self::Blocking => Some(Severity::Blocking),
            Self::Recommendation => Some(Severity::Recommendation),
            Self::Nit => Some(Severity::Nit),
            Self::Never => None,
        }
    }
}
