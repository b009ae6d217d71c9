"""The sentences that go with the results beside the editor."""

from collections.abc import Sequence

from osmt.evaluation.catalogue import POLICIES
from osmt.evaluation.result import Result
from osmt.features.editor.what_if import only_change
from osmt.features.editor.whole_range import Curves, Range
from osmt.model.instance import Instance
from osmt.support.wording import in_full, listed, number, unbroken

_SYMBOLS = {("", "rounds"): "n", ("online", "timeout"): "patience"}
_MOST_CROSSINGS = 3


def method(results: Sequence[Result]) -> str:
    """Say where the figures come from, or nothing if there are none."""
    sampled = [result for result in results if not result.exact]
    if not sampled:
        return "Exact values" if results else ""
    runs = f"{max(result.runs for result in sampled):,} runs"
    source = runs if all(result.method == "runs" for result in sampled) else "Sampled"
    where = " where not exact" if len(sampled) < len(results) else ""
    return f"{source}{where}, 95% intervals"


def before(earlier: Instance, now: Instance) -> str:
    """Name the earlier instance, by the one number that has changed if there is just one."""
    if changed := only_change(earlier, now):
        value = changed.value_in(earlier)
        symbol = _symbol(changed.table, changed.field)
        return f"no limit on {symbol}" if value is None else f"{symbol} = {in_full(value)}"
    return "other numbers" if earlier.name == now.name else earlier.name


def caption(span: Range, curves: Curves) -> str:
    """Say where the curves of a range cross, and where the LP's plan changes."""
    if not curves.points:
        return "Add a policy to draw its curve."
    if not any(curves.points.values()):
        return "There is no ratio to draw in this range."
    symbol = _symbol(span.number.table, span.number.field)

    def written(x: float) -> str:
        return "no limit" if span.number.field == "timeout" and x == span.high else number(x)

    # One sentence for each policy that gives up a lead.
    clauses: dict[tuple[str, bool], list[str]] = {}
    for crossing in sorted(curves.crossings[:_MOST_CROSSINGS]):
        so_far = clauses.setdefault((crossing.leader, crossing.only), [])
        value = written(crossing.x) if so_far else f"{symbol} = {written(crossing.x)}"
        place = ("below" if crossing.only else "at") + ("" if crossing.exact else " about")
        so_far.append(f"{POLICIES[crossing.follower].label} {place} {value}")
    sentences = [
        f"{POLICIES[leader].label} {'beats' if only else 'falls behind'} {listed(parts)}."
        for (leader, only), parts in clauses.items()
    ]
    if len(curves.crossings) > _MOST_CROSSINGS:
        sentences.append("The curves cross elsewhere too.")
    if not all(point.reliable for own in curves.points.values() for point in own):
        sentences.append("Hollow points are unreliable.")
    elif curves.runs:
        sentences.append(f"Shading shows the noise of {curves.runs:,} runs.")
    if span.is_rough:
        sentences.append("To save time, this is a sketch: changes of the LP's plan are not marked.")
    elif curves.plan_changes:
        places = [*map(written, curves.plan_changes)]
        if curves.more_plan_changes:
            places.append("further on")
        sentences.append(f"Dotted: the LP's plan changes at {symbol} = {listed(places, len(places))}.")
    elif max(map(len, curves.points.values())) > 1:
        keeps = "stays the same" if span.number.field in ("w", "timeout") else "keeps to the same edges"
        sentences.append(f"The LP's plan {keeps}.")
    return unbroken(" ".join(sentences))


def _symbol(table: str, field: str) -> str:
    return _SYMBOLS.get((table, field), field)
