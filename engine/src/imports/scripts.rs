//! Imports in JavaScript and TypeScript.

use serde_json::Value;

use super::{Destination, Import, Resolver};
use crate::language::syntax;
use crate::lexer::Lexed;
use crate::path::{ancestors, folder, join};

const CONFIG_NAMES: &[&str] = &[
    "tsconfig.json",
    "tsconfig.app.json",
    "jsconfig.json",
    "tsconfig.base.json",
];
const EXTENSIONS: &[&str] = &["ts", "tsx", "js", "jsx", "mts", "mjs", "cts", "cjs", "d.ts"];

/// Aliases that bundlers set up by custom, and the folder within the sources that each means.
const CUSTOMARY_ALIASES: &[(&str, &str)] = &[("@/", ""), ("~/", ""), ("$lib/", "lib")];

/// A chain of `extends` is followed this far, which also ends any cycle.
const DEEPEST_EXTENDS: usize = 8;

/// What the nearest tsconfig or jsconfig says of imports. Paths are from the repository's root.
#[derive(Default)]
pub(super) struct Project {
    base_url: Option<String>,
    /// Patterns with their targets, the most specific first.
    paths: Vec<(String, Vec<String>)>,
}

impl Resolver<'_> {
    pub(super) fn script(&self, import: &Import) -> Destination {
        let module = import.module.split('?').next().unwrap_or_default();
        let inside = |bases: Vec<String>| {
            Destination::Inside(
                self.existing_or_all(bases.iter().flat_map(|base| files_for(base)).collect()),
            )
        };
        if matches!(module.split('/').next(), Some("." | "..")) {
            return inside(join(folder(import.from), module).into_iter().collect());
        }
        let project = self
            .script_projects
            .get(folder(import.from), || self.project_of(import.from));
        if let Some(targets) = project
            .targets(module)
            .or_else(|| self.customary_targets(import.from, module))
        {
            return inside(targets);
        }
        let package = module.split('/').next().unwrap_or_default();
        let roots = project
            .base_url
            .as_deref()
            .into_iter()
            .chain((package == "src").then_some(""));
        let mut bases = roots.filter_map(|root| Some((join(root, package)?, join(root, module)?)));
        let is_there = |path: &String| self.repository.exists(path);
        match bases.find(|(top, base)| {
            top != base && is_there(top) || files_for(base).iter().any(is_there)
        }) {
            Some((_, base)) => inside(vec![base]),
            None if module.contains('/') => Destination::Unknown {
                package: package.to_owned(),
                paths: files_for(module),
            },
            None => Destination::Outside,
        }
    }

    /// Within the `src` that the importing file is in or beside, or else within its package.
    fn customary_targets(&self, from: &str, module: &str) -> Option<Vec<String>> {
        let (within, rest) = CUSTOMARY_ALIASES
            .iter()
            .find_map(|(alias, within)| Some((within, module.strip_prefix(alias)?)))?;
        let has = |folder: &str, name: &str| {
            join(folder, name).is_some_and(|path| self.repository.exists(&path))
        };
        let root = ancestors(from)
            .find(|folder| has(folder, "src") || has(folder, "package.json"))
            .unwrap_or_default();
        let mut targets: Vec<String> = ["src", ""]
            .iter()
            .filter_map(|source| join(root, &format!("{source}/{within}/{rest}")))
            .collect();
        if !has(root, "src") {
            targets.reverse();
        }
        Some(targets)
    }

    fn project_of(&self, from: &str) -> Project {
        let mut project = Project::default();
        let configs = ancestors(from).flat_map(|folder| {
            CONFIG_NAMES
                .iter()
                .filter_map(move |name| join(folder, name))
        });
        for config in configs {
            self.read_config(&config, DEEPEST_EXTENDS, &mut project);
            if project.base_url.is_some() || !project.paths.is_empty() {
                break;
            }
        }
        project
            .paths
            .sort_by_key(|(pattern, _)| std::cmp::Reverse(pattern.find('*').unwrap_or(usize::MAX)));
        project
    }

    fn read_config(&self, path: &str, depth_left: usize, project: &mut Project) {
        let Some(config) = self.read(path).and_then(|text| parse_with_comments(&text)) else {
            return;
        };
        let extended = config["extends"]
            .as_str()
            .or_else(|| config["extends"].as_array()?.last()?.as_str());
        let extended = extended.filter(|parent| parent.starts_with('.') && depth_left > 0);
        if let Some(parent) =
            extended.and_then(|parent| join(folder(path), parent.trim_end_matches(".json")))
        {
            self.read_config(&format!("{parent}.json"), depth_left - 1, project);
        }
        let options = &config["compilerOptions"];
        if let Some(base_url) = options["baseUrl"].as_str() {
            project.base_url = join(folder(path), base_url);
        }
        if let Some(paths) = options["paths"].as_object() {
            let base = project.base_url.as_deref().unwrap_or(folder(path));
            let targets = |list: &Value| {
                list.as_array()
                    .into_iter()
                    .flatten()
                    .filter_map(|target| join(base, target.as_str()?))
                    .collect()
            };
            let named = paths.iter().filter(|(pattern, _)| *pattern != "*");
            project.paths = named
                .map(|(pattern, list)| (pattern.clone(), targets(list)))
                .collect();
        }
    }
}

impl Project {
    fn targets(&self, module: &str) -> Option<Vec<String>> {
        self.paths.iter().find_map(|(pattern, targets)| {
            let starred = match pattern.split_once('*') {
                Some((prefix, suffix)) => module.strip_prefix(prefix)?.strip_suffix(suffix)?,
                None => (pattern == module).then_some("")?,
            };
            let own = targets
                .iter()
                .filter(|target| !target.contains("node_modules/"));
            Some(
                own.map(|target| target.replacen('*', starred, 1))
                    .collect::<Vec<_>>(),
            )
            .filter(|own| !own.is_empty())
        })
    }
}

/// The files that a path in an import may mean.
fn files_for(base: &str) -> Vec<String> {
    let (stem, extension) = base.rsplit_once('.').unwrap_or((base, ""));
    let is_script = EXTENSIONS.contains(&extension);
    let as_written =
        (is_script || crate::language::of(base, b"").is_some()).then(|| base.to_owned());
    let stem = if is_script { stem } else { base };
    let files = EXTENSIONS
        .iter()
        .map(|extension| format!("{stem}.{extension}"));
    let indexes = EXTENSIONS
        .iter()
        .filter(|_| !is_script)
        .filter_map(|extension| join(base, &format!("index.{extension}")));
    as_written.into_iter().chain(files).chain(indexes).collect()
}

/// JSON as TypeScript reads it: with comments and trailing commas.
fn parse_with_comments(text: &str) -> Option<Value> {
    let lexed = Lexed::new(text, &syntax::JSON);
    let kept = lexed
        .tokens()
        .filter(|&token| !(token.is(",") && lexed.next(token).is_some_and(|next| next.closes())));
    serde_json::from_str(&kept.map(|token| token.span.of(text)).collect::<String>()).ok()
}
