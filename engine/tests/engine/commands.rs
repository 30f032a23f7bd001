//! `command` and `commit` checks.

use holdto_engine::{Engine, Outcome};

use crate::support::checkset;

#[track_caller]
fn judges(check: &str, judge: impl Fn(&Engine, &str) -> Outcome, bad: &[&str], good: &[&str]) {
    let checkset = checkset(&[check]);
    let engine = Engine::new(&checkset);
    let is_flagged = |text: &&&str| !judge(&engine, text).findings.is_empty();
    let missed: Vec<_> = bad.iter().filter(|text| !is_flagged(text)).collect();
    let mistaken: Vec<_> = good.iter().filter(is_flagged).collect();
    assert!(
        missed.is_empty() && mistaken.is_empty(),
        "missed {missed:#?}, mistaken {mistaken:#?}"
    );
}

#[track_caller]
fn commands(rule: &str, bad: &[&str], good: &[&str]) {
    judges(
        &format!("kind = 'command'\n{rule}"),
        |engine, line| engine.check_command(line),
        bad,
        good,
    );
}

#[track_caller]
fn messages(rule: &str, bad: &[&str], good: &[&str]) {
    judges(
        &format!("kind = 'commit'\n{rule}"),
        |engine, message| engine.check_commit(message),
        bad,
        good,
    );
}

#[test]
fn the_shell_is_parsed() {
    let bad = [
        "cd web && git stash",
        "a | (git stash pop); b",
        "echo \"$(git stash)\"",
        "echo `git stash`",
        "if a; then git stash; fi",
        "coproc git stash",
        "A=1 sudo -u me env B=2 time timeout 5 nohup /usr/bin/git -C web stash",
        "a | xargs -n 1 git stash",
        "find . -exec git stash \\;",
        "bash -lc 'cd a; \"git\" st\\ash'",
        "eval git stash",
        "command git \\\n  stash",
        "sh <<EOF\ngit stash\nEOF",
        "git 2>/dev/null stash",
    ];
    let good = [
        "grep -r \"git stash\" docs",
        "cat <<EOF\ngit stash\nEOF",
        "cat <<'EOF'\n$(git stash)\nEOF",
        "echo git stash # ; git stash",
        "git commit -m stash",
        "git -C stash status",
        "git log stash",
        "command -v git stash",
        "",
    ];
    commands("forbid.run = 'git stash'", &bad, &good);
}

#[test]
fn programs_under_other_names() {
    let bad = [
        "pip3 install a",
        "python3.12 -m pip install a",
        ".venv/bin/pip -q install a",
        "uv run pip install a",
    ];
    commands(
        "forbid.run = 'pip install'",
        &bad,
        &[
            "uv pip install a",
            "which pip",
            "pip list",
            "pipx install a",
        ],
    );
    commands(
        "forbid.run = 'python -m pytest'",
        &["python3 -m pytest a"],
        &["python -m build", "pytest"],
    );
    commands(
        "forbid.run = 'tsc'",
        &[
            "npx tsc",
            "npx -y tsc@5",
            "pnpm --filter a exec tsc",
            "bunx tsc",
        ],
        &["npx eslint tsc"],
    );
    commands(
        "forbid.run = 'npm run build'",
        &["npm run build", "npm build"],
        &["npm run build:docs", "pnpm run build"],
    );
    commands(
        "forbid.run = 'npm test'",
        &["npm run test", "npm t"],
        &["npm run lint"],
    );
    commands(
        "forbid.run = './bin/deploy.sh'",
        &["bin/deploy.sh a", "bash -x bin/deploy.sh"],
        &["old/deploy.sh", "cat bin/deploy.sh"],
    );
}

#[test]
fn an_allowed_wrapper_spares_what_it_wraps() {
    commands(
        "forbid.run = 'pytest'\nallow.run = 'uv run'",
        &["pytest", "uv run a && pytest"],
        &["uv run pytest", "uv run python -m pytest"],
    );
    commands(
        "forbid.run = 'brew'\nallow.run = './bin/brew'",
        &["brew a", "/usr/bin/brew a"],
        &["./bin/brew a", "bin/brew a"],
    );
}

