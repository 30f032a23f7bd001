//! Stage 5: a resolved rule as checks, one for each place and group of languages.

mod languages;
mod title;

use holdto_engine::checkset::{Check, Matcher, Purpose, Role, Rule, Scope, Severity, Source};
use holdto_engine::language;

use crate::Document;
use crate::context::{Facts, narrow};
use crate::resolve::{Cause, Resolved, Stop, Variant};
use crate::rulesets::Place;
use crate::shape::glob;
use languages::{can_hold_a_file, in_languages};
use title::title;

/// What every rule of one statement has in common.
pub struct Origin<'a> {
    pub document: &'a Document,
    pub facts: &'a Facts,
    pub source: &'a Source,
}

/// The checks of a rule. `remedy` is the author's own word on what to do instead.
pub fn checks(
    rule: &Resolved,
    variants: &[Variant],
    remedy: Option<&str>,
    origin: &Origin<'_>,
) -> Result<Vec<Check>, Stop> {
    let draft = &rule.draft;
    let has_commit_variant = variants
        .iter()
        .any(|variant| matches!(variant.rule, Rule::Commit(_)));
    let mut checks: Vec<Check> = Vec::new();
    for place in places(rule) {
        let for_commits = has_commit_variant
            && (place.commit
                || rule.places.is_empty() && rule.context.commit
                || variants
                    .iter()
                    .all(|variant| matches!(variant.rule, Rule::Commit(_))));
        let fitting: Vec<_> = variants
            .iter()
            .filter(|variant| {
                matches!(variant.rule, Rule::Commit(_)) == for_commits
                    && (for_commits || !place.commit || matches!(variant.rule, Rule::Command(_)))
            })
            .collect();
        for (variant, languages) in in_languages(&fitting, draft, &place, rule, origin.facts) {
            let check =
                placed(variant, languages, &place, rule, origin).map(|(scope, kind)| Check {
                    id: draft.id.clone(),
                    title: title(rule, &place, &kind),
                    severity: severity(rule, &kind, origin.document),
                    category: draft.category.or(rule.context.category).unwrap_or_default(),
                    action: remedy.map_or(draft.action.clone(), str::to_owned),
                    scope,
                    rule: kind,
                    secret: draft.secret,
                    fix: Vec::new(),
                    sources: vec![origin.source.clone()],
                });
            let check = check.filter(|check| holdto_engine::validate_quickly(check).is_ok());
            let check = check.map(|check| Check {
                fix: crate::rulesets::rulesets().fixes.of(&check.id),
                ..check
            });
            checks.extend(check.filter(|check| !checks.contains(check)));
        }
    }
    if checks.is_empty() {
        let named: Vec<_> = rule
            .places
            .iter()
            .chain(&rule.exceptions)
            .map(|place| place.title.as_str())
            .collect();
        return Err(Stop {
            words: named.join(", "),
            cause: Cause::NoPlace,
            span: None,
        });
    }
    Ok(checks)
}

/// The sentence's places within those of its section. A title only says what a section is about,
/// so it yields to the sentence, and "Comments" narrows a line width but not a ban on `eval`.
fn places(rule: &Resolved) -> Vec<Place> {
    let inherit = |outer: &Place| {
        let mut outer = outer.clone();
        // Under "Testing", a ban that mostly spares tests is for them.
        let is_ban_in_tests = outer.only == Some(Purpose::Test) && rule.draft.id.starts_with("no-");
        let overruled = rule
            .places
            .iter()
            .any(|place| place.only.is_some() || place.prose || !place.paths.is_empty())
            || rule.draft.only.is_some() && !is_ban_in_tests;
        // "Utilities" says nothing more of a rule that spells out its folder.
        if !outer.title.contains('`') && rule.places.iter().any(|place| place.title.contains('/')) {
            outer.paths.clear();
        }
        if outer.prose && !(rule.draft.layout && rule.draft.local)
            || outer.only.is_some() && overruled
        {
            outer = Place {
                paths: if overruled { Vec::new() } else { outer.paths },
                languages: if outer.prose {
                    Vec::new()
                } else {
                    outer.languages
                },
                ..Place::default()
            };
        }
        outer
    };
    let places = narrow(
        &rule.context.places.iter().map(inherit).collect::<Vec<_>>(),
        &rule.places,
    );
    if places.is_empty() {
        vec![Place::default()]
    } else {
        places
    }
}

