//! Where an instruction file applies, which depends on how it was reached.

use super::{File, Instructions, catalog, globs};
use crate::{Diagnostic, Document};

/// What a file inherits from its place, or from the file that imports it.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Context {
    pub folder: String,
    /// From the root. Empty for the whole folder.
    pub globs: Vec<String>,
    pub except: Vec<String>,
    pub personal: bool,
    /// How many more hops of imports are followed; `None` if its agent knows no imports.
    pub hops: Option<u8>,
}

impl Context {
    /// A nested instruction file goes on governing its own folder when a file above imports it.
    pub fn for_import(&self, path: &str, hops: u8) -> Self {
        let own = catalog::classify(path).map(|(_, folder)| folder);
        let folder = own
            .filter(|own| is_within(own, &self.folder))
            .unwrap_or(&self.folder);
        Self {
            folder: folder.to_owned(),
            hops: Some(hops),
            ..self.clone()
        }
    }

    /// Applies the globs of front matter.
    pub fn narrow(&mut self, written: &[String]) {
        let excepted = written.iter().filter_map(|glob| glob.strip_prefix('!'));
        self.except
            .extend(excepted.map(|glob| globs::rebase(glob, &self.folder)));
        self.except.sort();
        self.except.dedup();
        // An import keeps the globs of its importer: a scope cannot hold two lists.
        if self.globs.is_empty() && !written.iter().any(|glob| globs::is_everything(glob)) {
            let wanted = written.iter().filter(|glob| !glob.starts_with('!'));
            self.globs = wanted
                .map(|glob| globs::rebase(glob, &self.folder))
                .collect();
        }
    }

    pub fn instructions(
        self,
        file: File,
        body_start: usize,
        fault: Option<Diagnostic>,
    ) -> Instructions {
        let within = if self.globs.is_empty() {
            globs::of_folder(&self.folder)
        } else {
            self.globs
        };
        let File { path, text } = file;
        let document = Document {
            path,
            text,
            body_start,
            folder: self.folder,
            within,
        };
        Instructions {
            document,
            except: self.except,
            personal: self.personal,
            fault,
        }
    }
}

/// Drops a file where the same file already applies at least as widely.
pub fn drop_repeats(all: &mut Vec<Instructions>) {
    let order = |it: &Instructions| {
        let Document {
            path,
            folder,
            within,
            ..
        } = &it.document;
        (
            path.clone(),
            it.personal,
            folder.clone(),
            *within != globs::of_folder(folder),
            within.clone(),
            it.except.clone(),
        )
    };
    all.sort_by_cached_key(order);
    all.dedup_by(|later, kept| {
        let (narrow, wide) = (&later.document, &kept.document);
        let covers = wide.within == globs::of_folder(&wide.folder)
            && is_within(&narrow.folder, &wide.folder);
        narrow.path == wide.path
            && (covers || narrow.within == wide.within)
            && kept.except.iter().all(|glob| later.except.contains(glob))
    });
}

/// Whether `path` is the folder `outer` or lies below it.
pub fn is_within(path: &str, outer: &str) -> bool {
    let rest = path.strip_prefix(outer);
    rest.is_some_and(|rest| outer.is_empty() || rest.is_empty() || rest.starts_with('/'))
}
