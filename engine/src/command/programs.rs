//! What is known of programs: which run others, which are the same, and which options take a value.

type Words = &'static [&'static str];

/// A command that runs what its remaining words name.
pub(super) struct Wrapper {
    /// The program and its subcommands.
    pub run: &'static str,
    /// How many operands of its own come before the command.
    pub operands: usize,
    /// With any of these options, it runs nothing.
    pub unless: Words,
}

const fn wraps(run: &'static str) -> Wrapper {
    Wrapper {
        run,
        operands: 0,
        unless: &[],
    }
}

#[rustfmt::skip]
pub(super) const WRAPPERS: &[Wrapper] = &[
    wraps("sudo"), wraps("doas"), wraps("env"), wraps("time"), wraps("xargs"), wraps("nohup"), wraps("nice"),
    wraps("exec"), wraps("builtin"), wraps("setsid"), wraps("stdbuf"), wraps("watch"), wraps("caffeinate"),
    wraps("cross-env"), wraps("corepack"), wraps("coproc"), wraps("xvfb-run"),
    Wrapper { unless: &["-v", "-V"], ..wraps("command") },
    Wrapper { operands: 1, ..wraps("timeout") },
    Wrapper { operands: 1, ..wraps("flock") },
    Wrapper { operands: 1, ..wraps("rustup run") },
    wraps("npx"), wraps("pnpx"), wraps("bunx"), wraps("npm exec"), wraps("pnpm exec"), wraps("pnpm dlx"),
    wraps("yarn exec"), wraps("yarn dlx"), wraps("bun x"),
    wraps("uv run"), wraps("uvx"), wraps("uv tool run"), wraps("poetry run"), wraps("pipenv run"), wraps("pdm run"),
    wraps("hatch run"), wraps("pipx run"), wraps("conda run"), wraps("pixi run"), wraps("bundle exec"),
];

/// They run the script after `-c`, or else the file that they are given, or else their input.
pub(super) const SHELLS: Words = &["sh", "bash", "zsh", "dash", "ksh", "fish"];

/// They run the file that they are given.
pub(super) const INTERPRETERS: Words = &["source", ".", "python", "node", "ruby", "perl"];

/// Their names may end in a version: `pip3`, `python3.12`.
pub(super) const VERSIONED: Words = &["python", "pip"];

/// Their long options have one dash, so `-race` is not `-r -a -c -e`.
pub(super) const ONE_DASH: Words = &["go", "find", "java", "terraform", "tofu", "xcodebuild"];

/// For them, `run X` and `X` are the same.
pub(super) const SCRIPT_RUNNERS: Words = &["npm", "pnpm", "yarn", "bun"];

/// A program, a subcommand, and the other spellings of that subcommand.
pub(super) const SUBCOMMAND_ALIASES: &[(&str, &str, Words)] = &[
    ("npm", "install", &["i", "add"]),
    ("npm", "uninstall", &["remove", "rm", "un"]),
    ("npm", "run", &["run-script"]),
    ("npm", "test", &["t"]),
    ("pnpm", "install", &["i"]),
    ("bun", "install", &["i"]),
    ("cargo", "build", &["b"]),
    ("cargo", "check", &["c"]),
    ("cargo", "run", &["r"]),
    ("cargo", "test", &["t"]),
];

/// Options whose value is the next word, which is therefore no subcommand and no command.
/// The first column is a program, perhaps with a subcommand.
#[rustfmt::skip]
const OPTIONS_WITH_VALUES: &[(&str, Words)] = &[
    ("git", &["-C", "-c", "--git-dir", "--work-tree", "--namespace"]),
    ("git commit", &["-m", "--message", "-F", "--file", "-C", "-c", "--author", "--date", "--trailer"]),
    ("git tag", &["-m", "--message"]),
    ("git merge", &["-m"]),
    ("git stash", &["-m", "--message"]),
    ("git log", &["--grep", "-S", "-G"]),
    ("git checkout", &["-b", "-B"]),
    ("git switch", &["-c", "-C", "--create"]),
    ("git worktree", &["-b", "-B"]),
    ("sudo", &["-u", "-g", "-h", "-p", "-C", "-D", "-U", "--user", "--group"]),
    ("doas", &["-u"]),
    ("env", &["-u", "-C", "--unset", "--chdir"]),
    ("time", &["-f", "-o"]),
    ("xargs", &["-I", "-n", "-P", "-L", "-d", "-a", "-E", "-s"]),
    ("timeout", &["-s", "-k", "--signal", "--kill-after"]),
    ("nice", &["-n"]),
    ("watch", &["-n"]),
    ("exec", &["-a"]),
    ("npx", &["-p", "--package"]),
    ("npm", &["--prefix", "-w", "--workspace"]),
    ("pnpm", &["-C", "--dir", "-F", "--filter"]),
    ("yarn", &["--cwd"]),
    ("bun", &["--cwd", "-F", "--filter"]),
    ("uv", &["--directory", "--project"]),
    ("uv run", &["--with", "--python", "-p", "--group", "--extra", "--package", "--directory", "--project", "--env-file"]),
    ("uvx", &["--from", "--with", "--python", "-p"]),
    ("conda run", &["-n", "--name", "-p", "--prefix"]),
    ("pixi run", &["-e", "--environment"]),
    ("python", &["-m", "-c", "-W", "-X"]),
    ("node", &["-e", "-p", "-r", "--require", "--import"]),
    ("bash", &["-o", "-O"]),
    ("sh", &["-o"]),
    ("grep", &["-e", "-f", "-A", "-B", "-C", "-m", "--regexp", "--include", "--exclude", "--exclude-dir"]),
    ("rg", &["-e", "-f", "-A", "-B", "-C", "-m", "-g", "-t", "-T", "-r", "--regexp", "--glob", "--iglob", "--type"]),
    ("sed", &["-e", "-f", "--expression"]),
    ("awk", &["-f", "-F", "-v"]),
    ("perl", &["-e", "-E"]),
    ("head", &["-n", "-c"]),
    ("tail", &["-n", "-c"]),
    ("cp", &["-t", "--target-directory"]),
    ("mv", &["-t", "--target-directory"]),
    ("truncate", &["-s", "-r", "--size"]),
    ("make", &["-C", "-f"]),
    ("cargo", &["--manifest-path", "--config", "-Z"]),
    ("docker", &["-H", "--context"]),
    ("docker compose", &["-f", "--file", "-p", "--project-name", "--profile", "--env-file"]),
    ("docker-compose", &["-f", "--file", "-p", "--project-name", "--profile", "--env-file"]),
    ("kubectl", &["-n", "--namespace", "--context", "--kubeconfig"]),
    ("helm", &["-n", "--namespace", "--kube-context"]),
    ("aws", &["--profile", "--region"]),
    ("gh", &["-R", "--repo"]),
    ("gh pr", &["-t", "--title", "-b", "--body", "-R", "--repo"]),
];

/// The options that take a value, after a program and its subcommand, if it has had one yet.
pub(super) fn options_with_values(program: &str, subcommand: Option<&str>) -> Words {
    let row = |subcommand: Option<&str>| {
        OPTIONS_WITH_VALUES.iter().find(|(run, _)| {
            let mut words = run.split(' ');
            words.next() == Some(program) && words.next() == subcommand
        })
    };
    // Git's own options stand only before its subcommand; those of other programs, anywhere.
    let inherited = || row(None).filter(|_| program != "git");
    row(subcommand)
        .or_else(inherited)
        .map_or(&[], |(_, options)| options)
}
