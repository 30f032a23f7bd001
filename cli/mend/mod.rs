//! Edits to users' files: suggested fixes, and comments that suppress. Each is tried in memory
//! first, and is made only if the file still parses and the finding is gone.

mod source;
pub mod suppress;

use std::collections::BTreeMap;

use anyhow::{Result, anyhow, bail, ensure};
use holdto_engine::{Edit, Finding, Skipped};

use crate::scan::Scanner;
use crate::terminal::{self, count};
pub use source::{Rewrite, Source};

/// If a file's fixes fail together, no more than these are tried one by one.
const MOST_TRIED_ALONE: usize = 40;

/// What some fixes would come to.
#[derive(Default)]
pub struct Plan {
    pub rewrites: Vec<Rewrite>,
    /// The fixes that cannot be made, and why.
    pub refused: Vec<Skipped>,
}

impl Plan {
    /// For each fix, its file and the fingerprint of its finding.
    pub fn of<'f>(scanner: &Scanner<'_>, wanted: impl Iterator<Item = (&'f str, &'f str)>) -> Self {
        let mut by_file: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for (file, fingerprint) in wanted {
            by_file.entry(file).or_default().push(fingerprint);
        }
        let mut plan = Self::default();
        for (path, mut fingerprints) in by_file {
            fingerprints.sort_unstable();
            if let Err(error) = plan.add(scanner, path, &fingerprints) {
                plan.refuse(path, &error);
            }
        }
        plan
    }

    pub fn refuse(&mut self, path: &str, error: &anyhow::Error) {
        self.refused.push(Skipped {
            file: Some(path.to_owned()),
            reason: format!("not fixed: {error:#}"),
        });
    }

    /// The file is scanned again, so that each edit is one for the text as it is now.
    fn add(&mut self, scanner: &Scanner<'_>, path: &str, wanted: &[&str]) -> Result<()> {
        let source = Source::read(scanner, path)?;
        let before = scanner.scan(path, source.text.as_bytes()).findings;
        let is_wanted = |it: &&Finding| wanted.binary_search(&it.fingerprint.as_str()).is_ok();
        let fixes = before.iter().filter(is_wanted);
        let mut fixes: Vec<_> = fixes
            .filter_map(|it| Some((scanner.id(it), it.fix.as_ref()?)))
            .collect();
        ensure!(!fixes.is_empty(), "the old code is no longer there");
        fixes.sort_by_key(|(_, edit)| edit.start);
        fixes.dedup_by(|(_, later), (_, kept)| {
            later.start < kept.start + kept.old_code.len().max(1)
        });

        let attempt = |fixes: &[(&str, &Edit)]| -> Result<Rewrite> {
            let rewrite = source.edited(fixes.iter().map(|(_, edit)| *edit))?;
            let after = scanner.scan(path, rewrite.new.as_bytes()).findings;
            let mut room: BTreeMap<&str, isize> = BTreeMap::new();
            let had = before.iter().map(|it| (scanner.id(it), 1));
            let due = after
                .iter()
                .map(|it| scanner.id(it))
                .chain(fixes.iter().map(|it| it.0));
            for (id, change) in had.chain(due.map(|id| (id, -1))) {
                *room.entry(id).or_default() += change;
            }
            match room.into_iter().find(|(_, room)| *room < 0) {
                Some((id, _)) => bail!("the result would break `{id}`"),
                None => Ok(rewrite),
            }
        };
        if fixes.len() < wanted.len() {
            let cause =
                "some of the old code has changed, or is part of another fix; run this again";
            self.refuse(path, &anyhow!(cause));
        }
        let mut cause = match attempt(&fixes) {
            Ok(rewrite) => {
                self.rewrites.push(rewrite);
                return Ok(());
            }
            Err(cause) => cause,
        };
        let (mut kept, mut best) = (Vec::new(), None);
        for fix in fixes.iter().take(MOST_TRIED_ALONE) {
            let more = [&kept[..], &[*fix]].concat();
            match attempt(&more) {
                Ok(rewrite) => (kept, best) = (more, Some(rewrite)),
                Err(error) => cause = error,
            }
        }
        self.rewrites.extend(best);
        Err(cause)
    }

    /// Prints a patch that `git apply` takes, and writes nothing.
    pub fn preview(&self) -> Result<()> {
        let patch: String = self.rewrites.iter().map(Rewrite::patch).collect();
        terminal::print_patch(&patch)?;
        self.tell("would fix");
        Ok(())
    }

    pub fn apply(&mut self) {
        for rewrite in std::mem::take(&mut self.rewrites) {
            match rewrite.write() {
                Ok(()) => self.rewrites.push(rewrite),
                Err(error) => self.refuse(&rewrite.path, &error),
            }
        }
        self.tell("fixed");
    }

    fn tell(&self, verb: &str) {
        for Skipped { file, reason } in &self.refused {
            let file = terminal::safe(file.as_deref().unwrap_or_default());
            terminal::note(&format!("{file}: {reason}"));
        }
        let findings = self.rewrites.iter().map(|it| it.edits).sum();
        terminal::note(&match findings {
            0 => "no finding has a fix that can be made".to_owned(),
            _ => format!(
                "{verb} {} in {}",
                count(findings, "finding"),
                count(self.rewrites.len(), "file")
            ),
        });
    }
}
