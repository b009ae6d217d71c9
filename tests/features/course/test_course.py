"""The course: its numbers against independent truth, and what a student really sees in a browser."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from osmt.features.course.questions import judged, question_of
from playwright.sync_api import expect

import osmt
from osmt.evaluation import budget
from osmt.features.course import pile
from osmt.features.course.facts import filled_in
from osmt.features.course.holding_back import REAL_CHANCES, hold_back
from osmt.features.course.lessons import lessons, part_at, stops
from osmt.features.course.scenes import scene_of
from osmt.features.theory import rounding
from osmt.model.generators import hard_instance
from osmt.shell import header
from osmt.shell.settings import Settings
from tests.features.game.test_game import worth_by_enumeration
from tests.features.game.test_play import play

# Ratios that were found by enumeration.
KNOWN = {
    "violin": {"greedy": 0.10686, "plain": 0.37258, "attn3": 0.46681, "optimal": 0.99088},
    "correlated-safety": {"attn2": 0.41244, "attn3": 0.4596, "attn2-repaired": 0.42003},
}
VIOLIN = osmt.sample("violin")
PHONE = {"width": 390, "height": 844}

# The part that explains each term. Nothing may show it sooner.
EXPLAINED = {
    ("probing", 2): r"\binstances?\b|\bedges?\b|\bprob(e|es|ed|ing)\b|\bpolic(y|ies)\b|\b[pw]\b",
    ("greedy", 1): r"greedy",
    ("greedy", 2): r"optimal",
    ("yardstick", 1): r"\bLP\b|linear program|\bplan\b|\bg\b",
    ("yardstick", 2): r"\bratios?\b|guarantee",
    ("black-box", 1): r"rounding|GKPS",
    ("black-box", 2): r"black box|\breached\b|competition",
    ("starved-edge", 1): r"attenuat|ATTN3",
    ("starved-edge", 2): r"pretend|discard|\bsafe\b",
    ("frameworks", 1): r"framework|ATTN[12]",
    ("frameworks", 4): r"\bpriced\b|sequence LP",
    ("limits", 1): r"1 − 1/e|hard instance|ceiling",
    ("limits", 2): r"timeout|two-sided",
    ("limits", 3): r"lemma|covariance",
    ("limits", 4): r"repair",
}
NEVER_EXPLAINED = r"[αβγλσΣ∫]|\bduals?\b|calibrat|\bf\b|\bstar\b"
SHOWN_TEXT = """() => {
  const within = (node) => {
    if (node.nodeType === Node.TEXT_NODE) return node.data;
    const box = node.nodeType === Node.ELEMENT_NODE && getComputedStyle(node);
    if (box && (box.display === "none" || box.visibility === "hidden")) return "";
    return [node.title ?? "", ...[...(node.shadowRoot ?? node).childNodes].map(within)].join(" ");
  };
  return within(document.querySelector(".stApp")).replace(/\\s+/g, " ");
}"""
OVERFLOW = """() => ['[data-testid=stMain]', '.st-key-lesson'].map((selector) => {
  const box = document.querySelector(selector);
  return [box.scrollWidth - box.clientWidth, box.scrollHeight - box.clientHeight];
})"""


def words_of(part):
    asked = question_of(part, osmt.sample(part.sample))
    choices = [f"{choice['text']} {choice['reply']}" for choice in asked["choices"]]
    return " ".join([filled_in(part.text, part), asked["question"], *choices, asked["answer"]])


def serious_faults(page):
    found = Axe().run(page).response["violations"]
    return [(v["id"], v["nodes"][0]["html"]) for v in found if v["impact"] in ("serious", "critical")]


def test_every_part_has_a_page_and_takes_a_guess_and_all_fit_half_an_hour():
    parts = [part_at(*stop) for stop in stops()]
    for part in parts:
        assert part.page in header.PAGES
        assert Settings().adopt(part.settings) == [] and part.settings.keys() <= vars(Settings()).keys()
        assert sum(map(bool, (part.choices, part.guess, part.challenge))) == 1
        assert sum("right" in choice for choice in part.choices) == bool(part.choices)
        assert all("right" in choice or choice["reply"] for choice in part.choices)
    assert sum(lesson.minutes for lesson in lessons().values()) <= 30
    reading_minutes = sum(len(words_of(part).split()) for part in parts) / 150
    assert reading_minutes < 15, "Half the time is for doing."


def test_the_lessons_numbers_are_the_known_ones():
    def guessed(*stop):
        return question_of(part_at(*stop), VIOLIN)["guess"]["value"]

    def bars(*stop):
        return [row["value"] for row in scene_of(part_at(*stop))["rows"]]

    def known(name, *policies):
        return pytest.approx([KNOWN[name][policy] for policy in policies], abs=1e-5)

    assert guessed("greedy", 1) == 10.9
    assert guessed("greedy", 3) == round(100 * 0.9**10)
    assert guessed("black-box", 2) == 55
    assert guessed("starved-edge", 3) == 0.99
    assert guessed("limits", 1) == 0.510
    assert bars("starved-edge", 3) == known("violin", "greedy", "plain", "attn3", "optimal")
    assert bars("limits", 4) == known("correlated-safety", "attn3", "attn2", "attn2-repaired")
    assert "+0.023" in words_of(part_at("limits", 3))
    safe = 0.98**49
    assert f"{safe + 0.023 / safe:.0%} of the time, and the proof allows {safe:.0%}" in words_of(
        part_at("limits", 4)
    )


def test_the_lessons_optima_are_those_of_enumeration():
    shop = osmt.sample("shop")
    best = worth_by_enumeration(shop)[0](1, tuple((item.id, np.inf) for item in shop.offline))
    assert f"best mean is {best:.1f}" in words_of(part_at("probing", 2))
    assert f"earns {100 * (1 - 0.9**10) + 0.9**10:.1f} on average" in words_of(part_at("greedy", 2))
    for n, row in zip((3, 4, 6), scene_of(part_at("limits", 1))["rows"], strict=False):
        left = np.arange(n + 1)
        sells, sales = 1 - (1 - 1 / n) ** left, np.zeros(n + 1)  # by the items left, all of which are probed
        for _ in range(n):
            sales = sells * (1 + sales[left - 1]) + (1 - sells) * sales
        assert row["value"] == pytest.approx(sales[n] / n)


def test_no_lesson_shows_a_sampled_number():
    shown = {part_at(*stop).sample for stop in stops()}
    assert all(map(budget.exact_is_quick, [*map(osmt.sample, shown), hard_instance(6)]))


def test_the_right_choices_are_right():
    def ranked(*stop):
        rows = scene_of(part_at(*stop))["rows"]
        return [row["label"] for row in sorted(rows, key=lambda row: -row["value"])]

    assert ranked("frameworks", 2) == ["ATTN2", "ATTN3", "ATTN1"]
    assert ranked("frameworks", 4)[2:] == ["Greedy", "ATTN3"]
    assert ranked("limits", 2)[-1] == "ATTN1"
    mended = [row["value"] >= row["guarantee"] for row in scene_of(part_at("limits", 4))["rows"]]
    assert mended == [False, False, True]


def test_the_players_runs_show_what_their_lessons_say():
    def traces(*stop):
        part, settings = part_at(*stop), Settings()
        settings.adopt(part.settings)
        policies = filter(None, (settings.policy, settings.versus))
        return [osmt.trace(osmt.sample(part.sample), policy, run=settings.run) for policy in policies]

    def moments(trace):
        events = (event for event in trace.events if event["kind"] in ("pretend", "discard", "probe"))
        return [(event["round"], event["kind"], event["offline"]) for event in events]

    assert [trace.reward for trace in traces("greedy", 2)] == [1, 100]
    plain, attn3 = traces("starved-edge", 2)
    assert (plain.reward, attn3.reward) == (1 + 2, 10_000)
    ending = [(1, "discard", "bow"), (2, "probe", "violin")]
    assert moments(attn3) == [(1, "pretend", "violin"), *ending]
    assert moments(*traces("frameworks", 1)) == ending


@pytest.mark.parametrize("position", [0, 37, 100])
def test_the_slider_gives_what_a_hand_calculation_does(position):
    real = REAL_CHANCES[position]
    both, violin_only, bow_only, probes = 1.0, 0.0, 0.0, np.zeros(3)
    for _ in range(10):
        # Each of the collector's items comes first half the time, or else if the other does not sell.
        probes += (
            0.099 * real * (both + violin_only),
            0.01 * (0.55 * both + violin_only),
            0.01 * (0.95 * both + bow_only),
        )
        violin_sells, bow_sells = both * (0.099 * real + 0.001 * 0.55), both * 0.009 * 0.95
        both -= violin_sells + bow_sells
        violin_only = violin_only * (1 - 0.099 * real - 0.001) + bow_sells
        bow_only = bow_only * (1 - 0.009) + violin_sells
    held = hold_back(osmt.solve(VIOLIN), 0)
    assert held.probes[:, position] == pytest.approx([*probes, 0])
    assert held.ratio[position] == pytest.approx(probes @ [1, 1000, 1.8] / (0.99 + 100 + 0.18))


def test_attn3_lands_level_and_above_whatever_the_slider_can_level():
    scene = scene_of(part_at("starved-edge", 1))
    assert scene["ratios"][-1] == pytest.approx(KNOWN["violin"]["plain"], abs=1e-5)
    assert all(np.diff(scene["ratios"]) < 0)
    level = KNOWN["violin"]["attn3"]
    assert [edge["landing"] for edge in scene["edges"]] == pytest.approx([level] * 3, abs=1e-5)
    assert np.min([edge["shares"] for edge in scene["edges"]], axis=0).max() < level
    safe = [1.0]
    for _ in range(9):
        safe.append(safe[-1] * (1 - (1 - safe[-1] / 2) / 10))
    assert scene["landing"]["chance"] == pytest.approx(level / np.mean(safe), abs=1e-5)


def test_a_pile_holds_real_runs_in_the_right_bins():
    trap = osmt.sample("greedy-trap")
    for policy in ("greedy", "plain", "attn3"):
        runs = pile.pile(trap, policy)
        assert [run.reward for run in runs] == osmt.simulate(trap, policy, pile.RUNS).rewards.tolist()
        assert all(
            run.fate == {0: pile.UNSOLD, 1: pile.CHEAPLY, 100: pile.DEARLY}[run.reward] for run in runs
        )
    assert all((run.fate == pile.DEARLY) == (1 in run.buyers) for run in pile.pile(trap, "plain"))
    unwanted = osmt.Instance(["painting"], ["passer-by"], [("painting", "passer-by", 0, 1)], 2)
    discarded = np.mean([run.fate == pile.DISCARDED for run in pile.pile(unwanted, "attn2")])
    assert discarded == pytest.approx(0.5, abs=4 * 0.5 / pile.RUNS**0.5)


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


def test_the_challenge_is_not_won_by_an_empty_or_a_huge_instance():
    challenge = part_at("challenge", 1).challenge
    large = osmt.generate("uniform", items=40, types=40)
    empty = replace(VIOLIN, edges=[])
    for instance, why in ((VIOLIN, "Not yet"), (empty, "no ratio"), (large, "too large"), (None, "mistake")):
        verdict = judged(instance, **challenge)
        assert not verdict["met"] and why in verdict["text"]


def work_the_picture(page):
    """Use the part's own controls, and give all the text that is shown on the way."""
    yield page.evaluate(SHOWN_TEXT)
    if page.locator(".stall").count():
        assert page.locator(".ledger").evaluate("(box) => box.scrollWidth - box.clientWidth") == 0
        play(page, "first")
        page.get_by_role("button", name="How well did I play?").click()
        expect(page.locator(".rivals")).to_contain_text("Hasty")
    if page.locator(".player").count():
        sizes = [float(stage.get_attribute("font-size")) for stage in page.locator(".stage > g").all()]
        assert min(sizes) >= 18, "The graph can be read from the back of a room."
        scrubber = page.get_by_role("slider", name="Step")
        yield scrubber.evaluate(
            f"""(input) => Array.from({{ length: Number(input.max) + 1 }}, (_, frame) => {{
              input.value = frame;
              input.dispatchEvent(new Event("input"));
              return ({SHOWN_TEXT})();
            }}).join(" ")"""
        )
    for button in page.locator(".scene button:enabled").all():
        button.dispatch_event("click")
        yield page.evaluate(SHOWN_TEXT)


