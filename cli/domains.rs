//! The groups in which changed files are reviewed and summed up.

use anyhow::{Context, Result};
use holdto_compiler::{CONFIG_PATH, Feedback};
use holdto_engine::PathSet;
use serde::Deserialize;

const BUILT_IN: &str = include_str!("../rulesets/domains.toml");
const REST: &str = "general";

#[derive(Clone, Default, Deserialize)]
pub struct Domain {
    pub name: String,
    /// Empty if only the rules are asked about.
    pub focus: String,
    paths: Vec<String>,
}

#[derive(Deserialize)]
struct Stored {
    domain: Vec<Domain>,
}

/// The config's own come first, then the built-in ones as it amends them, then one for the rest.
pub struct Domains(Vec<(Domain, PathSet)>);

impl Domains {
    pub fn of(settings: &Feedback) -> Result<Self> {
        let built_in = toml::from_str::<Stored>(BUILT_IN)?.domain;
        let is_own = |name: &&String| *name != REST && built_in.iter().all(|it| it.name != **name);
        let named = |name: &str| Domain {
            name: name.to_owned(),
            ..Domain::default()
        };
        let own: Vec<_> = settings
            .domains
            .keys()
            .filter(is_own)
            .map(|it| named(it))
            .collect();
        let amend = |mut domain: Domain| {
            let written = settings
                .domains
                .get(&domain.name)
                .cloned()
                .unwrap_or_default();
            domain.focus = written.focus.unwrap_or(domain.focus);
            domain.paths = written.paths.unwrap_or(domain.paths);
            let set = PathSet::new(&domain.paths).context(CONFIG_PATH)?;
            Ok((domain, set))
        };
        let all = own.into_iter().chain(built_in).chain([named(REST)]);
        Ok(Self(all.map(amend).collect::<Result<_>>()?))
    }

    /// The index of a file's domain.
    pub fn find(&self, path: &str) -> usize {
        let found = self
            .0
            .iter()
            .position(|(_, set)| !set.is_empty() && set.matches(path));
        found.unwrap_or(self.0.len() - 1)
    }

    /// `None` for a file that is among the rest.
    pub fn name_of(&self, path: &str) -> Option<&str> {
        Some(self.get(self.find(path)).name.as_str()).filter(|it| *it != REST)
    }

    pub fn get(&self, index: usize) -> &Domain {
        &self.0[index].0
    }
}
