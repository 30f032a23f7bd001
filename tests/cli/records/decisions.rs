//! Only an accepted decision compiles, and only what it decides.

use serde_json::json;

use super::{ADR, compiled, decision};
use crate::project::{CONFIG, NONE, Project, RULE};

#[track_caller]
fn checks_of(text: &str) -> Vec<String> {
    compiled(Project::without_git().write(ADR, text))
}

#[test]
fn the_status_is_found_wherever_a_format_puts_it() {
    for header in [
        "---\nstatus: \"{}\" # agreed in May\n---\n# Logging",
        "---\ntitle: Logs: a choice\nStatus: {}\n---\n# Logging",
        "+++\nstatus = '{}'\n+++\n# Logging",
        "# Logging\n\n* Status: {}\n* Date: 2024-05-01",
        "# Logging\n\n**Status:** {}  \n**Date:** 2024-05-01",
        "# Logging\n\n| Field | Value |\n|-|-|\n| **Status** | {} |",
        "Logging\n=======\n\nStatus\n------\n\n<!-- or superseded -->\n{}",
        "# Logging\r\n\r\n## 📌 Status\r\n\r\n{}\r",
    ] {
        let text = |status| format!("{}\n\n## Decision\n\n{RULE}", header.replace("{}", status));
        assert_eq!(checks_of(&text("accepted")), ["no-console-log"], "{header}");
        assert_eq!(checks_of(&text("proposed")), NONE, "{header}");
    }
}

#[test]
fn a_decision_that_is_not_compiled_says_why() {
    let project = Project::new();
    project.write(ADR, format!("# Logging\n\n## Decision\n\n{RULE}"));
    project.write("docs/adr/0004-a.md", decision("Pondered", RULE));
    project.write("docs/adr/0005-b.md", format!("Status: accepted\n\n{RULE}"));
    project.write("docs/adr/0006-c.rst", RULE);
    assert_eq!(compiled(&project), NONE);
    let run = project
        .refresh()
        .says("it states no status")
        .says("`Pondered` is not known");
    run.says("no `## Decision` section")
        .says("in Markdown only");
    project.write(CONFIG, "records.assume_accepted = true");
    assert_eq!(compiled(&project), ["no-console-log"]);
}

#[test]
fn no_check_comes_from_around_the_decision() {
    let text = "---\nstatus: accepted\n---\n# Never call `title()`\n\n\
        ## Context and Problem Statement\n\nNever call `context()`.\n\n\
        ## Considered Options\n\n* Never call `listed()`\n\n\
        ## Decision Outcome\n\nChosen option: \"Never call `chosen()`\", because\n\n\
        * never call `reason()`\n\n\
        ### Consequences\n\n* Never call `consequence()`\n\n\
        ### Rules\n\nNever call `kept()`.\n\n\
        ## Pros and Cons of the Options\n\n### Another way\n\n#### Decision\n\nNever call `other()`.\n";
    assert_eq!(checks_of(text), ["no-chosen", "no-kept"]);
}

#[test]
fn no_check_comes_from_an_option_within_the_decision() {
    for aside in [
        "### Alternatives considered\n\nNever call `lost()`.",
        "### Option B\n\nNever call `lost()`.",
        "**Rejected**\n\n- Never call `lost()`.",
        "Rejected options:\n\n- Never call `lost()`.",
        "We also considered two stricter rules.\n\n- Never call `lost()`.",
        "Never call `lost()`. That was\nrejected as too strict.",
        "- Never call `lost()`. (rejected)",
        "- Never call `lost()`.\n  - Rejected: too strict.",
        "- Alternatives:\n  - Never call `lost()`.",
        "**Why:** never call `lost()`.",
        "| Option | Rule |\n|-|-|\n| B | Never call `lost()` |",
    ] {
        let text = decision("Accepted", &format!("Never call `kept()`.\n\n{aside}"));
        assert_eq!(checks_of(&text), ["no-kept"], "{aside}");
    }
    let chosen = "### Option A (chosen)\n\nNever call `kept()`. We considered a linter.";
    assert_eq!(checks_of(&decision("Accepted", chosen)), ["no-kept"]);
}

