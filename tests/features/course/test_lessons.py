"""The lessons' numbers and claims, against independent truth."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binom

import osmt
from osmt.evaluation import budget
from osmt.features.course import parts, pile
from osmt.features.course.challenge import challenge
from osmt.features.course.facts import Facts
from osmt.features.course.holding_back import REAL_CHANCES, hold_back
from osmt.features.course.lessons import lessons, part_at
from osmt.features.course.routes import routes, stops
from osmt.features.course.scenes import scene_of, settings_of
from osmt.model.generators import hard_instance
from tests.features.game.test_game import worth_by_enumeration

# Ratios that were found by enumeration.
KNOWN = {
    "violin": {"greedy": 0.10686, "plain": 0.37258, "attn3": 0.46681, "optimal": 0.99088},
    "correlated-safety": {"attn2": 0.41244, "attn3": 0.4596, "attn2-repaired": 0.42068},
}
VIOLIN = osmt.sample("violin")


def words_of(part):
    shown = parts.content(part)
    choices = [f"{choice['text']} {choice['reply']}" for choice in shown["choices"]]
    return " ".join([shown["story"], shown["question"], *choices, shown["answer"]])


def test_every_part_takes_a_guess_and_each_route_fits_its_time():
    for part in (part_at(*stop) for stop in stops()):
        assert sum(map(bool, (part.choices, part.guess, part.challenge))) == 1
        assert all("right" in choice or choice["reply"] for choice in part.choices)
    assert sum(lesson.minutes for lesson in lessons().values() if not lesson.further) == 30
    for name, minutes in (("class", 30), ("short", 10)):
        reading = sum(len(words_of(part_at(*stop)).split()) for stop in routes()[name].stops) / 150
        assert reading < 0.55 * minutes, "About half the time is for doing."


def test_the_first_game_begins_and_ends_with_the_buyer_of_its_question():
    table = scene_of(part_at("probing", 1))["table"]
    assert [table["types"][table["buyers"][round]]["patience"] for round in (0, -1)] == [2, 2]


def test_the_lessons_numbers_are_the_known_ones():
    def guessed(*stop):
        return parts.content(part_at(*stop))["guess"]["value"]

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
    best = worth_by_enumeration(shop)[0](1, tuple((item.id, (1, np.inf)) for item in shop.offline))
    assert f"best mean is {best:.1f}" in words_of(part_at("probing", 2))
    assert f"earns {100 * (1 - 0.9**10) + 0.9**10:.1f} on average" in words_of(part_at("greedy", 2))
    for n, row in zip((3, 4, 6), scene_of(part_at("limits", 1))["rows"], strict=False):
        left = np.arange(n + 1)
        sells, sales = 1 - (1 - 1 / n) ** left, np.zeros(n + 1)  # by the items left, all of which are probed
        for _ in range(n):
            sales = sells * (1 + sales[left - 1]) + (1 - sells) * sales
        assert row["value"] == pytest.approx(sales[n] / n)


def test_no_lesson_shows_a_sampled_number():
    assert all(map(budget.exact_is_quick, [*(part_at(*stop).instance for stop in stops()), hard_instance(6)]))


def test_the_right_choices_are_right():
    def ranked(*stop):
        rows = scene_of(part_at(*stop))["rows"]
        return [row["label"] for row in sorted(rows, key=lambda row: -row["value"])]

    assert ranked("frameworks", 2) == ["ATTN2", "ATTN3", "ATTN1"]
    assert ranked("frameworks", 4)[2:] == ["Greedy", "ATTN3"]
    violins = {name: Facts(osmt.sample("violins")).result[name].ratio for name in ("attn1", "attn2", "attn3")}
    assert sorted(violins, key=violins.get) == ["attn1", "attn2", "attn3"]
    assert ranked("limits", 2)[-1] == "ATTN1"
    mended = [row["value"] >= row["guarantee"] for row in scene_of(part_at("limits", 4))["rows"]]
    assert mended == [False, False, True]


def test_the_players_runs_show_what_their_lessons_say():
    def traces(*stop):
        part, settings = part_at(*stop), settings_of(part_at(*stop))
        policies = filter(None, (settings.policy, settings.versus))
        return [osmt.trace(part.instance, policy, run=settings.run) for policy in policies]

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
        runs = pile.runs_of(trap, policy)
        assert [run.reward for run in runs] == osmt.simulate(trap, policy, pile.RUNS).rewards.tolist()
        assert all(
            run.fate == {0: pile.UNSOLD, 1: pile.CHEAPLY, 100: pile.DEARLY}[run.reward] for run in runs
        )
    assert all((run.fate == pile.DEARLY) == (1 in run.buyers) for run in pile.runs_of(trap, "plain"))
    unwanted = osmt.Instance(["painting"], ["passer-by"], [("painting", "passer-by", 0, 1)], 2)
    discarded = np.mean([run.fate == pile.DISCARDED for run in pile.runs_of(unwanted, "attn2")])
    assert discarded == pytest.approx(0.5, abs=4 * 0.5 / pile.RUNS**0.5)


def test_each_hint_of_the_challenge_helps_and_the_last_one_wins():
    part = part_at("challenge", 1)
    scene = scene_of(part)
    first, second = (slider["values"] for slider in scene["sliders"])

    def ratios(violin, bow):
        return scene["cells"][first.index(violin) * len(second) + second.index(bow)]["ratios"]

    assert re.findall(r"0\.\d+", part.challenge["hints"][-1]) == ["0.02", "0.98"]
    hinted = [ratios(violin, round(1 - violin, 2))[0] for violin in (0.1, 0.07, 0.05, 0.03, 0.02)]
    assert all(np.diff(hinted) < -0.002) and hinted[-1] < scene["under"] < hinted[0]
    edges = [edge._replace(p={0.1: 0.05, 0.9: 0.8}.get(edge.p, edge.p)) for edge in part.instance.edges]
    assert (
        ratios(0.05, 0.8)[0] == osmt.simulate(replace(part.instance, edges=edges), "plain", exact=True).ratio
    )
    assert [cell["ratios"][1] for cell in scene["cells"]] == pytest.approx(
        [KNOWN["violin"]["attn3"]] * len(scene["cells"]), abs=1e-4
    ), "ATTN3 does not move."


def test_a_challenge_is_not_set_on_an_empty_or_a_huge_instance():
    large = osmt.generate("uniform", items=40, types=40)
    for instance, why in ((replace(VIOLIN, edges=[]), "no ratio"), (large, "too large")):
        with pytest.raises(osmt.InstanceError, match=why):
            challenge(Facts(instance), "plain", 0.35, "attn3")


def test_no_line_that_the_box_can_give_beats_attn3_and_one_comes_close():
    scene = scene_of(part_at("proof", 1))
    starts, ends = (slider["values"] for slider in scene["sliders"])
    level = scene["cells"][starts.index(0.5) * len(ends) + ends.index(0.5)]
    assert level["holds"] and level["area"] == pytest.approx(1 - math.exp(-0.5), abs=1e-5)
    assert 0.455 < max(cell["area"] for cell in scene["cells"] if cell["holds"]) < 1 - 2 / (1 + math.e)


def test_the_seats_to_protect_are_littlewoods():
    business = binom(20, 0.3)
    means = [100 * (10 - kept) + 300 * business.sf(np.arange(kept)).sum() for kept in range(11)]
    scene = scene_of(part_at("stock", 1))
    assert [cell["mean"] for cell in scene["cells"]] == pytest.approx(means)
    assert scene["cells"][10]["sold"] == pytest.approx([0, means[10] / 300, 10 - means[10] / 300])
    assert business.sf(6) > 1 / 3 > business.sf(7)
    assert parts.content(part_at("stock", 1))["guess"]["value"] == 7


def test_the_prophet_and_the_magician_earn_their_known_values():
    assert parts.content(part_at("stock", 2))["guess"]["value"] == 0.1 * 10 + 0.9 * 1
    rounds = scene_of(part_at("stock", 3))["cells"]
    assert [sum(cell["real"]) for cell in rounds] == pytest.approx([1849.5696 / 2200] * 40, abs=1e-4)
    assert all(cell["real"][10] == 0 for cell in rounds) and rounds[-1]["runs"][10] > 0.1
    greedy, attn3, magician, priced, prophet = (
        2200 * row["value"] for row in scene_of(part_at("stock", 4))["rows"]
    )
    assert (greedy, magician, priced) == pytest.approx((1000, 1849.5696, 1976.1319))
    assert prophet == pytest.approx(1000 + 200 * binom(20, 0.3).sf(np.arange(10)).sum())
    assert attn3 < greedy


def test_the_offline_optimum_is_shown_by_its_bounds_and_both_are_nearer_the_optimal_policy():
    optimal, offline, lp = scene_of(part_at("yardstick", 3))["rows"]
    assert optimal["value"] < offline["value"] < offline["high"] < (optimal["value"] + lp["value"]) / 2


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
