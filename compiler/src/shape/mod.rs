//! What a piece of code is, judging by its shape alone.

pub mod glob;

use crate::rulesets::rulesets;

const EMPTY_ARGUMENTS: &[&str] = &["()", "(...)", "(…)", "(..)", "[...]", "<...>", "<>"];

/// `code` less a final `;` and an argument list that says nothing, and whether it had such a list.
pub fn without_arguments(code: &str) -> (&str, bool) {
    let code = code.trim_end_matches(';');
    let bare = EMPTY_ARGUMENTS
        .iter()
        .find_map(|ending| code.strip_suffix(ending))
        .or(code.strip_suffix('('));
    (
        bare.unwrap_or(code),
        bare.is_some() && !code.ends_with([']', '>']),
    )
}

/// The name as the engine writes it: with dots, and no sigil.
pub fn dotted(code: &str) -> String {
    let bare = without_arguments(code)
        .0
        .trim_start_matches(['@', '\\'])
        .trim_end_matches('!');
    if !bare.contains([':', '-', '?', '\\', '#', '(']) {
        return bare.to_owned();
    }
    ["::", "->", "?.", "\\", "#"]
        .iter()
        .fold(bare.replace("(...)", "()"), |name, separator| {
            name.replace(separator, ".")
        })
}

/// An identifier or a path of them, perhaps called: `a`, `.a()`, `a::b!`, `@a.b`, `a.*`.
pub fn is_name(code: &str) -> bool {
    let name = dotted(code).replace("()", "");
    let plain = name
        .chars()
        .all(|c| c.is_alphanumeric() || "_$.*".contains(c));
    plain
        && name.contains(char::is_alphabetic)
        && !name.ends_with('.')
        && !name.starts_with(|c: char| c.is_ascii_digit() || c == '*')
}

/// Something that an import could name: `lodash`, `@scope/a`, `node:fs`, `a.b`, `a::b`.
pub fn is_module(code: &str) -> bool {
    let plain = code
        .chars()
        .all(|c| c.is_alphanumeric() || "_-./:@*~#$\\".contains(c));
    plain
        && code.contains(char::is_alphabetic)
        && !code.starts_with('-')
        && !code.ends_with(':')
        && !code.contains("://")
}

pub fn is_path(code: &str) -> bool {
    let shapes = &rulesets().shapes;
    let plain = code
        .chars()
        .all(|c| c.is_alphanumeric() || "_-./*{},<>[]()+".contains(c));
    let name = code.rsplit('/').next().unwrap_or(code);
    let extension = name.rsplit_once('.').map(|(_, extension)| extension);
    let typed = extension.is_some_and(|extension| {
        shapes.extensions.has(extension)
            || name.starts_with("*.")
            || extension.starts_with('{')
            || extension == "*" && name.starts_with(['*', '.'])
    });
    let known = shapes.file_names.has(name) || name.starts_with(".env");
    let is_product = shapes.products.has(&code.to_lowercase());
    plain
        && !is_product
        && code.contains(char::is_alphabetic)
        && !code.contains("()")
        && !code.starts_with(['-', '<'])
        && (code.contains('/') || typed || known)
}

/// A path to a single file, rather than a folder or a pattern.
pub fn is_one_file(code: &str) -> bool {
    !code.contains('*') && is_path(code.rsplit('/').next().unwrap_or_default())
}

/// A path that no module could be taken for.
pub fn is_surely_path(code: &str) -> bool {
    let root = code
        .trim_start_matches("./")
        .split('/')
        .next()
        .unwrap_or(code);
    let name = code.rsplit('/').next().unwrap_or(code);
    is_path(code)
        && (code.ends_with('/')
            || is_path(&glob::wildcards(name))
            || code.contains("**")
            || rulesets().shapes.common_folders.has(root))
}

pub fn is_command(code: &str) -> bool {
    let shapes = &rulesets().shapes;
    let mut words = code.trim_start_matches("$ ").split_whitespace();
    let Some(program) = words.next() else {
        return false;
    };
    let arguments: Vec<_> = words.collect();
    if code.contains(['(', ';']) && !code.contains(['"', '\''])
        || arguments
            .first()
            .is_some_and(|first| first.starts_with([':', '=', '{', '(']))
    {
        return false;
    }
    let is_script = program.starts_with("./")
        || ["script/", "scripts/", "bin/"]
            .iter()
            .any(|folder| program.starts_with(folder));
    let script = is_script
        && (program.ends_with(".sh")
            || !arguments.is_empty()
            || !program.ends_with(['/', '*']) && !program[1..].contains('.'));
    let could_be_program = program.starts_with(|c: char| c.is_ascii_lowercase())
        && program
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c));
    shapes.programs.has(program)
        || script
        || (could_be_program && arguments.iter().any(|argument| is_flag(argument)))
}

/// The words of a name or a path, in lower case: `src/AuthGuard.ts` has four.
pub fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for letter in name.chars() {
        if letter.is_uppercase() && previous.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
        previous = letter;
    }
    let words = spaced.split(|it: char| !it.is_alphanumeric());
    words.map(str::to_owned).collect()
}

pub fn is_flag(code: &str) -> bool {
    let name = code.trim_start_matches('-');
    (1..=2).contains(&(code.len() - name.len())) && name.starts_with(char::is_alphabetic)
}

/// A part of a check's id.
pub fn slug(text: &str) -> String {
    let mut spaced = String::new();
    for c in text.chars() {
        if c.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(if c.is_alphanumeric() { c } else { ' ' });
    }
    let words: Vec<_> = spaced
        .split_whitespace()
        .take(6)
        .map(str::to_lowercase)
        .collect();
    if words.is_empty() {
        text.bytes()
            .take(6)
            .fold("operator-".to_owned(), |slug, byte| {
                format!("{slug}{byte:02x}")
            })
    } else {
        words.join("-")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_commands_and_names_are_told_apart() {
        assert!(
            [
                "dist/",
                "*.log",
                "go.sum",
                ".env.local",
                "Makefile",
                "a/<name>.sh"
            ]
            .into_iter()
            .all(is_surely_path)
        );
        assert!(
            !["console.log", "process.env", "math/rand", "res.json()"]
                .into_iter()
                .any(is_surely_path)
        );
        assert!(
            ["git stash", "npm", "./run.sh", "frob --all"]
                .into_iter()
                .all(is_command)
        );
        assert!(
            !["export default", "go = 1", "print(a -b)", "scripts/"]
                .into_iter()
                .any(is_command)
        );
        assert_eq!(dotted("std::thread::sleep(...)"), "std.thread.sleep");
    }
}
