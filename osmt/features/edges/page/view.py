"""The inspector on Compare's page. The browser moves its edge, switches and round, and tells the address."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from osmt.evaluation.catalogue import POLICIES
from osmt.features.edges import recipes, scene
from osmt.features.edges.duel import box_name
from osmt.features.edges.inspection import (
    Inspection,
    choose_pair,
    estimate_plan,
    inspect,
    list_rivals,
    make_plan,
)
from osmt.features.edges.table import edges_csv
from osmt.shell import address, components, controls, elements, scripts, workload
from osmt.shell.settings import KEYS, LEAST_G, MAX_STAR, rival_titles
from osmt.shell.visit import Visit

_SCRIPT = "features/edges/web/component.js"
_ADVICE = "Choose fewer runs under Settings, or download the instance and use osmt.chances."
_ABOUT = ("box", "seed", "runs", "exact", "population", "limit")


def pair_menus(visit: Visit) -> None:
    """Draw the menus of the two policies that are compared."""
    settings, titles = visit.settings, rival_titles()
    one, rival = choose_pair(settings)

    def choose_one(name: str) -> None:
        settings.rival = one if name == rival else rival
        settings.one = name

    look: dict[str, Any] = {
        "label_visibility": "collapsed",
        "width": round(0.85 * controls.select_width(visit)),
    }
    policies = {name: policy.label for name, policy in POLICIES.items()}
    controls.select(KEYS["one"].label, policies, **controls.bind("one", one, choose_one), **look)
    st.html(elements.tag("span", "vs"), width="content")
    rivals = {name: titles[name] for name in list_rivals(one, settings.box)}
    choose_rival = partial(controls.change_setting, visit, "rival")
    controls.select(
        KEYS["rival"].label, rivals, **controls.bind("rival", rival, choose_rival, rivals), **look
    )


def draw(visit: Visit, toolbar: Any) -> None:
    """Follow the chosen policies, and draw the inspector with its downloads."""
    instance, settings, solution = visit.instance, visit.settings, workload.solved(visit.instance)
    plan = make_plan(solution, settings)
    with workload.admitted(estimate_plan(solution, plan), _ADVICE):
        found = inspect(solution, plan)
    with toolbar:
        edge, star = found.choose_edge(settings.edge), found.choose_star(settings.star)
        scripts.show_as_python(instance, "edges", recipes.inspection(found, edge, star, settings.limit))
        file = f"{elements.file_name(instance.name)}-edges.csv"
        elements.download("CSV", partial(edges_csv, found, settings.limit), file)

    def about() -> list[object]:
        return [
            visit.instance.digest,
            choose_pair(visit.settings),
            *(visit.settings[name] for name in _ABOUT),
        ]

    acts = {
        **components.settings_of(visit),
        "proof": lambda _: _open_proof(visit, found),
        "box": lambda _: _open_black_box(visit, found),
    }
    components.mount("edges", _SCRIPT, scene.describe(found, settings), about=about, acts=acts)


def _open_proof(visit: Visit, found: Inspection) -> None:
    """Go to the proof of the star's policy, with the chosen edge laid over it."""
    settings = visit.settings
    profile = found.profiles[found.choose_star(settings.star)]
    if proof := scene.proof_of(profile.about.name):
        settings.edge = found.choose_edge(settings.edge) + 1
        if proof == "attn1" and visit.instance.two_sided:
            proof = "two-sided-tight"
        settings.view, settings.proof = "proofs", proof
        settings.shape, settings.alpha = box_name(profile), None
        visit.clicks.append(lambda: address.go(visit, "theory"))


def _open_black_box(visit: Visit, found: Inspection) -> None:
    """Go to the black box's page, with as much of the chosen edge's star as that can hold."""
    settings, a, g = visit.settings, visit.instance.arrays, found.solution.g
    edge, profile = found.choose_edge(settings.edge), found.profiles[found.choose_star(settings.star)]
    whole = np.flatnonzero((a.type == a.type[edge]) & (g > 0)).tolist()
    if not whole:
        return
    star = sorted(sorted(whole, key=lambda e: (e != edge, -g[e]))[:MAX_STAR])
    short_g = np.floor(g[star] * 1e4 + 1e-6) / 1e4  # rounded down, so that the star stays feasible
    settings.g, settings.p = tuple(np.clip(short_g, LEAST_G, 1).tolist()), tuple(a.p[star].tolist())
    settings.patience = int(min(a.patience[a.type[edge]], len(star)))
    settings.view = "chances"
    if profile.about.uses_box:
        settings.box = box_name(profile)
    if len(star) < len(whole):
        visit.messages.append(f"This page holds only {MAX_STAR} of that star's {len(whole):,} edges.")
    if g[star].min() < LEAST_G:
        visit.messages.append(f"This page raises that star's least values of g to {LEAST_G}.")
    visit.clicks.append(lambda: address.go(visit, "black_box"))
