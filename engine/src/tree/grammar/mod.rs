//! Reads every other language through tree-sitter, led by a table for each.

mod paths;
mod reader;
mod recall;
mod selector;
mod syntax;
mod table;

use std::ops::Range;
use std::sync::OnceLock;

use tree_sitter::Language;

pub use self::recall::recall_parses;
use self::syntax::Syntax;
use self::table::Table;
use super::builder::Builder;
use super::{Tree, Unparsable, repair};

/// A grammar and its table, which is loaded when a file first needs it.
pub(super) struct Grammar {
    name: &'static str,
    language: fn() -> Language,
    source: &'static str,
    table: OnceLock<Result<Table, String>>,
}

macro_rules! grammars {
    ($($name:literal => $language:path,)*) => {
        [$(Grammar {
            name: $name,
            language: || $language.into(),
            source: include_str!(concat!("tables/", $name, ".toml")),
            table: OnceLock::new(),
        },)*]
    };
}

static GRAMMARS: [Grammar; 11] = grammars! {
    "c" => tree_sitter_c::LANGUAGE,
    "cpp" => tree_sitter_cpp::LANGUAGE,
    "csharp" => tree_sitter_c_sharp::LANGUAGE,
    "go" => tree_sitter_go::LANGUAGE,
    "java" => tree_sitter_java::LANGUAGE,
    "kotlin" => tree_sitter_kotlin_ng::LANGUAGE,
    "php" => tree_sitter_php::LANGUAGE_PHP,
    "python" => tree_sitter_python::LANGUAGE,
    "ruby" => tree_sitter_ruby::LANGUAGE,
    "shell" => tree_sitter_bash::LANGUAGE,
    "swift" => tree_sitter_swift::LANGUAGE,
};

pub(super) fn named(name: &str) -> Option<&'static Grammar> {
    GRAMMARS.iter().find(|grammar| grammar.name == name)
}

impl Grammar {
    pub(super) fn tree(&self, text: &str) -> Result<Tree, Unparsable> {
        recall::tree(self.name, text, || Ok(self.read(text)?.finish(text)))
    }

    fn read(&self, text: &str) -> Result<Builder, Unparsable> {
        let table = self.table()?;
        let (first, is_fragment) = self.read_as_is(text)?;
        if first.unparsed.is_empty() && !is_fragment {
            return Ok(first);
        }
        let faultless = |text: &str| {
            let (builder, _) = self.read_as_is(text).ok()?;
            builder.unparsed.is_empty().then_some(builder)
        };
        let fallback = table.fallback.as_deref().and_then(named);
        let second = fallback.and_then(|grammar| grammar.read_as_is(text).ok());
        let unread = |builder: &Builder| builder.unparsed.iter().map(Range::len).sum::<usize>();
        Ok(match second {
            Some((second, _)) if second.unparsed.is_empty() => second,
            _ if let Some(fragment) = repair::surrounded(text, &table.surroundings, faultless) => {
                fragment
            }
            Some((second, _)) if unread(&second) < unread(&first) => second,
            _ => first,
        })
    }

    fn table(&self) -> Result<&Table, Unparsable> {
        let table = self
            .table
            .get_or_init(|| Table::load(self.source, &(self.language)()));
        table.as_ref().map_err(|error| {
            Unparsable::Parser(format!("its {} table is faulty: {error}", self.name))
        })
    }

    /// Also returns whether the text looks like a part of a file.
    fn read_as_is(&self, text: &str) -> Result<(Builder, bool), Unparsable> {
        let table = self.table()?;
        let mut syntax = Syntax::parse(&(self.language)(), &table.comment_kinds(), text)?;
        syntax.find_documented(&table.doc_comments);
        let is_fragment = table.fragment.finds(&syntax, 0);
        let mut builder = reader::read(&syntax, table);
        builder.documented = syntax.documented;
        builder.unparsed = syntax.errors;
        Ok((builder, is_fragment))
    }
}
