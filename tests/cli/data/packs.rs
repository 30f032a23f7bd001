//! The packs `invariants` and `constitution`, over whole projects. Each check also has its own examples.

use crate::project::{CONFIG, NONE, Project, Run};

const RECORD: &str = "docs/invariants/billing/INV-BIL-001.md";
const FEATURE: &str = "docs/features/refunds.md";
const OWNERS: &str = "docs/ownership/OWNERSHIP.md";
const CATALOGUE: &str = "docs/domains/catalog.yml";
const TEST: &str = "tests/ledger_test.go";

fn catalogue() -> Project {
    let project = Project::new();
    let record = "---\nid: INV-BIL-001\ndomain: billing\nstatus: blocking\nowner: \"@billing\"\n---\n\
        ## Formal Statement (IF/THEN)\nA ledger balances.\n\
        ## Exceptions\n- id: EXC-1\n  reason: an import\n  expires_at: 2999-01-31\n\
        ## Related Features\n- ../../features/refunds.md\n## Tests and Evidence\n- tests/ledger_test.*\n";
    project
        .write(CONFIG, "packs = 'invariants'")
        .write(RECORD, record)
        .write("docs/invariants/billing/index.md", "# Billing\n")
        .write(FEATURE, "# Refunds\n\n## Invariants\n\n- [INV-BIL-001](../invariants/billing/INV-BIL-001.md)\n")
        .write(CATALOGUE, "domains:\n  - domain: billing\n    owner: '@billing'\n    backup_owner: '@core'\n    risk_level: 2\n    status: active\n")
        .write(OWNERS, "# Owners\n\n| Domain | Owner | Backup owner | Critical paths |\n|-|-|-|-|\n| billing | `@billing` | @core | `src/pay/**`, src/tax/** |\n")
        .write(TEST, "package ledger\n")
        .write("src/tax/rate.go", "package tax\n")
        .commit();
    project
}

fn places(run: &Run) -> Vec<String> {
    let [checks, files, lines] = ["check", "file", "line"].map(|it| run.column("findings", it));
    let place = |at: usize| format!("{} {}:{}", checks[at], files[at], lines[at]);
    (0..checks.len()).map(place).collect()
}

#[test]
fn each_fault_of_a_catalogue_is_found_where_it_shows() {
    let project = catalogue();
    project.check(&["--all", "--strict"]).exits(0);
    for (file, old, new, expected) in [
        (
            RECORD,
            "domain: billing",
            "domain: search",
            &[("invariant-domain", RECORD, 3)][..],
        ),
        (
            CATALOGUE,
            "domain: billing",
            "domain: money",
            &[("invariant-domain", RECORD, 3)],
        ),
        (
            CATALOGUE,
            "    risk_level: 2\n",
            "",
            &[("domain-fields", CATALOGUE, 2)],
        ),
        (
            RECORD,
            "@billing",
            "@nobody",
            &[("invariant-owner", RECORD, 5)],
        ),
        (
            OWNERS,
            "`@billing`",
            "",
            &[
                ("invariant-owner", RECORD, 5),
                ("critical-path-owner", OWNERS, 5),
            ],
        ),
        (
            RECORD,
            "ledger_test",
            "other_test",
            &[("invariant-enforcement", RECORD, 1)],
        ),
        (
            RECORD,
            "blocking",
            "blokcing",
            &[("invariant-status", RECORD, 4)],
        ),
        (
            RECORD,
            "2999",
            "2001",
            &[("invariant-exception", RECORD, 12)],
        ),
        (
            RECORD,
            "  reason: an import\n",
            "",
            &[("invariant-exception", RECORD, 10)],
        ),
        (
            RECORD,
            "refunds.md",
            "gone.md",
            &[
                ("feature-links", FEATURE, 5),
                ("invariant-features", RECORD, 14),
            ],
        ),
        (
            FEATURE,
            "## Invariants",
            "## Notes",
            &[
                ("feature-invariants", FEATURE, 1),
                ("invariant-features", RECORD, 14),
            ],
        ),
        (
            RECORD,
            "id: INV-BIL-001",
            "id: INV-BIL-009",
            &[
                ("feature-invariant-ids", FEATURE, 5),
                ("invariant-id", RECORD, 2),
            ],
        ),
    ] {
        let sound = project.read(file);
        let found = places(&project.write(file, sound.replace(old, new)).check(&[]));
        let expected = expected
            .iter()
            .map(|(check, file, line)| format!("{check} {file}:{line}"));
        let expected: Vec<_> = expected.collect();
        assert_eq!(found, expected, "{old} -> {new}");
        project.write(file, sound);
    }
}

