//! Names through imports, and where imports lead.

use crate::support::{Repo, finds, finds_in};

const INTERNAL: &str = "select = { role = 'import', is = 'internal' }";

fn call(name: &str) -> String {
    format!("select = {{ role = 'call', name = '{name}' }}")
}

fn leads_to(glob: &str) -> String {
    format!("select = {{ role = 'import', leads_to = '{glob}' }}")
}

#[test]
fn names_match_through_imports() {
    finds(
        &call("console.log"),
        "a.ts",
        "»(console as any).log(); logger.log()",
    );
    finds(
        &call("a.b.run"),
        "a.py",
        "from a import (\n  b as c,\n)\n»c.run()\n",
    );
    finds(
        &call("os.getenv"),
        "a.py",
        "from os import getenv, getenv as g\nimport os as o\n»getenv()\n»g()\n»o.getenv()\nb.getenv()\n",
    );
    finds(
        &call("os.getenv"),
        "a.py",
        "from settings import getenv\ngetenv('os')\n",
    );
    finds(
        &call("os.path.*"),
        "a.py",
        "import os.path\nos.getcwd()\n»os.path.join()\n",
    );
    finds(
        &call("fetch_all"),
        "a.py",
        "from a import fetch_all as f\n»f()\n",
    );
    finds(
        &call("child_process.exec"),
        "a.ts",
        "import * as cp from 'node:child_process'; import { exec } from 'child_process'; »cp.exec(); »exec(); /a/.exec()",
    );
    finds(
        &call("child_process.exec"),
        "a.js",
        "const cp = require('child_process'), { exec: run } = require('child_process'); »cp.exec(); »run()",
    );
    finds(
        &call("std.thread.sleep"),
        "a.rs",
        "use std::thread::{self, sleep as nap}; fn f() { »thread::sleep(a); »nap(a); tokio::sleep(a); }",
    );
    finds(
        &call("http.Get"),
        "a.go",
        "package a\nimport web \"net/http\"\nfunc f() { »web.Get(a) }",
    );
    finds(
        "select = { role = 'import', name = 'typing.List' }",
        "a.py",
        "»from typing import List\nfrom typing import Any\n",
    );
}

#[test]
fn a_receiver_with_no_name_is_not_an_import_named_underscore() {
    let example = "use anyhow::{self as _, Context as _}; fn f() { [a].len(); (a + b).len(); }";
    finds(&call("anyhow.*"), "a.rs", example);
    let example = "import _ from 'lodash'; »_.map(a); [a].map(b)";
    finds(&call("lodash.map"), "a.ts", example);
}

