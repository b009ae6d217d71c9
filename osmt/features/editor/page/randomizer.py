"""The form that generates a random instance."""

from base64 import b64encode
from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import streamlit as st

from osmt.figures.graph_figures import as_thumbnail
from osmt.model.generators import FAMILIES, generate
from osmt.shell import controls
from osmt.shell.settings import KEYS, MAX_SEED
from osmt.shell.visit import Visit

_PREFIX = "random_"
_PICTURED_SEED = 1
_SLIDERS: dict[str, dict[str, Any]] = {
    "p": {"step": 0.05},
    "w": {"step": 1.0, "format": "%g"},
    "rate_spread": {"step": 0.1, "help": "0 gives equal rates; at 1 they differ by up to ten times."},
    "copies": {},
}


def draw_button(visit: Visit) -> None:
    """Draw Randomize, with its form if it is open."""
    # Drawn only when open, or every drag would redraw the form.
    popover = st.popover("Randomize", icon=":material/casino:", key="randomizing", on_change="rerun")
    if popover.open:
        with popover, st.container(key="randomizer"):
            _draw(visit)


def _draw(visit: Visit) -> None:
    """Draw the families, the size and the seed, the other fields folded away, and the buttons."""
    change = partial(controls.change_setting, visit, "random_family")
    with st.container(key="families"):
        shown = controls.bind("random_family", visit.settings.random_family, change)
        controls.choice(KEYS["random_family"].label, _pictured_families(), **shown)
    is_random = FAMILIES[visit.settings.random_family].layout is not None
    _draw_fields(visit, ("items", "types", "seed") if is_random else ("items",))
    if is_random:
        with st.expander("More options"):
            _draw_fields(visit, ("density", "patience", "item_timeout", "rounds", "periods"))
            for (name, look), cell in zip(_SLIDERS.items(), st.columns(len(_SLIDERS)), strict=True):
                with cell:
                    controls.slider(visit, _PREFIX + name, **look)
    with controls.row("generate"):
        controls.button(visit, "Generate", partial(_generate, visit, 0), type="primary")
        if is_random:
            controls.button(visit, "Another, with the next seed", partial(_generate, visit, 1))


def _draw_fields(visit: Visit, names: Sequence[str]) -> None:
    """Draw fields side by side."""
    for name, cell in zip(names, st.columns(max(len(names), 3)), strict=False):
        with cell:
            controls.setting(visit, _PREFIX + name)


@cache
def _pictured_families() -> dict[str, str]:
    """Label each family, in Markdown, with the picture of a small instance that it generates."""
    labels = {}
    for name, family in FAMILIES.items():
        size = 8 if family.layout else 6
        picture = as_thumbnail(generate(name, items=size, types=size, density=0.25, seed=_PICTURED_SEED))
        labels[name] = f"![](data:image/svg+xml;base64,{b64encode(picture.encode()).decode()}){family.label}"
    return labels


def _generate(visit: Visit, seeds_on: int) -> None:
    """Open the instance that the form describes, after moving its seed on by `seeds_on`."""
    visit.settings.random_seed = (visit.settings.random_seed + seeds_on) % (MAX_SEED + 1)
    form = {name.removeprefix(_PREFIX): visit.settings[name] for name in KEYS if name.startswith(_PREFIX)}
    visit.open(generate(**form), generated=True)
