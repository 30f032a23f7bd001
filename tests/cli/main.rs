//! holdto as a user meets it: the real binary, on real git repositories.

mod changes;
mod check;
mod ci;
mod ci_formats;
mod config;
mod confinement;
mod data;
mod explain;
mod formats;
mod gate;
mod handwritten;
mod history;
mod hooks;
mod imports;
mod limits;
mod lint;
mod owners;
mod project;
mod records;
mod refresh;
mod score;
mod setup;
mod sources;
mod text_subjects;
mod verify;
mod weakening;
