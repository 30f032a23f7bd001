//! Stage 1: Markdown as blocks of plain text, each knowing the heading and lead-in above it.

mod caveats;
mod examples;
mod markdown;
mod sentences;
mod table;
pub mod typography;

pub use examples::{Example, examples, verdict};
pub use markdown::parse;
pub use sentences::sentences;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// A paragraph that is one bold line counts as the lowest level of heading.
    Heading(u8),
    Paragraph,
    Item,
    /// A table row. Its text is the row said as a sentence, and a line for each caveat; this is the
    /// row as written.
    Row(String),
    /// A fenced block, with its info string.
    Code(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    pub kind: Kind,
    /// Without emphasis or link targets. Code spans keep their backticks.
    pub text: String,
    /// Offsets in `text` with the source line that starts there, in order.
    pub lines: Vec<(usize, u32)>,
    /// The index of what introduces this block: a list item, a lead-in or a heading.
    pub parent: Option<usize>,
}

impl Block {
    fn line_at(&self, offset: usize) -> u32 {
        let after = self.lines.partition_point(|&(start, _)| start <= offset);
        self.lines
            .get(after.saturating_sub(1))
            .map_or(1, |&(_, line)| line)
    }
}

/// The index of the nearest heading at or above the block.
pub fn section_of(blocks: &[Block], index: usize) -> Option<usize> {
    std::iter::successors(Some(index), |&at| blocks[at].parent)
        .find(|&at| matches!(blocks[at].kind, Kind::Heading(_)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outline(markdown: &str) -> Vec<(String, Option<usize>)> {
        parse(markdown, 0)
            .into_iter()
            .map(|block| (block.text, block.parent))
            .collect()
    }

    #[test]
    fn blocks_know_what_introduces_them() {
        let found = outline("# Web\n\nNever:\n\n- call **`f()`**\n  - even [once](x)\n\nDone.\n");
        let expected = [
            ("Web", None),
            ("Never:", Some(0)),
            ("call `f()`", Some(1)),
            ("even once", Some(2)),
            ("Done.", Some(0)),
        ];
        assert_eq!(
            found,
            expected.map(|(text, parent)| (text.to_owned(), parent))
        );
    }

    #[test]
    fn comments_hide_text_and_tags_do_not() {
        let found = outline(
            "<!--\n- No `a`\n-->\n<rules>\n- No `b` <!-- c -->\n</rules>\n<example>\n- No `d`\n</example>\n",
        );
        assert_eq!(found, [("No `b`".to_owned(), None)]);
    }

    #[test]
    fn a_lone_angle_bracket_is_text() {
        assert_eq!(outline("<\n"), [("<".to_owned(), None)]);
    }

    #[test]
    fn globs_and_dunders_are_not_emphasis() {
        assert_eq!(
            outline("Skip __init__.py and src/**/a/**/*.ts")[0].0,
            "Skip __init__.py and src/**/a/**/*.ts"
        );
    }

    #[test]
    fn wrapped_sentences_keep_their_lines() {
        let blocks = parse(
            "\nOne `a. B` rule, e.g. This. Two in\nPython files.\nNever three\n",
            0,
        );
        let found: Vec<_> = sentences(&blocks[0])
            .into_iter()
            .map(|one| (one.text, one.line, one.end_line))
            .collect();
        let expected = [
            ("One `a. B` rule, e.g. This.", 2, 2),
            ("Two in Python files.", 2, 3),
            ("Never three", 4, 4),
        ];
        assert_eq!(
            found,
            expected.map(|(text, line, end)| (text.to_owned(), line, end))
        );
    }
}
