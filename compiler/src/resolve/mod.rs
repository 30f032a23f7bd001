//! Stage 4: what the words of each frame stand for.
//!
//! Readers propose drafts for the words that they know. Then every word is accounted for: one that
//! is left over may narrow the rule, so it stops the drafts that it could belong to.

mod accounting;
mod actions;
mod clause;
mod code;
mod concept;
mod doubt;
mod draft;
mod frame;
mod habit;
mod items;
mod layer;
mod library;
mod limit;
mod list;
mod matchers;
mod naming;
mod place;
mod template;
mod wrapper;

pub use draft::{Draft, Variant};
pub use place::places_in;

use holdto_engine::checkset::Rule;

use accounting::Bounds;
use clause::Clause;
use doubt::{Case, Doubt};
use frame::{read_frame, second_of_pair};

use crate::context::{Context, Facts};
use crate::frames::{Force, Frame};
use crate::rulesets::Place;
use crate::tokens::{Token, quote, tokenize};

/// All that a sentence is read against.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub facts: &'a Facts,
    pub context: &'a Context,
    pub frames: &'a [Frame],
    /// The code that the block opened with, for a later "don't edit it".
    pub antecedent: Option<&'a Token>,
}

/// Words that keep a rule from compiling.
#[derive(Clone, Debug, PartialEq)]
pub struct Stop {
    pub words: String,
    pub cause: Cause,
    /// The bytes of the sentence whose removal may make it compile.
    pub span: Option<std::ops::Range<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Unknown,
    Condition,
    Hedge,
    Exception,
    Section,
    NoPlace,
    Illustration,
    Example,
}

impl Stop {
    fn at(tokens: &[Token], cause: Cause) -> Self {
        let span = tokens
            .first()
            .zip(tokens.last())
            .map(|(first, last)| first.span.start..last.span.end);
        Self {
            words: quote(tokens),
            cause,
            span,
        }
    }
}

/// A draft with where it applies, or with what stopped it.
#[derive(Clone, Debug)]
pub struct Resolved {
    pub draft: Draft,
    pub frame: usize,
    pub firm: bool,
    /// Alternatives that the sentence itself names.
    pub places: Vec<Place>,
    pub exceptions: Vec<Place>,
    /// The sentence's context, with its label.
    pub context: Context,
    pub stop: Option<Stop>,
}

#[derive(Debug, Default)]
pub struct Resolution {
    pub rules: Vec<Resolved>,
    /// Items of a list that no reader knew.
    pub unchecked: Vec<String>,
}

pub fn resolve(setting: Setting<'_>) -> Resolution {
    let contexts: Vec<_> = setting
        .frames
        .iter()
        .map(|frame| context_of(frame, setting))
        .collect();
    let mut accounts: Vec<_> = setting
        .frames
        .iter()
        .zip(&contexts)
        .map(|(frame, context)| read_frame(frame, Setting { context, ..setting }))
        .collect();
    for (index, frame) in setting.frames.iter().enumerate() {
        if let Some((pair, rejected)) = accounts[index].pair.take().zip(frame.rejected) {
            accounts[rejected] = second_of_pair(
                pair,
                &setting.frames[rejected],
                Setting {
                    context: &contexts[rejected],
                    ..setting
                },
            );
        }
    }
    let mut resolution = Resolution::default();
    for (index, (frame, account)) in setting.frames.iter().zip(&accounts).enumerate() {
        for rule in &account.rules {
            let mut bounds = rule.bounds.clone();
            // A rule that borrowed its host's words has accounted for them.
            for &host in frame.shares.iter().filter(|_| !rule.names_topic) {
                bounds.include(&accounts[host].shared, &rule.draft);
            }
            let has_aim = !frame.aims.is_empty();
            let narrowed = contexts[index]
                .narrowed_by
                .as_ref()
                .filter(|words| {
                    !rule.names_topic
                        && !is_for_any_commit(&rule.draft, frame)
                        && !is_its_occasion(words, &rule.draft)
                        && rule
                            .bounds
                            .places
                            .iter()
                            .all(|place| place.paths.is_empty())
                })
                .map(|words| Stop {
                    words: words.clone(),
                    cause: Cause::Section,
                    span: None,
                });
            let context = contexts[index].clone();
            let case = Case {
                rule,
                index,
                frames: setting.frames,
                accounts: &accounts,
                context: &context,
            };
            let doubt = case.doubt();
            let firm =
                frame.firm && !frame.needs_consent && !rule.weak && !has_aim && doubt.is_none();
            if let Some(Doubt::Stops(stop)) = doubt {
                bounds.stop.get_or_insert(stop);
            }
            let mut draft = rule.draft.clone();
            if draft.id.starts_with("import-") {
                wrapper::spare(&mut draft, frame, setting.frames);
            }
            if frame.force == Force::Forbid {
                wrapper::spare(&mut draft, frame, setting.frames);
                items::narrow(&mut draft, frame, setting.frames);
            }
            // Only whoever runs a command knows whether they were asked to.
            if frame.needs_consent && draft.is_about_commands() {
                draft.title.push_str(if frame.last_resort {
                    ", unless you must"
                } else {
                    ", unless asked"
                });
            }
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
            resolution.rules.push(Resolved {
                draft,
                frame: index,
                firm,
                places: bounds.places,
                exceptions: bounds.exceptions,
                context,
                stop: bounds.stop.or(narrowed),
            });
        }
        if frame.force == Force::Forbid || !account.rules.is_empty() {
            resolution
                .unchecked
                .extend(account.unchecked.iter().cloned());
        }
    }
    drop_aims(&mut resolution.rules);
    resolution
}

/// "Aim for 50, and never exceed 72" allows 60.
fn drop_aims(rules: &mut Vec<Resolved>) {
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

/// Where and when the rules under a lead-in apply.
pub fn lead_bounds(frame: &Frame, setting: Setting<'_>) -> (Vec<Place>, Option<Stop>) {
    let Bounds { places, stop, .. } =
        accounting::account(&Clause::new(frame, &[], setting), Vec::new())
            .shared
            .bounds;
    (places, stop)
}

fn context_of(frame: &Frame, setting: Setting<'_>) -> Context {
    let context = if frame.title.is_empty() {
        setting.context.after_sentence(&frame.label)
    } else {
        let context = setting.context.under_title(&frame.title, setting.facts);
        context.after_sentence(&frame.label)
    };
    setting.frames.iter().fold(context, |context, frame| {
        context.after_sentence(&frame.tokens)
    })
}
