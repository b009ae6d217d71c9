import math

import numpy as np
import pytest

import osmt
from osmt.blackbox.boxes import BOXES
from osmt.model import theory


def test_limits_of_the_weighted_box():
    expected = {"attn1": 0.46854, "attn2": 0.45997, "attn3": 0.51012, "two-sided": 0.33595, "upper": 0.63212}
    expected |= {"attn3-repaired": 0.48832, "two-sided-tight": 0.44889}
    found = osmt.bounds(black_box="weighted")
    assert found == pytest.approx(expected, abs=5e-6)
    assert found["attn3"] == pytest.approx(theory.HARD_INSTANCE_LIMIT, abs=1e-9)


@pytest.mark.parametrize("name", BOXES)
def test_the_tight_two_sided_limit_has_a_closed_form(name):
    alpha = BOXES[name].alpha
    expected = 3 / 4 - math.exp(-2 * alpha) * (alpha / 2 + 3 / 4)
    assert osmt.bounds(black_box=name)["two-sided-tight"] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("alpha", [0.05, 0.3, 0.5, 0.632, 0.8, 0.95, 1])
@pytest.mark.parametrize("rounds", [1, 2, 3, 7, 150])
def test_the_tight_two_sided_bound_is_the_least_over_every_timeout_and_beats_the_papers(alpha, rounds):
    found = theory.guarantees(alpha, lambda x: alpha, rounds)
    least = theory.two_sided_tight_curve(alpha, range(1, 160), rounds)[-1]
    assert found["two-sided-tight"] == pytest.approx(least, abs=1e-12)
    assert found["two-sided"] - 1e-12 <= least <= found["attn1"]


def test_the_uniform_box_has_a_closed_form_safe_share():
    assert theory.attn3_safe(BOXES["uniform"].R, None) == pytest.approx(2 / (1 + np.exp(theory.LIMIT_GRID)))


@pytest.mark.parametrize("box", BOXES.values())
def test_curves_for_many_rounds_approach_their_limits(box):
    finite, limit = (theory.curves(box.alpha, box.R, rounds) for rounds in (20_000, None))
    for name in limit:
        assert finite[name][::100] == pytest.approx(limit[name], abs=2e-5)


@pytest.mark.parametrize(
    ("heights", "faults"),
    [
        ([1, 0.7, 0.5], []),
        ([0.5, 0.6, 0.7], ["R rises"]),
        ([1, 0.9, 0.5], ["R is not convex"]),
        ([1.2, 0.7, 0.5], ["R leaves [0, 1]"]),
    ],
)
def test_broken_conditions(heights, faults):
    found = theory.broken_conditions(theory.piecewise_linear(heights))
    assert [fault.split(" at ")[0] for fault in found] == faults


def test_paper_sample_size():
    assert theory.paper_sample_size(10, 5, 0.1) == pytest.approx(300 * math.e * math.log(1_000))
