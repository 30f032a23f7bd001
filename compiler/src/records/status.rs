//! Whether a record is in force, from its status as people write it.

use serde::Serialize;

use super::wording::WORDING;

/// What a record's status comes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Standing {
    InForce,
    /// In force, but its findings do not block.
    WarnOnly,
    /// A draft or a proposal.
    Pending,
    Rejected,
    /// Superseded, deprecated, revoked or retired.
    Ended,
    /// It states no status.
    Unmarked,
    /// It states one that holdto does not know.
    Unknown,
}

impl Standing {
    pub fn is_in_force(self) -> bool {
        matches!(self, Self::InForce | Self::WarnOnly)
    }

    /// A status may be a history, a line for each step.
    pub(super) fn of(status: &str) -> Self {
        if status.trim().is_empty() {
            return Self::Unmarked;
        }
        let words = &WORDING.status;
        let mut standing = Self::Unknown;
        for line in status.lines().map(own_part) {
            // The choices of a template that nobody filled in.
            let has_choices = line.contains(['|', '/']) && words.pending.word_in(&line).is_some();
            let kinds = [
                (&words.pending, Self::Pending),
                (&words.rejected, Self::Rejected),
                (&words.warn_only, Self::WarnOnly),
                (&words.in_force, Self::InForce),
            ];
            let found = kinds
                .iter()
                .filter_map(|(it, kind)| Some((it.word_in(&line)?.start, *kind)));
            let first = found.min_by_key(|(at, _)| *at);
            let opens_line = |at: usize| !line[..at].contains(char::is_alphabetic);
            match first {
                _ if has_choices => standing = Self::Pending,
                _ if words.ended.word_in(&line).is_some() => return Self::Ended,
                Some((_, Self::InForce)) if words.warn_only.word_in(&line).is_some() => {
                    standing = Self::WarnOnly;
                }
                // "To be accepted" and "partly implemented" are not.
                Some((at, kind)) if opens_line(at) => standing = kind,
                _ => {}
            }
        }
        standing
    }
}

/// The part of a line that tells this record's status now.
fn own_part(line: &str) -> String {
    let unstruck: String = line.split("~~").step_by(2).collect();
    let elsewhere = WORDING.status.aims_elsewhere.word_in(&unstruck);
    let own = &unstruck[..elsewhere.map_or(unstruck.len(), |it| it.start)];
    let own = own
        .split("](")
        .next()
        .unwrap_or_default()
        .replace("->", "→");
    let latest = own.rsplit('→').next().unwrap_or_default();
    latest
        .replace(['*', '`'], "")
        .trim_matches(['_', ' '])
        .to_owned()
}

#[cfg(test)]
mod tests {
    use super::Standing::{self, *};

    #[test]
    fn a_status_is_read_as_people_write_it() {
        for (status, standing) in [
            ("Accepted", InForce),
            ("✅ **ACCEPTED** (2024-03-01)", InForce),
            ("_accepted_", InForce),
            ("accepted; supersedes ADR-0045", InForce),
            (
                "Accepted\n\nSupercedes [2. Drop deprecated calls](2.md)",
                InForce,
            ),
            ("Accepted\n\nAmended by [9. Draft mode](9.md)", InForce),
            ("~~Proposed~~ Accepted", InForce),
            ("Proposed -> Accepted", InForce),
            ("- 2023-01-02 proposed\n- 2023-02-01 accepted", InForce),
            ("warn-only", WarnOnly),
            ("Active (warn only)", WarnOnly),
            ("Proposed, and accepted once the trial ends", Pending),
            ("Not accepted", Pending),
            ("{proposed | accepted | superseded by ADR-1}", Pending),
            ("Accepted | Proposed", Pending),
            ("Rejected", Rejected),
            ("Accepted\n\nSuperceded by [4. Other](4.md)", Ended),
            ("Accepted, but partly superseded by ADR-9", Ended),
            ("retired", Ended),
            ("Disabled", Pending),
            ("Removed in 2.0", Rejected),
            ("To be accepted", Unknown),
            ("Angenommen", Unknown),
            (" \n", Unmarked),
        ] {
            assert_eq!(Standing::of(status), standing, "{status}");
        }
    }
}
