//! Which file each of git's hooks is in, and how holdto gets into it.

use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::managers::{self, Manager};
use super::plan::{Plan, read_text, shown};
use super::script::{self, GitHook, KEPT, SHEBANG};
use crate::disk::{self, is_executable};
use crate::repo::{Git, Repo, WorkTree, ensure_not_gits, nearest_existing};

const HUSKY: &str = ".husky";

/// What a manager calls a hook that it finds in its way.
const DISPLACED: [&str; 2] = [".legacy", ".old"];

/// Where git looks for hooks.
pub struct Folder {
    path: PathBuf,
    tree: WorkTree,
    /// Other repositories use it too.
    pub is_shared: bool,
}

/// What git runs for a hook.
pub enum Route {
    /// The hook's own file, if there is one.
    Direct,
    /// A stub that runs this script.
    Husky(PathBuf),
    Manager(Manager),
}

impl Folder {
    pub fn of(git: &Git) -> Result<Self> {
        let named = git
            .line(&["rev-parse", "--git-path", "hooks"])
            .context("git cannot tell where its hooks are")?;
        let scope = git
            .line(&["config", "--show-scope", "--type=path", "core.hooksPath"])
            .unwrap_or_default();
        let is_for_all = scope.starts_with("global") || scope.starts_with("system");
        let (tree, path) = (WorkTree::new(git.root()), git.root().join(&named));
        // The user named a folder of the repository, but a link there is the repository's doing.
        let is_led_away = || nearest_existing(&path).is_none_or(|it| in_tree(&tree, &it).is_none());
        if in_tree(&tree, &path).is_some() && is_led_away() {
            bail!(
                "`core.hooksPath` is {named}, where a link leads away from the repository's files. \
                 If you trust it, set that to the folder itself"
            );
        }
        Ok(Self {
            tree,
            is_shared: is_for_all && Path::new(&named).is_absolute(),
            path: path.canonicalize().unwrap_or(path),
        })
    }

    pub fn file(&self, hook: GitHook) -> PathBuf {
        self.path.join(hook.name())
    }

    /// Empty if there is no such text. Only a link outside the repository's files is the user's own.
    pub fn text_of(&self, file: &Path) -> String {
        let read = match in_tree(&self.tree, file) {
            Some(path) => self.tree.real_path(&path).map(|it| self.tree.file(&it)),
            None => Ok(file.to_owned()),
        };
        read.and_then(|it| disk::read_text(&it)).unwrap_or_default()
    }

    pub fn route(&self, hook: GitHook) -> Route {
        let is_husky = self.path.ends_with("_")
            && (self.path.join("h").exists() || self.path.ends_with(".husky/_"));
        let manager = Manager::behind(&self.text_of(&self.file(hook)));
        match (manager, self.path.parent().filter(|_| is_husky)) {
            (Some(manager), _) => Route::Manager(manager),
            (None, Some(scripts)) => Route::Husky(scripts.join(hook.name())),
            (None, None) => Route::Direct,
        }
    }
}

/// From the root, if it is a place that a clone fills.
fn in_tree(tree: &WorkTree, path: &Path) -> Option<String> {
    let goes_up = path.components().any(|it| it == Component::ParentDir);
    tree.relative(path)
        .filter(|it| !goes_up && ensure_not_gits(it).is_ok())
}

pub fn install(plan: &mut Plan<'_>, git: &Git) -> Result<()> {
    let folder = Folder::of(git)?;
    if folder.path.exists() && !folder.path.is_dir() {
        bail!(
            "git's hooks are turned off: `core.hooksPath` is {}. Unset that, and run this again",
            folder.path.display()
        );
    }
    for manager in Manager::ALL {
        enlist(plan, &folder, manager)?;
    }
    for hook in GitHook::ALL {
        let body = script::body(hook, folder.is_shared);
        let route = folder.route(hook);
        if let Some(file) = husky_script(plan, &folder, hook)? {
            let old = read_text(&file)?;
            plan.set(
                &file,
                old.as_deref(),
                Some(script::with_block(
                    old.as_deref().unwrap_or_default(),
                    &script::body(hook, false),
                )),
                false,
            );
        }
        // Where a manager is not installed yet, the hook works without it until it is.
        if matches!(route, Route::Direct) {
            add_to_hook(plan, &folder.file(hook), &body)?;
        }
    }
    if matches!(folder.route(GitHook::PreCommit), Route::Husky(_)) && !folder.path.exists() {
        plan.notes.push(
            "husky is not installed in this clone, so no hook runs yet: run `npx husky`".to_owned(),
        );
    }
    if folder.is_shared {
        plan.notes.push(format!(
            "all your repositories share {}; holdto runs in those that have a .holdto folder",
            folder.path.display()
        ));
    }
    Ok(())
}

