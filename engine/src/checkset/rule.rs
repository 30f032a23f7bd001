//! What each kind of check demands.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Case, DataRule, Matcher, is_default, one_or_many};

/// The kind of a check, with what that kind needs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Rule {
    /// A text or a run of tokens is absent.
    Grep(Box<CodeRule>),
    /// A construct is absent, has what it must, or stays within a limit.
    Ast(Box<CodeRule>),
    FileExists(ExistsRule),
    FileContains(Box<ContainsRule>),
    FilePath(PathRule),
    Change(ChangeRule),
    Command(CommandRule),
    Commit(CommitRule),
    Data(Box<DataRule>),
}

/// With `select` alone, every match is a finding. Otherwise, each match that fails the rest is.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct CodeRule {
    /// What the rule is about.
    pub select: Matcher,
    /// What must hold of each match.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub require: Option<Matcher>,
    /// A bound on each match.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    /// Matches with one parent must come in the order of these groups. A match belongs to the
    /// first group that holds of it; one in no group is free.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub order: Vec<Matcher>,
}

/// The largest value allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Limit {
    pub measure: Measure,
    pub max: u32,
}

/// A number taken from a span.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Measure {
    /// Every line of the span.
    Lines,
    /// Lines that are neither blank nor only a comment.
    CodeLines,
    /// Characters in a line.
    Width,
    Parameters,
    Nesting,
    /// Cyclomatic complexity.
    Complexity,
}

/// A file exists: one for the repository, or a companion for each file in scope.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ExistsRule {
    /// Globs, of which one must match a file. For a companion they may hold `{dir}`, `{name}`,
    /// `{stem}` and `{ext}` of the file, and `{group}` for a named group of `each`.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub any_of: Vec<String>,
    /// A regular expression for the paths that need a companion.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub each: Option<String>,
    /// Only files with such a match need one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub when: Option<Box<Matcher>>,
}

/// Each file in scope has something.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ContainsRule {
    /// What the file must have.
    pub require: Matcher,
    /// Where it must stand.
    #[serde(skip_serializing_if = "is_default")]
    pub at: Position,
    /// Only files with such a match must.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub when: Option<Matcher>,
}

/// A place in a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Position {
    #[default]
    Anywhere,
    /// After nothing but a shebang, comments and blank lines.
    Start,
    /// Before nothing but comments and blank lines.
    End,
}

/// The path of each file in scope fits. With no demand set, no file may be in scope at all.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct PathRule {
    /// The path matches one of these globs.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub allow: Vec<String>,
    /// What `case`, `require` and `forbid` look at.
    #[serde(skip_serializing_if = "is_default")]
    pub part: PathPart,
    /// It is spelled in one of these styles.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub case: Vec<Case>,
    /// It matches this regular expression.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub require: Option<String>,
    /// It does not match this regular expression.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub forbid: Option<String>,
    /// Only files with such a match are judged.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub when: Option<Box<Matcher>>,
}

/// A part of a path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum PathPart {
    #[default]
    Path,
    /// The file's name.
    Name,
    /// The file's name up to its first dot.
    Stem,
    /// Each folder's name.
    Folders,
}

/// What may not happen to the files in scope.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ChangeRule {
    /// These are findings.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub forbid: Vec<Access>,
    /// A tool may make the change: it blocks an agent's edit, and is a recommendation elsewhere.
    #[serde(skip_serializing_if = "is_default")]
    pub by_hand: bool,
    /// When a file in scope changes, so must one that matches any of these globs.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub together_with: Vec<String>,
    /// Only files that had such a match before the change are protected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub when: Option<Box<Matcher>>,
}

/// Something done to a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Access {
    Add,
    Modify,
    Delete,
    Read,
}

/// Shell commands that may not run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct CommandRule {
    /// A command that fits any of these is a finding.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub forbid: Vec<CommandPattern>,
    /// Unless it fits one of these.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub allow: Vec<CommandPattern>,
    /// A git command that creates a branch must give it a name that matches this regular expression.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub branch: Option<String>,
}

/// One simple command, found through pipes, lists, substitutions and wrappers such as `sudo`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct CommandPattern {
    /// The program and its subcommands, with spaces between. `*` stands for any run of characters
    /// within a word. Options among them are passed over.
    pub run: String,
    /// Arguments that are all present, in any order. `|` separates spellings, and a short option
    /// is found within a cluster: `-f|--force`.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub with: Vec<String>,
    /// Arguments that are all absent, written as in `with`.
    #[serde(
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub without: Vec<String>,
    /// The command has no argument other than those named.
    #[serde(skip_serializing_if = "is_default")]
    pub exact: bool,
}

/// What a commit message must be like. Messages that git writes for merges and fixups are exempt.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct CommitRule {
    /// What is judged.
    #[serde(skip_serializing_if = "is_default")]
    pub part: CommitPart,
    /// It matches this regular expression.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub require: Option<String>,
    /// It does not match this regular expression.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub forbid: Option<String>,
    /// No line of it has more characters than this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_width: Option<u32>,
}

/// A part of a commit message.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum CommitPart {
    #[default]
    Message,
    /// The first line.
    Subject,
    /// The first line, less a prefix such as `fix(cli): `.
    Description,
    /// All after the first line.
    Body,
}
