//! Lists of globs as people write them, and what they mean from the repository's root.

use holdto_engine::PathSet;

/// Splits a list at commas outside braces, whatever its quoting.
pub fn split(list: &str) -> Result<Vec<String>, String> {
    let list = list
        .trim()
        .replace(['“', '”'], "\"")
        .replace(['‘', '’'], "'");
    let list = list
        .strip_prefix('[')
        .and_then(|it| it.strip_suffix(']'))
        .unwrap_or(&list);
    let mut items = vec![String::new()];
    let (mut quote, mut braces) = (None, 0_usize);
    for letter in list.chars() {
        match letter {
            '"' | '\'' | '`' if quote.is_none() => quote = Some(letter),
            _ if quote == Some(letter) => quote = None,
            ',' | ';' if braces == 0 => items.push(String::new()),
            ' ' if braces > 0 => {}
            _ => {
                braces += usize::from(letter == '{');
                braces = braces.saturating_sub(usize::from(letter == '}'));
                items
                    .last_mut()
                    .into_iter()
                    .for_each(|item| item.push(letter));
            }
        }
    }
    if let Some(quote) = quote {
        return Err(format!("a {quote} is never closed"));
    }
    items
        .iter()
        .flat_map(|item| at_spaces(item.trim()))
        .map(validated)
        .collect()
}

/// `*.ts *.js` is two globs, but `My Docs/*` is one.
fn at_spaces(item: &str) -> Vec<&str> {
    let words = item.split_whitespace();
    if words.clone().all(|word| word.contains('*')) {
        words.collect()
    } else {
        vec![item]
    }
}

fn validated(glob: &str) -> Result<String, String> {
    if glob.contains(": ") || glob.ends_with(':') {
        return Err(format!("`{glob}` is not a glob"));
    }
    validate(glob).map(|()| glob.to_owned())
}

pub fn validate(glob: &str) -> Result<(), String> {
    if glob.matches('[').count() != glob.matches(']').count() {
        return Err(format!("a bracket in `{glob}` has no partner"));
    }
    PathSet::new(&[glob.to_owned()])
        .map(drop)
        .map_err(|error| error.to_string())
}

/// The globs for all that is in a folder: none for the root.
pub fn of_folder(folder: &str) -> Vec<String> {
    if folder.is_empty() {
        Vec::new()
    } else {
        vec![format!("{}/**", PathSet::escape(folder))]
    }
}

pub fn is_everything(glob: &str) -> bool {
    matches!(glob, "*" | "**" | "**/*" | "./**" | "./**/*")
}

/// What a glob written in a file that governs `folder` means from the root.
pub fn rebase(glob: &str, folder: &str) -> String {
    let anchored = glob.strip_prefix("./").or_else(|| glob.strip_prefix('/'));
    let relative = anchored.unwrap_or(glob);
    let has_slash = relative.trim_end_matches('/').contains('/');
    let base = PathSet::escape(folder);
    if folder.is_empty() {
        let anchor = if anchored.is_some() && !has_slash {
            "/"
        } else {
            ""
        };
        format!("{anchor}{relative}")
    } else if relative.starts_with(&format!("{base}/")) {
        // Authors of nested files often write from the root.
        relative.to_owned()
    } else if has_slash || anchored.is_some() {
        format!("{base}/{relative}")
    } else {
        format!("{base}/**/{relative}")
    }
}

#[cfg(test)]
mod tests {
    use super::rebase;

    #[test]
    fn globs_count_from_the_governed_folder() {
        assert_eq!(rebase("*.ts", ""), "*.ts");
        assert_eq!(rebase("./a.ts", ""), "/a.ts");
        assert_eq!(rebase("*.ts", "web"), "web/**/*.ts");
        assert_eq!(rebase("src/**", "web"), "web/src/**");
        assert_eq!(rebase("web/src/**", "web"), "web/src/**");
        assert_eq!(rebase("./a.ts", "app/[id]"), r"app/\[id]/a.ts");
    }
}
