"""The rows of an edge list that are totals, and not edges."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from osmt.formats.roles import SIDES
from osmt.formats.tables.findings import Findings
from osmt.formats.tables.rows import is_sum, sum_of
from osmt.formats.tables.vocabulary import is_surely_total, is_total

# An item and a buyer type, with None in place of a total's label. (None, None) is the whole table.
Group = tuple[str | None, ...]


def total_rows(columns: Mapping[str, Sequence[Any]], rows: Sequence[int], findings: Findings) -> set[int]:
    """Find the indices of the totals. Total is a company's name too, so each must add up its group."""
    labels = {name for side in SIDES for name in set(columns[side]) if is_total(name)}
    if not labels:
        return set()
    amounts = [columns[field] for field in ("w", "total_reward", "p", "outcome") if field in columns]
    members: dict[Group, list[int]] = defaultdict(list)
    labelled: dict[tuple[bool, bool], dict[int, Group]] = defaultdict(dict)
    totals = set()
    for index, (u, v) in enumerate(zip(columns["offline"], columns["online"], strict=True)):
        if u not in labels and v not in labels:
            for key in ((u, None), (None, v), (None, None)):
                members[key].append(index)
        elif is_surely_total(u) or is_surely_total(v):
            totals.add(index)
        else:
            labelled[u in labels, v in labels][index] = tuple(
                None if end in labels else end for end in (u, v)
            )

    @cache
    def sums(group: Group) -> list[float | None]:
        return [sum_of(column[index] for index in members[group]) for column in amounts]

    def adds_up(index: int, group: Group) -> bool:
        return any(map(is_sum, (column[index] for column in amounts), sums(group)))

    summed = [groups for groups in labelled.values() if all(map(adds_up, groups, groups.values()))]
    # A row that only equals one other proves little, unless the table has totals elsewhere.
    if totals or any(len(members[group]) > 1 for groups in summed for group in groups.values()):
        totals.update(*summed)
    for index in totals.union(*labelled.values()):
        findings.note_row(rows[index], "total" if index in totals else "like a total")
    return totals
