//! A contract file to checks, with every fault in it and its line.

mod expect;
mod fields;
mod step;

use std::collections::HashMap;

use crate::environment::Environment;
use crate::model::Check;
use crate::options::Settings;
use crate::result::About;
use crate::yaml::{self, Entry, Kind, Node};

pub struct ContractFile {
    /// As reports name it.
    pub name: String,
    pub text: String,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Problem {
    pub is_error: bool,
    /// A file and a line. `None` for a fault in the options.
    pub place: Option<(String, u32)>,
    pub message: String,
}

impl Problem {
    pub(crate) fn in_options(message: String) -> Self {
        Self {
            is_error: true,
            place: None,
            message,
        }
    }
}

/// A method that gives `None` has said why, unless the value is absent or its check is left out.
pub struct Reader<'a> {
    settings: &'a Settings,
    environment: &'a Environment,
    file: String,
    /// A check that `--only` leaves out must be well formed, but needs nothing of the environment.
    is_selected: bool,
    /// Whether a command runs before the step being read, and so may write a file for it.
    follows_command: bool,
    has_asked_for_base_url: bool,
    /// Every name that `--only` could give.
    names: Vec<String>,
    checks: Vec<Check>,
    problems: Vec<Problem>,
}

/// What a check inherits.
struct Heading {
    feature: String,
    contract: String,
    description: Option<String>,
}

/// The checks are complete only if no problem is an error.
pub fn read(
    files: &[ContractFile],
    settings: &Settings,
    environment: &Environment,
) -> (Vec<Check>, Vec<Problem>) {
    let mut reader = Reader {
        settings,
        environment,
        file: String::new(),
        is_selected: true,
        follows_command: false,
        has_asked_for_base_url: false,
        names: Vec::new(),
        checks: Vec::new(),
        problems: Vec::new(),
    };
    for file in files {
        reader.file.clone_from(&file.name);
        let first = reader.problems.len();
        match yaml::parse(&file.text) {
            Ok(root) => reader.suite(&root),
            Err((line, message)) => reader.error(line, message),
        };
        reader.problems[first..].sort_by(|a, b| a.place.cmp(&b.place));
    }
    reader.problems.dedup();
    if !reader.problems.iter().any(|it| it.is_error) {
        reader.refuse_idle_selections();
    }
    (reader.checks, reader.problems)
}

impl Reader<'_> {
    fn suite(&mut self, root: &Node) -> Option<()> {
        self.refuse_older_dialect(root, "suite", "feature")?;
        let known = ["version", "feature", "description", "contracts", "$schema"];
        self.map_with(root, "a contract file", &known)?;
        if let Some(version) = self.required(root, "version")
            && version.value.scalar().and_then(|it| it.as_f64()) != Some(1.0)
        {
            let found = version.value.description();
            return self.error(
                version.line,
                format!("`version` must be the number 1, but is {found}"),
            );
        }
        let feature = self
            .required(root, "feature")
            .and_then(|it| self.written(it));
        let description = root.get("description").and_then(|it| self.written(it));
        for contract in self.filled_list(root, "contracts")? {
            self.contract(contract, feature.as_deref(), description.as_deref());
        }
        Some(())
    }

    fn contract(
        &mut self,
        node: &Node,
        feature: Option<&str>,
        about_file: Option<&str>,
    ) -> Option<()> {
        self.refuse_older_dialect(node, "scenarios", "checks")?;
        self.map_with(node, "a contract", &["name", "description", "checks"])?;
        let name = self.required(node, "name").and_then(|it| self.written(it));
        let description = node.get("description").and_then(|it| self.written(it));
        let heading = Heading {
            feature: feature.unwrap_or_default().to_owned(),
            contract: name.unwrap_or_default(),
            description: description.or(about_file.map(str::to_owned)),
        };
        let mut lines_of_ids = HashMap::new();
        for check in self.filled_list(node, "checks")? {
            let built = self.check(check, &heading, &mut lines_of_ids);
            self.checks.extend(built.filter(|_| self.is_selected));
        }
        Some(())
    }

    fn check(
        &mut self,
        node: &Node,
        heading: &Heading,
        ids: &mut HashMap<String, u32>,
    ) -> Option<Check> {
        self.refuse_older_dialect(node, "do", "steps")?;
        self.map_with(
            node,
            "a check",
            &["id", "steps", "says", "links", "work_item"],
        )?;
        let id = self.required(node, "id").and_then(|it| self.written(it));
        if let Some(id) = &id
            && let Some(first) = ids.insert(id.clone(), node.line)
        {
            let message =
                format!("the id `{id}` is taken, on line {first}; give this check another");
            self.error::<()>(node.line, message);
        }
        let mut about = About {
            id: id.unwrap_or_default(),
            contract: heading.contract.clone(),
            feature: heading.feature.clone(),
            description: heading.description.clone(),
            file: self.file.clone(),
            line: node.line,
            says: None,
            work_item: None,
            links: Vec::new(),
        };
        let names = [about.id.clone(), about.contract.clone(), about.name()];
        let only = &self.settings.options.only;
        self.is_selected = only.is_empty() || only.iter().any(|it| names.contains(it));
        self.names.extend(names);
        self.prose(node, &mut about);
        let work_item = node
            .get("work_item")
            .and_then(|it| self.work_item(it, &mut about));
        let steps = self.filled_list(node, "steps")?;
        let steps: Vec<_> = steps.iter().map(|it| self.step(it)).collect();
        Some(Check {
            about,
            work_item,
            steps: steps.into_iter().collect::<Option<_>>()?,
        })
    }

    /// `says` and `links`, which a work item may give in place of its check.
    fn prose(&mut self, node: &Node, about: &mut About) {
        if let Some(says) = node.get("says") {
            about.says = self.written(says).map(|it| it.trim().to_owned());
        }
        if let Some(links) = node.get("links") {
            let items = self.list(links).unwrap_or_default().iter();
            about.links = items
                .filter_map(|it| self.string(it, it.line, "a link"))
                .collect();
        }
    }

    fn work_item(&mut self, entry: &Entry, about: &mut About) -> Option<(String, u32)> {
        let mut key = entry;
        if let Kind::Map(_) = entry.value.kind {
            self.map_with(&entry.value, "`work_item`", &["key", "says", "links"])?;
            self.prose(&entry.value, about);
            key = self.required(&entry.value, "key")?;
        }
        about.work_item = Some(self.written(key)?);
        let expanded = self.text(key)?.trim().to_owned();
        (!expanded.is_empty()).then_some((expanded, key.line))
    }

    /// Older dialects say `version: 1` too, and only their keys tell them apart.
    fn refuse_older_dialect(&mut self, node: &Node, old: &str, new: &str) -> Option<()> {
        let Some(entry) = node.get(old).filter(|_| node.get(new).is_none()) else {
            return Some(());
        };
        let renames = match old {
            "suite" | "scenarios" => {
                "`suite` to `feature` and `scenarios` to `checks`, in a named entry of a list `contracts`"
            }
            "command" => "`command` to `run`",
            _ => "`do` to `steps` and `then` to `expect`",
        };
        self.error(
            entry.line,
            format!("`{old}` is of an older dialect of Stoney; rename {renames}"),
        )
    }

    fn refuse_idle_selections(&mut self) {
        for name in &self.settings.options.only {
            if !self.names.contains(name) {
                let hint = fields::nearest(name, self.names.iter().map(String::as_str));
                let hint = hint.unwrap_or_else(|| "`--dry-run` lists them".to_owned());
                let message = format!("--only: no check or contract is called `{name}`; {hint}");
                self.problems.push(Problem::in_options(message));
            }
        }
    }
}
