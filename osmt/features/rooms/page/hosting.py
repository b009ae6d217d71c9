"""How rooms join the app: the game opens them, and the server passes on their pages and requests."""

import sqlite3
from functools import partial

from osmt.features.game.page import solo
from osmt.features.rooms import api
from osmt.features.rooms.page import documents
from osmt.features.rooms.store import Rooms
from osmt.model.instance import Instance
from osmt.shell.server import Extension
from osmt.support.errors import InstanceError


def host(rooms: Rooms, listening: tuple[str, int]) -> Extension:
    """Let the game open rooms, and return the routes that the server must add for them."""

    def open_room(instance: Instance) -> dict[str, str]:
        try:
            return dict(zip(("code", "secret"), rooms.open(instance), strict=True))
        except (InstanceError, sqlite3.Error) as error:
            raise InstanceError(f"The room could not be opened. {error}") from error

    solo.open_rooms_with(open_room)
    return Extension(documents.instead_of, "api/rooms/{action}", partial(api.answer, rooms, listening))
