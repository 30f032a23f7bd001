"""The rules of `rules.toml`, written out for holdto and for ast-grep."""

import json
import tomllib
from dataclasses import dataclass
from pathlib import Path

SOURCE = Path(__file__).with_name("rules.toml")
ANY_LANGUAGE = "all"


@dataclass(frozen=True)
class Rule:
    language: str
    sentence: str
    matcher: str
    """ast-grep's rule, as JSON."""


def load(*sets: str) -> list[Rule]:
    """The rules of some sets, with those of one language together."""
    data = tomllib.loads(SOURCE.read_text(encoding="utf-8"))
    rules = []
    for name in sets:
        for language, entries in data[name].items():
            place = "" if language == ANY_LANGUAGE else f" in {language} files"
            for entry in entries:
                says, words = entry.pop("says"), entry.pop("each", "{}")
                for word in words.split():
                    word = word.replace("·", " ")
                    sentence = f"{says.replace('{}', word)}{place}."
                    rules.append(Rule(language, sentence, json.dumps(entry).replace("{}", word)))
    return sorted(rules, key=lambda rule: rule.language)


def instructions(rules: list[Rule]) -> str:
    lines = ["# Project rules"]
    for language in dict.fromkeys(rule.language for rule in rules):
        lines += ["", f"## {'Everywhere' if language == ANY_LANGUAGE else language}", ""]
        lines += [f"- {rule.sentence}" for rule in rules if rule.language == language]
    return "\n".join(lines) + "\n"


def for_ast_grep(rules: list[Rule]) -> str:
    """One YAML stream. A rule's message is its sentence, by which findings are compared."""
    documents = (
        {
            "id": f"rule-{number}",
            "language": rule.language,
            "message": rule.sentence,
            "rule": json.loads(rule.matcher),
        }
        for number, rule in enumerate(rules)
    )
    return "\n---\n".join(map(json.dumps, documents)) + "\n"
