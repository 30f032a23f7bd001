//! `.holdto/checks.json` on disk.

use std::io;

use anyhow::{Context, Result, anyhow, bail};
use holdto_engine::checkset::{Checkset, FORMAT_VERSION};
use serde::Deserialize;

use crate::disk;
use crate::repo::{OWN_FOLDER, WorkTree, ensure_small};

pub const PATH: &str = ".holdto/checks.json";

pub enum Stored {
    Missing,
    /// With what is wrong.
    Corrupt(String),
    Found(Checkset),
}

impl Stored {
    /// A checkset in a newer format is an error: it can neither be run nor be replaced.
    pub fn read(tree: &WorkTree) -> Result<Self> {
        Self::of(tree.read(PATH))
    }

    pub fn of(read: io::Result<Vec<u8>>) -> Result<Self> {
        match read {
            Ok(bytes) => Self::parse(&bytes),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Self::Missing),
            Err(error) => Err(error).context(format!("cannot read {PATH}")),
        }
    }

    pub fn parse(bytes: &[u8]) -> Result<Self> {
        #[derive(Deserialize)]
        struct Header {
            version: u32,
        }

        let text = holdto_engine::decode(bytes).unwrap_or_default();
        let parsed = serde_json::from_str::<Checkset>(&text);
        let version = match &parsed {
            Ok(checkset) => checkset.version,
            Err(_) => serde_json::from_str(&text).map_or(0, |header: Header| header.version),
        };
        if version > FORMAT_VERSION {
            bail!(
                "{PATH} was written by a newer holdto: its format is version {version}, and this \
                 holdto knows version {FORMAT_VERSION}. Upgrade holdto"
            );
        }
        Ok(match parsed {
            Ok(checkset) => Self::Found(checkset),
            Err(_) if text.contains("\n<<<<<<< ") => {
                Self::Corrupt("it has a merge conflict".to_owned())
            }
            Err(error) => Self::Corrupt(error.to_string()),
        })
    }

    pub fn checkset(&self) -> Option<&Checkset> {
        match self {
            Self::Found(checkset) => Some(checkset),
            _ => None,
        }
    }
}

pub fn text(checkset: &Checkset) -> Result<String> {
    Ok(serde_json::to_string_pretty(checkset)? + "\n")
}

pub fn write(tree: &WorkTree, checkset: &Checkset) -> Result<()> {
    let replace = || -> Result<()> {
        let text = text(checkset)?;
        // It could be neither read nor replaced.
        ensure_small(text.len() as u64)
            .map_err(|cause| anyhow!("{cause}; drop some rules with `sources` in the config"))?;
        std::fs::create_dir_all(tree.root().join(OWN_FOLDER))?;
        // An error if the folder is a link that leads out.
        tree.real_path(OWN_FOLDER)?;
        Ok(disk::replace(&tree.root().join(PATH), &text, false)?)
    };
    replace().context(format!("cannot write {PATH}"))
}
