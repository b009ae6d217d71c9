"""The results beside the editor. They come after it is drawn, so that it never waits for them."""

from collections.abc import Callable
from functools import partial
from typing import Any

from osmt.evaluation import budget, studies, verdicts
from osmt.evaluation.catalogue import POLICIES
from osmt.evaluation.differences import difference
from osmt.evaluation.result import Result
from osmt.features.editor import whole_range, words
from osmt.features.editor.editing import Editing
from osmt.features.editor.what_if import Number, same_numbers
from osmt.figures import graph
from osmt.model.instance import Instance
from osmt.model.lp import Solution, solve
from osmt.shell import components, workload
from osmt.shell.visit import Visit
from osmt.support import progress
from osmt.support.errors import InstanceError

# Estimated seconds. Anything longer waits to be asked for.
_QUICK_LP, _QUICK_RESULTS, _QUICK_RANGE = 0.04, 1.5, 14
_QUICK_PLAN = 0.5  # the graph needs the LP alone, and is hard to read without it
_ADVICE = "Choose fewer policies, or download the instance and use 'osmt simulate'."
_ON_REQUEST: dict[str, Any] = {"on_request": True}


def questions(visit: Visit, editing: Editing) -> components.Handlers:
    """Return the handlers for the editor's two questions: the results, and the whole range."""

    def answer(compute: Callable[..., dict[str, Any]], asked: dict[str, Any]) -> dict[str, Any]:
        # Quick work shows no progress bar, which would flash over a slider while it is dragged.
        with progress.watched_by(progress.current_watcher() if asked["requested"] else workload.give_way):
            return compute(visit, editing, asked)

    return {"results": partial(answer, _results), "range": partial(answer, _range)}


def _results(visit: Visit, editing: Editing, asked: dict[str, Any]) -> dict[str, Any]:
    """Evaluate the chosen policies now and before, unless that is slow and has not been requested."""
    instance, policies = visit.instance, visit.settings.policies
    earlier, requested = editing.earlier, asked["requested"]
    if earlier and same_numbers(earlier, instance):
        earlier = None
    both = [instance, earlier] if earlier else [instance]
    is_quick = all(budget.lp_seconds(each) <= _QUICK_LP for each in both)
    if not (is_quick or requested):
        is_worth_it = budget.lp_seconds(instance) <= _QUICK_PLAN
        return _ON_REQUEST | _plan(workload.solved(instance)) if is_worth_it else _ON_REQUEST
    solutions = [workload.solved(each) for each in both]
    if solutions[0].value == 0:
        return {"message": "Nothing can be earned yet. It takes an edge whose p, w and rate are above 0."}
    if solutions[-1].value == 0:
        earlier = None
    method = _method(visit, *both)
    # Not the sum, as the earlier results are nearly always remembered.
    seconds = max(studies.seconds_for(each, _applicable(visit, each.instance), method) for each in solutions)
    is_quick &= seconds <= _QUICK_RESULTS
    if not (is_quick or requested):
        return _ON_REQUEST | _plan(solutions[0])
    with workload.admitted(seconds, _ADVICE):
        outcomes = {policy: _evaluate(instance, policy, method) for policy in policies}
        rows = {policy: _row(outcome, earlier, method) for policy, outcome in outcomes.items()}
    editing.last_computed = None if is_quick else instance
    return {
        "lp": solutions[0].value,
        **_plan(solutions[0]),
        "rows": rows,
        "method": words.method([outcome for outcome in outcomes.values() if isinstance(outcome, Result)]),
        "before": earlier and {"lp": solutions[1].value, "words": words.before(earlier, instance)},
    }


def _plan(solution: Solution) -> dict[str, Any]:
    """Return what the graph shows of the LP: each edge's f, and for a large one the order of its vertices."""
    order = None if graph.is_small(solution.instance) else graph.order_of(solution)._asdict()
    return {"plan": solution.f.tolist(), "order": order}


def _evaluate(instance: Instance, policy: str, method: studies.Method) -> Result | str:
    """Return a policy's result, or the reason why it has none."""
    if reason := POLICIES[policy].obstacle(instance):
        return f"It {reason}."
    try:
        return studies.evaluate(instance, policy, method)
    except InstanceError as error:
        return str(error)


def _row(result: Result | str, earlier: Instance | None, method: studies.Method) -> dict[str, Any]:
    """Write one policy's figures for the browser, with those on the earlier instance."""
    if isinstance(result, str):
        return {"left_out": result}
    row = {
        "ratio": result.ratio,
        "margin": verdicts.Z_95 * verdicts.ratio_error(result),
        "mean": result.mean,
        "exact": result.exact,
        "guarantee": result.guarantee,
        "isClaim": result.guarantee is not None and not result.proved,
        "verdict": verdicts.standing(result).kind,
        "warning": " ".join(result.warnings),
    }
    before = _evaluate(earlier, result.policy, method) if earlier else None
    if not isinstance(before, Result):
        return row | {"before": None}
    return row | {"before": {"ratio": before.ratio} | difference(before, result)._asdict()}


def _range(visit: Visit, editing: Editing, asked: dict[str, Any]) -> dict[str, Any]:
    """Measure the curves over a slider's range, as finely as time allows."""
    if editing.problems:
        return {}
    instance, requested = visit.instance, asked["requested"]
    span, policies = _span(instance, asked), visit.settings.policies
    if budget.lp_seconds(instance) > _QUICK_LP and not requested:
        return _ON_REQUEST
    workload.solved(instance)
    applicable, best = _applicable(visit, instance), _method(visit, instance)
    method, seconds = whole_range.method_within(_QUICK_RANGE / 2, span, applicable, best)
    if seconds > _QUICK_RANGE and not requested:
        return _ON_REQUEST
    for rough in span.rougher():
        if seconds > workload.MOST_SECONDS:
            span = rough
            method, seconds = whole_range.method_within(_QUICK_RANGE / 2, span, applicable, best)
    with workload.admitted(seconds, _ADVICE):
        curves = whole_range.curves(span, policies, method)
    return curves._asdict() | {"caption": words.caption(span, curves)}


def _span(instance: Instance, asked: dict[str, Any]) -> whole_range.Range:
    """Read the range that the browser asks about."""
    number, low, high = Number(*asked["number"]), float(asked["low"]), float(asked["high"])
    if not number.stands_in(instance) or not 0 <= low < high < float("inf"):
        raise InstanceError("Select a number again.")
    return whole_range.Range(
        instance, number, low, high, bool(asked["log"] and low), bool(asked["rounds_follow"])
    )


def _method(visit: Visit, *instances: Instance) -> studies.Method:
    """Return the Compare page's method, so that both show the same figures.

    Paired runs must be equal in number, so it has the fewest runs that any of the instances would get.
    """
    settings = visit.settings
    usual = (
        budget.usual_runs(solve(each), _applicable(visit, each) or ("plain",), settings.box)
        for each in instances
    )
    return settings.method(settings.runs or min(usual))


def _applicable(visit: Visit, instance: Instance) -> tuple[str, ...]:
    """List the chosen policies that can play on an instance."""
    return tuple(name for name in visit.settings.policies if not POLICIES[name].obstacle(instance))
