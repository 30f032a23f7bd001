//! Puts the checks of all statements in the order in which they are stored.

use holdto_engine::checkset::Check;

pub fn checks(mut found: Vec<Check>) -> Vec<Check> {
    found.sort_by(|a, b| (&a.id, &a.scope).cmp(&(&b.id, &b.scope)));
    found
}
