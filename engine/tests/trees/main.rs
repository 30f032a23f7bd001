//! The trees that each language yields.

mod examples;
mod faults;
mod recall;

use holdto_engine::tree::Tree;

/// What every tree promises, whatever its input.
fn assert_well_formed(tree: &Tree, text: &str) {
    assert_eq!(tree.nodes[0].span, 0..text.len());
    assert_eq!(tree.nodes[0].end as usize, tree.nodes.len());
    for (index, node) in tree.nodes.iter().enumerate() {
        assert!(
            text.get(node.focus.clone()).is_some(),
            "{node} points outside the text"
        );
        let mut end = node.span.start;
        for child in tree.children(index).map(|child| &tree.nodes[child]) {
            assert_eq!(child.parent as usize, index);
            assert!(
                text.get(child.span.clone()).is_some(),
                "{child} splits a character"
            );
            assert!(end <= child.span.start, "{child} overlaps its sibling");
            end = child.span.end;
        }
        assert!(end <= node.span.end, "{node} does not cover its children");
    }
    assert!(
        tree.unparsed
            .iter()
            .all(|span| text.get(span.clone()).is_some())
    );
}
