"""What each position and move of a game is worth under the best play from there on.

V is the worth of a round's start. With a buyer present, sending them away is worth Q = V(next round),
an offer is worth Q = p (w + V(after the sale)) + (1 − p) W(after the refusal), and W is the largest Q.
"""

from osmt.evaluation.optimum import optimum
from osmt.features.game.rules import Deal, Move, Position
from osmt.policies.best_sequence import best_sequence

_TIE = 1e-11  # as a share of W: equal moves differ by this much, from the order of their sums


class Values:
    """The values V, W and Q of one deal's positions and moves."""

    def __init__(self, deal: Deal) -> None:
        self.deal, self._optimum = deal, optimum(deal.instance)
        self._v: dict[Position, float] = {}
        self._w: dict[Position, float] = {}

    def v(self, at: Position) -> float:
        """Return V, the worth of this shelf as the round starts, before its buyer is known."""
        if at not in self._v:
            items = zip(self.deal.instance.offline, at.shelf, strict=True)
            safe = {item.id: left for item, left in items if left.copies}
            self._v[at] = float(self._optimum.value(at.round, safe))
        return self._v[at]

    def w(self, at: Position) -> float:
        """Return W, the worth of the best move with this buyer present."""
        if at not in self._w:
            offers = self.deal.offers(at)
            if all(at.shelf[u].probes is None for u in offers):
                self._w[at] = self.v(at.next_round()) + self._gain_of_best_sequence(at, offers)
            else:
                self._w[at] = max(self.q(at, move) for move in (None, *offers))
        return self._w[at]

    def q(self, at: Position, move: Move) -> float:
        """Return Q, the worth of one move."""
        if move is None:
            return self.v(at.next_round())
        p = self.deal.star(at)[move].p
        return p * self.branch(at, move, sold=True) + (1 - p) * self.branch(at, move, sold=False)

    def branch(self, at: Position, u: int, sold: bool) -> float:
        """Return the worth of an offer once it is answered."""
        return self.deal.star(at)[u].w + self.v(at.after_sale(u)) if sold else self.w(at.after_refusal(u))

    def cost(self, at: Position, move: Move) -> float:
        """Return what a move gives away on average, against the best one."""
        cost = self.w(at) - self.q(at, move)
        return cost if cost > _TIE * self.w(at) else 0.0

    def best(self, at: Position) -> Move:
        """Return the best move. Of equal ones it is sending away, or else the offer that gains most now."""
        star = self.deal.star(at)
        offers = sorted(self.deal.offers(at), key=lambda u: -star[u].p * self.gain(at, u))
        return min((None, *offers), key=lambda move: self.cost(at, move))

    def kept(self, at: Position, u: int) -> float:
        """Return what the copy of item u that a sale would take is worth to later buyers."""
        return max(self.v(at.next_round()) - self.v(at.after_sale(u)), 0.0)

    def gain(self, at: Position, u: int) -> float:
        """Return what a sale of item u earns beyond its worth to later buyers."""
        return self.deal.star(at)[u].w - self.kept(at, u)

    def wear(self, at: Position, u: int) -> float:
        """Return what a refusal costs later, by using one of the item's probes."""
        return max(self.v(at.next_round()) - self.v(at.after_refusal(u).next_round()), 0.0)

    def _gain_of_best_sequence(self, at: Position, offers: list[int]) -> float:
        """Return the mean gain of the best order of offers, where refusals leave the shelf as it is."""
        gains = {self.deal.star(at)[u]: self.gain(at, u) for u in offers}
        mean = 0.0
        for edge in reversed(best_sequence(gains, self.deal.patience(at))):
            mean = edge.p * gains[edge] + (1 - edge.p) * mean
        return mean
