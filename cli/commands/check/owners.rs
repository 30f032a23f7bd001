//! Who answers for each finding, and who must look at a change.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use holdto_compiler::owners::Owners;
use holdto_compiler::sources::is_within;
use holdto_engine::Outcome;
use holdto_engine::checkset::{Check, Checkset};

use super::{Job, Judged};
use crate::args::ReportFormat;
use crate::ci;
use crate::domains::Domains;
use crate::repo::{Comparison, Snapshot};
use crate::report::stakes::{Area, Stakes};
use crate::rules::{InGit, OnDisk};
use crate::score::Score;

impl Job<'_> {
    /// Those of a run that the user's paths leave, if a score or a summary will need them.
    pub(super) fn paths(&self, comparison: &Comparison<'_>) -> Vec<String> {
        if self.args.min_score.is_none() && self.args.format != ReportFormat::Markdown {
            return Vec::new();
        }
        let given = self.args.paths.iter();
        let given: Vec<_> = given.filter_map(|it| self.repo.relative(it).ok()).collect();
        let is_wanted =
            |path: &&str| given.is_empty() || given.iter().any(|it| is_within(path, it));
        let paths: BTreeSet<_> = comparison.paths_touched().filter(is_wanted).collect();
        paths.into_iter().map(str::to_owned).collect()
    }

    /// A run with nothing to say of owners reads none of their files.
    pub(super) fn print(&self, judged: &mut Judged, score: Option<&Score>) -> Result<()> {
        let format = self.args.format;
        let has_stakes = judged.is_change && format == ReportFormat::Markdown;
        if judged.outcome.findings.is_empty() && !has_stakes {
            return judged.report().print_with(format, score, None);
        }
        let owners = self.owners()?;
        assign(&mut judged.outcome, &judged.rules.checkset, &owners);
        if !has_stakes {
            return judged.report().print_with(format, score, None);
        }
        let domains = Domains::of(judged.rules.inputs.feedback())?;
        let stakes = stakes(&judged.paths, &judged.outcome, &owners, &domains);
        judged.report().print_with(format, score, stakes.as_ref())
    }

    /// With `--rules-from`, a change cannot choose its own reviewers.
    pub(super) fn owners(&self) -> Result<Owners> {
        let Some(revision) = &self.args.rules_from else {
            return Ok(Owners::read(&OnDisk {
                tree: &self.repo.tree,
                is_ignored: &|_| false,
            }));
        };
        let id = ci::named_commit(self.repo.require_git()?, revision)?;
        Ok(Owners::read(&InGit {
            snapshot: &Snapshot::commit(self.repo, &id)?,
            with_personal: false,
        }))
    }
}

/// The owner of a finding's record, else those of its file.
pub fn assign(outcome: &mut Outcome, checkset: &Checkset, owners: &Owners) {
    let of_check = |check: &Check| {
        let records = check.sources.iter().filter_map(|it| it.record.as_deref());
        let owned = records.filter_map(|it| Some((it.kind, it.owner.clone()?)));
        owned.min_by_key(|it| it.0)
    };
    let by_check: Vec<_> = checkset.checks.iter().map(of_check).collect();
    for same in outcome.findings.chunk_by_mut(|a, b| a.file == b.file) {
        let names = same[0].file.as_ref().map(|it| owners.of(it).join(", "));
        let of_file = names.filter(|it| !it.is_empty());
        for finding in same {
            let owned = finding.checks.iter().flat_map(|it| by_check.get(*it));
            let of_record = owned.flatten().min_by_key(|it| it.0).map(|it| &it.1);
            finding.owner = of_record.or(of_file.as_ref()).cloned();
        }
    }
    outcome.notices.extend(owners.unread.iter().cloned());
}

/// `None` for a change with no file.
fn stakes<'a>(
    changed: &'a [String],
    outcome: &'a Outcome,
    owners: &'a Owners,
    domains: &'a Domains,
) -> Option<Stakes<'a>> {
    let risks = changed
        .iter()
        .rev()
        .map(|path| (owners.risk_of(path), path.as_str()));
    let (risk, riskiest) = risks.max_by_key(|(risk, _)| risk.level)?;
    let mut areas: BTreeMap<&str, Area<'_>> = BTreeMap::new();
    let mut reviewers = BTreeSet::new();
    for path in changed {
        let names = owners.of(path);
        reviewers.extend(&names);
        let owned = owners.domain_of(path);
        // A page on the database is not the database.
        let by_kind = domains
            .name_of(path)
            .filter(|_| owners.risk_of(path).level > 0);
        let touched: BTreeSet<_> = owned
            .map(|it| &*it.name)
            .into_iter()
            .chain(by_kind)
            .collect();
        for name in touched {
            let area = areas.entry(name).or_default();
            area.files += 1;
            area.owners.extend(&names);
            let backups = owned.into_iter().flat_map(|it| &it.backups);
            area.backups.extend(backups.map(String::as_str));
        }
    }
    let of_findings = outcome.findings.iter().filter_map(|it| it.owner.as_deref());
    reviewers.extend(of_findings.flat_map(|it| it.split(", ")));
    Some(Stakes {
        risk,
        riskiest,
        areas,
        reviewers,
    })
}
