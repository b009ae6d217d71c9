"""Instances and assertions that the tests of the mathematics share."""

import json
import signal
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

import osmt
from osmt.evaluation.catalogue import POLICIES

_FOLDER = Path(__file__).parent / "known_answers"
ANSWERS = json.loads((_FOLDER / "answers.json").read_text())
STOCK_ANSWERS = json.loads((_FOLDER / "stock" / "answers.json").read_text())
PROVED = json.loads((_FOLDER / "proved.json").read_text())
COMPILED = [name for name, policy in POLICIES.items() if policy.twin]
BOX_POLICIES = [name for name in COMPILED if POLICIES[name].uses_box]
STANDARD_ERRORS = 4.5  # thousands of numbers are compared, and none should fail by luck


def known(name):
    return osmt.load(_FOLDER / f"{name}.json")


def examples(count):
    return settings(max_examples=count, derandomize=True, deadline=None, database=None)


def assert_within_error(mean, stderr, expected, slack=1e-9):
    excess = np.abs(np.asarray(mean) - expected) - STANDARD_ERRORS * np.asarray(stderr) - slack
    assert np.all(excess <= 0), f"{mean} ± {stderr} is not {expected}"


def assert_frequencies(hits, chances):
    """`hits` has a row of booleans for each trial."""
    chances = np.asarray(chances)
    assert_within_error(np.mean(hits, axis=0), np.sqrt(chances * (1 - chances) / len(hits)), chances)


def applicable(instance):
    return [name for name, policy in POLICIES.items() if not policy.obstacle(instance)]


@st.composite
def stocked(draw, item_timeouts=True, most_items=3, most_rounds=5):
    """The same small instances, with copies, periods or both."""
    base = draw(instances(item_timeouts, most_items, most_rounds))
    copies = {item.id: draw(st.sampled_from([2, 1, 3])) for item in base.offline}
    ends = sorted(draw(st.sets(st.integers(1, base.rounds), max_size=2)) | {base.rounds})
    rates = st.lists(st.sampled_from([1, 0, 0.2]), min_size=len(base.online), max_size=len(base.online))
    periods = [
        osmt.Period(
            f"to {end}",
            end - start,
            {v.id: x for v, x in zip(base.online, draw(rates.filter(any)), strict=True)},
        )
        for start, end in pairwise([0, *ends])
    ]
    return replace(base, copies=copies, periods=periods if len(periods) > 1 else ())


def mixed_stars():
    """Stars of 11, 7, 4 and 3 edges in the LP, so each of the engine's paths is taken."""
    rng = np.random.default_rng(1)
    items = [f"item {u}" for u in range(11)]
    types = [("wide", 1.5, None), ("picky", 2.5, 6), ("narrow", 3, None), ("hasty", 1, 2)]
    chances = {"wide": (11, 0.09), "picky": (7, 0.14), "narrow": (4, 0.9), "hasty": (3, 0.33)}
    edges = [
        (items[u], buyer, top * rng.uniform(0.6, 1), rng.uniform(1, 5))
        for buyer, (degree, top) in chances.items()
        for u in rng.permutation(11)[:degree]
    ]
    return osmt.Instance(items, types, edges, 8)


@st.composite
def instances(draw, item_timeouts=True, most_items=7, most_rounds=12):
    """Small instances, rich in the values where formulas divide by zero."""
    timeouts = st.none() | st.integers(1, 3)
    side = timeouts if item_timeouts and draw(st.booleans()) else st.none()
    items = [osmt.Item(f"u{u}", draw(side)) for u in range(draw(st.integers(1, most_items)))]
    rates = draw(st.lists(st.sampled_from([0, 0.3, 1, 2.5]), min_size=1, max_size=4).filter(any))
    types = [osmt.BuyerType(f"v{v}", rate, draw(timeouts)) for v, rate in enumerate(rates)]
    p = st.sampled_from([0.1, 0.5, 1, 0]) | st.floats(0.01, 1)
    w = st.sampled_from([1, 0, 1000]) | st.floats(0.01, 10)
    edges = [(u.id, v.id, draw(p), draw(w)) for u in items for v in types if draw(st.integers(0, 3)) < 3]
    return osmt.Instance(items, types, draw(st.permutations(edges)), draw(st.integers(1, most_rounds)))


def heed_ctrl_c():
    """For a child process. A shell's background job ignores Ctrl-C, and would pass that on."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
