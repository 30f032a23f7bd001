//! Source code, through the lexer, the excerpts, the trees and the checks.

#![no_main]

use std::sync::LazyLock;

use holdto_engine::checkset::Checkset;
use holdto_engine::{Change, Engine};
use holdto_fuzz::{Memory, SHORTCUTS, checks_of, unchanged};

static CHECKS: LazyLock<Checkset> = LazyLock::new(|| {
    let mut checkset = checks_of(&["security", "typescript", "python", "rust", "go"], "");
    checkset.checks.extend(SHORTCUTS.checks.iter().cloned());
    checkset
});
static ENGINE: LazyLock<Engine> = LazyLock::new(|| Engine::new(&CHECKS));

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let files = Memory::unpack(&String::from_utf8_lossy(input));
    let quick = files.check(&ENGINE, |_| Change::Whole, false);
    let exhaustive = files.check(&ENGINE, |_| Change::Whole, true);
    for finding in quick.findings.iter().chain(&exhaustive.findings) {
        let excerpt = finding.excerpt.as_ref();
        assert!(finding.line <= finding.end_line);
        assert!(excerpt.is_none_or(|it| it.text.get(it.highlight.clone()).is_some()));
    }
    assert_eq!(files.check(&ENGINE, unchanged, false).findings, []);
    // Where the syntax is broken, a part of a file may be read better than the whole.
    if std::env::var_os("HOLDTO_FUZZ_COMPARE").is_some() && exhaustive.skipped.is_empty() {
        assert_eq!(quick.findings, exhaustive.findings);
    }
});
