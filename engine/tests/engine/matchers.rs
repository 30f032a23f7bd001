//! The matcher language.

use holdto_engine::{try_on, validate};

use crate::support::{Repo, finds, unvalidated};

fn call(name: &str) -> String {
    format!("select = {{ role = 'call', name = '{name}' }}")
}

#[test]
fn a_name_matches_whole() {
    finds(
        &call("eval"),
        "a.py",
        "net.eval()\ndef eval(self): ...\nretrieval(q)\n# eval(x)\n'eval(x)'\n»eval(x)\nf'{»eval(x)}'\n",
    );
    finds(
        &call("eval"),
        "a.ts",
        "»eval(a); »window.eval(a); page.$eval(a); class A { eval() {} }",
    );
    finds(
        &call("*.apply"),
        "a.ts",
        "import { apply } from 'a'; apply(); »f.apply(); »g().apply()",
    );
    finds(&call("eval"), "a.md", "eval(x)");
}

#[test]
fn rust_bans_see_into_macros() {
    let example = "fn unwrap() { »a.b()?.unwrap(); m!(»c[0].unwrap()); d\n  .»unwrap(); »e::<A>().unwrap(); f.unwrap_or(1); }";
    finds(&call("*.unwrap"), "a.rs", example);
    finds(
        "select = { role = 'macro', name = 'dbg' }",
        "a.rs",
        "fn f() { »dbg!(1); m!(»std::dbg![2]); dbg(3); dbg != 4; }",
    );
    finds(
        "select = { role = 'block', is = 'unsafe' }",
        "a.rs",
        "unsafe fn f() { »unsafe { // a\n g() } }",
    );
}

#[test]
fn python_bans() {
    let example = "try: a\nexcept B: pass\n»except : pass # c\ntry: a\n»except:\n  b\n";
    finds(
        "select = { role = 'catch', is_not = 'typed' }",
        "a.py",
        example,
    );
    finds(
        "select = { role = 'catch', not.child.field = 'annotation' }",
        "a.py",
        example,
    );
    finds(
        "select = { role = 'import', is = 'wildcard' }",
        "a.py",
        "from a import b\n»from .c import *\nd = 'from e import *'\n",
    );
}

#[test]
fn tokens_answer_calls_where_there_is_no_tree() {
    finds(
        &call("setwd"),
        "a.R",
        "»setwd('a')\n»base::setwd(a)\nb$setwd(a)\nmy.setwd(a)\nsetwd <- 1 # setwd(a)",
    );
    finds(&call("install.packages"), "a.R", "»install.packages('a')");
    finds(
        &call("print"),
        "a.dart",
        "void print(a) { »print(a); b.print(a); }",
    );
    finds(
        &call("IO.inspect"),
        "a.ex",
        "a |> »IO.inspect\n»IO.inspect(a)\n»IO.inspect a",
    );
    finds(
        &call("Write-Host"),
        "a.ps1",
        "»write-host 'a'\nGet-Help Write-Host",
    );
    finds(
        "select = { role = 'macro', name = 'hline' }",
        "a.tex",
        "»\\hline hline",
    );
}

#[test]
fn a_check_that_needs_a_missing_parser_is_skipped_only_if_it_names_the_language() {
    let repo = Repo::default().scan("a.lua", "function f() end");
    assert_eq!(
        repo.run(&["select.role = 'function'\nscope.languages = ['lua']"])
            .skipped
            .len(),
        1
    );
    let outcome = repo.run(&["select.role = 'function'\nscope.languages = ['source']"]);
    assert_eq!((outcome.skipped.len(), outcome.in_scope[0]), (0, 0));
}

#[test]
fn lexical_roles() {
    finds(
        "select = { role = 'comment', name = 'TODO*', is_not = 'doc' }",
        "a.rs",
        "»// TODO a\n/// TODO b\n»/* TODO */ // c TODO",
    );
    finds(
        "select = { role = 'identifier', name = 'debugger' }",
        "a.js",
        "»debugger; debuggers; 'debugger'",
    );
    finds(
        "select = { role = 'string', name_regex = '^/home/' }",
        "a.R",
        "»'/home/a' + 'b/home/' # '/home/'",
    );
    finds(
        "select = { role = 'string', parent.role = 'argument' }",
        "a.js",
        "f(»'a'); b = 'c'",
    );
    finds(
        "select = { role = 'line', matches = ' $' }",
        "a.txt",
        "a\r\n»b \r\nc",
    );
}

#[test]
fn regexes() {
    finds(
        "select.regex = '^a=(?<found>\\d+)$'",
        "a.txt",
        "a=»1\r\nba=2\na=»3",
    );
    finds(
        "select = { regex = '(?i)todo.*', in = 'comments' }",
        "a.js",
        "todo(); // »ToDo",
    );
    finds(
        "select = { text = 'http://', not.text = 'http://localhost' }",
        "a.txt",
        "»http://a http://localhost",
    );
}

#[test]
fn relations() {
    let calls = "try { f(1) } catch {}\n»f(2)";
    finds(
        "select = { role = 'call', not.inside.role = 'try' }",
        "a.js",
        calls,
    );
    finds(
        "select.code = 'f(...)'\nrequire.inside.role = 'try'",
        "a.js",
        calls,
    );
    finds(
        "select = { role = 'loop', has.code = 'await' }",
        "a.js",
        "»for (;;) { await a }\nwhile (b) {}\nawait c",
    );
    finds(
        "select = { role = 'ternary', inside.role = 'ternary' }",
        "a.js",
        "a ? b : »c ? d : e",
    );
    finds(
        "select = { role = 'ternary', has.role = 'ternary' }",
        "a.js",
        "»a ? b : c ? d : e",
    );
    finds(
        "select = { role = 'call', child = { role = 'argument', position = -1, has.role = 'boolean' } }",
        "a.js",
        "»f(1, true); f(true, 1)",
    );
    finds(
        "select = { role = 'function', count = { of.role = 'return', min = 2 } }",
        "a.py",
        "def »f():\n  if a: return\n  return\ndef g(): return\n",
    );
    finds(
        "select.any = [{ code = 'a' }, { role = 'number' }]",
        "a.js",
        "»a + b + »1",
    );
    finds(
        "select.role = 'function'\nrequire.case = 'snake'",
        "a.py",
        "def __a_b__(): ...\ndef »aB(): ...\n",
    );
}

