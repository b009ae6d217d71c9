"""An offer log: a table with a row for each offer and its outcome, from which the edges are estimated."""

import math
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence

from osmt.formats.building import Parts
from osmt.formats.notices import Notice
from osmt.formats.options import FIELDS, Options
from osmt.formats.sources.cells import as_text, spreadsheet_fault
from osmt.formats.tables.body import Body, read_body
from osmt.formats.tables.roles import Reading, how_to_choose
from osmt.formats.tables.vocabulary import NOT_GIVEN, OUTCOMES, word_in
from osmt.support import limits
from osmt.support.errors import quoted
from osmt.support.wording import counted

FEW_OFFERS = 30  # below this, a share's standard error can pass 0.09


def read_offer_log(reading: Reading, options: Options) -> Parts:
    body = read_body(reading)
    numbers, outcomes = body.numbers(options), _outcomes(body)
    prices: Sequence[float | None] = numbers.values("w") or [1.0] * len(body.rows)
    if is_takings := _are_takings(prices, outcomes):
        prices = [price if outcome else None for price, outcome in zip(prices, outcomes, strict=True)]
    offers: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for index, pair in enumerate(zip(*body.names.values(), strict=True)):
        offers[pair].append(index)
    edges = []
    for pair, indices in offers.items():
        p = sum(map(outcomes.__getitem__, indices)) / len(indices)
        # Some logs give a price only where there was a sale.
        given = [price for price in map(prices.__getitem__, indices) if price is not None]
        if p and not given:
            body.fault(
                indices[0], "w", f"no offer of {quoted(pair[0])} to {quoted(pair[1])} has a {FIELDS['w']}."
            )
        edges.append((*pair, p, _mean(given)))
    visits = _visits(body)
    arrivals = Counter(name for name, _ in visits) or Counter(body.names["online"])
    copies = body.amounts("offline", numbers)
    stock = sum(int(count) for count in copies.values() if not math.isnan(count))
    rounds = options.rounds or min(len(visits) or stock, limits.MAX_ROUNDS) or len(set(body.names["offline"]))
    total = arrivals.total()
    offline, online = body.vertices(
        numbers, {name: rounds * count / total for name, count in arrivals.items()}
    )
    if visits and "timeout" not in body.cells:
        longest = {name: length for (name, _), length in reversed(visits.most_common())}
        online = [(name, rate, longest[name]) for name, rate, _ in online]
    body.findings.refuse_if_faulty()
    reading_in_words, *others = body.notices(options)
    estimates = _estimates(body, options, [len(indices) for indices in offers.values()], len(visits))
    if is_takings:
        estimates.append(Notice("No offer that failed has a price above 0, so the means are of the sales."))
    elif unpriced := prices.count(None):
        estimates.append(Notice(f"The means leave out {counted(unpriced, 'offer')} with no price."))
    return Parts(offline, online, edges, [reading_in_words, *estimates, *others], rounds, copies=copies)


def _visits(body: Body) -> Counter[tuple[str, str | int]]:
    """The offers of each visit, by its buyer type and its number. Empty if the log does not tell visits."""
    cells = body.cells.get("visit", ())
    number_in = {cell: unicodedata.normalize("NFKC", as_text(cell)).strip() for cell in set(cells)}
    errors = {cell: cause for cell in number_in if (cause := spreadsheet_fault(cell))}
    numbers: list[str | int] = list(map(number_in.__getitem__, cells))
    for index, number in enumerate(numbers):
        if cells[index] in errors:
            body.fault(index, "visit", errors[cells[index]])
        elif word_in(str(number)) in NOT_GIVEN:
            numbers[index] = index
            body.findings.note_row(body.rows[index], "no visit")
    return Counter(zip(body.names["online"], numbers, strict=False))


def _outcomes(body: Body) -> Sequence[float]:
    cells = body.cells.get("outcome", [1.0] * len(body.rows))
    outcome_in = {cell: OUTCOMES.get(word_in(cell)) for cell in set(cells)}
    for index, cell in enumerate(cells if None in outcome_in.values() else ()):
        if outcome_in[cell] is None:
            cause = f"the outcome must be 1 or 0, yes or no, or true or false, not {quoted(word_in(cell))}."
            body.fault(index, "outcome", spreadsheet_fault(cell) or cause)
    return [outcome_in[cell] or 0.0 for cell in cells]


def _are_takings(prices: Sequence[float | None], outcomes: Sequence[float]) -> bool:
    """A column such as revenue is 0 where there was no sale. A mean over those rows would count p twice."""
    failures = (price for price, outcome in zip(prices, outcomes, strict=True) if not outcome)
    return 0 in prices and 0 in outcomes and any(prices) and not any(failures)


def _mean(prices: list[float]) -> float:
    """Equal prices give that price exactly."""
    return prices[0] + math.fsum(price - prices[0] for price in prices) / len(prices) if prices else 0.0


def _estimates(body: Body, options: Options, counts: list[int], visits: int) -> list[Notice]:
    price = ", its reward is their mean price" if "w" in body.cells else ""
    unit = "copy, up to the limit" if "copies" in body.cells else "item"
    share, rounds = "rows", f"There is one round for each {unit}."
    if visits:
        share = counted(visits, "visit") + ". Its patience is its longest visit" * (
            "timeout" not in body.cells
        )
        rounds = f"There is one round for each visit{', up to the limit' * (visits > limits.MAX_ROUNDS)}."
    few = sum(count < FEW_OFFERS for count in counts)
    notices = [
        Notice(
            f"From {counted(len(body.rows), 'offer')}: an edge's chance is the share of its offers that "
            f"succeeded{price}, and a buyer type's visits follow its share of the {share}."
            + f" {rounds}"
            * (not options.rounds)
        ),
        Notice(f"Edges that rest on few offers (under {FEW_OFFERS}): {few:,} of {len(counts):,}."),
    ]
    if "outcome" not in body.cells:
        remedy = how_to_choose("outcome", "If the file gives the outcome, choose its column")
        notices.append(Notice("There is no outcome, so every offer counts as a success.", remedy))
    return notices
