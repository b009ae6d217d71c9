"""Numbers and lists as people read them. shell/web/numbers.js is the browser's twin."""

import math
import re
from collections.abc import Callable, Sequence

_NUDGE = 1 + 2**-52  # so that a tie rounds up, as in the browser


def number(value: float, digits: int = 3) -> str:
    """Write about `digits` significant digits, with separators and no exponent in the everyday range."""
    if 10**digits - 0.5 <= abs(value) < 1e15:
        return f"{math.floor(value + 0.5):,}"
    value = value * _NUDGE + 0.0
    while value < 1 - 1e-7 and f"{value:.{digits}g}" == "1":  # a chance must not look certain
        digits += 1
    return f"{value:,.{digits}g}"


def in_full(value: float) -> str:
    """Write a number that someone has typed, or a sum of such, with every digit, unless it has no end."""
    return number(value, 9 if float(f"{value:.9g}") == float(f"{value:.13g}") else 4)


def percent(chance: float) -> str:
    """Write a chance as a percentage of three digits."""
    return f"{number(100 * float(number(chance)), 9)}%"


def rounded_percent(share: float, decimals: int = 0) -> str:
    """Write a share as a percentage with so many decimals, and never round it to 0% or to 100%."""
    step, value = 10.0**-decimals, 100 * share
    if 1e-7 < value < step:
        return f"under {step:g}%"
    if 100 - step < value < 100 - 1e-7:
        return f"over {100 - step:g}%"
    return f"{value:z.{decimals}f}%"


def span(low: float, high: float, written: Callable[[float], str] = number) -> str:
    """Write two bounds, or one number where they read alike."""
    return " to ".join(dict.fromkeys(map(written, (low, high))))


def counted(count: int, noun: str, plural: str = "") -> str:
    """Write a count with its noun, as in "1 edge" or "1,200 edges"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: Sequence[str], most: int = 4, joiner: str = " and ") -> str:
    """Join names as in "a, b and c". Past `most`, the last place counts the rest."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    if len(names) < 2:
        return "".join(names)
    return ", ".join(names[:-1]) + joiner + names[-1]


def shortened(text: str, length: int = 32) -> str:
    """Cut a text to a length. Long names often differ only at the end, so a long cut keeps that too."""
    tail = max(length - 22, 0)
    return text if len(text) <= length else f"{text[: length - tail - 1]}…{text[len(text) - tail :]}"


def unbroken(sentence: str) -> str:
    """Join each formula in a sentence with spaces at which no line breaks."""
    return re.sub(r" ([=×/−÷→]) ", "\u00a0\\1\u00a0", sentence)
