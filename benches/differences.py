"""Compares what holdto and ast-grep find, place by place."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator

import rules
from shell import output
from stage import Stage
from timing import ORDINARY_EXITS, Command

Place = tuple[str, int]

EXAMPLES = 3


def table(stage: Stage, *sets: str) -> Iterator[str]:
    stated = rules.load(*sets)
    repo = stage.repository("many", stated)
    ours: dict[str, Counter[Place]] = defaultdict(Counter)
    for finding in json.loads(_run(stage.holdto(repo, "--all")))["findings"]:
        for source in finding["sources"]:
            ours[source["text"]][finding["file"], finding["line"]] += 1
    theirs: dict[str, list[tuple[str, range]]] = defaultdict(list)
    for match in json.loads(_run(stage.ast_grep(repo, stated))):
        first, last = (match["range"][edge]["line"] + 1 for edge in ("start", "end"))
        theirs[match["message"]].append((match["file"], range(first, last + 1)))

    yield "| Rule | Both | Only holdto | Only ast-grep |"
    yield "|---|--:|---|---|"
    for rule in stated:
        matches = theirs[rule.sentence]
        only_ours, only_theirs = _unpaired(ours[rule.sentence], matches)
        both = len(matches) - len(only_theirs)
        if matches or only_ours:
            yield f"| {rule.sentence} | {both} | {_some(only_ours)} | {_some(only_theirs)} |"


def _run(command: Command) -> str:
    return output(*command.words, cwd=command.folder, accept=ORDINARY_EXITS)


def _unpaired(
    ours: Counter[Place], theirs: list[tuple[str, range]]
) -> tuple[list[Place], list[Place]]:
    """A finding pairs with a match that holds its line: holdto points at a chain's last link."""
    left, unpaired = ours.copy(), []
    for file, lines in sorted(theirs, key=lambda match: (match[1].stop, len(match[1]))):
        line = next((line for line in lines if left[file, line] > 0), None)
        if line is None:
            unpaired.append((file, lines.start))
        else:
            left[file, line] -= 1
    return sorted(left.elements()), sorted(unpaired)


def _some(places: list[Place]) -> str:
    spread = places[:: max(1, len(places) // EXAMPLES)][:EXAMPLES]
    return " ".join([str(len(places)), *(f"`{file}:{line}`" for file, line in spread)])
