//! Who answers for a finding, and what the summary says of a change.

use crate::project::Project;

const OWNERSHIP: &str = "docs/ownership/OWNERSHIP.md";
const TABLE: &str = "# Owners\n\n| Domain | Backup owner | Owner | Critical paths |\n|-|-|-|-|\n\
    | **shop** | - | Ana Ruiz | src/shop/**, lib/*.{js,ts} |\n| till | @core | `@till`, [@cash](https://example.com) | `src/shop/till/**`<br>`src/drawer.ts` |\n";

#[track_caller]
fn assert_owners(project: &Project, expected: &[(&str, &str)]) {
    project.spoil(&expected.iter().map(|it| it.0).collect::<Vec<_>>());
    let run = project.check(&[]);
    let (files, owners) = (run.files(), run.column("findings", "owner"));
    let found: Vec<_> = files
        .iter()
        .zip(&owners)
        .map(|(a, b)| (a.as_str(), b.as_str()))
        .collect();
    assert_eq!(found, expected);
}

fn summary(project: &Project, args: &[&str]) -> crate::project::Run {
    project.run(&[&["check", "--format", "markdown"], args].concat())
}

#[test]
fn the_last_line_of_codeowners_that_fits_decides() {
    let project = Project::with_rule();
    let lines = "\u{FEFF}# All\r\n* @all\r\n*.js\t@js a@example.com # both\r\n/docs/* @docs\r\nlogs/ @logs\r\n/free\r\nmy\\ app/ @app\r\n[id]/ @route\r\n";
    project
        .write(".github/CODEOWNERS", lines)
        .write("CODEOWNERS", "* @shadowed\n");
    assert_owners(
        &project,
        &[
            ("[id]/a.ts", "@route"),
            ("a/logs/b/c.ts", "@logs"),
            ("docs/a.ts", "@docs"),
            ("docs/deep/a.ts", "@all"),
            ("free/a.ts", "null"),
            ("my app/a.ts", "@app"),
            ("src/a.js", "@js, a@example.com"),
        ],
    );
    for format in ["text", "github", "gitlab", "junit", "markdown", "sarif"] {
        project.run(&["check", "--format", format]).says("@logs");
    }
}

#[test]
fn each_of_gitlabs_sections_adds_its_owners() {
    let project = Project::with_rule();
    project.write(
        ".gitlab/CODEOWNERS",
        "* @all\n[Web][2] @web\nweb/\n!web/gen/\n^[Style]\n*.tsx @style\n",
    );
    assert_owners(
        &project,
        &[
            ("web/a.tsx", "@all, @web, @style"),
            ("web/gen/a.ts", "@all"),
        ],
    );
}

#[test]
fn the_closest_domain_comes_before_codeowners() {
    let project = Project::with_rule();
    project
        .write(OWNERSHIP, TABLE)
        .write("CODEOWNERS", "* @all\n");
    assert_owners(
        &project,
        &[
            ("lib/a.js", "Ana Ruiz"),
            ("src/a.ts", "@all"),
            ("src/drawer.ts", "@till, @cash"),
            ("src/shop/a.ts", "Ana Ruiz"),
            ("src/shop/till/a.ts", "@till, @cash"),
        ],
    );
}

#[test]
fn a_line_that_cannot_be_read_is_a_notice() {
    let project = Project::with_rule();
    project
        .write(OWNERSHIP, "| Owner | Paths |\n|-|-|\n| @a | `src/{a` |\n")
        .spoil(&["a.ts"]);
    assert!(
        project
            .check(&[])
            .column("notices", "kind")
            .contains(&"owners-unread".to_owned())
    );
}

#[test]
fn the_summary_has_the_risk_the_domains_and_who_must_look() {
    let project = Project::with_rule();
    project
        .write(OWNERSHIP, TABLE)
        .write("CODEOWNERS", "*.sql @data\n")
        .commit();
    summary(&project, &[]).omits("Risk");
    summary(project.write("README.md", "a"), &[])
        .says("Risk level 0 of 3")
        .omits("Must look");
    summary(project.write("src/a.ts", ""), &[]).says("Risk level 1 of 3");
    summary(
        project
            .write("src/drawer.ts", "")
            .write("src/shop/till/a.ts", ""),
        &[],
    )
    .exits(0)
    .says("**Risk level 2 of 3**: till (`src/drawer.ts`).")
    .says("- **till**: 2 files; owned by `@cash`, `@till`; backed up by `@core`")
    .omits("Ana");
    summary(project.write("db/migrations/1.sql", ""), &[])
        .says("**Risk level 3 of 3**: migrations (`db/migrations/1.sql`). A person must look.")
        .says("- **database**: 1 file; owned by `@data`")
        .says("**Must look**: `@cash`, `@data`, `@till`");
    summary(&project, &["--all"]).omits("Risk");
}

#[test]
fn the_catalogue_sets_a_domains_risk() {
    let project = Project::with_rule();
    let catalogue =
        "domains:\n  - { domain: till, risk_level: 3 }\n  - { domain: shop, risk_level: low }\n";
    project
        .write(OWNERSHIP, TABLE)
        .write("docs/domains/catalog.yml", catalogue)
        .commit();
    summary(project.write("src/shop/a.ts", ""), &[]).says("Risk level 1 of 3");
    summary(project.write("src/drawer.ts", ""), &[]).says("Risk level 3 of 3**: till");
}

#[test]
fn with_the_rules_of_a_revision_come_its_owners() {
    let project = Project::with_rule();
    project.write("CODEOWNERS", "* @team\n").commit();
    project.write("CODEOWNERS", "* @me\n").spoil(&["a.ts"]);
    summary(&project, &["--rules-from", "HEAD"])
        .says("@team")
        .omits("@me");
}
