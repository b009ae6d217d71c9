"""How a class did. Every score is computed here, from the saved moves."""

import threading
from collections import Counter, defaultdict
from datetime import UTC, datetime
from typing import Any, NamedTuple

from cachetools import LRUCache

from osmt.features.game import scenes
from osmt.features.game.play import Game, replayed
from osmt.features.game.rules import Deal, Move, Position
from osmt.features.game.values import Values
from osmt.features.rooms.store import Entry, NotAllowed, RoomGame, Rooms
from osmt.formats.writing import table_csv
from osmt.support import cache

_SAME_COST = 1e-9  # as a share of par
_PARTS = ("reward", "par", "cost", "luck")
_COLUMNS = ("game", "nickname", "rank", *_PARTS, "finished_at")
_MOVES_KEPT = 400_000  # of about 400 bytes each


class Scored(NamedTuple):
    """What one list of moves is worth, whoever played it."""

    review: dict[str, Any]  # as the player's page draws it
    decisions: list[tuple[Position, Move, float]]  # each with its cost


class Score(NamedTuple):
    """One player's line in the ranking."""

    rank: int  # by cost; equal costs share a rank
    entry: Entry
    review: dict[str, Any]


class Standings(NamedTuple):
    """The ranking of one game, with the work that went into it."""

    as_of: float  # the room's last change
    scored: dict[tuple[Move, ...], Scored]
    scores: dict[int, Score]  # by player, the best first

    def size(self) -> int:
        """Estimate the room that it takes in the cache, in moves."""
        return min(1 + sum(len(score.entry.moves) + 10 for score in self.scores.values()), _MOVES_KEPT)


# Not the common cache, where a busy server's other work would push out a class's scores.
_latest: LRUCache[tuple[str, int], Standings] = LRUCache(_MOVES_KEPT, Standings.size)
_latest_lock = threading.Lock()


def standings(rooms: Rooms, code: str, game: RoomGame) -> Standings:
    """Rank the players of one game. After a change to the room, only the games that are new are scored."""
    as_of = rooms.last_change(code)
    with _latest_lock:
        known = _latest.get((code, game.seed))
    if known and known.as_of == as_of:
        return known
    entries, values = rooms.entries(code, game.number), Values(Game(rooms.instance(code), game.seed).deal)
    scored = {
        moves: (known and known.scored.get(moves)) or _scored(values, moves)
        for moves in {entry.moves for entry in entries}
    }
    found = Standings(as_of, scored, _ranked(entries, scored))
    with _latest_lock:
        _latest[code, game.seed] = found
    return found


def for_board(rooms: Rooms, code: str, number: int) -> dict[str, Any]:
    """Return a game's results as the board draws them."""
    game = rooms.game(code, number)
    found, deal = standings(rooms, code, game), Game(rooms.instance(code), game.seed).deal
    return {
        "par": Values(deal).v(deal.start),
        "ranking": [
            {
                "rank": rank,
                "id": entry.player,
                "nickname": entry.nickname,
                "cost": review["cost"],
                "reward": review["reward"],
            }
            for rank, entry, review in found.scores.values()
        ],
        "rivals": scenes.rivals(deal),
        "hardest": _hardest_decision(
            deal, [found.scored[score.entry.moves] for score in found.scores.values()]
        ),
    }


def for_player(rooms: Rooms, code: str, secret: str) -> dict[str, Any]:
    """Return a player's review of the current game, and par − cost for each game that has been revealed."""
    player, games = rooms.player(code, secret), rooms.games(code)
    revealed = [standings(rooms, code, game).scores for game in games if game.revealed]
    if not games[-1].revealed or player not in revealed[-1]:
        raise NotAllowed("The review opens once you have finished, and the teacher has revealed the results.")
    own = [scores[player] for scores in revealed if player in scores]
    return {
        "review": own[-1].review,
        "skills": [score.review["par"] - score.review["cost"] for score in own],
        "rank": own[-1].rank,
        "finished": len(revealed[-1]),
    }


def results_csv(rooms: Rooms, code: str) -> bytes:
    """Return a CSV file with a row for each finished game."""
    rows = (
        (game.number, entry.nickname, rank, *(review[part] for part in _PARTS), _finishing_time(entry))
        for game in rooms.games(code)
        for rank, entry, review in standings(rooms, code, game).scores.values()
    )
    return table_csv(_COLUMNS, rows)


def _finishing_time(entry: Entry) -> str:
    return datetime.fromtimestamp(entry.finished_at, UTC).isoformat(timespec="seconds")


def _scored(values: Values, moves: tuple[Move, ...]) -> Scored:
    """Replay a list of moves, and review it."""
    game = replayed(values.deal.instance, values.deal.seed, list(moves))
    decisions = [(at, move, values.cost(at, move)) for at, move in game.history]
    return Scored(scenes.review(game, values=values), decisions)


def _ranked(entries: tuple[Entry, ...], scored: dict[tuple[Move, ...], Scored]) -> dict[int, Score]:
    """Order the players by cost, the least first."""
    scores: list[Score] = []
    for entry in sorted(entries, key=lambda entry: scored[entry.moves].review["cost"]):
        review = scored[entry.moves].review
        tied = scores and review["cost"] - scores[-1].review["cost"] <= _SAME_COST * review["par"]
        scores.append(Score(scores[-1].rank if tied else len(scores) + 1, entry, review))
    return {score.entry.player: score for score in scores}


def _hardest_decision(deal: Deal, games: list[Scored]) -> dict[str, Any] | None:
    """Find the decision that most players got wrong. It is the same one only with the same shelf."""
    choices: dict[Position, Counter[tuple[Move, float]]] = defaultdict(Counter)
    for game in games:
        for at, move, cost in game.decisions:
            choices[at][move, cost] += 1

    def harm(at: Position) -> tuple[int, float]:
        costs = [cost for _, cost in choices[at].elements()]
        return sum(map(bool, costs)), sum(costs)

    if not choices or not harm(at := max(choices, key=harm))[0]:
        return None
    split = [{"move": move, "players": count, "cost": cost} for (move, cost), count in choices[at].items()]
    usual, _ = max((each for each in choices[at] if each[1]), key=lambda each: (choices[at][each], each[1]))
    key = ("mistake", deal.instance.digest, deal.seed, at, usual)
    return cache.remembered(key, lambda: scenes.mistake(Values(deal), at, usual)) | {"split": split}
