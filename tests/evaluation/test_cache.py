from dataclasses import replace

import numpy as np
import pytest

import osmt
from osmt.evaluation.job import prepare_job
from osmt.support import cache
from tests.support import known, mixed_stars


@pytest.fixture(autouse=True)
def empty_cache():
    cache.clear()
    yield
    cache.clear()


def kept(count, value):
    for key in range(count):
        cache.remembered(key, lambda: value)
    return [key for key in range(count) if cache.find(key) is not None]


def test_bounded_in_bytes_and_keeps_the_newest():
    assert kept(10, (np.empty(cache.CAPACITY_BYTES // 4, dtype=np.uint8),)) == [7, 8, 9]


def test_bounded_in_entries():
    assert 100 < len(kept(2_000, "small")) <= 600


def test_a_value_larger_than_the_cache_is_not_kept():
    assert kept(1, np.empty(cache.CAPACITY_BYTES + 1, dtype=np.uint8)) == []


def test_a_result_is_charged_for_its_runs():
    result = osmt.simulate(known("greedy-trap"), "plain", 500_000)
    assert len(kept(100, result)) * result.rewards.nbytes <= cache.CAPACITY_BYTES


def test_preparation_is_shared_only_between_equal_requests():
    def prepared(instance=None, policy="attn3", box="uniform", seed=0, population=100, exact=False):
        return prepare_job(instance or mixed_stars(), policy, box, seed, population, exact).prepared

    *edges, last = mixed_stars().edges
    edited = replace(mixed_stars(), edges=[*edges, last._replace(w=last.w + 1e-9)])
    changes = {
        "instance": edited,
        "policy": "attn2",
        "box": "weighted",
        "seed": 1,
        "population": 9,
        "exact": True,
    }
    assert prepared() is prepared()
    assert all(prepared(**{name: value}) is not prepared() for name, value in changes.items())
