//! What `.gitignore` files leave out, told without git.

use std::fs;
use std::sync::Mutex;

use holdto_engine::Skipped;
use ignore::{IncrementalIgnore, WalkBuilder};

use super::names::{self, readable};
use super::{WorkTree, folders_above, join};

const NEVER_WALKED: [&str; 2] = [".git", "node_modules"];

#[derive(Default)]
pub struct Ignores(Mutex<Option<IncrementalIgnore>>);

impl Ignores {
    pub fn names(&self, tree: &WorkTree, path: &str) -> bool {
        if !folders_above([path]).iter().all(|it| is_safe(tree, it)) {
            return false;
        }
        let Ok(mut known) = self.0.lock() else {
            return false;
        };
        if known.is_none() {
            *known = matcher(tree, true);
        }
        known.as_mut().is_some_and(|it| matches(it, path, false))
    }
}

/// Every file that is not ignored, for a folder that git does not know.
pub fn walk(tree: &WorkTree) -> (Vec<String>, Vec<Skipped>) {
    let (mut files, mut skipped) = (Vec::new(), Vec::new());
    let mut matcher = matcher(tree, false);
    let mut pending = vec![(String::new(), true)];
    while let Some((folder, is_safe_above)) = pending.pop() {
        let may_ask = is_safe_above && is_safe(tree, &folder);
        let entries = fs::read_dir(tree.file(&folder)).and_then(Iterator::collect);
        let entries: Vec<fs::DirEntry> = entries.unwrap_or_else(|error| {
            skipped.push(Skipped {
                file: Some(folder.clone()),
                reason: format!("could not be listed: {error}"),
            });
            Vec::new()
        });
        for entry in entries {
            let name = readable(entry.file_name().as_encoded_bytes());
            let is_folder = entry.file_type().is_ok_and(|it| it.is_dir());
            let path = join(&folder, &name);
            let asked = matcher.as_mut().filter(|_| may_ask);
            let is_left_out = NEVER_WALKED.contains(&name.as_str())
                || asked.is_some_and(|it| matches(it, &path, is_folder));
            match (is_left_out, is_folder) {
                (true, _) => {}
                (false, true) => pending.push((path, may_ask)),
                (false, false) => files.push(path),
            }
        }
    }
    (files, skipped)
}

/// The matcher follows any link: out of the repository, or to a pipe from which it never comes back.
fn is_safe(tree: &WorkTree, folder: &str) -> bool {
    let path = join(folder, ".gitignore");
    match tree.file(&path).metadata() {
        Ok(found) => (found.is_file() || found.is_dir()) && tree.real_path(&path).is_ok(),
        Err(_) => true,
    }
}

fn matcher(tree: &WorkTree, is_in_git: bool) -> Option<IncrementalIgnore> {
    WalkBuilder::new(tree.root())
        .hidden(false)
        .ignore(false)
        .parents(false)
        .require_git(is_in_git)
        .current_dir(tree.root())
        .build_matchers()
        .pop()
}

fn matches(matcher: &mut IncrementalIgnore, path: &str, is_folder: bool) -> bool {
    matcher.matched(names::real(path), is_folder).is_ignore()
}
