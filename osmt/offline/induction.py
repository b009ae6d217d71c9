"""Backward induction over every crowd and every shelf. All draws of the buyers share one table."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from osmt.engine.states import Numbering
from osmt.offline.crowds import Crowds, count_crowds, listing_steps
from osmt.offline.problem import Problem
from osmt.support import progress

_MOST_CELLS = 12_000_000
_MOST_EDGES = 400
_CALL_STEPS = 3_000  # what one move costs on a table of any size
_LABEL = "Finding the offline optimum"


class _Kind(NamedTuple):
    """A buyer, part of the way through their offers."""

    type: int
    open: frozenset[int]
    probes: int


class _Shelves:
    """Every shelf, with whether each item is safe on it, and what it becomes after a sale or a refusal."""

    def __init__(self, problem: Problem) -> None:
        numbering, items = Numbering(problem.copies, problem.timeout), range(len(problem.copies))
        self._problem, self.count = problem, numbering.count
        self.safe = [numbering.left_of(u)[0] > 0 for u in items]
        self.sold = [numbering.after_probe(u, sold=True) for u in items]
        self.refused = [numbering.after_probe(u, sold=False) for u in items]

    def offer(self, e: int, after_sale: np.ndarray, after_refusal: np.ndarray) -> np.ndarray:
        """Return what it is worth to probe edge e, by crowd and shelf. It is 0 where its item is gone."""
        u, p, w = self._problem.item[e], self._problem.p[e], self._problem.w[e]
        worth = after_sale.take(self.sold[u], axis=1)
        worth += w
        worth *= p
        worth += (1 - p) * (
            after_refusal.take(self.refused[u], axis=1) if self._problem.timeout[u] else after_refusal
        )
        worth *= self.safe[u]
        return worth


def steps(problem: Problem, in_turn: bool) -> float:
    """Count the steps that `in_turn` takes, or else `AnyOrder`."""
    shelves = Numbering(problem.copies, problem.timeout).count
    if len(problem.p) > _MOST_EDGES or shelves > _MOST_CELLS:
        return math.inf
    kinds, moves = [], 0
    for star, patience in zip(problem.stars, problem.patience.tolist(), strict=True):
        ways = [math.comb(len(star), refused) for refused in range(patience)]
        kinds.append(1 if in_turn else sum(ways))
        moves += sum(number * (len(star) - refused) for refused, number in enumerate(ways))
    crowds = count_crowds(problem, kinds)
    if (crowds + 3 * len(problem.copies)) * shelves > _MOST_CELLS:
        return math.inf
    present = problem.rounds / (problem.rounds + sum(kinds))  # the share of crowds that hold any one kind
    levels = problem.rounds * (1 if in_turn else int(problem.patience.max()))
    per_move = crowds * present * (shelves + 8 * (not in_turn)) + levels * _CALL_STEPS
    return moves * per_move + listing_steps(problem, crowds, sum(kinds))


def in_turn(problem: Problem) -> float:
    """Return a lower bound: the best that a seller earns who serves each buyer to the end, in any order."""
    shelves, fresh = _Shelves(problem), _fresh_kinds(problem)
    crowds = Crowds(problem, range(len(fresh)))
    table = np.zeros((len(crowds.counts), shelves.count))

    def served(kind: _Kind, future: np.ndarray, known: dict[_Kind | None, np.ndarray]) -> np.ndarray:
        best = future
        for e in kind.open:
            if (then := _after_refusal(problem, kind, e)) and then not in known:
                known[then] = served(then, future, known)
            best = np.maximum(best, shelves.offer(e, future, known.get(then, future)))
        return best

    for v, rows in _lightest_first(crowds, np.ones(len(fresh), dtype=int)):
        table[rows] = np.maximum(table[rows], served(fresh[v], table[crowds.without(rows, v)], {}))
    return float(crowds.chances() @ table[:, -1])


class AnyOrder:
    """The offline optimum itself: any buyer may be kept waiting, and called back for another offer."""

    def __init__(self, problem: Problem) -> None:
        kinds = _fresh_kinds(problem)
        place = {kind: at for at, kind in enumerate(kinds)}
        self._moves: list[dict[int, int | None]] = []  # per kind and edge: the kind after a refusal
        for kind in kinds:  # the list grows
            self._moves.append({})
            for e in sorted(kind.open):
                if (then := _after_refusal(problem, kind, e)) and then not in place:
                    place[then] = len(kinds)
                    kinds.append(then)
                self._moves[-1][e] = place[then] if then else None
        self._problem, self._shelves = problem, _Shelves(problem)
        self._crowds = Crowds(problem, [kind.type for kind in kinds])
        self._order = list(_lightest_first(self._crowds, np.array([kind.probes for kind in kinds])))
        self._table = table = np.zeros((len(self._crowds.counts), self._shelves.count))
        for done, (held, rows) in enumerate(self._order):
            progress.report(_LABEL, done / len(self._order))
            best = table[rows]
            for *_, worth in self._offers(held, rows):
                np.maximum(best, worth, out=best)
            table[rows] = best
        self.value = float(self._crowds.chances() @ table[:, -1])

    def probes(self) -> np.ndarray:
        """Return how often the offline seller probes each edge."""
        mass, probes = np.zeros_like(self._table), np.zeros(len(self._problem.p))
        mass[:, -1] = self._crowds.chances()
        for kind, rows in reversed(self._order):
            for e, left, stayed, worth in self._offers(kind, rows):
                at, shelf = np.nonzero((worth == self._table[rows]) & (worth > 0))
                moved, u, p = mass[rows[at], shelf], self._problem.item[e], self._problem.p[e]
                mass[rows[at], shelf] = 0
                probes[e] += moved.sum()
                np.add.at(mass, (left[at], self._shelves.sold[u][shelf]), p * moved)
                np.add.at(mass, (stayed[at], self._shelves.refused[u][shelf]), (1 - p) * moved)
        return probes

    def _offers(
        self, kind: int, rows: np.ndarray
    ) -> Iterator[tuple[int, np.ndarray, np.ndarray, np.ndarray]]:
        """Yield each open edge, the crowds after a sale and after a refusal, and the probe's worth."""
        left = self._crowds.without(rows, kind)
        after_sale = self._table[left]
        for e, then in self._moves[kind].items():
            stayed = left if then is None else self._crowds.without(rows, kind, then)
            after_refusal = after_sale if then is None else self._table[stayed]
            yield e, left, stayed, self._shelves.offer(e, after_sale, after_refusal)


def _fresh_kinds(problem: Problem) -> list[_Kind]:
    """Return the kind of each type's buyers before their first offer."""
    return [_Kind(v, frozenset(star), int(problem.patience[v])) for v, star in enumerate(problem.stars)]


def _after_refusal(problem: Problem, kind: _Kind, e: int) -> _Kind | None:
    """Return a buyer's kind after refusing edge e, or None if they then leave or never refuse it."""
    stays = kind.probes > 1 and problem.p[e] < 1
    return _Kind(kind.type, kind.open - {e}, kind.probes - 1) if stays else None


def _lightest_first(crowds: Crowds, weights: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """Yield each kind with the crowds that hold it, by rising weight. Every move makes a crowd lighter."""
    weight = np.einsum("ck,k->c", crowds.counts, weights)
    order = np.argsort(weight, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(weight[order])) + 1):
        for kind, column in enumerate(crowds.counts[rows].T):
            if column.any():
                yield kind, rows[column > 0]
