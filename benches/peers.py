"""The tools that holdto is measured against, each from its makers' own package."""

import sys
from dataclasses import dataclass
from pathlib import Path

from shell import cached, output

WHEELS = ["ast-grep-cli==0.51.3", "ruff==0.17.8"]
RIPGREP = "ripgrep@13.0.0"


@dataclass(frozen=True)
class Tools:
    holdto: Path
    ast_grep: Path
    ruff: Path
    ripgrep: Path


def install(cache: Path, holdto: Path) -> Tools:
    def from_pypi(folder: Path) -> None:
        pip = (sys.executable, "-m", "pip", "install", "--only-binary=:all:")
        output(*pip, "--target", folder, *WHEELS, cwd=folder)

    def from_crates(folder: Path) -> None:
        output("cargo", "install", "--locked", "--root", folder, RIPGREP, cwd=folder)

    wheels = cached(cache / "wheels", WHEELS, from_pypi) / "bin"
    crates = cached(cache / "ripgrep", RIPGREP, from_crates) / "bin"
    return Tools(holdto, wheels / "ast-grep", wheels / "ruff", crates / "rg")
