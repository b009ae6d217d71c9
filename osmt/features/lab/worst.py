"""Search small instances for a policy's lowest exact ratio.

Several random starts each walk downhill. The worse half of the walks is dropped again and again, and
the instance that the last one ends on is tidied. Effort is counted in evaluations, never in seconds.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from random import Random
from typing import Any, NamedTuple

from osmt.blackbox.base import BlackBox
from osmt.blackbox.loading import find_box
from osmt.engine.states import MAX_STATES
from osmt.evaluation import enumeration
from osmt.evaluation.branches import NotEnumerable
from osmt.evaluation.catalogue import find_policy
from osmt.evaluation.result import Result
from osmt.evaluation.simulate import simulate
from osmt.evaluation.yardsticks import YARDSTICKS, Effort, exact_probes, offline_steps, require_yardstick
from osmt.features.lab.sketches import MOST_TIMEOUT, Shape, Sketch, changed, random_sketch
from osmt.features.lab.tidying import simplifications
from osmt.model.instance import BuyerType, Edge, Instance, Item
from osmt.support import limits, progress
from osmt.support.errors import InstanceError, require_whole

DEFAULT_EVALUATIONS, FEWEST_EVALUATIONS = 800, 40
MAX_ITEMS, MAX_TYPES, MAX_ROUNDS, MAX_EVALUATIONS = 8, 8, 1_000, 10_000_000
MAX_COPIES, MAX_PERIODS = 100, 10
_STAGES = (8, 4, 2, 1)  # how many walks take part in each; the stages share the evaluations equally
_TIDYING_COST = 3e-4  # the most that tidying may add to the ratio
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Found:
    """An instance, and the policy's exact ratio on it."""

    instance: Instance
    ratio: float
    guarantee: float | None  # what the policy's theorem promises there, against the same yardstick
    lp_value: float = field(repr=False)
    # For each edge, as shares of the yardstick: what the yardstick earns on it, and what the policy does.
    due: tuple[float, ...] = field(repr=False)
    earned: tuple[float, ...] = field(repr=False)
    # The ratio of each instance that was tried, in order.
    history: tuple[float, ...] = field(default=(), repr=False)


class Step(NamedTuple):
    """One evaluation of a search, and the worst instance up to then."""

    tried: Found
    record: Found


class _Walk(NamedTuple):
    """Where one of the search's walks stands."""

    sketch: Sketch
    found: Found


def worst_case(
    policy: Any,
    items: int = 2,
    types: int = 3,
    rounds: int = 10,
    against: str = "lp",
    seed: int = 0,
    *,
    item_timeouts: bool = False,
    copies: int = 1,
    periods: int = 1,
    evaluations: int = DEFAULT_EVALUATIONS,
    black_box: str | BlackBox = "uniform",
) -> Found:
    """Search small instances for the one on which a policy's exact ratio is lowest.

    Parameters
    ----------
    policy : str or callable
        The policy, in any form that `simulate` takes. It must have exact values.
    items, types : int
        The most items and buyer types that an instance may have.
    rounds : int
        The rounds of every instance.
    against : str
        The yardstick that a ratio is a share of. It must be exact on such instances.
    seed : int
        The seed of the search.
    item_timeouts : bool
        Whether to search two-sided instances, and only those.
    copies : int
        The most copies of an item.
    periods : int
        The periods into which the rounds fall.
    evaluations : int
        How many instances to try. Tidying the result takes some more.
    black_box : str or BlackBox
        The policy's box, if it uses one.

    Returns
    -------
    Found
        The worst `instance` found, with the policy's `ratio` and `guarantee` there. A worse one may exist.

    Examples
    --------
    >>> import osmt
    >>> found = osmt.worst_case("greedy", items=1, types=2, evaluations=100)
    >>> found.ratio < 0.2, found.guarantee
    (True, None)
    """
    shape = Shape(items, types, rounds, item_timeouts, copies, periods)
    search = Search(policy, shape, against, seed, evaluations, black_box)
    report = progress.current_watcher()
    history: list[float] = []
    with progress.watched_by(lambda *_: report("Searching", min(len(history) / evaluations, 1))):
        for step in search.steps():
            history.append(step.tried.ratio)
    return replace(step.record, history=tuple(history))


