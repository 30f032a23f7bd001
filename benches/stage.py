"""Puts rules into the workload, and spells the command by which each tool runs them."""

import json
import shutil
import sys
from pathlib import Path

import rules
import workload
from peers import Tools
from rules import Rule
from shell import output
from timing import Command, once

EVERYTHING = {extension: extension for extension in workload.LANGUAGES}

# What a search for the 12 rules has to read, at the least.
LITERALS = "eval( console.log( any var print( except: import·* .unwrap( dbg! todo! unsafe"

# `print`, bare `except`, `eval` and wildcard imports.
RUFF_RULES = "T201,E722,S307,F403"


class Stage:
    def __init__(self, cache: Path, tools: Tools) -> None:
        self.cache, self.tools = cache, tools
        self.sources = workload.sources(cache)

    def repository(self, name: str, stated: list[Rule], parts: dict[str, str] = EVERYTHING) -> Path:
        """A clean repository in which every one of these rules is a stored check."""
        repo = workload.repository(self.cache / name, self.sources, parts)
        output("git", "reset", "--hard", cwd=repo)
        (repo / "CLAUDE.md").write_text(rules.instructions(stated), encoding="utf-8")
        shutil.rmtree(repo / ".holdto", ignore_errors=True)
        output(self.tools.holdto, "refresh", cwd=repo)
        checks = json.loads((repo / ".holdto/checks.json").read_bytes())["checks"]
        compiled = {source["text"] for check in checks for source in check["sources"]}
        if missing := [rule.sentence for rule in stated if rule.sentence not in compiled]:
            sys.exit(
                "These rules gave no check, so the tools cannot be compared:\n" + "\n".join(missing)
            )
        workload.commit(repo, "CLAUDE.md", ".holdto")
        output("git", "status", cwd=repo)
        return repo

    def holdto(self, repo: Path, *arguments: str | Path) -> Command:
        return Command([self.tools.holdto, "check", "--format=json", *arguments], repo)

    def ast_grep(self, repo: Path, stated: list[Rule], *paths: Path) -> Command:
        file = self.cache / f"ast-grep-{len(stated)}.yml"
        file.write_text(rules.for_ast_grep(stated), encoding="utf-8")
        return Command(
            [self.tools.ast_grep, "scan", "--rule", file, "--json=compact", *paths], repo
        )

    def ruff(self, repo: Path) -> Command:
        options = ["--isolated", "--no-cache", "--output-format=json", f"--select={RUFF_RULES}"]
        return Command([self.tools.ruff, "check", *options, "py"], repo)

    def ripgrep(self, repo: Path, path: Path = Path()) -> Command:
        literals = [f"-e{literal.replace('·', ' ')}" for literal in LITERALS.split()]
        return Command(
            [self.tools.ripgrep, "--fixed-strings", "--line-number", *literals, path], repo
        )

    def hook(self, repo: Path, tool: str, tool_input: dict[str, str]) -> Command:
        """An agent's step, in a session that has begun."""

        def event(name: str, **fields: object) -> Command:
            payload = self.cache / f"{name}-{tool}.json"
            common = {"hook_event_name": name, "session_id": "benchmark", "cwd": str(repo)}
            payload.write_text(json.dumps(common | fields), encoding="utf-8")
            return Command([self.tools.holdto, "hook", "claude"], repo, payload)

        shutil.rmtree(repo / ".git/holdto", ignore_errors=True)
        once(event("SessionStart", source="startup"))
        return event("PreToolUse", tool_name=tool, tool_input=tool_input)
