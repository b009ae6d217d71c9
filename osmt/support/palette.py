"""The colours that belong to no built-in policy. They read on light and dark backgrounds."""

_SPARE = ("#E0457B", "#1B9AAA", "#C04BD0", "#B5651D")
ACCENT = "#6C72E0"
NEUTRAL = "#858B98"
ALERT = "#D55E00"

_given: dict[str, str] = {}


def spare_colour(name: str) -> str:
    """Return a colour for a name that has none. Names take the spare ones in turn, and keep them."""
    return _given.setdefault(name, _SPARE[len(_given) % len(_SPARE)])
