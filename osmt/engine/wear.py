"""An exact round of a black box where items have timeouts.

A refusal then wears an item, so it matters which edges were refused on the way to the round's end, and not
only how often each is reached.
"""

import math
from itertools import permutations
from typing import NamedTuple

import numpy as np

from osmt.blackbox.pacing import is_ahead_after, pacing_rule
from osmt.engine.boxes import WEIGHTED, BoxTables, Scratch
from osmt.engine.jit import inlined, kernel, subroutine
from osmt.engine.reach import NODES, WEIGHTS
from osmt.engine.rounding import round_every_way
from osmt.engine.shelf import fall_after_probe, gather_safe, item_digit
from osmt.engine.small_stars import unpack
from osmt.engine.states import States
from osmt.engine.tables import Market, Stars
from osmt.model.instance import Instance
from osmt.model.lp import solve
from osmt.support import progress

MAX_PACED_EDGES = 8  # what pacing picks depends on the whole line-up, and there are d! of those
_NO_EDGE = -1


class Views(NamedTuple):
    """The sets of items that a buyer may be shown. Each belongs to a state, and they are sorted by it."""

    state: np.ndarray
    safe_set: np.ndarray  # bit u is item u
    chance: np.ndarray  # given the state


class Endings(NamedTuple):
    """The ways in which a visit can end under the weighted box, for each safe subset of each star.

    Bit i of a subset is the star's edge i. Subset s of type v is the case `first_case[v] + s`, and its
    endings are those from `first_ending[case]` up to `first_ending[case + 1]`.
    """

    first_case: np.ndarray
    first_ending: np.ndarray
    failed: np.ndarray  # per ending: the subset that was reached and did not succeed
    winner: np.ndarray  # per ending: the place in the star of the edge that succeeded, or _NO_EDGE
    chance: np.ndarray  # per ending


class RoundChances(NamedTuple):
    """What the policy and the buyers do in one round."""

    arrival: np.ndarray  # per type
    real: np.ndarray  # [safe set, edge]: that a reached edge is really probed
    drop: np.ndarray  # [safe set, edge]: that its item is dropped if nothing sells; no rows if never


class Spread(NamedTuple):
    """Working space: the ways in which a buyer's refusals can wear the items."""

    falls: np.ndarray  # per way: how far the state's number falls
    chances: np.ndarray  # per way
    wear: np.ndarray  # per item: how far its refusal lowers the state's number


def obstacle(instance: Instance) -> str | None:
    """Say why the weighted box has no exact values on this instance, if it has none."""
    arrays = instance.arrays
    if len(instance.offline) <= MAX_PACED_EDGES or (arrays.item_timeout >= instance.rounds).all():
        return None
    widest = np.bincount(arrays.type[solve(instance).g > 0]).max(initial=0)
    if widest <= MAX_PACED_EDGES:
        return None
    return (
        f"with item timeouts and the weighted box takes at most {MAX_PACED_EDGES} edges in one buyer's plan, "
        f"not {widest}"
    )


def new_spread(stars: Stars, scratch: Scratch) -> Spread:
    """Allocate working space for `follow_box`."""
    ways = len(scratch.subsets)
    return Spread(np.zeros(ways, dtype=np.int64), np.zeros(ways), np.zeros(len(stars.copies), dtype=np.int64))


def list_endings(market: Market) -> Endings:
    """Follow pacing through every line-up of every safe star. Any other box has no need of this."""
    stars, degrees = market.stars, np.diff(market.stars.start).tolist()
    first_case, counts = [0], [0]
    failed, winner, chance = [np.zeros(0, dtype=np.int64)], [np.zeros(0, dtype=np.int64)], [np.zeros(0)]
    if market.box.kind == WEIGHTED:
        work = sum(2 * d * 2**d * math.factorial(d) for d in degrees)
        add_endings = _add_paced_endings.for_work(work)
        for v, degree in enumerate(degrees):
            star = slice(stars.start[v], stars.start[v + 1])
            for subset in range(1 << degree):
                progress.report("Following the weighted box through every order", v / len(degrees))
                safe = [i for i in range(degree) if subset >> i & 1]
                lines = np.array(list(permutations(safe)), dtype=np.int64)
                ends = np.zeros((1 << degree, degree + 1))
                line_chances = _chances_of_lines(market.box.speed[star][lines])
                add_endings(lines, line_chances, stars.g[star], stars.p[star], stars.patience[v], ends)
                subsets, places = np.nonzero(ends)
                failed.append(subsets)
                winner.append(np.where(places < degree, places, _NO_EDGE))
                chance.append(ends[subsets, places])
                counts.append(len(subsets))
            first_case.append(len(counts) - 1)
    columns = np.concatenate(failed), np.concatenate(winner), np.concatenate(chance)
    return Endings(np.array(first_case), np.cumsum(counts), *columns)


