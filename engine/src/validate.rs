//! Whether a check can run.

use crate::checkset::{Check, Fix, Matcher, Measure, Role, Rule};
use crate::language::{self, SOURCE, syntax};
use crate::matching::Pattern;
use crate::regexes::{self, Alphabet, Anchors, Regexes};
use crate::{InvalidGlob, PathSet, Skipped};

/// Why a check cannot run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidCheck(String);

impl InvalidCheck {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }

    pub(crate) fn skipped(&self, check: &Check) -> Skipped {
        Skipped {
            file: None,
            reason: format!("the check `{}` cannot run: {self}", check.id),
        }
    }
}

impl From<InvalidGlob> for InvalidCheck {
    fn from(invalid: InvalidGlob) -> Self {
        Self(invalid.to_string())
    }
}

/// As much of a pattern as a message shows.
pub(crate) fn brief(pattern: &str) -> String {
    const MOST_BYTES: usize = 200;
    let shown = &pattern[..pattern.floor_char_boundary(MOST_BYTES)];
    let cut = if shown == pattern { "" } else { "…" };
    format!("{shown}{cut}")
}

type Validity = Result<(), InvalidCheck>;

fn demand(holds: bool, message: &str) -> Validity {
    if holds {
        Ok(())
    } else {
        Err(InvalidCheck::new(message))
    }
}

/// Finds the first fault that would keep a check from running, or from ever finding anything.
pub fn validate(check: &Check) -> Validity {
    let regexes = Regexes::default();
    validate_with(check, |pattern| {
        regexes
            .get(pattern, Anchors::Text, Alphabet::Unicode)
            .map(drop)
    })
}

/// Like [`validate`], but a regular expression that is too large is only found when it is run.
pub fn validate_quickly(check: &Check) -> Validity {
    validate_with(check, regexes::read)
}

fn validate_with(check: &Check, regex: impl Fn(&str) -> Validity) -> Validity {
    shape(check)?;
    for globs in [&check.scope.within, &check.scope.paths, &check.scope.except] {
        PathSet::new(globs)?;
    }
    let own = match &check.rule {
        Rule::FileExists(rule) => vec![&rule.each],
        Rule::FilePath(rule) => vec![&rule.require, &rule.forbid],
        Rule::Commit(rule) => vec![&rule.require, &rule.forbid],
        Rule::Command(rule) => vec![&rule.branch],
        _ => Vec::new(),
    };
    let matchers = matchers(&check.rule);
    let patterns = matchers
        .iter()
        .flat_map(|matcher| [&matcher.regex, &matcher.name_regex, &matcher.matches]);
    if let Rule::Data(rule) = &check.rule {
        rule.regexes().try_for_each(|pattern| regex(pattern))?;
    }
    own.into_iter()
        .chain(patterns)
        .flatten()
        .try_for_each(|pattern| regex(pattern))?;
    check.fix.iter().try_for_each(|it| fix(it, check, &regex))?;
    matchers
        .iter()
        .flat_map(|matcher| &matcher.code)
        .try_for_each(|code| code_pattern(code, check))
}

fn fix(fix: &Fix, check: &Check, regex: impl Fn(&str) -> Validity) -> Validity {
    demand(
        check.rule.is_about_code(),
        "only a `grep` or an `ast` check can have a `fix`",
    )?;
    fix.after
        .iter()
        .chain([&fix.find])
        .try_for_each(|it| regex(it))?;
    if let Some(name) = fix
        .languages
        .iter()
        .find(|it| language::named(it).is_none())
    {
        return Err(InvalidCheck(format!("`{name}` is not a language")));
    }
    // A group that does not exist would stand for nothing, and so delete code.
    let groups = regex_automata::nfa::thompson::NFA::new;
    let named = fix.with.contains('$').then(|| groups(&fix.find).ok());
    let Some(nfa) = named.flatten() else {
        return Ok(());
    };
    let (info, only) = (nfa.group_info(), regex_automata::PatternID::ZERO);
    let mut is_known = true;
    regex_automata::util::interpolate::string(
        &fix.with,
        |index, _| is_known &= index < info.group_len(only),
        |name| Some(info.to_index(only, name).unwrap_or(usize::MAX)),
        &mut String::new(),
    );
    demand(
        is_known,
        "`fix.with` names a group that `fix.find` lacks; write `${1}x` for a group before a letter, and `$$` for a dollar sign",
    )
}

