//! Judges the files of one version of the repository by one `data` check.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::rc::Rc;

use super::store::{Parsed, Store};
use super::values::{Answer, Datum, select, select_all, texts};
use crate::checkset::{DataRule, DataShape, DataTarget, Uniqueness};
use crate::data::{self, Format, Node, Selected, Value};
use crate::regexes::Regexes;
use crate::rules::one_of;
use crate::{Moment, PathSet, Skipped, path};

/// One way in which a file breaks the check.
pub struct Fault {
    /// Empty if it is about the whole file.
    pub span: Range<usize>,
    /// What it is known by, wherever it stands.
    pub identity: String,
    pub detail: String,
    /// Time brought it about, so it counts in any file that is touched.
    pub is_of_today: bool,
}

/// The values that a reference may have. `None` if some of them could not be read.
type Known = Option<Rc<HashSet<String>>>;
/// For each value, the first two files that have it.
type Holders = HashMap<String, Vec<String>>;

pub struct Judge<'j, 'r> {
    pub store: &'j Store<'j, 'r>,
    pub check: usize,
    pub rule: &'j DataRule,
    pub skipped: RefCell<Vec<Skipped>>,
    /// By the address of the target, and the file if the target is within one.
    known: RefCell<HashMap<(*const DataTarget, String), Known>>,
    holders: RefCell<Option<Rc<Holders>>>,
}

impl Fault {
    pub fn new(span: Range<usize>, subject: &str, detail: String) -> Self {
        Self {
            span,
            identity: format!("{subject}\0{detail}"),
            detail,
            is_of_today: false,
        }
    }
}

impl<'j, 'r> Judge<'j, 'r> {
    pub fn new(store: &'j Store<'j, 'r>, check: usize, rule: &'j DataRule) -> Self {
        Self {
            store,
            check,
            rule,
            skipped: RefCell::default(),
            known: RefCell::default(),
            holders: RefCell::default(),
        }
    }

    pub fn regexes(&self) -> &Regexes {
        self.store.run.context.regexes
    }

    /// After one edit, the other files may still follow.
    fn may_look_elsewhere(&self) -> bool {
        self.store.run.options.moment != Moment::Edit
    }

    /// A file that cannot be read is listed as skipped.
    pub fn read(&self, path: &str) -> Option<Rc<Parsed>> {
        let read = self.store.get(path);
        read.map_err(|it| self.skipped.borrow_mut().push(it)).ok()
    }

    pub fn covers(&self, path: &str) -> bool {
        self.store.run.covers_data(self.check, path)
    }

    /// Every file in the check's scope.
    pub fn files(&self) -> Answer<Vec<String>> {
        let scope = &self.store.run.checkset.checks[self.check].scope;
        let everything = vec!["**".to_owned()];
        let narrowest = [&scope.paths, &scope.within].into_iter();
        let mut narrowest = narrowest.filter(|it| it.iter().any(|it| !it.starts_with('!')));
        let set = PathSet::new(narrowest.next().unwrap_or(&everything))?;
        let files = self.store.matching(&set).into_iter();
        Ok(files.filter(|it| self.covers(it)).collect())
    }

    pub fn faults(&self, path: &str) -> Answer<Vec<Fault>> {
        let Some(file) = self.read(path) else {
            return Ok(Vec::new());
        };
        let mut faults = Vec::new();
        for entry in self.rule.entries_of(&file, self.regexes())? {
            faults.append(&mut self.of_entry(self.rule, path, &entry)?);
            let mut values = self.rule.values_of(&entry, &file.text, self.regexes())?;
            // A link has its id twice: in its text and in its path.
            values.dedup_by(|a, b| {
                self.rule.extract.is_some() && (&a.trail, &a.text) == (&b.trail, &b.text)
            });
            for value in values {
                faults.extend(self.of_value(self.rule, path, &file, &value)?);
            }
            if !self.has_alternative(path, &file, &entry)? {
                let wants = self.rule.either.iter().map(DataRule::in_words);
                let detail = format!("{} needs {}", named(&entry), one_of(wants));
                faults.push(Fault::new(entry.span(), label(entry.node), detail));
            }
        }
        if let Some(uniqueness) = self.rule.unique {
            faults.append(&mut self.repeats(path, &file, uniqueness)?);
        }
        Ok(faults)
    }

