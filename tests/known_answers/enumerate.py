"""Exact rewards by plain enumeration. It shares no code with osmt, and is meant to be checked by eye.

    python -m tests.known_answers.enumerate NAME ...

prints the entries of answers.json for the instances NAME.json of this folder. To add an instance, put its
file here and paste its entry. An LP may have many optima, so an entry's own f is used where it has one.
"""

import json
import sys
from collections import defaultdict
from functools import cache
from itertools import permutations, product
from math import inf, prod
from pathlib import Path

from scipy.optimize import linprog

FOLDER = Path(__file__).parent


class Market:
    """A state is each item's probes left: 0 once it is gone, and inf where it has no timeout."""

    def __init__(self, name, f=None):
        file = json.loads((FOLDER / f"{name}.json").read_text())
        items, types = ([row["id"] for row in file[side]] for side in ("offline", "online"))
        self.n, self.start = file["rounds"], tuple(item["timeout"] or inf for item in file["offline"])
        self.rate = [v["rate"] * self.n / sum(v["rate"] for v in file["online"]) for v in file["online"]]
        self.patience = [v["timeout"] or len(items) for v in file["online"]]
        edges = [(items.index(e["offline"]), types.index(e["online"]), e["p"], e["w"]) for e in file["edges"]]
        self.u, self.v, self.p, self.w = zip(*edges, strict=True)
        self.edges, self.types = range(len(edges)), range(len(types))
        self.lp_value, optimum = self.solve()
        self.f = f or optimum
        self.g = [min(self.f[e] / self.rate[self.v[e]], 1) if self.f[e] else 0 for e in self.edges]

    def solve(self):
        rows = []
        for ends, sales, probes in (
            (self.u, [1] * len(self.start), self.start),
            (self.v, self.rate, [t * r for t, r in zip(self.patience, self.rate, strict=True)]),
        ):
            for vertex in range(len(sales)):
                rows.append(([self.p[e] * (ends[e] == vertex) for e in self.edges], sales[vertex]))
                rows.append(([ends[e] == vertex for e in self.edges], min(probes[vertex], 1e9)))
        cost = [-self.w[e] * self.p[e] for e in self.edges]
        found = linprog(cost, *zip(*rows, strict=True), bounds=[(0, self.rate[v]) for v in self.v])
        return -found.fun, found.x.round(12).tolist()

    def star(self, v, state):
        return [e for e in self.edges if self.v[e] == v and state[self.u[e]]]

    def every_order(self, v, state):
        return [order for k in range(self.patience[v] + 1) for order in permutations(self.star(v, state), k)]

    def box_orders(self, v, state):
        """The uniform box: each order with its chance."""
        for chosen, chance in gkps({e: self.g[e] for e in self.star(v, state)}):
            orders = list(permutations(chosen))
            yield from ((order, chance / len(orders)) for order in orders)

    def reach(self, state):
        chances = defaultdict(float)
        for v in self.types:
            for order, chance in self.box_orders(v, state):
                for i, e in enumerate(order):
                    chances[e] += chance * prod(1 - self.p[before] for before in order[:i])
        return chances

    def outcomes(self, order, state, real=None):
        """(chance, reward, next state) for an order. Edge e's probe is real with chance real[e]."""
        if not order:
            return [(1.0, 0.0, state)]
        e, u, p = order[0], self.u[order[0]], self.p[order[0]]
        is_real = real[e] if real else 1
        ends = [(p * is_real, self.w[e], changed(state, u, 0)), (p * (1 - is_real), 0.0, state)]
        for share, after in ((is_real, changed(state, u, state[u] - 1)), (1 - is_real, state)):
            if share and p < 1:
                ends += [((1 - p) * share * c, w, s) for c, w, s in self.outcomes(order[1:], after, real)]
        return ends


def changed(state, u, left):
    return (*state[:u], left, *state[u + 1 :])


def gkps(g):
    """Each set that the rounding can choose, with its chance. It pairs the first two fractional edges."""
    loose = [e for e in g if 1e-9 < g[e] < 1 - 1e-9]
    if not loose:
        return [([e for e in g if g[e] > 0.5], 1.0)]
    if len(loose) == 1:
        moves = [({loose[0]: 1}, g[loose[0]]), ({loose[0]: 0}, 1 - g[loose[0]])]
    else:
        i, j = loose[:2]
        up, down = min(1 - g[i], g[j]), min(g[i], 1 - g[j])
        moves = [({i: g[i] + x, j: g[j] - x}, y / (up + down)) for x, y in ((up, down), (-down, up))]
    return [(chosen, chance * rest) for move, chance in moves for chosen, rest in gkps(g | move)]


