"""Where every probe succeeds, the offline optimum is the mean of a maximum-weight matching."""

import math
from collections.abc import Callable
from functools import partial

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
    """Count the steps that `mean_matching` takes for so many runs."""
    steps, _ = _choose_method(problem)
    return steps * max(min(runs, _MOST_STEPS // steps), _FEWEST_DRAWS)


def mean_matching(problem: Problem, runs: int, seed: int) -> tuple[float, float]:
    """Return the mean matching and its standard error, over `runs` draws, or fewer if each is dear."""
    steps, match = _choose_method(problem)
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
        counts = np.zeros((size, len(problem.stars)), dtype=np.int64)
        for length, in_period in zip(problem.lengths, chances, strict=True):
            counts += rng.multinomial(length, in_period, size)[:, :-1]
        values.append(match(problem, counts) - (counts - problem.rate) @ worth)
    found = np.concatenate(values)
    # Even if all draws agree, the next may differ by a sale.
    unseen = min(problem.w.max(), found.mean()) / runs
    return float(found.mean()), math.hypot(found.std(ddof=1) / math.sqrt(runs), unseen)


def _choose_method(problem: Problem) -> tuple[float, Callable[[Problem, np.ndarray], np.ndarray]]:
    """Return the steps for one draw by the quicker way to match, and that way."""
    copies, buyers = int(problem.copies.sum()), float(problem.rate.sum())
    drawing = 5 * problem.arrival.size
    methods = [(1_500 * (len(problem.p) + 2) * (1 + len(problem.p) / 60_000), _by_lp)]
    if buyers * copies < _MOST_PAIRS:
        methods.append((2_000 + 4 * buyers * copies, _by_assignment))
    steps, method = min(methods, key=lambda each: each[0])
    return steps + drawing, method


def _by_assignment(problem: Problem, counts: np.ndarray) -> np.ndarray:
    """Match each row of `counts`, the buyers of each type, with a vertex for each buyer and copy."""
    from scipy import sparse
    from scipy.optimize import linear_sum_assignment

    by_item = sparse.csr_array((-problem.w, (problem.type, problem.item)))
    costs = by_item[:, np.repeat(np.arange(len(problem.copies)), problem.copies)].toarray()  # [type, copy]

    def matched(row: np.ndarray) -> float:
        table = np.repeat(costs, row, axis=0)
        return -table[linear_sum_assignment(table)].sum()

    return np.array([*map(matched, counts)])


def _by_lp(problem: Problem, counts: np.ndarray) -> np.ndarray:
    """Match each row of `counts` as a block of one linear program, whose vertices are whole."""
    return _solve_transport(problem, counts)[0] @ problem.w


def _worth_of_a_buyer(problem: Problem) -> np.ndarray:
    """Return, for each type, the most that a buyer pays over an item's price in the LP."""
    price = _solve_transport(problem, problem.rate[None])[1][0, : len(problem.copies)]
    worth = np.zeros(len(problem.stars))
    np.maximum.at(worth, problem.type, problem.w - price[problem.item])
    return worth


def _solve_transport(problem: Problem, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return, for each row of counts, each edge's sales, and the duals of the items and the types."""
    from scipy import sparse

    draws, edges = len(counts), np.arange(len(problem.p))
    ends = np.append(problem.item, len(problem.copies) + problem.type)
    block = sparse.csr_array((np.ones(len(ends)), (ends, np.tile(edges, 2))))
    room = np.column_stack([np.tile(problem.copies, (draws, 1)), counts]).ravel()
    matrix = sparse.block_diag([block] * draws)
    solve = partial(solve_packing, np.tile(problem.w, draws), matrix, room, by_highs)
    sales, duals = progress.wait_for(start_solve(solve, draws * len(edges)), _LABEL)
    return sales.reshape(draws, -1), duals.reshape(draws, -1)
