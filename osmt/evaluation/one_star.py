"""A black box on one star, away from any LP."""

from typing import NamedTuple

import numpy as np

from osmt.blackbox.base import Star
from osmt.blackbox.boxes import BuiltInBox
from osmt.blackbox.properties import Violation, check_properties, lower_bounds, random_stars
from osmt.engine.runner import play_runs
from osmt.engine.tables import BLACK_BOX, Rules, lay_out
from osmt.evaluation.result import Estimate
from osmt.model.instance import BuyerType, Edge, Instance, Item
from osmt.model.theory import RFunction


class Reach(NamedTuple):
    lower: np.ndarray
    exact: np.ndarray
    measured: Estimate


def reach_chances(box: BuiltInBox, star: Star, buyers: int, seed: int) -> Reach:
    """The measured chances count real probes in the round loop, so they check the formula."""
    items = [Item(str(u)) for u in range(len(star.g))]
    edges = [Edge(item.id, "buyer", p) for item, p in zip(items, star.p.tolist(), strict=True)]
    market = lay_out(Instance(items, [BuyerType("buyer", 1, star.patience)], edges, 1), star.g, box)
    tally = play_runs(market, Rules(BLACK_BOX), buyers, seed, 1, "Probing the star").tally
    share = np.zeros(len(edges))
    share[market.edges] = tally.probes[0] / buyers
    measured = Estimate(share, np.sqrt(share * (1 - share) / buyers))
    return Reach(lower_bounds(box, star), box.reach(star), measured)


class Trial(NamedTuple):
    """Every edge of every star that was tried."""

    competition: np.ndarray
    share: np.ndarray  # the chance of being reached, over g
    violations: dict[str, Violation | None]


def check_claim(box: BuiltInBox, alpha: float, R: RFunction, own_star: Star, count: int) -> Trial:
    """Test the box as if it promised this α and R, on the user's star and on random ones."""
    claimant = type(box)()
    vars(claimant).update(alpha=alpha, R=R)
    stars = ([own_star] if box.fits(own_star) else []) + random_stars(box, count)
    return Trial(
        np.concatenate([box.competition(star) for star in stars]),
        np.concatenate([box.reach(star) / star.g for star in stars]),
        check_properties(claimant, stars),
    )
