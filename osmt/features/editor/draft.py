"""An instance as the editor holds it: rows of text, with edges that name their ends by position.

While the cell of the rounds is empty, there are as many as the rates add up to.
"""

from typing import Any

from osmt.formats.building import default_rounds
from osmt.formats.numerals import parse_number, shortest
from osmt.model.instance import Instance
from osmt.support.errors import InstanceError, Problem

Rows = dict[str, Any]


def rows_of(instance: Instance) -> Rows:
    ends = zip(instance.arrays.item.tolist(), instance.arrays.type.tolist(), instance.edges, strict=True)
    could_follow = instance.rounds == default_rounds(buyer.rate for buyer in instance.online)
    return {
        "name": instance.name,
        "description": instance.description,
        "rounds": "" if could_follow and not instance.edges else str(instance.rounds),
        "offline": [[item.id, _text(item.timeout)] for item in instance.offline],
        "online": [[buyer.id, _text(buyer.rate), _text(buyer.timeout)] for buyer in instance.online],
        "edges": [[u, v, _text(edge.p), _text(edge.w)] for u, v, edge in ends],
    }


def instance_of(rows: Rows) -> Instance:
    """Raises an InstanceError whose `problems` place every cell that is wrong or unfinished."""
    problems: list[Problem] = []

    def number(table: str, row: int | None, field: str, text: str) -> float | None:
        if field == "timeout" and not text.strip():
            return None
        try:
            return shortest(parse_number(text))
        except ValueError as error:
            problems.append(
                Problem(table, row, field, str(error) if text.strip() else "this cell needs a number.")
            )
            return 1

    def end(side: list[Any], row: int, field: str, place: int | None) -> str | None:
        if place is None:
            noun = "an item" if field == "offline" else "a buyer type"
            problems.append(Problem("edges", row, field, f"choose {noun} for this edge."))
        return None if place is None else side[place][0]

    offline = [
        (u, number("offline", i, "timeout", timeout)) for i, (u, timeout) in enumerate(rows["offline"])
    ]
    online = [
        (v, number("online", i, "rate", rate), number("online", i, "timeout", timeout))
        for i, (v, rate, timeout) in enumerate(rows["online"])
    ]
    edges = [
        (
            end(offline, i, "offline", u),
            end(online, i, "online", v),
            number("edges", i, "p", p),
            number("edges", i, "w", w),
        )
        for i, (u, v, p, w) in enumerate(rows["edges"])
    ]
    if not rows["rounds"].strip():
        rounds: float | None = default_rounds(rate for _, rate, _ in online)
    else:
        rounds = number("", None, "rounds", rows["rounds"])
    parts: list[Any] = [offline, online, edges, rounds, rows["name"], rows["description"]]
    try:
        instance = Instance(*parts)
    except InstanceError as error:
        placed = {problem[:3] for problem in problems}
        problems += [problem for problem in error.problems if problem[:3] not in placed]
    if problems:
        problems.sort(key=lambda problem: (problem.table, problem.row or 0))
        raise InstanceError(str(problems[0]), tuple(problems))
    return instance


def _text(value: float | None) -> str:
    return "" if value is None else str(shortest(float(value)))
