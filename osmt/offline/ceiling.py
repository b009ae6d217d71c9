"""An upper bound on the offline optimum, from splitting each edge's reward between its two ends.

Let every item earn its parts as if no other item took its buyers, and every buyer theirs as if no item ever
sold out. No seller earns more than they do together, whatever the split. So each draw of the buyers gets a
split of its own, which walks downhill. An item's timeout becomes a fee for each probe.
"""

import numpy as np

from osmt.offline.crowds import Crowds, count_crowds, listing_steps
from osmt.offline.problem import Problem
from osmt.support import progress

_WALK = 120
_STRIDE = 0.2


def steps(problem: Problem) -> float:
    """Count the steps that `ceiling` takes."""
    types, items = len(problem.stars), len(problem.copies)
    draws = count_crowds(problem, [1] * types)
    listing = listing_steps(problem, draws, types)
    if np.allclose(problem.arrival.sum(axis=1), 1):  # then only full crowds come
        draws = 1 if np.isin(problem.arrival, (0, 1)).all() else draws * types / (problem.rounds + types)
    width, height = np.bincount(problem.type).max(), np.bincount(problem.item).max()
    patience, copies = problem.patience.max(), problem.copies.max()
    cells = types * width * (6 + 2 * patience) + items * height * (6 + copies**2 / 3)
    return listing + _WALK * (draws * cells + 4_000 * (width + height * (1 + copies / 4)))


def ceiling(problem: Problem) -> float:
    """Return an upper bound on the offline optimum. `share` is the part of an edge's w that its item gets."""
    from scipy.special import comb

    crowds = Crowds(problem, range(len(problem.stars)))
    chances = crowds.chances()
    counts, chances = crowds.counts[chances > 0].astype(float), chances[chances > 0]
    # Stars are padded with one more edge, which never sells.
    stars, shelves = _edges_by_vertex(problem.type), _edges_by_vertex(problem.item)
    p, w, item = np.append(problem.p, 0), np.append(problem.w, 0), np.append(problem.item, 0)
    buyers, yeses = counts[:, np.append(problem.type, 0), None], np.arange(problem.copies.max())
    binomial = comb(buyers, yeses) * p[:, None] ** yeses * (1 - p[:, None]) ** np.maximum(buyers - yeses, 0)

    share, fee = np.full((len(counts), len(p)), 0.5), np.zeros((len(counts), len(problem.copies)))
    usual_fee = (p * w)[shelves].max(axis=1) * (problem.timeout > 0)
    best, squares = np.full(len(counts), np.inf), [1e-12, 1e-12]
    for done in range(_WALK):
        progress.report("Bounding the offline optimum", done / _WALK)
        gain = p * w * (1 - share) - (fee * usual_fee)[:, item]
        probes = _buyers_alone(gain, p, stars, problem.patience) * buyers[..., 0]
        sales = _items_alone(w * share, binomial, shelves, problem.copies)
        total = (probes * gain + sales * w * share).sum(axis=1) + fee @ (usual_fee * problem.timeout)
        best = np.minimum(best, total)
        slopes = sales - p * probes, problem.timeout - probes[:, shelves].sum(axis=2)
        for at, (values, slope) in enumerate(zip((share, fee), slopes, strict=True)):  # as in AdaGrad
            squares[at] += slope**2
            np.clip(values - _STRIDE * slope / np.sqrt(squares[at]), 0, 1, out=values)
    return float(chances @ best)


def _edges_by_vertex(owner: np.ndarray) -> np.ndarray:
    """List, as [vertex, place], the edges of each `owner`, padded with one past the last edge."""
    degree = np.bincount(owner)
    edges = np.full((len(degree), degree.max()), len(owner))
    edges[np.arange(degree.max()) < degree[:, None]] = np.argsort(owner, kind="stable")
    return edges


def _best_first(worth: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """Sort each vertex's edges by falling worth, and return them as [place, draw, vertex]."""
    order = np.argsort(-worth[:, edges], axis=2, kind="stable")
    return np.take_along_axis(edges[None], order, axis=2).transpose(2, 0, 1)


def _buyers_alone(gain: np.ndarray, p: np.ndarray, stars: np.ndarray, patience: np.ndarray) -> np.ndarray:
    """Return, as [draw, edge], its chance of a probe in the best sequence, where a probe earns `gain`."""
    draw, order = np.arange(len(gain))[:, None], _best_first(gain / np.where(p > 0, p, 1), stars)
    value = np.zeros((patience.max() + 1, *order.shape[1:]))  # by the probes left
    is_offered = []
    for edge in order[::-1]:
        offer = gain[draw, edge] + (1 - p[edge]) * value[:-1]
        is_offered.append((offer > value[1:]) & (p[edge] > 0))
        value[1:] = np.where(is_offered[-1], offer, value[1:])
    probes, left = np.zeros_like(gain), np.broadcast_to(patience, order.shape[1:])
    reach = np.ones(left.shape)
    for edge, offered in zip(order, reversed(is_offered), strict=True):
        is_probed = offered[left - 1, draw, np.arange(len(stars))] & (left > 0)
        probes[draw, edge] = reach * is_probed
        reach, left = reach * (1 - p[edge] * is_probed), left - is_probed
    return probes


def _items_alone(
    worth: np.ndarray, binomial: np.ndarray, shelves: np.ndarray, copies: np.ndarray
) -> np.ndarray:
    """Return, as [draw, edge], its sales if each item goes to the buyers who are worth most to it."""
    draw, most = np.arange(len(worth))[:, None], binomial.shape[2]
    spare = np.maximum(copies[:, None] - np.arange(most), 0)
    sold = np.zeros((len(worth), len(copies), most))  # the chance of each number, short of the most
    sold[..., 0] = 1
    sales, left = np.zeros_like(worth), copies
    for edge in _best_first(worth, shelves):
        yeses, before, sold = binomial[draw, edge], sold, np.zeros_like(sold)
        for more in range(most):
            sold[..., more:] += yeses[..., more, None] * before[..., : most - more]
        still = (sold * spare).sum(axis=2)
        sales[draw, edge], left = left - still, still
    return sales
