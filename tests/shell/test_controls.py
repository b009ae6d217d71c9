"""Every control of every page, from the one table: it reaches the address, which brings it back."""

from urllib.parse import parse_qsl

import pytest

from osmt.shell import address
from osmt.shell.kinds import Number, Numbers, OneOf, SomeOf, Span, as_text
from osmt.shell.settings import KEYS
from tests.pages import checked, control, opened

# A script owns these controls, so their tests are in a browser.
IN_SCRIPTS = {
    "step",
    "speed",
    "plan",
    "predict",
    "python",
    "proof",
    "size",
    "played",
    "star",
    "round",
    "select",
    "constraint",
} | {name for name in KEYS if KEYS[name].page == "learn"}
LITTLE_WORK = {"instances": "1", "lineup": "greedy", "first": "plain", "tries": "40", "rounds": "3"}
LITTLE_WORK |= {"rounds-values": "2", "p-values": "0.5", "patience-values": "1", "target": "greedy"}


def another_value(kind, now):
    if isinstance(kind, SomeOf):
        return ("attn1",)
    if isinstance(kind, OneOf):
        return next(option for option in kind.options if option not in (now, None, "uniform"))
    if isinstance(kind, Span):
        return (kind.each.high, kind.each.high)
    if isinstance(kind, Numbers):
        return (0.25, *now[1:])
    if isinstance(kind, Number):
        return (
            0.25 if isinstance(kind.low, float) else next(x for x in (2, 3, 41) if x >= kind.low and x != now)
        )
    return "1"


@pytest.mark.parametrize("name", [name for name, key in KEYS.items() if key.page and name not in IN_SCRIPTS])
def test_a_control_is_in_the_address_and_shows_what_the_address_holds(name):
    page, _, query = KEYS[name].page.partition("?")
    query, kind = LITTLE_WORK | {"sample": "violin"} | dict(parse_qsl(query)), KEYS[name].kind
    one_of_several = isinstance(kind, Numbers) and not isinstance(kind, Span)
    key = f"{name}-0" if one_of_several else name
    app = opened(page, ["randomizing"], **query)
    value = another_value(kind, address.visit_from(query).settings[name])
    widget = control(app, key)
    if widget.type == "expander":
        app.session_state[widget.key] = shown = value
    else:
        shown = value[0] if one_of_several else list(value) if isinstance(kind, SomeOf) else value
        shown = as_text(value) if widget.type in ("text_input", "select_slider") else shown
        widget.set_value(shown)
    checked(app)
    assert address.visit_from(app.query_params).settings[name] == value
    again = opened(page, ["randomizing"], **app.query_params)
    assert again.query_params == app.query_params
    assert again.session_state[control(again, key).key] == shown
