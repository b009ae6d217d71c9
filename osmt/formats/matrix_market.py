"""Matrix Market: rows are buyer types, columns are items, values are weights.

SciPy's reader allocates whatever the header claims, and cannot say which line an entry came from.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from osmt.formats.building import build, too_many
from osmt.formats.text import as_utf8, lines
from osmt.model.instance import Instance
from osmt.support import limits
from osmt.support.errors import InstanceError, quoted

Entry = tuple[int, int, int, float]  # line, row, column, value
Lines = Iterator[tuple[int, list[str]]]

_BANNER = re.compile(r"%+ ?matrixmarket matrix (coordinate|array) (\S+) (\S+)")
_NOT_ZERO = re.compile(rb"[^0\s.eE+-].*")


def read_matrix_market(data: bytes, name: str, rounds: int | None, encoding: str | None) -> Instance:
    utf8, _ = as_utf8(data, encoding)  # only comments can depend on a guessed encoding
    utf8 = utf8.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    filled = ((number, words) for number, line in enumerate(lines(utf8), 1) if (words := line.split()))
    is_array, is_pattern, is_symmetric = _read_banner(next(filled, (1, []))[1])
    content = ((number, words) for number, words in filled if not words[0].startswith("%"))
    size_line, (types, items, *count) = _read_size(content, is_array)
    if is_symmetric and types != items:
        raise InstanceError(f"Line {size_line}: a symmetric matrix must be square, not {types} by {items}.")
    if is_array:
        entries = _array_entries(utf8, size_line, types, items, is_symmetric)
    else:
        entries = _coordinate_entries(content, types, items, count[0], is_pattern)
    edges, source_lines = [], []
    for line, row, column, w in entries:
        for v, u in ((row, column), (column, row)) if is_symmetric and row != column else ((row, column),):
            edges.append((f"item {u}", f"type {v}", 1.0, w))
            source_lines.append(line)
        if len(edges) > limits.MAX_EDGES:
            raise too_many("edges", limits.MAX_EDGES)
    offline = [(f"item {u + 1}", None) for u in range(items)]
    online = [(f"type {v + 1}", 1.0, None) for v in range(types)]
    return build(offline, online, edges, rounds, name, place=lambda _, row, __: f"Line {source_lines[row]}")


def _read_banner(words: list[str]) -> tuple[bool, bool, bool]:
    banner = _BANNER.fullmatch(" ".join(words).lower())
    if not banner:
        example = "%%MatrixMarket matrix coordinate real general"
        raise InstanceError(f"The first line must be like {example!r}, not {quoted(' '.join(words))}.")
    layout, values, symmetry = banner.groups()
    if values not in ("pattern", "real", "double", "integer") or (layout, values) == ("array", "pattern"):
        raise InstanceError(f"The values are weights, so they must be real or integer, not {quoted(values)}.")
    if symmetry not in ("general", "symmetric"):
        raise InstanceError(f"The matrix must be general or symmetric, not {quoted(symmetry)}.")
    return layout == "array", values == "pattern", symmetry == "symmetric"


def _read_size(content: Lines, is_array: bool) -> tuple[int, list[int]]:
    bounds = [
        ("rows (buyer types)", limits.MAX_TYPES),
        ("columns (items)", limits.MAX_ITEMS),
        ("entries (edges)", limits.MAX_EDGES),
    ][: 2 if is_array else 3]
    line, words = next(content, (0, []))
    if len(words) != len(bounds) or not all(map(_is_count, words)):
        place = f"Line {line}" if line else "A line after the first"
        raise InstanceError(f"{place} must give the numbers of {', '.join(noun for noun, _ in bounds)}.")
    sizes = list(map(int, words))
    for size, (noun, limit) in zip(sizes, bounds, strict=True):
        if size > limit:
            raise InstanceError(f"Line {line}: the matrix has {size:,} {noun}; the limit is {limit:,}.")
    return line, sizes


def _coordinate_entries(
    content: Lines, rows: int, columns: int, count: int, is_pattern: bool
) -> Iterator[Entry]:
    found = 0
    for line, words in content:
        if len(words) != (2 if is_pattern else 3) or not (_is_count(words[0]) and _is_count(words[1])):
            parts = "a row and a column" if is_pattern else "a row, a column and a value"
            raise InstanceError(f"Line {line}: an entry must be {parts}, not {quoted(' '.join(words))}.")
        row, column = int(words[0]), int(words[1])
        if not (1 <= row <= rows and 1 <= column <= columns):
            raise InstanceError(
                f"Line {line}: row {row}, column {column} is outside the {rows} by {columns} matrix, "
                "which counts from 1."
            )
        found += 1
        yield line, row, column, 1.0 if is_pattern else _weight(words[2], line)
    _check_count(found, count)


def _array_entries(
    utf8: bytes, size_line: int, rows: int, columns: int, is_symmetric: bool
) -> Iterator[Entry]:
    """The values that are not 0. Millions of zeros may lie between them, so those are only counted."""
    # Values run down each column in turn; a symmetric matrix starts each column at the diagonal.
    heights = [rows - column * is_symmetric for column in range(columns)]
    column_starts = list(accumulate(heights, initial=0))
    utf8 += b"\n"
    position = 0
    for _ in range(size_line):
        position = utf8.index(b"\n", position) + 1
    is_ink = np.frombuffer(utf8, dtype=np.uint8) > ord(" ")
    is_value_end = is_ink[:-1] > is_ink[1:]
    _check_count(int(np.count_nonzero(is_value_end[position:])), column_starts[-1])
    line, index = size_line + 1, 0
    for match in _NOT_ZERO.finditer(utf8, position):
        start = utf8.rfind(b"\n", 0, match.start()) + 1
        line += utf8.count(b"\n", position, start)
        index += int(np.count_nonzero(is_value_end[position:start]))
        position = start
        column = bisect_right(column_starts, index) - 1
        row = index - column_starts[column] + column * is_symmetric
        if weight := _weight(utf8[start : match.end()].decode(), line):
            yield line, row + 1, column + 1, weight


def _check_count(found: int, declared: int) -> None:
    if found != declared:
        raise InstanceError(f"The size line promises {declared:,} entries, but the file has {found:,}.")


def _is_count(word: str) -> bool:
    return word.isdecimal() and len(word) <= 100


def _weight(word: str, line: int) -> float:
    try:
        return float(word)
    except ValueError:
        raise InstanceError(f"Line {line}: the weight must be one number, not {quoted(word)}.") from None
