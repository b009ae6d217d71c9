"""The periods of an edge list. A row that names one gives its buyer type's rate in that period."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from osmt.formats.building import default_rounds
from osmt.formats.names import look_alikes, quoted_list
from osmt.formats.notices import Notice, Remedy, too_many
from osmt.formats.sources.cells import spreadsheet_fault
from osmt.formats.tables.body import Body
from osmt.formats.tables.numbers import Numbers
from osmt.formats.tables.rows import Names
from osmt.model.stock import Period
from osmt.support import limits
from osmt.support.errors import quoted

_WITHOUT_PERIODS = Remedy("If the column of periods means something else, leave it out", "--column period=")


def period_names(body: Body) -> list[str]:
    """Give each row's period, which is "" if it has none."""
    cells, name_in = body.cells.get("period", [""] * len(body.rows)), Names()
    errors = {cell: cause for cell in set(cells) if (cause := spreadsheet_fault(cell))}
    if errors and not body.reading.layout.is_own:
        for index, cell in enumerate(cells):
            if cell in errors:
                body.fault(index, "period", errors[cell])
    return [name_in[cell] for cell in cells]


def read_periods(body: Body, numbers: Numbers, periods: Sequence[str]) -> list[Period]:
    """Gather each period's rates and rounds. A buyer type comes in the periods in which it has a row."""
    order = _in_order(body, periods)
    if len(order) > limits.MAX_PERIODS:
        raise too_many("periods", limits.MAX_PERIODS, _WITHOUT_PERIODS)
    rates = numbers.values("rate") or [1.0 if period else None for period in periods]
    comers = [
        (v, period) if v and period else None for v, period in zip(body.names["online"], periods, strict=True)
    ]
    rate_of = body.one_value_each(comers, "rate", rates, _name_in_period)
    for index, comer in enumerate(comers):
        if comer and comer not in rate_of:
            body.fault(index, "rate", f"no row gives the visits (rate) of {_name_in_period(comer)}.")
        elif rates[index] is not None and not periods[index]:
            body.fault(index, "period", "a row that gives a rate needs a period.", _WITHOUT_PERIODS)
    rates_in: dict[str, dict[str, float]] = {period: {} for period in order}
    for (buyer, period), rate in rate_of.items():
        rates_in[period][buyer] = rate
    lengths: dict[str, Any] = body.one_value_each(periods, "rounds", numbers.values("rounds"))
    if not body.reading.layout.is_own:
        body.findings.notices.append(Notice(f"The periods run in the order {quoted_list(order)}."))
        body.findings.notices += look_alikes("period", order)
    return [
        Period(name, lengths.get(name, default_rounds(rates.values())), rates)
        for name, rates in rates_in.items()
    ]


def require_same_edges(
    body: Body, edge_at: Mapping[int, tuple[Any, ...]], periods: Sequence[str], spans: Sequence[Period]
) -> None:
    """Refuse the edges that change with the period, since in an instance only the rates can."""
    rows_of: dict[tuple[str, str], list[int]] = defaultdict(list)
    for index, (item, buyer, _, _) in edge_at.items():
        rows_of[item, buyer].append(index)
    comes_in: dict[str, list[str]] = defaultdict(list)
    for span in spans:
        for buyer, rate in span.rates.items():
            if rate > 0:
                comes_in[buyer].append(span.name)
    advice = "Only the rates can change with the period. To change an edge, give the buyer type another name."
    for (item, buyer), (first, *later) in rows_of.items():
        edge = f"the edge between {quoted(item)} and {quoted(buyer)}"
        for index in later:
            if edge_at[index] != edge_at[first]:
                body.fault(index, "period", f"{edge} has another p or w in row {body.rows[first]}. {advice}")
        listed_in = {periods[index] for index in (first, *later)}
        missing = next((period for period in comes_in[buyer] if period not in listed_in), None)
        if missing and "" not in listed_in:
            cause = f"{edge} is missing in {quoted(missing)}, when {quoted(buyer)} comes too."
            body.fault(first, "period", f"{cause} {advice}")
    body.findings.refuse_if_faulty()


def _in_order(body: Body, periods: Sequence[str]) -> list[str]:
    """List the periods by their numbers, if that is what they are, or else by their first rows."""
    names = [name for name in dict.fromkeys(periods) if name]
    if not body.reading.layout.is_own and all(name.isdecimal() and len(name) < 20 for name in names):
        names.sort(key=int)
    return names


def _name_in_period(comer: tuple[str, str]) -> str:
    return f"{quoted(comer[0])} in {quoted(comer[1])}"
