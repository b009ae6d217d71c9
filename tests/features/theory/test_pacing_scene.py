"""The picture of the weighted box's pacing."""

import numpy as np
import pytest
from playwright.sync_api import expect

from osmt.blackbox.base import Star
from osmt.features.theory import pacing


@pytest.mark.parametrize(
    ("g", "p", "patience"),
    [([0.7, 0.5, 0.4, 0.4], [0.2, 0.5, 0.3, 0.6], 2), ([0.3, 1, 0.25], [1, 0, 0.5], 2), ([1], [1], 1)],
)
def test_each_glass_holds_its_g_and_no_list_passes_the_patience(g, p, patience):
    shown = pacing.animation(Star(np.array(g, float), np.array(p, float), patience), "abcd"[: len(g)])
    for frames in shown["lists"]:
        paced = [glass for glass in frames[-1]["glasses"] if "picked" in glass]
        for glass in frames[0]["glasses"] + paced:
            held = glass["q"] * glass["behind"] + (1 - glass["q"]) * glass.get("ahead", 0)
            assert held == pytest.approx(g[glass["edge"]])
        assert sum(glass["picked"] for glass in paced) <= patience
        assert len(frames) == len(paced) + 1 and "Done" in frames[-1]["text"]
    assert [glass["share"] for glass in shown["tally"]["glasses"]] == pytest.approx(g, abs=0.07)


def test_the_black_box_page_steps_through_pacing(tab):
    page = tab.open("black_box?view=pacing&g=0.5,0.5&p=0,0&patience=1")
    page.get_by_role("button", name="Next edge").click()
    expect(page.locator(".pacing .caption")).to_contain_text("fits in q = 1, so only lists behind pick it")
    for _ in range(2):
        page.keyboard.press("PageDown")
    expect(page.locator(".pacing .caption")).to_contain_text("No list had more than 1 edge")
