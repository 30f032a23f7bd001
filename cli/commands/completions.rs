//! `holdto completions`: the script that teaches a shell the command line.

use anyhow::Result;
use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::args::Cli;
use crate::{Status, terminal};

pub const EXAMPLES: &str = "\
Examples:
  holdto completions bash > ~/.local/share/bash-completion/completions/holdto
  holdto completions zsh > ~/.zfunc/_holdto    Or any other folder of $fpath
  holdto completions fish > ~/.config/fish/completions/holdto.fish";

#[derive(Args)]
pub struct CompletionsArgs {
    /// The shell that will load the script
    #[arg(value_enum)]
    shell: Shell,
}

pub fn run(args: &CompletionsArgs) -> Result<Status> {
    // The generator panics if a write fails, as one to a closed pipe does.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "holdto", &mut script);
    terminal::print_plain(&String::from_utf8(script)?)?;
    Ok(Status::Passed)
}
