//! Says a table row as a sentence, by what its column headers mean.

use crate::rulesets::{Column, rulesets};
use crate::tokens::{Kind, tokenize};

const LONGEST_LABEL: usize = 5;

pub fn sentence(columns: &[Option<Column>], cells: &[String]) -> String {
    let filled = || {
        columns
            .iter()
            .copied()
            .zip(cells.iter().map(|cell| cell.trim()))
            .filter(|(_, cell)| cell.contains(|c: char| c.is_alphabetic() || c == '`'))
            .filter(|(_, cell)| !is_answer(cell))
    };
    let cell = |wanted: Column| {
        filled()
            .find(|(column, _)| *column == Some(wanted))
            .map(|(_, cell)| cell)
    };
    let plain: Vec<_> = filled()
        .filter(|(column, _)| column.is_none())
        .map(|(_, cell)| cell)
        .collect();
    let condition = cell(Column::Scope)
        .map(|scope| format!("For {scope}, "))
        .unwrap_or_default();

    // A column of replacements makes the first plain column the thing replaced.
    let replaced = cell(Column::Bad).or(plain
        .first()
        .copied()
        .filter(|_| columns.contains(&Some(Column::Replacement))));
    if let Some(bad) = replaced {
        let good = cell(Column::Good)
            .or(cell(Column::Replacement))
            .map(|good| format!("; use {good}"))
            .unwrap_or_default();
        return format!("{condition}❌ {bad}{good}");
    }
    match plain.as_slice() {
        [label, rest @ ..] if !rest.is_empty() && label.split(' ').count() <= LONGEST_LABEL => {
            format!("{condition}{label}: {}", rest.join("; "))
        }
        cells => format!("{condition}{}", cells.join("; ")),
    }
}

/// "No" answers its column's question, and forbids nothing.
fn is_answer(cell: &str) -> bool {
    let tokens = tokenize(cell);
    tokens.first().is_some_and(|first| first.key == "no")
        && tokens
            .get(1)
            .is_none_or(|next| next.kind == Kind::Punctuation)
}

pub(super) fn column(title: &str) -> Option<Column> {
    let tokens = tokenize(title);
    if tokens.is_empty() {
        return Some(Column::Remark);
    }
    rulesets()
        .lexicon
        .columns
        .longest_at(&tokens, 0)
        .map(|(column, _)| *column)
}