    fn of_entry(&self, rule: &DataRule, path: &str, entry: &Selected<'_>) -> Answer<Vec<Fault>> {
        let mut faults = Vec::new();
        let mut fault = |span, detail| faults.push(Fault::new(span, label(entry.node), detail));
        for key in &rule.required {
            if select(key, entry)?.iter().all(Selected::is_blank) {
                let key = key.replace('|', "` or `");
                fault(entry.span(), format!("{} lacks `{key}`", named(entry)));
            }
        }
        for key in &rule.forbidden {
            for found in select(key, entry)? {
                fault(found.span(), format!("{} is not allowed", named(&found)));
            }
        }
        if let Some(shape) = rule.shape {
            let nodes = rule.nodes_of(entry)?.into_iter();
            for found in nodes.filter(|it| !shape.is_that_of(it.node)) {
                let detail = format!("{} is not {}", named(&found), shape.in_words());
                fault(found.span(), detail);
            }
        }
        let checks = self.store.run.checkset.checks.iter();
        if rule.compiled && !checks.flat_map(|it| &it.sources).any(|it| it.file == path) {
            fault(entry.span(), "no check is compiled from the file".into());
        }
        Ok(faults)
    }

    fn of_value(
        &self,
        rule: &DataRule,
        path: &str,
        file: &Parsed,
        value: &Datum,
    ) -> Answer<Option<Fault>> {
        let text = value.text.as_str();
        let fault = |what: &str| {
            let detail = format!("`{}` {what}", clipped(text));
            Fault::new(value.span.clone(), &value.trail, detail)
        };
        if let Some(regex) = &rule.matches
            && !self.regexes().is_match(regex, text)?
        {
            return Ok(Some(fault(&format!("does not fit `{regex}`"))));
        }
        let rest = path::file_name(path).strip_prefix(text);
        if rule.names_file && !rest.is_some_and(|it| it.starts_with(['.', '-', '_', ' '])) {
            return Ok(Some(fault("is not what the file is named after")));
        }
        match data::date(text) {
            None if rule.unexpired => return Ok(Some(fault("is no date of the form YYYY-MM-DD"))),
            Some(date) if rule.unexpired && date < self.store.run.options.today.as_str() => {
                return Ok(Some(Fault {
                    is_of_today: true,
                    ..fault("has passed")
                }));
            }
            _ => {}
        }
        if rule.looks_elsewhere() && !self.may_look_elsewhere() {
            return Ok(None);
        }
        if let Some(target) = &rule.refers_to
            && (self.known(target, path, file)?).is_some_and(|it| !it.contains(text))
        {
            return Ok(Some(fault(&format!("is not {}", target.in_words()))));
        }
        Ok(self.broken_link(rule, path, text)?.map(|it| fault(&it)))
    }

    fn broken_link(&self, rule: &DataRule, from: &str, target: &str) -> Answer<Option<String>> {
        if !rule.exists && rule.links_back.is_none() {
            return Ok(None);
        }
        let found = self.store.resolve(from, target);
        if rule.exists && found.is_empty() {
            return Ok(Some("does not exist".to_owned()));
        }
        let Some(key_path) = &rule.links_back else {
            return Ok(None);
        };
        for other in found.iter().filter(|it| Format::of(it).is_some()) {
            let Some(file) = self.read(other) else {
                continue;
            };
            let mut links = texts(select_all(std::slice::from_ref(key_path), &file)?);
            if !links.any(|link| self.store.resolve(other, link).contains(from)) {
                return Ok(Some("does not link back to this file".to_owned()));
            }
        }
        Ok(None)
    }

    fn known(&self, target: &DataTarget, path: &str, own: &Parsed) -> Answer<Known> {
        let within = if target.paths.is_empty() { path } else { "" };
        let key = (std::ptr::from_ref(target), within.to_owned());
        if let Some(known) = self.known.borrow().get(&key) {
            return Ok(known.clone());
        }
        let others = self.store.matching(&PathSet::new(&target.paths)?);
        let others = others.iter().filter(|it| Format::of(it).is_some());
        let others: Vec<_> = others.map(|it| self.read(it)).collect();
        let files = others.iter().flatten().map(Rc::as_ref);
        let mut values = HashSet::new();
        for file in files.chain(target.paths.is_empty().then_some(own)) {
            for text in texts(select_all(&target.values, file)?) {
                let words = text.split(|it: char| !it.is_alphanumeric() && !"-_".contains(it));
                let words = words.filter(|_| target.as_word);
                values.extend(words.chain([text]).map(str::to_owned));
            }
        }
        let known = others.iter().all(Option::is_some).then(|| Rc::new(values));
        self.known.borrow_mut().insert(key, known.clone());
        Ok(known)
    }

    fn has_alternative(&self, path: &str, file: &Parsed, entry: &Selected<'_>) -> Answer<bool> {
        let looks_elsewhere = |it: &DataRule| it.looks_elsewhere() || it.compiled;
        if self.rule.either.iter().any(looks_elsewhere) && !self.may_look_elsewhere() {
            return Ok(true);
        }
        for rule in &self.rule.either {
            let mut has_good_value = !rule.judges_values();
            for value in rule.values_of(entry, &file.text, self.regexes())? {
                has_good_value |= self.of_value(rule, path, file, &value)?.is_none();
            }
            if has_good_value && self.of_entry(rule, path, entry)?.is_empty() {
                return Ok(true);
            }
        }
        Ok(self.rule.either.is_empty())
    }

