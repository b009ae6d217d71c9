"""Which column of an edge list holds which field."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

from osmt.formats.names import listed
from osmt.support.errors import InstanceError, quoted

# A field's header. None or "" says that the file has no such column.
Columns = Mapping[str, str | None]

FIELDS = {
    "offline": "Item",
    "online": "Buyer type",
    "p": "Probability",
    "w": "Weight",
    "rate": "Arrival rate",
    "timeout": "Buyer timeout",
    "offline_timeout": "Item timeout",
}
REQUIRED = ("offline", "online")

_SYNONYMS = {
    "offline": "item product resource offlinevertex offlinenode u",
    "online": "buyer buyertype type customer customertype onlinevertex onlinenode onlinetype v",
    "p": "probability prob chance successprobability successprob successrate probabilityofsuccess "
    "purchaseprobability acceptanceprobability",
    "w": "weight price reward value profit payoff revenue",
    "rate": "arrivalrate arrivals expectedarrivals buyerrate onlinerate r",
    "timeout": "patience buyertimeout buyerpatience onlinetimeout typetimeout t",
    "offline_timeout": "itemtimeout itempatience offlinepatience",
}
_FIELD_OF = {
    word + ending: field
    for field, words in _SYNONYMS.items()
    for word in (field.replace("_", ""), *words.split())
    for ending in (("", "s", "id", "name") if field in REQUIRED and len(word) > 1 else ("",))
}


class UnknownColumns(InstanceError):
    """The headers do not show which column is which, so the user must choose."""

    def __init__(
        self, message: str, headers: Sequence[str] = (), guessed: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(message)
        self.headers = tuple(headers)
        self.guessed = dict(guessed or {})


def candidates(headers: Sequence[str], columns: Columns) -> dict[str, list[str]]:
    """The headers that could hold each field. A user's choice comes first, then the field's own name."""
    found: dict[str, list[str]] = {}
    for field, wanted in columns.items():
        if wanted:
            same = [h for h in headers if h == wanted] or [h for h in headers if _fold(h) == _fold(wanted)]
            if same:
                found[field] = same
    taken = {header for same in found.values() for header in same}
    for header in headers:
        meant = _FIELD_OF.get(_key(header))
        if meant and meant not in columns and header not in taken:
            found.setdefault(meant, []).append(header)
    return {field: [h for h in same if _key(h) == _key(field)] or same for field, same in found.items()}


def guess(headers: Sequence[str], columns: Columns) -> dict[str, str]:
    return {field: same[0] for field, same in candidates(headers, columns).items() if len(same) == 1}


def identify(headers: Sequence[str], columns: Columns) -> dict[str, str]:
    """The header of each field that the file has."""
    if unknown := [field for field in columns if field not in FIELDS]:
        raise InstanceError(f"There is no field {quoted(unknown[0])}. The fields are {', '.join(FIELDS)}.")
    found, guessed = candidates(headers, columns), guess(headers, columns)
    for field, label in FIELDS.items():
        same = found.get(field, [])
        if len(same) > 1:
            cause = f"The {label.lower()} could be in any of the columns {listed(same)}."
        elif not same and columns.get(field):
            cause = f"No column is headed {quoted(columns[field])}; the headers are {listed(headers, 12)}."
        elif not same and field in REQUIRED:
            cause = f"No column names the {label.lower()}; the headers are {listed(headers, 12)}."
        elif same and list(guessed.values()).count(same[0]) > 1:
            cause = f"The column {quoted(same[0])} is chosen for two fields."
        else:
            continue
        advice = f"Head one column {field!r}, or {how_to_choose(field)}."
        raise UnknownColumns(f"{cause} {advice}", headers, guessed)
    return guessed


def how_to_choose(field: str) -> str:
    return f"choose its column (--column {field}=HEADER)"


def _fold(header: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", header).casefold().split())


def _key(header: str) -> str:
    """'Price (USD)' and ' price' are one header."""
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", _fold(header))
