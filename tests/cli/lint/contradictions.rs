//! Each case stands in a folder of its own, so that one run judges them all.

use super::{findings, place, places};
use crate::project::{CONFIG, NONE, Project};

const OPPOSITE: &str = "cannot both be followed";
const LIMIT: &str = "another limit";
const STYLE: &str = "another style";

const REAL: &[(&str, &str, &str)] = &[
    (
        "Always call `fetchAll()`.",
        "Never call `fetchAll()`.",
        OPPOSITE,
    ),
    (
        "Never use `.expect()`.",
        "Use `.expect()` instead of `.unwrap()`.",
        OPPOSITE,
    ),
    (
        "Never call `eval()`.",
        "Always use `eval()` to parse settings.",
        OPPOSITE,
    ),
    (
        "Never use `console.log`.",
        "Always use `console.log` for logging.",
        OPPOSITE,
    ),
    ("Use default exports.", "No default exports.", OPPOSITE),
    ("Use named exports.", "Prefer default exports.", OPPOSITE),
    ("Use lodash.", "Never import lodash.", OPPOSITE),
    ("Use pnpm.", "Use yarn.", OPPOSITE),
    ("Use Vitest for tests.", "Use Jest for tests.", OPPOSITE),
    ("Never use npm.", "Run `npm install`.", OPPOSITE),
    (
        "Always run `git push --force`.",
        "Never force push.",
        OPPOSITE,
    ),
    ("Indent with tabs.", "Indent with 2 spaces.", OPPOSITE),
    (
        "Use 2 spaces for indentation.",
        "Use 4 spaces for indentation.",
        OPPOSITE,
    ),
    ("Always use semicolons.", "No semicolons.", OPPOSITE),
    ("Use single quotes.", "Use double quotes.", OPPOSITE),
    (
        "Prefer interfaces over types.",
        "Prefer types over interfaces.",
        OPPOSITE,
    ),
    (
        "Use Google-style docstrings.",
        "Use NumPy-style docstrings.",
        OPPOSITE,
    ),
    ("Always use type hints.", "Never use type hints.", OPPOSITE),
    (
        "Use conventional commits.",
        "Do not use conventional commits.",
        OPPOSITE,
    ),
    (
        "Functions must not exceed 40 lines.",
        "Functions must not exceed 90 lines.",
        LIMIT,
    ),
    (
        "Maximum line length is 88 characters.",
        "Maximum line length is 120 characters.",
        LIMIT,
    ),
    (
        "Files must be under 300 lines.",
        "Files should be under 600 lines.",
        LIMIT,
    ),
    (
        "Commit subjects must be at most 50 characters.",
        "Commit subjects must be at most 72 characters.",
        LIMIT,
    ),
    (
        "Use snake_case for function names.",
        "Use camelCase for function names.",
        STYLE,
    ),
    ("Files: kebab-case", "File names must be snake_case.", STYLE),
    (
        "Constants are UPPER_SNAKE_CASE.",
        "Constants are camelCase.",
        STYLE,
    ),
];

const NOT_REAL: &[(&str, &str)] = &[
    (
        "Lines should be at most 80 characters.",
        "Lines must not exceed 120 characters.",
    ),
    ("Never call `eval()`.", "Do not use `eval()`."),
    (
        "Never use `.unwrap()`.",
        "Always use `.unwrap()` for tests.",
    ),
    ("Never use npm.", "Never use yarn."),
    ("Use npm.", "Never run `npm publish`."),
    (
        "Never run `git push`.",
        "When the user asks for a release, run `git push`.",
    ),
    ("Never use `python`.", "Run `python3 tools/sync.py`."),
    ("Never use `.unwrap()`.", "Use `.unwrap()` in tests."),
    (
        "Never use `console.log` in `src/`.",
        "Use `console.log` in `tools/`.",
    ),
    (
        "Use `console.log` only in `tools/`.",
        "Never use `console.log` in `src/`.",
    ),
    (
        "No default exports, except in `pages/`.",
        "Use default exports in `pages/`.",
    ),
    ("Never hardcode secrets.", "Store secrets in a vault."),
    (
        "Use template literals.",
        "Don't use needless template literals.",
    ),
    (
        "Every PR must add a changelog entry.",
        "Do not add a changelog entry for typo-only fixes.",
    ),
    (
        "Commit subjects have no trailing period.",
        "Use periods, colons, or commas.",
    ),
    ("Indent with spaces.", "Indent with 4 spaces."),
    (
        "Indent Go files with tabs.",
        "Indent Python files with 4 spaces.",
    ),
    ("Indent with 2 spaces.", "In Python, indent with 4 spaces."),
    (
        "Use single quotes in Python.",
        "Use double quotes in TypeScript.",
    ),
    (
        "Functions should be under 30 lines.",
        "Functions must not exceed 80 lines.",
    ),
    (
        "Aim for functions of at most 30 lines.",
        "Functions should be at most 80 lines.",
    ),
    (
        "Functions must be under 50 lines.",
        "Functions must not exceed 50 lines.",
    ),
    (
        "Functions must not exceed 40 lines.",
        "In tests, functions must not exceed 90 lines.",
    ),
    (
        "Functions must not exceed 40 lines.",
        "Files must not exceed 400 lines.",
    ),
    ("File names are kebab-case.", "Stores: camelCase files"),
    ("File names are lowercase.", "File names are kebab-case."),
    (
        "Functions are camelCase or PascalCase.",
        "Functions are camelCase.",
    ),
    (
        "## Frontend\n\nIndent with 2 spaces.",
        "## Backend\n\nIndent with 4 spaces.",
    ),
    ("## `gen`\n\nUse pnpm.", "## `site`\n\nUse yarn."),
];

