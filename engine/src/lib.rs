//! Runs a checkset over files, shell commands and commit messages.
//!
//! The engine owns the checkset format. It knows no English, prints nothing and runs no program.
//! This crate is internal to holdto and has no stable API.

pub mod checkset;
mod decode;
mod engine;
pub mod language;
mod outcome;
mod path;
mod subject;

pub use decode::decode;
pub use engine::{Engine, InvalidCheck, try_on, validate};
pub use outcome::{Excerpt, Finding, Notice, Outcome, Skipped};
pub use path::{InvalidGlob, PathSet};
pub use subject::{Change, Moment, Options, Repository, Subject};
pub mod tree;
