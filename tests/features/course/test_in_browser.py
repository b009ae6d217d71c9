"""What a student really sees, on the published site and in the app."""

import json
import random
import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from itertools import combinations

import pytest
from playwright.sync_api import expect

import osmt
from osmt.cli import main
from osmt.features.course import parts
from osmt.features.course.holding_back import hold_back
from osmt.features.course.lessons import lessons, part_at
from osmt.features.course.routes import HEADLINE, START, routes
from osmt.features.game import scenes as game_scenes
from osmt.shell import web
from scripts import driving
from tests.accessibility import serious_faults
from tests.features.game.test_play import play

PHONE = {"width": 390, "height": 844}
# The part of the class that explains each term. Nothing may show it sooner.
EXPLAINED = {
    ("probing", 2): r"\binstances?\b|\bedges?\b|\bprob(e|es|ed|ing)\b|\bpolic(y|ies)\b|\b[pw]\b",
    ("greedy", 1): r"greedy",
    ("greedy", 2): r"optimal",
    ("yardstick", 1): r"\bLP\b|linear program|\bplan\b|\bg\b",
    ("yardstick", 2): r"\bratios?\b|guarantee",
    ("yardstick", 3): r"offline",
    ("black-box", 1): r"rounding|GKPS",
    ("black-box", 2): r"black box|\breached\b|competition",
    ("starved-edge", 1): r"attenuat|ATTN3",
    ("starved-edge", 2): r"pretend|discard|\bsafe\b",
    ("frameworks", 1): r"framework|ATTN[12]",
    ("frameworks", 3): r"γ",
    ("frameworks", 4): r"\bpriced\b|sequence LP",
    ("limits", 1): r"1 − 1/e|hard instance|ceiling",
    ("limits", 2): r"timeout|two-sided",
    ("limits", 3): r"lemma|covariance",
    ("limits", 4): r"repair",
}
NEVER_EXPLAINED = r"[βλσΣ]|\bduals?\b|calibrat|\bf\b|\bstar\b"
SHOWN_TEXT = """() => {
  const within = (node) => {
    if (node.nodeType === Node.TEXT_NODE) return node.data;
    const box = node.nodeType === Node.ELEMENT_NODE && getComputedStyle(node);
    if (box && (box.display === "none" || box.visibility === "hidden")) return "";
    if (node.className === "marks") return ""; // their tooltips are the titles of later lessons
    return [node.title ?? "", ...[...(node.shadowRoot ?? node).childNodes].map(within)].join(" ");
  };
  return within(document.querySelector(".stApp, main")).replace(/\\s+/g, " ");
}"""
OVERFLOW = """(course) => [document.documentElement, ...course.querySelectorAll(".lesson, .stage")]
  .flatMap((box) => [box.scrollWidth - box.clientWidth, box.scrollHeight - box.clientHeight])"""


def address(site, query=""):
    return (site / "index.html").as_uri() + query


@pytest.fixture(params=["site", "app"])
def opener(request, site, tab):
    def open_(query):
        tab.page.goto(address(site, query) if request.param == "site" else tab.server.url(f"learn{query}"))
        expect(tab.page.locator(".story")).to_be_visible()
        return tab.page

    return open_


def wait_for(page, stop):
    story = parts.content(part_at(*stop))["story"].replace("*", "")
    expect(page.locator(".course[aria-busy=false] .story")).to_have_text([story])


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def onward(page):
    page.locator(".turning .main").click()


def figures(page):
    return re.findall(r"\d+(?:[.,]\d+)*", page.evaluate(SHOWN_TEXT))


def work_the_picture(page):
    """Use the part's own controls, and give all the text that is shown on the way."""
    yield page.evaluate(SHOWN_TEXT)
    if page.locator(".stall").count():
        assert page.locator(".ledger").evaluate("(box) => box.scrollWidth - box.clientWidth") == 0
        review(page)
    if page.locator(".player").count():
        sizes = [float(stage.get_attribute("font-size")) for stage in page.locator(".stage > g").all()]
        assert min(sizes) >= 18, "The graph can be read from the back of a room."
        yield page.get_by_role("slider", name="Step").evaluate(
            f"""(input) => Array.from({{ length: Number(input.max) + 1 }}, (_, frame) => {{
              input.value = frame;
              input.dispatchEvent(new Event("input"));
              return ({SHOWN_TEXT})();
            }}).join(" ")"""
        )
    yield page.locator(".scene button:enabled:not(.save *)").evaluate_all(
        f"(buttons) => buttons.map((button) => (button.click(), ({SHOWN_TEXT})())).join(' ')"
    )


