"""The SQLite file that holds the rooms. It is a saved format: a change to the schema needs a new version."""

import logging
import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import platformdirs

from osmt.support.errors import InstanceError

SCHEMA_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"osmt", "big")
_PATIENCE_SECONDS = 2  # with another program's lock; after that, it is the browser that tries again
_OWNER_ONLY = 0o600
_MOST_LOST_ROWS = 10_000  # in a row, before the rest of a damaged table is given up
_SETTINGS = (
    "foreign_keys = ON",
    "secure_delete = ON",  # a removed nickname leaves the file too
    "synchronous = EXTRA",  # a commit ends by deleting the journal, which a power cut could otherwise undo
    "fullfsync = ON",  # on a Mac, a plain fsync stops at the drive's cache
)
# Only moves are kept, never scores. Secrets are kept as their SHA-256, and times as Unix seconds.
_TABLES = (
    """rooms (code TEXT PRIMARY KEY, secret TEXT NOT NULL, instance TEXT NOT NULL, used_at REAL NOT NULL)""",
    """games (
        room TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, number INTEGER NOT NULL,
        seed INTEGER NOT NULL, revealed INTEGER NOT NULL DEFAULT 0, PRIMARY KEY (room, number))""",
    """players (
        id INTEGER PRIMARY KEY AUTOINCREMENT, room TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE,
        nickname TEXT NOT NULL, folded TEXT NOT NULL, secret TEXT NOT NULL UNIQUE, UNIQUE (room, folded))""",
    """results (
        player INTEGER NOT NULL REFERENCES players ON DELETE CASCADE, game INTEGER NOT NULL,
        moves TEXT NOT NULL, finished_at REAL NOT NULL, PRIMARY KEY (player, game))""",
)


class _NotOurs(sqlite3.DatabaseError):
    """The file is a database, but not one of rooms that this osmt can read."""


class Database:
    """The connection to the file of rooms, or to a copy in memory if it cannot be written or is damaged."""

    def __init__(self, path: Path | None = None) -> None:
        """Open or create the file. A `path` that holds something else is refused; the usual file never is."""
        self._lock, self._file = threading.Lock(), path or _usual_path()
        self._failure: str | None = None  # of the last try
        self.why_in_memory: str | None = None
        try:
            self._file.parent.mkdir(parents=True, exist_ok=True)
            with suppress(FileExistsError):
                self._file.touch(_OWNER_ONLY, exist_ok=False)  # SQLite gives its journal the same rights
            self._connection = _connect(self._file)
        except (OSError, sqlite3.Error):
            self._connection = _connect(":memory:")
            self._move_to_memory("cannot be written")
            return
        if _holds_rooms(self._connection):
            with suppress(OSError):  # it may be another user's
                self._file.chmod(self._file.stat().st_mode & _OWNER_ONLY)
        try:
            self._check_file()
        except sqlite3.Error as error:
            if _is_locked(error):
                self._note_failure(error)
            elif isinstance(error, sqlite3.OperationalError):
                self._move_to_memory(f"cannot be written ({error})")
            else:
                cause = str(error) if isinstance(error, _NotOurs) else "is damaged, or is not a database"
                if path and (isinstance(error, _NotOurs) or not _holds_rooms(self._connection)):
                    self.close()
                    raise InstanceError(f"{path} {cause}. Give --rooms another file.") from None
                self._move_to_memory("is damaged" if _holds_rooms(self._connection) else cause)

    @property
    def trouble(self) -> str | None:
        """What is wrong with the file, in words for the teacher, if anything is."""
        if self.why_in_memory:
            return f"{self.why_in_memory} What happens in a room now lasts only until the server stops."
        return self._failure

    @contextmanager
    def transaction(self, writing: bool = False) -> Iterator[sqlite3.Connection]:
        """Open a transaction, whose writes are on the disk when it ends. Other servers may share the file."""
        try:
            with self._begin_when_free(writing) as sql:
                yield sql
        except sqlite3.Error as error:
            self._note_failure(error)
            raise
        if writing:
            self._failure = None

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def _begin_when_free(self, writing: bool) -> Iterator[sqlite3.Connection]:
        """Begin a transaction with all the locks that it needs. While it waits, other threads may read."""
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while True:
            with self._lock, self._connection as sql:
                try:
                    _begin(sql, writing)
                except sqlite3.Error as error:
                    if not _is_locked(error) or time.monotonic() > deadline:
                        raise
                else:
                    yield sql
                    return
            time.sleep(0.02)

    def _check_file(self) -> None:
        """Raise an error unless the file is sound and can be written."""
        with self._begin_when_free(writing=False) as sql:
            if sql.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                raise sqlite3.DatabaseError
        with self._begin_when_free(writing=True) as sql:
            sql.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")

    def _move_to_memory(self, cause: str) -> None:
        """Go on with a copy in memory of whatever can be read, and leave the file alone."""
        with closing(self._connection) as file:
            self._connection = _connect(":memory:")
            if _holds_rooms(file):
                with self._begin_when_free(writing=True) as memory:
                    _copy_what_can_be_read(file, memory)
        self.why_in_memory = f"The file for rooms {cause}."
        self._tell_the_terminal()

    def _note_failure(self, error: sqlite3.Error) -> None:
        """Keep a failure for the board, and log it if it is new."""
        cause = "another program has locked it" if _is_locked(error) else error
        failure = f"At the last try, the file for rooms could not be used: {cause}."
        if failure != self._failure:
            self._failure = failure
            self._tell_the_terminal()

    def _tell_the_terminal(self) -> None:
        logging.getLogger(__name__).warning("%s The file is %s", self.trouble, self._file)


