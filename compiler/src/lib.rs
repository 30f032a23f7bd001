//! Compiles the text of instruction files into a checkset, and accounts for every statement.
//!
//! The compiler touches neither disk, git nor the clock. This crate is internal to holdto and has
//! no stable API.

mod account;
mod blocks;
mod compile;
mod config;
mod conflict;
mod context;
mod diagnostic;
mod document;
mod frames;
pub mod lint;
mod lower;
mod merge;
pub mod owners;
mod phrase;
mod read;
mod records;
mod resolve;
mod rulesets;
mod shape;
pub mod sources;
mod tokens;

pub use account::{NearMiss, Rewrite, Statement, Verdict};
pub use compile::{Compilation, compile, compile_sentence};
pub use config::CONFIG_PATH;
pub use config::feedback::{Domain, Feedback};
pub use config::keys as config_keys;
pub use config::score::Component;
pub use conflict::record_conflicts;
pub use diagnostic::{Diagnostic, Level, nearest};
pub use document::Document;
pub use records::{Governance, RecordAccount, Standing};
