//! The history of findings: what was caught, when, and what became of it.
//!
//! [`History::record`] is all that a command needs: give it a [`Event::Found`] entry for what
//! fails and a [`Event::Fixed`] one for what passes, and it keeps those that are news.

mod entry;
pub mod fate;
mod index;
pub mod ledger;
mod lines;
mod recording;
mod store;
mod trim;
mod watchlist;

use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result, anyhow, bail};
use clap::Args;
use holdto_compiler::{CONFIG_PATH, Feedback};
use holdto_engine::short_hash;

use crate::ci::Provider;
use crate::repo::{Git, Repo};
use crate::terminal;
pub use entry::{BY_REVIEW, Decision, Entry, Event, Phase};
use index::Open;
use lines::Lines;
pub use recording::Run;
use store::Store;
use watchlist::Watchlist;

/// CI checks out no branch, but names the one that it builds.
const BRANCH_VARIABLES: [&str; 3] = ["GITHUB_HEAD_REF", "GITHUB_REF_NAME", "CI_COMMIT_REF_NAME"];

#[derive(Args, Clone, Default)]
pub struct HistoryArg {
    /// Keep the history of findings in this file
    #[arg(long = "history", value_name = "FILE")]
    pub file: Option<PathBuf>,
}

pub struct History {
    pub settings: Feedback,
    /// `None` outside git.
    place: Result<Option<Place>>,
}

struct Place {
    file: PathBuf,
    is_moved: bool,
    /// Its path from the root, if a check could come upon it.
    in_tree: Option<String>,
    most: usize,
    index: PathBuf,
    watchlist: PathBuf,
    git_folder: PathBuf,
}

/// The entries of some histories.
#[derive(Default)]
pub struct Contents {
    pub entries: Vec<Entry>,
    /// Lines that are torn, or that only a later release understands.
    pub unread: usize,
}

impl Contents {
    pub fn of(files: &[PathBuf]) -> Result<Self> {
        let mut contents = Self::default();
        files.iter().try_for_each(|it| contents.add(it, true))?;
        Ok(contents)
    }

    /// Takes no lock: a line that is being written looks torn.
    fn add(&mut self, file: &Path, may_be_foreign: bool) -> Result<()> {
        let cannot = || format!("cannot read the history in {}", file.display());
        let bytes = match file.metadata().with_context(cannot)?.is_file() {
            true => fs::read(file).with_context(cannot)?,
            false => bail!("{}: it is not a regular file", cannot()),
        };
        let text = lines::narrowed(&bytes);
        let mut lines = Lines::parse(text.as_deref().map_or(&bytes, str::as_bytes));
        if may_be_foreign && lines.is_foreign() {
            bail!("{}: {}", cannot(), store::NOT_A_HISTORY);
        }
        self.unread += lines.damaged + lines.newer.len();
        if self.entries.is_empty() {
            std::mem::swap(&mut self.entries, &mut lines.entries);
        }
        self.entries.append(&mut lines.entries);
        Ok(())
    }
}

impl History {
    /// Runs no git, and reads only the config. What is wrong is told when the history is used.
    pub fn of(repo: &Repo, arg: &HistoryArg) -> Self {
        let config = repo.tree.read(CONFIG_PATH).unwrap_or_default();
        match Feedback::parse(&holdto_engine::decode(&config).unwrap_or_default()) {
            Ok(settings) => Self {
                place: Place::of(repo, arg, &settings),
                settings,
            },
            Err(fault) => Self {
                settings: Feedback::default(),
                place: Err(fault.into()),
            },
        }
    }

    pub fn is_enabled(&self) -> bool {
        self.settings.enabled && !matches!(self.place, Ok(None))
    }

    /// Appends those of the entries that are news. A failure is only a note on standard error.
    pub fn record(&self, entries: Vec<Entry>) {
        if self.is_enabled() && !entries.is_empty() {
            self.tolerate(self.insist(entries));
        }
    }

    /// The same, for a command whose job it is.
    pub fn insist(&self, entries: Vec<Entry>) -> Result<()> {
        self.write(entries, Watchlist::read(&self.place()?.watchlist))
    }

    /// Appends the entries that `choose` picks, given those that are there. The result is how many
    /// that were, and whether older ones had to go.
    pub fn add_past(&self, choose: impl FnOnce(&[Entry]) -> Vec<Entry>) -> Result<(usize, bool)> {
        let place = self.place()?;
        let add = || -> io::Result<_> {
            let store = Store::lock(place)?;
            let entries = choose(&Lines::parse(&store.bytes()?).entries);
            Ok((entries.len(), store.add_past(&Vec::from_iter(&entries))?))
        };
        add().with_context(|| place.cannot("write"))
    }

    /// All that is on record, even if recording is now off.
    pub fn read(&self) -> Result<Contents> {
        let mut contents = Contents::default();
        match &self.place {
            Ok(Some(place)) if place.file.exists() => contents.add(&place.file, place.is_moved)?,
            Ok(_) => {}
            Err(error) => bail!("{error:#}"),
        }
        Ok(contents)
    }

