//! Paths, scripts, imports and globs that lead nowhere.

use super::{findings, lint, places};
use crate::project::{NONE, Project};

/// What each finding with this id has found.
fn found(project: &Project, id: &str) -> Vec<String> {
    let all = findings(project, id).into_iter();
    all.map(|it| it["found"].as_str().unwrap().to_owned())
        .collect()
}

fn shop() -> Project {
    let project = Project::new();
    for path in [
        "src/cart.ts",
        "src/pay/card.ts",
        "pkg/web/src/ui/menu.tsx",
        "tools/seed.sh",
        "old/a.ts",
        "NOTES.md",
    ] {
        project.write(path, "");
    }
    project
        .write(".gitignore", "src/local.ts\nreports/\n")
        .write("src/keys.json.example", "");
    project
        .commit()
        .remove("NOTES.md")
        .git(&["rm", "-rq", "old"])
        .commit();
    project
}

#[test]
fn a_path_is_dead_if_its_folder_is_there_or_it_was() {
    let project = shop();
    project.write(
        "CLAUDE.md",
        "Prices are in `src/price.ts:12`, cards in src/card/card.ts.\n\nSee `old/` and `NOTES.md`, `old/**/*.ts` and [the guide](docs/guide.md#top).\n\n\
         ```sh\n./tools/reset.sh --all\nbash tools/seed.sh\n```\n\nThe menu is `src/menu.ts`; the till is `tools/cart.ts`.\n",
    );
    let expected = [
        "src/price.ts",
        "old/",
        "NOTES.md",
        "docs/guide.md",
        "./tools/reset.sh",
        "src/menu.ts",
        "tools/cart.ts",
    ];
    assert_eq!(found(&project, "dead-path"), expected);
    assert_eq!(found(&project, "empty-glob"), ["old/**/*.ts"]);
    lint(&project).says("the only one of that name is `src/cart.ts`");
}

#[test]
fn a_path_that_need_not_exist_is_left_alone() {
    let project = shop();
    let lines = [
        "See `src/cart.ts`, `ui/menu.tsx`, `web/ui/menu.tsx`, `src/pay/`, `src/cart.js` and `menu.tsx`.",
        "Settings are in `src/local.ts`, `src/keys.json` and `reports/last.json`.",
        "Create `src/till.ts`.",
        "The till is `src/till.ts`.",
        "One file for each job, such as `src/mail.ts`.",
        "Name them `src/<name>.ts`, `src/my-feature.ts` or `src/FooBar.ts`.",
        "`src/old.ts` was removed.",
        "Never touch `src/keep.ts`.",
        "Call `tools/list`, import `next/link.js`, read `~/a/b.md`, `/etc/c.conf` and `dist/index.js`.",
        "[Site](https://example.com/a.md), [top](#top), [page](../../issues), [cart](src/cart.ts), [`src/c.ts`](src/cart.ts).",
        "```ts\nimport a from 'src/gone.ts'\n```",
        "```sh\ncd elsewhere\n./tools/other.sh\n```",
        "<!-- `src/hidden.ts` -->",
        "## Examples\n\n- `src/shown.ts`",
    ];
    project.write("CLAUDE.md", lines.join("\n\n"));
    project.write(
        "pkg/web/CLAUDE.md",
        "See `src/ui/menu.tsx` and [it](src/ui/menu.tsx).\n",
    );
    assert_eq!(found(&project, "dead-path"), NONE);
}

#[test]
fn a_rule_for_a_folder_that_is_gone_is_enforced_nowhere() {
    let project = shop();
    let rules = "Never call `eval()` in `src/till/`.\n\nNever call `alert()` in `src/pay/`.\n\nNever add files to `src/misc/`.\n";
    assert_eq!(
        found(project.write("CLAUDE.md", rules), "dead-path"),
        ["src/till/"]
    );
}

#[test]
fn a_sparse_checkout_cannot_tell_and_says_so() {
    let project = shop();
    project
        .write("CLAUDE.md", "See [the cart](src/cart.ts).\n")
        .commit();
    project.git(&["sparse-checkout", "set", "tools"]);
    assert_eq!(found(&project, "dead-path"), NONE);
    lint(&project).says("sparse checkout");
}

#[test]
fn a_script_is_dead_if_no_file_of_its_kind_has_it() {
    let project = Project::new();
    project
        .write("package.json", r#"{ "scripts": { "test:unit": "a" }, "devDependencies": { "serve": "1" } }"#)
        .write("web/package.json", r#"{ "scripts": { "dev": "a" } }"#)
        .write("Makefile", "A := b:c\nbuild docs: x\n\techo\nship-%:\n\techo\n")
        .write("justfile", "alias t := try\n@try arg='a':\n  echo\n")
        .write(
            "CLAUDE.md",
            "Run `npm run test:units`, `pnpm lint`, `make deploy` and `just fmt`.\n\n\
             ```bash\nCI=1 npm run dev && yarn test:unit && bun run typecheck\npnpm install; pnpm tsc; yarn serve; bun test\n\
             make docs; make ship-eu; make -C web all; just t; just try; npm run <script>\n# If you have it\nnpm run extra\n```\n\n\
             Just make sure it works, and make tests pass.\n",
        );
    assert_eq!(
        found(&project, "dead-script"),
        ["test:units", "lint", "deploy", "fmt", "typecheck"]
    );
    lint(&project).says("the nearest name is `test:unit`");

    project
        .write("Makefile", "include $(TOOLS)/common.mk\nbuild:\n")
        .remove("justfile");
    assert_eq!(
        found(&project, "dead-script"),
        ["test:units", "lint", "typecheck"]
    );
}

#[test]
fn an_import_is_broken_unless_each_user_has_their_own() {
    let project = shop();
    project.write(
        "CLAUDE.md",
        "@docs/style.md\n\n@src/price.ts\n\n@src/cart.ts @CLAUDE.local.md @~/mine.md @scope/package\n",
    );
    assert_eq!(
        places(&project, "broken-import"),
        ["CLAUDE.md:1", "CLAUDE.md:3"]
    );
    assert_eq!(lint(&project).column("skipped", "file"), ["CLAUDE.md"]);
}

#[test]
fn a_glob_that_matches_nothing_is_found_on_its_line() {
    let project = shop();
    project
        .write(
            ".claude/rules/a.md",
            "---\npaths:\n  - src/**/*.ts\n  - src/**/*.mts\n  - lib/**\n---\n",
        )
        .write(".claude/rules/b.md", "---\npaths: '**/*.py'\n---\n");
    assert_eq!(
        places(&project, "empty-glob"),
        [".claude/rules/a.md:5", ".claude/rules/b.md:2"]
    );
}

#[test]
fn what_the_agent_reads_otherwise_is_noted() {
    let project = shop();
    project
        .write(".cursor/rules/a.mdc", "---\nglobs: *.ts, *.tsx\n---\n")
        .write(".cursor/rules/b.mdc", "---\nglobs: *.ts, **/*.ts\n---\n")
        .write(".cursor/rules/c.md", "")
        .write(".cursor/rules/README.md", "")
        .write(".clinerules/d.md", "---\npaths: *.ts\n---\n");
    assert_eq!(
        places(&project, "not-loaded"),
        [".cursor/rules/a.mdc:2", ".cursor/rules/c.md:1"]
    );
    lint(&project).says("Write `**/*.ts`, `**/*.tsx`.");
}
