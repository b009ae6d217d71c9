"""The way from the LP down to a policy's reward, as three losses."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from osmt.evaluation import verdicts
from osmt.evaluation.catalogue import policy_colour
from osmt.evaluation.export import by_policy
from osmt.evaluation.result import Result, Yardstick
from osmt.evaluation.yardsticks import yardstick
from osmt.figures import captions
from osmt.figures.theme import Chart, Spec, as_label, faded, named_rows
from osmt.support.wording import listed, span

_OPTIMISM, _FORESIGHT, _OWN = "the LP's optimism", "not knowing who will come", "the policy's own choices"
_YARDSTICK_COLOUR, _LOSS_COLOUR = "#6B7280", "#E0455B"
_SLIGHT = 5e-4  # of the LP: a loss that reads as 0.0%
_ROOM_FOR_TEXT = 0.2


class Step(NamedTuple):
    """A level, and what was lost on the way to it from the level `above`. All are shares of the LP."""

    name: str
    level: Yardstick
    above: Yardstick
    cause: str
    colour: str

    @property
    def loss(self) -> tuple[float, float]:
        """The least and the most that it can be."""
        return max(self.above.low - self.level.high, 0.0), max(self.above.high - self.level.low, 0.0)


def steps(results: Sequence[Result]) -> list[Step]:
    """List the steps from the LP to the offline optimum, the best online policy, and each result."""
    solution, seed = results[0].solution, results[0].seed
    lp, offline, optimal = (
        Yardstick(*(end / solution.value for end in yardstick(solution.instance, name, seed=seed)))
        for name in ("lp", "offline", "optimal")
    )
    return [
        Step("The LP", lp, lp, "", _YARDSTICK_COLOUR),
        Step("Offline optimum", offline, lp, _OPTIMISM, _YARDSTICK_COLOUR),
        Step("Best online policy", optimal, offline, _FORESIGHT, _YARDSTICK_COLOUR),
        *(
            Step(as_label(r.about.label), Yardstick(r.ratio, r.ratio), optimal, _OWN, policy_colour(r.policy))
            for r in sorted(results, key=lambda result: -result.ratio)
        ),
    ]


def chart(results: Sequence[Result]) -> Chart:
    """Draw the steps as bars, each with its loss."""
    way = steps(results)
    x = {"title": "Share of the LP's value", "tickformat": ".0%", "range": [0, 1.002]}
    rows = named_rows([step.name for step in way])
    lost = [f"<b>{_percent(*step.loss)}</b> lost to {step.cause}" if step.cause else "" for step in way]
    wide = Chart("Three losses", x, rows, _bars(way, 0.62), layout={"barmode": "overlay"})
    wide.caption = f"{captions.with_doubts(results, intervals=False)} {methods(results)}"
    # A phone has no room beside the bars, so the words stand above them.
    above = {"xanchor": "left", "yanchor": "bottom", "x": 0, "borderpad": 0, "align": "left"}
    notes = [
        above | {"y": row - 0.17, "text": f"<b>{step.name}</b>{_after(step)}"} for row, step in enumerate(way)
    ]
    y = rows | {"visible": False, "range": [len(way) - 0.7, -0.7]}
    wide.for_phone = replace(wide, y=y, traces=_bars(way, 0.34), notes=notes)
    wide.right_axis = named_rows(lost)
    wide.traces.append({"x": [None], "y": [None], "yaxis": "y2"})  # an axis is drawn only if it is used
    return wide


def sentences(results: Sequence[Result]) -> str:
    """Say which of the three losses is the largest for the best of these results."""
    best = max(results, key=lambda result: result.ratio)
    _, *way = steps([best])
    if way[-1].level.low >= 1 - _SLIGHT:
        return f"{best.about.label} earns all of the LP's value, so nothing is lost."
    start = f"{best.about.label} earns {best.ratio:.1%} of the LP."
    largest, *others = sorted(way, key=lambda step: -sum(step.loss))
    if any(largest.loss[0] <= step.loss[1] for step in others):
        causes = listed([f"{_percent(*step.loss)} to {step.cause}" for step in way])
        return f"{start} It loses {causes}."
    moral = {
        _OPTIMISM: "nobody could earn that part, even knowing who will come",
        _FORESIGHT: "no online policy could earn that part",
        _OWN: "a better policy would earn that part",
    }[largest.cause]
    rest = [f"{_percent(*step.loss)} goes to {step.cause}" for step in others if step.loss[1] >= _SLIGHT]
    if not rest:
        return f"{start} All the rest is lost to {largest.cause}: {moral}."
    return (
        f"{start} The largest loss, {_percent(*largest.loss)}, is to {largest.cause}: {moral}. "
        f"Another {listed(rest)}."
    )


def methods(results: Sequence[Result]) -> str:
    """Say how the two optima are known."""
    instance, seed = results[0].solution.instance, results[0].seed
    offline, optimal = (yardstick(instance, name, seed=seed).method for name in ("offline", "optimal"))
    return f"The offline optimum is given as {offline}, and the best online policy as {optimal}."


def as_csv(results: Sequence[Result]) -> bytes:
    """Tabulate each policy's three losses, and the two optima between them."""

    def rows(result: Result) -> list[tuple[float, ...]]:
        _, offline, optimal, own = steps([result])
        ends = (*offline.loss, *optimal.loss, *own.loss, *offline.level[:2], *optimal.level[:2])
        return [(result.ratio, verdicts.ratio_error(result), *ends)]

    names = ("optimism", "foresight", "own", "offline", "optimal")
    losses = (f"{name}_{end}" for name in names for end in ("low", "high"))
    return by_policy(results, ("ratio", "ratio_stderr", *losses), rows)


