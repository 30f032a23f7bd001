#!/usr/bin/env python3
"""Fills fuzz/corpus from the project's own tests, rulesets and docs."""

import hashlib
import re
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LONGEST = 1500
RUST_STRING = re.compile(r'r#"(.*?)"#|"((?:[^"\\]|\\.)*)"', re.DOTALL)
FENCE = re.compile(r"```\w+\n(.*?)```", re.DOTALL)


def strings(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from strings(item)


def texts(*globs: str) -> Iterator[str]:
    for file in sorted(it for glob in globs for it in ROOT.glob(glob)):
        text = file.read_text(encoding="utf-8")
        if file.suffix == ".toml":
            yield from strings(tomllib.loads(text))
        elif file.suffix == ".md":
            yield from FENCE.findall(text)
        else:
            for raw, plain in RUST_STRING.findall(text):
                yield raw or plain.replace("\\\n", "").replace("\\n", "\n").replace('\\"', '"')


def as_files(paths: str, found: Iterator[str]) -> Iterator[str]:
    """Each text of several lines under each path, as `Memory::unpack` reads it."""
    return (f"{path}\n{text}" for text in found if "\n" in text.strip() for path in paths.split())


def instructions() -> Iterator[str]:
    yield from (f"AGENTS.md\n{it}" for it in texts("compiler/tests/rules/cases/*"))
    yield from as_files("AGENTS.md", texts("tests/cli/lint/*", "tests/cli/sources.rs"))
    yield from as_files(".claude/skills/a/SKILL.md", texts("tests/cli/lint/skills.rs"))
    records = "docs/adr/0001-a.md docs/invariants/INV-1.md"
    yield from as_files(records, texts("tests/cli/records/*", "docs/records.md"))
    yield from as_files(".holdto/config.toml", texts("docs/configuration.md", "docs/data.md"))
    owners = "CODEOWNERS OWNERSHIP.md docs/domains/catalog.yml"
    yield from as_files(owners, texts("tests/cli/owners.rs"))


def source() -> Iterator[str]:
    for file in sorted(ROOT.glob("engine/tests/trees/examples/*")):
        code = re.sub(r" *(//|#)=>.*", "", file.read_text(encoding="utf-8"))
        opening = "<?php\n" * (file.suffix == ".php")
        yield from (f"a{file.suffix}\n{opening}{part}" for part in code.split("\n\n"))
    tests = texts("engine/tests/engine/lexing.rs", "engine/tests/engine/differential.rs")
    yield from as_files("a.py a.rs a.tsx a.vue a.lua a.sql a.R", tests)


def commands() -> Iterator[str]:
    return texts("engine/tests/engine/[cp][oa]*", "rulesets/concepts/commits.toml")


def data() -> Iterator[str]:
    paths = "a.yml a.json data/class/class-registry.toml docs/invariants/INV-1.md"
    yield from as_files(paths, texts("tests/cli/data/*"))
    yield from as_files("contracts/a.yml", texts("tests/cli/verify/*", "docs/contracts.md"))
    yield from (it for it in texts("tests/cli/history/*", "docs/history.md") if "version" in it)


def main() -> int:
    for target in (instructions, source, commands, data):
        folder = ROOT / "fuzz/corpus" / target.__name__
        folder.mkdir(parents=True, exist_ok=True)
        for seed in {it.encode()[:LONGEST] for it in target()}:
            (folder / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
    return 0


if __name__ == "__main__":
    sys.exit(main())
