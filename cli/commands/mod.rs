//! One module for each command.

pub mod check;
pub mod completions;
pub mod explain;
pub mod gate;
pub mod lint;
pub mod refresh;
pub mod verify;
