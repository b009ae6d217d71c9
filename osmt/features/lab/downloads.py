"""The CSV files of the lab's two views. Between them they hold every number that a view shows."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from osmt.features.lab import sweeps
from osmt.features.lab.plans import Plan
from osmt.features.lab.summaries import Summary
from osmt.features.lab.worst import Found, Search, Step
from osmt.formats import table_csv


def sweep_csv(plan: Plan, rows: list[sweeps.Row]) -> bytes:
    """Write a sweep's table, with more columns for the mean or the cell that each row is drawn in."""
    drawn = _drawn_numbers(Summary(sweeps.table_of(plan, rows)))
    extended = (
        [*cells, *(column.get(row) for column in drawn.values())]
        for row, cells in enumerate(sweeps.cells_of(plan, rows))
    )
    return table_csv([*sweeps.header_of(plan), *drawn], extended)


def _drawn_numbers(summary: Summary) -> dict[str, dict[int, Any]]:
    """Return the numbers of a sweep's picture, by column and by the rows that went into each."""
    columns: dict[str, dict[int, Any]] = defaultdict(dict)

    def fill(rows: Sequence[int], **numbers: Any) -> None:
        for name, value in numbers.items():
            columns[name] |= dict.fromkeys(rows, value)

    for policy in summary.policies:
        ceilings = summary.ceilings(policy)
        for place, mean in enumerate(summary.ratios(policy)):
            rows = mean.rows.tolist()
            fill(rows, mean_share=mean.value, margin_95=mean.margin, mean_guarantee=mean.guarantee)
            if summary.instances > 1:
                fill(rows, band_low=mean.band[0], band_high=mean.band[1])
            if summary.has_bounds:
                fill(rows, mean_share_high=summary.most(mean))
            if ceilings:
                fill(rows, mean_sequence_lp=ceilings[place], of_sequence_lp=mean.value / ceilings[place])
    if len(summary.varied) == 2 and len(summary.policies) > 1:
        for cell in summary.differences(*summary.policies[:2]):
            margin = cell.margin if cell.has_margin else None
            fill(cell.rows.tolist(), lead=cell.value, lead_margin_95=margin)
    return columns


def steps_csv(search: Search, steps: list[Step]) -> bytes:
    """Write a row for each instance that a search has tried, with the record at that time."""
    settings = {"policy": search.about.name, "against": search.against} | search.shape.options()
    settings |= {
        "black_box": search.box_choice if search.about.uses_box else "none",
        "seed": search.seed,
        "runs": 0,
        "evaluations": search.evaluations,
    }
    header = ("evaluation", "ratio", "record", "guarantee", "lp_value", *settings)
    rows = (
        (
            *(count, tried.ratio, record.ratio, tried.guarantee, tried.lp_value),
            *settings.values(),
            *(record.guarantee, record.lp_value),
        )
        for count, (tried, record) in enumerate(steps, 1)
    )
    return table_csv((*header, "record_guarantee", "record_lp_value"), rows)


def record_csv(record: Found) -> bytes:
    """Write a row for each edge of the record holder, with what is due on it and what the policy earns.

    A buyer type with no edge has a row too, since it takes up rounds.
    """
    instance = record.instance
    buyers = {name: (rate, patience) for name, rate, patience in instance.online}
    items = {name: (timeout, copies) for name, timeout, copies in instance.rows("offline")}
    rows: list[tuple[Any, ...]] = [
        (*edge, *buyers[edge.online], *items[edge.offline], due, earned)
        for edge, due, earned in zip(instance.edges, record.due, record.earned, strict=True)
    ]
    linked = {edge.online for edge in instance.edges}
    rows += [(None, v, None, None, *buyers[v], None, None, None, None) for v in buyers if v not in linked]
    header = ("offline", "online", "p", "w", "rate", "patience", "item_timeout", "copies", "due", "earned")
    return table_csv(header, rows)
