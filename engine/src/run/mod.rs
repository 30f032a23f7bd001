//! A run over files: scope → read once → prefilter → match → compare with the old content → report.

mod changes;
mod data;
mod exceptions;
mod judge;
mod mend;
mod novelty;
mod plan;
mod prefilter;
mod report;
mod subject;
pub(crate) mod suppress;

use rayon::prelude::*;

use crate::checkset::Checkset;
use crate::imports::Resolver;
use crate::matching::Context;
use crate::path::FileIndex;
use crate::regexes::Regexes;
use crate::{Options, Outcome, Repository, Subject, tree};
use changes::Changes;
pub(crate) use plan::Planner;
pub(crate) use report::{Flagged, findings};

/// With fewer files, starting threads costs more than it saves.
const FILES_WORTH_THREADS: usize = 6;

pub(crate) struct Run<'r> {
    checkset: &'r Checkset,
    planner: &'r Planner<'r>,
    repository: &'r dyn Repository,
    options: &'r Options,
    context: Context<'r>,
    index: FileIndex<'r>,
    changes: Changes<'r>,
}

impl<'r> Run<'r> {
    pub fn new(
        planner: &'r Planner<'r>,
        regexes: &'r Regexes,
        subjects: &'r [Subject],
        repository: &'r dyn Repository,
        options: &'r Options,
    ) -> Self {
        Self {
            checkset: planner.checkset,
            planner,
            repository,
            options,
            context: Context {
                regexes,
                resolver: Resolver::new(repository),
                exhaustive: options.exhaustive,
            },
            index: FileIndex::new(repository),
            changes: Changes::new(subjects, planner.checkset.checks.len()),
        }
    }

    pub fn outcome(&self) -> Outcome {
        let mut outcome = self.judge_subjects();
        outcome.skipped.extend(self.planner.invalid_checks());
        self.judge_lost_companions(&mut outcome);
        self.judge_repository(&mut outcome);
        self.judge_data(&mut outcome);
        self.apply_exceptions(&mut outcome);
        outcome
    }

    fn judge_subjects(&self) -> Outcome {
        let subjects = self.changes.subjects;
        let empty = || Outcome::empty(self.checkset);
        let add = |mut outcome: Outcome, subject: &Subject| {
            self.judge_subject(subject, &mut outcome);
            outcome
        };
        let threads = || {
            rayon::ThreadPoolBuilder::new()
                .stack_size(2 * tree::STACK_BYTES)
                .build()
                .ok()
        };
        match (subjects.len() >= FILES_WORTH_THREADS)
            .then(threads)
            .flatten()
        {
            Some(pool) => pool.install(|| {
                subjects
                    .par_iter()
                    .with_max_len(8)
                    .fold(empty, add)
                    .reduce(empty, Outcome::merged)
            }),
            None => subjects.iter().fold(empty(), add),
        }
    }
}
