//! The English stages: from an instruction file to its statements.

use crate::{Document, Statement};

/// No English is read yet.
pub fn statements(_: &Document) -> Vec<Statement> {
    Vec::new()
}
