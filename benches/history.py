#!/usr/bin/env python3
"""Measures `replay`, `stats` and the cost of recording, and prints a Markdown table.

It works on a clone of the repository that you name, and exits with 1 if a target is missed or
`replay` disagrees with `check --base`. docs/history.md has the method.
"""

import argparse
import json
import random
import shutil
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from run import built
from shell import output, say
from timing import Command, Cost, in_turns, once

RULES = Path(__file__).resolve().parent / "history.md"
SAMPLED_COMMITS = 20
FILES_ON_RECORD = 2000


@dataclass(frozen=True)
class Row:
    work: str
    cost: Cost
    beside: str
    other: Cost
    most: float

    def is_met(self) -> bool:
        return self.cost.seconds <= self.most * self.other.seconds

    def __str__(self) -> str:
        cells = [
            self.work,
            f"{self.cost.seconds * 1000:.1f} ms",
            self.beside,
            f"{self.other.seconds * 1000:.1f} ms",
            f"{self.cost.seconds / self.other.seconds:.2f}",
            f"{self.cost.cpu_seconds / self.other.cpu_seconds:.2f}",
            f"≤ {self.most:g}",
            "yes" if self.is_met() else "**no**",
        ]
        return f"| {' | '.join(cells)} |"


def replaying(holdto: Path, repo: Path, rounds: int) -> Row:
    script = 'rm -rf .git/holdto && "$0" replay && "$0" stats'
    commands = {
        "holdto": Command(["sh", "-c", script, holdto], repo),
        "git": Command(["git", "log", "-p"], repo),
    }
    costs = in_turns(commands, rounds)
    return Row("`replay`, then `stats`", costs["holdto"], "`git log -p`", costs["git"], 5)


