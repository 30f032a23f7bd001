//! The languages, one row each.

use super::Language;
use super::syntax::{self, Syntax};

#[rustfmt::skip]
pub(super) static LANGUAGES: &[Language] = &[
    source("javascript", &syntax::JAVASCRIPT, &["js", "jsx", "mjs", "cjs"])
        .run_by(&["node", "nodejs", "bun"]),
    source("typescript", &syntax::JAVASCRIPT, &["ts", "tsx", "mts", "cts"])
        .run_by(&["deno", "tsx", "ts-node"]),
    source("python", &syntax::PYTHON, &["py", "pyi", "pyw"])
        .run_by(&["python", "pypy", "uv"]),
    source("go", &syntax::GO, &["go"]),
    source("rust", &syntax::RUST, &["rs"]),
    source("java", &syntax::JAVA, &["java"]),
    source("kotlin", &syntax::KOTLIN, &["kt", "kts"]),
    source("csharp", &syntax::CSHARP, &["cs", "csx"]),
    source("ruby", &syntax::RUBY, &["rb", "rake", "gemspec", "ru"])
        .named(&["Gemfile", "Rakefile", "Podfile", "Fastfile"])
        .run_by(&["ruby"]),
    source("php", &syntax::PHP, &["php", "phtml"])
        .run_by(&["php"]),
    source("swift", &syntax::SWIFT, &["swift"]),
    source("c", &syntax::C, &["c", "h"]),
    source("cpp", &syntax::C, &["cpp", "cc", "cxx", "c++", "hpp", "hh", "hxx", "ipp", "cu", "cuh", "ino"]),
    source("objc", &syntax::C, &["m", "mm"]),
    source("shell", &syntax::SHELL, &["sh", "bash", "zsh", "ksh", "bats"])
        .named(&[".bashrc", ".zshrc"])
        .run_by(&["sh", "bash", "zsh", "ksh", "dash"]),
    source("vue", &syntax::MARKUP, &["vue"]),
    source("svelte", &syntax::MARKUP, &["svelte"]),
    source("r", &syntax::R, &["r"])
        .named(&[".Rprofile"])
        .run_by(&["Rscript"]),
    source("latex", &syntax::LATEX, &["tex", "sty", "ltx"]),
    source("sql", &syntax::SQL, &["sql"]),
    source("lua", &syntax::LUA, &["lua", "luau"])
        .run_by(&["lua", "luajit"]),
    source("dart", &syntax::DART, &["dart"]),
    source("scala", &syntax::SCALA, &["scala", "sc", "sbt"]),
    source("groovy", &syntax::GROOVY, &["groovy", "gradle"])
        .named(&["Jenkinsfile"])
        .run_by(&["groovy"]),
    source("elixir", &syntax::ELIXIR, &["ex", "exs"])
        .run_by(&["elixir"]),
    source("erlang", &syntax::ERLANG, &["erl", "hrl"])
        .run_by(&["escript"]),
    source("haskell", &syntax::HASKELL, &["hs"]),
    source("clojure", &syntax::LISP, &["clj", "cljs", "cljc"])
        .run_by(&["bb"]),
    source("julia", &syntax::JULIA, &["jl"])
        .run_by(&["julia"]),
    source("perl", &syntax::PERL, &["pl", "pm"])
        .run_by(&["perl"]),
    source("zig", &syntax::C, &["zig"]),
    source("solidity", &syntax::JAVA, &["sol"]),
    source("gdscript", &syntax::PYTHON, &["gd"]),
    source("powershell", &syntax::POWERSHELL, &["ps1", "psm1"])
        .run_by(&["pwsh"]),
    source("terraform", &syntax::TERRAFORM, &["tf", "tfvars", "hcl"]),
    source("nix", &syntax::NIX, &["nix"]),
    other("proto", &syntax::JAVA, &["proto"]),
    other("graphql", &syntax::TOML, &["graphql", "gql"]),
    other("css", &syntax::CSS, &["css", "scss", "less"]),
    other("html", &syntax::MARKUP, &["html", "htm"]),
    other("xml", &syntax::MARKUP, &["xml"]),
    other("yaml", &syntax::YAML, &["yaml", "yml"]),
    other("toml", &syntax::TOML, &["toml"]),
    other("json", &syntax::JSON, &["json", "jsonc", "json5"]),
    other("markdown", &syntax::MARKDOWN, &["md", "mdx", "mdc", "markdown"]),
    other("dockerfile", &syntax::YAML, &["dockerfile"])
        .named(&["Dockerfile", "Containerfile"]),
    other("make", &syntax::YAML, &["mk"])
        .named(&["Makefile", "makefile", "GNUmakefile"]),
    other("cmake", &syntax::YAML, &["cmake"])
        .named(&["CMakeLists.txt"]),
];

type Words = &'static [&'static str];

const fn source(name: &'static str, syntax: &'static Syntax, extensions: Words) -> Language {
    Language {
        name,
        source: true,
        extensions,
        file_names: &[],
        interpreters: &[],
        syntax,
    }
}

const fn other(name: &'static str, syntax: &'static Syntax, extensions: Words) -> Language {
    Language {
        source: false,
        ..source(name, syntax, extensions)
    }
}

impl Language {
    const fn named(self, file_names: Words) -> Self {
        Self { file_names, ..self }
    }

    const fn run_by(self, interpreters: Words) -> Self {
        Self {
            interpreters,
            ..self
        }
    }
}
