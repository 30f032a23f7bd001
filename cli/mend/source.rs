//! A file that may be edited, and the text that would replace it.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use holdto_engine::Edit;
use holdto_engine::checkset::{Access, Check, Rule};

use crate::disk;
use crate::scan::{Scanner, parses};
use crate::terminal::safe;

const BYTE_ORDER_MARK: &str = "\u{FEFF}";

pub struct Source {
    pub path: String,
    /// Without its byte-order mark, as the engine sees it.
    pub text: String,
    mark: &'static str,
    file: PathBuf,
}

pub struct Rewrite {
    pub path: String,
    pub old: String,
    pub new: String,
    pub edits: usize,
    file: PathBuf,
}

impl Source {
    pub fn read(scanner: &Scanner<'_>, path: &str) -> Result<Self> {
        let tree = &scanner.repo.tree;
        let bytes = tree.read(path).context("it cannot be read")?;
        ensure!(
            tree.real_path(path)? == path,
            "it is reached through a link"
        );
        let file = tree.file(path);
        ensure!(
            !file.metadata()?.permissions().readonly(),
            "it is read-only"
        );
        let applying = scanner.engine.applies_to(path).into_iter();
        let protects = |it: &&Check| matches!(&it.rule, Rule::Change(rule) if rule.forbid.contains(&Access::Modify));
        if let Some(check) = applying
            .map(|at| &scanner.checkset.checks[at])
            .find(protects)
        {
            return Err(anyhow!("`{}` protects it", check.id));
        }
        let text = String::from_utf8(bytes)
            .ok()
            .context("it is not in UTF-8")?;
        let mark = if text.starts_with(BYTE_ORDER_MARK) {
            BYTE_ORDER_MARK
        } else {
            ""
        };
        let text = text[mark.len()..].to_owned();
        ensure!(parses(path, &text), "it does not parse as it is");
        Ok(Self {
            path: path.to_owned(),
            text,
            mark,
            file,
        })
    }

    /// The edits are in order, and do not overlap.
    pub fn edited<'e>(&self, edits: impl Iterator<Item = &'e Edit>) -> Result<Rewrite> {
        let (mut new, mut done, mut count) = (String::new(), 0, 0);
        for edit in edits {
            let end = edit.start + edit.old_code.len();
            let is_there = self.text.get(edit.start..end) == Some(&edit.old_code);
            let between = self.text.get(done..edit.start).filter(|_| is_there);
            new += between.context("the old code is no longer there")?;
            new += &edit.new_code;
            (done, count) = (end, count + 1);
        }
        new += &self.text[done..];
        ensure!(parses(&self.path, &new), "the result would not parse");
        Ok(Rewrite {
            path: self.path.clone(),
            old: [self.mark, &self.text].concat(),
            new: [self.mark, &new].concat(),
            edits: count,
            file: self.file.clone(),
        })
    }
}

impl Rewrite {
    pub fn patch(&self) -> String {
        let path = safe(&self.path);
        let diff = similar::TextDiff::from_lines(&self.old, &self.new);
        let (old, new) = (format!("a/{path}"), format!("b/{path}"));
        diff.unified_diff().header(&old, &new).to_string()
    }

    pub fn write(&self) -> Result<()> {
        ensure!(
            disk::read_text(&self.file)? == self.old,
            "it has changed meanwhile"
        );
        disk::replace(&self.file, &self.new, false).context("it cannot be written")
    }
}
