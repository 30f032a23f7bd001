//! Contracts that must not run, and those that run with a warning.

use super::{FILE, verify, with_checks, with_steps};
use crate::project::{Project, Run};

const SOUND: &str = "\
version: 1
feature: shop
description: The shop
contracts:
  - name: orders
    description: Its orders
    checks:
      - id: first
        says: It starts
        links: [docs/a.md]
        work_item: {key: SHOP-1, says: It runs, links: [docs/b.md]}
        steps:
          - exec:
              run: touch ran
            expect:
              exit_code: 0
      - id: second
        steps: [{exec: {run: 'true'}}]
";

#[test]
#[rustfmt::skip]
fn a_fault_in_the_outline_names_its_line_and_nothing_runs() {
    let project = Project::new();
    project.write("contracts/a.yml", SOUND);
    for (old, new, error) in [
        ("version: 1", "version: 2", "1: `version` must be the number 1, but is `2`"),
        ("version: 1", "version: '1'", "1: `version` must be the number 1, but is a string"),
        ("version: 1\n", "", "1: `version` is missing"),
        ("feature: shop\n", "", "1: `feature` is missing"),
        ("feature: shop", "feature: [a]", "2: `feature` must be a string, but is a list"),
        ("The shop", "{a: b}", "3: `description` must be a string"),
        ("contracts:", "contracts: []\nrest:", "4: `contracts` is empty"),
        ("- name: orders", "- title: orders", "5: `name` is missing"),
        ("Its orders", "7", "6: `description` must be a string, in quotes, but is `7`"),
        ("checks:", "checks: none\n    rest:", "7: `checks` must be a list"),
        ("- id: first", "- name: first", "8: `id` is missing"),
        ("id: second", "id: first", "17: the id `first` is taken, on line 8"),
        ("It starts", "[a]", "9: `says` must be a string"),
        ("[docs/a.md]", "docs/a.md", "10: `links` must be a list"),
        ("key: SHOP-1, ", "", "11: `key` is missing"),
        ("It runs", "1", "11: `says` must be a string"),
        ("[docs/b.md]", "[1]", "11: a link must be a string"),
        ("[{exec: {run: 'true'}}]", "[]", "18: `steps` is empty"),
        ("[{exec: {run: 'true'}}]", "[echo]", "18: a step must be a map"),
        ("exit_code: 0", "exit_code: 0\n              exit_code: 1", "17: `exit_code` is given twice"),
        ("exit_code: 0", "exitcode: 0", "16: `exitcode` is unknown under `expect`, so it would pass unchecked; did you mean `exit_code`?"),
        ("            expect:\n", "              expect:\n  ", "15: `expect` would pass unchecked in `exec`"),
        ("            expect:\n", "        expect:\n", "15: `expect` would pass unchecked in a check"),
        ("touch ran", "touch ${WHERE}", "14: the variable WHERE is not set"),
        ("touch ran", "a: b: c", "14: this is not valid YAML"),
        ("touch ran", "!shell touch ran", "14: the tag `!shell` is unknown"),
        ("'true'}}]\n", "'true'}}]\n---\nversion: 1\n", "20: a second YAML document"),
        ("feature:", "suite:", "2: `suite` is of an older dialect"),
        ("checks:", "scenarios:", "7: `scenarios` is of an older dialect"),
        ("steps:", "do:", "12: `do` is of an older dialect"),
        ("expect:", "then:", "15: `then` is of an older dialect"),
        ("run:", "command:", "14: `command` is of an older dialect"),
        (SOUND, "# nothing\n", "1: the file is empty"),
        (SOUND, "- a\n", "1: a contract file must be a map"),
    ] {
        project.write(FILE, SOUND.replacen(old, new, 1));
        project.run(&["verify"]).exits(2).says(&format!("error: {FILE}:{error}"));
    }
    assert!(!project.root.join("ran").exists());
    project.write(FILE, SOUND).run(&["verify"]).exits(0).omits("warning");
    assert!(project.root.join("ran").exists());
}

