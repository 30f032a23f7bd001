//! What became of a file that `refresh` keeps up to date.

use serde::Serialize;

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Freshness {
    Written,
    Fresh,
    Stale,
    Missing,
    Corrupt,
}

impl Freshness {
    pub fn is_good(self) -> bool {
        matches!(self, Self::Written | Self::Fresh)
    }

    /// `command` is the one that writes the file.
    pub fn sentence(self, path: &str, command: &str) -> String {
        match self {
            Self::Written => format!("Wrote {path}.\n"),
            Self::Fresh => format!("{path} is up to date.\n"),
            Self::Stale => format!("{path} is stale. Run `{command}`, and commit it.\n"),
            Self::Missing => format!("{path} does not exist. Run `{command}`, and commit it.\n"),
            Self::Corrupt => format!("{path} cannot be read. Run `{command}` to write it anew.\n"),
        }
    }
}
