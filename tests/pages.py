"""Pages run without a browser."""

import html
import json
import re

from streamlit.testing.v1 import AppTest

from osmt.shell import components
from scripts.driving import ROOT


def opened(page, state=(), **query):
    components._component.cache_clear()  # each AppTest has a registry of its own
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.query_params.update(query)
    for key in state:
        app.session_state[key] = True
    return checked(app.switch_page(f"pages/{page}.py") if page else app)


def checked(app):
    app.run()
    assert not app.exception
    assert not re.search(r"\b(nan|inf|None)\b", words(app))
    return app


def words(app):
    bodies = (
        element.proto.body for element in app.get("html") if not element.proto.body.startswith("<style")
    )
    return html.unescape(re.sub("<[^>]+>", " ", " ".join(bodies))).replace("\xa0", " ")


def control(app, name):
    return next((each for each in app.main if (each.key or "").startswith(f"{name}--")), None)


def sent_to(app, key):
    """The data of a component."""
    (proto,) = (each.proto for each in app.get("bidi_component") if each.proto.id.split("-", 2)[2] == key)
    return json.loads(proto.bytes)["data"]


def drawn(app, place=-1):
    charts = [chart for chart in app.get("plotly_chart") if "layout" in chart.proto.spec]
    is_live = "family" in app.query_params
    return traces_of(sent_to(app, "lab")["figure"] if is_live else charts[place].proto.spec)


def traces_of(figure_json):
    return {trace.get("name"): (trace["x"], trace["y"]) for trace in json.loads(figure_json)["data"]}