/// The part of validation that compiles nothing, and so is cheap enough for every run.
pub(crate) fn shape(check: &Check) -> Validity {
    if let Some(unknown) = check
        .scope
        .languages
        .iter()
        .find(|name| *name != SOURCE && language::named(name).is_none())
    {
        let known: Vec<&str> = language::all()
            .iter()
            .map(|language| language.name())
            .collect();
        return Err(InvalidCheck(format!(
            "`{unknown}` is not a language; write `{SOURCE}` or one of: {}",
            known.join(", ")
        )));
    }
    let finds_nothing = "has nothing to look for: give it `text`, `regex`, `code` or `role`";
    if check
        .rule
        .trigger()
        .is_some_and(|matcher| !matcher.yields())
    {
        let key = if check.rule.is_about_code() {
            "select"
        } else {
            "when"
        };
        return Err(InvalidCheck(format!("`{key}` {finds_nothing}")));
    }
    demand(
        !check.secret || !matches!(check.rule, Rule::Data(_)),
        "a `data` check quotes values, so it cannot be `secret`; use a `grep` check",
    )?;
    matchers(&check.rule).into_iter().try_for_each(matcher)?;
    rule(&check.rule)
}

/// Every matcher of a rule, at any depth.
fn matchers(rule: &Rule) -> Vec<&Matcher> {
    let mut all = rule.demands();
    all.extend(rule.trigger());
    let mut at = 0;
    while let Some(&matcher) = all.get(at) {
        all.extend(matcher.parts());
        at += 1;
    }
    all
}

fn matcher(matcher: &Matcher) -> Validity {
    PathSet::new(&matcher.leads_to)?;
    demand(*matcher != Matcher::default(), "a matcher is empty")?;
    demand(
        !matcher.text.iter().any(String::is_empty),
        "a `text` is empty",
    )?;
    demand(
        matcher.position != Some(0),
        "`position` counts from 1, or back from -1",
    )?;
    let Some(count) = &matcher.count else {
        return Ok(());
    };
    demand(
        count.min.is_some() || count.max.is_some(),
        "`count` needs `min` or `max`",
    )?;
    demand(
        count.min.unwrap_or(0) <= count.max.unwrap_or(u32::MAX),
        "the `min` of `count` is above its `max`",
    )
}

fn rule(rule: &Rule) -> Validity {
    match rule {
        Rule::Grep(rule) | Rule::Ast(rule) => {
            let is_of_nodes = rule.limit.is_some_and(|limit| {
                matches!(
                    limit.measure,
                    Measure::Parameters | Measure::Nesting | Measure::Complexity
                )
            });
            let selects_nodes = || {
                rule.select
                    .anywhere(&|part| part.role.iter().any(|&role| role != Role::Line))
            };
            demand(
                !is_of_nodes || selects_nodes(),
                "this measure is taken of a construct: select a `role`, such as `function`",
            )
        }
        Rule::FileExists(rule) => {
            PathSet::new(&rule.any_of)?;
            demand(!rule.any_of.is_empty(), "`any_of` names no file")
        }
        Rule::FileContains(_) => Ok(()),
        Rule::Data(rule) => rule.validate(),
        Rule::FilePath(rule) => Ok(PathSet::new(&rule.allow).map(drop)?),
        Rule::Change(rule) => {
            PathSet::new(&rule.together_with)?;
            demand(
                !rule.forbid.is_empty() || !rule.together_with.is_empty(),
                "a `change` check needs `forbid` or `together_with`",
            )
        }
        Rule::Command(rule) => {
            demand(
                !rule.forbid.is_empty() || rule.branch.is_some(),
                "a `command` check needs `forbid` or `branch`",
            )?;
            demand(
                rule.forbid
                    .iter()
                    .chain(&rule.allow)
                    .all(|pattern| !pattern.run.trim().is_empty()),
                "a `run` names no program",
            )
        }
        Rule::Commit(rule) => {
            let demands =
                rule.require.is_some() || rule.forbid.is_some() || rule.max_width.is_some();
            demand(
                demands,
                "a `commit` check needs `require`, `forbid` or `max_width`",
            )
        }
    }
}

/// It must be code in at least one language of the check.
fn code_pattern(code: &str, check: &Check) -> Validity {
    let mut syntaxes: Vec<_> = check
        .scope
        .languages
        .iter()
        .filter_map(|name| Some(language::named(name)?.syntax))
        .collect();
    if syntaxes.len() < check.scope.languages.len().max(1) {
        syntaxes.push(&syntax::PLAIN);
    }
    let faults: Option<Vec<&str>> = syntaxes
        .into_iter()
        .map(|syntax| Pattern::new(code, syntax).err())
        .collect();
    match faults.as_deref() {
        Some([fault, ..]) => Err(InvalidCheck(format!(
            "the code pattern `{code}` {fault}; for a comment, use `text`"
        ))),
        _ => Ok(()),
    }
}
