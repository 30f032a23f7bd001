//! An indented dump of a tree, in the words of the checkset.

use std::fmt::{self, Display, Formatter};

use serde::de::value::{Error, U32Deserializer};
use serde::{Deserialize, Serialize};

use super::{Node, Tree};
use crate::checkset::Flag;

/// Every flag. Serde numbers the variants of an enum, so no second list needs keeping.
fn all_flags() -> impl Iterator<Item = Flag> {
    (0..).map_while(|index| Flag::deserialize(U32Deserializer::<Error>::new(index)).ok())
}

impl Display for Tree {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let mut depths = vec![0; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            if index > 0 {
                depths[index] = depths[node.parent as usize] + 1;
            }
            writeln!(out, "{}{node}", "  ".repeat(depths[index]))?;
        }
        self.unparsed
            .iter()
            .try_for_each(|span| writeln!(out, "unparsed {span:?}"))
    }
}

/// `field: role "name" flag flag`
impl Display for Node {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if let Some(field) = self.field {
            write!(out, "{}: ", word(field))?;
        }
        out.write_str(&word(self.role))?;
        if !self.name.is_empty() {
            write!(out, " {:?}", self.name)?;
        }
        let mut flags = all_flags().filter(|&flag| self.flags.has(flag));
        flags.try_for_each(|flag| write!(out, " {}", word(flag)))
    }
}

fn word(value: impl Serialize) -> String {
    match serde_json::to_value(value) {
        Ok(serde_json::Value::String(word)) => word,
        _ => String::new(),
    }
}
