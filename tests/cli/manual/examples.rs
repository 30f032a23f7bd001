//! The files that the manual shows are ones that holdto accepts.

use std::path::Path;

use super::Page;
use crate::project::{CHECKSET, CONFIG, Project, Run};

/// Their TOML is holdto's own data, and no config.
const FOR_CONTRIBUTORS: [&str; 2] = ["docs/languages.md", "rulesets/README.md"];

fn blocks(language: &str) -> Vec<String> {
    let mut pages = Page::all();
    pages.retain(|page| FOR_CONTRIBUTORS.iter().all(|it| page.path != Path::new(it)));
    pages.iter().flat_map(|it| it.blocks(language)).collect()
}

/// `refresh` also runs the examples of each check.
#[track_caller]
fn assert_accepted(file: &str, text: &str) {
    let project = Project::with_rule();
    let run = project.write(file, text).run(&["refresh"]);
    assert_eq!(run.code, Some(0), "{text}{}{}", run.stdout, run.stderr);
    let stored = project.read(CHECKSET);
    for id in text.lines().filter_map(|it| it.strip_prefix("id = ")) {
        assert!(stored.contains(&format!("\"id\": {id}")), "{id}");
    }
}

#[test]
fn each_config_is_accepted() {
    let configs = blocks("toml");
    assert!(configs.len() > 10);
    for config in configs {
        assert_accepted(CONFIG, &config);
    }
}

#[test]
fn each_check_in_an_instruction_file_is_accepted() {
    let mut files = blocks("markdown");
    files.retain(|it| it.contains("```holdto"));
    assert!(!files.is_empty());
    for file in files {
        assert_accepted("CLAUDE.md", &file);
    }
}

#[test]
fn each_contract_is_valid() {
    let mut contracts = blocks("yaml");
    contracts.retain(|it| it.contains("\ncontracts:"));
    assert!(!contracts.is_empty());
    for contract in contracts {
        let project = Project::new();
        project.write("contracts/shop.yml", contract);
        let mut command = project.holdto(&["verify", "--dry-run"]);
        command.envs([
            ("API_TOKEN", "example"),
            ("STONEY_BASE_URL", "http://shop.invalid"),
            ("DATABASE_URL", "postgres://shop@db.invalid/shop"),
        ]);
        Run::of(&mut command).exits(0).omits("warning");
    }
}
