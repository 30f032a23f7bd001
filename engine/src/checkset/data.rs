//! What a `data` check demands.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{is_default, one_or_many};

/// Demands on the keys and values of TOML, YAML, JSON and Markdown files.
///
/// A key path has `.` between keys. `*` is any key or item, or any characters in a key; `[]` is any
/// item, `**` any depth, `a|b` either key, and a last `~` the key in place of its value.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct DataRule {
    /// Key paths of the entries to judge. With none, the whole file is the entry.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub entries: Vec<String>,
    /// Only entries in which each of these key paths has a value that fits its regular expression.
    #[serde(rename = "where", skip_serializing_if = "BTreeMap::is_empty")]
    pub only_where: BTreeMap<String, String>,
    /// Not entries in which any of these key paths has a value that fits its regular expression.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub unless: BTreeMap<String, String>,
    /// Key paths that each entry has, with a value that is not blank.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub required: Vec<String>,
    /// Key paths that no entry has.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub forbidden: Vec<String>,
    /// The key path, from an entry, of what the demands below judge. With none, the entry itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
    /// Each match of this regular expression in a value is judged in place of the value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extract: Option<String>,
    /// Each value is of this shape.
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    pub shape: Option<DataShape>,
    /// Each value fits this regular expression.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matches: Option<String>,
    /// No two values are the same.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unique: Option<Uniqueness>,
    /// Each value is among those of other entries.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refers_to: Option<DataTarget>,
    /// Each value is a path or a glob, from the file's folder or the root, of a file that is there.
    #[serde(skip_serializing_if = "is_default")]
    pub exists: bool,
    /// The file that each value names has the path of this file at this key path.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub links_back: Option<String>,
    /// The file's name is the value, perhaps with a title after it.
    #[serde(skip_serializing_if = "is_default")]
    pub names_file: bool,
    /// Each value is a date, as `YYYY-MM-DD`, that has not passed.
    #[serde(skip_serializing_if = "is_default")]
    pub unexpired: bool,
    /// A change takes away no entry and no value. Renaming one takes it away.
    #[serde(skip_serializing_if = "is_default")]
    pub stable: bool,
    /// Each value is a glob of files that do not change on their own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub guards: Option<DataGuard>,
    /// Some check is compiled from the file.
    #[serde(skip_serializing_if = "is_default")]
    pub compiled: bool,
    /// One of these holds of each entry. One that judges values needs a value that passes.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub either: Vec<DataRule>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum DataShape {
    Table,
    List,
    /// A text, a number, a date or a truth value.
    Scalar,
}

/// Among which values a value must be the only one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Uniqueness {
    InFile,
    AcrossFiles,
}

/// The values that a reference may have.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct DataTarget {
    /// Globs of the files that hold them, from the root. With none, the file that refers.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub paths: Vec<String>,
    /// Their key paths.
    #[serde(deserialize_with = "one_or_many::deserialize")]
    pub values: Vec<String>,
    /// It is enough to be a word of one of them.
    #[serde(skip_serializing_if = "is_default")]
    pub as_word: bool,
}

/// What must come with a change to a guarded file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct DataGuard {
    /// A change to a file that matches one of these globs.
    #[serde(deserialize_with = "one_or_many::deserialize")]
    pub together_with: Vec<String>,
    /// Or a new line with this text, in the guarded file or in a Markdown file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub or_stated: Option<String>,
}