def review(page):
    play(page, "first")
    press(page, "How well did I play?")
    expect(page.locator(".rivals")).to_contain_text("Hasty")
    expect(page.locator(".foresight")).to_contain_text("could expect")


def answer(page, part):
    question = page.locator(".question")
    expect(question.locator(".answer")).to_have_count(0)
    if part["choices"]:
        wrong = next(choice for choice in part["choices"] if choice["reply"])
        press(question, wrong["text"])
        expect(question.locator(".wrong")).to_contain_text(wrong["reply"])
    elif part["guess"]:
        question.get_by_role("spinbutton").fill(str(part["guess"]["value"]))
        press(question, "Check")
        expect(question.locator(".right")).to_contain_text("Exactly")
    else:
        expect(page.locator(".challenge")).to_contain_text("Not yet")
        follow_the_last_hint(page, part)
        expect(question.locator(".right")).to_contain_text("You did it")
    expect(question.locator(".answer")).to_be_visible()


def follow_the_last_hint(page, part):
    for slider, value in zip(part["scene"]["sliders"], re.findall(r"0\.\d+", part["hints"][-1]), strict=True):
        page.get_by_role("slider", name=slider["label"]).fill(str(slider["values"].index(float(value))))


@pytest.mark.parametrize("route", ["class", "further"])
def test_the_app_and_the_site_show_the_same_figures_and_no_term_before_its_part(new_tab, site, route):
    stops, app, page = routes()[route].stops, new_tab().open(), new_tab().page
    page.goto(address(site))
    start = START if route == "class" else lessons()[stops[0][0]].title
    app.get_by_role("button", name=start).click()
    page.get_by_role("link", name=start).click()
    for place, stop in enumerate(stops):
        part = parts.content(part_at(*stop))
        for each in (app, page):
            each.bring_to_front()  # a tab behind draws once a second
            wait_for(each, stop)
            expect(each.locator(".telling h1")).to_be_focused()
            assert f"lesson={stop[0]}" in each.url
            hidden = sum(row["hidden"] for row in part["scene"].get("rows", ()))
            expect(each.locator(".veiled")).to_have_count(hidden)
            answer(each, part)
            expect(each.locator(".veiled")).to_have_count(0)
            assert not any(each.locator(".course").evaluate(OVERFLOW)), stop
        if part["scene"]["name"] == "pile":  # its first run is falling
            expect(page.locator("[data-figure=mean]").first).not_to_have_text("–")
            expect(app.locator("[data-figure=mean]").first).not_to_have_text("–")
        assert figures(app) == figures(page) != [], stop
        words = [part["question"], *(f"{choice['text']} {choice['reply']}" for choice in part["choices"])]
        shown = " ".join([*words, *work_the_picture(page), page.evaluate(SHOWN_TEXT)])
        assert not any(page.locator(".course").evaluate(OVERFLOW)), stop
        if route == "class":
            later = [terms for other, terms in EXPLAINED.items() if stops.index(other) > place]
            early = re.search("|".join([*later, NEVER_EXPLAINED]), shown, re.IGNORECASE)
            if part["scene"]["name"] != "runs":  # it labels its curves with the paper's formulas
                early = early or re.search(r"[α∫]", shown)
            assert not early, (stop, shown[max(early.start() - 60, 0) : early.end() + 60])
            assert re.search(EXPLAINED.get(stop, ""), shown, re.IGNORECASE), "The part shows its own terms."
        onward(page)
        app.bring_to_front()
        onward(app)
    for each in (app, page):
        expect(each.get_by_role("heading", level=1)).to_contain_text(HEADLINE)


