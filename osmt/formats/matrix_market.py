"""Matrix Market: rows are buyer types, columns are items, and values are rewards.

SciPy reads the matrix. Before it does, we supply a size line where real files lack one, hold the size to our
limits, and check the lines' form, since SciPy reads only the start of a number and would take 1,5 for 1.
"""

import io
import re
from itertools import islice
from typing import Any

import numpy as np

from osmt.formats.building import WITHOUT_REWARDS, Parts
from osmt.formats.notices import Notice, one_line, refusal, too_many
from osmt.formats.options import Options
from osmt.formats.roles import ROLES
from osmt.support import limits
from osmt.support.errors import Problem, quoted

_BANNER = re.compile(r"%+ ?matrixmarket matrix (coordinate|array) (\S+) (\S+)")
_VALUES = ("pattern", "real", "double", "integer", "unsigned-integer")
_COMMENT = re.compile(rb"%.*")
_FILLED_LINE = re.compile(rb"\S.*")
_NUMBER = rb"-?+(?:\d++\.?+\d*+|\.\d++)(?:e[+-]?+\d++)?"
# The form of a line, and the same in words.
_ENTRY_OF = {
    "array": (_NUMBER, "one number"),
    "pattern": (rb"\d{1,9} +\d{1,9}", "a row and a column"),
    "valued": (rb"\d{1,9} +\d{1,9} +" + _NUMBER, "a row, a column and a value"),
}
_BOUNDS = {"rows (buyer types)": limits.MAX_TYPES, "columns (items)": limits.MAX_ITEMS}


def read_matrix_market(utf8: bytes, options: Options) -> Parts:
    """Read a Matrix Market file."""
    # Fortran writes 1.5D+01, and SciPy takes no plus sign. Line numbers stay as they were.
    text = utf8.lower().replace(b"\r\n", b"\n").translate(bytes.maketrans(b"\r\t", b"\n ")).lstrip()
    banner, _, rest = text.partition(b"\n")
    kind, is_symmetric = _read_banner(banner.decode())
    body = _COMMENT.sub(b"", rest).replace(b"d", b"e").replace(b"+", b"") + b"\n"
    size, body, notices = _take_size(rest, body, kind, is_symmetric)
    matrix = _parse(body, kind, is_symmetric, size)
    if matrix.nnz > limits.MAX_EDGES:
        raise too_many("edges", limits.MAX_EDGES)
    field = None if kind == "pattern" or options.leaves_out("w") else options.cells or "w"
    if field == "w" and (matrix.data < 0).any():
        at = np.flatnonzero(matrix.data < 0)[0]
        place = f"Row {matrix.row[at] + 1}, column {matrix.col[at] + 1}"
        raise refusal(
            f"{place}: the reward (w) cannot be negative, as {matrix.data[at]:g} is.", WITHOUT_REWARDS
        )

    def worded(problem: Problem) -> str:
        return f"Row {matrix.row[problem.row] + 1}, column {matrix.col[problem.row] + 1}: {problem.cause}"

    oriented = matrix.T if options.swap_sides else matrix
    entries = zip(oriented.row.tolist(), oriented.col.tolist(), oriented.data.tolist(), strict=True)
    return Parts(
        [(f"item {u + 1}", None) for u in range(oriented.shape[1])],
        [(f"type {v + 1}", 1.0, None) for v in range(oriented.shape[0])],
        [
            (f"item {u + 1}", f"type {v + 1}", value if field == "p" else 1.0, value if field == "w" else 1.0)
            for v, u, value in entries
        ],
        [_in_words(field, is_symmetric, options.swap_sides), *notices],
        worded=worded,
    )


def _read_banner(line: str) -> tuple[str, bool]:
    """Give the kind of the entries, as a key of `_ENTRY_OF`, and whether the matrix is symmetric."""
    banner = _BANNER.fullmatch(" ".join(line[:200].split()))
    if not banner:
        example = "%%MatrixMarket matrix coordinate real general"
        raise refusal(f"The first line must be like {example!r}, not {quoted(line[:200])}.")
    layout, values, symmetry = banner.groups()
    if values not in _VALUES or (layout, values) == ("array", "pattern"):
        raise refusal(f"The values are rewards, so they must be real or integer, not {quoted(values)}.")
    if symmetry not in ("general", "symmetric"):
        raise refusal(f"The matrix must be general or symmetric, not {quoted(symmetry)}.")
    kind = "array" if layout == "array" else "pattern" if values == "pattern" else "valued"
    return kind, symmetry == "symmetric"


