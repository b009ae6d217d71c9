"""The solo game. The browser plays it; the server deals, reviews the finished game, and opens rooms."""

import sqlite3
from contextlib import AbstractContextManager, suppress
from typing import Any

import streamlit as st

from osmt.evaluation import budget, optimum
from osmt.features.game import Game, scenes
from osmt.features.game.play import replayed
from osmt.features.rooms.store import Rooms
from osmt.formats.samples import sample
from osmt.model.instance import Instance
from osmt.shell import components, elements, warm_up, workload
from osmt.shell.settings import MAX_SEED
from osmt.shell.visit import Visit
from osmt.support.errors import InstanceError, require_whole

_SAMPLE = "market"
_KEY = "game"

_rooms: Rooms | None = None  # only `osmt app` can serve a room's pages


def set_rooms(rooms: Rooms) -> None:
    global _rooms
    _rooms = rooms


def choose_game(visit: Visit) -> None:
    """Settle the instance and the seed, before the shell writes them into the address."""
    if not (visit.chosen or visit.editing.invalid):  # an edit with a mistake is work to keep
        about_the_link = visit.link_messages
        visit.open(sample(_SAMPLE))
        visit.link_messages = about_the_link
    again = _sent(visit, "again")
    if again and again != st.session_state.get("game-again"):
        st.session_state["game-again"] = again
        with suppress(InstanceError):
            visit.settings.seed = require_whole("The seed", again.get("seed"), 0, MAX_SEED)


def draw(visit: Visit) -> None:
    instance = visit.instance
    if why := _obstacle(instance):
        elements.heading("Be the seller")
        elements.note(
            f"This instance is too large to play. Your moves are judged against the optimal policy, {why}"
        )
        if st.button(f"Play “{sample(_SAMPLE).name}” instead", type="primary"):
            visit.open(sample(_SAMPLE))
            st.rerun()
        return
    with st.container(key="game-notes"):
        if not _rooms and {"room", "board"} & st.query_params.keys():
            elements.note("This server has no rooms, since it was not started with 'osmt app'.", "warning")
        review, failed = None, False
        try:
            review = _review(visit)
        except InstanceError as error:
            failed = True
            elements.note(str(error), "error")
    data = {
        "id": _game_id(visit),
        "digest": instance.digest,
        "seed": visit.settings.seed,
        "name": instance.name,
        "table": scenes.table(Game(instance, visit.settings.seed).deal),
        "review": review,
        "failed": failed,
        "hasRooms": _rooms is not None,
        "opened": _opened_room(visit),
    }
    components.mount(_KEY, "features/game/web/solo.js", data, states=("finished", "again", "open"))


def _obstacle(instance: Instance) -> str | None:
    if reason := optimum.obstacle(instance):
        return f"which {reason}."
    if (seconds := budget.exact_seconds(instance)) > workload.MOST_SECONDS:
        return f"which must be found first. {workload.too_long(seconds)}"
    return None


def _game_id(visit: Visit) -> str:
    return f"{visit.instance.digest}-{visit.settings.seed}"


def _sent(visit: Visit, state: str) -> dict[str, Any] | None:
    """What the browser last sent under this name, if it is about the game at hand."""
    message = (st.session_state.get(_KEY) or {}).get(state)
    return message if isinstance(message, dict) and message.get("id") == _game_id(visit) else None


def _in_turn(instance: Instance) -> AbstractContextManager[None]:
    warm_up.wait_for_simulator()
    return workload.admitted(budget.exact_seconds(instance), "Play a smaller instance.")


def _review(visit: Visit) -> dict[str, Any] | None:
    if not (finished := _sent(visit, "finished")):
        return None
    with _in_turn(visit.instance):
        game = replayed(visit.instance, visit.settings.seed, finished.get("moves"))
        return scenes.review(game, nicknames=visit.settings.words == "plain")


def _opened_room(visit: Visit) -> dict[str, Any] | None:
    """The answer to the browser's latest request for a room. However often the page runs, it opens one."""
    if not (_rooms and (request := _sent(visit, "open"))):
        return None
    if st.session_state.get("game-room", {}).get("request") != request:
        try:
            answer = dict(zip(("code", "secret"), _rooms.open(visit.instance), strict=True))
        except (InstanceError, sqlite3.Error) as error:
            answer = {"error": f"The room could not be opened. {error}"}
        st.session_state["game-room"] = answer | {"request": request}
    return st.session_state["game-room"]
