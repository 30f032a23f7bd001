//! `check --min-score`: 100, less a deduction for each finding.

use std::collections::BTreeMap;

use anyhow::Result;
use holdto_compiler::Component;
use holdto_engine::PathSet;
use holdto_engine::checkset::{Record, Severity};
use serde::Serialize;

use crate::report::{Item, Report};

const FULL: u32 = 100;
const REST: &str = "other";

#[derive(Serialize)]
pub struct Score {
    /// To one decimal, rounded down.
    value: f64,
    minimum: u8,
    pub passed: bool,
    /// Only if the config has some.
    components: Vec<Part>,
}

#[derive(Serialize)]
struct Part {
    name: String,
    value: u32,
    weight: f64,
    floor: Option<u8>,
}

impl Part {
    fn missed_floor(&self) -> Option<u8> {
        self.floor.filter(|floor| self.value < u32::from(*floor))
    }
}

impl Score {
    /// A component counts if it has one of the files that were `looked_at`, or a finding.
    pub fn of(
        report: Report<'_>,
        looked_at: &[String],
        components: &[Component],
        minimum: u8,
    ) -> Result<Self> {
        let sets = components.iter().map(|it| PathSet::new(&it.paths));
        let sets = sets.collect::<Result<Vec<_>, _>>()?;
        let rest = sets
            .iter()
            .position(PathSet::is_empty)
            .unwrap_or(sets.len());
        let component_of = |path: Option<&str>| {
            let has = |set: &PathSet| path.is_some_and(|path| set.matches(path));
            sets.iter().position(has).unwrap_or(rest)
        };
        let mut findings: Vec<Option<Vec<Item<'_>>>> = (0..=sets.len()).map(|_| None).collect();
        for path in looked_at {
            findings[component_of(Some(path))].get_or_insert_default();
        }
        for item in report.items() {
            let own = &mut findings[component_of(item.finding.file.as_deref())];
            own.get_or_insert_default().push(item);
        }
        let part = |(at, items): (usize, Option<Vec<Item<'_>>>)| {
            let component = components.get(at);
            Some(Part {
                value: FULL.saturating_sub(deductions(&items?)),
                name: component.map_or(REST, |it| &it.name).to_owned(),
                weight: component.map_or(1.0, |it| it.weight),
                floor: component.and_then(|it| it.floor),
            })
        };
        let mut parts: Vec<_> = findings.into_iter().enumerate().filter_map(part).collect();
        let value = mean(&parts);
        let passed =
            value >= f64::from(minimum) && parts.iter().all(|it| it.missed_floor().is_none());
        parts.retain(|_| !components.is_empty());
        Ok(Self {
            value,
            minimum,
            passed,
            components: parts,
        })
    }

    /// One line, with no line end.
    pub fn sentence(&self) -> String {
        let Self { value, minimum, .. } = self;
        let verdict = if *value < f64::from(*minimum) {
            "below"
        } else {
            "meeting"
        };
        let describe = |part: &Part| match part.missed_floor() {
            Some(floor) => format!("; {} {}, below its floor of {floor}", part.name, part.value),
            None => format!("; {} {}", part.name, part.value),
        };
        let parts: String = self.components.iter().map(describe).collect();
        format!("Score: {value} of {FULL}, {verdict} the minimum of {minimum}{parts}")
    }
}

fn mean(parts: &[Part]) -> f64 {
    let weights: f64 = parts.iter().map(|it| it.weight).sum();
    let sum: f64 = parts.iter().map(|it| it.weight * f64::from(it.value)).sum();
    match parts {
        [] => f64::from(FULL),
        // Weights such as 0.1 are not exact, and must not cost a tenth.
        _ => (sum / weights * 10.0 + 1e-6).floor() / 10.0,
    }
}

/// A numbered rule may set its own deduction, and cap its total.
fn deductions(items: &[Item<'_>]) -> u32 {
    let mut by_rule: BTreeMap<Option<&Record>, u32> = BTreeMap::new();
    for Item {
        finding, sources, ..
    } in items
    {
        let records = sources.iter().filter_map(|it| it.record.as_deref());
        let priced = records.filter(|it| it.deduction.or(it.max_deduction).is_some());
        let record = priced.max_by_key(|it| it.deduction);
        let points = record
            .and_then(|it| it.deduction)
            .unwrap_or(match finding.severity {
                Severity::Blocking => 10,
                Severity::Recommendation => 3,
                Severity::Nit => 1,
            });
        let total = by_rule.entry(record).or_default();
        let most = record.and_then(|it| it.max_deduction).unwrap_or(FULL);
        *total = total.saturating_add(points).min(most.min(FULL));
    }
    by_rule.values().sum()
}