    fn write(&self, mut entries: Vec<Entry>, mut watchlist: Watchlist) -> Result<()> {
        let place = self.place()?;
        let is_blank = self.is_blank();
        // A history that is checked would otherwise feed on itself.
        entries.retain(|it| it.file.is_none() || it.file != place.in_tree);
        entries.retain(|it| !is_blank || it.event != Event::Fixed);
        if !entries.is_empty() {
            let branch = place.branch();
            for entry in entries.iter_mut().filter(|it| it.event == Event::Fixed) {
                entry.branch = Some(branch.clone());
            }
            let is_sighting =
                |it: &&mut Entry| (it.phase.is_some() || it.event == Event::Found) && !it.transient;
            for entry in entries.iter_mut().filter(is_sighting) {
                entry.branch = Some(branch.clone());
                if let Some(file) = &entry.file {
                    watchlist.watch(file, None);
                }
            }
            let added = Store::lock(place).and_then(|store| store.add(&entries));
            added.with_context(|| place.cannot("write"))?;
        }
        watchlist.save();
        Ok(())
    }

    fn open_in(&self, files: &[&str]) -> Result<Vec<Open>> {
        if files.is_empty() || self.is_blank() {
            return Ok(Vec::new());
        }
        let place = self.place()?;
        let open = Store::lock(place).and_then(|store| store.open_in(files));
        open.with_context(|| place.cannot("write"))
    }

    /// An error says why nothing can be recorded.
    pub fn ensure_usable(&self) -> Result<()> {
        self.place().map(drop)
    }

    fn place(&self) -> Result<&Place> {
        match &self.place {
            Ok(Some(place)) if self.settings.enabled => Ok(place),
            Ok(Some(_)) => {
                bail!("the history is off: {CONFIG_PATH} sets `feedback.enabled = false`")
            }
            Ok(None) => bail!("holdto keeps a history only in a git repository"),
            Err(error) => Err(anyhow!("{error:#}")),
        }
    }

    fn is_blank(&self) -> bool {
        !self.place().is_ok_and(|place| place.file.exists())
    }

    fn tolerate(&self, result: Result<()>) {
        if let Err(error) = result {
            terminal::note(&format!("this run is not on record: {error:#}"));
        }
    }
}

impl Place {
    fn of(repo: &Repo, arg: &HistoryArg, settings: &Feedback) -> Result<Option<Self>> {
        let git = repo.git.as_ref();
        let Some(git_folder) = git.and_then(Git::folder) else {
            return Ok(None);
        };
        let common = git.and_then(Git::common_folder);
        let common = common.unwrap_or_else(|| git_folder.clone());
        let moved = match (&arg.file, &settings.history) {
            (Some(given), _) => Some(
                given
                    .canonicalize()
                    .or_else(|_| std::path::absolute(given))?,
            ),
            (None, Some(path)) => Some(confined(repo, path).with_context(|| {
                format!("{CONFIG_PATH} puts the history in {path}, which cannot be used")
            })?),
            (None, None) => None,
        };
        let named = moved.as_ref().map(|it| it.as_os_str().as_encoded_bytes());
        let key = short_hash(named.unwrap_or_default(), 6);
        Ok(Some(Self {
            is_moved: moved.is_some(),
            in_tree: moved.as_ref().and_then(|it| repo.tree.relative(it)),
            file: moved.unwrap_or_else(|| common.join("holdto/history.jsonl")),
            most: settings.max_history,
            index: common.join("holdto/index").join(&key),
            watchlist: git_folder.join("holdto/watched").join(&key),
            git_folder,
        }))
    }

    /// Git checks a branch out in one work tree only. With none, the work tree stands for it.
    fn branch(&self) -> String {
        let head = fs::read_to_string(self.git_folder.join("HEAD")).unwrap_or_default();
        let checked_out = head.trim_end().strip_prefix("ref: refs/heads/");
        let built = || {
            let mut named = BRANCH_VARIABLES.iter().flat_map(std::env::var);
            Provider::detect().and_then(|_| named.find(|name| !name.is_empty()))
        };
        let detached = || {
            let folder = self.git_folder.as_os_str().as_encoded_bytes();
            format!("@{}", short_hash([folder, head.as_bytes()].concat(), 4))
        };
        let checked_out = checked_out.filter(|name| *name != ".invalid");
        (checked_out.map(str::to_owned).or_else(built)).unwrap_or_else(detached)
    }

    fn cannot(&self, verb: &str) -> String {
        format!("cannot {verb} the history in {}", self.file.display())
    }
}

/// A path that a repository's own config names, if no link leads it elsewhere.
fn confined(repo: &Repo, path: &str) -> io::Result<PathBuf> {
    let file = repo.tree.root().join(path);
    let mut parts = file.ancestors().take(path.split('/').count());
    if parts.any(Path::is_symlink) {
        return Err(io::Error::other("a link is on the way to it"));
    }
    Ok(file)
}

/// Text with its spacing taken out.
pub fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}