def _chances_of_lines(speed: np.ndarray) -> np.ndarray:
    """Return the chance of each line-up, given a row for each with its edges' speeds from first to last.

    A turn is uniform on [0, 1 / speed]. Cut time where any of those ranges ends. Edges that fall into one
    piece are in each order equally often. `placed[k]` is the chance that the first k have come, in order.
    """
    lines, size = speed.shape
    placed = np.zeros((size + 1, lines))
    placed[0] = 1.0
    start = 0.0
    for end in np.unique(1 / speed[0]):
        inside = np.where(1 / speed >= end, speed * (end - start), 0.0)
        for k in range(size, 0, -1):
            together = np.ones(lines)
            for newcomers in range(1, k + 1):
                together *= inside[:, k - newcomers] / newcomers
                placed[k] += placed[k - newcomers] * together
        start = end
    return placed[size]


@kernel
def _add_paced_endings(
    lines: np.ndarray, line_chances: np.ndarray, g: np.ndarray, p: np.ndarray, patience: int, ends: np.ndarray
) -> None:
    """Add up how a visit ends, over every line-up and every list that pacing can pick from it.

    Parameters
    ----------
    lines, line_chances
        A row of places in the star for each line-up, and its chance.
    g, p, patience
        The whole star.
    ends
        Receives the chances, as [subset that failed, place that succeeded]. The last column is no success.
    """
    size = lines.shape[1]
    for row in range(len(lines)):
        line = lines[row]
        for picks in range(1 << size):
            chance, q, is_ahead = line_chances[row], 1.0, False
            for i in range(size):
                if_behind, if_ahead, next_q = pacing_rule(q, g[line[i]], p[line[i]])
                picked, pick_chance = (picks >> i & 1) == 1, if_ahead if is_ahead else if_behind
                chance *= pick_chance if picked else 1 - pick_chance
                q, is_ahead = next_q, is_ahead_after(is_ahead, picked, q, g[line[i]])
                if chance == 0:
                    break
            failed, probes = 0, 0
            for i in range(size):
                if picks >> i & 1 and probes < patience and chance > 0:
                    ends[failed, line[i]] += chance * p[line[i]]
                    chance *= 1 - p[line[i]]
                    failed, probes = failed | 1 << line[i], probes + 1
            ends[failed, -1] += chance


@kernel
def follow_box(
    stars: Stars,
    box: BoxTables,
    states: States,
    views: Views,
    members: np.ndarray,
    endings: Endings,
    chances: RoundChances,
    mass: np.ndarray,
    after: np.ndarray,
    spread: Spread,
    scratch: Scratch,
) -> None:
    """Send each state's chance through one buyer's visit.

    Parameters
    ----------
    stars, box, states
        The instance, the black box and the shelves.
    views, members
        The sets that each state can show a buyer, and as [safe set, item] whether the item is in the set.
    endings
        From `list_endings`.
    chances
        Those of this round.
    mass, after
        Each state's chance before the visit, and after it, which is added to.
    spread, scratch
        Working space.
    """
    for view in range(len(views.state)):
        state, safe_set = views.state[view], views.safe_set[view]
        if mass[state] == 0:
            continue
        for u in range(len(spread.wear)):
            spread.wear[u] = fall_after_probe(
                stars, states.stride, states.left[state], states.copies[state], u, 0
            )
        for v in range(len(stars.patience)):
            chance = mass[state] * views.chance[view] * chances.arrival[v]
            if chance == 0:
                continue
            size = gather_safe(stars, v, members[safe_set], scratch.star)
            visit = _Visit(state, safe_set, v, size, chance)
            if box.kind == WEIGHTED:
                _follow_weighted(stars, states, visit, endings, chances, after, spread, scratch)
            else:
                _follow_uniform(stars, states, visit, chances, after, spread, scratch)


class _Visit(NamedTuple):
    """One case of a round: a buyer of type v meets a state, and is shown a safe set."""

    state: int
    safe_set: int
    v: int
    size: int  # of the buyer's safe star, which is in `scratch.star`
    chance: float  # of all that


