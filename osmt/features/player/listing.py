"""A policy's pseudocode and its Python, and the line of each that a step lights."""

import re
import textwrap
from pathlib import Path
from typing import Any

from osmt.evaluation.catalogue import Policy
from osmt.evaluation.pseudocode import Phrase
from osmt.evaluation.seller import source_of
from osmt.features.player.words import Words

_ENTRY = r"def \w+\((self, )?arrival\b[^,]*\)"
# The engine runs no Python, so in a built-in each kind of step is found by what its line says.
_LANDMARKS = {
    "arrive": _ENTRY,
    "star": r"arrival\.(edges|star)|order\(arrival",
    "round": r"order\(arrival",
    "order": r"^ *for ",
    "reach": r"arrival\.coin\(",
    "probe": r"arrival\.probe\(",
    "pretend": r"arrival\.pretend\(",
    "sale": r"^ *break",
    "leave": r"^ *for ",
    "discard": r"arrival\.discard\(",
    "drop": r"arrival\.discard_copy\(",
}
_ARRIVAL = Phrase("a buyer arrives", full="a buyer of type v arrives")
_DEPARTURE = Phrase("stop at a yes, or when none is left", "stop at a success, or when none is left")


def _pseudocode(policy: Policy, words: Words) -> dict[str, str]:
    """Return a policy's lines, by the kinds of step that light them. Discards come last."""
    lines = {"arrive": _ARRIVAL, **policy.pseudocode, "sale leave": _DEPARTURE} if policy.pseudocode else {}
    return {kinds: words.pick(*lines[kinds]) for kinds in sorted(lines, key="discard".__eq__)}


class Listing:
    """The code that the player shows for one policy."""

    def __init__(self, policy: Policy, words: Words) -> None:
        self._code, self._built_in = _pseudocode(policy, words), policy.built_in
        self._source = source_of(policy.definition) if words == Words.ALL or not self._code else None
        self._pseudo = {kind: i for i, kinds in enumerate(self._code) for kind in kinds.split()}
        self._landmarks: dict[str, int | None] = {}
        if self._source and policy.built_in:
            entry = self._find(_ENTRY) or 0
            self._landmarks = {kind: self._find(pattern, entry) for kind, pattern in _LANDMARKS.items()}

    def as_json(self) -> dict[str, Any]:
        source = self._source and {
            "file": Path(self._source.file).name,  # a visitor has no business with the folder
            "first": self._source.first_line,
            "entry": self._find(r"def __call__") or 0,
            "lines": textwrap.dedent("\n".join(self._source.lines).expandtabs(4)).split("\n"),
        }
        return {"code": list(self._code.values()), "source": source}

    def lit(self, kind: str, reported: int | None, success: bool, is_drop: bool) -> dict[str, int]:
        """Return a step's place in each listing. `reported` is the line that Python was running."""
        if self._source and reported is not None and not (self._built_in and kind == "sale"):
            python: int | None = reported - self._source.first_line
        elif is_drop:
            python = self._landmarks.get("drop")
        else:
            python = self._landmarks.get("sale" if kind == "leave" and success else kind)
        places = {"line": self._pseudo.get(kind), "python": python}
        return {name: place for name, place in places.items() if place is not None}

    def _find(self, pattern: str, start: int = 0) -> int | None:
        """Return the first line of the source, from `start`, that matches a pattern."""
        lines = self._source.lines if self._source else []
        return next((i for i in range(start, len(lines)) if re.search(pattern, lines[i])), None)
