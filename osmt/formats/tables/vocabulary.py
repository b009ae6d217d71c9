"""What headers and a few special cells mean."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import lru_cache

from osmt.formats.options import AMOUNTS, FIELDS, SIDES
from osmt.formats.sources.cells import Cell, as_text


class Fit(IntEnum):
    """How surely a header names a field. A surer header wins, so new words cannot change an old file."""

    OWN = 0  # osmt's own name
    USUAL = 1
    PHRASE = 2  # such as "unit price"
    LOOSE = 3


_WORDS = {
    Fit.USUAL: {
        "offline": "item product resource offlinevertex offlinenode u",
        "online": "buyer buyertype type customer customertype onlinevertex onlinenode onlinetype v",
        "p": "probability prob chance successprobability successprob successrate probabilityofsuccess "
        "purchaseprobability acceptanceprobability",
        "w": "weight price reward value profit payoff revenue",
        "rate": "arrivalrate arrivals expectedarrivals buyerrate onlinerate r",
        "timeout": "patience buyertimeout buyerpatience onlinetimeout typetimeout t",
        "offline_timeout": "itemtimeout itempatience offlinepatience",
        "outcome": "accepted accept click clicked sold sale success purchased purchase bought converted "
        "conversion won matched response result",
    },
    Fit.LOOSE: {
        "offline": "worker ad advertiser movie sku article listing driver",
        "online": "user segment task keyword query client visitor rider",
        "p": "ctr clickrate clickthroughrate conversionrate acceptancerate likelihood",
        "w": "rating bid",
        "rate": "visits expectedvisits demand",
        "copies": "capacity supply",
        "offline_timeout": "probesitwilltake",
        "tries": "trials attempts offers offered impressions impr views shown",
        "successes": "clicks conversions sales purchases acceptances wins",
        "visit": "visitid visitno visitnumber session sessionid sessionno sessionnumber",
    },
}
_MEANINGS = {
    word + ending: (field, fit)
    for fit, fields in (*_WORDS.items(), (Fit.OWN, {field: field.replace("_", "") for field in FIELDS}))
    for field, words in fields.items()
    for word in words.split()
    for ending in (("", "s", "id", "name") if field in SIDES and len(word) > 1 else ("",))
}
_PHRASES = {
    "offline": r"(item|product|ad) (code|key|no|number|title)",
    "online": r"(buyer|customer|user|client|market) (segment|group|class|category|type|code|key|no|number)",
    "p": r".* (probability|prob|chance)|(probability|chance) of .*",
    "w": r".* (price|reward|profit|payoff|revenue)|bid (value|amount)|edge weight",
    "copies": r"((units|items|qty|quantity) )?(in stock|on hand)|(initial |opening |starting |item )?"
    r"(stock|inventory)( level| count| qty| quantity)?",
    "outcome": r"(is|was|has) (accepted|click|clicked|sold|purchased|bought|converted)",
}
# These often mean something else (a product's type, a weight in kg), so a less sure header rivals them.
_VAGUE = {"type": Fit.LOOSE, "weight": Fit.PHRASE}
_ENDS = "source/target from/to src/dst fromnodeid/tonodeid node1/node2 var1/var2 row/col i/j"
_NUMBERED = re.compile(r"(v|x|col|column|field|)\d{1,2}")
_TOTAL = re.compile(r"(grand |sub-? ?)?totals?|sum|.* (sub)?total")
_SURE_TOTAL = re.compile(r"(grand |(.* )?sub-? ?)totals?")

OUTCOMES = dict.fromkeys(("1", "1.0", "yes", "y", "true", "t", "accepted", "sold", "success", "won"), 1.0)
OUTCOMES |= dict.fromkeys(("0", "0.0", "no", "n", "false", "f", "rejected", "unsold", "failure", "lost"), 0.0)
NOT_GIVEN = {"", "na", "n/a", "nan", "null", "none"}
# A matrix may hold marks in place of numbers. Each says whether there is an edge.
MARKS = dict.fromkeys(("x", "✓", "✔", "yes", "true"), True) | dict.fromkeys(("no", "false", "-"), False)
# What a pivot table calls the rows that have no name.
NO_NAME = {"(blank)", "(empty)", "(leer)", "(vide)", "(en blanco)", "(vuoto)", "(vazio)", "(leeg)"}


@lru_cache(maxsize=4096)
def meaning(header: str) -> tuple[str, Fit] | None:
    if known := _MEANINGS.get(_key(header)):
        field, fit = known
        return field, fit or (Fit.OWN if _key(header) == _key(field) else Fit.USUAL)
    words = " ".join(re.findall(r"[^\W_]+", _without_unit(fold(re.sub("(?<=[a-z])(?=[A-Z])", " ", header)))))
    return next(((field, Fit.PHRASE) for field, form in _PHRASES.items() if re.fullmatch(form, words)), None)


def candidates(
    headers: Sequence[str], suits: Callable[[str, Fit, int], bool] = lambda *_: True
) -> dict[str, list[int]]:
    """The positions of the columns that best fit each field, among those whose cells `suits` accepts."""
    fits: dict[str, dict[int, Fit]] = {}
    for position, header in enumerate(headers):
        if (meant := meaning(header)) and suits(*meant, position):
            fits.setdefault(meant[0], {})[position] = meant[1]
    best = {}
    for field, fit_at in fits.items():
        surest = min(fit_at.values())
        reach = min(_VAGUE.get(_key(headers[at]), fit) for at, fit in fit_at.items() if fit == surest)
        best[field] = [position for position, fit in fit_at.items() if fit <= reach]
    return best


def is_vague(header: str) -> bool:
    return _key(header) in _VAGUE


def edge_ends(headers: Sequence[str]) -> list[int]:
    """The positions of a pair such as source and target, which do not say which side is which."""
    keys = list(map(_key, headers))
    pairs = (pair.split("/") for pair in _ENDS.split())
    return next(([keys.index(end) for end in pair] for pair in pairs if set(pair) <= set(keys)), [])


def are_numbered(headers: Sequence[str]) -> bool:
    """V1, V2 and the like, which R and pandas give to columns that have no names."""
    given = [_key(header) for header in headers if header]
    stems = {match[1] if (match := _NUMBERED.fullmatch(key)) else None for key in given}
    numbers = [int(re.sub(r"\D", "", key)) for key in given] if len(stems) == 1 and None not in stems else []
    return len(numbers) > 1 and numbers in (list(range(len(given))), list(range(1, len(given) + 1)))


def corner_side(corner: str) -> str | None:
    """The side of a matrix's rows, if its corner says so: "item", or "item \\ buyer"."""
    meant = meaning(re.split(r"[\\/]| (?:by|x|×) ", corner)[0])
    return meant[0] if meant and meant[0] in SIDES else None


