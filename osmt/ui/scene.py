"""A scene of osmt/teaching/scenes.py on a page."""

from typing import Any

from osmt.ui import components

_SCRIPTS = (f"scene_{name}.js" for name in ("graph", "bars", "slider", "pile", "rounding", "component"))
_FILES = ("dom.js", "lesson_shared.js", *_SCRIPTS, "base.css", "scenes.css")


def mount(scene: dict[str, Any], part: str = "") -> None:
    """`part` names the question whose answer the scene must not give away."""
    components.mount("scene", _FILES, {"part": part, "scene": scene})
