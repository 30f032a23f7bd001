//! `[score]`: the components that `check --min-score` weighs.

use super::keys;
use super::table::{Table, Toml};
use crate::Diagnostic;
use crate::sources::globs;

const SCORE: &str = "score";

/// Files that are scored together.
#[derive(Clone, Debug)]
pub struct Component {
    pub name: String,
    /// Empty for whatever no other component has.
    pub paths: Vec<String>,
    pub weight: f64,
    /// The least score that it may have, whatever the others have.
    pub floor: Option<u8>,
}

/// In the order of the file.
pub(super) fn take(toml: &Toml<'_>, root: &mut Table<'_>) -> Result<Vec<Component>, Diagnostic> {
    let Some(value) = root.get_mut().remove(SCORE) else {
        return Ok(Vec::new());
    };
    let mut entries: Vec<_> = toml
        .expect_table(value, SCORE)?
        .into_inner()
        .into_iter()
        .collect();
    entries.sort_by_key(|(name, _)| name.span().start);
    let mut components: Vec<Component> = Vec::new();
    for (name, value) in entries {
        let mut table = toml.expect_table(value, &format!("{SCORE}.{}", name.get_ref()))?;
        toml.deny_unknown_keys(&table, &keys::names(keys::COMPONENT))?;
        let paths = toml.take_texts(&mut table, "paths", globs::validate)?;
        let weight = toml.take(&mut table, "weight")?.unwrap_or(1.0);
        let floor: Option<u8> = toml.take(&mut table, "floor")?;
        let fault = if !(weight > 0.0 && weight <= 1e6) {
            "`weight` must be a number above 0, and at most a million"
        } else if floor.is_some_and(|it| it > 100) {
            "`floor` must be from 0 to 100"
        } else if paths.is_empty() && components.iter().any(|it| it.paths.is_empty()) {
            "only one component can be without `paths`, and take the rest"
        } else {
            let name = name.into_inner().into_owned();
            components.push(Component {
                name,
                paths,
                weight,
                floor,
            });
            continue;
        };
        return Err(toml.error(&name.span(), format!("in `{}`, {fault}", name.get_ref())));
    }
    Ok(components)
}
