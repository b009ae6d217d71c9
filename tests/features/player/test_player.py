"""What the player draws, against the trace."""

import json
import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

import osmt
from osmt.cli import main
from osmt.features.player.export import standalone_html
from osmt.formats import link, write
from scripts import driving
from tests.pages import opened, sent_to

HOSTILE = ("<img src=x onerror=alert(1)>", "</script><b>$x$ *y*")
DRAWN = """(lane) => ({
  kind: lane.dataset.kind,
  round: Number(lane.dataset.round),
  buyer: lane.querySelector(".buyer.here title")?.textContent,
  probed: lane.querySelector(".pill.current")?.dataset.item,
  lit: lane.querySelector(".source .lit")?.dataset.line,
  success: Boolean(lane.querySelector(".pill.current.success")),
  states: [...lane.querySelectorAll(".item")].map((item) => item.dataset.state),
  copies: [...lane.querySelectorAll(".item")].map((item) => Number(item.dataset.copies)),
  clock: lane.querySelector(".clock").textContent,
  reward: Number(lane.querySelector("[data-figure=earned]").textContent),
})"""
READ_ALL = f"""(root) => {{
  const frames = [], forward = root.querySelector("[aria-label='Step forward']");
  for (let i = 0; i <= root.querySelector("[type=range]").max; i++, forward.click())
    frames.push([...root.querySelectorAll(".lane")].map({DRAWN}));
  return frames;
}}"""
A_STEP_MOVES = """(root) => {
  root.querySelector('[aria-label="Step forward"]').click();
  return root.getAnimations({subtree: true}).length > 0;
}"""
MINE = """def cautious(arrival):
    for edge in arrival.edges[: arrival.patience]:
        if arrival.coin(0.5):
            if arrival.pretend(edge):
                break
        elif arrival.probe(edge):
            break
    if arrival.round == 3:
        arrival.discard(min(arrival.safe))  # </script><img src=x onerror=alert(1)>

def broken(arrival):
    1 / 0
"""


def check_against_trace(frames, instance, run):
    """Replay the trace here, without the storyboard, and compare each thing that happens."""
    names = [item.id for item in instance.offline]
    steps = [frame for before, frame in zip([None, *frames], frames, strict=False) if frame != before]
    for t in range(1, instance.rounds + 1):
        shown = [step for step in steps if step["round"] == t]
        events = [event for event in run.events if event["round"] == t]
        assert shown[0]["buyer"] == events[0]["online"]
        probes = [
            (s["kind"], names[int(s["probed"])], s["success"])
            for s in shown
            if s["kind"] in ("probe", "pretend")
        ]
        assert probes == [(e["kind"], e["offline"], e["success"]) for e in events if "success" in e]
        so_far = [event for event in run.events if event["round"] <= t]
        fates = {"discard": "discarded", "exhausted": "exhausted"}
        taken = [e for e in so_far if e["kind"] in fates or (e["kind"] == "probe" and e["success"])]
        copies = {e["offline"]: e.get("copies_left", 0) for e in taken}
        states = {e["offline"]: fates.get(e["kind"], "sold") for e in taken if not e.get("copies_left")}
        assert shown[-1]["copies"] == [copies.get(name, instance.copies[name]) for name in names]
        assert shown[0]["clock"].endswith(events[0].get("period", f"of {instance.rounds}"))
        assert shown[-1]["states"] == [states.get(name, "safe") for name in names]
        assert shown[-1]["reward"] == pytest.approx(sum(event.get("reward", 0) for event in so_far))


