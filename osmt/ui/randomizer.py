"""The form that generates a random instance."""

from typing import Any

import streamlit as st

from osmt.model.generators import FAMILIES, Recipe, generate
from osmt.support import limits
from osmt.support.errors import InstanceError
from osmt.ui import controls, elements
from osmt.ui.settings import MAX_SEED
from osmt.ui.visit import Visit


def draw(visit: Visit) -> None:
    def kept(name: str) -> dict[str, Any]:
        return {"key": f"recipe-{name}", "persist_state": "session"}

    def count(cell: Any, name: str, label: str, most: int, empty: str | None = None) -> int | None:
        if empty is None:
            return cell.number_input(label, 1, most, getattr(Recipe, name), **kept(name))
        # Only a box that starts with no value can be emptied, so a first value goes in through its state.
        st.session_state.setdefault(f"recipe-{name}", getattr(Recipe, name))
        return cell.number_input(label, 1, most, None, placeholder=empty, **kept(name))

    top, middle, sliders, low = st.columns([2, 1]), st.columns(3), st.columns(3), st.columns(3)
    family = top[0].selectbox(
        "Family", FAMILIES, format_func=lambda name: FAMILIES[name].label, **kept("family")
    )
    recipe: dict[str, Any] = {"items": count(middle[0], "items", "Items", limits.MAX_ITEMS)}
    is_random = FAMILIES[family].layout is not None
    if is_random:
        spread = "0 gives equal rates; at 1 they differ by up to ten times."
        recipe |= {
            "seed": top[1].number_input("Seed", 0, MAX_SEED - 1, **kept("seed")),
            "types": count(middle[1], "types", "Buyer types", limits.MAX_TYPES),
            "rounds": count(middle[2], "rounds", "Rounds", limits.MAX_ROUNDS, "= types"),
            "p": sliders[0].slider("Chance (p)", 0.0, 1.0, Recipe.p, 0.05, **kept("p")),
            "w": sliders[1].slider("Reward (w)", 0.0, 100.0, Recipe.w, 1.0, "%g", **kept("w")),
            "rate_spread": sliders[2].slider(
                "Spread of rates", 0.0, 1.0, 0.0, 0.1, help=spread, **kept("rates")
            ),
            "density": low[0].number_input(
                "Density", 0.0, 1.0, Recipe.density, 0.05, "%.3f", **kept("density")
            ),
            "patience": count(low[1], "patience", "Patience", limits.MAX_TIMEOUT, "No limit"),
            "item_timeout": count(low[2], "item_timeout", "Item timeout", limits.MAX_TIMEOUT, "No limit"),
        }

    def next_seed() -> None:
        st.session_state["recipe-seed"] += 1

    with controls.row("generate"):
        asked = st.button("Generate", type="primary")
        asked |= is_random and st.button("Another, with the next seed", on_click=next_seed)
    if asked:
        try:
            visit.open(generate(family, **recipe))
        except InstanceError as error:
            elements.note(str(error), "error")
        else:
            st.rerun()
