"""The decisions that the estimates lead to. Their accuracy depends on the machine, and is not tested."""

import time
from types import SimpleNamespace

import pytest
from hypothesis import given

import osmt
from osmt.evaluation import budget, rehearsal, studies
from osmt.evaluation.catalogue import find_policy
from osmt.support import progress
from tests.support import ANSWERS, COMPILED, applicable, examples, instances, known


@examples(30)
@given(instances())
def test_small_instances_are_cheap(instance):
    solution = osmt.solve(instance)
    for policy in set(applicable(instance)) & set(COMPILED):
        for box in ("uniform", "weighted"):
            assert 0 < budget.run_seconds(solution, policy, box) < 1e-4
            assert 0 <= budget.prepare_seconds(solution, policy, box) < 1
    assert budget.usual_runs(solution, tuple(COMPILED), "uniform") == 5_000


def test_exact_evaluation_is_chosen_only_where_it_is_quick():
    assert [name for name in ANSWERS["instances"] if not budget.exact_is_quick(known(name))] == ["rare-sale"]
    assert not budget.exact_is_quick(osmt.generate("uniform", items=12, types=30, rounds=100))
    assert not budget.exact_is_quick(osmt.generate("uniform", items=15))


@pytest.mark.parametrize(("seconds_per_run", "runs"), [(1e-9, 5_000), (3e-3, 200), (10, 50)])
def test_runs_are_round_numbers_within_limits(seconds_per_run, runs):
    assert budget.runs_within(1, seconds_per_run, 5_000) == runs


def test_a_slow_policy_of_ones_own_is_costed_by_the_clock():
    class Slow:
        def __init__(self, instance):
            time.sleep(0.05)

        def __call__(self, arrival):
            time.sleep(0.002)

    shop = osmt.solve(osmt.sample("shop"))
    at_least = 0.002 * shop.instance.rounds
    assert budget.run_seconds(shop, Slow, "uniform") > at_least / 1.5
    assert budget.prepare_seconds(shop, Slow, "uniform") >= 0.05
    assert budget.usual_runs(shop, (Slow,), "uniform") == 50


@pytest.mark.parametrize("paused_at", [0, 8, 16])
def test_one_pause_does_not_make_a_policy_slow(paused_at, monkeypatch):
    calls = []
    monkeypatch.setattr(rehearsal, "perf_counter", lambda: 1e-6 * len(calls) + (len(calls) > paused_at))
    shop, policy = osmt.solve(osmt.sample("shop")), find_policy(lambda arrival: calls.append(arrival))
    assert rehearsal.rehearse(shop, policy).run_seconds == pytest.approx(8e-6)


def test_a_policy_that_turns_out_to_need_runs_is_charged_for_them():
    def idle(arrival):
        pass

    def remembers(arrival):
        arrival.memory["seen"] = True

    def tosses(arrival):
        for _ in range(300):
            arrival.coin(0.5)

    def broken(arrival):
        raise ValueError

    trap, many = osmt.solve(osmt.sample("greedy-trap")), studies.Method(1_000_000)
    slow = [p for p in (idle, remembers, tosses, broken) if studies.seconds_for(trap, (p,), many) > 20]
    assert slow == [remembers, tosses]


def test_a_deadline_counts_work_and_not_waiting(monkeypatch):
    clock = [0]
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: clock[0]))

    def spend(seconds, fraction):
        clock[0] += seconds
        progress.report("Busy", fraction)

    with progress.deadline(10, TimeoutError()):
        spend(6, 0.1)
        spend(100, None)
        spend(3, 0.2)
        with pytest.raises(TimeoutError):
            spend(2, 0.3)
