//! Settles a rule in its sentence and section: how firm it is, what it spares, and what stops it.

use holdto_engine::checkset::Rule;

use super::doubt::{Case, Doubt};
use super::{Cause, Draft, Resolved, Stop, Variant, items, wrapper};
use crate::frames::{Force, Frame};
use crate::tokens::tokenize;

pub fn rule(case: &Case<'_>) -> Resolved {
    let (rule, frame) = (case.rule, &case.frames[case.index]);
    let mut bounds = rule.bounds.clone();
    // A rule that borrowed its host's words has accounted for them.
    for &host in frame.shares.iter().filter(|_| !rule.names_topic) {
        bounds.include(&case.accounts[host].shared, &rule.draft);
    }
    let doubt = case.doubt();
    let firm = frame.firm
        && !frame.needs_consent
        && !rule.weak
        && frame.aims.is_empty()
        && doubt.is_none();
    if let Some(Doubt::Stops(stop)) = doubt {
        bounds.stop.get_or_insert(stop);
    }
    let mut draft = fitted(rule.draft.clone(), frame, case.frames);
    if bounds.unless_commented && !draft.allow_with_comment() {
        let excuse = if frame.last_resort {
            "unless"
        } else {
            "without a comment"
        };
        bounds.stop.get_or_insert(Stop {
            words: excuse.to_owned(),
            cause: Cause::Exception,
            span: None,
        });
    }
    Resolved {
        draft,
        frame: case.index,
        firm,
        places: bounds.places,
        exceptions: bounds.exceptions,
        context: case.context.clone(),
        stop: bounds.stop.or_else(|| stop_of_section(case)),
    }
}

/// The draft, less what the rest of its sentence allows.
fn fitted(mut draft: Draft, frame: &Frame, frames: &[Frame]) -> Draft {
    if frame.force == Force::Forbid || draft.id.starts_with("import-") {
        wrapper::spare(&mut draft, frame, frames);
    }
    if frame.force == Force::Forbid {
        items::narrow(&mut draft, frame, frames);
    }
    // Only whoever runs a command knows whether they were asked to.
    if frame.needs_consent && draft.is_about_commands() {
        let excuse = if frame.last_resort {
            "you must"
        } else {
            "asked"
        };
        draft.title = format!("{}, unless {excuse}", draft.title);
    }
    draft
}

fn stop_of_section(case: &Case<'_>) -> Option<Stop> {
    let (rule, words) = (case.rule, case.context.narrowed_by.as_ref()?);
    let holds_anyway = rule.names_topic
        || is_for_any_commit(&rule.draft, &case.frames[case.index])
        || is_its_occasion(words, &rule.draft)
        || rule.bounds.places.iter().any(|it| !it.paths.is_empty());
    (!holds_anyway).then(|| Stop {
        words: words.clone(),
        cause: Cause::Section,
        span: None,
    })
}

/// "Aim for 50, and never exceed 72" allows 60.
pub fn drop_aims(rules: &mut Vec<Resolved>) {
    let is_limit = |rule: &&Resolved| rule.draft.id.starts_with("max-") && rule.stop.is_none();
    let firm = rules.iter().filter(is_limit).filter(|rule| rule.firm);
    let firm: Vec<_> = firm
        .map(|it| (it.draft.id.clone(), it.places.clone()))
        .collect();
    rules.retain(|rule| {
        rule.firm
            || !firm
                .iter()
                .any(|(id, places)| *id == rule.draft.id && *places == rule.places)
    });
}

/// "Sign off your commits" is for them all, whichever step of a workflow it stands under.
fn is_for_any_commit(draft: &Draft, frame: &Frame) -> bool {
    let is_on_commits = |variant: &Variant| matches!(variant.rule, Rule::Commit(_));
    draft.variants.iter().all(is_on_commits)
        && frame.tokens.iter().any(|word| word.text == "commits")
}

/// "When you commit:" does not narrow a rule that is about committing, nor "Changelog" one on editing it.
fn is_its_occasion(words: &str, draft: &Draft) -> bool {
    let is_on_git = |variant: &Variant| match &variant.rule {
        Rule::Command(rule) => rule.forbid.iter().any(|it| it.run.starts_with("git ")),
        other => matches!(other, Rule::Commit(_)),
    };
    let (lexicon, words) = (&crate::rulesets::rulesets().lexicon, tokenize(words));
    let is_on_acts = |variant: &Variant| matches!(variant.rule, Rule::Command(_) | Rule::Change(_));
    let is_ban = draft.id.starts_with("no-") || draft.id == "changelog-entry";
    draft.variants.iter().all(is_on_git) && lexicon.git_occasions.longest_at(&words, 0).is_some()
        || is_ban
            && draft.variants.iter().all(is_on_acts)
            && !lexicon.paperwork.scan(&words).is_empty()
}
