"""A black box on one star, and its worst star, away from any LP."""

from typing import NamedTuple

import numpy as np

from osmt.blackbox import properties
from osmt.blackbox.asking import exact_reach, fingerprint, sampled_orders, summary_of
from osmt.blackbox.base import Star
from osmt.blackbox.boxes import BOXES, BuiltInBox
from osmt.blackbox.measuring import Measured
from osmt.blackbox.properties import Findings, competition, lower_bounds
from osmt.engine.runner import play_runs
from osmt.engine.tables import BLACK_BOX, PolicyTables, lay_out
from osmt.evaluation.result import Estimate
from osmt.evaluation.served_code import stoppable
from osmt.model.instance import BuyerType, Edge, Instance, Item
from osmt.support import cache

_BUYERS, _BUYERS_IN_PYTHON = 100_000, 20_000
_RANDOM_STARS = 200
_BLURRED = 0.04  # a sampled share with a larger standard error would only cloud the picture


class Reach(NamedTuple):
    """Each edge's chance of being reached: its bound, its formula, and as measured on so many buyers."""

    lower: np.ndarray
    exact: np.ndarray | None
    measured: Estimate
    buyers: int


def reach_chances(name: str, star: Star, seed: int) -> Reach:
    """Find a box's reach on a star. The measured chances come from its orders, and so check its formula."""
    return cache.remembered(("reach", name, fingerprint(star), seed), lambda: _reach(name, star, seed))


@stoppable
def _reach(name: str, star: Star, seed: int) -> Reach:
    box = BOXES[name]
    if isinstance(box, BuiltInBox):
        buyers, measured = _BUYERS, _probed(box, star, seed)
    else:
        orders = sampled_orders(box, star, buyers := _BUYERS_IN_PYTHON, np.random.default_rng(seed))
        measured = Estimate(*summary_of(orders, star))
    return Reach(lower_bounds(box, box.R, star), exact_reach(box, star), measured, buyers)


def _probed(box: BuiltInBox, star: Star, seed: int) -> Estimate:
    """Measure how often each edge is probed, in the round loop."""
    items = [Item(str(u)) for u in range(len(star.g))]
    edges = [Edge(item.id, "buyer", p) for item, p in zip(items, star.p.tolist(), strict=True)]
    market = lay_out(Instance(items, [BuyerType("buyer", 1, star.patience)], edges, 1), star.g, box)
    tally = play_runs(market, PolicyTables(BLACK_BOX), _BUYERS, seed, 1, "Probing the star").tally
    share = np.zeros(len(edges))
    share[market.edges] = tally.probes[0] / _BUYERS
    return Estimate(share, np.sqrt(share * (1 - share) / _BUYERS))


class Trial(NamedTuple):
    """A search, and every edge that it measured well."""

    findings: Findings
    competition: np.ndarray
    share: np.ndarray  # the chance of being reached, over g
    stderr: np.ndarray


def trial(name: str, shape: str, own_star: Star) -> Trial:
    """Test a box as if it promised the R of the box `shape`, on the user's star and on a search's."""
    searched = cache.remembered(("worst star", name, shape), lambda: _searched(name, shape))
    key = ("worst star", name, shape, fingerprint(own_star))
    own = cache.remembered(key, lambda: _with_star(name, shape, searched.findings, own_star))
    return Trial(own.findings, *map(np.concatenate, zip(searched[1:], own[1:], strict=True)))


@stoppable
def _searched(name: str, shape: str) -> Trial:
    return _trial(name, *properties.examine(BOXES[name], BOXES[shape].R, _RANDOM_STARS, seed=0))


@stoppable
def _with_star(name: str, shape: str, found: Findings, star: Star) -> Trial:
    measured = Measured(BOXES[name], star, _BUYERS_IN_PYTHON, np.random.default_rng(0))
    return _trial(name, properties.with_star(found, BOXES[name], BOXES[shape].R, measured), [measured])


def _trial(name: str, found: Findings, tried: list[Measured]) -> Trial:
    rivalry, share, stderr, doubt = np.hstack(
        [
            [competition(BOXES[name], m.star), *(x / m.star.g for x in (m.reach, m.stderr, m.widest_stderr))]
            for m in tried
        ]
    )
    return Trial(found, *(values[doubt <= _BLURRED] for values in (rivalry, share, stderr)))