def answer(page, part):
    question = page.locator(".osmt.question")
    expect(question.locator(".answer")).to_have_count(0)
    if part.choices:
        wrong = next(choice for choice in part.choices if "reply" in choice)
        question.get_by_role("button", name=wrong["text"], exact=True).click()
        expect(question.locator(".wrong")).to_contain_text(wrong["reply"])
    elif part.guess:
        question.get_by_role("spinbutton").fill(filled_in(part.guess["value"], part).rstrip("%"))
        question.get_by_role("button", name="Check").click()
        expect(question.locator(".right")).to_contain_text("Exactly")
    else:
        expect(question).to_contain_text("Not yet")
        follow_the_last_hint(page)
        expect(question.locator(".right")).to_contain_text("You did it")
    expect(question.locator(".answer")).to_be_visible()


def follow_the_last_hint(page):
    for old, new in (("0.1", "0.02"), ("0.9", "0.98"), ("10000", "100000")):
        cell = next(cell for cell in page.locator(".editor td input").all() if cell.input_value() == old)
        cell.fill(new)
        cell.press("Tab")


def test_a_student_walks_the_course_and_meets_no_term_before_its_part(tab):
    page = tab.open()
    tab.press("Start here: be the seller")
    for place, stop in enumerate(stops()):
        part, title = part_at(*stop), page.get_by_role("heading", level=1).first
        expect(title).to_have_text(lessons()[stop[0]].title)
        expect(title).to_be_focused()
        assert f"/{part.page}?" in page.url and f"sample={part.sample}" in page.url
        expect(page.locator(".veiled")).to_have_count(
            sum("hidden" in row for row in part.scene.get("rows", ()))
        )
        shown = list(work_the_picture(page))
        answer(page, part)
        expect(page.locator(".veiled")).to_have_count(0)
        shown = " ".join([*shown, page.evaluate(SHOWN_TEXT)])

        later = [terms for other, terms in EXPLAINED.items() if stops().index(other) > place]
        early = re.search("|".join([*later, NEVER_EXPLAINED]), shown, re.IGNORECASE)
        assert not early, (stop, shown[max(early.start() - 60, 0) : early.end() + 60])
        assert re.search(EXPLAINED.get(stop, ""), shown, re.IGNORECASE), "The part shows its own terms."
        assert page.evaluate(OVERFLOW) == [[0, 0], [0, 0]], stop
        page.locator(".st-key-lesson-next button").click()
        tab.settle()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Can you sell")


