//! Runs a checkset over files, shell commands and commit messages.
//!
//! The engine owns the checkset format. It knows no English, prints nothing and runs no program.
//! This crate is internal to holdto and has no stable API.

mod case;
pub mod checkset;
mod command;
pub mod data;
mod decode;
mod engine;
mod example;
mod excerpt;
mod file;
mod hash;
mod imports;
pub mod language;
mod lexer;
mod matching;
mod outcome;
mod path;
mod regexes;
mod rules;
mod run;
mod span;
mod subject;
pub mod tree;
mod validate;
mod wildcard;

pub use command::{FileUse, NOT_SHELL, ShellLine, Usage, file_uses};
pub use decode::decode;
pub use engine::Engine;
pub use example::{Setting, try_among, try_in, try_on};
pub use hash::short_hash;
pub use outcome::{Edit, Excerpt, Finding, Notice, Outcome, Skipped};
pub use path::{InvalidGlob, PathSet};
pub use run::suppress::suppressed_lines;
pub use subject::{Change, Moment, Options, Repository, Subject};
pub use validate::{InvalidCheck, validate, validate_quickly};
