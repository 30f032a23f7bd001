//! What the binary's `--help` says, taken apart.

use crate::project::Project;

pub struct Help(String);

impl Help {
    /// Of holdto itself, if there is no command.
    pub fn of(command: Option<&str>) -> Self {
        let args: Vec<_> = command.into_iter().chain(["--help"]).collect();
        Self(Project::without_git().run(&args).exits(0).stdout)
    }

    /// The name and the summary of each command.
    pub fn commands() -> Vec<(String, String)> {
        let mut commands = Self::of(None).rows("Commands");
        commands.retain(|(name, _)| name != "help");
        assert!(commands.len() > 12);
        commands
    }

    pub fn headings(&self) -> impl Iterator<Item = &str> {
        let outer = self.0.lines().filter(|line| !line.starts_with(' '));
        outer.filter_map(|line| line.strip_suffix(':'))
    }

    /// The two columns under a heading. The second may be empty.
    pub fn rows(&self, heading: &str) -> Vec<(String, String)> {
        let heading = format!("{heading}:");
        let below = self.0.lines().skip_while(|it| *it != heading).skip(1);
        let mut rows: Vec<(String, String)> = Vec::new();
        for line in below.take_while(|it| !it.is_empty()) {
            // Beside long flags, clap puts the text on a line of its own.
            if let Some(text) = line.strip_prefix("          ") {
                rows.last_mut().unwrap().1.push_str(text.trim());
                continue;
            }
            let (left, right) = line.trim().split_once("  ").unwrap_or((line.trim(), ""));
            rows.push((left.to_owned(), right.trim().to_owned()));
        }
        rows
    }

    /// The values of `--format`.
    pub fn formats(&self) -> Vec<String> {
        let options = self.rows("Options");
        let format = options.iter().find(|it| it.0.starts_with("--format"));
        let values = format.map(|it| it.1.split_once("[possible values: ").unwrap().1);
        let values = values.into_iter().flat_map(|it| it.split(", "));
        values.map(|it| it.replace(']', "")).collect()
    }
}