def test_the_slider_works_on_a_phone_without_the_server(new_tab):
    tab = new_tab(viewport=PHONE, color_scheme="dark", reduced_motion="reduce")
    page = tab.open("?lesson=starved-edge")
    story, scene, question = (
        page.locator(name).bounding_box() for name in (".story", ".scene", ".osmt.question")
    )
    assert story["y"] < scene["y"] < question["y"] and page.evaluate(OVERFLOW)[0][0] == 0
    drag = """(input) => {
      input.value = 0;
      input.dispatchEvent(new Event("input"));
      return [...input.getRootNode().querySelectorAll(".figure b")].map((b) => Number(b.textContent));
    }"""
    held = hold_back(osmt.solve(VIOLIN), 0)
    expected = [*held.probes[:3, 0] / [0.99, 0.1, 0.1], held.ratio[0]]
    assert page.get_by_role("slider", name="How often").evaluate(drag) == pytest.approx(expected, abs=5e-4)
    name, track = (page.locator(part).bounding_box() for part in (".point.held small", ".slider input"))
    assert name["y"] + name["height"] <= track["y"]
    expect(page.get_by_text("ATTN3 0.467")).to_be_hidden()
    page.get_by_role("button", name="It rises").click()
    expect(page.get_by_text("ATTN3 0.467")).to_be_visible()
    expect(page.locator(".answer")).to_be_in_viewport(ratio=1)
    assert serious_faults(page) == []


