//! What a git command means beyond its words.

use super::invocation::{Argument, Invocation};
use super::parse::UNKNOWN;

impl Invocation {
    fn is_git(&self, subcommand: &str) -> bool {
        self.name() == "git"
            && self
                .operands()
                .next()
                .is_some_and(|(_, first)| first == subcommand)
    }

    /// What the refspecs of a push amount to: `+HEAD:main` forces, and goes to `main`.
    pub(super) fn implied_by_refspecs(&self) -> Vec<String> {
        let refspecs = self.operands().skip(2).filter(|_| self.is_git("push"));
        let implied = refspecs.flat_map(|(_, refspec)| {
            let target = refspec
                .trim_start_matches('+')
                .rsplit(':')
                .next()
                .unwrap_or_default();
            let force = refspec.starts_with('+').then_some(["--force", "-f"]);
            let delete = refspec.starts_with(':').then_some(["--delete", "-d"]);
            force
                .into_iter()
                .chain(delete)
                .flatten()
                .chain([target.trim_start_matches("refs/heads/")])
        });
        implied.map(str::to_owned).collect()
    }

    /// The name of the branch that it creates, if that is known.
    pub(super) fn new_branch(&self) -> Option<&str> {
        let has_options = || {
            let mut after_subcommand = self
                .arguments
                .iter()
                .skip(self.operands().next().map_or(0, |(at, _)| at));
            after_subcommand.any(|(_, argument)| matches!(argument, Argument::Option { .. }))
        };
        let name = if self.is_git("checkout") || self.is_git("worktree") {
            self.values_of(&["-b", "-B"]).last()
        } else if self.is_git("switch") {
            let subcommand = self.operands().next()?.0;
            self.arguments[subcommand..]
                .iter()
                .find_map(|(_, argument)| match argument {
                    Argument::Option { name, value, .. }
                        if ["-c", "-C", "--create"].contains(&name.as_str()) =>
                    {
                        value.as_deref()
                    }
                    _ => None,
                })
        } else if self.is_git("branch") && self.has_option(&["-m", "-M", "--move"]) {
            self.operands().skip(1).last().map(|(_, name)| name)
        } else if self.is_git("branch") && !has_options() {
            self.operands().nth(1).map(|(_, name)| name)
        } else {
            None
        };
        name.filter(|name| !name.contains(UNKNOWN))
    }

    /// The message that it commits with, if all of that is known. `input` is what it reads.
    pub(super) fn commit_message(&self, input: Option<&str>) -> Option<String> {
        if !self.is_git("commit") || self.has_option(&["--fixup", "--squash"]) {
            return None;
        }
        let read = self
            .values_of(&["-F", "--file"])
            .filter(|&file| file == "-")
            .filter_map(|_| input);
        let paragraphs: Vec<&str> = self.values_of(&["-m", "--message"]).chain(read).collect();
        let mut message = paragraphs.join("\n\n");
        if message.is_empty() || message.contains(UNKNOWN) {
            return None;
        }
        // Git adds these lines itself.
        let signature = self
            .has_option(&["-s", "--signoff"])
            .then_some("Signed-off-by: Name <name@example.com>");
        let trailers: Vec<&str> = self.values_of(&["--trailer"]).chain(signature).collect();
        if !trailers.is_empty() {
            message = format!("{message}\n\n{}", trailers.join("\n"));
        }
        Some(message)
    }
}
