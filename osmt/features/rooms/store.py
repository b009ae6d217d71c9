"""What may be done to a room, and by whom. Every method that takes a secret checks it."""

import hashlib
import json
import secrets
import time
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from sqlite3 import Connection, Error
from typing import NamedTuple

from osmt.features.game.play import Game, replayed
from osmt.features.game.rules import Move
from osmt.features.rooms.database import Database
from osmt.formats import link
from osmt.model.instance import Instance
from osmt.support import cache
from osmt.support.errors import InstanceError, quoted

MAX_ROOMS = 1_000
MAX_PLAYERS = 1_000
MAX_GAMES = 100
MAX_IDLE_DAYS = 365
MAX_NICKNAME = 24

_CODE_LETTERS = "BCDFGHJKLMNPQRSTVWXZ"  # with no vowels, a code spells no word
_CODE_LENGTH = 5
_SHORTEST_SECRET = 24
_VIEW_SECONDS = 3_600  # views of a room are written down at most this often


class NoSuchRoom(InstanceError):
    """The room never existed, or it was deleted."""


class NotAllowed(InstanceError):
    """The secret is not that of the room's teacher, or of one of its players."""


class RoomGame(NamedTuple):
    """One of a room's games. Its seed deals everyone the same buyers and answers."""

    number: int
    seed: int
    revealed: bool


class Entry(NamedTuple):
    """One player's finished game."""

    player: int
    nickname: str
    moves: tuple[Move, ...]
    finished_at: float


class Seat(NamedTuple):
    """What a player may know of the current game."""

    player: int
    nickname: str
    game: RoomGame
    moves: list[Move] | None  # once finished
    joined: int
    finished: int
    handed_in: list[int]  # the numbers of the games that this player has finished


