//! `.claude/rules/governance.md` on disk.

use std::io::ErrorKind;

use anyhow::{Context, Result, bail, ensure};
use holdto_compiler::{Compilation, Governance};
use holdto_engine::checkset::GOVERNANCE_PATH as PATH;

use super::Freshness;
use crate::disk;
use crate::repo::Repo;

/// Once holdto has written the file, it keeps it up to date unasked. `None` if there is none to keep.
pub fn settle(
    repo: &Repo,
    compilation: &Compilation,
    is_asked: bool,
    only_check: bool,
) -> Result<Option<Freshness>> {
    let stored = match repo.tree.read(PATH) {
        Ok(bytes) => Some(
            holdto_engine::decode(&bytes)
                .unwrap_or_default()
                .into_owned(),
        ),
        Err(error) if is_asked && error.kind() != ErrorKind::NotFound => {
            return Err(error).context(format!("cannot read {PATH}"));
        }
        Err(_) => None,
    };
    match stored.as_deref().map(Governance::is_generated) {
        Some(true) => {}
        _ if !is_asked => return Ok(None),
        Some(false) => bail!(
            "{PATH} was not written by holdto, so it is left as it is; rename it, and run this again"
        ),
        None => ensure!(
            !compilation.records.is_empty(),
            "there are no records to write {PATH} from. holdto looks in docs/adr, docs/decisions, \
             docs/invariants, docs/guidelines and the like, or where `[records]` in the config says"
        ),
    }
    let governance = Governance::of(compilation);
    let text = governance.text();
    Ok(Some(match stored {
        Some(stored) if stored.replace("\r\n", "\n") == text => Freshness::Fresh,
        _ if !only_check => {
            write(repo, &text).context(format!("cannot write {PATH}"))?;
            Freshness::Written
        }
        Some(stored) if !governance.is_stale(&stored) => Freshness::Fresh,
        Some(_) => Freshness::Stale,
        None => Freshness::Missing,
    }))
}

fn write(repo: &Repo, text: &str) -> Result<()> {
    Ok(disk::replace(&repo.locate(PATH)?, text, false)?)
}