@subroutine
def _follow_uniform(
    stars: Stars,
    states: States,
    visit: _Visit,
    chances: RoundChances,
    after: np.ndarray,
    spread: Spread,
    scratch: Scratch,
) -> None:
    """Add to `after` where a visit leads under the uniform box.

    Given the chosen edges and the time τ of the turn that succeeds, the other edges act independently. So
    sum over the chosen edges, and integrate over τ as `box_reach` does.
    """
    first, edges, real = stars.start[visit.v], scratch.order, chances.real[visit.safe_set]
    rounded = scratch.subsets[: 1 << (stars.start[visit.v + 1] - first)]
    round_every_way(stars.g, scratch.star, visit.size, first, rounded)
    for chosen in range(len(rounded)):
        chance = visit.chance * rounded[chosen]
        if chance == 0:
            continue
        count = unpack(chosen, first, edges)
        ways = _spread_until(stars, real, edges, count, _NO_EDGE, 1.0, spread)
        _settle(stars, states, visit, _NO_EDGE, chance, ways, chances, after, spread)
        nodes = (count + 1) // 2
        for i in range(count):
            winner = np.int64(edges[i])
            for node in range(nodes):
                ways = _spread_until(stars, real, edges, count, winner, NODES[nodes - 1, node], spread)
                wins = chance * stars.p[winner] * WEIGHTS[nodes - 1, node]
                _settle(stars, states, visit, winner, wins, ways, chances, after, spread)


@subroutine
def _follow_weighted(
    stars: Stars,
    states: States,
    visit: _Visit,
    endings: Endings,
    chances: RoundChances,
    after: np.ndarray,
    spread: Spread,
    scratch: Scratch,
) -> None:
    """Add to `after` where a visit leads under the weighted box, by going through its listed endings."""
    first, real = stars.start[visit.v], chances.real[visit.safe_set]
    case = endings.first_case[visit.v]
    for i in range(visit.size):
        case += 1 << (np.int64(scratch.star[i]) - first)
    for ending in range(endings.first_ending[case], endings.first_ending[case + 1]):
        spread.falls[0], spread.chances[0], ways = 0, 1.0, 1
        for i in range(unpack(endings.failed[ending], first, scratch.order)):
            e = scratch.order[i]
            ways = _add_refusal(spread, ways, spread.wear[stars.item[e]], real[e], 1 - real[e])
        winner = _NO_EDGE if endings.winner[ending] == _NO_EDGE else first + endings.winner[ending]
        _settle(
            stars, states, visit, winner, visit.chance * endings.chance[ending], ways, chances, after, spread
        )


@inlined
def _spread_until(
    stars: Stars, real: np.ndarray, edges: np.ndarray, count: int, winner: int, tau: float, spread: Spread
) -> int:
    """Write into `spread` each way for `edges[:count]`, but for the winner, to have no success by time τ.

    `real` has each edge's chance of being really probed once it is reached. Returns the number of ways.
    """
    spread.falls[0], spread.chances[0], ways = 0, 1.0, 1
    for i in range(count):
        e = np.int64(edges[i])
        if e != winner:
            refused = tau * (1 - stars.p[e]) * real[e]
            untouched = max(1 - tau * stars.p[e] - refused, 0.0)
            ways = _add_refusal(spread, ways, spread.wear[stars.item[e]], refused, untouched)
    return ways


@inlined
def _add_refusal(spread: Spread, ways: int, wear: int, refused: float, untouched: float) -> int:
    """Split each of the `ways` in `spread` by whether one more item is refused, and return their new number.

    With chance `refused` the state's number falls by `wear`, and with chance `untouched` it stays.
    """
    if wear == 0 or refused == 0:
        for j in range(ways):
            spread.chances[j] *= refused + untouched
        return ways
    for j in range(ways):
        spread.falls[ways + j] = spread.falls[j] + wear
        spread.chances[ways + j] = spread.chances[j] * refused
        spread.chances[j] *= untouched
    return 2 * ways


@subroutine
def _settle(
    stars: Stars,
    states: States,
    visit: _Visit,
    winner: int,
    chance: float,
    ways: int,
    chances: RoundChances,
    after: np.ndarray,
    spread: Spread,
) -> None:
    """Add to `after` one ending of a visit, which has this `chance` and the `ways` of wear in `spread`.

    `winner` is the edge that succeeded, if any. It sells if its probe is real. With no sale, a repaired
    policy may drop a copy of one of the star's items.
    """
    sells, sale_fall = 0.0, 0
    if winner != _NO_EDGE:
        left, copies = states.left[visit.state], states.copies[visit.state]
        sells = chances.real[visit.safe_set, winner]
        sale_fall = fall_after_probe(stars, states.stride, left, copies, stars.item[winner], 1)
    for j in range(ways):
        worn = visit.state - spread.falls[j]
        after[worn - sale_fall] += chance * spread.chances[j] * sells
        unsold = chance * spread.chances[j] * (1 - sells)
        kept = 1.0
        if len(chances.drop):
            for e in range(stars.start[visit.v], stars.start[visit.v + 1]):
                u, risk = stars.item[e], chances.drop[visit.safe_set, e]
                probes, count = states.left[worn, u], np.int64(states.copies[worn, u])
                fall = item_digit(stars, u, probes, count) - item_digit(stars, u, probes, count - 1)
                after[worn - fall * states.stride[u]] += unsold * risk
                kept -= risk
        after[worn] += unsold * max(kept, 0.0)
