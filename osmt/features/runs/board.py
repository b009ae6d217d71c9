"""All of the picture that no run changes: its columns, their theory, and the counts at which Play stops."""

import numpy as np

from osmt.evaluation import budget
from osmt.evaluation.catalogue import policy_colour
from osmt.evaluation.chances import drawn_items, drawn_rounds
from osmt.evaluation.formulas import formulas_of
from osmt.evaluation.job import Job, prepare_job
from osmt.evaluation.served_code import stoppable
from osmt.features.runs.frames import Json, Lineup, frames_at
from osmt.features.runs.outlook import outlook
from osmt.model import theory
from osmt.model.instance import Instance
from osmt.model.lp import Solution, solve
from osmt.support.errors import InstanceError
from osmt.support.wording import shortened

MOST_COLUMNS = 4
_OPENING_SECONDS, _MOST_OPENING_RUNS = 0.6, 200_000
_GLANCE_ARRIVALS = 500  # so few are quick even before the engine is compiled
_STOPS_IN_A_DECADE = (1, 1.5, 2, 3, 5, 7)
_NUMBERS_IN_A_REQUEST = 60_000
_CURVE_POINTS = 51

# What each policy keeps the same, in a line under its name: for a wide column, and for a narrow one.
_HOLDS = {
    "attn1": ("Pretends, to hold each edge's probe chance at α·g", "Holds each edge's probe chance"),
    "attn2": ("Discards, to hold each item's safe chance on γ", "Holds each item's safe chance"),
    "attn3": ("Does both, to hold the edges and the items", "Holds both edges and items"),
    "attn2-repaired": (
        "Holds each item's safe chance, whatever else is safe",
        "Holds each item's safe chance",
    ),
    "attn3-repaired": ("Holds the edges at first, and the items always", "Holds items, and edges at first"),
    "plain": ("Holds nothing back",),
}


def board(instance: Instance, lineup: Lineup, runs: int | None = None) -> Json:
    """Describe the picture. It opens after `runs` runs, or after as many as are quick."""
    solution = solve(instance)
    if solution.value == 0:
        raise InstanceError(
            "Nothing can be earned on this instance, so its runs show nothing. Under Build, add an edge "
            "whose chance, reward and rate are all above 0."
        )
    opening, items = runs or opening_runs(solution, lineup), drawn_items(instance).tolist()
    numbers = len(lineup.policies) * (len(items) * len(drawn_rounds(instance)) + 8 * instance.rounds)
    return {
        "title": instance.name,
        "n": instance.rounds,
        "rounds": drawn_rounds(instance).tolist(),
        "items": [shortened(instance.offline[u].id) for u in items],
        "copies": instance.arrays.copies[items].tolist(),
        "allItems": len(instance.offline),
        "types": [shortened(buyer.id) for buyer in instance.online],
        "columns": [_column(instance, name, *lineup[1:]) for name in lineup.policies],
        "stops": _stops(opening),
        "framesAtOnce": max(_NUMBERS_IN_A_REQUEST // numbers, 1),
    }


def with_a_glance(instance: Instance, lineup: Lineup, runs: int | None = None) -> Json:
    """Describe the picture, with one frame of a few runs to show until the browser has asked for more."""
    described = board(instance, lineup, runs)
    count = min(max(_GLANCE_ARRIVALS // instance.rounds, 1), described["stops"][-1])
    return described | {"frames": frames_at(instance, lineup, [count])}


def with_every_frame(instance: Instance, lineup: Lineup, runs: int | None = None, played: int = 0) -> Json:
    """Describe the picture with all that Play shows, for a page that has no server to ask.

    Play also stops after `played` runs, if that is given.
    """
    described = board(instance, lineup, runs)
    if played:
        described["stops"] = sorted({*described["stops"], max(played - 1, 1), played})
    frames = frames_at(instance, lineup, described["stops"])
    return described | {"frames": frames, "outlook": outlook(instance, lineup)}


def run_seconds(solution: Solution, lineup: Lineup) -> float:
    """Estimate the seconds that one run of every column takes."""
    return sum(budget.run_seconds(solution, name, lineup.box) for name in lineup.policies)


def opening_runs(solution: Solution, lineup: Lineup) -> int:
    """Choose a round number of runs that feels instant."""
    return budget.runs_within(_OPENING_SECONDS, run_seconds(solution, lineup), _MOST_OPENING_RUNS)


def _stops(last: int) -> list[int]:
    """List the numbers of runs that Play shows: 1, 2, 3, 5, 7, 10, 15 and so on, up to `last`."""
    round_numbers = {int(lead * 10**power) for power in range(9) for lead in _STOPS_IN_A_DECADE}
    return sorted({count for count in round_numbers if count < last} | {last})


@stoppable
def _column(instance: Instance, name: str, box: str, seed: int, population: int | None) -> Json:
    job = prepare_job(instance, name, box, seed, population)
    return {
        "policy": name,
        "label": job.policy.label,
        "colour": policy_colour(name),
        "holds": _HOLDS.get(name, (job.policy.summary,)),
        "target": _safe_theory(job),
        "theory": _reward_theory(job),
    }


def _safe_theory(job: Job) -> Json | None:
    """Return the curve that a policy's discards aim at, or the floor that ATTN1's items stay above."""
    instance = job.solution.instance
    formula = formulas_of(job.policy.name, instance).safe
    if job.policy.safe_target:
        curve, name = job.policy.safe_target(job.box, instance.rounds), "target γ"
    elif formula:
        curve, name = theory.decay(job.box.alpha, instance.rounds), "floor"
    else:
        return None
    drawn = curve[drawn_rounds(instance) - 1].round(4).tolist()
    return {"name": name, "formula": formula, "curve": drawn, "isAimed": bool(job.policy.safe_target)}


def _reward_theory(job: Job) -> Json | None:
    """Return a policy's guarantee over time for this n, with its limit and that limit's formula."""
    instance, policy = job.solution.instance, job.policy
    basis = job.prepared.yardstick if job.prepared else 1.0
    curve, limit = (policy.guarantee(job.box, instance, rounds) for rounds in (instance.rounds, None))
    if basis is None or curve is None or limit is None:
        return None
    holds_throughout = policy.holds_throughout and not instance.has_periods
    shown = np.linspace(0, instance.rounds, min(instance.rounds + 1, _CURVE_POINTS)).round().astype(int)
    shown = shown if holds_throughout else shown[-1:]
    return {
        "name": "guarantee" if policy.proved else "the paper's ratio",
        "proved": policy.proved,
        "formula": formulas_of(policy.name, instance).ratio,
        "value": float(curve[-1] * basis),
        "limit": float(limit[-1] * basis),
        "rounds": shown.tolist(),
        "curve": (curve[shown] * basis).round(4).tolist(),
    }
