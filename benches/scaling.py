#!/usr/bin/env python3
"""Measures what ten times the input costs, for each way in which input grows.

It prints a Markdown table, and exits with 1 if a ratio is over the target.
"""

import argparse
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from run import built
from shell import output
from timing import Command, Cost, in_turns

GROWTH = 10
MOST = 12
RULES = "AGENTS.md"
BAN = "- Never call `eval()`.\n"
COMMANDS = {"refresh": ["refresh"], "lint": ["lint"], "check": ["check", "--all"]}

Files = dict[str, str]


@dataclass(frozen=True)
class Shape:
    name: str
    size: int
    files: Callable[[int], Files]
    commands: tuple[str, ...] = ("refresh", "lint")


def each(size: int, template: str) -> str:
    return "".join(template.replace("§", str(number)) for number in range(size))


def rules(template: str, before: str = "", after: str = "") -> Callable[[int], Files]:
    return lambda size: {RULES: before + each(size, template) + after, "a.py": "a = 1\n"}


def code(template: str) -> Callable[[int], Files]:
    return lambda size: {RULES: BAN, "a.py": each(size, template) + "\n"}


def folders(size: int) -> Files:
    files = {RULES: "- Functions must not exceed 50 lines.\n"}
    for number in range(size):
        files[f"part{number}/{RULES}"] = f"{BAN}- Functions must not exceed 30 lines.\n"
        files[f"part{number}/a.py"] = "a = 1\n"
    return files


SHAPES = [
    Shape("rules in a file", 400, rules("Never call `old§()`.\n\n")),
    Shape("rules on commands", 400, rules("- Never run `git old§`.\n- Always run `git new§`.\n")),
    Shape("copies of one rule", 400, rules(BAN)),
    Shape("permissions", 400, rules("- Never call `old§()`.\n- `old§()` is fine in tests.\n")),
    Shape("sentences in a paragraph", 400, rules("Never call `old§()`. ")),
    Shape("words in a sentence", 4000, rules("word§ ", "Never use ", "\n")),
    Shape("items in a list", 400, rules("- `old§()`\n", "Never call:\n")),
    Shape("rows in a table", 400, rules("| `old§()` | `new§()` |\n", "| Bad | Good |\n|-|-|\n")),
    Shape("headings", 400, rules("## Part §\n\nNever call `old§()`.\n\n")),
    Shape("words in a heading", 4000, rules("word§ ", "## ", f"\n\n{BAN * 50}")),
    Shape("scopes of one check", 400, rules("- Never call `eval()` in `part§/`.\n")),
    Shape("scopes of one limit", 400, rules("- Files in `part§/` must not exceed 1§0 lines.\n")),
    Shape("nested instruction files", 200, folders, ("refresh", "lint", "check")),
    Shape("findings in a file", 4000, code("eval(a§)\n"), ("check",)),
    Shape("findings on a line", 4000, code("eval(a§); "), ("check",)),
    Shape("harmless calls on a line", 50_000, code("a.eval(§); "), ("check",)),
]


def repository(folder: Path, files: Files) -> Path:
    for path, text in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(text, encoding="utf-8")
    output("git", "init", "--quiet", cwd=folder)
    return folder


def row(shape: Shape, command: str, small: Cost, large: Cost) -> bool:
    ratios = large.cpu_seconds / small.cpu_seconds, large.peak_bytes / small.peak_bytes
    is_met = max(ratios) <= MOST
    cells = [
        f"{shape.size * GROWTH:,} {shape.name}",
        f"`{command}`",
        f"{large.cpu_seconds * 1000:.0f} ms",
        f"{large.peak_bytes >> 20} MB",
        *(f"{ratio:.1f}" for ratio in ratios),
        "yes" if is_met else "**no**",
    ]
    print(f"| {' | '.join(cells)} |", flush=True)
    return is_met


def measure(holdto: Path, shape: Shape, scratch: Path, rounds: int) -> bool:
    sizes = {"small": shape.size, "large": shape.size * GROWTH}
    repos = {name: repository(scratch / name, shape.files(size)) for name, size in sizes.items()}
    is_met = True
    for command in shape.commands:
        runs = {name: Command([holdto, *COMMANDS[command]], it) for name, it in repos.items()}
        costs = in_turns(runs, rounds)
        is_met &= row(shape, command, costs["small"], costs["large"])
    return is_met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", nargs="*", help="words of the shapes to measure (default: all)")
    parser.add_argument("--binary", type=Path, help="the holdto to measure (default: build one)")
    parser.add_argument("--quick", action="store_true", help="run one round")
    args = parser.parse_args()
    holdto = (args.binary or built()).resolve()
    chosen = [it for it in SHAPES if any(words in it.name for words in args.shapes or [""])]
    print("| Input | Command | CPU | Memory | Ratio of CPU | Ratio of memory | Met |")
    print("|---|---|--:|--:|--:|--:|---|")
    with tempfile.TemporaryDirectory() as folder:
        rounds = 1 if args.quick else 5
        met = [measure(holdto, it, Path(folder) / it.name, rounds) for it in chosen]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
