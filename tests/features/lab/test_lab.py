"""The lab in a browser: it draws as it goes, stops, and opens what it found."""

import io
import re
from dataclasses import replace

import pandas as pd
import plotly.graph_objects as go
import pytest
from playwright.sync_api import expect

import osmt
from osmt.formats import link


def stop_button(page):
    """Streamlit has one too, until the page's styles have loaded."""
    return page.locator(".lab-progress").get_by_role("button", name="Stop")


def finished(tab, words):
    expect(tab.page.get_by_text(words)).to_be_visible(timeout=120_000)
    tab.settle()


def test_a_point_opens_its_instance_and_a_map_follows_a_second_setting(tab, monkeypatch):
    page = tab.open("lab?instances=3&rounds-values=2,32&patience-values=1&lineup=greedy,nobody&seed=1")
    expect(page.get_by_role("alert")).to_contain_text("'lineup' was left out")
    finished(tab, "At 2, No attenuation leads")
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
    finished(tab, "At 2, No attenuation leads")

    # The highest dot of all is the best row of the table.
    click_top_dot(page)
    best = table.loc[table.ratio.idxmax()]
    opened = tab.instance
    assert opened == osmt.generate("uniform", rounds=int(best.rounds), seed=int(best.instance_seed))
    assert osmt.simulate(opened, best.policy, exact=True).ratio == pytest.approx(best.ratio)


def click_top_dot(page):
    dots = [dot.bounding_box() for dot in page.locator(".js-plotly-plot .scatterlayer .point").all()]
    top = min(dots, key=lambda box: box["y"] + box["height"] / 2)
    page.mouse.click(top["x"] + top["width"] / 2, top["y"] + top["height"] / 2, delay=150)
    page.wait_for_url(re.compile("/compare"))


@pytest.mark.parametrize(
    "sweep",
    [
        "instances=2&rounds-values=4&seed=3&exact=0&runs=300&lineup=attn2",
        "family=instance&own-x=population&own-population-values=3,5&lineup=attn3",
    ],
)
def test_a_point_opens_with_its_own_seed_runs_and_population(tab, sweep):
    page = tab.open(f"lab?{sweep}")
    best = pd.read_csv(io.BytesIO(tab.download("CSV"))).ratio.max()
    click_top_dot(page)
    expect(page.locator(".st-key-page-compare .infolayer")).to_contain_text(f"{best:.3f}")


def test_a_point_of_the_chosen_instance_leaves_it_in_the_menu_and_back_or_the_tab_shows_the_same_sweep(tab):
    own = replace(osmt.sample("violin"), name="Mine")
    page = tab.open(f"lab?family=instance&lineup=greedy&own-rounds-values=2,3&data={link.encode(own)}")
    table = tab.download("CSV")
    click_top_dot(page)
    expect(page.get_by_role("combobox", name="Instance")).to_have_value(re.compile("Mine, rounds"))
    page.go_back()
    finished(tab, "Click a point")
    assert (tab.instance, tab.download("CSV")) == (own, table)
    click_top_dot(page)
    tab.settle()
    tab.reload()
    tab.choose("Many instances")
    page.wait_for_url(lambda url: "/lab" in url and link.encode(own) in url)
    finished(tab, "Click a point")
    assert tab.download("CSV") == table


def test_a_running_sweep_opens_a_point_and_a_stopped_one_agrees_with_its_files(tab, monkeypatch):
    page, path = tab.page, "lab?instances=2000&rounds-values=4,8&lineup=greedy"
    page.goto(tab.server.url(path))
    stop_button(page).dblclick()
    done = int(re.search(r"\d+", page.get_by_text("Stopped at").inner_text())[0])
    tab.settle()
    table = pd.read_csv(io.BytesIO(tab.download("CSV")))
    assert len(table) == done
    expect(page.get_by_text(f"{done // 2} instances of the family")).to_be_visible()
    expect(page.get_by_text("of the family")).not_to_contain_text("black box")
    tab.press("Show as Python")
    monkeypatch.setattr(go.Figure, "show", lambda _: None)
    exec(tab.download("Script"), scripted := {})
    assert scripted["table"].ratio.tolist() == pytest.approx(table.ratio.tolist(), rel=1e-12)
    page.keyboard.press("Escape")

    page.get_by_role("button", name="Go on").click()
    expect(stop_button(page)).to_be_visible()
    # The dots move as more come in, so the first is named and not aimed at.
    plot = page.locator(".js-plotly-plot[role=figure]")
    plot.evaluate("(plot) => plot.emit('plotly_click', { points: [{ customdata: [0] }] })")
    expect(page.locator(".st-key-page-compare .infolayer")).to_contain_text(f"{table.ratio[0]:.3f}")


