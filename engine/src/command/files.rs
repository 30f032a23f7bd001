//! The files that a shell line plainly reads, writes or deletes.
//!
//! Only what the line itself shows counts: what a script or a build does to files cannot be told.

use std::collections::HashMap;

use super::invocation::{Argument, Invocation};
use super::parse::UNKNOWN;
use super::{Command, Script};

/// They show every file that they are given.
#[rustfmt::skip]
const READERS: &[&str] = &[
    "cat", "tac", "nl", "head", "tail", "less", "more", "bat", "strings", "xxd", "od", "hexdump", "base64", "cut", "diff",
];

/// Their first operand is a pattern or a script, unless an option gives that.
const FILTERS: &[&str] = &["grep", "rg", "sed", "awk", "perl", "jq"];
const SCRIPT_OPTIONS: &[&str] = &["-e", "-f", "--regexp", "--expression"];

/// What they print is the writer's own text, where another program's output is a tool's.
const TYPISTS: &[&str] = &["echo", "printf", "cat", "sed", "awk", ":"];

/// One thing that a shell line does to one path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileUse {
    /// Absolute, or from the folder in which the line starts. It may be a glob.
    pub path: String,
    pub usage: Usage,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Usage {
    Read,
    /// An edit by hand, with its text if the line spells that out.
    Write {
        text: Option<String>,
        appends: bool,
    },
    /// A program's output replaces it.
    Output,
    /// A copy of `source` replaces it, or is put into it if it is a folder.
    Receive {
        source: String,
    },
    /// It is deleted or moved away, with all that is in it.
    Delete,
}

/// In the order in which they happen. A path that only running the line could tell is left out.
pub fn file_uses(line: &str) -> Vec<FileUse> {
    let script = Script::parse(line);
    let mut uses = Vec::new();
    for (command, folder) in script.commands.iter().zip(folders(&script.commands)) {
        let place = |path: &str| joined(folder.as_deref(), path);
        let all = by_operands(command)
            .into_iter()
            .chain(by_redirections(command));
        uses.extend(all.filter_map(|(path, usage)| {
            let usage = match usage {
                Usage::Receive { source } => Usage::Receive {
                    source: place(&source)?,
                },
                usage => usage,
            };
            Some(FileUse {
                path: place(path)?,
                usage,
            })
        }));
    }
    uses
}

/// The folder that each command runs in, if it is known.
fn folders(commands: &[Command]) -> Vec<Option<String>> {
    let mut folders: Vec<Option<String>> = Vec::new();
    // For each script, the folders that `cd` has entered, each with the offset at which it ends.
    let mut entered: HashMap<_, Vec<(usize, Option<String>)>> = HashMap::new();
    for command in commands {
        let shell = &command.surroundings.shell;
        let stack = entered.entry(command.wrapper).or_default();
        while stack.pop_if(|(end, _)| *end <= shell.start).is_some() {}
        let folder = match (stack.last(), command.wrapper) {
            (Some((_, folder)), _) => folder.clone(),
            (None, Some(wrapper)) => folders[wrapper].clone(),
            (None, None) => Some(String::new()),
        };
        if matches!(command.invocation.name(), "cd" | "pushd" | "popd") {
            let target = operands(&command.invocation)
                .first()
                .copied()
                .filter(|it| *it != "-");
            stack.push((
                shell.end,
                target.and_then(|it| joined(folder.as_deref(), it)),
            ));
        }
        folders.push(folder);
    }
    folders
}

fn joined(folder: Option<&str>, path: &str) -> Option<String> {
    const LONGEST_PATH: usize = 4096;
    let whole = match folder {
        _ if path.is_empty() || path.contains(UNKNOWN) || path.starts_with('~') => return None,
        _ if path.starts_with('/') => path.to_owned(),
        Some("") => path.to_owned(),
        folder => format!("{}/{path}", folder?),
    };
    (whole.len() <= LONGEST_PATH).then_some(whole)
}

