"""The app's views, as a part with an address shows them. Each is computed by the code behind its page."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from osmt.evaluation import budget, studies
from osmt.evaluation.catalogue import POLICIES
from osmt.features.compare import views as compare
from osmt.features.compare.comparison import Comparison
from osmt.features.course import games
from osmt.features.course.chart_scene import chart_scene
from osmt.features.edges import inspection
from osmt.features.edges import scene as edges
from osmt.features.lab.form import finished_sweep
from osmt.features.lp import price_chart
from osmt.features.lp import scene as lp
from osmt.features.player import staging
from osmt.features.runs import scene as runs
from osmt.features.theory import exhibits, pacing, proof_picture, rounding, star_exhibits, stars
from osmt.features.theory.proofs import PROOFS
from osmt.features.theory.star_charts import EDGE_NAMES
from osmt.figures.graph import graph_data
from osmt.model.instance import Instance
from osmt.shell import places, workload
from osmt.shell.settings import KEYS, ROUND_COUNTS, Settings
from osmt.support.errors import InstanceError, quoted
from osmt.support.palette import NEUTRAL
from osmt.support.wording import number

Scene = dict[str, Any]

_ALPHAS = tuple(tenths / 10 for tenths in range(1, 11))


class AppView(NamedTuple):
    """A view of the app that needs no server once it is computed."""

    title: str
    scene: str  # the name of the scene that draws it
    compute: Callable[[Instance, Settings], Scene]


def view_at(page: str, settings: Settings) -> AppView:
    """Return the view that a page shows with these settings, or say why a lesson cannot show it."""
    if page not in places.PAGES:
        raise InstanceError(f"There is no page {quoted(page)}. The pages are {', '.join(_VIEWS)}.")
    if obstacle := places.obstacle_to_lecture(page, settings):
        raise InstanceError(obstacle)
    views = _VIEWS[page]
    # As in the app, a page ignores the view of another, which a share link carries along.
    if settings.view and settings.view not in {"worst"}.union(*_VIEWS.values()):
        others = f" This page has {', '.join(filter(None, views))}." if len(views) > 1 else ""
        raise InstanceError(f"There is no view {quoted(settings.view)}.{others}")
    view = views.get(settings.view, next(iter(views.values())))
    return _SAMPLE_SIZE if view is _GUARANTEES and settings["sample-size"] else view


def _graph(instance: Instance, settings: Settings) -> Scene:
    """Return the editor's graph. An edge is labelled with its p and w, and is as wide as its f or its p."""
    graph = graph_data(workload.solved(instance))
    for drawn, edge in zip(graph["edges"], instance.edges, strict=True):
        p, w = number(edge.p), number(edge.w)
        drawn["wordings"] = [f"p = {p}, w = {w}", f"p={p}, w={w}"]
        if not settings.plan:
            drawn |= {"amount": edge.p, "colour": NEUTRAL}
    return {"graph": graph, "width": "the LP's probes, f" if settings.plan else "the chance, p"}


def _program(instance: Instance, settings: Settings) -> Scene:
    workload.solved(instance)  # which refuses one that is too large
    return lp.scene(instance, settings)


def _edges(instance: Instance, settings: Settings) -> Scene:
    solution = workload.solved(instance)
    seconds = inspection.estimate_plan(solution, inspection.make_plan(solution, settings))
    with workload.admitted(seconds, "Choose fewer runs."):
        return edges.scene(instance, settings)


def _prices(instance: Instance, settings: Settings) -> Scene:
    seconds = budget.prepare_seconds(workload.solved(instance), POLICIES["priced"], "uniform")
    with workload.admitted(seconds, "Use osmt.prices in Python."):
        return chart_scene([price_chart.exhibit(instance, price_chart.item_at(instance, settings.item))])


def player(instance: Instance, settings: Settings) -> Scene:
    """Return the run that the settings name, and the switches that the player opens with."""
    policies, left_out = staging.choose_policies(instance, settings)
    board = json.loads(staging.board_json(instance, settings, policies))
    options = {name: settings[name] for name in ("step", "speed", "predict", "python")}
    return {"board": board, "options": options, "notes": [left_out] if left_out else []}


def game(instance: Instance, settings: Settings) -> Scene:
    """Return the game's deals."""
    return games.tables(instance, settings)


def _comparison(view: compare.View, instance: Instance, settings: Settings) -> Scene:
    if not settings.policies:
        raise InstanceError("A comparison needs at least one policy.")
    comparison = Comparison(instance, settings)
    return chart_scene([comparison.exhibit(view, comparison.results(view))])


def _sweep(instance: Instance, settings: Settings) -> Scene:
    return chart_scene([finished_sweep(instance, settings)])


