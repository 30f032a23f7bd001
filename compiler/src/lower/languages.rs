//! Which languages a rule is for: those that it names, else its section's, else its file's.

use holdto_engine::checkset::{Rule, Scope};
use holdto_engine::language;

use crate::context::Facts;
use crate::resolve::{Draft, Resolved, Variant};
use crate::rulesets::{Place, rulesets};

const DATA_FORMATS: [&str; 3] = ["json", "toml", "yaml"];

/// Each variant with the languages that it applies to here.
pub(super) fn in_languages<'a>(
    variants: &[&'a Variant],
    draft: &Draft,
    place: &Place,
    rule: &Resolved,
    facts: &Facts,
) -> Vec<(&'a Variant, Vec<String>)> {
    let within = |wanted: &[String], explicit: bool| -> Vec<_> {
        let fit = |variant: &&'a Variant| {
            // A section on TypeScript may have a rule for `tsconfig.json`.
            let is_settings =
                |glob: &String| language::of(glob, b"").is_some_and(|it| !it.is_source());
            let is_on_settings = variant.languages.is_empty()
                && !variant.paths.is_empty()
                && variant.paths.iter().all(is_settings);
            let reads_files = !is_on_settings
                && !matches!(
                    variant.rule,
                    Rule::Command(_) | Rule::Commit(_) | Rule::Change(_)
                );
            let languages = if reads_files {
                common_languages(&variant.languages, wanted)?
            } else {
                variant.languages.clone()
            };
            (explicit || !variant.explicit).then_some((*variant, languages))
        };
        variants.iter().filter_map(fit).collect()
    };
    let is_specific = place.languages.iter().any(|name| name != "source");
    let said_in_sentence = rule.places.iter().any(|place| !place.languages.is_empty());
    let named = within(&place.languages, is_specific);
    // Under "JSON", "no comments" is no rule for code.
    let is_of_data = (place.languages.iter()).all(|name| DATA_FORMATS.contains(&name.as_str()));
    if is_specific && (said_in_sentence || is_of_data || !named.is_empty()) {
        return named;
    }
    let of_file = facts.languages();
    let local = if draft.local && !of_file.is_empty() {
        within(&of_file, facts.families.len() == 1)
    } else {
        Vec::new()
    };
    let mut found = [local, named, within(&[], false)]
        .into_iter()
        .find(|found| !found.is_empty())
        .unwrap_or_default();
    // A section on Rust may have a rule for its scripts or its SQL, but none for Python.
    if place.languages.iter().any(is_main_language) {
        found.retain(|(_, languages)| !languages.iter().any(is_main_language));
    }
    found
}

fn is_main_language(name: &String) -> bool {
    let mut families = rulesets().places.families.iter();
    name != "shell" && families.any(|family| family.languages.contains(name))
}

/// The languages in both lists, where an empty list is every file. `None` if there are none.
fn common_languages(own: &[String], wanted: &[String]) -> Option<Vec<String>> {
    if own.is_empty() || wanted.is_empty() {
        return Some([own, wanted].concat());
    }
    let covers = |list: &[String], name: &String| {
        list.contains(name)
            || list.iter().any(|other| other == "source")
                && language::named(name).is_some_and(language::Language::is_source)
    };
    let mut both: Vec<_> = own
        .iter()
        .filter(|name| covers(wanted, name))
        .chain(wanted.iter().filter(|name| covers(own, name)))
        .cloned()
        .collect();
    both.sort();
    both.dedup();
    (!both.is_empty()).then_some(both)
}

/// False if the scope's paths name only files of other languages, so that no check could ever fire.
pub(super) fn can_hold_a_file(scope: &Scope) -> bool {
    // Files of these hold code of other languages too.
    const HOSTS: [&str; 5] = ["vue", "svelte", "c", "cpp", "objc"];
    let may_fit = |glob: &String| {
        language::of(glob, b"").is_none_or(|found| {
            HOSTS.contains(&found.name())
                || common_languages(&scope.languages, &[found.name().to_owned()]).is_some()
        })
    };
    scope.paths.is_empty() || scope.paths.iter().any(may_fit)
}
