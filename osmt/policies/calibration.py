"""The paper's calibration by simulation, which finds the β that ATTN2 and ATTN3 are handed.

How often an edge is reached depends on which of its rivals are safe. That depends on how the earlier rounds
were attenuated, which in turn depends on their β. So β is found round by round: keep a population of runs,
measure β on their shelves, play the round with the factors that follow from it, and go on.

This is the definition. planning/calibration.py is its fast twin, and a test holds the two together.
"""

from collections import defaultdict
from collections.abc import Callable
from statistics import fmean

from osmt.blackbox.base import BlackBox
from osmt.model.arrival import Arrival, PlannedEdge, Stall, full_shelf, send_off
from osmt.model.dice import Dice
from osmt.model.instance import Instance
from osmt.model.lp import solve
from osmt.policies.attn2 import Attn2
from osmt.policies.attn3 import Attn3

Beta = Callable[[int, PlannedEdge], float]


def calibrate(
    framework: type[Attn2 | Attn3], instance: Instance, box: BlackBox, runs: int, seed: int
) -> Beta:
    """Return β(t, edge): the mean chance of reaching the edge in round t, where its item is safe."""
    measured: dict[tuple[int, PlannedEdge], float] = {}

    def beta(t: int, edge: PlannedEdge) -> float:
        return measured.get((t, edge), edge.g)  # an item that is safe in no run tells nothing

    policy = framework(instance, box, beta)  # it sets its pretend probes and its discards from β
    stall, dice = Stall(solve(instance)), Dice(seed)
    population = [full_shelf(instance) for _ in range(runs)]

    for t in range(1, instance.rounds + 1):
        # Measure β on the shelves that the population has now. A buyer is shown one copy of each item.
        reaches = defaultdict(list)
        for shelf in population:
            shown = {item for item, left in shelf.items() if dice.coin(left.copies / instance.copies[item])}
            for buyer in instance.online:
                for edge, reach in policy.guide.reach(buyer.id, shown).items():
                    reaches[edge].append(reach)
        for edge, seen in reaches.items():
            measured[t, edge] = fmean(seen)

        # Play round t of every run, with the factors that follow from it.
        arrives = list(policy.guide.arrives(t).values())
        for shelf in population:
            stall.restock(dice, shelf)
            arrival = Arrival(stall, t, dice.pick(arrives))
            policy(arrival)
            _, discards = send_off(arrival)
            stall.toss_discards(discards)
    return beta
