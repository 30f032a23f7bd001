//! Reads every other language through tree-sitter, led by a table for each.

mod paths;
mod reader;
mod selector;
mod syntax;
mod table;

use std::sync::OnceLock;

use tree_sitter::Language;

use self::syntax::Syntax;
use self::table::Table;
use super::Unparsable;
use super::builder::Builder;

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

static GRAMMARS: [Grammar; 2] = grammars! {
    "go" => tree_sitter_go::LANGUAGE,
    "python" => tree_sitter_python::LANGUAGE,
};

pub(super) fn named(name: &str) -> Option<&'static Grammar> {
    GRAMMARS.iter().find(|grammar| grammar.name == name)
}

impl Grammar {
    pub(super) fn read(&self, text: &str) -> Result<Builder, Unparsable> {
        let language = (self.language)();
        let table = self
            .table
            .get_or_init(|| Table::load(self.source, &language));
        let table = table.as_ref().map_err(|error| {
            Unparsable::Parser(format!("its {} table is faulty: {error}", self.name))
        })?;
        let mut syntax = Syntax::parse(&language, &table.comment_kinds(), text)?;
        syntax.find_documented(&table.doc_comments);
        let mut builder = reader::read(&syntax, table);
        builder.documented = syntax.documented;
        builder.unparsed = syntax.errors;
        Ok(builder)
    }
}