@pytest.mark.parametrize(
    ("sample", "policies"),
    [
        ("shop", ("attn3", "sequence-lp")),
        ("two-sided", ("attn2-repaired", "optimal")),
        ("taxis", ("priced", "attn2")),
        ("cafe", ("attn3", "magician")),
    ],
)
def test_every_step_of_both_lanes_matches_the_trace(tab, sample, policies, tmp_path):
    """The page's own storyboard, in the player by itself."""
    app = opened("step", sample=sample, policy=policies[0], versus=policies[1], seed="3", run="7")
    board = json.loads(sent_to(app, "player")["board"])
    (tmp_path / "run.html").write_text(standalone_html(board), encoding="utf-8")
    tab.page.emulate_media(reduced_motion="no-preference" if sample == "shop" else "reduce")
    tab.page.goto((tmp_path / "run.html").as_uri())
    frames = tab.page.locator(".player").evaluate(READ_ALL)
    assert all(left["round"] == right["round"] for left, right in frames)
    for lane, policy in enumerate(policies):
        run = osmt.trace(osmt.sample(sample), policy, seed=3, run=7)
        check_against_trace([frame[lane] for frame in frames], osmt.sample(sample), run)


def test_the_controls_need_no_server(tab):
    line = tab.breakable_line()
    page = tab.open("step")
    player = page.locator(".player")
    with line.down():
        step_and_play(page)
    page.wait_for_url(re.compile("speed=16&step=59&"))
    tab.press("Another run")
    expect(player).to_have_attribute("data-frame", "0")
    assert tab.address["run"] == "1" and "step" not in tab.address
    page.keyboard.press("ArrowRight")
    page.wait_for_url(re.compile("step=1&"))
    tab.pick("Instance", osmt.sample("violin").name)
    assert "step" not in tab.address


def test_a_jump_goes_on_to_the_next_run_that_has_its_moment(tab):
    page, violin = tab.open("step?sample=violin"), osmt.sample("violin")
    run = next(
        run
        for run in range(9)
        if "pretend" in {e["kind"] for e in osmt.trace(violin, "attn3", run=run).events}
    )
    assert run > 0
    tab.press("Next pretend")
    page.keyboard.press("PageDown")
    expect(page.locator(".lane")).to_have_attribute("data-kind", "pretend")
    with page.expect_download() as download:
        page.get_by_role("button", name="Offline copy").click()
    assert download.value.suggested_filename.endswith(f"-attn3-seed-0-run-{run}.html")


def step_and_play(page):
    player, lane = page.locator(".player"), page.locator(".lane")
    for preference, moves in (("reduce", False), ("no-preference", True)):
        page.emulate_media(reduced_motion=preference)
        assert player.evaluate(A_STEP_MOVES) == moves
        page.keyboard.press("ArrowLeft")
    for _ in range(20):
        page.keyboard.press("ArrowRight")
    twentieth = lane.evaluate(DRAWN)
    page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowLeft")
    assert lane.evaluate(DRAWN) == twentieth
    page.get_by_role("button", name="Next round").click()
    assert (lane.evaluate(DRAWN)["round"], lane.evaluate(DRAWN)["kind"]) == (twentieth["round"] + 1, "arrive")
    page.get_by_role("slider", name="Step").fill("20")
    assert lane.evaluate(DRAWN) == twentieth
    page.get_by_role("slider", name="Step").fill("50")
    page.get_by_role("combobox", name="Speed").select_option("16")
    page.keyboard.press("Space")
    expect(player).to_contain_text("End of the run", timeout=30_000)
    assert lane.evaluate(DRAWN)["reward"] == osmt.trace(osmt.sample("shop"), "attn3").reward


