//! The keys of the config. The reader refuses any other, and `docs/configuration.md` is made from these.

/// A key, as the manual describes it in Markdown.
pub struct Key {
    pub name: &'static str,
    pub holds: &'static str,
    /// Empty if there is none.
    pub default: &'static str,
}

const fn key(name: &'static str, holds: &'static str, default: &'static str) -> Key {
    Key {
        name,
        holds,
        default,
    }
}

pub(super) fn names(keys: &[Key]) -> Vec<&'static str> {
    keys.iter().map(|key| key.name).collect()
}

/// The tables of the config by their names in the manual.
pub const TABLES: [(&str, &[Key]); 6] = [
    ("top", TOP),
    ("records", RECORDS),
    ("score", COMPONENT),
    ("feedback", FEEDBACK),
    ("domains", DOMAIN),
    ("check", CHECK),
];

#[rustfmt::skip]
pub(super) const TOP: &[Key] = &[
    key("exclude", "globs of paths that no check looks at. One with no slash matches at any depth", ""),
    key("sources", "more [instruction files](sources.md), as paths from the root with `*` and `**`. `!` drops a file. \
        `**` is searched on every run, so start it in a small folder", ""),
    key("packs", "the [packs](#packs) to apply", ""),
    key("severity", "a table: for the id of a check or of a [lint](lint.md), `blocking`, `recommendation`, `nit` or `off`. \
        An id that no check has draws a warning", ""),
    key("records", "[a table](#records): where decisions, invariants and guidelines are", ""),
    key("score", "[a table for each component](#scorename) that `check --min-score` weighs", ""),
    key("feedback", "[a table](#feedback): how findings are recorded", ""),
    key("domains", "[a table for each group of files](#domainsname) in a review by a model", ""),
    key("check", "a list of [checks written by hand](#checks-written-by-hand)", ""),
];

#[rustfmt::skip]
pub(super) const RECORDS: &[Key] = &[
    key("decisions", "the folders of decision records", "the usual folders"),
    key("invariants", "the folders of invariants", "the usual folders"),
    key("guidelines", "the folders of guidelines", "the usual folders"),
    key("assume_accepted", "`true` puts a decision with no status in force", "`false`"),
];

#[rustfmt::skip]
pub(super) const COMPONENT: &[Key] = &[
    key("paths", "globs. A file belongs to the first component that matches it", "the files that no other has"),
    key("weight", "its share of the mean", "`1`"),
    key("floor", "the least score that it may have, whatever the mean", ""),
];

#[rustfmt::skip]
pub(super) const FEEDBACK: &[Key] = &[
    key("enabled", "`false` records nothing", "`true`"),
    key("history", "a `.jsonl` file within the repository, not reached through a link",
        "holdto/history.jsonl in git's common folder, which work trees share"),
    key("max_history", "the most entries. Beyond it the oldest findings go, until a tenth is free; \
        those with a decision go last. `stats` counts only what is left", "`10000`"),
    key("min_evidence", "how often something must have happened before `stats` or calibration concludes from it", "`5`"),
    key("auto_calibrate", "`true` tells [a model](review.md#domains) which of its findings the team usually skips", "`false`"),
];

#[rustfmt::skip]
pub(super) const DOMAIN: &[Key] = &[
    key("paths", "globs. An empty list turns the domain off", "those of the built-in domain of that name"),
    key("focus", "what the model should look for", "that of the built-in domain of that name"),
];

/// Those that every kind of check has.
#[rustfmt::skip]
pub(super) const CHECK: &[Key] = &[
    key("id", "letters, digits and dashes; required", ""),
    key("title", "what is checked", "the statement, or the id"),
    key("action", "what to do about a finding", "a general one for the kind"),
    key("severity", "`blocking`, `recommendation` or `nit`", "`\"blocking\"`"),
    key("category", "`security`, `logic`, `error-handling`, `design`, `performance`, `boy-scout`, `testability` \
        or `convention`", "`\"convention\"`"),
    key("secret", "`true` masks what is found", "`false`"),
    key("fix", "[a mechanical fix](review.md#fixes)", ""),
    key("paths", "globs; in a nested file, from its folder", "every file"),
    key("except", "globs of files that are spared", ""),
    key("languages", "names such as `python`, or `source` for every programming language",
        "`source` for code and roles, else any file"),
    key("only", "`production` or `test`", "both"),
    key("kind", "one of [the kinds](#the-kinds)", "told from the other keys"),
    key("bad", "an example that it must flag, or a list of them", ""),
    key("good", "the same, that it must pass", ""),
];