/// The variant's scope and rule in one place, unless its kind cannot be held to that place.
fn placed(
    variant: &Variant,
    languages: Vec<String>,
    place: &Place,
    rule: &Resolved,
    origin: &Origin<'_>,
) -> Option<(Scope, Rule)> {
    let mut kind = variant.rule.clone();
    let within = origin.document.within.clone();
    if matches!(kind, Rule::Command(_) | Rule::Commit(_)) {
        let is_placed = rule.places.iter().any(|place| {
            !place.commit
                && (!place.paths.is_empty()
                    || place.only.is_some()
                    || !place.inside.is_empty()
                    || !place.holds.is_empty())
        });
        return (!is_placed && rule.exceptions.is_empty()).then(|| {
            (
                Scope {
                    within,
                    ..Scope::default()
                },
                kind,
            )
        });
    }
    // A section's topic does not narrow a rule that names its own files.
    let own_files =
        matches!(kind, Rule::Change(_) | Rule::FileExists(_)) || !variant.paths.is_empty();
    let sentence_place = rule
        .places
        .iter()
        .find(|own| own.and(place).paths == place.paths || rule.places.len() == 1)
        .cloned()
        .unwrap_or_default();
    let place = if own_files && !rule.draft.needs_place {
        &sentence_place
    } else {
        place
    };
    if rule.draft.needs_place
        && place.paths.is_empty()
        && within.is_empty()
        && !rule.places.iter().any(Place::names_files)
    {
        return None;
    }
    let except = [variant.except.as_slice(), &rule.draft.except].concat();
    // A rule that is mostly meant for production code may be stated of the examples.
    let is_set_apart = rule.draft.only == Some(Purpose::Production)
        && (place.paths.iter()).any(|glob| ["example", "bench"].iter().any(|it| glob.contains(it)));
    let mut scope = Scope {
        within,
        paths: glob::intersect(&place.paths, &variant.paths),
        except,
        languages,
        only: place.only.or(rule.draft.only.filter(|_| !is_set_apart)),
    };
    let mut select = match &mut kind {
        Rule::Grep(code) | Rule::Ast(code) => Some(&mut code.select),
        _ => None,
    };
    if !place.inside.is_empty() {
        confine(select.as_deref_mut()?, &place.inside);
    }
    if !place.holds.is_empty() {
        select.as_deref_mut()?.all.extend_from_slice(&place.holds);
    }
    for exception in &rule.exceptions {
        exempt(exception, &mut scope, select.as_deref_mut())?;
    }
    can_hold_a_file(&scope).then_some((scope, kind))
}

fn confine(select: &mut Matcher, inside: &[Matcher]) {
    // A line is in a comment if it starts with one: the comment begins after its indentation.
    if select.role == [Role::Line] {
        select.matches = Some(r"^\s*(#|//|/\*|\*|--|%)".to_owned());
    } else {
        for construct in inside {
            // The type in `a: Any` is in an annotation, though in no other type.
            if construct.role == [Role::Type]
                || construct.any.iter().any(|part| part.role == [Role::Type])
            {
                let within = Matcher {
                    inside: vec![construct.clone()],
                    ..Matcher::default()
                };
                select.all.push(Matcher {
                    any: vec![within, construct.clone()],
                    ..Matcher::default()
                });
            } else {
                select.inside.push(construct.clone());
            }
        }
    }
}

/// Leaves a place out. Where it cannot be left out exactly, more is.
pub fn exempt(place: &Place, scope: &mut Scope, select: Option<&mut Matcher>) -> Option<()> {
    if !place.holds.is_empty() {
        select?.not.extend_from_slice(&place.holds);
    } else if let Some(inside) = place.inside.first() {
        let is_filter = inside.matches.is_some() && inside.role.is_empty();
        select?.not.push(if is_filter {
            inside.clone()
        } else {
            Matcher {
                inside: vec![inside.clone()],
                ..Matcher::default()
            }
        });
    } else if !place.paths.is_empty() {
        scope.except.extend(place.paths.iter().map(|glob| {
            if glob.contains('/') && !glob.starts_with("**") {
                format!("**/{glob}")
            } else {
                glob.clone()
            }
        }));
    } else if let Some(purpose) = place.only {
        let other = if purpose == Purpose::Test {
            Purpose::Production
        } else {
            Purpose::Test
        };
        (*scope.only.get_or_insert(other) == other).then_some(())?;
    } else {
        let extensions = place
            .languages
            .iter()
            .filter_map(|name| language::named(name))
            .flat_map(|language| language.extensions());
        scope
            .except
            .extend(extensions.map(|extension| format!("*.{extension}")));
    }
    Some(())
}

fn severity(rule: &Resolved, kind: &Rule, document: &Document) -> Severity {
    let draft = &rule.draft;
    // A command does not say which folder it is for, so a nested file's rule may not be its rule.
    let maybe_elsewhere =
        matches!(kind, Rule::Command(_) | Rule::Commit(_)) && !document.folder.is_empty();
    // Whether a value comes from a user is a guess.
    let is_guess = rule.places.iter().any(|place| !place.holds.is_empty());
    match draft.severity {
        Some(Severity::Recommendation) => Severity::Recommendation,
        _ if maybe_elsewhere || is_guess => Severity::Recommendation,
        _ if rule.firm => Severity::Blocking,
        _ if draft.layout && draft.severity.is_none() => Severity::Nit,
        stated => stated.unwrap_or(Severity::Recommendation),
    }
}
