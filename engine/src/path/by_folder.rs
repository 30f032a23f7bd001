//! Finds, among many globs or scopes, the few that a path could be in.

use rustc_hash::FxHashMap;

/// Indices, each under folders from the root. The root is `""`.
#[derive(Clone, Debug, Default)]
pub(crate) struct ByFolder(FxHashMap<String, Vec<usize>>);

impl FromIterator<(String, usize)> for ByFolder {
    fn from_iter<I: IntoIterator<Item = (String, usize)>>(items: I) -> Self {
        let mut all = Self::default();
        for (folder, index) in items {
            all.0.entry(folder).or_default().push(index);
        }
        all
    }
}

impl ByFolder {
    /// Those under the path itself or a folder above it, in order.
    pub fn above(&self, path: &str) -> Vec<usize> {
        let folders = path.match_indices('/').map(|(at, _)| &path[..at]);
        let lists = folders.chain(["", path]).filter_map(|it| self.0.get(it));
        let mut found: Vec<_> = lists.flatten().copied().collect();
        found.sort_unstable();
        found.dedup();
        found
    }
}
