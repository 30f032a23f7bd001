//! Who answers for a file, and how much is at stake when it changes.

mod codeowners;
mod domains;
mod risk;

use holdto_engine::Notice;

use crate::sources::{File, Files};
use codeowners::Codeowners;
pub use domains::Domain;
pub use risk::Risk;

/// Of each, the first that exists is read.
const CODEOWNERS: [&str; 4] = [
    ".github/CODEOWNERS",
    "CODEOWNERS",
    "docs/CODEOWNERS",
    ".gitlab/CODEOWNERS",
];
const OWNERSHIP: [&str; 4] = [
    "docs/ownership/OWNERSHIP.md",
    "OWNERSHIP.md",
    "docs/OWNERSHIP.md",
    ".github/OWNERSHIP.md",
];
const CATALOGUE: [&str; 2] = ["docs/domains/catalog.yml", "docs/domains/catalog.yaml"];

/// What a repository says of its owners.
pub struct Owners {
    domains: Vec<Domain>,
    codeowners: Codeowners,
    /// Files and lines that could not be read.
    pub unread: Vec<Notice>,
}

impl Owners {
    pub fn read(files: &dyn Files) -> Self {
        let mut unread = Vec::new();
        let [codeowners, ownership, catalogue] =
            [&CODEOWNERS[..], &OWNERSHIP, &CATALOGUE].map(|it| first_of(it, files, &mut unread));
        let mut domains = ownership.map_or_else(Vec::new, |it| domains::of_table(&it, &mut unread));
        if let Some(catalogue) = catalogue {
            unread.extend(domains::add_catalogue(&mut domains, &catalogue).err());
        }
        Self {
            domains,
            codeowners: codeowners.map_or_else(Codeowners::default, |it| {
                Codeowners::parse(&it, &mut unread)
            }),
            unread,
        }
    }

    /// The domain whose critical paths name a file most closely.
    pub fn domain_of(&self, path: &str) -> Option<&Domain> {
        let fits = self
            .domains
            .iter()
            .rev()
            .filter_map(|it| Some((it.closeness(path)?, it)));
        fits.max_by_key(|it| it.0).map(|it| it.1)
    }

    /// Those of its domain, else those of CODEOWNERS.
    pub fn of(&self, path: &str) -> Vec<&str> {
        match self.domain_of(path).filter(|it| !it.owners.is_empty()) {
            Some(domain) => domain.owners.iter().map(String::as_str).collect(),
            None => self.codeowners.of(path),
        }
    }

    /// A critical path is at least sensitive, unless the catalogue gives its domain another level.
    pub fn risk_of(&self, path: &str) -> Risk<'_> {
        let by_path = Risk::of(path);
        let by_domain = self.domain_of(path).map(|it| Risk {
            level: it.risk.unwrap_or(Risk::SENSITIVE),
            cause: &it.name,
        });
        let is_higher = |it: &Risk<'_>| by_path.level > 0 && it.level >= by_path.level;
        by_domain.filter(is_higher).unwrap_or(by_path)
    }
}

fn first_of(paths: &[&str], files: &dyn Files, unread: &mut Vec<Notice>) -> Option<File> {
    paths.iter().find_map(|path| {
        files.read(path).unwrap_or_else(|reason| {
            unread.push(not_read(path, &reason));
            None
        })
    })
}

fn not_read(path: &str, reason: &str) -> Notice {
    Notice {
        file: Some(path.to_owned()),
        line: None,
        kind: "owners-unread",
        message: format!("owners may be missing: {reason}"),
    }
}
