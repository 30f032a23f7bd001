//! The part of the Markdown summary that says what a change touches, and who must look.

use std::collections::{BTreeMap, BTreeSet};

use holdto_compiler::owners::Risk;

use super::markdown::{code, prose, section};
use crate::terminal::count;

const BYTES_FOR_DOMAINS: usize = 1_500;
const BYTES_FOR_NAMES: usize = 600;

pub struct Stakes<'a> {
    /// That of the `riskiest` file.
    pub risk: Risk<'a>,
    pub riskiest: &'a str,
    /// By the name of their domain.
    pub areas: BTreeMap<&'a str, Area<'a>>,
    pub reviewers: BTreeSet<&'a str>,
}

/// The changed files of one domain.
#[derive(Default)]
pub struct Area<'a> {
    pub files: usize,
    pub owners: BTreeSet<&'a str>,
    pub backups: BTreeSet<&'a str>,
}

impl Stakes<'_> {
    pub(super) fn markdown(&self) -> String {
        let Risk { level, cause } = self.risk;
        let mut out = format!(
            "\n**Risk level {level} of {}**: {}",
            Risk::HIGHEST,
            prose(cause)
        );
        if level > 1 {
            out += &format!(" ({})", code(self.riskiest));
        }
        out += if level == Risk::HIGHEST {
            ". A person must look.\n"
        } else {
            ".\n"
        };
        if !self.reviewers.is_empty() {
            out += &format!("\n**Must look**: {}\n", names(&self.reviewers));
        }
        let entry = |(name, area): (&&str, &Area<'_>)| {
            let mut entry = format!("- **{}**: {}", prose(name), count(area.files, "file"));
            for (label, people) in [("owned by", &area.owners), ("backed up by", &area.backups)] {
                if !people.is_empty() {
                    entry += &format!("; {label} {}", names(people));
                }
            }
            entry + "\n"
        };
        out + &section("Domains", self.areas.iter().map(entry), BYTES_FOR_DOMAINS)
    }
}

/// As code, so that posting the summary notifies nobody.
fn names(people: &BTreeSet<&str>) -> String {
    let mut room = BYTES_FOR_NAMES;
    let fits = |name: &String| {
        room.checked_sub(name.len() + 2)
            .map(|left| room = left)
            .is_some()
    };
    let mut shown: Vec<_> = people.iter().map(|it| code(it)).take_while(fits).collect();
    if shown.len() < people.len() {
        shown.push(format!("{} more", people.len() - shown.len()));
    }
    shown.join(", ")
}
