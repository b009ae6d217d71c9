"""Mounting the scripts of osmt/web as Streamlit components."""

import json
from collections.abc import Callable
from functools import cache
from typing import Any

import streamlit as st

from osmt import web
from osmt.figures.screen import Screen
from osmt.ui.visit import Visit


@cache
def _component(name: str, files: tuple[str, ...]) -> Callable[..., Any]:
    js, css = (web.bundle(*(file for file in files if file.endswith(kind))) for kind in (".js", ".css"))
    return st.components.v2.component(f"osmt_{name}", js=js, css=css or None)


def mount(
    name: str,
    files: tuple[str, ...],
    data: Any,
    key: str | None = None,
    states: tuple[str, ...] = (),
    on_change: Callable[[], None] = lambda: None,
) -> None:
    """`states` names the values that the script sends back, which the session's state holds under `key`."""
    listeners = {f"on_{state}_change": on_change for state in states}
    # Given anything but bytes, Streamlit would import pandas to search the data for tables.
    _component(name, files)(
        key=key or name, data=json.dumps(data, separators=(",", ":")).encode(), **listeners
    )


def measure_screen(visit: Visit) -> None:
    """Plotly sizes its text in pixels, so the server must know the window to fill a projector."""
    size = (st.session_state.get("screen") or {}).get("size")
    if isinstance(size, list) and len(size) == 3 and all(isinstance(x, int | float) for x in size):
        visit.screen = Screen(min(max(size[0], 1), 2), int(min(max(size[1], 400), 2000)), bool(size[2]))
    mount("screen", ("dom.js", "history.js", "screen.js"), visit.screen, states=("size",))
