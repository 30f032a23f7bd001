//! Compiles the text of instruction files into a checkset, and accounts for every statement.
//!
//! The compiler touches neither disk, git nor the clock. This crate is internal to holdto and has
//! no stable API.

mod account;
mod document;

pub use account::{NearMiss, Rewrite, Statement, Verdict};
pub use document::Document;
