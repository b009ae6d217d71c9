"""The form that generates a random instance. The page's address holds it, so a refresh keeps it."""

from contextlib import suppress
from typing import Any

import streamlit as st

from osmt.model.generators import FAMILIES, Recipe, generate
from osmt.shell import controls, elements, frame
from osmt.shell.settings import MAX_SEED
from osmt.shell.visit import Visit
from osmt.support import limits
from osmt.support.errors import InstanceError

_PREFIX = "random_"
_DEFAULTS = {"family": "uniform"} | vars(Recipe())
_BOUNDS: dict[str, tuple[Any, Any]] = {
    "items": (1, limits.MAX_ITEMS),
    "types": (1, limits.MAX_TYPES),
    "density": (0.0, 1.0),
    "rounds": (1, limits.MAX_ROUNDS),
    "p": (0.0, 1.0),
    "w": (0.0, 100.0),
    "rate_spread": (0.0, 1.0),
    "patience": (1, limits.MAX_TIMEOUT),
    "item_timeout": (1, limits.MAX_TIMEOUT),
    "seed": (0, MAX_SEED - 1),
}
_WHEN_EMPTY = {"rounds": "= types", "patience": "No limit", "item_timeout": "No limit"}


def form_in(keys: dict[str, str]) -> dict[str, Any]:
    """What an address says of the form. Whatever the form could not show is left at its default."""
    form = dict(_DEFAULTS)
    if keys.get(f"{_PREFIX}family") in FAMILIES:
        form["family"] = keys[f"{_PREFIX}family"]
    for name, (low, high) in _BOUNDS.items():
        text, is_pair = keys.get(_PREFIX + name, ""), isinstance(form[name], tuple)
        if text == "none" and name in _WHEN_EMPTY:
            form[name] = None
        with suppress(ValueError):
            values = sorted(map(type(low), text.split(",")))
            if len(values) == 1 + is_pair and all(low <= value <= high for value in values):
                form[name] = tuple(values) if is_pair else values[0]
    return form


def keys_of(form: dict[str, Any]) -> dict[str, str]:
    return {
        _PREFIX + name: ",".join(map(str, value)) if isinstance(value, tuple) else str(value).lower()
        for name, value in form.items()
        if value != _DEFAULTS[name]
    }


def offer(visit: Visit) -> None:
    # Drawn only when open, or every drag would redraw the form.
    popover = st.popover("Randomize", icon=":material/casino:", key="randomizing", on_change="rerun")
    if popover.open:
        with popover, st.container(key="randomizer"):
            _draw(visit)


def _draw(visit: Visit) -> None:
    form = form_in(visit.page_keys.get("instance", {}))

    def change(name: str, value: Any) -> None:
        visit.page_keys["instance"] = keys_of(form_in(visit.page_keys["instance"]) | {name: value})

    def bound(name: str) -> dict[str, Any]:
        return controls.showing(f"recipe-{name}", form[name], lambda value: change(name, value))

    def box(cell: Any, name: str, label: str, **options: Any) -> None:
        # Only a box that starts with no value can be emptied.
        options |= {"value": None, "placeholder": _WHEN_EMPTY[name]} if name in _WHEN_EMPTY else {}
        cell.number_input(label, *_BOUNDS[name], **bound(name) | options)

    top, middle, sliders, low = st.columns([2, 1]), st.columns(3), st.columns(3), st.columns(3)
    with top[0]:
        controls.select(
            "Family", {name: family.label for name, family in FAMILIES.items()}, **bound("family")
        )
    box(middle[0], "items", "Items")
    is_random = FAMILIES[form["family"]].layout is not None
    if is_random:
        box(top[1], "seed", "Seed")
        box(middle[1], "types", "Buyer types")
        box(middle[2], "rounds", "Rounds")
        sliders[0].slider("Chance (p)", *_BOUNDS["p"], step=0.05, **bound("p"))
        sliders[1].slider("Reward (w)", *_BOUNDS["w"], step=1.0, format="%g", **bound("w"))
        spread = "0 gives equal rates; at 1 they differ by up to ten times."
        sliders[2].slider(
            "Spread of rates", *_BOUNDS["rate_spread"], step=0.1, help=spread, **bound("rate_spread")
        )
        box(low[0], "density", "Density", step=0.05, format="%.3f")
        box(low[1], "patience", "Patience")
        box(low[2], "item_timeout", "Item timeout")

    with controls.row("generate"):
        asked = st.button("Generate", type="primary")
        if is_random and st.button("Another, with the next seed"):
            asked, form["seed"] = True, (form["seed"] + 1) % MAX_SEED
    frame.show_in_address(visit, "instance", keys_of(form))
    if asked:
        try:
            visit.open(generate(**form))
        except InstanceError as error:
            elements.note(str(error), "error")
        else:
            st.rerun()