#[test]
#[rustfmt::skip]
fn every_fault_in_the_steps_is_told_in_one_run() {
    let cases = [
        ("expect: {status: 200}", "a step must have exactly one of"),
        ("exec: {run: a}, sql: {}", "a step must have exactly one of"),
        ("exec: ls", "`exec` must be a map"),
        ("http: {path: /}", "`method` is missing"),
        ("http: {method: 'GET /', path: /}", "`method` must be one word"),
        ("http: {method: GET}", "`path` is missing"),
        ("http: {method: GET, path: health}", "`path` must start with `/`"),
        ("http: {method: GET, path: /, headers: {a: 1}}", "`a` must be a string, in quotes"),
        ("http: {method: GET, path: /, headers: {'a b': c}}", "`a b` cannot be the name of a header"),
        (r#"http: {method: GET, path: /, headers: {a: "b\r\nc: d"}}"#, "the header `a` has a line end"),
        ("http: {method: GET, path: /, query: {a: [1]}}", "`a` must be a string, a number or a boolean"),
        ("http: {method: PUT, path: /, body: {json: 1, text: a}}", "`body` takes only one"),
        ("http: {method: PUT, path: /, body: {text: 1}}", "`text` must be a string"),
        ("http: {method: PUT, path: /, body: {jsonFile: absent.json}}", "cannot read `absent.json`"),
        ("http: {method: PUT, path: /, body: {jsonFile: bad.json}}", "`bad.json` is not JSON"),
        ("http: {method: PUT, path: /, body: {jsonFile: needy.json}}", "`needy.json` needs the variable GONE"),
        ("http: {method: GET, path: /, timeout_ms: 5s}", "`timeout_ms` must be a whole number"),
        ("http: {method: GET, path: /, retries: -1}", "`retries` must be a whole number"),
        ("http: {method: GET, path: /}, expect: {status: '200'}", "`status` must be a number"),
        ("http: {method: GET, path: /}, expect: {json: {a: ['${GONE}']}}", "the variable GONE is not set"),
        ("http: {method: GET, path: /}, expect: {bodyContains: 1}", "`bodyContains` must be a string"),
        ("http: {method: GET, path: /}, expect: {headers: {}}", "`headers` is unknown under `expect`"),
        ("http: {method: GET, path: /}, expect: {rows: 1}", "`rows` is for `sql` steps, and not for `http`"),
        ("http: {method: GET, path: /}, expect: [a]", "`expect` must be a map"),
        ("http: {method: GET, path: /}, status: 200", "`status` would pass unchecked here; put it under `expect`"),
        ("exec: {run: a, stdout_empty: true}", "`stdout_empty` would pass unchecked here"),
        ("exec: {run: a}, expects: {exit_code: 1}", "`expects` would pass unchecked here; write `expect`"),
        ("exec: {cwd: a}", "`run` is missing"),
        ("exec: {run: ' '}", "`run` is blank"),
        ("exec: {run: a, cwd: 1}", "`cwd` must be a string"),
        ("exec: {run: a, env: [A=1]}", "`env` must be a map"),
        ("exec: {run: a, env: {A=1: b}}", "`A=1` cannot be the name of a variable"),
        ("exec: {run: a, max_output_chars: 1.5}", "`max_output_chars` must be a whole number"),
        ("exec: {run: a}, expect: {exit_code: x}", "`exit_code` must be a whole number"),
        ("exec: {run: a}, expect: {stdout_regex: '('}", "`stdout_regex` is not a JavaScript regular expression"),
        ("exec: {run: a}, expect: {stderr_empty: yes}", "`stderr_empty` must be `true` or `false`"),
        ("sql: {driver: mysql, url_env: DB, query: a}", "`driver` must be `postgres`"),
        ("sql: {url_env: DB, query: a}", "`driver` is missing"),
        ("sql: {driver: postgres, url_env: GONE, query: a}", "the variable GONE is not set"),
        ("sql: {driver: postgres, url_env: '${DB}', query: a}", "`url_env` must be the name of a variable"),
        ("sql: {driver: postgres, url_env: DB, query: a}", "the variable DB is not a URL"),
        ("sql: {driver: postgres, url_env: ODD, query: a}", "the variable ODD has an unknown `sslmode`"),
        ("sql: {driver: postgres, url_env: DB}", "`query` is missing"),
        ("sql: {}, expect: {rows: -1}", "`rows` must be a whole number"),
        ("sql: {}, expect: {equals: 1}", "`equals` must be a map"),
    ];
    let project = with_steps(&cases.map(|it| it.0));
    project.write("bad.json", "{").write("needy.json", "[\"${GONE}\"]");
    let variables = [("DB", "mysql://a:hunter2@b.test"), ("ODD", "postgres://a@b.test?sslmode=on")];
    let mut run = Run::of(verify(&project, &["--dry-run"]).envs(variables)).exits(2).omits("hunter2");
    for (index, (_, error)) in cases.iter().enumerate() {
        run = run.says(&format!("error: {FILE}:{}: {error}", index + 6));
    }
}

#[test]
fn other_unknown_keys_draw_a_warning() {
    let project = with_checks(&[
        "id: a, owner: me, steps: [{name: b, exec: {run: 'true', timeout: 5}}]",
        "id: b, steps: [{exec: {run: 'true'}, expect: {stdout_empty: false, stderr_contains: ''}}]",
    ]);
    let run = Run::of(&mut verify(&project, &[])).exits(0);
    assert_eq!(run.column("notices", "line"), ["6", "6", "6", "7", "7"]);
    run.says("warning: contracts/shop.yml:6: `owner` is unknown in a check, and is ignored")
        .says("`timeout` is unknown in `exec`, and is ignored; the keys are `run`, `cwd`")
        .says("`stdout_empty: false` checks nothing")
        .says("`stderr_contains` is empty, so it checks nothing");
    with_steps(&["http: {method: POST, path: /, body: {text: hello, room: a}}"])
        .run(&["verify", "--dry-run"])
        .exits(0)
        .says("`room` is not sent, since `text` gives the body");
}

#[test]
fn faults_in_the_options() {
    let project = with_steps(&["exec: {run: touch ran}", "http: {method: GET, path: /}"]);
    project
        .run(&["verify"])
        .exits(2)
        .says("shop.yml:7: `http` steps need a server; give --base-url");
    for (args, error) in [
        (
            &["--base-url", "shop.test:80"][..],
            "--base-url is not a URL",
        ),
        (
            &["--base-url", "http://shop.test:http"],
            "--base-url is not a URL",
        ),
        (
            &["--base-url", "http://shop.test/?a"],
            "--base-url has a query",
        ),
        (&["--work-item-pattern", "("], "is not a regular expression"),
        (
            &["--only", "c0", "--only", "order"],
            "is called `order`; did you mean `orders`?",
        ),
        (&["absent.yml"], "cannot read absent.yml"),
    ] {
        Run::of(verify(&project, args).arg("--dry-run"))
            .exits(2)
            .says(error);
    }
    assert!(!project.root.join("ran").exists());
    Project::new()
        .run(&["verify"])
        .exits(2)
        .says("there is no contract in");
}