class Rooms:
    """All the rooms of a server."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self._viewed_at: dict[str, float] = {}
        with suppress(Error), database.transaction(writing=True) as sql:  # the database reports it
            _delete_idle(sql)

    def open(self, instance: Instance) -> tuple[str, str]:
        """Open a room, and return its code and its teacher's secret."""
        Game(instance)  # refuses one that is too large
        secret, saved = secrets.token_urlsafe(24), link.encode(instance)
        with self.database.transaction(writing=True) as sql:
            _delete_idle(sql)
            taken = {code for (code,) in sql.execute("SELECT code FROM rooms")}
            if len(taken) >= MAX_ROOMS:
                raise InstanceError(f"This server holds its limit of {MAX_ROOMS:,} rooms. Delete one first.")
            while (code := "".join(secrets.choice(_CODE_LETTERS) for _ in range(_CODE_LENGTH))) in taken:
                pass
            sql.execute("INSERT INTO rooms VALUES (?, ?, ?, ?)", (code, _hashed(secret), saved, time.time()))
            _add_game(sql, code, 1)
        return code, secret

    def instance(self, code: str) -> Instance:
        with self._room(code) as sql:
            (saved,) = sql.execute("SELECT instance FROM rooms WHERE code = ?", (code,)).fetchone()
        return cache.remembered(("room's instance", _hashed(saved)), lambda: link.decode(saved))

    def games(self, code: str) -> list[RoomGame]:
        with self._room(code) as sql:
            return _games(sql, code)

    def game(self, code: str, number: int) -> RoomGame:
        games = self.games(code)
        if not 1 <= number <= len(games):
            raise InstanceError(f"This room has no game {number}.")
        return games[number - 1]

    def last_change(self, code: str) -> float:
        """Return when the room was last used, which grows with every change to it."""
        with self._room(code) as sql:
            return sql.execute("SELECT used_at FROM rooms WHERE code = ?", (code,)).fetchone()[0]

    def entries(self, code: str, number: int) -> tuple[Entry, ...]:
        """Return the finished games of one deal, in the order in which they were handed in."""
        with self._room(code) as sql:
            rows = sql.execute(
                "SELECT id, nickname, moves, finished_at FROM players JOIN results ON player = id "
                "WHERE room = ? AND game = ? ORDER BY finished_at",
                (code, number),
            ).fetchall()
        return tuple(Entry(player, name, tuple(json.loads(moves)), at) for player, name, moves, at in rows)

    # For a player.

    def join(self, code: str, nickname: str, secret: str | None = None) -> str:
        """Seat a new player, and return their secret.

        A browser brings its own `secret`, so that if the reply is lost it can ask again for the same seat.
        """
        nickname, secret = _tidy_nickname(nickname), secret or secrets.token_urlsafe(24)
        if len(secret) < _SHORTEST_SECRET:
            raise InstanceError(f"A secret has at least {_SHORTEST_SECRET} characters.")
        folded = unicodedata.normalize("NFKC", "".join(filter(str.isprintable, nickname))).casefold()
        with self._room(code, writing=True, has_seen_it=True) as sql:
            seated = sql.execute("SELECT room FROM players WHERE secret = ?", (_hashed(secret),)).fetchone()
            if seated == (code,):
                return secret
            if seated:
                raise InstanceError("Each room needs a secret of its own.")
            taken = {name for (name,) in sql.execute("SELECT folded FROM players WHERE room = ?", (code,))}
            if len(taken) >= MAX_PLAYERS:
                raise InstanceError(f"This room is full: it has its limit of {MAX_PLAYERS:,} players.")
            if folded in taken:
                raise InstanceError(f"Someone here is already called {quoted(nickname)}. Pick another name.")
            sql.execute(
                "INSERT INTO players VALUES (NULL, ?, ?, ?, ?)", (code, nickname, folded, _hashed(secret))
            )
        return secret

    def player(self, code: str, secret: str) -> int:
        """Return the number of the player who has this secret."""
        with self._room(code, has_seen_it=True) as sql:
            return _player(sql, code, secret)[0]

    def seat(self, code: str, secret: str) -> Seat:
        with self._room(code, has_seen_it=True) as sql:
            player, nickname = _player(sql, code, secret)
            game = _games(sql, code)[-1]
            joined, finished, moves = sql.execute(
                "SELECT count(*), count(moves), max(CASE id WHEN ? THEN moves END) FROM players "
                "LEFT JOIN results ON player = id AND game = ? WHERE room = ?",
                (player, game.number, code),
            ).fetchone()
            own = sql.execute("SELECT game FROM results WHERE player = ? ORDER BY game", (player,))
            handed_in = [number for (number,) in own]
        return Seat(player, nickname, game, moves and json.loads(moves), joined, finished, handed_in)

    def finish(self, code: str, secret: str, number: int, moves: object) -> None:
        """Check and store a finished game. Only the first counts, so a browser may safely send it again."""
        player = self.player(code, secret)
        replayed(self.instance(code), self.game(code, number).seed, moves)
        with self._room(code, writing=True) as sql:
            _player(sql, code, secret)  # who may have been removed meanwhile
            row = (player, number, json.dumps(moves), time.time())
            sql.execute("INSERT OR IGNORE INTO results VALUES (?, ?, ?, ?)", row)

    # For the teacher.

    def roll(self, code: str, secret: str) -> tuple[RoomGame, list[tuple[int, str, bool]]]:
        """Return the current game, and each player's number, nickname and whether they have finished it."""
        with self._own_room(code, secret) as sql:
            game = _games(sql, code)[-1]
            rows = sql.execute(
                "SELECT id, nickname, moves IS NOT NULL FROM players "
                "LEFT JOIN results ON player = id AND game = ? WHERE room = ? ORDER BY id",
                (game.number, code),
            )
            return game, [(player, nickname, bool(done)) for player, nickname, done in rows]

    def reveal(self, code: str, secret: str, number: int) -> None:
        with self._own_room(code, secret, writing=True) as sql:
            sql.execute("UPDATE games SET revealed = 1 WHERE room = ? AND number = ?", (code, number))

    def deal_again(self, code: str, secret: str, after: int) -> None:
        """Start the game after number `after`, unless an earlier click has."""
        with self._own_room(code, secret, writing=True) as sql:
            if after != len(_games(sql, code)):
                return
            if after >= MAX_GAMES:
                raise InstanceError(f"This room has had its limit of {MAX_GAMES} games. Open a new room.")
            _add_game(sql, code, after + 1)

    def remove(self, code: str, secret: str, player: int) -> None:
        with self._own_room(code, secret, writing=True) as sql:
            sql.execute("DELETE FROM players WHERE room = ? AND id = ?", (code, player))

    def delete(self, code: str, secret: str) -> None:
        with self._own_room(code, secret, writing=True) as sql:
            sql.execute("DELETE FROM rooms WHERE code = ?", (code,))

    @contextmanager
    def _room(self, code: str, writing: bool = False, has_seen_it: bool = False) -> Iterator[Connection]:
        """Open a transaction on a room that exists. Reading it counts as using it, as writing does."""
        with self.database.transaction(writing) as sql:
            found = sql.execute(
                "SELECT used_at FROM rooms WHERE code = ? AND used_at >= ?", (code, _idle_before())
            ).fetchone()
            if not found:
                raise NoSuchRoom(self._why_missing(quoted(code), has_seen_it))
            yield sql
            if writing:
                _note_use(sql, code)
        if not writing and time.time() - max(found[0], self._viewed_at.get(code, 0)) > _VIEW_SECONDS:
            # Kept here too, so that a file that cannot be written is not tried at each view.
            self._viewed_at[code] = time.time()
            with suppress(Error), self.database.transaction(writing=True) as sql:
                _note_use(sql, code)

    def _why_missing(self, room: str, has_seen_it: bool) -> str:
        """Explain a missing room. Someone who has seen it has not mistyped its code."""
        idle = f"{MAX_IDLE_DAYS} days without use"
        if self.database.why_in_memory:
            return f"The server cannot find room {room}. {self.database.why_in_memory}"
        if has_seen_it:
            return f"Room {room} has ended: its teacher deleted it, or it had {idle}."
        ends = f"A room ends when its teacher deletes it, or after {idle}."
        return f"There is no room {room}. Check the code. {ends}"

    @contextmanager
    def _own_room(self, code: str, secret: str, writing: bool = False) -> Iterator[Connection]:
        """Open a transaction on a room, for its teacher alone."""
        with self._room(code, writing) as sql:
            if not sql.execute(
                "SELECT 1 FROM rooms WHERE code = ? AND secret = ?", (code, _hashed(secret))
            ).fetchone():
                raise NotAllowed(
                    "Only the browser that opened this room, or its teacher's link, can control it."
                )
            yield sql


