"""The game for one, with no server behind it: a stock of deals, and a verdict on every move in them.

What a move costs depends on the position and the buyer, never on the deal, so the deals share one book.
"""

import json
from collections.abc import Iterator
from typing import Any

from osmt.evaluation import optimum
from osmt.features.game import Game, scenes
from osmt.features.game.rules import Deal, Move, Position
from osmt.features.game.values import Values
from osmt.model.instance import Instance
from osmt.shell.settings import Settings
from osmt.support import cache, progress
from osmt.support.errors import InstanceError

DEALS = 60
_MOST_MOVES = 20_000  # in one deal; the flea market has under 2,000

Json = dict[str, Any]


def tables(instance: Instance, settings: Settings, asked: int | None = None) -> Json:
    """Return the first deal's table, and for each deal what differs from that."""
    if reason := optimum.obstacle(instance):
        raise InstanceError(f"A game is judged against the optimal policy, which {reason}.")
    deals = _deals(instance, settings, asked)
    if any(count == _MOST_MOVES for count, _ in enumerate(_moves(deals[0]))):
        raise InstanceError("This game has too many positions for a lesson. Use fewer items or rounds.")
    first = scenes.table(deals[0])
    return {
        "table": first,
        "deals": [
            [deal.seed, {key: value for key, value in scenes.table(deal).items() if value != first[key]}]
            for deal in deals
        ],
    }


def review_book(instance: Instance, settings: Settings, asked: int | None = None) -> Json:
    """Judge every move that can be made in any of the deals.

    `mistakes` has each costly move's verdict, whose sentences are given by their places in `sentences`.
    """
    deals, nicknames = _deals(instance, settings, asked), settings.words == "plain"

    def write() -> Json:
        verdicts: dict[str, Any] = {}
        sentences: dict[str, int] = {}
        for done, deal in enumerate(deals):
            progress.report("Judging every move of the game", done / len(deals))
            values = Values(deal)
            for at, move in _moves(deal):
                if (key := _key(deal, at, move)) not in verdicts:
                    verdicts[key] = values.cost(at, move) and _verdict(values, at, move, sentences)
        return {
            "par": Values(deals[0]).v(deals[0].start),
            "mistakes": {key: verdict for key, verdict in verdicts.items() if verdict},
            "sentences": list(sentences),
            "rivals": {deal.seed: scenes.rivals(deal, nicknames) for deal in deals},
        }

    return cache.remembered(("review book", instance.digest, deals[0].seed, deals[-1].seed, nicknames), write)


def foresight(instance: Instance, settings: Settings, asked: int | None, of_all: bool) -> Json:
    """Return, by seed, what a seller who knew the buyers could expect.

    It takes a moment for each deal, so a server finds only that of the one being played.
    """
    played = settings.seed if asked is None else asked
    deals = _deals(instance, settings, asked) if of_all else [Game(instance, played).deal]
    return {str(deal.seed): scenes.foresight(deal) for deal in deals}


def _deals(instance: Instance, settings: Settings, asked: int | None) -> list[Deal]:
    """Return the lesson's own deal, the stock of others, and the one that a link asks for."""
    seeds = [settings.seed, *range(DEALS), *([] if asked is None else [asked])]
    return [Game(instance, seed).deal for seed in dict.fromkeys(seeds)]


def _moves(deal: Deal) -> Iterator[tuple[Position, Move]]:
    """Yield every choice that a player of this deal can come to."""
    seen, waiting = {deal.start}, [deal.start]
    while waiting:
        at = waiting.pop()
        offers = deal.offers(at)
        for move in (None, *offers):
            if offers:
                yield at, move
            after = deal.after(at, move)
            if after not in seen and after.round <= deal.instance.rounds:
                seen.add(after)
                waiting.append(after)


def _key(deal: Deal, at: Position, move: Move) -> str:
    """Return a move's key in the book, as web/review_book.js writes it."""
    facts = [at.round, deal.buyers[at.round - 1], at.shelf, sorted(at.refused), move]
    return json.dumps(facts, separators=(",", ":")).replace("null", "")


def _verdict(values: Values, at: Position, move: Move, sentences: dict[str, int]) -> list[Any]:
    """Return a mistake's cost, the best move, and the places of its sentences, adding any that are new."""
    found = scenes.mistake(values, at, move)
    said = (sentences.setdefault(found[key], len(sentences)) for key in ("reason", "bestText", "moveText"))
    return [found["cost"], found["best"], *said]
