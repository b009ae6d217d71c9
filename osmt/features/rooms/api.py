"""What a room's pages ask of the server: POST api/rooms/ACTION, with a JSON object.

It goes past Streamlit, whose sessions and reruns would be too heavy for a hundred phones.
"""

import asyncio
import json
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import Any
from weakref import WeakValueDictionary

import segno
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response

from osmt.features.game import Game, scenes
from osmt.features.rooms import scores
from osmt.features.rooms.store import NoSuchRoom, NotAllowed, Rooms
from osmt.shell import network, warm_up
from osmt.support import progress
from osmt.support.errors import InstanceError, require_whole

_MOST_BYTES = 2**20  # the longest possible game takes about half of this
_MOST_LETTERS = 300
_STATUS = {NoSuchRoom: 404, NotAllowed: 403}
# At a reveal everyone asks at once. The first scores the games, and the rest wait here, by room, holding
# none of the threads that other rooms need.
_SCORING = ("review", "board", "results")
_queues: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()


@dataclass
class Call:
    """One request. Its methods return its fields, and refuse one of the wrong kind."""

    rooms: Rooms
    listening: tuple[str, int]  # the server's host and port
    fields: dict[str, Any]

    def text(self, name: str) -> str:
        value = self.fields.get(name)
        if not isinstance(value, str) or len(value) > _MOST_LETTERS:
            raise InstanceError(f"The {name} must be text of at most {_MOST_LETTERS} characters.")
        return value.encode(errors="replace").decode()

    def whole(self, name: str) -> int:
        return require_whole(f"The {name}", self.fields.get(name), 1, 2**53)

    @property
    def code(self) -> str:
        return self.text("code")

    @property
    def caller(self) -> tuple[str, str]:
        """The room's code, and the secret of whoever asks."""
        return self.code, self.text("secret")


@contextmanager
def _simulator_loaded() -> Iterator[None]:
    """Wait until the simulator has loaded, and keep its progress quiet."""
    with progress.watched_by(lambda label, fraction: None):  # or it would show in the server's terminal
        warm_up.wait_for_libraries()
        yield


def _seat(call: Call) -> dict[str, Any]:
    """Return what a player may know of the current game."""
    seat = call.rooms.seat(*call.caller)
    return seat._asdict() | {"game": seat.game.number, "revealed": seat.game.revealed}


def _table(call: Call) -> dict[str, Any]:
    """Return all that a browser needs to play one of the room's games."""
    seed = call.rooms.game(call.code, call.whole("game")).seed
    return scenes.table(Game(call.rooms.instance(call.code), seed).deal)


def _review(call: Call) -> dict[str, Any]:
    with _simulator_loaded():
        return scores.for_player(call.rooms, *call.caller)


def _join(call: Call) -> dict[str, Any]:
    secret = call.text("secret") if "secret" in call.fields else None
    return {"secret": call.rooms.join(call.code, call.text("nickname"), secret)}


def _board(call: Call) -> dict[str, Any]:
    """Return who is playing the current game, and the results of that or of an earlier `game`."""
    current, roll = call.rooms.roll(*call.caller)
    number = min(call.whole("game"), current.number) if call.fields.get("game") else current.number
    results = None
    if current.revealed or number < current.number:
        with _simulator_loaded():
            results = scores.for_board(call.rooms, call.code, number)
    return {
        "game": number,
        "current": current.number,
        "revealed": current.revealed,
        "players": [{"id": player, "nickname": name, "finished": done} for player, name, done in roll],
        "results": results,
        "trouble": call.rooms.database.trouble,
    }


def _invitation(call: Call) -> dict[str, Any]:
    """Return the addresses at which phones may join, each with its QR code."""
    call.rooms.roll(*call.caller)  # which checks the secret
    page = call.text("page")
    reachable = network.pages_for_phones(page, *call.listening)
    links = [f"{page}?room={call.code}" for page in reachable or [page]]
    return {
        "ways": [
            {
                "link": link,
                "qr": segno.make_qr(link, error="m").svg_data_uri(border=3, light="#fff", omitsize=True),
            }
            for link in links
        ],
        "reachable": bool(reachable),
        "listensToOthers": call.listening[0] in network.EVERY_INTERFACE,
        "trouble": call.rooms.database.trouble,
    }


def _results(call: Call) -> Response:
    call.rooms.roll(*call.caller)  # which checks the secret
    with _simulator_loaded():
        return Response(scores.results_csv(call.rooms, call.code), media_type="text/csv")


_ACTIONS: dict[str, Callable[[Call], object]] = {
    # For anyone with the code.
    "about": lambda call: {"name": call.rooms.instance(call.code).name},
    "table": _table,
    "join": _join,
    # With a player's secret.
    "seat": _seat,
    "finish": lambda call: call.rooms.finish(*call.caller, call.whole("game"), call.fields.get("moves")),
    "review": _review,
    # With the teacher's secret.
    "board": _board,
    "invitation": _invitation,
    "reveal": lambda call: call.rooms.reveal(*call.caller, call.whole("game")),
    "again": lambda call: call.rooms.deal_again(*call.caller, call.whole("game")),
    "remove": lambda call: call.rooms.remove(*call.caller, call.whole("player")),
    "results": _results,
    "delete": lambda call: call.rooms.delete(*call.caller),
}


async def answer(rooms: Rooms, listening: tuple[str, int], request: Request) -> Response:
    """Carry out the action that a request names, and turn a refusal into its HTTP status."""
    try:
        if not (action := _ACTIONS.get(name := request.path_params["action"])):
            raise InstanceError(f"The action must be one of {', '.join(_ACTIONS)}.")
        call = Call(rooms, listening, await _read_fields(request))
        async with _queues.setdefault(call.code, asyncio.Lock()) if name in _SCORING else nullcontext():
            found = await run_in_threadpool(action, call)
    except InstanceError as error:
        return JSONResponse({"error": str(error)}, _STATUS.get(type(error), 400))
    except sqlite3.Error as error:  # such as a full disk; the browser keeps its game and tries again
        return JSONResponse({"error": f"The server cannot use its file for rooms: {error}."}, 503)
    return found if isinstance(found, Response) else JSONResponse(found)


async def _read_fields(request: Request) -> dict[str, Any]:
    """Read a request's JSON object, giving up at the limit on its size."""
    body = b""
    try:
        async for chunk in request.stream():
            if len(body := body + chunk) > _MOST_BYTES:
                break
        fields = json.loads(body[:_MOST_BYTES])
    except (ValueError, RecursionError, ClientDisconnect):
        fields = None
    if not isinstance(fields, dict):
        raise InstanceError("The request must be a JSON object of at most 1 MB.")
    return fields
