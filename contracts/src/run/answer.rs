//! What came of one attempt at a step. Nothing here is masked yet.

use std::process::ExitStatus;

use crate::sql::Row;

/// Of a body, of each stream of a command, and of a row.
pub const MOST_BYTES: usize = 16 << 20;

/// Each kind of step fills its own fields.
#[derive(Default)]
pub struct Answer {
    pub http_status: Option<u16>,
    pub content_type: String,
    pub body: Captured,
    pub exit: Option<ExitStatus>,
    pub stdout: Captured,
    pub stderr: Captured,
    pub rows: Option<u64>,
    pub first_row: Option<Row>,
}

#[derive(Default)]
pub struct Captured {
    pub text: String,
    /// Whether there was more than [`MOST_BYTES`].
    pub is_cut: bool,
}

impl Captured {
    pub fn new(bytes: &[u8]) -> Self {
        Self {
            text: String::from_utf8_lossy(&bytes[..bytes.len().min(MOST_BYTES)]).into_owned(),
            is_cut: bytes.len() > MOST_BYTES,
        }
    }
}

/// Why there is no answer.
pub enum Trouble {
    /// With what a command had printed by then.
    TimedOut(Box<Answer>),
    /// Another attempt might get through.
    Unreachable(String),
    /// Another attempt would end the same way.
    Refused(String),
}

impl Trouble {
    pub fn timed_out() -> Self {
        Self::TimedOut(Box::default())
    }
}
