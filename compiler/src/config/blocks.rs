//! Fenced `holdto` blocks: hand-written checks beside the rules that they enforce.

use std::ops::RangeInclusive;

use holdto_engine::checkset::{Check, Source};
use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use super::table::Toml;
use super::written::Written;
use crate::diagnostic::LineIndex;
use crate::sources::globs;
use crate::{Diagnostic, Document, Statement, Verdict};

const LABEL: &str = "holdto";

struct Block {
    toml: String,
    /// That of the opening fence.
    line: u32,
    /// Those of the paragraph, list item, table row or heading above.
    lines_above: Option<RangeInclusive<u32>>,
}

/// Gives the checks of each block to the statement above it, and returns what was wrong.
pub fn apply(document: &Document, statements: &mut Vec<Statement>) -> Vec<Diagnostic> {
    let mut faults = Vec::new();
    for block in find(document) {
        let all = read(document, &block).unwrap_or_else(|fault| {
            faults.push(fault);
            Vec::new()
        });
        let cited = cited(&block, statements);
        for written in all {
            let source = cited
                .map_or(&written.place, |index| &statements[index].source)
                .clone();
            match (written.accept(&source), cited) {
                (Ok(check), Some(index)) => attach(&mut statements[index], check),
                (Ok(check), None) => statements.push(statement_of(check, source)),
                (Err(fault), _) => faults.push(fault),
            }
        }
    }
    statements.sort_by_key(|statement| statement.source.line);
    faults
}

/// The account of a hand-written check that no sentence stands beside.
pub fn statement_of(check: Check, source: Source) -> Statement {
    let mut statement = Statement {
        source,
        verdict: Verdict::NotARule,
        reading: Vec::new(),
    };
    attach(&mut statement, check);
    statement
}

fn attach(statement: &mut Statement, check: Check) {
    statement
        .reading
        .push(format!("written by hand as `{}`", check.id));
    let mut checks = match std::mem::replace(&mut statement.verdict, Verdict::NotARule) {
        Verdict::Compiled { checks, .. } => checks,
        _ => Vec::new(),
    };
    checks.push(check);
    statement.verdict = Verdict::Compiled {
        checks,
        unchecked: Vec::new(),
    };
}

/// The last rule above the block: a paragraph often ends with a reason.
fn cited(block: &Block, statements: &[Statement]) -> Option<usize> {
    let lines = block.lines_above.as_ref()?;
    let above = statements
        .iter()
        .enumerate()
        .filter(|(_, it)| lines.contains(&it.source.line));
    above
        .max_by_key(|(_, it)| it.verdict != Verdict::NotARule)
        .map(|(index, _)| index)
}

fn read(document: &Document, block: &Block) -> Result<Vec<Written>, Diagnostic> {
    let toml = Toml::new(&document.path, &block.toml, block.line);
    let mut root = toml.root()?;
    let mut all = if root.get_ref().contains_key("check") {
        toml.deny_unknown_keys(&root, &["check"])?;
        Written::take_all(&toml, &mut root)?
    } else {
        vec![Written::read(&toml, root)?]
    };
    for Written {
        check,
        examples,
        place,
    } in &mut all
    {
        if !examples.has_both() {
            let message = format!(
                "the check `{}` needs a `bad` and a `good` example to prove it",
                check.id
            );
            return Err(Diagnostic::error(
                "example-missing",
                &place.file,
                Some(place.line),
                message,
            ));
        }
        check.scope.within.clone_from(&document.within);
        for glob in check.scope.paths.iter_mut().chain(&mut check.scope.except) {
            *glob = globs::rebase(glob, &document.folder);
        }
    }
    Ok(all)
}

fn find(document: &Document) -> Vec<Block> {
    let body = document.text.get(document.body_start..).unwrap_or_default();
    if !body.contains(LABEL) {
        return Vec::new();
    }
    let lines = LineIndex::new(&document.text);
    let (mut blocks, mut open, mut prose_line) = (Vec::new(), None, None);
    for (event, range) in Parser::new_ext(body, Options::ENABLE_TABLES).into_offset_iter() {
        let line = lines.line(document.body_start + range.start);
        match event {
            Event::Start(Tag::Heading { .. } | Tag::Paragraph | Tag::Item | Tag::TableRow) => {
                prose_line = Some(line)
            }

            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info)))
                if info.split_whitespace().any(|word| word == LABEL) =>
            {
                let lines_above = prose_line.map(|first| first..=line.saturating_sub(1));
                open = Some(Block {
                    toml: String::new(),
                    line,
                    lines_above,
                });
            }
            Event::Text(text) => open.iter_mut().for_each(|block| block.toml.push_str(&text)),
            Event::End(TagEnd::CodeBlock) => blocks.extend(open.take()),
            _ => {}
        }
    }
    blocks
}