def amount_side(name: Cell) -> str | None:
    """The side whose amounts a matrix's row or column holds, if it is named as "Supply" or "Demand" are."""
    meant = meaning(as_text(name)[:100]) if len(word_in(name)) > 1 else None
    return next((side for side, field in AMOUNTS.items() if meant and meant[0] == field), None)


def is_pivot(headers: Sequence[str]) -> bool:
    """Whether they are those of a spreadsheet's pivot table."""
    return _key(headers[0]) == "rowlabels" or (len(headers) > 2 and is_surely_total(headers[-1]))


def is_remark(header: str) -> bool:
    return _key(header).removesuffix("s") in ("remark", "note", "comment", "description")


def is_total(cell: Cell) -> bool:
    return bool(_TOTAL.fullmatch(word_in(cell).strip(" :")))


def is_surely_total(cell: Cell) -> bool:
    return bool(_SURE_TOTAL.fullmatch(word_in(cell).strip(" :")))


def word_in(cell: Cell) -> str:
    return as_text(cell).strip().lower()


def fold(header: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", header).casefold().split())


def _without_unit(header: str) -> str:
    return re.sub(r"\(.*\)|\[.*\]", "", header)


def _key(header: str) -> str:
    """'Price (USD)' and ' price' are one header."""
    return re.sub(r"[\W_]", "", _without_unit(fold(header)))
