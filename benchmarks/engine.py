"""The round loop's speed, beside plain Python and the cost of randomness alone."""

from functools import partial

import numpy as np

import osmt
from benchmarks.harness import medians, report
from benchmarks.reference import only_draws, plain_python
from osmt.engine.streams import new_streams
from osmt.evaluation import kernels

_DRAWS_PER_ARRIVAL = 4  # about what `plain` uses here: arrival, rounding, order, probes
_POLICIES = ("plain", "attn1", "attn2", "attn3", "attn2-repaired", "attn3-repaired", "greedy", "priced")
_RUNS, _PYTHON_RUNS = 50_000, 1_500


def dearest_first(arrival: osmt.Arrival) -> None:
    for edge in sorted(arrival.edges, key=lambda edge: -edge.w)[: arrival.patience]:
        if arrival.probe(edge):
            return


def loop(seed: int) -> None:
    """Report each policy's arrivals a second on one core, once it has been prepared."""
    kernels.load_in_background().result()
    instance = osmt.generate("regular", items=100, types=100, density=0.1, patience=3, seed=seed)
    compiled = {f"`{name}`": partial(osmt.simulate, instance, name, _RUNS, workers=1) for name in _POLICIES}
    compiled["`attn3` on two cores"] = partial(osmt.simulate, instance, "attn3", _RUNS, workers=2)
    draws = _RUNS * instance.rounds * _DRAWS_PER_ARRIVAL
    compiled["The random numbers alone"] = partial(only_draws, new_streams(), draws)
    in_python = {
        "The reference: `plain` in plain Python": partial(plain_python, instance, _PYTHON_RUNS),
        "Your own policy: dearest first": partial(osmt.simulate, instance, dearest_first, _PYTHON_RUNS),
    }
    results = {name: work() for name, work in compiled.items()}  # also calibrates
    np.testing.assert_array_equal(results["`attn3`"].rewards, results["`attn3` on two cores"].rewards)
    np.testing.assert_allclose(plain_python(instance, _PYTHON_RUNS), results["`plain`"].mean, rtol=0.01)
    for name, elapsed in medians(compiled | in_python).items():
        arrivals = (_PYTHON_RUNS if name in in_python else _RUNS) * instance.rounds
        report(name, f"{arrivals / elapsed / 1e6:.3g} million arrivals a second")