def _guarantees(_: Instance, settings: Settings) -> Scene:
    """Return the guarantees at every stop of the sliders for α and n."""
    claim = exhibits.claim_of(settings)
    alphas = sorted({*_ALPHAS, claim.alpha})
    sliders = [
        {"label": "α", "values": [number(alpha) for alpha in alphas], "start": alphas.index(claim.alpha)},
        {
            "label": KEYS["n"].label,
            "values": [str(n or "∞") for n in ROUND_COUNTS],
            "start": ROUND_COUNTS.index(settings.n),
        },
    ]
    claims = [claim._replace(alpha=alpha) for alpha in alphas]
    return chart_scene(
        [exhibits.guarantees(each, n, settings.ladder) for each in claims for n in ROUND_COUNTS], sliders
    )


def _proofs(instance: Instance, settings: Settings) -> Scene:
    """Return every proof, with the chosen edge laid over each."""
    claim, own = exhibits.claim_of(settings), None
    if settings.edge and settings.edge > len(instance.edges):
        raise InstanceError(f"There is no edge {settings.edge:,}, since the instance has fewer.")
    if settings.edge:
        found = [
            exhibits.own_curves(instance, settings.edge - 1, name, claim, settings.seed) for name in PROOFS
        ]
        own = found[0]._replace(
            curves={name: each.curves[name] for name, each in zip(PROOFS, found, strict=True)}
        )
    doubts = exhibits.doubts_about(claim)
    return proof_picture.scene(settings.proof, claim.alpha, claim.R, own) | {
        "notes": [doubts] if doubts else []
    }


def _hard_instance(_instance: Instance, _settings: Settings) -> Scene:
    return chart_scene([exhibits.hard_instance(studies.hard_instance_points())])


def _sample_size(instance: Instance, _: Settings) -> Scene:
    return chart_scene([exhibits.sample_size(instance)[1]])


def _black_box(view: str, _: Instance, settings: Settings) -> Scene:
    """Return a view of the star that the settings describe."""
    p = stars.resized(settings.p, len(settings.g))
    star, excess = stars.within_limits(settings.g, p, settings.patience)
    names, seed = EDGE_NAMES[: len(star.g)], settings.seed
    if view == "rounding":
        scene = rounding.animation(star.g.tolist(), names, star.patience, seed)
    elif view == "pacing":
        scene = pacing.animation(star, names, seed)
    elif view == "chances":
        scene = chart_scene([star_exhibits.chances(star, seed)])
    else:
        scene = chart_scene([star_exhibits.properties(star, settings)])
    return scene | {"notes": [excess] if excess else []}


_PROGRAM = AppView("The LP", "program", _program)
_GUARANTEES = AppView("The guarantees", "chart", _guarantees)
_SAMPLE_SIZE = AppView("The runs that calibration needs", "chart", _sample_size)
# For each page, its views by name. The first is the one that it opens on.
_VIEWS: dict[str, dict[str, AppView]] = {
    "play": {"": AppView("The game", "game", game)},
    "instance": {"": AppView("The graph", "instance", _graph)},
    "lp": dict.fromkeys((*lp.PARTS, "constraints"), _PROGRAM)
    | {"prices": AppView("Prices", "chart", _prices)},
    "step": {"": AppView("One run", "player", player)},
    "runs": {"": AppView("Many runs", "runs", runs.scene)},
    "compare": {
        **{
            name: AppView(view.title, "chart", partial(_comparison, view))
            for name, view in compare.VIEWS.items()
        },
        "edges": AppView("Every edge", "edges", _edges),
    },
    "lab": {"": AppView("Many instances", "chart", _sweep)},
    "theory": {
        "guarantees": _GUARANTEES,
        "proofs": AppView("The proofs", "proof", _proofs),
        "hard": AppView("The hard instance", "chart", _hard_instance),
    },
    "black_box": {
        "rounding": AppView("Rounding", "rounding", partial(_black_box, "rounding")),
        "pacing": AppView("Pacing", "pacing", partial(_black_box, "pacing")),
        "chances": AppView("Probe chances", "chart", partial(_black_box, "chances")),
        "properties": AppView("A box's properties", "chart", partial(_black_box, "properties")),
    },
}


def title_of(page: str, instance: Instance, settings: Settings) -> str:
    """Name a view, with its instance if it shows one."""
    title = view_at(page, settings).title
    shows_instance = places.tab_at(page, settings).uses_instance(settings)
    if title == "The proofs":
        shows_instance = settings.edge is not None
    return f"{title} · {instance.name}" if shows_instance and instance.name else title
