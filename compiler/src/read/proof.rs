//! Stage 6: the author's good and bad examples test each check, and choose between readings.

use holdto_engine::checkset::{Check, Checkset, CommandRule, Rule as Kind};
use holdto_engine::{Engine, language, try_on};

use super::sentence::{Entry, Rule};
use crate::blocks::{self, Block, Example, Kind as BlockKind, section_of};
use crate::frames::Force;
use crate::resolve::{Cause, Stop};

/// An example this many blocks below a rule is about something else.
pub const REACH: usize = 6;

pub fn apply(entries: &mut [Entry], blocks: &[Block]) {
    for entry in entries.iter_mut().filter(|entry| !entry.rules.is_empty()) {
        prove_message_format(entry, blocks);
        admit_cited_prefixes(entry, blocks);
    }
    let examples = blocks::examples(blocks);
    let with_rules: Vec<_> = entries
        .iter()
        .filter(|entry| !entry.rules.is_empty())
        .map(|entry| entry.block)
        .collect();
    for entry in entries
        .iter_mut()
        .filter(|entry| !entry.rules.is_empty() || !entry.unproven.is_empty())
    {
        let first = examples.partition_point(|example| example.block < entry.block);
        let is_beside = |example: &&Example| {
            example.block - entry.block <= REACH
                && within_section(blocks, entry.block, example.block)
        };
        let beside: Vec<_> = examples[first..].iter().take_while(is_beside).collect();
        let proven = std::mem::take(&mut entry.unproven)
            .into_iter()
            .filter(|rule| {
                catches(&rule.checks, &beside, false) && !catches(&rule.checks, &beside, true)
            });
        entry.rules.extend(proven);
        for rule in &mut entry.rules {
            settle(rule, &beside);
        }
        let next_rule = with_rules
            .get(with_rules.partition_point(|&block| block <= entry.block))
            .copied()
            .unwrap_or(usize::MAX);
        for example in beside.iter().filter(|example| example.good) {
            let line = blocks[example.block]
                .lines
                .first()
                .map_or(0, |&(_, line)| line);
            let stop = Stop {
                words: format!("the example at line {line}"),
                cause: Cause::Example,
                span: None,
            };
            // An example for a later rule leaves out docstrings and types, but it breaks no ban.
            let is_own = example.block < next_rule;
            entry.withdraw(&stop, |rule| {
                (is_own || rule.id.starts_with("no-"))
                    && rule
                        .checks
                        .iter()
                        .any(|check| applies(check, example) && flags(check, example))
            });
        }
    }
}

/// A message in a fence after a rule on commits is a good example, labelled or not.
fn prove_message_format(entry: &mut Entry, blocks: &[Block]) {
    let fence = blocks
        .get(entry.block + 1)
        .filter(|next| matches!(next.kind, BlockKind::Code(_)) && entry.text.ends_with(':'));
    let is_sample = |line: &&str| {
        !line.contains(['<', '{', '#'])
            && !line.to_lowercase().contains("type")
            && !line.starts_with("git ")
    };
    if let Some(message) = fence
        .and_then(|fence| fence.text.lines().next())
        .filter(is_sample)
    {
        let stop = Stop {
            words: format!("the example `{message}`"),
            cause: Cause::Example,
            span: None,
        };
        let rejects = |check: &Check| {
            matches!(&check.rule, Kind::Commit(rule) if rule.require.is_some())
                && !Engine::new(&alone(check))
                    .check_commit(message)
                    .findings
                    .is_empty()
        };
        // What goes with a format that was misread goes too.
        let topic = |rule: &Rule| rule.id.split('-').next().map(str::to_owned);
        let misread = entry
            .rules
            .iter()
            .filter(|rule| rule.checks.iter().any(rejects));
        let topics: Vec<_> = misread.map(topic).collect();
        entry.withdraw(&stop, |rule| topics.contains(&topic(rule)));
    }
}

/// A list of branch prefixes may go on in a later clause: "…; `exp/` for experiments".
fn admit_cited_prefixes(entry: &mut Entry, blocks: &[Block]) {
    let spans = blocks[entry.block].text.split('`').skip(1).step_by(2);
    let prefixes = spans.filter(|code| {
        code.strip_suffix('/')
            .is_some_and(|word| word.chars().all(|c| c.is_ascii_lowercase()))
    });
    let forbids = entry
        .frames
        .iter()
        .any(|frame| frame.force == Force::Forbid);
    for check in entry
        .rules
        .iter_mut()
        .flat_map(|rule| &mut rule.checks)
        .filter(|_| !forbids)
    {
        let Kind::Command(CommandRule {
            branch: Some(regex),
            ..
        }) = &mut check.rule
        else {
            continue;
        };
        for prefix in prefixes.clone() {
            if !regex.contains(prefix.trim_end_matches('/')) {
                *regex = format!("{regex}|^{prefix}");
                check.title = format!("{}, or `{prefix}`", check.title);
            }
        }
    }
}

fn alone(check: &Check) -> Checkset {
    Checkset {
        checks: vec![check.clone()],
        ..Checkset::default()
    }
}

/// Whether `block` is under the heading that `rule` is under, or under one such as "Good" below it.
fn within_section(blocks: &[Block], rule: usize, block: usize) -> bool {
    let section = section_of(blocks, rule);
    let own = section_of(blocks, block);
    own == section || own.is_some_and(|heading| blocks::verdict(&blocks[heading].text).is_some())
}

/// Takes the other reading if it alone catches a bad example, and passes the good ones.
fn settle(rule: &mut Rule, examples: &[&Example]) {
    let catches = |checks: &[Check], good: bool| catches(checks, examples, good);
    if !rule.other_reading.is_empty()
        && !catches(&rule.checks, false)
        && catches(&rule.other_reading, false)
        && !catches(&rule.other_reading, true)
    {
        rule.checks = std::mem::take(&mut rule.other_reading);
    }
}

fn catches(checks: &[Check], examples: &[&Example], good: bool) -> bool {
    examples
        .iter()
        .any(|example| example.good == good && checks.iter().any(|check| flags(check, example)))
}

/// A good example may show the very exception that the rule makes.
fn applies(check: &Check, example: &Example) -> bool {
    let has_exception = check.title.contains("except") || !check.scope.paths.is_empty();
    let shows_a_test = check.scope.only.is_some() && example.code.to_lowercase().contains("test");
    !has_exception && !shows_a_test
}

fn flags(check: &Check, example: &Example) -> bool {
    let is_shell = ["bash", "sh", "shell", "zsh", "console"].contains(&example.language.as_str());
    match check.rule {
        Kind::Grep(_) | Kind::Ast(_) => sample_path(check, example, is_shell)
            .is_some_and(|path| !try_on(check, &path, &example.code).findings.is_empty()),
        Kind::Command(_) if is_shell => !Engine::new(&alone(check))
            .check_command(&example.code)
            .findings
            .is_empty(),
        _ => false,
    }
}

/// A file name in the fence's language, or else in the check's first.
fn sample_path(check: &Check, example: &Example, is_shell: bool) -> Option<String> {
    let label = if is_shell { "sh" } else { &example.language };
    let by_extension = format!("example.{label}");
    if language::of(&by_extension, b"").is_some() {
        return Some(by_extension);
    }
    let language = language::named(label)
        .or_else(|| language::named(check.scope.languages.first()?).filter(|_| label.is_empty()))?;
    Some(format!("example.{}", language.extensions().first()?))
}
