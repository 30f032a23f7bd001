"""Repositories of real source from pinned packages, which are unpacked and never built or run."""

import os
import shutil
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

from shell import cached, output

WHEELS = ["django==5.1.4", "sqlalchemy==2.0.36", "twisted==24.11.0"]
NPM = ["rxjs@7.8.1", "effect@3.12.0", "@trpc/server@10.45.2", "mobx@6.13.5"]
CRATES = ["tokio@1.42.0", "syn@2.0.90", "regex-automata@0.4.9", "rayon@1.10.0", "cargo@0.84.0"]
PACKAGES = [WHEELS, NPM, CRATES]

LANGUAGES = {"py": "Python", "ts": "TypeScript", "rs": "Rust"}


def sources(cache: Path) -> Path:
    """A folder with `py`, `ts` and `rs` in it."""

    def fetch(folder: Path) -> None:
        for extension, unpack in (("py", _wheels), ("ts", _tarballs), ("rs", _crates)):
            with tempfile.TemporaryDirectory() as scratch:
                for name, root in unpack(Path(scratch)).items():
                    for file in filter(Path.is_file, root.rglob(f"*.{extension}")):
                        copy = folder / extension / name / file.relative_to(root)
                        copy.parent.mkdir(parents=True, exist_ok=True)
                        shutil.copyfile(file, copy)

    return cached(cache / "sources", PACKAGES, fetch)


def _wheels(scratch: Path) -> dict[str, Path]:
    pip = (sys.executable, "-m", "pip", "download", "--no-deps", "--only-binary=:all:")
    output(*pip, "--platform=any", *WHEELS, cwd=scratch)
    for wheel in sorted(scratch.glob("*.whl")):
        with zipfile.ZipFile(wheel) as archive:
            archive.extractall(scratch / "all")
    return {"": scratch / "all"}


def _tarballs(scratch: Path) -> dict[str, Path]:
    roots = {}
    for tarball in output("npm", "pack", "--ignore-scripts", "--silent", *NPM, cwd=scratch).split():
        name, _, _ = tarball.rpartition("-")
        with tarfile.open(scratch / tarball) as archive:
            archive.extractall(scratch / name, filter="data")
        roots[name] = scratch / name / "package/src"
    return roots


def _crates(scratch: Path) -> dict[str, Path]:
    registries = Path(os.environ.get("CARGO_HOME", Path.home() / ".cargo")) / "registry/src"
    roots = {}
    for crate in CRATES:
        # Describing a crate unpacks it.
        output("cargo", "info", crate, cwd=scratch)
        name, version = crate.split("@")
        roots[name] = min(registries.glob(f"*/{name}-{version}"))
    return roots


def repository(folder: Path, source: Path, parts: dict[str, str]) -> Path:
    """A git repository in which each key of `parts` is a copy of that folder of `source`.

    Copies, not links: a new link changes a file's times, and git would read it again.
    """

    def make(folder: Path) -> None:
        for name, part in parts.items():
            shutil.copytree(source / part, folder / name)
        output("git", "init", "--initial-branch=main", cwd=folder)
        commit(folder, ".")

    return cached(folder, (PACKAGES, parts), make)


def commit(repo: Path, *paths: str) -> None:
    author = ("-c", "user.name=benchmark", "-c", "user.email=benchmark@example.invalid")
    output("git", "add", "--force", *paths, cwd=repo)
    output("git", *author, "-c", "gc.auto=0", "commit", "--allow-empty", "-m", "Set up", cwd=repo)


def typical_files(source: Path, extension: str, count: int) -> list[Path]:
    """The files nearest to 300 lines, from the root of `source`."""

    def distance(file: Path) -> tuple[int, Path]:
        return abs(file.read_bytes().count(b"\n") - 300), file

    files = sorted((source / extension).rglob(f"*.{extension}"), key=distance)
    return [file.relative_to(source) for file in files[:count]]
