//! Each entry of `rulesets/fixes.toml` does what its examples say.

use holdto_engine::checkset::Check;
use holdto_engine::{try_on, validate};
use serde::Deserialize;

use crate::harness::checks;

#[derive(Deserialize)]
struct Fixes {
    fix: Vec<Entry>,
}

#[derive(Deserialize)]
struct Entry {
    check: String,
    rule: String,
    file: String,
    turns: Vec<(String, String)>,
    #[serde(default)]
    leaves: Vec<String>,
}

/// The text with the fix of its first finding made, if it has a finding.
fn mended(checks: &[Check], path: &str, text: &str) -> Option<String> {
    let mut findings = checks.iter().flat_map(|it| try_on(it, path, text).findings);
    let mut text = text.to_owned();
    if let Some(edit) = findings.next()?.fix {
        text.replace_range(edit.start..edit.start + edit.old_code.len(), &edit.new_code);
    }
    Some(text)
}

#[test]
fn fixes_mend_their_examples_and_leave_the_doubtful_ones() {
    let fixes: Fixes = toml::from_str(include_str!("../../../rulesets/fixes.toml")).unwrap();
    let mut faults = Vec::new();
    for entry in fixes.fix {
        let mut checks = checks(&entry.rule);
        checks.retain(|check| check.id == entry.check);
        checks.iter().for_each(|check| validate(check).unwrap());
        let turned = entry
            .turns
            .iter()
            .flat_map(|(old, new)| [(old, Some(new)), (new, None)]);
        let left = entry.leaves.iter().map(|text| (text, Some(text)));
        for (text, expected) in turned.chain(left) {
            let result = mended(&checks, &entry.file, text);
            if result.as_ref() != expected {
                faults.push(format!("{}: {text:?} gives {result:?}", entry.check));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
