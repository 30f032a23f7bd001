//! The manual says what the binary does.

#[cfg(unix)]
mod command_lines;
mod examples;
mod links;
mod picture;
mod reference;

use std::fs;
use std::path::{Path, PathBuf};

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

struct Page {
    /// From the root.
    path: PathBuf,
    text: String,
}

impl Page {
    fn read(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        let text = fs::read_to_string(root().join(&path)).unwrap();
        Self { path, text }
    }

    fn all() -> Vec<Self> {
        let docs = fs::read_dir(root().join("docs")).unwrap();
        let docs = docs.map(|it| Path::new("docs").join(it.unwrap().file_name()));
        let others = [
            "README.md",
            "AGENTS.md",
            "rulesets/README.md",
            "skills/holdto-checks/SKILL.md",
        ];
        docs.filter(|it| it.extension().is_some_and(|it| it == "md"))
            .chain(others.map(PathBuf::from))
            .map(Self::read)
            .collect()
    }

    fn events(&self) -> Parser<'_> {
        Parser::new_ext(&self.text, Options::ENABLE_TABLES)
    }

    /// The content of each fenced block in a language.
    fn blocks(&self, language: &str) -> Vec<String> {
        let (mut events, mut blocks) = (self.events(), Vec::new());
        while let Some(event) = events.next() {
            if let Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(name))) = event
                && &*name == language
            {
                let texts = events.by_ref().map_while(|it| match it {
                    Event::Text(text) => Some(text.into_string()),
                    _ => None,
                });
                blocks.push(texts.collect());
            }
        }
        blocks
    }
}
