//! The cells of a table row that may narrow its rule, said as the sentences that follow it.

use crate::rulesets::{Column, Tag, rulesets};
use crate::tokens::tokenize;

/// The row's own sentence, then each caveat on a line of its own.
pub fn after(sentence: &str, columns: &[Option<Column>], cells: &[String]) -> String {
    if sentence.is_empty() {
        return String::new();
    }
    let later = columns.iter().zip(cells).skip(1);
    let caveats = later.filter_map(|(column, cell)| caveat(*column, cell.trim()));
    let lines = [sentence.to_owned()].into_iter().chain(caveats);
    let lines: Vec<_> = lines.map(|it| it.replace('\n', " ")).collect();
    lines.join("\n")
}

fn caveat(column: Option<Column>, cell: &str) -> Option<String> {
    let lexicon = &rulesets().lexicon;
    let tokens = tokenize(cell);
    let opens_exception = matches!(lexicon.tag_at(&tokens, 0), Some((Tag::Except, _)));
    let first_word = cell.split([' ', ',', '.']).next()?.to_lowercase();
    let is_blank = !cell.contains(char::is_alphabetic)
        || ["none", "no", "never", "n/a"].contains(&first_word.as_str());
    match column {
        _ if is_blank => None,
        Some(Column::Exception) if !opens_exception => Some(format!("Exception: {cell}")),
        Some(Column::Exception | Column::Note) => Some(cell.to_owned()),
        None | Some(Column::Remark) if opens_exception => Some(cell.to_owned()),
        _ => None,
    }
}