def test_a_clicker_steps_the_picture_then_answers_then_turns_the_page(new_tab):
    tab = new_tab(reduced_motion="reduce")
    page, trap = tab.open("?lesson=greedy&part=3"), osmt.sample("greedy-trap")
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
    tab.settle()
    page.keyboard.press("PageUp")
    expect(page.locator(".wrong")).to_contain_text("Too high")


def test_the_black_box_page_pours_in_the_browser(tab):
    page = tab.open("black_box")
    carry = """(button) => {
      button.click();
      return button.getRootNode().querySelector(".carried").getAnimations().length;
    }"""
    assert [page.get_by_role("button", name="Next pair").evaluate(carry) for _ in range(3)] == [1, 1, 1]
    expect(page.locator(".edge.picked")).to_have_count(2)
    expect(page.locator(".rounding .caption")).to_contain_text(re.compile("Done: it picks e. and e., within"))


def test_every_released_address_opens_its_subject():
    released = {
        "probing": ["patience", "policy"],
        "yardstick": ["LP", "LP"],
        "greedy": ["greedy"] * 3,
        "starved-edge": ["violin", "pretend", "0.467"],
        "frameworks": ["ATTN1", "ATTN2", "holds back", "Priced"],
        "limits": ["hard instance", "two-sided", "lemma"],
    }
    for name, subjects in released.items():
        for number, subject in enumerate(subjects, 1):
            part = part_at(name, number)
            assert subject.lower() in f"{words_of(part)} {part.scene}".lower(), (name, number)


