"""Mounting the scripts of osmt/web as Streamlit components."""

import json
from collections.abc import Callable
from functools import cache
from typing import Any

import streamlit as st

from osmt import web
from osmt.figures.screen import Screen
from osmt.ui.visit import Visit

_FILES = {
    "player": (*web.PLAYER_SCRIPTS, "player_component.js", *web.PLAYER_STYLES),
    "editor": (*web.EDITOR_SCRIPTS, *web.EDITOR_STYLES),
    "screen": ("dom.js", "history.js", "screen.js"),
}


@cache
def component(name: str) -> Callable[..., Any]:
    js, css = (
        web.bundle(*(file for file in _FILES[name] if file.endswith(kind))) for kind in (".js", ".css")
    )
    return st.components.v2.component(f"osmt_{name}", js=js, css=css or None)


def mount(name: str, data: Any, key: str | None = None, state: str | None = None) -> None:
    """`state` names the value that the script sends back, which the session's state holds under `key`."""
    listener = {f"on_{state}_change": lambda: None} if state else {}
    # Given anything but bytes, Streamlit would import pandas to search the data for tables.
    component(name)(key=key or name, data=json.dumps(data, separators=(",", ":")).encode(), **listener)


def measure_screen(visit: Visit) -> None:
    """Plotly sizes its text in pixels, so the server must know the window to fill a projector."""
    size = (st.session_state.get("screen") or {}).get("size")
    if isinstance(size, list) and len(size) == 3 and all(isinstance(x, int | float) for x in size):
        visit.screen = Screen(min(max(size[0], 1), 2), int(min(max(size[1], 400), 2000)), bool(size[2]))
    mount("screen", visit.screen, state="size")
