"""Which picture a part shows: a view of the app, a scene that it names, or the scene for its page."""

from collections.abc import Callable
from typing import Any, NamedTuple

from osmt.features.course import app_views, pictures, stock
from osmt.features.course.by_hand import by_hand
from osmt.features.course.challenge import challenge
from osmt.features.course.facts import Facts
from osmt.features.course.lessons import Part
from osmt.features.course.pictures import Scene
from osmt.features.course.shapes import require_shape
from osmt.shell.places import PAGES
from osmt.shell.settings import KEYS, Settings
from osmt.support.errors import InstanceError, quoted


class Kind(NamedTuple):
    """A kind of picture: how its data is computed, and how it is drawn."""

    script: str  # exports `draw`
    compute: Callable[..., Scene] | None = None  # from the facts and the options; an app's view has its own
    options: dict[str, Any] | None = None  # their shape, if a lesson may name this scene
    needs_plotly: bool = False


def _own_script(name: str) -> str:
    return f"features/course/web/scene_{name}.js"


_ROW = {
    "policy?": str,
    "yardstick?": str,
    "sample?": str,
    "label?": str,
    "note?": str,
    "value?": str,
    "hidden?": bool,
}
_BARS = {"rows": [_ROW], "marks?": [{"label": str, "value": str}], "axis?": [float], "digits?": int}
_SLIDER = {"edge": int, "label": str, "policy": str, "remark": str}
SCENES = {
    "graph": Kind(_own_script("graph"), pictures.graph, {"plan?": bool}),
    "bars": Kind(_own_script("bars"), pictures.bars, _BARS | {"guarantees?": bool, "measure?": str}),
    "slider": Kind(_own_script("slider"), pictures.slider, _SLIDER),
    "pile": Kind(_own_script("pile"), pictures.pile, {"policies": {"*": str}, "discards?": bool}),
    "rounding": Kind(
        "features/theory/web/rounding.js", pictures.rounding, {"g": {"*": float}, "patience": int}
    ),
    "protect": Kind(
        _own_script("protect"), lambda facts, label: stock.protect(facts.instance, label), {"label": str}
    ),
    "magician": Kind(_own_script("magician"), lambda facts: stock.magician(facts.instance), {}),
    "by-hand": Kind(_own_script("by_hand"), by_hand, {}),
    "proof": Kind("features/theory/web/proof.js", pictures.proof, {"proof?": str, "edge?": int}),
    "challenge": Kind(_own_script("challenge"), challenge),
    "player": Kind(_own_script("player")),
    "game": Kind(_own_script("game")),
    "instance": Kind(_own_script("instance")),
    "chart": Kind(_own_script("chart"), needs_plotly=True),
    "program": Kind("features/lp/web/program.js"),
    "runs": Kind("features/runs/web/scene.js"),
    "edges": Kind("features/edges/web/scene.js"),
    "pacing": Kind("features/theory/web/pacing.js"),
    "mistake": Kind(_own_script("mistake")),
}
# For a part that names a page but no view, the lessons' own scene for that page, and that scene's options.
_PAGES: dict[str, tuple[str, Callable[[Settings], dict[str, Any]]]] = {
    **dict.fromkeys(("learn", "home", "instance", "lab"), ("graph", lambda _: {})),
    "lp": ("graph", lambda _: {"plan": True}),
    "compare": ("bars", lambda s: {"rows": [{"policy": name} for name in s.policies], "guarantees": True}),
    "black_box": (
        "rounding",
        lambda s: {"g": dict(zip("abcdefgh", s.g, strict=False)), "patience": s.patience},
    ),
    "theory": ("proof", lambda s: {"proof": s.proof, "edge": s.edge and s.edge - 1}),
}
_UNTITLED = ("proof", "program")  # their tabs take the title's place


def shows_app(part: Part) -> bool:
    """Say whether a part shows what the app shows at its page and settings."""
    if part.challenge or "name" in part.scene:
        return False
    return bool(part.address) or part.page not in _PAGES or ("view" in part.settings and part.page != "learn")


def name_of(part: Part) -> str:
    """Return the name of the scene that a part shows."""
    if shows_app(part):
        return app_views.view_at(part.page, settings_of(part)).scene
    if part.page not in PAGES:
        raise InstanceError(f"There is no page {quoted(part.page)}. The pages are {', '.join(PAGES)}.")
    if part.challenge or "name" not in part.scene:
        return "challenge" if part.challenge else _PAGES[part.page][0]
    named = [name for name, kind in SCENES.items() if kind.options is not None]
    if part.scene["name"] not in named:
        raise InstanceError(f"There is no scene {quoted(part.scene['name'])}. There are {', '.join(named)}.")
    return part.scene["name"]


def settings_of(part: Part) -> Settings:
    """Check a part's settings, and return them as a page would hold them."""
    settings = Settings()
    if unknown := part.settings.keys() - KEYS.keys():
        raise InstanceError(f"There is no setting {quoted(min(unknown))}.")
    if messages := settings.adopt(part.settings):
        raise InstanceError(messages[0].replace("link's ", "").replace("was left out", "is wrong"))
    return settings


def scene_of(part: Part) -> Scene:
    """Compute the data of a part's picture."""
    name, facts, settings = name_of(part), Facts(part.instance), settings_of(part)
    is_named = not part.challenge and ("name" in part.scene or part.page == "learn")
    shape = {"name?": str, "title?": str, "caption?": str}
    require_shape(part.scene, shape | ((SCENES[name].options or {}) if is_named else {}), "The scene")
    title, caption = (facts.fill(part.scene.get(key, "")) for key in ("title", "caption"))
    if shows_app(part):
        scene = app_views.view_at(part.page, settings).compute(part.instance, settings)
        usual_title = app_views.title_of(part.page, part.instance, settings)
    else:
        compute = SCENES[name].compute
        assert compute is not None
        scene, usual_title = compute(facts, **_options_of(part, settings, is_named)), part.instance.name
    heading = title or usual_title  # of a slide, which has no question and gives the picture the whole width
    title = title if name in _UNTITLED else heading
    return {"name": name, "heading": heading, "title": title, "caption": caption} | scene


def _options_of(part: Part, settings: Settings, is_named: bool) -> dict[str, Any]:
    """Return the options of one of the lessons' own scenes."""
    if part.challenge:
        return {key: value for key, value in part.challenge.items() if key != "hints"}
    if is_named:
        return {key: value for key, value in part.scene.items() if key not in ("name", "title", "caption")}
    return _PAGES[part.page][1](settings)
