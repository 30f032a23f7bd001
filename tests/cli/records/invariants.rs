//! Invariants: their status, owner, failure message and exceptions.

use super::{INVARIANT, compiled};
use crate::project::{CHECKSET, NONE, Project, RULE, assert_fixture};

pub fn invariant(status: &str, exceptions: &str) -> String {
    format!(
        "---\nid: INV-BIL-002\nstatus: {status}\nowner: \"@billing\"\n---\n\
         ## Formal Statement (IF/THEN)\nNever use `console.log` in `src/`.\n\
         ## Why this exists\nNever call `why()`.\n\
         ## Failure Message (actionable)\n`INV-BIL-002 violated: use audit().`\n\
         ## Exceptions\n{exceptions}\n"
    )
}

pub fn exception(paths: &str, date: &str) -> String {
    format!("- id: EXC-1\n  reason: the old job moves later\n  expires_at: {date}\n  paths:{paths}")
}

#[test]
fn a_finding_has_the_id_the_owner_and_the_message() {
    let project = Project::new();
    project
        .write(INVARIANT, invariant("blocking", "- none"))
        .spoil(&["src/a.js", "b.js"]);
    // The same rule elsewhere does not hide the record.
    project.write("AGENTS.md", "Avoid `console.log` in `src/`.\n");
    let run = project.check(&["--all"]).exits(1);
    assert_eq!(run.files(), ["src/a.js"]);
    let finding = &run.json()["findings"][0];
    assert_eq!(finding["record"]["id"], "INV-BIL-002");
    assert_eq!(finding["record"]["owner"], "@billing");
    assert_eq!(finding["action"], "INV-BIL-002 violated: use audit().");
    let run = project.run(&["explain", "INV-BIL-002"]).exits(0);
    run.says("INV-BIL-002.md:7").omits("AGENTS.md");
}

#[test]
fn the_status_decides_whether_it_blocks() {
    let project = Project::new();
    project.spoil(&["src/a.js"]);
    for (status, severities) in [
        ("active", &["blocking"][..]),
        ("", &["blocking"]),
        ("warn-only", &["recommendation"]),
        ("draft", &[]),
        ("revoked", &[]),
        ("retired", &[]),
    ] {
        project.write(INVARIANT, invariant(status, "- none"));
        let run = project.check(&["--all"]);
        assert_eq!(run.column("findings", "severity"), severities, "{status}");
    }
}

#[test]
fn an_exception_holds_until_it_expires() {
    let project = Project::new();
    project.spoil(&["src/old/a.js", "src/b.js"]);
    let today = jiff::Timestamp::now().strftime("%Y-%m-%d").to_string();
    for exceptions in [
        exception(" src/old/**", &today),
        exception(" [\"src/old/*.js\", *.vue]", "'2999-01-31'"),
        exception("\n    - `src/old/`\n    - src/x.js", "2999-01-31 # agreed"),
        format!("```yaml\n{}\n```", exception(" [src/old]", "2999-01-31")),
        "\n| ID | Paths | Expires |\n|-|-|-|\n| EXC-1 | src/old/**, src/x/** | 2999-01-31 |"
            .to_owned(),
    ] {
        project.write(INVARIANT, invariant("active", &exceptions));
        assert_eq!(project.flagged(), ["src/b.js"], "{exceptions}");
    }
    project
        .write(
            INVARIANT,
            invariant("active", &exception(" src/old/**", "2001-01-31")),
        )
        .refresh();
    let run = project
        .check(&["--all"])
        .says("EXC-1 lifted INV-BIL-002 only until 2001-01-31");
    assert_eq!(run.files(), ["src/b.js", "src/old/a.js"]);

    project.write(
        INVARIANT,
        invariant("active", &exception(" src/old/**", "2999-02-30")),
    );
    project.refresh().says("EXC-1 lifts nothing");
    assert_eq!(project.flagged().len(), 2);
}

#[test]
fn an_exception_lifts_only_its_own_record_and_is_a_weakening() {
    let project = Project::new();
    project
        .write(INVARIANT, invariant("active", "- none"))
        .commit()
        .spoil(&["src/a.js"]);
    project.write(
        INVARIANT,
        invariant("active", &exception(" src/**", "2999-01-31")),
    );
    project
        .check(&[])
        .exits(0)
        .says("EXC-1 lifts it in `src/**` until 2999-01-31");
    for rule in [RULE, "Never use `console.log` in `src/`.\n"] {
        project.write("CLAUDE.md", rule);
        assert_eq!(project.flagged(), ["src/a.js"]);
    }
}

#[test]
fn its_scope_and_its_hand_written_checks_count() {
    let project = Project::new();
    let text = "---\npaths: web/**\nowner: @web\n---\n# INV-7: Queries\n\n**Status:** Active\n\n\
        ## Statement\n\nEach query goes through the builder.\n\n## Enforcement\n\nNever call `prose()`.\n\n\
        ```holdto\nid = 'no-raw'\nselect.text = 'db.raw'\nbad = 'db.raw(a)'\ngood = 'db.get(a)'\n```\n";
    project.write("docs/architecture/invariants/queries.md", text);
    assert_eq!(compiled(&project), ["no-raw"]);
    project.write("api/a.js", "db.raw(a)\n");
    assert_eq!(project.flagged(), NONE);
    project.write("web/a.js", "db.raw(a)\n");
    let finding = &project.check(&["--all"]).json()["findings"][0];
    assert_eq!(finding["record"]["id"], "INV-7");
    assert_eq!(finding["record"]["owner"], "@web");
    assert_eq!(
        finding["sources"][0]["text"],
        "Each query goes through the builder."
    );
}

#[test]
fn the_stored_checkset_with_records_and_data() {
    let project = Project::new();
    project.write(
        INVARIANT,
        invariant("active", &exception(" src/old/**", "2999-01-31")),
    );
    let check = "[[check]]\nid = 'known-team'\npaths = 'services.yml'\nentries = '*'\nwhere.live = 'true'\n\
        required = 'team'\nvalue = 'team'\nrefers_to = { paths = 'teams.toml', values = '*~' }\n";
    project.write(crate::project::CONFIG, check).refresh();
    assert_fixture(
        "tests/cli/fixtures/checkset-records.json",
        &project.read(CHECKSET),
    );
}
