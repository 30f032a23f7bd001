"""Runs the programs that set the benchmark up."""

import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

# No setting of the user's or of CI may change what git or holdto does.
ENVIRONMENT = {
    name: value
    for name, value in os.environ.items()
    if not name.startswith(("GIT_", "GITHUB_", "GITLAB_", "RAYON_", "RIPGREP_")) and name != "CI"
} | {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def output(*command: str | Path, cwd: Path, accept: tuple[int, ...] = (0,)) -> str:
    done = subprocess.run(
        command, cwd=cwd, env=ENVIRONMENT, capture_output=True, encoding="utf-8", check=False
    )
    if done.returncode not in accept:
        sys.exit(f"`{' '.join(map(str, command))}` failed in {cwd}:\n{done.stderr}")
    return done.stdout


def cached(folder: Path, recipe: object, make: Callable[[Path], None]) -> Path:
    """Fills a folder, unless an earlier run finished that by the same recipe."""
    stamp = folder.with_suffix(".done")
    if not (stamp.exists() and stamp.read_text(encoding="utf-8") == repr(recipe)):
        say(f"Setting up {folder}")
        stamp.unlink(missing_ok=True)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        make(folder)
        stamp.write_text(repr(recipe), encoding="utf-8")
    return folder
