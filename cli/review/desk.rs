//! What can be done with a finding, from the keyboard and from flags alike.

use anyhow::{Context, Result, bail, ensure};
use holdto_engine::checkset::Severity;
use holdto_engine::{Edit, Finding};

use super::case::Case;
use crate::history::{Decision, Entry, Event, History};
use crate::mend::{Plan, Rewrite, Source, suppress};
use crate::scan::Scanner;
use crate::terminal;

pub struct Desk<'a> {
    pub scanner: Scanner<'a>,
    pub history: &'a History,
    pub cases: Vec<Case>,
}

/// Any of these may come alone.
#[derive(Clone, Default)]
pub struct Ruling {
    pub decision: Option<Decision>,
    pub severity: Option<Severity>,
    /// For a suppression, its reason.
    pub note: Option<String>,
}

impl Desk<'_> {
    /// One finding that cannot take the ruling stops no other. The result says why, for each such.
    pub fn rule_on_all(&mut self, ruling: &Ruling) -> Result<Vec<String>> {
        self.history.ensure_usable()?;
        if ruling.decision == Some(Decision::Suppress) {
            suppress::ensure_fit(ruling.note.as_deref().unwrap_or_default())?;
        }
        let errors = (0..self.cases.len()).filter_map(|at| self.rule(at, ruling.clone()).err());
        Ok(errors.map(|error| format!("{error:#}")).collect())
    }

    pub fn rule(&mut self, at: usize, ruling: Ruling) -> Result<()> {
        self.history.ensure_usable()?;
        if ruling.decision == Some(Decision::Suppress) {
            self.suppress(at, ruling.note.as_deref().unwrap_or_default())?;
        }
        let case = &mut self.cases[at];
        self.history.insist(vec![Entry {
            decision: ruling.decision,
            new_severity: ruling.severity,
            note: ruling.note.clone(),
            ..case.entry(Event::Decided)
        }])?;
        case.decision = ruling.decision.or(case.decision);
        case.severity = ruling.severity.unwrap_or(case.severity);
        case.notes.extend(ruling.note);
        Ok(())
    }

    /// A model reads no such comment, so for its finding the record is all there is.
    fn suppress(&mut self, at: usize, reason: &str) -> Result<()> {
        suppress::ensure_fit(reason)?;
        let case = &self.cases[at];
        if case.opinion.is_some() {
            return Ok(());
        }
        let path = case.file.as_deref().filter(|_| !case.is_transient);
        let path = path.context(
            "no comment suppresses a finding about a change or a message; skip it instead",
        )?;
        let write = || -> Result<_> {
            let source = Source::read(&self.scanner, path)?;
            let Some(finding) = self.locate(case, &source) else {
                // One comment serves all the findings of its check on a line.
                let shown = self.scanner.scan(path, source.text.as_bytes()).findings;
                let hidden = self
                    .scanner
                    .suppressed(path, source.text.as_bytes(), &shown);
                let own = hidden.iter().filter(|it| self.scanner.id(it) == case.check);
                case.among(own)
                    .context("it is no longer in the work tree")?;
                return Ok(None);
            };
            let (rewrite, line) = suppress::comment(&self.scanner, &source, &finding, reason)?;
            rewrite.write()?;
            Ok(Some((rewrite, line)))
        };
        let written =
            write().with_context(|| format!("cannot suppress `{}` in {path}", case.check))?;
        if let Some((rewrite, line)) = written {
            for id in suppress::newly_broken(&self.scanner, &rewrite) {
                terminal::warning(&format!(
                    "{}:{line}: the new comment breaks `{id}`; reword or move it",
                    rewrite.path
                ));
            }
            self.follow(&rewrite, line);
        }
        Ok(())
    }

    fn locate(&self, case: &Case, source: &Source) -> Option<Finding> {
        let findings = self
            .scanner
            .scan(&source.path, source.text.as_bytes())
            .findings;
        let own = findings
            .iter()
            .filter(|it| self.scanner.id(it) == case.check);
        case.among(own).cloned()
    }

    /// What one finding's fix would make of its file.
    pub fn fix_of(&self, at: usize) -> Result<Rewrite> {
        let case = &self.cases[at];
        let (Some(path), Some(fix)) = (&case.file, &case.suggested_fix) else {
            bail!("it has no suggested fix");
        };
        let source = Source::read(&self.scanner, path)?;
        if case.opinion.is_some() {
            let lines = source
                .text
                .split_inclusive('\n')
                .take(case.line as usize - 1);
            let from: usize = lines.map(str::len).sum();
            let rest = &source.text[from..];
            let on_line = |at: &usize| !rest[..*at].contains('\n');
            let start = rest.find(&fix.old_code).filter(on_line);
            let start = from + start.context("the old code is no longer there")?;
            return source.edited(
                [&Edit {
                    start,
                    ..fix.clone()
                }]
                .into_iter(),
            );
        }
        let finding = self
            .locate(case, &source)
            .context("the old code is no longer there")?;
        let mut plan = Plan::of(
            &self.scanner,
            [(path.as_str(), finding.fingerprint.as_str())].into_iter(),
        );
        let refused = plan
            .refused
            .iter()
            .map(|it| it.reason.trim_start_matches("not fixed: "));
        ensure!(!plan.rewrites.is_empty(), "{}", refused.collect::<String>());
        Ok(plan.rewrites.remove(0))
    }

    /// To take a fix is to approve its finding.
    pub fn fix(&mut self, at: usize, rewrite: &Rewrite) -> Result<()> {
        rewrite.write()?;
        let case = &mut self.cases[at];
        case.decision = Some(Decision::Approve);
        let approval = Entry {
            decision: case.decision,
            ..case.entry(Event::Decided)
        };
        let fixed = Entry::new(Event::Fixed, &case.fingerprint, case.file.as_deref());
        self.history.record(vec![approval, fixed]);
        let line = case.line;
        self.follow(rewrite, line + 1);
        Ok(())
    }

    /// Moves the findings from a line on, as the rewrite moved their code.
    fn follow(&mut self, rewrite: &Rewrite, from: u32) {
        let lines = |text: &str| i32::try_from(text.matches('\n').count()).unwrap_or(0);
        let growth = lines(&rewrite.new) - lines(&rewrite.old);
        for case in &mut self.cases {
            let is_placed = case.excerpt.is_some() || case.opinion.is_some();
            if is_placed && case.file.as_ref() == Some(&rewrite.path) && case.line >= from {
                case.line = case.line.saturating_add_signed(growth).max(1);
            }
        }
    }
}
