//! The data files of a repository, before or after the change, each parsed at most once.

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use crate::checkset::Access;
use crate::data::{Format, Node};
use crate::run::Run;
use crate::run::subject::Age;
use crate::{PathSet, Skipped, Subject, path};

pub struct Parsed {
    pub text: String,
    pub roots: Vec<Node>,
}

pub struct Store<'s, 'r> {
    pub run: &'s Run<'r>,
    age: Age,
    parsed: RefCell<HashMap<String, Result<Rc<Parsed>, Skipped>>>,
    /// The paths that only this version has, and those that only the other has.
    differences: OnceCell<(BTreeSet<&'r str>, BTreeSet<&'r str>)>,
}

impl<'s, 'r> Store<'s, 'r> {
    pub fn new(run: &'s Run<'r>, age: Age) -> Self {
        Self {
            run,
            age,
            parsed: RefCell::default(),
            differences: OnceCell::new(),
        }
    }

    pub fn get(&self, path: &str) -> Result<Rc<Parsed>, Skipped> {
        let mut parsed = self.parsed.borrow_mut();
        let entry = parsed.entry(path.to_owned()).or_insert_with(|| {
            self.parse(path).map_err(|reason| Skipped {
                file: Some(path.to_owned()),
                reason: format!("its data is not checked: {reason}"),
            })
        });
        entry.clone()
    }

    fn parse(&self, path: &str) -> Result<Rc<Parsed>, String> {
        let format = Format::of(path).ok_or("it is not named as TOML, YAML, JSON or Markdown")?;
        let text = self.run.read(path, self.age).map_err(|it| it.reason())?;
        let roots = format.parse(&text).map_err(|fault| {
            let above = text.bytes().take(fault.offset).filter(|it| *it == b'\n');
            format!("line {}: {}", above.count() + 1, fault.reason)
        })?;
        Ok(Rc::new(Parsed { text, roots }))
    }

    /// Why a file that is there, and is text, is not data.
    pub fn syntax_error(&self, path: &str) -> Option<String> {
        self.get(path).err()?;
        Format::of(path)?;
        self.run.read(path, self.age).ok()?;
        self.parse(path).err()
    }

    fn differences(&self) -> &(BTreeSet<&'r str>, BTreeSet<&'r str>) {
        self.differences.get_or_init(|| {
            let those = |wanted| -> BTreeSet<_> {
                let all = self.run.changes.subjects.iter().flat_map(Subject::accesses);
                all.filter(|it| it.1 == wanted).map(|it| it.0).collect()
            };
            let (added, deleted) = (those(Access::Add), those(Access::Delete));
            match self.age {
                Age::New => Default::default(),
                Age::Old => (deleted.clone(), &added - &deleted),
            }
        })
    }

    /// Whether a file or a folder is there.
    pub fn has(&self, path: &str) -> bool {
        let (own, lacking) = self.differences();
        let folder = format!("{path}/");
        let mut below = own.range(folder.as_str()..);
        own.contains(path)
            || below.next().is_some_and(|it| it.starts_with(&folder))
            || !lacking.contains(path) && self.run.repository.exists(path)
    }

    /// The files that match. Globs that name single files list no folder.
    pub fn matching(&self, set: &PathSet) -> BTreeSet<String> {
        let (own, lacking) = self.differences();
        let is_file = |it: &String| path::file_name(it).contains('.');
        if let Some(named) = set.literal_paths().filter(|it| it.iter().all(is_file)) {
            return named.into_iter().filter(|it| self.has(it)).collect();
        }
        let now = self.run.index.matching(set).into_iter();
        let kept = now.filter(|it| !lacking.contains(it));
        let own = own.iter().copied().filter(|it| set.matches(it));
        kept.chain(own).map(str::to_owned).collect()
    }

    /// The files that a path or a glob names: from the folder of `from`, else from the root.
    pub fn resolve(&self, from: &str, target: &str) -> BTreeSet<String> {
        let beside = path::join(path::folder(from), target).filter(|_| !target.starts_with('/'));
        let found = |path: String| {
            if self.has(&path) {
                return Some(BTreeSet::from([path]));
            }
            let is_glob = path.contains(['*', '{', '?']);
            let set = PathSet::new(&[format!("/{path}")])
                .ok()
                .filter(|_| is_glob)?;
            Some(self.matching(&set)).filter(|it| !it.is_empty())
        };
        let mut tries = beside.into_iter().chain(path::join("", target));
        tries.find_map(found).unwrap_or_default()
    }
}
