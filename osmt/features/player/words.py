"""How much of the course's vocabulary the player may use."""

from enum import IntEnum
from typing import TypeVar

T = TypeVar("T")


class Words(IntEnum):
    """A level of vocabulary, which may use the terms of those before it."""

    PLAIN = 0  # offers, chances and prices
    LP = 1  # probes, edges, safe items, p and w, the LP and its g
    BOX = 2  # rounding, the black box, reaching an edge
    ALL = 3  # formulas, and the policy's Python

    def pick(self, plain: T, lp: T | None = None, box: T | None = None, full: T | None = None) -> T:
        """Return the most advanced phrasing that this level allows."""
        return next(words for words in (full, box, lp, plain)[Words.ALL - self :] if words is not None)


def terms(words: Words) -> dict[str, str]:
    """Return the few words that the browser puts on its picture and its legend."""
    return {
        "safe": words.pick("for sale", "safe"),
        "sold": "sold",
        "discarded": words.pick("thrown away", "discarded"),
        "exhausted": words.pick("out of offers", "out of probes"),
        "probe": words.pick("offer", "probe"),
        "real": words.pick("offer", "probe", "real probe"),
        "pretend": words.pick("pretend offer", "pretend probe"),
        "unreached": words.pick("not offered", box="not reached"),
        "expected": words.pick("Mean by now", full="Expected"),
        "lp": words.pick("", "LP pace"),
    }
