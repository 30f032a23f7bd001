//! holdto as a user meets it: the real binary, on real git repositories.

mod changes;
mod check;
mod config;
mod explain;
mod formats;
mod handwritten;
mod imports;
mod project;
mod refresh;
mod sources;
mod text_subjects;
