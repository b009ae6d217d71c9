"""Mounting the scripts of osmt/web as Streamlit components."""

from collections.abc import Callable
from functools import cache
from typing import Any

import streamlit as st

from osmt import web
from osmt.figures.theme import Screen
from osmt.ui.visit import Visit

_FILES = {
    "player": (*web.PLAYER_SCRIPTS, "player_component.js", *web.PLAYER_STYLES),
    "editor": (*web.EDITOR_SCRIPTS, *web.EDITOR_STYLES),
    "screen": ("screen.js",),
}


@cache
def component(name: str) -> Callable[..., Any]:
    js, css = (
        web.bundle(*(file for file in _FILES[name] if file.endswith(kind))) for kind in (".js", ".css")
    )
    return st.components.v2.component(f"osmt_{name}", js=js, css=css or None)


def measure_screen(visit: Visit) -> None:
    """Plotly sizes its text in pixels, so the server must know the window to fill a projector."""
    size = (st.session_state.get("screen") or {}).get("size")
    if isinstance(size, list) and len(size) == 3 and all(isinstance(x, int | float) for x in size):
        visit.screen = Screen(min(max(size[0], 1), 2), int(min(max(size[1], 400), 2000)), bool(size[2]))
    component("screen")(key="screen", data=list(visit.screen), on_size_change=lambda: None)