def test_a_released_address_with_its_old_page_opens_the_part_and_back_goes_back(tab):
    page = tab.open("instance?v=1&lesson=greedy&sample=greedy-trap")
    expect(page.locator(".graph")).to_contain_text("painting")
    tab.press("Next")
    expect(page.locator(".lane .policy")).to_have_text(["Greedy", "Optimal"])
    page.go_back()
    expect(page.locator(".lesson-place")).to_contain_text("part 1 of 3")
    tab.open("step?v=1&predict=1&lesson=starved-edge&part=2&sample=shop")
    expect(page.locator(".lane .policy")).to_have_text(["No attenuation", "ATTN3"])
    page.keyboard.press("PageDown")
    expect(page.locator(".lane .words").last).to_contain_text("A pretend probe")
    # Once the collector has bought, a clicker skips the idle rounds and gives the answer.
    for _ in range(2):
        page.get_by_role("button", name="Next sale").click()
    page.keyboard.press("PageDown")
    expect(page.locator(".question .answer")).to_be_visible()
    expect(page.locator(".lane .words").last).to_contain_text("violin earns 10,000")
    tab.press("Leave")
    expect(page.get_by_role("combobox", name="Instance")).to_have_value("The violin")
    assert "words=" not in page.url and "lesson=" not in page.url
