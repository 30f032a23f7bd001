//! `holdto gate`

use anyhow::Result;
use clap::Args;

use crate::Status;
use crate::args::{CheckArgs, Level, ReportFormat};

pub const EXAMPLES: &str = "\
Examples:
  holdto gate            What a pre-commit hook runs
  holdto check --staged  The same, with recommendations and nits too";

#[derive(Args)]
pub struct GateArgs {
    /// How to print the findings
    #[arg(long, value_enum, default_value_t)]
    format: ReportFormat,
    #[command(flatten)]
    history: crate::history::HistoryArg,
}

pub fn run(args: &GateArgs) -> Result<Status> {
    super::check::run(&CheckArgs {
        staged: true,
        severity: Level::Blocking,
        format: args.format,
        history: args.history.clone(),
        ..CheckArgs::default()
    })
}
