//! How a finding is mended, where that is mechanical.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Region, one_or_many};

/// An edit at the place where a finding starts. If any of its fields does not fit, none is made.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Fix {
    /// A regular expression for the text that starts there. If it has a group named `found`, only
    /// that group is replaced.
    pub find: String,
    /// The new text, in which `$1` or `${name}` is a group and `$$` a dollar sign.
    pub with: String,
    /// A regular expression for the text that ends there.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub after: Option<String>,
    /// Where the finding must start. Anywhere, if empty.
    #[serde(
        default,
        rename = "in",
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub region: Vec<Region>,
    /// The languages in which it is safe. All, if empty.
    #[serde(
        default,
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub languages: Vec<String>,
}
