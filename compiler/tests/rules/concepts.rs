//! Runs the sentences and examples of every concept. `ONLY=text` picks by file name or id.

use holdto_engine::checkset::Check;
use serde::Deserialize;

use crate::harness::{Example, checks, flags, reading, toml_files};

#[derive(Deserialize)]
struct File {
    concept: Vec<Concept>,
}

#[derive(Deserialize)]
struct Concept {
    id: String,
    reads: Vec<String>,
    #[serde(default)]
    ignores: Vec<String>,
    check: Vec<Examples>,
}

#[derive(Deserialize)]
struct Examples {
    rule: Option<String>,
    #[serde(default)]
    kind: String,
    #[serde(default)]
    languages: Vec<String>,
    bad: Vec<Example>,
    good: Vec<Example>,
}

impl Concept {
    /// Its checks among those of `text`. An id with slots is matched by what stands around them.
    fn checks(&self, text: &str) -> Vec<Check> {
        let start = self.id.split('<').next().unwrap();
        let end = self.id.rsplit('>').next().unwrap();
        let is_own = |id: &str| {
            if self.id.contains('<') {
                id.starts_with(start) && id.ends_with(end)
            } else {
                id == self.id
            }
        };
        checks(text)
            .into_iter()
            .filter(|check| is_own(&check.id))
            .collect()
    }

    fn faults(&self) -> Vec<String> {
        let unread = self
            .reads
            .iter()
            .filter(|text| self.checks(text).is_empty())
            .map(|text| format!("does not read {text:?}: {}", reading(text)));
        let misread = self
            .ignores
            .iter()
            .filter(|text| !self.checks(text).is_empty())
            .map(|text| format!("reads {text:?}"));
        let mut faults: Vec<_> = unread.chain(misread).collect();
        for examples in &self.check {
            let checks = self.checks(examples.rule.as_ref().unwrap_or(&self.reads[0]));
            if examples.bad.is_empty() || examples.good.is_empty() {
                faults.push("has a check without both bad and good examples".to_owned());
            }
            let flagged = |example: &&Example| {
                flags(
                    &checks,
                    &example.probe(
                        &examples.kind,
                        examples.languages.first().map_or("", String::as_str),
                    ),
                )
            };
            faults.extend(
                examples
                    .bad
                    .iter()
                    .filter(|example| !flagged(example))
                    .map(|example| format!("misses {example:?}")),
            );
            faults.extend(
                examples
                    .good
                    .iter()
                    .filter(flagged)
                    .map(|example| format!("flags {example:?}")),
            );
        }
        faults
    }
}

#[test]
fn every_concept_reads_its_sentences_and_judges_its_examples() {
    let only = std::env::var("ONLY").unwrap_or_default();
    let mut faults = Vec::new();
    for (name, file) in toml_files::<File>("rulesets/concepts") {
        for concept in file
            .concept
            .iter()
            .filter(|concept| name.contains(&only) || concept.id.contains(&only))
        {
            faults.extend(
                concept
                    .faults()
                    .into_iter()
                    .map(|fault| format!("{name}: {} {fault}", concept.id)),
            );
        }
    }
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults.join("\n")
    );
}
