//! Code is told from comments and strings in every language, and code patterns match tokens.

use crate::support::finds;

const IN_CODE: &str = r#"select = { text = "X", in = "code" }"#;

#[test]
fn scripts() {
    finds(
        IN_CODE,
        "a.js",
        "»X; // X\n/* X */ 'X\\'X' + \"X\" + `X ${»X + `X${ {a: »X} }`} X` + »X",
    );
    finds(
        IN_CODE,
        "a.js",
        "a = /X'[/]X/g; »X; b = c / »X / d; if (e) return /\"X/; f = g++ / »X / 2;",
    );
    finds(
        IN_CODE,
        "a.tsx",
        "const a = <p b=\"X\" c={»X}>X isn't // X {»X} <br/> <i>X</i></p>; »X; 'X'",
    );
    finds(
        IN_CODE,
        "a.tsx",
        "const f = <T,>(a: T) => »X; type G = <T>(a: T) => »X; if (a <b) »X; <A<B> c='X' />; »X",
    );
    finds(IN_CODE, "a.ts", "const a = <T>»X; const b = c! / »X / 2;");
    finds(IN_CODE, "a.js", "const open = 'X\n»X");
}

#[test]
fn python() {
    finds(
        IN_CODE,
        "a.py",
        "»X # X\n'''X\n'X''' + r'X\\'X' + f'X{»X}{{X}}{»X:#x} X' + b\"X\" + »X",
    );
    finds(
        IN_CODE,
        "a.py",
        "a = f\"{b[\"X\"]} X {»X}\"; c = rf'\\{»X}'; d = 'X{X}'",
    );
    let docstring = r#"select = { text = "X", in = "comments" }"#;
    finds(
        docstring,
        "a.py",
        "'''»X'''\ndef f():\n    \"\"\"»X\"\"\"\n    g(\n        \"\"\"X\"\"\"\n    )\n    a = '''X'''\n",
    );
}

#[test]
fn rust() {
    finds(
        IN_CODE,
        "a.rs",
        "fn f<'a>(a: &'a »X) { '\"'; »X; '\\''; 'é'; r#\"X\"X\"#; br\"X\\\"; »X /* /* X */ X */ »X; \"X\nX\" }",
    );
}

#[test]
fn other_languages() {
    for (path, example) in [
        ("a.go", "`X\\` + »X + '\"' + »X // X"),
        ("a.java", "\"\"\"\nX\"X\n\"\"\" + »X + '\"' + »X"),
        ("a.kt", "\"X${»X}X\" + \"\"\"X\\\"\"\" + »X"),
        ("a.cs", "@\"X\\\" + »X + @\"X\"\"X\" + $\"X{»X}{{X}}\""),
        (
            "a.rb",
            "a = <<~END + »X\n  X isn't\nEND\n»X %w[X [X] X] \"X#{»X}\" # X\n=begin\nX\n=end\nb << »X",
        ),
        (
            "a.php",
            "X isn't <?php »X; # X\n#[»X] $a = <<<END\nX\nEND;\n»X ?> X <?= »X ?>",
        ),
        ("a.swift", "\"X\\(»X(1))X\" + #\"X\"X\"# + »X"),
        ("a.cpp", "R\"t(X)\"X)t\" + 1'000 + »X + '\"' + »X"),
        (
            "a.sh",
            "echo a#»X 'X\\' »X \"X $»X ${»X} $(»X \"X\") X\" \\' »X # X\ncat <<'E'\nX isn't\nE\n»X $((1 << n)) \n»X",
        ),
        ("a.R", "»X # X\n'X\nX' r\"(X\")\" »X"),
        ("a.tex", "100\\% »X isn't % X\n»X"),
        ("a.sql", "'X''X' »X -- X\n/* X */ 'X\\' »X"),
        ("a.lua", "[[X]] »X --[==[ X\n]] X ]==] »X -- X"),
        ("a.yml", "a: isn't »X b#»X # X\nc: 'X'"),
        ("a.css", "a { b: url(http://»X) } /* X */"),
        ("a.md", "isn't »X <!-- X -->"),
        ("a.txt", "\"»X\" # »X"),
    ] {
        finds(IN_CODE, path, example);
    }
}

#[track_caller]
fn pattern(code: &str, path: &str, example: &str) {
    finds(&format!("select.code = '''{code} '''"), path, example);
}

#[test]
fn patterns_pass_over_spacing_and_comments() {
    pattern(
        "as any",
        "a.ts",
        "a »as /* b */\n any; has any; a as anything; 'as any' // as any",
    );
    pattern(
        "rm(list = ls())",
        "a.R",
        "»rm( list=ls() )\nrm(list = a)\nmy.rm(list = ls())\nbase::»rm(list = ls())",
    );
    pattern(
        "\\hline",
        "a.tex",
        "»\\hline \\hlines \\\\hline \\\\»\\hline % \\hline",
    );
    pattern("select *", "a.sql", "»SELECT * FROM a; select a from b;");
    pattern("f(a)", "a.js", "»f(a,); f(a, b)");
    pattern("$HOME", "a.sh", "cd \"»$HOME/a\" '$HOME' $HOMES »$HOME");
}

#[test]
fn operators_match_whole() {
    pattern("==", "a.js", "a »== b; a === b; a !== b; a»==-1");
    pattern("!.", "a.ts", "a»!.b; a != .5");
    pattern(
        ".unwrap()",
        "a.rs",
        "a()?».unwrap(); m!(a».unwrap()); a.unwrap_or(1)",
    );
    pattern("a.b", "a.js", "»a?.b");
}

#[test]
fn a_leading_name_is_no_member() {
    pattern(
        "eval(",
        "a.js",
        "»eval(a); b.eval(a); b?.eval(a); $eval(a); [...»eval(a)]; window.»eval(a)",
    );
    pattern("import *", "a.py", "from . »import *");
    pattern("thread::sleep(", "a.rs", "std::»thread::sleep(a)");
}

#[test]
fn wildcards() {
    pattern(
        "f(..., true)",
        "a.js",
        "»f(g(1, 2), true); »f(true); f(g(1, true)); f(true, 1)",
    );
    pattern("f(a, ...)", "a.js", "»f(a); »f(a, [b]); f(b, a)");
    pattern("$_ == null", "a.js", "»a == null; »'b' == null");
    pattern("f($_)", "a.js", "»f(a); »f(`a${b}c`); f(); f(a.b)");
    pattern("f('a')", "a.py", "»f(\"a\"); f('b'); f(a)");
    pattern("f('...')", "a.py", "»f(\"a\"); f(a)");
    pattern("{...props}", "a.jsx", "<a b={props} »{...props} />");
    pattern(
        "import ... from 'a'",
        "a.js",
        "import b from 'b'\n»import {\n c\n} from 'a'\nimport 'd'\nexport * from 'a'",
    );
}
