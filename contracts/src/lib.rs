//! Reads Stoney v1 contracts, and runs their steps.
//!
//! Only `holdto verify` may use this crate: it runs what a repository says. It prints nothing, and
//! every text that it gives back is masked. It is internal to holdto and has no stable API.

mod environment;
mod exec;
mod http;
mod mask;
mod model;
mod options;
mod pattern;
mod read;
mod result;
mod run;
mod sql;
mod subset;
mod tls;
mod yaml;

pub use options::Options;
pub use read::{ContractFile, Problem};
pub use result::{About, CheckResult, Failure, Observed, State, StepResult};
pub use run::Plan;
