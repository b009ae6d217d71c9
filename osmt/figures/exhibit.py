"""What a view shows, apart from its controls. A page of the app and a lesson both draw it."""

from collections.abc import Sequence
from typing import NamedTuple

from osmt.figures.theme import Chart


class Exhibit(NamedTuple):
    """Charts that stand side by side, and the words that go with them."""

    charts: Sequence[Chart]
    sentences: str  # what to see in the charts
    notes: Sequence[str] = ()  # what is left out or in doubt
    table: Sequence[Sequence[str]] = ()  # its first row is the header
