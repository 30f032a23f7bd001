//! Whether a path that an instruction file names is gone.
//!
//! Authors give paths from wherever they have in mind, so one is missing only if nothing in the
//! repository ends so. And it is dead only if it was there once, or if its folder still is.

use std::cell::OnceCell;
use std::collections::HashMap;

use holdto_engine::PathSet;
use holdto_engine::checkset::Check;

use super::data::data;
use super::mentions::is_made_up;
use super::quality::Rule;
use super::{Fault, Project};
use crate::rulesets::rulesets;
use crate::sources::{catalog, classify, imports};
use crate::{Document, Verdict, shape};

/// Files and folders by their last name.
#[derive(Default)]
struct ByName(HashMap<String, Vec<String>>);

impl ByName {
    fn new(files: &[String]) -> Self {
        let mut all: Vec<&str> = files.iter().map(String::as_str).collect();
        let folders = files
            .iter()
            .flat_map(|it| it.match_indices('/').map(|(at, _)| &it[..at]));
        all.extend(folders);
        all.sort_unstable();
        all.dedup();
        let mut names = Self::default();
        for path in all {
            let same = names.0.entry(name(path).to_lowercase()).or_default();
            same.push(path.to_owned());
        }
        names
    }

    fn named(&self, path: &str) -> &[String] {
        self.0
            .get(&name(path).to_lowercase())
            .map_or(&[], Vec::as_slice)
    }

    /// One with these parts in this order. Authors leave out folders such as `src`.
    fn has(&self, path: &str) -> bool {
        self.named(path).iter().any(|whole| {
            let mut parts = whole.split('/');
            path.split('/')
                .all(|wanted| parts.any(|it| it.eq_ignore_ascii_case(wanted)))
        })
    }
}

fn name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

fn folder(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

/// Whether an import names a file that each user may or may not have.
pub(super) fn is_personal(target: &str, importer: &str, project: &Project<'_>) -> bool {
    imports::resolve(folder(importer), target).is_some_and(|path| {
        project.files.is_ignored(&path) || classify(&path).is_some_and(|(it, _)| it.personal)
    })
}

pub(super) struct Index<'a> {
    project: &'a Project<'a>,
    present: ByName,
    deleted: OnceCell<ByName>,
}

impl<'a> Index<'a> {
    pub fn new(project: &'a Project<'a>) -> Self {
        Self {
            project,
            present: ByName::new(project.paths),
            deleted: OnceCell::new(),
        }
    }

    pub fn has_folder(&self, written: &str) -> bool {
        let path = written.trim_start_matches("./").trim_end_matches('/');
        self.present.has(path)
    }

    /// What a path may mean from the root, for an author in each place that it could be meant from.
    fn meanings(written: &str, document: &Document) -> Vec<String> {
        let bases = [folder(&document.path), &document.folder, ""];
        let written = written.trim_start_matches('/');
        let mut all: Vec<_> = bases
            .iter()
            .filter_map(|it| imports::resolve(it, written))
            .collect();
        all.dedup();
        all
    }

    fn holds_files(&self, folder: &str) -> bool {
        let (paths, start) = (self.project.paths, format!("{folder}/"));
        let first = paths.get(paths.partition_point(|it| *it < start));
        first.is_some_and(|it| it.starts_with(&start))
    }

    /// It is there, or git would not list it if it were: ignored, or in a submodule or a linked folder.
    fn may_exist(&self, path: &str) -> bool {
        let files = self.project.files;
        let ends = path
            .match_indices('/')
            .map(|(at, _)| at)
            .chain([path.len()]);
        let mut steps = ends.map(|end| &path[..end]);
        let unlisted = steps.find(|step| !self.holds_files(step));
        unlisted.is_none_or(|step| {
            files
                .list(folder(step))
                .iter()
                .any(|it| it.name == name(step))
        }) || files.is_ignored(path)
            || files.is_ignored(&format!("{path}/a"))
    }

    fn was_deleted(&self, path: &str, meanings: &[String]) -> bool {
        let deleted = self
            .deleted
            .get_or_init(|| ByName::new(&(self.project.deleted)()));
        let tail = format!("/{path}");
        let mut same = deleted.named(path).iter();
        same.any(|it| meanings.contains(it) || path.contains('/') && it.ends_with(&tail))
    }

    /// Code in a sentence, or the program of a command.
    pub fn dead(&self, written: &str, document: &Document, line: u32) -> Option<Fault> {
        let whole = written.split([':', '#']).next()?;
        let path = whole.trim_start_matches("./").trim_end_matches('/');
        let is_plain = |it: char| it.is_alphanumeric() || "_-./*".contains(it);
        let is_built = |part: &str| data().mentions.built_folders.has(part);
        if !path.chars().all(is_plain)
            || path.starts_with(['/', '-'])
            || path.contains("..")
            || written.contains("://")
            || !shape::is_path(whole)
            || path.split('/').any(is_built)
            || classify(path).is_some_and(|(it, _)| it.personal)
        {
            return None;
        }
        if path.contains('*') {
            return self.empty_glob(path, document, line);
        }
        let meanings = Self::meanings(path, document);
        if self.present.has(path) || meanings.iter().any(|it| self.may_exist(it)) {
            return None;
        }
        let extension = name(path).rsplit_once('.').map(|it| it.1);
        let is_file = extension.is_some_and(|it| rulesets().shapes.extensions.has(it));
        // Without an ending it may be a module, a branch or a route; and `a.js` may be imported from `a.ts`.
        if !(is_file || whole.ends_with('/') || whole.starts_with("./")) || self.has_twin(path) {
            return None;
        }
        let has_home = |it: &String| path.contains('/') && self.holds_files(folder(it));
        let is_dead = is_file && !is_made_up(name(path)) && meanings.iter().any(has_home)
            || self.was_deleted(path, &meanings);
        is_dead.then(|| self.fault("dead-path", whole, path, document, line))
    }