def test_the_record_can_be_edited_and_watched_while_the_search_runs(tab):
    page = tab.page
    page.goto(tab.server.url("lab?view=worst&target=attn3&tries=3000&rounds=30&most-items=4"))
    expect(stop_button(page)).to_be_visible()
    page.get_by_role("button", name="Edit it").click()
    expect(page.locator(".editor .status")).to_contain_text("30 rounds")
    page.go_back()
    expect(stop_button(page)).to_be_visible()
    page.get_by_role("button", name="Watch it").click()
    expect(page.locator(".player .clock")).to_have_text("Round 1 of 30")


def test_a_sweep_that_is_too_large_or_mistyped_says_what_to_do(tab):
    page = tab.open("lab?fixed-items=2000&fixed-types=1500&instances=500&lineup=attn3")
    expect(page.get_by_text(re.compile("^osmt sweep"))).to_have_text(
        "osmt sweep uniform --vary rounds=2,4,8,16,32 --policy attn3 --instances 500 --patience 2 "
        "--items 2000 --types 1500 --density 0.5 --runs 2000 --seed 0 --black-box uniform --exact "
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
    stop_button(page).click()
    tab.settle()
    expect(progress).to_contain_text("Stopped at")
    count = progress.inner_text()
    tab.reload()
    expect(progress).to_have_text(count)
    tab.press("CSV")
    steps = pd.read_csv(io.BytesIO(tab.download("Every try")))
    page.keyboard.press("Escape")
    assert f"Stopped at {len(steps):,} of" in progress.inner_text()
    assert steps.record.tolist() == pytest.approx(steps.ratio.cummin())
    expect(page.locator(".st-key-figure-lab")).to_contain_text(f"{steps.ratio.min():.4f}")

    page.get_by_role("button", name="Watch it").click()
    page.wait_for_url(re.compile("/step.*policy=greedy.*data="))
    assert osmt.simulate(tab.instance, "greedy", exact=True).ratio == pytest.approx(steps.ratio.min())


def test_on_a_phone_the_picture_comes_first_and_its_legend_leaves_it_the_width(new_tab):
    tab = new_tab(viewport={"width": 390, "height": 844})
    page = tab.open("lab?instances=3&rounds-values=2,4&seed=1")
    finished(tab, "No attenuation leads all along")
    plot = page.locator("[role=figure] .nsewdrag").bounding_box()
    assert plot["width"] > 250 and plot["height"] > 200
    assert plot["y"] < page.get_by_role("combobox", name="Vary").bounding_box()["y"]


# Hides Plotly from our scripts. `arrive` shows it, but holds up whatever was waiting for it until `wake`.
LATE_PLOTLY = """
let plotly, isHidden = true;
Object.defineProperty(window, "Plotly", {
  get: () => (isHidden ? undefined : plotly),
  set: (loaded) => (plotly = loaded),
});
const nextFrame = requestAnimationFrame, held = [];
window.arrive = async () => {
  window.requestAnimationFrame = (work) => held.push(work);
  await new Promise(nextFrame);
  window.requestAnimationFrame = nextFrame;
  isHidden = false;
};
window.wake = () => held.forEach((work) => work(performance.now()));
"""


def test_a_chart_that_waited_for_plotly_does_not_replace_a_newer_one(tab):
    tab.page.add_init_script(LATE_PLOTLY)
    page = tab.open("lab?instances=3&rounds-values=2,4&seed=1")
    finished(tab, "No attenuation leads all along")
    page.evaluate("arrive()")
    page.set_viewport_size({"width": 390, "height": 844})
    expect(page.locator("[role=figure] .legend")).to_contain_text("ATTN3")
    page.evaluate("wake()")
    tab.settle()
    assert page.locator("[role=figure] .nsewdrag").bounding_box()["width"] > 250