def _hashed(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _idle_before() -> float:
    """Return the time before which a room's last use makes it expire."""
    return time.time() - MAX_IDLE_DAYS * 86_400


def _note_use(sql: Connection, code: str) -> None:
    """Move a room's time of last use forward, even if the clock has stood still or gone back."""
    sql.execute("UPDATE rooms SET used_at = max(?, used_at + 0.001) WHERE code = ?", (time.time(), code))


def _delete_idle(sql: Connection) -> None:
    sql.execute("DELETE FROM rooms WHERE used_at < ?", (_idle_before(),))


def _add_game(sql: Connection, code: str, number: int) -> None:
    sql.execute(
        "INSERT INTO games (room, number, seed) VALUES (?, ?, ?)", (code, number, secrets.randbits(53))
    )


def _games(sql: Connection, code: str) -> list[RoomGame]:
    rows = sql.execute("SELECT number, seed, revealed FROM games WHERE room = ? ORDER BY number", (code,))
    return [RoomGame(number, seed, bool(revealed)) for number, seed, revealed in rows]


def _player(sql: Connection, code: str, secret: str) -> tuple[int, str]:
    """Return the number and nickname of the player who has this secret."""
    found = sql.execute(
        "SELECT id, nickname FROM players WHERE room = ? AND secret = ?", (code, _hashed(secret))
    )
    if not (player := found.fetchone()):
        raise NotAllowed("You are no longer in this room. You can join with another nickname.")
    return player


def _tidy_nickname(text: str) -> str:
    """Return a nickname without stray spaces, and refuse one that is empty, long or invisible."""
    nickname = unicodedata.normalize("NFC", " ".join(text.split()))
    if not any(unicodedata.category(letter)[0] in "LNPS" for letter in nickname):
        raise InstanceError("Type a nickname first.")
    if len(nickname) > MAX_NICKNAME:
        raise InstanceError(f"A nickname has at most {MAX_NICKNAME} characters.")
    # The two joiners belong to emoji and to Persian. Other invisible marks could turn a line round.
    if any(
        unicodedata.category(letter) in ("Cc", "Cf", "Cs") for letter in set(nickname) - {"\u200c", "\u200d"}
    ):
        raise InstanceError("A nickname cannot hold invisible characters.")
    return nickname
