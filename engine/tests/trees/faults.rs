//! Input that is broken, partial or hostile.

use holdto_engine::checkset::{Flag, Role};
use holdto_engine::tree::{self, Tree, Unparsable};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{assert_well_formed, examples};

/// Parses on no more stack than callers are asked for.
fn parse(language: &str, text: &str) -> Result<Tree, Unparsable> {
    let thread = std::thread::Builder::new().stack_size(tree::STACK_BYTES);
    let tree = std::thread::scope(|scope| {
        thread
            .spawn_scoped(scope, || tree::parse(language, "file", text))
            .unwrap()
            .join()
            .unwrap()
    })?;
    assert_well_formed(&tree, text);
    Ok(tree)
}

fn sources<'a>(tree: &Tree, text: &'a str, role: Role) -> Vec<&'a str> {
    tree.nodes
        .iter()
        .filter(|node| node.role == role)
        .map(|node| &text[node.span.clone()])
        .collect()
}

#[test]
fn a_fragment_of_an_example_is_read_whole() {
    for (language, text) in [
        ("javascript", "return await go(1)"),
        ("javascript", "const a: number = go(1)"),
        ("typescript", "private async run(a: A) { go(1) }"),
        ("typescript", "key: go(1),\nother: 2,"),
        ("typescript", "<A b={go(1)} />"),
        ("rust", "let a = go(1)?;\nb"),
        ("rust", "pub fn run(&self) { go(1) }"),
        ("rust", "\u{feff}#!/bin/run\nfn main() { \"é\"; go(1) }"),
        ("go", "if err := go1(1); err != nil {\n\treturn err\n}"),
        ("python", "return await go(1)"),
        ("java", "Shape() { go(1); }"),
        ("java", "go(1)"),
        ("kotlin", "override fun run() = go(1)"),
        ("csharp", "public int Size => go(1);"),
        ("php", "$a = go(1)"),
        ("php", "private function run() { go(1); }"),
        ("c", "go(1)"),
        ("c", "class A { public: int b = go(1); };"),
    ] {
        let tree = parse(language, text).unwrap();
        assert!(tree.unparsed.is_empty(), "{text}");
        assert!(
            matches!(sources(&tree, text, Role::Call)[..], ["go(1)" | "go1(1)"]),
            "{text}\n{tree}"
        );
    }
}

#[test]
fn code_around_an_error_is_still_read() {
    for (language, text) in [
        (
            "javascript",
            "function a() { one() }\nfunction b() {\n  let = = 1\n  two()\n}\n",
        ),
        (
            "typescript",
            "function a() { one() }\nfunction b( {{\n  c\n}\nfunction c() { two() }\n",
        ),
        ("typescript", "try { one() } catch (error) { two(); ... }"),
        (
            "rust",
            "fn a() { one() }\nfn b() {\n    let = ;\n    two()\n}\n",
        ),
        (
            "rust",
            "fn a() { one() }\nfn b() {\n    (\n}\nfn c() { two() }\n",
        ),
        ("python", "one()\nx = = 1\ntwo()\n"),
        ("go", "func a() { one() }\nvar = = 1\nfunc c() { two() }\n"),
    ] {
        let tree = parse(language, text).unwrap();
        assert!(!tree.unparsed.is_empty(), "{text}");
        assert_eq!(
            sources(&tree, text, Role::Call),
            ["one()", "two()"],
            "{text}"
        );
    }
}

#[test]
fn a_block_that_could_not_be_read_is_not_empty() {
    let tree = parse("javascript", "try { a() } catch {\n  = =\n}").unwrap();
    let catch = tree
        .nodes
        .iter()
        .find(|node| node.role == Role::Catch)
        .unwrap();
    assert!(!catch.flags.has(Flag::Empty));
}

