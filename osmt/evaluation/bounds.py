"""The guarantees that a black box gives."""

from osmt.blackbox.base import BlackBox
from osmt.blackbox.loading import find_box
from osmt.model import theory
from osmt.support.errors import require_whole

MAX_ROUNDS = 1_000_000


def bounds(rounds: int | None = None, *, black_box: str | BlackBox = "uniform") -> dict[str, float]:
    """Compute the shares of the LP that the theorems give, for a black box.

    Parameters
    ----------
    rounds : int, optional
        The number of rounds. With none, the shares are the limits for many rounds.
    black_box : str or BlackBox
        "uniform", "weighted", a `module:object`, or a box.

    Returns
    -------
    dict
        - "attn1" and "attn3-repaired" are guarantees.
        - "attn2" and "attn3" are the paper's ratios, whose proofs have a gap. The first is the guarantee of
          the policy "attn2-repaired".
        - "two-sided" is the paper's guarantee for ATTN1 with item timeouts, and "two-sided-tight" the tight
          one, at the worst timeout.
        - "upper" is the paper's ceiling.

    Examples
    --------
    >>> import osmt
    >>> shares = osmt.bounds(black_box="weighted")
    >>> round(shares["attn3-repaired"], 3), round(shares["two-sided-tight"], 3)
    (0.488, 0.449)
    """
    if rounds is not None:
        rounds = require_whole("The number of rounds", rounds, 1, MAX_ROUNDS)
    box = find_box(black_box)
    return theory.guarantees(box.alpha, box.R, rounds)
