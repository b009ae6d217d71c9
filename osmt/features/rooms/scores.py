"""How a class did. Every score is computed here, from the saved moves."""

from collections import Counter, defaultdict
from datetime import UTC, datetime
from typing import Any, NamedTuple

from osmt.features.game import scenes
from osmt.features.game.play import Game, replayed
from osmt.features.game.review import Review, review
from osmt.features.game.rules import Move, Position
from osmt.features.game.values import Values
from osmt.features.rooms.store import Entry, NotAllowed, Rooms
from osmt.formats.writing import table_csv
from osmt.model.instance import Instance
from osmt.support import cache

_SAME_COST = 1e-9  # as a share of par
_COLUMNS = ("game", "nickname", "rank", "reward", "par", "cost", "luck", "finished_at")


class Score(NamedTuple):
    rank: int  # by cost; equal costs share a rank
    entry: Entry
    review: Review


class Standings(NamedTuple):
    scores: list[Score]
    hardest: dict[str, Any] | None  # the decision that most players got wrong

    @property
    def nbytes(self) -> int:
        return 400 * sum(len(score.entry.moves) + 1 for score in self.scores)


def standings(rooms: Rooms, code: str, number: int) -> Standings:
    instance, seed, entries = rooms.instance(code), rooms.game(code, number).seed, rooms.entries(code, number)
    key = ("standings", instance.digest, seed, entries)
    return cache.remembered(key, lambda: _standings(instance, seed, entries))


def for_board(rooms: Rooms, code: str, number: int) -> dict[str, Any]:
    scores, hardest = standings(rooms, code, number)
    deal = Game(rooms.instance(code), rooms.game(code, number).seed).deal
    return {
        "par": Values(deal).v(deal.start),
        "ranking": [
            {
                "rank": rank,
                "id": entry.player,
                "nickname": entry.nickname,
                "cost": found.cost,
                "reward": found.reward,
            }
            for rank, entry, found in scores
        ],
        "rivals": scenes.rivals(deal),
        "hardest": hardest,
    }


def for_player(rooms: Rooms, code: str, secret: str) -> dict[str, Any]:
    """The review of the current game, and par − cost for each game that has been revealed."""
    seat = rooms.seat(code, secret)
    if not seat.game.revealed or seat.moves is None:
        raise NotAllowed("The review opens once you have finished, and the teacher has revealed the results.")
    revealed = [game.number for game in rooms.games(code)[: seat.game.number] if game.revealed]
    scores = [
        score
        for n in revealed
        for score in standings(rooms, code, n).scores
        if score.entry.player == seat.player
    ]
    return {
        "review": scenes.review(replayed(rooms.instance(code), seat.game.seed, seat.moves)),
        "skills": [score.review.par - score.review.cost for score in scores],
        "rank": scores[-1].rank,
        "finished": seat.finished,
    }


def results_csv(rooms: Rooms, code: str) -> bytes:
    rows = (
        (game.number, entry.nickname, rank, found.reward, found.par, found.cost, found.luck, _time(entry))
        for game in rooms.games(code)
        for rank, entry, found in standings(rooms, code, game.number).scores
    )
    return table_csv(_COLUMNS, rows)


def _time(entry: Entry) -> str:
    return datetime.fromtimestamp(entry.finished_at, UTC).isoformat(timespec="seconds")


def _standings(instance: Instance, seed: int, entries: tuple[Entry, ...]) -> Standings:
    values = Values(Game(instance, seed).deal)
    games = [replayed(instance, seed, list(entry.moves)) for entry in entries]
    reviews = [review(values, game.history, game.reward) for game in games]
    scores: list[Score] = []
    for entry, found in sorted(zip(entries, reviews, strict=True), key=lambda pair: pair[1].cost):
        tied = scores and found.cost - scores[-1].review.cost <= _SAME_COST * found.par
        scores.append(Score(scores[-1].rank if tied else len(scores) + 1, entry, found))
    return Standings(scores, _hardest(values, games))


def _hardest(values: Values, games: list[Game]) -> dict[str, Any] | None:
    """Players face the same decision only with the same shelf, as the best move depends on all of it."""
    choices: dict[Position, Counter[Move]] = defaultdict(Counter)
    for game in games:
        for at, move in game.history:
            choices[at][move] += 1

    def harm(at: Position) -> tuple[int, float]:
        costs = [values.cost(at, move) for move in choices[at].elements()]
        return sum(map(bool, costs)), sum(costs)

    if not choices or not harm(at := max(choices, key=harm))[0]:
        return None
    wrong = [move for move in choices[at] if values.cost(at, move)]
    usual = max(wrong, key=lambda move: (choices[at][move], values.cost(at, move)))
    split = [
        {"move": move, "players": count, "cost": values.cost(at, move)} for move, count in choices[at].items()
    ]
    return scenes.mistake(values, at, usual) | {"split": split}
