//! Instruction files, records, the config and owners, through `compile` and `lint`.

#![no_main]

use holdto_compiler::compile;
use holdto_compiler::lint::{Project, lint};
use holdto_compiler::owners::Owners;
use holdto_engine::{Repository, validate};
use holdto_fuzz::{Memory, TODAY};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let files = Memory::unpack(&String::from_utf8_lossy(input));
    let owners = Owners::read(&files);
    for path in files.files() {
        let _ = (owners.of(path), owners.risk_of(path));
    }
    let Some(inputs) = files.inputs() else { return };
    let compilation = compile(&inputs);
    for source in compilation.statements.iter().map(|it| &it.source) {
        assert!(
            1 <= source.line && source.line <= source.end_line,
            "{source:?}"
        );
    }
    for check in &compilation.checkset.checks {
        assert_eq!(
            validate(check).err().map(|it| it.to_string()),
            None,
            "{check:?}"
        );
    }
    let project = Project {
        files: &files,
        paths: files.files(),
        is_partial: false,
        deleted: &Vec::new,
        today: TODAY,
    };
    lint(&inputs, &project);
});
