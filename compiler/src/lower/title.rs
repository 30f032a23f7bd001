//! A check's title: what its rule demands, and where.

use holdto_engine::checkset::Rule;

use crate::resolve::Resolved;
use crate::rulesets::Place;

pub(super) fn title(rule: &Resolved, place: &Place, kind: &Rule) -> String {
    let demand = &rule.draft.title;
    let title = match kind {
        Rule::Commit(_) if !demand.contains("ommit") => format!("{demand} in commit messages"),
        Rule::Commit(_) | Rule::Command(_) => demand.clone(),
        Rule::Change(_) | Rule::FileExists(_) if rule.places.is_empty() => demand.clone(),
        _ => placed(demand, place),
    };
    let exceptions: Vec<_> = rule.exceptions.iter().map(|it| &*it.title).collect();
    if exceptions.is_empty() {
        title
    } else {
        format!("{title}, except {}", exceptions.join(" and "))
    }
}

/// Adds what the demand does not say already, and never "in" twice.
fn placed(demand: &str, place: &Place) -> String {
    let said = format!(" {} ", demand.to_lowercase());
    let is_news = |part: &&str| {
        !["", "source files"].contains(part)
            && !said.contains(&format!(" {} ", part.to_lowercase()))
    };
    let parts: Vec<_> = place.title.split(" in ").filter(is_news).collect();
    let is_language = !place.languages.is_empty() && place.paths.is_empty();
    match (parts.as_slice(), demand.rsplit_once(" in ")) {
        ([], _) => demand.to_owned(),
        ([part], None) => format!("{demand} in {part}"),
        ([part], Some((limit, subject @ ("files" | "functions" | "classes"))))
            if is_language && part.starts_with(char::is_uppercase) =>
        {
            format!("{limit} in {part} {subject}")
        }
        _ => format!("{demand} ({})", parts.join(", ")),
    }
}
