"""Names in table cells: kept as text by spreadsheets, and read back exactly."""

import re
import unicodedata
from collections.abc import Iterable

from osmt.formats.notices import Notice
from osmt.support.errors import quoted


def tidy(text: str) -> str:
    """Remove the differences that nobody can see: outer spaces, and how an accent is stored."""
    return unicodedata.normalize("NFC", text.strip())


def to_cell(name: str) -> str:
    """Write a name for a table's cell.

    An apostrophe in front disarms a formula, and a pair around the name shields it from `tidy`.
    """
    cell = f"'{name}" if _is_formula(name) else name
    return f"'{cell}'" if _is_untidy(cell) else cell


def from_cell(cell: str) -> str:
    """Undo `to_cell`. Other apostrophes, as in 'tis, belong to the name."""
    cell = cell.strip()
    name = cell[1:-1] if cell.startswith("'") and cell.endswith("'") and _is_untidy(cell) else tidy(cell)
    return name[1:] if name.startswith("'") and _is_formula(name) else name


def look_alikes(noun: str, names: Iterable[str]) -> list[Notice]:
    """Point out the first two names that may be one name typed twice."""
    seen: dict[str, str] = {}
    for name in names:
        key = " ".join(unicodedata.normalize("NFKC", name[:500]).casefold().split()).rstrip(".")
        key = re.sub(r"^(\d+)\.0+$", r"\1", key)  # pandas writes 1 as 1.0 once a column has a gap
        if seen.setdefault(key, name) != name:
            return [
                Notice(f"{quoted(seen[key])} and {quoted(name)} look alike, but were read as two {noun}s.")
            ]
    return []


def quoted_list(names: Iterable[object], most: int = 6) -> str:
    """List the first names in quotes, and count the rest."""
    names = list(names)
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + rest


def _is_formula(text: str) -> bool:
    return text.lstrip("'").startswith(("=", "+", "-", "@"))


def _is_untidy(text: str) -> bool:
    inner = text.strip("'")
    return inner != tidy(inner)
