"""The roles that a column can have, and the headers that name them. A new role is declared here alone.

A header decides a role only when all of it is known: "unit price (€)" is the reward. One that merely
contains a telling word, as "weight (kg)" does, is a hint, which can only lead to a question.
"""

import re
import unicodedata
from enum import IntEnum
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from osmt.model.fields import FIELDS


class Role(NamedTuple):
    """What a column can hold, and how its header may be worded.

    The wordings are regular expressions. Case, spaces and punctuation count neither in them nor in a header.
    """

    word: str  # what the app and every message call it
    holds: Literal["names", "labels", "outcomes", "chances", "amounts", "counts"]
    usual: str = ""  # headers that decide it
    loose: str = ""  # headers that decide it if there is no usual one, and if the cells suit it
    units: str = ""  # what may follow any of its headers
    hints: str = ""  # words that suggest it, anywhere in a header
    shapes: tuple[str, ...] = ("edges", "log")  # the tables that can have it
    owner: str | None = None  # the side whose vertices each have one value of it
    field: str | None = None  # the model's field, whose rules its numbers must obey

    @property
    def is_number(self) -> bool:
        """Whether its cells are numbers."""
        return self.holds in ("chances", "amounts", "counts")


class Fit(IntEnum):
    """How surely a header names a role. The surest header wins, so new words cannot change an old file."""

    OWN = 0  # the role's key in ROLES, which is what osmt writes
    USUAL = 1
    LOOSE = 2


_NAME = "(s|id|name|code|key|no|number|title)?"
_SALE = "(success|purchase|purchasing|acceptance|accept|accepting|sale|selling|buy|buying|match|matching"
_SALE += "|click|conversion|win|response|booking|takeup|offer acceptance)"
_CHANCE = "(probability|prob|chance)"
_PERCENT = "%|percent|percentage|pct"
_MONEY = r"([a-z]{0,2}\$|[€£¥₹₩₽]|usd|eur|gbp|chf|jpy|cny|inr|cad|aud|sek|nok|dkk|pln|brl"
_MONEY += "|czk|huf|mxn|nzd|sgd|hkd|zar|krw|rub|rmb|zł|kr|rs|euros?|dollars?|cents)"
_EACH = "(each|(per)? (unit|item|sale|click|match|night))"
_UNITS = "(units|items|qty|quantity|seats|rooms)"

