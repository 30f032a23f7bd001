//! Globs as scopes write them. They are matched directly: compiling a regex for each would cost
//! a run on one file more than all the rest of it.

use super::ByFolder;

/// No path is longer, in bytes.
const LONGEST: usize = 4096;
/// Braces that expand to more alternatives than this are a mistake.
const MOST_ALTERNATIVES: usize = 4096;

/// Fewer globs are tried one by one.
const GLOBS_WORTH_AN_INDEX: usize = 16;

const SPECIAL: [char; 4] = ['*', '?', '[', '\\'];

/// A set of globs.
///
/// One with no slash matches at any depth, a leading `/` or `./` anchors it, a trailing `/` asks
/// for a folder, and one that matches a folder covers all that is in it. `[id]` is first a name,
/// and a class of characters only beside other characters. `!glob` takes away from earlier globs.
#[derive(Clone, Debug, Default)]
pub struct PathSet {
    globs: Vec<Glob>,
    index: Option<Box<ByFolder>>,
}

/// Why a glob cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the glob `{glob}` {problem}")]
pub struct InvalidGlob {
    glob: String,
    problem: &'static str,
}

#[derive(Clone, Debug)]
struct Glob {
    /// `**` stands for any number of folders.
    segments: Vec<String>,
    negated: bool,
}

impl PathSet {
    pub fn new(globs: &[String]) -> Result<Self, InvalidGlob> {
        let mut set = Self::default();
        for glob in globs {
            let invalid = |problem| InvalidGlob {
                glob: crate::validate::brief(glob),
                problem,
            };
            let body = glob.trim().trim_start_matches('!');
            if body.is_empty() {
                return Err(invalid("is empty"));
            }
            if body.len() > LONGEST {
                return Err(invalid("is longer than any path"));
            }
            let negated = glob.trim().starts_with('!');
            let alternatives = expand_braces(body).map_err(invalid)?;
            set.globs
                .extend(alternatives.iter().map(|one| Glob::new(one, negated)));
        }
        if set.globs.len() >= GLOBS_WORTH_AN_INDEX {
            let folders = set.globs.iter().map(Glob::folder);
            set.index = Some(Box::new(folders.zip(0..).collect()));
        }
        Ok(set)
    }

    pub fn is_empty(&self) -> bool {
        self.globs.is_empty()
    }

    pub fn matches(&self, path: &str) -> bool {
        let fits = |glob: &&Glob| glob.matches(path);
        let last = match &self.index {
            Some(index) => (index.above(path).into_iter())
                .map(|at| &self.globs[at])
                .rfind(fits),
            None => self.globs.iter().rfind(fits),
        };
        match last {
            Some(glob) => !glob.negated,
            None => !self.is_empty() && self.globs.iter().all(|glob| glob.negated),
        }
    }
}

impl PathSet {
    /// A glob that matches just this text.
    pub fn escape(text: &str) -> String {
        let escapes = |c: char| SPECIAL.contains(&c) || matches!(c, '{' | '}' | '!');
        text.chars()
            .flat_map(|c| escapes(c).then_some('\\').into_iter().chain([c]))
            .collect()
    }

    /// The paths that it names, if it has no wildcard.
    pub(crate) fn literal_paths(&self) -> Option<Vec<String>> {
        let literal = |glob: &Glob| match glob.hint() {
            Hint::Path(path) if !glob.negated => Some(path),
            _ => None,
        };
        self.globs.iter().map(literal).collect()
    }

    /// Folders that hold all that it takes in, where no glob at all takes in everything.
    pub(crate) fn folders(&self) -> Vec<String> {
        let wanted = self.globs.iter().filter(|glob| !glob.negated);
        let mut folders: Vec<_> = wanted.map(Glob::folder).collect();
        folders.resize(folders.len().max(1), String::new());
        folders
    }

    /// For each glob, where to look for the files that it matches.
    pub(super) fn hints(&self) -> Vec<Hint> {
        self.globs
            .iter()
            .filter(|glob| !glob.negated)
            .map(Glob::hint)
            .collect()
    }
}

/// What all the matches of a glob have in common.
pub(super) enum Hint {
    /// They are this file, or in this folder.
    Path(String),
    NameStart(String),
    PathStart(String),
}

/// The text that all names matching a pattern start with, and whether that is all of them.
fn literal_start(pattern: &str) -> (String, bool) {
    let mut start = String::new();
    let mut chars = pattern.chars();
    while let Some(c) = chars.next() {
        match c {
            '\\' => start.extend(chars.next()),
            _ if SPECIAL.contains(&c) => return (start, false),
            _ => start.push(c),
        }
    }
    (start, true)
}

impl Glob {
    /// The names that it opens with, as far as they are spelled out.
    fn folder(&self) -> String {
        let plain = self.segments.iter().take_while(|it| !it.contains(SPECIAL));
        self.segments[..plain.count()].join("/")
    }

    fn hint(&self) -> Hint {
        let (path_start, is_whole) = literal_start(&self.segments.join("/"));
        let (name_start, _) = literal_start(self.segments.last().map_or("", String::as_str));
        match () {
            () if is_whole => Hint::Path(path_start),
            () if name_start.is_empty() => Hint::PathStart(path_start),
            () => Hint::NameStart(name_start),
        }
    }