class Search:
    """A checked request for a search, which can be taken one step at a time."""

    most_calls = enumeration.MOST_CALLS  # of a Python policy, in one evaluation
    most_steps = Effort().steps  # for one offline optimum

    def __init__(
        self, policy: Any, shape: Shape, against: str, seed: int, evaluations: int, box: Any
    ) -> None:
        require_yardstick(against)
        self.policy, self.about, self.against, self.box = policy, find_policy(policy), against, find_box(box)
        self.box_choice = box
        self.shape = Shape(
            require_whole("The number of items", shape.items, 1, MAX_ITEMS),
            require_whole("The number of types", shape.types, 1, MAX_TYPES),
            require_whole("The number of rounds", shape.rounds, 1, MAX_ROUNDS),
            bool(shape.item_timeouts),
            require_whole("The number of copies", shape.copies, 1, MAX_COPIES),
            require_whole("The number of periods", shape.periods, 1, min(MAX_PERIODS, shape.rounds)),
        )
        if self.shape.copies > 1 and self.shape.most_states > MAX_STATES:
            raise InstanceError(
                f"The search needs exact values, which take at most {MAX_STATES:,} states, and these "
                f"instances have up to {self.shape.most_states:,}. Ask for fewer items or copies."
            )
        self.seed = require_whole("The seed", seed, 0, limits.MAX_SEED)
        self.evaluations = require_whole(
            "The number of evaluations", evaluations, FEWEST_EVALUATIONS, MAX_EVALUATIONS
        )

    def steps(self) -> Iterator[Step]:
        """Yield a step for each evaluation. The last one's record is the tidied result."""
        if self.against == "offline" and offline_steps(_hardest(self.shape)) > self.most_steps:
            raise InstanceError(
                "The search needs the exact offline optimum, which is too much work on instances of this "
                "size. Ask for fewer items, types or rounds."
            )
        rng = Random(self.seed)
        walks: list[_Walk] = []
        for count in _STAGES:
            walks = sorted(walks, key=lambda walk: walk.found.ratio)[:count]
            for turn in range(self.evaluations // len(_STAGES)):
                place = turn % count
                tried = self._next_to(walks[place] if place < len(walks) else None, rng)
                if place == len(walks):
                    walks.append(tried)
                elif tried.found.ratio <= walks[place].found.ratio + _ROUNDING:  # a tie crosses a plateau
                    walks[place] = tried
                yield Step(tried.found, min((walk.found for walk in walks), key=lambda found: found.ratio))
        yield from self._tidying(walks[0])

    def _next_to(self, walk: _Walk | None, rng: Random) -> _Walk:
        """Evaluate a valid neighbour of a walk's instance, or a random start if there is no walk."""
        while True:
            sketch = changed(walk.sketch, self.shape, rng) if walk else random_sketch(self.shape, rng)
            instance = self._instance_of(sketch)
            if instance and not (walk and instance == walk.found.instance):
                return _Walk(sketch, self._judged(instance))

    def _tidying(self, walk: _Walk) -> Iterator[Step]:
        """Try each simplification of the winner, and keep those that barely raise its ratio."""
        lowest, seen = walk.found.ratio, {walk.found.instance}
        for _ in range(2):  # one simplification can clear the way for an earlier one
            for simplify in simplifications(walk.sketch):
                simplify(sketch := walk.sketch.copy())
                if (instance := self._instance_of(sketch)) and instance not in seen:
                    seen.add(instance)
                    tried = self._judged(instance)
                    if tried.ratio <= lowest + _TIDYING_COST:
                        walk, lowest = _Walk(sketch, tried), min(lowest, tried.ratio)
                    yield Step(tried, walk.found)

    def _instance_of(self, sketch: Sketch) -> Instance | None:
        """Build and name a sketch's instance, or return None if it is not of the kind searched."""
        instance = sketch.instance()
        if instance is None or instance.two_sided != self.shape.item_timeouts:
            return None
        description = (
            f"A search for the lowest ratio of {self.about.label} against {YARDSTICKS[self.against]}"
        )
        name = f"Bad for {self.about.label}"[: limits.MAX_NAME_LENGTH]
        return replace(instance, name=name, description=f"{description} found this, with seed {self.seed}.")

    def _judged(self, instance: Instance) -> Found:
        """Measure the policy's exact share of the yardstick on an instance."""
        result = self._evaluated(instance)
        worth, guarantee = instance.arrays.p * instance.arrays.w, result.guarantee
        total, probes = result.lp_value, result.solution.f
        if self.against != "lp":
            probes = exact_probes(instance, self.against)
            total = float(worth @ probes)
            # Every theorem is against an LP that bounds the other yardsticks, so its share holds for them.
            guarantee = guarantee and guarantee / result.basis
        due, earned = (tuple((worth * counts / total).tolist()) for counts in (probes, result.probes))
        return Found(instance, result.mean / total, guarantee, result.lp_value, due, earned)

    def _evaluated(self, instance: Instance) -> Result:
        """Return the policy's exact result, or raise an error that suits a search."""
        if reason := self.about.obstacle(instance):
            raise InstanceError(f"{self.about.label} {reason}. Search other instances, or another policy.")
        try:
            with enumeration.at_most(self.most_calls):
                return simulate(instance, self.about, black_box=self.box, exact=True)
        except NotEnumerable as error:
            cause = str(error).removesuffix(" Simulate it instead.")
            raise InstanceError(f"{cause} The search needs exact values; a sweep does not.") from None
        except InstanceError as error:
            if self.about.built_in:
                raise
            # The instance is gone with the search, and whoever wrote the policy will want it.
            parts = (list(map(tuple, part)) for part in (instance.offline, instance.online, instance.edges))
            periods = [(name, rounds, dict(rates)) for name, rounds, rates in instance.periods]
            stock = "" if instance.is_classic else f", copies={dict(instance.copies)}, periods={periods}"
            code = f"osmt.Instance({', '.join(map(str, parts))}, {instance.rounds}{stock})"
            raise InstanceError(f"{error}\nThe search was trying {code}.") from error.__cause__


def _hardest(shape: Shape) -> Instance:
    """Build a shape's costliest instance: every edge, no two types alike, and no limit on patience."""
    timeout = min(MOST_TIMEOUT, max(shape.rounds - 1, 1)) if shape.item_timeouts else None
    items = [Item(f"item {u}", timeout) for u in range(shape.items)]
    types = [BuyerType(f"buyer {v}") for v in range(shape.types)]
    edges = [Edge(u.id, v.id, 0.5, w) for u in items for w, v in enumerate(types, 1)]
    return Instance(items, types, edges, shape.rounds, copies={u.id: shape.copies for u in items})
