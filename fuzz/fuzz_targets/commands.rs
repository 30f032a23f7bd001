//! Any text as a shell line, a commit message and globs.

#![no_main]

use std::sync::LazyLock;

use holdto_engine::checkset::Checkset;
use holdto_engine::{Engine, PathSet, file_uses};
use holdto_fuzz::checks_of;

const RULES: &str = "
- Never force-push.
- Never push to the main branch.
- Never run `git commit --no-verify`.
- Never run `rm -rf`.
- Use pnpm, not npm.
- Never run `pip install`.
- Use Conventional Commits.
- Commit subjects must be at most 50 characters.
- Write commit subjects in the imperative mood.
- Wrap commit bodies at 72 characters.
- No emoji in commit messages.
";

static CHECKS: LazyLock<Checkset> = LazyLock::new(|| checks_of(&["security"], RULES));
static ENGINE: LazyLock<Engine> = LazyLock::new(|| Engine::new(&CHECKS));

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let text = String::from_utf8_lossy(input);
    for outcome in [ENGINE.check_command(&text), ENGINE.check_commit(&text)] {
        for excerpt in outcome.findings.into_iter().filter_map(|it| it.excerpt) {
            assert!(excerpt.text.get(excerpt.highlight).is_some());
        }
    }
    file_uses(&text);
    let (glob, path) = text.split_once('\n').unwrap_or((&text, "a/b.c"));
    if let Ok(set) = PathSet::new(&[glob.to_owned()]) {
        set.matches(path);
    }
    let name = format!("a{}a", text.replace('/', ""));
    let set = PathSet::new(&[PathSet::escape(&name)]);
    assert!(name.len() > 255 || set.is_ok_and(|it| it.matches(&name)));
});
