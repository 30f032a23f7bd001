//! Checks each file under `examples/` against the claims in its comments.
//!
//! A file is named after its language. A comment that starts with `=>` holds claims, separated by
//! `;`, about the nodes that start on its line or point at it:
//!
//! - `call "a.b" method !local`: there is such a node, with and without these flags;
//! - `function > body: block`: it has such a child, in that field;
//! - `function complexity=2`: it measures that much;
//! - `no call`: there is no such node.

use std::fs;
use std::path::{Path, PathBuf};

use holdto_engine::checkset::Measure;
use holdto_engine::tree::{self, Tree};
use serde::de::DeserializeOwned;

use crate::assert_well_formed;

pub struct Example {
    pub language: String,
    pub path: String,
    pub text: String,
}

pub fn all() -> Vec<Example> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/trees/examples");
    let mut paths: Vec<PathBuf> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    let example = |path: &PathBuf| Example {
        language: path.file_stem().unwrap().to_string_lossy().into(),
        path: path.file_name().unwrap().to_string_lossy().into(),
        text: fs::read_to_string(path).unwrap(),
    };
    paths.iter().map(example).collect()
}

#[test]
fn every_claim_holds() {
    let failures: Vec<String> = all().iter().flat_map(failures).collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

#[test]
fn every_language_with_a_parser_has_an_example() {
    let examples = all();
    for language in holdto_engine::language::all() {
        let has_example = examples
            .iter()
            .any(|example| example.language == language.name());
        assert_eq!(
            tree::supports(language.name()),
            has_example,
            "{}",
            language.name()
        );
    }
}

fn failures(example: &Example) -> Vec<String> {
    let Example {
        language,
        path,
        text,
    } = example;
    let tree = match tree::parse(language, path, text) {
        Ok(tree) => tree,
        Err(error) => return vec![format!("{path}: {error}")],
    };
    assert_well_formed(&tree, text);
    let mut failures: Vec<_> = tree
        .unparsed
        .iter()
        .map(|span| format!("{path}: unparsed {:?}", &text[span.clone()]))
        .collect();
    let mut start = 0;
    for (number, line) in text.split_inclusive('\n').enumerate() {
        let span = start..start + line.len();
        start = span.end;
        let Some((_, claims)) = line.split_once("//=> ").or(line.split_once("#=> ")) else {
            continue;
        };
        let here: Vec<usize> = (0..tree.nodes.len())
            .filter(|&index| {
                span.contains(&tree.nodes[index].span.start)
                    || span.contains(&tree.nodes[index].focus.start)
            })
            .collect();
        for claim in claims
            .trim()
            .split("; ")
            .filter(|claim| !holds(&tree, language, &here, claim))
        {
            let found: Vec<_> = here
                .iter()
                .map(|&index| tree.nodes[index].to_string())
                .collect();
            failures.push(format!(
                "{path}:{}: {claim}\n    found: {}",
                number + 1,
                found.join(", ")
            ));
        }
    }
    failures
}

fn holds(tree: &Tree, language: &str, nodes: &[usize], claim: &str) -> bool {
    if let Some(opposite) = claim.strip_prefix("no ") {
        return !holds(tree, language, nodes, opposite);
    }
    let (own, of_child) = claim
        .split_once(" > ")
        .map_or((claim, None), |(own, rest)| (own, Some(rest)));
    nodes.iter().any(|&index| {
        fits(tree, language, index, own)
            && of_child.is_none_or(|claim| {
                holds(
                    tree,
                    language,
                    &tree.children(index).collect::<Vec<_>>(),
                    claim,
                )
            })
    })
}

fn fits(tree: &Tree, language: &str, index: usize, claim: &str) -> bool {
    let node = &tree.nodes[index];
    let (head, rest) = claim.split_once('"').unwrap_or((claim, ""));
    let (name, tail) = rest
        .rsplit_once('"')
        .map_or((None, ""), |(name, tail)| (Some(name), tail));
    let mut words = head
        .split_whitespace()
        .chain(tail.split_whitespace())
        .peekable();
    let field = words
        .next_if(|word| word.ends_with(':'))
        .map(|word| named(word.trim_end_matches(':')));
    node.role == named(words.next().unwrap())
        && (field.is_none() || field == node.field)
        && name.is_none_or(|name| node.name == name)
        && words.all(
            |word| match (word.split_once('='), word.strip_prefix('!')) {
                (Some((measure, value)), _) => {
                    tree::measure(tree, index, named::<Measure>(measure), language).to_string()
                        == value
                }
                (None, Some(flag)) => !node.flags.has(named(flag)),
                (None, None) => node.flags.has(named(word)),
            },
        )
}

fn named<T: DeserializeOwned>(word: &str) -> T {
    serde_json::from_value(word.into()).unwrap()
}
