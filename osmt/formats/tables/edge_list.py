"""An edge list: a table with one edge a row. A row with a single name gives a vertex and no edge."""

from collections.abc import Sequence
from itertools import islice

from osmt.formats.building import Parts, without_sold_out
from osmt.formats.notices import FAULTS_LISTED, too_many
from osmt.formats.numerals import shortest
from osmt.formats.options import Options
from osmt.formats.tables.body import AS_LOG, Body, read_body
from osmt.formats.tables.numbers import Numbers
from osmt.formats.tables.periods import period_names, read_periods, require_same_edges
from osmt.formats.tables.proposal import Reading
from osmt.support import limits
from osmt.support.errors import quoted


def read_edge_list(reading: Reading, options: Options) -> Parts:
    """Read an edge list, or refuse it with all of its faults."""
    body = read_body(reading)
    numbers, periods = body.numbers(options), period_names(body)
    rows = zip(*body.names.values(), _chances(body, numbers), _rewards(body, numbers), strict=True)
    edge_at = {index: edge for index, edge in enumerate(rows) if edge[0] and edge[1]}
    edges = list({edge[:2]: edge for edge in edge_at.values()}.values())  # each period may repeat an edge
    if len(edges) > limits.MAX_EDGES:
        raise too_many("edges", limits.MAX_EDGES)
    if len(edges) < len(edge_at):
        _find_repeats(body, periods)

    rounds, spans, rates = None, [], {}
    if any(periods):
        spans = read_periods(body, numbers, periods)
    else:
        rates = body.amounts("online", numbers)
        owners = ["the instance"] * len(body.rows)
        rounds = body.one_value_each(owners, "rounds", numbers.values("rounds"), str).get("the instance")
    offline, online = body.vertices(numbers, rates)
    copies = body.amounts("offline", numbers)
    body.findings.refuse_if_faulty()
    if spans:  # only now, since a faulty cell would make its edge seem to change
        require_same_edges(body, edge_at, periods, spans)
    notices = body.notices(options)
    return without_sold_out(Parts(offline, online, edges, notices, rounds, copies=copies, periods=spans))


def _chances(body: Body, numbers: Numbers) -> Sequence[float | None]:
    """Give each row's p: from its own column, or as the share of its tries that succeeded, or else 1."""
    if "tries" not in body.cells:
        return _edge_values(body, numbers, "p")
    shares = []
    counts = zip(_edge_values(body, numbers, "tries"), _edge_values(body, numbers, "successes"), strict=True)
    for index, (tries, successes) in enumerate(counts):
        if successes < 0 or successes > tries:  # neither holds of a cell that is faulty already
            cause = f"the successes must be from 0 to the {shortest(tries)} tries, not {shortest(successes)}."
            body.fault(index, "successes", cause)
        shares.append(successes / tries if tries else 0.0)
    return shares


def _rewards(body: Body, numbers: Numbers) -> Sequence[float | None]:
    """Give each row's w: from its own column, or as its total reward for each success, or else 1."""
    if "total_reward" not in body.cells:
        return _edge_values(body, numbers, "w")
    totals, counts = _edge_values(body, numbers, "total_reward"), _edge_values(body, numbers, "successes")
    return [total / count if count else 0.0 for total, count in zip(totals, counts, strict=True)]


def _edge_values(body: Body, numbers: Numbers, role: str) -> list[float]:
    """Give a column in which every edge needs a number. With no such column, each is 1."""
    if role not in body.cells:
        return [1.0] * len(body.rows)
    values = numbers.values(role)
    for index, value in enumerate(values):
        if value is None and index not in body.lone_rows:
            numbers.report_empty(role, index)
    return [0.0 if value is None else value for value in values]


def _find_repeats(body: Body, periods: Sequence[str]) -> None:
    """Report each row whose edge an earlier row has given, in the same period."""
    first: dict[tuple[str, str, str], int] = {}
    keys = enumerate(zip(body.names["offline"], body.names["online"], periods, strict=True))
    repeats = ((index, key) for index, key in keys if first.setdefault(key, index) != index and all(key[:2]))
    remedy = None if "tries" in body.cells else AS_LOG
    for index, key in islice(repeats, FAULTS_LISTED):
        edge = f"the edge between {quoted(key[0])} and {quoted(key[1])}"
        body.fault(index, "online", f"{edge} is repeated from row {body.rows[first[key]]}.", remedy)
    body.findings.unlisted += sum(1 for _ in repeats)  # a log has a million
