"""The inspector, and the player's bars, in a browser."""

import json

from playwright.sync_api import expect

import osmt
from osmt.features.edges.scene import scene
from osmt.shell import web
from osmt.shell.settings import Settings


def test_switches_slider_and_clicks_need_no_server_and_then_reach_the_address(new_tab):
    tab = new_tab()
    line = tab.breakable_line()
    page = tab.open("compare?view=edges&sample=violins&star=plain")
    violin = page.locator('.ray[data-edge="2"]')
    with line.down():
        page.get_by_role("slider", name="Round").fill("0")
        expect(violin.locator(".value")).to_have_text(["1.000", "0.550", "0.550"])
        expect(page.locator(".ray .pretended")).to_have_count(0)
        page.get_by_role("switch", name="Edge attenuation").check()
        expect(violin.locator(".value")).to_have_text(["1.000", "0.550", "0.500"])
        expect(page.locator(".ray .pretended")).to_have_count(2)
        page.get_by_role("switch", name="Vertex attenuation").check()
        page.get_by_role("slider", name="Round").fill("9")
        expect(violin.locator(".value")).to_have_text(["1.000", "0.743", "0.713"])
        page.locator('.edge-row[data-edge="6"]').click()
    page.wait_for_url("**edge=6**")
    tab.reload()
    expect(page.locator('.inspector[data-edge="6"][data-star=attn3][data-round="10"]')).to_be_visible()
    expect(page.locator(".star h2")).to_have_text("collector 2 – bow 2")


def test_an_edge_leads_to_its_proof_and_its_star_to_the_black_box(tab):
    page = tab.open("compare?view=edges&sample=violins")
    page.get_by_role("switch", name="Edge attenuation").check()
    page.get_by_role("button", name="Over its proof").click()
    page.wait_for_url("**/theory?**")
    assert (tab.address["proof"], tab.address["edge"]) == ("attn3", "2")
    expect(page.get_by_text("collector 1 – violin 1").first).to_be_visible()
    page.go_back()
    page.get_by_role("button", name="In the black box").click()
    page.wait_for_url("**/black_box?**")
    assert (tab.address["g"], tab.address["p"]) == ("1,0.9", "0.1,1")


def test_the_player_draws_the_bars_of_a_pretend_decision(tab):
    page = tab.open("step?sample=shop&policy=attn1&step=pretend")
    expect(page.locator(".sentence")).to_contain_text("real with chance")
    _, reached, probed = page.locator(".edge-bars .value").all_text_contents()
    sentence = page.locator(".sentence").inner_text().replace("\xa0", " ")
    assert f"{float(probed):g} / {float(reached):g} =" in sentence
    expect(page.locator(".edge-bars .pretended").first).to_be_visible()


def test_the_scene_works_by_itself_and_keeps_names_as_text(tab):
    name = "<img src=x>"
    own = osmt.Instance([name, "b"], [("x", 2)], [(name, "x", 0.3, 3), ("b", "x", 0.5)], 2)
    js, css = web.linked("features/edges/web/scene.js")
    data = json.dumps(scene(own, Settings())).replace("<", "\\u003c")
    start = f"draw(document.body, {data}, {{ signal: new AbortController().signal }});"
    page = tab.page
    page.set_content(f"<style>{css}</style><body></body><script type=module>{js}\n{start}</script>")
    page.locator('.edge-row[data-edge="1"]').click()
    page.get_by_role("switch", name="Edge attenuation").check()
    expect(page.locator(".star h2")).to_have_text(f"x – {name}")
    expect(page.locator(".ray.chosen .value").last).to_have_text("0.500")
    expect(page.locator("img, .links")).to_have_count(0)
