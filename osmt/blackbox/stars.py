"""Feasible stars to try a box on: random ones, the corners, and the neighbours of any."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from osmt.blackbox.base import Star
from osmt.support.errors import InstanceError

MOST_EDGES = 8
_STEP = 0.001  # every g and p is a multiple, so that a star can be read out and typed in


def feasible_star(g: Sequence[float], p: Sequence[float], patience: int) -> Star:
    """Make a star from a user's numbers, or say which of its limits they break."""
    star = Star(np.array(g, dtype=float), np.array(p, dtype=float), patience)
    if not len(g):
        raise InstanceError("A star needs at least one edge.")
    if star.g @ star.p > 1 + 1e-9:
        raise InstanceError(
            f"Σ g·p is {star.g @ star.p:.4g}, but a buyer buys at most 1 item. Lower a g or a p."
        )
    if star.g.sum() > patience + 1e-9:
        raise InstanceError(
            f"Σ g is {star.g.sum():.4g}, but the buyer's patience is {patience}. "
            "Lower a g or raise the patience."
        )
    return star


def random_stars(rng: np.random.Generator) -> Iterator[Star]:
    """Yield random feasible stars without end. Most are full, since that is where bounds are tight."""
    while True:
        size = int(rng.integers(1, 7))
        patience = int(rng.integers(1, size + 1))
        p = np.clip(rng.uniform(-0.1, 1.2, size) * rng.choice([1, 1, 1 / size]), 0.01, 1)
        g = rng.uniform(0.05, 1, size)
        g *= min(1 / (g @ p), patience / g.sum()) * rng.choice([1, 1, 1, 0.6])
        yield Star(_on_grid(g), _on_grid(p), patience)


def corners(least_g: float) -> Iterator[Star]:
    """Yield stars of one edge, first or last, beside identical rivals that take all the room it leaves."""
    chances = (_STEP, 0.5, 1)
    for g, p, count, is_last in product((least_g, 1), chances, (1, 2, 7), (False, True)):
        for patience, (rival_p, fill) in product({1, 2, count + 1}, [*product(chances, "g"), (1, "p")]):
            own = count if is_last else 0
            gs, ps = (np.insert(np.full(count, rest), own, x) for x, rest in ((g, 1.0), (p, float(rival_p))))
            if star := _fit_rivals(gs, ps, patience, own, least_g, fill):
                yield star


def neighbour(star: Star, edge: int, least_g: float, rng: np.random.Generator) -> Star:
    """Draw a feasible star with one change: to the edge, a rival, all its rivals, or the patience."""
    while True:
        g, p, patience, own = star.g.copy(), star.p.copy(), star.patience, edge
        other, kind = int(rng.integers(len(g))), rng.choice(["g", "p", "p", "add", "drop", "patience"])
        which = (own, other, np.arange(len(g)) != own)[rng.integers(3)]
        step = rng.normal() * rng.choice([0.02, 0.2])
        if kind == "g":
            jump = rng.choice([least_g, rng.random(), 1])
            g[which] = jump if rng.integers(2) else g[which] + step
        elif kind == "p":  # a box that sorts is often worst near a tie
            jump = rng.choice([_STEP, rng.random(), 1, rng.choice(p) + rng.integers(-1, 2) * _STEP])
            p[which] = jump if rng.integers(2) else p[which] + step
        elif kind == "add" and len(g) < MOST_EDGES:
            g, p, own = np.insert(g, other, g[other]), np.insert(p, other, p[other]), own + (other < own)
            patience += int(rng.integers(2))
        elif kind == "drop" and other != own:
            g, p, own = np.delete(g, other), np.delete(p, other), own - (other < own)
        else:
            patience = int(rng.integers(1, len(g) + 1))
        if found := _fit_rivals(
            g, p, min(patience, len(g)), own, least_g, rng.choice(["g", "g", "p", "p", ""])
        ):
            return found


def _fit_rivals(
    g: np.ndarray, p: np.ndarray, patience: int, own: int, least_g: float, fill: str
) -> Star | None:
    """Scale the rivals down to the room that one edge leaves. With `fill`, their "g" or "p" may grow too."""
    g, p, rivals = _on_grid(np.maximum(g, least_g)), _on_grid(p), np.arange(len(g)) != own
    if rivals.any():
        probes, sales = patience - g[own], 1 - g[own] * p[own]
        if min(probes, sales) <= 0:
            return None
        if fill == "p":
            g[rivals] *= min(probes / g[rivals].sum(), 1)
            p[rivals] = _on_grid(p[rivals] * sales / (g[rivals] @ p[rivals]))
        room = min(sales / (g[rivals] @ p[rivals]), probes / g[rivals].sum())
        g[rivals] *= room if fill == "g" else min(room, 1)
    return Star(_on_grid(g), p, patience) if g.min() >= least_g else None


def _on_grid(values: np.ndarray) -> np.ndarray:
    """Round values down to the grid, which keeps a star feasible."""
    return np.clip(np.floor(values / _STEP + 1e-9) / round(1 / _STEP), _STEP, 1)
