//! The `holdto` command: discovery, git and reports. It never decides what a rule means.

mod args;
mod ci;
mod commands;
mod disk;
mod domains;
mod history;
mod hook;
mod mend;
mod replay;
mod repo;
mod report;
mod review;
mod rules;
mod scan;
mod score;
mod setup;
mod stats;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// How a command ended, if it could do its job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Passed,
    Failed,
}

impl Status {
    fn failed_if(failed: bool) -> Self {
        if failed { Self::Failed } else { Self::Passed }
    }
}

fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) => return hook::misused(&error),
    };
    let result = match cli.command {
        Command::Refresh(args) => commands::refresh::run(&args),
        Command::Check(args) => commands::check::run(&args),
        Command::Gate(args) => commands::gate::run(&args),
        Command::Explain(args) => commands::explain::run(&args),
        Command::Verify(args) => commands::verify::run(&args),
        Command::Lint(args) => commands::lint::run(&args),
        Command::Review(args) => review::run(&args),
        Command::Replay(args) => replay::run(&args),
        Command::Stats(args) => stats::run(&args),
        Command::Init(args) => setup::init::run(&args),
        Command::Doctor(args) => setup::doctor::run(&args),
        Command::Hook(args) => hook::run(&args),
        Command::Completions(args) => commands::completions::run(&args),
    };
    match result {
        Ok(Status::Passed) => ExitCode::SUCCESS,
        Ok(Status::Failed) => ExitCode::from(1),
        Err(error) => {
            terminal::error(&format!("{error:#}"));
            ExitCode::from(2)
        }
    }
}
