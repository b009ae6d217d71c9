"""Matrix Market: rows are buyer types, columns are items, values are rewards.

SciPy's reader allocates whatever the header claims, adds up repeated entries, and cannot name a faulty line.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from osmt.formats.building import Parts
from osmt.formats.notices import Notice, Refusal, Remedy, refusal, too_many
from osmt.formats.options import FIELDS, Options
from osmt.formats.sources.text import lines
from osmt.model.validation import number_fault
from osmt.support import limits
from osmt.support.errors import quoted

Line = tuple[int, list[str]]  # its number and its words

_BANNER = re.compile(r"%+ ?matrixmarket matrix (coordinate|array) (\S+) (\S+)")
_VALUES = ("pattern", "real", "double", "integer", "unsigned-integer")
_ZEROS = re.compile(rb"(?>0\n|\s++|[+-]?+(?:0++\.?+0*+|\.0++)(?:[eEdD][+-]?\d++)?(?=\s))*+")
_BOUNDS = (
    ("rows (buyer types)", limits.MAX_TYPES),
    ("columns (items)", limits.MAX_ITEMS),
    ("entries (edges)", limits.MAX_EDGES),
)
_WITHOUT_VALUES = Remedy("To give every edge a reward of 1, leave the values out", "--column w=")


class _Banner(NamedTuple):
    is_array: bool
    is_pattern: bool
    is_symmetric: bool


class _Entry(NamedTuple):
    line: int
    row: int
    column: int
    value: str


def read_matrix_market(utf8: bytes, options: Options) -> Parts:
    utf8 = utf8.replace(b"\r\n", b"\n").replace(b"\r", b"\n") + b"\n"
    filled = ((number, words) for number, line in enumerate(lines(utf8), 1) if (words := line.split()))
    banner = _read_banner(next(filled, (1, []))[1])
    faults: list[Notice] = []
    if banner.is_array:
        size, entries, notices = _array(utf8, filled, banner)
    else:
        size, entries, notices = _coordinates(filled, banner, faults)
    field = None if banner.is_pattern or options.leaves_out("w") else options.cells or "w"
    edges = _edges(entries, banner, field, faults)
    if faults:
        raise Refusal(faults)
    if options.swap_sides:
        size, edges = size[::-1], [(v, u, value) for u, v, value in edges]
    return Parts(
        [(f"item {u + 1}", None) for u in range(size[1])],
        [(f"type {v + 1}", 1.0, None) for v in range(size[0])],
        [(f"item {u}", f"type {v}", *((x, 1.0) if field == "p" else (1.0, x))) for v, u, x in edges],
        [_in_words(banner, field, options.swap_sides), *notices],
    )


def _read_banner(words: list[str]) -> _Banner:
    banner = _BANNER.fullmatch(" ".join(words).lower())
    if not banner:
        example = "%%MatrixMarket matrix coordinate real general"
        raise refusal(f"The first line must be like {example!r}, not {quoted(' '.join(words))}.")
    layout, values, symmetry = banner.groups()
    if values not in _VALUES or (layout, values) == ("array", "pattern"):
        raise refusal(f"The values are rewards, so they must be real or integer, not {quoted(values)}.")
    if symmetry not in ("general", "symmetric"):
        raise refusal(f"The matrix must be general or symmetric, not {quoted(symmetry)}.")
    return _Banner(layout == "array", values == "pattern", symmetry == "symmetric")


def _coordinates(
    filled: Iterator[Line], banner: _Banner, faults: list[Notice]
) -> tuple[list[int], list[_Entry], list[Notice]]:
    content: list[Line] = []
    commented: list[int] = []  # the numbers of a comment that may be the size line
    for line, words in filled:
        if not words[0].startswith("%"):
            content.append((line, words))
            if len(content) > limits.MAX_EDGES + 1:
                raise too_many("edges", limits.MAX_EDGES)
        elif not content:
            commented = _counts(" ".join(words).lstrip("%").split()) or commented
    if not content:
        raise refusal(f"A line after the first must give the numbers of {', '.join(dict(_BOUNDS))}.")
    has_size = _starts_with_size(content, commented, banner)
    entries = []
    for line, words in content[has_size:]:
        if len(words) == (2 if banner.is_pattern else 3) and (ends := _counts(words[:2])):
            entries.append(_Entry(line, ends[0], ends[1], words[-1]))
        else:
            parts = "a row and a column" if banner.is_pattern else "a row, a column and a value"
            faults.append(_fault(line, f"an entry must be {parts}, not {quoted(' '.join(words))}."))
    if has_size:
        (*size, count), notices = _checked_size(content[0][0], _counts(content[0][1]), banner), []
        if count != len(content) - 1:
            faults.append(_miscounted(count, len(content) - 1))
    else:
        size = _checked_size(0, _implied_size(entries, commented, banner), banner)
        notices = [Notice(f"There is no size line, so the matrix is taken to be {size[0]:,} by {size[1]:,}.")]
    for line, row, column, _ in entries:
        if not (1 <= row <= size[0] and 1 <= column <= size[1]):
            matrix = f"the {size[0]} by {size[1]} matrix, which counts from 1"
            faults.append(_fault(line, f"row {row}, column {column} is outside {matrix}."))
    return size, entries, notices


def _starts_with_size(content: Sequence[Line], commented: list[int], banner: _Banner) -> bool:
    """Among whole numbers, a size line looks just like an entry. A file that was cut must not lose it."""
    first = _counts(content[0][1])
    if len(first) != 3 or banner.is_pattern:
        return len(first) == 3
    ends = [pair for _, words in content[1:] if len(pair := _counts(words[:2])) == 2]
    holds_the_rest = all(row <= first[0] and column <= first[1] for row, column in ends)
    if first[2] == len(content) - 1:
        return holds_the_rest or (first[:2] != [1, 1] and len(content) not in commented)
    return len(content) not in commented and (holds_the_rest or first[2] > limits.MAX_EDGES)


def _implied_size(entries: Sequence[_Entry], commented: list[int], banner: _Banner) -> list[int]:
    least = [max((entry.row for entry in entries), default=1), max((e.column for e in entries), default=1)]
    least = [max(least)] * 2 if banner.is_symmetric else least
    # A size line with % before it, or KONECT's order, which has the entries first.
    for *size, count in (commented, commented[1:] + commented[:1]) if len(commented) == 3 else ():
        if count == len(entries) and size[0] >= least[0] and size[1] >= least[1]:
            return size
    return least


def _checked_size(line: int, size: list[int], banner: _Banner) -> list[int]:
    start = f"Line {line}: the" if line else "The"
    for count, (noun, limit) in zip(size, _BOUNDS, strict=False):
        if count > limit:
            raise refusal(f"{start} matrix has {count:,} {noun}; the limit is {limit:,}.")
    if banner.is_symmetric and size[0] != size[1]:
        raise refusal(f"{start} matrix is symmetric, so it must be square, not {size[0]} by {size[1]}.")
    return size


def _array(
    utf8: bytes, filled: Iterator[Line], banner: _Banner
) -> tuple[list[int], list[_Entry], list[Notice]]:
    """Its values that are not 0. Millions of zeros may lie between them, so those are only counted."""
    size, line = list[int](), 1
    for number, words in filled:
        is_comment = words[0].startswith("%")
        if len(counts := _counts(" ".join(words).lstrip("%").split())) == 2:
            size, line = counts, number
        if not is_comment:
            break
        line = number
    if not size:
        raise refusal(f"Line {line + 1} must give the numbers of {' and '.join(dict(_BOUNDS[:2]))}.")
    rows, columns = _checked_size(line, size, banner)
    # Values run down each column in turn; a symmetric matrix starts each column at the diagonal.
    starts = list(accumulate((rows - column * banner.is_symmetric for column in range(columns)), initial=0))
    position = 0
    for _ in range(line):
        position = utf8.index(b"\n", position) + 1
    is_ink = np.frombuffer(utf8, dtype=np.uint8) > ord(" ")
    is_value_end = is_ink[:-1] > is_ink[1:]
    if (found := int(np.count_nonzero(is_value_end[position:]))) != starts[-1]:
        raise Refusal([_miscounted(starts[-1], found)])
    entries: list[_Entry] = []
    line, index = line + 1, 0
    while (start := _ZEROS.match(utf8, position).end()) < len(utf8):  # type: ignore[union-attr]
        line += utf8.count(b"\n", position, start)
        index += int(np.count_nonzero(is_value_end[position:start]))
        column = bisect_right(starts, index) - 1
        start, position = max(utf8.rfind(b"\n", 0, start) + 1, position), utf8.index(b"\n", start)
        row = index - starts[column] + column * banner.is_symmetric
        entries.append(_Entry(line, row + 1, column + 1, utf8[start:position].decode()))
        index += 1
        if len(entries) > limits.MAX_EDGES:
            raise too_many("edges", limits.MAX_EDGES)
    return size, entries, []


def _edges(
    entries: Sequence[_Entry], banner: _Banner, field: str | None, faults: list[Notice]
) -> list[tuple[int, int, float]]:
    """A row, a column and a value for each."""
    edges, first_line = [], dict[tuple[int, int], int]()
    for line, row, column, word in entries:
        try:
            value = 1.0 if banner.is_pattern else float(word.lower().replace("d", "e"))  # Fortran's 1.5D+01
        except ValueError:
            place = f"the value in row {row}, column {column}"
            faults.append(_fault(line, f"{place} must be one number, not {quoted(word)}."))
            continue
        if field and (cause := number_fault(field, value)):
            faults.append(_fault(line, cause, _WITHOUT_VALUES if value < 0 else None))
        pairs = ((row, column), (column, row)) if banner.is_symmetric and row != column else ((row, column),)
        if (earlier := first_line.setdefault(min(pairs), line)) != line:
            faults.append(_fault(line, f"row {row}, column {column} is repeated from line {earlier}."))
        edges += [(*pair, value if field else 1.0) for pair in pairs]
    return edges


def _in_words(banner: _Banner, field: str | None, is_swapped: bool) -> Notice:
    rows, columns = ("items", "buyer types") if is_swapped else ("buyer types", "items")
    values = f"a value is the {FIELDS[field]}" if field else "every p and every w is 1"
    mirrored = ", an entry also stands for its mirror image" if banner.is_symmetric else ""
    statement = (
        f"Read as Matrix Market: the rows are {rows}, the columns are {columns}{mirrored}, and {values}."
    )
    return Notice(statement, kind="reading")


def _counts(words: Sequence[str]) -> list[int]:
    return list(map(int, words)) if all(word.isdecimal() and len(word) <= 100 for word in words) else []


def _fault(line: int, cause: str, remedy: Remedy | None = None) -> Notice:
    return Notice(f"Line {line}: {cause}", remedy, "fault", line)


def _miscounted(promised: int, found: int) -> Notice:
    return Notice(f"The size line promises {promised:,} entries, but the file has {found:,}.", kind="fault")
