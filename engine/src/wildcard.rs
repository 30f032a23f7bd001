//! Names in which `*` stands for any run of characters.

pub(crate) fn matches(pattern: &str, name: &str) -> bool {
    let Some(first_star) = pattern.bytes().position(|byte| byte == b'*') else {
        return pattern == name;
    };
    let last_star = pattern
        .bytes()
        .rposition(|byte| byte == b'*')
        .unwrap_or(first_star);
    let inner = name
        .strip_prefix(&pattern[..first_star])
        .and_then(|rest| rest.strip_suffix(&pattern[last_star + 1..]));
    let Some(inner) = inner else { return false };
    let mut middles = pattern[first_star..last_star]
        .split('*')
        .filter(|middle| !middle.is_empty());
    middles
        .try_fold(inner, |rest, middle| Some(rest.split_once(middle)?.1))
        .is_some()
}