#[test]
fn preceded_by() {
    let check = "select = { role = 'block', is = 'unsafe' }\nrequire.preceded_by = { text = 'SAFETY', in = 'comments' }";
    let example = "fn f() {
        // SAFETY: a
        // and more
        #[allow(b)]
        let c =
            g(
                1,
                unsafe { d });
        »unsafe { e };
        unsafe { e }; // SAFETY: f
        »unsafe { e };
    }";
    finds(check, "a.rs", example);
}

#[test]
fn order() {
    let check = "select.role = 'import'\norder = [{ is = 'stdlib' }, { is_not = 'relative' }, { is = 'relative' }]";
    finds(
        check,
        "a.py",
        "import os\nimport numpy\n»import sys\nfrom . import a\ndef f():\n  import re\n",
    );
}

#[test]
fn limits() {
    let detail = |check: &str, text: &str| {
        let findings = Repo::default().scan("a.py", text).run(&[check]).findings;
        findings
            .into_iter()
            .filter_map(|finding| finding.detail)
            .collect::<Vec<_>>()
    };
    let limit = |role: &str, measure: &str, max: u32| {
        format!("select.role = '{role}'\nlimit = {{ measure = '{measure}', max = {max} }}")
    };
    let text = "def f(a, b):\n  # é\n\n  return 1\n";
    assert_eq!(
        detail(&limit("function", "lines", 3), text),
        ["4 lines, over the limit of 3"]
    );
    assert_eq!(
        detail(&limit("file", "code-lines", 1), text),
        ["2 lines of code, over the limit of 1"]
    );
    assert_eq!(
        detail(&limit("line", "width", 11), text),
        ["12 characters, over the limit of 11"]
    );
    assert_eq!(
        detail(&limit("function", "parameters", 1), text),
        ["2 parameters, over the limit of 1"]
    );
    assert!(detail(&limit("file", "lines", 4), text).is_empty());
}

#[test]
fn the_scripts_of_a_component_are_checked_as_scripts() {
    let example = "<template><p>é eval(a) isn't</p></template>\n<!-- <script>eval(b)</script> -->\n<script lang=\"ts\">»eval(c as D)</script>";
    finds(
        &format!("{}\nscope.languages = ['typescript']", call("eval")),
        "a.vue",
        example,
    );
    finds(
        &format!("{}\nscope.languages = ['source']", call("eval")),
        "a.svelte",
        example,
    );
    finds(
        "select.text = 'v-html'\nscope.languages = ['vue']",
        "a.vue",
        "<p »v-html='a' />",
    );
    finds(
        "select.regex = ' +$'\nscope.languages = ['javascript']",
        "a.vue",
        "<p />\n<script>\na» \n</script>",
    );
}

#[test]
fn faults_in_a_check_are_named() {
    for (check, fault) in [
        ("select.regex = '('", "`(` is not valid: unclosed group"),
        ("select.name = 'a'", "`select` has nothing to look for"),
        (
            "select.code = '// a'\nscope.languages = ['go']",
            "has no code to look for",
        ),
        (
            "select.text = 'a'\nscope.languages = ['pyton']",
            "`pyton` is not a language",
        ),
        ("select.text = 'a'\nscope.paths = ['{a']", "opens a `{`"),
        ("kind = 'commit'", "needs `require`"),
    ] {
        let error = validate(&unvalidated(check)).unwrap_err().to_string();
        assert!(error.contains(fault), "{error}");
    }
}

#[test]
fn an_invalid_check_is_skipped_and_not_passed() {
    for check in [
        "select.regex = '('",
        "select.text = 'a'\nscope.languages = ['pyton']",
    ] {
        assert!(
            try_on(&unvalidated(check), "a.py", "a").skipped[0]
                .reason
                .contains("cannot run")
        );
    }
}

#[test]
fn an_example_is_tried_whatever_the_scope() {
    let check = unvalidated("select.text = 'a'\nscope = { paths = ['src/'], only = 'test' }");
    assert_eq!(try_on(&check, "b.py", "a").findings.len(), 1);
}

#[test]
fn a_name_is_unused_if_nothing_mentions_it() {
    finds(
        "select = { role = ['import-item', 'variable'], is = 'unused' }",
        "a.ts",
        "import { »Box, one as two, »three as four, Doc } from './Box';\n/** {@link Doc} */\nconst »spare = two(three), used = 1;\nrun(`${used}`);",
    );
}

#[test]
fn a_name_is_reassigned_within_its_own_scope() {
    finds(
        "select = { role = ['variable', 'parameter'], is = 'reassigned' }",
        "a.ts",
        "export let »a = 1, »b = 1, »c = 1, d = {};\nfunction f(»e, g) { a++; [b] = e; ({ c } = g); d.x = d[0] = 1; e ??= 1; }\nfunction h(e) {}",
    );
}

#[test]
fn an_import_is_used_as_a_type_if_never_as_a_value() {
    finds(
        "select = { role = 'import-item', is = 'used-as-type' }",
        "a.tsx",
        "import { »A, B, C, D, E, »F as G } from 'a';\nlet a: A<B, G.H> = new B(<C />);\nclass K extends D {}",
    );
}
