"""The whole path in a browser."""

import csv
import io

import pytest
from PIL import Image
from playwright.sync_api import expect

import osmt
from osmt.formats import link
from scripts import driving

PICTURES = {
    "instance": ".editor .vertex",
    "lp": ".js-plotly-plot .trace",
    "step": ".player .item",
    "compare": ".js-plotly-plot .trace",
    "black_box": ".rounding .glass",
    "theory": ".js-plotly-plot .trace",
}
OVERFLOW = """() => {
  const main = document.querySelector('[data-testid=stMain]');
  return [main.scrollWidth - main.clientWidth, main.scrollHeight - main.clientHeight];
}"""


def drawn_lines(page):
    return page.evaluate(
        "Object.fromEntries(document.querySelector('.js-plotly-plot').data.map(t => [t.name, t.y]))"
    )


@pytest.mark.parametrize("path", PICTURES)
def test_each_page_can_be_a_servers_first_visit(new_tab, path):
    with driving.serving() as fresh:
        page = new_tab(fresh).open(f"{path}?sample=two-sided")
        expect(page.locator(PICTURES[path]).first).to_be_attached()
        expect(page.get_by_role("combobox", name="Instance")).to_have_value("Two-sided timeouts")
        assert page.evaluate(OVERFLOW) == [0, 0]
        page.close()


def test_from_a_sample_to_the_comparison_chart(tab):
    page = tab.open()
    tab.pick("Instance", "The starved edge")
    tab.go("LP")
    instance = osmt.sample("starved-edge")
    expect(page.locator(".osmt-figures b")).to_have_text(f"{osmt.solve(instance).value:.5g}")
    tab.go("Compare")
    tab.press("No attenuation")
    lines = drawn_lines(page)
    assert (lines["ATTN3"][-1], lines["No attenuation"][-1]) == pytest.approx((0.467, 0.373), abs=5e-4)
    assert lines["ATTN1 guarantee"][-1] == pytest.approx(1 - 0.95**10)
    page.get_by_text("In the limit").click()
    tab.settle()
    assert drawn_lines(page)["ATTN3 guarantee"][-1] == pytest.approx(0.46212, abs=1e-5)

    rows = list(csv.DictReader(io.StringIO(tab.download("CSV").decode("utf-8-sig"))))
    assert [float(row["ratio"]) for row in rows if row["policy"] == "plain"] == lines["No attenuation"][1:]
    with page.expect_download() as download:
        page.locator(".modebar-btn").click()
    assert Image.open(download.value.path()).getpixel((0, 0))[3] == 255, "A slide needs an opaque background."


def test_the_best_run_opens_in_the_player(tab):
    page = tab.open("compare?view=spread&runs=500&seed=4&policies=attn2")
    tab.press("best")
    rewards = osmt.simulate(osmt.sample("shop"), "attn2", 500, seed=4).rewards
    page.get_by_role("slider", name="Step").press("End")
    expect(page.locator("[data-figure=earned]")).to_have_text(f"{rewards.max():g}")


def test_a_job_that_would_stall_the_server_is_made_smaller(tab):
    instance = osmt.generate("uniform", items=20, types=20, rounds=10_000)
    page = tab.open(f"compare?data={link.encode(instance)}&runs=1000000&policies=plain")
    expect(page.get_by_role("alert")).to_contain_text("would hold up everyone")
    page.get_by_role("button", name="runs instead").click()
    expect(page.locator(".st-key-progress")).to_contain_text("Simulating")
    # Another setting abandons the job.
    page.get_by_role("combobox", name="Instance").click()
    page.get_by_role("option", name="Corner shop").click()
    expect(page.get_by_text("Exact values, with no sampling")).to_be_visible()


def test_phones_need_no_sideways_scrolling(new_tab):
    tab = new_tab(viewport={"width": 390, "height": 844}, color_scheme="dark")
    page = tab.open()
    for title in ("Instance", "LP", "Step through", "Compare", "Black box", "Theory", "osmt"):
        tab.go(title)
        assert page.evaluate(OVERFLOW)[0] == 0, title


@pytest.mark.parametrize(("path", "picture"), [("step", ".player"), ("instance", ".editor")])
def test_a_picture_is_not_redrawn_once_it_has_left_the_page(tab, path, picture):
    """Leaving the page counts as a change of size, and nothing can be measured there."""
    remove_and_read = """async (root) => {
      root.remove();
      for (let i = 0; i < 4; i++) await new Promise(requestAnimationFrame);
      return root.innerHTML;
    }"""
    drawn = tab.open(path).locator(f".osmt{picture}").evaluate(remove_and_read)
    assert "<path" in drawn
    assert "NaN" not in drawn
