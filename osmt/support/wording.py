"""Numbers and lists as people read them."""

import re
from collections.abc import Callable, Sequence


def number(value: float, digits: int = 3) -> str:
    """About `digits` significant digits, with separators and no exponent in the everyday range."""
    if 10**digits - 0.5 <= abs(value) < 1e15:
        return f"{value:,.0f}"
    while value < 1 - 1e-7 and f"{value:.{digits}g}" == "1":  # a chance must not look certain
        digits += 1
    return f"{value + 0.0:.{digits}g}"


def span(low: float, high: float, written: Callable[[float], str] = number) -> str:
    """Two bounds, or one number where they read alike."""
    return " to ".join(dict.fromkeys(map(written, (low, high))))


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: Sequence[str], most: int = 4, joiner: str = " and ") -> str:
    shown = [*names[: most - 1], f"{len(names) - most + 1:,} more"] if len(names) > most else list(names)
    return joiner.join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def shortened(text: str, length: int = 32) -> str:
    """Long names often differ only at the end, so keep that too where there is room."""
    tail = max(length - 22, 0)
    return text if len(text) <= length else f"{text[: length - tail - 1]}…{text[len(text) - tail :]}"


def unbroken(sentence: str) -> str:
    """Keep each formula on one line."""
    return re.sub(r" ([=×/−÷→]) ", "\u00a0\\1\u00a0", sentence)
