//! Runs checks in order, and their steps in sequence.

mod answer;
mod judge;

use std::thread;
use std::time::{Duration, Instant};

pub use answer::{Answer, Captured, MOST_BYTES, Trouble};

use crate::environment::Environment;
use crate::model::{Action, Check, Demand, Step};
use crate::options::{Options, Settings};
use crate::read::{self, ContractFile, Problem};
use crate::result::{CheckResult, Failure, Observed, State, StepResult};
use judge::Judge;

/// The pause grows by this much with each attempt.
const PAUSE: Duration = Duration::from_millis(500);

/// Contracts that were found valid.
pub struct Plan {
    settings: Settings,
    environment: Environment,
    checks: Vec<Check>,
}

impl Plan {
    /// Runs nothing. There is a plan only if no problem is an error.
    pub fn new(files: &[ContractFile], options: Options) -> (Option<Self>, Vec<Problem>) {
        let environment = Environment::new();
        let settings = match Settings::new(options, &environment) {
            Ok(settings) => settings,
            Err(message) => return (None, vec![Problem::in_options(message)]),
        };
        let (checks, problems) = read::read(files, &settings, &environment);
        let is_valid = !problems.iter().any(|it| it.is_error);
        (
            is_valid.then_some(Self {
                settings,
                environment,
                checks,
            }),
            problems,
        )
    }

    /// Each check runs when its result is asked for.
    pub fn run(&self) -> impl Iterator<Item = CheckResult> {
        let mut is_stopped = false;
        self.checks.iter().map(move |check| {
            let result = self.check(check, is_stopped);
            is_stopped |= self.settings.options.fail_fast && result.status == State::Failed;
            result
        })
    }

    fn check(&self, check: &Check, is_stopped: bool) -> CheckResult {
        let Options {
            dry_run, fail_fast, ..
        } = self.settings.options;
        let start = Instant::now();
        let failures = Vec::from_iter(self.work_item_failure(check).filter(|_| !is_stopped));
        let mut status = match () {
            () if is_stopped => State::Skipped,
            () if !failures.is_empty() => State::Failed,
            () if dry_run => State::Planned,
            () => State::Passed,
        };
        let mut goes_on = status == State::Passed;
        let mut steps = Vec::new();
        for step in &check.steps {
            let idle = if dry_run {
                State::Planned
            } else {
                State::Skipped
            };
            let result = if goes_on {
                self.step(step)
            } else {
                unrun(step, idle)
            };
            if result.status == State::Failed {
                status = State::Failed;
                // Later steps may clean up after earlier ones.
                goes_on = !fail_fast;
            }
            steps.push(result);
        }
        CheckResult {
            about: check.about.clone(),
            status,
            duration_ms: start.elapsed().as_millis(),
            failures,
            steps,
        }
    }

    fn work_item_failure(&self, check: &Check) -> Option<Failure> {
        let (line, expected, actual) = match (&check.work_item, &self.settings.work_item_pattern) {
            (None, _) if self.settings.options.require_work_item => (
                check.about.line,
                "a work item".to_owned(),
                "none".to_owned(),
            ),
            (Some((key, line)), Some(pattern))
                if pattern.is_in(key, self.settings.timeout) != Some(true) =>
            {
                (
                    *line,
                    format!("a match for /{}/", pattern.source),
                    self.environment.quoted(key),
                )
            }
            _ => return None,
        };
        Some(Failure {
            what: "work_item".to_owned(),
            line,
            expected,
            actual,
        })
    }

    /// A wrong answer is never asked for again: only no answer is.
    fn step(&self, step: &Step) -> StepResult {
        let mut attempts = 0_u32;
        let (outcome, duration) = loop {
            attempts = attempts.saturating_add(1);
            let start = Instant::now();
            let outcome = self.attempt(step, start + step.timeout);
            let may_pass_later = match &outcome {
                Err(Trouble::Unreachable(_)) => true,
                Err(Trouble::TimedOut(_)) => !matches!(step.action, Action::Sql(_)),
                _ => false,
            };
            if !may_pass_later || attempts > step.retries {
                break (outcome, start.elapsed());
            }
            thread::sleep(PAUSE * attempts);
        };
        let judge = Judge {
            step,
            environment: &self.environment,
            duration,
        };
        let (failures, observed) = judge.verdict(&outcome);
        StepResult {
            status: if failures.is_empty() {
                State::Passed
            } else {
                State::Failed
            },
            attempts,
            duration_ms: duration.as_millis(),
            failures,
            observed,
            ..unrun(step, State::Skipped)
        }
    }

    fn attempt(&self, step: &Step, deadline: Instant) -> Result<Answer, Trouble> {
        match &step.action {
            Action::Exec(script) => script.run(&self.settings.options.folder, deadline),
            Action::Sql(query) => query.run(deadline),
            Action::Http(request) => {
                let status = step.expectations.iter().find_map(|it| match it.demand {
                    Demand::Status(status) => Some(status),
                    _ => None,
                });
                request.send(&self.settings, &self.environment, status, deadline)
            }
        }
    }
}

fn unrun(step: &Step, status: State) -> StepResult {
    StepResult {
        kind: step.kind,
        title: step.title.clone(),
        line: step.line,
        status,
        attempts: 0,
        duration_ms: 0,
        failures: Vec::new(),
        observed: Observed::default(),
    }
}
