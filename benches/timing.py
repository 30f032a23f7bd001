"""Runs commands in turns, so that a change in the machine's load falls on all alike."""

import os
import statistics
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

from shell import ENVIRONMENT

# Every tool exits with one of these whether or not it finds anything.
ORDINARY_EXITS = (0, 1)
MAXRSS_UNIT = 1 if sys.platform == "darwin" else 1024


@dataclass
class Command:
    words: list[str | Path]
    folder: Path
    input: Path = Path(os.devnull)
    variables: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    peak_bytes: int


def once(command: Command) -> Cost:
    """Output goes to a file: a tool may do less if it goes nowhere."""
    os.chdir(command.folder)
    words, environment = tuple(command.words), ENVIRONMENT | command.variables
    with command.input.open("rb") as stdin, tempfile.TemporaryFile() as out:
        streams = [
            (os.POSIX_SPAWN_DUP2, file.fileno(), n) for n, file in enumerate((stdin, out, out))
        ]
        start = time.perf_counter()
        child = os.posix_spawnp(words[0], words, environment, file_actions=streams)
        _, status, usage = os.wait4(child, 0)
        seconds = time.perf_counter() - start
        if os.waitstatus_to_exitcode(status) not in ORDINARY_EXITS:
            out.seek(0)
            sys.exit(f"{command.words} failed:\n{out.read(2000).decode(errors='replace')}")
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * MAXRSS_UNIT)


def in_turns(commands: dict[str, Command], rounds: int) -> dict[str, Cost]:
    """The median times of each command, and its highest peak of memory."""
    samples = [{name: once(command) for name, command in commands.items()} for _ in range(rounds)]
    return {
        name: Cost(
            statistics.median(sample[name].seconds for sample in samples),
            statistics.median(sample[name].cpu_seconds for sample in samples),
            max(sample[name].peak_bytes for sample in samples),
        )
        for name in commands
    }
