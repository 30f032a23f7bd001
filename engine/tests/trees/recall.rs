//! A tree that builds on an earlier parse is the tree that a fresh parse gives.

use holdto_engine::tree;

use crate::examples::{self, Example};

/// The example, and then each line of it dropped, doubled and indented in turn.
fn versions(example: &Example) -> Vec<String> {
    let lines: Vec<_> = example.text.split_inclusive('\n').collect();
    let mut versions = vec![example.text.clone()];
    for (at, line) in lines.iter().enumerate() {
        let edits = [String::new(), line.repeat(2), format!("    {line}")];
        let edited = edits.map(|edit| lines[..at].concat() + &edit + &lines[at + 1..].concat());
        versions.extend(edited.into_iter().chain([example.text.clone()]));
    }
    versions
}

#[test]
fn no_tree_differs_for_being_recalled() {
    for example in examples::all() {
        let versions = versions(&example);
        let trees = |recalls: bool| {
            let parse = |text: &String| {
                format!("{:?}", tree::parse(&example.language, &example.path, text))
            };
            let work = || {
                if recalls {
                    tree::recall_parses();
                }
                versions.iter().map(parse).collect::<Vec<_>>()
            };
            let thread = std::thread::Builder::new().stack_size(2 * tree::STACK_BYTES);
            std::thread::scope(|scope| thread.spawn_scoped(scope, work).unwrap().join().unwrap())
        };
        for ((fresh, recalled), text) in trees(false).iter().zip(trees(true)).zip(&versions) {
            assert!(*fresh == recalled, "{}:\n{text}", example.language);
        }
    }
}
