"""What a user may say about a file, where its content does not say it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from osmt.formats.numerals import DECIMAL_MARKS
from osmt.formats.roles import ROLES
from osmt.model.validation import is_between
from osmt.support import limits
from osmt.support.errors import InstanceError, quoted, require_whole

SHAPES = {"edges": "edge list", "matrix": "matrix", "log": "offer log"}
MATRIX_CELLS = ("p", "w")

# A role's header, or its position from 1, as 2 or "#2". None or "" says that there is no such column.
Columns = Mapping[str, str | int | None]


@dataclass(frozen=True)
class Options:
    """The options of `osmt.load`, checked. None leaves a choice to the reader."""

    rounds: int | None = None
    columns: Columns = field(default_factory=dict)
    encoding: str | None = None
    decimal: str | None = None
    shape: str | None = None
    cells: str | None = None
    swap_sides: bool = False
    sheet: str | None = None
    header: bool | None = None
    margins: bool | None = None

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
            if name not in ROLES:
                raise InstanceError(f"There is no field {quoted(name)}. The fields are {', '.join(ROLES)}.")
            if not isinstance(column, str | None):
                require_whole(f"The position of the column {name}", column, 1, limits.MAX_COLUMNS)

    def leaves_out(self, name: str) -> bool:
        """Tell whether the user has said that no column has this role."""
        return name in self.columns and not self.columns[name]
