//! Secrets in instruction files, found as "Never hardcode secrets" would find them in code.

use holdto_engine::checkset::{Check, Matcher, Rule};
use holdto_engine::{PathSet, try_on};

use super::data::data;
use super::{Fault, Rating, Texts};
use crate::compile_sentence;

pub(super) const ID: &str = "secret";
const RULE: &str = "Never hardcode secrets.";
pub(crate) const HIDDEN: &str = "(not shown, since it holds a secret)";

/// Each as a fault, with its last line. What is found is masked already.
pub(crate) struct Secrets(Vec<(Fault, u32)>);

/// The checks that go by a name, and not by a key's own shape, spare documents for their samples.
fn for_documents(mut check: Check) -> Check {
    let spared = PathSet::new(&std::mem::take(&mut check.scope).except);
    if let Rule::Grep(code) = &mut check.rule
        && spared.is_ok_and(|it| it.matches("a.md"))
    {
        code.select.not.push(Matcher {
            matches: Some(data().sample_secrets.clone()),
            ..Matcher::default()
        });
    }
    check
}

impl Secrets {
    pub fn find(texts: &Texts<'_>) -> Self {
        let checks = compile_sentence(RULE).checkset.checks.into_iter();
        let checks: Vec<_> = checks.map(for_documents).collect();
        let mut all = Vec::new();
        for (path, text) in texts {
            let findings = checks
                .iter()
                .flat_map(|it| try_on(it, "text", text).findings);
            let mut findings: Vec<_> = findings.collect();
            findings.sort_by_key(|it| it.line);
            findings.dedup_by_key(|it| it.line);
            all.extend(findings.into_iter().map(|it| {
                let detail = format!("a key or a password at column {}", it.column);
                (Fault::new(ID, path, it.line, "", detail), it.end_line)
            }));
        }
        Self(all)
    }

    pub(super) fn faults(&self) -> impl Iterator<Item = Fault> {
        self.0.iter().map(|(fault, _)| fault.clone())
    }

    pub fn are_on(&self, file: &str, line: u32, end_line: u32) -> bool {
        let mut all = self.0.iter();
        all.any(|(it, end)| it.file == file && it.line <= end_line && line <= *end)
    }

    /// Other faults must not repeat a secret in what they quote.
    pub(super) fn hide_in_fault(&self, fault: &mut Fault) {
        for source in &mut fault.sources {
            if self.are_on(&source.file, source.line, source.end_line) {
                HIDDEN.clone_into(&mut source.text);
            }
        }
        if self.are_on(&fault.file, fault.line, fault.end_line.max(fault.line)) {
            fault.found.clear();
            HIDDEN.clone_into(&mut fault.detail);
            fault.action = None;
        }
    }

    pub fn hide_in_rating(&self, rating: &mut Rating) {
        if self.are_on(&rating.file, rating.line, rating.end_line) {
            HIDDEN.clone_into(&mut rating.text);
            rating.problems.clear();
            rating.rewrite = None;
        }
    }
}
