//! Pairs deleted files with the new files that they became. Git does so only once both are staged.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

/// As for git, half of the content must be the same.
const LEAST_PERCENT_SHARED: usize = 50;

/// A line that more files have is boilerplate, and points to none of them.
const MOST_FILES_PER_LINE: usize = 16;

/// The lines of a file, indentation and line ends aside.
pub struct Sketch<'a> {
    path: &'a str,
    /// For the hash of each line, the bytes that such lines take.
    lines: BTreeMap<u64, usize>,
    size: usize,
}

impl<'a> Sketch<'a> {
    pub fn new(path: &'a str, content: &[u8]) -> Self {
        let mut lines = BTreeMap::new();
        for line in content.split(|byte| *byte == b'\n').map(<[u8]>::trim_ascii) {
            if !line.is_empty() {
                *lines.entry(hash(line)).or_default() += line.len();
            }
        }
        Self {
            path,
            size: lines.values().sum(),
            lines,
        }
    }

    fn name(&self) -> &str {
        super::file_name(self.path)
    }

    /// What may lead to its twin: its lines, its whole content, and that with its name.
    fn clues(&self) -> impl Iterator<Item = u64> {
        let whole = hash(&self.lines);
        self.lines
            .keys()
            .copied()
            .chain([whole, hash((whole, self.name()))])
    }

    fn percent_shared(&self, other: &Self) -> usize {
        let both = self
            .lines
            .iter()
            .filter_map(|(line, size)| other.lines.get(line).min(Some(size)));
        (both.sum::<usize>() * 100)
            .checked_div(self.size.max(other.size))
            .unwrap_or(0)
    }
}

/// For each added path that is a renamed file, its old path.
pub fn pair<'a>(
    deleted: &[Sketch<'a>],
    added: impl Iterator<Item = Sketch<'a>>,
) -> HashMap<&'a str, &'a str> {
    let mut files_with: HashMap<u64, Vec<usize>> = HashMap::new();
    for (index, old) in deleted.iter().enumerate() {
        old.clues()
            .for_each(|clue| files_with.entry(clue).or_default().push(index));
    }
    let mut pairs = Vec::new();
    for new in added {
        let telling = new.clues().filter_map(|clue| files_with.get(&clue));
        let telling = telling.filter(|files| files.len() <= MOST_FILES_PER_LINE);
        let candidates: HashSet<_> = telling.flatten().collect();
        for old in candidates.into_iter().map(|index| &deleted[*index]) {
            let shared = old.percent_shared(&new);
            if shared >= LEAST_PERCENT_SHARED {
                pairs.push((
                    Reverse((shared, old.name() == new.name())),
                    new.path,
                    old.path,
                ));
            }
        }
    }
    pairs.sort_unstable();
    let (mut renames, mut taken) = (HashMap::new(), HashSet::new());
    for (_, new, old) in pairs {
        if !renames.contains_key(new) && taken.insert(old) {
            renames.insert(new, old);
        }
    }
    renames
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
