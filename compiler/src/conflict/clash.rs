//! Whether two claims could both be met in one file, wherever each applies.

use holdto_engine::checkset::{Case, Check, CommitPart, Matcher, Rule, Severity};
use serde::Deserialize;

use super::Claim;
use super::data::data;
use crate::rulesets::{Rulesets, Tag, lists, rulesets};
use crate::tokens::Kind;

/// How two rules are at odds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Clash {
    /// One requires what the other bans.
    Opposite,
    Limits,
    Styles,
}

/// Only claims that share one of these can clash.
pub fn subjects(check: &Check) -> Vec<&str> {
    let lists = data().rivals.iter().filter(|ids| ids.contains(&check.id));
    let mut subjects: Vec<_> = lists.map(|ids| ids[0].as_str()).collect();
    subjects.push(match check.rule {
        Rule::Command(_) => "(command)",
        _ => &check.id,
    });
    subjects.sort_unstable();
    subjects.dedup();
    subjects
}

/// Whether two of the claims on one subject could clash although neither denies anything.
pub fn may_differ(claims: &[Claim<'_>]) -> bool {
    let stated = || claims.iter().filter(|it| !it.denies).map(|it| it.check);
    let Some(first) = stated().next() else {
        return false;
    };
    let has_rivals = |check: &Check| data().rivals.iter().any(|ids| ids.contains(&check.id));
    let has_value = |check: &Check| limit(check).is_some() || styles(check).is_some();
    stated().any(|it| it.id != first.id) && stated().filter(|it| has_rivals(it)).count() > 1
        || stated().any(has_value)
            && stated().any(|it| it.rule != first.rule || it.title != first.title)
}

pub fn between(a: Claim<'_>, b: Claim<'_>) -> Option<Clash> {
    match (a.denies, b.denies) {
        (true, true) => None,
        (true, false) => denies(a, b.check).then_some(Clash::Opposite),
        (false, true) => denies(b, a.check).then_some(Clash::Opposite),
        _ if a.check.id != b.check.id => are_rivals(a.check, b.check).then_some(Clash::Opposite),
        _ if have_two_limits(a, b) => Some(Clash::Limits),
        _ if has_own_subject(a) || has_own_subject(b) => None,
        _ => have_two_styles(a.check, b.check).then_some(Clash::Styles),
    }
}

fn denies(claim: Claim<'_>, check: &Check) -> bool {
    let (Rule::Command(wanted), Rule::Command(ban)) = (&claim.check.rule, &check.rule) else {
        return claim.check.id == check.id && claim.check.rule == check.rule;
    };
    let lines = claim.reading.shell_lines.iter();
    let mut lines = lines.filter(|it| it.breaks(wanted)).peekable();
    if lines.peek().is_some() {
        // The engine takes `python3` for `python`; an author who bans one and asks for the other does not.
        let is_named = |line: &str| {
            let mut programs = ban.forbid.iter().map(|it| it.run.split(' ').next());
            programs.any(|it| it == line.split(' ').next())
        };
        return lines.any(|line| is_named(&line.text) && line.breaks(ban));
    }
    // "Use npm" names the program alone, and "never run `npm publish`" leaves the rest of it.
    let is_a_choice = check.action.starts_with("Use ") && check.title.starts_with("No use of ");
    let is_whole = ban.forbid == wanted.forbid && ban.allow.is_empty();
    claim.check.id == check.id && (is_whole || is_a_choice)
}

fn are_rivals(a: &Check, b: &Check) -> bool {
    let mut lists = data().rivals.iter();
    lists.any(|ids| ids.contains(&a.id) && ids.contains(&b.id)) && is_whole(a) && is_whole(b)
}

/// Whether a check selects all that its concept does, and not only "in comments" or "if public".
fn is_whole(check: &Check) -> bool {
    #[derive(Deserialize)]
    struct Stored {
        select: Option<Matcher>,
    }

    let (Rule::Grep(code) | Rule::Ast(code)) = &check.rule else {
        return true;
    };
    let concepts = rulesets().concepts.with_id(&check.id);
    let stored = concepts.filter_map(|it| serde_json::from_str::<Vec<Stored>>(it.checks).ok());
    let mut selects = stored.flatten().filter_map(|it| it.select);
    selects.any(|select| select == code.select)
}

/// A limit's number, and its rule without it.
fn limit(check: &Check) -> Option<(u32, Rule)> {
    let mut rule = check.rule.clone();
    let max = match &mut rule {
        Rule::Grep(code) | Rule::Ast(code) => &mut code.limit.as_mut()?.max,
        Rule::Commit(commit) => {
            if commit.part == CommitPart::Message {
                commit.part = CommitPart::Body;
            }
            commit.max_width.as_mut()?
        }
        _ => return None,
    };
    Some((std::mem::take(max), rule))
}

pub fn is_stricter(check: &Check, than: &Check) -> bool {
    let limits = limit(check).zip(limit(than));
    limits.is_some_and(|((own, _), (other, _))| own < other)
}

fn have_two_limits(a: Claim<'_>, b: Claim<'_>) -> bool {
    let Some(((max_a, rule_a), (max_b, rule_b))) = limit(a.check).zip(limit(b.check)) else {
        return false;
    };
    let (low, high) = if max_a < max_b { (a, b) } else { (b, a) };
    let tags = rulesets().lexicon.tags(&low.reading.tokens);
    // A plain "line length 100" is a nit for its subject, not for its wording.
    let is_soft = low.check.severity == Severity::Recommendation
        || low.reading.frames.iter().any(|it| it.advises);
    let is_a_target = low.check.severity != Severity::Blocking
        && (is_soft && high.check.severity == Severity::Blocking
            || tags
                .iter()
                .any(|(tag, _)| matches!(tag, Tag::Soften | Tag::Prefer | Tag::Hedge)));
    // "Aim for 400, at most 800" may be compiled to either.
    let mentions = |it: Claim<'_>, max: u32| {
        it.reading
            .tokens
            .iter()
            .any(|it| it.number().is_some_and(|it| it.abs_diff(max) <= 1))
    };
    let is_a_target = is_a_target || mentions(a, max_b) || mentions(b, max_a);
    // "Under 50" and "at most 50" are one limit to their authors.
    rule_a == rule_b && max_a.abs_diff(max_b) > 1 && !is_a_target
}

