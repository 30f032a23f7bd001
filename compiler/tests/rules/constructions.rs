//! The grammar, construction by construction, from the files in `cases/`.

use holdto_engine::checkset::Severity;
use serde::Deserialize;

use crate::harness::{Example, checks, flags, kind_of, reading, toml_files};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    /// Texts that must give no check.
    #[serde(default)]
    declines: Vec<String>,
    #[serde(default)]
    case: Vec<Case>,
}

/// Wordings of one rule. Each must flag every bad example and no good one.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    rules: Vec<String>,
    #[serde(default)]
    language: String,
    severity: Option<Severity>,
    bad: Vec<Example>,
    good: Vec<Example>,
}

impl Case {
    fn faults(&self, rule: &str) -> Vec<String> {
        let checks = checks(rule);
        let Some(first) = checks.first() else {
            return vec![reading(rule)];
        };
        let flagged =
            |example: &&Example| flags(&checks, &example.probe(kind_of(first), &self.language));
        let mut faults: Vec<_> = self
            .bad
            .iter()
            .filter(|example| !flagged(example))
            .map(|example| format!("misses {example:?}: {}", reading(rule)))
            .collect();
        faults.extend(
            self.good
                .iter()
                .filter(flagged)
                .map(|example| format!("flags {example:?}: {}", reading(rule))),
        );
        let severity = checks.iter().map(|check| check.severity).min();
        faults.extend(
            self.severity
                .filter(|wanted| Some(*wanted) != severity)
                .map(|_| format!("is {severity:?}")),
        );
        faults
    }
}

#[test]
fn every_wording_means_what_it_says() {
    let mut faults = Vec::new();
    for (name, file) in toml_files::<File>("compiler/tests/rules/cases") {
        let compiled = file.declines.iter().filter(|text| !checks(text).is_empty());
        faults.extend(compiled.map(|text| format!("{name}: {text:?} {}", reading(text))));
        for case in &file.case {
            for rule in &case.rules {
                faults.extend(
                    case.faults(rule)
                        .into_iter()
                        .take(1)
                        .map(|fault| format!("{name}: {rule:?} {fault}")),
                );
            }
        }
    }
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults.join("\n")
    );
}