    fn repeats(&self, path: &str, file: &Parsed, uniqueness: Uniqueness) -> Answer<Vec<Fault>> {
        let holders = match uniqueness {
            Uniqueness::AcrossFiles if self.may_look_elsewhere() => self.holders()?,
            _ => Rc::default(),
        };
        let values = self.rule.values_in(file, self.regexes())?;
        let (mut first_places, mut faults) = (HashMap::new(), Vec::new());
        for value in &values {
            let first = *first_places.entry(&value.text).or_insert(value);
            // Two key paths may lead to one place, but two items of one cell share a span too.
            let is_repeat = first.span != value.span
                || first.trail == value.trail && !std::ptr::eq(first, value);
            let mut files = holders.get(&value.text).into_iter().flatten();
            let other = match files.find(|it| *it != path) {
                _ if is_repeat => "this file",
                Some(other) => other,
                None => continue,
            };
            faults.push(Fault {
                detail: format!("`{}` is also in {other}", clipped(&value.text)),
                ..Fault::new(value.span.clone(), &value.text, "is repeated".to_owned())
            });
        }
        Ok(faults)
    }

    fn holders(&self) -> Answer<Rc<Holders>> {
        if let Some(holders) = &*self.holders.borrow() {
            return Ok(Rc::clone(holders));
        }
        let mut holders = Holders::new();
        for path in self.files()? {
            let Some(file) = self.read(&path) else {
                continue;
            };
            for value in self.rule.values_in(&file, self.regexes())? {
                let files = holders.entry(value.text).or_default();
                if files.len() < 2 && !files.contains(&path) {
                    files.push(path.clone());
                }
            }
        }
        let mut kept = self.holders.borrow_mut();
        Ok(Rc::clone(kept.insert(Rc::new(holders))))
    }
}

fn named(selected: &Selected<'_>) -> String {
    match selected.trail.as_str() {
        "" => "the file".to_owned(),
        trail if !trail.ends_with("[]") => format!("`{}`", clipped(trail)),
        _ => "this entry".to_owned(),
    }
}

/// What tells an item of a list from the others: its first value.
fn label(node: &Node) -> &str {
    let first = node.children().iter().find_map(Node::text);
    let is_item = node.key.is_none() && !node.span.is_empty() && node.span.start > 0;
    node.text()
        .or(first)
        .filter(|_| is_item)
        .unwrap_or_default()
}

pub fn clipped(text: &str) -> String {
    const MOST_BYTES: usize = 80;
    let line = text.trim().lines().next().unwrap_or_default();
    let shown = &line[..line.floor_char_boundary(MOST_BYTES)];
    let cut = if shown.len() < text.trim().len() {
        "…"
    } else {
        ""
    };
    format!("{shown}{cut}")
}

impl DataShape {
    fn is_that_of(self, node: &Node) -> bool {
        matches!(
            (self, &node.value),
            (Self::Table, Value::Table(_))
                | (Self::List, Value::List(_))
                | (Self::Scalar, Value::Scalar(_))
        )
    }

    fn in_words(self) -> &'static str {
        match self {
            Self::Table => "a table",
            Self::List => "a list",
            Self::Scalar => "a single value",
        }
    }
}

impl DataTarget {
    fn in_words(&self) -> String {
        let files = match self.paths.is_empty() {
            true => "this file".to_owned(),
            false => one_of(&self.paths),
        };
        // Such key paths tell a reader nothing.
        let is_opaque = |it: &String| it.starts_with('#') || it.contains("**");
        match self.as_word || self.values.iter().any(is_opaque) {
            true => format!("named in {files}"),
            false => format!("among the `{}` of {files}", self.values.join("` or `")),
        }
    }
}

impl DataRule {
    /// What an alternative asks for.
    fn in_words(&self) -> String {
        let value = self.value.as_deref().unwrap_or(".");
        let wanted = match (&self.refers_to, &self.matches) {
            (Some(target), _) => target.in_words(),
            (None, Some(regex)) => format!("that fits `{regex}`"),
            _ if self.compiled => return "a check that is compiled from it".to_owned(),
            _ if !self.required.is_empty() => {
                return format!("`{}`", self.required.join("` and `"));
            }
            _ if self.exists => "that exists".to_owned(),
            _ => "that is valid".to_owned(),
        };
        format!("a `{value}` {wanted}")
    }
}