def test_answers_and_the_challenges_edits_survive_back_next_and_a_reload(opener):
    page = opener("?lesson=challenge")
    page.get_by_role("slider", name="takes the violin").fill("3")
    press(page, "A hint, please")
    press(page, "Back")
    press(page, "No, that is impossible")
    page.reload()
    expect(page.locator(".wrong")).to_contain_text("Only passing")
    onward(page)
    for then in (page.reload, page.go_back):
        expect(page.locator(".readout")).to_have_text(["p = 0.05", "p = 0.9"])
        expect(page.locator(".hint")).to_contain_text("The bow steals")
        then()
    expect(page.locator(".wrong")).to_contain_text("Only passing")


def test_back_is_followed_while_the_connection_is_down_and_while_the_page_loads(tab):
    line = tab.breakable_line()
    page = tab.open()
    tab.press("The idea in 10 minutes")
    stops = routes()["short"].stops
    for stop in stops[1:3]:
        onward(page)
        wait_for(page, stop)
    with line.down():
        page.go_back()
    wait_for(page, stops[1])
    tab.settle()  # or a last word to this page would pass for the first to the next

    # The server has the address, and the page has heard nothing yet.
    with line.held():
        page.reload()
        line.wait_for_answer()
        page.go_back()
    wait_for(page, stops[0])
    assert tab.address["lesson"] == stops[0][0]


def test_a_double_click_on_next_moves_one_part(opener):
    page = opener("?lesson=frameworks&part=2")
    page.locator(".turning .main").dblclick()
    wait_for(page, ("frameworks", 3))
    # However quickly the next part comes, the second click may fall on its button.
    page.mouse.down(click_count=2)
    page.mouse.up(click_count=2)
    press(page, "Back")
    wait_for(page, ("frameworks", 2))


def test_a_game_is_reviewed_shared_and_played_again(opener):
    page = opener("?lesson=probing&deal=7")
    game = osmt.Game(osmt.sample("market"), 7)
    expect(page.locator(".speech")).to_contain_text(game.deal.instance.online[game.deal.buyers[0]].id)
    review(page)
    reviewed = figures(page)
    page.reload()
    expect(page.locator(".rivals")).to_be_visible()
    assert figures(page) == reviewed
    press(page, "Share")
    assert page.get_by_label("A link to this game").input_value().endswith("lesson=probing&part=1&deal=7")
    press(page, "Play again")
    expect(page.locator(".rounds")).to_contain_text("Buyer 1 of")
    assert "deal=1" in page.url


def test_the_published_review_is_the_one_that_osmt_computes(tab):
    part, market, games, wanted = part_at("probing", 1), osmt.sample("market"), [], []
    for seed in range(0, 60, 3):
        game, chance = osmt.Game(market, seed), random.Random(seed)
        while not game.over:
            item = chance.choice([None, *game.offers])
            game.skip() if item is None else game.offer(item)
        games.append(
            [game_scenes.table(game.deal), seed, [move for at, move in game.history if game.deal.offers(at)]]
        )
        wanted.append(game_scenes.review(game, nicknames=True))
    script = """async ([js, text]) => {
      const { reviewFrom } = await import(`data:text/javascript,${encodeURIComponent(js)}`);
      const [book, games] = JSON.parse(text);
      return games.map((game) => reviewFrom(book, ...game));
    }"""
    js = web.linked("features/course/web/review_book.js").js
    found = tab.page.evaluate(script, [js, json.dumps([parts.review(part, of_all=True), games])])
    for review, truth in zip(found, json.loads(json.dumps(wanted)), strict=True):
        for key in ("rivals", "foresight"):
            assert review.pop(key) == truth.pop(key)
        for shown, mistake in zip(review.pop("mistakes"), truth.pop("mistakes"), strict=True):
            assert shown == mistake
        assert review == pytest.approx(truth)