    fn has_twin(&self, path: &str) -> bool {
        let stem = path.strip_suffix(".js").unwrap_or(path);
        let endings = [
            ".ts",
            ".tsx",
            ".js",
            ".py",
            ".example",
            ".sample",
            ".template",
            ".dist",
            ".in",
        ];
        endings
            .iter()
            .any(|ending| self.present.has(&format!("{stem}{ending}")))
    }

    /// Only one whose fixed folders were there once: `*.snap` may speak of files yet to come.
    fn empty_glob(&self, glob: &str, document: &Document, line: u32) -> Option<Fault> {
        let fixed = folder(&glob[..glob.find('*')?]);
        let meanings = Self::meanings(fixed, document);
        let set = PathSet::new(&[format!("**/{glob}")]).ok()?;
        let is_empty = !fixed.is_empty()
            && !self.present.has(fixed)
            && !meanings.iter().any(|it| self.may_exist(it))
            && !self.project.paths.iter().any(|it| set.matches(it))
            && self.was_deleted(fixed, &meanings);
        let detail = format!("`{glob}` matches no file");
        is_empty.then(|| Fault::new("empty-glob", &document.path, line, glob, detail))
    }

    /// A rule on the code in a folder that is not there is enforced nowhere.
    pub fn idle(&self, rule: &Rule<'_>, document: &Document) -> Option<Fault> {
        let Verdict::Compiled { checks, .. } = rule.verdict else {
            return None;
        };
        let is_idle = |check: &Check| {
            let set = PathSet::new(&check.scope.paths);
            check.rule.is_about_content()
                && set.is_ok_and(|set| {
                    !set.is_empty() && !self.project.paths.iter().any(|it| set.matches(it))
                })
        };
        let code = rule.reading.tokens.iter().filter(|it| it.is_code());
        let written = code.map(|it| &it.text).find(|written| {
            let path = written
                .trim_start_matches("./")
                .trim_end_matches(['/', '*']);
            let is_scope = |check: &Check| check.scope.paths.iter().any(|glob| glob.contains(path));
            written.contains('/')
                && !path.contains('*')
                && checks.iter().any(is_scope)
                && !self.present.has(path)
                && !Self::meanings(path, document)
                    .iter()
                    .any(|it| self.may_exist(it))
                && checks.iter().all(is_idle)
        })?;
        let detail =
            format!("the rule is enforced nowhere, since `{written}` is not in the repository");
        Some(Fault::new(
            "dead-path",
            &document.path,
            rule.reading.source.line,
            written,
            detail,
        ))
    }

    /// An import of code. Those of prose are followed, and fail there.
    pub fn broken_import(&self, target: &str, document: &Document, line: u32) -> Option<Fault> {
        let follows_imports = classify(&document.path).is_none_or(|(it, _)| it.imports > 0);
        if !follows_imports || catalog::is_prose(target) != Some(false) {
            return None;
        }
        let fault = self.dead(target, document, line)?;
        Some(Fault {
            id: "broken-import",
            ..fault
        })
    }

    pub fn dead_link(&self, url: &str, document: &Document, line: u32) -> Option<Fault> {
        let target = url.strip_prefix("mdc:").unwrap_or(url);
        let target = target.split(['#', '?']).next()?.replace("%20", " ");
        // A link with no ending may be a route of a site, or one of the forge's pages.
        let is_file = target.ends_with('/') || shape::is_path(&name(&target).replace(' ', "_"));
        if !is_file
            || target.contains([':', '<', '{', '$', '%', '*', '@'])
            || target.starts_with(['~', '/'])
        {
            return None;
        }
        let path = target.trim_end_matches('/');
        let meanings = Self::meanings(path, document);
        let leaves = imports::resolve(folder(&document.path), path).is_none();
        if leaves || meanings.iter().any(|it| self.may_exist(it)) {
            return None;
        }
        let is_sample = is_made_up(path) && !self.was_deleted(path, &meanings);
        (!is_sample).then(|| self.fault("dead-path", &target, path, document, line))
    }

    fn fault(
        &self,
        id: &'static str,
        found: &str,
        path: &str,
        document: &Document,
        line: u32,
    ) -> Fault {
        let detail = format!("`{found}` is not in the repository");
        let moved = match self.present.named(path) {
            [only] => Some(format!(
                "Correct the path; the only one of that name is `{only}`."
            )),
            _ => None,
        };
        Fault::new(id, &document.path, line, found, detail).advising(moved)
    }
}
