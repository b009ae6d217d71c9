"""Which picture a part shows: the scene that it names, or else the one that stands for its page."""

from collections.abc import Callable
from typing import Any, NamedTuple

from osmt.evaluation import budget, studies
from osmt.evaluation.job import prepare_job
from osmt.features.course import games, pictures, stock
from osmt.features.course.by_hand import by_hand
from osmt.features.course.challenge import challenge
from osmt.features.course.facts import Facts
from osmt.features.course.lessons import Part
from osmt.features.course.pictures import Scene
from osmt.features.course.shapes import require_shape
from osmt.features.player.storyboard import storyboard
from osmt.features.player.words import Words
from osmt.formats.samples import DEFAULT, sample
from osmt.shell.settings import KEYS, Settings
from osmt.support.errors import InstanceError, quoted


class Kind(NamedTuple):
    """A kind of picture: how its data is computed, and how it is drawn."""

    compute: Callable[..., Scene]  # from the facts and the options
    script: str  # exports `draw`
    options: dict[str, Any] | None = None  # their shape, if a lesson may name this scene


def _player(facts: Facts, settings: Settings) -> Scene:
    instance, box, seed = facts.instance, settings.box, settings.seed
    policies = tuple(filter(None, (settings.policy, settings.versus)))
    jobs = [prepare_job(instance, policy, box, seed) for policy in policies]
    method = studies.Method(budget.usual_runs(facts.lp, policies, box), seed, box)
    expected = [studies.evaluate(instance, policy, method) for policy in policies]
    board = storyboard(jobs, expected, seed, settings.run, Words[settings.words.upper()])
    return {"board": board, "predict": settings.predict, "step": settings.step}


def home() -> Scene:
    """Return the run that plays by itself beside the invitation."""
    settings = Settings()
    settings.policy, settings.words = "greedy", "plain"
    return _player(Facts(sample(DEFAULT)), settings) | {"ambient": True}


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
SCENES = {
    "graph": Kind(pictures.graph, _own_script("graph"), {"plan?": bool}),
    "bars": Kind(pictures.bars, _own_script("bars"), _BARS | {"guarantees?": bool, "measure?": str}),
    "slider": Kind(
        pictures.slider, _own_script("slider"), {"edge": int, "label": str, "policy": str, "remark": str}
    ),
    "pile": Kind(pictures.pile, _own_script("pile"), {"policies": {"*": str}, "discards?": bool}),
    "rounding": Kind(
        pictures.rounding, "features/theory/web/rounding.js", {"g": {"*": float}, "patience": int}
    ),
    "protect": Kind(
        lambda facts, label: stock.protect(facts.instance, label), _own_script("protect"), {"label": str}
    ),
    "magician": Kind(lambda facts: stock.magician(facts.instance), _own_script("magician"), {}),
    "by-hand": Kind(by_hand, _own_script("by_hand"), {}),
    "proof": Kind(pictures.proof, "features/theory/web/proof.js", {"proof?": str, "edge?": int}),
    "challenge": Kind(challenge, _own_script("challenge")),
    "player": Kind(_player, _own_script("player")),
    "game": Kind(lambda facts, settings: games.tables(facts.instance, settings), _own_script("game")),
}
# For each page of the app, the scene that stands for it and that scene's options.
_PAGES: dict[str, tuple[str, Callable[[Settings], dict[str, Any]]]] = {
    **dict.fromkeys(("learn", "home", "instance", "lab"), ("graph", lambda _: {})),
    "play": ("game", lambda settings: {"settings": settings}),
    "step": ("player", lambda settings: {"settings": settings}),
    "lp": ("graph", lambda _: {"plan": True}),
    "compare": ("bars", lambda s: {"rows": [{"policy": name} for name in s.policies], "guarantees": True}),
    "black_box": (
        "rounding",
        lambda s: {"g": dict(zip("abcdefgh", s.g, strict=False)), "patience": s.patience},
    ),
    "theory": ("proof", lambda s: {"proof": s.proof, "edge": s.edge and s.edge - 1}),
}


def name_of(part: Part) -> str:
    """Return the name of the scene that a part shows."""
    if part.page not in _PAGES:
        raise InstanceError(f"There is no page {quoted(part.page)}. The pages are {', '.join(_PAGES)}.")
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
    if part.challenge:
        options = {key: value for key, value in part.challenge.items() if key != "hints"}
    elif is_named:
        options = {key: value for key, value in part.scene.items() if f"{key}?" not in shape}
    else:
        options = _PAGES[part.page][1](settings)
    title, caption = (facts.fill(part.scene.get(key, "")) for key in ("title", "caption"))
    if not title and name != "proof":  # the proofs' tabs take the title's place
        title = part.instance.name
    words = {"name": name, "title": title, "caption": caption}
    return words | SCENES[name].compute(facts, **options)
