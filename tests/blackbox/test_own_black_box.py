import numpy as np
import pytest

import osmt
from osmt.blackbox.boxes import BOXES
from osmt.evaluation.catalogue import FRAMEWORKS
from tests.support import ANSWERS, assert_within_error, known
from tests.trace_checker import check_trace


class Shuffled(osmt.BlackBox):
    """The uniform box again, so that the known answers apply."""

    alpha = 0.5

    def R(self, x):
        return 1 - x / 2

    def order(self, star, rng):
        return rng.permutation(osmt.gkps(star.g, rng))


class WithReach(Shuffled):
    def reach(self, star):
        return BOXES["uniform"].reach(star)


class Boastful(WithReach):
    alpha = 0.9

    def R(self, x):
        return 1 - x / 10


def changed(**members):
    return type("Mine", (Shuffled,), members)()


@pytest.mark.parametrize("policy", FRAMEWORKS)
def test_a_box_with_only_an_order_runs_in_every_framework(policy):
    instance = known("complete-5")
    result = osmt.simulate(instance, policy, 2_000, black_box=Shuffled())
    assert_within_error(result.mean, result.stderr, ANSWERS["instances"]["complete-5"]["reward"][policy])
    trace = osmt.trace(instance, policy, run=5, black_box=Shuffled())
    check_trace(instance, trace)
    assert trace.reward == result.rewards[5]


@pytest.mark.parametrize("policy", FRAMEWORKS)
def test_a_box_with_reach_is_evaluated_exactly(policy):
    result = osmt.simulate(known("wide-stars"), policy, black_box=WithReach, exact=True)
    assert result.mean == pytest.approx(ANSWERS["instances"]["wide-stars"]["reward"][policy], abs=1e-6)


def test_exact_evaluation_needs_reach_only_if_the_policy_uses_the_box():
    with pytest.raises(osmt.InstanceError, match="no reach"):
        osmt.simulate(known("greedy-trap"), "attn1", black_box=Shuffled(), exact=True)
    greedy = osmt.simulate(known("greedy-trap"), "greedy", black_box=Shuffled(), exact=True)
    assert greedy.mean == pytest.approx(10.9)


def test_edges_that_a_box_leaves_out_count_as_unreached():
    result = osmt.simulate(known("wide-stars"), "plain", 10, black_box=changed(order=lambda *_: []))
    assert result.breakdown == pytest.approx((0, 0, 0, result.lp_value, 0))


def test_property_check_returns_the_offending_star():
    found = osmt.check_black_box(Boastful())
    for violation in found.values():
        assert Boastful().reach(violation.star)[violation.edge] == violation.reach < violation.bound
    assert found["A"].bound == 0.9 * found["A"].star.g[found["A"].edge]


def test_property_c_catches_a_box_that_probes_too_much():
    found = osmt.check_black_box(changed(reach=lambda _, star: np.ones(len(star.g))))
    assert (found["A"], found["B"]) == (None, None)
    assert found["C"].reach > found["C"].bound


@pytest.mark.parametrize("exact", [True, False])
def test_attn1_reports_a_box_without_property_a(exact):
    result = osmt.simulate(known("complete-5"), "attn1", 100, black_box=Boastful(), exact=exact)
    assert "does not have Property A" in result.shortfalls[0]


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"alpha": 0}, "alpha must be above 0"),
        ({"R": lambda _, x: 2}, r"R\(0\) must be from 0 to 1"),
        ({"order": lambda *_: 1 / 0}, r"Mine failed in order\(\): ZeroDivisionError"),
        ({"order": lambda *_: None}, r"failed in order\(\)"),
        ({"order": lambda *_: [0, 0]}, "none twice"),
        ({"order": lambda *_: [99]}, r"returned the order \[99\]"),
        ({"reach": lambda *_: [2.0]}, "one probability for each edge"),
    ],
)
def test_a_faulty_box_gets_a_message(members, message):
    with pytest.raises(osmt.InstanceError, match=message):
        osmt.simulate(known("complete-5"), "attn1", 10, black_box=changed(**members))
