"""Where every probe succeeds, the offline optimum is the mean of a maximum-weight matching."""

import math
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np

from osmt.model.solver import by_highs, solve_packing, start_solve
from osmt.offline.problem import Problem
from osmt.support import progress

_LABEL = "Matching the buyers of each draw"
_MOST_STEPS = 1e9
_BATCH_STEPS = 3e7
_FEWEST_DRAWS = 10
_RARE = 30  # buyers of a type, in all the draws together
_MOST_PAIRS = 26_000_000


def sampling_steps(problem: Problem, runs: int) -> float:
    steps, _ = _quickest(problem)
    return steps * max(min(runs, _MOST_STEPS // steps), _FEWEST_DRAWS)


def mean_matching(problem: Problem, runs: int, seed: int) -> tuple[float, float]:
    """The mean and its standard error, over `runs` draws, or over fewer where each is much work."""
    steps, match = _quickest(problem)
    runs = round(sampling_steps(problem, runs) / steps)
    rng, batch = np.random.default_rng(seed), max(int(_BATCH_STEPS / steps), 1)
    # Too few rare buyers are drawn for their mean to be right, so their number is corrected for.
    is_rare = problem.rate * runs < _RARE
    worth = _worth_of_a_buyer(problem) * is_rare if is_rare.any() else np.zeros(len(is_rare))
    chances = np.column_stack([problem.arrival, np.maximum(1 - problem.arrival.sum(axis=1), 0)])
    chances /= chances.sum(axis=1, keepdims=True)
    values = []
    for done in range(0, runs, batch):
        progress.report(_LABEL, done / runs)
        size = min(batch, runs - done)
        counts = reduce(np.add, map(partial(rng.multinomial, size=size), problem.lengths, chances))[:, :-1]
        values.append(match(problem, counts) - (counts - problem.rate) @ worth)
    found = np.concatenate(values)
    # Even if all draws agree, the next may differ by a sale.
    unseen = min(problem.w.max(), found.mean()) / runs
    return float(found.mean()), math.hypot(found.std(ddof=1) / math.sqrt(runs), unseen)


def _quickest(problem: Problem) -> tuple[float, Callable[[Problem, np.ndarray], np.ndarray]]:
    """The steps for one draw, and the method. The first two give each copy and each buyer a vertex."""
    copies, buyers = int(problem.copies.sum()), float(problem.rate.sum())
    drawing = 5 * problem.arrival.size
    methods = [(1_500 * (len(problem.p) + 2) * (1 + len(problem.p) / 60_000), _by_lp)]
    if buyers * copies < _MOST_PAIRS:
        methods.append((2_000 + 4 * buyers * copies, _by_assignment))
        if np.ptp(problem.w) == 0:
            pairs = float(problem.rate[problem.type] @ problem.copies[problem.item])
            methods.append((15_000 + 4 * pairs, _by_cardinality))
    steps, method = min(methods, key=lambda each: each[0])
    return steps + drawing, method


def _by_copy(problem: Problem) -> Any:
    """[type, copy]: the rewards, as a sparse matrix."""
    from scipy import sparse

    rewards = sparse.csr_array((problem.w, (problem.type, problem.item)))
    return rewards[:, np.repeat(np.arange(len(problem.copies)), problem.copies)]


def _by_cardinality(problem: Problem, counts: np.ndarray) -> np.ndarray:
    from scipy.sparse.csgraph import maximum_bipartite_matching

    graph, types = _by_copy(problem), np.arange(len(problem.stars))
    sizes = [(maximum_bipartite_matching(graph[np.repeat(types, row)]) >= 0).sum() for row in counts]
    return problem.w[0] * np.array(sizes)


def _by_assignment(problem: Problem, counts: np.ndarray) -> np.ndarray:
    from scipy.optimize import linear_sum_assignment

    costs = (-_by_copy(problem)).toarray()

    def matched(row: np.ndarray) -> float:
        table = np.repeat(costs, row, axis=0)
        return -table[linear_sum_assignment(table)].sum()

    return np.array([*map(matched, counts)])


def _by_lp(problem: Problem, counts: np.ndarray) -> np.ndarray:
    """The draws are the blocks of one program. Its vertices are whole."""
    return _transported(problem, counts)[0] @ problem.w


def _worth_of_a_buyer(problem: Problem) -> np.ndarray:
    """Per type, the most that a buyer pays over an item's price in the LP."""
    price = _transported(problem, problem.rate[None])[1][0, : len(problem.copies)]
    worth = np.zeros(len(problem.stars))
    np.maximum.at(worth, problem.type, problem.w - price[problem.item])
    return worth


def _transported(problem: Problem, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each row of counts, the sales of each edge, and the duals of the items and then of the types."""
    from scipy import sparse

    draws, edges = len(counts), np.arange(len(problem.p))
    ends = np.append(problem.item, len(problem.copies) + problem.type)
    block = sparse.csr_array((np.ones(len(ends)), (ends, np.tile(edges, 2))))
    room = np.column_stack([np.tile(problem.copies, (draws, 1)), counts]).ravel()
    matrix = sparse.block_diag([block] * draws)
    solve = partial(solve_packing, np.tile(problem.w, draws), matrix, room, by_highs)
    sales, duals = progress.wait_for(start_solve(solve, draws * len(edges)), _LABEL)
    return sales.reshape(draws, -1), duals.reshape(draws, -1)
