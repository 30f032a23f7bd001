//! `change` checks.

use super::{Breach, one_of};
use crate::checkset::{Access, ChangeRule, Severity};
use crate::{Change, Moment, Subject};

impl Subject {
    /// What is done to which path. A rename deletes one and adds another.
    pub(crate) fn accesses(&self) -> Vec<(&str, Access)> {
        let path = self.path.as_str();
        match &self.change {
            Change::Whole => Vec::new(),
            Change::Added => vec![(path, Access::Add)],
            Change::Modified { old_path } if old_path != path => {
                vec![(old_path, Access::Delete), (path, Access::Add)]
            }
            Change::Modified { .. } => vec![(path, Access::Modify)],
            Change::Deleted => vec![(path, Access::Delete)],
            Change::Read => vec![(path, Access::Read)],
        }
    }
}

/// What an access breaks, and the most severe that this can be at the moment.
/// `is_accompanied` tells whether a file of `together_with` changes too.
pub(crate) fn breach(
    rule: &ChangeRule,
    access: Access,
    moment: Moment,
    is_accompanied: impl FnOnce() -> bool,
) -> Option<(Breach, Severity)> {
    let at_most = |may_block| {
        if may_block {
            Severity::Blocking
        } else {
            Severity::Recommendation
        }
    };
    if rule.forbid.contains(&access) {
        let done = match access {
            Access::Add => "added",
            Access::Modify => "modified",
            Access::Delete => "deleted",
            Access::Read => "read",
        };
        return Some((
            Breach::of_file(done, format!("the file is {done}")),
            at_most(!rule.by_hand || moment == Moment::Edit),
        ));
    }
    if rule.together_with.is_empty()
        || access == Access::Read
        || moment == Moment::Edit
        || is_accompanied()
    {
        return None;
    }
    let detail = format!("it changes, but {} does not", one_of(&rule.together_with));
    Some((
        Breach::of_file("", detail),
        at_most(moment == Moment::Branch),
    ))
}
