//! The history on disk: appended to under a lock that the system frees if its holder dies.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use super::entry::{Entry, VERSION};
use super::index::{Index, Open, Stamp};
use super::lines::{self, Lines};
use super::{Place, trim};
use crate::{disk, terminal};

/// No check waits longer for a writer that has stalled.
const LONGEST_WAIT: Duration = Duration::from_secs(5);
const PAUSE: Duration = Duration::from_millis(2);

pub const NOT_A_HISTORY: &str = "it is not a history of holdto's; name another file";

/// The right to read and write a history and its index.
pub struct Store<'p> {
    place: &'p Place,
    file: File,
    /// False if the wait was given up. Entries are then only appended, which needs no lock.
    is_locked: bool,
}

impl<'p> Store<'p> {
    pub fn lock(place: &'p Place) -> io::Result<Self> {
        let deadline = Instant::now() + LONGEST_WAIT;
        loop {
            let file = open(&place.file)?;
            let is_locked = match file.try_lock() {
                Ok(()) => true,
                Err(TryLockError::WouldBlock) if Instant::now() < deadline => {
                    std::thread::sleep(PAUSE);
                    continue;
                }
                Err(_) => false,
            };
            // Trimming puts another file in its place.
            if !is_locked || Stamp::of(file.metadata())? == Stamp::of(place.file.metadata())? {
                let store = Self {
                    place,
                    file,
                    is_locked,
                };
                match store.narrowed()? {
                    Some(text) => disk::replace(&place.file, &text, false)?,
                    None => return Ok(store),
                }
            }
        }
    }

    /// The text of a history in UTF-16, to which no line could be added.
    fn narrowed(&self) -> io::Result<Option<String>> {
        let mut mark = [0; 2];
        if (&self.file).read_exact(&mut mark).is_err() || lines::narrowed(&mark).is_none() {
            return Ok(None);
        }
        match lines::narrowed(&self.bytes()?) {
            Some(text) if !Lines::parse(text.as_bytes()).is_foreign() => Ok(Some(text)),
            _ => Err(io::Error::other(NOT_A_HISTORY)),
        }
    }

    pub fn bytes(&self) -> io::Result<Vec<u8>> {
        let (mut file, mut bytes) = (&self.file, Vec::new());
        file.rewind()?;
        file.read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    pub fn open_in(&self, files: &[&str]) -> io::Result<Vec<Open>> {
        let found = self.with_index(|index| {
            let each = files.iter().map(|file| index.open_in(file));
            each.collect::<io::Result<Vec<_>>>()
        })?;
        Ok(found.1.concat())
    }

    /// Appends those of the entries that tell something new.
    pub fn add(self, entries: &[Entry]) -> io::Result<()> {
        let (mut index, news) = self.with_index(|index| {
            let mut news = Vec::new();
            for entry in entries {
                news.extend(index.apply(entry)?.then_some(entry));
            }
            Ok(news)
        })?;
        if news.is_empty() {
            return Ok(());
        }
        self.append(&news)?;
        index.lines += news.len();
        if index.lines > self.place.most && self.is_locked {
            return self.trim();
        }
        self.save(&mut index)
    }

    /// Appends entries of any age. True if the history then had to be trimmed.
    pub fn add_past(self, entries: &[&Entry]) -> io::Result<bool> {
        self.with_index(|_| Ok(()))?;
        self.append(entries)?;
        let is_full = self.rebuild()?.lines > self.place.most && self.is_locked;
        if is_full {
            self.trim()?;
        }
        Ok(is_full)
    }

    /// A stored index that turns out to be damaged is built again.
    fn with_index<T>(&self, work: impl Fn(&mut Index) -> io::Result<T>) -> io::Result<(Index, T)> {
        let stored = Index::stored(&self.place.index, Stamp::of(self.file.metadata())?);
        if let Some(mut index) = stored.filter(|_| self.is_locked)
            && let Ok(result) = work(&mut index)
        {
            return Ok((index, result));
        }
        let mut index = self.rebuild()?;
        let result = work(&mut index)?;
        Ok((index, result))
    }

    fn rebuild(&self) -> io::Result<Index> {
        let bytes = self.bytes()?;
        let lines = Lines::parse(&bytes);
        if self.place.is_moved && lines.is_foreign() {
            return Err(io::Error::other(NOT_A_HISTORY));
        }
        if lines.is_newer() {
            terminal::note(&format!(
                "{} has lines by a newer holdto: their format is version {}, and this holdto knows \
                 version {VERSION}. They are kept, but not read. Upgrade holdto",
                self.place.file.display(),
                lines.newest
            ));
        }
        let mut index = Index::of(&self.place.index, &lines.entries, lines.count())?;
        self.save(&mut index)?;
        Ok(index)
    }

    fn save(&self, index: &mut Index) -> io::Result<()> {
        if self.is_locked {
            // Without an index the next run is only slower.
            let _ = index.save(Stamp::of(self.file.metadata())?);
        }
        Ok(())
    }

    /// In one write, and on a new line even if the last writer was cut short.
    fn append(&self, entries: &[&Entry]) -> io::Result<()> {
        let (mut file, mut last) = (&self.file, [b'\n']);
        if file.seek(SeekFrom::End(-1)).is_ok() {
            file.read_exact(&mut last)?;
        }
        let mut bytes = lines::text(entries.iter().copied())?;
        if last != [b'\n'] && !bytes.is_empty() {
            bytes.insert(0, b'\n');
        }
        file.write_all(&bytes)
    }

    /// The lock does not cover the new file, so nothing may follow this.
    fn trim(self) -> io::Result<()> {
        let bytes = self.bytes()?;
        let lines = Lines::parse(&bytes);
        if lines.is_newer() {
            return self.rebuild().map(drop);
        }
        let kept = trim::trimmed(&lines, self.place.most);
        disk::replace(&self.place.file, &String::from_utf8_lossy(&kept), false)
    }
}

fn open(path: &Path) -> io::Result<File> {
    match path.metadata() {
        Ok(found) if !found.is_file() => return Err(io::Error::other("it is not a regular file")),
        Ok(_) => {}
        Err(_) => path.parent().map_or(Ok(()), fs::create_dir_all)?,
    }
    File::options()
        .read(true)
        .append(true)
        .create(true)
        .open(path)
}
