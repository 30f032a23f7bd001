//! Runs checks on one version of one file.

use std::cell::LazyCell;

use super::Run;
use super::plan::{Entry, Plan, View};
use super::report::Flagged;
use crate::checkset::{Check, GOVERNANCE_PATH, Purpose, Rule};
use crate::file::{File, Script};
use crate::language::SOURCE;
use crate::matching::{Answer, Depth, Search, Unanswered};
use crate::rules::{self, Breach};
use crate::span::Span;
use crate::{Skipped, path, tree};

/// With fewer files, a search for each literal costs less than building one search for all.
const FILES_WORTH_AN_AUTOMATON: usize = 32;

/// A file as the checks see it.
pub(super) struct Version<'v> {
    pub whole: File<'v>,
    script: Option<(&'v Script, File<'v>)>,
}

/// What the checks make of one version.
#[derive(Default)]
pub(super) struct Verdict {
    pub flagged: Vec<Flagged>,
    /// What checks for secrets matched, whether or not it is reported.
    pub secrets: Vec<Span>,
    pub skipped: Vec<Skipped>,
}

impl<'v> Version<'v> {
    pub fn new(whole: File<'v>, script: Option<&'v Script>) -> Self {
        let script =
            script.map(|script| (script, File::new(whole.path, &script.text, script.language)));
        Self { whole, script }
    }

    /// The file whose lexer understands the text at an offset.
    pub fn file_at(&self, offset: usize) -> &File<'v> {
        self.script
            .as_ref()
            .filter(|(script, _)| script.holds(offset))
            .map_or(&self.whole, |(_, file)| file)
    }

    /// The file that a parser would be given.
    pub fn code(&self) -> &File<'v> {
        self.script.as_ref().map_or(&self.whole, |(_, file)| file)
    }

    fn seen_by(&self, check: &Check, view: View) -> Option<&File<'v>> {
        if view != View::Script {
            return Some(&self.whole);
        }
        let (_, file) = self.script.as_ref()?;
        let covers = |named: &String| {
            [SOURCE, self.whole.language_name(), file.language_name()].contains(&named.as_str())
        };
        (check.scope.languages.is_empty() || check.scope.languages.iter().any(covers))
            .then_some(file)
    }

    fn skipped(&self, reason: String) -> Skipped {
        Skipped {
            file: Some(self.whole.path.to_owned()),
            reason,
        }
    }

    /// What the parser could not read, if it was run.
    fn unparsed(&self) -> Option<Skipped> {
        let file = self.code();
        Some(self.skipped(match file.parsed()? {
            Err(error) => format!("checked only as far as its tokens allow: {error}"),
            Ok(tree) => {
                let line = file.lines().index_at(tree.unparsed.first()?.start) + 1;
                format!("checked in part: the code at line {line} could not be parsed")
            }
        }))
    }
}

impl Run<'_> {
    /// `pending` has, for each entry, the breach that its path makes if its content allows.
    pub(super) fn judge(
        &self,
        version: &Version,
        plan: &Plan,
        pending: Vec<(Entry, Option<Breach>)>,
    ) -> Verdict {
        let mut verdict = Verdict::default();
        let is_one_of_many = self.changes.subjects.len() >= FILES_WORTH_AN_AUTOMATON;
        let mut sighting = plan.prefilter.look_at(&version.whole, is_one_of_many);
        let exemption = LazyCell::new(|| version.whole.exemption());
        // The checks that tokens cannot answer decide together how much of the file is parsed.
        let mut waiting = Vec::new();
        for (entry, by_path) in pending {
            let check = &self.checkset.checks[entry.check];
            if !self.options.exhaustive && !sighting.allows(entry.slot) {
                continue;
            }
            if check.rule.is_about_content()
                && let Some(exemption) =
                    crate::file::folder_exemption(version.whole.path, &check.scope)
                        .or_else(|| *exemption)
            {
                // holdto's own list of directives repeats the rules, and is nobody's code.
                let is_own = version.whole.path == GOVERNANCE_PATH;
                let reason = format!("{exemption}, so its code is not checked");
                verdict
                    .skipped
                    .extend((!is_own).then(|| version.skipped(reason)));
            } else if entry.view == View::Unparsed {
                let language = version.whole.language_name();
                verdict.skipped.push(version.skipped(format!(
                    "`{}` needs a parser for {language}, and holdto has none",
                    check.id
                )));
            } else if !self.try_check(version, entry, &by_path, false, &mut verdict) {
                waiting.push((entry, by_path));
            }
        }
        if !waiting.is_empty() && !self.options.exhaustive {
            let checks = waiting
                .iter()
                .map(|(it, _)| &self.checkset.checks[it.check]);
            version.whole.parse_for(checks.map(|check| &check.rule));
        }
        for (entry, by_path) in waiting {
            self.try_check(version, entry, &by_path, true, &mut verdict);
        }
        verdict.skipped.extend(version.unparsed());
        verdict
    }

    /// False if the check has to wait until the file may be parsed.
    fn try_check(
        &self,
        version: &Version,
        entry: Entry,
        by_path: &Option<Breach>,
        may_parse: bool,
        verdict: &mut Verdict,
    ) -> bool {
        let check = &self.checkset.checks[entry.check];
        let Some(file) = version.seen_by(check, entry.view) else {
            return true;
        };
        let search = Search {
            file,
            context: &self.context,
            has_tree: tree::supports(file.language_name()),
            may_parse,
        };
        match breaches_or_by_tokens(&check.rule, search, by_path) {
            Ok(breaches) => verdict.add(check, entry, version, breaches),
            Err(Unanswered::Invalid(invalid)) => verdict.skipped.push(invalid.skipped(check)),
            Err(Unanswered::NoAges) => verdict.skipped.push(version.skipped(format!(
                "`{}` needs the age of its lines, which is not known",
                check.id
            ))),
            Err(Unanswered::NoTree) => {}
            Err(Unanswered::NotParsed) => return false,
        }
        true
    }
}

