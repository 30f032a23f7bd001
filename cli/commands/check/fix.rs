//! `check --fix` and `check --diff`

use anyhow::Result;
use holdto_engine::checkset::Severity;

use super::{Job, Judged};
use crate::mend::Plan;
use crate::scan::Scanner;
use crate::terminal;

impl Job<'_> {
    /// For the findings that are shown.
    pub(super) fn fixes(&self, judged: &Judged) -> Plan {
        let shown = Severity::from(self.args.severity);
        let findings = judged.outcome.findings.iter();
        let fixable = findings.filter(|it| it.fix.is_some() && it.severity <= shown);
        Plan::of(
            &Scanner::new(self.repo, &judged.rules.checkset),
            fixable.filter_map(|it| Some((it.file.as_deref()?, it.fingerprint.as_str()))),
        )
    }

    /// Makes the fixes, and judges again.
    pub(super) fn fixed(&self, judged: Judged) -> Result<Judged> {
        let mut plan = self.fixes(&judged);
        plan.apply();
        if plan.rewrites.is_empty() {
            return Ok(judged);
        }
        if self.args.staged {
            terminal::note("the fixes are in the work tree; `git add` puts them in the commit");
        }
        self.judge()
    }
}