def best_reward(m, looks_ahead):
    """`optimal`, or without looking ahead `greedy`, by trying every order."""

    @cache
    def value(t, state):
        def worth(order, ahead):
            return sum(c * (w + (value(t + 1, s) if ahead else 0)) for c, w, s in m.outcomes(order, state))

        def best(v):
            return worth(max(m.every_order(v, state), key=lambda order: worth(order, looks_ahead)), True)

        return sum(m.rate[v] / m.n * best(v) for v in m.types) if t < m.n else 0.0

    for t in reversed(range(m.n)):  # so that the recursion stays shallow
        value(t, m.start)
    return value(0, m.start)


def box_reward(m, policy):
    reach, mass, gamma, reward = cache(m.reach), {m.start: 1.0}, 1.0, 0.0
    for _ in range(m.n):
        alpha = 1 - gamma / 2
        safe = [sum(chance for state, chance in mass.items() if state[u]) for u in m.u]
        beta = [sum(c * reach(s)[e] for s, c in mass.items()) / (safe[e] or 1) for e in m.edges]
        after = defaultdict(float)
        for state, here in mass.items():
            reached = reach(state) if policy == "attn1" else beta
            share = {"attn1": 0.5, "attn3": alpha}.get(policy, inf)
            real = [min(share * m.g[e] / reached[e], 1) if reached[e] else 1 for e in m.edges]
            sells = [0.0] * len(state)
            for e in m.edges:
                sells[m.u[e]] += m.rate[m.v[e]] / m.n * m.p[e] * reached[e] * real[e]
            target = {"plain": inf, "attn1": inf, "attn3": 1 - alpha / m.n}.get(policy, 1 - 1 / m.n)
            keep = [target / (1 - h) if 1 - h > target else 1 for h in sells]
            ends = defaultdict(float)
            for v in m.types:
                for order, chance in m.box_orders(v, state):
                    for c, w, end in m.outcomes(order, state, real):
                        reward += here * m.rate[v] / m.n * chance * c * w
                        ends[end] += here * m.rate[v] / m.n * chance * c
            add_discards(ends, keep, after)
        mass, gamma = after, gamma * (1 - alpha / m.n)
    return reward


def add_discards(ends, keep, after):
    """Add the chances in `ends` to `after`, once each item u has stayed with chance keep[u]."""
    for end, chance in ends.items():
        fates = [[(k, x), (0, 1 - x)] if k and x < 1 else [(k, 1)] for k, x in zip(end, keep, strict=True)]
        for fate in product(*fates):
            after[tuple(k for k, _ in fate)] += chance * prod(x for _, x in fate)


def repaired_reward(m, schedule):
    reach, mass, reward = cache(m.reach), {m.start: 1.0}, 0.0
    load = [sum(m.f[e] * m.p[e] for e in m.edges if m.u[e] == u) for u in range(len(m.start))]
    for c in schedule:
        ends = defaultdict(float)
        for (state, here), v in product(mass.items(), m.types):
            star = [e for e in m.star(v, state) if m.g[e]]
            probed = {e: min(reach(state)[e], c * m.g[e]) for e in star}
            real = {e: probed[e] / reach(state)[e] for e in star}
            unsold = 1 - sum(probed[e] * m.p[e] for e in star)
            drops = {m.u[e]: (c * m.g[e] - probed[e]) * m.p[e] / (unsold or 1) for e in star}
            for order, order_chance in m.box_orders(v, state):
                for outcome_chance, w, end in m.outcomes(order, state, real):
                    chance = here * m.rate[v] / m.n * order_chance * outcome_chance
                    reward += chance * w
                    ends[end] += chance
                    for u, risk in drops.items() if w == 0 else ():
                        ends[end] -= chance * risk
                        ends[changed(end, u, 0)] += chance * risk
        mass = defaultdict(float)
        add_discards(ends, [(1 - c / m.n) / (1 - c * F / m.n) for F in load], mass)
    return reward


def best_schedule(n):
    """The repaired ATTN3's: 1/2 in the fewest early rounds that give the best guarantee, and then 1."""

    def guarantee(schedule):
        safe = [prod(1 - c / n for c in schedule[:t]) for t in range(n)]
        return round(sum(x * min(c, 1 - x / 2) for x, c in zip(safe, schedule, strict=True)), 12)

    return max(([0.5] * early + [1] * (n - early) for early in range(n + 1)), key=guarantee)


def entry(name, f=None):
    m = Market(name, f)
    reward = {policy: box_reward(m, policy) for policy in ("plain", "attn1", "attn2", "attn3")}
    reward["attn2-repaired"] = repaired_reward(m, [1] * m.n)
    reward["attn3-repaired"] = repaired_reward(m, best_schedule(m.n))
    reward |= {"greedy": best_reward(m, looks_ahead=False), "optimal": best_reward(m, looks_ahead=True)}
    return {"lp_value": m.lp_value, "f": m.f, "reward": reward}


if __name__ == "__main__":
    known = json.loads((FOLDER / "answers.json").read_text())["instances"]
    print(json.dumps({name: entry(name, known.get(name, {}).get("f")) for name in sys.argv[1:]}, indent=1))
