"""The views of the LP page."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from osmt import formats
from osmt.evaluation import budget
from osmt.evaluation.catalogue import POLICIES
from osmt.features.lp import charts, price_chart
from osmt.figures import graph
from osmt.model.lp import Constraint, Solution, gain_from_one_more
from osmt.shell import controls, elements, scripts, workload
from osmt.shell.settings import KEYS
from osmt.shell.visit import Visit
from osmt.support.wording import counted, number, shortened

_PROGRAM = r"""
| | |
|---|---|
| Earn as much as possible | $\max \sum_e w_e\, p_e\, f_e$ |
| An item (u) sells at most once… | $\sum_{e \ni u} p_e f_e \le 1$ |
| …and is probed within its timeout | $\sum_{e \ni u} f_e \le t_u$ |
| A buyer (v) buys at most once… | $\sum_{e \ni v} p_e f_e \le r_v$ |
| …is probed within their patience… | $\sum_{e \ni v} f_e \le t_v\, r_v$ |
| …and sees each item at most once | $0 \le f_e \le r_v$ |
"""
_PROGRAM_WITH_COPIES = _PROGRAM.replace("sells at most once…", "sells at most its copies (k)…").replace(
    r"\le 1$", r"\le k_u$"
)
_EDGE_LINES = (
    "for edge, f, g in zip(instance.edges, solution.f, solution.g):",
    "    print(edge.offline, edge.online, f, g, edge.w * edge.p * f)",
    "osmt.plot(solution).show()",
)
_CONSTRAINT_LINES = (
    "for row in solution.constraints():",
    "    print(row.family, row.vertex, row.used, row.capacity, row.dual)",
)

_PLAIN_ROWS = 14
_MORE = {
    "item sales": "one more copy of {}",
    "item probes": "room for one more probe of {}",
    "type sales": "room for one more purchase by {} in a run",
    "type probes": "one more probe in a run for {}",
}


def _solution(visit: Visit, solution: Solution) -> None:
    picture, words = st.columns([11, 9], gap="medium")
    used = f"It uses {np.count_nonzero(solution.f):,} of {counted(len(solution.f), 'edge')}"
    with picture:
        elements.chart(visit, charts.plan(solution), reserve=200)
        if graph.fits(solution.instance):
            dotted = "; the grey ones are left out" if not solution.f.all() else ""
            elements.caption(f"The LP's plan: a thicker edge is probed more often (f). {used}{dotted}.")
        else:
            elements.caption(
                f"The LP's plan as a heat map. Each cell adds up the probes (f) of the edges in it. {used}."
            )
    with words, st.container(key="program", gap="xsmall"):
        elements.figures({"No policy can expect to earn more than": number(solution.value, 5)})
        st.markdown(_PROGRAM_WITH_COPIES if solution.instance.copies else _PROGRAM)
        elements.text(
            "An edge (e) is probed f times in a run, sells with chance p and earns w. "
            "A buyer type comes r times on average, and t is a timeout.",
            kind="soft",
        )
        elements.text(
            elements.tag("b", "Why it is a bound. "),
            "Take any policy, and let f count its probes of each edge on average. It keeps every rule in "
            "every run, so its f is one of the plans that the LP chooses from.",
        )


def _constraints(visit: Visit, solution: Solution) -> None:
    constraints = charts.tightest_first(solution)
    picture, words = st.columns([7, 3], gap="medium")
    names = {place: f"{place}. {charts.constraint_name(each)}" for place, each in enumerate(constraints, 1)}
    place, change = (
        min(visit.settings.constraint, len(names)),
        partial(controls.change_setting, visit, "constraint"),
    )
    with words:
        controls.select(
            KEYS["constraint"].label,
            names,
            filter_mode="fuzzy",
            **controls.bind("constraint", place, change),
        )
    chosen = constraints[place - 1]
    with picture:
        elements.chart(visit, charts.constraint_bars(solution, chosen), reserve=200)
        binding = sum(constraint.binds for constraint in constraints)
        most = charts.MAX_BARS
        rest = f" The chart has the first {most}; the download has all." if len(constraints) > most else ""
        elements.caption(
            f"A constraint binds when the plan uses all that it allows. Here {binding:,} of "
            f"{len(constraints):,} {'does' if binding == 1 else 'do'}.{rest}"
        )
    with words:
        with workload.admitted(budget.lp_seconds(solution.instance), "Use 'osmt solve' on a changed file."):
            gain = gain_from_one_more(solution.instance, chosen.row)
        gain *= gain > 1e-9 * solution.value  # the rest is the solver's rounding
        elements.figures(
            {"The dual promises": number(chosen.dual, 4), "Solving again gives": number(gain, 4)}
        )
        elements.text(_about_gain(chosen, gain))
        elements.text(
            "A dual is the rate at which the LP's value changes with a constraint's limit. Where that rate "
            "drops right at the limit, any dual between the two rates is correct; the solver picks one.",
            kind="soft",
        )


def _about_gain(constraint: Constraint, gain: float) -> str:
    more = _MORE[constraint.family].format(shortened(constraint.vertex))
    if not constraint.binds:
        return f"This constraint has room to spare, so {more} would earn nothing."
    if gain == 0:
        return f"This constraint binds, yet {more} would earn nothing: other limits stand in the way."
    if gain < constraint.dual * (1 - 1e-6):
        return f"With {more}, the LP gains less than the dual: that slope does not last for a whole unit."
    return f"With {more}, the LP gains just what the dual says."


def _edges(visit: Visit, solution: Solution) -> None:
    edges = _edge_table(solution).sort_values("value", ascending=False, kind="stable")
    header = [
        "Item (u)",
        "Buyer type (v)",
        "Chance (p)",
        "Reward (w)",
        "Probes a run (f)",
        "Probes a visit (g)",
    ]
    header += ["Value (w·p·f)", "Share of the LP"]
    if len(edges) <= _PLAIN_ROWS:
        rows = (
            [shortened(u), shortened(v), *(number(x, 4) for x in numbers), f"{share:.1%}"]
            for u, v, *numbers, share in edges.itertuples(index=False)
        )
        elements.table(header, rows, kind="two-names")
    else:
        formats_by_column = {name: st.column_config.NumberColumn(format="%.4g") for name in header[2:-1]}
        formats_by_column[header[-1]] = st.column_config.NumberColumn(format="percent")
        formats_by_column |= {name: st.column_config.TextColumn(width="medium") for name in header[:2]}
        height = round((visit.screen.height - 200) * visit.screen.scale)
        st.dataframe(
            edges.set_axis(header, axis=1), height=height, hide_index=True, column_config=formats_by_column
        )
    if solution.value > 0:
        best = edges.iloc[0]
        elements.caption(
            f"The most valuable edge, {shortened(best['online'])} – {shortened(best['offline'])}, holds "
            f"{best['share']:.1%} of the LP. Dividing f by the type's rate gives g, the chance to aim for "
            "with each buyer who arrives."
        )
    else:
        elements.caption("No edge can earn anything, so the LP's value is 0.")


def _prices(visit: Visit, solution: Solution) -> None:
    instance, item = solution.instance, _chosen_item(visit)
    seconds = budget.prepare_seconds(solution, POLICIES["priced"], "uniform")
    with workload.admitted(seconds, "Use osmt.prices in Python."):
        chart, sentence = price_chart.chart(instance, item), price_chart.sentence(instance, item)
    elements.chart(visit, chart, reserve=215)
    elements.caption(f"A sale is a gain only if it pays more than the copy is worth. {sentence}")


def item_menu(visit: Visit) -> None:
    names = {place: item.id for place, item in enumerate(visit.instance.offline, 1)}
    place = list(names.values()).index(_chosen_item(visit)) + 1
    shown = controls.bind("item", place, partial(controls.change_setting, visit, "item"), names)
    look: dict[str, Any] = {"label_visibility": "collapsed", "width": 170, "filter_mode": "fuzzy"}
    controls.select(KEYS["item"].label, names, **look, **shown)


def _chosen_item(visit: Visit) -> str:
    items, place = visit.instance.offline, visit.settings.item
    return items[min(place, len(items)) - 1].id if place else price_chart.usual_item(visit.instance)


def titles(visit: Visit) -> dict[str, str]:
    """Prices are offered only with copies or periods, though a link shows them for any instance."""
    has_use = visit.instance.copies or visit.instance.periods or visit.settings.view == "prices"
    return {name: title for name, (title, _) in VIEWS.items() if has_use or name != "prices"}


def downloads(visit: Visit, solution: Solution, view: str) -> None:
    def csv(header: Iterable[str], rows: Iterable[tuple]) -> bytes:
        settings = (solution.instance.name, solution.value)
        return formats.table_csv((*header, "instance", "lp_value"), ((*row, *settings) for row in rows))

    def edges() -> bytes:
        table = _edge_table(solution)
        return csv(table.columns, table.itertuples(index=False))

    def constraints() -> bytes:
        rows = ((*c[:5], "yes" if c.binds else "no") for c in solution.constraints())
        return csv((*Constraint._fields[:5], "binds"), rows)

    name = elements.file_name(solution.instance.name)
    if view == "prices":
        item = _chosen_item(visit)
        drawing = f"osmt.plot(instance, 'prices', item={item!r}).show()"
        scripts.show_as_python(solution.instance, "prices", ("print(osmt.prices(instance))", drawing))
        return
    lines = _CONSTRAINT_LINES if view == "constraints" else _EDGE_LINES
    scripts.show_as_python(
        solution.instance, "lp", ("solution = osmt.solve(instance)", "print(solution.value)", *lines)
    )
    elements.download("Edges", edges, f"{name}-lp-edges.csv")
    elements.download("Constraints", constraints, f"{name}-lp-constraints.csv")


def _edge_table(solution: Solution) -> pd.DataFrame:
    table = pd.DataFrame(list(solution.instance.edges), columns=["offline", "online", "p", "w"])
    values = solution.edge_values
    return table.assign(f=solution.f, g=solution.g, value=values, share=values / (solution.value or 1))


VIEWS = {
    "solution": ("The plan", _solution),
    "constraints": ("Constraints", _constraints),
    "table": ("Table", _edges),
    "prices": ("Prices", _prices),
}
