"""The solo game. The browser plays it; the server deals, reviews the finished game, and opens rooms."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from osmt.evaluation import budget, optimum
from osmt.features.game import Game, scenes
from osmt.features.game.play import replayed
from osmt.formats.samples import sample
from osmt.model.instance import Instance
from osmt.shell import components, controls, elements, workload
from osmt.shell.visit import Visit
from osmt.support.errors import InstanceError
from osmt.support.wording import listed

_SAMPLE = "market"

_opener: Callable[[Instance], dict[str, str]] | None = None  # only `osmt app` can serve a room's pages


def open_rooms_with(opener: Callable[[Instance], dict[str, str]]) -> None:
    """Set the function that opens a room, which puts "Play with a class" on the page."""
    global _opener
    _opener = opener


def choose_game(visit: Visit) -> None:
    """Open the flea market for a visitor who has chosen no instance."""
    if not (visit.chosen or visit.mistake):  # an edit with a mistake is work to keep
        messages = visit.messages
        visit.open(sample(_SAMPLE))
        visit.messages = messages
        st.toast(f"The instance is now “{visit.instance.name}”, on every page. The menu above has others.")


def draw(visit: Visit) -> None:
    """Draw the game, or say why this instance cannot be played."""
    instance = visit.instance
    if why := _obstacle(instance):
        elements.heading("Play")
        fewer = ["items"]
        if instance.copies:
            fewer.append("copies")
        if instance.two_sided:
            fewer.append("tries for each")
        elements.note(
            f"This instance is too large to play. Your moves are judged against the optimal policy, {why} "
            f"Under Build, give it fewer {listed([*fewer, 'edges', 'rounds'], 5, ' or ')}."
        )
        usual = sample(_SAMPLE)
        controls.button(visit, f"Play “{usual.name}” instead", lambda: visit.open(usual), type="primary")
        return
    with st.container(key="left-out"):
        if not _opener and {"room", "board"} & st.query_params.keys():
            elements.note("This server has no rooms, since it was not started with 'osmt app'.", "warning")
    data = {
        "digest": instance.digest,
        "seed": visit.settings.seed,
        "name": instance.name,
        "table": scenes.table(Game(instance, visit.settings.seed).deal),
        "hasRooms": _opener is not None,
    }
    components.mount(
        "game",
        "features/game/web/solo.js",
        data,
        about=lambda: (visit.instance.digest, visit.settings.seed),
        acts={"room": lambda _: _open_room(instance), **components.settings_of(visit)},
        questions={"review": partial(_review, visit)},
    )


def _obstacle(instance: Instance) -> str | None:
    """Say why the optimal policy is out of reach on this instance, or return None."""
    if reason := optimum.obstacle(instance):
        return f"which {reason}."
    if (seconds := budget.exact_seconds(instance)) > workload.MOST_SECONDS:
        return f"which must be found first. {workload.too_long(seconds)}"
    return None


def _review(visit: Visit, moves: Any) -> dict[str, Any]:
    with workload.admitted(budget.exact_seconds(visit.instance), "Play a smaller instance."):
        game = replayed(visit.instance, visit.settings.seed, moves)
        return scenes.review(game, nicknames=visit.settings.words == "plain")


def _open_room(instance: Instance) -> dict[str, str]:
    if _opener is None:
        raise InstanceError("This server has no rooms.")
    return _opener(instance)
