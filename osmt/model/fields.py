"""The fields of an instance, stated once. Validation, files, links and the editor read this."""

from typing import Any, Literal, NamedTuple

from osmt.support import limits


class Field(NamedTuple):
    """One column of an instance's tables.

    A "name" is its row's own, and a "reference" names a row of the table with its key. A "limit" may be None.
    """

    table: str
    key: str  # in a row of its table
    word: str  # what the app and every message call it
    kind: Literal["name", "reference", "chance", "amount", "count", "limit", "rates"]
    default: Any = None
    most: float = limits.MAX_NUMBER
    version: int = 1  # of the file and the link, from which they hold it


# Each goes by its column in an edge list, where it has one.
FIELDS = {
    "item": Field("offline", "id", "item", "name"),
    "type": Field("online", "id", "buyer type", "name"),
    "offline": Field("edges", "offline", "item", "reference"),
    "online": Field("edges", "online", "buyer type", "reference"),
    "p": Field("edges", "p", "chance (p)", "chance", 1.0, 1),
    "w": Field("edges", "w", "reward (w)", "amount", 1.0),
    "rate": Field("online", "rate", "visits (rate)", "amount", 1.0),
    "timeout": Field("online", "timeout", "patience (timeout)", "limit", most=limits.MAX_TIMEOUT),
    "offline_timeout": Field("offline", "timeout", "item timeout", "limit", most=limits.MAX_TIMEOUT),
    "copies": Field("offline", "copies", "copies", "count", 1, limits.MAX_COPIES, version=2),
    "period": Field("periods", "name", "period", "name", version=2),
    "period_rounds": Field("periods", "rounds", "rounds", "count", most=limits.MAX_ROUNDS, version=2),
    "period_rates": Field("periods", "rates", "visits (rates)", "rates", version=2),
}
VERSION = max(field.version for field in FIELDS.values())


class Table(NamedTuple):
    """One of an instance's tables, with the most rows that it may have."""

    plural: str
    most: int
    fields: tuple[Field, ...]  # in the order of a row


TABLES = {
    table: Table(plural, most, tuple(field for field in FIELDS.values() if field.table == table))
    for table, plural, most in (
        ("offline", "items", limits.MAX_ITEMS),
        ("online", "buyer types", limits.MAX_TYPES),
        ("edges", "edges", limits.MAX_EDGES),
        ("periods", "periods", limits.MAX_PERIODS),
    )
}
