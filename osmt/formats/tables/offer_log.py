"""An offer log: a table with a row for each offer and its outcome, from which the edges are estimated."""

import math
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence

from osmt.formats.building import Parts, without_sold_out
from osmt.formats.columns import flag_for
from osmt.formats.notices import Notice, Remedy
from osmt.formats.options import Options
from osmt.formats.sources.cells import as_text, is_blank, spreadsheet_fault, word_in
from osmt.formats.tables.body import Body, read_body
from osmt.formats.tables.proposal import Reading
from osmt.formats.tables.vocabulary import OUTCOMES
from osmt.support import limits
from osmt.support.errors import quoted
from osmt.support.wording import counted

FEW_OFFERS = 30  # below this, a share's standard error can pass 0.09


def read_offer_log(reading: Reading, options: Options) -> Parts:
    """Estimate an instance from an offer log, or refuse it with all of its faults."""
    body = read_body(reading)
    numbers, outcomes = body.numbers(options), _outcomes(body)
    prices: Sequence[float | None] = numbers.values("w") or [1.0] * len(body.rows)
    offers: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for index, pair in enumerate(zip(*body.names.values(), strict=True)):
        offers[pair].append(index)
    edges = []
    for (item, buyer), indices in offers.items():
        sales = [index for index in indices if outcomes[index]]
        # A refused price earned nothing. With the mean of those that were paid, p × w is an offer's takings.
        paid = [price for index in sales if (price := prices[index]) is not None]
        known = paid or [price for index in indices if (price := prices[index])]
        if sales and not known:
            body.fault(sales[0], "w", f"no offer of {quoted(item)} to {quoted(buyer)} has a reward (w).")
        edges.append((item, buyer, len(sales) / len(indices), _mean(known)))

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
    if unpriced := sum(price is None for price, outcome in zip(prices, outcomes, strict=True) if outcome):
        estimates.append(Notice(f"The means leave out {counted(unpriced, 'sale')} with no price."))
    notices = [reading_in_words, *estimates, *others]
    return without_sold_out(Parts(offline, online, edges, notices, rounds, copies=copies))


def _visits(body: Body) -> Counter[tuple[str, str | int]]:
    """Count the offers of each visit, by its buyer type and its number. A log may have no visits."""
    cells = body.cells.get("visit", ())
    number_in = {cell: unicodedata.normalize("NFKC", as_text(cell)).strip() for cell in set(cells)}
    errors = {cell: cause for cell in number_in if (cause := spreadsheet_fault(cell))}
    numbers: list[str | int] = list(map(number_in.__getitem__, cells))
    for index, number in enumerate(numbers):
        if cells[index] in errors:
            body.fault(index, "visit", errors[cells[index]])
        elif is_blank(str(number)):
            numbers[index] = index
            body.findings.note_row(body.rows[index], "no visit")
    return Counter(zip(body.names["online"], numbers, strict=False))


def _outcomes(body: Body) -> Sequence[float]:
    """Give each offer's outcome, as 1 or 0."""
    cells = body.cells.get("outcome", [1.0] * len(body.rows))
    outcome_in = {cell: OUTCOMES.get(word_in(cell)) for cell in set(cells)}
    for index, cell in enumerate(cells if None in outcome_in.values() else ()):
        if outcome_in[cell] is None:
            cause = f"the outcome must be 1 or 0, yes or no, or true or false, not {quoted(word_in(cell))}."
            body.fault(index, "outcome", spreadsheet_fault(cell) or cause)
    return [outcome_in[cell] or 0.0 for cell in cells]


def _mean(prices: list[float]) -> float:
    """Average the prices, in such a way that equal ones give that price exactly."""
    return prices[0] + math.fsum(price - prices[0] for price in prices) / len(prices) if prices else 0.0


def _estimates(body: Body, options: Options, counts: list[int], visits: int) -> list[Notice]:
    """Say how the numbers were estimated. `counts` has each edge's number of offers."""
    price = ", its reward is the mean price of those" if "w" in body.cells else ""
    share = counted(visits, "visit") if visits else "rows"
    sentences = [
        f"From {counted(len(body.rows), 'offer')}: an edge's chance is the share of its offers that "
        f"succeeded{price}, and a buyer type's visits follow its share of the {share}."
    ]
    if visits and "timeout" not in body.cells:
        sentences.append("Its patience is its longest visit.")
    if not options.rounds:
        unit = "copy, up to the limit" if "copies" in body.cells else "item"
        if visits:
            unit = "visit, up to the limit" if visits > limits.MAX_ROUNDS else "visit"
        sentences.append(f"There is one round for each {unit}.")
    few = sum(count < FEW_OFFERS for count in counts)
    notices = [
        Notice(" ".join(sentences)),
        Notice(f"Edges that rest on few offers (under {FEW_OFFERS}): {few:,} of {len(counts):,}."),
    ]
    if "outcome" not in body.cells:
        remedy = Remedy("If the file gives the outcome, choose its column", flag_for("outcome"))
        notices.append(Notice("There is no outcome, so every offer counts as a success.", remedy))
    return notices
