//! Scores and rewrites.

use super::{lint, places};
use crate::project::Project;

#[test]
fn a_rule_scores_for_code_firmness_a_check_and_plain_words() {
    let cases = [
        ("Never call `eval()`.", 10, None),
        ("Avoid default exports.", 8, None),
        ("Never call `sleep()` in hot paths.", 9, None),
        ("Check before you delete a branch.", 5, None),
        (
            "Keep functions short.",
            3,
            Some("Keep functions <short: a measure>."),
        ),
        (
            "Replies should cite their source.",
            4,
            Some("Replies must cite their source."),
        ),
        (
            "Prefer tables over lists where possible.",
            3,
            Some("Always use tables instead of lists."),
        ),
        (
            "Log only when necessary.",
            3,
            Some("Log only <when necessary: the exact condition>."),
        ),
        (
            "Try to wrap `Shop` properly.",
            3,
            Some("Wrap `Shop` <properly: what that means here>."),
        ),
        ("Check first, because good reviewers are rare.", 5, None),
    ];
    let project = Project::new();
    let cases = cases.map(|(text, score, rewrite)| (text.to_owned(), score, rewrite));
    let list: Vec<_> = cases.iter().map(|it| format!("- {}\n", it.0)).collect();
    project.write("CLAUDE.md", list.concat() + "\nThe shop sells hats.\n");
    let json = lint(&project).json();
    let rules = json["rules"].as_array().unwrap().iter();
    let rated: Vec<_> = rules
        .map(|it| {
            (
                it["text"].as_str().unwrap().to_owned(),
                it["score"].as_i64().unwrap(),
                it["rewrite"].as_str(),
            )
        })
        .collect();
    assert_eq!(rated, cases);
    assert_eq!(json["score"], 5.3);
    assert_eq!(places(&project, "weak-rule").len(), 5);
}

#[test]
fn text_shows_ten_nits_unless_asked_for_all() {
    let project = Project::new();
    let rules = (0..13).map(|at| format!("- Keep part{} simple.\n", char::from(b'a' + at)));
    project.write("CLAUDE.md", rules.collect::<String>());
    let shown = |args: &[&str]| project.run(args).stdout.matches("nit[weak-rule]").count();
    assert_eq!(
        (shown(&["lint"]), shown(&["lint", "--severity", "nit"])),
        (10, 13)
    );
    project.run(&["lint"]).says("3 more nits");
}