def _connect(file: Path | str) -> sqlite3.Connection:
    return sqlite3.connect(file, timeout=0, isolation_level=None, check_same_thread=False)


def _begin(sql: sqlite3.Connection, writing: bool) -> None:
    """Begin a transaction, and set up the file, which may have been locked since the server started."""
    for setting in _SETTINGS:
        sql.execute(f"PRAGMA {setting}")
    sql.execute("BEGIN EXCLUSIVE" if writing else "BEGIN")
    if sql.execute("SELECT count(*) FROM sqlite_master").fetchone() != (0,):
        _require_rooms(sql)
        return
    for table in _TABLES:
        sql.execute(f"CREATE TABLE {table}")
    sql.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
    sql.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")


def _require_rooms(sql: sqlite3.Connection) -> None:
    if sql.execute("PRAGMA application_id").fetchone() != (_APPLICATION_ID,):
        raise _NotOurs("is another program's database")
    if (version := sql.execute("PRAGMA user_version").fetchone()[0]) != SCHEMA_VERSION:
        raise _NotOurs(f"is of version {version}, but this osmt reads version {SCHEMA_VERSION}")


def _holds_rooms(sql: sqlite3.Connection) -> bool:
    with suppress(sqlite3.Error):
        _require_rooms(sql)
        return True
    return False


def _is_locked(error: sqlite3.Error) -> bool:
    return getattr(error, "sqlite_errorname", "").startswith("SQLITE_BUSY")


def _copy_what_can_be_read(file: sqlite3.Connection, memory: sqlite3.Connection) -> None:
    """Copy the file row by row, stepping over damaged pages and rows whose room or player is lost."""
    for table in (definition.split()[0] for definition in _TABLES):
        after = copied = 0
        while after - copied < _MOST_LOST_ROWS:
            try:
                row = file.execute(
                    f"SELECT rowid, * FROM {table} WHERE rowid > ? LIMIT 1", (after,)
                ).fetchone()
            except sqlite3.Error:
                after += 1
                continue
            if not row or row[0] <= after:
                break
            after = copied = row[0]
            with suppress(sqlite3.IntegrityError):
                memory.execute(f"INSERT INTO {table} VALUES ({', '.join('?' * len(row[1:]))})", row[1:])
    # Moves mean nothing without their game's seed, and games are numbered from 1.
    memory.execute(
        "DELETE FROM rooms WHERE (SELECT count(*) IS NOT max(number) FROM games WHERE room = code)"
    )
    memory.execute(
        "DELETE FROM results WHERE game > "
        "(SELECT max(number) FROM games JOIN players USING (room) WHERE id = player)"
    )


def _usual_path() -> Path:
    folder = os.environ.get("OSMT_DATA_DIR") or platformdirs.user_data_dir("osmt", appauthor=False)
    return Path(folder) / "rooms.sqlite"
