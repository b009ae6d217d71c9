"""The window that a chart must fill."""

from typing import NamedTuple


class Screen(NamedTuple):
    """A visitor's window. Sizes in this package are for one of 1280 × 720, and are multiplied by `scale`."""

    scale: float = 1.0
    height: int = 720  # in those same units
    narrow: bool = False
