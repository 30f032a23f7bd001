//! Reads the config, the instruction files and all that they import.

use std::collections::{BTreeMap, BTreeSet, HashSet, VecDeque};

use holdto_engine::PathSet;
use holdto_engine::checkset::Checkset;
use rayon::prelude::*;

use super::budget::{self, Budget};
use super::catalog::{self, PACKS};
use super::context::{Context, drop_repeats};
use super::excludes::{Excludes, LOCAL_SETTINGS, SHARED_SETTINGS};
use super::front_matter::{self, Applies, FrontMatter};
use super::imports::{self, Import};
use super::pattern::{self, Search};
use super::{Entry, File, Files, Inputs, Instructions, hash, records};
use crate::config::{CONFIG_PATH, Config};
use crate::records::RecordFile;
use crate::{Diagnostic, Governance};

/// How many hops of imports are followed from a source that the config adds.
const ADDED_SOURCE_IMPORTS: u8 = 4;

const FOLDERS_WORTH_THREADS: usize = 64;

/// Reads what governs `folders`, which must hold every folder above each, and the root as `""`.
///
/// Only a config that cannot be read is an error.
pub fn gather(files: &dyn Files, folders: &BTreeSet<&str>) -> Result<Inputs, Diagnostic> {
    gather_beside(files, folders, None)
}

/// Like [`gather`], but records wait while `stored` is older than holdto's reading of records and
/// the config does not ask for them: an upgrade blocks nobody.
pub fn gather_beside(
    files: &dyn Files,
    folders: &BTreeSet<&str>,
    stored: Option<&Checkset>,
) -> Result<Inputs, Diagnostic> {
    let mut gatherer = Gatherer {
        files,
        root: files.list(""),
        inputs: Inputs::default(),
        queue: VecDeque::new(),
        budget: Budget::default(),
    };
    gatherer.read_config()?;
    let mut found = gatherer.conventional_sources(folders)?;
    gatherer.add_configured_sources(&mut found);
    gatherer.read_sources(found);
    gatherer.add_packs();
    gatherer.follow_imports();
    gatherer.read_records(stored.is_some_and(|it| it.records.is_none()));
    let mut inputs = gatherer.inputs;
    drop_repeats(&mut inputs.instructions);
    Ok(inputs)
}

struct Gatherer<'a> {
    files: &'a dyn Files,
    root: Vec<Entry>,
    inputs: Inputs,
    queue: VecDeque<(File, Context)>,
    budget: Budget,
}

