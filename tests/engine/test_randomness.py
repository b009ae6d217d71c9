"""The random numbers and the tables that the round loop draws from."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from osmt.engine.alias import alias_table, draw_alias
from osmt.engine.jit import kernel
from osmt.engine.loop import toss
from osmt.engine.streams import ARRIVALS, CHOICES, new_streams, random_bits, start_streams, stream_key
from osmt.support import limits


@kernel
def first_draws(key, streams, bits):
    for run in range(len(bits)):
        start_streams(streams, key, run)
        for stream in (ARRIVALS, CHOICES):
            for i in range(bits.shape[2]):
                bits[run, stream, i] = random_bits(streams, stream)


def draws(runs, each):
    bits = np.zeros((runs, 2, each), dtype=np.uint64)
    first_draws(stream_key(0, 0), new_streams(), bits)
    return bits


def test_the_generator_is_wyrand():
    step, mask = 0xA0761D6478BD642F, 0xE7037ED1A0B428DB

    def output(state):
        state %= 2**64
        high, low = divmod(state * (state ^ mask), 2**64)
        return high ^ low

    start = output(int(stream_key(0, 0)) + step)
    assert draws(1, 5)[0, ARRIVALS].tolist() == [output(start + k * step) for k in range(1, 6)]


@pytest.mark.parametrize("shift", [0, 60])
def test_neighbouring_runs_streams_and_draws_are_independent(shift):
    digits = (draws(400_000, 2) >> np.uint64(shift) & np.uint64(15)).astype(int)
    first = digits[::2, ARRIVALS, 0]
    for other in (digits[1::2, ARRIVALS, 0], digits[::2, CHOICES, 0], digits[::2, ARRIVALS, 1]):
        assert stats.chisquare(np.bincount(16 * first + other, minlength=256)).pvalue > 1e-3


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.sampled_from([0, 1e-9, 0.1, 1 / 3, 1, 7]), min_size=1, max_size=40).filter(any))
def test_an_alias_table_holds_its_distribution_and_nothing_impossible(weights):
    chances = np.array(weights) / sum(weights)
    table = alias_table(chances[None])[0]
    held = np.zeros(len(table))
    for own, entry in enumerate(table.tolist()):
        cut, other = divmod(entry, 2**16)
        held[own] += cut / 2**48 / len(table)
        held[other] += (1 - cut / 2**48) / len(table)
    assert held[: len(chances)] == pytest.approx(chances, abs=1e-13)
    assert set(np.flatnonzero(held)) == set(np.flatnonzero(chances))


@kernel
def count_draws(table, bits, counts):
    for draw in bits:
        counts[draw_alias(table, 0, len(table), draw)] += 1


def test_buyers_are_drawn_at_their_rates_from_the_most_types():
    chances = np.random.default_rng(0).uniform(1, 9, limits.MAX_TYPES)
    chances /= chances.sum()
    table, bits = alias_table(chances[None])[0], draws(1_000, 500).ravel()
    counts = np.zeros(len(table))
    count_draws(table, bits, counts)
    assert stats.chisquare(counts[: len(chances)], chances * len(bits)).pvalue > 1e-3


@pytest.mark.parametrize("p", [0, 0.3, 1])
@pytest.mark.parametrize("chance", [0, 0.6, 1])
def test_one_draw_gives_success_and_realness_independently(p, chance):
    success, real = np.array([toss(p, chance, (k + 0.5) / 1000) for k in range(1000)]).T
    assert (success.mean(), real.mean(), (success & real).mean()) == pytest.approx((p, chance, p * chance))