fn operands(invocation: &Invocation) -> Vec<&str> {
    invocation.operands().map(|(_, word)| word).collect()
}

fn each<'c>(paths: &[&'c str], usage: &Usage) -> Vec<(&'c str, Usage)> {
    paths.iter().map(|path| (*path, usage.clone())).collect()
}

fn by_operands(command: &Command) -> Vec<(&str, Usage)> {
    let invocation = &command.invocation;
    let has = |options| invocation.has_option(options);
    let write = |text: Option<&str>, appends| Usage::Write {
        text: text.map(str::to_owned),
        appends,
    };
    match (invocation.name(), &operands(invocation)[..]) {
        ("rm" | "unlink" | "shred", paths) => each(paths, &Usage::Delete),
        ("git", _) if has(&["-C", "--cached", "-n", "--dry-run"]) => Vec::new(),
        ("git", ["rm", paths @ ..]) => each(paths, &Usage::Delete),
        ("git", ["mv", paths @ ..]) | ("mv", paths) => copies(invocation, paths, true),
        ("cp", paths) => copies(invocation, paths, false),
        ("tee", paths) => match &command.input {
            Some(input) => each(
                paths,
                &write(
                    known(format!("{input}\n")).as_deref(),
                    has(&["-a", "--append"]),
                ),
            ),
            None => each(paths, &Usage::Output),
        },
        ("touch", paths) => each(paths, &write(Some(""), true)),
        ("truncate", paths) => each(paths, &write(None, false)),
        ("dd", words) => {
            let outputs = words.iter().filter_map(|word| word.strip_prefix("of="));
            outputs.map(|path| (path, Usage::Output)).collect()
        }
        (name, paths) if READERS.contains(&name) => each(paths, &Usage::Read),
        (name, words) if FILTERS.contains(&name) => {
            // BSD's `sed -i ''` has an empty operand for the suffix of its backup.
            let words = words
                .strip_prefix(&[""])
                .filter(|_| name == "sed")
                .unwrap_or(words);
            let has_script = invocation.values_of(SCRIPT_OPTIONS).next().is_some();
            let paths = words.get(usize::from(!has_script)..).unwrap_or_default();
            match name {
                "sed" | "perl" if edits_in_place(invocation) => each(paths, &write(None, false)),
                "perl" => Vec::new(),
                _ => each(paths, &Usage::Read),
            }
        }
        _ => Vec::new(),
    }
}

/// `-i`, `-i.bak`, `-pi` or `--in-place`.
fn edits_in_place(invocation: &Invocation) -> bool {
    invocation.arguments.iter().any(|(_, argument)| {
        let Argument::Option { name, .. } = argument else {
            return false;
        };
        let past_flags = name.trim_start_matches(|letter| "-0Elnprsw".contains(letter));
        name == "--in-place" || !name.starts_with("--") && past_flags.starts_with('i')
    })
}

fn copies<'c>(invocation: &'c Invocation, paths: &[&'c str], moves: bool) -> Vec<(&'c str, Usage)> {
    let named = invocation.values_of(&["-t", "--target-directory"]).next();
    let split = named.map(|target| (target, paths));
    let Some((target, sources)) =
        split.or_else(|| paths.split_last().map(|(last, rest)| (*last, rest)))
    else {
        return Vec::new();
    };
    let mut uses = Vec::new();
    for &source in sources {
        uses.push((
            target,
            Usage::Receive {
                source: source.to_owned(),
            },
        ));
        uses.extend(moves.then_some((source, Usage::Delete)));
    }
    uses
}

fn by_redirections(command: &Command) -> impl Iterator<Item = (&str, Usage)> {
    let redirections = command.surroundings.redirections.iter();
    redirections.filter_map(|(operator, path)| {
        let usage = match operator.trim_start_matches(['1', '&']) {
            "<" => Usage::Read,
            _ if operator.ends_with('&') || !operator.contains('>') => return None,
            sign @ (">" | ">|" | ">>") if TYPISTS.contains(&command.invocation.name()) => {
                Usage::Write {
                    text: printed(command),
                    appends: sign == ">>",
                }
            }
            _ => Usage::Output,
        };
        Some((path.as_str(), usage))
    })
}

