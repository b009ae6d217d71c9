"""The lab in a browser: it draws as it goes, stops, and opens what it found."""

import io
import re
from urllib.parse import parse_qs, urlsplit

import pandas as pd
import plotly.graph_objects as go
import pytest
from playwright.sync_api import expect

import osmt
from osmt.formats import link


def instance_in_address(page):
    return link.decode(parse_qs(urlsplit(page.url).query)["data"][0])


def finished(tab, words):
    expect(tab.page.get_by_text(words)).to_be_visible(timeout=120_000)
    tab.settle()


def test_a_point_opens_its_instance_and_a_map_follows_a_second_setting(tab, monkeypatch):
    page = tab.open("lab?instances=3&rounds-values=2,32&patience-values=1&lineup=greedy,nobody&seed=1")
    expect(page.get_by_role("alert")).to_contain_text("'lineup' was left out")
    finished(tab, "Greedy leads all along")
    expect(page.get_by_text("3 instances of the family uniform")).to_contain_text(
        "uniform black box and seed 1"
    )
    table = pd.read_csv(io.BytesIO(tab.download("CSV")))
    assert len(table) == 2 * 3 * 4
    tab.press("Show as Python")
    monkeypatch.setattr(go.Figure, "show", lambda _: None)
    exec(tab.download("Script"), scripted := {})
    assert scripted["table"].ratio.tolist() == pytest.approx(table.ratio.tolist(), rel=1e-12)
    page.keyboard.press("Escape")

    tab.pick("And also, for a map", "Every buyer's patience")
    finished(tab, "Priced is ahead in 1 cell")
    assert "y=patience" in page.url
    expect(page.get_by_role("alert")).to_contain_text("'lineup' was left out")  # it outlasts a redraw
    tab.press("Dismiss")
    expect(page.get_by_role("alert")).to_have_count(0)
    tab.pick("And also, for a map", "Nothing")
    finished(tab, "Greedy leads all along")

    # The highest dot of all is the best row of the table.
    dots = [dot.bounding_box() for dot in page.locator(".stPlotlyChart .scatterlayer .point").all()]
    top = min(dots, key=lambda box: box["y"] + box["height"] / 2)
    page.mouse.click(top["x"] + top["width"] / 2, top["y"] + top["height"] / 2, delay=150)
    page.wait_for_url(re.compile("/compare.*data="))
    best = table.loc[table.ratio.idxmax()]
    opened = instance_in_address(page)
    assert opened == osmt.generate("uniform", rounds=int(best.rounds), seed=int(best.instance_seed))
    assert osmt.simulate(opened, best.policy, exact=True).ratio == pytest.approx(best.ratio)


def test_a_sweep_that_is_too_large_or_mistyped_says_what_to_do(tab):
    page = tab.open("lab?fixed-items=2000&fixed-types=1500&instances=500&lineup=attn3")
    expect(page.get_by_text(re.compile("^osmt sweep"))).to_have_text(
        "osmt sweep uniform --vary rounds=2,4,8,16,32 --policy attn3 --instances 500 --items 2000 "
        "--types 1500 --density 0.5 --patience 2 --runs 2000 --seed 0 --black-box uniform --exact "
        "-o sweep.csv"
    )
    tab.press("Settings")
    page.get_by_label("Rounds (n): values").fill("2, many")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("'many' is not a number")
    expect(page.get_by_label("Rounds (n): values")).to_have_value("2, many")


def test_a_search_draws_as_it_goes_stops_and_opens_its_record(tab):
    page = tab.page
    page.goto(tab.server.url("lab?view=worst&target=greedy&tries=3000"))
    progress = page.get_by_text("of 3,000 instances")
    expect(progress).not_to_have_text(progress.inner_text())
    tab.press("Stop")
    expect(progress).to_contain_text("Stopped at")
    steps = pd.read_csv(io.BytesIO(tab.download("CSV")))
    assert f"Stopped at {len(steps):,} of" in progress.inner_text()
    assert steps.record.tolist() == pytest.approx(steps.ratio.cummin())
    expect(page.locator(".st-key-figure-descent")).to_contain_text(f"{steps.ratio.min():.4f}")

    page.get_by_role("button", name="Watch it").click()
    page.wait_for_url(re.compile("/step.*policy=greedy.*data="))
    assert osmt.simulate(instance_in_address(page), "greedy", exact=True).ratio == pytest.approx(
        steps.ratio.min()
    )


def test_on_a_phone_the_picture_comes_first_and_its_legend_leaves_it_the_width(new_tab):
    tab = new_tab(viewport={"width": 390, "height": 844})
    page = tab.open("lab?instances=3&rounds-values=2,4&seed=1")
    finished(tab, "Greedy leads all along")
    plot = page.locator(".stPlotlyChart .nsewdrag").bounding_box()
    assert plot["width"] > 250 and plot["height"] > 200
    assert plot["y"] < page.get_by_role("combobox", name="Vary").bounding_box()["y"]
