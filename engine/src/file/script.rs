//! The `<script>` blocks of a Vue or Svelte file.

use crate::language::{self, Language};
use crate::span::Span;

/// The scripts of a file, with all else blanked out so that offsets and lines stay as they were.
pub(crate) struct Script {
    pub text: String,
    pub language: Option<&'static Language>,
    blocks: Vec<Span>,
}

impl Script {
    pub fn of(markup: &str) -> Option<Self> {
        let mut text = String::with_capacity(markup.len());
        let mut blocks = Vec::new();
        let mut is_typescript = false;
        for (tag, block) in std::iter::successors(next_block(markup, 0), |(_, block)| {
            next_block(markup, block.end)
        }) {
            if tag.contains("json") {
                continue;
            }
            is_typescript |= ["lang=\"t", "lang='t", "lang=t"]
                .iter()
                .any(|attribute| tag.contains(attribute));
            blank(&markup[text.len()..block.start], &mut text);
            text.push_str(block.of(markup));
            blocks.push(block);
        }
        blocks.first()?;
        blank(&markup[text.len()..], &mut text);
        let language = language::named(if is_typescript {
            "typescript"
        } else {
            "javascript"
        });
        Some(Self {
            text,
            language,
            blocks,
        })
    }

    pub fn holds(&self, offset: usize) -> bool {
        let next = self
            .blocks
            .get(self.blocks.partition_point(|block| block.end <= offset));
        next.is_some_and(|block| block.contains(offset))
    }
}

fn blank(markup: &str, text: &mut String) {
    text.extend(
        markup
            .bytes()
            .map(|byte| if byte == b'\n' { '\n' } else { ' ' }),
    );
}

/// The attributes and the content of the next script that is not commented out.
fn next_block(markup: &str, mut from: usize) -> Option<(&str, Span)> {
    loop {
        from += markup[from..].find('<')? + 1;
        let rest = &markup[from..];
        if rest.starts_with("!--") {
            from += rest.find("-->")?;
        } else if rest
            .strip_prefix("script")
            .is_some_and(|after| after.starts_with([' ', '>', '\n', '\r', '\t']))
        {
            let tag = &rest[..tag_length(rest)?];
            from += tag.len() + 1;
            if !tag.ends_with('/') {
                let length = markup[from..]
                    .find("</script")
                    .unwrap_or(markup.len() - from);
                return Some((tag, Span::new(from, from + length)));
            }
        }
    }
}

/// Up to the `>` that is not in quotes, as that of `generic="T extends List<U>"` is.
fn tag_length(tag: &str) -> Option<usize> {
    let mut quote = None;
    tag.bytes().position(|byte| {
        match quote {
            None if byte == b'"' || byte == b'\'' => quote = Some(byte),
            Some(open) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && byte == b'>'
    })
}