ROLES = {
    "offline": Role(
        FIELDS["offline"].word,
        "names",
        usual=f"(item|product|resource|offline|offline vertex|offline node){_NAME}|u",
        loose=f"(worker|ad|advertiser|movie|sku|article|listing|driver){_NAME}",
    ),
    "online": Role(
        FIELDS["online"].word,
        "names",
        usual=f"((buyer|customer) (type|segment|group|class|category)?|online (vertex|node|type)?){_NAME}|v",
        loose=f"(type|user|segment|task|keyword|query|client|visitor|rider){_NAME}"
        "|(user|client|market) (type|segment|group|class|category)",
    ),
    "p": Role(
        FIELDS["p"].word,
        "chances",
        usual=f"({_SALE}|edge)? {_CHANCE}|{_CHANCE} (of|to)? a? {_SALE}|success rate",
        loose="ctr|(click|click through|conversion|acceptance) rate|likelihood",
        units=f"p|{_SALE}|{_PERCENT}|fraction|0 (to)? 1",
        hints="p|prob|probability|chance|odds|ctr|likelihood",
        shapes=("edges",),
        field="p",
    ),
    "w": Role(
        FIELDS["w"].word,
        "amounts",
        usual="(unit|item|product|selling|sale|sales|list|retail|ticket|room|rental|offer|offered|gross|net|match"
        "|edge)? "
        "(price|reward|profit|payoff|revenue|fare)|(edge)? weight|(bid)? value|bid (amount|price)",
        loose="rating|bid",
        units=f"w|points|stars|{_MONEY} {_EACH}?|{_EACH} (in)? {_MONEY}?",
        hints="price|reward|profit|payoff|revenue|fare|weight|value|bid|sales",
        field="w",
    ),
    "rate": Role(
        FIELDS["rate"].word,
        "amounts",
        usual=f"(arrival|buyer|online) rate|(expected)? arrivals|arrival {_CHANCE}|{_CHANCE} of arrival"
        "|(arrival rate)? r",
        loose="(expected)? (visits|demand)|requirements?",
        units="rate|units|λ|rv|per (hour|day|week|month|period|round|run)",
        hints="arrival|arrivals|visits|demand",
        shapes=("edges",),
        owner="online",
        field="rate",
    ),
    "timeout": Role(
        FIELDS["timeout"].word,
        "counts",
        usual="(buyer)? patience|(buyer|online|type) timeout|t",
        units="t|tv|timeout|(max)? (probes|offers)",
        hints="patience|timeout",
        owner="online",
        field="timeout",
    ),
    "offline_timeout": Role(
        FIELDS["offline_timeout"].word,
        "counts",
        usual="item timeout|(item|offline) patience",
        loose="probes it will take",
        units="probes|offers",
        owner="offline",
        field="offline_timeout",
    ),
    "copies": Role(
        FIELDS["copies"].word,
        "counts",
        usual=f"{_UNITS}? (in stock|on hand)|{_UNITS} available|available {_UNITS}"
        "|(initial|opening|starting|current|available|item)? (stock|inventory) (levels?|count|qty|quantity)?",
        loose="capacity|supply|availability|seats",
        units=f"{_UNITS}|pcs|pieces",
        hints="copies|stock|inventory|capacity|supply|seats|available",
        owner="offline",
        field="copies",
    ),
    "period": Role(FIELDS["period"].word, "labels", usual=f"(time)? period {_NAME}", shapes=("edges",)),
    # Those of the row's period, or of the whole instance if the table has no periods.
    "rounds": Role("rounds", "counts", shapes=("edges",), field="period_rounds"),
    # With no column for it, p is successes ÷ tries, and w is the total reward ÷ successes.
    "tries": Role(
        "tries",
        "amounts",
        loose="trials|attempts|offers|offered|impressions|impr|views|shown",
        shapes=("edges",),
    ),
    "successes": Role(
        "successes",
        "amounts",
        loose="clicks?|clicked|conversions?|converted|sales?|sold|purchases?|purchased|bought|acceptances"
        "|accepted|wins|won|success|matched",
        shapes=("edges",),
    ),
    "total_reward": Role(
        "total reward",
        "amounts",
        usual="total (revenue|profit|value)",
        loose="(net)? (revenue|profit|value)",
        units=_MONEY,
        shapes=("edges",),
        field="w",
    ),
    "outcome": Role(
        "outcome",
        "outcomes",
        usual="(is|was|has)? (accepted|click|clicked|sold|purchased|bought|converted)"
        "|accept|sale|success|purchase|conversion|won|matched|response|result",
        units="1 0|0 1|y n|yes no|true false",
        shapes=("log",),
    ),
    "visit": Role("visit number", "labels", loose="(visit|session) (id|no|number)?", shapes=("log",)),
}
SIDES = ("offline", "online")
# The header that osmt writes: all of the first, and then those of the second that the instance needs.
OWN_COLUMNS = ("offline", "online", "p", "w", "rate", "timeout")
EXTRA_COLUMNS = ("offline_timeout", "copies", "period", "rounds")
AMOUNTS = {"offline": "copies", "online": "rate"}  # how much there is of each side's vertices

# Headers that are known to have no role. Those of the first kind describe a row in a matrix too.
_DESCRIPTION = (
    "(remark|note|comment|description)s?|(buyer|customer|item|product)? (type|segment|category|age)"
    "|(buyer|customer|item|product) group"
    r"|id|index|unnamed \d+|date|time stamp"
)
_BOOKKEEPING = (
    "group|row|line|no|nr|num|number|idx|key|label|order|position|rank|level 0|rownames?"
    "|(row|line|serial|order|edge|record) (no|number|num|index)|(date|unix)? time|ts|epoch|created (at)?"
    "|year|month|week|day|hour|lat|latitude|lon|lng|longitude|zip|(zip|post|postal) code|phone|ean|upc"
)
_OTHER_QUANTITIES = "average|avg|mean|median|(unit)? costs?"
_BRACKETS = re.compile(r"\(.*\)|\[.*\]")
_PUNCTUATION = re.compile(r"""[\s_\-–—.,:;/\\|()\[\]{}'"#*?!]""")


