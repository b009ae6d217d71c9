"""A scene of scenes.py on a page."""

from typing import Any

from osmt.shell import components


def mount(scene: dict[str, Any], part: str = "") -> None:
    """`part` names the question whose answer the scene must not give away."""
    components.mount("scene", "features/course/web/scene_component.js", {"part": part, "scene": scene})