#[test]
fn arguments() {
    commands(
        "forbid = { run = 'go test', without = '-v' }",
        &["go test -cover"],
        &["go test -v"],
    );
    let forced = [
        "git push -f",
        "git push origin main --force",
        "git push -uf origin a",
        "git push origin +main",
    ];
    commands(
        "forbid = { run = 'git push', with = '-f|--force' }",
        &forced,
        &["git push --force-with-lease", "git push --follow-tags"],
    );
    commands(
        "forbid = { run = 'git push', with = 'main' }",
        &["git push origin HEAD:main"],
        &["git push origin main-fix"],
    );
    commands(
        "forbid.run = 'rm -rf'",
        &["rm -rf a", "rm -fr a", "rm -r -f a"],
        &["rm -r a", "rm -- -rf"],
    );
    commands(
        "forbid = { run = 'git commit', with = '-n|--no-verify' }",
        &["git commit -nm a"],
        &["git commit -m --no-verify", "git commit -mnew"],
    );
    commands(
        "forbid = { run = 'git add', with = '.' }",
        &["git add .", "git add ./"],
        &["git add ./a"],
    );
    commands(
        "forbid = { run = 'cargo test', without = '-p|--package' }",
        &["cargo +nightly test"],
        &["cargo test --package=a"],
    );
    commands(
        "forbid = { run = 'pytest', exact = true }",
        &["pytest", "pytest > log"],
        &["pytest a.py"],
    );
    commands(
        "forbid = { run = 'a', with = '--env=prod' }",
        &["a --env prod", "a --env=prod"],
        &["a --env dev prod"],
    );
    commands(
        "forbid = { run = 'git', with = 'HUSKY=0' }",
        &["HUSKY=0 git commit", "env HUSKY=0 git push"],
        &["git commit"],
    );
}

#[test]
fn branch_names() {
    let bad = [
        "git checkout -b a",
        "git switch -c a main",
        "git branch a",
        "git worktree add -b a ../a",
        "git branch -m feat/a b",
    ];
    let good = [
        "git checkout -b feat/a",
        "git checkout a",
        "git branch -d a",
        "git branch",
        "git switch -c \"$NAME\"",
        "git -c a=b switch c",
    ];
    commands("branch = '^feat/'", &bad, &good);
}

#[test]
fn commit_messages() {
    messages(
        "part = 'subject'\nrequire = '^fix: '",
        &["Fix it", "a\n\nfix: b"],
        &["fix: a\n\nb", "Merge branch 'a'", "fixup! a"],
    );
    messages(
        "part = 'description'\nforbid = '^[A-Z]'",
        &["fix(a b)!: Mend", "Mend"],
        &["fix(CLI): mend", "[AB-1] mend"],
    );
    messages(
        "part = 'body'\nmax_width = 5",
        &["a\n\nbbb bbb"],
        &["aaaaaaaa\n\nééééé\nhttps://example.com"],
    );
}

#[test]
fn a_literal_message_in_a_command_is_judged_too() {
    let bad = [
        "git commit -am 'Fix it'",
        "git commit --message=\"a\"",
        "git commit -m \"$(cat <<'EOF'\nFix it\n\nb\nEOF\n)\"",
        "git commit -F - <<EOF\na\nEOF",
    ];
    let good = [
        "git commit -m 'fix: a' -m b",
        "git commit -m \"$A\"",
        "git commit",
        "git commit -m \"$(cat <<'EOF'\nfix: it's (a)\nEOF\n)\"",
    ];
    judges(
        "kind = 'commit'\nrequire = '^fix: '",
        |engine, line| engine.check_command(line),
        &bad,
        &good,
    );
}

#[test]
fn a_command_that_does_not_parse_is_not_passed_in_silence() {
    let checkset = checkset(&["kind = 'command'\nforbid.run = 'a'"]);
    assert_eq!(
        Engine::new(&checkset).check_command("b 'c").skipped.len(),
        1
    );
}
