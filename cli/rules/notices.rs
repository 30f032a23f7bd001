//! What to tell a user whose rules are not found, or govern nothing.

use anyhow::anyhow;
use holdto_compiler::sources::{self, Inputs};
use holdto_compiler::{CONFIG_PATH, Diagnostic};
use holdto_engine::{Notice, PathSet};

use crate::repo::Repo;

/// Says that there are records which do not count yet.
pub fn waiting_records(inputs: &Inputs) -> Option<Notice> {
    let folders: Vec<_> = inputs.waiting_records.iter().map(String::as_str).collect();
    Some(Notice {
        kind: "records-waiting",
        file: Some((*folders.first()?).to_owned()),
        message: format!(
            "the records in {} are not enforced until `holdto refresh` compiles them",
            folders.join(", ")
        ),
        line: None,
    })
}

/// A warning for each glob of front matter, and each component of the score, that matches none of these files.
pub fn idle_globs(inputs: &Inputs, files: &[String]) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for (document, _) in inputs.documents().filter(|(it, _)| it.body_start > 0) {
        for glob in &document.within {
            let set = PathSet::new(std::slice::from_ref(glob));
            if !set.is_ok_and(|set| files.iter().any(|file| set.matches(file))) {
                let message = format!("the glob `{glob}` matches no file");
                warnings.push(Diagnostic::warning(
                    "empty-scope",
                    &document.path,
                    None,
                    message,
                ));
            }
        }
    }
    for component in inputs.components().iter().filter(|it| !it.paths.is_empty()) {
        if !PathSet::new(&component.paths).is_ok_and(|set| files.iter().any(|it| set.matches(it))) {
            let message = format!("the `paths` of `score.{}` match no file", component.name);
            warnings.push(Diagnostic::warning(
                "empty-scope",
                CONFIG_PATH,
                None,
                message,
            ));
        }
    }
    warnings
}

/// What to tell someone whose repository has no instruction file.
pub fn none_found(repo: &Repo) -> anyhow::Error {
    anyhow!(
        "no instruction file found in {}. {}",
        repo.tree.root().display(),
        where_holdto_looked()
    )
}

pub fn where_holdto_looked() -> String {
    let mut message = "holdto looked for:\n".to_owned();
    for convention in sources::conventions() {
        let place = if convention.nested {
            " (in any folder)"
        } else {
            ""
        };
        message += &format!(
            "  {:<17} {}{place}\n",
            convention.agent,
            convention.paths.join(", ")
        );
    }
    message += "  Records           adr, adrs, decisions, invariants and guidelines, in docs/, doc/ or docs/architecture/\n";
    message
        + &format!("Write a rule in AGENTS.md, or name your file under `sources` in {CONFIG_PATH}.")
}
