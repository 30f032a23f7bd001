//! The engine, through its public interface.

mod changes;
mod commands;
mod differential;
mod files;
mod imports;
mod lexing;
mod matchers;
mod paths;
mod properties;
mod shortcuts;
mod support;
