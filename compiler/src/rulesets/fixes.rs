//! `fixes.toml`: the concepts whose findings can be mended mechanically.

use holdto_engine::checkset::Fix;
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Fixes {
    fix: Vec<Entry>,
}

#[derive(Deserialize)]
struct Entry {
    check: String,
    edit: Vec<Fix>,
}

impl Fixes {
    pub fn of(&self, id: &str) -> Vec<Fix> {
        let entries = self.fix.iter().filter(|entry| entry.check == id);
        entries.flat_map(|entry| entry.edit.clone()).collect()
    }
}