def _after(step: Step) -> str:
    return f", after {step.cause}" if step.cause else ""


def _percent(low: float, high: float) -> str:
    """Write two bounds as percentages, with a dash, since the sentences around them are full of "to"."""
    return span(low, high, "{:.1%}".format).replace("% to ", "–")


def _bars(way: Sequence[Step], width: float) -> list[Spec]:
    """Return the traces of what is earned, what is surely lost, and what may be either."""

    def bars(name: str, ends: list[tuple[float, float]], marker: Spec, labels: list[str]) -> Spec:
        shown = [row for row, (low, high) in enumerate(ends) if high > low]
        return (
            {"type": "bar", "orientation": "h", "width": width, "name": name, "y": shown, "marker": marker}
            | {"base": [ends[row][0] for row in shown], "x": [ends[row][1] - ends[row][0] for row in shown]}
            | {"hovertext": [labels[row] for row in shown], "hoverinfo": "text"}
        )

    levels = [_percent(*step.level[:2]) for step in way]
    losses = [f"{_percent(*step.loss)} lost to {step.cause}" for step in way]
    colours = [step.colour for step in way if step.level.low > 0]
    earned = bars("Earned", [(0, step.level.low) for step in way], {"color": colours}, levels)
    earned |= {"text": [f"<b>\u00a0{levels[row]}</b>" for row in earned["y"]], "insidetextanchor": "start"}
    earned |= {"textposition": ["inside" if x > _ROOM_FOR_TEXT else "outside" for x in earned["x"]]}
    earned |= {"insidetextfont": {"color": "white"}, "constraintext": "none", "textangle": 0}
    sure = [(step.level.high, step.above.low) for step in way]
    traces = [
        bars(
            "lost",
            sure,
            {"color": faded(_LOSS_COLOUR, 0.35), "line": {"color": _LOSS_COLOUR, "width": 1}},
            losses,
        )
        | {"showlegend": True}
    ]
    # A loss ends somewhere in its own level's bounds, and starts somewhere in those of the level above.
    stripes = {"shape": "/", "fgcolor": _LOSS_COLOUR, "fillmode": "overlay", "fgopacity": 0.7, "size": 9}
    unsure = {"color": "rgba(0,0,0,0)", "pattern": stripes}
    own = bars("known only within these bounds", [step.level[:2] for step in way], unsure, levels)
    before = [(max(step.above.low, step.level.high), step.above.high) for step in way]
    return [*traces, own | {"showlegend": bool(own["y"])}, bars("", before, unsure, losses), earned]
