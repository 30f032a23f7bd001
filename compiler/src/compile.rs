//! From instruction files and config to a checkset.

use holdto_engine::checkset::{Checkset, FORMAT_VERSION, RuleError};

use crate::config::blocks;
use crate::sources::{Inputs, Instructions};
use crate::{
    Diagnostic, Document, Level, RecordAccount, Statement, Verdict, conflict, merge, read, records,
};

/// Of the instruction files, before equal ones merge.
const MOST_CHECKS: usize = 50_000;

/// A checkset, and the account of how it came about.
#[derive(Clone, Debug, Default)]
pub struct Compilation {
    pub checkset: Checkset,
    pub statements: Vec<Statement>,
    pub diagnostics: Vec<Diagnostic>,
    /// Every record, in force or not.
    pub records: Vec<RecordAccount>,
    pub(crate) overruled: Vec<conflict::Overruled>,
}

/// Compiles the rules that a team shares. The same inputs always give the same checkset.
pub fn compile(inputs: &Inputs) -> Compilation {
    let mut compilation = Compilation::read(inputs, false);
    let checks = compilation
        .statements
        .iter_mut()
        .flat_map(records::checks_of);
    checks.for_each(|check| inputs.config.records.relocate(check));
    compilation.add_records(inputs);
    for written in &inputs.config.checks {
        match written.accept(&written.place) {
            Ok(check) => compilation
                .statements
                .push(blocks::statement_of(check, written.place.clone())),
            Err(fault) => compilation.diagnostics.push(fault),
        }
    }
    compilation
        .diagnostics
        .extend(inputs.warnings.iter().cloned());
    compilation.collect_checks(inputs);
    compilation
        .diagnostics
        .extend(inputs.config.unused_grades(&compilation.checkset.checks));
    compilation.grade(inputs);
    compilation.checkset = Checkset {
        version: FORMAT_VERSION,
        digest: inputs.digest(),
        inputs: inputs.hashes.clone(),
        records: (inputs.waiting_records.is_empty())
            .then(|| inputs.record_folders.iter().cloned().collect()),
        exclude: inputs.config.exclude.clone(),
        ..compilation.checkset
    };
    compilation
}

/// Compiles one sentence as if it were all of an instruction file at the root.
pub fn compile_sentence(sentence: &str) -> Compilation {
    let document = Document {
        path: "(sentence)".to_owned(),
        text: format!("{sentence}\n"),
        ..Document::default()
    };
    let mut compilation = Compilation {
        statements: read::statements(&document),
        ..Compilation::default()
    };
    compilation.collect_checks(&Inputs::default());
    compilation
}

impl Compilation {
    /// A stored checkset, which comes with no account.
    pub fn of_stored(checkset: Checkset) -> Self {
        Self {
            checkset,
            ..Self::default()
        }
    }

    /// Adds the rules of personal files, and drops those of files that local settings exclude.
    /// The result is for running, never for storing.
    pub fn personalised(mut self, inputs: &Inputs) -> Self {
        let mut personal = Self::read(inputs, true);
        personal.collect_checks(inputs);
        personal.grade(inputs);
        self.checkset.checks.extend(personal.checkset.checks);
        self.checkset.errors.extend(personal.checkset.errors);
        self.statements.extend(personal.statements);
        self.diagnostics.extend(personal.diagnostics);
        self.checkset.checks.retain(|check| {
            check.sources.is_empty()
                || check
                    .sources
                    .iter()
                    .any(|it| !inputs.muted.contains(&it.file))
        });
        self
    }

    fn read(inputs: &Inputs, personal: bool) -> Self {
        let (mut compilation, mut checks) = (Self::default(), 0);
        for instructions in inputs
            .instructions
            .iter()
            .filter(|it| it.personal == personal)
        {
            match &instructions.fault {
                Some(fault) => compilation.diagnostics.push(fault.clone()),
                None => compilation.add(instructions, &mut checks),
            }
        }
        compilation
    }

    /// `checks` counts those of all files so far.
    fn add(&mut self, instructions: &Instructions, checks: &mut usize) {
        let document = &instructions.document;
        let mut statements = Vec::new();
        if *checks <= MOST_CHECKS {
            statements = records::statements(document);
            (self.diagnostics).extend(blocks::apply(document, &mut statements));
            *checks += statements.iter_mut().flat_map(records::checks_of).count();
        }
        if *checks > MOST_CHECKS {
            let message = format!(
                "its rules are not checked: with them there are more than {MOST_CHECKS} checks. \
                 State shared rules once, in a folder above"
            );
            let fault = Diagnostic::error("too-many-checks", &document.path, None, message);
            return self.diagnostics.push(fault);
        }
        for check in statements.iter_mut().flat_map(records::checks_of) {
            check.scope.except.extend_from_slice(&instructions.except);
        }
        self.statements.extend(statements);
    }

    fn collect_checks(&mut self, inputs: &Inputs) {
        let found = self
            .statements
            .iter()
            .flat_map(|statement| match &statement.verdict {
                Verdict::Compiled { checks, .. } => checks.as_slice(),
                _ => &[],
            });
        let mut found = found.cloned().collect();
        self.overruled = conflict::overrule(&mut found, inputs, self);
        self.checkset.checks = merge::checks(found);
        let errors = self
            .diagnostics
            .iter()
            .filter(|it| it.level == Level::Error);
        let stored = errors.map(|it| RuleError {
            file: it.file.clone(),
            line: it.line,
            message: it.message.clone(),
        });
        self.checkset.errors = stored.collect();
    }

    fn grade(&mut self, inputs: &Inputs) {
        self.checkset
            .checks
            .iter_mut()
            .for_each(records::adopt_message);
        self.checkset
            .checks
            .retain_mut(|check| inputs.config.grade(check));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_past_the_most_checks_are_errors_and_earlier_ones_hold() {
        // So many real checks would take an unoptimised build half a minute.
        let (mut compilation, mut checks) = (Compilation::default(), MOST_CHECKS - 1);
        for (path, name) in [("a.md", "first"), ("b.md", "second"), ("c.md", "third")] {
            let instructions = Instructions {
                document: Document {
                    path: path.to_owned(),
                    text: format!("Never call `{name}()`.\n"),
                    ..Document::default()
                },
                except: Vec::new(),
                personal: false,
                fault: None,
            };
            compilation.add(&instructions, &mut checks);
        }
        compilation.collect_checks(&Inputs::default());
        let Checkset { checks, errors, .. } = compilation.checkset;
        let ids: Vec<_> = checks.iter().map(|it| it.id.as_str()).collect();
        let refused: Vec<_> = errors.iter().map(|it| it.file.as_str()).collect();
        assert_eq!((ids, refused), (vec!["no-first"], vec!["b.md", "c.md"]));
    }
}