def test_a_part_loads_only_what_it_shows_from_a_subfolder_and_survives_a_lost_network(new_tab, site):
    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    tab, asked = new_tab(reduced_motion="reduce"), []
    page = tab.page
    page.on("request", lambda request: request.url.startswith("http") and asked.append(request.url))
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=site.parents[1])) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        folder = f"http://127.0.0.1:{server.server_port}/maths%20%C3%A9/week%201/"
        page.goto(f"{folder}?lesson=limits")
        wait_for(page, ("limits", 1))
        names = {url.removeprefix(folder).split("?")[0] for url in asked}
        assert names == {"", "course/font.js", "course/part-limits-1.js", "course/scene-bars.js"}
        page.context.set_offline(True)
        onward(page)
        expect(page.get_by_role("alert")).to_contain_text("did not load")
        page.context.set_offline(False)
        press(page, "Try again")
        wait_for(page, ("limits", 2))
        server.shutdown()
    tab.faults[:] = [fault for fault in tab.faults if "ERR_INTERNET_DISCONNECTED" not in fault]


def test_a_part_can_be_embedded(tab, site, tmp_path):
    frame = f'<iframe width=1100 height=620 src="{address(site, "?lesson=greedy&embed=1")}"></iframe>'
    (tmp_path / "slide.html").write_text(f"<input autofocus>{frame}")
    tab.page.goto((tmp_path / "slide.html").as_uri())
    part = tab.page.frame_locator("iframe")
    expect(part.locator(".graph")).to_contain_text("painting")
    expect(part.locator("nav, .turning")).to_have_count(0)
    expect(tab.page.locator("input")).to_be_focused()
    press(part, "Show the answer")
    expect(part.locator(".right")).to_contain_text("10.9")


@pytest.mark.parametrize("embed", ["", "&embed=1"])
def test_a_lesson_in_a_frame_scrolls_itself_and_never_its_host(new_tab, site, tmp_path, embed):
    page = new_tab(reduced_motion="reduce").page
    frame = f'<iframe width=600 height=500 src="{address(site, f"?lesson=greedy{embed}")}"></iframe>'
    (tmp_path / "host.html").write_text(f"<div style='height: 600px'></div>{frame}<p style='height: 900px'>")
    page.goto((tmp_path / "host.html").as_uri())
    part = page.frame_locator("iframe")
    part.get_by_role("button", name="Show the answer").dispatch_event("click")
    assert part.locator(".answer").evaluate("(node) => node.getBoundingClientRect().bottom") <= 500
    assert page.frames[1].evaluate("scrollY") > 0 == page.evaluate("scrollY")


def test_a_clicker_shows_the_challenges_answer_and_its_search_has_a_link(tab):
    page = tab.open("learn?lesson=challenge")
    expect(page.locator(".challenge")).to_contain_text("Not yet")
    page.keyboard.press("PageDown")
    expect(page.locator(".challenge")).to_contain_text("✓ Under 0.35")
    expect(page.locator(".question .right")).to_contain_text("Answer")
    tab.open(page.get_by_role("link", name="hunt").get_attribute("href"))
    assert (tab.address["view"], tab.address["target"]) == ("worst", "plain")


@pytest.mark.parametrize("size", [(1024, 768), (844, 390), (667, 375)])
def test_two_policies_side_by_side_do_not_overlap_on_a_small_screen(new_tab, site, size):
    page = new_tab(viewport={"width": size[0], "height": size[1]}).page
    page.goto(address(site, "?lesson=starved-edge&part=2"))
    expect(page.locator(".lane .sentence").first).not_to_be_empty()
    page.locator(".notes").evaluate("(node) => node.scrollIntoView()")  # where the controls come to rest
    pieces = page.locator(".lane > *, .controls > *, .options > *, .jumps, .predict, .legend").all()
    boxes = [box for piece in pieces if (box := piece.bounding_box())]

    def overlap(one, other, start, extent):
        return min(one[start] + one[extent], other[start] + other[extent]) - max(one[start], other[start]) > 1

    for one, other in combinations(boxes, 2):
        assert not (overlap(one, other, "x", "width") and overlap(one, other, "y", "height"))
    for name in page.locator(".policy").all():
        assert name.evaluate("(node) => node.scrollWidth <= node.clientWidth")


