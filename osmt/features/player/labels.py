"""The numbers on the arriving buyer's edges: those that the policy goes by."""

from osmt.evaluation.job import Job
from osmt.features.player.words import Words
from osmt.model.arrival import GONE, Left, PlannedEdge, Shelf
from osmt.support.wording import in_full, number, percent


class Labels:
    """The labels of one policy's edges."""

    def __init__(self, job: Job, words: Words) -> None:
        self._words, self._numbers = words, job.prepared.numbers if job.prepared else {}
        self._shows_g = job.policy.uses_box and words >= Words.LP
        self._charges = bool(self._numbers.keys() & {"income", "value"})
        self._shows_worth = self._charges and words == Words.ALL
        self._two_sided, self._lp_value = job.solution.instance.two_sided, job.solution.value

    @property
    def meaning(self) -> str:
        """The sentence that says what the labels are."""
        if self._shows_g:
            return "The LP's plan is to offer each with chance g."
        if self._shows_worth and self._two_sided:
            return "Offered alone, each is worth w less what its sale and refusals cost later."
        if self._shows_worth:
            return "A sale has chance p, and is worth w less what keeping the item would earn."
        return self._words.pick(
            "Each shows the chance of a yes, and what a sale pays.", "Each sells with chance p and earns w."
        )

    def label(self, edge: PlannedEdge, round: int, shelf: Shelf) -> str:
        if self._shows_g:
            return f"g = {number(edge.g, 2)}"
        if self._shows_worth and edge.p > 0:
            return f"p={number(edge.p)}, worth {number(self.worth(edge, round, shelf))}"
        return self._words.pick(
            f"{percent(edge.p)}, pays {in_full(edge.w)}", f"p={number(edge.p)}, w={in_full(edge.w)}"
        )

    def worth(self, edge: PlannedEdge, round: int, shelf: Shelf) -> float:
        """Return the gain from offering only this edge, over p. A sale comes with (1 − p)/p refusals."""
        if edge.p == 0:
            return 0.0
        if not self._charges:
            return edge.w
        left = shelf[edge.offline]
        kept, sold, worn = (
            self._later_income(edge.offline, stock, round, shelf)
            for stock in (left, left.after(sold=True), left.after(sold=False))
        )
        worth = edge.w - (kept - sold) - (1 - edge.p) / edge.p * (kept - worn)
        # A tie is 0, not the rounding error of the numbers that were subtracted.
        subtracted = self._lp_value if "value" in self._numbers else kept
        return worth if abs(worth) > 1e-14 * subtracted / edge.p else 0.0

    def _later_income(self, item: str, left: Left, round: int, shelf: Shelf) -> float:
        """Return what the item adds to the later rounds, with so much of it left."""
        if "income" in self._numbers:
            return self._numbers["income"](round + 1, item, left)
        value = self._numbers["value"]
        return value(round + 1, shelf | {item: left}) - value(round + 1, shelf | {item: GONE})
