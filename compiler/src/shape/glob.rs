//! Paths as people write them, as globs.

use crate::rulesets::rulesets;

/// The globs for a path that an instruction file in `folder` mentions.
///
/// Authors give paths from wherever they have in mind, so most match at any depth. A single
/// folder name that projects do not repeat (`scripts/`) is taken from the file's own folder.
pub fn from_path(written: &str, folder: &str) -> Vec<String> {
    let path = wildcards(written.trim_start_matches("./").trim_start_matches('/'));
    let path = path
        .trim_end_matches("/**/*")
        .trim_end_matches("/**")
        .trim_end_matches("/*")
        .trim_end_matches('/');
    let name = path.rsplit('/').next().unwrap_or(path);
    let shapes = &rulesets().shapes;
    let is_folder = written.ends_with(['/', '*']) && !name.contains(['*', '.'])
        || written.ends_with('/')
        || !name.contains(['.', '*']) && !shapes.file_names.has(name);
    let tail = if is_folder { "/**" } else { "" };
    if path.starts_with("**") {
        vec![format!("{path}{tail}")]
    } else if path.contains('/') || is_folder && shapes.common_folders.has(path) {
        vec![format!("**/{path}{tail}")]
    } else if is_folder {
        let own = (!folder.is_empty())
            .then(|| format!("{}/{path}/**", holdto_engine::PathSet::escape(folder)));
        own.into_iter().chain([format!("{path}/**")]).collect()
    } else if path.starts_with('.')
        && shapes
            .extensions
            .has(name.rsplit('.').next().unwrap_or(name))
        && !shapes.file_names.has(path)
        && !path.contains("rc.")
        || path.starts_with(['_', '-']) && path.contains("test.")
    {
        vec![format!("*{path}")]
    } else {
        vec![path.to_owned()]
    }
}

/// The same for what an import names, which may be a folder or a file less its extension.
pub fn of_module(written: &str, folder: &str) -> Vec<String> {
    let mut globs = from_path(written, folder);
    let as_file = globs
        .iter()
        .filter(|_| !written.ends_with('/'))
        .filter_map(|glob| glob.strip_suffix("/**"))
        .map(|path| format!("{path}.*"))
        .collect::<Vec<_>>();
    globs.extend(as_file);
    globs
}

/// `<name>`, `{name}` and `...` stand for anything.
pub fn wildcards(path: &str) -> String {
    let mut out = String::new();
    let mut rest = path;
    while let Some(open) = rest.find(['<', '{']) {
        let Some(length) = rest[open..].find(['>', '}']) else {
            break;
        };
        let group = &rest[open..=open + length];
        out.push_str(&rest[..open]);
        if group.contains(',') {
            out.push_str(group);
        } else if !out.ends_with('*') {
            out.push('*');
        }
        rest = &rest[open + length + 1..];
    }
    (out + rest).replace("/...", "/**")
}

/// Globs for what both lists match, where that can be said; otherwise `near` alone.
pub fn intersect(far: &[String], near: &[String]) -> Vec<String> {
    let within = |folder: &str, glob: &str| {
        let root = folder.strip_suffix("/**")?;
        let loose = glob
            .strip_prefix("**/")
            .or((!glob.contains('/')).then_some(glob))?;
        let repeats = loose
            .split('/')
            .next()
            .is_some_and(|first| root.split('/').any(|part| part == first));
        (!repeats).then(|| format!("{root}/**/{loose}"))
    };
    if far.is_empty() || near.is_empty() {
        return [far, near].concat();
    }
    let mut both = Vec::new();
    for (a, b) in far.iter().flat_map(|a| near.iter().map(move |b| (a, b))) {
        let by_name = if a.ends_with("/**") {
            None
        } else {
            within(b, a)
        };
        let glob = within(a, b).or(by_name).unwrap_or_else(|| b.clone());
        if !both.contains(&glob) {
            both.push(glob);
        }
    }
    both
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn written_paths_become_globs() {
        let cases = [
            ("src/", "**/src/**"),
            ("tools/", "tools/**"),
            ("./a/b", "**/a/b/**"),
            (".d.ts", "*.d.ts"),
            (".env", ".env"),
            ("db/<n>.sql", "**/db/*.sql"),
        ];
        for (written, glob) in cases {
            assert_eq!(from_path(written, ""), [glob]);
        }
        assert_eq!(
            intersect(&["*.ts".into()], &["**/src/**".into()]),
            ["**/src/**/*.ts"]
        );
    }
}
