//! The one matcher language, for text, tokens and trees.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Case, Field, Flag, Role, one_or_many};

/// Selects spans of a file. Every field that is set must hold.
///
/// `text`, `regex`, `code`, `role`, or else `any` or `all`, yields the candidates, and the other
/// fields filter them. Where a matcher is used as a test (`require`, `not`, and `any` or `all`
/// beside a field that yields), it may be made of filters alone.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Matcher {
    /// Any of these literals.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub text: Vec<String>,
    /// A regular expression, in which `^` and `$` match at line ends. If it has a group named
    /// `found`, that group is the span.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub regex: Option<String>,
    /// Where `text` or `regex` must start. Anywhere, if empty.
    #[serde(
        rename = "in",
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub region: Vec<Region>,
    /// Any of these runs of tokens, spacing and comments aside. `...` stands for any balanced run
    /// and `$_` for one token. A leading name does not match as a member: `a` is not `x.a`.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub code: Vec<String>,
    /// A node with any of these roles.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub role: Vec<Role>,
    /// The node has any of these names, in which `*` stands for any run of characters.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub name: Vec<String>,
    /// The node's name matches this regular expression.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name_regex: Option<String>,
    /// The node's name is spelled in any of these styles.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub case: Vec<Case>,
    /// The node has all of these flags.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub is: Vec<Flag>,
    /// The node has none of these flags.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub is_not: Vec<Flag>,
    /// The node's place in its parent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field: Option<Field>,
    /// The node's position among its siblings of the same role, from 1. -1 is the last.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub position: Option<i32>,
    /// The import leads to a path of the repository that matches any of these globs.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub leads_to: Vec<String>,
    /// The span's own source matches this regular expression.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matches: Option<String>,
    /// The span's first line was committed more than this many days ago.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub older_than_days: Option<u32>,
    /// Every one of these holds.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub all: Vec<Matcher>,
    /// At least one of these holds.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub any: Vec<Matcher>,
    /// None of these holds.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub not: Vec<Matcher>,
    /// For each of these, a match lies within the span.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub has: Vec<Matcher>,
    /// For each of these, a match is a direct child of the node.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub child: Vec<Matcher>,
    /// For each of these, a match encloses the span.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub inside: Vec<Matcher>,
    /// The nearest node around the span matches.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parent: Option<Box<Matcher>>,
    /// A match stands on the span's first line or in the comments and decorators just above it,
    /// or just above the statement that it is part of.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub preceded_by: Option<Box<Matcher>>,
    /// The number of matches within the span is in bounds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<Box<Count>>,
}

/// A part of a file, as the lexer sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Region {
    Code,
    /// Docstrings included.
    Comments,
    Strings,
}

/// Bounds on how often something occurs within a span.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Count {
    /// What is counted.
    pub of: Matcher,
    /// Inclusive.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<u32>,
    /// Inclusive.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<u32>,
}