def test_jumps_and_the_step_that_a_link_a_refresh_and_another_page_keep(tab):
    tab.page.context.grant_permissions(["clipboard-read"])
    # As over plain http, the page has no clipboard. The test keeps it, to read what was copied.
    tab.page.add_init_script("window.kept = navigator.clipboard; delete Navigator.prototype.clipboard")
    page = tab.open("step?step=pretend")
    player, lane = page.locator(".player"), page.locator(".lane")
    events = osmt.trace(osmt.sample("shop"), "attn3").events
    pretend = next(event for event in events if event["kind"] == "pretend")
    page.keyboard.press("PageDown")
    assert (lane.evaluate(DRAWN)["kind"], lane.evaluate(DRAWN)["round"]) == ("pretend", pretend["round"])

    happened = {
        "sale": [event for event in events if event.get("reward")],
        "discard": [event for event in events if event["kind"] == "discard"],
    }
    for kind, its_events in happened.items():
        page.get_by_role("slider", name="Step").fill("0")
        jump = page.get_by_role("button", name=f"Next {kind}")
        for t in sorted({event["round"] for event in its_events}):
            jump.click()
            assert (lane.evaluate(DRAWN)["kind"], lane.evaluate(DRAWN)["round"]) == (kind, t)

    page.get_by_role("slider", name="Step").fill("21")
    page.keyboard.press("PageUp")
    expect(page).to_have_url(re.compile("step=20"))
    page.reload()
    tab.settle()
    expect(player).to_have_attribute("data-frame", "20")
    page.keyboard.press("PageDown")
    tab.go("Build", "Its LP")
    tab.go("Watch")
    expect(player).to_have_attribute("data-frame", "21")
    page.keyboard.press("PageDown")
    tab.press("Share")
    expect(page.locator(".share code")).to_contain_text("step=22")
    page.get_by_role("button", name="Copy the link").click()
    expect(page.locator(".share")).to_contain_text("Copied")
    tab.open(page.evaluate("kept.readText()"))
    expect(player).to_have_attribute("data-frame", "22")


def test_predict_responds_to_a_guess_and_outlasts_a_change_of_policy_and_a_reload(tab):
    page = tab.open("step?policy=attn1")
    page.get_by_label("Speed").select_option("4")
    page.get_by_role("checkbox", name="Predict").check()
    first = next(event for event in osmt.trace(osmt.sample("shop"), "attn1").events if "success" in event)
    right, verdict = f"{first['real_chance']:.2g}", page.locator(".verdict")
    while "real?" not in page.locator(".sentence").inner_text():
        page.keyboard.press("ArrowRight")
    page.locator(".quiz").get_by_role("button", name="1", exact=True).click()
    expect(verdict).to_contain_text(f"over the target. Answer: {right}")
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("ArrowRight")
    page.locator(".quiz").get_by_role("button", name=right, exact=True).click()
    expect(verdict).to_contain_text("Right")
    expect(page.locator(".sentence")).to_contain_text("real with chance")

    page.get_by_role("checkbox", name="Python").check()
    tab.pick("Second policy", "beside Greedy")
    tab.reload()
    expect(page.get_by_role("checkbox", name="Python")).to_be_checked()
    expect(page.locator(".lane")).to_have_count(2)
    expect(page.get_by_label("Speed")).to_have_value("4")
    page.keyboard.press("ArrowRight")
    expect(page.locator(".quiz button").first).to_be_visible()


def test_a_users_policy_plays_with_its_own_source(new_tab, tmp_path):
    (tmp_path / "lanes.py").write_text(MINE, encoding="utf-8")
    cautious, broken = (f"{tmp_path / 'lanes.py'}:{name}" for name in ("cautious", "broken"))
    run = osmt.trace(osmt.sample("shop"), cautious, run=1)

    def check_first_lane(page):
        frames = [frame[0] for frame in page.locator(".player").evaluate(READ_ALL)]
        check_against_trace(frames, osmt.sample("shop"), run)
        lit = {(frame["kind"], frame["lit"]) for frame in frames if frame["lit"]}
        assert lit == {("pretend", "4"), ("probe", "6"), ("sale", "6"), ("discard", "9")}
        expect(page.locator("[data-line='9']")).to_have_text(MINE.splitlines()[8].strip())

    with driving.serving(after=["--policy", cautious, "--policy", broken]) as server:
        tab = new_tab(server)
        page = tab.open(f"step?{urlencode({'policy': cautious, 'versus': 'greedy', 'run': 1})}")
        check_first_lane(page)
        (tmp_path / "app.html").write_bytes(tab.download("Offline copy"))

        built_in = page.locator("[data-policy=greedy] .code")
        expect(built_in).not_to_contain_text("def greedy")
        page.get_by_role("checkbox", name="Python").check()
        expect(built_in).to_contain_text("def greedy")

        tab.pick("Second policy", "beside broken")
        expect(page.get_by_role("alert")).to_have_text(
            re.compile(r"broken failed in round 1: ZeroDivisionError.*lanes.py, line 12: 1 / 0$")
        )
        assert server.log.read_text().splitlines()[1:] == []
        page.goto((tmp_path / "app.html").as_uri())
    check_first_lane(page)


