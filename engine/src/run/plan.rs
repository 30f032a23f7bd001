//! Which checks apply to which files.

use std::sync::OnceLock;

use super::prefilter::Prefilter;
use crate::checkset::{Check, Checkset, Purpose, Role, Rule, Scope};
use crate::language::{self, Language, SOURCE};
use crate::matching::Depth;
use crate::path::ByFolder;
use crate::{InvalidCheck, PathSet, Skipped, path, tree, validate};

/// holdto's own folder, which no check looks at.
const OWN_FOLDER: &str = ".holdto/";

/// The languages that a `.h` file may be in.
const HEADER_LANGUAGES: &[&str] = &["c", "cpp", "objc"];

/// What is worked out of a checkset once for all runs, each part when it is first needed.
pub(crate) struct Planner<'c> {
    pub checkset: &'c Checkset,
    excluded: OnceLock<Result<PathSet, InvalidCheck>>,
    /// For each check.
    globs: OnceLock<Vec<Result<Globs, InvalidCheck>>>,
    /// For each language, then for headers, then for files in no language.
    plans: Vec<OnceLock<Plan>>,
}

struct Globs {
    within: PathSet,
    paths: PathSet,
    except: PathSet,
}

/// The checks that files in one language may be subject to.
pub(super) struct Plan {
    pub entries: Vec<Entry>,
    pub prefilter: Prefilter,
    /// The slots, by where their instruction files apply.
    slots: ByFolder,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// Its index in the checkset.
    pub check: usize,
    /// Its index in the plan.
    pub slot: usize,
    pub view: View,
}

/// What a check sees of a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum View {
    Whole,
    /// The scripts of a Vue or Svelte file.
    Script,
    /// Nothing: it names the language, but needs a tree that the language lacks.
    Unparsed,
}

impl<'c> Planner<'c> {
    pub fn new(checkset: &'c Checkset) -> Self {
        let plans = (0..language::all().len() + 2)
            .map(|_| OnceLock::new())
            .collect();
        Self {
            checkset,
            excluded: OnceLock::new(),
            globs: OnceLock::new(),
            plans,
        }
    }

    fn globs(&self) -> &[Result<Globs, InvalidCheck>] {
        let of = |check: &Check| {
            validate::shape(check)?;
            let Scope {
                within,
                paths,
                except,
                ..
            } = &check.scope;
            Ok(Globs {
                within: PathSet::new(within)?,
                paths: PathSet::new(paths)?,
                except: PathSet::new(except)?,
            })
        };
        self.globs
            .get_or_init(|| self.checkset.checks.iter().map(of).collect())
    }

    fn excluded(&self) -> &Result<PathSet, InvalidCheck> {
        self.excluded
            .get_or_init(|| Ok(PathSet::new(&self.checkset.exclude)?))
    }

    pub fn is_valid(&self, check: usize) -> bool {
        self.globs()[check].is_ok()
    }

    pub fn invalid_checks(&self) -> impl Iterator<Item = Skipped> {
        let checks = self.checkset.checks.iter().zip(self.globs());
        let excluding = self.excluded().as_ref().err();
        let excluding = excluding.map(|error| Skipped {
            file: None,
            reason: format!("no path is excluded: {error}"),
        });
        checks
            .filter_map(|(check, globs)| Some(globs.as_ref().err()?.skipped(check)))
            .chain(excluding)
    }

    pub fn is_excluded(&self, path: &str) -> bool {
        path.starts_with(OWN_FOLDER)
            || self
                .excluded()
                .as_ref()
                .is_ok_and(|excluded| excluded.matches(path))
    }

    pub(super) fn plan(&self, path: &str, language: Option<&'static Language>) -> &Plan {
        let is_header = path.ends_with(".h");
        let languages = language::all();
        let index = match language.and_then(|language| {
            languages
                .iter()
                .position(|known| std::ptr::eq(known, language))
        }) {
            Some(_) if is_header => languages.len(),
            Some(index) => index,
            None => languages.len() + 1,
        };
        self.plans[index].get_or_init(|| {
            let checks = &self.checkset.checks;
            let viewed = (0..checks.len()).filter(|&check| self.is_valid(check));
            let viewed = viewed
                .filter_map(|check| Some((check, view(&checks[check], language, is_header)?)));
            let entries: Vec<Entry> = viewed
                .enumerate()
                .map(|(slot, (check, view))| Entry { check, slot, view })
                .collect();
            let triggers = entries.iter().map(|entry| {
                let language = if entry.view == View::Script {
                    language::named("typescript")
                } else {
                    language
                };
                (checks[entry.check].rule.trigger(), language)
            });
            let slots = entries.iter().flat_map(|entry| {
                let globs = self.globs()[entry.check].iter();
                let folders = globs.flat_map(|it| it.within.folders());
                folders.map(|folder| (folder, entry.slot))
            });
            Plan {
                slots: slots.collect(),
                prefilter: Prefilter::new(triggers),
                entries,
            }
        })
    }