#[test]
fn the_pack_looks_for_records_where_the_config_says() {
    let project = catalogue();
    let moved = RECORD.replace("docs/invariants", "docs/laws");
    let (record, feature) = (project.read(RECORD), project.read(FEATURE));
    project
        .remove(RECORD)
        .write(&moved, &record)
        .write(FEATURE, feature.replace("../invariants", "../laws"))
        .write(
            CONFIG,
            "packs = 'invariants'\nrecords.invariants = ['docs/laws']",
        )
        .refresh();
    project.check(&["--all", "--strict"]).exits(0);
    assert!(
        !project
            .read(crate::project::CHECKSET)
            .contains("}/invariants")
    );
    project.write(&moved, record.replace("domain: billing", "domain: search"));
    let expected = format!("invariant-domain {moved}:3");
    assert_eq!(places(&project.check(&["--all"])), [expected]);
}

#[test]
fn a_test_a_contract_or_a_compiled_check_is_an_enforcement() {
    let project = catalogue();
    let checks = |project: &Project| project.check(&[]).column("findings", "check");
    assert_eq!(checks(project.remove(TEST)), ["invariant-enforcement"]);
    assert_eq!(
        checks(project.write("contracts/ledger.yml", "says: Holds INV-BIL-001.\n")),
        NONE
    );
    let compiling = project
        .read(RECORD)
        .replace("A ledger balances.", "Never call `eval()`.");
    assert_eq!(
        checks(
            project
                .remove("contracts/ledger.yml")
                .write(RECORD, compiling)
        ),
        NONE
    );
}

#[test]
fn a_critical_path_does_not_change_on_its_own() {
    let project = catalogue();
    project
        .git(&["checkout", "-qb", "work"])
        .write("src/tax/rate.go", "package rates\n");
    project.write("src/other.go", "package other\n");
    let run = project.check(&[]).exits(0);
    assert_eq!(run.files(), ["src/tax/rate.go"]);
    // Taking the path off the list in the same change does not free it.
    project
        .write(OWNERS, project.read(OWNERS).replace(", src/tax/**", ""))
        .commit();
    project
        .check(&["--base", "main"])
        .exits(1)
        .says("critical-path-change");

    let feature = project.read(FEATURE);
    project.write(
        FEATURE,
        feature.clone() + "- no-invariant-needed: reason=\"a rename\"\n",
    );
    project.check(&["--base", "main"]).exits(0);
    project
        .write(FEATURE, feature)
        .write(RECORD, project.read(RECORD) + "\nReviewed.\n");
    project.check(&["--base", "main"]).exits(0);
}

#[test]
fn a_constitution_holds_together() {
    let project = Project::new();
    let meta = "[meta]\nversion = '1'\nstatus = 'draft'\ntitle = 'A title'\n";
    let registry = "data/class/class-registry.toml";
    project
        .write(CONFIG, "packs = 'constitution'")
        .write(
            registry,
            "[class.core]\nsummary = 'The base'\nstable = true\n",
        )
        .write(
            "data/naming/naming-patterns.toml",
            format!("{meta}[global]\n[pattern.a]\nformat = 'x'\nclass = 'core'\n"),
        )
        .write(
            "data/dependency/dependency-rules.toml",
            format!("{meta}[dependency.core]\nallowed = []\n"),
        );
    project
        .check(&["--all"])
        .exits(1)
        .says("repo-requirements.toml is missing");
    project.write(
        "data/repo/repo-requirements.toml",
        format!("{meta}[repo.core]\nsummary = 'The base'\n"),
    );
    project.commit().check(&["--all", "--strict"]).exits(0);

    project.write(registry, project.read(registry).replace("core", "base"));
    let mut found = project.check(&[]).column("findings", "check");
    found.sort();
    let expected = [
        "class-has-dependencies",
        "class-has-pattern",
        "class-has-requirements",
        "dependency-class",
        "pattern-class",
        "repo-class",
        "stable-class",
    ];
    assert_eq!(found, expected.map(|it| format!("constitution-{it}")));
}
