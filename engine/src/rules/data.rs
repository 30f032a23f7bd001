//! Whether a `data` check can run. The run itself is in `run/data`.

use crate::checkset::DataRule;
use crate::data::KeyPath;
use crate::{InvalidCheck, PathSet};

impl DataRule {
    pub(crate) fn regexes(&self) -> impl Iterator<Item = &String> {
        self.parts().flat_map(|part| {
            let tests = part.only_where.values().chain(part.unless.values());
            tests.chain(&part.matches).chain(&part.extract)
        })
    }

    pub(crate) fn validate(&self) -> Result<(), InvalidCheck> {
        self.parts().try_for_each(Self::validate_part)?;
        if self.stable && self.entries.is_empty() && self.value.is_none() {
            return Err(InvalidCheck::new(
                "`stable` needs `entries` or `value`; `entries = \"**\"` keeps every key",
            ));
        }
        let is_whole_check = |it: &Self| {
            let selects = !it.entries.is_empty() || it.only_where.len() + it.unless.len() > 0;
            selects || it.spans_entries() || !it.either.is_empty()
        };
        if self.either.iter().any(is_whole_check) {
            return Err(InvalidCheck::new(
                "an alternative judges one entry, so it cannot have `entries`, `where`, `unless`, \
                 `unique`, `stable`, `guards` or `either`",
            ));
        }
        Ok(())
    }

    fn spans_entries(&self) -> bool {
        self.unique.is_some() || self.stable || self.guards.is_some()
    }

    fn validate_part(&self) -> Result<(), InvalidCheck> {
        let lists = [&self.entries, &self.required, &self.forbidden];
        let own = lists.into_iter().flatten().chain(&self.value);
        let tests = self.only_where.keys().chain(self.unless.keys());
        let targets = self.refers_to.iter().flat_map(|it| &it.values);
        for path in own.chain(tests).chain(targets).chain(&self.links_back) {
            KeyPath::new(path)?;
        }
        if let Some(target) = &self.refers_to {
            PathSet::new(&target.paths)?;
            if target.values.is_empty() {
                return Err(InvalidCheck::new("`refers_to` needs `values`"));
            }
        }
        if let Some(guard) = &self.guards
            && PathSet::new(&guard.together_with)?.is_empty()
        {
            return Err(InvalidCheck::new("`guards` needs `together_with`"));
        }
        let judges_entries = self.required.len() + self.forbidden.len() + self.either.len() > 0
            || self.shape.is_some()
            || self.compiled;
        if judges_entries || self.judges_values() || self.spans_entries() {
            return Ok(());
        }
        Err(InvalidCheck::new(
            "a `data` check needs a demand, such as `required`, `unique`, `refers_to` or `stable`",
        ))
    }
}
