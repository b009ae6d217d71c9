"""One coarse estimate of how long work takes, so that the app can choose a method or refuse a job.

Work is counted in steps, such as looking at one edge. Counts do not depend on the machine, so a method that
is chosen by them repeats. The estimate can be off several times over, so a deadline stands behind it; see
`progress.deadline`. Only a user's policy, which may do anything, is timed.
"""

import math

import numpy as np

from osmt.blackbox.base import BlackBox
from osmt.blackbox.boxes import BuiltInBox
from osmt.blackbox.loading import find_box
from osmt.engine import states
from osmt.evaluation import exact
from osmt.evaluation.catalogue import Choice, find_policy
from osmt.evaluation.rehearsal import rehearse
from osmt.model.instance import Instance
from osmt.model.lp import Solution

STEP_SECONDS = 2e-8
QUICK_CALLS = 60_000  # of a Python policy, for its exact values
_PYTHON_STEPS = 500  # one call of a simple Python policy, or of a user's box
_NUMPY_STEPS = 20_000  # the NumPy calls around one round of exact values
_PREPARING_RUNS = 2_000  # calibrating a policy, or finding its prices, is like playing so many runs
_RANKED_EDGES = 12
_QUICK_SECONDS = 0.3
_SIMPLE_ENOUGH = 3  # times the cost of a simple policy
_USUAL_RUNS, _FEWEST_RUNS = 5_000, 50


def lp_seconds(instance: Instance) -> float:
    """Estimate the seconds that solving the LP takes: a pass over the edges for each vertex."""
    vertices = min(len(instance.offline), len(instance.online))
    return 0.015 + STEP_SECONDS * len(instance.edges) * (_PYTHON_STEPS + vertices)


def exact_seconds(instance: Instance, policy: Choice = "attn3") -> float:
    """Estimate the seconds that exact values take: every edge, in every state, in every round."""
    if find_policy(policy).twin is None:
        return STEP_SECONDS * _PYTHON_STEPS * min(10 * _python_calls(instance), QUICK_CALLS)
    a = instance.arrays
    per_type = np.bincount(a.type, minlength=len(a.rate)) + 1.0
    if (a.item_timeout < instance.rounds).any():  # then the subsets of each star are tried too
        per_type *= 2 ** (np.minimum(per_type, states.MAX_ITEMS) / 2)
    shelves = min(states.count_states(instance), states.MAX_STATES)
    return STEP_SECONDS * instance.rounds * (_NUMPY_STEPS + shelves * float(per_type.sum()))


def run_seconds(solution: Solution, choice: Choice, box: str | BlackBox) -> float:
    """Estimate the seconds that one run takes: in each round, the edges that the policy looks at."""
    policy, a = find_policy(choice), solution.instance.arrays
    if policy.twin is None:
        return _python_run_seconds(solution.instance) * slowness(solution, policy)
    looked_at = solution.g > 0 if policy.uses_box else slice(None)
    degree = np.bincount(a.type[looked_at], minlength=len(a.rate))
    if not policy.uses_box:  # it stops part of the way down a ranked star
        degree = np.minimum(degree, _RANKED_EDGES + 2 * np.minimum(a.patience, degree))
    steps = 2 * solution.instance.rounds + float(a.rate @ degree + a.copies.sum())
    if policy.uses_box and not isinstance(find_box(box), BuiltInBox):
        steps += 10 * _PYTHON_STEPS * solution.instance.rounds
    return STEP_SECONDS * steps


def prepare_seconds(solution: Solution, choice: Choice, box: str | BlackBox) -> float:
    """Estimate the seconds that a policy takes to get ready for its first run."""
    policy = find_policy(choice)
    if policy.twin is None:
        return rehearse(solution, policy).build_seconds
    if policy.visits_every_state:
        return exact_seconds(solution.instance)
    return _PREPARING_RUNS * run_seconds(solution, policy, box) if policy.calibrates else 0.0


def exact_is_quick(
    instance: Instance,
    policy: Choice = "attn3",
    box: str | BlackBox = "uniform",
    seconds: float = _QUICK_SECONDS,
    compiled: bool = True,
) -> bool:
    """Say whether exact values should take less than `seconds`.

    For a Python policy, this says only that they are worth trying: the attempt shows how much it branches.
    """
    if exact.obstacle(instance, policy, box, compiled) or exact_seconds(instance) >= seconds:
        return False
    return (compiled and find_policy(policy).twin is not None) or _python_calls(instance) <= QUICK_CALLS


def slowness(solution: Solution, choice: Choice) -> float:
    """Return how many times slower a Python policy is than a simple one.

    It is a power of two, so that the usual number of runs seldom hangs on the clock.
    """
    times = rehearse(solution, find_policy(choice)).run_seconds / _python_run_seconds(solution.instance)
    return 1 if times < _SIMPLE_ENOUGH else 2 ** round(math.log2(times))


def usual_runs(solution: Solution, policies: tuple[Choice, ...], box: str | BlackBox) -> int:
    """Choose a round number of runs that feels instant, where the instance allows that."""
    slowest = max(run_seconds(solution, policy, box) for policy in policies)
    return runs_within(2 * _QUICK_SECONDS, slowest, _USUAL_RUNS)


def runs_within(seconds: float, seconds_per_run: float, most: int) -> int:
    """Return the largest round number of runs, such as 200 or 5,000, that fits the time; but at least 50."""
    round_numbers = [lead * 10**power for power in range(1, 7) for lead in (1, 2, 5)]
    fitting = [runs for runs in round_numbers if runs <= min(most, seconds / seconds_per_run)]
    return max([_FEWEST_RUNS, *fitting])


def _python_run_seconds(instance: Instance) -> float:
    """Estimate the seconds that one run of a simple Python policy takes."""
    edges_seen = float(instance.arrays.rate[instance.arrays.type].sum())
    return STEP_SECONDS * (_PYTHON_STEPS * (instance.rounds + 2) + 15 * edges_seen)


def _python_calls(instance: Instance) -> float:
    """Count the calls that exact values make of a Python policy that draws nothing."""
    return states.count_states(instance) * len(instance.online) * instance.rounds
