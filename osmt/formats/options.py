"""What a user may say about a file, where its content does not say it or is misjudged."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from osmt.formats.numerals import DECIMAL_MARKS
from osmt.model.validation import WORDS, is_between
from osmt.support import limits
from osmt.support.errors import InstanceError, quoted, require_whole

FIELDS = WORDS | {"tries": "tries", "successes": "successes", "outcome": "outcome", "visit": "visit number"}
SIDES = ("offline", "online")
AMOUNTS = {"offline": "copies", "online": "rate"}  # how much there is of each vertex: supply and demand
OPTIONAL_COLUMNS = ("offline_timeout", "copies")  # osmt writes them only where they are used
SHAPES = {"edges": "edge list", "matrix": "matrix", "log": "offer log"}
MATRIX_CELLS = ("p", "w")

# A field's header, or its position from 1, as 2 or "#2". None or "" says that there is no such column.
Columns = Mapping[str, str | int | None]


@dataclass(frozen=True)
class Options:
    rounds: int | None = None
    columns: Columns = field(default_factory=dict)
    encoding: str | None = None
    decimal: str | None = None
    shape: str | None = None
    cells: str | None = None
    swap_sides: bool = False
    sheet: str | None = None
    header: bool | None = None

    def __post_init__(self) -> None:
        if self.rounds is not None and not is_between(self.rounds, 1, limits.MAX_ROUNDS):
            require_whole("rounds", self.rounds, 1, limits.MAX_ROUNDS)
        for noun, value, allowed in (
            ("The decimal mark", self.decimal, tuple(DECIMAL_MARKS)),
            ("The shape", self.shape, tuple(SHAPES)),
            ("A matrix's cells", self.cells, MATRIX_CELLS),
        ):
            if value is not None and value not in allowed:
                raise InstanceError(f"{noun} must be {' or '.join(map(repr, allowed))}, not {quoted(value)}.")
        if not isinstance(self.columns, Mapping):
            raise InstanceError(f"columns must be like {{'w': 'Price'}}, not {quoted(self.columns)}.")
        for name, column in self.columns.items():
            if name not in FIELDS:
                raise InstanceError(f"There is no field {quoted(name)}. The fields are {', '.join(FIELDS)}.")
            if not isinstance(column, str | None):
                require_whole(f"The position of the column {name}", column, 1, limits.MAX_COLUMNS)

    def leaves_out(self, name: str) -> bool:
        return name in self.columns and not self.columns[name]


def other_side(side: str) -> str:
    return SIDES[side == "offline"]
