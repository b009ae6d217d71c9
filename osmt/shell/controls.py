"""Widgets that show a setting and change it, and buttons that act exactly once.

Neither acts where it is drawn, since Streamlit may abandon a run before it gets there. `apply_changes` does
it for all of them, at the start of the next run.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from osmt.evaluation.catalogue import FRAMEWORKS, POLICIES
from osmt.shell.kinds import Number, Numbers, OneOf, SomeOf, as_text
from osmt.shell.settings import KEYS
from osmt.shell.visit import Visit
from osmt.support.errors import InstanceError

_MOST_SEGMENTS = 4
_USUAL_POLICIES = (*FRAMEWORKS, "plain", "greedy")


@dataclass
class _Widget:
    """What the server remembers of one control between runs."""

    key: str
    value: Any  # that the browser shows, as far as the server has heard
    change: Callable[[Any], object]
    options: object
    number: int


def apply_changes(visit: Visit) -> None:
    """Act on every control that was changed, and every button that was clicked, since the last run."""
    for widget in list(_widgets().values()):
        value = st.session_state.get(widget.key, widget.value)
        if _plain(value) != _plain(widget.value):
            widget.value = value
            widget.change(value)
    while visit.clicks:
        try:
            visit.clicks.pop(0)()
        except InstanceError as error:
            visit.messages.append(str(error))


def bind(name: str, value: Any, change: Callable[[Any], object], options: object = None) -> dict[str, Any]:
    """Return a widget's arguments, for it to show a value that is kept elsewhere.

    The server never sets a widget's state, which a browser can miss and then report the old one as a change.
    If the value has changed by other means, or the options have, a new widget takes the old one's place.
    """
    old = _widgets().get(name)
    number = old.number if old else 0
    if old and (_plain(old.value), old.options) != (_plain(value), options):
        number += 1
    widget = _widgets()[name] = _Widget(f"{name}--{number}", value, change, options, number)
    return {"key": widget.key, "value": value}


def change_setting(visit: Visit, name: str, value: Any) -> None:
    visit.settings[name] = value


def button(visit: Visit, label: str, action: Callable[[], object], **look: Any) -> None:
    """Draw a button whose action is done at the start of the next run."""
    st.button(label, on_click=visit.clicks.append, args=(action,), **look)


def setting(visit: Visit, name: str, shown: Any = None, options: Any = None, **look: Any) -> None:
    """Draw the control that suits a setting's kind. `shown` stands for a value that is left to the page."""
    key, value = KEYS[name], visit.settings[name]
    value = shown if shown is not None and value == key.default else value
    label, change = look.pop("label", key.label), partial(change_setting, visit, name)
    if isinstance(key.kind, OneOf):
        options = options or key.kind.options
        arguments = bind(name, value, change, dict(options))
        if len(options) > _MOST_SEGMENTS:
            select(label, options, **arguments, **look)
        else:
            choice(label, options, labelled=True, **arguments, **look)
    elif isinstance(key.kind, Number) and not key.kind.empty:
        number_box(label, key.kind, **bind(name, value, change), **look)
    else:  # a box for numbers can be emptied only if it starts empty
        look.setdefault("placeholder", getattr(key.kind, "empty", None))
        text = "" if value is None else as_text(value)
        st.text_input(label, **bind(name, text, partial(_typed, visit, name)), **look)


def slider(visit: Visit, name: str, shown: float | None = None, **look: Any) -> None:
    """Draw a slider for a setting that is a number or a range. `shown` stands for a value of None."""
    key, value = KEYS[name], visit.settings[name]
    span = key.kind.each if isinstance(key.kind, Numbers) else key.kind
    assert isinstance(span, Number)
    change = partial(change_setting, visit, name)
    st.slider(key.label, span.low, span.high, **bind(name, shown if value is None else value, change), **look)


