"""The SQLite file that holds the rooms. It is a saved format: a change to the schema needs a new version."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs

from osmt.support.errors import InstanceError

SCHEMA_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"osmt", "big")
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


class Database:
    """Where the file cannot be written, the rooms are in memory, and `trouble` says why."""

    def __init__(self, path: Path | None = None) -> None:
        """A `path` that holds something else is refused. The usual file never stops the app."""
        self._lock = threading.Lock()
        self.trouble: str | None = None
        try:
            file = path or _usual_path()
            file.parent.mkdir(parents=True, exist_ok=True)
            self._connect(file)
        except (OSError, sqlite3.OperationalError):
            self.trouble = "The file for rooms cannot be written."
        except (InstanceError, sqlite3.DatabaseError) as error:
            cause = error if isinstance(error, InstanceError) else "is damaged, or is not a database"
            if path:
                raise InstanceError(f"{path} {cause}. Give --rooms another file.") from None
            self.trouble = f"The file for rooms {cause}."
        if self.trouble:
            self._connect(":memory:")

    @contextmanager
    def transaction(self, writing: bool = False) -> Iterator[sqlite3.Connection]:
        """What was written is on the disk when this ends. Other servers may be using the same file."""
        with self._lock, self._connection:
            self._connection.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
            yield self._connection

    def close(self) -> None:
        self._connection.close()

    def _connect(self, file: Path | str) -> None:
        self._connection = sqlite3.connect(file, isolation_level=None, check_same_thread=False)
        try:
            self._connection.execute("PRAGMA foreign_keys = ON")
            self._connection.execute("PRAGMA secure_delete = ON")  # a removed nickname leaves the file too
            with self.transaction(writing=True) as sql:
                _set_up(sql)
        except Exception:
            self.close()
            raise


def _set_up(sql: sqlite3.Connection) -> None:
    owner, version = (
        sql.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version")
    )
    if not sql.execute("SELECT 1 FROM sqlite_master").fetchone():
        for table in _TABLES:
            sql.execute(f"CREATE TABLE {table}")
    elif owner != _APPLICATION_ID:
        raise InstanceError("is another program's database")
    elif version != SCHEMA_VERSION:
        raise InstanceError(f"is of version {version}, but this osmt reads version {SCHEMA_VERSION}")
    # Written every time, to learn at once whether the file can be written.
    sql.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
    sql.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")


def _usual_path() -> Path:
    folder = os.environ.get("OSMT_DATA_DIR") or platformdirs.user_data_dir("osmt", appauthor=False)
    return Path(folder) / "rooms.sqlite"
