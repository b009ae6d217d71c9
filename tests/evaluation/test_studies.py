import pytest

import osmt
from osmt.evaluation import studies
from osmt.evaluation.studies import Method
from osmt.features.lab import plans
from osmt.model import theory
from tests.support import ANSWERS, assert_within_error, known

METHOD = Method(runs=2_000)


def test_evaluation_is_exact_where_quick_and_remembered():
    result = studies.evaluate(known("wide-stars"), "attn3", METHOD)
    assert (result.exact, result.runs, result.stderr) == (True, 0, 0)
    assert studies.evaluate(known("wide-stars"), "attn3", Method(runs=5)) is result
    assert studies.evaluate(known("wide-stars"), "attn3", Method(500, exact_if_quick=False)).runs == 500
    assert studies.evaluate(known("two-sided"), "attn1", METHOD).exact
    assert studies.evaluate(osmt.sample("southern-women"), "attn1", METHOD).runs == 2_000


def test_the_hard_instance_falls_towards_its_limit():
    one, five, many = studies.hard_instance_points((1, 5, 64))
    assert one.ratio == 1
    assert five.ratio == pytest.approx(ANSWERS["instances"]["complete-5"]["ratio"]["optimal"], abs=1e-5)
    assert_within_error(many.ratio, many.stderr, theory.HARD_INSTANCE_LIMIT, slack=0.25 / 64)


def test_calibration_error_falls_with_the_population():
    few, many = studies.calibration_errors(known("complete-5"), (10, 10_000))
    assert 0 < many < few / 5


def test_a_sweep_that_rules_out_exact_values_is_costed_by_its_runs():
    instance = osmt.generate("uniform", items=9, types=3, rounds=12)

    def cost(sweep, runs):
        return plans.checked(plans.Plan(instance, ["attn3"], {sweep: [2, 3]}, 1, Method(runs), {})).seconds()

    assert cost("patience", 1_000_000) == cost("patience", 1_000)
    assert cost("item_timeout", 1_000_000) > 5 * cost("item_timeout", 1_000)