#[test]
fn only_an_order_compiles() {
    for ruling in [
        "We will not call `eval()`.",
        "We will\nnever call `eval()`.",
        "We have decided not to call `eval()`.",
        "We'll never call `eval()`.",
        "**Safety:** never call `eval()`.",
        "In `src/`, do not call `eval()`.",
        "`eval()` is forbidden.",
        "We will never use:\n\n- `eval()`",
        "`eval()` will not be used.",
    ] {
        assert_eq!(
            checks_of(&decision("Accepted", ruling)),
            ["no-eval"],
            "{ruling}"
        );
    }
    for ruling in [
        "Settings page: one long form, no tabs.",
        "Chosen option: \"Use curly braces\", because they stand out.",
        "The importer will not call `eval()`.",
    ] {
        assert_eq!(checks_of(&decision("Accepted", ruling)), NONE, "{ruling}");
    }
}

#[test]
fn a_title_that_narrows_a_decision_is_told_and_can_be_overridden() {
    let project = Project::new();
    project.spoil(&["src/a.js"]);
    for (front, title, warns, flags) in [
        ("", "Logging", false, true),
        ("", "Testing strategy", true, false),
        ("paths: tests/**\n", "Testing strategy", false, false),
        ("paths: '**'\n", "Testing strategy", false, true),
    ] {
        let text = format!("---\nstatus: accepted\n{front}---\n# {title}\n## Decision\n{RULE}");
        let told = project.write(ADR, &text).refresh().stdout;
        let seen = (
            told.contains("this title limits"),
            !project.flagged().is_empty(),
        );
        assert_eq!(seen, (warns, flags), "{text}");
    }
}

#[test]
fn a_finding_cites_the_decision_in_its_own_words() {
    let project = Project::new();
    project
        .write(ADR, decision("Accepted", "We will not use `console.log`."))
        .spoil(&["a.js"]);
    let finding = &project.check(&["a.js"]).exits(1).json()["findings"][0];
    assert_eq!(
        finding["record"],
        json!({ "id": "ADR-0003", "kind": "decision" })
    );
    assert_eq!(finding["sources"][0]["line"], 9);
    for format in ["text", "agent", "github"] {
        let run = project.run(&["check", "a.js", "--format", format]);
        run.says(" We will not use `console.log`.").says("ADR-0003");
    }
}

#[test]
fn a_superseded_decision_is_dropped_and_references_to_it_are_flagged() {
    let project = Project::new();
    let next = "docs/adr/0007-tracing.md";
    project.write(
        "CLAUDE.md",
        "Log as ADR 3 says.\n\nADR-0003 is superseded.\n\nSee [it](docs/adr/0003-logging.md).\n",
    );
    project.write(ADR, decision("Accepted", RULE));
    for part in ["ADR-3's choice of level", "ADR-3 §2.1", "ADR-3 in part"] {
        project.write(
            next,
            decision(&format!("Accepted. Supersedes {part}"), "Trace."),
        );
        assert_eq!(compiled(&project), ["no-console-log"], "{part}");
    }

    project.write(
        next,
        decision(
            "Accepted\n\nSupercedes [3. Logging](0003-logging.md)",
            "Trace, which ADR-3 did not.",
        ),
    );
    assert_eq!(compiled(&project), NONE);
    project.refresh().says("ADR-0007 supersedes it; say so");

    project.write(
        ADR,
        decision("Superceded by [7. Tracing](0007-tracing.md)", RULE),
    );
    let run = project.run(&["refresh", "--format", "json"]).exits(0);
    assert_eq!(
        run.column("diagnostics", "kind"),
        ["superseded-reference"; 2]
    );
    assert_eq!(run.column("diagnostics", "line"), ["1", "5"]);
    run.says("ADR-0003 is superseded by ADR-0007");
}
