"""An edge list: a table with one edge a row."""

from collections.abc import Sequence
from itertools import islice

from osmt.formats.building import Parts
from osmt.formats.notices import FAULTS_LISTED
from osmt.formats.numerals import shortest
from osmt.formats.options import Options
from osmt.formats.tables.body import AS_LOG, Body, read_body
from osmt.formats.tables.numbers import Numbers
from osmt.formats.tables.roles import Reading
from osmt.support.errors import quoted


def read_edge_list(reading: Reading, options: Options) -> Parts:
    body = read_body(reading)
    numbers = body.numbers(options)
    items, types = body.names.values()
    p = _shares(body, numbers) if "tries" in body.cells else _edge_values(body, numbers, "p")
    w = _edge_values(body, numbers, "w")
    offline, online = body.vertices(numbers, body.amounts("online", numbers))
    copies = body.amounts("offline", numbers)
    _find_repeats(body)
    body.findings.refuse_if_faulty()
    edges = list(zip(items, types, p, w, strict=True))
    return Parts(offline, online, edges, body.notices(options), copies=copies)


def _edge_values(body: Body, numbers: Numbers, field: str) -> Sequence[float | None]:
    if field not in body.cells:
        return [1.0] * len(body.rows)
    return numbers.values(field, body.reading.layout.headers[body.reading.roles[field]], may_be_empty=False)


def _shares(body: Body, numbers: Numbers) -> list[float]:
    shares = []
    columns = (numbers.values(field, may_be_empty=False) for field in ("tries", "successes"))
    for index, (tries, successes) in enumerate(zip(*columns, strict=True)):
        tries, successes = tries or 0.0, successes or 0.0
        if successes < 0 or successes > tries:  # neither holds of a cell that is faulty already
            cause = f"the successes must be from 0 to the {shortest(tries)} tries, not {shortest(successes)}."
            body.fault(index, "successes", cause)
        shares.append(tries and successes / tries)
    return shares


def _find_repeats(body: Body) -> None:
    first: dict[tuple[str, ...], int] = {}
    pairs = enumerate(zip(*body.names.values(), strict=True))
    repeats = ((index, pair) for index, pair in pairs if first.setdefault(pair, index) != index and all(pair))
    remedy = None if "tries" in body.cells else AS_LOG
    for index, pair in islice(repeats, FAULTS_LISTED):
        edge = f"the edge between {quoted(pair[0])} and {quoted(pair[1])}"
        body.fault(index, "online", f"{edge} is repeated from row {body.rows[first[pair]]}.", remedy)
    body.findings.unlisted += sum(1 for _ in repeats)  # a log has a million
