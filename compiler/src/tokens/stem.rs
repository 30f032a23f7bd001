//! Strips inflections. A full stemmer would also merge `generic`, `general` and `generated`.

/// Words that only look inflected, or whose stem would be another word.
const WHOLE: &[&str] = &[
    "string",
    "thing",
    "nothing",
    "anything",
    "everything",
    "something",
    "during",
    "always",
    "does",
    "has",
    "was",
    "its",
    "this",
    "yes",
    "alias",
    "note",
    "here",
    "one",
    "need",
    "embed",
    "css",
    "cjs",
    "mjs",
    "aws",
    "ios",
    "https",
    "pandas",
    "news",
    "plus",
];

/// One key for `use`, `uses`, `used` and `using`. `word` is in lower case.
pub fn stem(word: &str) -> String {
    if word.len() < 3
        || !word.bytes().all(|byte| byte.is_ascii_lowercase())
        || WHOLE.contains(&word)
    {
        return word.to_owned();
    }
    if let Some(root) = word
        .strip_suffix("ies")
        .or(word.strip_suffix("ied"))
        .filter(|root| root.len() > 1)
    {
        return format!("{root}y");
    }
    if let Some(singular) = word
        .strip_suffix('s')
        .filter(|rest| !rest.ends_with(['s', 'u']))
    {
        return stem(singular);
    }
    let root = ["ing", "ed"]
        .into_iter()
        .find_map(|ending| word.strip_suffix(ending))
        .filter(|root| root.len() > 1 && root.contains(['a', 'e', 'i', 'o', 'u', 'y']));
    match root {
        Some(root) => undoubled(root).to_owned(),
        None => word.strip_suffix('e').unwrap_or(word).to_owned(),
    }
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
