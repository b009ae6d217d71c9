"""Every view on samples and odd instances, without a browser."""

import html
import re

import pytest
from streamlit.testing.v1 import AppTest

import osmt
from osmt.formats import link
from osmt.formats.samples import sample_names
from osmt.simulation.catalogue import POLICIES
from osmt.simulation.studies import SWEEPS
from osmt.ui import components
from osmt.ui.views import comparison, guarantees, program
from scripts.driving import ROOT

ODD = {
    "no edges": osmt.Instance(["a"], ["x"], [], 1),
    "one sure round": osmt.Instance(["a"], ["x"], [("a", "x", 1, 1)], 1),
    "nothing to earn": osmt.Instance(["a", "b"], ["x"], [("a", "x", 0, 5), ("b", "x", 1, 0)], 3),
    "absent and isolated": osmt.Instance(["a", ("b", 1)], ["x", ("y", 0)], [("a", "x", 0.5), ("a", "y")], 2),
    "extreme weights": osmt.Instance(
        ["a", ("b", 2)], ["x"], [("a", "x", 1e-9, 1e90), ("b", "x", 1, 1e-9)], 2
    ),
}
QUERIES = {name: {"sample": name} for name in sample_names()} | {
    name: {"data": link.encode(instance)} for name, instance in ODD.items()
}


def opened(page, **query):
    components.component.cache_clear()  # each AppTest has a registry of its own
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.query_params.update(query)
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


@pytest.mark.parametrize("name", QUERIES)
def test_every_view_shows_a_chart_or_says_why_not(name):
    query = QUERIES[name] | {"policies": ",".join(POLICIES), "runs": "200"}
    for page in ("", "instance", "step"):
        opened(page, **query)
    for page, views in (("lp", program.VIEWS), ("compare", comparison.VIEWS), ("theory", ["samples"])):
        for view in views:
            app = opened(page, view=view, **query)
            assert app.get("plotly_chart") or view == "table" or "Nothing can be earned" in words(app), view


@pytest.mark.parametrize("sweep", SWEEPS)
def test_each_sweep_is_drawn(sweep):
    app = opened("compare", view="sweeps", sweep=sweep, policies="attn2,optimal", runs="200")
    assert bool(app.get("plotly_chart"))
    assert ("Left out" in words(app)) == (sweep == "item-timeout")


@pytest.mark.parametrize(
    ("page", "views"), [("theory", guarantees.VIEWS), ("black_box", ["chances", "properties"])]
)
def test_the_pages_with_no_instance_open_on_a_chart(page, views):
    for box in ("uniform", "weighted"):
        assert all(opened(page, view=view, box=box, shape=box).get("plotly_chart") for view in views)


def test_correlated_safety_shows_its_shortfall_and_its_cause():
    shown = words(opened("compare", sample="correlated-safety"))
    for fact in ("0.4124", "0.4168", "0.4596", "0.4631", "below it", "covariance of +0.023", "Exact values"):
        assert fact in shown
    assert "Too few runs" in words(opened("compare", sample="correlated-safety", exact="0"))


def test_a_policy_or_box_that_does_not_apply_says_so():
    assert "Optimal is left out" in words(opened("compare", sample="two-sided", policies="attn1,optimal"))
    assert "at most 12 items" in words(opened("step", sample="southern-women", policy="optimal"))
    assert "The weighted black box needs" in words(opened("compare", sample="southern-women", box="weighted"))


def test_the_guarantees_follow_alpha_and_a_broken_r_is_flagged():
    app = opened("theory")
    app.slider(key="alpha").set_value(1.0)
    assert "= 0.6321, ATTN2" in words(checked(app))
    app.segmented_control(key="shape").set_value("own")
    assert "do not apply" not in words(checked(app))
    app.slider(key="heights-2").set_value(1.0)
    assert "R is not convex" in words(checked(app))
    shared = opened("theory", **app.query_params)
    assert words(shared) == words(app)


def test_the_black_box_page_checks_and_keeps_the_last_feasible_star():
    app = opened("black_box")
    app.number_input(key="g-3").set_value(1.0)
    assert "The last feasible star is shown" in words(checked(app))

    app = opened("black_box", view="properties")
    assert words(app).count("✓ held") == 3
    app.slider[0].set_value(0.7)
    assert "Property A fails" in words(checked(app))
    weighted = words(opened("black_box", view="properties", box="weighted"))
    assert weighted.count("held, but only in this box's own measure of competition") == 2
