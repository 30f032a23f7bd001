//! Sentences go in; their checks run on examples through the real engine.

mod concepts;
mod constructions;
mod fixes;
mod harness;
mod manual;
mod properties;
mod wording;
