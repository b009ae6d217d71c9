"""Widgets that show and change a field of the visit's settings."""

from collections.abc import Callable, Mapping
from typing import Any
from uuid import uuid4

import streamlit as st

from osmt.blackbox.boxes import BOXES
from osmt.evaluation.catalogue import POLICIES
from osmt.shell.settings import MAX_RUNS, MAX_SEED
from osmt.shell.visit import Visit


def showing(key: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """A widget's arguments, for it to show a value that is kept elsewhere.

    Streamlit sends a value that was set in one run only. A widget that the browser draws later, on a slow
    network or in a popover, starts from its default and reports that as a change. So the value is that too.
    """
    # Setting it on every run would undo a second click that is still on its way.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "value": value, "on_change": lambda: on_change(st.session_state[key])}


def clearable(arguments: dict[str, Any]) -> dict[str, Any]:
    """A number box can be emptied only if it has no default, so it is sent its value in every run."""
    if arguments["value"] is not None:
        st.session_state[arguments["key"]] = arguments["value"]
    return arguments | {"value": None}


def bound(visit: Visit, name: str) -> dict[str, Any]:
    return showing(name, getattr(visit.settings, name), lambda value: setattr(visit.settings, name, value))


def bound_out_of_sight(visit: Visit, name: str) -> dict[str, Any]:
    """For a widget in a popover, whose setting a button outside changes too.

    While the popover is closed, the browser goes on reporting the old value. So a new widget takes over.
    """
    value, key = getattr(visit.settings, name), st.session_state.setdefault(f"{name}-widget", name)
    if st.session_state.get(key, value) != value:
        key = st.session_state[f"{name}-widget"] = f"{name}-{uuid4().hex}"
    return showing(key, value, lambda new: setattr(visit.settings, name, new))


def bound_entry(visit: Visit, name: str, place: int) -> dict[str, Any]:
    """For one number of a setting that is a tuple."""

    def change(value: float) -> None:
        old = getattr(visit.settings, name)
        setattr(visit.settings, name, (*old[:place], value, *old[place + 1 :]))

    return showing(f"{name}-{place}", getattr(visit.settings, name)[place], change)


def choice(
    label: str, options: Mapping[Any, str], labelled: bool = False, value: Any = None, **arguments: Any
) -> Any:
    return st.segmented_control(
        label,
        list(options),
        default=value,
        format_func=options.__getitem__,
        required=True,
        wrap=True,
        label_visibility="visible" if labelled else "collapsed",
        **arguments,
    )


def select(label: str, options: Mapping[str, str], value: str, **arguments: Any) -> None:
    place = list(options).index(value)
    st.selectbox(label, list(options), place, options.__getitem__, filter_mode=None, **arguments)


def several(label: str, options: Mapping[str, str], value: list[str], **arguments: Any) -> None:
    st.pills(
        label,
        list(options),
        selection_mode="multi",
        default=value,
        format_func=options.__getitem__,
        wrap=True,
        **arguments,
    )


def policy_labels() -> dict[str, str]:
    return {name: policy.label for name, policy in POLICIES.items()}


def view(visit: Visit, page: str, titles: Mapping[str, str]) -> str:
    current = visit.settings.view if visit.settings.view in titles else next(iter(titles))
    choice(
        "View", titles, **showing(f"view-{page}", current, lambda name: setattr(visit.settings, "view", name))
    )
    return current


def black_box(visit: Visit, labelled: bool = True) -> None:
    choice("Black box", {name: f"{name.capitalize()} box" for name in BOXES}, labelled, **bound(visit, "box"))


def seed(visit: Visit) -> None:
    explanation = "The same seed gives the same buyers and the same coin tosses."
    st.number_input("Seed", 0, MAX_SEED, help=explanation, **bound_out_of_sight(visit, "seed"))


def runs(visit: Visit, when_empty: str) -> None:
    st.number_input("Runs", 2, MAX_RUNS, step=1000, placeholder=when_empty, **clearable(bound(visit, "runs")))


def select_width(visit: Visit) -> int:
    return 172 if visit.screen.narrow else round(210 * visit.screen.scale)


def row(key: str) -> Any:
    return st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=key)