/// Where parsing fails, tokens answer what they can.
fn breaches_or_by_tokens(
    rule: &Rule,
    mut search: Search,
    by_path: &Option<Breach>,
) -> Answer<Vec<Breach>> {
    match breaches(rule, &search, by_path.clone()) {
        Err(Unanswered::NoTree) if rule.depth() < Depth::Tree => {
            search.has_tree = false;
            breaches(rule, &search, by_path.clone())
        }
        answer => answer,
    }
}

fn breaches(rule: &Rule, search: &Search, by_path: Option<Breach>) -> Answer<Vec<Breach>> {
    if let Rule::Grep(rule) | Rule::Ast(rule) = rule {
        return rules::code::breaches(rule, search);
    }
    if let Some(when) = rule.trigger()
        && search.locate(when)?.is_empty()
    {
        return Ok(Vec::new());
    }
    Ok(match rule {
        Rule::FileContains(rule) => rules::contains::breach(rule, search)?.into_iter().collect(),
        _ => by_path.into_iter().collect(),
    })
}

impl Verdict {
    fn add(&mut self, check: &Check, entry: Entry, version: &Version, breaches: Vec<Breach>) {
        let file = &version.whole;
        let is_test_file = LazyCell::new(|| path::purpose(file.path) == Some(Purpose::Test));
        for breach in breaches {
            let start = breach.place.map(|place| place.focus.start);
            if check.secret {
                self.secrets.extend(
                    breach
                        .place
                        .map(|place| secret_within(place.span, version.file_at(place.span.start))),
                );
            }
            let is_seen = |start| {
                entry.view != View::Script
                    || version
                        .script
                        .as_ref()
                        .is_some_and(|(script, _)| script.holds(start))
            };
            let is_test = || *is_test_file || start.is_some_and(|start| file.is_test_code(start));
            let serves = |only| (only == Purpose::Test) == is_test();
            if start.is_none_or(|start| is_seen(start) && !states_the_rule(check, file, start))
                && check.scope.only.is_none_or(serves)
            {
                self.flagged
                    .push(Flagged::new(entry.check, check.severity, breach));
            }
        }
    }
}

fn states_the_rule(check: &Check, file: &File, offset: usize) -> bool {
    let mut own = check
        .sources
        .iter()
        .filter(|source| source.file == file.path);
    own.any(|source| {
        (source.line as usize..=source.end_line as usize)
            .contains(&(file.lines().index_at(offset) + 1))
    })
}

/// Of `key = "value"`, the value. Of anything else, all.
fn secret_within(span: Span, file: &File) -> Span {
    let strings = file.lexed().pieces_in(span);
    let ends_with = |end: usize| {
        Span::new(end, span.end)
            .of(file.text)
            .bytes()
            .all(|byte| byte.is_ascii_punctuation())
    };
    match strings {
        [only] if !only.is_comment() && ends_with(only.span.end) => only.content,
        _ => span,
    }
}
