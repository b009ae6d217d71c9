"""The guarantees that a black box gives."""

from osmt.blackbox.base import BlackBox
from osmt.blackbox.loading import find_box
from osmt.model import theory
from osmt.support.errors import require_whole

MAX_ROUNDS = 1_000_000


def bounds(rounds: int | None = None, *, black_box: str | BlackBox = "uniform") -> dict[str, float]:
    """Shares of the LP for "attn1", "attn2", "attn3", "two-sided" and "upper". No `rounds`: the limits."""
    if rounds is not None:
        rounds = require_whole("The number of rounds", rounds, 1, MAX_ROUNDS)
    box = find_box(black_box)
    return theory.guarantees(box.alpha, box.R, rounds)
