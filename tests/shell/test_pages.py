"""The whole path in a browser."""

import csv
import io
import re
from dataclasses import replace
from itertools import combinations

import pytest
from PIL import Image
from playwright.sync_api import expect

import osmt
from osmt.formats import link

INKS = """() => {
  const texts = [...document.querySelectorAll(".main-svg text")].filter((text) => text.textContent.trim());
  return [...new Set(texts.map((text) => getComputedStyle(text).fill))];
}"""
TEXT_BOXES = """() => [...document.querySelectorAll("text")].map((text) => {
  const box = text.getBoundingClientRect();
  const lines = [...text.querySelectorAll(".line")].map((line) => line.textContent);
  return [lines.join(" ") || text.textContent, [box.left, box.top, box.right, box.bottom]];
})"""


def drawn_lines(page):
    return page.evaluate(
        "Object.fromEntries(document.querySelector('.js-plotly-plot').data.map(t => [t.name, t.y]))"
    )


def end_of(lines, start_of_name):
    [end] = (line[-1] for name, line in lines.items() if name.startswith(start_of_name))
    return end


def test_from_a_sample_to_the_comparison_chart(tab):
    page = tab.open()
    expect(page.get_by_role("combobox", name="Instance")).to_have_count(0)
    tab.go("Build")
    tab.pick("Instance", "The starved edge")
    tab.choose("Its LP")
    instance = osmt.sample("starved-edge")
    expect(page.get_by_text("LP's value").locator("b").first).to_have_text(
        f"{osmt.solve(instance).value:.5g}"
    )
    tab.go("Compare")
    tab.press("No attenuation")
    lines = drawn_lines(page)
    assert (lines["ATTN3"][-1], lines["No attenuation"][-1]) == pytest.approx((0.467, 0.373), abs=5e-4)
    assert end_of(lines, "ATTN1 guarantee") == pytest.approx(1 - 0.95**10)
    tab.press("Settings")
    expect(page.get_by_role("radio", name="Uniform box")).to_be_checked()
    page.get_by_text("In the limit").click()
    tab.settle()
    page.keyboard.press("Escape")
    assert end_of(drawn_lines(page), "ATTN3 paper's ratio") == pytest.approx(0.46212, abs=1e-5)

    rows = list(csv.DictReader(io.StringIO(tab.download("CSV").decode("utf-8-sig"))))
    assert [float(row["ratio"]) for row in rows if row["policy"] == "plain"] == lines["No attenuation"][1:]
    settings = {tuple(row[name] for name in ("instance", "black_box", "seed", "runs")) for row in rows}
    assert settings == {("The starved edge", "uniform", "0", "0")}
    assert float(rows[0]["lp_value"]) == osmt.solve(instance).value


def test_a_chart_is_saved_light_and_uncut_with_its_settings(new_tab, tmp_path):
    instance = replace(osmt.generate("uniform", items=30, types=9, rounds=200), name="<b>W$x$W " * 6)
    tab = new_tab(color_scheme="dark")
    page = tab.open(f"compare?data={link.encode(instance)}&policies=attn1,attn3,plain&runs=200&seed=5")
    assert page.evaluate(INKS) == ["rgb(236, 238, 245)"], "All of a chart's text is in the theme's colour."
    picture = Image.open(io.BytesIO(tab.download("PNG")))
    assert picture.width >= 2400 and picture.getpixel((0, 0)) == (255, 255, 255, 255)

    (tmp_path / "saved.svg").write_bytes(tab.download("SVG"))
    page.goto((tmp_path / "saved.svg").as_uri())
    assert sorted(page.evaluate(INKS)) == ["rgb(29, 33, 48)", "rgb(85, 91, 107)"]
    texts = page.evaluate(TEXT_BOXES)
    written = " ".join(text for text, _ in texts)
    for fact in (
        "paper's ratio for n = 200",
        "<b>W$x$W",
        "uniform black box",
        "seed 5",
        "200 simulated runs",
    ):
        assert fact in written
    width, height = picture.width / 3, picture.height / 3
    assert [text for text, (x, y, right, end) in texts if min(x, y, width - right, height - end) < 0] == []
    for (one, a), (other, b) in combinations(texts, 2):
        assert min(a[2], b[2]) - max(a[0], b[0]) < 1 or min(a[3], b[3]) - max(a[1], b[1]) < 1, (one, other)