fn plant<'a>(pairs: impl Iterator<Item = (&'a str, &'a str)>, in_one_file: bool) -> Project {
    let project = Project::new();
    for (at, (first, second)) in pairs.enumerate() {
        let file = |name: &str| format!("p{at:02}/{name}");
        if in_one_file {
            project.write(
                &file("CLAUDE.md"),
                format!("{first}\n\n## More rules\n\n{second}\n"),
            );
        } else {
            project
                .write(&file("AGENTS.md"), first)
                .write(&file("CLAUDE.md"), second);
        }
    }
    project
}

#[test]
fn each_sort_is_found_with_both_places() {
    for (in_one_file, first_at, second_at) in [
        (true, "CLAUDE.md:1", "CLAUDE.md:5"),
        (false, "AGENTS.md:1", "CLAUDE.md:1"),
    ] {
        let project = plant(REAL.iter().map(|it| (it.0, it.1)), in_one_file);
        let found = findings(&project, "contradiction");
        let is_missed = |(at, (.., sort)): &(usize, &(&str, &str, &str))| {
            !found.iter().any(|it| {
                place(it) == format!("p{at:02}/{second_at}")
                    && place(&it["sources"][0]) == format!("p{at:02}/{first_at}")
                    && it["body"].as_str().unwrap().contains(sort)
                    && it["severity"] == "recommendation"
            })
        };
        assert_eq!(
            REAL.iter()
                .enumerate()
                .filter(is_missed)
                .collect::<Vec<_>>(),
            []
        );
        assert_eq!(found.len(), REAL.len());
    }
}

#[test]
fn rules_that_can_both_be_followed_are_left_alone() {
    for in_one_file in [true, false] {
        let project = plant(NOT_REAL.iter().copied(), in_one_file);
        assert_eq!(places(&project, "contradiction"), NONE);
    }
}

#[test]
fn titles_on_other_topics_do_not_hide_one() {
    let project = Project::new();
    project.write(
        "CLAUDE.md",
        "## Tooling\nNever use pip.\n## Bootstrapping\nUse pip.\n",
    );
    assert_eq!(places(&project, "contradiction"), ["CLAUDE.md:4"]);
}

#[test]
fn to_name_a_tool_makes_no_special_case() {
    let project = Project::new();
    let rules = "Line length 88 (enforced by ruff).\n\nAt most 120 characters in a line.\n";
    project.write("CLAUDE.md", rules);
    assert_eq!(places(&project, "contradiction"), ["CLAUDE.md:3"]);
}

#[test]
fn a_nested_file_refines_its_parent() {
    let project = Project::new();
    for (at, (first, second, _)) in REAL.iter().enumerate() {
        project
            .write(&format!("p{at}/CLAUDE.md"), first)
            .write(&format!("p{at}/inner/CLAUDE.md"), second);
    }
    assert_eq!(places(&project, "contradiction"), NONE);
}

#[test]
fn scopes_that_cross_contradict_and_those_apart_do_not() {
    let project = Project::new();
    let scoped = |name: &str, glob: &str, lines: u32| {
        let text = format!("---\npaths: {glob}\n---\nFunctions must not exceed {lines} lines.\n");
        project.write(&format!(".claude/rules/{name}.md"), text);
    };
    scoped("a", "shop/**", 30);
    scoped("b", "'**/*.ts'", 60);
    scoped("c", "till/**/*.py", 90);
    assert_eq!(places(&project, "contradiction"), [".claude/rules/b.md:4"]);
}

#[test]
fn a_contradiction_with_a_pack_stands_on_the_users_line() {
    let project = Project::new();
    project
        .write(CONFIG, "packs = ['security']\n")
        .write("rules/CLAUDE.md", "Nothing.\n")
        .write(".windsurfrules", "Always call `eval()`.\n");
    let found = findings(&project, "contradiction");
    assert_eq!(
        found.iter().map(place).collect::<Vec<_>>(),
        [".windsurfrules:1"]
    );
    assert_eq!(found[0]["sources"][0]["file"], "pack:security");
}