def _take_size(
    text: bytes, body: bytes, kind: str, is_symmetric: bool
) -> tuple[list[int], bytes, list[Notice]]:
    """Find the numbers of a size line, and give them with the lines of entries.

    `text` is all that follows the banner, and `body` is the same without its comments.
    """
    first = _FILLED_LINE.search(body)
    stated = _whole_numbers(first[0]) if first else []
    remarks = re.findall(rb"(?m)^ *%+([ \d]+)$", text[:100_000])
    commented = next((numbers for numbers in map(_whole_numbers, reversed(remarks)) if numbers), [])
    without_first = body[: first.start()] + body[first.end() :] if first else body
    if kind == "array":
        if len(stated) != 2 and len(commented) != 2:
            raise refusal(f"A line after the first must give the numbers of {' and '.join(_BOUNDS)}.")
        return (stated, without_first, []) if len(stated) == 2 else (commented, body, [])
    entries = list(islice(_FILLED_LINE.finditer(body), limits.MAX_EDGES + 2))
    if len(entries) > limits.MAX_EDGES + 1:
        raise too_many("edges", limits.MAX_EDGES)
    ends = [_whole_numbers(b" ".join(entry[0].split()[:2])) for entry in entries]
    if len(stated) == 3 and (kind == "pattern" or _is_size_line(stated, ends[1:], commented)):
        return stated, without_first, []
    size = [max((pair[axis] for pair in ends if len(pair) == 2), default=1) for axis in (0, 1)]
    size = [max(size)] * 2 if is_symmetric else size
    # The comment may be a size line, or be in KONECT's order, which has the entries first.
    for *claimed, count in (commented, commented[1:] + commented[:1]) if len(commented) == 3 else ():
        if count == len(entries) and claimed[0] >= size[0] and claimed[1] >= size[1]:
            size = claimed
    notice = Notice(f"There is no size line, so the matrix is taken to be {size[0]:,} by {size[1]:,}.")
    return [*size, len(entries)], body, [notice]


def _is_size_line(first: list[int], ends: list[list[int]], commented: list[int]) -> bool:
    """Tell a size line from an entry of three whole numbers. A file that was cut short must keep it."""
    rows, columns, count = first
    holds_the_rest = all(pair[0] <= rows and pair[1] <= columns for pair in ends if len(pair) == 2)
    is_counted_as_entry = len(ends) + 1 in commented
    if count == len(ends):
        return holds_the_rest or ((rows, columns) != (1, 1) and not is_counted_as_entry)
    return not is_counted_as_entry and (holds_the_rest or count > limits.MAX_EDGES)


def _parse(body: bytes, kind: str, is_symmetric: bool, size: list[int]) -> Any:
    """Have SciPy read the entries, under a banner and a size line of our own, as a sparse matrix."""
    from scipy.io import mmread
    from scipy.sparse import coo_array

    _require_size(size[:2], is_symmetric)
    _require_entries(body, kind, size, is_symmetric)
    layout = {"array": "array real", "pattern": "coordinate pattern", "valued": "coordinate real"}[kind]
    symmetry = "symmetric" if is_symmetric else "general"
    head = f"%%MatrixMarket matrix {layout} {symmetry}\n{' '.join(map(str, size))}\n"
    try:
        matrix = mmread(io.BytesIO(head.encode() + body))
    except (ValueError, OverflowError) as error:
        # Our size line has moved the others down by one.
        message = re.sub(r"(?<=^Line )\d+", lambda line: str(int(line[0]) - 1), one_line(error))
        raise refusal(f"{message}. The matrix is {size[0]:,} by {size[1]:,}, and counts from 1.") from None
    if kind == "array" and np.count_nonzero(matrix) > limits.MAX_EDGES:
        raise too_many("edges", limits.MAX_EDGES)
    return coo_array(matrix.T).T if kind == "array" else matrix  # an array runs down each column in turn


def _require_size(size: list[int], is_symmetric: bool) -> None:
    """Refuse a size past our limits, since SciPy allocates whatever it is told, and crashes on 0."""
    for count, (noun, limit) in zip(size, _BOUNDS.items(), strict=True):
        if not 1 <= count <= limit:
            raise refusal(f"The matrix has {count:,} {noun}; it needs one, and the limit is {limit:,}.")
    if is_symmetric and size[0] != size[1]:
        raise refusal(f"The matrix is symmetric, so it must be square, not {size[0]} by {size[1]}.")


def _require_entries(body: bytes, kind: str, size: list[int], is_symmetric: bool) -> None:
    """Refuse a line that is not exactly one entry, and a number of them that the size does not imply."""
    form, in_words = _ENTRY_OF[kind]
    sound = next(re.finditer(rb"(?>\s++|%b *+\n)*+" % form, body)).end()
    if faulty := _FILLED_LINE.match(body, sound):
        line = body.count(b"\n", 0, sound) + 2
        entry = quoted(faulty[0][:100].decode(errors="replace"))
        raise refusal(f"Line {line:,}: an entry must be {in_words}, not {entry}.")
    rows, columns = size[:2]
    promised = size[2] if kind != "array" else rows * (rows + 1) // 2 if is_symmetric else rows * columns
    letters = np.frombuffer(body.replace(b" ", b""), dtype=np.uint8)
    found = np.count_nonzero((letters[:-1] > ord(" ")) & (letters[1:] == ord("\n")))
    if found != promised:
        raise refusal(f"The size line promises {promised:,} entries, but the file has {found:,}.")


def _whole_numbers(line: bytes) -> list[int]:
    """Give the numbers of a short line that holds only whole ones, and none for any other line."""
    words = line.split() if len(line) <= 200 else []
    return list(map(int, words)) if all(map(bytes.isdigit, words)) else []


def _in_words(field: str | None, is_symmetric: bool, is_swapped: bool) -> Notice:
    rows, columns = ("items", "buyer types") if is_swapped else ("buyer types", "items")
    values = f"a value is the {ROLES[field].word}" if field else "every p and every w is 1"
    mirrored = ", an entry also stands for its mirror image" if is_symmetric else ""
    statement = f"the rows are {rows}, the columns are {columns}{mirrored}, and {values}"
    return Notice(f"Read as Matrix Market: {statement}.", kind="reading")