/// A language, and the text before, opening, within, closing and after what is repeated.
const DEEP: &[(&str, [&str; 5])] = &[
    ("typescript", ["", "(", "a", ")", ""]),
    ("typescript", ["", "[')',", "a", "]", ""]),
    ("typescript", ["x=", "{a:", "1", "}", ""]),
    ("typescript", ["", "!", "a", "", ""]),
    ("typescript", ["", "typeof\n", "a", "", ""]),
    ("typescript", ["", "a+", "a", "", ""]),
    ("typescript", ["a", "", "", ".b()", ""]),
    ("typescript", ["", "a=>", "a", "", ""]),
    ("typescript", ["", "a:", "a", "", ""]),
    ("typescript", ["", "if(a)\n", "a", "", ""]),
    ("typescript", ["", "if(a)b;else ", "a", "", ""]),
    ("typescript", ["", "`${", "a", "}`", ""]),
    ("typescript", ["let a:", "A<B,", "C", ">", ""]),
    ("typescript", ["let a:", "unique ", "a", "", ""]),
    ("typescript", ["", "for await(a of b)\n", "a", "", ""]),
    ("rust", ["", "become ", "a", "", ";"]),
    ("javascript", ["", "<a>", "", "</a>", ""]),
    ("javascript", ["", "function f(){", "", "}", ""]),
    ("rust", ["", "(", "a", ")", ""]),
    ("rust", ["", "{'}';", "a", "}", ""]),
    ("rust", ["", "&", "a", "", ""]),
    ("rust", ["", "return ", "a", "", ""]),
    ("rust", ["", "a+", "a", "", ""]),
    ("rust", ["a", "", "", ".b()", ""]),
    ("rust", ["", "|a,b|", "a", "", ""]),
    ("rust", ["", "if a{}else ", "{}", "", ""]),
    ("rust", ["", "a!(", "a", ")", ""]),
    ("rust", ["", "mod a{", "", "}", ""]),
    ("rust", ["type A=", "A<B,", "C", ">", ";"]),
    ("rust", ["use ", "a::", "b", "", ";"]),
];

fn nested([before, opening, within, closing, after]: [&str; 5], depth: usize) -> String {
    [
        before,
        &opening.repeat(depth),
        within,
        &closing.repeat(depth),
        after,
    ]
    .concat()
}

#[test]
fn deep_code_is_read_or_refused_but_never_overflows() {
    for &(language, parts) in DEEP {
        for depth in [20, 40, 80, 1500] {
            let tree = parse(language, &nested(parts, depth)).unwrap();
            assert!(tree.unparsed.is_empty(), "{parts:?}");
        }
        assert_eq!(
            parse(language, &nested(parts, 50_000)).err(),
            Some(Unparsable::TooDeep),
            "{parts:?}"
        );
    }
}

#[test]
fn long_flat_code_is_not_deep() {
    for (language, line) in [
        ("javascript", "a.b(c < d)\n"),
        ("javascript", "if (a) { b }\n"),
        ("rust", "#[a] fn b() {}\n"),
    ] {
        assert!(
            parse(language, &line.repeat(17_000))
                .unwrap()
                .unparsed
                .is_empty()
        );
    }
}

#[test]
fn tables_read_any_depth() {
    for parts in [["", "(", "a", ")", ""], ["a", "", "", ".b()", ""]] {
        assert!(
            parse("python", &nested(parts, 10_000))
                .unwrap()
                .unparsed
                .is_empty()
        );
    }
}

#[test]
fn an_unknown_language_is_refused() {
    assert_eq!(
        parse("cobol", "").err(),
        Some(Unparsable::Unsupported("cobol".into()))
    );
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn damaged_code_yields_a_well_formed_tree(at in 0.0..1.0, length in 0..200usize, filler in "[(){}<>\\[\\]\"'`/*#é\\\\\n ]{0,6}") {
        for example in examples::all() {
            let mut text = example.text;
            let start = text.floor_char_boundary((at * text.len() as f64) as usize);
            text.replace_range(start..text.floor_char_boundary(start + length), &filler);
            prop_assert!(parse(&example.language, &text).is_ok());
        }
    }
}