    fn new(text: &str, negated: bool) -> Self {
        let anchored = text == "."
            || text.starts_with('/')
            || text.trim_end_matches('/').contains('/')
            || text == "./";
        let mut segments = Vec::new();
        if !anchored {
            segments.push("**".to_owned());
        }
        let named = text
            .split('/')
            .filter(|segment| !matches!(*segment, "" | "."));
        segments.extend(named.map(str::to_owned));
        if text.ends_with('/') || segments.last().is_some_and(|last| last == "**") {
            segments.push("*".to_owned());
        }
        Self { segments, negated }
    }

    /// Whether the segments match the path, or a folder that it is in.
    fn matches(&self, path: &str) -> bool {
        let mut names = path.split('/');
        let mut at = 0;
        let mut retry = None;
        while let Some(segment) = self.segments.get(at) {
            if segment == "**" {
                at += 1;
                retry = Some((at, names.clone()));
                continue;
            }
            let Some(name) = names.next() else {
                return false;
            };
            if segment == name || name_matches(segment, name) {
                at += 1;
                continue;
            }
            let Some((after_stars, rest)) = &mut retry else {
                return false;
            };
            rest.next();
            (at, names) = (*after_stars, rest.clone());
        }
        true
    }
}

fn name_matches(pattern: &str, name: &str) -> bool {
    let is_route_parameter =
        pattern.starts_with('[') && pattern.contains(']') && class(pattern).is_none();
    if is_route_parameter && !pattern.contains('*') {
        return false;
    }
    let (mut pattern, mut name) = (pattern, name);
    let mut retry = None;
    loop {
        if let Some(rest) = pattern.strip_prefix('*') {
            pattern = rest;
            retry = Some((rest, name));
        } else if pattern.is_empty() && name.is_empty() {
            return true;
        } else if let Some(next) = step(pattern, name) {
            (pattern, name) = next;
        } else {
            let Some((after_star, rest)) = &mut retry else {
                return false;
            };
            let mut chars = rest.chars();
            if chars.next().is_none() {
                return false;
            }
            *rest = chars.as_str();
            (pattern, name) = (*after_star, *rest);
        }
    }
}

/// Matches one character, and gives what is left of both.
fn step<'p, 'n>(pattern: &'p str, name: &'n str) -> Option<(&'p str, &'n str)> {
    let (mut wanted, mut found) = (pattern.chars(), name.chars());
    let (first, c) = (wanted.next()?, found.next()?);
    if let Some((members, rest)) = class(pattern).filter(|_| c != '[') {
        return in_class(members, c).then_some((rest, found.as_str()));
    }
    let fits = match first {
        '?' => true,
        '\\' => wanted.next()? == c,
        _ => first == c,
    };
    fits.then_some((wanted.as_str(), found.as_str()))
}

/// The members of the class that a pattern opens with, and the rest of the pattern. A word that is
/// all of a name but its extension, such as `[id]` or `[...slug].tsx`, is no class.
fn class(pattern: &str) -> Option<(&str, &str)> {
    let (members, rest) = pattern.strip_prefix('[')?.split_once(']')?;
    let is_word = members.starts_with(['.', '['])
        || members == "id"
        || (members.len() > 3 && !members.contains('-'));
    let is_whole_stem = rest.is_empty() || rest.starts_with(['.', ']']);
    (!(members.is_empty() || is_word && is_whole_stem)).then_some((members, rest))
}

fn in_class(members: &str, c: char) -> bool {
    let negated = members.starts_with(['!', '^']);
    let mut chars = members.chars().skip(usize::from(negated));
    while let Some(low) = chars.next() {
        let mut ahead = chars.clone();
        let mut high = low;
        if let (Some('-'), Some(end)) = (ahead.next(), ahead.next()) {
            (high, chars) = (end, ahead);
        }
        if (low..=high).contains(&c) {
            return !negated;
        }
    }
    negated
}

fn expand_braces(glob: &str) -> Result<Vec<String>, &'static str> {
    let mut done = Vec::new();
    let mut pending = vec![glob.to_owned()];
    // A group of one choice adds no alternative, but is a step for each of the others.
    let mut steps = 0;
    while let Some(glob) = pending.pop() {
        steps += 1;
        let unescaped = |mark| {
            let glob = &glob;
            glob.match_indices(mark)
                .map(|(at, _)| at)
                .filter(move |&at| !glob[..at].ends_with('\\'))
        };
        let Some(close) = unescaped('}').next() else {
            if unescaped('{').next().is_some() {
                return Err("opens a `{` that it does not close");
            }
            done.push(glob);
            continue;
        };
        let open = unescaped('{').take_while(|&at| at < close).last();
        let open = open.ok_or("closes a `}` that it did not open")?;
        let (before, after) = (&glob[..open], &glob[close + 1..]);
        let choices = glob[open + 1..close].split(',');
        pending.extend(choices.map(|choice| format!("{before}{}{after}", choice.trim())));
        if done.len() + pending.len() > MOST_ALTERNATIVES || steps > 4 * MOST_ALTERNATIVES {
            return Err("has too many alternatives");
        }
    }
    done.sort();
    done.dedup();
    Ok(done)
}
