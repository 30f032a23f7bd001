//! Names through imports, and where imports lead.

use crate::support::{Repo, finds, finds_in};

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
