//! Short ways to build matchers.

use holdto_engine::checkset::{CommandPattern, Matcher, Region, Role};

use crate::shape;

pub fn node(roles: &[Role], names: &[String]) -> Matcher {
    Matcher {
        role: roles.to_vec(),
        name: names.to_vec(),
        ..Matcher::default()
    }
}

pub fn any(mut options: Vec<Matcher>) -> Matcher {
    if options.len() == 1 {
        options.remove(0)
    } else {
        Matcher {
            any: options,
            ..Matcher::default()
        }
    }
}

pub fn tokens(code: &str) -> Matcher {
    Matcher {
        code: vec![code.replace('…', "...")],
        ..Matcher::default()
    }
}

/// The name as a pattern: a leading dot stands for any receiver.
pub fn name_pattern(code: &str) -> String {
    let name = shape::dotted(code);
    if name.starts_with('.') {
        format!("*{name}")
    } else {
        name
    }
}

/// A regular expression for the text as whole words, however it is spaced.
pub fn phrase_regex(text: &str) -> String {
    let edge = |c: Option<char>| {
        if c.is_some_and(char::is_alphanumeric) {
            r"\b"
        } else {
            ""
        }
    };
    let words: Vec<_> = text.split_whitespace().map(regex_syntax::escape).collect();
    let gap = if text.chars().all(|c| c.is_alphanumeric() || c == ' ') {
        r"\s+"
    } else {
        r"\s*"
    };
    format!(
        "{}{}{}",
        edge(text.chars().next()),
        words.join(gap),
        edge(text.chars().last())
    )
}

pub fn text(text: &str, region: &[Region]) -> Matcher {
    Matcher {
        regex: Some(phrase_regex(text)),
        region: region.to_vec(),
        ..Matcher::default()
    }
}

/// An import of the module, or of anything within it.
pub fn import(module: &str) -> Matcher {
    let module = module.replace("::", ".").replace('\\', ".");
    let module = module.trim_end_matches(['/', '.']);
    let mut names = vec![module.to_owned()];
    if !module.ends_with('*') {
        let separators: &[&str] = if module.contains(['/', '-', '@', ':']) {
            &["/"]
        } else if module.contains('.') {
            &["."]
        } else {
            &["/", "."]
        };
        names.extend(
            separators
                .iter()
                .map(|separator| format!("{module}{separator}*")),
        );
    }
    names.extend(module.strip_prefix("node:").map(str::to_owned));
    let mut options = vec![node(&[Role::Import], &names)];
    // `from a import b` imports `a.b`.
    if let Some((parent, item)) = module
        .rsplit_once('.')
        .filter(|(parent, item)| !parent.is_empty() && !module.contains('/') && *item != "*")
    {
        options.push(import_item(parent, &[item.to_owned()]));
    }
    any(options)
}

pub fn import_item(module: &str, items: &[String]) -> Matcher {
    Matcher {
        child: vec![node(&[Role::ImportItem], items)],
        ..node(&[Role::Import], &[module.replace("::", ".")])
    }
}

/// A command as its author cites it. Placeholders stand for anything, so they are left out.
pub fn command(code: &str) -> CommandPattern {
    let is_placeholder = |word: &str| {
        word.starts_with(['<', '[', '{'])
            || word.chars().all(|c| ".…".contains(c)) && word.len() > 2
    };
    let (mut run, mut with) = (Vec::new(), Vec::new());
    for word in code
        .trim_start_matches("$ ")
        .split_whitespace()
        .take_while(|word| !["&&", "|", "#", ">"].contains(word))
        .filter(|word| !is_placeholder(word))
    {
        let word = word.trim_matches(['"', '\'']);
        if word.starts_with('-') || !with.is_empty() {
            with.push(flag_spellings(word))
        } else {
            run.push(word)
        }
    }
    CommandPattern {
        run: run.join(" "),
        with: with.concat(),
        ..CommandPattern::default()
    }
}

/// `-rf` is two options, and a few options have a short form that everybody knows.
fn flag_spellings(word: &str) -> Vec<String> {
    match word {
        "--force" | "-f" => vec!["-f|--force".to_owned()],
        "-rf" | "-fr" | "-Rf" => vec!["-r|-R|--recursive".to_owned(), "-f|--force".to_owned()],
        _ => vec![word.to_owned()],
    }
}