impl Gatherer<'_> {
    fn read_config(&mut self) -> Result<(), Diagnostic> {
        let fault = |reason| Diagnostic::error("config", CONFIG_PATH, None, reason);
        if let Some(file) = self.files.read(CONFIG_PATH).map_err(fault)? {
            let text = with_plain_line_ends(file.text);
            budget::ensure_small(&text).map_err(fault)?;
            self.inputs.config = Config::parse(&text)?;
            self.inputs
                .hashes
                .insert(CONFIG_PATH.to_owned(), hash(&text));
        }
        Ok(())
    }

    fn conventional_sources(
        &mut self,
        folders: &BTreeSet<&str>,
    ) -> Result<BTreeMap<String, Context>, Diagnostic> {
        let excluded = PathSet::new(&self.inputs.config.exclude)
            .map_err(|error| Diagnostic::error("config", CONFIG_PATH, None, error.to_string()))?;
        // A folder is excluded if a file in it is, whatever its name.
        let is_excluded =
            |folder: &str| !folder.is_empty() && excluded.matches(&pattern::join(folder, "\0"));
        let own = folders
            .iter()
            .filter(|it| !catalog::is_foreign(it) && !is_excluded(it));
        let own: Vec<&str> = own.copied().collect();
        let search = |folder: &&str| self.search(folder);
        let mut paths: BTreeSet<_> = match own.len() < FOLDERS_WORTH_THREADS {
            true => own.iter().flat_map(search).collect(),
            false => own.par_iter().flat_map_iter(search).collect(),
        };
        self.apply_claude_excludes(&mut paths);
        let with_context = |path: String| {
            let (convention, folder) = catalog::classify(&path)?;
            let context = Context {
                folder: folder.to_owned(),
                personal: convention.personal,
                hops: Some(convention.imports).filter(|hops| *hops > 0),
                ..Context::default()
            };
            Some((path, context))
        };
        Ok(paths.into_iter().filter_map(with_context).collect())
    }

    fn search(&self, folder: &str) -> Vec<String> {
        let entries = match folder {
            "" => self.root.clone(),
            _ => self.files.list(folder),
        };
        let mut found = Vec::new();
        for convention in catalog::conventions()
            .iter()
            .filter(|it| it.nested || folder.is_empty())
        {
            let search = Search {
                files: self.files,
                any_case: convention.any_case && folder.is_empty(),
                shuns_foreign: false,
            };
            found.extend(
                convention
                    .paths
                    .iter()
                    .flat_map(|it| search.expand(it, folder, &entries)),
            );
        }
        found
    }

    /// What depends on this machine only mutes a file, so that all get the same checkset.
    fn apply_claude_excludes(&mut self, paths: &mut BTreeSet<String>) {
        let [shared, local] = [SHARED_SETTINGS, LOCAL_SETTINGS].map(|path| {
            Excludes::read(self.files, path).unwrap_or_else(|warning| {
                self.inputs.warnings.push(warning);
                Excludes::default()
            })
        });
        if !shared.patterns.is_empty() {
            self.inputs.hashes.insert(
                SHARED_SETTINGS.to_owned(),
                hash(&shared.patterns.join("\n")),
            );
        } else if local.patterns.is_empty() {
            return;
        }
        let is_claudes = |path: &str| catalog::classify(path).is_some_and(|(it, _)| it.claude);
        paths.retain(|path| !(is_claudes(path) && shared.matches(path)));
        let muted = paths.iter().filter(|path| {
            let absolute = self.files.absolute(path);
            is_claudes(path)
                && (local.matches(path) || local.matches(&absolute) || shared.matches(&absolute))
        });
        self.inputs.muted = muted.cloned().collect();
    }

    fn add_configured_sources(&mut self, found: &mut BTreeMap<String, Context>) {
        let search = Search {
            files: self.files,
            any_case: false,
            shuns_foreign: true,
        };
        for source in &self.inputs.config.sources {
            if let Some(unwanted) = source.glob.strip_prefix('!') {
                found.retain(|path, _| !pattern::matches(unwanted, path, false));
                continue;
            }
            let paths = search.expand(&source.glob, "", &self.root);
            if paths.is_empty() {
                let message = format!("the source `{}` matches no file", source.glob);
                self.inputs
                    .warnings
                    .push(skipped(CONFIG_PATH, Some(source.line), message));
            }
            for path in paths {
                let own = catalog::classify(&path);
                let context = Context {
                    folder: own.map_or("", |(_, folder)| folder).to_owned(),
                    personal: own.is_some_and(|(convention, _)| convention.personal),
                    hops: Some(ADDED_SOURCE_IMPORTS),
                    ..Context::default()
                };
                found.entry(path).or_insert(context);
            }
        }
    }

    fn read_sources(&mut self, found: BTreeMap<String, Context>) {
        for (path, context) in found {
            match self.files.read(&path) {
                Ok(Some(file)) => self.enqueue(&path, file, context),
                Ok(None) => self.warn(&path, None, "not read: it is a link to nothing".to_owned()),
                Err(reason) => self.warn(&path, None, format!("not read: {reason}")),
            }
        }
    }

    fn read_records(&mut self, may_wait: bool) {
        let Inputs {
            config, warnings, ..
        } = &mut self.inputs;
        let mut found = records::find(self.files, &self.root, config, warnings);
        let is_asked = config.records.is_set() || config.packs.iter().any(|it| it == "invariants");
        let is_markdown = |path: &str| {
            let extension = path.rsplit('.').next().unwrap_or_default().to_lowercase();
            matches!(extension.as_str(), "md" | "mdx" | "markdown")
        };
        if may_wait && !is_asked {
            found.retain(|path, _| is_markdown(path));
            // One of a folder is enough, and asking what git ignores has a cost.
            for (path, it) in found {
                let waiting = &mut self.inputs.waiting_records;
                if !waiting.contains(&it.folder) && !self.files.is_ignored(&path) {
                    waiting.insert(it.folder);
                }
            }
            return;
        }
        let mut read = HashSet::new();
        for (path, candidate) in found {
            if !is_markdown(&path) {
                let message = "not compiled: holdto reads records in Markdown only".to_owned();
                self.inputs
                    .warnings
                    .push(Diagnostic::warning("record", &path, None, message));
                continue;
            }
            match self.files.read(&path) {
                _ if self.files.is_ignored(&path) => {}
                Ok(Some(file)) => {
                    let text = with_plain_line_ends(file.text);
                    let hash = hash(&text);
                    self.inputs.hashes.insert(file.path.clone(), hash.clone());
                    self.inputs.hashes.insert(path, hash);
                    self.inputs.record_folders.insert(candidate.folder);
                    if let Err(reason) = self.budget.spend(&text) {
                        self.warn(&file.path, None, format!("not read: {reason}"));
                    } else if read.insert(file.path.clone()) {
                        let (path, kind) = (file.path, candidate.kind);
                        self.inputs.records.push(RecordFile { path, text, kind });
                    }
                }
                Ok(None) => self.warn(&path, None, "not read: it is a link to nothing".to_owned()),
                Err(reason) => self.warn(&path, None, format!("not read: {reason}")),
            }
        }
        // One that is also imported would bring its rejected options with it.
        self.inputs
            .instructions
            .retain(|it| !read.contains(&it.document.path));
    }

    fn add_packs(&mut self) {
        for (name, text) in PACKS {
            if self.inputs.config.packs.iter().any(|it| it == name) {
                let file = File {
                    path: format!("pack:{name}"),
                    text: with_plain_line_ends(text.to_owned()),
                };
                self.queue.push_back((file, Context::default()));
            }
        }
    }

    /// `path` is the name by which the file was reached, perhaps that of a link.
    fn enqueue(&mut self, path: &str, mut file: File, mut context: Context) {
        if Governance::is_generated(&file.text) {
            return;
        }
        file.text = with_plain_line_ends(file.text);
        let names = BTreeSet::from([path, &file.path]);
        let is_personal = |name: &&str| {
            catalog::classify(name).is_some_and(|(it, _)| it.personal)
                || self.files.is_ignored(name)
        };
        context.personal = context.personal || names.iter().any(is_personal);
        if !context.personal {
            let hash = hash(&file.text);
            self.inputs
                .hashes
                .extend(names.iter().map(|name| ((*name).to_owned(), hash.clone())));
        }
        match self.budget.spend(&file.text) {
            Ok(()) => self.queue.push_back((file, context)),
            Err(reason) => self.warn(path, None, format!("not read: {reason}")),
        }
    }

    /// Breadth first, so that a file is first met with the most hops left.
    fn follow_imports(&mut self) {
        let mut seen = HashSet::new();
        while let Some((file, mut context)) = self.queue.pop_front() {
            if !seen.insert((
                file.path.clone(),
                Context {
                    hops: None,
                    ..context.clone()
                },
                context.hops.is_some(),
            )) {
                continue;
            }
            let scoped = front_matter::read(&file.text).map_err(|it| unreadable(&file.path, &it));
            let (
                FrontMatter {
                    body_start,
                    applies,
                },
                fault,
            ) = match scoped {
                Ok(front_matter) => (front_matter, None),
                Err(fault) => (FrontMatter::default(), Some(fault)),
            };
            match applies {
                Applies::Always => {}
                Applies::To(globs) => context.narrow(&globs),
                Applies::Never => continue,
                Applies::ByContent(line) => {
                    let message =
                        "not enforced: holdto cannot scope a file by `regex`; use `globs`";
                    self.warn(&file.path, Some(line), message.to_owned());
                    continue;
                }
            }
            if context.hops.is_some() && fault.is_none() {
                for import in imports::find(&file.text, body_start) {
                    if let Err(reason) = self.budget.has_room() {
                        let message = format!("no more is imported: {reason}");
                        self.warn(&file.path, Some(import.line), message);
                        break;
                    }
                    self.import(&file.path, &import, &context);
                }
            }
            self.inputs
                .instructions
                .push(context.instructions(file, body_start, fault));
        }
    }

    fn import(&mut self, importer: &str, import: &Import, context: &Context) {
        let hops = context.hops.and_then(|hops| hops.checked_sub(1));
        let reason = match (
            self.read_import(importer, &import.target, &context.folder),
            hops,
        ) {
            (Ok((path, file)), Some(hops)) => {
                return self.enqueue(&path, file, context.for_import(&path, hops));
            }
            (Ok(_), None) => "imports go no deeper than this".to_owned(),
            // With no extension it is more likely a person, a package or a decorator.
            (Err(_), _) if catalog::is_prose(&import.target).is_none() => return,
            (Err(reason), _) => reason,
        };
        let message = format!("`{}` is not imported: {reason}", import.target);
        self.inputs.warnings.push(Diagnostic::warning(
            "import",
            importer,
            Some(import.line),
            message,
        ));
    }

    /// Looks beside the importer, then in the folder that it governs, as Cursor and Kiro do.
    fn read_import(
        &self,
        importer: &str,
        target: &str,
        governed: &str,
    ) -> Result<(String, File), String> {
        let beside = importer.rsplit_once('/').map_or("", |(folder, _)| folder);
        let first = imports::resolve(beside, target).ok_or("it is outside the repository")?;
        for path in std::iter::once(first).chain(imports::resolve(governed, target)) {
            if let Some(file) = self.files.read(&path)? {
                let is_script = file.text.starts_with("#!");
                return if is_script {
                    Err("it is a script".to_owned())
                } else {
                    Ok((path, file))
                };
            }
        }
        Err("there is no such file".to_owned())
    }

    fn warn(&mut self, path: &str, line: Option<u32>, message: String) {
        self.inputs.warnings.push(skipped(path, line, message));
    }
}

/// A record in the scope of its front matter. `None` if that is nowhere.
pub fn scoped(path: &str, text: &str) -> Result<Option<Instructions>, Diagnostic> {
    let front_matter = front_matter::read(text).map_err(|it| unreadable(path, &it))?;
    let mut context = Context::default();
    match front_matter.applies {
        Applies::To(globs) => context.narrow(&globs),
        Applies::Never => return Ok(None),
        Applies::Always | Applies::ByContent(_) => {}
    }
    let (path, text) = (path.to_owned(), text.to_owned());
    Ok(Some(context.instructions(
        File { path, text },
        front_matter.body_start,
        None,
    )))
}

fn with_plain_line_ends(text: String) -> String {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text
    }
}

fn skipped(path: &str, line: Option<u32>, message: String) -> Diagnostic {
    Diagnostic::warning(Diagnostic::SOURCE_SKIPPED, path, line, message)
}

fn unreadable(path: &str, fault: &front_matter::Unreadable) -> Diagnostic {
    let message = format!(
        "the front matter cannot be read: {}. Until it is mended, this file's rules are not checked",
        fault.reason
    );
    Diagnostic::error("front-matter", path, Some(fault.line), message)
}
