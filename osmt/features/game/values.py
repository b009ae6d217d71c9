"""What each position and move of a game is worth under the best play from there on.

V is the worth of a round's start. With a buyer present, sending them away is worth Q = V(next round),
an offer is worth Q = p (w + V(after the sale)) + (1 − p) W(after the refusal), and W is the largest Q.
"""

from itertools import pairwise

from osmt.evaluation.optimum import optimum
from osmt.features.game.rules import Deal, Move, Position

_TIE = 1e-11  # as a share of W: equal moves differ by this much, from the order of their sums


class Values:
    def __init__(self, deal: Deal) -> None:
        self.deal, self._optimum = deal, optimum(deal.instance)
        self._v: dict[Position, float] = {}
        self._w: dict[Position, float] = {}

    def v(self, at: Position) -> float:
        if at not in self._v:
            items = zip(self.deal.instance.offline, at.shelf, strict=True)
            safe = {item.id: left for item, left in items if left.copies}
            self._v[at] = float(self._optimum.value(at.round, safe))
        return self._v[at]

    def w(self, at: Position) -> float:
        if at not in self._w:
            offers = self.deal.offers(at)
            if all(at.shelf[u].probes is None for u in offers):
                self._w[at] = self.v(at.next_round()) + self._best_sequence(at, offers)
            else:
                self._w[at] = max(self.q(at, move) for move in (None, *offers))
        return self._w[at]

    def q(self, at: Position, move: Move) -> float:
        if move is None:
            return self.v(at.next_round())
        p = self.deal.star(at)[move].p
        return p * self.branch(at, move, sold=True) + (1 - p) * self.branch(at, move, sold=False)

    def branch(self, at: Position, u: int, sold: bool) -> float:
        """The worth of an offer once it is answered."""
        return self.deal.star(at)[u].w + self.v(at.after_sale(u)) if sold else self.w(at.after_refusal(u))

    def cost(self, at: Position, move: Move) -> float:
        cost = self.w(at) - self.q(at, move)
        return cost if cost > _TIE * self.w(at) else 0.0

    def best(self, at: Position) -> Move:
        """Of equal moves, the plainest: sending away, or else the offer that gains most at once."""
        star = self.deal.star(at)
        offers = sorted(self.deal.offers(at), key=lambda u: -star[u].p * self.gain(at, u))
        return min((None, *offers), key=lambda move: self.cost(at, move))

    def kept(self, at: Position, u: int) -> float:
        """What the item, or its last copy, is worth to later buyers."""
        return max(self.v(at.next_round()) - self.v(at.after_sale(u)), 0.0)

    def gain(self, at: Position, u: int) -> float:
        """What a sale now earns beyond that."""
        return self.deal.star(at)[u].w - self.kept(at, u)

    def wear(self, at: Position, u: int) -> float:
        """What a refusal costs later, by using one of the item's probes."""
        return max(self.v(at.next_round()) - self.v(at.after_refusal(u).next_round()), 0.0)

    def _best_sequence(self, at: Position, offers: list[int]) -> float:
        """Where refusals leave the shelf as it is, the best offers come in order of falling gain."""
        best = [0.0] * (min(self.deal.patience(at), len(offers)) + 1)  # by the offers that may be made
        for gain, p in sorted((self.gain(at, u), self.deal.star(at)[u].p) for u in offers):
            best[1:] = [max(without, p * gain + (1 - p) * rest) for rest, without in pairwise(best)]
        return best[-1]
