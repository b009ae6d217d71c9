"""The form that generates a random instance."""

from functools import partial

import streamlit as st

from osmt.model.generators import FAMILIES, generate
from osmt.shell import controls
from osmt.shell.settings import KEYS, MAX_SEED
from osmt.shell.visit import Visit

_PREFIX = "random_"


def draw_button(visit: Visit) -> None:
    """Draw Randomize, with its form if it is open."""
    # Drawn only when open, or every drag would redraw the form.
    popover = st.popover("Randomize", icon=":material/casino:", key="randomizing", on_change="rerun")
    if popover.open:
        with popover, st.container(key="randomizer"):
            _draw(visit)


def _draw(visit: Visit) -> None:
    """Draw the fields that the chosen family takes, and the buttons that generate."""
    is_random = FAMILIES[visit.settings.random_family].layout is not None
    rows = [
        ("family", "seed"),
        ("items", "types", "rounds", "periods"),
        ("density", "patience", "item_timeout"),
    ]
    for names in rows if is_random else [("family", "items")]:
        for name, cell in zip(names, st.columns([2, 1] if "family" in names else len(names)), strict=True):
            with cell:
                controls.setting(visit, _PREFIX + name)
    if is_random:
        looks = {
            "p": {"step": 0.05},
            "w": {"step": 1.0, "format": "%g"},
            "rate_spread": {"step": 0.1, "help": "0 gives equal rates; at 1 they differ by up to ten times."},
            "copies": {},
        }
        for name, cell in zip(looks, st.columns(len(looks)), strict=True):
            with cell:
                controls.slider(visit, _PREFIX + name, **looks[name])  # type: ignore[arg-type]
    with controls.row("generate"):
        controls.button(visit, "Generate", partial(_generate, visit, 0), type="primary")
        if is_random:
            controls.button(visit, "Another, with the next seed", partial(_generate, visit, 1))


def _generate(visit: Visit, seeds_on: int) -> None:
    """Open the instance that the form describes, after moving its seed on by `seeds_on`."""
    visit.settings.random_seed = (visit.settings.random_seed + seeds_on) % (MAX_SEED + 1)
    form = {name.removeprefix(_PREFIX): visit.settings[name] for name in KEYS if name.startswith(_PREFIX)}
    visit.open(generate(**form), generated=True)
