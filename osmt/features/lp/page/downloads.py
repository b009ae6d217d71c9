"""The LP to take away: as CVXPY, as LaTeX, as a script that uses osmt, and as tables."""

from collections.abc import Callable, Iterable

import streamlit as st

from osmt import formats
from osmt.features.lp import as_cvxpy, as_latex, price_chart
from osmt.features.lp.program import tightest_first
from osmt.model.lp import Solution, gain_from_one_more
from osmt.shell import elements, scripts

_MOST_SHOWN_LINES = 600  # more is slow to colour, and nobody reads it on a page
_LINES = (
    "solution = osmt.solve(instance)",
    "print(solution.value)",
    "for row in solution.constraints():",
    "    print(row.family, row.offline, row.online, row.used, row.capacity, row.dual)",
    "for edge, f, g in zip(instance.edges, solution.f, solution.g):",
    "    print(edge.offline, edge.online, f, g, edge.w * edge.p * f)",
    "osmt.plot(solution).show()",
)


def of_program(solution: Solution, priced_place: int | None) -> None:
    """Draw the buttons beside the LP. The constraint at `priced_place` has its gain in the table."""
    instance, name = solution.instance, elements.file_name(solution.instance.name)
    about = "osmt states this LP in CVXPY, and solves it with HiGHS. This script does so without osmt."
    _source("CVXPY", about, lambda: as_cvxpy.script(instance), f"{name.replace('-', '_')}_lp.py", "python")
    about = "The LP and its dual, as a whole document."
    _source("LaTeX", about, lambda: as_latex.document(solution), f"{name}-lp.tex", "latex")
    scripts.show_as_python(instance, "lp", _LINES)
    with st.popover("CSV", icon=":material/download:"):
        elements.download("Edges", lambda: _edges(solution), f"{name}-lp-edges.csv")
        elements.download(
            "Constraints", lambda: _constraints(solution, priced_place), f"{name}-lp-constraints.csv"
        )


def of_prices(solution: Solution, item: str) -> None:
    """Draw the buttons beside the prices of an item."""
    instance = solution.instance
    drawing = f"osmt.plot(instance, 'prices', item={item!r}).show()"
    scripts.show_as_python(instance, "prices", ("print(osmt.prices(instance))", drawing))
    header = ("item", "round", "copies_left", "price")
    elements.download(
        "CSV",
        lambda: _csv(solution, header, price_chart.drawn_prices(instance, item)),
        f"{elements.file_name(instance.name)}-prices.csv",
    )


def _source(label: str, about: str, write: Callable[[], str], file: str, language: str) -> None:
    """Draw a button that shows a source text, which is written only once the button is pressed."""
    popover = st.popover(label, key=f"as-{language}", on_change="rerun")
    if not popover.open:
        return
    with popover, st.container(key=f"source-{language}", gap="xsmall"):
        elements.text(about)
        lines = write().split("\n")
        st.code("\n".join(lines[:_MOST_SHOWN_LINES]), language)
        if len(lines) > _MOST_SHOWN_LINES:
            elements.note(f"These are the first {_MOST_SHOWN_LINES} lines. The download has them all.")
        elements.download("Download", write, file, "text/plain")


def _edges(solution: Solution) -> bytes:
    """Write a row for each edge, with its f, g, value and share of the LP."""
    values = solution.edge_values
    columns = (solution.f, solution.g, values, values / (solution.value or 1))
    figures = zip(*(column.tolist() for column in columns), strict=True)
    rows = ((*edge, *own) for edge, own in zip(solution.instance.edges, figures, strict=True))
    return _csv(solution, ("offline", "online", "p", "w", "f", "g", "value", "share"), rows)


def _constraints(solution: Solution, priced_place: int | None) -> bytes:
    """Write a row for each constraint, the bounds among them."""
    gains = {}
    if priced_place:
        row = tightest_first(solution)[priced_place - 1].row
        gains[row] = gain_from_one_more(solution.instance, row)
    header = (
        "family",
        "vertex",
        "used",
        "capacity",
        "dual",
        "binds",
        "gain_from_one_more",
        "offline",
        "online",
    )
    rows = []
    for c in solution.constraints():
        figures = (c.used, c.capacity, c.dual, "yes" if c.binds else "no", gains.get(c.row))
        rows.append((c.family, c.vertex, *figures, c.offline, c.online))
    return _csv(solution, header, rows)


def _csv(solution: Solution, header: Iterable[str], rows: Iterable[tuple]) -> bytes:
    settings = (solution.instance.name, solution.value)
    return formats.table_csv((*header, "instance", "lp_value"), ((*row, *settings) for row in rows))