/// "Stores: camelCase files" is about some files, although its check is about all.
fn has_own_subject(claim: Claim<'_>) -> bool {
    let Rulesets {
        lexicon, subjects, ..
    } = rulesets();
    claim.reading.frames.iter().any(|frame| {
        let label = &frame.label;
        let named = subjects
            .find(label, |_| true)
            .into_iter()
            .map(|it| it.tokens);
        let tagged = lexicon.tags(label).into_iter().map(|(_, at)| at);
        let known: Vec<_> = named.chain(tagged).flatten().collect();
        label.iter().enumerate().any(|(at, token)| {
            token.kind == Kind::Word
                && !known.contains(&at)
                && !lists(&lexicon.title_words, &token.key)
        })
    })
}

/// The styles that a naming rule states, less those that its check only tolerates.
fn styles(check: &Check) -> Option<(Vec<Case>, Rule)> {
    let mut rule = check.rule.clone();
    let cases = match &mut rule {
        Rule::FilePath(path) => &mut path.case,
        Rule::Ast(code) => &mut code.require.as_mut()?.case,
        _ => return None,
    };
    let mut stated = std::mem::take(cases);
    stated.retain(|case| check.title.contains(case.label()));
    (!stated.is_empty()).then_some((stated, rule))
}

fn have_two_styles(a: &Check, b: &Check) -> bool {
    let agree = |a: Case, b: Case| {
        let is_lower = |case| matches!(case, Case::Snake | Case::Kebab);
        a == b || a == Case::Lower && is_lower(b) || b == Case::Lower && is_lower(a)
    };
    styles(a)
        .zip(styles(b))
        .is_some_and(|(a, b)| a.1 == b.1 && !a.0.iter().any(|a| b.0.iter().any(|b| agree(*a, *b))))
}
