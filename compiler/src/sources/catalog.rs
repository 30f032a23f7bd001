//! Which files hold instructions, and which folder each governs: `rulesets/sources.toml`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use holdto_engine::checkset::RecordKind;
use serde::Deserialize;

use super::pattern;

/// The built-in instruction files that the config can opt in to.
pub const PACKS: [(&str, &str); 8] = [
    (
        "constitution",
        include_str!("../../../rulesets/packs/constitution.md"),
    ),
    ("go", include_str!("../../../rulesets/packs/go.md")),
    (
        "invariants",
        include_str!("../../../rulesets/packs/invariants.md"),
    ),
    ("python", include_str!("../../../rulesets/packs/python.md")),
    (
        "research",
        include_str!("../../../rulesets/packs/research.md"),
    ),
    ("rust", include_str!("../../../rulesets/packs/rust.md")),
    (
        "security",
        include_str!("../../../rulesets/packs/security.md"),
    ),
    (
        "typescript",
        include_str!("../../../rulesets/packs/typescript.md"),
    ),
];

const SOURCES: &str = include_str!(concat!(env!("OUT_DIR"), "/sources.json"));

// A test proves that the file parses.
static CATALOG: LazyLock<Catalog> =
    LazyLock::new(|| serde_json::from_str(SOURCES).unwrap_or_default());

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Catalog {
    foreign_folders: Vec<String>,
    prose_extensions: Vec<String>,
    records: RecordPlaces,
    source: Vec<Convention>,
}

/// Where records are kept. `sources.toml` explains the fields.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RecordPlaces {
    pub parents: Vec<String>,
    pub folders: BTreeMap<String, RecordKind>,
    pub other_pages: Vec<String>,
    pub other_folders: Vec<String>,
}

pub fn record_places() -> &'static RecordPlaces {
    &CATALOG.records
}

/// One agent's way of storing instructions. `sources.toml` explains the fields.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Convention {
    pub agent: String,
    pub paths: Vec<String>,
    pub nested: bool,
    pub any_case: bool,
    pub imports: u8,
    pub personal: bool,
    pub claude: bool,
}

/// Every place where instructions are looked for.
pub fn conventions() -> &'static [Convention] {
    &CATALOG.source
}

/// The convention that an instruction file follows, and the folder that it governs.
pub fn classify(path: &str) -> Option<(&'static Convention, &str)> {
    let folder_ends = path.match_indices('/').map(|(at, _)| at);
    std::iter::once(0).chain(folder_ends).find_map(|end| {
        let (folder, rest) = path.split_at(end);
        let rest = rest.trim_start_matches('/');
        let mut eligible = conventions()
            .iter()
            .filter(|it| it.nested || folder.is_empty());
        let fits = |it: &&Convention| {
            it.paths
                .iter()
                .any(|glob| pattern::matches(glob, rest, it.any_case && folder.is_empty()))
        };
        eligible.find(fits).map(|convention| (convention, folder))
    })
}

/// Whether a folder, or one above it, holds another project's files or test data.
pub fn is_foreign(folder: &str) -> bool {
    folder
        .split('/')
        .any(|name| CATALOG.foreign_folders.iter().any(|it| it == name))
}

/// Whether a file's name promises prose. `None` if it has no extension to tell by.
pub fn is_prose(path: &str) -> Option<bool> {
    let name = path.rsplit('/').next().unwrap_or(path);
    let (_, extension) = name.trim_start_matches('.').rsplit_once('.')?;
    Some(
        CATALOG
            .prose_extensions
            .iter()
            .any(|it| it.eq_ignore_ascii_case(extension)),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_catalog_parses() {
        serde_json::from_str::<Catalog>(SOURCES).unwrap();
    }

    #[test]
    fn a_file_governs_the_outermost_folder_that_fits() {
        let folder = |path| classify(path).map(|(_, folder)| folder);
        assert_eq!(folder("CLAUDE.md"), Some(""));
        assert_eq!(folder(".claude/CLAUDE.md"), Some(""));
        assert_eq!(folder("web/.claude/rules/deep/AGENTS.md"), Some("web"));
        assert_eq!(folder("web/app/AGENTS.md"), Some("web/app"));
        assert_eq!(folder("Agents.md"), Some(""));
        assert_eq!(folder("docs/agents.md"), None);
        assert_eq!(folder("docs/CONVENTIONS.md"), None);
        assert_eq!(folder("README.md"), None);
    }
}
