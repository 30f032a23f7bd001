//! Strips inflections. A full stemmer would also merge `generic`, `general` and `generated`.

/// One key for `use`, `uses`, `used` and `using`. `word` is in lower case.
pub fn stem(word: &str) -> String {
    if word.bytes().all(|byte| byte.is_ascii_lowercase()) {
        let [root, ending] = parts(word);
        root.to_owned() + ending
    } else {
        word.to_owned()
    }
}

/// The stem of a word of ASCII letters, as a root and an ending.
pub(super) fn parts(word: &str) -> [&str; 2] {
    let rooted = |root: &&str| {
        root.len() > 1
            && root
                .bytes()
                .any(|byte| matches!(byte, b'a' | b'e' | b'i' | b'o' | b'u' | b'y'))
    };
    match word.as_bytes() {
        [] | [_] | [_, _] => [word, ""],
        [.., b's' | b'e' | b'g' | b'd'] if is_whole(word) => [word, ""],
        [_, _, .., b'i', b'e', b's' | b'd'] => [&word[..word.len() - 3], "y"],
        [.., b's' | b'u', b's'] => [word, ""],
        [.., b's'] => parts(&word[..word.len() - 1]),
        [.., b'e'] => [&word[..word.len() - 1], ""],
        [.., b'g' | b'd'] => [
            word.strip_suffix("ing")
                .or(word.strip_suffix("ed"))
                .filter(rooted)
                .map_or(word, undoubled),
            "",
        ],
        _ => [word, ""],
    }
}

/// Words that only look inflected, or whose stem would be another word.
fn is_whole(word: &str) -> bool {
    matches!(
        word,
        "string"
            | "thing"
            | "nothing"
            | "anything"
            | "everything"
            | "something"
            | "during"
            | "always"
            | "does"
            | "has"
            | "was"
            | "its"
            | "this"
            | "yes"
            | "alias"
            | "note"
            | "here"
            | "one"
            | "need"
            | "embed"
            | "cjs"
            | "mjs"
            | "aws"
            | "ios"
            | "https"
            | "pandas"
            | "news"
    )
}

/// `logg`, from `logging`, is `log`; `call` and `add` stay.
fn undoubled(root: &str) -> &str {
    match root.as_bytes() {
        [_, _, .., before, last] if before == last && !b"lsfz".contains(last) => {
            &root[..root.len() - 1]
        }
        _ => root,
    }
}

#[cfg(test)]
mod tests {
    use super::stem;

    #[test]
    fn inflections_share_a_key() {
        let families = [
            "use uses used using",
            "log logs logging",
            "add added adding",
            "class classes",
            "dependency dependencies",
            "string strings",
            "commit committed",
            "alias aliases",
            "need needs needed",
        ];
        for family in families {
            let mut keys: Vec<_> = family.split(' ').map(stem).collect();
            keys.dedup();
            assert_eq!(keys.len(), 1, "{keys:?}");
        }
        assert_ne!(stem("note"), stem("not"));
    }
}
