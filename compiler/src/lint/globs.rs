//! Globs of front matter that match nothing, and what an agent reads otherwise than holdto does.

use holdto_engine::PathSet;

use super::data::{RootOnly, data};
use super::{Fault, Project};
use crate::Document;
use crate::sources::front_matter::{self, Applies};
use crate::sources::{globs, pattern};

pub(super) fn of(document: &Document, project: &Project<'_>) -> Vec<Fault> {
    let mut faults = Vec::from_iter(unread(document));
    let Ok(Applies::To(written)) = front_matter::read(&document.text).map(|it| it.applies) else {
        return faults;
    };
    let fault = |id, glob: &str, detail| {
        let mut lines = (1..).zip(document.text.lines());
        let line = lines.find(|(_, line)| line.contains(glob) && !line.starts_with("description"));
        Fault::new(id, &document.path, line.map_or(1, |it| it.0), glob, detail)
    };
    let matched = |glob: &str| {
        let set = PathSet::new(&[globs::rebase(glob, &document.folder)]).unwrap_or_default();
        project.paths.iter().filter(move |path| set.matches(path))
    };
    let mut wanted: Vec<_> = written.iter().filter(|it| !it.starts_with('!')).collect();
    if wanted
        .iter()
        .any(|it| globs::is_everything(it) && it.contains("**"))
    {
        wanted.clear();
    }
    let is_in_use = wanted.iter().any(|glob| matched(glob).next().is_some());
    let mut agents = data().root_only.iter();
    let agent = agents.find(|it| pattern::matches(&it.paths, &document.path, false));
    let deep = wanted.iter().filter(|it| it.contains('/'));
    let deep: Vec<_> = deep.map(|it| globs::rebase(it, &document.folder)).collect();
    let deep = PathSet::new(&deep).unwrap_or_default();
    let is_left_out = |path: &&String| {
        path.rsplit_once('/').map_or("", |it| it.0) != document.folder && !deep.matches(path)
    };
    let mut shallow = Vec::new();
    for glob in &wanted {
        if matched(glob).next().is_none() {
            // `*.ts, *.mts` allows for files yet to come; a folder that is not there is a slip.
            let folder = glob.rsplit_once('/').map_or("", |it| it.0);
            let is_spare = is_in_use && !has_lost_folder(folder, &matched);
            if !is_spare && !project.files.is_ignored(&glob.replace('*', "a")) {
                faults.push(fault(
                    "empty-glob",
                    glob,
                    format!("`{glob}` matches no file"),
                ));
            }
        } else if glob.starts_with('*') && !glob.contains('/') {
            shallow.extend(matched(glob).find(is_left_out).map(|deep| (glob, deep)));
        }
    }
    if let Some((RootOnly { agent, .. }, (glob, deep))) = agent.zip(shallow.first()) {
        let detail = format!("{agent} takes `{glob}` for the top folder alone, so not for {deep}");
        let globs: Vec<_> = shallow.iter().map(|it| format!("`**/{}`", it.0)).collect();
        let action = format!("Write {}.", globs.join(", "));
        faults.push(fault("not-loaded", glob, detail).advising(Some(action)));
    }
    faults
}

fn has_lost_folder<'a, I: Iterator<Item = &'a String>>(
    folder: &str,
    matched: &impl Fn(&str) -> I,
) -> bool {
    let fixed = folder
        .split('/')
        .take_while(|part| !part.contains(['*', '{', '?']));
    let fixed = fixed.collect::<Vec<_>>().join("/");
    !fixed.is_empty() && fixed != "." && matched(&format!("{fixed}/**")).next().is_none()
}

fn unread(document: &Document) -> Option<Fault> {
    let name = document.path.rsplit('/').next()?;
    let unread = data().unread.iter().find(|it| {
        pattern::matches(&it.paths, &document.path, false)
            && !it.except.iter().any(|it| it.eq_ignore_ascii_case(name))
    })?;
    let fault = Fault::new("not-loaded", &document.path, 1, "", unread.detail.clone());
    Some(fault.advising(Some(unread.action.clone())))
}
