#!/usr/bin/env python3
"""Measures holdto beside ast-grep, ruff and ripgrep, and prints a Markdown table.

It needs Python 3.11 with pip, cargo, npm and git. The first run fetches the tools and the
workload. It exits with 1 if a target is missed. docs/performance.md has the method.
"""

import argparse
import os
import platform
import sys
from collections.abc import Iterator
from pathlib import Path

import differences
import peers
import targets
from shell import output, say
from stage import Stage
from targets import Row

ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "holdto-bench"

# Each group with its rounds: in a full run, and in a quick one.
GROUPS = {
    "repository": (targets.whole_repository, 7, 1),
    "file": (targets.one_file, 101, 15),
    "changes": (targets.changed_files, 101, 15),
    "hooks": (targets.hooks, 201, 15),
    "compiling": (targets.compiling, 101, 15),
}


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, help="the holdto to measure (default: build one)")
    parser.add_argument("--cache", type=Path, default=CACHE, help="default: %(default)s")
    parser.add_argument("--quick", action="store_true", help="run few rounds")
    parser.add_argument(
        "--only", nargs="+", choices=GROUPS, default=GROUPS, help="the groups to run"
    )
    parser.add_argument(
        "--differences",
        type=int,
        choices=(12, 200),
        help="compare the findings of so many rules, not the times",
    )
    return parser.parse_args()


def built() -> Path:
    say("Building holdto")
    output("cargo", "build", "--release", "--locked", "--target-dir=target", cwd=ROOT)
    return ROOT / "target/release/holdto"


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.{int(seconds < 0.1)}f} ms"


def verdict(row: Row) -> tuple[str, str, bool]:
    """A row's ratio and target in words, and whether it is met."""
    speed = row.theirs.seconds / row.ours.seconds
    as_fast, as_long = f"{speed:.2f}× as fast", f"{1 / speed:.2f}× as long"
    fits = row.megabytes is None or row.ours.peak_bytes < row.megabytes * 1e6
    if row.faster:
        return as_fast, f"≥ {row.faster}", fits and speed >= row.faster
    if row.within:
        return as_long, f"≤ {row.within}", fits and 1 / speed <= row.within
    return as_fast if speed >= 1 else as_long, "", fits


def table(rows: list[Row]) -> Iterator[str]:
    yield "| Work | holdto | Beside | Its time | Ratio | Target | Met | Our CPU | Our memory |"
    yield "|---|--:|---|--:|--:|--:|---|--:|--:|"
    for row in rows:
        ratio, target, is_met = verdict(row)
        met = "**no**" if not is_met else "yes" if target else ""
        times = (duration(row.ours.seconds), row.peer, duration(row.theirs.seconds))
        # A child's peak is never reported below that of this process, so small ones say nothing.
        memory = f"{row.ours.peak_bytes / 1e6:.0f} MB" if row.ours.seconds > 0.05 else ""
        cells = (row.work, *times, ratio, target, met, duration(row.ours.cpu_seconds), memory)
        yield f"| {' | '.join(cells)} |"


def setting(tools: peers.Tools) -> str:
    programs = [*vars(tools).values(), "git"]
    versions = [output(program, "--version", cwd=ROOT).splitlines()[0] for program in programs]
    machine = f"{os.cpu_count()} cores, {platform.system()} on {platform.machine()}"
    return f"{', '.join(versions)}; {machine}."


def main() -> int:
    args = arguments()
    cache = args.cache.resolve()
    stage = Stage(cache, peers.install(cache, args.binary.resolve() if args.binary else built()))
    if args.differences:
        sets = ("core",) if args.differences == 12 else ("core", "more")
        print(*differences.table(stage, *sets), sep="\n")
        return 0
    rows: list[Row] = []
    for name in args.only:
        say(f"Measuring: {name}")
        measure, rounds, few_rounds = GROUPS[name]
        rows += measure(stage, few_rounds if args.quick else rounds)
    print(*table(rows), "", setting(stage.tools), sep="\n")
    return 0 if all(verdict(row)[2] for row in rows) else 1


if __name__ == "__main__":
    sys.exit(main())
