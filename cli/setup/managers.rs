//! holdto's entries in the configs of lefthook and of the pre-commit framework.

use serde_json::Value;

use super::script::GitHook;
use super::yaml::Document;
use crate::repo::Repo;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manager {
    Lefthook,
    PreCommit,
}

#[rustfmt::skip]
const LEFTHOOK_CONFIGS: &[&str] = &[
    "lefthook.yml", "lefthook.yaml", ".lefthook.yml", ".lefthook.yaml", ".config/lefthook.yml", ".config/lefthook.yaml",
    "lefthook.toml", ".lefthook.toml", "lefthook.json", ".lefthook.json",
];

impl Manager {
    pub const ALL: [Self; 2] = [Self::Lefthook, Self::PreCommit];

    pub fn name(self) -> &'static str {
        match self {
            Self::Lefthook => "lefthook",
            Self::PreCommit => "pre-commit",
        }
    }

    pub fn config(self, repo: &Repo) -> Option<&'static str> {
        let names = match self {
            Self::Lefthook => LEFTHOOK_CONFIGS,
            Self::PreCommit => &[".pre-commit-config.yaml"],
        };
        names.iter().copied().find(|name| repo.tree.exists(name))
    }

    /// The one that generated a hook, and would overwrite any change to it.
    pub fn behind(script: &str) -> Option<Self> {
        let is_it = |manager: &Self| match manager {
            Self::Lefthook => script.contains("call_lefthook"),
            Self::PreCommit => script.contains("hook-impl"),
        };
        Self::ALL.into_iter().find(is_it)
    }

    /// The shell that it runs for holdto.
    pub fn shell(self, hook: GitHook) -> [String; 3] {
        hook.lines(if self == Self::Lefthook { "{1}" } else { "$1" })
    }

    fn command_lines(self, hook: GitHook) -> [String; 3] {
        let [first, second, last] = self.shell(hook);
        match self {
            Self::Lefthook => [first, second, last],
            Self::PreCommit => [format!("sh -c '{first}"), second, format!("{last}' --")],
        }
    }

    /// As `init` writes it.
    pub fn command(self, hook: GitHook) -> String {
        self.command_lines(hook).join(" ")
    }

    /// holdto's entry for a hook, whoever wrote it.
    pub fn entry(self, config: &Value, hook: GitHook) -> Option<&Value> {
        fn items(value: &Value) -> impl Iterator<Item = &Value> {
            let named = value.as_object().into_iter().flat_map(|it| it.values());
            value.as_array().into_iter().flatten().chain(named)
        }
        match self {
            Self::Lefthook => {
                let lists = ["commands", "jobs"].map(|key| &config[hook.name()][key]);
                let is_own = |job: &&Value| {
                    job["run"]
                        .as_str()
                        .is_some_and(|run| run.contains("holdto "))
                };
                lists.into_iter().flat_map(items).find(is_own)
            }
            Self::PreCommit => items(&config["repos"])
                .flat_map(|it| items(&it["hooks"]))
                .find(|it| it["id"] == id(hook)),
        }
    }

    /// `None` unless the result reads as the old config with these entries added.
    pub fn with_entries(self, text: &str, hooks: &[GitHook]) -> Option<String> {
        let old = parse(text)?;
        let missing: Vec<_> = hooks
            .iter()
            .copied()
            .filter(|hook| self.entry(&old, *hook).is_none())
            .collect();
        if missing.is_empty() {
            return Some(text.to_owned());
        }
        let mut document = Document::new(text);
        match self {
            Self::Lefthook => {
                for hook in &missing {
                    let entry = [vec!["holdto:".to_owned()], self.folded("  run", *hook)].concat();
                    document.append(&[hook.name(), "commands"], &entry);
                }
            }
            Self::PreCommit => document.append(&["repos"], &self.local_repo(&missing)),
        }
        let new = document.text();
        let config = parse(&new)?;
        let is_sound = missing
            .iter()
            .all(|hook| self.entry(&config, *hook).is_some())
            && parse(&self.without_entries(&new)) == parse(&self.without_entries(text));
        is_sound.then_some(new)
    }

    pub fn without_entries(self, text: &str) -> String {
        let mut document = Document::new(text);
        match self {
            Self::Lefthook => GitHook::ALL
                .iter()
                .for_each(|hook| document.remove_key(&[hook.name(), "commands", "holdto"])),
            Self::PreCommit => {
                let repos = document
                    .find(&["repos"])
                    .map(|it| document.children(Some(&it)));
                for repo in repos.into_iter().flatten().rev() {
                    let lines: Vec<_> = document.contents(&repo).collect();
                    let ids: Vec<_> = lines
                        .iter()
                        .filter_map(|line| line.strip_prefix("- id: "))
                        .collect();
                    let is_own = |name: &&str| GitHook::ALL.iter().any(|hook| id(*hook) == *name);
                    if lines.first() == Some(&"- repo: local")
                        && !ids.is_empty()
                        && ids.iter().all(is_own)
                    {
                        document.remove(repo);
                    }
                }
            }
        }
        document.text()
    }

    fn local_repo(self, hooks: &[GitHook]) -> Vec<String> {
        let mut lines = vec!["- repo: local".to_owned(), "  hooks:".to_owned()];
        for &hook in hooks {
            let settings = match hook {
                GitHook::CommitMsg => &["stages: [commit-msg]"][..],
                GitHook::PreCommit => &["stages: [pre-commit]", "pass_filenames: false"],
            };
            lines.extend([
                format!("    - id: {}", id(hook)),
                format!("      name: {}", id(hook)),
            ]);
            lines.extend(self.folded("      entry", hook));
            // Without `verbose`, a warning from a hook that passes is not shown.
            let common = ["language: system", "always_run: true", "verbose: true"];
            lines.extend(
                common
                    .iter()
                    .chain(settings)
                    .map(|it| format!("      {it}")),
            );
        }
        lines
    }

    /// Short lines, for repositories that lint their YAML.
    fn folded(self, key: &str, hook: GitHook) -> Vec<String> {
        let indent = key.len() - key.trim_start().len() + 2;
        let lines = self
            .command_lines(hook)
            .map(|line| format!("{:indent$}{line}", ""));
        [format!("{key}: >-")].into_iter().chain(lines).collect()
    }
}

/// As in `.pre-commit-hooks.yaml`.
pub fn id(hook: GitHook) -> &'static str {
    match hook {
        GitHook::PreCommit => "holdto",
        GitHook::CommitMsg => "holdto-commit-msg",
    }
}

pub fn parse(text: &str) -> Option<Value> {
    serde_saphyr::from_str(text.trim_start_matches('\u{FEFF}')).ok()
}
