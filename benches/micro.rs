//! Times the parts of holdto in memory, on one thread: `cargo bench --bench micro [FILTER]`.

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use holdto_compiler::compile_sentence;
use holdto_engine::checkset::Check;
use holdto_engine::{tree, try_on};
use serde_json::{Value, json};

const INSTRUCTIONS: &str = include_str!("instructions.md");

/// A language, a file name, and source in that language.
const SOURCES: &[(&str, &str, &str)] = &[
    ("rust", "a.rs", include_str!("../engine/src/lexer/scan.rs")),
    ("python", "a.py", include_str!("targets.py")),
    (
        "typescript",
        "a.tsx",
        include_str!("../engine/tests/trees/examples/typescript.tsx"),
    ),
];

const PATIENCE: Duration = Duration::from_millis(300);

/// For each way to match, a rule that takes it.
fn rules() -> [(&'static str, Value); 8] {
    let select = |matcher: Value| json!({ "select": matcher });
    let limit = json!({ "measure": "complexity", "max": 10 });
    [
        (
            "prefilter",
            select(json!({ "text": "nowhere to be found" })),
        ),
        (
            "lexer/comments",
            select(json!({ "role": "comment", "name": "*?" })),
        ),
        (
            "lexer/tokens",
            select(json!({ "role": "identifier", "name": "z*" })),
        ),
        (
            "match/regex",
            select(json!({ "regex": r"\b[A-Z]{12}\w*", "in": "code" })),
        ),
        ("match/code", select(json!({ "code": "if ... == 0" }))),
        (
            "match/call",
            select(json!({ "role": "call", "name": "*.load" })),
        ),
        (
            "match/tree",
            select(json!({ "role": "return", "inside": { "role": "loop" } })),
        ),
        (
            "match/limit",
            json!({ "select": { "role": "function" }, "limit": limit }),
        ),
    ]
}

fn check(mut rule: Value) -> serde_json::Result<Check> {
    for (key, value) in [
        ("kind", "ast"),
        ("severity", "blocking"),
        ("category", "convention"),
    ] {
        rule[key] = value.into();
    }
    for key in ["id", "title", "action"] {
        rule[key] = "rule".into();
    }
    rule["sources"] = json!([]);
    serde_json::from_value(rule)
}

/// Prints the median time of some work on a text.
fn time<T>(name: &str, text: &str, work: impl Fn(&str) -> T) {
    let mut filters = std::env::args().skip(1).filter(|it| !it.starts_with('-'));
    if filters.any(|filter| !name.contains(&filter)) {
        return;
    }
    let (began, mut times) = (Instant::now(), Vec::new());
    while times.is_empty() || began.elapsed() < PATIENCE {
        let start = Instant::now();
        black_box(work(black_box(text)));
        times.push(start.elapsed());
    }
    times.sort_unstable();
    let micros = times[times.len() / 2].as_secs_f64() * 1e6;
    let speed = text.len() as f64 / micros;
    println!("{name:<28}{micros:>10.1} µs{speed:>10.1} MB/s");
}

fn main() -> Result<(), Box<dyn Error>> {
    for &(language, path, source) in SOURCES {
        for (name, rule) in rules() {
            let check = check(rule)?;
            holdto_engine::validate(&check)?;
            time(&format!("{name}/{language}"), source, |text| {
                try_on(&check, path, text)
            });
        }
        time(&format!("parse/{language}"), source, |text| {
            tree::parse(language, path, text)
        });
    }
    time(
        "compile/sentence",
        "Never call `eval()` in `src/`.",
        compile_sentence,
    );
    time("compile/file", INSTRUCTIONS, compile_sentence);
    Ok(())
}
