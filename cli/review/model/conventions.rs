//! The rules that need judgment, and the files that each governs.

use anyhow::Result;
use holdto_compiler::{Verdict, compile};
use holdto_engine::PathSet;
use holdto_engine::checkset::Source;

use crate::repo::{Repo, Version};
use crate::rules;

pub struct Convention {
    pub source: Source,
    /// One for each scope in which its file is read. An empty one takes in every file.
    scopes: Vec<PathSet>,
}

impl Convention {
    pub fn governs(&self, path: &str) -> bool {
        path != self.source.file
            && self
                .scopes
                .iter()
                .any(|it| it.is_empty() || it.matches(path))
    }
}

/// Every statement that is a rule, and that checks do not cover in full.
pub fn all(repo: &Repo) -> Result<Vec<Convention>> {
    let inputs = rules::gather_all(repo, &repo.files(&[])?.0)?;
    let mut conventions: Vec<Convention> = Vec::new();
    for statement in compile(&inputs).personalised(&inputs).statements {
        let needs_judgment = match &statement.verdict {
            Verdict::Compiled { unchecked, .. } => !unchecked.is_empty(),
            verdict => *verdict != Verdict::NotARule,
        };
        if needs_judgment && conventions.iter().all(|it| it.source != statement.source) {
            let own = inputs
                .documents()
                .filter(|(it, _)| it.path == statement.source.file);
            conventions.push(Convention {
                scopes: own.flat_map(|(it, _)| PathSet::new(&it.within)).collect(),
                source: statement.source,
            });
        }
    }
    Ok(conventions)
}
