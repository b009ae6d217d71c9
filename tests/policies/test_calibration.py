"""The paper's calibration in plain Python, against its fast twin and against the exact β."""

from dataclasses import replace

import numpy as np
import pytest

from osmt.blackbox.boxes import BOXES
from osmt.evaluation.catalogue import POLICIES
from osmt.model.arrival import planned_stars
from osmt.model.lp import solve
from osmt.planning.prepared import Setup
from osmt.policies.calibration import calibrate
from tests.support import known

RUNS = 2_000
VIOLIN = known("violin")
INSTANCES = {"violin": VIOLIN, "copies": replace(VIOLIN, copies={VIOLIN.offline[-1].id: 2})}


@pytest.mark.parametrize("name", INSTANCES)
@pytest.mark.parametrize("policy", ["attn2", "attn3"])
def test_the_definition_and_its_twin_find_the_same_beta(policy, name):
    instance, box, about = INSTANCES[name], BOXES["uniform"], POLICIES[policy]
    solution = solve(instance)
    edges = [edge for star in planned_stars(solution).values() for edge in star.values() if edge.g > 0]

    def shares_of_g(beta):
        return np.array([[beta(t, edge) / edge.g for edge in edges] for t in range(1, instance.rounds + 1)])

    plain = shares_of_g(calibrate(about.definition, instance, box, RUNS, seed=0))
    # A reach lies between g / 2 and g, so its spread is g / 4 at most, in the third of the runs that count.
    error = 0.25 / np.sqrt(RUNS / 3)
    for population, exact in ((20_000, False), (None, True)):
        fast = shares_of_g(about.twin(Setup(solution, box, 0, population, exact)).numbers["beta"])
        assert plain == pytest.approx(fast, abs=3.5 * error)
    assert np.ptp(plain, axis=0).max() > 10 * error, "β moves enough for a mistake to show."
