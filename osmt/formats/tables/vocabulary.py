"""What a few special cells mean: totals, outcomes, marks, and headers that come as a set.

The headers that name a column's role are in `osmt.formats.roles`.
"""

import re
import unicodedata
from collections.abc import Sequence

from osmt.formats.roles import AMOUNTS, header_key, roles_named_by, side_named_by
from osmt.formats.sources.cells import Cell, as_text, word_in

OUTCOMES = dict.fromkeys(("1", "1.0", "yes", "y", "true", "t", "accepted", "sold", "success", "won"), 1.0)
OUTCOMES |= dict.fromkeys(("0", "0.0", "no", "n", "false", "f", "rejected", "unsold", "failure", "lost"), 0.0)
# A matrix may hold marks in place of numbers. Each says whether there is an edge.
MARKS = dict.fromkeys(("x", "✓", "✔", "yes", "true"), True) | dict.fromkeys(("no", "false", "-"), False)
# What a pivot table calls the rows that have no name.
NO_NAME = {"(blank)", "(empty)", "(leer)", "(vide)", "(en blanco)", "(vuoto)", "(vazio)", "(leeg)"}

_ENDS = "source/target from/to src/dst fromnodeid/tonodeid node1/node2 var1/var2 row/col i/j"
_NUMBERED = re.compile(r"(v|x|col|column|field|)\d{1,2}")
_TOTAL = re.compile(r"(grand |sub-? ?)?totals?|sum|.* (sub)?total")
_SURE_TOTAL = re.compile(r"(grand |(.* )?sub-? ?)totals?")


def edge_ends(headers: Sequence[str]) -> list[int]:
    """Find the positions of a pair such as source and target, which do not say which side is which."""
    keys = list(map(header_key, headers))
    for pair in _ENDS.split():
        ends = pair.split("/")
        if all(end in keys for end in ends):
            return [keys.index(end) for end in ends]
    return []


def are_numbered(headers: Sequence[str]) -> bool:
    """Tell whether the headers are V1, V2 or the like, which R and pandas give to nameless columns."""
    keys = [header_key(header) for header in headers if header]
    matches = [match for key in keys if (match := _NUMBERED.fullmatch(key))]
    if len(matches) != len(keys) or len(keys) < 2 or len({match[1] for match in matches}) > 1:
        return False
    numbers = [int(re.sub(r"\D", "", key)) for key in keys]
    return numbers in (list(range(len(keys))), list(range(1, len(keys) + 1)))


def corner_side(corner: str) -> str | None:
    """Find the side of a matrix's rows, if its corner names one, as "item" and "item by buyer" do."""
    return side_named_by(re.split(r"[\\/]| (?:by|x|×) ", corner)[0])


def amount_side(name: Cell) -> str | None:
    """Find the side whose amounts a matrix's row or column holds, if it is named as Supply or Demand are."""
    named = roles_named_by(as_text(name)[:100]) if len(word_in(name)) > 1 else {}
    if word_in(name) == "seats":  # in a matrix, this is likelier to be an item
        return None
    return next((side for side, role in AMOUNTS.items() if role in named), None)


def is_pivot(headers: Sequence[str]) -> bool:
    """Tell whether these are the headers of a spreadsheet's pivot table."""
    return header_key(headers[0]) == "rowlabels" or (len(headers) > 2 and is_surely_total(headers[-1]))


def is_outcome(cell: Cell) -> bool:
    """Tell whether a cell says that an offer succeeded, or that it failed."""
    return word_in(cell) in OUTCOMES


def is_total(cell: Cell) -> bool:
    """Tell whether a cell may label a total. It may also be a name, as the company Total is."""
    return bool(_TOTAL.fullmatch(word_in(cell).strip(" :")))


def is_surely_total(cell: Cell) -> bool:
    """Tell whether a cell labels a grand total or a subtotal, which nothing is named."""
    return bool(_SURE_TOTAL.fullmatch(word_in(cell).strip(" :")))


def fold(header: str) -> str:
    """Remove the differences of case and spacing from a header."""
    return " ".join(unicodedata.normalize("NFKC", header).casefold().split())