def test_the_short_route_ends_on_the_picture_of_many_runs(tab):
    page = tab.open()
    press(page, "The idea in 10 minutes")
    for stop in routes()["short"].stops:
        wait_for(page, stop)
        last = page.locator(".lesson").inner_text()
        if stop == routes()["short"].stops[-1]:
            expect(page.locator(".runs .column")).to_have_count(3)
        onward(page)
    assert "ATTN3" in last
    expect(page.get_by_role("heading", level=1)).to_contain_text(HEADLINE)


def test_a_teachers_text_stays_text(new_tab, own_folder):
    text = "</script><img src=x onerror=alert(1)> [a](b) :red[c] $1$ www.x.example `d` :smile: -> _e_"
    instance = osmt.Instance([text[:40]], [text[:30]], [(text[:40], text[:30], 0.5, 1)], 1, name=text)
    osmt.save(instance, own_folder / "odd.json")
    keys = "\n".join(f"{key} = '{text}'" for key in ("text", "question", "answer"))
    lesson = f"title = '{text}'\nsummary = '{text}'\n[[part]]\ninstance = 'odd.json'\n{keys}"
    (own_folder / "odd.toml").write_text(lesson)
    assert main(["publish", "-o", str(own_folder / "site"), "--lessons", str(own_folder)]) == 0
    with driving.serving(after=["--lessons", str(own_folder)]) as server:
        page = new_tab(server).page
        for home, role in ((server.url(), "button"), (address(own_folder / "site"), "link")):
            page.goto(home)
            card = page.get_by_role(role).filter(has_text="onerror")
            assert card.text_content().replace("\N{WORD JOINER}", "").count(text) == 2
            expect(card.locator("a, img, code, em")).to_have_count(0)
            card.click()
            press(page, "Show the answer")
            expect(page.locator(".telling h1, .story, .asked, .answer, .scene h2")).to_have_text([text] * 5)
            expect(page.locator(".course img")).to_have_count(0)
        page.goto("about:blank")


@pytest.mark.parametrize(
    "looks", [{}, {"viewport": PHONE, "color_scheme": "dark"}], ids=["light", "dark phone"]
)
def test_every_kind_of_scene_passes_the_accessibility_scan_and_fits_the_width(new_tab, site, looks):
    page, outline = new_tab(reduced_motion="reduce", **looks).page, parts.outline()["lessons"]
    examples = {scene: (name, i) for name in outline for i, scene in enumerate(outline[name]["scenes"], 1)}
    # As Back does. After a load, the scanner would have to be loaded again too.
    turn_to = "(query) => { history.pushState(null, '', query); dispatchEvent(new Event('popstate')); }"
    page.goto(address(site))
    expect(page.locator(".runs .column")).to_have_count(3)
    assert serious_faults(page) == []
    for stop in examples.values():
        page.evaluate(turn_to, "?lesson={}&part={}".format(*stop))
        wait_for(page, stop)
        answer(page, parts.content(part_at(*stop)))
        assert page.locator(".course").evaluate(OVERFLOW)[0] == 0, stop
        assert serious_faults(page) == [], stop


def test_the_slider_works_on_a_phone_without_the_server(new_tab):
    tab = new_tab(viewport=PHONE, color_scheme="dark", reduced_motion="reduce")
    page = tab.open("learn?lesson=starved-edge")
    story, scene, question = (page.locator(name).bounding_box() for name in (".story", ".scene", ".question"))
    assert story["y"] < scene["y"] < question["y"]
    assert page.get_by_test_id("stMain").evaluate("(box) => box.scrollWidth - box.clientWidth") == 0
    drag = """(input) => {
      input.value = 0;
      input.dispatchEvent(new Event("input"));
      return [...input.getRootNode().querySelectorAll(".figure b")].map((b) => Number(b.textContent));
    }"""
    held = hold_back(osmt.solve(osmt.sample("violin")), 0)
    expected = [*held.probes[:3, 0] / [0.99, 0.1, 0.1], held.ratio[0]]
    assert page.get_by_role("slider", name="How often").evaluate(drag) == pytest.approx(expected, abs=5e-4)
    name, track = (page.locator(part).bounding_box() for part in (".point.held small", ".slider input"))
    assert name["y"] + name["height"] <= track["y"]
    expect(page.get_by_text("ATTN3 0.467")).to_be_hidden()
    page.get_by_role("button", name="It rises").click()
    expect(page.get_by_text("ATTN3 0.467")).to_be_visible()
    expect(page.locator(".answer")).to_be_in_viewport(ratio=1)
    assert serious_faults(page) == []


