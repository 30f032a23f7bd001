"""What is measured, and the ratio that each measurement is to reach."""

import shutil
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import rules
import workload
from stage import EVERYTHING, Stage
from timing import Command, Cost, in_turns, once

MOST_MEGABYTES = 150
PROSE = Path(__file__).with_name("instructions.md")


@dataclass(frozen=True)
class Row:
    work: str
    ours: Cost
    peer: str
    theirs: Cost
    faster: float | None = None
    """holdto is to be at least this many times as fast."""
    within: float | None = None
    """holdto is to take at most this many times as long."""
    megabytes: int | None = None


def whole_repository(stage: Stage, rounds: int) -> Iterator[Row]:
    core, many = rules.load("core"), rules.load("core", "more")
    repo, repo_of_many = stage.repository("core", core), stage.repository("many", many)
    python = stage.repository(
        "python", [it for it in core if it.language == "Python"], {"py": "py"}
    )
    limited = stage.repository("limits", rules.load("core", "limits"))
    copies = {f"{copy}/{part}": part for copy in range(10) for part in EVERYTHING}
    tenfold = stage.repository("tenfold", core, copies)
    scan = stage.holdto(repo, "--all")
    commands = {
        "12": scan,
        "ast-grep": stage.ast_grep(repo, core),
        "ripgrep": stage.ripgrep(repo),
        "python": stage.holdto(python, "--all"),
        "ruff": stage.ruff(python),
        "limits": stage.holdto(limited, "--all"),
        "200": stage.holdto(repo_of_many, "--all"),
        "ast-grep 200": stage.ast_grep(repo_of_many, many),
        "1 thread": replace(scan, variables={"RAYON_NUM_THREADS": "1"}),
        "2 threads": replace(scan, variables={"RAYON_NUM_THREADS": "2"}),
        "tenfold": stage.holdto(tenfold, "--all"),
    }
    for folder in (repo, repo_of_many, python, limited, tenfold):
        once(stage.ripgrep(folder))  # Fills the page cache.
    cost = in_turns(commands, rounds)

    def row(work: str, ours: str, peer: str, theirs: str) -> Row:
        return Row(work, cost[ours], peer, cost[theirs], megabytes=MOST_MEGABYTES)

    yield replace(row("`check --all`, 12 rules", "12", "ast-grep", "ast-grep"), faster=15)
    yield row("the same", "12", "ripgrep, the floor", "ripgrep")
    yield replace(row("the 4 Python rules", "python", "ruff", "ruff"), faster=1)
    yield replace(row("12 rules and 3 limits", "limits", "ast-grep's 12", "ast-grep"), faster=3)
    yield replace(row("200 rules", "200", "holdto's 12", "12"), within=2.5)
    yield row("the same", "200", "ast-grep's 200", "ast-grep 200")
    yield replace(row("2 threads", "2 threads", "1 thread", "1 thread"), faster=1.7)
    yield Row("10 times the files", cost["tenfold"], "the workload", cost["12"], within=11)


def one_file(stage: Stage, rounds: int) -> Iterator[Row]:
    for name, stated in (("core", rules.load("core")), ("many", rules.load("core", "more"))):
        repo = stage.repository(name, stated)
        for extension, language in workload.LANGUAGES.items():
            [file] = workload.typical_files(stage.sources, extension, 1)
            work = f"`check FILE`, {language}, {len(stated)} rules"
            pair = stage.holdto(repo, file), stage.ast_grep(repo, stated, file)
            yield replace(_pair(work, "ast-grep", *pair, rounds), faster=2.5)


def changed_files(stage: Stage, rounds: int) -> Iterator[Row]:
    repo = stage.repository("core", rules.load("core"))
    additions = {"py": "print(1)\n", "ts": "console.log(1);\n", "rs": "fn f() { todo!() }\n"}
    for (extension, addition), count in zip(additions.items(), (4, 3, 3), strict=True):
        for file in workload.typical_files(stage.sources, extension, count):
            (repo / file).write_bytes((repo / file).read_bytes() + addition.encode())
    status = Command(["git", "status", "--porcelain"], repo)
    work = "`check`, 10 changed files, a finding in each"
    yield replace(_pair(work, "`git status`", stage.holdto(repo), status, rounds), within=1.6)


def hooks(stage: Stage, rounds: int) -> Iterator[Row]:
    repo = stage.repository("hooks", rules.load("core", "commands"))
    [file] = workload.typical_files(stage.sources, "ts", 1)
    content = (repo / file).read_text(encoding="utf-8") + "console.log(1);\n"
    steps = {
        "a command": ("Bash", {"command": "cargo test --workspace && git commit -am 'Add a test'"}),
        "a write": ("Write", {"file_path": str(repo / file), "content": content}),
    }
    for step, (tool, tool_input) in steps.items():
        pair = stage.hook(repo, tool, tool_input), stage.ripgrep(repo, file)
        yield replace(
            _pair(f"`hook claude` before {step}", "ripgrep, 1 file", *pair, rounds), within=2
        )


def compiling(stage: Stage, rounds: int) -> Iterator[Row]:
    """With no stored checkset, judging a command first compiles the rules in memory."""
    folder = stage.cache / "compiling"
    (folder / ".git").mkdir(parents=True, exist_ok=True)
    shutil.copyfile(PROSE, folder / "CLAUDE.md")
    [file] = workload.typical_files(stage.sources, "ts", 1)
    pair = stage.holdto(folder, "--command", "true"), stage.ripgrep(stage.sources, file)
    yield replace(
        _pair("compiling 300 lines of CLAUDE.md", "ripgrep, 1 file", *pair, rounds), within=5
    )


def _pair(work: str, peer: str, ours: Command, theirs: Command, rounds: int) -> Row:
    cost = in_turns({"ours": ours, "theirs": theirs}, rounds)
    return Row(work, cost["ours"], peer, cost["theirs"])
