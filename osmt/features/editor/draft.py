"""An instance as the editor holds it: rows of text, with one cell for each field of the model.

An edge names its ends by position, and a period has a rate for each buyer type in turn. While the cell of the
rounds is empty, there are as many as the periods, or else the rates, add up to.
"""

from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any

from osmt.features.editor import empty_rounds
from osmt.formats.building import default_rounds
from osmt.formats.numerals import parse_number, shortest
from osmt.model.fields import TABLES, Field
from osmt.model.instance import BuyerType, Instance
from osmt.model.stock import Period, visits_in
from osmt.support.errors import InstanceError, Problem

Rows = dict[str, Any]


def model() -> dict[str, list[dict[str, Any]]]:
    """Describe the fields of each table, for the browser."""
    return {
        name: [
            {"key": f.key, "label": f.word.capitalize(), "kind": f.kind, "usual": _text(f.default)}
            for f in table.fields
        ]
        for name, table in TABLES.items()
    }


def rows_of(instance: Instance, rounds_follow: bool = False) -> Rows:
    """Write an instance as rows. With `rounds_follow`, the rounds' cell is empty if the rates imply them."""
    places = {
        side: {row.id: at for at, row in enumerate(getattr(instance, side))} for side in ("offline", "online")
    }

    def cell(field: Field, value: Any) -> Any:
        return places[field.key][value] if field.kind == "reference" else _text(value)

    could_follow = instance.rounds == default_rounds(buyer.rate for buyer in instance.online)
    follows = instance.periods or (could_follow and (rounds_follow or not instance.edges))
    rounds = "" if follows else str(instance.rounds)
    tables = {
        "offline": instance.rows("offline"),
        "online": empty_rounds.real_buyers(instance),
        "edges": instance.edges,
    }
    rows: Rows = {"name": instance.name, "description": instance.description, "rounds": rounds}
    for name, table in tables.items():
        rows[name] = [list(map(cell, TABLES[name].fields, row)) for row in table]
    return rows | {"periods": period_rows(instance)}


def period_rows(instance: Instance) -> list[list[Any]]:
    """Write each period as its name, its rounds, and the visits of each buyer type in those rounds."""
    buyers, rows = empty_rounds.real_buyers(instance), []
    for period in instance.periods:
        visits = visits_in(period)
        rows.append([period.name, str(period.rounds), [_text(visits.get(buyer.id, 0)) for buyer in buyers]])
    return rows


def instance_of(rows: Rows) -> Instance:
    """Build the instance that the rows describe.

    Raises an InstanceError whose `problems` place every cell that is wrong or unfinished.
    """
    problems: list[Problem] = []

    def number(place: tuple[str, int | None, str], text: str) -> float:
        try:
            return shortest(parse_number(text))
        except ValueError as error:
            problems.append(Problem(*place, str(error) if text.strip() else "this cell needs a number."))
            return 1

    def value(field: Field, row: int, cell: Any) -> Any:
        place = field.table, row, field.key
        if field.kind == "reference":
            if cell is None:
                problems.append(Problem(*place, f"choose the {field.word} of this edge."))
            return None if cell is None else rows[field.key][cell][0]
        if field.kind == "rates":
            return {buyer[0]: number(place, text) for buyer, text in zip(rows["online"], cell, strict=True)}
        if field.kind == "name":
            return cell
        return None if field.kind == "limit" and not cell.strip() else number(place, cell)

    offline, online, edges, periods = (
        [
            [value(field, at, cell) for field, cell in zip(table.fields, row, strict=True)]
            for at, row in enumerate(rows[name])
        ]
        for name, table in TABLES.items()
    )
    implied = default_rounds(row[1] for row in periods or online)
    buyers, filled = empty_rounds.fill([BuyerType(*row) for row in online], [Period(*row) for row in periods])
    rounds: Any = number(("", None, "rounds"), rows["rounds"]) if rows["rounds"].strip() else implied
    parts: list[Any] = [[row[:2] for row in offline], buyers, edges, implied if periods else rounds]
    stock: dict[str, Any] = {"copies": {name: copies for name, _, copies in offline}, "periods": filled}
    try:
        instance = Instance(*parts, rows["name"], rows["description"], **stock)  # type: ignore[call-arg]
        instance = instance if rounds == instance.rounds else replace(instance, rounds=rounds)
    except InstanceError as error:
        placed = {problem[:3] for problem in problems}
        problems += [problem for problem in error.problems if problem[:3] not in placed]
    if problems:
        problems.sort(key=lambda problem: (problem.table, problem.row is None, problem.row))
        raise InstanceError(str(problems[0]), tuple(problems))
    return instance


def spans(instance: Instance) -> list[str]:
    """Write the first and the last round of each period."""
    ends = pairwise(accumulate((period.rounds for period in instance.periods), initial=0))
    return [f"{start + 1}–{stop}" if stop > start + 1 else str(stop) for start, stop in ends]


def _text(value: float | str | None) -> str:
    return value if isinstance(value, str) else "" if value is None else str(shortest(float(value)))
