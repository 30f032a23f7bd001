//! What a session has been told, so that nothing is said twice.

use std::collections::BTreeSet;

use holdto_engine::Outcome;
use serde::{Deserialize, Serialize};

use super::event::Verdict;
use super::session::hashed;
use crate::report::{Report, agent, place};

/// Things named in one message to the user.
const MOST_LISTED: usize = 5;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Said {
    /// The fingerprints that the agent was given after an edit.
    pub after_edits: BTreeSet<String>,
    /// Those that were there at the last stop.
    pub at_stop: BTreeSet<String>,
    pub rounds: u32,
    /// A hash of each thing that the user was told.
    to_user: BTreeSet<String>,
}

impl Said {
    pub const FILE: &str = "said.json";

    /// Tells the user of those things, each a key and a text, that are news.
    fn tell(
        &mut self,
        verdict: &mut Verdict,
        lead: &str,
        things: impl Iterator<Item = (String, String)>,
    ) {
        let news: Vec<_> = things
            .filter(|(key, _)| self.to_user.insert(hashed(key)))
            .map(|(_, text)| text)
            .collect();
        let listed = news[..news.len().min(MOST_LISTED)].join("; ");
        match news.len() {
            0 => {}
            1..=MOST_LISTED => verdict.to_user.push(format!("{lead}: {listed}")),
            all => verdict
                .to_user
                .push(format!("{lead}: {listed}; and {} more", all - MOST_LISTED)),
        }
    }

    pub fn tell_findings(&mut self, verdict: &mut Verdict, lead: &str, report: Report<'_>) {
        let things = report
            .items()
            .map(|it| (it.finding.fingerprint.clone(), agent::heading(&it)));
        self.tell(verdict, lead, things);
    }

    /// What was let through without being judged.
    pub fn tell_gaps(&mut self, verdict: &mut Verdict, outcome: &Outcome) {
        let thing = |file: &Option<String>, line, text| {
            let file = file.as_deref().unwrap_or("the repository");
            (
                format!("{file}{text}"),
                format!("{}: {text}", place(file, line)),
            )
        };
        let notices = outcome
            .notices
            .iter()
            .map(|it| thing(&it.file, it.line, &it.message));
        self.tell(verdict, "holdto noticed", notices);
        let skipped = outcome
            .skipped
            .iter()
            .map(|it| thing(&it.file, None, &it.reason));
        self.tell(verdict, "holdto skipped", skipped);
    }
}
