//! The exceptions of records, which lift a check in some files until a date.

use super::Run;
use crate::checkset::{Exception, Source};
use crate::{Notice, Outcome, PathSet};

impl Run<'_> {
    /// A check is lifted only if every place that states it makes an exception.
    pub(super) fn apply_exceptions(&self, outcome: &mut Outcome) {
        let Outcome {
            findings, notices, ..
        } = outcome;
        findings.retain_mut(|finding| {
            let Some(path) = &finding.file else {
                return true;
            };
            let count = finding.checks.len();
            finding.checks.retain(|&index| {
                let sources = &self.checkset.checks[index].sources;
                let lifting = sources.iter().filter(|it| self.lifts(it, path, notices));
                lifting.count() < sources.len().max(1)
            });
            let Some(&first) = finding.checks.first() else {
                return false;
            };
            if finding.checks.len() < count {
                finding.severity = finding.severity.max(self.checkset.checks[first].severity);
            }
            true
        });
    }

    fn lifts(&self, source: &Source, path: &str, notices: &mut Vec<Notice>) -> bool {
        let Some(record) = &source.record else {
            return false;
        };
        let covers = |it: &&Exception| PathSet::new(&it.paths).is_ok_and(|it| it.matches(path));
        let covering = record.exceptions.iter().filter(covers);
        let Some(longest) = covering.max_by_key(|it| &it.expires_at) else {
            return false;
        };
        let holds = longest.expires_at >= self.options.today;
        notices.extend((!holds).then(|| Notice {
            kind: "exception-expired",
            message: format!(
                "{} lifted {} only until {}",
                longest.id, record.id, longest.expires_at
            ),
            file: Some(source.file.clone()),
            line: Some(longest.line),
        }));
        holds
    }
}
