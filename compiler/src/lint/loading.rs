//! What each agent puts into every prompt, and roughly what that costs.

use std::collections::VecDeque;

use serde::Serialize;

use super::data::{Loading, data};
use crate::Document;
use crate::sources::{Inputs, classify, imports, pattern};

/// The usual rule of thumb for English. Each model has its own tokenizer.
const BYTES_PER_TOKEN: usize = 4;

/// The files that one agent always loads.
#[derive(Clone, Debug, Serialize)]
pub struct Load {
    pub agent: &'static str,
    /// An estimate.
    pub tokens: usize,
    pub files: Vec<String>,
}

pub(super) fn tokens(document: &Document) -> usize {
    let body = document.text.get(document.body_start..).unwrap_or_default();
    body.len().div_ceil(BYTES_PER_TOKEN)
}

pub(super) fn agent_of(path: &str) -> Option<&'static str> {
    classify(path).map(|(convention, _)| convention.agent.as_str())
}

/// Whether the front matter leaves it to the user or the agent to call the file up.
pub(super) fn is_on_demand(document: &Document) -> bool {
    let mut all = data().loading.iter();
    all.any(|it| has(&it.paths, &document.path) && !it.allows(document))
}

fn has(globs: &[String], path: &str) -> bool {
    globs.iter().any(|glob| pattern::matches(glob, path, true))
}

impl Loading {
    fn allows(&self, document: &Document) -> bool {
        let front = document.text.get(..document.body_start).unwrap_or_default();
        self.when.as_ref().is_none_or(|it| it.is_match(front))
            && !self.unless.as_ref().is_some_and(|it| it.is_match(front))
    }
}

/// Only agents that the project has a file for.
pub(super) fn always_loaded(inputs: &Inputs, documents: &[&Document]) -> Vec<Load> {
    // A link has no document of its own, but has the hash of the one that it leads to.
    let at = |path: &str| {
        let hash = inputs.hashes.get(path)?;
        let same = documents
            .iter()
            .filter(|it| inputs.hashes.get(&it.path) == Some(hash));
        same.min_by_key(|it| it.path != path).copied()
    };
    let named = |globs: &'static [String]| inputs.hashes.keys().filter(|path| has(globs, path));
    let mut loads = Vec::new();
    for loading in &data().loading {
        let mut own: Vec<_> = named(&loading.paths).collect();
        let mut others: Vec<_> = named(&loading.also).collect();
        if own.is_empty() {
            others.extend(named(&loading.otherwise));
        }
        if !own
            .iter()
            .chain(&others)
            .any(|it| agent_of(it) == Some(&loading.agent))
        {
            continue;
        }
        own.retain(|path| at(path).is_some_and(|it| loading.allows(it)));
        let mut queue: VecDeque<_> = own
            .into_iter()
            .chain(others)
            .filter_map(|it| at(it))
            .collect();
        let mut loaded: Vec<&Document> = Vec::new();
        while let Some(document) = queue.pop_front() {
            let is_scoped = document.body_start > 0 && !document.within.is_empty();
            if is_scoped || loaded.iter().any(|it| it.path == document.path) {
                continue;
            }
            loaded.push(document);
            if loading.follows_imports != Some(false) {
                let beside = document.path.rsplit_once('/').map_or("", |it| it.0);
                let found = imports::find(&document.text, document.body_start).into_iter();
                queue.extend(found.filter_map(|import| {
                    let from = |folder| at(&imports::resolve(folder, &import.target)?);
                    from(beside).or_else(|| from(""))
                }));
            }
        }
        loads.push(Load {
            agent: &loading.agent,
            tokens: loaded.iter().map(|it| tokens(it)).sum(),
            files: loaded.iter().map(|it| it.path.clone()).collect(),
        });
    }
    loads.retain(|it| !it.files.is_empty());
    loads
}
