"""The picture of GKPS rounding."""

import re
from itertools import pairwise

import numpy as np
import pytest
from playwright.sync_api import expect

from osmt.features.theory import rounding


@pytest.mark.parametrize("g", [[0.7, 0.5, 0.4, 0.4], [0.3, 1, 0.25], [1, 1]])
def test_the_animation_moves_mass_between_two_edges_at_a_time(g):
    shown = rounding.animation(g, "abcd"[: len(g)], 2)
    for frames in shown["roundings"]:
        for before, after in pairwise(frames):
            moved = np.subtract(after["values"], before["values"])
            assert np.flatnonzero(moved).tolist() == sorted(after["pair"])
            assert len(after["pair"]) == 1 or moved.sum() == pytest.approx(0)
        assert set(frames[-1]["values"]) <= {0, 1} and "Done" in frames[-1]["text"]
    assert shown["tally"]["values"] == pytest.approx(g, abs=4 * 0.5 / shown["counted"] ** 0.5)


def test_the_black_box_page_pours_in_the_browser(tab):
    page = tab.open("black_box")
    carry = """(button) => {
      button.click();
      return button.getRootNode().querySelector(".carried").getAnimations().length;
    }"""
    assert [page.get_by_role("button", name="Next pair").evaluate(carry) for _ in range(3)] == [1, 1, 1]
    expect(page.locator(".edge.picked")).to_have_count(2)
    expect(page.locator(".rounding .caption")).to_contain_text(re.compile("Done: it picks e. and e., within"))


def test_a_star_and_the_claims_about_its_box_are_shown_alike_after_a_reload(tab):
    line = tab.breakable_line()
    page = tab.open("black_box?view=properties&claimed-shape=weighted&g=0.125,1,1&p=0.5,0.5,0.5")
    box = page.get_by_label("Planned (g) of").first
    with line.held():
        page.get_by_role("slider", name="Claimed α").press("End")
        line.wait_for_answer()
        box.fill("0.9")
    page.wait_for_url(re.compile("claimed-alpha=1"))
    tab.settle()
    expect(box).to_have_value("0.9")  # a run of the page leaves half-typed text alone
    box.press("Enter")
    page.wait_for_url(re.compile("g=0.125(,|%2C)0.9"))
    tab.settle()
    shown = page.locator(".st-key-page-black_box .stHtml").all_text_contents()
    assert "".join(shown).count("✗ fails") == 3 and "the picture takes" in "".join(shown)
    tab.reload()
    expect(page.locator(".st-key-page-black_box .stHtml")).to_have_text(shown)
    expect(page.get_by_label("Planned (g)", exact=True)).to_have_value("0.125")
