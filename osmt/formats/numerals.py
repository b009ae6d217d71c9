"""Numbers as people type them: 0.4, 0,4, 40%, $1,200.50, 1 200,50 €."""

import math
import re
from contextlib import suppress
from typing import Any

from osmt.support.errors import quoted

DECIMAL_MARKS = {".": "point", ",": "comma"}

_LONGEST = 400
_TO_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {ord("−"): ord("-")}
_PLAIN_DECIMAL = re.compile(r"0\.\d+|\d+\.(\d\d?|\d{4,})")
_CURRENCY = r"[A-Z]{0,2}\$|[€£¥₹₩₽]|USD|EUR|GBP|CHF"
_NUMBER = re.compile(
    rf"(?P<sign>[+-]?)(?:(?P<currency>{_CURRENCY})\s?)?(?P<inner_sign>[+-]?)"
    r"(?P<digits>[.,]?\d(?:[\d.,'’\s]*\d)?[.,]?)(?:[eE](?P<exponent>[+-]?\d+))?"
    rf"\s?(?:(?P<percent>%)|{_CURRENCY})?"
)
# Thousands come in threes, or as in India: 12,34,567.
_DIGITS = {
    mark: re.compile(rf"(\d*|[1-9]\d{{0,2}}(?:(?:{group}\d\d)*{group}\d{{3}})+)(?:[{mark}](\d*))?")
    for mark, group in ((".", r"[,'’\s]"), (",", r"[.'’\s]"))
}


def readings(text: str) -> dict[str, float]:
    """Give the text's value under each decimal mark that makes sense of it: none, one or both."""
    if _PLAIN_DECIMAL.fullmatch(text):  # nearly every cell of a large file
        return {".": float(text)}
    match = _NUMBER.fullmatch(text.translate(_TO_ASCII).strip()) if len(text) <= _LONGEST else None
    if not match or (match["sign"] and match["inner_sign"]):
        return {}
    sign = match["sign"] + match["inner_sign"]
    # Shifting the exponent keeps 7% exactly 0.07.
    exponent = int(match["exponent"] or 0) - (2 if match["percent"] else 0)
    found = {}
    for mark, pattern in _DIGITS.items():
        if parts := pattern.fullmatch(match["digits"]):
            whole = parts[1] if parts[1].isdigit() else re.sub(r"\D", "", parts[1])
            found[mark] = float(f"{sign}{whole}.{parts[2] or 0}e{exponent}")
    if is_ambiguous(found) and match["currency"] in ("$", "£") and "," in match["digits"]:
        del found[","]
    return found


def is_ambiguous(found: dict[str, float]) -> bool:
    """Tell whether the two decimal marks give different values, as they do for 1,200."""
    return len(found) == 2 and found["."] != found[","]


def has_currency(text: str) -> bool:
    """Tell whether a number is written as money."""
    return bool(re.search(_CURRENCY, text))


def both_readings(text: str, found: dict[str, float]) -> str:
    """Say which two values an ambiguous text could have."""
    low, high = sorted(found.values())
    return f"{quoted(text)} could mean {shortest(low)} or {shortest(high)}."


def parse_number(text: str) -> float:
    """Read one number that has no neighbours to show its convention.

    A lone point is decimal. `1,200` raises a ValueError, as does text that is no number.
    """
    found = readings(text)
    if is_ambiguous(found) and "," in text:
        raise ValueError(f"{both_readings(text, found)} Type the one that you mean.")
    value = found.get(".", found.get(",", math.nan))
    if not math.isfinite(value):
        raise ValueError(f"{quoted(text)} is not a number.")
    return value


def unquoted(value: Any) -> Any:
    """Turn a number that an exporter quoted into a number. Anything else is left for validation."""
    if isinstance(value, str):
        with suppress(ValueError):
            return shortest(parse_number(value))
    return value


def shortest(value: float) -> float:
    """Give 12 in place of 12.0, for files and messages."""
    return int(value) if value.is_integer() and abs(value) < 1e15 else value