def test_a_name_stays_text_in_every_table_that_the_lp_page_gives(tab):
    items = ["=1+1", *(f"item {u}" for u in range(20))]
    instance = osmt.Instance(items, ["@x"], [(u, "@x", 0.5) for u in items], 2, "=2+2")
    page = tab.open(f"lp?view=table&data={link.encode(instance)}")
    tab.press("CSV")
    for label in ("Edges", "Constraints"):
        with page.expect_download() as download:
            page.get_by_test_id("stDownloadButton").get_by_text(label, exact=True).click()
        cells = {cell for row in csv.reader(download.value.path().read_text().splitlines()) for cell in row}
        assert {"'=1+1", "'@x", "'=2+2", "instance", "lp_value"} <= cells
        assert not any(cell.startswith(("=", "@")) for cell in cells)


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
    expect(page.get_by_text("exact mean")).to_be_visible()


def test_controls_that_the_browser_draws_late_keep_the_settings_of_a_link(new_tab):
    tab = new_tab(viewport={"width": 1400, "height": 1000})
    page, held, scripts = tab.page, [], re.compile("static/js/(ButtonGroup|Selectbox)")
    page.route(scripts, lambda route: held.append(route))
    settings = "view=worst&target=greedy&sides=2&tries=40&seed=5&box=weighted"
    page.goto(tab.server.url(f"lab?{settings}&rounds=2&against=nothing"))
    page.get_by_role("button", name="Dismiss").click()  # a later run than the one that set their values
    expect(page.get_by_role("alert")).to_have_count(0)
    expect(page.get_by_text("Greedy earns")).to_be_visible()
    assert len(held) == 2
    for route in held:
        route.continue_()
    tab.settle()
    tab.press("Settings")
    page.get_by_label("Rounds", exact=True).fill("3")
    page.keyboard.press("Enter")
    page.wait_for_url(re.compile("rounds=3"))
    assert set(settings.split("&")) <= set(page.url.split("?")[1].split("&"))


@pytest.mark.parametrize(
    ("path", "popover", "button", "box", "key"),
    [
        (
            "lab?view=worst&target=greedy&tries=40&rounds=2&most-items=1&most-types=1&seed=4",
            "Settings",
            "Another start",
            "Seed",
            "seed",
        ),
        ("step?run=4", "Seed 0", "Another run", "Run number", "run"),
    ],
)
def test_a_closed_popover_does_not_take_back_what_a_button_changed(tab, path, popover, button, box, key):
    page = tab.open(path)
    tab.press(popover)
    expect(page.get_by_label(box, exact=True)).to_have_value("4")
    page.keyboard.press("Escape")
    expect(page.get_by_label(box, exact=True)).to_have_count(0)
    for value in (5, 6):
        tab.press(button)
        expect(page).to_have_url(re.compile(f"{key}={value}&"))
    tab.pick("Policy", "ATTN1")
    expect(page).to_have_url(re.compile("=attn1"))
    assert tab.address[key] == "6"
    tab.press(popover)
    expect(page.get_by_label(box, exact=True)).to_have_value("6")


def test_a_view_outlasts_the_clean_up_of_an_overtaken_call_and_stops_when_its_page_is_left(tab):
    """Streamlit does this to a busy browser now and then. Here every call is cleaned up at once."""
    tab.page.add_init_script("""
      const hasty = "export default (given) => { const end = call(given); end?.(); return end; };";
      window.Blob = class extends Blob {
        constructor([script], options) {
          super([`${script.replace(/^export default /m, "const call = ")};\\n${hasty}`], options);
        }
      };""")
    page = tab.open("instance")
    for here, onward in ((".editor", "Watch"), (".player", "Play"), (".game", "Learn")):
        view = page.locator(f".osmt{here}").element_handle()
        tab.go(onward)
        page.wait_for_function("(view) => !view.parentNode?.parentNode", arg=view)


def test_a_picture_is_not_redrawn_once_it_has_left_the_page(tab):
    """Leaving the page counts as a change of size, and nothing can be measured there."""
    remove_and_read = """async (root) => {
      root.remove();
      for (let i = 0; i < 4; i++) await new Promise(requestAnimationFrame);
      return root.innerHTML;
    }"""
    page = tab.open("step")
    for link_there, picture in (("Watch", ".player"), ("Build", ".editor")):
        tab.go(link_there)
        drawn = page.locator(f".osmt{picture}").evaluate(remove_and_read)
        assert "<path" in drawn and "NaN" not in drawn
