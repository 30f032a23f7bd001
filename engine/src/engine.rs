//! The entry points.

use crate::checkset::{Check, Checkset};
use crate::{Options, Outcome, Repository, Skipped, Subject};

/// A checkset, ready to run.
pub struct Engine<'c> {
    checkset: &'c Checkset,
}

/// Why a check cannot run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidCheck(String);

impl<'c> Engine<'c> {
    pub fn new(checkset: &'c Checkset) -> Self {
        Self { checkset }
    }

    pub fn check_files(&self, _: &[Subject], _: &dyn Repository, _: &Options) -> Outcome {
        self.unbuilt()
    }

    pub fn check_command(&self, _: &str) -> Outcome {
        self.unbuilt()
    }

    pub fn check_commit(&self, _: &str) -> Outcome {
        self.unbuilt()
    }

    pub fn applies_to(&self, _: &str) -> Vec<usize> {
        Vec::new()
    }

    fn unbuilt(&self) -> Outcome {
        let reason = "the engine does not run checks yet".to_owned();
        Outcome {
            skipped: vec![Skipped { file: None, reason }],
            in_scope: vec![0; self.checkset.checks.len()],
            ..Outcome::default()
        }
    }
}

pub fn validate(_: &Check) -> Result<(), InvalidCheck> {
    Ok(())
}

pub fn try_on(_: &Check, _path: &str, _text: &str) -> Outcome {
    Engine::new(&Checkset::default()).unbuilt()
}