def disagreements(holdto: Path, repo: Path, sampled: int) -> int:
    """Half of the sample has findings by `replay`, so that two empty lists cannot pass for much."""
    replayed = json.loads(output(holdto, "replay", "--format=json", cwd=repo))
    found = {commit["id"]: commit["findings"] for commit in replayed["commits"]}
    ids = output("git", "rev-list", "--no-merges", "--min-parents=1", "HEAD", cwd=repo).split()
    random.Random(1).shuffle(ids)
    sample = [it for it in ids if it in found][: sampled // 2]
    sample += [it for it in ids if it not in sample][: sampled - len(sample)]
    tip = output("git", "rev-parse", "HEAD", cwd=repo).strip()
    # Today's rules, in a commit that each checkout can name.
    output("git", "add", "--force", "CLAUDE.md", ".holdto", cwd=repo)
    identity = ("-c", "user.name=Benchmark", "-c", "user.email=benchmark@example.com")
    output("git", *identity, "commit", "--quiet", "-m", "Add the rules", cwd=repo)
    rules = output("git", "rev-parse", "HEAD", cwd=repo).strip()
    wrong = total = 0
    for commit in sample:
        output("git", "checkout", "--quiet", "--force", commit, cwd=repo)
        flags = ("--base=HEAD^", f"--rules-from={rules}", "--format=json", "--fail-on=never")
        checked = json.loads(output(holdto, "check", *flags, cwd=repo))["findings"]
        total += len(checked)
        ours, theirs = (
            sorted(it["fingerprint"] for it in x) for x in (found.get(commit, []), checked)
        )
        if ours != theirs:
            wrong += 1
            say(f"{commit}: replay has {len(ours)} findings, and check {len(theirs)}")
    output("git", "checkout", "--quiet", "--force", rules, cwd=repo)
    print(
        f"{replayed['replayed']} commits up to {tip[:10]}, {replayed['findings']} findings. "
        f"`check --base` agrees on {len(sample) - wrong} of {len(sample)}, with {total} findings.\n"
    )
    return wrong


def made_up_history(file: Path, entries: int) -> Path:
    """Findings over three years, of which half are fixed and a tenth decided."""
    dice, start = random.Random(1), datetime(2023, 1, 1, tzinfo=UTC)
    lines: list[str] = []
    while len(lines) < entries:
        time = start + timedelta(days=len(lines) * 1000 / entries)
        number = dice.randrange(FILES_ON_RECORD)
        common = {
            "version": 1,
            "event": "found",
            "time": time.strftime("%Y-%m-%dT%H:%M:%SZ"),
            "fingerprint": f"1-{dice.getrandbits(80):020x}",
            "file": f"src/part{number % 40}/file{number}.py",
        }
        found = {"check": f"check-{dice.randrange(50)}", "origin": "check", "title": "A rule"}
        found |= {"severity": "blocking", "category": "design", "found": "a(b)", "phase": "edit"}
        lines.append(json.dumps(common | found))
        if dice.random() < 0.1:
            lines.append(json.dumps(common | {"event": "decided", "decision": "skip"}))
        if dice.random() < 0.5:
            lines.append(json.dumps(common | {"event": "fixed"}))
    file.write_text("\n".join(lines[:entries]) + "\n", encoding="utf-8")
    return file


def growing(holdto: Path, scratch: Path, rounds: int) -> Row:
    def stats(entries: int) -> Command:
        history = made_up_history(scratch / f"{entries}.jsonl", entries)
        return Command([holdto, "stats", "--history", history], scratch)

    costs = in_turns({"large": stats(100_000), "small": stats(10_000)}, rounds)
    return Row("`stats`, 100,000 entries", costs["large"], "10,000", costs["small"], 12)


def recording(holdto: Path, scratch: Path, rounds: int) -> Iterator[Row]:
    """In two like repositories, each with a finding that is on record already."""

    def runs(name: str, settings: str) -> dict[str, Command]:
        repo = scratch / name
        (repo / ".holdto").mkdir(parents=True)
        (repo / ".holdto/config.toml").write_text(f"[feedback]\n{settings}\n", encoding="utf-8")
        shutil.copy(RULES, repo / "CLAUDE.md")
        output("git", "init", "--quiet", cwd=repo)
        output(holdto, "refresh", cwd=repo)
        (repo / ".git/holdto").mkdir()
        made_up_history(repo / ".git/holdto/history.jsonl", 100_000)

        def hook(event: str) -> Command:
            payload = scratch / f"{name}-{event}.json"
            tool = {"tool_name": "Write", "tool_input": {"file_path": "a.py", "content": ""}}
            common = {"hook_event_name": event, "session_id": "benchmark", "cwd": str(repo)}
            payload.write_text(json.dumps(common | tool), encoding="utf-8")
            return Command([holdto, "hook", "claude"], repo, payload)

        once(hook("SessionStart"))
        (repo / "a.py").write_text("a = 1\n" * 300 + "eval(a)\n", encoding="utf-8")
        return {
            "`check`": Command([holdto, "check"], repo),
            "`hook` before a write": hook("PreToolUse"),
            "`hook` after a write": hook("PostToolUse"),
        }

    on, off = runs("on", "max_history = 200000"), runs("off", "enabled = false")
    for work, command in on.items():
        costs = in_turns({"on": command, "off": off[work]}, rounds)
        yield Row(f"{work}, 100,000 entries", costs["on"], "no history", costs["off"], 1.15)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repository", help="a path or URL to clone, with 1,000 commits or more")
    parser.add_argument("--binary", type=Path, help="the holdto to measure (default: build one)")
    parser.add_argument("--rules", type=Path, default=RULES, help="default: %(default)s")
    parser.add_argument("--sample", type=int, default=SAMPLED_COMMITS, help="commits to compare")
    parser.add_argument("--quick", action="store_true", help="run few rounds")
    args = parser.parse_args()
    holdto = (args.binary or built()).resolve()
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder).resolve()
        repo = scratch / "clone"
        output("git", "clone", "--quiet", args.repository, repo, cwd=Path.cwd())
        (repo / "CLAUDE.md").unlink(missing_ok=True)
        shutil.copy(args.rules, repo / "CLAUDE.md")
        output(holdto, "refresh", cwd=repo)
        rows = [
            replaying(holdto, repo, 1 if args.quick else 3),
            growing(holdto, scratch, 3 if args.quick else 11),
            *recording(holdto, scratch, 15 if args.quick else 201),
        ]
        wrong = disagreements(holdto, repo, args.sample)
    print("| Work | Time | Beside | Its time | Ratio | Ratio of CPU | Target | Met |")
    print("|---|--:|---|--:|--:|--:|--:|---|", *rows, sep="\n")
    return int(wrong > 0 or not all(row.is_met() for row in rows))


if __name__ == "__main__":
    sys.exit(main())