def bind_entry(visit: Visit, name: str, place: int) -> dict[str, Any]:
    """Return a widget's arguments, for one number of a setting that has several."""

    def change(value: float) -> None:
        old = visit.settings[name]
        visit.settings[name] = (*old[:place], value, *old[place + 1 :])

    return bind(f"{name}-{place}", visit.settings[name][place], change)


def policies(visit: Visit, name: str) -> None:
    """Draw a choice among the paper's frameworks and their two rivals, with the others behind a button."""
    _pills(visit, name, _USUAL_POLICIES)
    with st.popover("More", key="more-policies"):
        _pills(visit, name, POLICIES.keys() - _USUAL_POLICIES, "-more")


def all_policies(visit: Visit, name: str) -> None:
    """Draw a pill for every policy."""
    _pills(visit, name, POLICIES, "-all")


def _pills(visit: Visit, name: str, among: Collection[str], part: str = "") -> None:
    """Draw a switch for each of some policies. A setting's other policies stay as they are."""
    key = KEYS[name]
    assert isinstance(key.kind, SomeOf)
    kind, labels = key.kind, {option: label for option, label in key.kind.options.items() if option in among}

    def change(picked: list[str]) -> None:
        others = [option for option in visit.settings[name] if option not in labels]
        visit.settings[name] = kind.read(",".join(others + picked))

    picked = [option for option in visit.settings[name] if option in labels]
    arguments = bind(name + part, picked, change)
    st.pills(
        key.label,
        list(labels),
        selection_mode="multi",
        default=arguments.pop("value"),
        format_func=labels.__getitem__,
        wrap=True,
        label_visibility="collapsed",
        **arguments,
    )


def view(visit: Visit, titles: Mapping[str, str]) -> str:
    """Draw the choice among a page's views, and return the name of the one to show."""
    current = visit.settings.view if visit.settings.view in titles else next(iter(titles))
    choice(
        "View",
        titles,
        **bind(f"view-{next(iter(titles))}", current, partial(change_setting, visit, "view"), dict(titles)),
    )
    return current


def choice(
    label: str, options: Mapping[Any, str], labelled: bool = False, value: Any = None, **arguments: Any
) -> Any:
    """Draw a row of options, of which exactly one is chosen."""
    look: dict[str, Any] = {"label_visibility": "visible" if labelled else "collapsed"} | arguments
    return st.segmented_control(
        label, list(options), default=value, format_func=options.__getitem__, required=True, wrap=True, **look
    )


def select(label: str, options: Mapping[Any, str], value: Any, **arguments: Any) -> None:
    """Draw a drop-down menu. `options` maps each value to its label."""
    place = list(options).index(value)
    arguments.setdefault("filter_mode", None)
    st.selectbox(label, list(options), place, options.__getitem__, **arguments)


def number_box(label: str, kind: Number, **arguments: Any) -> None:
    """Draw a box that takes only a number of this kind."""
    look: dict[str, Any] = {} if isinstance(kind.low, int) else {"step": 0.05, "format": "%g"}
    st.number_input(label, kind.low, kind.high, **look | arguments)


def select_width(visit: Visit) -> int:
    """Return the width, in pixels, of a menu of policies."""
    return 172 if visit.screen.narrow else round(210 * visit.screen.scale)


def row(key: str) -> Any:
    """Return a container that sets controls side by side."""
    return st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=key)


def _typed(visit: Visit, name: str, text: str) -> None:
    """Set a setting from typed text, or say what the text must be."""
    key = KEYS[name]
    try:
        visit.settings[name] = key.kind.read(text)
    except ValueError:
        st.toast(f"{key.label} must be {key.kind.rule}.", icon=":material/warning:")


def _plain(value: Any) -> Any:
    """Make a value fit to compare. Pills report their options in the order of the clicks."""
    return sorted(value) if isinstance(value, list) else value


def _widgets() -> dict[str, _Widget]:
    return st.session_state.setdefault("widgets", {})
