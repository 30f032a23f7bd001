//! The parts of the manual that are made from the code.

use std::collections::BTreeMap;

use holdto_compiler::Feedback;
use holdto_compiler::config_keys::{Key, TABLES};
use holdto_compiler::sources::PACKS;

use super::Page;
use crate::help::Help;
use crate::project::{CHECKSET, CONFIG, Project, assert_fixture};

const END: &str = "<!-- end -->";

/// Compares what stands between each `<!-- generated: NAME -->` and the next [`END`].
#[track_caller]
fn assert_parts(path: &str, parts: BTreeMap<String, String>) {
    let mut text = Page::read(path).text;
    let count = text.matches(END).count();
    for (name, part) in &parts {
        let marker = format!("<!-- generated: {name} -->\n");
        let Some(at) = text.find(&marker) else {
            panic!("{path} needs these lines:\n{marker}{END}");
        };
        let start = at + marker.len();
        let end = start + text[start..].find(END).unwrap();
        text.replace_range(start..end, &format!("\n{part}\n"));
    }
    assert_eq!(count, parts.len(), "{path} has a part that nothing makes");
    assert_fixture(path, &text);
}

fn table<const N: usize>(header: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    let line = |cells: [String; N]| {
        let cells = cells.map(|it| it.replace('|', "\\|"));
        format!("| {} |\n", cells.join(" | "))
    };
    let body: String = rows.into_iter().map(line).collect();
    line(header.map(str::to_owned)) + &"|---".repeat(N) + "|\n" + &body
}

/// Splits what clap appends, such as ` [default: text]`, from the text of a flag.
fn split_note<'a>(text: &'a str, label: &str) -> (&'a str, &'a str) {
    let split = text.split_once(&format!(" [{label}: "));
    split.map_or((text, ""), |(text, note)| {
        (text, note.trim_end_matches(']'))
    })
}

fn flag_row((flag, text): (String, String)) -> [String; 3] {
    let (text, values) = split_note(&text, "possible values");
    let (text, default) = split_note(text, "default");
    let effect = match values {
        "" => text.to_owned(),
        _ => format!("{text}. One of `{}`", values.replace(", ", "`, `")),
    };
    let default = match default {
        _ if default.is_empty() || default.contains(' ') => default.replace('*', "\\*"),
        _ => format!("`{default}`"),
    };
    [format!("`{flag}`"), effect, default]
}

fn command_part(name: &str) -> String {
    let help = Help::of(Some(name));
    let examples = help.rows("Examples");
    let noted = examples.iter().filter(|it| !it.1.is_empty());
    let width = noted.map(|it| it.0.len()).max().unwrap_or_default();
    let example = |(line, note): &(String, String)| match note.as_str() {
        "" => format!("{line}\n"),
        _ => format!("{line:width$}  # {note}\n"),
    };
    let examples: String = examples.iter().map(example).collect();
    let headings = help.headings().filter(|it| *it != "Examples");
    let flags = headings.flat_map(|it| help.rows(it));
    let flags = flags.filter(|it| !it.0.ends_with("--help")).map(flag_row);
    let flags = table(["argument", "effect", "default"], flags);
    format!("```sh\n{examples}```\n\n{flags}")
}

#[test]
fn the_command_reference_is_up_to_date() {
    let commands = Help::commands();
    let listed = commands.iter();
    let listed = listed.map(|(name, does)| [format!("[`{name}`](#{name})"), does.clone()]);
    let codes = Help::of(None).rows("Exit codes").into_iter();
    let mut parts = BTreeMap::from([
        ("commands".to_owned(), table(["command", "does"], listed)),
        (
            "exit codes".to_owned(),
            table(["exit code", "means"], codes.map(Into::into)),
        ),
    ]);
    for (name, _) in &commands {
        parts.insert(name.clone(), command_part(name));
    }
    assert_parts("docs/commands.md", parts);
}

fn keys_part(keys: &[Key]) -> String {
    let name = |key: &Key| format!("`{}`", key.name);
    if keys.iter().all(|key| key.default.is_empty()) {
        let rows = keys.iter().map(|key| [name(key), key.holds.into()]);
        return table(["key", "holds"], rows);
    }
    let row = |key: &Key| [name(key), key.holds.into(), key.default.into()];
    table(["key", "holds", "default"], keys.iter().map(row))
}

#[test]
fn the_config_reference_is_up_to_date() {
    let tables = TABLES.map(|(name, keys)| (name.to_owned(), keys_part(keys)));
    let mut parts = BTreeMap::from(tables);
    let packs = PACKS.map(|(name, _)| format!("[`{name}`](../rulesets/packs/{name}.md)"));
    parts.insert("packs".to_owned(), packs.join(",\n") + ".\n");
    assert_parts("docs/configuration.md", parts);
}

/// The keys of a table whose default is a value, set to it.
fn defaults(table: &str) -> String {
    let keys = TABLES.iter().find(|it| it.0 == table).unwrap().1;
    let setting = |key: &Key| {
        let value = key.default.strip_prefix('`')?.strip_suffix('`')?;
        Some(format!("{} = {value}\n", key.name))
    };
    let lines: String = keys.iter().filter_map(setting).collect();
    assert!(!lines.is_empty());
    lines
}

#[test]
fn the_stated_defaults_are_the_real_ones() {
    let stated = Feedback::parse(&format!("[feedback]\n{}", defaults("feedback"))).unwrap();
    assert_eq!(format!("{stated:?}"), format!("{:?}", Feedback::default()));

    let outcome = |[check, records, score]: [String; 3]| {
        let project = Project::new();
        let config = format!(
            "[[check]]\nid = 'a'\nselect.text = 'XXX'\n{check}[records]\n{records}[score.all]\n{score}"
        );
        project
            .write(CONFIG, config)
            .write("a.txt", "XXX")
            .write(
                "docs/adr/0001-a.md",
                "## Decision\n\nNever call `eval()`.\n",
            )
            .refresh();
        let stored: serde_json::Value = serde_json::from_str(&project.read(CHECKSET)).unwrap();
        let report = project.check(&["a.txt", "--min-score", "1"]).json();
        (stored["checks"].clone(), report["score"].clone())
    };
    let unset = outcome(Default::default());
    assert!(unset.0.is_array() && unset.1.is_object());
    assert_eq!(outcome(["check", "records", "score"].map(defaults)), unset);
}
