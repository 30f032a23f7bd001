//! A record's title is no rule, but it narrows the rules below it, as any heading does.

use super::RecordFile;
use crate::sources::front_matter::{self, Applies};
use crate::sources::globs;
use crate::{Diagnostic, Document, Statement, Verdict};

/// The statements of a ruling whose title is on `line`, and a warning if that title alone limits
/// their checks: "Testing strategy" may mean to, and "Go live" does not.
pub fn read(
    file: &RecordFile,
    ruling: &Document,
    line: Option<u32>,
    read: impl Fn(&Document) -> Vec<Statement>,
) -> (Vec<Statement>, Option<Diagnostic>) {
    let mut titled = read(ruling);
    let Some(line) = line else {
        return (titled, None);
    };
    titled.retain(|it| it.source.line != line);
    let untitled = || {
        let lines = (1..).zip(ruling.text.split('\n'));
        let lines: Vec<_> = lines
            .map(|(at, it)| if at == line { "" } else { it })
            .collect();
        read(&Document {
            text: lines.join("\n"),
            ..ruling.clone()
        })
    };
    if let Ok(Applies::To(stated)) = front_matter::read(&file.text).map(|it| it.applies) {
        let is_everywhere = stated.iter().any(|it| globs::is_everything(it));
        return (if is_everywhere { untitled() } else { titled }, None);
    }
    let is_compiled = |it: &Statement| matches!(it.verdict, Verdict::Compiled { .. });
    let is_narrowed = titled.iter().any(is_compiled) && have_other_scopes(&titled, &untitled());
    let message = "this title limits where the record's rules apply, as `holdto explain` shows; \
        say where in front matter, with `paths: \"**\"` for everywhere";
    let warning = Diagnostic::warning("record", &file.path, Some(line), message.to_owned());
    (titled, is_narrowed.then_some(warning))
}

fn have_other_scopes(titled: &[Statement], untitled: &[Statement]) -> bool {
    let scopes = |statement: &Statement| match &statement.verdict {
        Verdict::Compiled { checks, .. } => checks.iter().map(|it| it.scope.clone()).collect(),
        _ => Vec::new(),
    };
    titled.iter().any(|own| {
        let is_same = |it: &&Statement| {
            (it.source.line, &it.source.text) == (own.source.line, &own.source.text)
        };
        let other = untitled
            .iter()
            .find(is_same)
            .map(scopes)
            .unwrap_or_default();
        let own = scopes(own);
        !own.is_empty() && !other.is_empty() && own != other
    })
}
