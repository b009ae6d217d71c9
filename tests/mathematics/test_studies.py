import pytest

import osmt
from osmt.model import theory
from osmt.simulation import studies
from osmt.simulation.studies import Method
from tests.mathematics.support import ANSWERS, assert_within_error, known

METHOD = Method(runs=2_000)


def test_evaluation_is_exact_where_quick_and_remembered():
    result = studies.evaluate(known("wide-stars"), "attn3", METHOD)
    assert (result.exact, result.runs, result.stderr) == (True, 0, 0)
    assert studies.evaluate(known("wide-stars"), "attn3", Method(runs=5)) is result
    assert studies.evaluate(known("wide-stars"), "attn3", Method(500, exact_if_quick=False)).runs == 500
    assert studies.evaluate(known("two-sided"), "attn1", METHOD).runs == 2_000


def test_sweep_over_rounds_follows_the_guarantee():
    points, skipped = studies.sweep(known("starved-edge"), "rounds", ("attn3",), METHOD)
    assert skipped == []
    assert [point.x for point in points["attn3"]] == [2, 5, 10, 20, 40]
    for point in points["attn3"]:
        assert point.ratio == pytest.approx(point.guarantee)
        assert point.guarantee == osmt.bounds(point.x)["attn3"]


@pytest.mark.parametrize("name", studies.SWEEPS)
def test_every_sweep_changes_the_result(name):
    instance = known("wide-stars")
    points = studies.sweep(instance, name, ("attn2",), METHOD)[0]["attn2"]
    assert [point.x for point in points] == studies.SWEEPS[name].values(instance)
    assert len({round(point.ratio, 6) for point in points}) > 1


def test_a_sweep_says_once_why_a_policy_is_left_out():
    points, skipped = studies.sweep(known("wide-stars"), "item-timeout", ("optimal", "attn1"), METHOD)
    assert not points.get("optimal")
    assert len(points["attn1"]) == 6
    assert len(skipped) == 1
    assert "one-sided" in skipped[0]


def test_the_hard_instance_falls_towards_its_limit():
    one, five, many = studies.hard_instance_points((1, 5, 64))
    assert one.ratio == 1
    assert five.ratio == pytest.approx(ANSWERS["instances"]["complete-5"]["ratio"]["optimal"], abs=1e-5)
    assert_within_error(many.ratio, many.stderr, theory.HARD_INSTANCE_LIMIT, slack=0.25 / 64)


def test_calibration_error_falls_with_the_population():
    few, many = studies.calibration_errors(known("complete-5"), (10, 10_000))
    assert 0 < many < few / 5


def test_a_sweep_that_rules_out_exact_values_is_costed_by_its_runs():
    solution = osmt.solve(known("correlated-safety"))

    def cost(sweep, runs):
        return studies.sweep_seconds(solution, sweep, ("attn3",), Method(runs))

    assert cost("patience", 1_000_000) == cost("patience", 1_000)
    assert cost("item-timeout", 1_000_000) > 10 * cost("item-timeout", 1_000)
