"""Mounting the scripts as Streamlit components."""

import json
import re
from collections.abc import Callable
from functools import cache
from typing import Any

import streamlit as st

from osmt.figures.screen import Screen
from osmt.shell import web
from osmt.shell.visit import Visit


@cache
def _component(script: str) -> Callable[..., Any]:
    js, css = web.linked(script)
    return st.components.v2.component(re.sub(r"\W", "_", f"osmt/{script}"), js=js, css=css or None)


def mount(
    key: str,
    script: str,
    data: Any,
    states: tuple[str, ...] = (),
    on_change: Callable[[], None] = lambda: None,
) -> None:
    """`states` names the values that the script sends back, which the session's state holds under `key`."""
    listeners = {f"on_{state}_change": on_change for state in states}
    # Given anything but bytes, Streamlit would import pandas to search the data for tables.
    _component(script)(key=key, data=json.dumps(data, separators=(",", ":")).encode(), **listeners)


def measure_screen(visit: Visit) -> None:
    """Plotly sizes its text in pixels, so the server must know the window to fill a projector."""
    size = (st.session_state.get("screen") or {}).get("size")
    if isinstance(size, list) and len(size) == 3 and all(isinstance(x, int | float) for x in size):
        visit.screen = Screen(min(max(size[0], 1), 2), int(min(max(size[1], 400), 2000)), bool(size[2]))
    mount("screen", "shell/web/screen.js", visit.screen, states=("size",))
