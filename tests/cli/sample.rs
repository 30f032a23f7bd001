//! A repository in which every command has something to say.

use crate::project::Project;

const RULES: &str = "\
# Rules

- Never use `console.log`.
- No trailing whitespace.
- Never run `git push --force`.
- Prefer small, focused changes.

## Security

These have no exceptions.

- Never call `eval()`.
";

/// It has no `http` step, so the server that an example names is never asked.
const CONTRACT: &str = "\
version: 1
feature: shop
contracts:
  - name: orders
    checks:
      - id: runs
        steps:
          - exec: { run: exit 0 }
";

/// It has all that the examples name, and findings in its past and in its index.
pub fn sample() -> Project {
    let project = Project::new();
    project
        .write("CLAUDE.md", RULES)
        .write("contracts/db.yml", CONTRACT)
        .write("src/api/index.ts", "export {};\n")
        .write("lib/db.py", "pass\n")
        .write("ci.jsonl", "")
        .write("mine.jsonl", "")
        .refresh();
    project
        .commit()
        .git(&["tag", "v1.0"])
        .git(&["update-ref", "refs/remotes/origin/main", "HEAD"])
        .spoil(&["src/old.ts"])
        .commit()
        .write("src/app.ts", "eval(text); \n")
        .git(&["add", "-A"]);
    project
}
