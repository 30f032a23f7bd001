//! Any file as data under the packs' checks, as a contract that is read and never run, and as a
//! history.

#![no_main]

use std::sync::LazyLock;

use holdto_contracts::{ContractFile, Options, Plan};
use holdto_engine::checkset::Checkset;
use holdto_engine::{Change, Engine};
use holdto_fuzz::{Memory, checks_of, unchanged};

#[allow(dead_code)]
#[path = "../../cli/history/entry.rs"]
mod entry;
#[allow(dead_code)]
#[path = "../../cli/history/lines.rs"]
mod lines;

// The command line is no library, and `entry` names these two for writing.
mod report {
    #[non_exhaustive]
    pub struct Item<'a> {
        pub finding: &'a holdto_engine::Finding,
        pub check: &'a holdto_engine::checkset::Check,
    }
}
mod scan {
    pub fn can_find(_: &holdto_engine::checkset::Rule) -> bool {
        true
    }
}

const RULES: &str = r##"
```holdto
id = "every-value"
paths = ["*.toml", "*.yml", "*.json", "*.md"]
entries = "**"
matches = "^[^x]*$"
bad = { path = "a.toml", text = "a = 'x'" }
good = { path = "a.toml", text = "a = 'y'" }
```
"##;

static CHECKS: LazyLock<Checkset> =
    LazyLock::new(|| checks_of(&["invariants", "constitution"], RULES));
static ENGINE: LazyLock<Engine> = LazyLock::new(|| Engine::new(&CHECKS));

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let files = Memory::unpack(&String::from_utf8_lossy(input));
    for finding in files.check(&ENGINE, |_| Change::Added, false).findings {
        let excerpt = finding.excerpt;
        assert!(excerpt.is_none_or(|it| it.text.get(it.highlight).is_some()));
    }
    files.check(&ENGINE, unchanged, false);
    let contracts = files.texts().filter(|it| it.0.starts_with("contracts/"));
    // That key would have a file read from disk.
    for (name, text) in contracts.filter(|it| !it.1.contains("json_file")) {
        let (name, text) = (name.clone(), text.clone());
        let options = Options {
            base_url: Some("http://example.invalid".to_owned()),
            dry_run: true,
            ..Options::default()
        };
        let (plan, problems) = Plan::new(&[ContractFile { name, text }], options);
        assert_eq!(plan.is_none(), problems.iter().any(|it| it.is_error));
    }
    let history = lines::Lines::parse(input);
    let written = lines::text(&history.entries).unwrap_or_default();
    assert_eq!(
        lines::Lines::parse(&written).entries.len(),
        history.entries.len()
    );
});