    /// The entries of a plan whose scopes take in a path.
    pub(super) fn in_scope(
        &self,
        plan: &Plan,
        path: &str,
        language: Option<&Language>,
    ) -> Vec<Entry> {
        if self.is_excluded(path) {
            return Vec::new();
        }
        let purpose = std::cell::LazyCell::new(|| path::purpose(path));
        let applies = |entry: &&Entry| {
            let check = &self.checkset.checks[entry.check];
            let may_hold_tests = || {
                check.rule.is_about_code()
                    && language.is_some_and(|language| language.name() == "rust")
            };
            let serves = |only| *purpose == Some(only) || only == Purpose::Test && may_hold_tests();
            self.globs()[entry.check]
                .as_ref()
                .is_ok_and(|globs| globs.take_in(path))
                && check.scope.only.is_none_or(serves)
        };
        let slots = plan.slots.above(path).into_iter();
        let entries = slots.map(|slot| &plan.entries[slot]);
        entries.filter(applies).copied().collect()
    }

    /// Whether one check's scope takes in a path.
    pub(super) fn takes_in(&self, check: usize, path: &str) -> bool {
        let globs = self.globs()[check].as_ref();
        globs.is_ok_and(|it| it.take_in(path)) && self.applying_to(path).contains(&check)
    }

    /// The indices of the checks that apply to a path, by that path alone.
    pub fn applying_to(&self, path: &str) -> Vec<usize> {
        let language = language::of(path, b"");
        let entries = self.in_scope(self.plan(path, language), path, language);
        entries.iter().map(|entry| entry.check).collect()
    }
}

impl Globs {
    fn take_in(&self, path: &str) -> bool {
        let admits = |set: &PathSet| set.is_empty() || set.matches(path);
        admits(&self.within) && admits(&self.paths) && !self.except.matches(path)
    }
}

/// What a check sees of files in a language, if it applies to them at all.
fn view(check: &Check, language: Option<&Language>, is_header: bool) -> Option<View> {
    let rule = &check.rule;
    match rule {
        Rule::Command(_) | Rule::Commit(_) => return None,
        Rule::FileExists(rule) if !rule.is_about_companions() => return None,
        _ => {}
    }
    let names = |name: &str| check.scope.languages.iter().any(|named| named == name);
    let name = language.map_or("", Language::name);
    let is_source = language.is_some_and(Language::is_source);
    let is_named = names(name) || is_header && HEADER_LANGUAGES.iter().any(|name| names(name));
    let is_covered = is_named || check.scope.languages.is_empty() || is_source && names(SOURCE);
    if language.is_some_and(Language::embeds_scripts) {
        let names_scripts = rule.is_about_code() && (names("javascript") || names("typescript"));
        let has_roles = || {
            rule.anywhere(&|part| {
                part.role
                    .iter()
                    .any(|role| !matches!(role, Role::File | Role::Line))
            })
        };
        let is_about_scripts = || {
            if is_named {
                has_roles() && (names_scripts || rule.depth() == Depth::Tree)
            } else {
                rule.depth() > Depth::Text
            }
        };
        if names_scripts && !is_covered || is_covered && is_about_scripts() {
            return Some(View::Script);
        }
    }
    // Prose and data may well hold what looks like a call.
    let is_about_calls = || {
        rule.anywhere(&|part| {
            part.role
                .iter()
                .any(|role| matches!(role, Role::Call | Role::Member | Role::Macro))
        })
    };
    if !is_covered || !is_named && !is_source && is_about_calls() {
        return None;
    }
    if tree::supports(name) || rule.depth() < Depth::Tree {
        return Some(View::Whole);
    }
    is_named.then_some(View::Unparsed)
}