def test_a_phone_shows_controls_pictures_and_sentences_together(new_tab):
    tab = new_tab(viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True)
    page = tab.open("step")
    for lanes in (1, 2):
        if lanes == 2:
            tab.pick("Second policy", "beside Greedy")
        expect(page.locator(".lane")).to_have_count(lanes)
        expect(page.locator(".keys")).to_be_hidden()
        for frame in range(1, 6):
            page.locator(".picture").first.tap()
            expect(page.locator(".player")).to_have_attribute("data-frame", str(frame))
        boxes = [part.bounding_box() for part in page.locator(".picture, .words, .controls").all()]
        edges = [y for box in boxes for y in (box["y"], box["y"] + box["height"])]
        assert len(boxes) == 2 * lanes + 1 and [0, *edges, 844] == sorted([0, *edges, 844])
    menu = page.get_by_test_id("stMainMenu")
    expect(menu).to_be_in_viewport()
    page.locator(".reward").last.scroll_into_view_if_needed()
    expect(menu).not_to_be_in_viewport()  # it would cover the page


def test_a_large_instance_shows_the_star_and_a_strip(tab):
    instance = osmt.generate("uniform", items=1000, types=1000, rounds=100, density=0.005)
    tab.upload("large.json", write(instance, ".json"))
    expect(tab.page.locator(".status")).to_contain_text("1,000 items")
    tab.go("Watch")
    tab.page.get_by_role("slider", name="Step").press("End")
    sold = sum(event.get("reward", 0) > 0 for event in osmt.trace(instance, "attn3").events)
    expect(tab.page.locator(".census")).to_contain_text(f"{sold} sold")
    expect(tab.page.locator(".buyer")).to_have_count(1)


def test_names_stay_text_in_the_app_and_in_an_offline_export(tab, new_tab, tmp_path):
    item, buyer = HOSTILE
    instance = osmt.Instance([item], [(buyer, 2)], [(item, buyer, 0.5, 3)], 2, buyer, item)
    page = tab.open(f"step?data={link.encode(instance)}")
    (tmp_path / "app.html").write_bytes(tab.download("Offline copy"))
    osmt.save(instance, tmp_path / "hostile.json")
    command = ["trace", str(tmp_path / "hostile.json"), "--policy", "attn3"]
    assert main([*command, "--html", str(tmp_path / "cli.html")]) == 0

    offline = new_tab(offline=True).page
    offline.clock.install()
    for file in ("app.html", "cli.html"):
        offline.goto((tmp_path / file).as_uri())
        expect(offline.locator("h1")).to_contain_text(buyer)
        expect(offline.locator(".sentence")).to_contain_text(buyer)
        frames = offline.locator(".player").evaluate(READ_ALL)
        check_against_trace([frame[0] for frame in frames], instance, osmt.trace(instance, "attn3"))
        offline.keyboard.press("Space")
        offline.clock.fast_forward(60_000)  # which fires the one timer that is due
        expect(offline.locator(".player")).to_have_attribute("data-frame", re.compile("[12]"))
        expect(offline.locator("img")).to_have_count(0)

    expect(page.locator(".item title")).to_have_text(item)
    for title, view in (("Build", None), (None, "Its LP"), ("Compare", "Every edge")):
        tab.go(title, view) if title else tab.choose(view)
        expect(page.get_by_text(buyer[:12]).last).to_be_attached()
        expect(page.locator("img")).to_have_count(0)
