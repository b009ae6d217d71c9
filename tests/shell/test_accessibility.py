"""Every page on a projector, in both themes and against axe-core, and on a phone."""

from playwright.sync_api import expect

from osmt.shell.places import LINKS
from tests.accessibility import serious_faults

PLACES = [
    (tab.page, link, tab.title)
    for link, tabs in LINKS.items()
    for tab in tabs
    if tab.page not in ("learn", "lecture")
]
PICTURES = {
    "lab": ".js-plotly-plot .trace",
    "compare": ".js-plotly-plot .trace",
    "instance": ".editor .vertex",
    "lp": ".program .vertex",
    "runs": ".runs .tile",
    "step": ".player .item",
    "black_box": ".rounding .glass",
    "theory": ".js-plotly-plot .trace, .proof svg",
}
OVERFLOW = """() => {
  const main = document.querySelector('[data-testid=stMain]');
  return [main.scrollWidth - main.clientWidth, main.scrollHeight - main.clientHeight];
}"""
PAPERS = {"light": "rgb(255, 255, 255)", "dark": "rgb(18, 20, 28)"}
# A colour that is still fading would be judged halfway.
NO_FADING = "* { transition: none !important; }"
MIDDLES = """(nodes) => nodes.map((node) => node.getBoundingClientRect())
  .filter((box) => box.height).map((box) => box.top + box.height / 2)"""


def visit(tab, link, title):
    if title == LINKS[link][0].title:
        tab.go(link)
    else:
        tab.choose(title)


def faults_in_both_themes(page, where):
    """It begins with the theme that is on, since a change of theme redraws the whole page."""
    is_dark, faults = page.evaluate("matchMedia('(prefers-color-scheme: dark)').matches"), []
    for theme in ("dark", "light") if is_dark else ("light", "dark"):
        page.emulate_media(color_scheme=theme)
        expect(page.locator(".stApp")).to_have_css("background-color", PAPERS[theme])
        expect(page.locator("body")).to_have_css("color-scheme", theme)
        rules = ["color-contrast"] if theme == "dark" else None  # no other depends on the theme
        faults += [(where, theme, *fault) for fault in serious_faults(page, rules=rules)]
    return faults


def test_every_page_fits_a_projector_has_a_heading_and_passes_axe(new_tab):
    tab = new_tab(reduced_motion="reduce")
    page = tab.open("step?sample=two-sided&versus=greedy&predict=1&tries=40")
    page.add_style_tag(content=NO_FADING)
    page.get_by_role("checkbox", name="Python").check()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("1")
    tab.press("Share")
    faults = faults_in_both_themes(page, "a reply, the Python and Share")
    page.keyboard.press("Escape")

    for name, link, title in PLACES:
        middles = page.locator(".st-key-header :is(a, button, input)").evaluate_all(MIDDLES)
        assert len(middles) > len(LINKS) and max(middles) - min(middles) < 8, name
        visit(tab, link, title)
        expect(page).to_have_title(f"{link} · osmt")
        expect(page.get_by_role("heading", level=1).first).to_contain_text("" if link == "Learn" else link)
        if name in PICTURES:
            expect(page.locator(PICTURES[name]).first).to_be_attached()
            assert page.evaluate(OVERFLOW) == [0, 0], name
        faults += faults_in_both_themes(page, name)
    assert faults == []


def test_phones_need_no_sideways_scrolling(new_tab):
    tab = new_tab(viewport={"width": 390, "height": 844}, color_scheme="dark")
    page = tab.open("?tries=40")
    for _, link, title in PLACES:
        visit(tab, link, title)
        assert page.evaluate(OVERFLOW)[0] == 0, title


def test_the_inspector_of_edges_fits_a_projector_and_a_phone_and_passes_axe(new_tab):
    page = new_tab(reduced_motion="reduce").open("compare?view=edges&sample=shop&rival=greedy")
    page.add_style_tag(content=NO_FADING)
    expect(page.locator(".inspector .ray").first).to_be_visible()
    assert page.evaluate(OVERFLOW) == [0, 0]
    assert not faults_in_both_themes(page, "edges")
    page.set_viewport_size({"width": 360, "height": 740})
    page.wait_for_function(f"({OVERFLOW})()[0] === 0")
