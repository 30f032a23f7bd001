//! Words and code as numbers, so that phrases load and match without touching a string.

use super::{NUMBERS, stem};

/// An FNV-1a hash.
pub type Id = u64;

const fn extend(mut hash: Id, text: &str) -> Id {
    let bytes = text.as_bytes();
    let mut at = 0;
    while at < bytes.len() {
        hash = (hash ^ bytes[at] as Id).wrapping_mul(0x100_0000_01b3);
        at += 1;
    }
    hash
}

pub const fn id(key: &str) -> Id {
    extend(0xcbf2_9ce4_8422_2325, key)
}

/// The id of the token that a plain word gives. `None` if the tokenizer has more to do with it.
pub fn stem_id(word: &str) -> Option<Id> {
    let is_special = matches!(word, "cannot" | "dont") || word.len() < 6 && NUMBERS.contains(&word);
    (word.bytes().all(|byte| byte.is_ascii_lowercase()) && !is_special)
        .then(|| stem::parts(word))
        .map(|[root, ending]| extend(id(root), ending))
}

/// Code without what people vary when they cite it: spacing, quotes, a final `;` or `()`.
pub fn normal_code(code: &str) -> String {
    let mut normal: String = code
        .chars()
        .filter(|c| !c.is_whitespace())
        .map(|c| if c == '"' { '\'' } else { c })
        .collect();
    for ending in [";", "(...)", "(…)", "(..)", "()"] {
        if normal.len() > ending.len() && normal.ends_with(ending) {
            normal.truncate(normal.len() - ending.len());
        }
    }
    normal
}
