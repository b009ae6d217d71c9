"""The views of the LP page."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from osmt import formats
from osmt.evaluation import budget
from osmt.evaluation.catalogue import POLICIES
from osmt.features.lp import charts, commentary, price_chart
from osmt.model.lp import Constraint, Solution, gain_from_one_more
from osmt.shell import controls, elements, scripts, workload
from osmt.shell.settings import KEYS
from osmt.shell.visit import Visit
from osmt.support.wording import number, rounded_percent, shortened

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


def _solution(visit: Visit, solution: Solution) -> None:
    """Draw the LP's plan beside its formulas."""
    picture, words = st.columns([11, 9], gap="medium")
    with picture:
        elements.chart(visit, charts.plan(solution), reserve=200)
        elements.caption(commentary.describe_plan(solution))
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
    """Draw how full the constraints are, and what one more unit of the chosen one earns."""
    constraints = charts.tightest_first(solution)
    picture, words = st.columns([7, 3], gap="medium")
    names = {place: f"{place}. {charts.constraint_name(each)}" for place, each in enumerate(constraints, 1)}
    place, change = _chosen_place(visit, constraints), partial(controls.change_setting, visit, "constraint")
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
        elements.caption(commentary.count_binding(constraints))
    with words:
        gain = _gain(solution, chosen)
        elements.figures(
            {"The dual promises": number(chosen.dual, 4), "Solving again gives": number(gain, 4)}
        )
        elements.text(commentary.explain_gain(chosen, gain))
        elements.text(
            "A dual is the rate at which the LP's value changes with a constraint's limit. Where that rate "
            "drops right at the limit, any dual between the two rates is correct; the solver picks one.",
            kind="soft",
        )


def _gain(solution: Solution, constraint: Constraint) -> float:
    """Solve again with one more unit of a constraint, and return what the LP's value gains."""
    with workload.admitted(budget.lp_seconds(solution.instance), "Use 'osmt solve' on a changed file."):
        gain = gain_from_one_more(solution.instance, constraint.row)
    return gain if gain > 1e-9 * solution.value else 0.0  # less is the solver's rounding


def _chosen_place(visit: Visit, constraints: list[Constraint]) -> int:
    """Return the place, from 1, of the constraint whose extra unit is priced."""
    return min(visit.settings.constraint, len(constraints))


def _edges(visit: Visit, solution: Solution) -> None:
    """Draw the table of edges, the most valuable first."""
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
            [shortened(u), shortened(v), *(number(x, 4) for x in numbers), rounded_percent(share, 1)]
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
    elements.caption(commentary.name_best_edge(solution))


def _prices(visit: Visit, solution: Solution) -> None:
    """Draw the prices of the chosen item."""
    instance, item = solution.instance, _chosen_item(visit)
    seconds = budget.prepare_seconds(solution, POLICIES["priced"], "uniform")
    with workload.admitted(seconds, "Use osmt.prices in Python."):
        chart, sentence = price_chart.chart(instance, item), price_chart.sentence(instance, item)
    elements.chart(visit, chart, reserve=215)
    elements.caption(f"A sale is a gain only if it pays more than the copy is worth. {sentence}")


def item_menu(visit: Visit) -> None:
    """Draw the menu of items whose prices can be shown."""
    names = {place: item.id for place, item in enumerate(visit.instance.offline, 1)}
    place = list(names.values()).index(_chosen_item(visit)) + 1
    shown = controls.bind("item", place, partial(controls.change_setting, visit, "item"), names)
    look: dict[str, Any] = {"label_visibility": "collapsed", "width": 170, "filter_mode": "fuzzy"}
    controls.select(KEYS["item"].label, names, **look, **shown)


def _chosen_item(visit: Visit) -> str:
    items, place = visit.instance.offline, visit.settings.item
    return items[min(place, len(items)) - 1].id if place else price_chart.usual_item(visit.instance)


def titles(visit: Visit) -> dict[str, str]:
    """Return the titles of the views. Prices need copies or periods, unless a link asks for them."""
    has_use = visit.instance.copies or visit.instance.periods or visit.settings.view == "prices"
    return {name: title for name, (title, _) in VIEWS.items() if has_use or name != "prices"}


def downloads(visit: Visit, solution: Solution, view: str) -> None:
    """Draw the buttons for a view's script and CSV files."""

    def csv(header: Iterable[str], rows: Iterable[tuple]) -> bytes:
        settings = (solution.instance.name, solution.value)
        return formats.table_csv((*header, "instance", "lp_value"), ((*row, *settings) for row in rows))

    def edges() -> bytes:
        table = _edge_table(solution)
        return csv(table.columns, table.itertuples(index=False))

    def constraints() -> bytes:
        tightest = charts.tightest_first(solution)
        chosen = tightest[_chosen_place(visit, tightest) - 1]
        gains = {chosen.row: _gain(solution, chosen)} if view == "constraints" else {}
        rows = ((*c[:5], "yes" if c.binds else "no", gains.get(c.row)) for c in solution.constraints())
        return csv((*Constraint._fields[:5], "binds", "gain_from_one_more"), rows)

    name = elements.file_name(solution.instance.name)
    if view == "prices":
        item = _chosen_item(visit)
        drawing = f"osmt.plot(instance, 'prices', item={item!r}).show()"
        scripts.show_as_python(solution.instance, "prices", ("print(osmt.prices(instance))", drawing))
        header = ("item", "round", "copies_left", "price")
        elements.download("Edges", edges, f"{name}-lp-edges.csv")
        elements.download(
            "CSV",
            lambda: csv(header, price_chart.drawn_prices(solution.instance, item)),
            f"{name}-prices.csv",
        )
        return
    lines = _CONSTRAINT_LINES if view == "constraints" else _EDGE_LINES
    scripts.show_as_python(
        solution.instance, "lp", ("solution = osmt.solve(instance)", "print(solution.value)", *lines)
    )
    elements.download("Edges", edges, f"{name}-lp-edges.csv")
    elements.download("Constraints", constraints, f"{name}-lp-constraints.csv")


def _edge_table(solution: Solution) -> pd.DataFrame:
    """Return a row for each edge, with its f, g, value and share of the LP."""
    table = pd.DataFrame(list(solution.instance.edges), columns=["offline", "online", "p", "w"])
    values = solution.edge_values
    return table.assign(f=solution.f, g=solution.g, value=values, share=values / (solution.value or 1))


VIEWS = {
    "solution": ("The plan", _solution),
    "constraints": ("Constraints", _constraints),
    "table": ("Table", _edges),
    "prices": ("Prices", _prices),
}
