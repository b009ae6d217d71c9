"""The LP as a CVXPY script that needs no osmt. Names enter it only as Python's own string literals."""

import math
from collections.abc import Iterable

from osmt.formats.numerals import shortest
from osmt.model.instance import Instance

_SCRIPT = '''\
"""The benchmark LP of online stochastic matching with timeouts.

It needs only: pip install cvxpy highspy
"""

import cvxpy as cp
import numpy as np

# item: (copies, timeout). None is no limit.
items = {{{items}}}
# buyer type: (mean arrivals in a run, patience)
types = {{{types}}}
# (item, buyer type, chance p, reward w)
edges = [{edges}]

p = np.array([edge[2] for edge in edges])
w = np.array([edge[3] for edge in edges])
r = np.array([types[edge[1]][0] for edge in edges])

f = cp.Variable(len(edges), nonneg=True)  # each edge's mean number of probes in a run
constraints = [f <= r]
for item, (copies, timeout) in items.items():
    if own := [e for e, edge in enumerate(edges) if edge[0] == item]:
        constraints.append(p[own] @ f[own] <= copies)
        if timeout is not None:
            constraints.append(cp.sum(f[own]) <= timeout)
for buyer, (rate, patience) in types.items():
    if own := [e for e, edge in enumerate(edges) if edge[1] == buyer]:
        constraints.append(p[own] @ f[own] <= rate)
        if patience is not None:
            constraints.append(cp.sum(f[own]) <= patience * rate)

{objective}
problem.solve(solver=cp.HIGHS)

for edge, probes in zip(edges, f.value):
    if probes > 0:
        print(edge[:2], f"f = {{probes:.6g}}")
print((w * p) @ f.value)
'''
_OBJECTIVE = "problem = cp.Problem(cp.Maximize((w * p) @ f), constraints)"
_SCALED_OBJECTIVE = """\
unit = {unit!r}  # the solver's tolerances suit rewards that are near 1
problem = cp.Problem(cp.Maximize((w * p / unit) @ f), constraints)"""
_NO_EDGES = '"""This instance has no edges, so its LP has no variables."""\n\nprint(0.0)\n'
_USUAL_WORTH = (1e-3, 1e6)  # of the best edge, w p


def script(instance: Instance) -> str:
    """Write a script that states and solves an instance's LP, and prints the value on its last line."""
    if not instance.edges:
        return _NO_EDGES
    a = instance.arrays
    rates = map(shortest, a.rate.tolist())
    best = float((a.w * a.p)[a.rate[a.type] > 0].max(initial=0))
    objective = _OBJECTIVE
    if best and not _USUAL_WORTH[0] <= best <= _USUAL_WORTH[1]:
        objective = _SCALED_OBJECTIVE.format(unit=10.0 ** max(round(math.log10(best)) - 3, -300))
    return _SCRIPT.format(
        items=_lines(f"{u!r}: {(copies, timeout)}" for u, timeout, copies in instance.rows("offline")),
        types=_lines(
            f"{v.id!r}: {(rate, v.timeout)}" for v, rate in zip(instance.online, rates, strict=True)
        ),
        edges=_lines(repr((u, v, shortest(p), shortest(w))) for u, v, p, w in instance.edges),
        objective=objective,
    )


def _lines(entries: Iterable[str]) -> str:
    """Write the inside of a list or a dictionary, with one entry to a line."""
    return "\n" + "".join(f"    {entry},\n" for entry in entries)
