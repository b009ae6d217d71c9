import threading
from dataclasses import replace

import pytest

import osmt
from osmt.support import progress
from tests.support import mixed_stars


class Abandoned(BaseException):
    """Like Streamlit's signal to rerun, this is no Exception."""


def abandon_at(stage):
    def watch(label, _fraction):
        if label.startswith(stage):
            raise Abandoned

    return progress.watched_by(watch)


def test_a_simulation_reports_rising_fractions():
    reports = []
    with progress.watched_by(lambda *report: reports.append(report)):
        osmt.simulate(mixed_stars(), "plain", 100_000)
    fractions = [fraction for label, fraction in reports if label.startswith("Simulating")]
    assert len(fractions) > 2
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


@pytest.mark.parametrize(
    ("policy", "exact", "stage"),
    [
        ("attn1", False, "Simulating"),
        ("attn1", True, "Evaluating"),
        ("attn3", False, "Calibrating"),
        ("priced", False, "Pricing"),
        ("optimal", False, "Finding"),
        ("sequence-lp", False, "Solving the sequence LP"),
    ],
)
def test_abandoned_work_leaves_nothing_behind(policy, exact, stage):
    def mean(name):
        instance = replace(mixed_stars(), name=name)  # a new name misses the cache
        return osmt.simulate(instance, policy, 50_000, exact=exact, workers=2).mean

    before = set(threading.enumerate())
    with pytest.raises(Abandoned), abandon_at(stage):
        mean(stage)
    assert all(thread.daemon for thread in set(threading.enumerate()) - before)
    assert mean(stage) == mean("never abandoned")


def test_a_users_box_can_be_abandoned_inside_the_round_loop():
    class Idle(osmt.BlackBox):
        alpha = 0.5

        def R(self, x):
            return 0.5

        def order(self, star, rng):
            return []

    with pytest.raises(Abandoned), abandon_at("Asking"):
        osmt.simulate(mixed_stars(), "plain", black_box=Idle())


def test_a_part_reports_as_one_step_of_the_whole():
    reports = []
    with progress.watched_by(lambda *report: reports.append(report)), progress.part("Whole", 1, 4):
        progress.report("Detail", 0.9)
    assert set(reports) == {("Whole", 0.25)}