/// The script that husky runs for a hook, now or once it is installed.
fn husky_script(plan: &Plan<'_>, folder: &Folder, hook: GitHook) -> Result<Option<PathBuf>> {
    let usual = plan.repo.tree.root().join(HUSKY);
    let file = match folder.route(hook) {
        Route::Husky(file) => file,
        Route::Direct if usual.is_dir() && folder.path != usual => usual.join(hook.name()),
        _ => return Ok(None),
    };
    plan.repo
        .tree
        .relative(&file)
        .map_or(Ok(file), |it| plan.repo.locate(&it))
        .map(Some)
}

fn enlist(plan: &mut Plan<'_>, folder: &Folder, manager: Manager) -> Result<()> {
    let Some(config) = manager.config(plan.repo) else {
        return Ok(());
    };
    let file = plan.repo.locate(config)?;
    let old = read_text(&file)?.unwrap_or_default();
    // Lefthook takes over the file of every hook that its config names.
    let is_free = |hook: &GitHook| {
        let text = folder.text_of(&folder.file(*hook));
        !folder.file(*hook).exists()
            || Manager::behind(&text).is_some()
            || script::is_all_ours(&text) && !text.contains(KEPT)
    };
    let is_named =
        |hook: &GitHook| managers::parse(&old).is_some_and(|it| it.get(hook.name()).is_some());
    let hooks: Vec<_> = GitHook::ALL
        .into_iter()
        .filter(|it| manager == Manager::PreCommit || is_free(it) || is_named(it))
        .collect();
    match manager.with_entries(&old, &hooks) {
        Some(new) => plan.set(&file, Some(&old), Some(new), false),
        None => plan.notes.push(format!(
            "{config} was left alone, since holdto edits only valid YAML in block style. Make it run `holdto gate` before a commit, \
             and `holdto check --severity blocking --commit-msg FILE` on its message"
        )),
    }
    Ok(())
}

fn add_to_hook(plan: &mut Plan<'_>, file: &Path, body: &str) -> Result<()> {
    if file.symlink_metadata().is_err() {
        plan.set(file, None, Some(script::with_block(SHEBANG, body)), true);
        return Ok(());
    }
    let old = (!file.is_symlink()).then(|| disk::read_text(file).ok());
    let is_editable = |text: &String| {
        script::split(text).is_some() || script::is_shell(text) && is_executable(file)
    };
    if let Some(old) = old.flatten().filter(is_editable) {
        plan.set(file, Some(&old), Some(script::with_block(&old, body)), true);
        return Ok(());
    }
    let kept = beside(file, KEPT);
    let (name, kept_name) = (shown(plan.repo, file), shown(plan.repo, &kept));
    if kept.symlink_metadata().is_ok() {
        bail!(
            "holdto would keep {name} as {kept_name}, but that is taken. Move it away, and run this again"
        );
    }
    plan.rename(file, &kept);
    plan.set(file, Some(""), Some(script::wrapper(body)), true);
    plan.notes.push(format!(
        "holdto cannot add to {name}, so keeps it as {kept_name}, which runs first"
    ));
    Ok(())
}

pub fn remove(plan: &mut Plan<'_>, git: &Git) -> Result<()> {
    let folder = Folder::of(git)?;
    for (manager, config) in configs(plan.repo) {
        let file = plan.repo.locate(config)?;
        if let Some(old) = read_text(&file)?.filter(|old| manager.without_entries(old) != *old) {
            plan.set(
                &file,
                Some(&old),
                Some(manager.without_entries(&old)),
                false,
            );
        }
    }
    for hook in GitHook::ALL {
        let file = folder.file(hook);
        let displaced = DISPLACED.map(|ending| beside(&file, ending));
        for place in [file.clone()]
            .into_iter()
            .chain(displaced)
            .chain(husky_script(plan, &folder, hook)?)
        {
            let old = folder.text_of(&place);
            if !script::is_all_ours(&old) {
                if script::split(&old).is_some() {
                    plan.set(&place, Some(&old), Some(script::without_block(&old)), false);
                }
            } else if old.contains(KEPT) && beside(&file, KEPT).symlink_metadata().is_ok() {
                plan.rename(&beside(&file, KEPT), &place);
            } else {
                plan.set(&place, Some(&old), None, false);
            }
        }
    }
    Ok(())
}

fn configs(repo: &Repo) -> Vec<(Manager, &'static str)> {
    Manager::ALL
        .into_iter()
        .filter_map(|it| Some((it, it.config(repo)?)))
        .collect()
}

fn beside(file: &Path, ending: &str) -> PathBuf {
    let mut name = file.as_os_str().to_owned();
    name.push(ending);
    name.into()
}