def other_side(side: str) -> str:
    """Give "online" for "offline", and the reverse."""
    return "online" if side == "offline" else "offline"


def roles_of(shape: str) -> list[str]:
    """List the roles that the columns of an edge list, or of an offer log, can have."""
    return [name for name, role in ROLES.items() if shape in role.shapes]


@lru_cache(maxsize=4096)
def roles_named_by(header: str) -> dict[str, Fit]:
    """Find the roles that the whole header names. "Sold" names two: an outcome, or a count of successes."""
    found: dict[str, Fit] = {}
    whole, without_brackets = header_key(header), header_key(_BRACKETS.sub("", header))
    for name, fit, pattern in _header_patterns():
        # A remark in brackets can change what a number means, but not what a name does.
        if pattern.fullmatch(without_brackets if name in SIDES else whole):
            found.setdefault(name, fit)
    return found


def side_named_by(header: str) -> str | None:
    """Find the side that a header names, if it names one."""
    return next((side for side in SIDES if side in roles_named_by(header)), None)


def hints_at(header: str, name: str) -> bool:
    """Tell whether the header has a word that suggests the role, or names it with an unknown unit."""
    without_unit = roles_named_by(_BRACKETS.sub("", header))
    if without_unit and not roles_named_by(header):
        return name in without_unit
    return any(_matches(ROLES[name].hints, word) for word in _words(header))


def has_no_role(header: str) -> bool:
    """Tell whether the header is known to stand over something else, such as a time stamp or an index."""
    is_identifier = _words(header)[-1:] in (["id"], ["code"], ["date"], ["time"], ["timestamp"])
    return is_identifier or header == "#" or _matches(f"{_DESCRIPTION}|{_BOOKKEEPING}", header_key(header))


def describes_rows(header: str) -> bool:
    """Tell whether a matrix's column under this header describes the rows, and so is no vertex."""
    is_timeout = len(header) > 1 and not roles_named_by(header).keys().isdisjoint(
        {"timeout", "offline_timeout"}
    )
    return is_timeout or _matches(_DESCRIPTION, header_key(header))


def names_a_quantity(name: str) -> bool:
    """Tell whether a name, such as "price", is that of a quantity for which a matrix has no place."""
    roles = {role for role, fit in roles_named_by(name).items() if fit < Fit.LOOSE and len(name) > 1}
    is_field = not roles.isdisjoint({"p", "w", "timeout", "offline_timeout"})
    return is_field or _matches(_OTHER_QUANTITIES, header_key(name))


def says_percent(header: str) -> bool:
    """Tell whether the header says that its numbers are percentages."""
    return bool(re.search("%|per ?cent|pct", unicodedata.normalize("NFKC", header).casefold()))


def header_key(header: str) -> str:
    """Reduce a header to what counts in it. A % at its start may be a comment's mark, and is dropped."""
    return _PUNCTUATION.sub("", unicodedata.normalize("NFKC", header).casefold()).lstrip("%")


@cache
def _header_patterns() -> list[tuple[str, Fit, re.Pattern[str]]]:
    """Compile each role's wordings, the surest first, with the units that may follow them."""
    patterns = []
    for name, role in ROLES.items():
        unit = f"((in)? ({role.units}))?" if role.units else ""
        for fit, wording in ((Fit.OWN, header_key(name)), (Fit.USUAL, role.usual), (Fit.LOOSE, role.loose)):
            if wording:
                patterns.append((name, fit, re.compile(f"({wording}) {unit}", re.VERBOSE)))
    return patterns


def _words(header: str) -> list[str]:
    """Split a header at punctuation, and where camelCase starts a word."""
    return re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", header).casefold())


def _matches(wording: str, key: str) -> bool:
    return bool(key) and bool(re.fullmatch(wording, key, re.VERBOSE))