#[test]
fn scripts() {
    let example = "»import '../db/a';\n»import '../db';\n»import '@/db/b.js';\nimport './db';\nimport 'db';\nimport '../dbx';";
    finds(&leads_to("src/db/**"), "src/ui/a.ts", example);
    let repo = Repo::default()
        .with("base.json", "{ // a\n\"compilerOptions\": { \"baseUrl\": \"web\", \"paths\": { \"#data/*\": [\"db/*\"], }, } }")
        .with("web/tsconfig.json", r#"{ "extends": "../base" }"#)
        .with("web/db/a.ts", "");
    finds_in(
        repo,
        &leads_to("web/db/"),
        "web/ui/a.ts",
        "»import '#data/a';\n»import 'db/a';\nimport 'react/db';",
    );
}

#[test]
fn python() {
    let repo = || {
        Repo::default()
            .with("src/shop/__init__.py", "")
            .with("src/shop/db/rows.py", "")
    };
    let example = "»from shop.db import rows\n»from shop import db\n»from ..db.rows import A\nfrom . import db\nimport requests\n";
    finds_in(
        repo(),
        &leads_to("src/shop/db/"),
        "src/shop/ui/a.py",
        example,
    );
    finds_in(
        repo(),
        "select = { role = 'import', is = 'internal' }",
        "tests/a.py",
        "import os\nimport requests\n»import shop.db\n",
    );
    finds(&leads_to("src/**"), "src/ui/a.py", "import requests\n");
    finds(
        &leads_to("src/storage/**"),
        "src/ui/a.py",
        "»from storage.rows import A\n",
    );
}

#[test]
fn go_and_rust() {
    let repo = Repo::default().with("go.mod", "module example.com/shop\n");
    let example = "package ui\nimport (\n»\"example.com/shop/internal/db\"\n\"example.com/other/internal/db\"\n)";
    finds_in(repo, &leads_to("internal/db/**"), "ui/a.go", example);
    let example = "»use crate::db::Row;\n»use super::super::db;\nuse super::db::A;\nuse sqlx::db;\n»use crate::db::rows::{A, B};";
    finds(&leads_to("a/src/db/**"), "a/src/ui/b.rs", example);
}

#[test]
fn java_and_kotlin() {
    let root = "app/src/main/java/com/shop";
    let repo = || Repo::default().with(&format!("{root}/db/Rows.java"), "");
    let example = "»import com.shop.db.Rows;\n»import com.shop.db.*;\n»import static com.shop.db.Rows.first;\nimport com.shop.web.Page;\nimport com.other.db.Rows;\nimport java.sql.Date;\n";
    finds_in(
        repo(),
        &leads_to("**/db/**"),
        &format!("{root}/ui/A.java"),
        example,
    );
    let example = "»import com.shop.db.Rows\n»import com.shop.db.Rows as Table\n»import com.shop.db.*\nimport com.other.db.Rows\nimport kotlin.math.max\n";
    finds_in(
        repo(),
        &leads_to("**/db/**"),
        &format!("{root}/ui/A.kt"),
        example,
    );
    let example = "»import com.shop.db.Rows;\nimport com.google.common.Lists;\n";
    finds_in(repo(), INTERNAL, &format!("{root}/ui/A.java"), example);
}

#[test]
fn csharp() {
    let example = "»using Shop.Data;\n»using Shop.Data.Rows;\n»using R = Shop.Data.Row;\nusing Shop.Core;\nusing System.Data;\nusing Other.Data;\n";
    for data in ["src/Shop.Data", "src/Shop/Data"] {
        let repo = Repo::default().with(&format!("{data}/Row.cs"), "");
        finds_in(
            repo,
            &leads_to(&format!("{data}/**")),
            "src/Shop.Web/A.cs",
            example,
        );
    }
}

#[test]
fn php() {
    let repo = Repo::default().with("app/Models/User.php", "");
    let example = "<?php\n»use App\\Models\\User;\n»use App\\Models\\Order as Sale;\nuse App\\Jobs\\Mail;\nuse Illuminate\\Models\\Model;\n»require '../Models/User.php';\n";
    finds_in(repo, &leads_to("app/Models/**"), "app/Http/A.php", example);
}

#[test]
fn c() {
    let repo = || {
        Repo::default()
            .with("include/db/rows.h", "")
            .with("src/ui/b.h", "")
    };
    let example = "»#include \"db/rows.h\"\n»#include <db/rows.h>\n»#include \"../../include/db/rows.h\"\n#include \"b.h\"\n#include <stdio.h>\n#include <other/db/rows.h>\n";
    finds_in(repo(), &leads_to("include/db/**"), "src/ui/a.c", example);
    finds_in(
        repo(),
        INTERNAL,
        "src/ui/a.c",
        "»#include \"b.h\"\n#include <zlib.h>\n",
    );
}

#[test]
fn ruby() {
    let repo = || Repo::default().with("lib/shop/db/rows.rb", "");
    let example = "»require 'shop/db/rows'\n»require_relative '../db/rows'\nrequire_relative 'db/rows'\nrequire 'json'\nrequire 'other/db/rows'\n";
    finds_in(
        repo(),
        &leads_to("lib/shop/db/**"),
        "lib/shop/ui/a.rb",
        example,
    );
    finds_in(
        repo(),
        INTERNAL,
        "spec/a_spec.rb",
        "»require 'shop/db/rows'\nrequire 'rspec'\n",
    );
}
