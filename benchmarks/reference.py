"""The yardsticks: `plain` in careful plain Python, and the cost of randomness alone."""

import random
from itertools import accumulate

import numpy as np

import osmt
from osmt.engine.jit import kernel
from osmt.engine.streams import CHOICES, uniform


def plain_python(instance: osmt.Instance, runs: int, seed: int = 0) -> float:
    """The mean reward. It uses lists and only the LP's support, and tallies what a result holds."""
    a, g = instance.arrays, osmt.solve(instance).g
    stars: list[list[tuple[int, float, float, float, int]]] = [[] for _ in instance.online]
    for e in np.flatnonzero(g):
        stars[a.type[e]].append((int(a.item[e]), float(g[e]), float(a.p[e]), float(a.w[e]), int(e)))
    cumulative = list(accumulate(a.rate.tolist()))
    rng = random.Random(seed)
    draw = rng.random
    earned, safe_items, probes = [0.0] * instance.rounds, [0] * instance.rounds, [0] * len(g)
    for _ in range(runs):
        safe = [True] * len(instance.offline)
        left = len(safe)
        for t, star in enumerate(rng.choices(stars, cum_weights=cumulative, k=instance.rounds)):
            safe_items[t] += left
            chosen, holder, mass = [], star[0] if star else None, 0.0
            for edge in star:
                if not safe[edge[0]]:
                    continue
                share = edge[1]
                if mass + share <= 1:
                    if draw() * (mass + share) >= mass:
                        holder = edge
                    mass += share
                else:
                    if draw() * (2 - mass - share) < 1 - share:
                        chosen.append(holder)
                        holder = edge
                    else:
                        chosen.append(edge)
                    mass += share - 1
            if draw() < mass:
                chosen.append(holder)
            rng.shuffle(chosen)
            for u, _, p, w, e in chosen:
                probes[e] += 1
                if draw() < p:
                    safe[u] = False
                    left -= 1
                    earned[t] += w
                    break
    return sum(earned) / runs


@kernel
def only_draws(streams: np.ndarray, count: int) -> float:
    total = 0.0
    for _ in range(count):
        total += uniform(streams, CHOICES)
    return total