def test_a_clicker_steps_the_picture_then_answers_then_turns_the_page(opener):
    page, trap = opener("?lesson=greedy&part=3"), osmt.sample("greedy-trap")
    page.emulate_media(reduced_motion="reduce")
    for key, runs in (("PageDown", 10), ("PageUp", 1), ("PageDown", 10), ("PageDown", 1000)):
        page.keyboard.press(key)
        results = [osmt.simulate(trap, name, max(runs, 2)).rewards[:runs] for name in ("greedy", "plain")]
        expect(page.locator("[data-figure=mean]")).to_have_text([f"{r.mean():.1f}" for r in results])
    errors = [f"± {1.96 * rewards.std(ddof=1) / 1000**0.5:.1f}" for rewards in results]
    expect(page.locator(".lane .asks small")).to_have_text(errors)
    expect(page.locator(".answer")).to_have_count(0)
    page.get_by_role("spinbutton").fill("90")
    page.keyboard.press("PageDown")
    expect(page.locator(".wrong")).to_contain_text("Too high")
    page.keyboard.press("PageDown")
    expect(page.get_by_role("heading", name="A yardstick")).to_be_focused()
    page.keyboard.press("PageUp")
    expect(page.locator(".wrong")).to_contain_text("Too high")


@pytest.mark.parametrize(
    ("path", "key", "changing"),
    [
        ("play", "0", ".stall .rounds"),
        ("step", "ArrowRight", ".player .position"),
        ("black_box", "PageDown", ".rounding .caption"),
        ("theory?view=proofs", "PageDown", ".proof .key"),
    ],
)
def test_keys_do_not_reach_what_is_behind_the_open_glossary(tab, path, key, changing):
    page = tab.open(path)
    before = page.locator(changing).text_content()
    page.get_by_role("button", name="Glossary").click()
    expect(page.locator(".glossary")).to_be_visible()
    for _ in range(2):
        page.keyboard.press(key)
    page.keyboard.press("Escape")
    expect(page.locator(".glossary")).to_have_count(0)
    assert page.locator(changing).text_content() == before
    page.keyboard.press(key)
    expect(page.locator(changing)).not_to_have_text(before)


def test_an_address_opens_the_part_and_back_goes_back(tab):
    page = tab.open("learn?v=1&lesson=greedy&sample=greedy-trap")
    expect(page.locator(".graph")).to_contain_text("painting")
    tab.press("Next")
    expect(page.locator(".lane .policy")).to_have_text(["Greedy", "Optimal"])
    page.go_back()
    expect(page.locator(".where")).to_contain_text("part 1 of 3")
    tab.open("learn?v=1&predict=1&lesson=starved-edge&part=2&sample=shop")
    expect(page.locator(".lane .policy")).to_have_text(["No attenuation", "ATTN3"])
    page.keyboard.press("PageDown")
    expect(page.locator(".lane .words").last).to_contain_text("A pretend probe")
    # Once the collector has bought, a clicker skips the idle rounds and gives the answer.
    for _ in range(2):
        page.get_by_role("button", name="Next sale").click()
    page.keyboard.press("PageDown")
    expect(page.locator(".question .answer")).to_be_visible()
    expect(page.locator(".lane .words").last).to_contain_text("violin earns 10,000")
    press(page, "✕ Leave")
    expect(page.get_by_role("heading", level=1)).to_contain_text(HEADLINE)
    assert "words=" not in page.url and "lesson=" not in page.url
    tab.open("learn?lesson=gone")
    expect(page.get_by_role("alert")).to_contain_text("no lesson named 'gone'")
    wait_for(page, ("probing", 1))
