//! What the formats for CI have in common.

use holdto_compiler::CONFIG_PATH;

use super::{Item, Report, cited, place};
use crate::terminal::safe;

const SKIPPED: &str = "skipped";

/// A notice, or something that was not checked.
pub struct Aside<'a> {
    pub kind: &'static str,
    pub file: Option<&'a str>,
    pub line: Option<u32>,
    pub message: &'a str,
}

impl Aside<'_> {
    pub fn is_skipped(&self) -> bool {
        self.kind == SKIPPED
    }

    /// `file:line: message`, on one line.
    pub fn placed(&self) -> String {
        let place = self.file.map(|file| place(file, self.line) + ": ");
        safe(&(place.unwrap_or_default() + self.message)).into_owned()
    }
}

impl<'a> Report<'a> {
    /// Storing no checkset is a choice, and not worth a mark on every pull request.
    pub(super) fn asides(self) -> impl Iterator<Item = Aside<'a>> {
        let notices = self.outcome.notices.iter();
        let notices = notices.filter(|it| it.kind != "checkset-missing");
        let notices = notices.map(|it| Aside {
            kind: it.kind,
            file: it.file.as_deref(),
            line: it.line,
            message: &it.message,
        });
        notices.chain(self.outcome.skipped.iter().map(|it| Aside {
            kind: SKIPPED,
            file: it.file.as_deref(),
            line: None,
            message: &it.reason,
        }))
    }
}

impl Item<'_> {
    /// The offending text, unless it only repeats the file's name.
    pub(super) fn found(&self) -> Option<&str> {
        let found = &self.finding.found;
        (!found.is_empty() && Some(found) != self.finding.file.as_ref()).then_some(found)
    }

    /// The title, what was found, the rule and the action, each as one harmless line.
    pub(super) fn lines(&self) -> Vec<String> {
        let found = self
            .found()
            .into_iter()
            .chain(self.finding.detail.as_deref());
        let found = found.collect::<Vec<_>>().join(", ");
        let rule = self.sources.first();
        let lines = [
            Some(self.check.title.clone()),
            (!found.is_empty()).then(|| format!("Found: {found}")),
            rule.map(|it| format!("Rule: {} ({})", cited(it), place(&it.file, Some(it.line)))),
            Some(format!("Action: {}", self.check.action)),
            self.finding.owner.as_ref().map(|it| format!("Owner: {it}")),
        ];
        let lines = lines.into_iter().flatten();
        lines.map(|it| safe(&it).into_owned()).collect()
    }

    /// A file and a line, for formats that demand them. A message's finding stands on its rule.
    pub(super) fn anchor(&self) -> (&str, u32) {
        let rule = self.sources.iter().find(|it| !it.file.starts_with("pack:"));
        match (&self.finding.file, rule) {
            (Some(file), _) => (file, self.finding.line),
            (None, Some(rule)) => (&rule.file, rule.line),
            (None, None) => (CONFIG_PATH, 1),
        }
    }
}