/// What a command prints, where no shell could print it otherwise.
fn printed(command: &Command) -> Option<String> {
    let invocation = &command.invocation;
    let words = operands(invocation);
    let text = match (invocation.name(), &words[..]) {
        _ if words.len() < invocation.arguments.len() => return None,
        ("cat", [] | ["-"]) => command.input.clone()?,
        ("echo", words) if !words.iter().any(|word| word.contains('\\')) => words.join(" "),
        _ => return None,
    };
    known(text + "\n")
}

fn known(text: String) -> Option<String> {
    (!text.contains(UNKNOWN)).then_some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn uses(line: &str) -> String {
        let show = |FileUse { path, usage }| match usage {
            Usage::Read => format!("read {path}"),
            Usage::Write { text: None, .. } => format!("edit {path}"),
            Usage::Write {
                text: Some(text),
                appends: true,
            } => format!("append {path} {text:?}"),
            Usage::Write {
                text: Some(text), ..
            } => format!("write {path} {text:?}"),
            Usage::Output => format!("output {path}"),
            Usage::Receive { source } => format!("copy {source} {path}"),
            Usage::Delete => format!("delete {path}"),
        };
        file_uses(line)
            .into_iter()
            .map(show)
            .collect::<Vec<_>>()
            .join(", ")
    }

    #[test]
    fn the_obvious_forms_are_read() {
        for (line, expected) in [
            ("cat a 'b c' | head -n 3", "read a, read b c"),
            ("wc -l < a", "read a"),
            ("grep -A 3 a b", "read b"),
            ("grep -e a b", "read b"),
            ("sed -n 1p a", "read a"),
            ("sed -i s/a/b/ c", "edit c"),
            ("sed -i '' -e s/a/b/ c", "edit c"),
            ("sed -Ei.bak s/a/b/ c", "edit c"),
            ("perl -pi -e s/a/b/ c", "edit c"),
            ("echo a b >> c", r#"append c "a b\n""#),
            ("echo $a > c", "edit c"),
            ("cat > a <<'E'\nb\nE", r#"write a "b\n""#),
            ("cat <<'E' > a\nb\nE", r#"write a "b\n""#),
            ("tee a <<< b", r#"write a "b\n""#),
            ("make > a 2>&1", "output a"),
            ("make 2> a | tee b", "output a, output b"),
            ("> a", "edit a"),
            ("{ echo a; echo b; } > c", "edit c"),
            ("sudo rm -rf -- a -b", "delete a, delete -b"),
            ("git rm a", "delete a"),
            ("mv a b", "copy a b, delete a"),
            ("cp -t c a b", "copy a c, copy b c"),
            ("dd if=a of=b", "output b"),
        ] {
            assert_eq!(uses(line), expected, "{line}");
        }
    }

    #[test]
    fn a_mention_is_no_use() {
        for line in [
            "echo 'rm a' >&2",
            "git commit -m 'cat a > b'",
            "git rm --cached a",
            "rg -g a b",
            "ls a",
            "cat <<E\nrm a\nE",
            "rm $a ~/b",
        ] {
            assert_eq!(uses(line), "", "{line}");
        }
    }

    #[test]
    fn cd_is_followed_to_the_end_of_its_shell() {
        for (line, expected) in [
            ("cd a && cd b; rm c /d", "delete a/b/c, delete /d"),
            ("(cd a && rm b); rm c", "delete a/b, delete c"),
            (
                "cd a; bash -c 'cd b; rm c'; rm d",
                "delete a/b/c, delete a/d",
            ),
            ("cd $a; rm b /c", "delete /c"),
            ("cd a; cd -; rm b", ""),
        ] {
            assert_eq!(uses(line), expected, "{line}");
        }
    }
}
